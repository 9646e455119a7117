//! `info`, `verify` and `dimacs`: the commands that search for nothing.

use itertools::Itertools;

use super::args::{DimacsArgs, InfoArgs, InputArgs};
use super::{Context, Exit, output, terminal};
use crate::ask::{Part, Question};
use crate::base::error::{Result, refuse};
use crate::base::status::Status;
use crate::files::disk;
use crate::files::format::Format;
use crate::problem::geometry::{Point, Size, bounds, volume};
use crate::solve::solver::Info;

/// A larger orientation is given by its size, and not drawn.
const LARGEST_DRAWN: usize = 30;

pub(super) fn info(context: &Context, args: &InfoArgs) -> Result<Exit> {
    let prepared = context.prepare(&args.input.problem, Question::Info)?;
    if let Some(path) = &args.output {
        if prepared.is_assembly() {
            refuse!("a sheet is of one problem; give the problem of one component");
        }
        Format::among(path, |format| format == Format::Png)?;
        disk::check_output(path, &prepared.inputs)?;
    }
    let answer = prepared.answer()?;
    if answer.status() == Status::Unknown {
        return context.report_stopped(&answer);
    }
    if let Some(path) = &args.output {
        answer.save(path, args.scale)?;
    }
    context.report_answer(&answer, || match answer.info() {
        Some(info) => tile_table(info, answer.size()) + &output::wrote(args.output.as_slice()),
        None => component_table(&answer.findings.parts),
    })
}

fn tile_table(info: &Info, size: Size) -> String {
    let row = |(name, orientations): &(String, Vec<Vec<Point>>)| {
        let mut drawn =
            orientations.iter().enumerate().map(|(number, cells)| format!("{number}: {}", sketch(cells)));
        vec![name.clone(), orientations[0].len().to_string(), drawn.join("  ")]
    };
    let head = ["tile", "cells", "orientations"].map(String::from).to_vec();
    let table = terminal::table(&[head].into_iter().chain(info.tiles.iter().map(row)).collect_vec());
    let Info { atoms, patterns, open_cells, .. } = info;
    format!(
        "{table}{} tiles, {atoms} atoms, {patterns} patterns; {size} with {open_cells} open cells\n",
        info.tiles.len()
    )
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

fn component_table(parts: &[Part]) -> String {
    let row = |Part { name, size, parent, info }: &Part| {
        let resting =
            parent.as_ref().map_or("-".to_owned(), |(parent, direction)| format!("{parent} ({direction})"));
        let counts = [info.tiles.len(), info.atoms, info.patterns].map(|count| count.to_string());
        [name.clone(), size.to_string(), resting].into_iter().chain(counts).collect()
    };
    let head = ["component", "size", "rests on", "tiles", "atoms", "patterns"].map(String::from).to_vec();
    terminal::table(&[head].into_iter().chain(parts.iter().map(row)).collect_vec())
}

pub(super) fn verify(context: &Context, args: &InputArgs) -> Result<Exit> {
    let prepared = context.prepare(&args.problem, Question::Verify)?;
    let answer = terminal::with_progress("verifying", |_| prepared.answer())?;
    if answer.status() == Status::Unknown {
        return context.report_stopped(&answer);
    }
    context.report_answer(&answer, || match answer.fault() {
        Some(fault) => format!("not valid: {}", terminal::printable(fault)),
        None if answer.findings.is_refutation => "valid: there is no solution".to_owned(),
        None => "valid".to_owned(),
    })?;
    Ok(if answer.fault().is_none() { Exit::Success } else { Exit::No })
}

pub(super) fn dimacs(context: &Context, args: &DimacsArgs) -> Result<Exit> {
    let prepared = context.prepare(&args.input.problem, Question::Dimacs)?;
    disk::check_output(&args.output, &prepared.inputs)?;
    let answer = terminal::with_progress("encoding", |_| prepared.answer_into(&args.output))?;
    let Some(size) = answer.formula_size() else { return context.report_stopped(&answer) };
    context.report_answer(&answer, || {
        let path = terminal::printable(args.output.display());
        format!(
            "wrote {path}: {} variables, {} clauses, {} literals",
            size.variables, size.clauses, size.literals
        )
    })
}
