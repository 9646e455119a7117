//! One search for one solution: the native engine takes the steps, and each engine has its own answer to
//! being stuck.

use super::options::{Engine, Settings};
use super::repair::Repairer;
use super::rival::Rival;
use crate::base::bits::{self, Bits};
use crate::base::error::{Error, ErrorKind, Result};
use crate::native::heuristics::Recovery;
use crate::native::search::{Progress, Search};
use crate::native::task::Task;
use crate::sat::cnf::Lit;
use crate::sat::encode::Subject;
use crate::sat::instance::{Found, Instance};

/// Conflicts in a row that backtracking may take before something else is tried.
const PATIENCE: u64 = 6;
/// Words of trail for `auto`, which never goes far back, and for save points.
const SHORT_MEMORY: usize = 1 << 15;
const LONG_MEMORY: usize = 1 << 22;
/// A clause loaded into a SAT solver, and one of its conflicts, take about as long as so many revisions.
pub(super) const WORK_PER_CLAUSE: u64 = 12;
pub(super) const WORK_PER_CONFLICT: u64 = 1000;
/// In a large formula a conflict takes longer: one revision for so many clauses.
const CLAUSES_PER_WORK: u64 = 200;
/// The native engine gives up after this much work, for each node and beyond, or this many restarts.
const NATIVE_EFFORT: (u64, u64) = (2000, 50_000_000);
const MOST_RESTARTS: u64 = 10_000;
/// The clock and the budget are read after so many steps, or so many revisions.
const POLL: (u64, u64) = (128, 10_000);
/// Repair goes on until it has cost this many times as much as loading the whole formula would.
const REPAIR_BEFORE_WHOLE: u64 = 8;
/// The conflicts for the first attempt on the whole problem. Each later one has twice as many.
const FIRST_BUDGET: u64 = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    /// The search holds the solution.
    Solved,
    Unsatisfiable,
    Unknown,
}

/// A node kept to some states, for as long as the user says.
pub(crate) type Pin = (usize, Bits);

pub(crate) struct Run {
    pub search: Search,
    pub settings: Settings,
    /// The task before any pins. The search has the task with them.
    pub base: Task,
    pub pins: Vec<Pin>,
    /// After a SAT solver's refutation: the pins that it needed.
    pub core: Option<Vec<usize>>,
    /// Where the search was last stuck.
    pub trouble: Option<usize>,
    /// The whole problem, encoded when first needed and kept for later questions.
    whole: Option<Instance>,
    repairer: Repairer,
    rival: Rival,
    until_poll: u64,
    polled_at: u64,
    setbacks: u64,
    rounds: u32,
    /// The work done before this question, outside the search, and at which the whole is next attempted.
    earlier_work: u64,
    other_work: u64,
    next_round: Option<u64>,
}

impl Run {
    /// `None` if the task fails before any decision.
    pub fn new(task: &Task, settings: &Settings) -> Option<Self> {
        let mut search = Search::new(task, settings.heuristics, settings.seed)?;
        (search.patience, search.memory) = match (settings.engine, settings.recovery) {
            (Engine::Native, Recovery::Backtrack) => (u64::MAX, usize::MAX),
            (Engine::Native, Recovery::Restart) => (0, SHORT_MEMORY),
            (Engine::Native, Recovery::SavePoints) => (PATIENCE, LONG_MEMORY),
            _ => (PATIENCE, SHORT_MEMORY),
        };
        Some(Self {
            search,
            settings: settings.clone(),
            base: task.clone(),
            pins: Vec::new(),
            core: None,
            trouble: None,
            whole: None,
            repairer: Repairer::default(),
            rival: Rival::default(),
            until_poll: 0,
            polled_at: 0,
            setbacks: 0,
            rounds: 0,
            earlier_work: 0,
            other_work: 0,
            next_round: None,
        })
    }

    /// Solves a task, and gives the states if there is a solution.
    pub fn decide(task: &Task, settings: &Settings) -> Result<(Verdict, Vec<u32>)> {
        let Some(mut run) = Self::new(task, settings) else {
            return Ok((Verdict::Unsatisfiable, Vec::new()));
        };
        let verdict = run.finish()?;
        Ok(run.with_states(verdict))
    }

    /// The verdict, with the states if it is `Solved`.
    pub fn with_states(&self, verdict: Verdict) -> (Verdict, Vec<u32>) {
        (verdict, if verdict == Verdict::Solved { self.search.states() } else { Vec::new() })
    }

