//! Which strategies each engine has, and how each is started.

use super::{Backtrack, Job, Relax, Repair, Rollback, Sat, Strategy, Sweep};
use crate::base::error::Result;
use crate::base::tuning::{Priority, TUNING};
use crate::native::heuristics::Recovery;
use crate::native::policy::{Counts, Policy};
use crate::native::search::Search;
use crate::solve::options::{Engine, Settings};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::solve) enum Kind {
    Repair,
    Relax,
    Sweep,
    Crystal,
    /// `--engine native`.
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
                let has_counts = job.task.globals.iter().any(|global| global.as_count().is_some());
                kinds.extend((has_counts || job.has_measures()).then_some(Self::Relax));
                kinds.push(Self::Sweep);
                kinds.push(Self::Crystal);
                kinds.push(Self::Backtrack);
                kinds.extend((settings.solver.is_some() && job.task.has_formula()).then_some(Self::Sat));
                kinds
            }
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Repair => "repair",
            Self::Relax => "relax",
            Self::Sweep => "sweep",
            Self::Crystal => "crystal",
            Self::Rollback(Recovery::SavePoints) => "save points",
            Self::Rollback(Recovery::Restart) => "restarts",
            Self::Rollback(Recovery::Backtrack) | Self::Backtrack => "backtracking",
            Self::Sat => "sat",
        }
    }

    pub fn priority(self) -> Priority {
        match self {
            Self::Repair | Self::Rollback(_) => TUNING.repair,
            Self::Relax => TUNING.relax,
            Self::Sweep => TUNING.sweep,
            Self::Crystal => TUNING.crystal,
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
    pub fn new_search(self, job: &Job, seed: u64) -> Result<Option<Search>> {
        let Settings { heuristics, .. } = job.settings;
        let policy = match self {
            Self::Repair | Self::Sat => Policy::LOCAL,
            Self::Relax => Policy { counts: Counts::Preferred, ..Policy::LOCAL },
            Self::Sweep => Policy { sweeps: true, counts: Counts::Preferred, ..Policy::LOCAL },
            Self::Crystal => Policy { imitates: true, ..Rollback::policy(Recovery::SavePoints) },
            Self::Rollback(recovery) => Rollback::policy(recovery),
            Self::Backtrack => Policy::EXHAUSTIVE,
        };
        Search::new(&job.task, heuristics, policy, seed, &job.settings.budget)
    }

    pub fn start(self, search: Search, job: &Job) -> Box<dyn Strategy> {
        match self {
            Self::Repair => Box::new(Repair::new(search)),
            Self::Relax => Box::new(Relax::new(search)),
            Self::Sweep => Box::new(Sweep::new(search)),
            Self::Crystal => Box::new(Rollback::new(search, Recovery::SavePoints)),
            Self::Rollback(recovery) => Box::new(Rollback::new(search, recovery)),
            Self::Backtrack => Box::new(Backtrack::new(search)),
            Self::Sat => Box::new(Sat::new(search, job)),
        }
    }
}
