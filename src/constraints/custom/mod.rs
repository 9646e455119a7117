//! A user's own constraint. It has a judge and a propagator, both its `check`, and no clauses.

mod native;

use super::prelude::*;
use crate::base::bits::{self, Bits};
use crate::problem::custom::{Candidates, Custom};
use crate::problem::geometry::Location;
use crate::problem::graph::Names;

impl Condition for Custom {
    fn judge(&self, filled: &Filled<'_>) -> Verdict {
        let space = filled.space();
        let catalog = &filled.model.catalog;
        let holds = |cell: usize, tile: usize| {
            filled.atom(cell).is_some_and(|atom| catalog[atom].tile.index() == tile)
        };
        let cells: Vec<usize> = space.open_cells().collect();
        let mut grid = Candidates::new(space.grid, &space.open, &catalog.names, &holds, &cells);
        if !self.0.check(&mut grid) {
            fault!("{:?} rejects it", self.0.name());
        }
        if let Some(&(cell, _)) = grid.bans.first() {
            fault!("{:?} bans the tile at {}", self.0.name(), Location::Point(space.grid.point(cell)));
        }
        Ok(())
    }

    fn lower(&self, builder: &mut Builder<'_>) -> Result<()> {
        let lowering = builder.lowering;
        let catalog = &builder.lowering.model.catalog;
        let states = |slot: usize| {
            let mut states = vec![vec![0; lowering.legend.words]; catalog.tiles.len()];
            for state in 0..lowering.legend.states() {
                bits::insert(&mut states[catalog[lowering.legend.atom(state, slot)].tile.index()], state);
            }
            states
        };
        let states = (0..lowering.sites.slots()).map(states).collect();
        builder.add(Checked { custom: self.clone(), names: catalog.names.clone(), states });
        Ok(())
    }
}

struct Checked {
    custom: Custom,
    names: Names,
    /// For each slot and tile, the states that show it there.
    states: Vec<Vec<Bits>>,
}

impl Global for Checked {
    fn propagator(self: Arc<Self>, setup: Setup<'_>) -> Box<dyn Propagator> {
        Box::new(native::CustomPropagator::new(self, setup.wave.network.sites.space.len()))
    }

    fn encode(&self, encoder: &mut Encoder<'_>) -> Result<()> {
        if encoder.portion.nodes.is_none() {
            refuse!(
                "the custom constraint {:?} has no formula; use the `auto` or the native engine",
                self.custom.0.name()
            );
        }
        Ok(())
    }

    fn has_formula(&self) -> bool {
        false
    }
}
