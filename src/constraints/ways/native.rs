//! A breadth-first search from the starts, once the cells that it depends on are decided.
//!
//! Only a search that will try everything also looks before that, since each look takes as long as the grid is large.

use std::sync::Arc;

use rand::seq::IndexedRandom;

use super::Demands;
use crate::base::tuning::TUNING;
use crate::constraints::graph::native::STEPS_PER_REVISION;
use crate::native::policy::Counts;
use crate::native::propagator::{Propagator, Site};
use crate::native::random::Rng;
use crate::native::wave::{Conflict, Wave};
use crate::network::cell_test::{Doubts, NONE, Truth};
use crate::network::sites::Sites;

/// The cells that can be stood on and the steps between them, as far as the wave says.
pub(in crate::constraints) trait Ways: Send {
    /// Gives whether anything has changed.
    fn observe(&mut self, wave: &Wave, site: Site) -> bool;

    /// Whether nothing is in doubt.
    fn is_sure(&self) -> bool;

    fn can_stand(&self, cell: usize) -> Truth;

    /// Calls `visit` with each cell to which a step leads that is at least so true.
    fn onward(&self, cell: usize, least: Truth, visit: impl FnMut(usize));
}

/// Invariant: unless `is_stale`, `error` and `spots` are those of the wave.
pub(in crate::constraints) struct WaysPropagator<W> {
    demands: Arc<Demands>,
    ways: W,
    /// For each cell, whether a way must lead there; and for how many that is in doubt.
    targets: Vec<Truth>,
    doubtful_targets: Doubts,
    looks_early: bool,
    /// A full grid with a greater error is a conflict.
    most_error: u64,
    is_stale: bool,
    error: u64,
    /// Cells near which a change may lessen the error.
    spots: Vec<u32>,
    /// After a search: the cells in the order in which they were reached, and the one before each, or `NONE`. A start is its own.
    reached: Vec<u32>,
    before: Vec<u32>,
    /// The work of searches that the wave has not yet been charged for.
    debt: u64,
    conflicts: usize,
}

impl<W: Ways> WaysPropagator<W> {
    pub fn new(demands: Arc<Demands>, ways: W, counts: Counts) -> Self {
        let cells = demands.is_goal.len();
        Self {
            targets: vec![Truth::No; if demands.every.is_some() { cells } else { 0 }],
            doubtful_targets: Doubts::default(),
            looks_early: counts == Counts::Enforced,
            most_error: if counts == Counts::Preferred { u64::MAX } else { 0 },
            is_stale: true,
            error: 0,
            spots: Vec::new(),
            reached: Vec::new(),
            before: vec![NONE; cells],
            debt: 0,
            conflicts: 0,
            demands,
            ways,
        }
    }

    /// Takes only the steps that are at least so true. With `ends_at_goal`, it stops at the nearest goal, and gives that.
    fn search(&mut self, least: Truth, ends_at_goal: bool) -> Option<usize> {
        let Self { demands, ways, reached, before, .. } = self;
        reached.drain(..).for_each(|cell| before[cell as usize] = NONE);
        for &start in demands.starts.iter().filter(|&&start| ways.can_stand(start) >= least) {
            before[start] = start as u32;
            reached.push(start as u32);
        }
        let mut next = 0;
        while let Some(&cell) =
            reached.get(next).filter(|&&cell| !(ends_at_goal && demands.is_goal[cell as usize]))
        {
            next += 1;
            ways.onward(cell as usize, least, |other| {
                if before[other] == NONE {
                    before[other] = cell;
                    reached.push(other as u32);
                }
            });
        }
        self.debt += (next / STEPS_PER_REVISION) as u64;
        reached.get(next).map(|&goal| goal as usize)
    }

    /// By how many steps the shortest way that is sure falls short. Its cells become spots.
    fn shortfall(&mut self) -> u64 {
        let Some(goal) = (self.demands.min_steps > 0).then(|| self.search(Truth::Yes, true)).flatten() else {
            return 0;
        };
        let earlier = |&cell: &u32| Some(self.before[cell as usize]).filter(|&before| before != cell);
        let route: Vec<u32> = std::iter::successors(Some(goal as u32), earlier).collect();
        let shortfall = (u64::from(self.demands.min_steps) + 1).saturating_sub(route.len() as u64);
        self.spots.extend(route.into_iter().filter(|_| shortfall > 0));
        shortfall
    }

