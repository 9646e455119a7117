//! Carrying a map over from one form of the problem to another.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::page::Map;
use crate::problem::solution::Solution;
use crate::solve::solver::Solver;

/// `None` if it is a damaged file's.
pub(super) fn read(solver: &Solver, map: Map) -> Option<Arc<Solution>> {
    match map {
        Map::Solved(solution) => Some(solution),
        Map::Saved(text) => Solution::from_json(&text, solver.problem()).ok().map(Arc::new),
    }
}

/// If the problem has lost one of the map's tiles and gained one, that tile is taken to have a new name.
pub(super) fn renamed(solver: &Solver, map: &Solution) -> Option<Solution> {
    let before: FxHashSet<&str> = map.forms.iter().map(|form| form.tile.as_str()).collect();
    let now: FxHashSet<&str> = solver.model.catalog.tiles.iter().map(|tile| tile.name.as_str()).collect();
    let old = *before.difference(&now).exactly_one().ok()?;
    let new = *now.difference(&before).exactly_one().ok()?;
    let mut forms = map.forms.to_vec();
    forms.iter_mut().filter(|form| form.tile == old).for_each(|form| form.tile = new.to_owned());
    Some(Solution { forms: Arc::new(forms), ..map.clone() })
}

/// The map as a solution of this problem, if it is one.
pub(super) fn adopted(solver: &Solver, map: &Solution) -> Option<Solution> {
    let problem = Some(solver.problem()).filter(|problem| problem.size == map.size)?;
    let own = Solution { topology: problem.topology.clone(), period: problem.period(), ..map.clone() };
    solver.adopt(&own).ok()
}
