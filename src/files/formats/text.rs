//! Grids as plain text, with a grapheme for each cell.

use std::ops::Range;

use itertools::Itertools;

use super::layers::{self, Layers, UNKNOWN};
use crate::base::error::{Error, Result};
use crate::base::limits::{Limit, Limits};
use crate::draw::scene::Scene;
use crate::problem::drawing::Mark;
use crate::problem::sample::{Content, Sample};
use crate::problem::symbol::{Symbol, graphemes};

/// Where the ink lies in one line, counted in cells.
struct Line {
    width: usize,
    /// From the first cell that is not white space to the last. `None` if there is no such cell.
    ink: Option<Range<usize>>,
}

impl Line {
    fn measure(line: &str) -> Self {
        let mut measured = Self { width: 0, ink: None };
        for (column, cell) in graphemes(line).enumerate() {
            measured.width = column + 1;
            if !cell.chars().all(char::is_whitespace) {
                measured.ink.get_or_insert(column..column).end = column + 1;
            }
        }
        measured
    }
}

/// Which of the white space in a text is cells. A space is a cell, unless it only indents or trails the rows.
enum Margins {
    /// Each row is trimmed by itself, which leaves a rectangle.
    Trimmed,
    /// The text is a rectangle as it stands.
    None,
    /// Only these columns have ink in any row.
    Shared(Range<usize>),
}

impl Margins {
    fn of(text: &str) -> Self {
        let lines = || text.lines().filter(|line| !line.is_empty()).map(Line::measure);
        let inks = || lines().filter_map(|line| line.ink);
        let is_rectangle = !text.contains('\t') && lines().map(|line| line.width).all_equal();
        if is_rectangle && (!inks().all_equal() || lines().any(|line| line.ink.is_none())) {
            Self::None
        } else if inks().map(|ink| ink.len()).all_equal() {
            Self::Trimmed
        } else {
            Self::Shared(inks().reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or_default())
        }
    }

    /// The columns of `line` that are cells; none if it is blank.
    fn columns(&self, line: &Line) -> Range<usize> {
        match self {
            Self::Trimmed => line.ink.clone().unwrap_or_default(),
            Self::None => 0..line.width,
            Self::Shared(columns) if line.ink.is_none() && line.width < columns.end => 0..0,
            Self::Shared(columns) => columns.clone(),
        }
    }
}

/// `notes` gets the readings that the user may not have meant.
pub(crate) fn read(
    text: &str,
    unknown: Option<&str>,
    limits: &Limits,
    notes: &mut Vec<String>,
) -> Result<Sample> {
    if let Some(mark) = unknown.filter(|mark| graphemes(mark).count() != 1) {
        return Err(Error::input(format!(
            "the mark for unknown cells is one character, or \"none\", not {mark:?}"
        )));
    }
    let cells: usize = text.lines().map(|line| graphemes(line).count()).sum();
    limits.check(Limit::Cells, cells as u64, "the sample has")?;
    let margins = Margins::of(text);
    let blanks = text.lines().map(|line| margins.columns(&Line::measure(line)).is_empty());
    let mut layers = Layers::new(limits, layers::is_double_spaced(blanks));
    let mut has_margins = false;
    for (number, line) in (1..).zip(text.lines()) {
        let measured = Line::measure(line);
        let columns = margins.columns(&measured);
        if columns.is_empty() {
            layers.add_blank_line();
            continue;
        }
        has_margins |= columns.len() < measured.width;
        let row = || graphemes(line).take(columns.end).skip(columns.start);
        let added = match row().find(|cell| cell.starts_with(char::is_control)) {
            Some("\t") => {
                Err(Error::input("a tab cannot be a cell; if tabs separate names, call the file .csv"))
            }
            Some(control) => Err(Error::input(format!("the control character {control:?} cannot be a cell"))),
            None => layers.add_row(row().map(|cell| (Some(cell) != unknown).then_some(cell))),
        };
        added.map_err(|error| error.on_line(Some(number)))?;
    }
    if has_margins {
        notes.push("the white space around the rows is not read as cells".to_owned());
    }
    layers.finish(|cell| cell.parse().map(Mark::Symbol), notes)
}

pub(crate) fn write(scene: &Scene, warn: &mut dyn FnMut(String)) -> Vec<u8> {
    let text = scene.to_text().replace("\n\n", &format!("\n{}", layers::gap(scene.extent[1])));
    let is_plain = |symbol: &str| symbol != UNKNOWN && symbol.bytes().all(|byte| byte.is_ascii_graphic());
    let is_in_doubt =
        scene.topology.is_square() && !scene.looks.iter().all(|look| is_plain(look.symbol.as_str()));
    if is_in_doubt && !reads_back(scene, &text) {
        warn(
            "as a sample this text would read differently, as it has a margin of spaces, a tile shown as ?, or \
             symbols that join; a .csv keeps every cell"
                .to_owned(),
        );
    }
    text.into_bytes()
}

/// Whether `text` reads as the symbols of `scene`.
fn reads_back(scene: &Scene, text: &str) -> bool {
    let read_back = read(text, Some(UNKNOWN), &scene.limits, &mut Vec::new());
    let Ok(Sample { content: Content::Marks(marks), .. }) = read_back else { return false };
    let symbol_of = |mark: &Mark| -> Option<Symbol> {
        if let Mark::Symbol(symbol) = mark { Some(*symbol) } else { None }
    };
    let found = marks.cells.iter().map(|&cell| marks.palette.get(cell as usize).and_then(symbol_of));
    let shown = scene.spots.iter().map(|spot| scene.looks.get(spot.look as usize).map(|look| look.symbol));
    !text.starts_with('\u{feff}') && marks.extent == scene.extent && found.eq(shown)
}
