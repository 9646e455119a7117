//! What a valid result shows about its problem, that the user most likely did not want.

use itertools::Itertools;

use crate::model::fact::Fact;
use crate::problem::solution::Solution;
use crate::solve::solver::Solver;

/// A tile is starved below this part of its share,
const STARVED: f64 = 0.1;
/// if that share is so many cells at least. With fewer, chance could explain it.
const LEAST_CELLS: f64 = 50.0;
const MOST_NAMED: usize = 4;

/// Names the tiles that cover far less of `solution` than their weights suggest, unless a sample, `balance`
/// or a constraint decides that.
pub(crate) fn starvation_hint(solver: &Solver, solution: &Solution) -> Option<String> {
    let model = &solver.model;
    let catalog = &solver.model.catalog;
    if model.problem.balance || !model.views.is_empty() || model.problem.kept.is_some() {
        return None;
    }
    let mut areas = vec![0.0; catalog.tiles.len()];
    for orientation in solution.pieces.iter().map(|piece| &catalog.orientations[piece.form as usize]) {
        areas[orientation.tile.index()] += orientation.body.parts.len() as f64;
    }
    let is_limited = |tile: usize| {
        model.facts.iter().any(|fact| match fact {
            Fact::Only { tiles, cells } => !tiles[tile] && 2 * cells.len() > model.space.len(),
            Fact::Count { tiles, .. } | Fact::Weight { tiles, .. } => tiles[tile],
            Fact::Separation { tiles, others } => tiles[tile] || others[tile],
            _ => false,
        })
    };
    let area: f64 = areas.iter().sum();
    let weight: f64 = catalog.tiles.iter().map(|tile| tile.weight).sum();
    let wanted = |tile: usize| catalog.tiles[tile].weight / weight * area;
    let is_starved = |&tile: &usize| wanted(tile) >= LEAST_CELLS && areas[tile] < STARVED * wanted(tile);
    let starved = (0..areas.len()).filter(is_starved).filter(|&tile| !is_limited(tile)).collect_vec();
    let describe = |&tile: &usize| {
        let [got, wanted] = [areas[tile], wanted(tile)].map(|cells| 100.0 * cells / area);
        format!("{:?} covers {got:.1}% with {wanted:.0}% of the weight", catalog.tiles[tile].name)
    };
    let more = if starved.len() > MOST_NAMED { ", and so on" } else { "" };
    (!starved.is_empty()).then(|| {
        format!(
            "{}{more}; the rules force most cells, and --balance treats weights as wanted shares",
            starved.iter().take(MOST_NAMED).map(describe).join(", ")
        )
    })
}
