//! The counting arguments against one problem. Each is sought once at most.

use std::sync::{Arc, OnceLock};

use log::log;

use super::options::Settings;
use super::schedule::Schedule;
use crate::arithmetic::refutation::Argument;
use crate::arithmetic::{self, bottleneck};
use crate::base::budget::{Budget, unless_stopped, unless_too_large};
use crate::base::error::Result;
use crate::base::status::Status;
use crate::model::Model;
use crate::native::task::Task;

pub(crate) struct Arguments {
    model: Arc<Model>,
    /// How many patterns were learned.
    patterns: usize,
    /// It is sought before any search.
    quick: OnceLock<Option<Argument>>,
    /// It is sought only when a search stalls.
    bottleneck: OnceLock<Option<Argument>>,
}

impl Arguments {
    pub fn new(model: Arc<Model>, patterns: usize) -> Self {
        Self { model, patterns, quick: OnceLock::new(), bottleneck: OnceLock::new() }
    }

    /// The argument that refutes the problem, if one has been found.
    pub fn found(&self) -> Option<&Argument> {
        [&self.quick, &self.bottleneck].into_iter().find_map(|found| found.get()?.as_ref())
    }

    /// As `found`, once the quick arguments have been tried. It fails if it is stopped.
    pub fn seek(&self, budget: &Budget) -> Result<Option<&Argument>> {
        if self.quick.get().is_none() {
            let argument = arithmetic::refute(&self.model, self.patterns, budget)?;
            self.quick.get_or_init(|| argument);
        }
        Ok(self.found())
    }

    /// Advances a schedule for this problem. Once that has wasted as much work as it takes to look for a
    /// bottleneck, it looks.
    pub fn advance(&self, schedule: &mut Schedule, work: u64) -> Result<Option<Status>> {
        let verdict = schedule.advance(work)?;
        let Some(wasted) = schedule.wasted_work().filter(|_| verdict.is_none()) else { return Ok(verdict) };
        let settings = schedule.settings();
        if self.bottleneck.get().is_none()
            && bottleneck::work_to_find(&self.model).is_some_and(|work| work <= wasted)
            && let Some(found) =
                unless_stopped(unless_too_large(bottleneck::find(&self.model, &settings.budget)))?
        {
            log!(settings.log_level(), "{} bottleneck is found", if found.is_some() { "a" } else { "no" });
            self.bottleneck.get_or_init(|| found);
        }
        Ok(self.found().map(|_| Status::Unsatisfiable))
    }

    /// As [`Schedule::decide`], for a task whose solutions are the problem's.
    pub fn decide(&self, task: &Task, settings: &Settings) -> Result<(Status, Vec<u32>)> {
        let mut schedule = Schedule::new(task, settings);
        loop {
            if let Some(verdict) = self.advance(&mut schedule, u64::MAX)? {
                return Ok((verdict, schedule.states(verdict)));
            }
        }
    }
}
