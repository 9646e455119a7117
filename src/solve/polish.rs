//! Bringing a solution nearer to its sample, or to its tiles' weights: refill boxes, and keep those that do.
//!
//! No box can take back a road that crosses the whole grid. So a few first fills get some passes each, and
//! only the nearest goes on.

use log::log;
use rand::RngExt;

use super::formula::Formula;
use super::options::{Engine, Settings, derive_seed};
use super::refill::{Refill, fill_at_random, refill, with_far_partners};
use super::schedule::Schedule;
use super::strategy::{Job, Kind};
use crate::base::error::{Error, Result};
use crate::base::status::Status;
use crate::base::tuning::TUNING;
use crate::native::policy::Policy;
use crate::native::search::Search;
use crate::native::task::Task;
use crate::problem::geometry::sub;

pub(super) struct Polish {
    /// The solution that is being polished.
    pub search: Search,
    /// The nearest of the earlier first fills.
    best: Option<Search>,
    /// A further first fill that is being made.
    filling: Option<Schedule>,
    fills_tried: u64,
    /// All its work so far.
    pub work: u64,
    /// The nodes yet to refill, counted as often as they will be: for this first fill, and for the nearest.
    trial_left: u64,
    final_left: u64,
    trial_length: u64,
    settings: Settings,
}

impl Polish {
    /// `search` holds a solution.
    pub fn new(search: Search, passes: u32, settings: &Settings) -> Self {
        let nodes = search.task.network.nodes() as u64;
        let total = nodes.saturating_mul(u64::from(passes));
        let trial_length = total.saturating_mul(TUNING.trial_percent) / 100;
        Self {
            search: ready(search),
            best: None,
            filling: None,
            fills_tried: if passes == 0 { TUNING.first_fills } else { 1 },
            work: 0,
            trial_left: trial_length,
            final_left: total,
            trial_length,
            settings: settings.clone(),
        }
    }

    /// For a solution that no search holds. It fails if it is stopped.
    pub fn of_states(task: &Task, states: &[u32], passes: u32, settings: &Settings) -> Result<Self> {
        let Settings { heuristics, seed, budget, .. } = settings;
        let mut search = Search::new(task, *heuristics, Policy::LOCAL, *seed, budget)?;
        let search = search.take_if(|search| search.adopt(states));
        budget.check()?;
        let search = search.ok_or_else(|| Error::internal("the pieces of a grid are no solution"))?;
        Ok(Self::new(search, passes, settings))
    }

    pub fn without_other_fills(self) -> Self {
        Self { fills_tried: TUNING.first_fills, ..self }
    }

    /// Refills one box, or goes on with another first fill for about `work`. False once it has ended, with the result
    /// in `search`.
    pub fn step(&mut self, work: u64) -> Result<bool> {
        if self.filling.is_some() {
            return self.go_on_filling(work).map(|()| true);
        }
        let is_over = self.settings.budget.is_spent() || self.search.distance() < TUNING.near_enough;
        if self.trial_left > 0 && !is_over {
            self.trial_left = self.trial_left.saturating_sub(self.refill_one()?);
        } else if self.fills_tried < TUNING.first_fills && !is_over {
            self.begin_another_fill();
        } else if let Some(best) = self.best.take() {
            self.fills_tried = TUNING.first_fills;
            self.trial_left = 0;
            if best.distance() < self.search.distance() {
                self.search = best;
                self.search.changes = None;
            }
        } else if self.final_left > 0 && !is_over {
            self.final_left = self.final_left.saturating_sub(self.refill_one()?);
        } else {
            log!(
                self.settings.log_level(),
                "polish: {} work, distance {:.3}",
                self.search.work(),
                self.search.distance()
            );
            return Ok(false);
        }
        Ok(true)
    }

    /// Sweeps and repairs take turns: a sweep begins from background, and so has nothing that crosses the grid.
    fn begin_another_fill(&mut self) {
        log!(
            self.settings.log_level(),
            "polish: first fill {} has come to {:.3}",
            self.fills_tried,
            self.search.distance()
        );
        let task = &self.search.task;
        let kind = if self.fills_tried % 2 == 1 { Kind::Sweep } else { Kind::Repair };
        let effort = TUNING.first_fill_effort.for_nodes(task.network.nodes());
        let seed = derive_seed(self.settings.seed, u64::MAX - self.fills_tried);
        let settings = Settings {
            seed,
            engine: Engine::Auto,
            solver: None,
            ..self.settings.side_question(Some(effort))
        };
        self.fills_tried += 1;
        self.work += task.network.nodes() as u64;
        self.filling =
            Some(Schedule::with_kinds(Job::new(task, &settings, Formula::new(task)), &[kind], None));
    }

    fn go_on_filling(&mut self, work: u64) -> Result<()> {
        let Some(mut schedule) = self.filling.take() else { return Ok(()) };
        let work_before = schedule.work();
        let status = schedule.advance(work)?;
        self.work += schedule.work() - work_before;
        if status.is_none() {
            self.filling = Some(schedule);
        } else if let (Some(Status::Solved), (Some(search), _)) = (status, schedule.into_parts()) {
            let earlier = std::mem::replace(&mut self.search, ready(search));
            if self.best.as_ref().is_none_or(|best| earlier.distance() < best.distance()) {
                self.best = Some(earlier);
            }
            self.trial_left = self.trial_length;
        }
        Ok(())
    }

    /// Gives the number of nodes in the box.
    fn refill_one(&mut self) -> Result<u64> {
        let search = &mut self.search;
        let network = search.task.network.clone();
        let sites = &network.sites;
        let centre = search.rng.random_range(0..network.nodes());
        let nodes = if sites.space.graph().is_some() {
            sites.around(centre, search.rng.random_range(TUNING.graph_polish_radii))
        } else {
            let sides = if sites.is_solid() { TUNING.solid_polish_sides } else { TUNING.flat_polish_sides };
            let mut size = [(); 3].map(|()| search.rng.random_range(sides.clone()));
            if sites.space.is_layered {
                size[2] = 2 * sites.nodes.extent[2];
            }
            sites.within(sub(sites.nodes.point(centre), size.map(|length| length / 2)), size)
        };
        let nodes = with_far_partners(&network, nodes);
        let before = search.distance();
        let work_before = search.work();
        refill(search, &nodes, |search| {
            Ok(Refill::kept_if(fill_at_random(search) && search.distance() <= before))
        })?;
        self.work += search.work() - work_before;
        Ok(nodes.len() as u64)
    }
}

fn ready(mut search: Search) -> Search {
    search.policy = Policy::LOCAL;
    search.keeps_strays = search.task.network.sites.space.is_layered;
    search.steer();
    search
}
