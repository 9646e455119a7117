//! A solution laid out on its grid: all that a constraint's judge may look at.

use super::layout::Layout;
use crate::model::Model;
use crate::model::catalog::{AtomId, OrientationId, TileSet};
use crate::model::space::Space;
use crate::problem::geometry::Point;
use crate::problem::solution::Solution;

pub(crate) struct Filled<'a> {
    pub model: &'a Model,
    /// The learned patterns that occur in no footprint of open cells.
    pub unused_patterns: usize,
    pub(super) solution: &'a Solution,
    pub(super) layout: Layout,
}

impl<'a> Filled<'a> {
    pub fn space(&self) -> &'a Space {
        &self.model.space
    }

    /// `None` on a blocked cell.
    #[inline]
    pub fn atom(&self, cell: usize) -> Option<AtomId> {
        self.layout.atom(cell)
    }

    /// Whether one of `tiles` covers `cell`.
    #[inline]
    pub fn holds(&self, tiles: &TileSet, cell: usize) -> bool {
        self.atom(cell).is_some_and(|atom| tiles[self.model.catalog[atom].tile.index()])
    }

    /// Each placed tile, with its origin.
    pub fn placed(&self) -> impl Iterator<Item = (OrientationId, Point)> {
        self.layout.placed(self.solution)
    }

    /// The placed tile that covers `cell`. Two cells give the same exactly when one tile covers both.
    pub fn placement(&self, cell: usize) -> Option<(OrientationId, Point)> {
        let grid = &self.space().grid;
        let catalog = &self.model.catalog;
        let atom = self.atom(cell)?;
        let origin = catalog.origin(atom, grid.point(cell));
        let wrapped =
            |k: usize| if grid.periodic[k] { origin[k].rem_euclid(grid.extent[k]) } else { origin[k] };
        Some((catalog[atom].orientation, [0, 1, 2].map(wrapped)))
    }
}
