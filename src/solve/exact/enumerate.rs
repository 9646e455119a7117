//! Every solution in turn.
//!
//! It runs over the nodes' states, and those correspond one to one with solutions, so no helper variable or
//! hidden pattern is ever counted.

use super::cover::ExactCover;
use super::packing::Packing;
use crate::base::budget::Budget;
use crate::base::budget::unless_stopped;
use crate::base::error::Result;
use crate::base::status::Status;
use crate::base::tuning::TUNING;
use crate::native::heuristics::{Heuristics, Order};
use crate::native::policy::Policy;
use crate::native::search::{NODES_PER_REVISION, Progress, Search};
use crate::native::task::Task;
use crate::problem::solution::Solution;
use crate::solve::options::{Options, Settings};
use crate::solve::solver::{Outcome, Solver};
use crate::solve::start::Beginning;

/// Why an enumeration has paused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::solve) enum Step {
    Solution,
    /// It has done the work that it was allowed.
    Paused,
    Stopped,
    /// No solution is left.
    Complete,
}

enum Method {
    /// Backtracking with propagation, and whether it holds a solution that has been given out.
    Search(Box<Search>, bool),
    Cover(Box<ExactCover>),
}

pub(in crate::solve) struct Enumeration {
    /// `None` once there are no more.
    method: Option<Method>,
    budget: Budget,
    /// The work at which the clock is next read.
    next_poll: u64,
    /// About how much work it takes the caller to read one solution.
    work_per_solution: u64,
    /// It was stopped, and may have passed over solutions.
    is_cut_short: bool,
}

impl Enumeration {
    fn of(method: Option<Method>, settings: &Settings) -> Self {
        let work_per_solution = match &method {
            Some(Method::Search(search, _)) => search.task.network.nodes() as u64 / NODES_PER_REVISION,
            Some(Method::Cover(_)) | None => 0,
        };
        Self {
            method,
            budget: settings.budget.clone(),
            next_poll: 0,
            work_per_solution,
            is_cut_short: settings.budget.was_spent(),
        }
    }

    pub fn by_search(task: &Task, settings: &Settings) -> Result<Self> {
        let heuristics = Heuristics {
            order: Order::FewestStates,
            simd: settings.heuristics.simd,
            ..Heuristics::default()
        };
        let search = Search::new(task, heuristics, Policy::EXHAUSTIVE, settings.seed, &settings.budget);
        let method = unless_stopped(search)?.flatten().map(|search| Method::Search(Box::new(search), false));
        Ok(Self::of(method, settings))
    }

    /// By exact cover where that suits. Otherwise `auto` first has `effort` to find that there is no solution at
    /// all, which backtracking is slow to do.
    pub(super) fn new(
        solver: &Solver,
        task: &Task,
        effort: Option<u64>,
        settings: &Settings,
    ) -> Result<Self> {
        let cover = || match Packing::new(&solver.model, task, &settings.budget)? {
            Some(packing) => ExactCover::new(packing, settings.seed, &settings.budget),
            None => Ok(None),
        };
        if ExactCover::may_suit(task)
            && let Some(cover) = unless_stopped(cover())?.flatten()
        {
            return Ok(Self::of(Some(Method::Cover(Box::new(cover))), settings));
        }
        let any = Settings { verdict_only: true, ..settings.side_question(effort) };
        Ok(match solver.arguments.decide(task, &any)?.0 {
            Status::Unsatisfiable => Self::of(None, settings),
            _ => Self::by_search(task, settings)?,
        })
    }

    pub fn is_complete(&self) -> bool {
        self.method.is_none() && !self.is_cut_short
    }

    pub fn work(&self) -> u64 {
        match &self.method {
            Some(Method::Search(search, _)) => search.work(),
            Some(Method::Cover(cover)) => cover.work(),
            None => 0,
        }
    }

    /// Moves to the next solution, unless its work in all comes to `work_limit` first.
    pub fn advance(&mut self, work_limit: u64) -> Step {
        loop {
            let work = self.work();
            let Some(method) = &mut self.method else {
                return if self.is_cut_short { Step::Stopped } else { Step::Complete };
            };
            if work >= self.next_poll {
                if self.budget.is_spent() {
                    return Step::Stopped;
                }
                self.next_poll = work + TUNING.work_between_polls;
            }
            if work >= work_limit {
                return Step::Paused;
            }
            let progress = match method {
                Method::Cover(cover) => cover.advance(self.next_poll),
                Method::Search(search, is_holding) => {
                    let progress = if *is_holding { search.reject() } else { search.step() };
                    *is_holding = progress == Progress::Solved;
                    // A solution may take no revision at all, and the clock must still be read.
                    search.charge(u64::from(*is_holding));
                    progress
                }
            };
            match progress {
                Progress::Working => {}
                Progress::Solved => {
                    self.next_poll = self.next_poll.saturating_sub(self.work_per_solution);
                    return Step::Solution;
                }
                Progress::Stuck(_) | Progress::Exhausted => {
                    self.method = None;
                    self.is_cut_short = self.budget.was_spent();
                }
            }
        }
    }

    /// The solution that it has just come to.
    pub fn states(&self) -> Vec<u32> {
        match &self.method {
            Some(Method::Search(search, _)) => search.states(),
            Some(Method::Cover(cover)) => cover.states(),
            None => Vec::new(),
        }
    }
}

/// An iterator over all solutions, each once. It ends early if time runs out: see [`is_complete`](Self::is_complete).
pub struct Solutions {
    solver: Solver,
    settings: Settings,
    pub(super) all: Enumeration,
    /// It was stopped before it began, or while it filled an interior.
    is_cut_short: bool,
}

/// See [`Solver::solutions`].
pub(crate) fn solutions(solver: &Solver, options: &Options) -> Result<Solutions> {
    let settings = solver.settings(options)?;
    let beginning = Beginning::of(solver.task(&settings.budget))?;
    let all = match &beginning {
        Beginning::Task(task) => Enumeration::new(solver, task, None, &settings)?,
        _ => Enumeration::of(None, &settings),
    };
    Ok(Solutions {
        solver: solver.clone(),
        settings,
        all,
        is_cut_short: matches!(beginning, Beginning::Stopped),
    })
}

impl Solutions {
    /// Whether the iterator has ended because no solution is left.
    pub fn is_complete(&self) -> bool {
        self.all.is_complete() && !self.is_cut_short
    }
}

impl Iterator for Solutions {
    type Item = Result<Solution>;

    fn next(&mut self) -> Option<Self::Item> {
        let states = (self.all.advance(u64::MAX) == Step::Solution).then(|| self.all.states())?;
        let filled = self.solver.outcome(&states, &self.settings).map(Outcome::solution).transpose();
        self.is_cut_short |= filled.is_none();
        filled
    }
}
