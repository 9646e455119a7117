//! The art that a page can open: that in the problem's folder, or that which it has sent.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::run::locked;
use super::sandbox::Sandbox;
use super::upload::Upload;
use crate::files::format::{ArtFormat, Format, Role, SampleFormat};
use crate::files::reader::Resolver;
use crate::files::{disk, listing};

/// The page lists no more than this.
const MOST_SOURCES: usize = 300;
/// With so few pictures in all, each is more likely a sprite sheet than a tile.
const FEW_PICTURES: usize = 4;

/// How a file or a folder becomes a problem. `web/studio/open.js` has the words for each.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Way {
    Kit,
    Sheet,
    /// Each pixel, character or cell of the file is a cell.
    Sample,
    LayeredMap,
    Screenshot,
    Painting,
    TileSet,
}

#[derive(Debug, Serialize)]
pub(super) struct Source {
    /// From the shelf's root. It is empty for that itself.
    pub path: String,
    /// The likeliest first.
    pub ways: Vec<Way>,
}

#[derive(Clone)]
pub(super) enum Shelf {
    Folder(Sandbox),
    /// The files are read as if they were in `root`, and each that is asked for in vain is noted.
    Sent {
        root: PathBuf,
        upload: Upload,
        missed: Arc<Mutex<Vec<PathBuf>>>,
    },
}

impl Resolver for Shelf {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        match self {
            Self::Folder(sandbox) => sandbox.read(path),
            Self::Sent { root, upload, missed } => {
                let found = path.strip_prefix(root).ok().and_then(|path| upload.files.get(path));
                found.map(|bytes| bytes.to_vec()).ok_or_else(|| {
                    locked(missed).push(path.to_owned());
                    io::Error::other("it is not among the files that were chosen")
                })
            }
        }
    }

    fn files_under(&self, folder: &Path) -> io::Result<Option<Vec<PathBuf>>> {
        match self {
            Self::Folder(sandbox) => sandbox.files_under(folder),
            Self::Sent { root, upload, .. } => {
                Ok(listing::among(&upload.files.keys().map(|path| root.join(path)).collect_vec(), folder))
            }
        }
    }

    fn real_path(&self, path: &Path) -> Option<PathBuf> {
        if let Self::Folder(sandbox) = self { sandbox.real_path(path) } else { None }
    }
}

impl Shelf {
    pub fn sent(root: &Path, upload: &Upload) -> Self {
        Self::Sent { root: root.to_owned(), upload: upload.clone(), missed: Arc::default() }
    }

    pub fn root(&self) -> &Path {
        match self {
            Self::Folder(sandbox) => &sandbox.folder,
            Self::Sent { root, .. } => root,
        }
    }

    pub fn missed(&self) -> Vec<PathBuf> {
        let Self::Sent { missed, .. } = self else { return Vec::new() };
        locked(missed).iter().unique().cloned().collect()
    }

    /// What can be opened, the likeliest first.
    pub fn sources(&self) -> Vec<Source> {
        let files = self.files_under(self.root()).ok().flatten().unwrap_or_default();
        let formats = files.iter().filter_map(|path| Some((path.as_path(), Format::of(path)?))).collect_vec();
        let is_picture = |format: Format| format.for_art() == Some(ArtFormat::Picture);
        let is_model =
            |format: Format| matches!(format, Format::Glb | Format::Gltf | Format::Obj | Format::Vox);
        let has_few_pictures = formats.iter().filter(|file| is_picture(file.1)).count() <= FEW_PICTURES;

        let mut ranked: Vec<(u8, &Path, Vec<Way>)> = Vec::new();
        for &(path, format) in &formats {
            let (rank, ways) = match format.role() {
                Role::Sample(SampleFormat::Tiled) if self.has_layers(path) => {
                    (0, vec![Way::LayeredMap, Way::Sample])
                }
                Role::Sample(SampleFormat::Tiled) => (0, vec![Way::Sample, Way::LayeredMap]),
                // A sprite sheet's atlas is an .xml too.
                Role::TileSet(_) if format == Format::GuminXml => (7, vec![Way::TileSet]),
                Role::TileSet(_) => (1, vec![Way::TileSet]),
                Role::Sample(_) if is_picture(format) => (
                    if has_few_pictures { 3 } else { 5 },
                    vec![Way::Sheet, Way::Sample, Way::Screenshot, Way::Painting],
                ),
                Role::Sample(_) => (6, vec![Way::Sample]),
                Role::Problem | Role::Graph | Role::Output => continue,
            };
            ranked.push((rank, path, ways));
        }
        // For each folder, how many models and how many pictures lie in it or below it.
        let mut counts: BTreeMap<&Path, [usize; 2]> = BTreeMap::new();
        for &(path, format) in &formats {
            for folder in path.ancestors().skip(1).take_while(|folder| folder.starts_with(self.root())) {
                let [models, pictures] = counts.entry(folder).or_default();
                *models += usize::from(is_model(format));
                *pictures += usize::from(is_picture(format));
            }
        }
        let kits = counts.into_iter().filter(|(_, counts)| counts.iter().any(|&count| count > 1));
        ranked.extend(
            kits.map(|(folder, [models, _])| (if models > 1 { 2 } else { 4 }, folder, vec![Way::Kit])),
        );
        ranked.sort_by_key(|entry| entry.0);
        let source = |(_, path, ways): (u8, &Path, Vec<Way>)| {
            let path = if path == self.root() { String::new() } else { disk::relative(path, self.root()) };
            Source { path, ways }
        };
        ranked.into_iter().take(MOST_SOURCES).map(source).collect()
    }

    /// Whether a Tiled map has several tile layers, at a glance.
    fn has_layers(&self, map: &Path) -> bool {
        let bytes = self.read(map).unwrap_or_default();
        ["<layer ", "\"tilelayer\""]
            .iter()
            .any(|word| memchr::memmem::find_iter(&bytes, word).nth(1).is_some())
    }
}
