//! A small region that cannot be filled, whatever lies around it.

use itertools::Itertools;

use crate::base::budget::unless_stopped;
use crate::base::error::Result;
use crate::model::space::Space;
use crate::native::global::Globals;
use crate::native::task::Propagated;
use crate::network::Compiled;
use crate::problem::geometry::{Location, add, bounds, index_in, points};
use crate::sat::backend::SatSolver;
use crate::sat::encode::portion::{Portion, Strength};
use crate::sat::instance::{Found, Instance};
use crate::solve::options::Settings;
use crate::solve::schedule::Schedule;
use crate::solve::solver::Solver;

/// A region of more nodes than this explains nothing.
const MOST_NODES: usize = 150;
const CONFLICTS: u64 = 2000;
const SCOUTING: u64 = 300_000;

/// The open cells of such a region; none if none was found.
pub(super) fn find(solver: &Solver, settings: &Settings) -> Result<Vec<usize>> {
    let settings = settings.side_question(Some(SCOUTING));
    let Some(sat) = settings.solver.clone().or_else(|| SatSolver::built_in().pop()) else {
        return Ok(Vec::new());
    };
    let network = &solver.network;
    let sites = &solver.network.sites;
    // Propagation would bring in facts from far away, so the domains are taken from before it.
    let Some((Compiled { domains, .. }, _)) = unless_stopped(solver.judge.meaning.compile(&settings.budget))?
    else {
        return Ok(Vec::new());
    };
    let fails = |nodes: &[usize]| -> Result<bool> {
        let portion = Portion { network, domains: &domains, nodes: Some(nodes), lazy: true };
        if portion.estimate() > settings.limits.clauses {
            return Ok(false);
        }
        let Some(mut instance) = Instance::new(
            portion,
            &Globals::new(),
            Strength::Full,
            &sat,
            settings.seed,
            &settings.budget,
            settings.limits,
        )?
        else {
            return Ok(false);
        };
        Ok(matches!(instance.solve(&[], &[], Some(CONFLICTS), &settings.budget)?, Found::Nothing(_)))
    };
    let trouble = match unless_stopped(solver.start.propagated(&settings.budget))? {
        None => None,
        Some(Propagated::Emptied(node)) => Some(*node),
        Some(Propagated::Task(task)) => {
            let mut schedule = Schedule::new(task, &settings);
            schedule.finish().ok().and(schedule.last_conflict())
        }
    };
    let extent = sites.nodes.extent;
    let corners = points([2; 3])
        .map(|corner| index_in(extent, [0, 1, 2].map(|axis| corner[axis] * (extent[axis] - 1))));
    let centres = corners.chain(trouble).unique().collect_vec();
    for (radius, &centre) in [0, 1, 2, 3, 5, 7, 11].into_iter().cartesian_product(&centres) {
        let mut nodes = sites.around(centre, radius).into_iter().sorted_unstable().collect_vec();
        if nodes.len() > MOST_NODES || settings.budget.is_spent() || !fails(&nodes)? {
            continue;
        }
        for axis in 0..3 {
            let level = |node: &usize| sites.nodes.point(*node)[axis];
            let levels =
                nodes.iter().map(level).unique().sorted_by_key(|value| -(value - level(&centre)).abs());
            for dropped in levels {
                let rest = nodes.iter().copied().filter(|node| level(node) != dropped).collect_vec();
                if !rest.is_empty() && fails(&rest)? {
                    nodes = rest;
                }
            }
        }
        let slots = nodes.iter().cartesian_product(points(sites.kernel));
        let cells =
            slots.filter_map(|(&node, offset)| sites.space.grid.locate(add(sites.nodes.point(node), offset)));
        let cells = cells.filter(|&cell| sites.space.open[cell]).sorted_unstable().dedup().collect_vec();
        // The whole grid is no news, but a few nodes by name are.
        let is_news = cells.len() < sites.space.open_cells().count()
            || (sites.space.graph().is_some() && cells.len() <= 12);
        return Ok(if is_news { cells } else { Vec::new() });
    }
    Ok(Vec::new())
}

pub(super) fn describe(space: &Space, cells: &[usize]) -> String {
    if space.graph().is_some() {
        return format!(
            "no tiles fit the nodes {}",
            cells.iter().map(|&cell| space.describe(cell)).join(", ")
        );
    }
    let (low, extent) = bounds(cells.iter().map(|&cell| space.grid.point(cell)));
    let high = add(low, extent.map(|length| length - 1));
    let side = |axis: usize, names: [&'static str; 2]| {
        let at_ends = [low[axis] == 0, high[axis] + 1 == space.grid.extent[axis]];
        (!space.grid.periodic[axis] && at_ends[0] != at_ends[1]).then_some(names[usize::from(at_ends[1])])
    };
    let sides = [side(2, ["bottom", "top"]), side(1, ["north", "south"]), side(0, ["west", "east"])];
    let sides = sides.into_iter().flatten().collect_vec();
    let place = match sides.len() {
        0 => "the cells".to_owned(),
        1 => format!("the {} edge,", sides[0]),
        _ => format!("the {} corner,", sides.join("-")),
    };
    match cells {
        [_] => format!("no tile fits {place} at {}", Location::Point(low)),
        _ => format!("no tiles fit {place} from {} to {}", Location::Point(low), Location::Point(high)),
    }
}
