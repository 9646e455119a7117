//! A compiled problem, and the plain way to solve it.

use std::sync::Arc;

use super::arguments::Arguments;
use super::interiors::Interior;
use super::options::{Options, Settings};
use super::start::Beginning;
use super::start::Start;
use super::stepper::Stepper;
use crate::base::budget::{Budget, unless_stopped};
use crate::base::error::{Error, Result};
use crate::base::limits::{Limit, check_memory};
use crate::base::status::Status;
use crate::constraints::meaning::{Judge, Meaning};
use crate::model::Model;
use crate::model::catalog::AtomId;
use crate::model::socket_uses::{SocketUse, socket_uses};
use crate::native::task::Propagated;
use crate::native::task::Task;
use crate::network::legend::Legend;
use crate::network::lower::Lowering;
use crate::network::{Compiled, Network};
use crate::problem::Problem;
use crate::problem::constraint::Constraint;
use crate::problem::geometry::Point;
use crate::problem::moves::Move;
use crate::problem::solution::Solution;
use crate::problem::statement::Statement;
use crate::problem::transform::Transform;
use crate::solve::interiors;
use crate::verify::verdict::Verdict;

/// How a search ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "lowercase"))]
#[must_use]
#[allow(clippy::large_enum_variant, reason = "programs match on it, and there is one for each solve")]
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
        Status::from(self).word()
    }
}

impl From<&Outcome> for Status {
    fn from(outcome: &Outcome) -> Self {
        match outcome {
            Outcome::Solved(_) => Self::Solved,
            Outcome::Unsatisfiable => Self::Unsatisfiable,
            Outcome::Unknown => Self::Unknown,
        }
    }
}

/// What a problem compiles to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Info {
    /// Each tile's name, and the cells of each of its orientations in the order of their numbers. On hexagons, that is
    /// for a tile whose origin is in row 0.
    pub tiles: Vec<(String, Vec<Vec<Point>>)>,
    /// For each of those tiles, how each of its orientations is turned.
    pub transforms: Vec<Vec<Transform>>,
    /// The tiles' sockets.
    pub sockets: Vec<SocketUse>,
    /// The cells of all orientations together.
    pub atoms: usize,
    /// Distinct patterns learned, before any pruning; 0 without a kernel.
    pub patterns: usize,
    /// The cells that tiles must cover.
    pub open_cells: usize,
    /// The key of each `reach` constraint, and its moves. A named set is spelled out.
    pub moves: Vec<(String, Vec<Move>)>,
}

/// A problem, checked and compiled once for any number of questions. Clones share it, on any thread.
#[derive(Clone)]
pub struct Solver {
    pub(crate) model: Arc<Model>,
    pub(crate) network: Arc<Network>,
    pub(crate) legend: Arc<Legend>,
    pub(crate) judge: Arc<Judge>,
    pub(crate) start: Arc<Start>,
    pub(crate) arguments: Arc<Arguments>,
    /// For each tile.
    pub(crate) interiors: Arc<[Option<Interior>]>,
    warnings: Arc<[String]>,
}

impl Solver {
    /// Checks the problem, learns from its samples and compiles it.
    ///
    /// # Errors
    /// If the problem is malformed or past a limit. One that is well formed but has no solution is no error.
    pub fn new(problem: &Problem) -> Result<Self> {
        Self::compile_within(problem, &Budget::endless())
    }

    /// As [`new`](Self::new), but it gives `None` if the options' timeout or cancel comes first.
    ///
    /// # Errors
    /// As for `new`.
    pub fn compile(problem: &Problem, options: &Options) -> Result<Option<Self>> {
        Self::compile_until(problem, &Budget::new(options.cancel.clone(), options.timeout))
    }

    pub(crate) fn compile_until(problem: &Problem, budget: &Budget) -> Result<Option<Self>> {
        unless_stopped(Self::compile_within(problem, budget))
    }

    /// It fails if it is stopped.
    pub(crate) fn compile_within(problem: &Problem, budget: &Budget) -> Result<Self> {
        Self::nested(problem, 0, budget)
    }

