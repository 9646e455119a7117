//! A network that is being made: what a constraint may do to it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::links::Linker;
use super::lower::Lowering;
use crate::base::bits::{self, Bits};
use crate::constraints::Global;
use crate::model::catalog::{AtomId, TileSet};

pub(crate) struct Builder<'a> {
    pub lowering: Lowering<'a>,
    pub linker: Linker<'a>,
    pub(super) domains: Bits,
    pub(super) globals: Vec<Arc<dyn Global>>,
}

impl Builder<'_> {
    pub fn add(&mut self, global: impl Global + 'static) {
        self.globals.push(Arc::new(global));
    }

    /// Keeps the open ones of `cells` to `tiles`.
    pub fn keep_to_tiles(&mut self, cells: impl Iterator<Item = usize>, tiles: &TileSet) {
        let lowering = self.lowering;
        let open = cells.filter(|&cell| lowering.sites.space.open[cell]);
        self.restrict(open.map(|cell| (cell, ())), |(), atom| lowering.member(tiles)(atom));
    }

    fn narrow(&mut self, node: usize, mask: &[u64]) {
        bits::retain(&mut self.domains[node * mask.len()..][..mask.len()], mask);
    }

    /// Keeps each of `cells` to the atoms that are `wanted` there. Cells with one key want the same atoms.
    pub fn restrict<K: Copy + Eq + std::hash::Hash>(
        &mut self,
        cells: impl Iterator<Item = (usize, K)>,
        wanted: impl Fn(K, AtomId) -> bool,
    ) {
        let Lowering { sites, legend, .. } = self.lowering;
        let mut known: FxHashMap<(usize, K), Bits> = FxHashMap::default();
        for (cell, key) in cells {
            let (node, slot) = sites.site(cell);
            let mask = known
                .entry((slot, key))
                .or_insert_with(|| legend.states_with(slot, |atom| wanted(key, atom)));
            self.narrow(node, mask);
        }
    }

    /// Leaves no solution, for a condition that cannot hold on this grid. No cell is to blame, so none is emptied.
    pub fn refute(&mut self) {
        let no_tiles = vec![false; self.lowering.model.catalog.tiles.len()];
        let impossible = self.lowering.covered(&no_tiles, &self.lowering.everywhere(), &(1..=1));
        self.add(impossible);
    }
}
