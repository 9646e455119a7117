//! The XML of Maxim Gumin's WaveFunctionCollapse: tile sets, and the list of jobs in `samples.xml`.
//!
//! Each variant of a tile becomes a one-cell tile, named as he names it: `corner 1`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use roxmltree::Node;

use super::{SampleOptions, read_art, read_sample, xml};
use crate::base::budget::Budget;
use crate::base::error::{Error, Result, refuse};
use crate::base::limits::Limits;
use crate::files::disk;
use crate::files::reader::Reader;
use crate::native::heuristics::Order;
use crate::problem::Problem;
use crate::problem::geometry::{Axis, Direction, Size};
use crate::problem::rule::Rule;
use crate::problem::sample::Learn;
use crate::problem::source::Source;
use crate::problem::tile::Tile;
use crate::problem::turn::Turn;

/// His default sizes.
pub(crate) const OVERLAPPING_SIDE: u32 = 48;
pub(crate) const TILED_SIDE: u32 = 24;

/// A symmetry letter: which variant each variant becomes by a quarter turn, and by a reflection in x.
fn symmetry(letter: &str) -> Option<(&'static [usize], &'static [usize])> {
    Some(match letter {
        "X" => (&[0], &[0]),
        "I" => (&[1, 0], &[0, 1]),
        "\\" => (&[1, 0], &[1, 0]),
        "L" => (&[1, 2, 3, 0], &[1, 0, 3, 2]),
        "T" => (&[1, 2, 3, 0], &[0, 3, 2, 1]),
        "F" => (&[1, 2, 3, 0, 7, 4, 5, 6], &[4, 5, 6, 7, 0, 1, 2, 3]),
        _ => return None,
    })
}

/// His variants 0 to 3 are quarter turns, and 4 to 7 are those reflected.
fn view(number: usize) -> Turn {
    Turn::quarters(number).then(if number < 4 { Turn::NONE } else { Turn::reflection(0) })
}

/// A tile of the set: where its variants start among the problem's tiles, and its symmetry.
#[derive(Clone, Copy)]
struct Family {
    first: usize,
    turned: &'static [usize],
    reflected: &'static [usize],
}

impl Family {
    fn apply(self, variant: usize, view: usize) -> usize {
        let variant = (0..view % 4).fold(variant, |variant, _| self.turned[variant]);
        if view < 4 { variant } else { self.reflected[variant] }
    }
}

impl Problem {
    /// Reads a tile set in Gumin's XML, with its pictures from the folder of the same name, for a 24x24 grid.
    ///
    /// # Errors
    /// If a file cannot be read or is malformed, or there is no such subset.
    pub fn load_gumin_tiles(path: impl AsRef<Path>, subset: Option<&str>) -> Result<Self> {
        read_tile_set(&mut Reader::new(Limits::default(), &Budget::endless()), path.as_ref(), subset)
    }
}

pub(crate) fn read_tile_set(reader: &mut Reader, path: &Path, subset: Option<&str>) -> Result<Problem> {
    let text = reader.text(path)?;
    let problem =
        xml::parse(&text).and_then(|document| tile_set(reader, document.root_element(), path, subset));
    problem.map_err(|error| error.in_file(path))
}

