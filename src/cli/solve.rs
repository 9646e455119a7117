//! `solve`: once or many times, for a problem or an assembly.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use rayon::prelude::*;
use serde_json::{Map, Value, json};

use super::args::SolveArgs;
use super::extend::{blame_kept, continued, describe_margin};
use super::output::{self, Destination};
use super::terminal::{self, Progress};
use super::{Context, Exit, input, parts, watch};
use crate::arithmetic::refutation::Refutation;
use crate::base::error::{Error, Result, refuse};
use crate::compose::assembly::Assembly;
use crate::compose::structure::Assembled;
use crate::draw::record::Recorder;
use crate::draw::scene::Scene;
use crate::explain::hints;
use crate::files::answer::{Answer, optimum_fields, uniform_fields};
use crate::files::direct::passes_for_map;
use crate::files::disk;
use crate::files::format::Format;
use crate::files::load::Design;
use crate::files::save::{Stream, to_bytes};
use crate::solve::options::{Engine, Options, random_seed};
use crate::solve::solver::{Outcome, Solver};

enum Subject {
    Problem(Solver),
    Assembly(Assembly),
}

/// What one run has to say. Only the form that will be printed is made, and the JSON of a run that is alone
/// has been printed already, since it may be huge.
pub(super) struct Said {
    pub status: &'static str,
    pub printed: String,
}

impl Said {
    pub fn print(&self) -> Result<Exit> {
        terminal::print(&self.printed, "").map(|()| Exit::of(self.status))
    }
}

pub(super) fn solve(context: &Context, args: &SolveArgs) -> Result<Exit> {
    let mut options = args.search.options(context).order(args.order).choice(args.choice).simd(args.simd);
    options = options.steering(!args.no_steering);
    if let Some(recovery) = args.recovery {
        if args.search.names_engine() && options.engine != Engine::Native {
            refuse!("--recovery is for --engine native; the other engines repair instead");
        }
        options = options.engine(Engine::Native).recovery(recovery);
    }
    options.polish = args.polish;
    let (design, mut reader) = args.input.design(context)?;
    let design = match design {
        Design::Problem(problem) => {
            let mut problem = continued(*problem, args, &mut reader)?;
            if args.margin {
                let start = Instant::now();
                problem =
                    terminal::with_progress("seeking a margin", |_| problem.with_narrowest_margin(&options))?
                        .0;
                options.timeout = options.timeout.map(|timeout| timeout.saturating_sub(start.elapsed()));
            }
            problem.balance |= args.balance;
            options.polish = args.polish.or_else(|| passes_for_map(&args.input.problem, problem.size));
            Design::Problem(Box::new(problem))
        }
        _ if args.balance || args.route || args.parts.is_some() => {
            refuse!(
                "--balance, --route and --parts do not apply to an assembly; a component's problem may have `balance`"
            )
        }
        _ if args.uniform => refuse!("--uniform does not apply to an assembly"),
        _ if args.from.is_some() || !args.minimize.is_empty() || !args.maximize.is_empty() => {
            refuse!("--from, --minimize and --maximize do not apply to an assembly")
        }
        assembly => assembly,
    };
    let destination = Destination::new(&args.output, args.growth.as_deref(), &reader)?;
    if let Some(path) = destination.all().find(|path| args.runs > Some(1) && !output::has_seed(path)) {
        refuse!(
            "with --runs, each output needs {{seed}} in its name, or every run would replace {}",
            path.display()
        );
    }
    if let Some(path) = &args.parts {
        Format::among(path, |format| format == Format::Csv)?;
        disk::check_output(path, &reader.inputs)?;
        if args.runs.is_some() || destination.all().any(|other| other == path) {
            refuse!("--parts lists one result, in a file of its own");
        }
    }
    let first = options.seed.unwrap_or_else(random_seed);
    let subject = match design {
        // Each run has the whole timeout, and so has the compiling.
        Design::Problem(problem) if args.runs.is_some() => {
            match input::compile_in_time(&problem, &mut options.clone())? {
                Some(solver) => Subject::Problem(solver),
                None => return output::out_of_time(context, problem.size, first),
            }
        }
        Design::Problem(problem) => match input::compile_in_time(&problem, &mut options)? {
            Some(solver) => Subject::Problem(solver),
            None => return output::out_of_time(context, problem.size, first),
        },
        Design::Assembly(assembly) => Subject::Assembly(assembly),
    };
    let run = |seed: u64, progress: Option<&Progress>| {
        let job = Job {
            context,
            destination: &destination,
            seed,
            alone: args.runs.is_none(),
            draws_routes: args.route,
            start: Instant::now(),
        };
        match &subject {
            Subject::Problem(solver) => job.problem(solver, args, &options.clone().seed(seed), progress),
            Subject::Assembly(assembly) => job.assembly(assembly, &options.clone().seed(seed)),
        }
    };
    let Some(runs) = args.runs else {
        let solve = |progress: &Progress| on_threads(args.jobs, || run(first, Some(progress)));
        return terminal::with_progress("solving", solve)?.print();
    };

    let done = AtomicU64::new(0);
    let all: Vec<Said> = terminal::with_progress("solving", |progress| {
        let one = |index: u64| {
            let said = run(first.wrapping_add(index), None);
            progress.set((done.fetch_add(1, Ordering::Relaxed) + 1) as f64 / runs as f64);
            said
        };
        on_threads(args.jobs, || {
            (0..runs as usize)
                .into_par_iter()
                .with_max_len(1)
                .map(|index| one(index as u64))
                .collect::<Result<_>>()
        })
    })?;
    let worst = all.iter().map(|said| said.status).max_by_key(|status| Exit::of(status)).unwrap_or("solved");
    let solved = all.iter().filter(|said| said.status == "solved").count();
    let lines = || all.iter().map(|said| said.printed.trim_end());
    context.report(
        || {
            format!(
                r#"{{"format":1,"status":"{worst}","seed":{first},"solved":{solved},"runs":[{}]}}"#,
                itertools::join(lines(), ",")
            )
        },
        || format!("{}\n{solved} of {runs} runs solved", itertools::join(lines(), "\n")),
    )?;
    Ok(Exit::of(worst))
}

