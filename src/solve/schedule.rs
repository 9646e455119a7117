//! Which strategy runs next: the one with the least debt.
//!
//! A strategy runs up debt by work that gains no ground. So one that is going well keeps its turn, and one
//! that stalls hands over. Useful work is finite, so in the end each gets a fixed share of the work, and
//! the schedule is complete if one of its strategies is. Nothing here reads a clock, but to stop.

use log::log;

use super::formula::Formula;
use super::options::{Engine, Settings, derive_seed};
use super::strategy::{Allowance, Job, Kind, Standing, Strategy};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::status::Status;
use crate::base::tuning::TUNING;
use crate::native::search::Search;
use crate::native::task::Task;

struct Entry {
    kind: Kind,
    /// Worked out when the first turn ends, since most solves never need it.
    delay: i64,
    /// Made at its first turn.
    strategy: Option<Box<dyn Strategy>>,
    has_given_up: bool,
}

impl Entry {
    /// The lowest goes next.
    fn rank(&self) -> i64 {
        let debt = self.strategy.as_ref().map_or(0, |strategy| strategy.debt());
        self.delay + debt * self.kind.priority().price as i64
    }

    fn work(&self) -> u64 {
        self.strategy.as_ref().map_or(0, |strategy| strategy.work())
    }
}

/// One search for one solution.
pub(crate) struct Schedule {
    job: Job,
    entries: Vec<Entry>,
    /// Whose turn it is, its work when the turn began, and the debt at which the turn ends.
    current: usize,
    work_before_turn: u64,
    debt_limit: i64,
    turns: u64,
    /// Why the first strategy could not be started.
    failure: Option<Error>,
    /// The work at which the clock is next read.
    next_poll: u64,
}

impl Schedule {
    pub fn new(task: &Task, settings: &Settings) -> Self {
        Self::of(Job::new(task, settings, Formula::new(task)), None)
    }

    /// The first strategy goes on from `search`, if there is one.
    pub(super) fn of(job: Job, search: Option<Search>) -> Self {
        let mut kinds = Kind::all_for(&job);
        // A search that enforces a measure learns only at its end that it has failed.
        if search.is_none() && job.has_measures() && kinds.get(1) == Some(&Kind::Relax) {
            kinds.swap(0, 1);
        }
        Self::with_kinds(job, &kinds, search)
    }

    pub(super) fn with_kinds(job: Job, kinds: &[Kind], search: Option<Search>) -> Self {
        let entry = |&kind: &Kind| Entry { kind, delay: 0, strategy: None, has_given_up: false };
        let mut entries: Vec<Entry> = kinds.iter().map(entry).collect();
        let search =
            search.map_or_else(|| kinds[0].new_search(&job, job.settings.seed), |search| Ok(Some(search)));
        let failure = search.as_ref().err().cloned();
        entries[0].strategy = search.ok().flatten().map(|search| kinds[0].start(search, &job));
        Self { failure, job, entries, current: 0, work_before_turn: 0, debt_limit: 0, turns: 0, next_poll: 0 }
    }

    /// Solves a task, and gives the states if there is a solution.
    pub fn decide(task: &Task, settings: &Settings) -> Result<(Status, Vec<u32>)> {
        let mut schedule = Self::new(task, settings);
        let verdict = schedule.finish()?;
        Ok((verdict, schedule.states(verdict)))
    }

    /// The solution, or nothing after any other verdict.
    pub fn states(&self, verdict: Status) -> Vec<u32> {
        self.search().filter(|_| verdict == Status::Solved).map(Search::states).unwrap_or_default()
    }

    pub fn settings(&self) -> &Settings {
        &self.job.settings
    }

    /// The work that gained no ground, once the first strategy of `auto` has stalled.
    pub fn wasted_work(&self) -> Option<u64> {
        let useful = self.entries.iter().filter_map(|entry| Some(entry.strategy.as_ref()?.useful_work()));
        let has_stalled = self.turns > 0 && self.job.settings.engine == Engine::Auto;
        has_stalled.then(|| self.work().saturating_sub(useful.sum()))
    }

    /// Those of every strategy's native search, and of the formula for the whole problem.
    pub fn conflicts(&self) -> u64 {
        let native =
            self.entries.iter().filter_map(|entry| Some(entry.strategy.as_ref()?.search().conflicts));
        native.sum::<u64>() + self.job.formula.conflicts()
    }

    pub fn finish(&mut self) -> Result<Status> {
        loop {
            if let Some(verdict) = self.advance(u64::MAX)? {
                return Ok(verdict);
            }
        }
    }

    /// Takes one step, and more up to about `work`. How the steps are grouped never changes the result.
    pub fn advance(&mut self, work: u64) -> Result<Option<Status>> {
        match self.take_steps(work) {
            Err(error) if error.kind() == ErrorKind::Stopped => Ok(Some(Status::Unknown)),
            other => other,
        }
    }

