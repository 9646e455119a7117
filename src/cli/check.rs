//! `check`, `count`, `sweep` and `compare`: the commands that ask whether, why not, and in how many ways.

use std::fmt::Write;
use std::path::Path;
use std::time::{Duration, Instant};

use itertools::Itertools;
use serde_json::{Map, Value, json};

use super::args::{CheckArgs, CompareArgs, CountArgs, SearchArgs, SweepArgs};
use super::output::{self, Destination};
use super::terminal::printable;
use super::{Context, Exit, input, terminal};
use crate::base::error::{Result, refuse};
use crate::draw::diagram::{fill_key, sweep_axes, sweep_chart};
use crate::draw::scene::Scene;
use crate::explain::check::{Cause, Suggestion};
use crate::explain::sweep::Fill;
use crate::explain::usage::{Presence, Usage};
use crate::files::answer::{Answer, head};
use crate::files::disk;
use crate::files::format::Format;
use crate::files::formats::picture;
use crate::files::save::Batch;
use crate::problem::geometry::Size;
use crate::solve::enumerate::Tally;
use crate::solve::options::Options;
use crate::solve::solver::{Outcome, Solver};

const SWEEP_TIMEOUT: Duration = Duration::from_secs(5);
const COMPARE_TIMEOUT: Duration = Duration::from_secs(30);

/// These commands are about the problem and not about one result, so they answer alike every time.
fn steady(search: &SearchArgs, context: &Context) -> Options {
    search.options(context).seed(search.seed.unwrap_or(1))
}

pub(super) fn check(context: &Context, args: &CheckArgs) -> Result<Exit> {
    let (problem, reader) = args.input.problem(context)?;
    let destination =
        Destination { paths: &args.outputs, growth: None, scale: args.scale, inputs: &reader.inputs };
    destination.check()?;
    args.proof.iter().try_for_each(|path| disk::check_output(path, &reader.inputs))?;
    let mut options = steady(&args.search, context);
    let Some(solver) = input::compile_in_time(&problem, &mut options)? else {
        return output::out_of_time(context, problem.size, options.seed.unwrap_or(0));
    };
    let start = Instant::now();
    let remaining = || Options {
        timeout: options.timeout.map(|timeout| timeout.saturating_sub(start.elapsed())),
        ..options.clone()
    };
    let (report, seed) =
        (terminal::with_progress("checking", |_| solver.check(&options))?, options.seed.unwrap_or(0));

    let status = report.outcome.status();
    let mut answer = Answer { fields: head(status, solver.problem().size, seed), solution: None };
    let (mut text, mut scene) =
        ("unknown: the search ended with no solution and no proof\n".to_owned(), None);
    if let Outcome::Solved(solution) = &report.outcome {
        answer.solution = Some(solution);
        scene = destination.wants_scene().then(|| Scene::new(&solver, solution)).transpose()?;
        text = "solved: the problem has a solution\n".to_owned();
    } else if let Some(cause) = &report.cause {
        let drawn = Scene::of_cause(&solver, cause)?;
        answer.fields.extend(cause_fields(cause));
        text = cause_text(cause, solver.problem().source.file.as_deref(), &output::preview(context, &drawn));
        scene = Some(drawn);
        if let Some(path) = &args.proof {
            let written = write_proof(&solver, path, &remaining())?;
            answer.fields.insert("proof".to_owned(), json!(written.then(|| path.to_string_lossy())));
            text += &if written { output::wrote(std::slice::from_ref(path)) } else { String::new() };
        }
    }
    if args.tiles {
        let usage = terminal::with_progress("probing tiles", |_| solver.usage(&remaining()))?;
        terminal::warn(&usage.warnings);
        answer.fields.extend(usage_fields(&usage));
        text += &usage_text(&usage);
    }
    if status != "unknown" || !context.cancel.is_cancelled() {
        text += &output::wrote(&destination.write(seed, &|out| answer.write(out), scene.as_ref(), &[])?);
    }
    context.report(|| answer.to_json(), || text).map(|()| Exit::of(status))
}

