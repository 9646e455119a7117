//! A scene in the format that a file's name asks for: as bytes, or saved.

use std::borrow::Cow;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::disk;
use super::format::{Format, SceneFormat};
use super::formats::{animation, csv, gltf, html, picture, text, tiled, vox};
use crate::base::error::{Error, Result};
use crate::base::limits::check_memory;
use crate::draw::bands::Bands;
use crate::draw::scene::Scene;
use crate::problem::art::Art;

/// A scene in some format, in memory.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Encoded {
    /// The file that was asked for.
    pub bytes: Vec<u8>,
    /// Files that it names and that belong beside it, such as a new tile set's picture.
    pub side_files: Vec<(PathBuf, Vec<u8>)>,
    /// What the format could not keep, such as colours that were merged.
    pub warnings: Vec<String>,
}

/// `frames` lead up to the scene in an animation; with none, it is unveiled tile by tile.
fn encode(path: &Path, scene: &Scene, frames: &[Scene], scale: Option<u32>) -> Result<Encoded> {
    let mut side_files = Vec::new();
    let mut warnings = Vec::new();
    let warn = &mut |warning: String| warnings.push(warning);
    let format = Format::select(path, Format::for_scenes)?;
    let bytes_per_cell = match format {
        SceneFormat::Png | SceneFormat::Text | SceneFormat::Csv => 16,
        SceneFormat::Vox | SceneFormat::Tiled | SceneFormat::Html => 100,
        SceneFormat::Gif => 300,
        SceneFormat::Glb => 1200,
    };
    check_memory(bytes_per_cell * scene.spots.len() as u64, || {
        "the result is too large for this format".to_owned()
    })?;
    let shows_art = !matches!(format, SceneFormat::Text | SceneFormat::Csv);
    let scene = &*if shows_art { scene.rendered()? } else { Cow::Borrowed(scene) };
    let bytes = match format {
        SceneFormat::Png => {
            let drawn = scene.draw(scale)?;
            picture::write_pixels(&drawn.pixels, drawn.width as usize)?
        }
        SceneFormat::Text => text::write(scene, warn),
        SceneFormat::Csv => {
            csv::warning(scene).into_iter().for_each(warn);
            to_bytes(&|out| csv::write(scene, out))?
        }
        SceneFormat::Vox => vox::write(scene, warn)?,
        SceneFormat::Glb => gltf::write(scene)?,
        SceneFormat::Tiled => tiled::write(scene, path, scale, &mut side_files)?,
        SceneFormat::Gif if frames.is_empty() => animation::write(&scene.unveiling(), scene, scale)?,
        SceneFormat::Gif => animation::write(frames, scene, scale)?,
        SceneFormat::Html => html::write(
            &scene.with_routes_as_tiles(),
            &path.file_stem().unwrap_or_default().to_string_lossy(),
        ),
    };
    Ok(Encoded { bytes, side_files, warnings })
}

/// Writes a file piece by piece. Only the disk can make it fail.
pub(crate) type Stream<'a> = dyn Fn(&mut dyn Write) -> io::Result<()> + 'a;

pub(crate) fn to_bytes(stream: &Stream<'_>) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    stream(&mut bytes).map_err(|error| Error::io("write to memory", error))?;
    Ok(bytes)
}

/// Files for the disk. Whatever could fail to be made is made first, so that such a failure leaves none half done.
#[derive(Default)]
pub(crate) struct Batch<'a> {
    pub files: Vec<(PathBuf, Box<Stream<'a>>)>,
    pub warnings: Vec<String>,
}

impl<'a> Batch<'a> {
    pub fn add_bytes(&mut self, path: PathBuf, bytes: Vec<u8>) {
        self.files.push((path, Box::new(move |out| out.write_all(&bytes))));
    }

    /// A table or a large picture is never held whole.
    pub fn add(&mut self, path: &Path, scene: &'a Scene, frames: &[Scene], scale: Option<u32>) -> Result<()> {
        let mut warnings = Vec::new();
        let bands = (Format::of(path) == Some(Format::Png)).then(|| Bands::of(scene, scale));
        match (Format::of(path), bands.transpose().map_err(|error| error.in_file(path))?.flatten()) {
            (_, Some(bands)) => {
                self.files.push((path.to_owned(), Box::new(move |out| picture::write_bands(&bands, out))))
            }
            (Some(Format::Csv), _) => {
                warnings.extend(csv::warning(scene));
                self.files.push((path.to_owned(), Box::new(|out| csv::write(scene, out))));
            }
            _ => {
                let encoded = encode(path, scene, frames, scale).map_err(|error| error.in_file(path))?;
                encoded.side_files.into_iter().for_each(|(path, bytes)| self.add_bytes(path, bytes));
                self.add_bytes(path.to_owned(), encoded.bytes);
                warnings = encoded.warnings;
            }
        }
        self.warnings.extend(warnings.iter().map(|warning| format!("{}: {warning}", path.display())));
        Ok(())
    }

    pub fn write(&self, inputs: &[PathBuf]) -> Result<()> {
        self.files.iter().try_for_each(|(path, _)| disk::check_output(path, inputs))?;
        for (path, stream) in &self.files {
            disk::write_with(path, |file| {
                let mut out = BufWriter::with_capacity(1 << 16, file);
                stream(&mut out)
                    .and_then(|()| out.flush())
                    .map_err(|error| Error::io(&format!("write {}", path.display()), error))
            })?;
        }
        Ok(())
    }
}

impl Scene {
    /// What [`save`](Self::save) would write, with `scale` as for [`picture`](Self::picture). The disk is
    /// not touched: `path` gives the format, and the folder from which a map names its tile sets.
    ///
    /// # Errors
    /// If the extension is not one that `save` takes, or the format cannot hold the scene.
    pub fn encode(&self, path: impl AsRef<Path>, scale: Option<u32>) -> Result<Encoded> {
        encode(path.as_ref(), self, &[], scale).map_err(|error| error.in_file(path.as_ref()))
    }

    /// Saves as `.png`, `.txt`, `.csv`, `.vox`, `.glb`, `.tmx`, `.tmj`, `.gif` or `.html`, whole or not at all.
    /// Gives warnings, such as that colours were merged.
    ///
    /// # Errors
    /// If the extension is none of those, the format cannot hold the scene, or the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<Vec<String>> {
        let mut batch = Batch::default();
        batch.add(path.as_ref(), self, &[], None)?;
        batch.write(&[]).map(|()| batch.warnings)
    }
}

impl Art {
    /// The lowest layer as the bytes of a PNG.
    ///
    /// # Errors
    /// If the format cannot hold it.
    pub fn to_png(&self) -> Result<Vec<u8>> {
        picture::write_png(self)
    }

    /// Saves the lowest layer as a PNG, whole or not at all.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn save_png(&self, path: impl AsRef<Path>) -> Result<()> {
        disk::write(path.as_ref(), &self.to_png()?)
    }
}
