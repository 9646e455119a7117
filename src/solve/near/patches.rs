//! Mending a few spots of a large grid, each in a box that is cut from the network. Nothing else is propagated or searched.
//!
//! A box knows nothing of the constraints on the whole grid. The verifier judges those, and if one is broken, or a box has
//! no room, the caller mends the whole grid instead.

use std::sync::Arc;

use itertools::Itertools;

use super::earlier_states;
use super::mending::{Mending, broken_nodes};
use crate::base::bits::{self, Bits};
use crate::base::error::Result;
use crate::base::tuning::TUNING;
use crate::model::catalog::AtomId;
use crate::native::task::Parts;
use crate::network::sites::Sites;
use crate::problem::geometry::{Point, add, index_in, is_within, points, sub, volume};
use crate::problem::grid::Grid;
use crate::problem::solution::Solution;
use crate::solve::interiors::has_doubtful_interiors;
use crate::solve::options::Settings;
use crate::solve::solver::Solver;
use crate::solve::start::Domains;

/// A box of nodes, from `low` up to `end`.
#[derive(Clone, Copy)]
struct Patch {
    low: Point,
    end: Point,
}

impl Patch {
    /// It does not cross the place at which the grid wraps, but goes all the way round.
    fn around(point: Point, margin: i32, grid: &Grid) -> Self {
        let spans = [0, 1, 2].map(|k| match [point[k] - margin, point[k] + margin + 1] {
            [low, end] if grid.periodic[k] && (low < 0 || end > grid.extent[k]) => [0, grid.extent[k]],
            [low, end] => [low.max(0), end.min(grid.extent[k])],
        });
        Self { low: spans.map(|span| span[0]), end: spans.map(|span| span[1]) }
    }

    fn size(self) -> Point {
        sub(self.end, self.low)
    }

    fn overlaps(self, other: Self) -> bool {
        (0..3).all(|k| self.low[k] < other.end[k] && other.low[k] < self.end[k])
    }

    fn joined(self, other: Self) -> Self {
        Self {
            low: [0, 1, 2].map(|k| self.low[k].min(other.low[k])),
            end: [0, 1, 2].map(|k| self.end[k].max(other.end[k])),
        }
    }

    /// Whether a link that goes as far as `reach` may lead out of it from the node `at` this place within it.
    fn is_on_rim(self, at: Point, reach: Point, grid: &Grid) -> bool {
        (0..3).filter(|&k| self.size()[k] < grid.extent[k]).any(|k| {
            (at[k] < reach[k] && (self.low[k] > 0 || grid.periodic[k]))
                || (at[k] >= self.size()[k] - reach[k] && (self.end[k] < grid.extent[k] || grid.periodic[k]))
        })
    }
}

/// Boxes that lie apart, with a margin round every broken node. `None` if they would be much of the grid.
fn patches(grid: &Grid, is_broken: &[bool], margin: i32) -> Option<Vec<Patch>> {
    let mut patches: Vec<Patch> = Vec::new();
    for node in is_broken.iter().positions(|&is_broken| is_broken) {
        let mut new = Patch::around(grid.point(node), margin, grid);
        while let Some(index) = patches.iter().position(|&known| known.overlaps(new)) {
            new = new.joined(patches.swap_remove(index));
        }
        patches.push(new);
        let nodes: u64 = patches.iter().map(|patch| volume(patch.size())).sum();
        if nodes as f64 > TUNING.most_patched * grid.len() as f64 {
            return None;
        }
    }
    Some(patches)
}

/// A solution with no interiors yet, which has the earlier `atoms` but round the broken spots. `locks` keep nodes to some
/// states. It fails if it is stopped.
pub(super) fn mended(
    solver: &Solver,
    atoms: &[Option<AtomId>],
    locks: &[(usize, Bits)],
    settings: &Settings,
) -> Result<Option<Solution>> {
    let network = &solver.network;
    let reach = network.reach();
    let is_local = network.sites.space.graph().is_none()
        && reach.iter().all(|&steps| 2 * steps < TUNING.patch_margins[0]);
    let Some(domains) = solver.start.domains().filter(|_| is_local && !has_doubtful_interiors(solver)) else {
        return Ok(None);
    };
    let mut states = earlier_states(solver, atoms, |node| domains.of(node));
    let mut patcher = None;
    for margin in TUNING.patch_margins {
        let Some(patches) = patches(&network.sites.nodes, &broken_nodes(network, &states), margin) else {
            return Ok(None);
        };
        let patcher = patcher.get_or_insert_with(|| Patcher {
            solver,
            domains: &domains,
            locks,
            reach,
            parts: Parts::new(network),
            settings,
        });
        let mended: Vec<bool> =
            patches.into_iter().map(|patch| patcher.mend(patch, &mut states)).try_collect()?;
        if !mended.contains(&false) {
            let states = states.into_iter().flatten().collect_vec();
            return Ok(solver.judged(&states, settings.seed)?.ok());
        }
    }
    Ok(None)
}

struct Patcher<'a> {
    solver: &'a Solver,
    domains: &'a Domains<'a>,
    locks: &'a [(usize, Bits)],
    /// The furthest that a link goes.
    reach: Point,
    parts: Parts,
    settings: &'a Settings,
}

impl Patcher<'_> {
    /// Gives every node of the patch a state, if it can.
    fn mend(&self, patch: Patch, states: &mut [Option<u32>]) -> Result<bool> {
        let whole = &self.solver.network;
        let grid = &whole.sites.nodes;
        let size = patch.size();
        let nodes = whole.sites.within(patch.low, size);
        let is_on_rim = points(size).map(|at| patch.is_on_rim(at, self.reach, grid)).collect_vec();
        let mut domains = Bits::with_capacity(nodes.len() * whole.words);
        for (&node, &is_on_rim) in nodes.iter().zip(&is_on_rim) {
            match states[node].filter(|_| is_on_rim) {
                Some(state) => domains.extend(bits::collect(whole.words, [state as usize])),
                None => domains.extend_from_slice(self.domains.of(node)),
            }
        }
        for (node, mask) in self.locks {
            let at = sub(grid.point(*node), patch.low);
            if is_within(size, at) {
                let domain = &mut domains[index_in(size, at) * whole.words..][..whole.words];
                domain.iter_mut().zip(mask).for_each(|(word, kept)| *word &= kept);
            }
        }

        let mut part = whole.part(patch.low, size, self.reach[0]);
        // Its cells are those that its footprints cover, for the constraints that look at cells.
        let cells = part.sites.nodes;
        let overhang = [0, 1, 2].map(|k| if cells.periodic[k] { 0 } else { whole.sites.kernel[k] - 1 });
        let space = Arc::new(whole.sites.space.plain(Grid { extent: add(size, overhang), ..cells }));
        part.sites = Sites::new(space.clone(), whole.sites.kernel);
        let Some(mut task) = self.parts.task(&Arc::new(part), domains, &self.settings.budget)? else {
            return Ok(false);
        };
        task.globals = self.solver.start.globals.iter().filter_map(|global| global.within(&space)).collect();

        let possible = |(own, &node): (usize, &usize)| {
            states[node].filter(|&state| bits::contains(task.domain(own), state as usize))
        };
        let earlier = nodes.iter().enumerate().map(possible).collect_vec();
        let mending = Mending {
            task: &task,
            states: &earlier,
            is_locked: &is_on_rim,
            settings: self.settings,
            furnished_by: None,
        };
        let Some(found) = mending.outwards()? else { return Ok(false) };
        nodes.into_iter().zip(found).for_each(|(node, state)| states[node] = Some(state));
        Ok(true)
    }
}
