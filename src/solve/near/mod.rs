//! Solving an edited problem so that as much as can be of an earlier solution stays.

mod mending;
mod patches;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::options::{Options, Settings};
use super::solver::{Outcome, Solver};
use super::start::Beginning;
use crate::base::bits::{self, Bits};
use crate::base::budget::unless_stopped;
use crate::base::error::Result;
use crate::base::tuning::TUNING;
use crate::model::Model;
use crate::model::catalog::AtomId;
use crate::native::task::Task;
use crate::problem::geometry::{Point, add, index_in, is_within, points};
use crate::problem::pieces::Pieces;
use crate::problem::solution::Solution;
use mending::Mending;

/// What should stay of a solution of some earlier form of the problem, whose grid may have had another size.
pub(crate) struct Earlier<'a> {
    pub solution: &'a Solution,
    /// The cells that change only if nothing else will do.
    pub locked: &'a [Point],
    /// The cells that are made anew, even if they could stay.
    pub freed: &'a [Point],
    /// Whether the other cells stay too, where they can.
    pub keeps_rest: bool,
}

impl Earlier<'_> {
    /// A part of the solution: the tiles that have a locked cell.
    pub fn locked_tiles(&self, model: &Model) -> Solution {
        let solution = self.solution;
        let grid = &model.space.grid;
        let locked: FxHashSet<Point> = cells_at(model, self.locked).map(|cell| grid.point(cell)).collect();
        let is_locked = |cell: Point| solution.inside(cell).is_some_and(|cell| locked.contains(&cell));
        let placed = solution.pieces.iter().zip(solution.placements());
        let pieces = placed.filter(|(_, placed)| placed.cells().any(is_locked)).map(|entry| entry.0);
        let pieces = Pieces::Listed(pieces.collect());
        Solution { pieces, interiors: Vec::new(), cover: Default::default(), ..solution.clone() }
    }

    /// How many of the locked cells are not in `now` as they were.
    pub fn broken_locks(&self, model: &Model, now: &Solution) -> usize {
        if self.locked.is_empty() {
            return 0;
        }
        let [before, now] = [self.solution, now].map(|solution| atoms_of(model, solution));
        let is_broken = |&&point: &&Point| cells_at(model, &[point]).any(|cell| before[cell] != now[cell]);
        self.locked.iter().filter(is_broken).count()
    }
}

/// The cells at those of the points that are in the grid. In a layered map, a point stands for every layer.
fn cells_at(model: &Model, places: &[Point]) -> impl Iterator<Item = usize> {
    let space = &model.space;
    let stride = space.ground_cells();
    let inside = places.iter().filter(|&&point| is_within(space.grid.extent, point));
    inside.flat_map(move |&point| (index_in(space.grid.extent, point) % stride..space.len()).step_by(stride))
}

/// The atom that `solution` has on each cell, if the model still has that.
fn atoms_of(model: &Model, solution: &Solution) -> Vec<Option<AtomId>> {
    let catalog = &model.catalog;
    let extent = model.space.grid.extent;
    let reading = catalog.read(solution);
    let mut atoms = vec![None; model.space.len()];
    for piece in solution.pieces.iter() {
        for atom in reading.orientation(piece).into_iter().flat_map(|id| catalog[id].atoms()) {
            // It wraps as its own grid did, so what a smaller grid cuts off lands nowhere.
            let point = solution.wrapped(reading.point_of(catalog, piece, atom));
            if is_within(extent, point) {
                atoms[index_in(extent, point)] = Some(atom);
            }
        }
    }
    atoms
}

