//! `init`: a commented problem file, from a kit, a sample, a tile set or a built-in example.

use std::path::{Path, PathBuf};

use itertools::Itertools;
use serde_json::json;

use super::args::InitArgs;
use super::{Context, Exit, terminal};
use crate::ask::RequestOptions;
use crate::ask::drafting::{self, list, stem_for};
use crate::base::error::{Error, Result, refuse};
use crate::files::disk;
use crate::files::format::{known_inputs, refuse_foreign};
use crate::files::kit::quoted;
use crate::files::reader::Reader;

macro_rules! examples {
    ($($name:literal)*) => { [$(($name, include_str!(concat!("../../examples/", $name, ".toml")))),*] };
}

/// The examples that need no other file.
pub(super) const EXAMPLES: &[(&str, &str)] =
    &examples!("tetrominoes" "forest" "hut" "dungeon" "house" "train" "city" "hexmap" "sudoku");

pub(super) fn help() -> String {
    format!(
        "A kit's folder, a sample (.png, .jpg, .webp, .txt, .csv, .tmx, .tmj, .vox), a tile set (.tsx, .tsj, .xml), or a built-in example: {}",
        EXAMPLES.iter().map(|example| example.0).join(", ")
    )
}

pub(super) fn init(context: &Context, args: &InitArgs) -> Result<Exit> {
    let default = || PathBuf::from(stem_for(&args.source) + ".toml");
    let path = args.output.clone().unwrap_or_else(default);
    disk::check_output(&path, &[])?;
    let text = text_for(&mut context.reader().saving_models(), &args.source, &context.options, &path)?;
    if path.symlink_metadata().is_ok() {
        refuse!("{} exists already; choose another name with -o", path.display());
    }
    disk::write(&path, text.as_bytes())?;
    let name = terminal::printable(path.display());
    let advice = || {
        format!(
            "wrote {name}
next: nutwfc solve {} -o result.png",
            if name.contains(' ') { quoted(&name) } else { name.clone() }
        )
    };
    context.report(|| json!({ "file": path.to_string_lossy() }).to_string(), advice).map(|()| Exit::Success)
}

/// The text of a problem file at `path`. The reader then knows the files that it names.
pub(super) fn text_for(
    reader: &mut Reader,
    source: &Path,
    options: &RequestOptions,
    path: &Path,
) -> Result<String> {
    let text = terminal::with_progress("compiling", |_| drafting::text_for(reader, source, options, path));
    terminal::warn(&reader.warnings);
    text?.map_or_else(|| example(source, options), Ok)
}

fn example(source: &Path, options: &RequestOptions) -> Result<String> {
    options.refuse_sample_options(&[], "an example")?;
    let name = source.to_string_lossy();
    if source.extension().is_some() {
        refuse_foreign(source)?;
        refuse!("{name}: {}; a problem goes straight to `nutwfc solve`", known_inputs());
    }
    let found = EXAMPLES.iter().find(|example| example.0 == name);
    let (_, text) = found.ok_or_else(|| {
        Error::unknown("sample or example", &name, EXAMPLES.iter().map(|example| example.0))
    })?;
    let size_line =
        text.lines().take_while(|line| !line.starts_with('[')).find(|line| line.starts_with("size = "));
    match (options.size, size_line) {
        (None, _) => Ok((*text).to_owned()),
        (Some(size), Some(line)) => Ok(text.replacen(line, &format!("size = {}", list(size)), 1)),
        (Some(_), None) => refuse!("the example {name} has no one size to change"),
    }
}
