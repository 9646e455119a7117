//! Exact answers: how many solutions there are, and one drawn with equal chance from all of them.
//!
//! Two methods take turns. A [`frontier`] counts without visiting the solutions, but needs a narrow grid and no
//! global constraint but counts. [Going through them](enumerate) suits any problem that has few.

mod counters;
mod cover;
pub(crate) mod enumerate;
mod frontier;
mod links;
mod packing;
mod pieces;
mod sequence;
pub(crate) mod symmetry;
mod table;

use std::fmt;

use log::info;
use num_bigint::BigUint;
use rand::{Rng as _, RngExt, SeedableRng};

use super::options::{Options, Settings};
use super::solver::{Outcome, Solver};
use crate::base::budget::Budget;
use crate::base::budget::unless_stopped;
use crate::base::error::Result;
use crate::base::limits::can_allocate;
use crate::base::tuning::TUNING;
use crate::native::random::Rng;
use crate::native::task::Task;
use crate::solve::start::Beginning;
use enumerate::{Enumeration, Step};
use frontier::{Frontier, Machine, Room};
use links::Links;
use packing::Packing;
use pieces::Pieces;

/// How many solutions there are, if that fits in 64 bits. [`Total`] has any number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// The solutions found.
    pub count: u64,
    /// Whether that is all of them. If not, the limit, the timeout or the largest `u64` came first, and it means
    /// "at least".
    pub exact: bool,
}

/// How many solutions there are, however many digits that takes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Total {
    count: BigUint,
    /// Whether that is all of them. If not, the limit or the timeout came first, and it means "at least".
    pub exact: bool,
}

impl Total {
    pub(crate) fn at_least(count: u64) -> Self {
        Self { count: count.into(), exact: false }
    }

    /// The number, in decimal.
    pub fn digits(&self) -> String {
        self.count.to_string()
    }

    /// The number, if it fits.
    pub fn to_u64(&self) -> Option<u64> {
        u64::try_from(&self.count).ok()
    }
}

impl fmt::Display for Total {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.exact { "" } else { "at least " }, self.count)
    }
}

/// Which method came to an end first.
enum Winner {
    Enumeration,
    Frontier(Box<Frontier>),
    Neither,
}

/// What the two methods are asked.
struct Race {
    is_for_draw: bool,
    /// For going through the solutions, once there is no frontier.
    work_limit: u64,
}

/// See [`Solver::count_exactly`].
pub(crate) fn count_exactly(solver: &Solver, limit: Option<u64>, options: &Options) -> Result<Total> {
    let settings = solver.settings(options)?;
    if limit == Some(0) {
        return Ok(Total::at_least(0));
    }
    let task = match Beginning::of(solver.task(&settings.budget))? {
        Beginning::Task(task) => task,
        Beginning::Refuted => return Ok(Total { exact: true, ..Total::at_least(0) }),
        Beginning::Stopped => return Ok(Total::at_least(0)),
    };
    let mut found = 0;
    let visit = |_: &Enumeration| {
        found += 1;
        Some(found) != limit
    };
    Ok(match race(solver, &task, Race { is_for_draw: false, work_limit: u64::MAX }, &settings, visit)? {
        Winner::Enumeration => Total { count: found.into(), exact: true },
        Winner::Frontier(frontier) => match limit.filter(|&limit| frontier.total() >= limit.into()) {
            Some(limit) => Total::at_least(limit),
            None => Total { count: frontier.total(), exact: true },
        },
        Winner::Neither => Total::at_least(found),
    })
}

/// See [`Solver::solve_uniformly`].
pub(crate) fn solve_uniformly(solver: &Solver, options: &Options) -> Result<Outcome> {
    let settings = solver.settings(options)?;
    let task = match Beginning::of(solver.task(&settings.budget))? {
        Beginning::Task(task) => task,
        Beginning::Refuted => return Ok(Outcome::Unsatisfiable),
        Beginning::Stopped => return Ok(Outcome::Unknown),
    };
    let rng = &mut Rng::seed_from_u64(settings.seed);
    let mut found = 0_u64;
    let mut kept = None;
    // The k-th solution replaces the one that is kept with a chance of 1 in k.
    let visit = |all: &Enumeration| {
        found += 1;
        if rng.random_range(0..found) == 0 {
            kept = Some(all.states());
        }
        true
    };
    let work_limit = if options.timeout.is_some() { u64::MAX } else { TUNING.uniform_work };
    let states = match race(solver, &task, Race { is_for_draw: true, work_limit }, &settings, visit)? {
        Winner::Enumeration => kept,
        Winner::Frontier(frontier) if frontier.total() == BigUint::ZERO => None,
        Winner::Frontier(mut frontier) => {
            let rank = below(&frontier.total(), rng);
            let Some(states) = unless_stopped(frontier.solution(rank, &settings.budget))?.flatten() else {
                return Ok(Outcome::Unknown);
            };
            Some(states)
        }
        Winner::Neither => return Ok(Outcome::Unknown),
    };
    states.map_or(Ok(Outcome::Unsatisfiable), |states| solver.outcome(&states, &settings))
}

