//! `check`: whether there is a solution, and if not, why not.

use std::fmt::Write;
use std::path::Path;
use std::time::Instant;

use itertools::Itertools;
use serde_json::{Map, Value, json};

use super::args::CheckArgs;
use super::output::{self, Destination};
use super::terminal::printable;
use super::{Context, Exit, input, terminal};
use crate::arithmetic::refutation::Refutation;
use crate::base::error::Result;
use crate::draw::scene::Scene;
use crate::explain::check::Cause;
use crate::explain::usage::{Presence, Usage};
use crate::files::answer::{Answer, head};
use crate::files::disk;
use crate::files::refutation::cause_fields;
use crate::solve::options::Options;
use crate::solve::solver::{Outcome, Solver};

pub(super) fn check(context: &Context, args: &CheckArgs) -> Result<Exit> {
    let (problem, reader) = args.input.problem(context)?;
    let destination =
        Destination { paths: &args.outputs, growth: None, scale: args.scale, inputs: &reader.inputs };
    destination.check()?;
    args.proof.iter().try_for_each(|path| disk::check_output(path, &reader.inputs))?;
    let mut options = args.search.steady(context);
    let Some(solver) = input::compile_in_time(&problem, &mut options)? else {
        return output::out_of_time(context, problem.size, options.seed.unwrap_or(0));
    };
    let start = Instant::now();
    let remaining = || Options {
        timeout: options.timeout.map(|timeout| timeout.saturating_sub(start.elapsed())),
        ..options.clone()
    };
    let report = terminal::with_progress("checking", |_| solver.check(&options))?;
    let seed = options.seed.unwrap_or(0);

    let status = report.outcome.status();
    let mut answer = Answer { fields: head(status, solver.problem().size, seed), solution: None };
    let mut text = "unknown: the search ended with no solution and no proof\n".to_owned();
    let mut scene = None;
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

fn write_proof(solver: &Solver, path: &Path, options: &Options) -> Result<bool> {
    let is_lrat = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("lrat"));
    let prove = if is_lrat { Solver::lrat_proof } else { Solver::drat_proof };
    let Some(proof) = terminal::with_progress("proving", |_| prove(solver, options))? else {
        let counted = if solver.arguments.found().is_some() {
            "; the counting argument is the proof, and it has been checked"
        } else {
            ""
        };
        terminal::complain(
            "warning",
            &format!(
                "no {} proof was found in the time, so {} was not written{counted}",
                if is_lrat { "LRAT" } else { "DRAT" },
                path.display()
            ),
        );
        return Ok(false);
    };
    disk::write(path, &proof).map(|()| true)
}

fn cause_text(cause: &Cause, file: Option<&Path>, drawing: &str) -> String {
    let mut text = format!("unsatisfiable: {}\n", printable(&cause.reason));
    let is_marked = !cause.region.is_empty() || matches!(cause.refutation, Some(Refutation::Bottleneck(_)));
    if is_marked && !drawing.is_empty() {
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
