//! `info`, `verify` and `dimacs`: the commands that search for nothing.

use itertools::Itertools;

use super::args::{DimacsArgs, InfoArgs, InputArgs};
use super::{Context, Exit, output, terminal};
use crate::ask::{Part, Question};
use crate::base::error::{Result, refuse};
use crate::base::status::Status;
use crate::files::disk;
use crate::files::format::Format;
use crate::layers::{Layering, Object, Role};
use crate::model::socket_uses::SocketUse;
use crate::problem::geometry::{Point, Size, bounds, volume};
use crate::problem::moves::Move;
use crate::problem::survey::Survey;
use crate::problem::transform::Transform;
use crate::solve::solver::Info;

/// A larger orientation is given by its size, and not drawn.
const LARGEST_DRAWN: usize = 30;
/// A longer list of names is cut short.
const MOST_NAMED: usize = 5;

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
        Some(info) => {
            let tiles = answer.findings.layering.as_deref().map_or_else(|| tile_table(info), layering_lists);
            tiles
                + &totals(info, answer.size())
                + &info.moves.iter().map(|(key, moves)| move_list(key, moves)).join("")
                + &answer.findings.survey.as_deref().map(survey_lists).unwrap_or_default()
                + &output::wrote(args.output.as_slice())
        }
        None => component_table(&answer.findings.parts),
    })
}

fn tile_table(info: &Info) -> String {
    let row = |((name, orientations), transforms): (&(String, Vec<Vec<Point>>), &Vec<Transform>)| {
        let is_ambiguous = !orientations.iter().all_unique();
        let describe = |(number, cells): (usize, &Vec<Point>)| match (cells.len(), orientations.len()) {
            (1, 2..) => format!("{number}: {}", turn_words(transforms[number])),
            (_, 2..) if is_ambiguous => {
                format!("{number}: {} ({})", sketch(cells), turn_words(transforms[number]))
            }
            _ => format!("{number}: {}", sketch(cells)),
        };
        let mut drawn = orientations.iter().enumerate().map(describe);
        vec![name.clone(), orientations[0].len().to_string(), drawn.join("  ")]
    };
    let head = ["tile", "cells", "orientations"].map(String::from).to_vec();
    let table = terminal::table(
        &[head].into_iter().chain(info.tiles.iter().zip(&info.transforms).map(row)).collect_vec(),
    );
    table + &socket_table(&info.sockets)
}

fn layering_lists(layering: &Layering) -> String {
    let row = |object: &Object| {
        let [width, height, _] = object.extent();
        let mut layers = object.atoms().map(|part| &layering.map.layers[part.1[2] as usize].name).dedup();
        vec![
            object.listing.name.clone(),
            format!("{width}x{height}"),
            object.count().to_string(),
            layers.join(", "),
        ]
    };
    let head = ["object", "size", "count", "layers"].map(String::from).to_vec();
    let objects = terminal::table(&[head].into_iter().chain(layering.objects.iter().map(row)).collect_vec());
    let in_a_line =
        |role: Role| Vec::from_iter(Some(layering.names(role).join(" ")).filter(|line| !line.is_empty()));
    let variants = layering.variants.iter().map(|set| set.iter().join(" ")).collect_vec();
    let lists = titled_lists(&[
        ("things of any length", &in_a_line(Role::Pattern)),
        ("ground", &in_a_line(Role::Ground)),
        ("variants, each solved as its first", &variants),
        ("objects of the object layers that are left out", &layering.riders.dropped),
    ]);
    objects + &lists + "\n"
}

fn totals(info: &Info, size: Size) -> String {
    let Info { atoms, patterns, open_cells, .. } = info;
    format!(
        "{} tiles, {atoms} atoms, {patterns} patterns; {size} with {open_cells} open cells\n",
        info.tiles.len()
    )
}

fn move_list(key: &str, moves: &[Move]) -> String {
    titled_lists(&[(
        &format!("the moves of {key}"),
        &moves.iter().map(|one| format!("{one},")).collect_vec(),
    )])
}

fn survey_lists(survey: &Survey) -> String {
    let left_out = survey.left_out.iter().map(|(file, reason)| format!("{file}: {reason}")).collect_vec();
    titled_lists(&[
        ("left out", &left_out),
        ("what fits nothing else", &survey.lonely),
        ("near misses", &survey.near_misses),
    ])
}

/// Those that are not empty.
fn titled_lists(lists: &[(&str, &[String])]) -> String {
    let list = |&(heading, lines): &(&str, &[String])| {
        format!(
            "\n{heading}:\n{}",
            lines.iter().map(|line| format!("  {}\n", terminal::printable(line))).join("")
        )
    };
    lists.iter().filter(|list| !list.1.is_empty()).map(list).join("")
}

fn turn_words(transform: Transform) -> String {
    let mirrored = if transform.is_mirrored() { "mirrored " } else { "" };
    // The last row says which of the tile's own sides is on top.
    let tipped = match transform.matrix()[2].map(|entry| entry as i32) {
        [1, _, _] => "east up ",
        [-1, _, _] => "west up ",
        [_, 1, _] => "south up ",
        [_, -1, _] => "north up ",
        [_, _, -1] => "upside down ",
        _ => "",
    };
    format!("{mirrored}{tipped}{}°", transform.angle())
}

fn socket_table(sockets: &[SocketUse]) -> String {
    let shown = |name: &String| if name.is_empty() { "(no socket)".to_owned() } else { name.clone() };
    let list = |names: &[String]| match names.len() {
        0 => "nothing".to_owned(),
        1..=MOST_NAMED => names.iter().map(shown).join(", "),
        count => {
            format!("{} and {} more", names[..MOST_NAMED].iter().map(shown).join(", "), count - MOST_NAMED)
        }
    };
    let rows =
        sockets.iter().map(|socket| vec![shown(&socket.name), list(&socket.fits), list(&socket.tiles)]);
    let head = ["socket", "fits", "on"].map(String::from).to_vec();
    match sockets {
        [] => String::new(),
        _ => format!("\n{}\n", terminal::table(&[head].into_iter().chain(rows).collect_vec())),
    }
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
