//! `batch`: every entry of one of Gumin's `samples.xml`.

use std::path::PathBuf;

use itertools::Itertools;
use rayon::prelude::*;
use serde_json::json;

use super::args::BatchArgs;
use super::{Context, Exit, output, terminal};
use crate::base::error::Result;
use crate::base::status::Status;
use crate::draw::look::Look;
use crate::draw::record::snapshot;
use crate::draw::scene::Scene;
use crate::files::formats::gumin::{self, Entry};
use crate::files::save::Batch;
use crate::problem::art::Color;
use crate::solve::options::{Options, random_seed};
use crate::solve::solver::{Outcome, Solver};

/// An entry's status, the files made for it, and the reason if it has no solution.
type Done = (Status, Vec<PathBuf>, Option<String>);

pub(super) fn batch(context: &Context, args: &BatchArgs) -> Result<Exit> {
    let mut reader = context.reader();
    let jobs = gumin::read_entries(&mut reader, &args.list)?;
    terminal::warn(&reader.warnings);
    let compile = |job: &Entry| {
        let problem = job.problem.clone().resized(context.options.size.unwrap_or(job.problem.size));
        Solver::compile_within(&problem, &context.budget())
    };
    let solvers = jobs.par_iter().map(compile).collect::<Result<Vec<_>>>()?;
    output::create_folder(&args.output)?;
    let options = context.options.for_search();
    let seed = options.seed.unwrap_or_else(random_seed);
    let run = |index: usize| {
        run(index, &jobs[index], &solvers[index], args, &options.clone().seed(seed), &reader.inputs)
    };
    let done = terminal::with_progress("solving", |_| {
        (0..jobs.len()).into_par_iter().with_max_len(1).map(run).collect::<Result<Vec<Done>>>()
    })?;

    let mut entries = Vec::new();
    let mut rows = Vec::new();
    for (index, (status, files, reason)) in done.iter().enumerate() {
        let name = &jobs[index].name;
        let size = solvers[index].problem().size;
        let files = files.iter().map(|file| file.to_string_lossy()).collect_vec();
        entries.push(json!({ "name": name, "size": size.lengths(), "status": status.word(), "reason": reason, "files": files }));
        rows.push(vec![
            (index + 1).to_string(),
            name.clone(),
            size.to_string(),
            status.to_string(),
            reason.clone().unwrap_or_default(),
        ]);
    }
    let counts = [Status::Solved, Status::Unsatisfiable, Status::Unknown]
        .map(|status| done.iter().filter(|done| done.0 == status).count());
    let [solved, unsatisfiable, unknown] = counts;
    context.report(
        || json!({ "seed": seed, "solved": solved, "unsatisfiable": unsatisfiable, "unknown": unknown, "entries": entries }).to_string(),
        || format!("{}{solved} solved, {unsatisfiable} unsatisfiable, {unknown} unknown, with seed {seed}", terminal::table(&rows)),
    )?;
    // A proof that an entry is impossible is an answer, so the batch has succeeded.
    Ok(if unknown > 0 { Exit::Unknown } else { Exit::Success })
}

fn run(
    index: usize,
    job: &Entry,
    solver: &Solver,
    args: &BatchArgs,
    options: &Options,
    inputs: &[PathBuf],
) -> Result<Done> {
    let mut files = Vec::new();
    for shot in 0..job.screenshots.max(1) {
        let seed = options.seed.unwrap_or(0).wrapping_add(shot);
        let options = options.clone().seed(seed).order(job.order);
        let name = job.name.replace(|letter: char| !letter.is_alphanumeric(), "_");
        let path = |ending: &str| args.output.join(format!("{:02}-{name}-{seed}{ending}", index + 1));
        let scene = match solver.solve(&options)? {
            Outcome::Solved(_) if job.screenshots == 0 => break,
            Outcome::Solved(solution) => Scene::new(solver, &solution)?,
            Outcome::Unsatisfiable => {
                return Ok((
                    Status::Unsatisfiable,
                    files,
                    solver.check(&options)?.cause.map(|cause| cause.reason),
                ));
            }
            Outcome::Unknown => return Ok((Status::Unknown, files, None)),
        };
        let mut batch = Batch::default();
        batch.add(&path(".png"), &scene, &[], Some(args.scale))?;
        if job.text_output {
            let row = |y: i32| {
                (0..scene.extent[0])
                    .filter_map(|x| scene.at([x, y, 0]))
                    .map(|found| format!("{}, ", found.1.name))
                    .join("")
            };
            batch.add_bytes(path(".txt"), (0..scene.extent[1]).map(|y| row(y) + "\n").join("").into_bytes());
        }
        if let Some(limit) = job.limit {
            let mut stepper = solver.stepper(&options)?;
            for _ in 0..limit {
                if stepper.step()?.is_some() {
                    break;
                }
            }
            let mut partial = snapshot(solver, &stepper)?;
            let blends = &mut partial.looks[solver.model.catalog.atoms.len()..];
            blends
                .iter_mut()
                .filter(|_| job.black_background)
                .for_each(|look| *look = Look::plain("", '?', Color::rgb(0, 0, 0)));
            let picture = partial.encode(path("-limit.png"), Some(args.scale))?;
            batch.add_bytes(path("-limit.png"), picture.bytes);
        }
        batch.write(inputs)?;
        files.extend(batch.files.into_iter().map(|file| file.0));
    }
    Ok((Status::Solved, files, None))
}
