//! What a request gives.

use std::sync::Arc;

use itertools::Itertools;
use serde_json::{Map, Value};

use super::question::Question;
use super::spelling::Spelling;
use crate::arithmetic::refutation::Argument;
use crate::base::budget::Budget;
use crate::base::error::{Error, Result};
use crate::base::status::Status;
use crate::compose::assembly::Assembly;
use crate::compose::structure::{Assembled, Structure};
use crate::draw::record::Recorder;
use crate::explain::check::Cause;
use crate::explain::compare::Trial;
use crate::explain::hints;
use crate::explain::sweep::Fill;
use crate::explain::usage::Usage;
use crate::layers::Layering;
use crate::model::Model;
use crate::problem::geometry::{Point, Size, sub};
use crate::problem::solution::Solution;
use crate::problem::survey::Survey;
use crate::problem::tile_grid::TileGrid;
use crate::problem::transform::Transform;
use crate::sat::cnf::FormulaSize;
use crate::solve::exact::Total;
use crate::solve::export::MeasuredFormula;
use crate::solve::solver::{Info, Outcome, Solver};
use crate::solve::world::blueprint::Blueprint;
use crate::solve::world::window::Window;
use crate::verify::verdict::Fault;

/// The answer to any [`Question`]. Each part is `None` or empty unless the question gives it.
#[must_use]
pub struct Answer {
    pub(crate) question: Question,
    pub(crate) status: Status,
    pub(crate) size: Size,
    pub(crate) seed: u64,
    pub(crate) reason: Option<String>,
    pub(crate) content: Content,
    pub(crate) findings: Findings,
    /// The tiles that it could have.
    pub(crate) names: Vec<String>,
    pub(crate) warnings: Vec<String>,
    pub(crate) spelling: Spelling,
    pub(crate) is_on_graph: bool,
    pub(crate) draws_routes: bool,
    pub(crate) recorder: Option<Recorder>,
}

/// What an answer draws or saves.
pub(crate) enum Content {
    Nothing,
    Solution(Solver, Box<Solution>),
    Window(Box<Window>),
    /// With the model of each part.
    Structure(Vec<Arc<Model>>, Structure),
    Cause(Solver, Box<Cause>),
    Sheet(Solver),
    Formula(Box<MeasuredFormula>),
}

/// What an answer says beside its content.
#[derive(Default)]
pub(crate) struct Findings {
    pub argument: Option<Argument>,
    /// The one of an assembly that could not be made.
    pub component: Option<String>,
    pub objective: Option<Objective>,
    pub is_uniform: bool,
    pub margin: Option<Margin>,
    /// The one that a window is of.
    pub world: Option<Blueprint>,
    pub usage: Option<Usage>,
    pub total: Option<Total>,
    pub fills: Vec<(Size, Fill)>,
    pub trials: Vec<Trial>,
    pub info: Option<Info>,
    pub survey: Option<Arc<Survey>>,
    pub layering: Option<Arc<Layering>>,
    pub parts: Vec<Part>,
    pub fault: Option<Fault>,
    /// Whether what was verified says that there is no solution.
    pub is_refutation: bool,
    /// Fields for its JSON that a front end has added, such as the name of a file that it wrote.
    pub added: Map<String, Value>,
}

/// One component of an assembly.
pub(crate) struct Part {
    pub name: String,
    pub size: Size,
    /// The one that it rests on, and on which side of that.
    pub parent: Option<(String, String)>,
    pub info: Info,
}

/// How good a solution is, for `minimize` or `maximize`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Objective {
    /// How many of the tiles it places.
    pub count: u64,
    /// It is proved that no solution has a better count than this.
    pub bound: u64,
    /// Whether the count meets the bound. If not, it is the best found in the time.
    pub is_optimal: bool,
}

/// What the option `margin` came to.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Margin {
    /// How many cells along the seams were made anew.
    pub width: u32,
    /// The cells of the earlier solution whose tile is another now, in reading order.
    pub changed: Vec<Point>,
}

