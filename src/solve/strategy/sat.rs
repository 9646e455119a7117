//! The whole problem in a SAT solver. A bare solver fills a picture with sky, so a native search first
//! drafts as much of the grid as it soon can, and its decisions go in as hints.

use super::{Job, Repair, Standing, Strategy};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::tuning::TUNING;
use crate::native::search::Search;
use crate::sat::instance::Found;
use crate::solve::options::Engine;

pub(in crate::solve) struct Sat {
    draft: Repair,
    /// The work that the draft may take. `None` once it has ended.
    draft_limit: Option<u64>,
    has_hints: bool,
    /// The budget of the next call, where the solver takes turns with other strategies.
    conflicts: u64,
    solver_work: u64,
}

impl Sat {
    /// `search` has the local policy, and may be partly decided.
    pub fn new(search: Search, job: &Job) -> Self {
        let has_hints = !job.settings.verdict_only || job.settings.engine == Engine::Sat;
        Self {
            draft: Repair::new(search),
            draft_limit: has_hints.then(|| job.formula.loading_work() / TUNING.haste_for_verdict),
            has_hints,
            conflicts: TUNING.first_conflicts,
            solver_work: 0,
        }
    }

    fn draft(&mut self, job: &mut Job, limit: u64) -> Result<Standing> {
        let status = self.draft.step(job)?;
        // With `--engine sat` the verdict is the solver's, whatever the draft has found.
        if status != Standing::Working && job.settings.engine != Engine::Sat {
            return Ok(status);
        }
        if status != Standing::Working || self.draft.work() - self.draft.useful_work() > limit {
            self.draft_limit = None;
            self.has_hints = status != Standing::Unsatisfiable;
        }
        Ok(Standing::Working)
    }

    fn ask_solver(&mut self, job: &mut Job) -> Result<Standing> {
        let is_alone = job.settings.engine == Engine::Sat;
        let effort_left = job.work_limit.map(|limit| limit.saturating_sub(self.work()));
        let affordable = effort_left.map(|work| TUNING.least_conflicts + work / TUNING.work_per_conflict);
        let conflicts = match is_alone {
            true => affordable,
            false => Some(self.conflicts.min(affordable.unwrap_or(u64::MAX))),
        };
        self.conflicts = self.conflicts.saturating_mul(2);
        let search = self.draft.search_mut();
        let decided = (0..job.task.network.nodes()).filter(|&node| self.has_hints && search.is_decided(node));
        let hints: Vec<(usize, usize)> = decided.map(|node| (node, search.state(node))).collect();
        let (found, work) = match job.formula.solve(&hints, conflicts, &job.settings) {
            // Backtracking is complete too, so a formula that is too large is no reason to stop.
            Err(error) if error.kind() == ErrorKind::Limit && !is_alone => return Ok(Standing::GaveUp),
            other => other?,
        };
        self.solver_work = self.solver_work.saturating_add(work);
        let is_incremental = job.settings.solver.as_ref().is_some_and(|solver| solver.is_incremental());
        match found {
            Found::States(states) => {
                let states: Vec<u32> = states.into_iter().map(|(_, state)| state as u32).collect();
                if !search.adopt(&states) {
                    job.settings.budget.check()?;
                    return Err(Error::internal("the native engine rejects a model of the formula"));
                }
                Ok(Standing::Solved)
            }
            Found::Nothing(_) => Ok(Standing::Unsatisfiable),
            Found::Unknown if is_incremental && !is_alone => Ok(Standing::Working),
            Found::Unknown => Ok(Standing::GaveUp),
        }
    }
}

impl Strategy for Sat {
    fn step(&mut self, job: &mut Job) -> Result<Standing> {
        match self.draft_limit {
            Some(limit) => self.draft(job, limit),
            None => self.ask_solver(job),
        }
    }

    fn work(&self) -> u64 {
        self.draft.work().saturating_add(self.solver_work)
    }

    fn useful_work(&self) -> u64 {
        0
    }

    fn search(&self) -> &Search {
        self.draft.search()
    }

    fn search_mut(&mut self) -> &mut Search {
        self.draft.search_mut()
    }

    fn into_search(self: Box<Self>) -> Search {
        Box::new(self.draft).into_search()
    }
}
