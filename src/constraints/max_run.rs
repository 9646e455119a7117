//! `max-run`: no long line of some tiles. The engines see a [nogood](super::nogood).

use super::nogood::Nogood;
use super::prelude::*;
use crate::problem::geometry::{Axis, STEPS, add, points};

#[cfg(feature = "files")]
pub(super) const TYPE: Type = Type {
    name: "max-run",
    keys: &["tiles", "axis", "length"],
    read: |spec| Ok(Constraint::max_run(spec.tiles()?, spec.axis()?, spec.needed(spec.length, "length")?)),
};

impl Constraint {
    /// These tiles never cover more than `length` cells in a line along `axis`. A line wraps where the grid does.
    pub fn max_run(tiles: impl Into<Tiles>, axis: Axis, length: u32) -> Self {
        Self::of(MaxRun { tiles: tiles.into(), axis: axis as usize, length })
    }
}

#[derive(Debug)]
struct MaxRun<T> {
    tiles: T,
    axis: usize,
    length: u32,
}

impl fmt::Display for MaxRun<Tiles> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "at most {} cells of {} in a line along {}",
            self.length,
            self.tiles,
            ["x", "y", "z"][self.axis]
        )
    }
}

impl Statement for MaxRun<Tiles> {
    fn span(&self) -> Option<u32> {
        Some(self.length)
    }

    fn resolve(&self, scope: &mut Scope<'_>) -> Result<Box<dyn Condition>> {
        let (axis, length, space) = (self.axis, self.length, scope.space);
        if space.graph().is_some() {
            refuse!("a graph has no lines");
        }
        if space.stagger().is_some_and(|stagger| stagger.axis() == axis) {
            refuse!("these hexagons zigzag along that axis; only the other has straight lines");
        }
        if length == 0 {
            scope.warn("with a length of 0, these tiles are never placed");
        } else if space.grid.extent[axis] == 1 && !space.grid.periodic[axis] {
            scope.warn("the grid is one cell long on that axis, so this asks for nothing");
        }
        Ok(Box::new(MaxRun { tiles: scope.tiles(&self.tiles)?, axis, length }))
    }
}

impl Condition for MaxRun<TileSet> {
    fn judge(&self, filled: &Filled<'_>) -> Verdict {
        let (grid, axis) = (&filled.space().grid, self.axis);
        let mut starts = grid.extent;
        starts[axis] = 1;
        // Twice round, for a run that crosses the seam. One that goes all the way round never ends.
        let (cells, laps) = (grid.extent[axis], 1 + i32::from(grid.periodic[axis]));
        for mut point in points(starts) {
            let mut run = 0;
            for _ in 0..laps * cells {
                let Some(cell) = grid.locate(point) else { break };
                run = if filled.holds(&self.tiles, cell) { run + 1 } else { 0 };
                if run > self.length || run > cells as u32 {
                    fault!("the line through {} is too long", filled.space().describe(cell));
                }
                point = add(point, STEPS[2 * axis]);
            }
        }
        Ok(())
    }

    fn lower(&self, builder: &mut Builder<'_>) -> Result<()> {
        let (lowering, grid) = (builder.lowering, builder.lowering.sites.space.grid);
        let last = grid.extent[self.axis] as u32 - 1;
        if self.length <= last || grid.periodic[self.axis] {
            let part = |steps: u32| (STEPS[2 * self.axis].map(|step| step * steps as i32), 0);
            let parts = (0..=self.length.min(last)).map(part).collect();
            builder
                .add(Nogood { tests: vec![lowering.tile_test(&self.tiles, &lowering.everywhere())], parts });
        }
        Ok(())
    }
}
