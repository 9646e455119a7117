//! What .txt and .csv share: a row for each line, and blank lines between layers.

use itertools::Itertools;

use crate::base::error::Result;
use crate::base::limits::{Limit, Limits};
use crate::problem::drawing::Drawing;
use crate::problem::drawing::{Mark, Marks};
use crate::problem::sample::{Content, Sample};

/// Stands for an unknown or blocked cell.
pub(super) const UNKNOWN: &str = crate::problem::drawing::UNKNOWN_MARK;

/// The blank lines to write between layers. Rows that are each one blank line apart read as double-spaced
/// text, so layers of one row are two apart.
pub(super) fn gap(rows_in_layer: i32) -> &'static str {
    if rows_in_layer == 1 { "\n\n" } else { "\n" }
}

/// Whether rows and blank lines take turns. `blanks` says of each line whether it is blank.
pub(super) fn is_double_spaced(blanks: impl Iterator<Item = bool>) -> bool {
    let runs = blanks.dedup_with_count().skip_while(|&(_, is_blank)| is_blank);
    // Blank lines at the end of the file do not count.
    runs.with_position().all(|(position, (lines, is_blank))| {
        lines == 1 || (is_blank && position == itertools::Position::Last)
    })
}

/// Takes the lines of a file in order, and makes a sample of them.
pub(super) struct Layers<'a> {
    drawing: Drawing,
    limits: &'a Limits,
    is_double_spaced: bool,
    has_rows: bool,
    is_after_blank: bool,
}

impl<'a> Layers<'a> {
    pub fn new(limits: &'a Limits, is_double_spaced: bool) -> Self {
        Self { drawing: Drawing::default(), limits, is_double_spaced, has_rows: false, is_after_blank: false }
    }

    pub fn add_blank_line(&mut self) {
        self.is_after_blank = self.has_rows;
    }

    /// Each cell is a name, or `None` if it is unknown.
    pub fn add_row(&mut self, cells: impl Iterator<Item = Option<impl AsRef<str>>>) -> Result<()> {
        if std::mem::take(&mut self.is_after_blank) && !self.is_double_spaced {
            self.drawing.end_layer();
        }
        self.has_rows = true;
        for cell in cells {
            let known = self.drawing.distinct();
            self.drawing.push(cell.as_ref().map(AsRef::as_ref));
            if self.drawing.distinct() > known {
                self.limits.check(Limit::Atoms, known as u64 + 1, "the sample's tiles need at least")?;
            }
        }
        self.drawing.end_row()
    }

    /// `mark` says what each name shows. `notes` gets the readings that the user may not have meant.
    pub fn finish(mut self, mark: impl Fn(&str) -> Result<Mark>, notes: &mut Vec<String>) -> Result<Sample> {
        self.drawing.end_layer();
        let marks = self.drawing.finish(mark)?;
        let unknown = marks.cells.iter().filter(|&&mark| mark == Marks::UNKNOWN).count();
        if unknown > 0 {
            notes.push(format!("unknown cells, which nothing is learned from: {unknown}; if their mark is a tile, use --unknown none, or unknown = \"none\" in a problem file"));
        }
        if marks.extent[2] > 1 {
            notes.push(format!("blank lines divide it into {} layers", marks.extent[2]));
        }
        if self.is_double_spaced && marks.extent[1] > 1 {
            notes.push(
                "it is read as one double-spaced layer; put two blank lines between layers of one row".into(),
            );
        }
        Ok(Sample::of(Content::Marks(marks)))
    }
}
