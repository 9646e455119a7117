//! Counts: enforced exactly, and paced so that the counted tiles are spread over the grid.

use std::ops::RangeInclusive;
use std::sync::Arc;

use rand::{RngExt, SeedableRng};

use crate::base::tuning::TUNING;
use crate::native::choice::Bias;
use crate::native::policy::Counts;
use crate::native::propagator::{BranchingHint, Propagator, Site};
use crate::native::random::Rng;
use crate::native::wave::{Conflict, Wave};
use crate::network::cell_test::Truth;
use crate::network::count::Count;

/// Invariant: `sure` and `maybe` are the numbers of `Yes` and `Maybe` in `truths`.
pub(super) struct CountPropagator {
    rule: Arc<Count>,
    /// The bounds that are enforced, and those that choices lean towards. Both are the rule's own, unless it
    /// is only preferred.
    enforced: RangeInclusive<u64>,
    wanted: RangeInclusive<u64>,
    /// The bias for each counted cell of a footprint.
    strength: f64,
    /// For each cell of the region, in its order.
    truths: Vec<Truth>,
    sure: u64,
    maybe: u64,
    /// The most cells that were ever open to the tiles.
    room: u64,
    /// Decides at which moments the tiles are due.
    pace_seed: u64,
}

impl CountPropagator {
    pub fn new(rule: Arc<Count>, counts: Counts, rng: &mut Rng) -> Self {
        let truths = vec![Truth::No; rule.test.region.len()];
        Self {
            enforced: if counts == Counts::Preferred { 0..=u64::MAX } else { rule.min..=rule.max },
            wanted: rule.min..=rule.max,
            strength: strength_per_cell(&rule, TUNING.count_bias),
            truths,
            sure: 0,
            maybe: 0,
            room: 0,
            pace_seed: rng.random(),
            rule,
        }
    }

    /// Whether the missing tiles are so rare that they are best put down first, anywhere.
    fn scatters(&self) -> bool {
        let area = self.rule.min.saturating_mul(self.rule.volume as u64);
        self.sure < *self.wanted.start() && area.saturating_mul(TUNING.scatter_below_one_in) <= self.room
    }

    /// A place that has this truth, if any has.
    fn random_place(&self, truth: Truth, rng: &mut Rng) -> Option<usize> {
        let places = self.truths.len();
        let start = rng.random_range(0..places.max(1));
        let probes =
            std::iter::repeat_with(|| rng.random_range(0..places)).take(TUNING.scatter_probes.min(places));
        probes.chain(start..places).chain(0..start).find(|&place| self.truths[place] == truth)
    }

    /// A conflict belongs to the region, unless that is the whole grid.
    fn conflict(&self, wave: &Wave) -> Conflict {
        let sites = &wave.network.sites;
        let is_local = (1..sites.space.len()).contains(&self.truths.len());
        Conflict { place: is_local.then(|| sites.site(self.rule.test.cell(self.truths.len() / 2)).0) }
    }
}

/// A decision settles a whole row of a footprint's cells, so each of them gets a part of the bias.
fn strength_per_cell(rule: &Count, strength: f64) -> f64 {
    if rule.slots > 1 { strength.sqrt().sqrt() } else { strength }
}

impl Propagator for CountPropagator {
    fn observe(&mut self, wave: &Wave, site: Site) {
        let Some(place) = self.rule.test.place(site.cell) else { return };
        let new = self.rule.test.truth_at(place, wave.domain(site.node));
        let old = std::mem::replace(&mut self.truths[place], new);
        self.sure = self.sure + u64::from(new == Truth::Yes) - u64::from(old == Truth::Yes);
        self.maybe = self.maybe + u64::from(new == Truth::Maybe) - u64::from(old == Truth::Maybe);
        self.room = self.room.max(self.maybe);
    }

    fn enforce(&mut self, wave: &mut Wave) -> Result<(), Conflict> {
        let rule = &*self.rule;
        let (min, max) = self.enforced.clone().into_inner();
        if self.sure > max || self.sure + self.maybe < min || min > max {
            return Err(self.conflict(wave));
        }
        let is_full = self.sure == max;
        let needs_all = self.sure + self.maybe == min;
        if self.maybe == 0 || !(is_full || needs_all) {
            return Ok(());
        }
        for place in (0..self.truths.len()).filter(|&place| self.truths[place] == Truth::Maybe) {
            let node = wave.network.sites.site(rule.test.cell(place)).0;
            match rule.test.mask_at(place) {
                Some(mask) if needs_all => wave.keep(node, mask)?,
                Some(mask) => wave.ban(node, mask)?,
                None => debug_assert!(false, "a cell with no mask never passes"),
            }
        }
        Ok(())
    }

    fn branching_hint(
        &mut self,
        wave: &Wave,
        for_looks: bool,
        rng: &mut Rng,
    ) -> Result<Option<BranchingHint>, Conflict> {
        if !for_looks || self.maybe == 0 || !self.scatters() {
            return Ok(None);
        }
        let place = self.random_place(Truth::Maybe, rng);
        Ok(place.and_then(|place| {
            Some(BranchingHint::at(self.rule.test.cell(place), self.rule.test.mask_at(place)?, wave))
        }))
    }

    /// Tile number n is due at a random moment of the n-th part of the run: a stratified sample.
    fn bias(&self, cell: usize) -> Option<Bias<'_>> {
        self.rule.test.mask(cell)?;
        let (min, max) = self.wanted.clone().into_inner();
        let progress = (1.0 - self.maybe as f64 / self.room.max(1) as f64) * TUNING.pace;
        let next = self.sure as f64 + Rng::seed_from_u64(self.pace_seed ^ self.sure).random::<f64>();
        let is_early = self.sure >= max || (max < self.room && next > max as f64 * progress);
        let is_overdue = self.sure < min && next < min as f64 * progress;
        let factor = if is_early { 1.0 / self.strength } else { self.strength };
        (is_early || is_overdue).then_some(Bias { exponents: &self.rule.counted_slots, factor })
    }

    fn hold(&mut self, share: f64, strength: f64) {
        let rule = &*self.rule;
        // A region may lie anywhere, so the share of the grid says nothing about it.
        let is_paced = share < 1.0 && self.truths.len() == rule.test.grid.len();
        let due = |bound: u64| if is_paced { (bound as f64 * share).ceil() as u64 } else { bound };
        self.wanted = due(rule.min)..=due(rule.max);
        self.enforced = due(rule.min).min(self.sure)..=due(rule.max).max(self.sure);
        self.strength = strength_per_cell(rule, strength);
    }

    fn error(&self) -> u64 {
        self.rule.min.saturating_sub(self.sure).max(self.sure.saturating_sub(self.rule.max))
    }

    fn cell_to_mend(&self, _wave: &Wave, rng: &mut Rng) -> Option<usize> {
        let truth = if self.sure > self.rule.max { Truth::Yes } else { Truth::No };
        self.random_place(truth, rng).map(|place| self.rule.test.cell(place))
    }
}
