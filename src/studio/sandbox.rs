//! The files that the studio may read: those in the problem's folder, and those that the problem named at the start.

use std::collections::BTreeSet;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::files::disk::tidy;
use crate::files::reader::Resolver;

/// Its paths have no links in them, so that a link cannot lead out of it.
#[derive(Clone)]
pub(super) struct Sandbox {
    pub folder: PathBuf,
    pub named_at_start: BTreeSet<PathBuf>,
    pub most_bytes: u64,
}

/// The sandbox, with the page's text in place of the problem's file.
pub(super) struct WithText {
    pub sandbox: Sandbox,
    pub path: PathBuf,
    pub text: String,
}

impl Resolver for WithText {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        if path == tidy(&self.path) {
            return Ok(self.text.clone().into_bytes());
        }
        let Sandbox { folder, named_at_start, most_bytes } = &self.sandbox;
        // The error is the same whether or not the file exists, so that it tells nothing of what lies outside.
        let is_allowed =
            |real: &PathBuf| (real.starts_with(folder) || named_at_start.contains(real)) && real.is_file();
        let real = path.canonicalize().ok().filter(is_allowed).ok_or_else(|| {
            io::Error::other("there is no such file in the problem's folder; for one elsewhere, save and start the studio again")
        })?;
        let mut bytes = Vec::new();
        std::fs::File::open(real)?.take(most_bytes.saturating_add(1)).read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}
