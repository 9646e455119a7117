//! Grids as CSV, with a tile's name in each field.

mod records;

use std::ops::Range;

use std::io::Write;

use itertools::Itertools;

use super::layers::{self, Layers, UNKNOWN};
use crate::base::error::{Result, refuse};
use crate::base::limits::{Limit, Limits};
use crate::draw::scene::Scene;
use crate::problem::drawing::Mark;
use crate::problem::sample::Sample;
use crate::problem::tile::Tile;
use records::Records;

const SEPARATORS: [char; 4] = [',', ';', '\t', '|'];
/// A first line that starts with this names the separator, as it does for Excel.
const DECLARATION: &str = "sep=";
/// A spreadsheet would run a field that starts with one of these. The last is the guard against that.
const FORMULA_STARTS: [char; 7] = ['=', '+', '-', '@', '\t', '\r', '\''];

/// Empty rows and columns around the names are dropped, unless the file is `placed` on a grid, where that would
/// shift it. `notes` gets the readings that the user may not have meant.
pub(crate) fn read(
    text: &str,
    placed: bool,
    unknown: Option<&str>,
    limits: &Limits,
    notes: &mut Vec<String>,
) -> Result<Sample> {
    let records = records(text, limits)?;
    let (lines, columns) = area(records.clone(), placed)?;
    let within = || records.clone().flatten().filter(|record| lines.contains(&record.line));
    let blanks = within().map(|record| record.fields.is_empty());
    let mut layers = Layers::new(limits, layers::is_double_spaced(blanks));
    let mut first_empty_row = None;
    for record in within() {
        if record.fields.is_empty() {
            layers.add_blank_line();
            continue;
        }
        if record.fields.iter().all(|field| field.is_empty()) {
            first_empty_row.get_or_insert(record.line);
        }
        let row =
            record.fields.iter().take(columns.end).skip(columns.start).map(|field| name_in(field, unknown));
        layers.add_row(row).map_err(|error| error.on_line(Some(record.line)))?;
    }
    if let Some(line) = first_empty_row {
        notes
            .push(format!("line {line} is read as a row of unknown cells; only a blank line starts a layer"));
    }
    let tile = |name: &str| Tile { symbol: name.parse().ok(), ..Tile::new(name) };
    layers.finish(|name| Ok(Mark::Tile(Box::new(tile(name)))), notes)
}

/// The records, split at the separator that the text declares or shows.
fn records<'a>(text: &'a str, limits: &Limits) -> Result<Records<'a>> {
    let declaration = text.strip_prefix(DECLARATION).and_then(|rest| rest.split_once('\n'));
    let (body, line, candidates) = match declaration {
        Some((separator, body)) if separator.len() == 1 => (body, 2, separator.chars().collect()),
        _ => (text, 1, separators_in(text)),
    };
    let uses = |separator: char| unquoted(body).filter(|&byte| char::from(byte) == separator).count();
    let commonest = candidates.iter().copied().max_by_key(|&separator| uses(separator)).unwrap_or(',');
    let rows = body.lines().filter(|line| !line.is_empty()).count();
    limits.check(Limit::Cells, (uses(commonest) + rows) as u64, "the sample has")?;

    let split_at = |separator: char| Records::new(body, separator as u8, line);
    if candidates.len() <= 1 {
        return Ok(split_at(commonest));
    }
    let fitting = candidates.into_iter().filter(|&separator| is_rectangle(split_at(separator))).collect_vec();
    match fitting[..] {
        // The commonest gives the most telling error.
        [] => Ok(split_at(commonest)),
        [only] => Ok(split_at(only)),
        [one, other, ..] => refuse!(
            "the separator is ambiguous: both {one:?} and {other:?} give rows of one length; name it in a first \
             line such as {DECLARATION}{other}, or put quotes round the names"
        ),
    }
}

/// The bytes of `text` that lie outside quoted fields, whichever the separator is. A quote within a field, as in
/// `5" nail`, opens nothing.
fn unquoted(text: &str) -> impl Iterator<Item = u8> {
    let mut is_inside = false;
    let mut may_open = true;
    text.bytes().filter(move |&byte| {
        if byte == b'"' && (is_inside || may_open) {
            // Two quotes in a quoted field close it and open it again.
            is_inside = !is_inside;
            may_open = true;
        } else if byte != b' ' {
            may_open = byte == b'\n' || SEPARATORS.contains(&char::from(byte));
        }
        !is_inside
    })
}

