//! A scene of classes, with each cell drawn by their renderer to suit its neighbours.

use std::borrow::Cow;

use itertools::Itertools;

use super::look::Look;
use super::scene::Scene;
use crate::base::error::Result;
use crate::base::limits::{Limit, product};
use crate::problem::classes::{ClassMap, Classes};
use crate::problem::geometry::{add, index_in, points, volume};

impl Scene {
    /// The same scene, with the pictures that its cells are to have. Only the formats that show those need it.
    pub(crate) fn rendered(&self) -> Result<Cow<'_, Self>> {
        let is_flat = self.topology.is_square() && self.extent[2] == 1;
        let Some(classes) = self.classes.as_ref().filter(|_| is_flat) else { return Ok(Cow::Borrowed(self)) };
        let pixels = product([volume(self.extent), classes.side as u64, classes.side as u64]);
        self.limits.check(Limit::Pixels, pixels, "the picture would have")?;
        let wider = self.surroundings.as_deref().unwrap_or(self);
        let inset = [0, 1, 2].map(|k| (self.origin[k] - wider.origin[k]) as i32);
        let rendered = classes.codec.render(&wider.class_map(classes))?;

        let mut scene = Self { classes: None, surroundings: None, ..self.clone() };
        let mut looks = vec![None; rendered.arts.len()];
        for (spot, point) in scene.spots.iter_mut().zip(points(self.extent)) {
            let Some(art) = rendered.cells[index_in(wider.extent, add(point, inset))] else { continue };
            spot.look = *looks[art as usize].get_or_insert_with(|| {
                scene.looks.push(Look {
                    art: Some(rendered.arts[art as usize].clone()),
                    ..self.looks[spot.look as usize].clone()
                });
                scene.looks.len() as u32 - 1
            });
        }
        Ok(Cow::Owned(scene))
    }

    /// A tile that is turned, or that was given other art, is left as it is.
    fn class_map(&self, classes: &Classes) -> ClassMap {
        let class_of = |look: &Look| {
            let (number, class) = classes.list.iter().find_position(|class| class.name == look.name)?;
            look.art.as_ref().is_none_or(|art| *art == class.art).then_some(number as u32)
        };
        let numbers = self.looks.iter().map(class_of).collect_vec();
        ClassMap {
            origin: [self.origin[0], self.origin[1]],
            extent: [self.extent[0], self.extent[1]],
            periodic: [self.periodic[0], self.periodic[1]],
            cells: self.spots.iter().map(|spot| *numbers.get(spot.look as usize)?).collect(),
        }
    }
}
