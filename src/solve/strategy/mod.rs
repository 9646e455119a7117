//! The ways to look for a solution. Each works on a grid of its own, a step at a time.

mod backtrack;
mod plan;
mod relax;
mod repair;
mod rollback;
mod sat;
mod spread;
mod sweep;
#[cfg(test)]
mod tests;

use super::formula::Formula;
use super::options::Settings;
use crate::base::error::Result;
use crate::base::tuning::TUNING;
use crate::native::search::Search;
use crate::native::task::Task;
use backtrack::Backtrack;
pub(super) use plan::Kind;
use relax::Relax;
use repair::Repair;
use rollback::Rollback;
use sat::Sat;
use sweep::Sweep;

/// The question that the strategies share.
pub(super) struct Job {
    pub task: Task,
    pub settings: Settings,
    pub formula: Formula,
    /// If the settings limit the effort: the work of the current strategy at which that is spent.
    pub work_limit: Option<u64>,
}

impl Job {
    pub fn new(task: &Task, settings: &Settings, formula: Formula) -> Self {
        Self { task: task.clone(), settings: settings.clone(), formula, work_limit: settings.effort }
    }

    pub fn has_measures(&self) -> bool {
        self.task.globals.iter().any(|global| global.is_measured())
    }
}

/// Where a strategy stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Standing {
    Working,
    /// Its search holds a solution.
    Solved,
    /// It has proved that there is none.
    Unsatisfiable,
    /// It can do no more, and has proved nothing.
    GaveUp,
}

/// How long a strategy may go on before the schedule looks again.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    /// Until it has done this much work in all,
    pub work: u64,
    /// or its debt is above this.
    pub debt: i64,
}

pub(super) trait Strategy: Send {
    /// Makes one decision, or recovers from one conflict, or does a like unit of its work.
    fn step(&mut self, job: &mut Job) -> Result<Standing>;

    /// All its work so far.
    fn work(&self) -> u64;

    /// The part of the work that brought it nearer to a solution than it had been. That is finite.
    fn useful_work(&self) -> u64;

    /// The grid as it has it now.
    fn search(&self) -> &Search;
    fn search_mut(&mut self) -> &mut Search;
    fn into_search(self: Box<Self>) -> Search;

    /// Where it was last stuck.
    fn last_conflict(&self) -> Option<usize> {
        None
    }

    /// The work that it has wasted, less a credit for its useful work. It stays negative while all goes well.
    fn debt(&self) -> i64 {
        let signed = |work: u64| work.min(i64::MAX as u64 / 1024) as i64;
        signed(self.work()) - signed(self.useful_work() * (1 + TUNING.credit_for_progress))
    }

    /// Takes one step, and then more for as long as the budget lasts.
    fn advance(&mut self, job: &mut Job, allowance: Allowance) -> Result<Standing> {
        loop {
            let before = self.work();
            let status = self.step(job)?;
            // A step that is stopped may count no work, and then the budget would never end.
            let budget = &job.settings.budget;
            let was_stopped = if self.work() == before { budget.is_spent() } else { budget.was_spent() };
            if was_stopped
                || status != Standing::Working
                || self.work() >= allowance.work
                || self.debt() > allowance.debt
            {
                return Ok(status);
            }
        }
    }
}
