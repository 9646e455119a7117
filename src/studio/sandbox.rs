//! The files that the studio may read: those in the problem's folder, and those that the problem named at the start.

use std::collections::BTreeSet;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::files::disk::tidy;
use crate::files::listing;
use crate::files::reader::Resolver;

/// Its paths have no links in them, so that a link cannot lead out of it.
#[derive(Clone)]
pub(super) struct Sandbox {
    pub folder: PathBuf,
    pub named_at_start: BTreeSet<PathBuf>,
    pub most_bytes: u64,
}

impl Sandbox {
    /// Where `path` leads, if that is a file that may be read.
    fn admit(&self, path: &Path) -> Option<PathBuf> {
        let is_allowed =
            |real: &PathBuf| real.starts_with(&self.folder) || self.named_at_start.contains(real);
        path.canonicalize().ok().filter(|real| is_allowed(real) && real.is_file())
    }
}

impl Resolver for Sandbox {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        // The error is the same whether or not the file exists, so that it tells nothing of what lies outside.
        let real = self.admit(path).ok_or_else(|| {
            io::Error::other("there is no such file in the problem's folder; for one elsewhere, save and start the studio again")
        })?;
        let mut bytes = Vec::new();
        std::fs::File::open(real)?.take(self.most_bytes.saturating_add(1)).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// Only the files that may be read are listed.
    fn files_under(&self, folder: &Path) -> io::Result<Option<Vec<PathBuf>>> {
        let files = listing::on_disk(folder).ok().flatten().unwrap_or_default();
        Ok(Some(files.into_iter().filter(|file| self.admit(file).is_some()).collect::<Vec<_>>())
            .filter(|files| !files.is_empty()))
    }

    fn real_path(&self, path: &Path) -> Option<PathBuf> {
        self.admit(path).or_else(|| path.canonicalize().ok().filter(|real| real.is_dir()))
    }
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
        self.sandbox.read(path)
    }

    fn files_under(&self, folder: &Path) -> io::Result<Option<Vec<PathBuf>>> {
        self.sandbox.files_under(folder)
    }

    fn real_path(&self, path: &Path) -> Option<PathBuf> {
        self.sandbox.real_path(path)
    }
}