    /// 0 if some way may lead to every target that is sure. Otherwise the other cells that are out of reach count too, so
    /// that a way which leads only part of the way there is a gain.
    fn remoteness(&mut self) -> u64 {
        if self.targets.is_empty() {
            return 0;
        }
        self.search(Truth::Maybe, false);
        let ground = self.demands.ground_cells;
        self.debt += (self.targets.len() / STEPS_PER_REVISION / 8) as u64;
        let is_missed =
            |cell: &usize| self.targets[*cell] == Truth::Yes && self.before[cell % ground] == NONE;
        let missed: Vec<u32> =
            (0..self.targets.len()).filter(is_missed).map(|cell| (cell % ground) as u32).collect();
        if missed.is_empty() {
            return 0;
        }
        let is_remote = |&cell: &usize| self.before[cell] == NONE && self.ways.can_stand(cell) != Truth::No;
        let remote = (0..ground).filter(is_remote).count() as u64;
        self.spots.extend(&missed);
        TUNING.cells_worth_a_target * missed.len() as u64 + remote
    }

    fn measure(&mut self) {
        let is_full = self.ways.is_sure() && self.doubtful_targets.are_settled();
        if self.is_stale && (is_full || self.looks_early) {
            self.spots.clear();
            self.error = self.shortfall() + self.remoteness();
            self.is_stale = false;
        }
    }

    /// A cell that is reached, and lies near one that could be stood on and is not.
    fn frontier_cell(&self, sites: &Sites, rng: &mut Rng) -> Option<usize> {
        let space = &sites.space;
        let is_remote = |cell: usize| self.before[cell] == NONE && self.ways.can_stand(cell) != Truth::No;
        let try_one = |_| {
            let cell = *self.reached.choose(rng)? as usize;
            let offset = [0, 1, 2].map(|k| {
                if k < 2 || space.has_depth() { *[-2, -1, 0, 1, 2].choose(rng).unwrap_or(&0) } else { 0 }
            });
            space.beside(space.grid.point(cell), offset).filter(|&other| is_remote(other)).map(|_| cell)
        };
        (0..TUNING.tries_for_frontier).find_map(try_one).or_else(|| self.demands.starts.choose(rng).copied())
    }
}

impl<W: Ways> Propagator for WaysPropagator<W> {
    fn observe(&mut self, wave: &Wave, site: Site) {
        self.is_stale |= self.ways.observe(wave, site);
        let Some(every) = &self.demands.every else { return };
        let new = every.truth(site.cell, wave.domain(site.node));
        let old = std::mem::replace(&mut self.targets[site.cell], new);
        self.doubtful_targets.note(old, new);
        self.is_stale |= old != new;
    }

    fn enforce(&mut self, wave: &mut Wave) -> Result<(), Conflict> {
        self.measure();
        wave.charge(std::mem::take(&mut self.debt))?;
        if self.is_stale || self.error <= self.most_error {
            return Ok(());
        }
        // The spots take turns, since any of them may be one at which nothing helps.
        self.conflicts += 1;
        let spot = self.spots.get(self.conflicts % self.spots.len().max(1));
        Err(Conflict { place: spot.map(|&cell| wave.network.sites.site(cell as usize).0) })
    }

    fn after_undo(&mut self) {
        // A box that is put back leaves a full grid, whose error is asked for next.
        if !self.looks_early {
            self.measure();
        }
    }

    fn error(&self) -> u64 {
        self.error
    }

    fn hold(&mut self, _share: f64, _strength: f64) {
        self.most_error = self.error;
    }

    fn release(&mut self) {
        self.most_error = u64::MAX;
    }

    fn cell_to_mend(&self, wave: &Wave, rng: &mut Rng) -> Option<usize> {
        let spot = *self.spots.choose(rng)? as usize;
        let is_missed = self.before[spot] == NONE;
        if is_missed && rand::RngExt::random_bool(rng, TUNING.share_at_frontier) {
            self.frontier_cell(&wave.network.sites, rng)
        } else {
            Some(spot)
        }
    }
}
