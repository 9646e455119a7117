//! Every solution in turn, and how many there are.
//!
//! Backtracking runs over the nodes' states, and those correspond one to one with solutions, so no
//! helper variable or hidden pattern is ever counted.

use super::options::{Options, Settings};
use super::run::{Run, Verdict};
use super::solver::{Outcome, Solver};
use crate::base::error::Result;
use crate::native::heuristics::{Heuristics, Order};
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
}

impl Solver {
    /// Every solution, in an order that the seed decides. Interiors of tiles are filled, not enumerated.
    ///
    /// # Errors
    /// As for [`solve`](Self::solve).
    pub fn solutions(&self, options: &Options) -> Result<Solutions> {
        let settings = self.settings(options)?;
        // Backtracking is slow to find that there is no solution at all, where `auto` may be quick.
        let task = match self.task() {
            Some(task) if Run::decide(task, &settings.aside(None))?.0 != Verdict::Unsatisfiable => Some(task),
            _ => None,
        };
        Ok(Solutions::of(self, task, settings))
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
        let mut search = task.and_then(|task| Search::new(task, heuristics, settings.seed));
        search.iter_mut().for_each(|search| search.paced = false);
        Self { solver: solver.clone(), settings, search, holding: false }
    }

    /// Whether the iterator has ended because no solution is left.
    pub fn is_complete(&self) -> bool {
        self.search.is_none()
    }

    /// Moves the search to its next solution.
    pub(super) fn advance(&mut self) -> Option<&Search> {
        let search = self.search.as_mut()?;
        let mut progress =
            if std::mem::take(&mut self.holding) { search.reject() } else { Progress::Working };
        while progress == Progress::Working {
            if search.decisions.is_multiple_of(128) && self.settings.stop.is_due() {
                return None;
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
        self.solver.outcome(&states, &self.settings).map(Outcome::solution).transpose()
    }
}
