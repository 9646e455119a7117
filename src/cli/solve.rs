//! `solve`, `chunk` and `decode`: the commands that give tiles.

use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use itertools::Itertools;
use rayon::prelude::*;
use serde_json::json;

use super::args::{ChunkArgs, SceneArgs, SolveArgs};
use super::output::{self, Destination};
use super::summary::summary;
use super::terminal::{self, Progress};
use super::{Context, Exit, parts};
use crate::ask::{Answer, Prepared, Question, Recording, Watch};
use crate::base::error::{Result, refuse};
use crate::base::parallel::on_threads;
use crate::base::status::Status;
use crate::files::disk;
use crate::files::format::Format;

/// What one run has to say. Only the form that will be printed is made, and the JSON of a run that is alone
/// has been printed already, since it may be huge.
struct Said {
    status: Status,
    printed: String,
}

/// What the runs of one command share.
struct Job<'a> {
    context: &'a Context,
    destination: Destination<'a>,
    parts: Option<&'a Path>,
    world: Option<&'a Path>,
    /// Not one of many, so there is room to show it.
    is_alone: bool,
}

/// A command that has no flags but those for its outputs.
pub(super) fn once(context: &Context, question: Question, args: &SceneArgs) -> Result<Exit> {
    let destination = Destination::new(args, None)?;
    let prepared = context.prepare(&args.input.problem, question)?;
    let destination = destination.sparing(&prepared.inputs)?;
    Job { context, destination, parts: None, world: None, is_alone: true }.alone(&prepared)
}

pub(super) fn chunk(context: &Context, args: &ChunkArgs) -> Result<Exit> {
    let destination = Destination::new(&args.scene, None)?;
    let prepared = context.prepare(&args.scene.input.problem, Question::Chunk)?;
    let destination = destination.sparing(&prepared.inputs)?;
    if let Some(path) = &args.save_world {
        Format::among(path, |format| format == Format::Json)?;
        if !output::has_seed(path) {
            disk::check_output(path, &prepared.inputs)?;
        }
        if destination.all().any(|other| other == path) {
            refuse!("{} is named by both -o and --save-world", path.display());
        }
    }
    Job { context, destination, parts: None, world: args.save_world.as_deref(), is_alone: true }
        .alone(&prepared)
}

pub(super) fn solve(context: &Context, args: &SolveArgs) -> Result<Exit> {
    let destination = Destination::new(&args.scene, args.growth.as_deref())?;
    if let Some(path) = destination.all().find(|path| args.runs > Some(1) && !output::has_seed(path)) {
        refuse!(
            "with --runs, each output needs {{seed}} in its name, or every run would replace {}",
            path.display()
        );
    }
    let prepared = context.prepare(&args.scene.input.problem, Question::Solve)?;
    let destination = destination.sparing(&prepared.inputs)?;
    if let Some(path) = &args.parts {
        Format::among(path, |format| format == Format::Csv)?;
        disk::check_output(path, &prepared.inputs)?;
        if prepared.is_assembly() {
            refuse!("--parts does not apply to an assembly");
        } else if args.runs.is_some() || destination.all().any(|other| other == path) {
            refuse!("--parts lists one result, in a file of its own");
        }
    }
    let job = Job {
        context,
        destination,
        parts: args.parts.as_deref(),
        world: None,
        is_alone: args.runs.is_none(),
    };
    match args.runs.filter(|_| !prepared.is_stopped()) {
        Some(runs) => job.many(&prepared, runs),
        None => job.alone(&prepared),
    }
}

