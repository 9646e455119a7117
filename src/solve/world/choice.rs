//! Choosing a base and a size of box, by trying the worlds that they make.

use itertools::Itertools;
use log::info;

use super::base::{Base, LONGEST_SIDE, SIDES};
use super::layers::Layers;
use super::options::WorldOptions;
use super::shape::Shape;
use crate::base::budget::Budget;
use crate::base::error::{Result, refuse};
use crate::base::tuning::TUNING;
use crate::problem::geometry::points;

/// The layers for a problem, with a base and boxes that suit it, or those that the user names.
pub(super) fn choose(shape: &Shape, options: &WorldOptions, budget: &Budget) -> Result<Layers> {
    if [options.base_side, options.box_side].iter().flatten().any(|side| !(1..=LONGEST_SIDE).contains(side)) {
        refuse!("the side of a base or a box is from 1 to {LONGEST_SIDE}");
    }
    let layers = |base: Base| {
        let usual = if shape.problem.size.0[2] > 1 && shape.endless[1] {
            TUNING.solid_world_box
        } else {
            TUNING.flat_world_box
        };
        let side = options.box_side.unwrap_or(usual.max(TUNING.tiles_across_world_box * base.longest_tile));
        Layers::new(shape, base, side, options, budget)
    };
    // A multiple of a side has its period too, and some multiple suits hexagons and the kernel.
    let fitted = |side: u32| {
        let is_fit = |multiple: &u32| {
            multiple.is_multiple_of(shape.grain) && *multiple >= shape.kernel[0].max(shape.kernel[1])
        };
        (1..).map(|times| side.saturating_mul(times)).find(is_fit).unwrap_or(side)
    };
    if let Some(side) = options.base_side {
        return layers(Base::find(shape, &[fitted(side)], side < TUNING.lifelike_base_sides[0] / 2, budget)?);
    }
    let sides: Vec<u32> = SIDES.into_iter().map(fitted).unique().collect();
    let plain = layers(Base::find(shape, &sides, true, budget)?)?;
    let (changed, distance) = trial(&plain, budget)?;
    info!(
        "a plain base of side {}: {changed:.2} of a trial differs from it, at {distance:?} from the sample",
        plain.base.side
    );
    if changed >= TUNING.least_change && distance.is_none_or(|distance| distance <= TUNING.near_enough_world)
    {
        return Ok(plain);
    }
    for side in TUNING.lifelike_base_sides {
        let Ok(base) = Base::solve(shape, fitted(side), false, budget)? else { continue };
        let lifelike = layers(base)?;
        let is_better = changed < TUNING.least_change
            || distance
                .zip(trial(&lifelike, budget)?.1)
                .is_some_and(|(plain, other)| other + TUNING.gain_for_repeats < plain);
        return Ok(if is_better { lifelike } else { plain });
    }
    Ok(plain)
}

/// For one patch of a world: the share of its nodes that differ from the base, and its distance from the samples.
fn trial(layers: &Layers, budget: &Budget) -> Result<(f64, Option<f64>)> {
    let network = &layers.patch.network;
    let extent = network.sites.nodes.extent;
    let corner = layers.first_top_patch();
    let states = layers.read_all(corner, extent, budget)?;
    let base = points(extent)
        .map(|[x, y, z]| layers.base.state([corner[0] + i64::from(x), corner[1] + i64::from(y)], z));
    let changed = base.zip(&states).filter(|(base, state)| base != *state).count();
    Ok((changed as f64 / states.len() as f64, network.target.distance_from_sample(&states)))
}
