//! Plain backtracking, started again with twice the work each time. It is complete with no SAT solver, and
//! settles small, tight problems sooner than one.

use super::{Job, Standing, Strategy};
use crate::base::error::Result;
use crate::base::tuning::TUNING;
use crate::native::search::{Progress, Search};

pub(in crate::solve) struct Backtrack {
    search: Search,
    next_restart: u64,
}

impl Backtrack {
    /// `search` has the exhaustive policy.
    pub fn new(search: Search) -> Self {
        Self { next_restart: search.work() + TUNING.first_backtrack_work, search }
    }
}

impl Strategy for Backtrack {
    #[inline]
    fn step(&mut self, _job: &mut Job) -> Result<Standing> {
        if self.work() >= self.next_restart {
            self.next_restart = self.work().saturating_mul(2);
            // What it has refuted with no decision made stays refuted, so it can still prove.
            self.search.retreat(usize::MAX);
        }
        Ok(match self.search.step() {
            Progress::Working => Standing::Working,
            Progress::Solved => Standing::Solved,
            Progress::Exhausted => Standing::Unsatisfiable,
            Progress::Stuck(_) => Standing::GaveUp,
        })
    }

    fn work(&self) -> u64 {
        self.search.work()
    }

    fn useful_work(&self) -> u64 {
        0
    }

    fn search(&self) -> &Search {
        &self.search
    }

    fn search_mut(&mut self) -> &mut Search {
        &mut self.search
    }

    fn into_search(self: Box<Self>) -> Search {
        self.search
    }
}
