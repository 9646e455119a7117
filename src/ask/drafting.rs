//! The text of a commented problem file, from a kit, a sample or a tile set. `init` and the studio write it.

use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::values::items;
use super::{ClassifierKind, RequestOptions, TileSize, open};
use crate::base::error::Result;
use crate::files::format::{Format, Role};
use crate::files::kit::{self, KitOptions, quoted};
use crate::files::reader::Reader;
use crate::files::{disk, layered, rooms};
use crate::problem::Problem;
use crate::problem::geometry::Size;
use crate::problem::sample::Learn;
use crate::solve::solver::Solver;

/// The most tiles that a comment lists.
const NAMES_SHOWN: usize = 12;

/// The line for a problem that is polished unless the user says otherwise.
const POLISH: &str =
    "polish = \"auto\" # passes that make the result look more like the sample; 0 is fastest\n";

/// The text of a problem file at `path`; `None` if `source` is no kit, sample or tile set. The reader then knows the
/// files that it names, and has its warnings.
pub(crate) fn text_for(
    reader: &mut Reader,
    source: &Path,
    options: &RequestOptions,
    path: &Path,
) -> Result<Option<String>> {
    if let Some(options) = options.for_kit(reader, source)? {
        return for_kit(reader, source, &options, path).map(Some);
    }
    match Format::of(source).map(Format::role) {
        Some(Role::Sample(_)) => for_sample(reader, source, options, path).map(Some),
        Some(Role::TileSet(_)) => for_tile_set(reader, source, options, path).map(Some),
        None | Some(Role::Problem | Role::Graph | Role::Output) => Ok(None),
    }
}

pub(crate) fn for_kit(
    reader: &mut Reader,
    source: &Path,
    options: &KitOptions,
    path: &Path,
) -> Result<String> {
    let folder_name = |folder: &Path| disk::relative(&real(folder), &real(disk::folder(path)));
    let kit = kit::read(reader, source, options, folder_name)?;
    compile(&kit.problem, reader).map(|_| kit.text)
}

fn compile(problem: &Problem, reader: &mut Reader) -> Result<Solver> {
    let solver = Solver::compile_within(problem, &reader.budget)?;
    reader.warnings.extend_from_slice(solver.warnings());
    Ok(solver)
}

/// A size, as a file has it.
pub(crate) fn list(size: Size) -> String {
    format!("{:?}", &size.0[..if size.0[2] == 1 { 2 } else { 3 }])
}

fn quoted_list(names: &[String]) -> String {
    format!("[{}]", names.iter().map(|name| quoted(name)).join(", "))
}

fn axes(wraps: bool) -> &'static str {
    if wraps { r#"["x", "y"]"# } else { "[]" }
}

fn real(folder: &Path) -> PathBuf {
    folder.canonicalize().unwrap_or_else(|_| folder.to_owned())
}

/// The name of the problem that is made from `source`, with no extension.
pub(crate) fn stem_for(source: &Path) -> String {
    let name = if source.is_dir() {
        real(source).file_name().map(ToOwned::to_owned)
    } else {
        source.file_stem().map(ToOwned::to_owned)
    };
    name.unwrap_or_else(|| "level".into()).to_string_lossy().into_owned()
}

/// The source, as the problem file at `path` names it. Links are followed, as they will be when it is read.
fn source_from(path: &Path, source: &Path) -> String {
    let source = real(disk::folder(source)).join(source.file_name().unwrap_or_default());
    quoted(&disk::relative(&source, &real(disk::folder(path))))
}

/// The size that its file gives it. A layered map's depth comes from its sample.
fn flat_size(problem: &Problem) -> Size {
    let [width, height, depth] = problem.size.0;
    Size([width, height, if problem.layer_count().is_some() { 1 } else { depth }])
}

/// The keys that every file starts with.
fn opening(solver: &Solver) -> String {
    format!(
        r#"# `nutwfc solve` fills this grid, `nutwfc info -o sheet.png` draws its tiles, and
# `nutwfc check` says why, if there is no solution.
format = 1
size = {size}
periodic = {periodic} # the axes on which the result wraps: ["x", "y"] makes it seamless
{polish}"#,
        polish = solver.problem().polish.map_or("", |_| POLISH),
        size = list(flat_size(solver.problem())),
        periodic = axes(solver.problem().periodic[0]),
    )
}

/// The comment that every file ends with.
fn closing(solver: &Solver) -> String {
    let tiles = solver.info().tiles;
    let names = tiles.iter().take(NAMES_SHOWN).map(|tile| quoted(&tile.0));
    format!(
        r#"# There are {count} tiles: {names}
# Constraints name them. For example:
#
# [[constraints]]
# type = "count"
# tiles = [{last}]
# min = 10
"#,
        count = tiles.len(),
        names = names.chain((tiles.len() > NAMES_SHOWN).then(|| "...".to_owned())).join(", "),
        last = if solver.model.layering().is_some() { tiles.first() } else { tiles.last() }
            .map_or(String::new(), |tile| quoted(&tile.0)),
    )
}

