//! The one dispatch: from a prepared question to the call that answers it.

use std::path::Path;
use std::time::Duration;

use super::answer::{Answer, Content, Findings, Margin, Objective, Part};
use super::extend::blame_kept;
use super::prepared::{Prepared, Target};
use super::question::Question;
use super::watch::{self, Watch};
use crate::arithmetic::refutation::Refutation;
use crate::base::budget::{Budget, unless_stopped};
use crate::base::error::{Error, ErrorKind, Result, refuse};
use crate::base::parallel::on_threads;
use crate::base::status::Status;
use crate::compose::assembly::Assembly;
use crate::compose::structure::Structure;
use crate::constraints::meaning::verify_within;
use crate::explain::sweep::sweep;
use crate::files::disk;
use crate::files::format::Format;
use crate::files::refutation::claims_no_solution;
use crate::model::socket_uses;
use crate::problem::Problem;
use crate::problem::geometry::Size;
use crate::problem::solution::Solution;
use crate::solve::exact::Total;
use crate::solve::export::{self, MeasuredFormula};
use crate::solve::near::{self, Earlier};
use crate::solve::optimize;
use crate::solve::solver::{Outcome, Solver};

const TIME_FOR_EACH_SIZE: Duration = Duration::from_secs(5);
/// The time for each run and the seeds of each native search: in a plain comparison, and in a survey.
const COMPARISON: (Duration, u64) = (Duration::from_secs(30), 20);
const SURVEY: (Duration, u64) = (Duration::from_secs(5), 3);

const OUT_OF_REACH: &str = "a uniform draw needs an exact count, which is out of reach here; try a narrower grid, \
    a larger --max-count-bytes or a longer --timeout, or solve without --uniform";
const NOTHING_REDONE: &str =
    "--redo gave the same tiles again; those round it may leave no choice, so try a larger region";
const WINDOW_JUDGED_AS_GRID: &str = "this answer has an `origin`, as a window of a world does. It is judged as a whole \
    grid that starts at 0, which a window is not; `chunk` verifies each window itself";
const OUT_OF_MEMORY: &str = "the memory ran out; try a smaller grid";

impl Prepared {
    pub fn answer(&self) -> Result<Answer> {
        self.answer_under(&Watch::default())
    }

    pub fn answer_under(&self, watch: &Watch<'_>) -> Result<Answer> {
        let budget = self.clock.rest();
        let answer = on_threads(self.options.jobs, || unless_stopped(self.dispatch(watch, &budget)))?;
        Ok(self.finish(answer.unwrap_or_else(|| self.unknown()), &budget))
    }

    /// As `answer`, but a plain solve keeps all that it can of an earlier solution.
    pub fn answer_near(&self, earlier: &Earlier<'_>) -> Result<Answer> {
        let Some(solver) = self.solver().filter(|_| self.has_steps()) else { return self.answer() };
        let budget = self.clock.rest();
        Ok(self.conclude(near::solve_near(solver, earlier, &self.search(&budget))?, &budget))
    }

    /// As `answer`, for a formula, which is written to `path` within the same timeout.
    pub fn answer_into(&self, path: &Path) -> Result<Answer> {
        let answer = self.answer()?;
        let budget = self.clock.rest();
        let write = || disk::write_with(path, |file| answer.write_formula(path, file, &budget));
        let is_whole = answer.formula_size().is_none() || unless_stopped(write())?.is_some();
        Ok(if is_whole { answer } else { self.finish(self.unknown(), &budget) })
    }

    /// The answer for a solve whose steps the caller has taken.
    pub fn conclude(&self, outcome: Outcome, budget: &Budget) -> Answer {
        let answer =
            self.solver().map_or_else(|| self.unknown(), |solver| self.solved(solver, outcome, budget));
        self.finish(answer, budget)
    }

    fn finish(&self, mut answer: Answer, budget: &Budget) -> Answer {
        if answer.status == Status::Unknown
            && (budget.is_out_of_memory() || self.clock.preparing.is_out_of_memory())
        {
            answer.reason = Some(OUT_OF_MEMORY.to_owned());
        }
        answer.question = self.question;
        answer.spelling = self.input.spelling;
        answer.reason = answer.reason.map(|reason| self.input.spelling.text(&reason));
        answer.warnings = [self.warnings.clone(), self.input.warn(&answer.warnings)].concat();
        answer
    }

    fn unknown(&self) -> Answer {
        let total = (self.question == Question::Count).then(|| Total::at_least(0));
        Answer {
            findings: Findings { total, ..Findings::default() },
            ..Answer::bare(Status::Unknown, self.size, self.seed)
        }
    }

    fn found(&self, findings: Findings) -> Answer {
        Answer { findings, ..Answer::bare(Status::Solved, self.size, self.seed) }
    }