#[cfg(feature = "varisat")]
fn write_proof(solver: &Solver, path: &Path, options: &Options) -> Result<bool> {
    let Some(proof) = terminal::with_progress("proving", |_| solver.drat_proof(options))? else {
        let counted = if solver.argument().is_some() {
            "; the counting argument is the proof, and it has been checked"
        } else {
            ""
        };
        terminal::complain(
            "warning",
            &format!("no DRAT proof was found in the time, so {} was not written{counted}", path.display()),
        );
        return Ok(false);
    };
    disk::write(path, &proof).map(|()| true)
}

#[cfg(not(feature = "varisat"))]
fn write_proof(_: &Solver, _: &Path, _: &Options) -> Result<bool> {
    refuse!("--proof needs a build with the cargo feature `varisat`")
}

fn fields(object: Value) -> Map<String, Value> {
    object.as_object().cloned().unwrap_or_default()
}

fn cause_fields(cause: &Cause) -> Map<String, Value> {
    let suggestion = |suggestion: &Suggestion| match suggestion {
        Suggestion::Size(size) => json!({ "size": size.lengths(), "text": suggestion.to_string() }),
        Suggestion::Kernel(kernel) => json!({ "kernel": kernel.lengths(), "text": suggestion.to_string() }),
        Suggestion::WrapSamples => json!({ "learn.periodic": ["x", "y"], "text": suggestion.to_string() }),
        Suggestion::Crop => json!({ "edges": "crop", "text": suggestion.to_string() }),
        Suggestion::Drop(culprit) => json!({ "drop": culprit.key, "text": suggestion.to_string() }),
    };
    fields(json!({
        "reason": cause.reason,
        "conflict": cause.conflict.iter().map(|culprit| &culprit.key).collect_vec(),
        "lines": cause.conflict.iter().map(|culprit| culprit.line).collect_vec(),
        "minimal": cause.minimal,
        "region": cause.region,
        "colouring": cause.colouring.as_ref().map(|colouring| json!({
            "period": colouring.period.lengths(),
            "values": colouring.values,
            "modulus": colouring.modulus,
            "total": colouring.total,
            "part": colouring.part,
        })),
        "suggestions": cause.suggestions.iter().map(suggestion).collect_vec(),
    }))
}

fn cause_text(cause: &Cause, file: Option<&Path>, drawing: &str) -> String {
    let mut text = format!("unsatisfiable: {}\n", printable(&cause.reason));
    if !cause.region.is_empty() && !drawing.is_empty() {
        let _ = write!(text, "\n{drawing}");
    }
    if !cause.conflict.is_empty() {
        text += if cause.minimal {
            "\nThe clash, with nothing in it to spare:\n"
        } else {
            "\nThe clash (time ran out before all of it was shown to be needed):\n"
        };
    }
    for culprit in &cause.conflict {
        let place = file.zip(culprit.line).map(|(file, line)| format!("{}:{line}: ", file.display()));
        let line = format!("{}{}: {}", place.unwrap_or_default(), culprit.key, culprit.text);
        let _ = writeln!(text, "  {}", printable(line));
    }
    if !cause.suggestions.is_empty() {
        let _ = writeln!(
            text,
            "\nEach of these was tried, and gives a solution:\n  {}",
            cause.suggestions.iter().map(printable).join("\n  ")
        );
    }
    text
}

const PRESENCES: [(Presence, &str, &str); 3] = [
    (Presence::Never, "never", "in no solution"),
    (Presence::Always, "always", "in every solution"),
    (Presence::Unknown, "undecided", "not decided in the time"),
];

