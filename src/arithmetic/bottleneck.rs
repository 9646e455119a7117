//! Weights on the cells that no placement can pay for.
//!
//! A tiling covers each open cell once, so the weights of its tiles add up to those of the grid. If every placement
//! weighs at most its cost, no tiling costs less than the grid weighs. With costs of 0, that refutes it.

use std::fmt;
use std::ops::ControlFlow;

use itertools::Itertools;

use super::placements::{Placements, for_placements, is_barred};
use super::refutation::Bottleneck;
use super::refutation::{Argument, Refutation};
use super::{matching, program};
use crate::base::budget::Budget;
use crate::base::error::Result;
use crate::base::tuning::TUNING;
use crate::model::Model;
use crate::model::catalog::{OrientationId, TileSet};
use crate::problem::geometry::{Location, bounds, index_in, is_within};

/// What the program's weights are multiplied by before they are rounded. Small ones make a plainer argument.
const PLAIN_SCALES: [f64; 6] = [1.0, 2.0, 3.0, 4.0, 6.0, 12.0];
/// With these they are rounded down, which keeps every placement within its cost.
const FINE_SCALES: [f64; 4] = [64.0, 1024.0, 16_384.0, 262_144.0];
/// More than the error of the program's solver.
const TOLERANCE: f64 = 1e-6;
/// No weight for a bound is further than this from 0.
const HEAVIEST: f64 = 64.0;

/// About how much work it takes to look for a bottleneck or a bound. `None` if the grid is too large.
fn work(model: &Model, is_matching: bool) -> Option<u64> {
    let cells = model.space.len() as u64;
    let extent = model.space.grid.extent;
    let entries = cells * model.catalog.usable_atoms as u64;
    // Factoring the program's matrix takes time with the square of the grid's cross-section.
    let section = cells / extent.into_iter().max().unwrap_or(1) as u64;
    let program = entries * TUNING.work_per_program_entry + cells.saturating_mul(section * section) / 2;
    let work = if is_matching { entries * TUNING.work_per_matching_entry } else { program };
    (work <= TUNING.most_bottleneck_work && (is_matching || cfg!(feature = "lp"))).then_some(work)
}

fn has_only_pairs(model: &Model) -> bool {
    model.catalog.orientation_ids().all(|id| model.catalog[id].body.parts.len() <= 2)
}

/// About how much work [`find`] takes. `None` if it would be in vain.
pub(crate) fn work_to_find(model: &Model) -> Option<u64> {
    model.catalog.has_large_tiles().then(|| work(model, has_only_pairs(model)))?
}

/// About how much work [`least_cost`] takes. `None` if it would be in vain.
pub(crate) fn work_to_bound(model: &Model) -> Option<u64> {
    model.catalog.has_large_tiles().then(|| work(model, false))?
}

/// A bottleneck that has been checked, if one is found. It fails if it is stopped.
pub(crate) fn find(model: &Model, budget: &Budget) -> Result<Option<Argument>> {
    let space = &*model.space;
    let placements = Placements::new(model, budget)?;
    let mut is_forced_low = vec![false; space.len()];
    placements
        .iter()
        .filter(|cells| cells.len() == 1)
        .for_each(|cells| is_forced_low[cells[0] as usize] = true);
    let candidates = if space.open_cells().all(|cell| is_forced_low[cell]) {
        Vec::new()
    } else if has_only_pairs(model) {
        Vec::from_iter(matching::weights(space, &placements, budget)?)
    } else {
        let costs = vec![0; placements.orientations.len()];
        program::weights(space, &placements, &costs, 1.0, budget)?
            .map_or(Vec::new(), |weights| roundings(&weights))
    };
    let listed = |weights: Vec<i64>| {
        let weighted = weights.into_iter().enumerate().filter(|entry| entry.1 != 0);
        Bottleneck { weights: weighted.map(|(cell, weight)| (space.grid.point(cell), weight)).collect() }
    };
    for found in candidates.into_iter().map(listed) {
        if found.flaw(model, budget)?.is_none() {
            let reason = found.to_string();
            let refutation = Some(Refutation::Bottleneck(found));
            return Ok(Some(Argument { reason, refutation, uses_constraints: placements.uses_constraints }));
        }
    }
    Ok(None)
}