/// Gives the two methods turns. `visit` sees each solution that is gone through, and ends the race with false.
fn race(
    solver: &Solver,
    task: &Task,
    race: Race,
    settings: &Settings,
    mut visit: impl FnMut(&Enumeration) -> bool,
) -> Result<Winner> {
    // Where the system has less to give, a frontier that fits in that may still do.
    let mut bytes = settings.limits.count_bytes;
    while !can_allocate(bytes) {
        bytes /= 2;
    }
    let mut frontier = machine(solver, task, bytes, &settings.budget)?
        .map(|machine| Frontier::new(machine, bytes, race.is_for_draw));
    let short = TUNING.refutation_effort.for_nodes(task.network.nodes());
    let last_effort = Some(race.work_limit).filter(|&limit| limit < u64::MAX);
    // The order of the solutions is the same for every seed, so that the winner is too.
    let settings = &Settings { seed: 0, ..settings.clone() };
    let mut all =
        Enumeration::new(solver, task, if frontier.is_some() { Some(short) } else { last_effort }, settings)?;
    let mut has_solution = false;
    loop {
        let turn = frontier.as_ref().map(|frontier| frontier.work() / TUNING.frontier_steps_per_work);
        match all.advance(turn.unwrap_or(race.work_limit)) {
            Step::Solution if visit(&all) => has_solution = true,
            Step::Complete => return Ok(Winner::Enumeration),
            Step::Solution | Step::Stopped => return Ok(Winner::Neither),
            Step::Paused => {
                let Some(mut live) = frontier.take() else { return Ok(Winner::Neither) };
                match unless_stopped(live.step(&settings.budget))? {
                    Some(Room::Enough) if live.has_ended() => {
                        info!("frontier: {} steps; counted", live.work());
                        return Ok(Winner::Frontier(Box::new(live)));
                    }
                    Some(Room::Enough) => frontier = Some(live),
                    Some(Room::Exhausted) => {
                        info!("frontier: {} steps; it needs more than {bytes} bytes", live.work())
                    }
                    None => return Ok(Winner::Neither),
                }
                if frontier.is_none() && !has_solution {
                    all = Enumeration::new(solver, task, last_effort, settings)?;
                }
            }
        }
    }
}

/// `None` if no frontier suits the task, or fits the budget. A puzzle is better gone through: its partial fills seldom recur.
fn machine(solver: &Solver, task: &Task, bytes: u64, budget: &Budget) -> Result<Option<Box<dyn Machine>>> {
    const BYTES_PER_ENTRY: u64 = 32;
    /// What making a machine takes beside that.
    const SETUP_BYTES_PER_ENTRY: u64 = 96;
    const SETUP_BYTES_PER_NODE: u64 = 640;
    let entries = task.domains.iter().map(|word| u64::from(word.count_ones())).sum::<u64>();
    let setup = entries * SETUP_BYTES_PER_ENTRY + task.network.nodes() as u64 * SETUP_BYTES_PER_NODE;
    if entries * BYTES_PER_ENTRY > bytes || !sequence::may_be_narrow(&task.network) || !can_allocate(setup) {
        return Ok(None);
    }
    let make = || -> Result<Option<Box<dyn Machine>>> {
        Ok(match Packing::new(&solver.model, task, budget)? {
            Some(packing) if packing.is_puzzle() && cover::ExactCover::fits(&packing) => None,
            Some(packing) => Pieces::new(packing, budget)?.map(|pieces| Box::new(pieces) as _),
            None => Links::new(task, budget)?.map(|links| Box::new(links) as _),
        })
    };
    Ok(unless_stopped(make())?.flatten())
}

/// A number below `bound`, which is not 0, with the same chance for each.
fn below(bound: &BigUint, rng: &mut Rng) -> BigUint {
    let words = bound.bits().div_ceil(32);
    loop {
        let number =
            BigUint::new((0..words).map(|_| rng.next_u32()).collect()) >> (32 * words - bound.bits());
        if number < *bound {
            return number;
        }
    }
}