fn for_tile_set(reader: &mut Reader, source: &Path, options: &RequestOptions, path: &Path) -> Result<String> {
    let problem = open::from_tile_set(reader, source, options)?;
    let solver = compile(&problem, reader)?;
    let subset = match &options.subset {
        Some(name) => format!("subset = {}", quoted(name)),
        None => r#"# subset = "NAME""#.to_owned(),
    };
    Ok(format!(
        r#"{opening}
# The tiles, their weights and the rules for which may touch come from this file.
tileset = {file}
# Use only one of Gumin's subsets, or one of Tiled's terrain sets.
{subset}

{closing}"#,
        opening = opening(&solver),
        file = source_from(path, source),
        closing = closing(&solver),
    ))
}

/// A hexagonal map needs no `grid`: the sample gives the grid its shape.
fn for_sample(reader: &mut Reader, source: &Path, options: &RequestOptions, path: &Path) -> Result<String> {
    let problem = open::from_sample(reader, source, options)?;
    let solver = compile(&problem, reader)?;
    let optional = [
        (
            "tile_size",
            options.tile_size.map(|size| match size {
                TileSize::Pixels(side) => side.to_string(),
                TileSize::Auto => r#""auto""#.to_owned(),
            }),
        ),
        ("classes", options.classes.map(|count| count.to_string())),
        ("classifier", (options.classifier == Some(ClassifierKind::Vqvae)).then(|| r#""vqvae""#.to_owned())),
        ("class_seed", options.class_seed.map(|seed| seed.to_string())),
        (
            "model",
            options
                .model
                .as_ref()
                .map(|model| serde_json::json!(disk::relative(model, disk::folder(path))).to_string()),
        ),
        ("training_steps", options.training_steps.map(|steps| steps.to_string())),
        ("unknown", options.unknown.as_deref().map(quoted)),
        ("layer", options.layer.as_ref().map(|layers| quoted_list(&layers.0))),
    ];
    let (keys, tables) = match (solver.model.layering(), &problem.learn) {
        (Some(layering), Some(learn)) => {
            let [keys, tables] = layered::text(layering);
            (format!("{}{}{keys}", kernel_key(learn), edge_keys(learn, options)), tables)
        }
        (_, Some(learn)) => {
            (format!("{}{}{}", kernel_key(learn), edge_keys(learn, options), view_keys(learn)), String::new())
        }
        (_, None) => room_keys(&problem, options),
    };
    Ok(format!(
        r#"{opening}
[learn]
{keys}
# Add more samples like this one.{negative}
[[learn.samples]]
file = {file}
{optional}
{tables}{closing}"#,
        opening = opening(&solver),
        negative = if tables.is_empty() {
            " With `negative = true`, what a sample shows must not occur."
        } else {
            ""
        },
        file = source_from(path, source),
        optional = optional
            .iter()
            .filter_map(|(key, value)| Some(format!("{key} = {}\n", value.as_ref()?)))
            .join(""),
        closing = closing(&solver),
    ))
}

fn kernel_key(learn: &Learn) -> String {
    format!(
        "# Every footprint of this size in the result occurs in a sample. Larger is more faithful, and smaller
# more inventive.{}
{}
",
        if learn.layered.is_some() { "" } else { " With no kernel, only which tiles touch is learned." },
        learn.kernel.map_or("# kernel = [2, 2]".to_owned(), |kernel| format!("kernel = {}", list(kernel))),
    )
}

fn edge_keys(learn: &Learn, options: &RequestOptions) -> String {
    format!(
        r#"periodic = {} # the axes on which the samples wrap
sides = {} # the sides that look like the sample's, such as ["north"] or ["all"]
"#,
        axes(learn.periodic[0]),
        quoted_list(items(&options.sides)),
    )
}

fn view_keys(learn: &Learn) -> String {
    format!(
        "symmetry = {} # up to 8: also learn from reflections and quarter turns
ground = {} # keep the sample's lowest row at the bottom
",
        learn.symmetry, learn.ground
    )
}

/// The lines under `[learn]`, and the constraints that `--rooms` adds.
fn room_keys(problem: &Problem, options: &RequestOptions) -> (String, String) {
    let keys = format!(
        "rooms = {} # the samples are cut into rooms of so many cells, and `size` counts rooms
symmetry = {} # 2 also uses each room's reflection, and up to 8 a square room's turns
",
        options.rooms.map(list).unwrap_or_default(),
        options.symmetry.unwrap_or(1)
    );
    let constraints = format!(
        r#"# No door leads off the map.
[[constraints]]
type = "edge"

# Every room can be reached through doors.
[[constraints]]
type = "connected"
tiles = "room"
through = {}

"#,
        quoted_list(&rooms::doors(problem))
    );
    (keys, constraints)
}