/// The tiles, the orientations and the patterns that have this presence.
fn with_presence(usage: &Usage, wanted: Presence) -> (Vec<&str>, Vec<(&str, usize)>, Vec<usize>) {
    let turned = usage.tiles.iter().filter(|tile| tile.2.len() > 1);
    (
        usage.tiles.iter().filter(|tile| tile.1 == wanted).map(|tile| tile.0.as_str()).collect(),
        turned
            .flat_map(|tile| {
                tile.2
                    .iter()
                    .positions(move |&presence| presence == wanted)
                    .map(|number| (tile.0.as_str(), number))
            })
            .collect(),
        usage.patterns.iter().positions(|&presence| presence == wanted).collect(),
    )
}

fn usage_fields(usage: &Usage) -> Map<String, Value> {
    let group = |&(presence, key, _): &(Presence, &str, &str)| {
        let (tiles, orientations, patterns) = with_presence(usage, presence);
        let orientations = orientations
            .iter()
            .map(|(tile, number)| json!({ "tile": tile, "orientation": number }))
            .collect_vec();
        (key.to_owned(), json!({ "tiles": tiles, "orientations": orientations, "patterns": patterns }))
    };
    PRESENCES.iter().map(group).chain([("warnings".to_owned(), json!(usage.warnings))]).collect()
}

fn usage_text(usage: &Usage) -> String {
    let mut text = String::new();
    for (presence, _, words) in PRESENCES {
        let (tiles, orientations, patterns) = with_presence(usage, presence);
        let orientations = orientations.iter().map(|(tile, number)| format!("{tile} {number}")).join(", ");
        let lists = [
            ("tiles", tiles.join(", ")),
            ("orientations", orientations),
            ("patterns", patterns.iter().join(", ")),
        ];
        let lists = lists
            .iter()
            .filter(|list| !list.1.is_empty())
            .map(|(kind, list)| format!("\n  {kind}: {}", printable(list)))
            .join("");
        if !lists.is_empty() || presence != Presence::Unknown {
            let _ = writeln!(text, "{words}:{}", if lists.is_empty() { " nothing" } else { &lists });
        }
    }
    text
}

pub(super) fn count(context: &Context, args: &CountArgs) -> Result<Exit> {
    let mut options = steady(&args.search, context);
    let tally = match input::compile_in_time(&args.input.problem(context)?.0, &mut options)? {
        Some(solver) => terminal::with_progress("counting", |_| solver.count(args.limit, &options))?,
        None => Tally { count: 0, exact: false },
    };
    let stopped = !tally.exact && args.limit != Some(tally.count);
    let mut answer = json!({ "count": tally.count, "exact": tally.exact });
    if stopped {
        answer["status"] = json!("unknown");
    }
    let (bound, plural) =
        (if tally.exact { "" } else { "at least " }, if tally.count == 1 { "" } else { "s" });
    context.report(
        || answer.to_string(),
        || {
            format!(
                "{bound}{} solution{plural}{}",
                tally.count,
                if stopped { "; the count was stopped" } else { "" }
            )
        },
    )?;
    Ok(if stopped { Exit::Unknown } else { Exit::Success })
}

/// What a sweep can be saved as.
#[derive(Clone, Copy)]
enum SweepOutput {
    Chart,
    Table,
    Json,
}

impl SweepOutput {
    const FORMATS: [(Format, Self); 3] =
        [(Format::Png, Self::Chart), (Format::Text, Self::Table), (Format::Json, Self::Json)];

    fn of(path: &Path) -> Result<Self> {
        Format::select(path, |format| {
            Self::FORMATS.iter().find(|entry| entry.0 == format).map(|entry| entry.1)
        })
    }
}