/// The separators that occur outside quotes. Beside another separator, a tab only pads a field.
fn separators_in(text: &str) -> Vec<char> {
    let mut occurs = [false; 256];
    unquoted(text).for_each(|byte| occurs[usize::from(byte)] = true);
    let mut found = SEPARATORS.into_iter().filter(|&separator| occurs[separator as usize]).collect_vec();
    let mut fields = text.split([',', ';', '|', '\n']);
    if found.len() > 1 && !fields.any(|field| field.trim().contains('\t')) {
        found.retain(|&separator| separator != '\t');
    }
    found
}

/// Whether every record is well formed, and all but blank lines have one length.
fn is_rectangle(records: Records<'_>) -> bool {
    let widths = records.map_ok(|record| record.fields.len()).filter_ok(|&width| width > 0);
    widths.process_results(|mut widths| widths.all_equal()).unwrap_or(false)
}

/// The lines and the columns that are cells.
fn area(records: Records<'_>, placed: bool) -> Result<(Range<usize>, Range<usize>)> {
    let is_whole = placed && is_rectangle(records.clone());
    let mut filled: Option<(Range<usize>, Range<usize>)> = None;
    for record in records {
        let record = record?;
        for column in record.fields.iter().positions(|field| is_whole || !field.is_empty()) {
            let (lines, columns) = filled.get_or_insert((record.line..0, column..0));
            lines.end = record.line + 1;
            columns.start = columns.start.min(column);
            columns.end = columns.end.max(column + 1);
        }
    }
    let (lines, columns) = filled.unwrap_or_default();
    Ok(if placed { (0..lines.end, 0..columns.end) } else { (lines, columns) })
}

/// Whether a name needs a `'` in front, to be kept from a spreadsheet or from meaning an unknown cell.
fn needs_guard(name: &str) -> bool {
    name == UNKNOWN || name.starts_with(FORMULA_STARTS)
}

/// `None` for an unknown cell.
fn name_in<'a>(field: &'a str, unknown: Option<&str>) -> Option<&'a str> {
    match field.strip_prefix('\'') {
        Some(name) if needs_guard(name) => Some(name),
        _ => Some(field).filter(|field| !field.is_empty() && Some(*field) != unknown),
    }
}

/// The field that `name_in` reads as `name`.
pub(crate) fn field_for(name: &str) -> String {
    let is_number = name.parse::<i64>().is_ok();
    let field = if needs_guard(name) && !is_number { format!("'{name}") } else { name.to_owned() };
    let is_special = |letter: char| {
        SEPARATORS.contains(&letter) || letter.is_control() || matches!(letter, '"' | '\u{feff}')
    };
    if field.contains(is_special) || field.trim() != field || field.starts_with(DECLARATION) {
        format!("\"{}\"", field.replace('"', "\"\""))
    } else {
        field
    }
}

/// What `write` cannot keep.
pub(crate) fn warning(scene: &Scene) -> Option<String> {
    let look = scene.looks.iter().find(|look| look.name.contains(['\r', '\0']))?;
    Some(format!("the name {:?} will not read back, as it has a carriage return or a NUL", look.name))
}

pub(crate) fn write(scene: &Scene, out: &mut dyn Write) -> std::io::Result<()> {
    let fields = scene.looks.iter().map(|look| field_for(&look.name)).collect_vec();
    let mut cells =
        scene.spots.iter().map(|spot| fields.get(spot.look as usize).map_or(UNKNOWN, String::as_str));
    if let Some(graph) = scene.topology.graph() {
        return graph
            .nodes
            .iter()
            .zip(cells)
            .try_for_each(|(node, tile)| writeln!(out, "{},{tile}", field_for(node)));
    }
    let [width, height, depth] = scene.extent;
    for (z, y) in itertools::iproduct!(0..depth, 0..height) {
        let gap = if z > 0 && y == 0 { layers::gap(height) } else { "" };
        writeln!(out, "{gap}{}", cells.by_ref().take(width as usize).join(","))?;
    }
    Ok(())
}
