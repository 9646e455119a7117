//! Every one of some items occurs somewhere: what `all-patterns` and `all-tiles` come to.

mod native;
mod sat;

use super::prelude::*;
use crate::network::cell_test::NONE;
use crate::network::lower::Lowering;

/// Every item occurs on one of the cells.
#[derive(Clone, Debug)]
pub(crate) struct Cover {
    pub items: usize,
    pub cells: Cells,
    /// For each slot and state, the item that it shows, or `NONE`.
    pub item_of: Vec<Vec<u32>>,
}

impl Global for Cover {
    fn propagator(self: Arc<Self>, _setup: Setup<'_>) -> Box<dyn Propagator> {
        Box::new(native::CoverPropagator::new(self))
    }

    fn encode(&self, encoder: &mut Encoder<'_>) -> Result<()> {
        sat::encode(self, encoder);
        Ok(())
    }

    fn region(&self) -> Option<&Cells> {
        Some(&self.cells)
    }
}

impl Lowering<'_> {
    /// Each of `items` occurs in `cells`, where `item` says which one an atom shows.
    pub fn atom_cover(&self, cells: &Cells, items: usize, item: impl Fn(AtomId) -> Option<usize>) -> Cover {
        let cells = cells.filtered(&self.sites.space.grid, |cell| self.sites.space.open[cell]);
        let shown =
            |state: usize, slot: usize| item(self.legend.atom(state, slot)).map_or(NONE, |item| item as u32);
        let by_state = |slot: usize| (0..self.legend.states()).map(|state| shown(state, slot)).collect();
        Cover { items, cells, item_of: (0..self.sites.slots()).map(by_state).collect() }
    }

    /// Each of `patterns` occurs in some footprint that has no blocked cell.
    pub fn pattern_cover(&self, patterns: impl Iterator<Item = usize>) -> Cover {
        let starts_open_footprint = |cell: usize| {
            let (node, slot) = self.sites.site(cell);
            slot == 0 && self.sites.open_slots(node).all(|open| open)
        };
        let starts = Cells::Box { low: [0; 3], extent: self.sites.nodes.extent };
        let cells = starts.filtered(&self.sites.space.grid, starts_open_footprint);
        let mut item_of = vec![NONE; self.legend.states()];
        let mut items = 0;
        for pattern in patterns {
            item_of[pattern] = items as u32;
            items += 1;
        }
        Cover { items, cells, item_of: vec![item_of] }
    }
}
