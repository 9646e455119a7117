//! Other programs' formats, one to a file.

pub(crate) mod dot;
pub(crate) mod gumin;
pub(crate) mod html;
pub(crate) mod picture;
pub(crate) mod table;
pub(crate) mod tiled;
pub(crate) mod vox;
mod xml;

use std::path::Path;

use super::disk::Reader;
use super::format::{ArtFormat, Format, SampleFormat, TileSetFormat, refuse_foreign};
use crate::base::error::{Error, Result};
use crate::base::limits::{Limit, Limits};
use crate::problem::Problem;
use crate::problem::art::Art;
use crate::problem::sample::{Content, Marks, Sample};

#[derive(Default)]
pub(crate) struct SampleOptions {
    pub tile_size: Option<u32>,
    /// The tile layers of a map to read; all, if none is named.
    pub layers: Vec<String>,
}

pub(crate) fn read_art(reader: &mut Reader, path: &Path) -> Result<Art> {
    let format = Format::select(path, Format::for_art)?;
    let bytes = reader.bytes(path)?;
    let art = match format {
        ArtFormat::Png => picture::read_png(&bytes, &reader.limits),
        ArtFormat::Vox => vox::read(&bytes, &reader.limits),
    };
    art.map_err(|error| error.in_file(path))
}

pub(crate) fn read_sample(reader: &mut Reader, path: &Path, options: &SampleOptions) -> Result<Sample> {
    refuse_foreign(path)?;
    let format = Format::select(path, Format::for_samples)?;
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
        (SampleFormat::Text, None) => table::read_text(&reader.text(path)?),
        (SampleFormat::Csv, None) => table::read_csv(&reader.text(path)?),
        (SampleFormat::Art(_), None) => {
            let art = read_art(reader, path)?;
            reader
                .limits
                .check(Limit::Cells, art.pixels.len() as u64, "the sample has")
                .and_then(|()| count_colors(&art, &reader.limits))
                .map(|()| Sample::picture(&art))
        }
    };
    let sample = sample.map_err(|error| error.in_file(path))?;
    if let (Content::Marks(marks), SampleFormat::Text | SampleFormat::Csv) = (&sample.content, format) {
        let unknown = marks.cells.iter().filter(|&&mark| mark == Marks::UNKNOWN).count();
        let notes = [
            (unknown > 0).then(|| format!("unknown cells, which nothing is learned from: {unknown}")),
            (marks.extent[2] > 1).then(|| format!("blank lines divide it into {} layers", marks.extent[2])),
        ];
        reader.warnings.extend(notes.into_iter().flatten().map(|note| format!("{}: {note}", path.display())));
    }
    Ok(sample)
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
        read_art(&mut Reader::new(Limits::default()), path.as_ref())
    }
}

impl Sample {
    /// Reads a `.png`, `.txt`, `.csv`, `.tmx` or `.vox`.
    ///
    /// # Errors
    /// If the file cannot be read, is malformed or ambiguous, or is past the default limits.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        read_sample(&mut Reader::new(Limits::default()), path.as_ref(), &SampleOptions::default())
    }
}
