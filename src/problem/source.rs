//! Where a problem came from, so that a message can point into the user's file.

use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::survey::Survey;
use crate::base::error::Error;

#[derive(Clone, Debug, Default)]
pub(crate) struct Source {
    pub file: Option<PathBuf>,
    /// The line of each key path, such as `tiles[2].shape`.
    pub lines: Arc<FxHashMap<String, usize>>,
    /// The key path of the problem within the file: empty, but for a component written inline.
    pub prefix: String,
    /// Whether the file is a sample, so that options and not keys have said how to learn from it.
    pub is_sample: bool,
    /// If the file is a kit.
    pub survey: Option<Arc<Survey>>,
}

impl Source {
    /// The line of `key`, or of the nearest table around it.
    pub fn line(&self, key: &str) -> Option<usize> {
        let path = if self.prefix.is_empty() { key.to_owned() } else { format!("{}.{key}", self.prefix) };
        let mut path = path.as_str();
        loop {
            if let Some(&line) = self.lines.get(path) {
                return Some(line);
            }
            path = &path[..path.rfind(['.', '['])?];
        }
    }

    /// Adds the file, and the line of the error's key.
    pub fn locate(&self, error: Error) -> Error {
        let error = if self.is_sample { naming_option(error) } else { error };
        let line = error.key().and_then(|key| self.line(key));
        let error = if self.prefix.is_empty() { error } else { error.at(&self.prefix) }.on_line(line);
        match &self.file {
            Some(file) => error.in_file(file),
            None => error,
        }
    }
}

/// The error, with the option that stands for its key in place of the key.
fn naming_option(error: Error) -> Error {
    let option = match error.key() {
        Some("size") => "--size",
        Some("learn.kernel") => "--kernel",
        Some("learn.symmetry") => "--symmetry",
        Some("learn.ground") => "--ground",
        Some("learn.sides") => "--sides",
        Some("learn.layered") => "--layered",
        Some("learn.rooms") => "--rooms",
        _ => return error,
    };
    error.without_key().reworded(|cause| format!("{option}: {cause}"))
}