/// Keeps every locked cell if a short search can, and otherwise those that are no part of a clash.
pub(crate) fn solve_near(solver: &Solver, earlier: &Earlier<'_>, options: &Options) -> Result<Outcome> {
    let settings = solver.settings(options)?;
    let mut atoms = atoms_of(&solver.model, earlier.solution);
    cells_at(&solver.model, earlier.freed).for_each(|cell| atoms[cell] = None);
    let locks = lock_masks(solver, earlier, &atoms);
    if earlier.keeps_rest
        && let Some(Some(solution)) = unless_stopped(patches::mended(solver, &atoms, &locks, &settings))?
    {
        return solver.with_interiors(solution, &settings);
    }
    let Beginning::Task(task) = Beginning::of(solver.task(&settings.budget))? else {
        return solver.solve_with(&settings);
    };
    let mut is_locked = vec![false; task.network.nodes()];
    let mut found = None;
    if !locks.is_empty()
        && let Some(Some(held)) = unless_stopped(task.narrowed(locks, &settings.budget))?
    {
        found = mended_whole(solver, &held, earlier, &atoms, &is_locked, &settings)?;
    }
    if found.is_none() {
        cells_at(&solver.model, earlier.locked)
            .for_each(|cell| is_locked[task.network.sites.site(cell).0] = true);
        found = mended_whole(solver, &task, earlier, &atoms, &is_locked, &settings)?;
    }
    match found {
        Some(states) => solver.outcome(&states, &settings),
        None => solver.solve_with(&settings),
    }
}

/// For each locked cell, its node and the states in which the cell has its atom.
fn lock_masks(solver: &Solver, earlier: &Earlier<'_>, atoms: &[Option<AtomId>]) -> Vec<(usize, Bits)> {
    let sites = &solver.network.sites;
    let mut known = FxHashMap::default();
    let mask = |cell: usize| {
        let atom = atoms[cell].filter(|_| sites.space.open[cell])?;
        let (node, slot) = sites.site(cell);
        let states =
            known.entry((slot, atom)).or_insert_with(|| solver.legend.states_with(slot, |own| own == atom));
        Some((node, states.clone()))
    };
    cells_at(&solver.model, earlier.locked).filter_map(mask).collect()
}

fn mended_whole(
    solver: &Solver,
    task: &Task,
    earlier: &Earlier<'_>,
    atoms: &[Option<AtomId>],
    is_locked: &[bool],
    settings: &Settings,
) -> Result<Option<Vec<u32>>> {
    let states = earlier_states(solver, atoms, |node| task.domain(node));
    let mending = Mending { task, states: &states, is_locked, settings, furnished_by: Some(solver) };
    let found = if earlier.keeps_rest { mending.outwards()? } else { None };
    if found.is_some() || earlier.locked.is_empty() {
        return Ok(found);
    }
    let is_broken = mending::broken_nodes(&task.network, &states);
    let is_free = is_broken.into_iter().zip(is_locked).map(|(is_broken, is_locked)| is_broken || !is_locked);
    mending.keeping(&is_free.collect_vec(), TUNING.native_effort)
}

/// The state that each node had, if its `domain` still has that.
fn earlier_states<'a>(
    solver: &Solver,
    atoms: &[Option<AtomId>],
    domain: impl Fn(usize) -> &'a [u64],
) -> Vec<Option<u32>> {
    let legend = &solver.legend;
    let sites = &solver.network.sites;
    let grid = &sites.space.grid;
    let open = &sites.space.open;
    let by_pattern: FxHashMap<&[AtomId], usize> =
        (0..legend.states()).map(|state| (legend.pattern(state), state)).collect();
    let offsets = points(sites.kernel).collect_vec();
    // What the open cells of one footprint show, and their slots.
    let mut shown = Vec::new();
    let mut slots = Vec::new();
    let state_at = |(node, start)| {
        shown.clear();
        slots.clear();
        for (slot, &offset) in offsets.iter().enumerate() {
            if let Some(cell) = grid.locate(add(start, offset)).filter(|&cell| open[cell]) {
                shown.push(atoms[cell]?);
                slots.push(slot);
            }
        }
        let agrees =
            |&state: &usize| slots.iter().zip(&shown).all(|(&slot, &atom)| legend.atom(state, slot) == atom);
        let state = match shown.len() == offsets.len() {
            true => by_pattern.get(&shown[..]).copied().filter(|&state| bits::contains(domain(node), state)),
            false => bits::members(domain(node)).find(agrees),
        };
        state.map(|state| state as u32)
    };
    points(sites.nodes.extent).enumerate().map(state_at).collect()
}
