//! A scene in the format that a file's name asks for: as bytes, or saved.

use std::path::{Path, PathBuf};

use super::disk;
use super::format::{Format, SceneFormat};
use super::formats::{animation, csv, html, picture, text, tiled, vox};
use crate::base::error::Result;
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
    let bytes = match Format::select(path, Format::for_scenes)? {
        SceneFormat::Png => {
            let drawn = scene.draw(scale)?;
            picture::write_pixels(&drawn.pixels, drawn.width as usize)?
        }
        SceneFormat::Text => text::write(scene, warn),
        SceneFormat::Csv => csv::write(scene, warn),
        SceneFormat::Vox => vox::write(scene, warn)?,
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

/// Files for the disk that are ready in memory, so that a failure to make one leaves none half done.
#[derive(Default)]
pub(crate) struct Batch {
    pub files: Vec<(PathBuf, Vec<u8>)>,
    pub warnings: Vec<String>,
}

impl Batch {
    pub fn add(&mut self, path: &Path, scene: &Scene, frames: &[Scene], scale: Option<u32>) -> Result<()> {
        let encoded = encode(path, scene, frames, scale).map_err(|error| error.in_file(path))?;
        self.files.extend(encoded.side_files);
        self.files.push((path.to_owned(), encoded.bytes));
        self.warnings.extend(encoded.warnings.iter().map(|warning| format!("{}: {warning}", path.display())));
        Ok(())
    }

    pub fn write(&self, inputs: &[PathBuf]) -> Result<()> {
        self.files.iter().try_for_each(|(path, _)| disk::check_output(path, inputs))?;
        self.files.iter().try_for_each(|(path, bytes)| disk::write(path, bytes))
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

    /// Saves as `.png`, `.txt`, `.csv`, `.vox`, `.tmx`, `.tmj`, `.gif` or `.html`, whole or not at all.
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
