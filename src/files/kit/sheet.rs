//! Cutting a sprite sheet into pieces.

use itertools::{Itertools, iproduct};

use crate::base::error::{Result, refuse};
use crate::base::limits::{Limit, Limits, product};
use crate::kit::{Content, Piece};
use crate::problem::art::Art;
use crate::problem::geometry::Size;

#[derive(Clone, Default, serde::Deserialize, serde::Serialize)]
pub(crate) struct Sheet {
    /// In pixels, as the margin and the spacing are.
    pub tile: [u32; 2],
    /// Before the first tile.
    pub margin: u32,
    /// Between two tiles.
    pub spacing: u32,
    /// The boxes of cells that are one tile each: a column, a row, and how many of each.
    pub joined: Vec<[u32; 4]>,
    /// The column and the row of each cell that is no tile.
    pub skipped: Vec<[u32; 2]>,
}

impl Sheet {
    /// Each piece is named by `whole`, its column and its row. Blanks and repeats are passed over. The text says what
    /// is amiss, if the tiles do not come out even.
    pub(super) fn cut(
        &self,
        whole: &Piece,
        art: &Art,
        limits: &Limits,
    ) -> Result<(Vec<Piece>, Option<String>)> {
        let step = self.tile.map(|length| i64::from(length) + i64::from(self.spacing));
        let room =
            [0, 1].map(|k| i64::from(art.extent[k]) - i64::from(self.margin) + i64::from(self.spacing));
        let [columns, rows] = [0, 1].map(|k| room[k].max(0) / step[k]);
        let [width, height] = self.tile;
        if columns == 0 || rows == 0 {
            refuse!(
                "the sheet is {}, which has no room for a tile of {width}x{height}",
                Size::of(art.extent)
            );
        }
        limits.check(Limit::Atoms, product([columns as u64, rows as u64]), "cut so small, the sheet has")?;
        let counts = [columns, rows];
        if self.joined.iter().any(|cells| {
            (0..2).any(|k| cells[k + 2] == 0 || i64::from(cells[k]) + i64::from(cells[k + 2]) > counts[k])
        }) {
            refuse!("cells that are joined must lie within the sheet's {columns} columns and {rows} rows");
        }
        let is_free = |cell: &[u32; 2]| {
            let holds =
                |cells: &[u32; 4]| (0..2).all(|k| (cells[k]..cells[k] + cells[k + 2]).contains(&cell[k]));
            !self.skipped.contains(cell) && !self.joined.iter().any(holds)
        };
        let cells =
            iproduct!(0..rows as u32, 0..columns as u32).map(|(row, column)| [column, row]).filter(is_free);
        let boxes = cells.map(|[column, row]| [column, row, 1, 1]).chain(self.joined.iter().copied());
        let is_shown = |piece: &Piece| {
            piece.picture().is_some_and(|art| art.pixels.iter().any(|color| color.is_visible()))
        };
        let pieces = boxes.filter_map(|cells| self.piece(whole, art, cells)).filter(is_shown);
        let spare = [0, 1].map(|k| room[k] % step[k]);
        let is_even = spare.iter().all(|&spare| spare <= i64::from(self.margin.max(self.spacing)));
        let doubt = format!(
            "tiles of {width}x{height} leave {} pixels at the right and {} at the bottom; it may need --sheet-margin or --sheet-spacing",
            spare[0], spare[1]
        );
        Ok((pieces.unique_by(|piece| piece.picture().cloned()).collect(), (!is_even).then_some(doubt)))
    }

    /// That of a box of `cells` which lies within the sheet.
    fn piece(&self, whole: &Piece, art: &Art, cells: [u32; 4]) -> Option<Piece> {
        let [column, row, columns, rows] = cells;
        let span =
            |k: usize, count: u32| i64::from(count) * (i64::from(self.tile[k]) + i64::from(self.spacing));
        let [x, y] = [0, 1].map(|k| (i64::from(self.margin) + span(k, cells[k])) as i32);
        let [width, height] = [0, 1].map(|k| (span(k, cells[k + 2]) - i64::from(self.spacing)) as i32);
        let is_joined = columns > 1 || rows > 1;
        let crop_spacing = if is_joined { self.spacing } else { 0 };
        let part =
            art.part([x, y, 0], [width, height, 1]).closed_up([columns as i32, rows as i32], crop_spacing)?;
        Some(Piece {
            name: format!("{}-{column}-{row}", whole.name),
            file: whole.file.clone(),
            crop: Some([x, y, width, height]),
            crop_spacing,
            is_sprite: true,
            content: Content::Picture(part),
            is_kept: whole.is_kept || is_joined,
        })
    }
}
