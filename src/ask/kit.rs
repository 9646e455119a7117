//! What the options mean to a kit.

use std::path::Path;

use super::options::RequestOptions;
use super::question::Group;
use super::values::{GridKind, items};
use crate::base::error::{Result, refuse};
use crate::files::format::{ArtFormat, Format};
use crate::files::kit::{KitOptions, Sheet};
use crate::files::reader::Reader;
use crate::kit::Settings;
use crate::problem::affine::{narrow, upright};
use crate::problem::hexagons::Stagger;
use crate::problem::lattice::Lattice;

impl RequestOptions {
    /// `None` if `path` is neither a folder nor a sprite sheet.
    pub(crate) fn for_kit(&self, reader: &Reader, path: &Path) -> Result<Option<KitOptions>> {
        let is_sheet =
            self.sheet.is_some() && Format::of(path).and_then(Format::for_art) == Some(ArtFormat::Picture);
        if !is_sheet && reader.files_under(path)?.is_none() {
            return Ok(None);
        } else if self.tile_size.is_some() {
            refuse!(
                "--tile-size is for a screenshot; for a kit give --cell-size, and for a sprite sheet --sheet"
            );
        }
        self.refuse(&[Group::Sample, Group::Classes], &["periodic"], "a kit")?;
        Ok(Some(KitOptions {
            settings: self.kit_settings()?,
            sheet: self.sheet_to_cut()?,
            keep: items(&self.keep).to_vec(),
            leave_out: items(&self.leave_out).to_vec(),
            allows_outside: self.allow_outside.is_some(),
            wraps: self.periodic.is_some(),
        }))
    }

    fn kit_settings(&self) -> Result<Settings> {
        let lengths = self.cell_size.as_deref().unwrap_or_default();
        if lengths.len() > 2 || lengths.iter().any(|length| !(1e-6..=1e9).contains(length)) {
            refuse!("--cell-size is a length above 0, or a width and a height such as 4x3");
        } else if self.tolerance > Some(100) {
            refuse!("--tolerance is a percentage, from 0 to 100");
        }
        let origin = match self.origin.as_deref() {
            None => None,
            Some(&[x, y, z]) if [x, y, z].iter().all(|value| value.abs() <= 1e9) => {
                Some(upright(narrow([x, y, z])))
            }
            Some(_) => refuse!("--origin is X,Y,Z in the models' own axes, such as 0.5,0,-0.5"),
        };
        let lattice = self.grid.map(|grid| match grid {
            GridKind::Square => Lattice::SQUARES,
            GridKind::Hex | GridKind::HexColumns => {
                Stagger { columns: grid == GridKind::HexColumns, even: false }.lattice()
            }
        });
        Ok(Settings {
            size: self.size,
            cell_width: lengths.first().map(|&length| length as f32),
            cell_height: lengths.get(1).map(|&length| length as f32),
            origin,
            lattice,
            stacks: self.stacks,
            rotations: self.rotations,
            mirror: self.mirror,
            tolerance: self.tolerance,
        })
    }

    fn sheet_to_cut(&self) -> Result<Option<Sheet>> {
        let is_pixels = |length: &f64| (1.0..=1e6).contains(length) && length.fract() == 0.0;
        let tile = match self.sheet.as_deref() {
            None if self.sheet_margin.or(self.sheet_spacing).is_some() => {
                refuse!("--sheet-margin and --sheet-spacing go with --sheet")
            }
            None => return Ok(None),
            Some(lengths @ ([_] | [_, _])) if lengths.iter().all(is_pixels) => {
                [lengths[0], lengths[lengths.len() - 1]]
            }
            Some(_) => refuse!("--sheet is the size of a tile in whole pixels, such as 16 or 16x24"),
        };
        let margin = self.sheet_margin.unwrap_or(0);
        Ok(Some(Sheet {
            tile: tile.map(|length| length as u32),
            margin,
            spacing: self.sheet_spacing.unwrap_or(0),
            ..Sheet::default()
        }))
    }
}
