//! What a constraint is lowered into: a network that is being made, and the global constraints beside it.

use std::sync::Arc;

use crate::native::global::{Global, Globals};
use crate::network::draft::Draft;
use crate::network::lower::Lowering;

pub(super) struct Builder<'a> {
    pub lowering: Lowering<'a>,
    pub draft: Draft<'a>,
    pub globals: Globals,
}

impl<'a> Builder<'a> {
    pub fn new(draft: Draft<'a>) -> Self {
        Self { lowering: draft.lowering, draft, globals: Globals::new() }
    }

    pub fn add(&mut self, global: impl Global + 'static) {
        self.globals.push(Arc::new(global));
    }

    /// Leaves no solution, for a condition that cannot hold on this grid. No cell is to blame, so none is emptied.
    pub fn refute(&mut self) {
        let no_tiles = vec![false; self.lowering.model.catalog.tiles.len()];
        let impossible = self.lowering.covered(&no_tiles, &self.lowering.everywhere(), &(1..=1));
        self.add(impossible);
    }
}
