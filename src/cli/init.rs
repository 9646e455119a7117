//! `init`: a commented problem file, from a sample or a built-in example.

use std::path::{Path, PathBuf};

use itertools::Itertools;
use serde_json::json;

use super::args::InitArgs;
use super::{Context, Exit, input};
use crate::base::error::{Error, Result, refuse};
use crate::files::disk::{self, Reader};
use crate::problem::geometry::Size;

macro_rules! examples {
    ($($name:literal)*) => { [$(($name, include_str!(concat!("../../examples/", $name, ".toml")))),*] };
}

/// The examples that need no other file.
const EXAMPLES: &[(&str, &str)] =
    &examples!("tetrominoes" "forest" "hut" "dungeon" "house" "train" "city" "hexmap" "sudoku");

pub(super) fn help() -> String {
    format!(
        "A sample (.png, .txt, .csv, .tmx, .vox), or a built-in example: {}",
        EXAMPLES.iter().map(|example| example.0).join(", ")
    )
}

pub(super) fn init(context: &Context, args: &InitArgs) -> Result<Exit> {
    let default = || PathBuf::from(args.source.file_name().unwrap_or_default()).with_extension("toml");
    let path = args.output.clone().unwrap_or_else(default);
    disk::check_output(&path, &[])?;
    let text =
        if input::is_sample(&args.source) { for_sample(context, args, &path)? } else { example(args)? };
    if path.symlink_metadata().is_ok() {
        refuse!("{} exists already; choose another name with -o", path.display());
    }
    disk::write(&path, text.as_bytes())?;
    let advice = || format!("wrote {0}\nnext: nutwfc solve {0} -o result.png", path.display());
    context.report(|| json!({ "file": path.to_string_lossy() }).to_string(), advice).map(|()| Exit::Success)
}

fn list(size: Size) -> String {
    format!("{:?}", &size.0[..if size.0[2] == 1 { 2 } else { 3 }])
}

fn example(args: &InitArgs) -> Result<String> {
    args.sample.refuse_all_but(&[], "an example")?;
    let name = args.source.to_string_lossy();
    if args.source.extension().is_some() {
        refuse!(
            "{name} is not a .png, .txt, .csv, .tmx or .vox sample; a tile set or a problem goes straight to `nutwfc solve`"
        );
    }
    let found = EXAMPLES.iter().find(|example| example.0 == name);
    let (_, text) = found.ok_or_else(|| {
        Error::unknown("sample or example", &name, EXAMPLES.iter().map(|example| example.0))
    })?;
    let own = text.lines().take_while(|line| !line.starts_with('[')).find(|line| line.starts_with("size = "));
    match (args.size, own) {
        (None, _) => Ok((*text).to_owned()),
        (Some(size), Some(line)) => Ok(text.replacen(line, &format!("size = {}", list(size)), 1)),
        (Some(_), None) => refuse!("the example {name} has no one size to change"),
    }
}

fn for_sample(context: &Context, args: &InitArgs, path: &Path) -> Result<String> {
    let solver = input::compile(&input::from_sample(
        &mut Reader::new(context.limits),
        &args.source,
        args.size,
        &args.sample,
    )?)?;
    let (problem, info) = (solver.problem(), solver.info());
    let learn = problem.learn.as_ref().ok_or_else(|| Error::internal("a sample's problem has no sample"))?;
    // A JSON string is a TOML string too, and it keeps a name within its line.
    let quoted = |text: &str| json!(text).to_string().replace('\x7f', "\\u007f");
    let axes = |wraps: bool| if wraps { r#"["x", "y"]"# } else { "[]" };
    let optional = [
        ("tile_size", args.sample.tile_size.map(|size| size.to_string())),
        ("layer", (!args.sample.layer.is_empty()).then(|| json!(args.sample.layer).to_string())),
    ];
    Ok(format!(
        r#"# `nutwfc solve` fills this grid, `nutwfc info -o sheet.png` draws what was learned, and
# `nutwfc check` says why, if there is no solution.
format = 1
size = {size}
periodic = {periodic} # the axes on which the result wraps: ["x", "y"] makes it seamless

[learn]
# Every window of this size in the result occurs in a sample. Larger is more faithful, and smaller
# more inventive. With no kernel, only which tiles touch is learned.
{kernel}
periodic = {wraps} # the axes on which the samples wrap
symmetry = {symmetry} # up to 8: also learn from reflections and quarter turns
ground = {ground} # keep the sample's lowest row at the bottom

# Add more samples like this one. With `negative = true`, what a sample shows must not occur.
[[learn.samples]]
file = {file}
{optional}
# The sample has {count} tiles: {names}
# Constraints name them. For example:
#
# [[constraints]]
# type = "count"
# tiles = [{last}]
# min = 10
"#,
        size = list(problem.size),
        periodic = axes(problem.periodic[0]),
        kernel = learn
            .kernel
            .map_or("# kernel = [2, 2]".to_owned(), |kernel| format!("kernel = {}", list(kernel))),
        wraps = axes(learn.periodic[0]),
        symmetry = learn.symmetry,
        ground = learn.ground,
        file = quoted(&disk::relative(&args.source, disk::folder(path))),
        optional = optional
            .iter()
            .filter_map(|(key, value)| Some(format!("{key} = {}\n", value.as_ref()?)))
            .join(""),
        count = info.tiles.len(),
        names = info
            .tiles
            .iter()
            .take(12)
            .map(|tile| quoted(&tile.0))
            .chain((info.tiles.len() > 12).then(|| "...".to_owned()))
            .join(", "),
        last = info.tiles.last().map_or(String::new(), |tile| quoted(&tile.0)),
    ))
}