fn tile_set(reader: &mut Reader, root: Node<'_, '_>, path: &Path, subset: Option<&str>) -> Result<Problem> {
    match root.tag_name().name() {
        "set" => {}
        "samples" => refuse!("this is a list of jobs, not a tile set; run it with `nutwfc batch`"),
        other => refuse!("a tile set starts with <set>, not <{other}>"),
    }
    let items = |list: &'static str, item: &'static str| {
        xml::children(root, list).flat_map(move |list| xml::children(list, item))
    };
    let chosen = subset.map(|name| {
        let found = items("subsets", "subset").find(|subset| subset.attribute("name") == Some(name));
        found.ok_or_else(|| {
            Error::unknown(
                "subset",
                name,
                items("subsets", "subset").filter_map(|subset| subset.attribute("name")),
            )
        })
    });
    let chosen = chosen.transpose()?;
    let unique = xml::value(root, "unique")?.unwrap_or(false);
    let mut pictures = None;
    let mut problem = Problem::new([TILED_SIDE; 2]).limits(reader.limits);
    problem.source = Arc::new(Source { file: Some(path.to_owned()), ..Source::default() });
    let mut families: BTreeMap<&str, Option<Family>> = BTreeMap::new();
    for node in items("tiles", "tile") {
        let name = xml::needed(node, "name")?;
        let letter = node.attribute("symmetry").unwrap_or("X");
        let unknown =
            || xml::error_at(node, Error::unknown("symmetry", letter, ["X", "I", "\\", "L", "T", "F"]));
        let (turned, reflected) = symmetry(&letter.trim().to_uppercase()).ok_or_else(unknown)?;
        let wanted = chosen.is_none_or(|subset| {
            xml::children(subset, "tile").any(|tile| tile.attribute("name") == Some(name))
        });
        families.insert(name, wanted.then_some(Family { first: problem.tiles.len(), turned, reflected }));
        for variant in (0..turned.len()).filter(|_| wanted) {
            let file = if unique { format!("{name} {variant}") } else { name.to_owned() };
            let folder = pictures.get_or_insert_with(|| picture_folder(reader, path, &file));
            let picture = png_in(reader, folder, &file);
            let art = read_art(reader, &picture).map_err(|error| xml::error_at(node, error))?;
            let tile =
                Tile::new(format!("{name} {variant}")).weight(xml::value(node, "weight")?.unwrap_or(1.0));
            problem.tiles.push(tile.art(if unique { art } else { art.turned(view(variant)) }));
        }
    }
    // Each listed pair also holds when the whole picture is turned or reflected.
    let mut pairs: BTreeMap<(usize, usize), BTreeSet<usize>> = BTreeMap::new();
    for node in items("neighbors", "neighbor") {
        let end = |key: &str| {
            let text = xml::needed(node, key)?.trim();
            let numbered = text
                .rsplit_once(' ')
                .and_then(|(name, number)| Some((name.trim(), number.parse().ok().filter(|&n| n < 8)?)));
            let (name, number) = numbered.unwrap_or((text, 0));
            let family = families
                .get(name)
                .ok_or_else(|| xml::error_at(node, Error::unknown("tile", name, families.keys().copied())))?;
            Ok::<_, Error>(family.map(|family| (family, family.apply(0, number))))
        };
        let (Some(left), Some(right)) = (end("left")?, end("right")?) else { continue };
        for number in 0..8 {
            let [a, b] = [left, right].map(|(family, variant)| family.first + family.apply(variant, number));
            pairs.entry((a, view(number).side(Direction::East as usize))).or_default().insert(b);
        }
    }
    let name = |tile: usize| problem.tiles[tile].name.clone();
    let rules = pairs.into_iter().map(|((a, side), others)| {
        Rule::new(name(a), others.into_iter().map(name).collect::<Vec<_>>())
            .directions([Direction::ALL[side]])
    });
    // With no pair listed, nothing may touch: one rule that matches nothing says so.
    problem.allow = rules.collect::<Vec<Rule>>();
    problem.allow.extend(problem.allow.is_empty().then(|| Rule::new(Vec::<String>::new(), "*")));
    Ok(problem)
}

/// The folder that has the set's first picture. It is named after the set, but older sets are a data.xml inside it.
fn picture_folder(reader: &Reader, set: &Path, first: &str) -> PathBuf {
    let has_picture = |folder: &Path| reader.exists(&png_in(reader, folder, first));
    let named = set.with_extension("");
    if !has_picture(&named) && has_picture(disk::folder(set)) { disk::folder(set).to_owned() } else { named }
}

fn png_in(reader: &Reader, folder: &Path, stem: &str) -> PathBuf {
    let [lower, upper] = ["png", "PNG"].map(|extension| folder.join(format!("{stem}.{extension}")));
    if !reader.exists(&lower) && reader.exists(&upper) { upper } else { lower }
}

