//! `separation`: tiles that keep their distance.

pub(crate) mod compiled;
mod lower;
mod native;
mod sat;

use std::collections::VecDeque;

use itertools::Itertools;

use super::prelude::*;
use crate::model::space::Space;
use crate::problem::geometry::{add, points, sub};

#[cfg(feature = "files")]
pub(super) const TYPE: Type = Type {
    name: "separation",
    keys: &["tiles", "others", "distance"],
    read: |spec| {
        Ok(Constraint::separation(spec.tiles()?, spec.others()?, spec.needed(spec.distance, "distance")?))
    },
};

impl Constraint {
    /// It takes at least `distance` steps to go from a tile of `tiles` to a different placed tile of `others`.
    /// Tiles that touch are 1 apart.
    pub fn separation(tiles: impl Into<Tiles>, others: impl Into<Tiles>, distance: u32) -> Self {
        Self::of(Apart { tiles: tiles.into(), others: others.into(), distance })
    }
}

#[derive(Debug)]
struct Apart<T> {
    tiles: T,
    others: T,
    distance: u32,
}

impl fmt::Display for Apart<Tiles> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} at least {} from {}", self.tiles, self.distance, self.others)
    }
}

impl Statement for Apart<Tiles> {
    fn span(&self) -> Option<u32> {
        Some(self.distance)
    }

    fn resolve(&self, scope: &mut Scope<'_>) -> Result<Box<dyn Condition>> {
        let others = scope.catalog.tile_set(&self.others).map_err(|error| error.at("others"))?;
        Ok(Box::new(Apart { tiles: scope.tiles(&self.tiles)?, others, distance: self.distance }))
    }
}

impl Condition for Apart<TileSet> {
    fn judge(&self, filled: &Filled<'_>) -> Verdict {
        let (Self { tiles, others, distance }, space) = (self, filled.space());
        let nearest = nearest(space, *distance, |cell| filled.holds(others, cell));
        for cell in (0..space.len()).filter(|&cell| filled.holds(tiles, cell)) {
            // A tile in both sets is its own nearest. Such tiles lie far apart, so looking round each costs little.
            let near = match filled.holds(others, cell) {
                true => too_near(cell, *distance, filled, |other| filled.holds(others, other)),
                false => nearest[cell].map(|other| other as usize),
            };
            if let Some(other) = near {
                fault!("the tiles at {} and {} are too near", space.describe(cell), space.describe(other));
            }
        }
        Ok(())
    }

    fn lower(&self, builder: &mut Builder<'_>) -> Result<()> {
        let (Self { tiles, others, distance }, lowering) = (self, builder.lowering);
        // Stated from both sides, so that whichever tile comes first clears the ground for the other.
        for (tiles, others) in
            [(tiles, others), (others, tiles)].into_iter().dedup().filter(|_| *distance > 1)
        {
            builder.add(lowering.separation(tiles, others, distance - 1));
        }
        Ok(())
    }

    fn fact(&self) -> Option<Fact<'_>> {
        Some(Fact::Separation { tiles: &self.tiles, others: &self.others })
    }
}

/// For each cell, the nearest `wanted` one, if that is fewer than `distance` steps away.
fn nearest(space: &Space, distance: u32, wanted: impl Fn(usize) -> bool) -> Vec<Option<u32>> {
    let mut nearest: Vec<Option<u32>> =
        (0..space.len()).map(|cell| wanted(cell).then_some(cell as u32)).collect();
    let mut front: VecDeque<(usize, u32)> =
        (0..space.len()).filter(|&cell| wanted(cell)).map(|c| (c, 0)).collect();
    while let Some((cell, steps)) = front.pop_front().filter(|&(_, steps)| steps + 1 < distance) {
        space.for_neighbours(cell, |other, _| {
            if nearest[other].is_none() {
                nearest[other] = nearest[cell];
                front.push_back((other, steps + 1));
            }
        });
    }
    nearest
}

/// A `wanted` cell of another placed tile, fewer than `distance` steps from `cell`.
fn too_near(
    cell: usize,
    distance: u32,
    filled: &Filled<'_>,
    wanted: impl Fn(usize) -> bool,
) -> Option<usize> {
    let (model, space, steps) = (filled.model, filled.space(), distance.checked_sub(1)?);
    if !space.is_square() {
        // Hexagons repeat at the grid's width or height, and a repeat is another tile.
        let repeats = (0..2).any(|k| space.grid.periodic[k] && space.grid.extent[k] as u32 <= steps);
        let mut near = space.ball(cell, steps as usize).into_iter().skip(usize::from(!repeats));
        return near.find(|&other| wanted(other));
    }
    // On an axis that wraps, the tile's own next copy is another tile. Nothing lies further than that.
    let (atom, point) = (filled.atom(cell)?, space.grid.point(cell));
    let body = model.catalog.body_of(atom);
    let span = |axis: usize| {
        space.grid.extent[axis] + if space.grid.periodic[axis] { body.extent[axis] } else { -1 }
    };
    let reach = [0, 1, 2].map(|axis| steps.min(span(axis) as u32) as i32);
    let offsets = points(reach.map(|length| 2 * length + 1)).map(|offset| sub(offset, reach));
    offsets.filter(|offset| offset.iter().map(|value| value.unsigned_abs()).sum::<u32>() <= steps).find_map(
        |offset| {
            let is_another = || model.catalog.atom_beside(atom, offset).is_none();
            space.grid.locate(add(point, offset)).filter(|&other| wanted(other) && is_another())
        },
    )
}
