//! A compiled problem, and the plain way to solve it.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::options::{Options, Settings, derive_seed};
use super::run::{Run, Verdict};
use super::stepper::Stepper;
use crate::arithmetic::{self, Argument};
use crate::base::bits::Bits;
use crate::base::error::{Error, Result};
use crate::base::limits::Limit;
use crate::model::Model;
use crate::native::task::Task;
use crate::network::global::Global;
use crate::network::legend::Legend;
use crate::network::lower::Lowering;
use crate::network::{Compiled, Network};
use crate::problem::Problem;
use crate::problem::constraint::Constraint;
use crate::problem::geometry::Point;
use crate::problem::solution::Solution;
use crate::verify::Verifier;

/// The work spent on each tile's interior at compile time, to learn whether it can be filled at all.
const INTERIOR_PROBE: u64 = 5_000_000;

/// How a search ended.
#[derive(Clone, Debug)]
#[must_use]
pub enum Outcome {
    /// A solution, which has passed the verifier.
    Solved(Solution),
    /// Proved: there is no solution. [`Solver::check`] says why.
    Unsatisfiable,
    /// Time ran out, the call was cancelled, or the native engine gave up.
    Unknown,
}

impl Outcome {
    /// The solution, if there is one.
    pub fn solution(self) -> Option<Solution> {
        match self {
            Self::Solved(solution) => Some(solution),
            _ => None,
        }
    }

    /// `solved`, `unsatisfiable` or `unknown`.
    pub fn status(&self) -> &'static str {
        match self {
            Self::Solved(_) => "solved",
            Self::Unsatisfiable => "unsatisfiable",
            Self::Unknown => "unknown",
        }
    }
}

/// What a problem compiles to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Info {
    /// Each tile's name, and the cells of each of its orientations in the order of their numbers.
    pub tiles: Vec<(String, Vec<Vec<Point>>)>,
    /// The cells of all orientations together.
    pub atoms: usize,
    /// Distinct patterns learned, before any pruning; 0 without a kernel.
    pub patterns: usize,
    /// The cells that tiles must cover.
    pub open_cells: usize,
}

pub(crate) struct Core {
    pub model: Model,
    pub network: Arc<Network>,
    pub legend: Legend,
    /// What `task` is made from, until it is first asked for.
    unpropagated: Mutex<(Bits, Vec<Global>)>,
    task: OnceLock<std::result::Result<Task, usize>>,
    /// For each tile.
    pub interiors: Vec<Option<Solver>>,
    verifier: Verifier,
    argument: OnceLock<Option<Argument>>,
}

/// A problem, checked and compiled once for any number of questions. Clones share it, on any thread.
#[derive(Clone)]
pub struct Solver(pub(crate) Arc<Core>);

impl Solver {
    /// Checks the problem, learns from its samples and compiles it.
    ///
    /// # Errors
    /// If the problem is malformed or past a limit. One that is well formed but has no solution is no error.
    pub fn new(problem: &Problem) -> Result<Self> {
        Self::nested(problem, 0)
    }

    fn nested(problem: &Problem, depth: u64) -> Result<Self> {
        problem
            .limits
            .check(Limit::Nesting, depth, "tiles lie within tiles to")
            .map_err(|e| problem.source.locate(e))?;
        let mut model = Model::new(problem)?;
        let (mut interiors, mut unfillable) = (Vec::new(), Vec::new());
        for tile in &model.catalog.tiles {
            let inner =
                tile.interior.as_ref().map(|inner| model.interior_problem(&tile.name, inner)).transpose()?;
            let inner =
                inner.map(|inner| Self::nested(&inner.limits(problem.limits), depth + 1)).transpose()?;
            if let Some(inner) = &inner
                && inner.decide(&Options::new().seed(0).start(problem.limits)?.aside(Some(INTERIOR_PROBE)))?
                    == Verdict::Unsatisfiable
            {
                unfillable.push(tile.name.clone());
            }
            interiors.push(inner);
        }
        if !unfillable.is_empty() {
            let warning = format!(
                "no solution exists for the interior of {}, which is never placed",
                unfillable.join(", ")
            );
            let never = Constraint { key: Some("interior".to_owned()), ..Constraint::never(unfillable) };
            model = Model::new(&problem.clone().constrain(never))?;
            model.warnings.push(warning);
        }
        let Compiled { network, domains, globals, legend } = Compiled::new(&model)?;
        let network = Arc::new(network);
        let (unpropagated, task) = (Mutex::new((domains, globals)), OnceLock::new());
        let verifier = Verifier::new(&model);
        Ok(Self(Arc::new(Core {
            model,
            network,
            legend,
            unpropagated,
            task,
            interiors,
            verifier,
            argument: OnceLock::new(),
        })))
    }

