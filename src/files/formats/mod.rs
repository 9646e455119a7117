//! Other programs' formats, one to a file.

pub(crate) mod animation;
pub(crate) mod csv;
pub(crate) mod dot;
pub(crate) mod gltf;
pub(crate) mod gumin;
pub(crate) mod html;
mod layers;
pub(crate) mod picture;
pub(crate) mod text;
pub(crate) mod tiled;
pub(crate) mod vox;
mod xml;

use std::path::Path;

use super::format::{ArtFormat, Format, SampleFormat, TileSetFormat, refuse_foreign};
use super::loader::Loader;
use super::reader::Reader;
use crate::base::error::{Error, Result};
use crate::base::limits::{Limit, Limits};
use crate::problem::Problem;
use crate::problem::art::Art;
use crate::problem::sample::Sample;

#[derive(Default)]
pub(crate) struct SampleOptions {
    pub tile_size: Option<u32>,
    /// The tile layers of a map to read; all, if none is named.
    pub layers: Vec<String>,
    /// The sample lies on a grid, so empty margins must be kept, or it would shift.
    pub placed: bool,
}

pub(crate) fn read_art(reader: &mut Reader, path: &Path) -> Result<Art> {
    read_art_within(reader, path, Limit::Pixels)
}

/// `limit` bounds the pixels too. A picture is held to it before it is unpacked.
fn read_art_within(reader: &mut Reader, path: &Path, limit: Limit) -> Result<Art> {
    let format = Format::select(path, Format::for_art)?;
    let bytes = reader.bytes(path)?;
    let limits = reader.limits;
    let mut read = || match format {
        ArtFormat::Png => {
            limits.check(limit, picture::count_pixels(&bytes)?, "the picture has")?;
            let art = picture::read_png(&bytes, &limits)?;
            if picture::loses_colors(&bytes)? {
                reader.warn(
                    path,
                    "colours are read with 8 bits a channel, so some of its 16-bit colours were merged",
                );
            }
            Ok(art)
        }
        ArtFormat::Vox => {
            let art = vox::read(&bytes, &limits)?;
            limits.check(limit, art.pixels.len() as u64, "the model has")?;
            Ok(art)
        }
    };
    read().map_err(|error: Error| error.in_file(path))
}

pub(crate) fn read_sample(reader: &mut Reader, path: &Path, options: &SampleOptions) -> Result<Sample> {
    refuse_foreign(path)?;
    let format = Format::select(path, Format::for_samples)?;
    let mut notes = Vec::new();
    let sample = match (format, options.tile_size) {
        _ if format != SampleFormat::Tiled && !options.layers.is_empty() => {
            Err(Error::input("only a Tiled map has layers to choose from"))
        }
        (SampleFormat::Art(ArtFormat::Png), Some(size)) => {
            Sample::screenshot(&read_art(reader, path)?, [size, size])
        }
        (SampleFormat::Art(ArtFormat::Vox), Some(size)) => {
            Sample::screenshot(&read_art(reader, path)?, [size; 3])
        }
        (SampleFormat::Text | SampleFormat::Csv | SampleFormat::Tiled, Some(_)) => {
            Err(Error::input("only a .png or a .vox can be cut by a tile size"))
        }
        (SampleFormat::Tiled, None) => tiled::read(reader, path, &options.layers),
        (SampleFormat::Text, None) => text::read(&reader.text(path)?, &reader.limits, &mut notes),
        (SampleFormat::Csv, None) => {
            csv::read(&reader.text(path)?, options.placed, &reader.limits, &mut notes)
        }
        (SampleFormat::Art(_), None) => {
            let art = read_art_within(reader, path, Limit::Cells)?;
            count_colors(&art, &reader.limits).map(|()| Sample::picture(&art))
        }
    };
    notes.iter().for_each(|note| reader.warn(path, note));
    sample.map_err(|error| error.in_file(path))
}

/// The tiles and rules of a tile set. `subset` is one of Gumin's subsets, or one of Tiled's terrain sets.
pub(crate) fn read_tile_set(reader: &mut Reader, path: &Path, subset: Option<&str>) -> Result<Problem> {
    match Format::select(path, Format::for_tile_sets)? {
        TileSetFormat::Gumin => gumin::read_tile_set(reader, path, subset),
        TileSetFormat::Tiled => {
            tiled::read_terrain(reader, path, subset).map_err(|error| error.in_file(path))
        }
    }
}

/// Stops at the first colour too many, so that a photograph is refused at once.
fn count_colors(art: &Art, limits: &Limits) -> Result<()> {
    use itertools::Itertools;
    let most = usize::try_from(limits.atoms).unwrap_or(usize::MAX).saturating_add(1);
    let colors = art.pixels.iter().map(|color| color.as_seen()).dedup().unique().take(most).count();
    limits.check(
        Limit::Atoms,
        colors as u64,
        "this looks like a photograph, not pixel art: its colours need at least",
    )
}

impl Art {
    /// Reads a `.png` or a `.vox`.
    ///
    /// # Errors
    /// If the file cannot be read, is damaged, or is past the default limits.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Loader::on_disk().art(path)
    }
}

impl Sample {
    /// Reads a `.png`, `.txt`, `.csv`, `.tmx`, `.tmj` or `.vox`.
    ///
    /// # Errors
    /// If the file cannot be read, is malformed or ambiguous, or is past the default limits.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Loader::on_disk().sample(path)
    }
}