    /// Starts the budgets afresh, for another question to the same search.
    pub fn renew(&mut self, settings: &Settings) {
        (self.settings, self.repairer, self.core) = (settings.clone(), Repairer::default(), None);
        (self.rival, self.setbacks, self.rounds, self.next_round) = (Rival::default(), 0, 0, None);
        (self.earlier_work, self.other_work) = (self.search.work(), 0);
    }

    pub fn finish(&mut self) -> Result<Verdict> {
        loop {
            if let Some(verdict) = self.step()? {
                return Ok(verdict);
            }
        }
    }

    #[inline]
    pub fn step(&mut self) -> Result<Option<Verdict>> {
        self.until_poll = self.until_poll.saturating_sub(1);
        if self.until_poll == 0 || self.search.work() > self.polled_at + POLL.1 {
            (self.until_poll, self.polled_at) = (POLL.0, self.search.work());
            if self.is_over() {
                return Ok(Some(Verdict::Unknown));
            }
        }
        match (self.search.step(), self.settings.engine) {
            (Progress::Working, _) => Ok(None),
            (Progress::Solved, Engine::Sat) => self.ask_sat(true, self.affordable()).map(Some),
            (Progress::Exhausted, Engine::Sat) => self.ask_sat(false, self.affordable()).map(Some),
            (Progress::Solved, _) => Ok(Some(Verdict::Solved)),
            (Progress::Exhausted, _) => Ok(Some(Verdict::Unsatisfiable)),
            (Progress::Stuck(_), _) if self.is_over() => Ok(Some(Verdict::Unknown)),
            (Progress::Stuck(_), Engine::Native) => Ok(self.go_back()),
            (Progress::Stuck(place), _) => self.repair(place),
        }
    }

    fn work(&self) -> u64 {
        (self.repair_work() + self.rival.work()).saturating_add(self.other_work)
    }

    fn repair_work(&self) -> u64 {
        self.search.work() - self.earlier_work + self.repairer.work()
    }

    /// The SAT conflicts that what is left of the effort pays for. Even a call with none costs a few.
    fn affordable(&self) -> Option<u64> {
        self.settings.effort.map(|effort| 20 + effort.saturating_sub(self.work()) / WORK_PER_CONFLICT)
    }

    fn is_over(&self) -> bool {
        self.settings.stop.is_due() || self.settings.effort.is_some_and(|effort| self.work() > effort)
    }

    /// Goes back by the ruler sequence (1, 2, 1, 4, 1, 2, 1, 8, ...), so that each distance gets equal time.
    fn go_back(&mut self) -> Option<Verdict> {
        self.setbacks += 1;
        let restarts = if self.settings.recovery == Recovery::Restart { self.setbacks } else { 0 };
        if restarts > MOST_RESTARTS
            || self.work() > NATIVE_EFFORT.0 * self.base.network.nodes() as u64 + NATIVE_EFFORT.1
        {
            return Some(Verdict::Unknown);
        }
        let distance = 4 << self.setbacks.trailing_zeros();
        if self.settings.recovery == Recovery::SavePoints && distance <= self.search.depth() {
            self.search.retreat(distance);
            return None;
        }
        (!self.search.restart()).then_some(Verdict::Unsatisfiable)
    }

