//! A separation in terms of states.

use rustc_hash::FxHashMap;

use super::{native, sat};
use crate::base::bits::Bits;
use crate::constraints::prelude::*;
use crate::model::nearness::Row;
use crate::model::space::Space;
use crate::network::cell_test::CellTest;
use crate::network::lower::Lowering;
use crate::problem::geometry::{Point, points, sub};

/// No cell within `steps` of one that passes `test` passes `others`, unless both are of one placed tile.
#[derive(Clone, Debug)]
pub(crate) struct Separation {
    pub test: CellTest,
    pub others: CellTest,
    pub steps: u32,
    /// The longest tile's length along each axis.
    pub longest: Point,
    /// For each offset at which a tile may itself lie: the states, by slot, that pass `test` and do not.
    pub elsewhere: FxHashMap<Point, Vec<Bits>>,
}

impl Separation {
    /// The cells within reach of `cell`. On a grid that wraps, one may come at several offsets.
    pub fn rows_near(&self, space: &Space, cell: usize) -> Vec<Row> {
        space.rows_within(cell, self.steps, self.longest)
    }

    /// The states of `cell`'s node that bar `others` from the cell at `offset` from it.
    pub fn barring_states(&self, cell: usize, slot: usize, offset: Point) -> Option<&[u64]> {
        let passing = self.test.mask(cell)?;
        match self.elsewhere.get(&offset) {
            _ if offset == [0; 3] => None,
            Some(by_slot) => Some(&by_slot[slot]),
            None => Some(passing),
        }
    }
}

impl Global for Separation {
    fn propagator(self: Arc<Self>, setup: Setup<'_>) -> Box<dyn Propagator> {
        Box::new(native::SeparationPropagator::new(self, &setup.wave.network.sites))
    }

    fn encode(&self, encoder: &mut Encoder<'_>) -> Result<()> {
        sat::encode(self, encoder);
        Ok(())
    }
}

impl Lowering<'_> {
    pub fn separation(&self, tiles: &TileSet, others: &TileSet, steps: u32) -> Separation {
        let catalog = &self.model.catalog;
        let longest =
            |axis: usize| catalog.orientations.iter().map(|o| o.body.extent[axis]).max().unwrap_or(1);
        let longest = [0, 1, 2].map(longest);
        let masks = |offset: Point| -> Vec<Bits> {
            let lies_elsewhere =
                |atom: AtomId| self.member(tiles)(atom) && catalog.atom_beside(atom, offset).is_none();
            (0..self.sites.slots()).map(|slot| self.legend.states_with(slot, lies_elsewhere)).collect()
        };
        let elsewhere = points(longest.map(|length| 2 * length - 1))
            .map(|offset| sub(offset, longest.map(|length| length - 1)))
            .filter(|offset| (1..=steps).contains(&offset.iter().map(|value| value.unsigned_abs()).sum()))
            .map(|offset| (offset, masks(offset)))
            .collect();
        let [test, others] = [tiles, others].map(|tiles| self.tile_test(tiles, &self.everywhere()));
        Separation { test, others, steps, longest, elsewhere }
    }
}
