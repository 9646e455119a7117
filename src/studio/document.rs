//! The problem's file: opening, following and saving it, and exporting beside it.

use std::path::{Path, PathBuf};

use itertools::Itertools;
use serde::Deserialize;
use serde_json::{Value, json};

use super::companions::{Companions, changed_at};
use super::map_file::MapFile;
use super::reading::{Loaded, Reading};
use super::sandbox::{Sandbox, WithText};
use super::upload::is_plain_name;
use crate::ask::{Input, RequestOptions, Subject};
use crate::base::budget::Budget;
use crate::base::error::{Error, Result, refuse};
use crate::base::limits::Limits;
use crate::constraints::meaning::Meaning;
use crate::files::disk;
use crate::files::format::Format;
use crate::files::lines::Syntax;
use crate::files::load::{Design, load};
use crate::files::reader::{FoundClasses, Reader};
use crate::files::save::{Batch, Encoded};
use crate::model::Model;
use crate::problem::Problem;

/// A problem with one tile, to go on from.
pub(crate) const BLANK: &str =
    "size = [24, 16]\n\n[[tiles]]\nname = \"grass\"\nsymbol = \",\"\ncolor = \"#8cc063\"\n";

pub(crate) struct Document {
    /// It is absolute, and the file need not exist yet.
    path: PathBuf,
    /// The text to begin with while there is no file. `None` until an example is chosen, or if there was a file.
    draft: Option<String>,
    /// The names and texts to choose from, while the user has named no problem.
    examples: Vec<(&'static str, &'static str)>,
    pub(super) sandbox: Sandbox,
    /// What the problem named when it was last loaded.
    inputs: Vec<PathBuf>,
    last_classes: Option<FoundClasses>,
    last_reading: Option<Reading>,
    pub(super) limits: Limits,
}

/// What a page last saw on the disk.
#[derive(Deserialize)]
pub(super) struct Seen {
    /// The problem's text.
    base: Option<String>,
    map_stamp: Option<String>,
}

/// `stem.toml` in the folder, or with a number after the stem if that is taken.
pub(crate) fn unused_name(folder: &Path, stem: &str) -> PathBuf {
    let name = |number: u32| {
        folder.join(if number == 1 { format!("{stem}.toml") } else { format!("{stem}-{number}.toml") })
    };
    (1..).map(name).find(|path| path.symlink_metadata().is_err()).unwrap_or_default()
}

impl Document {
    /// The problem at `path`, or if there is none yet, the `draft`. `named` are the files that the draft names.
    pub fn new(path: &Path, draft: Option<String>, named: &[PathBuf], limits: Limits) -> Result<Self> {
        let folder = disk::folder(path);
        let folder =
            folder.canonicalize().map_err(|error| Error::io(&format!("open {}", folder.display()), error))?;
        let path = folder.join(path.file_name().unwrap_or_default());
        let mut reader = Reader::new(limits, &Budget::endless());
        if draft.is_none() {
            reader.text(&path)?;
            // The page will show any error. What matters here is which files it names.
            let _ = load(&mut reader, &path, None, 0);
        }
        let named_at_start =
            reader.inputs.iter().chain(named).filter_map(|input| input.canonicalize().ok()).collect();
        let sandbox = Sandbox { folder, named_at_start, most_bytes: limits.file_bytes };
        Ok(Self {
            path,
            draft,
            examples: Vec::new(),
            sandbox,
            inputs: Vec::new(),
            last_classes: reader.last_classes,
            last_reading: None,
            limits,
        })
    }

    /// No problem yet, but a choice of examples, to be saved in the working folder.
    pub fn choosing(examples: &[(&'static str, &'static str)], limits: Limits) -> Result<Self> {
        let blank = Self::new(&unused_name(Path::new("."), "level"), Some(String::new()), &[], limits)?;
        Ok(Self { draft: None, examples: [&[("level", BLANK)], examples].concat(), ..blank })
    }

