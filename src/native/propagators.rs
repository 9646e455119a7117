//! Telling each propagator of the changes that concern it, and giving each its turn.

use std::sync::Arc;

use rand::seq::IteratorRandom;

use super::choice::Bias;
use super::global::Global;
use super::policy::Counts;
use super::propagator::{BranchingHint, Propagator, Setup, Site};
use super::queue::Queue;
use super::random::Rng;
use super::wave::{Conflict, Wave};
use crate::base::error;

/// The propagators of one search. Each hears only of its own cells, so a step costs nothing for the
/// constraints on other parts of the grid.
pub(super) struct Propagators {
    all: Vec<Box<dyn Propagator>>,
    /// Those that watch the whole grid.
    everywhere: Vec<u32>,
    /// For each cell, the others that watch it. Empty if there are none.
    by_cell: Vec<Vec<u32>>,
    to_enforce: Queue,
    to_ask_for_hints: Queue,
}

impl Propagators {
    pub fn new(
        globals: &[Arc<dyn Global>],
        counts: Counts,
        wave: &Wave,
        rng: &mut Rng,
    ) -> error::Result<Self> {
        let sites = &wave.network.sites;
        let mut propagators = Self {
            all: Vec::new(),
            everywhere: Vec::new(),
            by_cell: Vec::new(),
            to_enforce: Queue::full(globals.len()),
            to_ask_for_hints: Queue::full(globals.len()),
        };
        for (index, global) in (0..).zip(globals) {
            wave.budget().check()?;
            let mut propagator = global.clone().propagator(Setup { wave, counts, rng });
            let mut introduce = |cell: usize| {
                let (node, slot) = sites.site(cell);
                propagator.observe(wave, Site { cell, node, slot });
            };
            if let Some(region) = global.region().filter(|region| region.len() < sites.space.len()) {
                propagators.by_cell.resize(sites.space.len(), Vec::new());
                for cell in region.iter(&sites.space.grid) {
                    propagators.by_cell[cell].push(index);
                    introduce(cell);
                }
            } else {
                propagators.everywhere.push(index);
                (0..sites.space.len()).for_each(introduce);
            }
            propagators.all.push(propagator);
        }
        Ok(propagators)
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    /// Tells those that watch the cells of `node` that its domain has changed.
    #[inline]
    pub fn observe(&mut self, wave: &Wave, node: usize) {
        if self.is_empty() {
            return;
        }
        wave.network.sites.for_cells(node, |cell, slot| {
            let local = self.by_cell.get(cell).map_or(&[][..], Vec::as_slice);
            for &index in self.everywhere.iter().chain(local) {
                self.all[index as usize].observe(wave, Site { cell, node, slot });
                self.to_enforce.push(index);
                self.to_ask_for_hints.push(index);
            }
        });
    }

    /// Stops after the first that changes the wave, since each must see what the one before it did.
    #[inline]
    pub fn enforce(&mut self, wave: &mut Wave) -> Result<(), Conflict> {
        while let Some(index) = self.to_enforce.first().filter(|_| wave.is_settled()) {
            self.all[index].enforce(wave)?;
            self.to_enforce.drop_first();
        }
        Ok(())
    }

    pub fn after_undo(&mut self) {
        // Any that has something to forget has observed a change since it was last enforced.
        for index in self.to_enforce.iter() {
            self.all[index].after_undo();
        }
    }

    #[inline]
    pub fn branching_hint(
        &mut self,
        wave: &Wave,
        for_looks: bool,
        rng: &mut Rng,
    ) -> Result<Option<BranchingHint>, Conflict> {
        while let Some(index) = self.to_ask_for_hints.first() {
            if let Some(hint) = self.all[index].branching_hint(wave, for_looks, rng)? {
                return Ok(Some(hint));
            }
            self.to_ask_for_hints.drop_first();
        }
        Ok(None)
    }

    pub fn count_error(&self) -> u64 {
        self.all.iter().fold(0, |sum, propagator| sum.saturating_add(propagator.error()))
    }

    pub fn hold_counts(&mut self, share: f64, strength: f64) {
        self.all.iter_mut().for_each(|propagator| propagator.hold(share, strength));
    }

    pub fn release_measures(&mut self) {
        self.all.iter_mut().for_each(|propagator| propagator.release());
    }

    pub fn place_to_mend(&self, wave: &Wave, rng: &mut Rng) -> Option<usize> {
        let missed = self.all.iter().filter(|propagator| propagator.error() > 0).choose(rng)?;
        Some(wave.network.sites.site(missed.cell_to_mend(wave, rng)?).0)
    }

    pub fn biases(&self, cell: usize) -> Vec<Bias<'_>> {
        let local = self.by_cell.get(cell).map_or(&[][..], Vec::as_slice);
        self.everywhere.iter().chain(local).filter_map(|&index| self.all[index as usize].bias(cell)).collect()
    }
}
