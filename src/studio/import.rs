//! Making a new problem from the user's art.

use std::path::{Component, Path, PathBuf};

use itertools::Itertools;
use serde::Deserialize;
use serde_json::{Value, json};

use super::sandbox::Sandbox;
use super::shelf::{Shelf, Way};
use super::upload::{Upload, is_plain_name};
use super::{slicing, tiles};
use crate::ask::spelling::Spelling;
use crate::ask::{RequestOptions, TileSize, drafting};
use crate::base::budget::Budget;
use crate::base::error::{Error, Result, refuse};
use crate::base::limits::Limits;
use crate::files::disk;
use crate::files::kit::{self, KitOptions, Sheet};
use crate::files::reader::Reader;
use crate::kit::Settings;
use crate::problem::tile::Rotations;

/// A painting's tiles are sorted into so many classes.
const CLASSES: u32 = 24;
/// A map names tile sets, which name pictures; and each may lie in a folder above.
const MOST_TRIES: usize = 6;
const MOST_FOLDERS_UP: usize = 3;

#[derive(Deserialize)]
pub(super) struct Import {
    /// That of the new problem with no extension, and of the new folder for files that were sent.
    name: String,
    /// As `Shelf::sources` has it.
    source: String,
    way: Way,
    sheet: Option<Sheet>,
    /// Whether a kit's tiles turn, if the user has said.
    turns: Option<bool>,
    /// Whether they stand on each other, likewise.
    stacks: Option<bool>,
    /// Whether what looks like a prop is a tile too.
    #[serde(default)]
    keeps_all: bool,
    /// Go on though files that it names are missing.
    force: bool,
}

pub(super) struct Importer<'a> {
    pub sandbox: &'a Sandbox,
    /// With none, the art is in the problem's folder already.
    pub upload: Option<Upload>,
    pub limits: Limits,
    pub budget: &'a Budget,
}

impl Importer<'_> {
    /// Files that were sent are to lie in a folder of this `name`.
    pub fn shelf(&self, name: &str) -> Shelf {
        match &self.upload {
            Some(upload) => Shelf::sent(&self.sandbox.folder.join(name), upload),
            None => Shelf::Folder(self.sandbox.clone()),
        }
    }

    fn reader(&self, shelf: &Shelf) -> Reader {
        Reader::new(self.limits, self.budget).with_resolver(shelf.clone())
    }

    /// A picture for the slicer, with a guess at what it is.
    pub fn picture(&self, source: &str) -> Result<Value> {
        let shelf = self.shelf("");
        let art = self.reader(&shelf).shared_art(&shelf.root().join(source))?;
        Ok(
            json!({ "picture": tiles::address_of(&art)?, "way": slicing::way_for(&art), "sheet": slicing::guess(&art) }),
        )
    }

    /// What a kit would come to. Nothing is written.
    pub fn survey(&self, import: &Import) -> Result<Value> {
        let shelf = self.shelf("");
        let source = disk::tidy(&shelf.root().join(&import.source));
        let problem =
            kit::read(&mut self.reader(&shelf), &source, &kit_options(import)?, |_| String::new())?.problem;
        let left_out = problem.source.survey.iter().flat_map(|survey| &survey.left_out).collect_vec();
        let tiles = problem.tiles.iter().filter(|tile| !tile.empty).count();
        Ok(json!({ "tiles": tiles, "hasLayers": problem.size.extent()[2] > 1, "leftOut": left_out }))
    }

    /// Writes the problem and the files that were sent, and gives the problem's name. It writes nothing unless all can be
    /// read, and replaces nothing.
    pub fn import(mut self, import: &Import) -> Result<Value> {
        if !is_plain_name(&import.name) {
            refuse!("give a plain name, such as level");
        }
        let file = format!("{}.toml", import.name);
        let problem = self.sandbox.folder.join(&file);
        let folder = self.sandbox.folder.join(&import.name);
        let targets = [Some(&problem), self.upload.as_ref().map(|_| &folder)];
        if let Some(taken) = targets.into_iter().flatten().find(|path| path.symlink_metadata().is_ok()) {
            refuse!("{} is there already; choose another name", disk::relative(taken, &self.sandbox.folder));
        }
        let mut source = PathBuf::from(&import.source);
        let mut tries = 0;
        let (drafted, reader, missed) = loop {
            let shelf = self.shelf(&import.name);
            let mut reader = self.reader(&shelf);
            let drafted = draft(&mut reader, &disk::tidy(&shelf.root().join(&source)), import, &problem);
            // A model that names a file elsewhere finds its namesake by itself.
            let missed = if import.way == Way::Kit { Vec::new() } else { shelf.missed() };
            tries += 1;
            let may_move = |upload: &mut Upload| {
                tries < MOST_TRIES && move_to_where_named(upload, &mut source, &folder, &missed)
            };
            if !self.upload.as_mut().is_some_and(may_move) {
                break (drafted, reader, missed);
            }
        };
        if !missed.is_empty() && !import.force {
            let names = missed
                .iter()
                .filter_map(|path| Some(path.file_name()?.to_string_lossy()))
                .unique()
                .collect_vec();
            return Ok(json!({ "missing": names, "canGoOn": drafted.is_ok() }));
        }
        let text = drafted?;
        self.upload.iter().try_for_each(|upload| upload.write(&folder))?;
        disk::write(&problem, text.as_bytes())?;
        let prefix = format!("{}{}", self.sandbox.folder.display(), std::path::MAIN_SEPARATOR);
        // The page has shown a kit's survey, and its board of sockets shows the rest.
        let warnings = reader.warnings.iter().filter(|_| !matches!(import.way, Way::Kit | Way::Sheet));
        let warnings =
            warnings.map(|warning| Spelling::Snake.text(&warning.replace(&prefix, ""))).collect_vec();
        Ok(json!({ "problem": file, "warnings": warnings }))
    }
}

