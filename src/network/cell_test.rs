//! Questions about cells, in terms of sets of states. Global constraints are made of them.

use crate::base::bits::{self, Bits};
use crate::model::space::Cells;
use crate::problem::grid::Grid;

pub(crate) const NONE: u32 = u32::MAX;

/// What a domain says about a test. The lesser of two is the truth of "both".
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Truth {
    No,
    Maybe,
    Yes,
}

/// How many of some truths are `Maybe`.
#[derive(Default)]
pub(crate) struct Doubts(usize);

impl Doubts {
    /// One of them has changed.
    #[inline]
    pub fn note(&mut self, old: Truth, new: Truth) {
        self.0 = self.0 + usize::from(new == Truth::Maybe) - usize::from(old == Truth::Maybe);
    }

    pub fn are_settled(&self) -> bool {
        self.0 == 0
    }
}

impl Truth {
    #[inline]
    pub fn negated(self) -> Self {
        match self {
            Self::No => Self::Yes,
            Self::Maybe => Self::Maybe,
            Self::Yes => Self::No,
        }
    }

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
