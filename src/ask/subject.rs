//! An input that has been read, for any number of questions.

use std::path::PathBuf;
use std::sync::OnceLock;

use super::answer::Answer;
use super::clock::Clock;
use super::input::Input;
use super::open;
use super::options::RequestOptions;
use super::prepared::Prepared;
use super::question::{Group, Question};
use super::solving::Solving;
use super::world;
use crate::base::budget::Budget;
use crate::base::error::{Error, Result};
use crate::base::limits::Limits;
use crate::compose::assembly::Assembly;
use crate::files::load::Design;
use crate::files::reader::Reader;
use crate::problem::Problem;
use crate::solve::options::random_seed;
use crate::solve::session::Session;
use crate::solve::solver::Solver;
use crate::solve::world::World;

/// A problem or an assembly that is read and compiled once. It can be asked from any thread.
///
/// ```
/// use nutwfc::ask::{Input, Question, RequestOptions, Subject};
///
/// let dominoes = Input::text("size = [4, 4]\ntiles = [{ name = 'domino', box = [2, 1], rotations = 'z' }]");
/// let subject = Subject::open(dominoes, &RequestOptions::new())?;
/// let count = subject.ask(Question::Count, &RequestOptions::new())?;
/// assert_eq!(count.total().and_then(|total| total.to_u64()), Some(36));
/// let level = subject.ask(Question::Solve, &RequestOptions::new().seed(7))?;
/// assert_eq!(level.grid()?.tile_at([0, 0]), Some("domino"));
/// # Ok::<(), nutwfc::Error>(())
/// ```
pub struct Subject {
    pub(super) input: Input,
    pub(crate) design: Design,
    pub(super) limits: Limits,
    /// Whether the user gave it a size.
    pub(super) has_size: bool,
    /// The files that it was made from.
    pub(super) inputs: Vec<PathBuf>,
    /// About those files.
    pub(super) warnings: Vec<String>,
    pub(super) solver: OnceLock<Solver>,
}

impl Subject {
    /// Reads the input, and compiles it if it is a problem. The options are `size`, those for a sample or a tile
    /// set, the limits, and `timeout`.
    ///
    /// # Errors
    /// If a file cannot be read, is malformed or is past a limit, or if the timeout or a cancel comes first.
    pub fn open(input: impl Into<Input>, options: &RequestOptions) -> Result<Self> {
        let input = input.into();
        let spelling = input.spelling;
        let open = || {
            options.check(Group::SETTINGS, "opening an input; give it with the question")?;
            let budget = Clock::start(options).preparing;
            let mut reader = input.reader(options.limits(), &budget);
            let subject = Self::read(input, options, &mut reader)?;
            if let Design::Problem(_) = subject.design {
                subject.compiled(&budget)?;
            }
            Ok(subject)
        };
        spelling.result(open())
    }

    /// It is compiled when a question first needs that. It fails if it is stopped.
    pub(crate) fn read(input: Input, options: &RequestOptions, reader: &mut Reader) -> Result<Self> {
        let design = open::open(reader, &input.path, options)?;
        Ok(Self {
            limits: reader.limits,
            has_size: options.size.is_some(),
            inputs: reader.inputs.clone(),
            warnings: input.warn(&reader.warnings),
            ..Self::of(input, design)
        })
    }

    /// Another problem that was made from the same files.
    #[cfg(feature = "studio")]
    pub(crate) fn with_problem(&self, problem: Problem) -> Self {
        let bare = Self::of(self.input.clone(), Design::Problem(Box::new(problem)));
        Self { limits: self.limits, inputs: self.inputs.clone(), warnings: self.warnings.clone(), ..bare }
    }

    fn of(input: Input, design: Design) -> Self {
        Self {
            input,
            design,
            limits: Limits::default(),
            has_size: false,
            inputs: Vec::new(),
            warnings: Vec::new(),
            solver: OnceLock::new(),
        }
    }

