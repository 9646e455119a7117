//! Counts: enforced exactly, and paced so that the counted tiles are spread over the grid.

use std::sync::Arc;

use rand::{RngExt, SeedableRng};

use super::{Propagator, Wish, rule};
use crate::base::bits;
use crate::native::choice::Nudge;
use crate::native::search::Rng;
use crate::native::wave::{Conflict, Wave};
use crate::network::global::{Count, Global, Truth};

/// Tiles that must cover less than one cell in this many are put at random places before anything else.
const SPARSE: u64 = 32;
const PROBES: usize = 64;
/// The schedule ends a little early, which leaves room to catch up.
const HASTE: f64 = 1.03;
const FAVOUR: f64 = 1e4;

pub(super) struct Counter {
    global: Arc<Global>,
    truths: Vec<Truth>,
    sure: u64,
    maybe: u64,
    /// The most cells that were ever open to the tiles.
    room: u64,
    salt: u64,
}

impl Counter {
    pub fn new(global: Arc<Global>, cells: usize, rng: &mut Rng) -> Self {
        Self { global, truths: vec![Truth::No; cells], sure: 0, maybe: 0, room: 0, salt: rng.random() }
    }
}

impl Propagator for Counter {
    fn observe(&mut self, wave: &Wave, cell: usize, node: usize, _slot: usize) {
        let new = rule!(self.global, Count).test.truth(cell, wave.domain(node));
        let old = std::mem::replace(&mut self.truths[cell], new);
        self.sure = self.sure + u64::from(new == Truth::Yes) - u64::from(old == Truth::Yes);
        self.maybe = self.maybe + u64::from(new == Truth::Maybe) - u64::from(old == Truth::Maybe);
        self.room = self.room.max(self.maybe);
    }

    fn enforce(&mut self, wave: &mut Wave) -> Result<(), Conflict> {
        let rule: &Count = rule!(self.global, Count);
        if self.sure > rule.max || self.sure + self.maybe < rule.min || rule.min > rule.max {
            return Err(Conflict(None));
        }
        let (full, tight) = (self.sure == rule.max, self.sure + self.maybe == rule.min);
        if self.maybe > 0 && (full || tight) {
            for cell in (0..self.truths.len()).filter(|&cell| self.truths[cell] == Truth::Maybe) {
                let node = wave.network.sites.site(cell).0;
                rule.test.mask(cell).map_or(Ok(()), |mask| wave.narrow(node, mask, tight))?;
            }
        }
        Ok(())
    }

    fn wish(&mut self, wave: &Wave, optional: bool, rng: &mut Rng) -> Result<Option<Wish>, Conflict> {
        let rule: &Count = rule!(self.global, Count);
        if !optional
            || self.sure >= rule.min
            || rule.min.saturating_mul(rule.volume as u64 * SPARSE) > self.room
        {
            return Ok(None);
        }
        let cells = self.truths.len();
        let start = rng.random_range(0..cells);
        let probes = std::iter::repeat_with(|| rng.random_range(0..cells)).take(PROBES);
        let cell = probes.chain(start..cells).chain(0..start).find(|&cell| self.truths[cell] == Truth::Maybe);
        Ok(cell.and_then(|cell| {
            let (node, mut options) = (wave.network.sites.site(cell).0, rule.test.mask(cell)?.to_vec());
            bits::retain(&mut options, wave.domain(node));
            Some((node, options))
        }))
    }

    /// Tile number `n` is due at a random moment of the n-th part of the run: a stratified sample.
    fn nudge(&self, cell: usize) -> Option<Nudge<'_>> {
        let rule: &Count = rule!(self.global, Count);
        rule.test.mask(cell)?;
        if let Some(most) = rule.lean {
            return Some((&rule.parts, if most { FAVOUR } else { 1.0 / FAVOUR }));
        }
        let progress = (1.0 - self.maybe as f64 / self.room.max(1) as f64) * HASTE;
        let due = self.sure as f64 + Rng::seed_from_u64(self.salt ^ self.sure).random::<f64>();
        if rule.max < self.room && due > rule.max as f64 * progress {
            Some((&rule.parts, 1.0 / FAVOUR))
        } else {
            (self.sure < rule.min && due < rule.min as f64 * progress).then_some((&rule.parts, FAVOUR))
        }
    }
}
