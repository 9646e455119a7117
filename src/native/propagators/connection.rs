//! `connected`: the cells that may still pass the test must join all those that surely do.

use std::sync::Arc;

use super::flood::Flood;
use super::{Propagator, rule};
use crate::native::wave::{Conflict, Wave};
use crate::network::global::{Global, NONE, Reach, Truth};
use crate::network::sites::Sites;

/// Invariant, unless `stale`: some cell surely passes, and the cells that may pass are in one piece.
/// When cells close, floods from their neighbours either meet again, mostly at once, or run dry.
pub(super) struct Connection {
    global: Arc<Global>,
    truths: Vec<Truth>,
    sure: usize,
    stale: bool,
    closed: Vec<u32>,
    flood: Flood,
    /// For each flood: the one that it has merged into, and its cells that wait to spread.
    floods: Vec<(u32, u32)>,
}

impl Connection {
    pub fn new(global: Arc<Global>, cells: usize) -> Self {
        let (truths, flood) = (vec![Truth::No; cells], Flood::new(cells));
        Self { global, truths, sure: 0, stale: true, closed: Vec::new(), flood, floods: Vec::new() }
    }

    fn leader(&mut self, mut flood: u32) -> usize {
        while self.floods[flood as usize].0 != flood {
            let parent = self.floods[flood as usize].0;
            self.floods[flood as usize].0 = self.floods[parent as usize].0;
            flood = parent;
        }
        flood as usize
    }

    /// The cells of the pieces that have just been cut off: all pieces, or all but one.
    fn cut_off(&mut self, sites: &Sites) -> Vec<usize> {
        self.flood.clear();
        self.floods.clear();
        for &other in self.closed.iter().flat_map(|&cell| sites.neighbours(cell as usize)) {
            if self.truths[other as usize] != Truth::No && self.flood.marks[other as usize] == NONE {
                self.flood.reach(other, self.floods.len() as u32);
                self.floods.push((self.floods.len() as u32, 1));
            }
        }
        let (mut running, mut next, mut ran_dry) = (self.floods.len(), 0, false);
        while running > 1 {
            let cell = self.flood.reached[next] as usize;
            next += 1;
            let own = self.leader(self.flood.marks[cell]);
            for &other in sites.neighbours(cell) {
                let mark = self.flood.marks[other as usize];
                if mark == NONE && self.truths[other as usize] != Truth::No {
                    self.flood.reach(other, own as u32);
                    self.floods[own].1 += 1;
                } else if let Some(met) = (mark != NONE).then(|| self.leader(mark)).filter(|&met| met != own)
                {
                    self.floods[own].1 += std::mem::replace(&mut self.floods[met], (own as u32, 0)).1;
                    running -= 1;
                }
            }
            self.floods[own].1 -= 1;
            if self.floods[own].1 == 0 {
                (running, ran_dry) = (running - 1, true);
            }
        }
        let mut dry = Vec::new();
        for index in 0..if ran_dry { self.flood.reached.len() } else { 0 } {
            let cell = self.flood.reached[index] as usize;
            let leader = self.leader(self.flood.marks[cell]);
            dry.extend((self.floods[leader].1 == 0).then_some(cell));
        }
        dry
    }
}

impl Propagator for Connection {
    fn observe(&mut self, wave: &Wave, cell: usize, node: usize, _slot: usize) {
        let new = rule!(self.global, Reach).test.truth(cell, wave.domain(node));
        let old = std::mem::replace(&mut self.truths[cell], new);
        self.sure = self.sure + usize::from(new == Truth::Yes) - usize::from(old == Truth::Yes);
        if new == Truth::No && old != Truth::No {
            self.closed.push(cell as u32);
        }
    }

    fn enforce(&mut self, wave: &mut Wave) -> Result<(), Conflict> {
        let network = wave.network.clone();
        let mut lost = if self.stale || self.sure == 0 { Vec::new() } else { self.cut_off(&network.sites) };
        self.closed.clear();
        let is_sure = |cell: &usize| self.truths[*cell] == Truth::Yes;
        let stranded = lost.iter().filter(|cell| is_sure(cell)).count();
        if stranded > 0 && stranded < self.sure {
            return Err(Conflict(None));
        }
        if self.stale || stranded > 0 || self.sure == 0 {
            self.stale = true;
            let Some(start) = (self.sure > 0).then(|| (0..self.truths.len()).find(is_sure)).flatten() else {
                return Ok(());
            };
            self.flood.start(start as u32);
            while self.flood.spread(&network.sites, &self.truths).is_some() {}
            lost = (0..self.truths.len())
                .filter(|&c| self.truths[c] != Truth::No && self.flood.marks[c] == NONE)
                .collect();
        }
        let rule: &Reach = rule!(self.global, Reach);
        for cell in lost {
            let node = network.sites.site(cell).0;
            rule.test
                .mask(cell)
                .map_or(Ok(()), |mask| wave.narrow(node, mask, false))
                .map_err(|_| Conflict(None))?;
        }
        self.stale = false;
        Ok(())
    }

    fn undone(&mut self) {
        self.closed.clear();
        self.stale |= self.sure == 0;
    }

    fn reopening(&mut self) {
        self.stale = true;
    }
}