pub(super) fn sweep(context: &Context, args: &SweepArgs) -> Result<Exit> {
    if args.input.size.is_some() {
        refuse!("sweep takes --sizes in place of --size");
    }
    let (sizes, (problem, reader)) = (input::sizes(&args.sizes, context)?, args.input.problem(context)?);
    for path in &args.outputs {
        SweepOutput::of(path)?;
        disk::check_output(path, &reader.inputs)?;
    }
    let options = steady(&args.search, context).timeout(args.search.timeout.unwrap_or(SWEEP_TIMEOUT));
    let fills =
        terminal::with_progress("sweeping", |_| crate::explain::sweep::sweep(&problem, &sizes, &options))?;
    let entry = |(size, &fill): (&Size, &Fill)| json!({ "size": size.lengths(), "status": fill_key(fill).0 });
    let json = || json!({ "sizes": sizes.iter().zip(&fills).map(entry).collect_vec() }).to_string() + "\n";
    let mut batch = Batch::default();
    for path in args.outputs.iter().filter(|_| !context.cancel.is_cancelled()) {
        batch.add_bytes(
            path.clone(),
            match SweepOutput::of(path)? {
                SweepOutput::Chart => picture::write_png(&sweep_chart(&sizes, &fills, &context.limits)?)?,
                SweepOutput::Table => sweep_table(&sizes, &fills).into_bytes(),
                SweepOutput::Json => json().into_bytes(),
            },
        );
    }
    batch.write(&reader.inputs)?;
    context
        .report(json, || sweep_table(&sizes, &fills) + &output::wrote(&args.outputs[..batch.files.len()]))?;
    Ok(if context.cancel.is_cancelled() { Exit::Unknown } else { Exit::Success })
}

/// `sizes` is in reading order.
fn sweep_table(sizes: &[Size], fills: &[Fill]) -> String {
    let [xs, ys, zs] = sweep_axes(sizes);
    let width = xs.iter().chain(&ys).max().map_or(1, |length| length.to_string().len()) + 1;
    let mut text = String::new();
    for (z, layer) in zs.iter().zip(fills.chunks(xs.len() * ys.len())) {
        let depth = if zs == [1] { String::new() } else { format!(", z = {z}") };
        let _ = writeln!(
            text,
            "x across, y down{depth}\n{:width$}{}",
            "",
            xs.iter().map(|x| format!("{x:>width$}")).join("")
        );
        for (y, row) in ys.iter().zip(layer.chunks(xs.len())) {
            let _ = writeln!(
                text,
                "{y:>width$}{}",
                row.iter().map(|&fill| format!("{:>width$}", fill_key(fill).1)).join("")
            );
        }
    }
    let key = |fill: Fill| {
        format!(
            "{} {} ({})",
            fill_key(fill).1,
            fill_key(fill).0,
            fills.iter().filter(|&&other| other == fill).count()
        )
    };
    text + &[Fill::Solved, Fill::Unsatisfiable, Fill::Unknown, Fill::Inapplicable].map(key).join("   ") + "\n"
}

pub(super) fn compare(context: &Context, args: &CompareArgs) -> Result<Exit> {
    let (solver, _) = args.input.solver(context)?;
    let options = steady(&args.search, context).timeout(args.search.timeout.unwrap_or(COMPARE_TIMEOUT));
    let trials = terminal::with_progress("comparing", |_| solver.compare(args.seeds, &options))?;
    let (mut entries, mut rows) =
        (Vec::new(), vec![["engine", "verdict", "success", "conflicts", "time"].map(String::from).to_vec()]);
    for trial in &trials {
        let (decided, seconds) = (trial.solved + trial.refuted, trial.time.as_secs_f64());
        entries.push(json!({
            "engine": trial.name, "verdict": trial.verdict(), "runs": trial.runs,
            "success_rate": decided as f64 / trial.runs as f64, "conflicts": trial.conflicts, "seconds": seconds,
        }));
        let conflicts = trial.conflicts.map_or("-".to_owned(), |conflicts| conflicts.to_string());
        rows.push(vec![
            trial.name.clone(),
            trial.verdict().to_owned(),
            format!("{decided}/{}", trial.runs),
            conflicts,
            format!("{seconds:.4} s"),
        ]);
    }
    context.report(|| json!({ "engines": entries }).to_string(), || terminal::table(&rows))?;
    Ok(if context.cancel.is_cancelled() { Exit::Unknown } else { Exit::Success })
}
