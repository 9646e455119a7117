//! Judging each kind of constraint.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Layout, Verdict, fault};
use crate::base::bits;
use crate::model::Model;
use crate::model::catalog::{AtomId, OrientationId, TileSet};
use crate::model::condition::Condition;
use crate::model::space::{Cells, Space};
use crate::problem::geometry::{Location, Point, add, points, sub};
use crate::problem::solution::Solution;
use crate::problem::turn::Turn;

pub(super) fn judge(
    condition: &Condition,
    model: &Model,
    solution: &Solution,
    layout: &Layout,
    unused_patterns: usize,
) -> Verdict {
    let (space, catalog, grid) = (&*model.space, &model.catalog, &model.space.grid);
    let holds = |tiles: &TileSet, cell: usize| {
        layout.atom(cell).is_some_and(|atom| tiles[catalog[atom].tile.index()])
    };
    match condition {
        Condition::Only { tiles, cells } => {
            if let Some(cell) = cells.iter(grid).find(|&cell| space.open[cell] && !holds(tiles, cell)) {
                fault!("the tile at {} may not be there", space.describe(cell));
            }
        }
        Condition::Count { tiles, cells, placed, covered } => {
            let counted = |&(id, _): &(OrientationId, Point)| tiles[catalog[id].tile.index()];
            let count = match cells.len() == space.len() {
                true => layout.placed(solution).filter(counted).count() as u64,
                false => reaching_into(cells, model, layout).filter(counted).count() as u64,
            };
            if !placed.contains(&count) {
                fault!("{count} are placed");
            }
            let area = || cells.iter(grid).filter(|&cell| holds(tiles, cell)).count() as u64;
            if *covered != (0..=u64::MAX) && !covered.contains(&area()) {
                fault!("they cover {} cells", area());
            }
        }
        Condition::AllPatterns if unused_patterns > 0 => fault!("{unused_patterns} patterns do not occur"),
        Condition::AllPatterns | Condition::Weight { .. } => {}
        Condition::AllTiles { tiles, cells } => {
            let mut missing = tiles.clone();
            for atom in cells.iter(grid).filter_map(|cell| layout.atom(cell)) {
                missing[catalog[atom].tile.index()] = false;
            }
            if let Some(tile) = missing.iter().position(|&missing| missing) {
                fault!("{:?} does not occur", catalog.tiles[tile].name);
            }
        }
        Condition::Connected(tiles) => {
            let Some(first) = (0..space.len()).find(|&cell| holds(tiles, cell)) else { return Ok(()) };
            let reached = flood(space, first, |cell| holds(tiles, cell));
            if let Some(cell) = (0..space.len()).find(|&cell| !reached[cell] && holds(tiles, cell)) {
                fault!("nothing joins {} to {}", space.describe(first), space.describe(cell));
            }
        }
        Condition::Path { tiles, ends } => {
            if !ends.is_some_and(|[from, to]| {
                holds(tiles, from) && flood(space, from, |cell| holds(tiles, cell))[to]
            }) {
                fault!("no path joins the two ends");
            }
        }
        Condition::Mirror(axis) => judge_mirror(*axis, model, layout)?,
        Condition::Place(placements) => {
            for &(id, origin) in placements {
                let cell_of = |atom: AtomId| Some((atom, grid.locate(add(origin, catalog[atom].at))?));
                let found = catalog[id].atoms().find_map(cell_of);
                if found.is_none_or(|(atom, cell)| layout.atom(cell) != Some(atom)) {
                    fault!("{:?} is not at {}", catalog[catalog[id].tile].name, Location::Point(origin));
                }
            }
        }
        Condition::Separation { tiles, others, distance } => {
            judge_separation(tiles, others, *distance, model, layout)?
        }
        Condition::Paint { cells, likes } => {
            for &(cell, like) in cells {
                if !layout.atom(cell).is_some_and(|atom| bits::contains(&likes[like], atom.index())) {
                    fault!("{} is not as painted", space.describe(cell));
                }
            }
        }
    }
    Ok(())
}

/// Each placed tile that covers one of `cells`, once.
fn reaching_into(
    cells: &Cells,
    model: &Model,
    layout: &Layout,
) -> impl Iterator<Item = (OrientationId, Point)> {
    let (grid, catalog) = (&model.space.grid, &model.catalog);
    let placed = |cell: usize| {
        let atom = layout.atom(cell)?;
        let origin = catalog.origin(atom, grid.point(cell));
        let wrapped =
            |k: usize| if grid.periodic[k] { origin[k].rem_euclid(grid.extent[k]) } else { origin[k] };
        Some((catalog[atom].orientation, [0, 1, 2].map(wrapped)))
    };
    cells.iter(grid).filter_map(placed).collect::<FxHashSet<_>>().into_iter()
}

