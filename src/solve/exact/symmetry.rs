//! Counting as puzzle books do. Of the solutions that are images of each other, only the least is counted.

use itertools::{Itertools, iproduct};

use super::Total;
use super::enumerate::Step;
use crate::base::error::{Result, refuse};
use crate::model::Model;
use crate::model::catalog::{AtomId, Catalog, OrientationId, TileId};
use crate::model::orientation::Body;
use crate::problem::geometry::{Point, add, points};
use crate::problem::turn::Turn;
use crate::solve::options::Options;
use crate::solve::solver::Solver;

/// Each symmetry holds a number for each cell.
const MOST_ENTRIES: usize = 1 << 24;

/// A turn or reflection that leaves the open cells as they are, with its shifts along the axes that wrap.
struct Symmetry {
    /// What each atom becomes; `None` if no tile can lie that way.
    atoms: Vec<Option<AtomId>>,
    /// For each shift, the cell that lands on each cell.
    sources: Vec<Vec<u32>>,
}

/// See [`Solver::count_up_to_symmetry`].
pub(crate) fn count_up_to_symmetry(solver: &Solver, limit: Option<u64>, options: &Options) -> Result<Total> {
    let model = &solver.model;
    let sites = &solver.network.sites;
    let symmetries = symmetries(model)?;
    let open = model.space.open_cells().collect_vec();
    let mut solutions = solver.solutions(options)?;
    let mut count = 0;
    while limit != Some(count) && solutions.all.advance(u64::MAX) == Step::Solution {
        let states = solutions.all.states();
        let atom = |(node, slot): (usize, usize)| solver.legend.atom(states[node] as usize, slot);
        let atoms = (0..model.space.len()).map(|cell| atom(sites.site(cell))).collect_vec();
        let has_lesser_image = |symmetry: &Symmetry, sources: &[u32]| {
            let image = |cell: usize| symmetry.atoms[atoms[sources[cell] as usize].index()];
            let difference = open.iter().find(|&&cell| image(cell) != Some(atoms[cell]));
            difference.is_some_and(|&cell| image(cell) < Some(atoms[cell]))
                && open.iter().all(|&cell| image(cell).is_some())
                && solver
                    .accepts(&(0..atoms.len()).map(|cell| image(cell).unwrap_or(atoms[cell])).collect_vec())
        };
        let is_beaten =
            |symmetry: &Symmetry| symmetry.sources.iter().any(|sources| has_lesser_image(symmetry, sources));
        count += u64::from(!symmetries.iter().any(is_beaten));
    }
    Ok(Total { count: count.into(), exact: solutions.is_complete() })
}

fn symmetries(model: &Model) -> Result<Vec<Symmetry>> {
    let space = &*model.space;
    let grid = model.space.grid;
    let catalog = &model.catalog;
    let shifts = points([0, 1, 2].map(|k| if grid.periodic[k] { grid.extent[k] } else { 1 }));
    let shifts = shifts.take(MOST_ENTRIES / space.len() + 1).collect_vec();
    if !space.is_square() {
        refuse!("only squares and cubes can be counted up to symmetry, not hexagons or a graph");
    } else if shifts.len() > 1 && shifts.len() * space.len() > MOST_ENTRIES {
        refuse!("this grid is too large to go through its solutions, as a count up to symmetry must");
    }
    let turns = iproduct!(Turn::rotations(), [false, true]).map(|(rotation, reflects)| {
        (reflects, if reflects { Turn::reflection(0).then(rotation) } else { rotation })
    });
    let keeps_grid = |&(_, turn): &(bool, Turn)| {
        let stays_flat = grid.extent[2] > 1 || turn.side(4) == 4;
        stays_flat && turn.permute(grid.extent) == grid.extent && turn.permute(grid.periodic) == grid.periodic
    };
    let twins = catalog.tile_ids().map(|tile| twin(catalog, tile)).collect_vec();
    let symmetry = |(reflects, turn): (bool, Turn)| {
        let sources = |&shift: &Point| {
            let mut sources = vec![0; space.len()];
            for (cell, point) in points(grid.extent).enumerate() {
                let landing = grid.locate(add(turn.apply(point, grid.extent), shift))?;
                (space.open[cell] == space.open[landing]).then(|| sources[landing] = cell as u32)?;
            }
            Some(sources)
        };
        let turned = |id: OrientationId| {
            let body = &catalog[id].body;
            let tile = catalog[id].tile;
            let image = body.turned(turn);
            let found = match twins[tile.index()].filter(|_| reflects) {
                Some(twin) => {
                    catalog.orientations_of(twin).find(|&other| has_shape(&catalog[other].body, &image))
                }
                None => catalog.orientations_of(tile).find(|&other| catalog[other].body == image),
            };
            body.cells().map(move |at| catalog[found?].atom_at(turn.apply(at, body.extent)))
        };
        let mut atoms = catalog.orientation_ids().flat_map(turned).collect_vec();
        atoms.resize(catalog.atoms.len(), None);
        Symmetry { atoms, sources: shifts.iter().filter_map(sources).collect() }
    };
    Ok(turns.filter(keeps_grid).map(symmetry).collect())
}

fn has_shape(a: &Body, b: &Body) -> bool {
    a.cells().eq(b.cells())
}

/// The tile that is the mirror image of `tile`, if each is the only such one of the other and neither is its own.
fn twin(catalog: &Catalog, tile: TileId) -> Option<TileId> {
    let only_image = |tile: TileId| {
        let images = catalog
            .orientations_of(tile)
            .map(|id| catalog[id].body.turned(Turn::reflection(0)))
            .collect_vec();
        let is_image = |&other: &TileId| {
            let mut orientations = catalog.orientations_of(other);
            orientations.len() == images.len()
                && orientations
                    .all(|id| images.iter().filter(|image| has_shape(image, &catalog[id].body)).count() == 1)
        };
        catalog.tile_ids().filter(is_image).exactly_one().ok()
    };
    only_image(tile).filter(|&other| other != tile && only_image(other) == Some(tile))
}
