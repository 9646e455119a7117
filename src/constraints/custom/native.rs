//! Showing the wave to a user's constraint, and making its bans.

use std::sync::Arc;

use super::Checked;
use crate::base::bits;
use crate::native::propagator::{Propagator, Site};
use crate::native::queue::Queue;
use crate::native::search::NODES_PER_REVISION;
use crate::native::wave::{Conflict, Wave};
use crate::problem::custom::Candidates;

pub(super) struct CustomPropagator {
    rule: Arc<Checked>,
    changed: Queue,
}

impl CustomPropagator {
    pub fn new(rule: Arc<Checked>, cells: usize) -> Self {
        Self { rule, changed: Queue::new(cells) }
    }
}

impl Propagator for CustomPropagator {
    fn observe(&mut self, wave: &Wave, site: Site) {
        if wave.network.sites.space.open[site.cell] {
            self.changed.push(site.cell as u32);
        }
    }

    fn enforce(&mut self, wave: &mut Wave) -> Result<(), Conflict> {
        let rule = &*self.rule;
        let network = wave.network.clone();
        let sites = &network.sites;
        let may_take = |cell: usize, tile: usize| {
            let (node, slot) = sites.site(cell);
            bits::intersects(wave.domain(node), &rule.states[slot][tile])
        };
        let changed: Vec<usize> = self.changed.iter().collect();
        let mut grid = Candidates::new(sites.space.grid, &sites.space.open, &rule.names, &may_take, &changed);
        let is_accepted = rule.custom.0.check(&mut grid);
        let Candidates { bans, questions, .. } = grid;
        wave.charge(1 + questions.get() / NODES_PER_REVISION)?;
        if !is_accepted {
            return Err(Conflict { place: changed.last().map(|&cell| sites.site(cell).0) });
        }
        for (cell, tile) in bans {
            let (node, slot) = sites.site(cell);
            wave.ban(node, &rule.states[slot][tile])?;
        }
        self.changed.clear();
        Ok(())
    }
}