fn roundings(weights: &[f64]) -> Vec<Vec<i64>> {
    let nearest = |scale: f64| weights.iter().map(|weight| (weight * scale).round() as i64).collect();
    let rounded = FINE_SCALES
        .into_iter()
        .flat_map(|scale| [TOLERANCE, -TOLERANCE].map(|by| floors(weights, by, scale)));
    PLAIN_SCALES.into_iter().map(nearest).chain(rounded).collect()
}

/// A weight of exactly 0 stays so, as on a blocked cell.
fn floors(weights: &[f64], shift: f64, scale: f64) -> Vec<i64> {
    weights
        .iter()
        .map(|&weight| if weight == 0.0 { 0 } else { ((weight + shift) * scale).floor() as i64 })
        .collect()
}

/// No solution costs less than this, if each of `tiles` costs `price` and the others nothing. It has been checked.
pub(crate) fn least_cost(model: &Model, tiles: &TileSet, price: i64, budget: &Budget) -> Result<Option<i64>> {
    const SCALE: i64 = 1 << 24;
    let placements = Placements::new(model, budget)?;
    let cost = |&id: &OrientationId| if tiles[model.catalog[id].tile.index()] { price } else { 0 };
    let costs = placements.orientations.iter().map(cost).collect_vec();
    let Some(weights) = program::weights(&model.space, &placements, &costs, HEAVIEST, budget)? else {
        return Ok(None);
    };
    let weights = floors(&weights, -TOLERANCE, SCALE as f64);
    let sum = |cells: &[u32]| cells.iter().map(|&cell| weights[cell as usize]).sum::<i64>();
    let is_sound = placements.iter().zip(costs).all(|(cells, cost)| sum(cells) <= cost * SCALE);
    let total: i64 = model.space.open_cells().map(|cell| weights[cell]).sum();
    Ok(is_sound.then(|| (total + SCALE - 1).div_euclid(SCALE)))
}

impl Bottleneck {
    /// What is wrong with it, if anything. It goes placement by placement, with no use of how it was found.
    pub(crate) fn flaw(&self, model: &Model, budget: &Budget) -> Result<Option<String>> {
        let space = &*model.space;
        let extent = model.space.grid.extent;
        let mut weights = vec![0_i128; space.len()];
        for &(point, weight) in &self.weights {
            if !is_within(extent, point) || !space.open[index_in(extent, point)] {
                return Ok(Some(format!("{} has a weight, but is no open cell", Location::Point(point))));
            }
            weights[index_in(extent, point)] += i128::from(weight);
        }
        let total: i128 = weights.iter().sum();
        if total <= 0 {
            return Ok(Some(format!("the weights add up to {total}, and must add up to more than 0")));
        }
        for_placements(model, budget, |id, origin, cells| {
            let sum: i128 = cells.iter().map(|&cell| weights[cell as usize]).sum();
            if sum <= 0 || is_barred(model, id, cells) {
                return ControlFlow::Continue(());
            }
            let name = &model.catalog[model.catalog[id].tile].name;
            ControlFlow::Break(format!(
                "{name:?} at {} covers weights that add up to {sum}",
                Location::Point(origin)
            ))
        })
    }
}

impl fmt::Display for Bottleneck {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let of_sign = |sign: i64| self.weights.iter().filter(move |entry| entry.1.signum() == sign);
        let [plus, minus] =
            [1, -1].map(|sign| of_sign(sign).map(|entry| i128::from(entry.1).abs()).sum::<i128>());
        let (low, extent) = bounds(self.weights.iter().map(|entry| entry.0));
        let [from, to] = [low, [0, 1, 2].map(|k| low[k] + extent[k] - 1)].map(Location::Point);
        match self.weights.iter().all(|entry| matches!(entry.1, 1 | -1)) {
            _ if minus == 0 => write!(f, "no tile can cover the cells marked +, within {from} to {to}"),
            true => write!(
                f,
                "the part from {from} to {to} is short of cells marked -: wherever a tile lies, it covers at least \
                 as many of them as of those marked +, and there are {minus} for {plus}"
            ),
            false => write!(
                f,
                "the part from {from} to {to} is short of cells marked -: wherever a tile lies, those under it weigh \
                 at least as much as those marked +, and in all they weigh {minus} against {plus}"
            ),
        }
    }
}