    /// Answers a question. A timeout or a cancel gives an answer whose status is unknown.
    ///
    /// # Errors
    /// If an option is malformed or does not apply, or a SAT solver fails. No solution is an answer, not an error.
    pub fn ask(&self, question: Question, options: &RequestOptions) -> Result<Answer> {
        self.input.spelling.result(self.prepare(question, options).and_then(|prepared| prepared.answer()))
    }

    /// Begins the solve that `ask` would do, for a game that does a little of it in each frame.
    ///
    /// # Errors
    /// As for `ask`; and for an assembly, or with `minimize`, `maximize` or `uniform`, which have no steps.
    pub fn begin(&self, options: &RequestOptions) -> Result<Solving> {
        self.input.spelling.result(self.prepare(Question::Solve, options).and_then(Solving::new))
    }

    pub(crate) fn prepare(&self, question: Question, options: &RequestOptions) -> Result<Prepared> {
        options.check(question.groups(), &format!("{} of an input that is open already", question.word()))?;
        Prepared::new(self, question, options, Prepared::clock(question, options))
    }

    /// Begins a session, which solves again and again as pins come and go.
    ///
    /// # Errors
    /// If an option does not apply, or the subject is an assembly.
    pub fn session(&self, options: &RequestOptions) -> Result<Session> {
        let begin = || {
            options.check(Group::SESSION, "a session")?;
            self.compiled(&Clock::start(options).preparing)?.session(&options.for_search())
        };
        self.input.spelling.result(begin())
    }

    /// Makes or opens the endless world whose windows [`Question::Chunk`] gives, to take many of them.
    ///
    /// # Errors
    /// If an option does not apply, and as for [`World::new`].
    pub fn world(&self, options: &RequestOptions) -> Result<World> {
        let make = || {
            options.check(Group::WORLD, "a world")?;
            let budget = Budget::new(options.cancel.clone(), options.timeout);
            let saved = world::read_saved(options, &mut self.input.reader(self.limits, &budget))?;
            let seed = options.seed.unwrap_or_else(random_seed);
            crate::base::parallel::on_threads(options.jobs, || {
                world::make(self.problem()?, options, saved.as_ref(), seed, &budget)
            })
        };
        self.input.spelling.result(make())
    }

    /// What may not have been meant, in its files and in the problem.
    pub fn warnings(&self) -> Vec<String> {
        let of_problem = self.solver.get().into_iter().flat_map(Solver::warnings);
        self.warnings
            .iter()
            .cloned()
            .chain(of_problem.map(|warning| self.input.spelling.text(warning)))
            .collect()
    }

    /// The problem, to change it or to give it to a [`Solver`].
    ///
    /// # Errors
    /// If it is an assembly.
    pub fn problem(&self) -> Result<&Problem> {
        match &self.design {
            Design::Problem(problem) => Ok(problem),
            Design::Assembly(_) => {
                let message =
                    "this is an assembly, which can only be solved; give the problem of one component";
                Err(Error::input(message).in_file(&self.input.path))
            }
        }
    }

    /// It fails if it is stopped.
    pub(crate) fn compiled(&self, budget: &Budget) -> Result<&Solver> {
        if let Some(solver) = self.solver.get() {
            return Ok(solver);
        }
        let solver = Solver::compile_within(self.problem()?, budget)?;
        Ok(self.solver.get_or_init(|| solver))
    }
}

impl From<Problem> for Subject {
    fn from(problem: Problem) -> Self {
        Self {
            limits: problem.limits,
            ..Self::of(Input::from("problem"), Design::Problem(Box::new(problem)))
        }
    }
}

impl From<Assembly> for Subject {
    fn from(assembly: Assembly) -> Self {
        Self::of(Input::from("assembly"), Design::Assembly(assembly))
    }
}

impl std::fmt::Debug for Subject {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Subject").field("input", &self.input).finish_non_exhaustive()
    }
}
