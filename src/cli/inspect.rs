//! `info`, `verify`, `dimacs` and `decode`: the commands that search for nothing.

use std::time::Instant;

use itertools::Itertools;
use serde_json::json;

use super::args::{DecodeArgs, DimacsArgs, InfoArgs, VerifyArgs};
use super::output::{self, Destination};
use super::solve::Job;
use super::{Context, Exit, input, terminal};
use crate::arithmetic::refutation::Refutation;
use crate::base::budget::Budget;
use crate::base::error::{ErrorKind, Result, refuse};
use crate::compose::assembly::Assembly;
use crate::compose::structure::Structure;
use crate::files::disk;
use crate::files::format::Format;
use crate::files::load::Design;
use crate::files::refutation::claims_no_solution;
use crate::problem::Problem;
use crate::problem::geometry::{Point, Size, bounds, volume};
use crate::problem::rule::Tiles;
use crate::problem::solution::Solution;
use crate::solve::export;
use crate::solve::optimize::Goal;
use crate::solve::solver::Solver;

/// A larger orientation is given by its size, and not drawn.
const LARGEST_DRAWN: usize = 30;

pub(super) fn info(context: &Context, args: &InfoArgs) -> Result<Exit> {
    let (design, reader) = args.input.design(context)?;
    let solver = match design {
        Design::Problem(problem) => input::compile(&problem)?,
        Design::Assembly(_) if args.output.is_some() => {
            refuse!("a sheet is of one problem; give the problem of one component")
        }
        Design::Assembly(assembly) => return assembly_info(context, &assembly),
    };
    if let Some(path) = &args.output {
        Format::among(path, |format| format == Format::Png)?;
        disk::check_output(path, &reader.inputs)?;
        solver.sheet(args.scale)?.save_png(path)?;
    }
    let info = solver.info();
    let size = solver.problem().size;
    let json = || {
        let listed = info
            .tiles
            .iter()
            .map(|(name, orientations)| json!({ "name": name, "orientations": orientations }))
            .collect_vec();
        let totals = json!({
            "tiles": info.tiles.len(), "atoms": info.atoms, "patterns": info.patterns,
            "size": size.lengths(), "open_cells": info.open_cells, "tile_list": listed,
        });
        totals.to_string()
    };
    let text = || {
        let row = |(name, orientations): &(String, Vec<Vec<Point>>)| {
            let drawn = orientations
                .iter()
                .enumerate()
                .map(|(number, cells)| format!("{number}: {}", sketch(cells)))
                .join("  ");
            vec![name.clone(), orientations[0].len().to_string(), drawn]
        };
        let rows = [vec!["tile".to_owned(), "cells".to_owned(), "orientations".to_owned()]]
            .into_iter()
            .chain(info.tiles.iter().map(row));
        let totals = format!(
            "{} tiles, {} atoms, {} patterns; {size} with {} open cells\n",
            info.tiles.len(),
            info.atoms,
            info.patterns,
            info.open_cells
        );
        terminal::table(&rows.collect_vec()) + &totals + &output::wrote(args.output.as_slice())
    };
    context.report(json, text).map(|()| Exit::Success)
}

/// A shape on one line, with `/` between rows and `|` between layers.
fn sketch(cells: &[Point]) -> String {
    let (_, extent @ [width, height, depth]) = bounds(cells.iter().copied());
    let row = |y: i32, z: i32| {
        (0..width).map(|x| if cells.contains(&[x, y, z]) { '#' } else { '.' }).collect::<String>()
    };
    match volume(extent) as usize {
        volume if volume == cells.len() || volume > LARGEST_DRAWN => Size::of(extent).to_string(),
        _ => (0..depth).map(|z| (0..height).map(|y| row(y, z)).join("/")).join("|"),
    }
}

fn assembly_info(context: &Context, assembly: &Assembly) -> Result<Exit> {
    let mut entries = Vec::new();
    let mut totals = [0; 3];
    let mut rows =
        vec![["component", "size", "rests on", "tiles", "atoms", "patterns"].map(String::from).to_vec()];
    for (name, problem, parent) in assembly.tree()? {
        let info = Solver::new(problem)?.info();
        let counts @ [tiles, atoms, patterns] = [info.tiles.len(), info.atoms, info.patterns];
        totals = [0, 1, 2].map(|k| totals[k] + counts[k]);
        entries.push(json!({
            "name": name, "size": problem.size.lengths(), "parent": parent.map(|p| p.0), "direction": parent.map(|p| p.1),
            "tiles": tiles, "atoms": atoms, "patterns": patterns,
        }));
        let resting = parent.map_or("-".to_owned(), |(parent, direction)| format!("{parent} ({direction})"));
        rows.push(
            [name.to_owned(), problem.size.to_string(), resting]
                .into_iter()
                .chain(counts.map(|count| count.to_string()))
                .collect(),
        );
    }
    let answer =
        json!({ "tiles": totals[0], "atoms": totals[1], "patterns": totals[2], "components": entries });
    context.report(|| answer.to_string(), || terminal::table(&rows)).map(|()| Exit::Success)
}

