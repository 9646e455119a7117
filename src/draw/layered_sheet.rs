//! What was found in a layered map, for its sheet.

use itertools::Itertools;

use super::canvas::Canvas;
use super::look::Look;
use super::scene::{Scene, Spot};
use super::sheet::Section;
use crate::base::error::Result;
use crate::layers::{Layering, Object, Role};
use crate::model::Model;
use crate::model::catalog::{OrientationId, TileId};
use crate::problem::geometry::{add, index_in};
use crate::problem::stamp::gid::Gid;

/// About the pixels across a cell.
const CELL_PIXELS: i32 = 24;
/// The most variants that are shown of one tile.
const MOST_VARIANTS: usize = 24;

impl Scene {
    /// One tile of a layered map by itself, from above.
    pub(super) fn of_layered_tile(
        model: &Model,
        layering: &Layering,
        looks: &[Look],
        id: OrientationId,
    ) -> Result<Self> {
        let catalog = &model.catalog;
        let [width, height, _] = catalog[id].extent;
        let mut scene = Self::blank([width, height, layering.levels() as i32], model.problem.limits)?;
        scene.topology = model.problem.topology.clone();
        scene.looks = looks.to_vec();
        for atom in catalog[id].atoms() {
            let point = add(catalog[atom].at, catalog.origin_at(id, [0; 3]));
            scene.spots[index_in(scene.extent, point)] = Spot { look: atom.0, piece: 0 };
        }
        Ok(scene.with_layers_merged(layering)?.without_stamps())
    }

    /// So that it is drawn without its map's image layers and offsets.
    fn without_stamps(mut self) -> Self {
        self.looks.iter_mut().for_each(|look| look.stamp = None);
        self
    }
}

/// The objects, the tiles of the patterns and those of the ground. Each tile of one cell is a row of its variants.
pub(super) fn sections(
    model: &Model,
    layering: &Layering,
    looks: &[Look],
    scale: Option<u32>,
) -> Result<Vec<Section>> {
    let catalog = &model.catalog;
    let limits = model.problem.limits;
    let draw = |scene: Scene| scene.draw(scale.or(Some(scene.scale_for(CELL_PIXELS))));
    let object = |(number, object): (u32, &Object)| {
        let id = catalog.orientations_of(TileId(number)).next().unwrap_or(OrientationId(0));
        let picture = draw(Scene::of_layered_tile(model, layering, looks, id)?)?;
        Ok((format!("{} x{}", object.listing.name, object.count()), picture))
    };
    let row = |number: usize| -> Result<(String, Canvas)> {
        let stacks =
            layering.atoms[number].stacks.iter().take(MOST_VARIANTS).map(|stack| &stack.0).collect_vec();
        let mut scene = Scene::blank([stacks.len() as i32, 1, 1], limits)?;
        scene.spots = (0..stacks.len() as u32).map(|look| Spot { look, piece: 0 }).collect();
        let look = |stack: &Vec<Gid>| looks[number].clone().stacked(stack.clone(), layering, &limits);
        scene.looks = stacks.into_iter().map(look).try_collect()?;
        Ok((looks[number].name.clone(), draw(scene.without_stamps())?))
    };
    let rows = |role: Role| {
        layering.atoms.iter().positions(|atom| atom.role == role).map(row).collect::<Result<_>>()
    };
    let sections: [Section; 3] = [
        ("objects", (0..).zip(&layering.objects).map(object).collect::<Result<_>>()?),
        ("things of any length", rows(Role::Pattern)?),
        ("ground, with its variants", rows(Role::Ground)?),
    ];
    Ok(sections.into_iter().filter(|section| !section.1.is_empty()).collect())
}
