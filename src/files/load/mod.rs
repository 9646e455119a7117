//! Loading problems and assemblies, with every file that they name.

mod assembly;
mod graph;
mod looks;
mod problem;

use std::path::Path;
use std::sync::Arc;

use serde::Deserialize;

use super::disk;
use super::encoding::normalize;
use super::format::{Format, known_inputs, refuse_foreign};
use super::kit::{self, KitOptions};
use super::lines::{Syntax, parse, parse_with_lines};
use super::reader::Reader;
use super::spec::{FORMAT, FileSpec};
use crate::base::budget::Budget;
use crate::base::error::{Error, ErrorKind, Result, refuse};
use crate::base::limits::{Limit, Limits};
use crate::compose::assembly::Assembly;
use crate::kit::Settings;
use crate::problem::Problem;
use crate::problem::geometry::Size;
use crate::problem::source::Source;

/// What a file holds.
pub(crate) enum Design {
    Problem(Box<Problem>),
    Assembly(Assembly),
}

impl Problem {
    /// Reads a problem from TOML. The files that it names are found from the working folder.
    ///
    /// # Errors
    /// If it is malformed, or a file cannot be read.
    pub fn from_toml(text: &str) -> Result<Self> {
        only_problem(from_text(
            &mut Reader::new(Limits::default(), &Budget::endless()),
            &normalize(text),
            Syntax::Toml,
            None,
            None,
            0,
        )?)
    }

    /// Reads a problem from JSON, with the same keys as in TOML.
    ///
    /// # Errors
    /// As for [`from_toml`](Self::from_toml).
    pub fn from_json(text: &str) -> Result<Self> {
        only_problem(from_text(
            &mut Reader::new(Limits::default(), &Budget::endless()),
            &normalize(text),
            Syntax::Json,
            None,
            None,
            0,
        )?)
    }
}

pub(super) fn only_assembly(design: Design) -> Result<Assembly> {
    match design {
        Design::Assembly(assembly) => Ok(assembly),
        Design::Problem(_) => refuse!("this is a problem, not an assembly"),
    }
}

pub(super) fn only_problem(design: Design) -> Result<Problem> {
    match design {
        Design::Problem(problem) => Ok(*problem),
        Design::Assembly(_) => refuse!("this is an assembly, and a single problem is needed here"),
    }
}

/// `size` takes the place of the file's own.
pub(crate) fn load(reader: &mut Reader, path: &Path, size: Option<Size>, depth: u64) -> Result<Design> {
    reader.limits.check(Limit::Nesting, depth, "problem files name each other (in a circle?) to")?;
    if reader.files_under(path)?.is_some() {
        let options =
            KitOptions { settings: Settings { size, ..Settings::default() }, ..KitOptions::default() };
        return Ok(Design::Problem(Box::new(kit::read(reader, path, &options, |_| String::new())?.problem)));
    }
    let misplaced =
        |advice: &str| Err(Error::input(format!("this is not a problem file; {advice}")).in_file(path));
    let syntax = match Format::of(path) {
        Some(Format::Json) => Syntax::Json,
        // A problem may have any other name, even .txt.
        None | Some(Format::Toml | Format::Text) => Syntax::Toml,
        Some(Format::Dot) => return misplaced("name it as `dot` under [graph], in one that has the tiles"),
        Some(Format::Tsx | Format::Tsj | Format::GuminXml) => {
            return misplaced("name it as `tileset` in one");
        }
        Some(
            Format::Png | Format::Jpeg | Format::Webp | Format::Vox | Format::Tmx | Format::Tmj | Format::Csv,
        ) => {
            return misplaced("name it as `file` under [[learn.samples]] in one");
        }
        Some(Format::Gif) => return misplaced("a picture must be a PNG, a JPEG or a WebP to be a sample"),
        Some(Format::Glb | Format::Gltf | Format::Obj) => {
            return misplaced(
                "name it as a tile's `mesh` in one, or give the folder that has all the models",
            );
        }
        Some(Format::Html) => return misplaced("a page is only ever written"),
    };
    let text = reader.text(path);
    // A problem file may have any name, so it is taken for another kind of file only if it is not TOML.
    if Format::of(path).is_none() {
        let table = text.clone().and_then(|text| parse::<toml::Table>(&text, syntax));
        if let Some(error) = table.err().filter(|error| error.kind() == ErrorKind::Input) {
            refuse_foreign(path)?;
            let advice = format!("a file with this name is read as TOML, and {}", known_inputs());
            return Err(error.advising(&advice).in_file(path));
        }
    }
    from_text(reader, &text?, syntax, Some(path), size, depth).map_err(|error| error.in_file(path))
}