pub(super) fn verify(context: &Context, args: &VerifyArgs) -> Result<Exit> {
    let (design, mut reader) = args.input.design(context)?;
    let text = reader.text(&args.solution)?;
    let is_refutation = claims_no_solution(&text);
    let fault = match design {
        Design::Assembly(assembly) => assembly.verify(
            &Structure::from_json(&text, &assembly).map_err(|error| error.in_file(&args.solution))?,
        )?,
        Design::Problem(problem) if is_refutation => {
            let (refutation, size) =
                Refutation::from_json(&text).map_err(|error| error.in_file(&args.solution))?;
            refutation.verify(&judged(*problem, size, args))?
        }
        Design::Problem(problem) => {
            let solution =
                Solution::from_json(&text, &problem).map_err(|error| error.in_file(&args.solution))?;
            crate::constraints::meaning::verify(&judged(*problem, solution.size, args), &solution)?
        }
    };
    let json =
        || json!({ "valid": fault.is_none(), "fault": fault.as_ref().map(ToString::to_string) }).to_string();
    context.report(json, || {
        fault
            .as_ref()
            .map_or(if is_refutation { "valid: there is no solution" } else { "valid" }.to_owned(), |fault| {
                format!("not valid: {}", terminal::printable(fault))
            })
    })?;
    Ok(if fault.is_none() { Exit::Success } else { Exit::No })
}

/// The problem at the size at which an answer for `size` is judged.
fn judged(problem: Problem, size: Size, args: &VerifyArgs) -> Problem {
    if args.input.size.is_some() || problem.topology.is_graph() {
        return problem;
    }
    if size != problem.size && !input::is_sample(&args.input.problem) {
        let warning =
            format!("judging at the solution's size, {size}; the problem's own is {}", problem.size);
        terminal::complain("warning", &warning);
    }
    problem.resized(size)
}

pub(super) fn dimacs(context: &Context, args: &DimacsArgs) -> Result<Exit> {
    let (solver, reader) = args.input.solver(context)?;
    disk::check_output(&args.output, &reader.inputs)?;
    let budget = Budget::new(context.cancel.clone(), None);
    let (names, goal) =
        if args.maximize.is_empty() { (&args.minimize, Goal::Fewest) } else { (&args.maximize, Goal::Most) };
    let tiles = Tiles::from(names.clone());
    let goal = (!names.is_empty()).then_some((&tiles, goal));
    if goal.is_none() && args.output.extension().is_some_and(|extension| extension == "wcnf") {
        refuse!("a .wcnf file needs a goal; give --minimize or --maximize");
    }
    let size = terminal::with_progress("encoding", |_| {
        disk::write_with(&args.output, |file| export::write_formula(&solver, file, goal, &budget))
    })?;
    let json = || {
        json!({ "variables": size.variables, "clauses": size.clauses, "literals": size.literals }).to_string()
    };
    let text = || {
        format!(
            "wrote {}: {} variables, {} clauses, {} literals",
            terminal::printable(args.output.display()),
            size.variables,
            size.clauses,
            size.literals
        )
    };
    context.report(json, text).map(|()| Exit::Success)
}

pub(super) fn decode(context: &Context, args: &DecodeArgs) -> Result<Exit> {
    let start = Instant::now();
    let (solver, mut reader) = args.input.solver(context)?;
    let text = reader.text(&args.model)?;
    let destination = Destination::new(&args.output, None, &reader)?;
    let outcome = terminal::with_progress("decoding", |_| solver.decode(&text));
    let outcome = outcome
        .map_err(|error| if error.kind() == ErrorKind::Input { error.in_file(&args.model) } else { error })?;
    let said = Job { context, destination: &destination, seed: 0, alone: true, draws_routes: false, start }
        .tell(&solver, &outcome, Default::default(), None)?;
    said.print()
}