    /// The names of the problems in the folder. A link is none, since saving would write through it.
    pub(super) fn siblings(&self) -> Vec<String> {
        let is_problem = |path: &Path| {
            let text = Reader::new(self.limits, &Budget::endless()).text(path).unwrap_or_default();
            let keys = text
                .lines()
                .filter_map(|line| line.trim_start_matches('[').split([' ', '=', '.', ']']).next());
            keys.into_iter().any(|key| ["size", "tiles", "graph", "components"].contains(&key))
        };
        let entries = std::fs::read_dir(&self.sandbox.folder).into_iter().flatten().flatten();
        let files = entries
            .filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_file()))
            .map(|entry| entry.path());
        let problems = files.filter(|path| Format::of(path) == Some(Format::Toml) && is_problem(path));
        problems
            .filter_map(|path| Some(path.file_name()?.to_str()?.to_owned()))
            .filter(|name| is_plain_name(name))
            .sorted()
            .collect()
    }

    /// Another problem in the folder. It may read what this one may and no more, since a page can write its text.
    pub(super) fn sibling(&self, name: &str) -> Result<Self> {
        if !self.siblings().iter().any(|known| known == name) {
            refuse!("there is no problem {name:?} in {}", self.sandbox.folder.display());
        }
        Ok(Self {
            path: self.sandbox.folder.join(name),
            draft: None,
            examples: Vec::new(),
            sandbox: self.sandbox.clone(),
            inputs: Vec::new(),
            last_classes: None,
            last_reading: None,
            limits: self.limits,
        })
    }

    pub(super) fn is_json(&self) -> bool {
        Format::of(&self.path) == Some(Format::Json)
    }

    pub(super) fn companions(&self) -> Companions<'_> {
        Companions { problem: &self.path, inputs: &self.inputs, limits: self.limits }
    }

    pub(super) fn on_disk(&self) -> Result<Option<String>> {
        self.path.exists().then(|| Reader::new(self.limits, &Budget::endless()).text(&self.path)).transpose()
    }

    pub(super) fn opening(&self) -> Result<Value> {
        if !self.examples.is_empty() {
            let first_comment =
                |text: &'static str| text.lines().next().and_then(|line| line.strip_prefix("# "));
            let examples = self
                .examples
                .iter()
                .map(|(name, text)| json!({ "name": name, "about": first_comment(text) }));
            return Ok(json!({ "examples": examples.collect_vec() }));
        }
        let name = self.path.file_name().unwrap_or_default().to_string_lossy();
        let base = self.on_disk()?;
        Ok(json!({
            "name": name, "path": self.path.to_string_lossy(), "text": base.as_ref().or(self.draft.as_ref()),
            "drafts": self.companions().drafts(),
        }))
    }

    pub(super) fn choose(&mut self, example: &str) -> Result<Value> {
        let Some(&(name, text)) = self.examples.iter().find(|known| known.0 == example) else {
            refuse!("there is no such example to choose")
        };
        self.path = unused_name(&self.sandbox.folder, name);
        self.draft = Some(text.to_owned());
        self.examples.clear();
        self.opening()
    }

    /// The text on the disk, and stamps that change with the saved map and with each file that the problem names.
    pub(super) fn poll(&self) -> Result<Value> {
        let stamp = |input: &PathBuf| {
            (input.to_string_lossy().into_owned(), json!(changed_at(input).map(|time| time.to_string())))
        };
        let stamps: serde_json::Map<_, _> =
            self.inputs.iter().filter(|input| **input != self.path).map(stamp).collect();
        Ok(json!({ "disk": self.on_disk()?, "mapStamp": self.companions().map_stamp(), "stamps": stamps }))
    }

    /// What the user must agree to before a save: it would replace what the page has not `seen`, or a read-only file.
    pub(super) fn objection(&self, seen: &Seen) -> Result<Option<String>> {
        let companions = self.companions();
        let name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let paths = [self.path.clone(), companions.map_path()];
        let are_changed = [
            self.on_disk()?.is_some_and(|now| Some(now) != seen.base),
            companions.map_stamp().is_some_and(|now| Some(now) != seen.map_stamp),
        ];
        if let Some(index) = are_changed.iter().position(|&is_changed| is_changed) {
            return Ok(Some(format!("{} has been changed in another program or tab.", name(&paths[index]))));
        }
        let read_only =
            paths.iter().find(|path| path.metadata().is_ok_and(|file| file.permissions().readonly()));
        Ok(read_only.map(|path| format!("{} is read-only.", name(path))))
    }

    pub(super) fn save(&self, text: &str, map: MapFile) -> Result<Value> {
        let had_returns = std::fs::read(&self.path).is_ok_and(|bytes| bytes.contains(&b'\r'));
        disk::write(
            &self.path,
            if had_returns { text.replace('\n', "\r\n") } else { text.to_owned() }.as_bytes(),
        )?;
        let companions = self.companions();
        companions.write(&companions.map_path(), map)?;
        Ok(json!({ "base": self.on_disk()?, "mapStamp": companions.map_stamp() }))
    }

    /// Null if the text does not parse.
    pub(super) fn keys(&self, text: &str) -> Value {
        if self.is_json() { serde_json::from_str(text).ok() } else { toml::from_str(text).ok() }
            .unwrap_or_default()
    }

    /// The keys of `text`, and what it stands for.
    pub(super) fn load(&mut self, text: &str, budget: &Budget) -> (Value, Result<Loaded>) {
        let spec = self.keys(text);
        let syntax = if self.is_json() { Syntax::Json } else { Syntax::Toml };
        if let Some(loaded) =
            self.last_reading.as_mut().and_then(|last| last.after_stroke(text, &spec, syntax))
        {
            return (spec, Ok(loaded));
        }
        let files =
            WithText { sandbox: self.sandbox.clone(), path: self.path.clone(), text: text.to_owned() };
        let input = Input::from(&self.path).files(files);
        let mut reader = input.reader(self.limits, budget);
        reader.last_classes = self.last_classes.take();
        let subject = Subject::read(input, &RequestOptions::new(), &mut reader);
        self.last_classes = reader.last_classes;
        self.inputs = reader.inputs;
        let inputs = self.inputs.iter().map(PathBuf::as_path).filter(|input| *input != self.path);
        self.last_reading = subject.as_ref().ok().and_then(|subject| Reading::new(subject, &spec, inputs));
        let reading = self.last_reading.as_ref().map(|reading| reading.number);
        (spec, subject.map(|subject| Loaded { subject, reading }))
    }

    /// The problem that `text` stands for, and its keys.
    pub(super) fn problem(&mut self, text: &str, budget: &Budget) -> Result<(Box<Problem>, Value)> {
        let (spec, loaded) = self.load(text, budget);
        match loaded?.subject.design {
            Design::Problem(problem) => Ok((problem, spec)),
            Design::Assembly(_) => refuse!("an assembly is edited in its text"),
        }
    }

    pub(super) fn model(&mut self, text: &str, budget: &Budget) -> Result<(std::sync::Arc<Model>, Value)> {
        let (problem, spec) = self.problem(text, budget)?;
        Ok((Meaning::new(&problem, budget)?.model, spec))
    }

    /// Where an export of this name goes.
    pub(super) fn export_path(&self, name: &str) -> Result<PathBuf> {
        if !is_plain_name(name) || Path::new(name).extension().is_none() {
            refuse!("give a plain name, such as level.png; it is saved beside the problem");
        }
        Ok(self.sandbox.folder.join(name))
    }

    /// Unless it is forced, it replaces no file, and says which it would.
    pub(super) fn export(&self, path: PathBuf, encoded: Encoded, force: bool) -> Result<Value> {
        let mut batch = Batch::default();
        for (path, bytes) in encoded.side_files.into_iter().chain([(path, encoded.bytes)]) {
            let is_own = path == self.path || path == self.companions().map_path();
            if path.is_symlink() || is_own || disk::folder(&path) != self.sandbox.folder {
                refuse!(
                    "{} is a link, or the problem itself or its map; choose another name",
                    path.display()
                );
            }
            batch.add_bytes(path, bytes);
        }
        let names = |wanted: fn(&Path) -> bool| {
            let paths = batch.files.iter().map(|file| &file.0).filter(|path| wanted(path));
            paths.filter_map(|path| Some(path.file_name()?.to_string_lossy())).collect_vec()
        };
        if !force && !names(Path::exists).is_empty() {
            return Ok(json!({ "existing": names(Path::exists) }));
        }
        batch.write(&self.inputs)?;
        Ok(json!({ "written": names(|_| true), "warnings": encoded.warnings }))
    }
}
