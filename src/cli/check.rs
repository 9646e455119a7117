//! `check`: whether there is a solution, and if not, why not.

use std::fmt::Write;
use std::path::Path;

use itertools::Itertools;
use serde_json::json;

use super::args::CheckArgs;
use super::output::{self, Destination};
use super::terminal::printable;
use super::{Context, Exit, terminal};
use crate::arithmetic::refutation::Refutation;
use crate::ask::{Prepared, Question};
use crate::base::error::Result;
use crate::base::status::Status;
use crate::explain::check::Cause;
use crate::explain::usage::{Presence, Usage};
use crate::files::disk;

const PRESENCES: [(Presence, &str); 3] = [
    (Presence::Never, "in no solution"),
    (Presence::Always, "in every solution"),
    (Presence::Unknown, "not decided in the time"),
];

pub(super) fn check(context: &Context, args: &CheckArgs) -> Result<Exit> {
    let destination = Destination::new(&args.scene, None)?;
    let prepared = context.prepare(&args.scene.input.problem, Question::Check)?;
    let destination = destination.sparing(&prepared.inputs)?;
    args.proof.iter().try_for_each(|path| disk::check_output(path, &prepared.inputs))?;
    let mut answer = terminal::with_progress("checking", |_| prepared.answer())?;
    let Some(solver) = prepared.solver() else { return context.report_stopped(&answer) };

    let has_cause = answer.cause().is_some();
    let is_shown = has_cause && output::can_preview(context, answer.size().extent(), answer.is_on_graph);
    let wants_scene = answer.has_scene() && (is_shown || destination.wants_scene());
    let scene = wants_scene.then(|| answer.scene()).transpose()?;
    let mut text = match answer.cause() {
        Some(cause) => {
            let drawing = scene.as_ref().map(|scene| output::preview(context, scene)).unwrap_or_default();
            cause_text(cause, solver.problem().source.file.as_deref(), &drawing)
        }
        None if answer.status() == Status::Solved => "solved: the problem has a solution\n".to_owned(),
        None => format!(
            "unknown: {}\n",
            answer.reason().unwrap_or("the search ended with no solution and no proof")
        ),
    };
    if let Some(path) = args.proof.as_ref().filter(|_| has_cause) {
        let written = write_proof(&prepared, path, answer.findings.argument.is_some())?.then(|| path.clone());
        answer
            .findings
            .added
            .insert("proof".to_owned(), json!(written.as_ref().map(|path| path.to_string_lossy())));
        text += &output::wrote(written.as_slice());
    }
    text.extend(answer.usage().map(usage_text));
    text += &output::wrote(&destination.write(context, &answer, scene.as_ref())?);
    context.report_answer(&answer, || text)
}

/// Whether a proof was found in the time.
fn write_proof(prepared: &Prepared, path: &Path, has_argument: bool) -> Result<bool> {
    let is_lrat = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("lrat"));
    if let Some(proof) = terminal::with_progress("proving", |_| prepared.proof(is_lrat))? {
        return disk::write(path, &proof).map(|()| true);
    }
    let kind = if is_lrat { "LRAT" } else { "DRAT" };
    let counted =
        if has_argument { "; the counting argument is the proof, and it has been checked" } else { "" };
    let warning =
        format!("no {kind} proof was found in the time, so {} was not written{counted}", path.display());
    terminal::complain("warning", &warning);
    Ok(false)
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

fn usage_text(usage: &Usage) -> String {
    let mut text = String::new();
    for (presence, words) in PRESENCES {
        let (tiles, orientations, patterns) = usage.with_presence(presence);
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