    /// It fails if it is stopped where that leaves nothing to say.
    fn dispatch(&self, watch: &Watch<'_>, budget: &Budget) -> Result<Answer> {
        match (self.question, &self.target) {
            (_, Target::Stopped) => Err(Budget::error()),
            (Question::Solve, Target::Solver(solver)) => self.solve(solver, watch, budget),
            (Question::Solve, Target::Assembly(assembly)) => {
                Answer::of_assembly(assembly, assembly.solve(&self.search(budget))?, self.seed, budget)
            }
            (Question::Chunk, Target::Problem(problem)) => self.chunk(problem, budget),
            (Question::Check, Target::Solver(solver)) => self.check(solver, budget),
            (Question::Count, Target::Solver(solver)) => self.count(solver, budget),
            (Question::Sweep, Target::Problem(problem)) => self.sweep(problem),
            (Question::Compare, Target::Solver(solver)) => self.compare(solver),
            (Question::Info, Target::Solver(solver)) => {
                let survey = solver.problem().source.survey.clone();
                let layering = solver.model.layering().cloned();
                let findings =
                    Findings { info: Some(solver.info()), survey, layering, ..Findings::default() };
                let warnings = socket_uses::remarks(&solver.model);
                Ok(Answer { content: Content::Sheet(solver.clone()), warnings, ..self.found(findings) })
            }
            (Question::Info, Target::Assembly(assembly)) => self.describe(assembly),
            (Question::Verify, Target::Problem(problem)) => self.verify(problem, budget),
            (Question::Verify, Target::Assembly(assembly)) => {
                let structure = Structure::read_within(&self.saved, assembly, budget)
                    .map_err(|error| self.in_saved(error))?;
                Ok(self.found(Findings {
                    fault: assembly.verify_within(&structure, budget)?,
                    ..Findings::default()
                }))
            }
            (Question::Dimacs, Target::Solver(solver)) => {
                let formula = MeasuredFormula::new(solver, self.options.goal(), budget)?;
                Ok(Answer { content: Content::Formula(Box::new(formula)), ..self.found(Findings::default()) })
            }
            (Question::Decode, Target::Solver(solver)) => {
                let outcome = export::decode(solver, &self.saved, &self.search(budget));
                let located = |error: Error| {
                    if error.kind() == ErrorKind::Input { self.in_saved(error) } else { error }
                };
                Ok(Answer::of(solver, outcome.map_err(located)?, self.seed))
            }
            _ => Err(Error::internal("a question was prepared for another")),
        }
    }

    fn in_saved(&self, error: Error) -> Error {
        match self.options.answer.as_ref().or(self.options.reply.as_ref()) {
            Some(saved) => saved.locate(error),
            None => error,
        }
    }

    fn solve(&self, solver: &Solver, watch: &Watch<'_>, budget: &Budget) -> Result<Answer> {
        let options = self.search(budget);
        if let Some((tiles, goal)) = self.options.goal() {
            let best = optimize::optimize(solver, &tiles, goal, &options)?;
            let objective = Objective { count: best.count, bound: best.bound, is_optimal: best.proved };
            let mut answer = self.solved(solver, best.outcome, budget);
            answer.findings.objective = Some(objective).filter(|_| answer.status == Status::Solved);
            return Ok(answer);
        }
        if self.options.uniform.is_some() {
            let mut answer = self.solved(solver, solver.solve_uniformly(&options)?, budget);
            answer.findings.is_uniform = true;
            if answer.status == Status::Unknown {
                answer.reason = Some(OUT_OF_REACH.to_owned());
            }
            return Ok(answer);
        }
        let watched = watch::solve(solver, &options, watch)?;
        let answer = self.solved(solver, watched.outcome, budget);
        let warnings = [watched.warnings, answer.warnings].concat();
        Ok(Answer { recorder: watched.recorder, warnings, ..answer })
    }

    fn solved(&self, solver: &Solver, outcome: Outcome, budget: &Budget) -> Answer {
        let problem = solver.problem();
        let mut answer =
            Answer { draws_routes: self.options.route.is_some(), ..Answer::of(solver, outcome, self.seed) };
        if let Some(kept) = &problem.kept {
            let solution = answer.solution().filter(|_| self.options.margin.is_some());
            answer.findings.margin = solution
                .map(|solution| Margin { width: kept.margin, changed: problem.changed_cells(solution) });
            let redone =
                answer.solution().filter(|_| self.options.redo.is_some() && self.options.margin.is_none());
            if redone.is_some_and(|solution| problem.changed_cells(solution).is_empty()) {
                answer.warnings.push(NOTHING_REDONE.to_owned());
            }
            if answer.status == Status::Unsatisfiable && answer.reason.is_none() {
                answer.reason = Some(blame_kept(problem, budget));
            }
        }
        answer
    }

    fn chunk(&self, problem: &Problem, budget: &Budget) -> Result<Answer> {
        let at = match self.options.at.as_deref() {
            None => [0, 0],
            Some(&[x]) => [x, 0],
            Some(&[x, y]) => [x, y],
            _ => refuse!("--at: give X,Y, such as -64,128; or X alone for a world that is endless only in x"),
        };
        let world = super::world::make(problem, &self.options, self.saved_world.as_ref(), self.seed, budget)?;
        let [width, height, _] = problem.size.lengths();
        let mut answer = Answer::of_window(world.window_within(at, [width, height], budget)?);
        answer.findings.world = Some(world.blueprint());
        Ok(Answer { warnings: world.warnings().to_vec(), ..answer })
    }