impl Answer {
    pub(crate) fn bare(status: Status, size: Size, seed: u64) -> Self {
        Self {
            question: Question::Solve,
            status,
            size,
            seed,
            reason: None,
            content: Content::Nothing,
            findings: Findings::default(),
            names: Vec::new(),
            warnings: Vec::new(),
            spelling: Spelling::default(),
            is_on_graph: false,
            draws_routes: false,
            recorder: None,
        }
    }

    /// With the counting argument that refutes the problem, if a search has found one.
    pub(crate) fn of(solver: &Solver, outcome: Outcome, seed: u64) -> Self {
        let status = Status::from(&outcome);
        let argument = solver.arguments.found().filter(|_| status == Status::Unsatisfiable).cloned();
        let content =
            outcome.solution().map(|solution| Content::Solution(solver.clone(), Box::new(solution)));
        Self {
            reason: argument.as_ref().map(|argument| argument.reason.clone()),
            content: content.unwrap_or(Content::Nothing),
            findings: Findings { argument, ..Findings::default() },
            names: solver.model.catalog.names.list.clone(),
            is_on_graph: solver.problem().topology.is_graph(),
            ..Self::bare(status, solver.problem().size, seed)
        }
    }

    pub(crate) fn of_window(window: Window) -> Self {
        let bare = Self::bare(Status::Solved, window.solution.size, window.solution.seed);
        let names = window.solver.model.catalog.names.list.clone();
        Self { question: Question::Chunk, names, content: Content::Window(Box::new(window)), ..bare }
    }

    pub(crate) fn of_assembly(
        assembly: &Assembly,
        assembled: Assembled,
        seed: u64,
        budget: &Budget,
    ) -> Result<Self> {
        let (status, setback) = match assembled {
            Assembled::Solved(structure) => return Self::of_structure(assembly, structure, budget),
            Assembled::Unsatisfiable(setback) => (Status::Unsatisfiable, setback),
            Assembled::Unknown(setback) => (Status::Unknown, setback),
        };
        Ok(Self {
            reason: Some(setback.to_string()),
            findings: Findings { component: Some(setback.component), ..Findings::default() },
            ..Self::bare(status, Size([0; 3]), seed)
        })
    }

    fn of_structure(assembly: &Assembly, mut structure: Structure, budget: &Budget) -> Result<Self> {
        let models = assembly.models(budget)?;
        // One that was read from a file lacks the numbers of its orientations.
        for (part, model) in structure.parts.iter_mut().zip(&models) {
            part.solution.forms = model.catalog.own_forms(&part.solution.forms)?.into();
        }
        let bare = Self::bare(Status::Solved, structure.bounds().1, structure.seed);
        let names = models.iter().flat_map(|model| &model.catalog.names.list).unique().cloned().collect();
        Ok(Self { names, content: Content::Structure(models, structure), ..bare })
    }

    /// For a question that seeks no solution, it is `Solved` once that has been answered.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The seed that gives it again.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// The cells along x, y and z.
    pub fn size(&self) -> Size {
        self.size
    }

    /// Where its lowest corner lies, in a world or an assembly.
    pub fn origin(&self) -> [i64; 3] {
        match &self.content {
            Content::Window(window) => window.origin,
            Content::Structure(_, structure) => structure.bounds().0.map(i64::from),
            _ => [0; 3],
        }
    }

    /// Why there is no solution, or why none was found, if that is known.
    pub fn reason(&self) -> Option<&str> {
        self.reason.as_deref()
    }

    /// What may not have been meant, in the files and in the problem.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// What to try if the solution, though it is valid, is most likely not what was wanted.
    pub fn hint(&self) -> Option<String> {
        let is_plain = self.findings.objective.is_none()
            && !self.findings.is_uniform
            && self.question == Question::Solve;
        let hint = match &self.content {
            Content::Solution(solver, solution) if is_plain => hints::hint(solver, solution),
            Content::Window(window) => hints::window_hint(&window.solver, &window.solution),
            _ => None,
        };
        hint.map(|hint| self.spelling.text(&hint))
    }

