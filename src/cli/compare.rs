//! `compare`: the engines against each other, on one problem or many.

use itertools::Itertools;
use serde_json::{Value, json};

use super::args::CompareArgs;
use super::{Context, Exit, output, terminal};
use crate::ask::{Answer, Question};
use crate::base::error::Result;
use crate::draw::plot;
use crate::explain::compare::Trial;
use crate::files::disk;
use crate::files::format::Format;

pub(super) fn compare(context: &Context, args: &CompareArgs) -> Result<Exit> {
    let is_survey = args.output.is_some() || context.options.survey.is_some();
    let context = &Context { json: context.json, options: context.options.clone().survey(is_survey) };
    let paths = [&args.input.problem].into_iter().chain(&args.more).collect_vec();
    let prepared: Vec<_> = paths.iter().map(|path| context.prepare(path, Question::Compare)).try_collect()?;
    if let Some(output) = &args.output {
        Format::among(output, |format| format == Format::Png)?;
        prepared.iter().try_for_each(|problem| disk::check_output(output, &problem.inputs))?;
    }
    let answers: Vec<Answer> = terminal::with_progress("comparing", |progress| {
        let one = |index: usize| {
            progress.set(index as f64 / prepared.len() as f64);
            prepared[index].answer()
        };
        (0..prepared.len()).map(one).try_collect()
    })?;
    let written = args.output.clone().filter(|_| !context.is_cancelled());
    if let Some(path) = &written {
        let trials = answers.iter().map(|answer| answer.trials().to_vec()).collect_vec();
        plot::solved_against_effort(&trials, &context.options.limits())?.save_png(path)?;
    }
    let json = || {
        let problem = |index: usize| json!({ "problem": paths[index].to_string_lossy(), "engines": answers[index].fields().get("engines") });
        let mut fields = answers[0].fields();
        fields.insert("problems".to_owned(), (0..answers.len()).map(problem).collect());
        Value::Object(fields).to_string()
    };
    let text = || {
        let heading = |index: usize| match answers.len() {
            1 => String::new(),
            _ => format!("{}\n", terminal::printable(paths[index].display())),
        };
        (0..answers.len()).map(|index| heading(index) + &table(answers[index].trials())).join("\n")
            + &output::wrote(written.as_slice())
    };
    context.report(json, text)?;
    Ok(answers.iter().map(|answer| Exit::of(answer.status())).max().unwrap_or(Exit::Success))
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
