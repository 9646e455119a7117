//! Constraints that links cannot express, in terms of cells and sets of states.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::base::bits::{self, Bits};
use crate::model::nearness::Row;
use crate::model::space::{Cells, Grid, Space};
use crate::problem::geometry::Point;

pub(crate) const NONE: u32 = u32::MAX;

/// What a domain says about a test.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Truth {
    No,
    Maybe,
    Yes,
}

impl Truth {
    #[inline]
    pub fn of(domain: &[u64], mask: &[u64]) -> Self {
        match bits::intersects(domain, mask) {
            false => Self::No,
            true if bits::is_subset(domain, mask) => Self::Yes,
            true => Self::Maybe,
        }
    }
}

/// A question about each cell of a region, such as "is this floor?": whether its node's state is in a set.
/// Outside the region the answer is no. A cell's place is its number among the cells of the region.
#[derive(Clone, Debug)]
pub(crate) struct CellTest {
    pub grid: Grid,
    pub region: Cells,
    /// For each place an index into `masks`, or `NONE` where the answer is always no.
    pub mask_of: Vec<u32>,
    pub masks: Vec<Bits>,
}

impl CellTest {
    #[inline]
    pub fn place(&self, cell: usize) -> Option<usize> {
        self.region.place(&self.grid, cell)
    }

    pub fn cell(&self, place: usize) -> usize {
        self.region.cell(&self.grid, place)
    }

    #[inline]
    pub fn mask_at(&self, place: usize) -> Option<&[u64]> {
        self.masks.get(self.mask_of[place] as usize).map(Vec::as_slice)
    }

    #[inline]
    pub fn mask(&self, cell: usize) -> Option<&[u64]> {
        self.mask_at(self.place(cell)?)
    }

    /// `domain` is that of the cell's node.
    #[inline]
    pub fn truth_at(&self, place: usize, domain: &[u64]) -> Truth {
        self.mask_at(place).map_or(Truth::No, |mask| Truth::of(domain, mask))
    }

    #[inline]
    pub fn truth(&self, cell: usize, domain: &[u64]) -> Truth {
        self.place(cell).map_or(Truth::No, |place| self.truth_at(place, domain))
    }

    /// Each cell that can pass, with the states in which it does.
    pub fn terms(&self) -> impl Iterator<Item = (usize, &[u64])> {
        self.region
            .iter(&self.grid)
            .enumerate()
            .filter_map(|(place, cell)| Some((cell, self.mask_at(place)?)))
    }
}

/// Between `min` and `max` cells pass the test.
#[derive(Clone, Debug)]
pub(crate) struct Count {
    pub test: CellTest,
    pub min: u64,
    pub max: u64,
    /// For each state, on how many of its slots it puts a part of a counted tile: what to favour or avoid.
    pub counted_slots: Vec<u8>,
    /// The slots of a state.
    pub slots: usize,
    /// The most cells that one counted tile covers.
    pub volume: usize,
}

/// Every item occurs on one of the cells.
#[derive(Clone, Debug)]
pub(crate) struct Cover {
    pub items: usize,
    pub cells: Cells,
    /// For each slot and state, the item that it shows, or `NONE`.
    pub item_of: Vec<Vec<u32>>,
}

/// The cells that pass the test join the two ends, or with no ends, are all joined.
#[derive(Clone, Debug)]
pub(crate) struct Connection {
    pub test: CellTest,
    pub ends: Option<[usize; 2]>,
}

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

/// Cheap to clone.
#[derive(Clone, Debug)]
pub(crate) enum Global {
    Count(Arc<Count>),
    Cover(Arc<Cover>),
    Connection(Arc<Connection>),
    Separation(Arc<Separation>),
}

impl Global {
    /// The cells that it is about, where those may be fewer than all.
    pub fn region(&self) -> Option<&Cells> {
        match self {
            Self::Count(count) => Some(&count.test.region),
            Self::Cover(cover) => Some(&cover.cells),
            Self::Connection(_) | Self::Separation(_) => None,
        }
    }
}
