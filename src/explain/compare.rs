//! The native engine against every SAT solver, on one problem.
//!
//! Each works alone: the SAT solvers get no hints, and nobody gets a counting argument.

use std::time::Duration;

use itertools::Itertools;
use web_time::Instant;

use crate::base::budget::Cancel;
use crate::base::budget::unless_stopped;
use crate::base::error::{Error, Result};
use crate::base::status::Status;
use crate::native::heuristics::{Order, Recovery};
use crate::sat::backend::SatSolver;
use crate::sat::encode::portion::{Portion, Strength};
use crate::sat::instance::{Found, Instance};
use crate::solve::export;
use crate::solve::options::{Engine, Options};
use crate::solve::schedule::Schedule;
use crate::solve::solver::Solver;
use crate::solve::start::Beginning;

const ORDERS: [(&str, Order); 8] = [
    ("auto", Order::Auto),
    ("entropy", Order::Entropy),
    ("fewest-states", Order::FewestStates),
    ("lexical", Order::Lexical),
    ("spiral", Order::Spiral),
    ("hilbert", Order::Hilbert),
    ("random", Order::Random),
    ("anti-entropy", Order::AntiEntropy),
];
const RECOVERIES: [(&str, Recovery); 3] = [
    ("save-points", Recovery::SavePoints),
    ("restart", Recovery::Restart),
    ("backtrack", Recovery::Backtrack),
];

/// How one engine or SAT solver fared.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Trial {
    /// `native`, or the SAT solver's name. In a survey also `auto`, and such as `order spiral` and `recovery restart`.
    pub name: String,
    /// How many times it ran.
    pub runs: u64,
    /// The runs that found a solution, which was verified.
    pub solved: u64,
    /// The runs that proved that there is none.
    pub refuted: u64,
    /// The mean number of conflicts in a run, if the solver tells.
    pub conflicts: Option<u64>,
    /// The mean time of a run, with encoding.
    pub time: Duration,
    /// The conflicts and the time of each run that came to a verdict.
    pub decided: Vec<(Option<u64>, Duration)>,
}

impl Trial {
    /// `solved`, `unsatisfiable` or `unknown`.
    pub fn verdict(&self) -> &'static str {
        let status = match (self.solved, self.refuted) {
            (0, 0) => Status::Unknown,
            (0, _) => Status::Unsatisfiable,
            _ => Status::Solved,
        };
        status.word()
    }

    fn of(
        name: String,
        runs: u64,
        cancel: &Cancel,
        mut run: impl FnMut(u64) -> Result<(Status, Option<u64>)>,
    ) -> Result<Self> {
        let mut trial = Self {
            name,
            runs,
            solved: 0,
            refuted: 0,
            conflicts: Some(0),
            time: Duration::ZERO,
            decided: Vec::new(),
        };
        let start = Instant::now();
        for index in (0..runs).take_while(|&index| index == 0 || !cancel.is_cancelled()) {
            let began = Instant::now();
            let (verdict, conflicts) = run(index)?;
            trial.decided.extend((verdict != Status::Unknown).then(|| (conflicts, began.elapsed())));
            trial.solved += u64::from(verdict == Status::Solved);
            trial.refuted += u64::from(verdict == Status::Unsatisfiable);
            trial.conflicts = trial.conflicts.zip(conflicts).map(|(sum, more)| sum + more);
        }
        Ok(Self {
            conflicts: trial.conflicts.map(|sum| sum / runs),
            time: start.elapsed().div_f64(runs as f64),
            ..trial
        })
    }
}

/// See [`Solver::survey`].
pub(crate) fn survey(solver: &Solver, seeds: u64, options: &Options) -> Result<Vec<Trial>> {
    let native = options.clone().engine(Engine::Native);
    let mut entrants = vec![
        ("auto".to_owned(), options.clone().engine(Engine::Auto)),
        ("native".to_owned(), native.clone()),
    ];
    entrants.extend(ORDERS.map(|(name, order)| (format!("order {name}"), native.clone().order(order))));
    entrants.extend(RECOVERIES.map(|(name, way)| (format!("recovery {name}"), native.clone().recovery(way))));
    run_trials(solver, &entrants, seeds, options)
}

fn search_alone(solver: &Solver, options: &Options, index: u64) -> Result<(Status, Option<u64>)> {
    let settings = solver.settings(&options.clone().seed(options.seed.unwrap_or(1).wrapping_add(index)))?;
    let mut schedule = match Beginning::of(solver.task_without_counting(&settings.budget))? {
        Beginning::Task(task) => Schedule::new(&task, &settings),
        Beginning::Refuted => return Ok((Status::Unsatisfiable, Some(0))),
        Beginning::Stopped => return Ok((Status::Unknown, Some(0))),
    };
    let verdict = schedule.finish()?;
    if verdict == Status::Solved {
        solver.solution(&schedule.states(verdict), settings.seed)?;
    }
    Ok((verdict, Some(schedule.conflicts())))
}

/// The `entrants` on each seed, and then the SAT solvers.
pub(crate) fn run_trials(
    solver: &Solver,
    entrants: &[(String, Options)],
    seeds: u64,
    options: &Options,
) -> Result<Vec<Trial>> {
    let mut trials = Vec::new();
    for (name, options) in entrants {
        trials.push(Trial::of(name.clone(), seeds.max(1), &options.cancel, |index| {
            search_alone(solver, options, index)
        })?);
    }
    let extra = options.solver.clone().filter(|sat| !SatSolver::built_in().contains(sat));
    for sat in SatSolver::built_in().into_iter().chain(extra) {
        trials.push(Trial::of(sat.to_string(), 1, &options.cancel, |_| ask_alone(solver, &sat, options))?);
    }
    let names = |said: fn(&&Trial) -> bool| trials.iter().filter(said).map(|trial| &trial.name).join(", ");
    match (names(|trial| trial.solved > 0), names(|trial| trial.refuted > 0)) {
        (yes, no) if yes.is_empty() || no.is_empty() => Ok(trials),
        (yes, no) => Err(Error::solver(format!(
            "THE ENGINES CONTRADICT EACH OTHER: {yes} found a verified solution, but {no} said that there is none"
        ))),
    }
}

fn ask_alone(solver: &Solver, sat: &SatSolver, options: &Options) -> Result<(Status, Option<u64>)> {
    let settings = solver.settings(options)?;
    let Some((domains, globals)) = unless_stopped(export::to_encode(solver, &settings.budget))? else {
        return Ok((Status::Unknown, None));
    };
    let portion = Portion { network: &solver.network, domains: &domains, nodes: None, lazy: true };
    let Some(mut instance) = Instance::new(
        portion,
        &globals,
        Strength::Full,
        sat,
        settings.seed,
        &settings.budget,
        settings.limits,
    )?
    else {
        return Ok((Status::Unknown, None));
    };
    let verdict = match instance.solve(&[], &[], None, &settings.budget)? {
        Found::States(states) => {
            solver.solution(&states.into_iter().map(|entry| entry.1 as u32).collect_vec(), settings.seed)?;
            Status::Solved
        }
        Found::Nothing(_) => Status::Unsatisfiable,
        Found::Unknown => Status::Unknown,
    };
    Ok((verdict, instance.conflicts()))
}
