//! Saving a scene in the format that a file's name asks for.

use std::path::{Path, PathBuf};

use super::disk;
use super::format::{Format, SceneFormat};
use super::formats::{html, picture, table, tiled, vox};
use crate::base::error::Result;
use crate::draw::scene::Scene;
use crate::problem::art::Art;

/// Files that are ready in memory, so that a failure to make one leaves none half done.
#[derive(Default)]
pub(crate) struct Batch {
    pub files: Vec<(PathBuf, Vec<u8>)>,
    pub warnings: Vec<String>,
}

impl Batch {
    /// `frames` lead up to the scene in an animation; with none, it is unveiled tile by tile.
    pub fn add(&mut self, path: &Path, scene: &Scene, frames: &[Scene], scale: Option<u32>) -> Result<()> {
        let bytes = match Format::select(path, Format::for_scenes)? {
            SceneFormat::Png => {
                scene.draw(scale).and_then(|drawn| picture::write_pixels(&drawn.pixels, drawn.width as usize))
            }
            SceneFormat::Text => Ok(scene.to_text().into_bytes()),
            SceneFormat::Csv => table::write_csv(scene),
            SceneFormat::Vox => {
                vox::write(scene, &mut |warning| self.warnings.push(format!("{}: {warning}", path.display())))
            }
            SceneFormat::Tiled => tiled::write(scene, path, scale, &mut self.files),
            SceneFormat::Gif if frames.is_empty() => picture::write_gif(&scene.unveiling(), scene, scale),
            SceneFormat::Gif => picture::write_gif(frames, scene, scale),
            SceneFormat::Html => {
                Ok(html::write(scene, &path.file_stem().unwrap_or_default().to_string_lossy()))
            }
        };
        self.files.push((path.to_owned(), bytes.map_err(|error| error.in_file(path))?));
        Ok(())
    }

    pub fn write(&self, inputs: &[PathBuf]) -> Result<()> {
        self.files.iter().try_for_each(|(path, _)| disk::check_output(path, inputs))?;
        self.files.iter().try_for_each(|(path, bytes)| disk::write(path, bytes))
    }
}

impl Scene {
    /// Saves as `.png`, `.txt`, `.csv`, `.vox`, `.tmx`, `.gif` or `.html`, whole or not at all.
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
    /// Saves the lowest layer as a PNG, whole or not at all.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn save_png(&self, path: impl AsRef<Path>) -> Result<()> {
        disk::write(path.as_ref(), &picture::write_png(self)?)
    }
}