    fn nested(problem: &Problem, depth: u64, budget: &Budget) -> Result<Self> {
        problem
            .limits
            .check(Limit::Nesting, depth, "tiles lie within tiles to")
            .map_err(|e| problem.source.locate(e))?;
        let mut meaning = Meaning::new(problem, budget)?;
        let model = meaning.model.clone();
        let mut warnings = Vec::new();
        let mut interiors = Vec::new();
        for tile in &model.catalog.tiles {
            let compile = |inner: &Problem| {
                let inner = model.interior_problem(&tile.name, inner)?.limits(problem.limits);
                Interior::new(Self::nested(&inner, depth + 1, budget)?, budget)
            };
            interiors.push(tile.interior.as_deref().map(compile).transpose()?);
        }
        let names = |wanted: fn(&Interior) -> bool| -> Vec<String> {
            let tiles = model.catalog.tiles.iter().zip(&interiors);
            tiles
                .filter(|entry| entry.1.as_ref().is_some_and(wanted))
                .map(|entry| entry.0.name.clone())
                .collect()
        };
        let impossible = names(Interior::is_impossible);
        let doubtful = names(|interior| interior.is_in_doubt);
        if !impossible.is_empty() {
            let listed = impossible.join(", ");
            let never = Constraint { key: Some("interior".to_owned()), ..Constraint::never(impossible) };
            meaning = Meaning::new(&problem.clone().constrain(never), budget)?;
            warnings.push(format!("no solution exists for the interior of {listed}, which is never placed"));
        }
        if !doubtful.is_empty() {
            warnings.push(format!(
                "a short search found no solution for the interior of {}, which is placed only where nothing \
                 else will do",
                doubtful.join(", ")
            ));
        }
        let (Compiled { network, domains, legend }, globals) = meaning.compile(budget)?;
        let network = Arc::new(network);
        let model = meaning.model.clone();
        Ok(Self {
            start: Arc::new(Start::new(&model, network.clone(), domains, globals)),
            arguments: Arc::new(Arguments::new(model.clone(), network.states)),
            judge: Arc::new(Judge::new(meaning)),
            legend: Arc::new(legend),
            interiors: interiors.into(),
            warnings: [model.warnings.clone(), warnings].concat().into(),
            model,
            network,
        })
    }

    /// The problem that was compiled.
    pub fn problem(&self) -> &Problem {
        &self.model.problem
    }

