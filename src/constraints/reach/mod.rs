//! `reach`: a player can get from one region to another, or to every cell of some tiles.

mod native;
mod sat;
mod strides;

use itertools::{Itertools, iproduct};

use super::flood::Flood;
use super::prelude::*;
use super::ways::native::WaysPropagator;
use super::ways::{Demands, judge_length};
use crate::problem::constraint::Journey;
use crate::problem::geometry::{Point, Region};
use crate::problem::moves::{Move, Moves};
use strides::{CLEAR, Course, Footholds, Need, Stride};

pub(super) fn resolve(
    tiles: &Tiles,
    from: &Region,
    to: Option<&Region>,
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
    let to = to.map(|to| cells("to", to)).transpose()?;
    let Journey { min_steps, every } = scope.journey.clone();
    if to.is_none() && min_steps.is_some() {
        scope.warn("`min_steps` is about the way to `to`, and there is none");
    }
    let mut reach = Reach {
        sets: vec![scope.tiles(tiles)?],
        strides: Vec::new(),
        min_steps: min_steps.filter(|_| to.is_some()).unwrap_or(0),
        every: every
            .map(|tiles| scope.catalog.tile_set(&tiles))
            .transpose()
            .map_err(|error| error.at("every"))?,
        from,
        to,
    };
    for one in &moves {
        reach.add_stride(one, scope).map_err(|error| error.at("moves"))?;
    }
    reach.warn_of_barred_tiles(scope);
    Ok(Box::new(if space.is_layered { reach.on_the_ground(scope) } else { reach }))
}

#[derive(Debug)]
struct Reach {
    /// The tiles that are clear, and then those that some move needs.
    sets: Vec<TileSet>,
    strides: Vec<Stride>,
    from: Cells,
    to: Option<Cells>,
    min_steps: u32,
    every: Option<TileSet>,
}

impl Reach {
    fn add_stride(&mut self, one: &Move, scope: &Scope<'_>) -> Result<()> {
        let catalog = scope.catalog;
        let mut needs = Vec::new();
        for &([x, y, z], ref tiles) in &one.needs {
            let tiles = catalog.tile_set(tiles)?;
            // A layered map's tiles have layers of their own.
            let levels =
                catalog.tile_ids().filter(|tile| tiles[tile.index()]).map(|tile| catalog.level_of(tile));
            let level = levels.dedup().exactly_one().ok().filter(|_| z == 0).unwrap_or(z);
            let set = self.sets.iter().position(|known| *known == tiles).unwrap_or_else(|| {
                self.sets.push(tiles);
                self.sets.len() - 1
            });
            needs.push(Need { at: [x, y, level], set, is_in: true });
        }
        needs.extend(one.footing().map(|(at, is_in)| Need { at, set: CLEAR, is_in }));
        self.strides.push(Stride { step: one.step, needs });
        Ok(())
    }

    /// Tiles that a player must be in, and that are not clear.
    fn warn_of_barred_tiles(&self, scope: &mut Scope<'_>) {
        let catalog = scope.catalog;
        let barred = |set: &TileSet| {
            let tile = (0..catalog.tiles.len()).find(|&tile| set[tile] && !self.sets[CLEAR][tile]);
            tile.map(|tile| &catalog.tiles[tile].name)
        };
        if let Some(name) = self.every.as_ref().and_then(barred) {
            scope.warn(format!(
                "`every` has {name:?}, which is not among `tiles`; so it cannot be reached, and is never placed"
            ));
        }
        let needs = self.strides.iter().flat_map(|stride| &stride.needs);
        let held = needs.filter(|need| need.at == [0; 3] && need.is_in).map(|need| &self.sets[need.set]);
        for name in held.filter_map(barred).unique() {
            scope.warn(format!(
                "a move begins on {name:?}, which is not among `tiles`; so a player is never in it, and it is solid"
            ));
        }
    }

    /// On a layered map a player is on the ground, and needs every layer over a clear cell to be clear too. Air is.
    fn on_the_ground(mut self, scope: &Scope<'_>) -> Self {
        let Scope { catalog, space, .. } = *scope;
        for tile in catalog.tile_ids().filter(|&tile| catalog[tile].empty && catalog.level_of(tile) > 0) {
            self.sets[CLEAR][tile.index()] = true;
        }
        for stride in &mut self.strides {
            let clear =
                stride.needs.iter().filter(|need| need.set == CLEAR && need.is_in).map(|need| need.at);
            let passed = [[0; 3]].into_iter().chain(clear).collect_vec();
            let above = iproduct!(passed, 1..space.grid.extent[2]).map(|([x, y, _], level)| [x, y, level]);
            stride.needs.extend(above.map(|at| Need { at, set: CLEAR, is_in: true }));
        }
        Self {
            from: space.on_levels(&self.from, 0..=0),
            to: self.to.map(|to| space.on_levels(&to, 0..=0)),
            ..self
        }
    }

