//! `compare`: the engines against each other, on one problem or many.

use std::time::Duration;

use itertools::Itertools;
use serde_json::{Value, json};

use super::args::{CompareArgs, InputArgs};
use super::{Context, Exit, output, terminal};
use crate::base::error::Result;
use crate::draw::plot;
use crate::explain::compare::Trial;
use crate::files::disk;
use crate::files::format::Format;

/// For each run, and the seeds of each native search: in a plain comparison, and in one that is drawn.
const PLAIN: (Duration, u64) = (Duration::from_secs(30), 20);
const DRAWN: (Duration, u64) = (Duration::from_secs(5), 3);

pub(super) fn compare(context: &Context, args: &CompareArgs) -> Result<Exit> {
    let paths = [&args.input.problem].into_iter().chain(&args.more).collect_vec();
    let mut solvers = Vec::new();
    for &path in &paths {
        let (solver, reader) = InputArgs { problem: path.clone(), ..args.input.clone() }.solver(context)?;
        if let Some(output) = &args.output {
            Format::among(output, |format| format == Format::Png)?;
            disk::check_output(output, &reader.inputs)?;
        }
        solvers.push(solver);
    }
    let (timeout, seeds) = if args.output.is_some() { DRAWN } else { PLAIN };
    let options = args.search.steady(context).timeout(args.search.timeout.unwrap_or(timeout));
    let seeds = args.seeds.unwrap_or(seeds);
    let all: Vec<Vec<Trial>> = terminal::with_progress("comparing", |progress| {
        let one = |index: usize| {
            progress.set(index as f64 / solvers.len() as f64);
            let solver = &solvers[index];
            let trials = if args.output.is_some() {
                solver.survey(seeds, &options)
            } else {
                solver.compare(seeds, &options)
            };
            trials.map_err(|error| error.in_file(paths[index]))
        };
        (0..solvers.len()).map(one).collect::<Result<_>>()
    })?;
    let written = args.output.as_ref().filter(|_| !context.cancel.is_cancelled()).cloned();
    if let Some(path) = &written {
        plot::solved_against_effort(&all, &context.limits)?.save_png(path)?;
    }
    let engines = |trials: &[Trial]| trials.iter().map(entry).collect_vec();
    let json = || {
        let problem = |index: usize| json!({ "problem": paths[index].to_string_lossy(), "engines": engines(&all[index]) });
        json!({ "engines": engines(&all[0]), "problems": (0..all.len()).map(problem).collect_vec() })
            .to_string()
    };
    let text = || {
        let heading = |index: usize| match all.len() {
            1 => String::new(),
            _ => format!("{}\n", terminal::printable(paths[index].display())),
        };
        (0..all.len()).map(|index| heading(index) + &table(&all[index])).join("\n")
            + &output::wrote(written.as_slice())
    };
    context.report(json, text)?;
    Ok(if context.cancel.is_cancelled() { Exit::Unknown } else { Exit::Success })
}

fn entry(trial: &Trial) -> Value {
    json!({
        "engine": trial.name, "verdict": trial.verdict(), "runs": trial.runs,
        "success_rate": trial.decided.len() as f64 / trial.runs as f64,
        "conflicts": trial.conflicts, "seconds": trial.time.as_secs_f64(),
    })
}

fn table(trials: &[Trial]) -> String {
    let row = |trial: &Trial| {
        vec![
            trial.name.clone(),
            trial.verdict().to_owned(),
            format!("{}/{}", trial.decided.len(), trial.runs),
            trial.conflicts.map_or("-".to_owned(), |conflicts| conflicts.to_string()),
            format!("{:.4} s", trial.time.as_secs_f64()),
        ]
    };
    let head = ["engine", "verdict", "success", "conflicts", "time"].map(String::from).to_vec();
    terminal::table(&[head].into_iter().chain(trials.iter().map(row)).collect_vec())
}
