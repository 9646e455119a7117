//! The native engine against every SAT solver, on one problem.
//!
//! Each works alone: the SAT solvers get no hints, and nobody gets a counting argument.

use std::time::{Duration, Instant};

use itertools::Itertools;

use crate::base::error::{Error, Result};
use crate::base::stop::unless_stopped;
use crate::sat::backend::SatSolver;
use crate::sat::encode::Subject;
use crate::sat::instance::{Found, Instance};
use crate::solve::options::{Engine, Options};
use crate::solve::schedule::{Schedule, Verdict};
use crate::solve::solver::Solver;

/// How one engine or SAT solver fared.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Trial {
    /// `native`, or the SAT solver's name.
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
}

impl Trial {
    /// `solved`, `unsatisfiable` or `unknown`.
    pub fn verdict(&self) -> &'static str {
        match (self.solved, self.refuted) {
            (0, 0) => "unknown",
            (0, _) => "unsatisfiable",
            _ => "solved",
        }
    }

    fn of(
        name: String,
        runs: u64,
        mut run: impl FnMut(u64) -> Result<(Verdict, Option<u64>)>,
    ) -> Result<Self> {
        let (mut trial, start) = (
            Self { name, runs, solved: 0, refuted: 0, conflicts: Some(0), time: Duration::ZERO },
            Instant::now(),
        );
        for index in 0..runs {
            let (verdict, conflicts) = run(index)?;
            trial.solved += u64::from(verdict == Verdict::Solved);
            trial.refuted += u64::from(verdict == Verdict::Unsatisfiable);
            trial.conflicts = trial.conflicts.zip(conflicts).map(|(sum, more)| sum + more);
        }
        Ok(Self {
            conflicts: trial.conflicts.map(|sum| sum / runs),
            time: start.elapsed().div_f64(runs as f64),
            ..trial
        })
    }
}

impl Solver {
    /// Runs the native engine on `seeds` seeds, then each built-in SAT solver, and the options' own if it is
    /// another. The timeout is for each run.
    ///
    /// # Errors
    /// If one finds a solution and another says that there is none, and as for [`solve`](Self::solve).
    pub fn compare(&self, seeds: u64, options: &Options) -> Result<Vec<Trial>> {
        let first_seed = options.seed.unwrap_or(1);
        let native = |index: u64| {
            let settings =
                self.settings(&options.clone().engine(Engine::Native).seed(first_seed.wrapping_add(index)))?;
            let mut schedule = match unless_stopped(self.task_without_counting(&settings.stop))? {
                Some(Some(task)) => Schedule::new(&task, &settings),
                Some(None) => return Ok((Verdict::Unsatisfiable, Some(0))),
                None => return Ok((Verdict::Unknown, Some(0))),
            };
            let verdict = schedule.finish()?;
            if let Some(search) = schedule.search().filter(|_| verdict == Verdict::Solved) {
                self.solution(&search.states(), settings.seed)?;
            }
            Ok((verdict, Some(schedule.search().map_or(0, |search| search.conflicts))))
        };
        let mut trials = vec![Trial::of("native".to_owned(), seeds.max(1), native)?];
        let extra = options.solver.clone().filter(|solver| !SatSolver::built_in().contains(solver));
        for solver in SatSolver::built_in().into_iter().chain(extra) {
            trials.push(Trial::of(solver.to_string(), 1, |_| self.ask_alone(&solver, options))?);
        }
        let names =
            |said: fn(&&Trial) -> bool| trials.iter().filter(said).map(|trial| &trial.name).join(", ");
        match (names(|trial| trial.solved > 0), names(|trial| trial.refuted > 0)) {
            (yes, no) if yes.is_empty() || no.is_empty() => Ok(trials),
            (yes, no) => Err(Error::solver(format!(
                "THE ENGINES CONTRADICT EACH OTHER: {yes} found a verified solution, but {no} said that there is none"
            ))),
        }
    }

    fn ask_alone(&self, solver: &SatSolver, options: &Options) -> Result<(Verdict, Option<u64>)> {
        let settings = self.settings(options)?;
        let Some((domains, globals)) = unless_stopped(self.to_encode(&settings.stop))? else {
            return Ok((Verdict::Unknown, None));
        };
        let subject = Subject {
            network: &self.0.network,
            domains: &domains,
            globals: &globals,
            nodes: None,
            lazy: true,
        };
        let Some(mut instance) = Instance::new(subject, solver, &settings.stop, settings.limits)? else {
            return Ok((Verdict::Unknown, None));
        };
        let verdict = match instance.solve(&[], &[], None, &settings.stop)? {
            Found::States(states) => {
                self.solution(&states.into_iter().map(|entry| entry.1 as u32).collect_vec(), settings.seed)?;
                Verdict::Solved
            }
            Found::Nothing(_) => Verdict::Unsatisfiable,
            Found::Unknown => Verdict::Unknown,
        };
        Ok((verdict, instance.conflicts()))
    }
}
