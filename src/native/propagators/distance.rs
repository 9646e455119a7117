//! `separation`: the ground around a cell is cleared as soon as it is sure to hold a tile that needs room.

use std::sync::Arc;

use super::{Propagator, rule};
use crate::base::bits;
use crate::native::wave::{Conflict, Wave};
use crate::network::global::{Apart, Global, Truth};

/// So many cells looked at take about as long as a revision.
const CELLS_PER_REVISION: u64 = 8;

pub(super) struct Distance {
    global: Arc<Global>,
    fresh: Vec<usize>,
    /// Whether each cell may hold one of the tiles to keep away, and how many may.
    at_risk: Vec<bool>,
    risks: usize,
}

impl Distance {
    pub fn new(global: Arc<Global>, cells: usize) -> Self {
        Self { global, fresh: Vec::new(), at_risk: vec![false; cells], risks: 0 }
    }
}

impl Propagator for Distance {
    fn observe(&mut self, wave: &Wave, cell: usize, node: usize, _slot: usize) {
        let rule: &Apart = rule!(self.global, Apart);
        let at_risk = rule.others.truth(cell, wave.domain(node)) != Truth::No;
        self.risks = self.risks + usize::from(at_risk)
            - usize::from(std::mem::replace(&mut self.at_risk[cell], at_risk));
        if rule.test.truth(cell, wave.domain(node)) == Truth::Yes {
            self.fresh.push(cell);
        }
    }

    fn enforce(&mut self, wave: &mut Wave) -> Result<(), Conflict> {
        let (rule, network): (&Apart, _) = (rule!(self.global, Apart), wave.network.clone());
        while let Some(cell) = self.fresh.pop().filter(|_| self.risks > 0) {
            let (node, mut result, mut seen) = (network.sites.site(cell).0, Ok(()), 0);
            rule.for_barred(&network.sites, cell, |other, mask| {
                seen += 1;
                if self.at_risk[other]
                    && let Some(barred) =
                        rule.others.mask(other).filter(|_| bits::is_subset(wave.domain(node), mask))
                {
                    result = result.and_then(|()| wave.narrow(network.sites.site(other).0, barred, false));
                }
            });
            wave.revisions += seen / CELLS_PER_REVISION;
            result?;
        }
        self.fresh.clear();
        Ok(())
    }

    fn undone(&mut self) {
        self.fresh.clear();
    }
}
