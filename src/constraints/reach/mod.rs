//! `reach`: a player can get from one region to another.

mod native;
mod sat;

use itertools::iproduct;

use super::flood::Flood;
use super::prelude::*;
use crate::model::space::Space;
use crate::network::cell_test::CellTest;
use crate::problem::geometry::{Point, Region};
use crate::problem::moves::{Move, Moves};

pub(super) fn resolve(
    tiles: &Tiles,
    from: &Region,
    to: &Region,
    moves: &Moves,
    scope: &mut Scope<'_>,
) -> Result<Box<dyn Condition>> {
    let space = scope.space;
    if space.graph().is_some() {
        refuse!("moves need a grid; use `path`");
    }
    let moves = moves.list(space.lattice, space.has_depth()).map_err(|error| error.at("moves"))?;
    for (number, one) in (1..).zip(&moves) {
        if let Some(offset) = one.contradiction() {
            scope.warn(format!(
                "move {number} can never be made: the cell at {offset:?} would be both clear and solid"
            ));
        }
    }
    let mut cells = |key: &str, region: &Region| -> Result<Cells> {
        let cells = space.region(Some(region)).map_err(|error| error.at(key))?;
        if cells.len() == 0 {
            scope.warn(format!(
                "`{key}`, {region}, holds no cell of the grid; cells count from 0, and -1 is the last"
            ));
        }
        Ok(cells)
    };
    let from = cells("from", from)?;
    let to = cells("to", to)?;
    let reach = Reach { tiles: scope.tiles(tiles)?, from, to, moves };
    Ok(Box::new(if space.is_layered { reach.on_the_ground(scope) } else { reach }))
}

#[derive(Debug)]
struct Reach {
    tiles: TileSet,
    from: Cells,
    to: Cells,
    moves: Vec<Move>,
}

impl Reach {
    /// On a layered map a player is on the ground, and needs every layer over a clear cell to be clear too. Air is.
    fn on_the_ground(mut self, scope: &Scope<'_>) -> Self {
        let Scope { catalog, space, .. } = *scope;
        for tile in catalog.tile_ids().filter(|&tile| catalog[tile].empty && catalog.level_of(tile) > 0) {
            self.tiles[tile.index()] = true;
        }
        for one in &mut self.moves {
            let passed = [[0; 3], one.step].into_iter().chain(one.clear.clone());
            one.clear
                .extend(iproduct!(passed, 1..space.grid.extent[2]).map(|([x, y, _], level)| [x, y, level]));
        }
        Self { from: space.on_levels(&self.from, 0..=0), to: space.on_levels(&self.to, 0..=0), ..self }
    }
}

impl Condition for Reach {
    fn judge(&self, filled: &Filled<'_>) -> Verdict {
        if self.route(filled).is_none() {
            fault!("no moves lead from the one region to the other");
        }
        Ok(())
    }

    fn lower(&self, builder: &mut Builder<'_>) -> Result<()> {
        let lowering = builder.lowering;
        let grid = builder.lowering.sites.space.grid;
        // With one cell to begin or end on, that cell is known at once.
        for only in [&self.from, &self.to].into_iter().filter(|cells| cells.len() == 1) {
            builder.draft.keep_to_tiles(only.iter(&grid), &self.tiles);
        }
        builder.add(Route {
            space: lowering.sites.space.clone(),
            clear: lowering.tile_test(&self.tiles, &lowering.everywhere()),
            starts: self.from.iter(&grid).collect(),
            is_goal: (0..grid.len()).map(|cell| self.to.contains(&grid, cell)).collect(),
            moves: self.moves.clone(),
        });
        Ok(())
    }

    fn route(&self, filled: &Filled<'_>) -> Option<Vec<usize>> {
        let grid = &filled.space().grid;
        let onward = |cell: usize, visit: &mut dyn FnMut(usize)| {
            let at = |offset: Point| {
                filled.space().beside(grid.point(cell), offset).filter(|&other| filled.atom(other).is_some())
            };
            let is_met = |(offset, is_clear): (Point, bool)| {
                at(offset).is_some_and(|other| filled.holds(&self.tiles, other) == is_clear)
            };
            self.moves
                .iter()
                .filter(|one| one.needs().all(is_met))
                .filter_map(|one| at(one.step))
                .for_each(visit);
        };
        let flood =
            Flood::new(filled, self.from.iter(grid).filter(|&cell| filled.holds(&self.tiles, cell)), onward);
        let nearest = flood.cells.iter().find(|&&cell| self.to.contains(grid, cell as usize))?;
        flood.route_to(*nearest as usize)
    }
}

/// Moves lead from a clear start to a goal. An open cell that is not clear is solid.
struct Route {
    space: Arc<Space>,
    clear: CellTest,
    starts: Vec<usize>,
    is_goal: Vec<bool>,
    moves: Vec<Move>,
}

impl Global for Route {
    fn bytes_per_cell(&self) -> u64 {
        32
    }

    fn propagator(self: Arc<Self>, _setup: Setup<'_>) -> Box<dyn Propagator> {
        Box::new(native::ReachPropagator::new(self))
    }

    fn encode(&self, encoder: &mut Encoder<'_>) -> Result<()> {
        sat::encode(self, encoder);
        Ok(())
    }
}