    fn check(&self, solver: &Solver, budget: &Budget) -> Result<Answer> {
        let options = self.search(budget);
        let report = solver.check(&options)?;
        let mut answer = Answer::of(solver, report.outcome, self.seed);
        answer.warnings = socket_uses::remarks(&solver.model);
        if let Some(cause) = report.cause {
            answer.reason = Some(cause.reason.clone());
            answer.content = Content::Cause(solver.clone(), Box::new(cause));
        }
        if self.options.tiles.is_some() {
            let usage = solver.usage(&options)?;
            answer.warnings.extend_from_slice(&usage.warnings);
            answer.findings.usage = Some(usage);
        }
        Ok(answer)
    }

    /// A DRAT or LRAT proof that there is no solution, if one is found in what is left of the time.
    pub fn proof(&self, is_lrat: bool) -> Result<Option<Vec<u8>>> {
        let prove = if is_lrat { Solver::lrat_proof } else { Solver::drat_proof };
        self.solver().map_or(Ok(None), |solver| prove(solver, &self.search(&self.clock.rest())))
    }

    fn count(&self, solver: &Solver, budget: &Budget) -> Result<Answer> {
        let count = if self.options.up_to_symmetry.is_some() {
            Solver::count_up_to_symmetry
        } else {
            Solver::count_exactly
        };
        let limit = self.options.limit;
        let total = count(solver, limit, &self.search(budget))?;
        let has_ended = total.exact || limit.is_some() && limit == total.to_u64();
        let status = if has_ended { Status::Solved } else { Status::Unknown };
        Ok(Answer { status, ..self.found(Findings { total: Some(total), ..Findings::default() }) })
    }

    /// For a question of many runs, which goes on when one of them times out.
    fn found_unless_cancelled(&self, findings: Findings) -> Answer {
        let status = if self.options.cancel.is_cancelled() { Status::Unknown } else { Status::Solved };
        Answer { status, ..self.found(findings) }
    }

    fn sweep(&self, problem: &Problem) -> Result<Answer> {
        let timeout = self.options.timeout.unwrap_or(TIME_FOR_EACH_SIZE);
        let fills = sweep(problem, &self.sizes, &self.options.for_search().seed(self.seed).timeout(timeout))?;
        let fills = self.sizes.iter().copied().zip(fills).collect();
        Ok(self.found_unless_cancelled(Findings { fills, ..Findings::default() }))
    }

    fn compare(&self, solver: &Solver) -> Result<Answer> {
        let is_survey = self.options.survey.is_some();
        let (timeout, seeds) = if is_survey { SURVEY } else { COMPARISON };
        let options =
            self.options.for_search().seed(self.seed).timeout(self.options.timeout.unwrap_or(timeout));
        let run = if is_survey { Solver::survey } else { Solver::compare };
        let trials = run(solver, self.options.seeds.unwrap_or(seeds), &options);
        let trials = trials.map_err(|error| error.in_file(&self.input.path))?;
        Ok(self.found_unless_cancelled(Findings { trials, ..Findings::default() }))
    }

    fn describe(&self, assembly: &Assembly) -> Result<Answer> {
        let mut parts = Vec::new();
        for (name, problem, parent) in assembly.tree()? {
            let solver = Solver::compile_within(problem, &self.clock.preparing)?;
            let parent = parent.map(|(parent, direction)| (parent.to_owned(), direction.to_owned()));
            parts.push(Part { name: name.to_owned(), size: problem.size, parent, info: solver.info() });
        }
        Ok(self.found(Findings { parts, ..Findings::default() }))
    }

    fn verify(&self, problem: &Problem, budget: &Budget) -> Result<Answer> {
        // A sample has no size of its own for an answer to differ from.
        let is_sample = Format::of(&self.input.path).and_then(Format::for_samples).is_some();
        let mut warnings = Vec::new();
        let mut judged_at = |size: Size| {
            if !self.adopts_size || problem.topology.is_graph() {
                return problem.clone();
            }
            if size != problem.size && !is_sample {
                warnings.push(format!(
                    "judging at the solution's size, {size}; the problem's own is {}",
                    problem.size
                ));
            }
            problem.clone().resized(size)
        };
        let is_refutation = claims_no_solution(&self.saved);
        let fault = if is_refutation {
            let (refutation, size) =
                Refutation::from_json(&self.saved).map_err(|error| self.in_saved(error))?;
            refutation.verify_within(&judged_at(size), budget)?
        } else {
            let solution = Solution::from_json(&self.saved, problem).map_err(|error| self.in_saved(error))?;
            verify_within(&judged_at(solution.size), &solution, budget)?
        };
        if fault.is_some() && !is_refutation && self.saved.contains("\"origin\"") {
            warnings.push(WINDOW_JUDGED_AS_GRID.to_owned());
        }
        Ok(Answer { warnings, ..self.found(Findings { fault, is_refutation, ..Findings::default() }) })
    }
}