    fn flood(&self, filled: &Filled<'_>) -> Flood {
        let grid = &filled.space().grid;
        let onward = |cell: usize, visit: &mut dyn FnMut(usize)| {
            let at = |offset: Point| {
                filled.space().beside(grid.point(cell), offset).filter(|&other| filled.atom(other).is_some())
            };
            let is_met = |need: &Need| {
                at(need.at).is_some_and(|other| filled.holds(&self.sets[need.set], other) == need.is_in)
            };
            let made = self.strides.iter().filter(|stride| stride.needs.iter().all(is_met));
            made.filter_map(|stride| at(stride.step)).for_each(visit);
        };
        Flood::new(filled, self.from.iter(grid).filter(|&cell| filled.holds(&self.sets[CLEAR], cell)), onward)
    }

    fn nearest_goal(&self, filled: &Filled<'_>, flood: &Flood) -> Option<usize> {
        let to = self.to.as_ref()?;
        flood.cells.iter().map(|&cell| cell as usize).find(|&cell| to.contains(&filled.space().grid, cell))
    }

    /// The cells that `every` asks a player to get to.
    fn targets(&self, filled: &Filled<'_>) -> Vec<usize> {
        let space = filled.space();
        let Some(every) = &self.every else { return Vec::new() };
        (0..space.len())
            .filter(|&cell| filled.holds(every, cell))
            .map(|cell| cell % space.ground_cells())
            .collect()
    }
}

impl Condition for Reach {
    fn judge(&self, filled: &Filled<'_>) -> Verdict {
        let flood = self.flood(filled);
        if let Some(missed) = self.targets(filled).into_iter().find(|&cell| !flood.has(cell)) {
            fault!("no moves lead to {}", filled.space().describe(missed));
        }
        match self.nearest_goal(filled, &flood).and_then(|goal| flood.route_to(goal)) {
            Some(route) => judge_length(&route, self.min_steps),
            None if self.to.is_some() => fault!("no moves lead from the one region to the other"),
            None => Ok(()),
        }
    }

    fn lower(&self, builder: &mut Builder<'_>) -> Result<()> {
        let lowering = builder.lowering;
        let space = &lowering.sites.space;
        let grid = space.grid;
        let test = |tiles: &TileSet| lowering.tile_test(tiles, &lowering.everywhere());
        let course = Course {
            space: space.clone(),
            tests: self.sets.iter().map(test).collect(),
            strides: self.strides.clone(),
        };
        let demands = Demands {
            starts: self.from.iter(&grid).collect(),
            is_goal: (0..grid.len())
                .map(|cell| self.to.as_ref().is_some_and(|to| to.contains(&grid, cell)))
                .collect(),
            min_steps: self.min_steps,
            every: self.every.as_ref().map(test),
            ground_cells: space.ground_cells(),
        };
        let route = Route { course: course.into(), demands: demands.into() };
        if let Some(to) = &self.to {
            // With one cell to begin or end on, that cell is known at once.
            for only in [&self.from, to].into_iter().filter(|cells| cells.len() == 1) {
                builder.draft.keep_to_tiles(only.iter(&grid), &self.sets[CLEAR]);
            }
            builder.add(route.clone());
        }
        if self.min_steps as usize >= grid.len() {
            // A shortest way enters no cell twice.
            builder.refute();
        } else if self.min_steps > 0 || self.every.is_some() {
            builder.add(Tour(route));
        }
        Ok(())
    }

    fn routes(&self, filled: &Filled<'_>) -> Vec<Vec<usize>> {
        let flood = self.flood(filled);
        flood.branches_to(self.nearest_goal(filled, &flood).into_iter().chain(self.targets(filled)))
    }
}

/// Moves lead from a clear start to a goal. An open cell that is not clear is solid.
#[derive(Clone)]
struct Route {
    course: Arc<Course>,
    demands: Arc<Demands>,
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

/// The rest of its demands: `min_steps` and `every`.
struct Tour(Route);

impl Global for Tour {
    fn bytes_per_cell(&self) -> u64 {
        32
    }

    fn is_measured(&self) -> bool {
        true
    }

    fn propagator(self: Arc<Self>, setup: Setup<'_>) -> Box<dyn Propagator> {
        let Route { course, demands } = self.0.clone();
        Box::new(WaysPropagator::new(demands, Footholds::new(course), setup.counts))
    }

    fn encode(&self, encoder: &mut Encoder<'_>) -> Result<()> {
        sat::encode_tour(&self.0, encoder);
        Ok(())
    }
}
