//! Files that a page has sent. They stay in memory until the user names a new folder for them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::base::error::{Error, Result, refuse};
use crate::files::disk;
use crate::files::format::{Format, Role};

pub(super) const MOST_BYTES: usize = 256 << 20;
pub(super) const MOST_FILES: usize = 5000;
const MOST_FOLDERS_DEEP: usize = 16;
/// What maps and models name, beside the formats that are read by themselves.
const COMPANIONS: [&str; 6] = ["bin", "mtl", "bmp", "tx", "tj", "json"];

#[derive(Clone, Default)]
pub(super) struct Upload {
    /// Each path leads down from the new folder.
    pub files: BTreeMap<PathBuf, Arc<Vec<u8>>>,
}

/// Whether a file of this name is art, or is part of some. No other is taken, so a page cannot put a program on the disk.
pub(super) fn is_taken(name: &str) -> bool {
    let extension = Path::new(name).extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let is_art =
        |format: Format| format != Format::Html && !matches!(format.role(), Role::Problem | Role::Graph);
    COMPANIONS.contains(&extension.as_str()) || Format::of(name).is_some_and(is_art)
}

/// Whether it names something in a folder, and leads nowhere else on any system.
pub(super) fn is_plain_name(name: &str) -> bool {
    let is_odd = |letter: char| letter.is_control() || ['/', '\\', ':'].contains(&letter);
    !name.is_empty() && !name.starts_with('.') && !name.contains(is_odd)
}

impl Upload {
    /// A large file comes in parts, in order. One at an `offset` of 0 begins its file anew.
    pub fn add(&mut self, name: &str, offset: usize, part: &[u8]) -> Result<()> {
        if !name.split('/').all(is_plain_name)
            || name.split('/').count() > MOST_FOLDERS_DEEP
            || !is_taken(name)
        {
            refuse!("{name:?} is not taken, since it is no art or has no plain name");
        }
        let path = PathBuf::from(name);
        if offset == 0 {
            self.files.remove(&path);
        }
        let bytes: usize = self.files.values().map(|file| file.len()).sum();
        if bytes + part.len() > MOST_BYTES || offset == 0 && self.files.len() == MOST_FILES {
            refuse!("the studio takes up to {} MiB and {MOST_FILES} files at a time", MOST_BYTES >> 20);
        } else if self.files.get(&path).map_or(0, |file| file.len()) != offset {
            refuse!("a part of {name:?} is missing; choose it again");
        }
        Arc::make_mut(self.files.entry(path).or_default()).extend_from_slice(part);
        Ok(())
    }

    /// Puts all into a subfolder, so that a file can lie above them.
    pub fn move_into(&mut self, subfolder: &Path) {
        self.files = std::mem::take(&mut self.files)
            .into_iter()
            .map(|(path, bytes)| (subfolder.join(path), bytes))
            .collect();
    }

    /// Makes `folder`, which must be new. If that fails halfway, nothing is left.
    pub fn write(&self, folder: &Path) -> Result<()> {
        let failed = |error| Error::io(&format!("write {}", folder.display()), error);
        std::fs::create_dir(folder).map_err(failed)?;
        let write = |(path, bytes): (&PathBuf, &Arc<Vec<u8>>)| {
            let path = folder.join(path);
            std::fs::create_dir_all(disk::folder(&path)).map_err(failed)?;
            disk::write(&path, bytes)
        };
        self.files.iter().try_for_each(write).inspect_err(|_| drop(std::fs::remove_dir_all(folder)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_limits_hold_for_all_files_together() {
        let mut upload = Upload::default();
        upload.files.insert("large.bin".into(), Arc::new(vec![0; MOST_BYTES - 2]));
        upload.add("a.png", 0, b"ab").unwrap();
        assert!(upload.add("a.png", 2, b"c").is_err() && upload.add("b.png", 0, b"c").is_err());
        upload.files.extend((2..MOST_FILES).map(|number| (format!("{number}.png").into(), Arc::default())));
        assert!(upload.add("b.png", 0, b"").is_err() && upload.add("a.png", 0, b"").is_ok());
    }
}
