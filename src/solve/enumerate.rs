//! Every solution in turn, and how many there are.
//!
//! Backtracking runs over the nodes' states, and those correspond one to one with solutions, so no
//! helper variable or hidden pattern is ever counted.

use super::options::{Options, Settings};
use super::schedule::{Schedule, Verdict};
use super::solver::{Outcome, Solver};
use crate::base::error::Result;
use crate::base::stop::unless_stopped;
use crate::base::tuning::TUNING;
use crate::native::heuristics::{Heuristics, Order};
use crate::native::policy::Policy;
use crate::native::search::{Progress, Search};
use crate::native::task::Task;
use crate::problem::solution::Solution;

/// How many solutions there are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// The solutions found.
    pub count: u64,
    /// Whether that is all of them. If not, the limit or the timeout came first, and it means "at least".
    pub exact: bool,
}

/// An iterator over all solutions, each once. It ends early if time runs out: see [`is_complete`](Self::is_complete).
pub struct Solutions {
    solver: Solver,
    settings: Settings,
    /// `None` once there are no more.
    search: Option<Search>,
    /// The search holds a solution that has been given out.
    holding: bool,
    /// It was stopped before it began, or while it filled an interior.
    is_cut_short: bool,
    /// The work at which the clock is next read.
    next_poll: u64,
}

impl Solver {
    /// Every solution, in an order that the seed decides. Interiors of tiles are filled, not enumerated.
    ///
    /// # Errors
    /// As for [`solve`](Self::solve).
    pub fn solutions(&self, options: &Options) -> Result<Solutions> {
        let settings = self.settings(options)?;
        let Some(mut task) = unless_stopped(self.task(&settings.stop))? else {
            return Ok(Solutions { is_cut_short: true, ..Solutions::of(self, None, settings) });
        };
        // Backtracking is slow to find that there is no solution at all, where `auto` may be quick.
        let any = Settings { verdict_only: true, ..settings.side_question(None) };
        if let Some(whole) = &task
            && Schedule::decide(whole, &any)?.0 == Verdict::Unsatisfiable
        {
            task = None;
        }
        Ok(Solutions::of(self, task.as_ref(), settings))
    }

    /// Counts the solutions, stopping at `limit` if there is one.
    ///
    /// # Errors
    /// As for [`solve`](Self::solve).
    pub fn count(&self, limit: Option<u64>, options: &Options) -> Result<Tally> {
        let (mut solutions, mut count) = (self.solutions(options)?, 0);
        while limit != Some(count) && solutions.advance().is_some() {
            count += 1;
        }
        Ok(Tally { count, exact: solutions.is_complete() })
    }
}

impl Solutions {
    pub(super) fn of(solver: &Solver, task: Option<&Task>, settings: Settings) -> Self {
        let heuristics = Heuristics {
            order: Order::FewestStates,
            simd: settings.heuristics.simd,
            ..Heuristics::default()
        };
        let search = task.and_then(|task| Search::new(task, heuristics, Policy::EXHAUSTIVE, settings.seed));
        Self { solver: solver.clone(), settings, search, holding: false, is_cut_short: false, next_poll: 0 }
    }

    /// Whether the iterator has ended because no solution is left.
    pub fn is_complete(&self) -> bool {
        self.search.is_none() && !self.is_cut_short
    }

    /// Moves the search to its next solution.
    pub(super) fn advance(&mut self) -> Option<&Search> {
        let search = self.search.as_mut()?;
        let mut progress =
            if std::mem::take(&mut self.holding) { search.reject() } else { Progress::Working };
        while progress == Progress::Working {
            if search.work() >= self.next_poll {
                if self.settings.stop.is_due() {
                    return None;
                }
                self.next_poll = search.work() + TUNING.work_between_polls;
            }
            progress = search.step();
        }
        self.holding = progress == Progress::Solved;
        self.search.take_if(|_| !self.holding);
        self.search.as_ref()
    }
}

impl Iterator for Solutions {
    type Item = Result<Solution>;

    fn next(&mut self) -> Option<Self::Item> {
        let states = self.advance()?.states();
        let filled = self.solver.outcome(&states, &self.settings).map(Outcome::solution).transpose();
        self.is_cut_short |= filled.is_none();
        filled
    }
}
