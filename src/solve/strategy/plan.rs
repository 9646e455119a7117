//! Which strategies each engine has, and how each is started.

use super::{Backtrack, Job, Repair, Rollback, Sat, Strategy};
use crate::base::tuning::{Priority, TUNING};
use crate::native::heuristics::Recovery;
use crate::native::search::{Policy, Search};
use crate::solve::options::{Engine, Settings};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::solve) enum Kind {
    Repair,
    Rollback(Recovery),
    Backtrack,
    Sat,
}

impl Kind {
    /// The strategies for these settings, the first to run first.
    pub fn all_for(job: &Job) -> Vec<Self> {
        let settings = &job.settings;
        match settings.engine {
            Engine::Native => vec![Self::Rollback(settings.recovery)],
            Engine::Sat => vec![Self::Sat],
            Engine::Auto => {
                let mut kinds = vec![Self::Repair];
                kinds.push(Self::Rollback(Recovery::SavePoints));
                kinds.push(Self::Backtrack);
                kinds.extend(settings.solver.is_some().then_some(Self::Sat));
                kinds
            }
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Repair => "repair",
            Self::Rollback(Recovery::SavePoints) => "save points",
            Self::Rollback(Recovery::Restart) => "restarts",
            Self::Rollback(Recovery::Backtrack) | Self::Backtrack => "backtracking",
            Self::Sat => "sat",
        }
    }

    pub fn priority(self) -> Priority {
        match self {
            Self::Repair => TUNING.repair,
            Self::Rollback(_) => TUNING.save_points,
            Self::Backtrack => TUNING.backtrack,
            Self::Sat => TUNING.sat,
        }
    }

    /// The rank that the other strategies must reach before its first turn.
    pub fn delay(self, job: &Job) -> i64 {
        let mut delay = self.priority().delay.for_nodes(job.task.network.nodes());
        if matches!(self, Self::Backtrack | Self::Sat) {
            delay += match job.settings.verdict_only {
                true => job.formula.loading_work() / TUNING.haste_for_verdict,
                false => job.formula.loading_work() * TUNING.formula_loads_before_sat,
            };
        }
        delay as i64
    }

    /// An empty grid for it; `None` if the task fails before any decision.
    pub fn new_search(self, job: &Job, seed: u64) -> Option<Search> {
        let Settings { heuristics, .. } = job.settings;
        let policy = match self {
            Self::Repair | Self::Sat => Policy::LOCAL,
            Self::Rollback(recovery) => Rollback::policy(recovery),
            Self::Backtrack => Policy::EXHAUSTIVE,
        };
        Search::new(&job.task, heuristics, policy, seed)
    }

    pub fn start(self, search: Search, job: &Job) -> Box<dyn Strategy> {
        match self {
            Self::Repair => Box::new(Repair::new(search)),
            Self::Rollback(recovery) => Box::new(Rollback::new(search, recovery)),
            Self::Backtrack => Box::new(Backtrack::new(search)),
            Self::Sat => Box::new(Sat::new(search, job)),
        }
    }
}