    /// The placed tiles, which have been verified. Those of a window count from its [`origin`](Self::origin).
    pub fn solution(&self) -> Option<&Solution> {
        match &self.content {
            Content::Solution(_, solution) => Some(solution),
            Content::Window(window) => Some(&window.solution),
            _ => None,
        }
    }

    /// The placed tiles of an assembly.
    pub fn structure(&self) -> Option<&Structure> {
        if let Content::Structure(_, structure) = &self.content { Some(structure) } else { None }
    }

    /// The tile on each cell, of a solution, a window or an assembly.
    ///
    /// # Errors
    /// If it has no tiles. The message says why.
    pub fn grid(&self) -> Result<TileGrid> {
        if self.solution().is_none() && self.structure().is_none() {
            return Err(self.has_no_tiles());
        }
        let mut grid = TileGrid::empty(self.size, self.names.clone())?;
        if let Some(solution) = self.solution() {
            let shown = |form: usize| Some(solution.forms[form].transform.unwrap_or_default());
            solution.paint(&mut grid, shown, |cell| solution.inside(cell));
        }
        let corner = self.origin().map(|value| value as i32);
        for part in self.structure().into_iter().flat_map(|structure| &structure.parts) {
            part.solution.paint(
                &mut grid,
                |form| part.solid[form].then(|| part.transform(&part.solution.forms[form])),
                |cell| Some(sub(part.to_world(cell), corner)),
            );
        }
        Ok(grid)
    }

    /// For each placed tile: its transform, and its [position](crate::Placement::position) in the world.
    pub fn transforms(&self) -> Vec<(Transform, [f64; 3])> {
        match &self.content {
            Content::Solution(_, solution) => {
                solution.placements().map(|placed| (placed.transform(), placed.position())).collect()
            }
            Content::Window(window) => window.transforms().collect(),
            Content::Structure(_, structure) => structure.transforms().collect(),
            _ => Vec::new(),
        }
    }

    pub(super) fn has_no_tiles(&self) -> Error {
        let why = self.reason.as_ref().map(|reason| format!(": {reason}")).unwrap_or_default();
        Error::input(format!("there are no tiles to draw: the status is {}{why}", self.status))
    }

    /// After a check that finds no solution: the rules at fault, and what would work.
    pub fn cause(&self) -> Option<&Cause> {
        if let Content::Cause(_, cause) = &self.content { Some(cause) } else { None }
    }

    /// After a check with `tiles`.
    pub fn usage(&self) -> Option<&Usage> {
        self.findings.usage.as_ref()
    }

    /// After a solve with `minimize` or `maximize`.
    pub fn objective(&self) -> Option<Objective> {
        self.findings.objective
    }

    /// After a solve with `margin`.
    pub fn margin(&self) -> Option<&Margin> {
        self.findings.margin.as_ref()
    }

    /// After a count.
    pub fn total(&self) -> Option<&Total> {
        self.findings.total.as_ref()
    }

    /// After a sweep: each size, in reading order.
    pub fn fills(&self) -> &[(Size, Fill)] {
        &self.findings.fills
    }

    /// After a comparison.
    pub fn trials(&self) -> &[Trial] {
        &self.findings.trials
    }

    /// After `info` of a problem.
    pub fn info(&self) -> Option<&Info> {
        self.findings.info.as_ref()
    }

    /// After `verify`: what is wrong, if anything.
    pub fn fault(&self) -> Option<&Fault> {
        self.findings.fault.as_ref()
    }

    /// After `dimacs`.
    pub fn formula_size(&self) -> Option<FormulaSize> {
        if let Content::Formula(formula) = &self.content { Some(formula.size) } else { None }
    }
}

impl std::fmt::Debug for Answer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut shown = f.debug_struct("Answer");
        shown
            .field("status", &self.status)
            .field("size", &self.size)
            .field("seed", &self.seed)
            .field("reason", &self.reason)
            .finish_non_exhaustive()
    }
}
