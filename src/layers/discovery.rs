//! Telling the things that the artist placed whole from those of any length.

use std::cmp::Reverse;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::links::Links;
use super::plan::Plan;
use crate::problem::geometry::{Point, bounds, sub};
use crate::problem::stamp::gid::Gid;

/// No object is longer than this.
const LONGEST: i32 = 16;
/// A thing with rows of one tile is a building, and so an object, if it has more tiles than the nine of a box that
/// stretches, and fills this share of its own box.
const FEWEST_TILES_OF_BUILDING: usize = 10;
const LEAST_FILL_OF_BUILDING: f64 = 0.8;

/// An object's tiles in reading order, each with its column and row in the object's box, and its layer.
pub(super) type Parts = Vec<(Point, Gid)>;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// Rows of one tile in a solid box, such as a block of flats.
    Building,
    /// No tile of it is repeated much.
    Figure,
    OfAnyLength,
}

/// The distinct objects, the largest first. Those that the sample's edge cuts are among them, as far as they show.
pub(super) fn objects(plan: &Plan, links: &Links<'_>) -> Vec<Parts> {
    let groups = links.groups(|_| true);
    let kinds = groups.iter().map(|group| kind(group, plan, links)).collect_vec();
    let of_any_length = groups.iter().zip(&kinds).filter(|entry| *entry.1 == Kind::OfAnyLength);
    let loose: FxHashSet<Gid> =
        of_any_length.flat_map(|entry| entry.0).map(|&cell| plan.gids[cell]).collect();
    // A fence that is too short to repeat a tile is still a fence.
    let is_object = |&(group, &kind): &(&Vec<usize>, &Kind)| {
        let borrowed = group.iter().filter(|&&cell| loose.contains(&plan.gids[cell])).count();
        kind == Kind::Building || (kind == Kind::Figure && 2 * borrowed <= group.len())
    };
    let objects = groups.iter().zip(&kinds).filter(is_object).map(|(group, _)| parts(group, plan));
    objects.unique().sorted_by_key(|parts| Reverse(parts.len())).collect()
}

fn kind(group: &[usize], plan: &Plan, links: &Links<'_>) -> Kind {
    let (_, [width, height, _]) = bounds(group.iter().map(|&cell| plan.grid.point(cell)));
    let tiles = group.iter().map(|&cell| plan.gids[cell]).unique().count();
    let columns = group.iter().map(|&cell| plan.on_level(cell, 0)).unique().count();
    let is_solid =
        width.min(height) >= 3 && columns as f64 >= LEAST_FILL_OF_BUILDING * f64::from(width * height);
    // A lake is solid too, but it has a ragged shore and one tile all over.
    let is_ragged = columns < (width * height) as usize;
    let is_terrain = |&cell: &usize| {
        plan.map.traits(plan.gids[cell]).is_some_and(|traits| traits.terrain.is_some())
            || (is_ragged && links.spreads(cell))
    };
    let is_solid = is_solid && !group.iter().any(is_terrain);
    let longest = if plan.lattice.is_square() { LONGEST } else { 1 };
    if width.max(height) > longest || group.iter().any(|&cell| links.is_rooted(cell)) {
        Kind::OfAnyLength
    } else if is_solid && tiles >= FEWEST_TILES_OF_BUILDING {
        Kind::Building
    } else if 2 * tiles >= group.len() && !group.iter().any(|&cell| links.repeats(cell)) {
        Kind::Figure
    } else {
        Kind::OfAnyLength
    }
}

fn parts(group: &[usize], plan: &Plan) -> Parts {
    let ([left, top, _], _) = bounds(group.iter().map(|&cell| plan.grid.point(cell)));
    group.iter().map(|&cell| (sub(plan.grid.point(cell), [left, top, 0]), plan.gids[cell])).collect()
}
