//! What holds for every option, question and front end.

mod declarations;
mod generated;
mod stopping;

use std::path::{Path, PathBuf};

fn in_checkout(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}
