//! Judging each kind of constraint.

use rustc_hash::FxHashMap;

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
    let reaches = |cells: &Cells, orientation: OrientationId, origin: Point| {
        let mut own = catalog[orientation].body.cells().filter_map(|at| grid.locate(add(origin, at)));
        cells.len() == space.len() || own.any(|cell| cells.contains(grid, cell))
    };
    match condition {
        Condition::Only { tiles, cells } => {
            if let Some(cell) = cells.iter(grid).find(|&cell| space.open[cell] && !holds(tiles, cell)) {
                fault!("the tile at {} may not be there", space.describe(cell));
            }
        }
        Condition::Count { tiles, cells, placed, covered } => {
            let counted = |&(id, origin): &(OrientationId, Point)| {
                tiles[catalog[id].tile.index()] && reaches(cells, id, origin)
            };
            let count = layout.placed(solution).filter(counted).count() as u64;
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
            // It reads the same from either side, and is quicker to judge from the rarer.
            let area = |tiles: &TileSet| (0..space.len()).filter(|&cell| holds(tiles, cell)).count();
            let (tiles, others) =
                if tiles != others && area(others) < area(tiles) { (others, tiles) } else { (tiles, others) };
            for cell in (0..space.len()).filter(|&cell| holds(tiles, cell)) {
                if let Some(other) = too_near(cell, *distance, model, layout, |other| holds(others, other)) {
                    fault!(
                        "the tiles at {} and {} are too near",
                        space.describe(cell),
                        space.describe(other)
                    );
                }
            }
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
        return space.ball(cell, steps as usize).into_iter().skip(1).find(|&other| wanted(other));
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