fn check_format(format: Option<u64>) -> Result<()> {
    match format {
        Some(0) => Err(Error::input("the first format is 1").at("format")),
        Some(newer) if newer > FORMAT => Err(Error::input(format!(
            "format {newer} is newer than this nutwfc, which reads {FORMAT}; upgrade it"
        ))
        .at("format")),
        _ => Ok(()),
    }
}

/// A newer file may have keys that this version lacks, and its version is then the thing to report.
pub(crate) fn parse_versioned<T: serde::de::DeserializeOwned>(text: &str, syntax: Syntax) -> Result<T> {
    check_format_in(text, syntax)?;
    parse(text, syntax)
}

fn check_format_in(text: &str, syntax: Syntax) -> Result<()> {
    #[derive(Deserialize)]
    #[serde(expecting = "a table")]
    struct Versioned {
        format: Option<u64>,
    }
    check_format(parse::<Versioned>(text, syntax)?.format)
}

fn from_text(
    reader: &mut Reader,
    text: &str,
    syntax: Syntax,
    path: Option<&Path>,
    size: Option<Size>,
    depth: u64,
) -> Result<Design> {
    // A large file is parsed once, and again for its version only if that fails.
    let (mut spec, lines): (FileSpec, _) = parse_with_lines(text, syntax)
        .map_err(|error| check_format_in(text, syntax).err().unwrap_or(error))?;
    check_format(spec.format)?;
    let source = Source { file: path.map(Path::to_owned), lines: Arc::new(lines), ..Source::default() };
    let mut file =
        OpenFile { reader, folder: path.map_or(Path::new("."), disk::folder), source: &source, depth };
    let design = match spec.components.take() {
        Some(components) => file.assembly(&spec, components, size).map(Design::Assembly),
        None => file.problem(spec, size, "").map(|problem| Design::Problem(Box::new(problem))),
    };
    design.map_err(|error| source.locate(error))
}

/// `earlier`, with the `blocked` and the `constraints` of `text`, which says the same in all else. No file is read.
/// `counts` are how many of each the earlier text had.
#[cfg(feature = "studio")]
pub(crate) fn restated(earlier: &Problem, counts: [usize; 2], text: &str, syntax: Syntax) -> Result<Problem> {
    use super::constraint::ConstraintSpec;
    use super::convert::{each, region};

    let (spec, lines): (FileSpec, _) = parse_with_lines(&normalize(text), syntax)?;
    let source = Source { lines: Arc::new(lines), ..Source::clone(&earlier.source) };
    let mut problem = Problem { source: Arc::new(source), ..earlier.clone() };
    problem.blocked.splice(..counts[0], each("blocked", spec.blocked, region)?);
    problem.constraints.splice(..counts[1], each("constraints", spec.constraints, ConstraintSpec::read)?);
    Ok(problem)
}

/// The problem in some TOML that was drafted from the kit in `folder`.
pub(super) fn from_draft(reader: &mut Reader, text: &str, folder: &Path, source: &Source) -> Result<Problem> {
    let spec = parse(text, Syntax::Toml)
        .map_err(|error| Error::internal(format!("a kit's draft is malformed: {error}")))?;
    OpenFile { reader, folder, source, depth: 0 }.problem(spec, None, "")
}

/// A problem file that is being read. The names in it start from `folder`.
struct OpenFile<'a> {
    reader: &'a mut Reader,
    folder: &'a Path,
    source: &'a Source,
    depth: u64,
}
