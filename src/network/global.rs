//! Constraints that links cannot express, in terms of cells and sets of states.

use super::sites::Sites;
use crate::base::bits::{self, Bits};
use crate::problem::geometry::{Point, add};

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

/// A question about each cell, such as "is this floor?": whether its node's state is in a set.
#[derive(Clone, Debug)]
pub(crate) struct CellTest {
    /// For each cell an index into `masks`, or `NONE` where the answer is always no.
    pub mask_of: Vec<u32>,
    pub masks: Vec<Bits>,
}

impl CellTest {
    #[inline]
    pub fn mask(&self, cell: usize) -> Option<&[u64]> {
        self.masks.get(self.mask_of[cell] as usize).map(Vec::as_slice)
    }

    /// `domain` is that of the cell's node.
    #[inline]
    pub fn truth(&self, cell: usize, domain: &[u64]) -> Truth {
        self.mask(cell).map_or(Truth::No, |mask| Truth::of(domain, mask))
    }
}

/// Between `min` and `max` cells pass the test.
#[derive(Clone, Debug)]
pub(crate) struct Count {
    pub test: CellTest,
    pub min: u64,
    pub max: u64,
    /// The states that put any part of a counted tile on a node's first cell: what to favour or avoid.
    pub parts: Bits,
    /// The most cells that one counted tile covers.
    pub volume: usize,
    /// Within the bounds, prefer as many as can be (true) or as few (false).
    pub lean: Option<bool>,
}

/// Every item occurs on some eligible cell.
#[derive(Clone, Debug)]
pub(crate) struct Cover {
    pub items: usize,
    pub eligible: Vec<bool>,
    /// For each slot and state, the item that it shows, or `NONE`.
    pub item_of: Vec<Vec<u32>>,
}

/// The cells that pass the test join the two ends, or with no ends, are all joined.
#[derive(Clone, Debug)]
pub(crate) struct Reach {
    pub test: CellTest,
    pub ends: Option<[usize; 2]>,
}

/// No cell within `steps` of one that passes `test` passes `others`, unless both are of one placed tile.
#[derive(Clone, Debug)]
pub(crate) struct Apart {
    pub test: CellTest,
    pub others: CellTest,
    pub steps: usize,
    /// On a square grid: each offset within reach. Where the tile may itself lie at the offset, it comes
    /// with the states, by slot, that pass `test` and do not.
    pub offsets: Vec<(Point, Vec<Bits>)>,
}

impl Apart {
    /// Calls `visit` with each cell near `cell`, and the states of `cell`'s node that bar `others` from it.
    pub fn for_barred(&self, sites: &Sites, cell: usize, mut visit: impl FnMut(usize, &[u64])) {
        let (space, Some(mask)) = (&sites.space, self.test.mask(cell)) else { return };
        if !space.is_square() {
            return space.ball(cell, self.steps).into_iter().skip(1).for_each(|other| visit(other, mask));
        }
        let (point, slot) = (space.grid.point(cell), sites.site(cell).1);
        for (offset, masks) in &self.offsets {
            if let Some(other) = space.grid.locate(add(point, *offset)) {
                visit(other, masks.get(slot).map_or(mask, Vec::as_slice));
            }
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Global {
    Count(Count),
    Cover(Cover),
    Reach(Reach),
    Apart(Apart),
}
