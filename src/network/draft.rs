//! A network that is being made: what a constraint may do to it.

use rustc_hash::FxHashMap;

use super::links::Linker;
use super::lower::Lowering;
use crate::base::bits::{self, Bits};
use crate::model::catalog::{AtomId, TileSet};

pub(crate) struct Draft<'a> {
    pub lowering: Lowering<'a>,
    pub linker: Linker<'a>,
    pub(super) domains: Bits,
}

impl Draft<'_> {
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
}
