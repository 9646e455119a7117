//! Choosing a base and a size of box, by trying one box on each base.

use itertools::Itertools;
use log::info;

use super::base::{Base, LONGEST_SIDE, SIDES, Torus};
use super::layers::Layers;
use super::options::WorldOptions;
use super::shape::Shape;
use crate::base::budget::Budget;
use crate::base::error::{Error, Result, refuse};
use crate::base::tuning::TUNING;

/// What one box makes of a base.
struct Trial {
    /// The share of the patch's nodes that it changes.
    changed: f64,
    /// From the samples, if there are any.
    distance: Option<f64>,
    /// The common pattern that it lacks most, if any.
    missing: Option<usize>,
    states: Vec<u32>,
}

impl Trial {
    /// Whether it gains enough over a `plain` base to be worth repeating.
    fn is_better_than(&self, plain: &Self) -> bool {
        let is_nearer = |(own, plain): (f64, f64)| own + TUNING.gain_for_repeats < plain;
        let has_more = plain.missing.is_some_and(|state| self.states.contains(&(state as u32)));
        self.distance.zip(plain.distance).is_some_and(is_nearer) || has_more
    }
}

struct Chooser<'a> {
    shape: &'a Shape,
    options: &'a WorldOptions,
    budget: &'a Budget,
}

/// The layers for a problem, with a base and boxes that suit it, or those that the user names.
pub(super) fn choose(shape: &Shape, options: &WorldOptions, budget: &Budget) -> Result<Layers> {
    if [options.base_side, options.box_side].iter().flatten().any(|side| !(1..=LONGEST_SIDE).contains(side)) {
        refuse!("the side of a base or a box is from 1 to {LONGEST_SIDE}");
    }
    let chooser = Chooser { shape, options, budget };
    if let Some(side) = options.base_side {
        let is_plain = side < TUNING.lifelike_base_sides[0] / 2;
        let base = Base::find(shape, &[shape.fitted(side)], is_plain, budget)?;
        return chooser.layers(base, TUNING.flat_world_box);
    }
    let sides: Vec<u32> = SIDES.into_iter().map(|side| shape.fitted(side)).unique().collect();
    let plain = chooser.layers(Base::find(shape, &sides, true, budget)?, TUNING.flat_world_box)?;
    chooser.improve(if plain.is_of_a_map() { chooser.with_smaller_boxes(plain)? } else { plain })
}

impl Chooser<'_> {
    fn has_depth(&self) -> bool {
        self.shape.problem.size.0[2] > 1
            && self.shape.problem.layer_count().is_none()
            && self.shape.endless[1]
    }

    fn box_side(&self, base: &Base, flat_side: u32) -> u32 {
        let usual = if self.has_depth() { TUNING.solid_world_box } else { flat_side };
        self.options.box_side.unwrap_or(usual.max(TUNING.tiles_across_world_box * base.longest_tile))
    }

    fn layers(&self, base: Base, flat_side: u32) -> Result<Layers> {
        let side = self.box_side(&base, flat_side);
        let layers = Layers::new(self.shape, base, side, self.options, self.budget)?;
        layers.ok_or_else(|| Error::internal("a part of a base has no solution"))
    }

    /// The layers over a plain base, or something that suits the problem better.
    fn improve(&self, plain: Layers) -> Result<Layers> {
        let trial = self.trial(&plain, &plain.base)?;
        let is_dead = trial.changed < TUNING.least_change;
        // The trial of a layered map has no objects, so its distance says nothing.
        let distance = trial.distance.filter(|_| self.shape.problem.layer_count().is_none());
        if !is_dead && distance.is_none_or(|distance| distance <= TUNING.near_enough_world) {
            return Ok(plain);
        }
        let first_side = self.shape.fitted(TUNING.lifelike_base_sides[0]);
        match Torus::new(self.shape, first_side, self.budget)?.quick_base(self.budget)? {
            Some(base) if is_dead || self.trial(&plain, &base)?.is_better_than(&trial) => {
                Ok(plain.over(base))
            }
            Some(_) => Ok(plain),
            None if is_dead => {
                for side in TUNING.lifelike_base_sides {
                    let torus = Torus::new(self.shape, self.shape.fitted(side), self.budget)?;
                    if let Ok(base) = torus.base(false, self.budget)? {
                        return Ok(plain.over(base));
                    }
                }
                Ok(plain)
            }
            None if plain.is_of_a_map() => Ok(plain),
            None => self.with_smaller_boxes(plain),
        }
    }

    /// For tiles that are hard to close up, so that most large boxes would fail too.
    fn with_smaller_boxes(&self, layers: Layers) -> Result<Layers> {
        let side = |flat_side: u32| self.box_side(&layers.base, flat_side);
        if side(TUNING.hard_world_box) == side(TUNING.flat_world_box) {
            return Ok(layers);
        }
        self.layers(layers.base, TUNING.hard_world_box)
    }

    fn trial(&self, layers: &Layers, base: &Base) -> Result<Trial> {
        let (before, after) = layers.one_box_over(base, self.budget)?;
        let changed = before.iter().zip(&after).filter(|(old, new)| old != new).count();
        let changed =
            changed as f64 * f64::from(self.shape.problem.layer_count().unwrap_or(1)) / after.len() as f64;
        let target = &layers.patch.network.target;
        let distance = layers.patch.network.distance_from_sample(&after);
        let likeness =
            distance.map(|distance| format!(", and is {distance:.2} from the sample")).unwrap_or_default();
        info!("a box on a base of side {} changes {changed:.2} of it{likeness}", base.side);
        Ok(Trial { changed, distance, missing: target.most_missed(&after), states: after })
    }
}