/// One entry of `samples.xml`.
pub(crate) struct Entry {
    pub name: String,
    pub problem: Problem,
    pub order: Order,
    pub screenshots: u64,
    /// Also draw the grid as it stands after this many steps.
    pub limit: Option<u64>,
    pub black_background: bool,
    pub text_output: bool,
}

pub(crate) fn read_entries(reader: &mut Reader, path: &Path) -> Result<Vec<Entry>> {
    let text = reader.text(path)?;
    let jobs = xml::parse(&text).and_then(|document| {
        if !document.root_element().has_tag_name("samples") {
            refuse!("a list of jobs starts with <samples>; to solve one tile set, use `nutwfc solve`");
        }
        let mut jobs = Vec::new();
        for node in document.root_element().children().filter(Node::is_element) {
            let name = node.tag_name().name();
            if name == "overlapping" || name == "simpletiled" {
                jobs.push(job(reader, node, disk::folder(path)).map_err(|error| xml::error_at(node, error))?);
            } else {
                let note = Error::input(format!(
                    "<{name}> is skipped, as it is neither <overlapping> nor <simpletiled>"
                ));
                reader.warn(path, &xml::error_at(node, note).to_string());
            }
        }
        Ok(jobs)
    });
    jobs.map_err(|error| error.in_file(path))
}

fn job(reader: &mut Reader, node: Node<'_, '_>, folder: &Path) -> Result<Entry> {
    let name = xml::needed(node, "name")?;
    let flag = |key: &str, default: bool| Ok::<_, Error>(xml::value(node, key)?.unwrap_or(default));
    let axes = |wraps: bool| [Axis::X, Axis::Y].into_iter().filter(move |_| wraps);
    let (problem, side) = match node.has_tag_name("overlapping") {
        true => {
            let path = png_in(reader, &folder.join("samples"), name);
            let learn = Learn::overlapping([xml::value(node, "N")?.unwrap_or(3); 2]).sample(read_sample(
                reader,
                &path,
                &SampleOptions::default(),
            )?);
            let learn = learn
                .periodic(axes(flag("periodicInput", true)?))
                .symmetry(xml::value(node, "symmetry")?.unwrap_or(8));
            // Older lists give the ground as the number of a pattern.
            let ground = flag("ground", false)
                .or_else(|_| xml::value::<i64>(node, "ground").map(|number| number != Some(0)))?;
            let source = Arc::new(Source { file: Some(path), ..Source::default() });
            (
                Problem { source, ..Problem::new([1, 1]).learn(learn.ground(ground)).limits(reader.limits) },
                OVERLAPPING_SIDE,
            )
        }
        false => (
            read_tile_set(
                reader,
                &folder.join("tilesets").join(format!("{name}.xml")),
                node.attribute("subset"),
            )?,
            TILED_SIDE,
        ),
    };
    let side = xml::value(node, "size")?.unwrap_or(side);
    let size =
        Size([xml::value(node, "width")?.unwrap_or(side), xml::value(node, "height")?.unwrap_or(side), 1]);
    let order = match node.attribute("heuristic").map(str::to_lowercase).as_deref() {
        None | Some("entropy") => Order::Entropy,
        Some("mrv") => Order::FewestStates,
        Some("scanline") => Order::Lexical,
        Some(other) => return Err(Error::unknown("heuristic", other, ["Entropy", "MRV", "Scanline"])),
    };
    Ok(Entry {
        name: name.to_owned(),
        problem: problem.resized(size).periodic(axes(flag("periodic", false)?)),
        order,
        screenshots: xml::value(node, "screenshots")?.unwrap_or(2),
        limit: xml::value::<i64>(node, "limit")?.and_then(|limit| limit.try_into().ok()),
        black_background: flag("blackBackground", false)?,
        text_output: flag("textOutput", false)?,
    })
}
