//! Solving an edited problem so that as much as can be of an earlier solution stays.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::furnish::Furnisher;
use super::options::{Options, Settings};
use super::schedule::Schedule;
use super::solver::{Outcome, Solver};
use crate::base::bits;
use crate::base::budget::unless_stopped;
use crate::base::error::Result;
use crate::base::status::Status;
use crate::base::tuning::{Effort, TUNING};
use crate::model::Model;
use crate::model::catalog::AtomId;
use crate::native::task::Task;
use crate::network::stencil::Link;
use crate::problem::geometry::{Point, add, index_in, is_within, points};
use crate::problem::pieces::Pieces;
use crate::problem::solution::Solution;
use crate::solve::start::Beginning;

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
    let stride = if space.is_layered { space.columns() } else { space.len() };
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
    let Beginning::Task(task) = Beginning::of(solver.task(&settings.budget))? else {
        return solver.solve_with(&settings);
    };
    let sites = &task.network.sites;
    let mut atoms = atoms_of(&solver.model, earlier.solution);
    cells_at(&solver.model, earlier.freed).for_each(|cell| atoms[cell] = None);
    let mut is_locked = vec![false; task.network.nodes()];
    let mut found = None;
    if !earlier.locked.is_empty()
        && let Some(held) = holding_locks(solver, &task, earlier, &atoms, &settings)?
    {
        found = mended(solver, &held, earlier, &atoms, &is_locked, &settings)?;
    }
    if found.is_none() {
        cells_at(&solver.model, earlier.locked).for_each(|cell| is_locked[sites.site(cell).0] = true);
        found = mended(solver, &task, earlier, &atoms, &is_locked, &settings)?;
    }
    match found {
        Some(states) => solver.outcome(&states, &settings),
        None => solver.solve_with(&settings),
    }
}

/// The task in which each locked cell has its atom; `None` if propagation refutes that, or it is stopped.
fn holding_locks(
    solver: &Solver,
    task: &Task,
    earlier: &Earlier<'_>,
    atoms: &[Option<AtomId>],
    settings: &Settings,
) -> Result<Option<Task>> {
    let network = &task.network;
    let mask = |cell: usize| {
        let atom = atoms[cell].filter(|_| network.sites.space.open[cell])?;
        let (node, slot) = network.sites.site(cell);
        let states =
            bits::members(task.domain(node)).filter(|&state| solver.legend.pattern(state)[slot] == atom);
        Some((node, bits::collect(network.words, states)))
    };
    let masks = cells_at(&solver.model, earlier.locked).filter_map(mask);
    Ok(unless_stopped(task.narrowed(masks, &settings.budget))?.flatten())
}

/// Frees the nodes that no longer fit, and ever more around them but for the locked, until there is a solution.
fn mended(
    solver: &Solver,
    task: &Task,
    earlier: &Earlier<'_>,
    atoms: &[Option<AtomId>],
    is_locked: &[bool],
    settings: &Settings,
) -> Result<Option<Vec<u32>>> {
    let network = &task.network;
    let states = earlier_states(solver, atoms, task);
    let is_broken = |node: usize| {
        let clashes = |state: u32, link: &Link| {
            let row = network.relations[link.relation as usize].row(state as usize);
            states[link.target(node)].is_some_and(|other| row.binary_search(&other).is_err())
        };
        states[node].is_none_or(|state| network.links(node).iter().any(|link| clashes(state, link)))
    };
    let mut is_free = (0..network.nodes()).map(is_broken).collect_vec();
    let mut front = is_free.iter().positions(|&is_free| is_free).collect_vec();
    let mut is_reached = is_free.clone();
    let mut radius = 0;
    while earlier.keeps_rest && !settings.budget.is_spent() {
        if let Some(found) = keeping(solver, task, &states, &is_free, TUNING.near_effort, settings)? {
            return Ok(Some(found));
        } else if front.is_empty() {
            break;
        }
        for _ in 0..=radius / 2 {
            let around = front.iter().flat_map(|&node| network.sites.around(node, 1));
            front = around.filter(|&node| !std::mem::replace(&mut is_reached[node], true)).collect();
            front.iter().for_each(|&node| is_free[node] |= !is_locked[node]);
            radius += 1;
        }
    }
    if earlier.locked.is_empty() {
        return Ok(None);
    }
    let is_free = (0..network.nodes()).map(|node| !is_locked[node] || is_broken(node)).collect_vec();
    keeping(solver, task, &states, &is_free, TUNING.native_effort, settings)
}

/// The state that each node had, if it can still have it.
fn earlier_states(solver: &Solver, atoms: &[Option<AtomId>], task: &Task) -> Vec<Option<u32>> {
    let legend = &solver.legend;
    let sites = &task.network.sites;
    let grid = &sites.space.grid;
    let open = &sites.space.open;
    let by_pattern: FxHashMap<&[AtomId], usize> =
        (0..legend.states()).map(|state| (legend.pattern(state), state)).collect();
    let state_at = |(node, start)| {
        let cells = points(sites.kernel).filter_map(|offset| grid.locate(add(start, offset))).collect_vec();
        let shown: Vec<AtomId> =
            cells.iter().filter(|&&cell| open[cell]).map(|&cell| atoms[cell]).collect::<Option<_>>()?;
        let agrees = |&state: &usize| {
            legend
                .pattern(state)
                .iter()
                .zip(&cells)
                .filter(|entry| open[*entry.1])
                .map(|entry| entry.0)
                .eq(&shown)
        };
        let state = match shown.len() == cells.len() {
            true => {
                by_pattern.get(&shown[..]).copied().filter(|&state| bits::contains(task.domain(node), state))
            }
            false => bits::members(task.domain(node)).find(agrees),
        };
        state.map(|state| state as u32)
    };
    points(sites.nodes.extent).enumerate().map(state_at).collect()
}

/// A solution in which all but the free nodes have their `states`, if a search finds one within `effort`.
fn keeping(
    solver: &Solver,
    task: &Task,
    states: &[Option<u32>],
    is_free: &[bool],
    effort: Effort,
    settings: &Settings,
) -> Result<Option<Vec<u32>>> {
    let kept = states.iter().enumerate().filter(|entry| !is_free[entry.0]);
    let single = |(node, state): (usize, &Option<u32>)| {
        Some((node, bits::collect(task.network.words, [(*state)? as usize])))
    };
    let Some(narrowed) = unless_stopped(task.narrowed(kept.filter_map(single), &settings.budget))?.flatten()
    else {
        return Ok(None);
    };
    let positive =
        narrowed.has_zero_weights().then(|| unless_stopped(narrowed.without_zero_weights(&settings.budget)));
    let positive = positive.transpose()?.flatten().flatten();
    let effort = effort.for_nodes(is_free.iter().filter(|&&is_free| is_free).count());
    let mut schedule =
        Schedule::new(positive.as_ref().unwrap_or(&narrowed), &settings.side_question(Some(effort)));
    let verdict = schedule.finish()?;
    let Some(mut search) = schedule.into_parts().0.filter(|_| verdict == Status::Solved) else {
        return Ok(None);
    };
    Ok(unless_stopped(Furnisher::finish(solver, &narrowed, &mut search))?.map(|()| search.states()))
}