/// The text of the `problem`.
fn draft(reader: &mut Reader, source: &Path, import: &Import, problem: &Path) -> Result<String> {
    let options = RequestOptions::new();
    let options = match import.way {
        Way::Kit | Way::Sheet => return drafting::for_kit(reader, source, &kit_options(import)?, problem),
        Way::Sample | Way::TileSet => options,
        Way::LayeredMap => options.layered(true),
        Way::Screenshot => options.tile_size(TileSize::Auto),
        Way::Painting => options.classes(CLASSES),
    };
    drafting::text_for(reader, source, &options, problem)?
        .ok_or_else(|| Error::input("that is no sample and no tile set"))
}

fn kit_options(import: &Import) -> Result<KitOptions> {
    let sheet = import.sheet.clone().filter(|_| import.way == Way::Sheet);
    if import.way == Way::Sheet && sheet.as_ref().is_none_or(|sheet| sheet.tile.contains(&0)) {
        refuse!("a sprite sheet needs the size of its tiles");
    }
    // Left to itself, a kit takes the commonest size for a cell, and that may be a joined tile's.
    let cell = sheet.as_ref().filter(|sheet| !sheet.joined.is_empty()).map(|sheet| sheet.tile);
    let settings = Settings {
        cell_width: cell.map(|[width, _]| width as f32),
        cell_height: cell.map(|[_, height]| height as f32),
        rotations: import.turns.map(|turns| if turns { Rotations::Z } else { Rotations::None }),
        stacks: import.stacks.filter(|_| import.way == Way::Kit),
        ..Settings::default()
    };
    let keep = import.keeps_all.then(|| "*".to_owned()).into_iter().collect();
    Ok(KitOptions { settings, sheet, keep, ..KitOptions::default() })
}

/// Files that are chosen one by one lose their folders. This puts each where another names it, by the paths that were
/// `missed` when they were read as if in `folder`. It gives whether anything has moved.
fn move_to_where_named(upload: &mut Upload, source: &mut PathBuf, folder: &Path, missed: &[PathBuf]) -> bool {
    let mut has_moved = false;
    for wanted in missed {
        let namesakes = upload.files.keys().filter(|path| path.file_name() == wanted.file_name());
        let Ok(namesake) = namesakes.exactly_one().cloned() else { continue };
        let target = PathBuf::from(disk::relative(wanted, folder));
        match target.components().filter(|part| *part == Component::ParentDir).count() {
            0 if target.is_relative()
                && target.iter().all(|part| part.to_str().is_some_and(is_plain_name)) =>
            {
                let Some(bytes) = upload.files.remove(&namesake) else { continue };
                upload.files.insert(target, bytes);
                has_moved = true;
            }
            steps @ 1..=MOST_FOLDERS_UP if source.components().count() <= MOST_FOLDERS_UP => {
                let subfolder: PathBuf = std::iter::repeat_n("maps", steps).collect();
                upload.move_into(&subfolder);
                *source = subfolder.join(&*source);
                return true;
            }
            _ => {}
        }
    }
    has_moved
}
