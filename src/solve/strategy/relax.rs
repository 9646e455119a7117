//! Fill the grid without enforcing the counts, and then refill boxes, each missing them by no more. Measured
//! constraints, such as `min_steps`, are met in the same way.
//!
//! A fill that drifts from a count finds out only at its end, when no small repair can make up for it.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::{Job, Repair, Standing, Strategy};
use crate::base::error::Result;
use crate::base::tuning::TUNING;
use crate::native::search::Search;
use crate::solve::refill::{Refill, box_around, fill_at_random, refill};

/// Brings a full grid to its counts, a box at a time.
#[derive(Default)]
pub(super) struct CountMender {
    /// The boxes since the last that came nearer, and their work.
    misses: usize,
    idle_work: u64,
    /// The work of those that did.
    pub useful_work: u64,
}

impl CountMender {
    pub fn step(&mut self, search: &mut Search, job: &Job) -> Result<Standing> {
        let error = search.count_error();
        let work = search.work();
        if error == 0 {
            search.enforce_counts();
            return Ok(Standing::Solved);
        }
        let Some(centre) = search.place_to_mend_count() else { return Ok(Standing::GaveUp) };
        let widest = TUNING.first_count_radius + self.misses / TUNING.misses_per_radius;
        let radius = search.rng.random_range(2..=widest.min(TUNING.widest_count_radius));
        let strength = TUNING.count_biases.choose(&mut search.rng).copied().unwrap_or(1.0);
        search.hold_counts(1.0, strength);
        search.release_measures();
        let nodes = box_around(&job.task.network, centre, radius);
        refill(search, &nodes, |search| {
            Ok(Refill::kept_if(fill_at_random(search) && search.count_error() <= error))
        })?;
        debug_assert!(search.count_error() <= error);
        self.misses += 1;
        if search.count_error() < error {
            self.misses = 0;
            // A measure is seldom improved, so the boxes that lead up to that are no waste.
            self.useful_work += search.work() - work
                + if job.has_measures() { std::mem::take(&mut self.idle_work) } else { 0 };
        } else {
            self.idle_work += search.work() - work;
        }
        Ok(Standing::Working)
    }
}

pub(in crate::solve) struct Relax {
    fill: Repair,
    /// Present once the grid is full.
    mender: Option<CountMender>,
}

impl Relax {
    /// `search` has a policy that only prefers the counts.
    pub fn new(search: Search) -> Self {
        Self { fill: Repair::new(search), mender: None }
    }
}

impl Strategy for Relax {
    fn step(&mut self, job: &mut Job) -> Result<Standing> {
        if let Some(mender) = &mut self.mender {
            return mender.step(self.fill.search_mut(), job);
        }
        let status = self.fill.step(job)?;
        if status != Standing::Solved {
            return Ok(status);
        }
        self.mender = Some(CountMender::default());
        Ok(Standing::Working)
    }

    fn work(&self) -> u64 {
        self.fill.work()
    }

    fn useful_work(&self) -> u64 {
        self.fill.useful_work() + self.mender.as_ref().map_or(0, |mender| mender.useful_work)
    }

    fn search(&self) -> &Search {
        self.fill.search()
    }

    fn search_mut(&mut self) -> &mut Search {
        self.fill.search_mut()
    }

    fn into_search(self: Box<Self>) -> Search {
        Box::new(self.fill).into_search()
    }
}