impl Job<'_> {
    fn alone(&self, prepared: &Prepared) -> Result<Exit> {
        if prepared.is_stopped() {
            return self.context.report_stopped(&prepared.answer()?);
        }
        let said = terminal::with_progress(terminal::SOLVING, |progress| {
            on_threads(self.context.options.jobs, || self.run(prepared, Some(progress)))
        })?;
        terminal::print(&said.printed, "").map(|()| Exit::of(said.status))
    }

    fn many(&self, prepared: &Prepared, runs: u64) -> Result<Exit> {
        let first = prepared.seed;
        let done = AtomicU64::new(0);
        let all: Vec<Said> = terminal::with_progress(terminal::SOLVING, |progress| {
            let one = |index: usize| {
                let said = self.run(&prepared.one_of_many(first.wrapping_add(index as u64)), None);
                progress.set((done.fetch_add(1, Ordering::Relaxed) + 1) as f64 / runs as f64);
                said
            };
            on_threads(self.context.options.jobs, || {
                (0..runs as usize).into_par_iter().with_max_len(1).map(one).collect::<Result<_>>()
            })
        })?;
        let worst = all
            .iter()
            .map(|said| said.status)
            .max_by_key(|&status| Exit::of(status))
            .unwrap_or(Status::Solved);
        let solved = all.iter().filter(|said| said.status == Status::Solved).count();
        let lines = |separator: &str| all.iter().map(|said| said.printed.trim_end()).join(separator);
        self.context.report(
            || {
                format!(
                    r#"{{"format":1,"status":"{worst}","seed":{first},"solved":{solved},"runs":[{}]}}"#,
                    lines(",")
                )
            },
            || format!("{}\n{solved} of {runs} runs solved", lines("\n")),
        )?;
        Ok(Exit::of(worst))
    }

    fn run(&self, prepared: &Prepared, progress: Option<&Progress>) -> Result<Said> {
        let destination = &self.destination;
        let is_animated = destination.wants(Format::Gif);
        let is_recorded = is_animated || destination.wants(Format::Html) || destination.growth.is_some();
        let recording =
            is_recorded.then_some(Recording { is_animated, is_coarse: destination.scale.is_none() });
        let report = |share: f64| progress.iter().for_each(|progress| progress.set(share));
        let start = Instant::now();
        let answer = prepared.answer_under(&Watch { progress: Some(&report), recording })?;
        let seconds = start.elapsed().as_secs_f64();
        if let Some(hint) = self.is_alone.then(|| answer.hint()).flatten() {
            terminal::complain("hint", &hint);
        }
        self.deliver(&answer, seconds)
    }

    /// Saves an answer, and words it.
    fn deliver(&self, answer: &Answer, seconds: f64) -> Result<Said> {
        let Self { context, destination, .. } = self;
        let status = answer.status();
        let has_files = destination.all().next().is_some();
        let is_shown = self.is_alone
            && !has_files
            && output::can_preview(context, answer.size().extent(), answer.is_on_graph);
        let wants_scene = answer.has_scene() && (is_shown || destination.wants_scene());
        let scene = wants_scene.then(|| answer.scene()).transpose()?;
        if context.options.route.is_some()
            && answer.has_scene()
            && scene.is_none()
            && self.is_alone
            && !context.json
        {
            let reason = if has_files { "no output is a picture" } else { "this grid is too large to print" };
            terminal::complain("hint", &format!("{reason}; -o FILE.png draws the route"));
        }
        let mut files = destination.write(context, answer, scene.as_ref())?;
        if let Some((path, solution)) = self.parts.zip(answer.solution()) {
            disk::write(path, parts::list(solution).as_bytes())?;
            files.push(path.to_owned());
        }
        if let Some((path, world)) = self.world.zip(answer.findings.world.as_ref()) {
            let path = output::with_seed(path, answer.seed())?;
            disk::check_output(&path, destination.inputs)?;
            disk::write(&path, world.to_json().as_bytes())?;
            files.push(path);
        }
        let printed = if !context.json {
            let grid = scene.filter(|_| is_shown).map(|scene| output::preview(context, &scene));
            grid.unwrap_or_default()
                + &summary(answer, &context.options, seconds, self.is_alone)
                + &output::wrote(&files)
        } else if self.is_alone {
            terminal::print_json(&|out| answer.write_json(out))?;
            String::new()
        } else if has_files {
            let files = files.iter().map(|file| file.to_string_lossy()).collect_vec();
            json!({ "seed": answer.seed(), "status": status.word(), "files": files }).to_string()
        } else {
            answer.to_json()?
        };
        Ok(Said { status, printed })
    }
}
