//! "Every pattern occurs" and "every tile occurs": what is missing is placed first, at random.

use std::sync::Arc;

use rand::RngExt;

use super::{Propagator, Wish, rule};
use crate::base::bits;
use crate::native::search::Rng;
use crate::native::urgency::DECIDED;
use crate::native::wave::{Conflict, Wave};
use crate::network::global::{Cover, Global, NONE};

pub(super) struct Coverage {
    global: Arc<Global>,
    /// The item on each cell whose node is decided.
    shown: Vec<u32>,
    uses: Vec<u32>,
    missing: usize,
    /// How often each item had no place left. Those that are hard to place go first.
    failures: Vec<u32>,
}

impl Coverage {
    pub fn new(global: Arc<Global>, rule: &Cover, cells: usize) -> Self {
        let zeros = vec![0; rule.items];
        Self { global, shown: vec![NONE; cells], uses: zeros.clone(), missing: rule.items, failures: zeros }
    }
}

impl Propagator for Coverage {
    fn observe(&mut self, wave: &Wave, cell: usize, node: usize, slot: usize) {
        let rule: &Cover = rule!(self.global, Cover);
        let state = (rule.eligible[cell] && wave.key(node) == DECIDED)
            .then(|| bits::first(wave.domain(node)))
            .flatten();
        let new = state.map_or(NONE, |state| rule.item_of[slot][state]);
        if let Some(uses) = self.uses.get_mut(std::mem::replace(&mut self.shown[cell], new) as usize) {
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

    fn wish(&mut self, wave: &Wave, _optional: bool, rng: &mut Rng) -> Result<Option<Wish>, Conflict> {
        if self.missing == 0 {
            return Ok(None);
        }
        let (rule, network): (&Cover, _) = (rule!(self.global, Cover), &wave.network);
        let missing = (0..rule.items).filter(|&item| self.uses[item] == 0);
        let Some(item) = missing.max_by_key(|&item| (self.failures[item], rng.random::<u32>())) else {
            return Ok(None);
        };
        let states_of = |items: &Vec<u32>| {
            bits::collect(network.words, (0..items.len()).filter(|&s| items[s] == item as u32))
        };
        let masks: Vec<_> = rule.item_of.iter().map(states_of).collect();
        let (cells, start) = (self.shown.len(), rng.random_range(0..self.shown.len()));
        for cell in (start..cells).chain(0..start).filter(|&cell| rule.eligible[cell]) {
            let (node, slot) = network.sites.site(cell);
            if bits::intersects(wave.domain(node), &masks[slot]) {
                let mut options = masks[slot].clone();
                bits::retain(&mut options, wave.domain(node));
                return Ok(Some((node, options)));
            }
        }
        self.failures[item] += 1;
        Err(Conflict(None))
    }
}
