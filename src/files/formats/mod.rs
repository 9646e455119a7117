//! Other programs' formats, one to a file.

pub(crate) mod animation;
mod collage;
pub(crate) mod csv;
pub(crate) mod dot;
mod figures;
pub(crate) mod gltf;
pub(crate) mod gumin;
pub(crate) mod html;
mod layers;
pub(crate) mod models;
mod obj;
pub(crate) mod picture;
pub(super) mod pixels;
pub(crate) mod text;
pub(crate) mod tiled;
pub(crate) mod vox;
mod xml;

use std::path::Path;

use super::disk;
use super::format::{ArtFormat, Format, SampleFormat, TileSetFormat, refuse_foreign};
use super::reader::Reader;
use super::spec::TileSize;
use crate::base::error::{Error, Result};
use crate::base::limits::{Limit, Limits};
use crate::classify::grid;
use crate::problem::Problem;
use crate::problem::art::Art;
use crate::problem::layered::Layered;
use crate::problem::sample::Sample;

#[derive(Default)]
pub(crate) struct SampleOptions {
    pub tile_size: Option<TileSize>,
    /// The tile layers of a map to read; all, if none is named.
    pub layers: Vec<String>,
    /// The sample lies on a grid, so empty margins must be kept, or it would shift.
    pub placed: bool,
    /// The user's word for an unknown cell's mark.
    pub unknown: Option<String>,
    /// If the map is to be learned in stages. Its objects are then read too, and the tiles that this names.
    pub layered: Option<Layered>,
}

/// The mark that the user's `word` stands for.
pub(crate) fn unknown_mark(word: Option<&str>) -> Option<&str> {
    match word {
        None => Some(layers::UNKNOWN),
        Some("none" | "") => None,
        mark => mark,
    }
}

pub(crate) fn read_art(reader: &mut Reader, path: &Path) -> Result<Art> {
    Ok(read_cells(reader, path, None)?.0)
}

/// Art that is to be cut into cells of this `side`, if any, and whether it was packed in a way that blurs it.
/// A picture is held to the limits before it is unpacked.
fn read_cells(reader: &mut Reader, path: &Path, side: Option<u32>) -> Result<(Art, bool)> {
    let format = Format::select(path, Format::for_art)?;
    let bytes = reader.bytes(path)?;
    let limits = reader.limits;
    let check = |pixels: u64, axes: u32, subject: &str| match side {
        Some(side) => {
            limits.check(Limit::Cells, pixels / u64::from(side.max(1)).saturating_pow(axes), subject)
        }
        None => Ok(()),
    };
    let read = || match format {
        ArtFormat::Picture => {
            check(pixels::count_pixels(&bytes)?, 2, "the picture has")?;
            let art = pixels::read(&bytes, &limits)?;
            if pixels::loses_colors(&bytes)? {
                reader.warn(
                    path,
                    "colours are read with 8 bits a channel, so some of its 16-bit colours were merged",
                );
            }
            Ok((art, pixels::is_lossy(&bytes)))
        }
        ArtFormat::Vox => {
            let art = vox::read(&bytes, &limits)?;
            limits.check(Limit::Pixels, art.pixels.len() as u64, "the model has")?;
            check(art.pixels.len() as u64, 3, "the model has")?;
            Ok((art, false))
        }
    };
    disk::guarded(read).map_err(|error: Error| error.in_file(path))
}

/// Art that is to be a sample.
pub(crate) struct Gridded {
    /// If its grid had to be found, only its whole tiles.
    pub art: Art,
    pub side: Option<u32>,
    is_lossy: bool,
}

pub(crate) fn read_with_grid(
    reader: &mut Reader,
    path: &Path,
    tile_size: Option<TileSize>,
) -> Result<Gridded> {
    let side = match tile_size {
        None => None,
        Some(TileSize::Pixels(side)) => Some(side),
        Some(TileSize::Found(_)) => {
            let (art, is_lossy) = read_cells(reader, path, None)?;
            let Some(grid::Lattice { side, offset }) =
                (art.extent[2] == 1).then(|| grid::find(&art)).flatten()
            else {
                let (least, most) = grid::SIDES.into_inner();
                let message = format!(
                    "no grid of tiles from {least} to {most} pixels was found; give the tile size as a number, such as 8 for a painting"
                );
                return Err(Error::input(message).in_file(path));
            };
            reader.tell(&format!(
                "{}: found tiles of {side} pixels, the first at {},{}",
                path.display(),
                offset[0],
                offset[1]
            ));
            let whole = [0, 1].map(|k| ((art.extent[k] as usize - offset[k]) / side * side) as i32);
            let art = art.part([offset[0] as i32, offset[1] as i32, 0], [whole[0], whole[1], 1]);
            return Ok(Gridded { art, side: Some(side as u32), is_lossy });
        }
    };
    let (art, is_lossy) = read_cells(reader, path, side.or(Some(1)))?;
    Ok(Gridded { art, side, is_lossy })
}

pub(crate) fn read_sample(reader: &mut Reader, path: &Path, options: &SampleOptions) -> Result<Sample> {
    refuse_foreign(path)?;
    let format = Format::select(path, Format::for_samples)?;
    let mut notes = Vec::new();
    let unknown = unknown_mark(options.unknown.as_deref());
    let sample = match (format, options.tile_size) {
        (SampleFormat::Art(_) | SampleFormat::Tiled, _) if options.unknown.is_some() => {
            Err(Error::input("only a text or a table has a mark for unknown cells"))
        }
        _ if format != SampleFormat::Tiled && !options.layers.is_empty() => {
            Err(Error::input("only a Tiled map has layers to choose from"))
        }
        (SampleFormat::Art(kind), tile_size) => {
            let Gridded { art, side, is_lossy } = read_with_grid(reader, path, tile_size)?;
            if is_lossy {
                notes.push(
                    "its compression blurs it, so that little in it repeats exactly; add --classes 24"
                        .to_owned(),
                );
            }
            match (kind, side) {
                (ArtFormat::Picture, Some(side)) => Sample::screenshot(&art, [side; 2]),
                (ArtFormat::Vox, Some(side)) => Sample::screenshot(&art, [side; 3]),
                (_, None) => count_colors(&art, &reader.limits).map(|()| Sample::picture(&art)),
            }
        }
        (SampleFormat::Text | SampleFormat::Csv | SampleFormat::Tiled, Some(_)) => {
            Err(Error::input("only a picture or a .vox can be cut by a tile size"))
        }
        (SampleFormat::Tiled, None) => tiled::read(reader, path, options),
        (SampleFormat::Text, None) => text::read(&reader.text(path)?, unknown, &reader.limits, &mut notes),
        (SampleFormat::Csv, None) => {
            csv::read(&reader.text(path)?, options.placed, unknown, &reader.limits, &mut notes)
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
        "this looks like a photograph, not pixel art (--classes 24 would reduce it): its colours need at least",
    )
}
