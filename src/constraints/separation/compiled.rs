//! A separation, as the engines know it.

use rustc_hash::FxHashMap;

use crate::base::bits::Bits;
use crate::model::nearness::Row;
use crate::model::space::Space;
use crate::network::cell_test::CellTest;
use crate::problem::geometry::Point;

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
