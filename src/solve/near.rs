//! Solving an edited problem so that as much as can be of an earlier solution stays.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::furnish::Furnisher;
use super::options::{Options, Settings};
use super::schedule::Schedule;
use super::solver::{Outcome, Solver};
use crate::base::bits;
use crate::base::budget::unless_stopped;
use crate::base::error::Result;
use crate::base::status::Status;
use crate::base::tuning::{Effort, TUNING};
use crate::model::catalog::AtomId;
use crate::native::task::Task;
use crate::network::stencil::Link;
use crate::problem::geometry::{add, points};
use crate::problem::solution::Solution;
use crate::solve::start::Beginning;

/// What should stay of a solution of some earlier form of the problem.
pub(crate) struct Earlier<'a> {
    pub solution: &'a Solution,
    /// The cells that change only if nothing else will do.
    pub locked: &'a [usize],
    /// Whether the other cells stay too, where they can.
    pub keeps_rest: bool,
}

/// Frees the nodes that no longer fit, and ever more around them, until there is a solution.
pub(crate) fn solve_near(solver: &Solver, earlier: &Earlier<'_>, options: &Options) -> Result<Outcome> {
    let settings = solver.settings(options)?;
    let Beginning::Task(task) = Beginning::of(solver.task(&settings.budget))? else {
        return solver.solve_with(&settings);
    };
    let network = &task.network;
    let states = earlier_states(solver, earlier.solution, &task);
    let mut is_locked = vec![false; network.nodes()];
    let locked = earlier.locked.iter().filter(|&&cell| cell < network.sites.space.len());
    // A lock on a layered map holds every layer.
    let space = &network.sites.space;
    let stride = if space.is_layered { space.columns() } else { space.len() };
    let locked = locked.flat_map(|&cell| (cell % stride..space.len()).step_by(stride));
    locked.for_each(|cell| is_locked[network.sites.site(cell).0] = true);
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
        if let Some(found) = keeping(solver, &task, &states, &is_free, TUNING.near_effort, &settings)? {
            return solver.outcome(&found, &settings);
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
    if is_locked.contains(&true) {
        let is_free = (0..network.nodes()).map(|node| !is_locked[node] || is_broken(node)).collect_vec();
        if let Some(found) = keeping(solver, &task, &states, &is_free, TUNING.native_effort, &settings)? {
            return solver.outcome(&found, &settings);
        }
    }
    solver.solve_with(&settings)
}

/// The state that each node had, if it can still have it.
fn earlier_states(solver: &Solver, earlier: &Solution, task: &Task) -> Vec<Option<u32>> {
    let catalog = &solver.model.catalog;
    let legend = &solver.legend;
    let sites = &task.network.sites;
    let grid = &sites.space.grid;
    let open = &sites.space.open;
    let reading = catalog.read(earlier);
    let mut atoms: Vec<Option<AtomId>> = vec![None; grid.len()];
    for piece in earlier.pieces.iter() {
        for atom in reading.orientation(piece).into_iter().flat_map(|id| catalog[id].atoms()) {
            grid.locate(reading.point_of(catalog, piece, atom))
                .into_iter()
                .for_each(|cell| atoms[cell] = Some(atom));
        }
    }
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
