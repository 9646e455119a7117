//! "Every pattern occurs" and "every tile occurs": what is missing is placed first, at random.

use std::sync::Arc;

use itertools::Itertools;
use rand::RngExt;

use super::Cover;
use crate::base::bits;
use crate::native::propagator::{BranchingHint, Propagator, Site};
use crate::native::random::Rng;
use crate::native::wave::{Conflict, Wave};
use crate::network::cell_test::NONE;

/// Invariant: `uses` counts the items in `shown`, and `missing` counts the zeros in `uses`.
pub(super) struct CoverPropagator {
    rule: Arc<Cover>,
    /// The item on each cell of the region whose node is decided.
    shown: Vec<u32>,
    uses: Vec<u32>,
    missing: usize,
    /// How often each item had no place left. Those that are hard to place go first.
    failures: Vec<u32>,
}

impl CoverPropagator {
    pub fn new(rule: Arc<Cover>) -> Self {
        Self {
            shown: vec![NONE; rule.cells.len()],
            uses: vec![0; rule.items],
            missing: rule.items,
            failures: vec![0; rule.items],
            rule,
        }
    }
}

impl Propagator for CoverPropagator {
    fn observe(&mut self, wave: &Wave, site: Site) {
        let Some(place) = self.rule.cells.place(&wave.network.sites.space.grid, site.cell) else { return };
        let state = bits::first(wave.domain(site.node)).filter(|_| wave.is_decided(site.node));
        let new = state.map_or(NONE, |state| self.rule.item_of[site.slot][state]);
        let old = std::mem::replace(&mut self.shown[place], new);
        if let Some(uses) = self.uses.get_mut(old as usize) {
            *uses -= 1;
            self.missing += usize::from(*uses == 0);
        }
        if let Some(uses) = self.uses.get_mut(new as usize) {
            self.missing -= usize::from(*uses == 0);
            *uses += 1;
        }
    }

    fn enforce(&mut self, _wave: &mut Wave) -> Result<(), Conflict> {
        Ok(())
    }

    fn branching_hint(
        &mut self,
        wave: &Wave,
        _for_looks: bool,
        rng: &mut Rng,
    ) -> Result<Option<BranchingHint>, Conflict> {
        debug_assert_eq!(self.missing, self.uses.iter().filter(|&&uses| uses == 0).count());
        if self.missing == 0 {
            return Ok(None);
        }
        let rule = &*self.rule;
        let network = &*wave.network;
        let missing = (0..rule.items).filter(|&item| self.uses[item] == 0);
        let Some(item) = missing.max_by_key(|&item| (self.failures[item], rng.random::<u32>())) else {
            return Ok(None);
        };
        let states_showing = |items: &Vec<u32>| {
            bits::collect(network.words, items.iter().positions(|&shown| shown == item as u32))
        };
        let masks = rule.item_of.iter().map(states_showing).collect_vec();
        let places = self.shown.len();
        let start = rng.random_range(0..places.max(1));
        for place in (start..places).chain(0..start) {
            let cell = rule.cells.cell(&network.sites.space.grid, place);
            let (node, slot) = network.sites.site(cell);
            if bits::intersects(wave.domain(node), &masks[slot]) {
                return Ok(Some(BranchingHint::at(cell, &masks[slot], wave)));
            }
        }
        self.failures[item] += 1;
        Err(Conflict { place: None })
    }
}
