//! `separation`: the ground around a cell is cleared as soon as it is sure to hold a tile that needs room.

use std::sync::Arc;

use super::compiled::Separation;
use crate::base::bits::{self, Bits};
use crate::native::propagator::{Propagator, Site};
use crate::native::wave::{Conflict, Wave};
use crate::network::cell_test::Truth;
use crate::network::sites::Sites;

/// So many cells of a row are looked at in about the time of a revision.
const CELLS_PER_REVISION: usize = 512;

/// Invariant: `at_risk` has `risks` members.
pub(super) struct SeparationPropagator {
    rule: Arc<Separation>,
    /// Cells that surely need room, and whose surroundings are yet to be cleared.
    to_clear: Vec<usize>,
    /// The cells that may hold one of the tiles to keep away. As bits, a row is looked at 64 cells at a time.
    at_risk: Bits,
    risks: usize,
}

impl SeparationPropagator {
    pub fn new(rule: Arc<Separation>, sites: &Sites) -> Self {
        Self { rule, to_clear: Vec::new(), at_risk: vec![0; sites.space.len().div_ceil(64)], risks: 0 }
    }

    fn clear_around(&self, cell: usize, wave: &mut Wave) -> Result<(), Conflict> {
        let network = wave.network.clone();
        let rule = &*self.rule;
        let sites = &network.sites;
        let (node, slot) = sites.site(cell);
        for row in rule.rows_near(&sites.space, cell) {
            wave.charge(row.cells.len().div_ceil(CELLS_PER_REVISION) as u64)?;
            for other in bits::members_within(&self.at_risk, row.cells.clone()) {
                let barring = rule.barring_states(cell, slot, row.offset_of(other));
                if barring.is_some_and(|states| bits::is_subset(wave.domain(node), states))
                    && let Some(barred) = rule.others.mask(other)
                {
                    wave.ban(sites.site(other).0, barred)?;
                }
            }
        }
        Ok(())
    }
}

impl Propagator for SeparationPropagator {
    fn observe(&mut self, wave: &Wave, site: Site) {
        let domain = wave.domain(site.node);
        let was_at_risk = bits::contains(&self.at_risk, site.cell);
        let is_at_risk = self.rule.others.truth(site.cell, domain) != Truth::No;
        if is_at_risk && !was_at_risk {
            bits::insert(&mut self.at_risk, site.cell);
            self.risks += 1;
        } else if was_at_risk && !is_at_risk {
            bits::remove(&mut self.at_risk, site.cell);
            self.risks -= 1;
        }
        if self.rule.test.truth(site.cell, domain) == Truth::Yes {
            self.to_clear.push(site.cell);
        }
    }

    fn enforce(&mut self, wave: &mut Wave) -> Result<(), Conflict> {
        if self.risks == 0 {
            self.to_clear.clear();
        }
        // One cell that clears anything is enough for now: the next then finds fewer cells at risk.
        while let Some(cell) = self.to_clear.pop() {
            self.clear_around(cell, wave)?;
            if !wave.is_settled() {
                break;
            }
        }
        Ok(())
    }

    fn after_undo(&mut self) {
        self.to_clear.clear();
    }
}