/// Does `work`, with so many threads for whatever it does in parallel; by default, one for each core.
pub(super) fn on_threads<T: Send>(jobs: Option<u16>, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let Some(jobs) = jobs else { return work() };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs.into()).build();
    pool.map_err(|error| Error::io("start threads", error))?.install(work)
}

/// Writes the parts list, if one is wanted, and gives the line that says so.
fn save_parts(outcome: &Outcome, args: &SolveArgs) -> Result<String> {
    let (Outcome::Solved(solution), Some(path)) = (outcome, &args.parts) else { return Ok(String::new()) };
    disk::write(path, parts::list(solution).as_bytes())?;
    Ok(output::wrote(std::slice::from_ref(path)))
}

/// One run.
pub(super) struct Job<'a> {
    pub context: &'a Context,
    pub destination: &'a Destination<'a>,
    pub seed: u64,
    /// Not one of many, so there is room to show it.
    pub alone: bool,
    pub draws_routes: bool,
    pub start: Instant,
}

impl Job<'_> {
    fn problem(
        &self,
        solver: &Solver,
        args: &SolveArgs,
        options: &Options,
        progress: Option<&Progress>,
    ) -> Result<Said> {
        if !args.minimize.is_empty() || !args.maximize.is_empty() {
            let (best, word) = match args.maximize.is_empty() {
                true => (solver.minimize(args.minimize.clone(), options)?, "fewest"),
                false => (solver.maximize(args.maximize.clone(), options)?, "most"),
            };
            let standing = match best.proved {
                true => "proved optimal".to_owned(),
                false => format!("the best found in the time; none is better than {}", best.bound),
            };
            let fields = optimum_fields(&best);
            let lines = if fields.is_empty() {
                String::new()
            } else {
                format!("{word}: {}, {standing}\n", best.count)
            };
            return self.tell(
                solver,
                &best.outcome,
                (fields, lines + &save_parts(&best.outcome, args)?),
                None,
            );
        }
        if args.uniform {
            let outcome = solver.solve_uniformly(options)?;
            let fields = uniform_fields(&outcome);
            return self.tell(solver, &outcome, (fields, save_parts(&outcome, args)?), None);
        }
        let (outcome, recorder) = watch::solve(solver, options, self.destination, progress)?;
        if let (Outcome::Solved(solution), true) = (&outcome, self.alone) {
            hints::starvation_hint(solver, solution).inspect(|hint| terminal::complain("hint", hint));
        }
        let (fields, lines) =
            if args.margin { describe_margin(solver.problem(), &outcome) } else { Default::default() };
        self.tell(solver, &outcome, (fields, lines + &save_parts(&outcome, args)?), recorder.as_ref())
    }

    /// Saves an outcome and words it. `extra` is more fields for the answer, and more lines for the summary.
    pub fn tell(
        &self,
        solver: &Solver,
        outcome: &Outcome,
        extra: (Map<String, Value>, String),
        recorder: Option<&Recorder>,
    ) -> Result<Said> {
        let problem = solver.problem();
        let seconds = self.start.elapsed().as_secs_f64();
        let mut answer = Answer::of(solver, outcome, self.seed);
        answer.fields.extend(extra.0);
        let shown = self.alone
            && self.destination.all().next().is_none()
            && output::can_preview(self.context, problem.size.extent(), &problem.topology);
        let mut scene = None;
        let what =
            if problem.topology.is_graph() { "the graph".to_owned() } else { problem.size.to_string() };
        let summary = match outcome {
            Outcome::Solved(solution) => {
                scene = (shown || self.destination.wants_scene())
                    .then(|| Scene::new(solver, solution))
                    .transpose()?;
                if self.draws_routes {
                    if solution.routes().is_empty() && self.alone {
                        terminal::complain(
                            "warning",
                            "--route: the problem has no `path` or `reach` constraint",
                        );
                    }
                    if scene.is_none() && self.alone && !self.context.json {
                        terminal::complain(
                            "hint",
                            "this grid is too large to print; -o FILE.png draws the route",
                        );
                    }
                    scene = scene.map(|scene| scene.with_routes(solution));
                }
                recorder.zip(scene.as_mut()).into_iter().for_each(|(recorder, scene)| recorder.stamp(scene));
                let census = if self.alone && !self.context.json {
                    format!(": {}", output::census(solution.census()))
                } else {
                    String::new()
                };
                let likeness = output::likeness(solution);
                format!(
                    "solved {what} with seed {} in {seconds:.3} s{likeness}{census}\n{}",
                    self.seed, extra.1
                )
            }
            Outcome::Unsatisfiable => match solver.arguments.found() {
                Some(argument) => {
                    let is_drawn = matches!(argument.refutation, Some(Refutation::Bottleneck(_)));
                    format!(
                        "unsatisfiable: {}{}\n",
                        argument.reason,
                        if is_drawn { "; `nutwfc check` draws them" } else { "" }
                    )
                }
                None if problem.kept.is_some() => {
                    let reason = blame_kept(problem);
                    answer.fields.insert("reason".to_owned(), json!(reason));
                    format!("unsatisfiable: {}\n", terminal::printable(reason))
                }
                None => format!("unsatisfiable: {what} cannot be filled; `nutwfc check` says why\n"),
            },
            Outcome::Unknown if answer.fields.contains_key("reason") => {
                format!("unknown: {}\n", answer.fields["reason"].as_str().unwrap_or_default())
            }
            Outcome::Unknown => format!(
                "unknown: the search with seed {} ended after {seconds:.1} s, with no solution and no proof\n",
                self.seed
            ),
        };
        let frames = recorder.map_or(&[][..], Recorder::frames);
        self.deliver(outcome.status(), &|out| answer.write(out), summary, scene.as_ref(), frames)
    }

    fn assembly(&self, assembly: &Assembly, options: &Options) -> Result<Said> {
        let (status, setback) = match assembly.solve(options)? {
            Assembled::Solved(structure) => {
                let size = structure.bounds().1;
                let census = output::census(structure.placements().map(|placed| (placed.1, 1)));
                let parts = structure.parts.len();
                let seconds = self.start.elapsed().as_secs_f64();
                let summary = format!(
                    "solved {parts} components, {size} in all, with seed {} in {seconds:.3} s: {census}\n",
                    self.seed
                );
                let scene = Scene::of_structure(assembly, &structure)?;
                let json = structure.to_json(assembly)?;
                return self.deliver(
                    "solved",
                    &|out| out.write_all(json.as_bytes()),
                    summary,
                    Some(&scene),
                    &[],
                );
            }
            Assembled::Unsatisfiable(setback) => ("unsatisfiable", setback),
            Assembled::Unknown(setback) => ("unknown", setback),
        };
        let answer = Answer::of_setback(status, &setback, self.seed);
        self.deliver(
            status,
            &|out| answer.write(out),
            format!("{status}: {}\n", terminal::printable(setback)),
            None,
            &[],
        )
    }

    fn deliver(
        &self,
        status: &'static str,
        json: &Stream<'_>,
        summary: String,
        scene: Option<&Scene>,
        frames: &[Scene],
    ) -> Result<Said> {
        // An interrupted run has nothing worth replacing a file with.
        let interrupted = status == "unknown" && self.context.cancel.is_cancelled();
        let files =
            if interrupted { Vec::new() } else { self.destination.write(self.seed, json, scene, frames)? };
        let printed = match (self.context.json, self.destination.all().next().is_none()) {
            (true, _) if self.alone => terminal::print_json(json).map(|()| String::new())?,
            (true, true) => String::from_utf8_lossy(&to_bytes(json)?).into_owned(),
            (true, false) => {
                let files: Vec<_> = files.iter().map(|file| file.to_string_lossy()).collect();
                json!({ "seed": self.seed, "status": status, "files": files }).to_string()
            }
            (false, _) => {
                let grid = scene
                    .filter(|_| self.alone && files.is_empty())
                    .map(|scene| output::preview(self.context, scene));
                format!("{}{summary}{}", grid.unwrap_or_default(), output::wrote(&files))
            }
        };
        Ok(Said { status, printed })
    }
}