    /// What looks like a mistake in the problem, though it is well formed.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The tiles, their orientations, and how many atoms and patterns there are.
    pub fn info(&self) -> Info {
        let model = &self.model;
        let catalog = &self.model.catalog;
        let phase = catalog.lattice.phase([0; 3]);
        let shapes = |tile| {
            catalog.orientations_of(tile).map(|id| catalog[id].footings[phase].cells.clone()).collect()
        };
        let transforms = |tile| catalog.orientations_of(tile).map(|id| catalog[id].transform).collect();
        let moves = |(index, constraint): (usize, &Constraint)| {
            let Statement::Reach { moves, .. } = &*constraint.statement else { return None };
            let listed = moves.list(catalog.lattice, model.space.has_depth()).ok()?;
            let as_given = listed.iter().map(|one| one.converted(|offset| catalog.lattice.point_at(offset)));
            Some((model.problem.constraint_key(index), as_given.collect()))
        };
        Info {
            tiles: catalog.tile_ids().map(|tile| (catalog[tile].name.clone(), shapes(tile))).collect(),
            transforms: catalog.tile_ids().map(transforms).collect(),
            sockets: socket_uses(model),
            atoms: catalog.usable_atoms,
            patterns: if model.kernel.is_some() { self.network.states } else { 0 },
            open_cells: model.space.open_cells().count(),
            moves: model.problem.constraints.iter().enumerate().filter_map(moves).collect(),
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
        Stepper::begin(self, settings).finish(u64::MAX, |_| {})
    }

    /// Whether there is a solution, without making one.
    pub(crate) fn decide(&self, settings: &Settings) -> Result<Status> {
        // Its stages find a solution far sooner than one search of all its layers.
        if self.model.space.is_layered {
            return Ok(Status::from(&self.solve_with(&Settings { polish: Some(0), ..settings.clone() })?));
        }
        match Beginning::of(self.task(&settings.budget))? {
            Beginning::Stopped => Ok(Status::Unknown),
            Beginning::Refuted => Ok(Status::Unsatisfiable),
            Beginning::Task(task) => {
                Ok(self.arguments.decide(&task, &Settings { verdict_only: true, ..settings.clone() })?.0)
            }
        }
    }

    /// The task whose solutions are the problem's; `None` if it is refuted. It fails if it is stopped.
    pub(crate) fn task(&self, budget: &Budget) -> Result<Option<Task>> {
        if self.outer_task(budget)?.is_some() { self.task_without_counting(budget) } else { Ok(None) }
    }

    /// `task` less a layered map's objects, if it can do without them. It fails if it is stopped.
    pub(crate) fn unfurnished(&self, task: &Task, budget: &Budget) -> Result<Task> {
        let bare = self.model.layering().map(|_| task.without_zero_weights(budget)).transpose()?;
        Ok(bare.flatten().unwrap_or_else(|| task.clone()))
    }

    /// As `task`, but no counting argument refutes it.
    pub(crate) fn task_without_counting(&self, budget: &Budget) -> Result<Option<Task>> {
        match self.start.propagated(budget)? {
            Propagated::Task(task) if interiors::has_doubtful_interiors(self) => {
                interiors::with_interiors_settled(self, task, budget)
            }
            propagated => Ok(propagated.task().cloned()),
        }
    }

    /// As `task`, but it still has the tiles whose interiors are in doubt.
    pub(super) fn outer_task(&self, budget: &Budget) -> Result<Option<&Task>> {
        Ok(if self.arguments.seek(budget)?.is_some() { None } else { self.start.propagated(budget)?.task() })
    }

    pub(crate) fn lowering(&self) -> Lowering<'_> {
        Lowering { model: &self.model, sites: &self.network.sites, legend: &self.legend }
    }

    /// The verified solution for a state of each node, with no interiors yet.
    pub(crate) fn solution(&self, states: &[u32], seed: u64) -> Result<Solution> {
        self.judged(states, seed)?
            .map_err(|fault| Error::internal(format!("a result failed verification: {fault}")))
    }

    /// As `solution`, for states that may break a constraint.
    pub(super) fn judged(&self, states: &[u32], seed: u64) -> Result<Verdict<Solution>> {
        let Self { model, network, legend, judge, .. } = self;
        check_memory(judge.bytes(), || "the solution is too large".to_owned())?;
        let distance = network.distance_from_sample(states);
        let solution = Solution { distance, ..legend.solution(model, &network.sites, states, seed) };
        Ok(judge.judge(&solution).map(|routes| Solution { routes, ..solution }))
    }

    /// A solution from a file, with all that one of this solver's own would know.
    pub(crate) fn adopt(&self, read: &Solution) -> Result<Solution> {
        let Self { model, judge, .. } = self;
        let routes =
            judge.judge(read).map_err(|fault| Error::input(format!("this is no solution: {fault}")))?;
        Ok(Solution { routes, cell_colors: model.problem.cell_colors.clone(), ..model.catalog.adopt(read)? })
    }

    /// Whether a grid with this atom on each open cell is a solution, interiors aside.
    pub(super) fn accepts(&self, atoms: &[AtomId]) -> bool {
        let Self { model, legend, judge, .. } = self;
        judge.judge(&legend.solution_of_atoms(model, |cell, _| atoms[cell], 0)).is_ok()
    }

    /// The verified solution, with every interior filled.
    pub(crate) fn outcome(&self, states: &[u32], settings: &Settings) -> Result<Outcome> {
        self.with_interiors(self.solution(states, settings.seed)?, settings)
    }

    pub(super) fn with_interiors(&self, solution: Solution, settings: &Settings) -> Result<Outcome> {
        let filled = interiors::fill_interiors(self, solution, settings, false)?;
        Ok(filled.map_or(Outcome::Unknown, Outcome::Solved))
    }
}

impl std::fmt::Debug for Solver {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Solver").field("size", &self.problem().size).finish_non_exhaustive()
    }
}