    fn subject(&self) -> Subject<'_> {
        Subject {
            network: &self.base.network,
            domains: &self.base.domains,
            globals: &self.base.globals,
            nodes: None,
            lazy: true,
        }
    }

    /// Repairs near the conflict. Whenever that has cost more than the whole formula would, the whole
    /// problem gets a turn, with a budget that doubles: this makes `auto` complete whatever repair does.
    fn repair(&mut self, place: Option<usize>) -> Result<Option<Verdict>> {
        self.trouble = place.or(self.trouble);
        let due = match self.next_round {
            Some(due) => due,
            None => {
                let hurried = self.settings.engine == Engine::Sat || self.settings.unseen;
                let load = WORK_PER_CLAUSE * self.subject().estimate();
                *self
                    .next_round
                    .insert(self.work() + if hurried { load / 4 } else { load * REPAIR_BEFORE_WHOLE })
            }
        };
        if self.work() >= due {
            if self.settings.engine == Engine::Sat {
                return self.ask_sat(true, self.affordable()).map(Some);
            }
            let before = self.work();
            let budget = self.affordable().unwrap_or(u64::MAX).min(FIRST_BUDGET << self.rounds.min(40));
            self.rounds += 1;
            let verdict = self.attempt_whole(budget)?;
            // Repair gets as much again, or less where any solution will do, since it seldom proves anything.
            self.next_round =
                Some(self.work() + (self.work() - before) / if self.settings.unseen { 4 } else { 1 });
            if verdict != Verdict::Unknown {
                return Ok(Some(verdict));
            }
        }
        if self.settings.engine == Engine::Auto {
            match self.rival.catch_up(self.repair_work(), &self.search.task, &self.settings)? {
                (Verdict::Solved, states) if self.adopt(&states) => return Ok(Some(Verdict::Solved)),
                (Verdict::Unsatisfiable, _) => return Ok(Some(Verdict::Unsatisfiable)),
                _ => {}
            }
        }
        let solver = self
            .settings
            .solver
            .as_ref()
            .filter(|s| s.is_incremental() && self.settings.engine == Engine::Auto);
        let possible = self.repairer.repair(&mut self.search, place, solver, &self.settings)?;
        Ok((!possible).then_some(Verdict::Unsatisfiable))
    }

    fn attempt_whole(&mut self, budget: u64) -> Result<Verdict> {
        let verdict = self.backtrack(budget * WORK_PER_CONFLICT / 4);
        if verdict != Verdict::Unknown || self.settings.solver.is_none() {
            return Ok(verdict);
        }
        match self.ask_sat(!self.settings.unseen, Some(budget)) {
            // Backtracking is complete too, so a formula that is too large is no reason to stop.
            Err(error) if error.kind() == ErrorKind::Limit => Ok(Verdict::Unknown),
            Ok(Verdict::Unknown)
                if !self.settings.solver.as_ref().is_some_and(|solver| solver.is_incremental()) =>
            {
                self.settings.solver = None;
                Ok(Verdict::Unknown)
            }
            result => result,
        }
    }

    /// Plain backtracking from the empty grid, which settles small and tight problems sooner than SAT.
    fn backtrack(&mut self, work: u64) -> Verdict {
        let seed = super::options::derive_seed(self.settings.seed, self.rounds.into());
        let Some(mut search) = Search::new(&self.search.task, self.settings.heuristics, seed) else {
            return Verdict::Unsatisfiable;
        };
        search.paced = false;
        let mut progress = Progress::Working;
        while progress == Progress::Working && search.work() < work {
            if search.decisions.is_multiple_of(128) && self.settings.stop.is_due() {
                break;
            }
            progress = search.step();
        }
        self.other_work += search.work();
        match progress {
            Progress::Solved if self.adopt(&search.states()) => Verdict::Solved,
            Progress::Exhausted => Verdict::Unsatisfiable,
            _ => Verdict::Unknown,
        }
    }

    /// Takes over the solution of another search.
    fn adopt(&mut self, states: &[u32]) -> bool {
        self.search.adopt(states.iter().map(|&state| state as usize))
    }

    /// Gives the whole problem to the SAT solver, with the search's decisions as hints if `hinted`.
    fn ask_sat(&mut self, hinted: bool, budget: Option<u64>) -> Result<Verdict> {
        let (Settings { stop, limits, .. }, Some(solver)) = (&self.settings, &self.settings.solver) else {
            return Ok(Verdict::Unknown);
        };
        if self.whole.is_none() {
            self.whole = Instance::new(self.subject(), solver, stop, *limits)?;
            self.other_work +=
                self.whole.as_ref().map_or(0, |whole| whole.cnf.size.clauses * WORK_PER_CLAUSE);
        }
        let Some(whole) = &mut self.whole else { return Ok(Verdict::Unknown) };
        let assumptions: Vec<Lit> = self.pins.iter().map(|(node, mask)| whole.test(*node, mask)).collect();
        let decided = (0..self.base.network.nodes()).filter(|&node| hinted && self.search.is_decided(node));
        let hints: Vec<(usize, usize)> =
            decided.filter_map(|node| Some((node, bits::first(self.search.domain(node))?))).collect();
        let found = whole.solve(&assumptions, &hints, budget, stop)?;
        let price = WORK_PER_CONFLICT.max(whole.cnf.size.clauses / CLAUSES_PER_WORK);
        self.other_work = self.other_work.saturating_add(budget.unwrap_or(0).saturating_mul(price));
        match found {
            Found::States(states) => match self.search.adopt(states.into_iter().map(|entry| entry.1)) {
                true => Ok(Verdict::Solved),
                false => Err(Error::internal("the native engine rejects a model of the formula")),
            },
            Found::Nothing(core) => {
                self.core =
                    Some((0..assumptions.len()).filter(|&pin| core.contains(&assumptions[pin])).collect());
                Ok(Verdict::Unsatisfiable)
            }
            Found::Unknown => Ok(Verdict::Unknown),
        }
    }
}
