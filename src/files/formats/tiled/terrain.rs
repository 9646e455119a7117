//! A terrain set as tiles whose sides fit where their colours agree.

use std::path::Path;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::images::Images;
use super::sample::{cell_size, tile_of};
use super::save::new_map;
use super::tile_set::Definition;
use super::wang::{ColoredTile, colored_tiles, terrain_sets};
use crate::base::error::{Error, Result, refuse};
use crate::base::limits::Limit;
use crate::files::reader::Reader;
use crate::problem::Problem;
use crate::problem::geometry::Direction;
use crate::problem::source::Source;
use crate::problem::stamp::Stamp;
use crate::problem::stamp::element::Element;
use crate::problem::stamp::layout::{Layout, Shape};
use crate::problem::turn::Turn;

/// The side of the grid, when no size is given.
const SIDE: u32 = 24;
/// The colours along each side, from the top or from the left, so that opposite sides read alike.
const SIDES: [(Direction, [usize; 3]); 4] = [
    (Direction::North, [7, 0, 1]),
    (Direction::South, [5, 4, 3]),
    (Direction::West, [7, 6, 5]),
    (Direction::East, [1, 2, 3]),
];

/// A .tsx or .tsj as tiles and rules, for a grid of 24x24. `terrain` names one of its terrain sets.
pub(crate) fn read_terrain(reader: &mut Reader, path: &Path, terrain: Option<&str>) -> Result<Problem> {
    let limits = reader.limits;
    let definition = Definition::in_file(reader, path)?;
    let mut images = Images::new(reader, path);
    let terrain = choose(&definition.element, terrain, &mut images)?;
    let tiles = with_transformations(colored_tiles(terrain)?, &definition.element);
    if tiles.is_empty() {
        return Err(
            terrain.error("no tile is marked with its terrains; mark some in Tiled's tile set editor")
        );
    }
    limits.check(Limit::Atoms, tiles.len() as u64, "the terrain set has")?;
    let layout = layout(&definition.element)?;
    let used = tiles.iter().map(|tile| tile.local).sorted().dedup().collect_vec();
    let set = definition.load(&mut images, &used, layout.cell)?;
    let mut map = new_map(layout, terrain.name());
    map.sets.push(set);
    let map = Arc::new(map);

    let elements = definition.tiles_by_id()?;
    let color_weights: Vec<f64> = terrain.all("wangcolor").map(probability).try_collect()?;
    let mut problem = Problem::new([SIDE; 2]).limits(limits);
    problem.source = Arc::new(Source { file: Some(path.to_owned()), ..Source::default() });
    for colored in tiles {
        let mut tile = tile_of(Stamp { gids: vec![colored.gid], map: map.clone() }, &mut images)?;
        // As in Tiled, a colour's probability counts once for each corner or edge that has it.
        let of_colors: f64 = colored
            .colors
            .iter()
            .filter_map(|color| color.checked_sub(1))
            .map(|index| color_weights[index])
            .product();
        tile.weight =
            of_colors * elements.get(&colored.local).map_or(Ok(1.0), |element| probability(element))?;
        tile.tags = map.tags([colored.gid].into_iter());
        for (side, places) in SIDES {
            tile = tile.socket(side, places.iter().map(|&place| colored.colors[place]).join(","));
        }
        problem.tiles.push(tile);
    }
    Ok(problem)
}

fn choose<'a>(set: &'a Element, wanted: Option<&str>, images: &mut Images<'_>) -> Result<&'a Element> {
    let names = terrain_sets(set).map(Element::name).collect_vec();
    let found = terrain_sets(set).find(|terrain| wanted.is_none_or(|name| terrain.name() == name));
    match (found, wanted) {
        (Some(first), None) if names.len() > 1 => {
            images.warn(format!(
                "the first of the terrain sets {names:?} is used; --terrain or the key `subset` picks another"
            ));
            Ok(first)
        }
        (Some(terrain), _) => Ok(terrain),
        (None, Some(name)) if !names.is_empty() => Err(Error::unknown("terrain set", name, names)),
        (None, _) => refuse!(
            "the tile set has no terrain set to say which tiles fit; add one in Tiled, or give a map that uses these tiles"
        ),
    }
}

/// Adds the flipped and turned tiles that the set allows.
fn with_transformations(drawn: Vec<ColoredTile>, set: &Element) -> Vec<ColoredTile> {
    let allows =
        |name: &str| set.child("transformations").and_then(|allowed| allowed.flag(name)) == Some(true);
    let mut turns = (0..if allows("rotate") { 4 } else { 1 }).map(Turn::quarters).collect_vec();
    for (axis, name) in ["hflip", "vflip"].into_iter().enumerate() {
        if allows(name) {
            turns.extend(turns.clone().into_iter().map(|turn| turn.then(Turn::reflection(axis))));
        }
    }
    let drawn_colors: FxHashSet<[usize; 8]> = drawn.iter().map(|tile| tile.colors).collect();
    let only_for_gaps = allows("preferuntransformed");
    let turned = drawn.iter().flat_map(|tile| turns.iter().filter_map(|&turn| tile.turned(turn)));
    let turned = turned.filter(|tile| !(only_for_gaps && drawn_colors.contains(&tile.colors)));
    drawn.iter().copied().chain(turned).unique_by(|tile| tile.gid).collect()
}

fn probability(element: &Element) -> Result<f64> {
    match element.number("probability")?.unwrap_or(1.0) {
        // The oldest files say "not set" in this way.
        -1.0 => Ok(1.0),
        value @ 0.0..=1e30 => Ok(value),
        value => Err(element.error(format!("a probability must be from 0 to 1e30, not {value}"))),
    }
}

/// The map that the tiles are made for.
fn layout(set: &Element) -> Result<Layout> {
    let Some(grid) = set.child("grid").filter(|grid| grid.get("orientation") == Some("isometric")) else {
        return Ok(Layout::new(Shape::Orthogonal, cell_size(set, ["tilewidth", "tileheight"])?));
    };
    Ok(Layout::new(Shape::Isometric, cell_size(grid, ["width", "height"])?))
}
