//! The best solution so far.

use super::costs::Costs;
use crate::base::budget::unless_stopped;
use crate::base::error::Result;
use crate::base::status::Status;
use crate::native::task::Task;
use crate::solve::options::{Engine, Settings, derive_seed};
use crate::solve::schedule::Schedule;

/// The best solution so far. A score is the count, negated if the goal is the most, so lower is better.
pub(super) struct Best {
    pub states: Vec<u32>,
    pub score: i64,
    /// It is proved that no score is lower.
    pub bound: i64,
}

impl Best {
    pub fn is_proved(&self) -> bool {
        debug_assert!(self.bound <= self.score);
        self.score == self.bound
    }

    /// Looks for a solution that scores `wanted` or less, and learns from the verdict.
    pub fn attempt(
        &mut self,
        wanted: i64,
        task: &Task,
        costs: &Costs,
        settings: &Settings,
    ) -> Result<Status> {
        let settings = Settings { seed: derive_seed(settings.seed, wanted as u64), ..settings.clone() };
        let Some(scoring) = unless_stopped(costs.task_scoring(task, wanted, &settings.budget))? else {
            return Ok(Status::Unknown);
        };
        let (verdict, states) = match scoring {
            Some(task) => Schedule::decide(&task, &settings)?,
            None => (Status::Unsatisfiable, Vec::new()),
        };
        match verdict {
            Status::Solved => {
                self.score = costs.score(&states);
                self.states = states;
            }
            Status::Unsatisfiable => self.bound = wanted + 1,
            Status::Unknown => {}
        }
        Ok(verdict)
    }
}

/// The settings for a search within `effort`, which keep to the native engine if the user does.
pub(super) fn within(effort: u64, settings: &Settings) -> Settings {
    match settings.engine {
        Engine::Native => Settings { effort: Some(effort), is_side_question: true, ..settings.clone() },
        _ => settings.side_question(Some(effort)),
    }
}