    fn take_steps(&mut self, work: u64) -> Result<Option<Status>> {
        if let Some(error) = &self.failure {
            return Err(error.clone());
        }
        let total = self.work();
        let effort_left = self.job.settings.effort.map(|effort| effort.saturating_sub(total));
        if total >= self.next_poll || self.job.settings.budget.was_spent() {
            self.next_poll = total.saturating_add(TUNING.work_between_polls);
            if self.job.settings.budget.is_spent() {
                return Ok(Some(self.conclude(Status::Unknown, "was stopped")));
            }
        }
        if effort_left == Some(0) {
            return Ok(Some(self.conclude(Status::Unknown, "ran out of effort")));
        }
        let Some(strategy) = &mut self.entries[self.current].strategy else {
            return Ok(Some(self.conclude(Status::Unsatisfiable, "failed before any decision")));
        };
        self.job.work_limit = effort_left.map(|left| strategy.work().saturating_add(left));
        let allowed = work.min(self.next_poll - total).min(effort_left.unwrap_or(u64::MAX));
        let allowance = Allowance { work: strategy.work().saturating_add(allowed), debt: self.debt_limit };
        let status = strategy.advance(&mut self.job, allowance)?;
        let is_in_debt = strategy.debt() > self.debt_limit;
        // No work may mean that it was stopped, so that is asked next.
        if self.work() == total {
            self.next_poll = total;
        }
        Ok(match status {
            Standing::Solved => Some(self.conclude(Status::Solved, "found a solution")),
            // To a search, a spent budget looks like a conflict.
            Standing::Unsatisfiable if self.job.settings.budget.was_spent() => {
                Some(self.conclude(Status::Unknown, "was stopped"))
            }
            Standing::Unsatisfiable => {
                Some(self.conclude(Status::Unsatisfiable, "proved that there is none"))
            }
            Standing::Working if is_in_debt => self.next_turn("too little of its work gains ground")?,
            Standing::Working => None,
            Standing::GaveUp => {
                self.entries[self.current].has_given_up = true;
                self.next_turn("it gave up")?
            }
        })
    }

    /// Gives the turn to the strategy of lowest rank, until it has passed the next by a margin that grows.
    fn next_turn(&mut self, reason: &str) -> Result<Option<Status>> {
        if self.turns == 0 {
            self.entries.iter_mut().skip(1).for_each(|entry| entry.delay = entry.kind.delay(&self.job));
        }
        self.turns += 1;
        let mut waiting: Vec<usize> =
            (0..self.entries.len()).filter(|&i| !self.entries[i].has_given_up).collect();
        waiting.sort_by_key(|&index| self.entries[index].rank());
        let Some(&next) = waiting.first() else { return Ok(Some(self.conclude(Status::Unknown, "gave up"))) };
        let runner_up = waiting.get(1).map_or(i64::MAX / 2, |&index| self.entries[index].rank().max(0));
        if next != self.current {
            self.log(&format!("hands over to {}: {reason}", self.entries[next].kind.name()));
            self.search_mut().into_iter().for_each(|search| search.changes = None);
            self.current = next;
            self.work_before_turn = self.entries[next].work();
        }
        let entry = &mut self.entries[next];
        let last_rank = runner_up + (runner_up / 4).max(TUNING.shortest_turn as i64);
        self.debt_limit = (last_rank - entry.delay) / entry.kind.priority().price as i64;
        if entry.strategy.is_none() {
            let search =
                entry.kind.new_search(&self.job, derive_seed(self.job.settings.seed, next as u64))?;
            entry.strategy = search.map(|search| entry.kind.start(search, &self.job));
        }
        Ok(None)
    }

    fn conclude(&self, verdict: Status, how: &str) -> Status {
        self.log(how);
        verdict
    }

    fn log(&self, event: &str) {
        let entry = &self.entries[self.current];
        let name = entry.kind.name();
        let work = entry.work() - self.work_before_turn;
        let nodes = self.job.task.network.nodes();
        let decided = nodes - self.search().map_or(nodes, Search::undecided);
        log!(self.job.settings.log_level(), "{name}: {work} work, {decided} of {nodes} decided; {event}");
    }

    /// The work of all strategies together.
    pub fn work(&self) -> u64 {
        self.entries.iter().fold(0, |sum, entry| sum.saturating_add(entry.work()))
    }

    /// The grid of the strategy whose turn it is. After `Status::Solved`, the solution.
    pub fn search(&self) -> Option<&Search> {
        self.entries[self.current].strategy.as_ref().map(|strategy| strategy.search())
    }

    pub fn search_mut(&mut self) -> Option<&mut Search> {
        self.entries[self.current].strategy.as_mut().map(|strategy| strategy.search_mut())
    }

    /// That grid, and the formula for the next question.
    pub(super) fn into_parts(mut self) -> (Option<Search>, Formula) {
        (self.entries.swap_remove(self.current).strategy.map(Strategy::into_search), self.job.formula)
    }

    /// Where the first strategy was last stuck.
    pub fn last_conflict(&self) -> Option<usize> {
        self.entries[0].strategy.as_ref()?.last_conflict()
    }
}

#[cfg(all(test, any(feature = "cadical", feature = "varisat")))]
mod tests {
    use super::{Formula, Job, Kind, Schedule, Settings, Status};
    use crate::{Options, Problem, Rotations, Solver, Tile};

    #[test]
    fn a_stop_that_comes_while_a_formula_is_loaded_ends_the_search() {
        let domino = Tile::new("domino").boxed([2, 1]).rotations(Rotations::Z);
        let solver = Solver::new(&Problem::new([40, 40]).tile(domino)).unwrap();
        let settings = Settings { verdict_only: true, ..solver.settings(&Options::new()).unwrap() };
        let task = solver.task(&settings.budget).unwrap().unwrap();
        let mut schedule =
            Schedule::with_kinds(Job::new(&task, &settings, Formula::new(&task)), &[Kind::Sat], None);
        schedule.next_poll = u64::MAX;
        settings.budget.cancel.cancel();
        assert!((0..3).find_map(|_| schedule.advance(u64::MAX).unwrap()) == Some(Status::Unknown));
    }
}
