//! The files that lie beside a problem: the map that is saved with it, and a draft for each page with unsaved changes.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;

use itertools::Itertools;
use serde_json::{Value, json};

use super::map_file::MapFile;
use crate::base::budget::Budget;
use crate::base::error::{Error, Result, refuse};
use crate::base::limits::Limits;
use crate::files::disk;
use crate::files::reader::Reader;

pub(super) struct Companions<'a> {
    pub problem: &'a Path,
    /// The files that the problem names, which are never written over.
    pub inputs: &'a [PathBuf],
    pub limits: Limits,
}

/// When a file was last changed, in nanoseconds since 1970. `None` if there is no such file.
pub(super) fn changed_at(path: &Path) -> Option<u128> {
    Some(path.metadata().ok()?.modified().ok()?.duration_since(UNIX_EPOCH).ok()?.as_nanos())
}

/// A link could lead out of the problem's folder.
fn refuse_link(path: &Path) -> Result<()> {
    if path.is_symlink() {
        refuse!("{} is a link, which the studio does not follow", path.display());
    }
    Ok(())
}

impl Companions<'_> {
    pub fn map_path(&self) -> PathBuf {
        self.problem.with_extension("map.json")
    }

    /// It changes whenever the map's file does. `None` if there is none.
    pub fn map_stamp(&self) -> Option<String> {
        let path = self.map_path();
        Some(format!("{} {}", changed_at(&path)?, path.metadata().ok()?.len()))
    }

    fn draft_prefix(&self) -> String {
        format!(".{}.draft-", self.problem.file_name().unwrap_or_default().to_string_lossy())
    }

    pub fn draft_path(&self, page: u64) -> PathBuf {
        self.problem.with_file_name(format!("{}{page}", self.draft_prefix()))
    }

    /// The page and the time of each draft, from the newest.
    pub fn drafts(&self) -> Value {
        let prefix = self.draft_prefix();
        let draft = |entry: fs::DirEntry| {
            let page: u64 = entry.file_name().to_str()?.strip_prefix(&prefix)?.parse().ok()?;
            Some((changed_at(&entry.path())?, page))
        };
        let entries = fs::read_dir(disk::folder(self.problem)).into_iter().flatten().flatten();
        let drafts = entries.filter_map(draft).sorted().rev();
        drafts
            .map(|(time, page)| json!({ "page": page, "milliseconds": (time / 1_000_000) as u64 }))
            .collect()
    }

    pub fn read(&self, path: &Path, budget: &Budget) -> Result<MapFile> {
        refuse_link(path)?;
        let text = Reader::new(self.limits, budget).text(path)?;
        MapFile::from_json(&text).map_err(|error| error.in_file(path))
    }

    pub fn write(&self, path: &Path, file: MapFile) -> Result<()> {
        refuse_link(path)?;
        disk::check_output(path, self.inputs)?;
        disk::write(path, file.into_json()?.as_bytes())
    }

    pub fn discard_draft(&self, page: u64) -> Result<()> {
        let path = self.draft_path(page);
        match fs::remove_file(&path) {
            Err(error) if error.kind() != std::io::ErrorKind::NotFound => {
                Err(Error::io(&format!("remove {}", path.display()), error))
            }
            _ => Ok(()),
        }
    }
}
