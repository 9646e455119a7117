//! A solution, laid out cell by cell.

use super::verdict::Verdict;
use crate::model::catalog::{AtomId, OrientationId};
use crate::problem::geometry::Point;
use crate::problem::solution::Solution;

/// A solution, laid out on its grid.
pub(super) struct Layout {
    /// The atom on each cell, or `BARE`.
    pub atoms: Vec<u32>,
    /// The orientation of each form of the solution that is used.
    pub orientations: Vec<Verdict<OrientationId>>,
}

pub(super) const BARE: u32 = u32::MAX;

impl Layout {
    #[inline]
    pub fn atom(&self, cell: usize) -> Option<AtomId> {
        Some(self.atoms[cell]).filter(|&atom| atom != BARE).map(AtomId)
    }

    pub fn placed<'a>(&'a self, solution: &'a Solution) -> impl Iterator<Item = (OrientationId, Point)> + 'a {
        let pieces = solution.pieces.iter();
        pieces
            .filter_map(|piece| Some((*self.orientations[piece.form as usize].as_ref().ok()?, piece.origin)))
    }
}