    /// The problem that was compiled.
    pub fn problem(&self) -> &Problem {
        &self.0.model.problem
    }

    /// What looks like a mistake in the problem, though it is well formed.
    pub fn warnings(&self) -> &[String] {
        &self.0.model.warnings
    }

    /// The tiles, their orientations, and how many atoms and patterns there are.
    pub fn info(&self) -> Info {
        let (model, catalog) = (&self.0.model, &self.0.model.catalog);
        let shapes =
            |tile| catalog.orientations_of(tile).map(|id| catalog[id].body.cells().collect()).collect();
        Info {
            tiles: catalog.tile_ids().map(|tile| (catalog[tile].name.clone(), shapes(tile))).collect(),
            atoms: catalog.usable_atoms,
            patterns: if model.kernel.is_some() { self.0.network.states } else { 0 },
            open_cells: model.space.open_cells().count(),
        }
    }

    /// Looks for one solution.
    ///
    /// # Errors
    /// If a SAT solver is missing or fails, or the formula is past a limit.
    pub fn solve(&self, options: &Options) -> Result<Outcome> {
        self.solve_with(&self.settings(options)?)
    }

    pub(crate) fn settings(&self, options: &Options) -> Result<Settings> {
        options.start(self.problem().limits)
    }

    pub(crate) fn solve_with(&self, settings: &Settings) -> Result<Outcome> {
        Stepper::begin(self, settings, false).finish(|_| {})
    }

    /// Whether there is a solution, without making one.
    pub(crate) fn decide(&self, settings: &Settings) -> Result<Verdict> {
        self.task().map_or(Ok(Verdict::Unsatisfiable), |task| {
            Ok(Run::decide(task, &Settings { unseen: true, ..settings.clone() })?.0)
        })
    }

    /// The task to search; `None` if propagation or counting has refuted the problem.
    pub(crate) fn task(&self) -> Option<&Task> {
        if self.argument().is_some() { None } else { self.propagated().as_ref().ok() }
    }

    /// The task after arc consistency, or the node that was left with no state.
    pub(crate) fn propagated(&self) -> &std::result::Result<Task, usize> {
        self.0.task.get_or_init(|| {
            let (domains, globals) =
                std::mem::take(&mut *self.0.unpropagated.lock().unwrap_or_else(PoisonError::into_inner));
            Task::new(self.0.network.clone(), domains, globals.into_iter().map(Arc::new).collect())
        })
    }

    pub(crate) fn argument(&self) -> Option<&Argument> {
        self.0.argument.get_or_init(|| arithmetic::refute(&self.0.model, self.0.network.states)).as_ref()
    }

    pub(crate) fn lowering(&self) -> Lowering<'_> {
        Lowering { model: &self.0.model, sites: &self.0.network.sites, legend: &self.0.legend }
    }

    /// The verified solution for a state of each node, with no interiors yet.
    pub(crate) fn solution(&self, states: &[u32], seed: u64) -> Result<Solution> {
        let Core { model, network, legend, verifier, .. } = &*self.0;
        let solution = legend.solution(model, &network.sites, states, seed);
        verifier
            .judge(model, &solution)
            .map_err(|fault| Error::internal(format!("a result failed verification: {fault}")))?;
        Ok(solution)
    }

    /// The verified solution, with every interior filled.
    pub(crate) fn outcome(&self, states: &[u32], settings: &Settings) -> Result<Outcome> {
        let mut solution = self.solution(states, settings.seed)?;
        if self.0.interiors.iter().all(Option::is_none) {
            return Ok(Outcome::Solved(solution));
        }
        let kept = self
            .problem()
            .kept
            .as_ref()
            .map(|kept| self.0.model.kept_interiors(&kept.solution))
            .unwrap_or_default();
        for (index, piece) in solution.pieces.iter().enumerate() {
            let Some(inner) =
                &self.0.interiors[self.0.model.catalog.orientations[piece.form as usize].tile.index()]
            else {
                continue;
            };
            let seed =
                piece.origin.iter().fold(settings.seed, |seed, &value| derive_seed(seed, value as u64));
            let filled = match kept.get(piece) {
                Some(&earlier) => Some(earlier.clone()),
                None => inner.solve_with(&Settings { seed, ..settings.clone() })?.solution(),
            };
            let Some(filled) = filled else { return Ok(Outcome::Unknown) };
            solution.interiors.push((index, filled));
        }
        Ok(Outcome::Solved(solution))
    }
}

impl std::fmt::Debug for Solver {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Solver").field("size", &self.problem().size).finish_non_exhaustive()
    }
}