fn flood(space: &Space, start: usize, passable: impl Fn(usize) -> bool) -> Vec<bool> {
    let (mut reached, mut todo) = (vec![false; space.len()], vec![start]);
    reached[start] = true;
    while let Some(cell) = todo.pop() {
        space.for_neighbours(cell, |other, _| {
            if !reached[other] && passable(other) {
                reached[other] = true;
                todo.push(other);
            }
        });
    }
    reached
}

fn judge_mirror(axis: usize, model: &Model, layout: &Layout) -> Verdict {
    let (grid, catalog, flip) = (&model.space.grid, &model.catalog, Turn::reflection(axis));
    let mut reflections: FxHashMap<OrientationId, Vec<OrientationId>> = FxHashMap::default();
    for (cell, point) in points(grid.extent).enumerate() {
        let Some(atom) = layout.atom(cell) else { continue };
        let own = catalog[atom].orientation;
        let images = reflections.entry(own).or_insert_with(|| catalog.reflections(own, axis));
        let at = flip.apply(catalog[atom].at, catalog[own].body.extent);
        let across = grid.locate(flip.apply(point, grid.extent)).and_then(|cell| layout.atom(cell));
        if !across
            .is_some_and(|other| catalog[other].at == at && images.contains(&catalog[other].orientation))
        {
            fault!("the tile at {} has no mirror image", Location::Point(point));
        }
    }
    Ok(())
}

fn judge_separation(
    tiles: &TileSet,
    others: &TileSet,
    distance: u32,
    model: &Model,
    layout: &Layout,
) -> Verdict {
    let space = &*model.space;
    let holds = |tiles: &TileSet, cell: usize| {
        layout.atom(cell).is_some_and(|atom| tiles[model.catalog[atom].tile.index()])
    };
    let nearest = nearest(space, distance, |cell| holds(others, cell));
    for cell in (0..space.len()).filter(|&cell| holds(tiles, cell)) {
        // A tile in both sets is its own nearest. Such tiles lie far apart, so looking round each costs little.
        let near = match holds(others, cell) {
            true => too_near(cell, distance, model, layout, |other| holds(others, other)),
            false => nearest[cell].map(|other| other as usize),
        };
        if let Some(other) = near {
            fault!("the tiles at {} and {} are too near", space.describe(cell), space.describe(other));
        }
    }
    Ok(())
}

/// For each cell, the nearest `wanted` one, if that is fewer than `distance` steps away.
fn nearest(space: &Space, distance: u32, wanted: impl Fn(usize) -> bool) -> Vec<Option<u32>> {
    let mut nearest: Vec<Option<u32>> =
        (0..space.len()).map(|cell| wanted(cell).then_some(cell as u32)).collect();
    let mut front: VecDeque<(usize, u32)> =
        (0..space.len()).filter(|&cell| wanted(cell)).map(|c| (c, 0)).collect();
    while let Some((cell, steps)) = front.pop_front().filter(|&(_, steps)| steps + 1 < distance) {
        space.for_neighbours(cell, |other, _| {
            if nearest[other].is_none() {
                nearest[other] = nearest[cell];
                front.push_back((other, steps + 1));
            }
        });
    }
    nearest
}

/// A `wanted` cell of another placed tile, fewer than `distance` steps from `cell`.
fn too_near(
    cell: usize,
    distance: u32,
    model: &Model,
    layout: &Layout,
    wanted: impl Fn(usize) -> bool,
) -> Option<usize> {
    let (space, steps) = (&*model.space, distance.checked_sub(1)?);
    if !space.is_square() {
        // Hexagons repeat at the grid's width or height, and a repeat is another tile.
        let repeats = (0..2).any(|k| space.grid.periodic[k] && space.grid.extent[k] as u32 <= steps);
        let mut near = space.ball(cell, steps as usize).into_iter().skip(usize::from(!repeats));
        return near.find(|&other| wanted(other));
    }
    // On an axis that wraps, the tile's own next copy is another tile. Nothing lies further than that.
    let (atom, point) = (layout.atom(cell)?, space.grid.point(cell));
    let body = model.catalog.body_of(atom);
    let span = |axis: usize| {
        space.grid.extent[axis] + if space.grid.periodic[axis] { body.extent[axis] } else { -1 }
    };
    let reach = [0, 1, 2].map(|axis| steps.min(span(axis) as u32) as i32);
    let offsets = points(reach.map(|length| 2 * length + 1)).map(|offset| sub(offset, reach));
    offsets.filter(|offset| offset.iter().map(|value| value.unsigned_abs()).sum::<u32>() <= steps).find_map(
        |offset| {
            let is_another = || model.catalog.atom_beside(atom, offset).is_none();
            space.grid.locate(add(point, offset)).filter(|&other| wanted(other) && is_another())
        },
    )
}
