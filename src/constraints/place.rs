//! `place`, and the tiles that stay from an earlier solution.

use itertools::Itertools;

use super::prelude::*;
use crate::base::error::Error;
use crate::model::catalog::{Catalog, OrientationId};
use crate::model::space::Space;
use crate::problem::geometry::{Location, Point, Size, add, is_within, sub};
use crate::problem::{Edges, Kept};

pub(super) fn resolve(
    tile: &str,
    at: &Location,
    orientation: usize,
    scope: &mut Scope<'_>,
) -> Result<Box<dyn Condition>> {
    let Scope { catalog, space, .. } = *scope;
    let id = catalog.orientation_numbered(tile, orientation).map_err(|error| error.at("tile"))?;
    let origin = catalog.origin_at(id, space.point(at).map_err(|error| error.at("at"))?);
    let atoms = catalog[id].atoms();
    let inside = atoms.clone().filter_map(|atom| space.grid.locate(catalog.point_of(atom, origin))).count();
    if inside == 0 || (inside < atoms.len() && scope.problem.edges != Edges::Crop) {
        scope.warn("the tile would lie outside the grid; cells count from 0");
    }
    Ok(Box::new(Place([(id, origin)].into())))
}

/// Orientations, each with its origin.
#[derive(Debug)]
pub(super) struct Place(Arc<[(OrientationId, Point)]>);

impl Place {
    /// The placements that stay from an earlier solution.
    pub fn keeping(kept: &Kept, catalog: &Catalog, space: &Space) -> Result<Self> {
        let earlier = &kept.solution;
        if (0..3).any(|axis| kept.corner[axis] + earlier.size.extent()[axis] > space.grid.extent[axis]) {
            let at = if kept.corner == [0; 3] {
                String::new()
            } else {
                format!(" at {}", Location::Point(kept.corner))
            };
            refuse!(
                "a solution of {}{at} does not fit a grid of {}",
                earlier.size,
                Size::of(space.grid.extent)
            );
        } else if space.lattice.phase(kept.corner) != space.lattice.phase([0; 3]) {
            refuse!(
                "--at: every other row of hexagons is shifted (or column, if they are flat-topped), so a solution can move \
                 only by an even number of them"
            );
        }
        let mut free = vec![false; space.len()];
        for region in &kept.redo {
            let cells = space.region(Some(region))?;
            if cells.len() == 0 {
                refuse!(
                    "the region to redo, {region}, holds no cell of the grid; its north-west corner comes first"
                );
            }
            cells.iter(&space.grid).for_each(|cell| free[cell] = true);
        }
        widen(&mut free, kept, space);
        let reading = catalog.read(earlier);
        let mut staying = Vec::new();
        for piece in earlier.pieces.iter() {
            let origin = add(piece.origin, kept.corner);
            let orientation = reading.orientation(piece).map_err(|error| {
                Error::input(format!("the earlier solution is not of this problem: {}", error.message()))
            })?;
            let mut cells = catalog[orientation]
                .atoms()
                .filter_map(|atom| space.grid.locate(catalog.point_of(atom, origin)));
            if !cells.all(|cell| free[cell]) {
                staying.push((orientation, origin));
            }
        }
        Ok(Self(staying.into()))
    }
}

/// Frees the cells within the margin of those that are free, or that the earlier solution lacks.
fn widen(free: &mut [bool], kept: &Kept, space: &Space) {
    if kept.margin == 0 {
        return;
    }
    let is_new =
        |cell: usize| !is_within(kept.solution.size.extent(), sub(space.grid.point(cell), kept.corner));
    let mut front: Vec<usize> = (0..space.len()).filter(|&cell| free[cell] || is_new(cell)).collect();
    front.iter().for_each(|&cell| free[cell] = true);
    for _ in 0..kept.margin {
        for cell in std::mem::take(&mut front) {
            space.for_neighbours(cell, |other, _| {
                if !std::mem::replace(&mut free[other], true) {
                    front.push(other);
                }
            });
        }
    }
}

impl Condition for Place {
    fn judge(&self, filled: &Filled<'_>) -> Verdict {
        let grid = &filled.space().grid;
        let catalog = &filled.model.catalog;
        for &(id, origin) in self.0.iter() {
            let cell_of = |atom: AtomId| Some((atom, grid.locate(catalog.point_of(atom, origin))?));
            let found = catalog[id].atoms().find_map(cell_of);
            if found.is_none_or(|(atom, cell)| filled.atom(cell) != Some(atom)) {
                fault!("{:?} is not at {}", catalog[catalog[id].tile].name, Location::Point(origin));
            }
        }
        Ok(())
    }

    fn lower(&self, builder: &mut Builder<'_>) -> Result<()> {
        let space = &*builder.lowering.model.space;
        let catalog = &builder.lowering.model.catalog;
        let pin = |&(id, origin): &(OrientationId, Point)| {
            let inside = catalog[id].atoms().filter_map(move |atom| {
                space.grid.locate(catalog.point_of(atom, origin)).map(|cell| (cell, atom))
            });
            // Bonds carry one atom to the rest of its tile, but not from layer to layer of a map.
            let pins = inside.take(if space.is_layered { usize::MAX } else { 1 });
            pins.map(|pin| space.open[pin.0].then_some(pin)).pad_using(1, |_| None)
        };
        match self.0.iter().flat_map(pin).collect::<Option<Vec<_>>>() {
            Some(pins) => builder.draft.restrict(pins.into_iter(), |pinned, atom| atom == pinned),
            None => builder.refute(),
        }
        Ok(())
    }

    fn fact(&self) -> Option<Fact> {
        Some(Fact::Place(self.0.clone()))
    }
}
