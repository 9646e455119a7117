//! Watching a solve, for an animation of it and for the order in which its cells were decided.

use std::hash::BuildHasher;

use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::canvas::hue;
use super::look::{Look, looks};
use super::scene::{Scene, Spot};
use crate::base::error::Result;
use crate::model::catalog::AtomId;
use crate::problem::art::{Art, Color};
use crate::problem::geometry::{index_in, points, sub};
use crate::solve::solver::Solver;
use crate::solve::stepper::Stepper;

/// An animation has from this many frames to twice as many, if the solve has the steps for it.
const FRAMES: usize = 30;

/// An observer for [`Solver::solve_observed`] that remembers how the solve went.
pub struct Recorder {
    solver: Solver,
    steps: u32,
    /// The atom that each cell is known to hold, and since which step.
    decided: Vec<(Option<AtomId>, u32)>,
    /// The steps between frames; `None` if no animation is wanted.
    interval: Option<u32>,
    frames: Vec<Scene>,
}

impl Recorder {
    /// With `animated`, it keeps frames as well as the order of the cells.
    pub fn new(solver: &Solver, animated: bool) -> Self {
        let decided = vec![(None, 0); solver.0.model.space.len()];
        Self {
            solver: solver.clone(),
            steps: 0,
            decided,
            interval: animated.then_some(1),
            frames: Vec::new(),
        }
    }

    /// Spaces the frames for a solve of so many steps, so that none is made only to be dropped.
    pub(crate) fn expecting(self, steps: u32) -> Self {
        Self { interval: self.interval.map(|_| steps.div_ceil(2 * FRAMES as u32 - 1).max(1)), ..self }
    }

    /// Takes note of one step.
    pub fn observe(&mut self, stepper: &Stepper) {
        stepper.for_changed(|cell| {
            let atom = stepper.atoms(cell).map(|option| option.0).all_equal_value().ok();
            if atom != self.decided[cell].0 {
                self.decided[cell] = (atom, self.steps);
            }
        });
        if let Some(interval) = self.interval.filter(|&interval| self.steps.is_multiple_of(interval)) {
            self.frames.extend(snapshot(&self.solver, stepper).ok());
            if self.frames.len() == 2 * FRAMES {
                self.frames = std::mem::take(&mut self.frames).into_iter().step_by(2).collect();
                self.interval = Some(interval * 2);
            }
        }
        self.steps = self.steps.saturating_add(1);
    }

    /// The scenes along the way, evenly spaced, with undecided cells as the mean of their options.
    pub fn frames(&self) -> &[Scene] {
        &self.frames
    }

    /// Gives the scene of the solution the order in which its cells were decided.
    pub fn stamp(&self, scene: &mut Scene) {
        let extent = self.solver.0.model.space.grid.extent;
        let coarse = |point: [i32; 3]| {
            index_in(
                extent,
                [0, 1, 2].map(|k| {
                    (i64::from(point[k]) * i64::from(extent[k]) / i64::from(scene.extent[k])) as i32
                }),
            )
        };
        scene.times = points(scene.extent).map(|point| self.decided[coarse(point)].1).collect();
    }
}

/// The grid as it stands in the middle of a solve.
pub(crate) fn snapshot(solver: &Solver, stepper: &Stepper) -> Result<Scene> {
    let (model, catalog) = (&solver.0.model, &solver.0.model.catalog);
    let mut scene = Scene::blank(model.space.grid.extent, model.problem.limits)?;
    (scene.topology, scene.looks) = (model.problem.topology.clone(), looks(catalog));
    let solid = scene.is_solid();
    let mut known: FxHashMap<(&[u64], usize), u32> = FxHashMap::default();
    for cell in model.space.open_cells() {
        let look = *known.entry(stepper.situation(cell)).or_insert_with(|| {
            let weights = stepper
                .atoms(cell)
                .into_grouping_map()
                .sum()
                .into_iter()
                .sorted_by_key(|option| option.0)
                .collect_vec();
            if let [(atom, _)] = weights[..] {
                return atom.0;
            }
            let look = blend(
                &weights.iter().map(|&(atom, weight)| (&scene.looks[atom.index()], weight)).collect_vec(),
                solid,
            );
            scene.looks.push(look);
            scene.looks.len() as u32 - 1
        });
        // The cells of one placed tile share its orientation and origin; a clash would only lose an outline.
        let placed = catalog
            .atoms
            .get(look as usize)
            .map(|atom| (atom.orientation, sub(model.space.grid.point(cell), atom.at)));
        scene.spots[cell] = Spot { look, piece: FxBuildHasher.hash_one(placed) as u32 >> 1 };
    }
    Ok(scene)
}

/// The weighted mean of some looks. With depth, a cell that may be air is left out, or it would hide the rest.
fn blend(parts: &[(&Look, f64)], solid: bool) -> Look {
    let mean = |color_of: &dyn Fn(&Look) -> Color| {
        let (mut sums, mut total) = ([0.0; 4], 0.0);
        for &(look, weight) in parts {
            let (weight, color) = (weight.max(1e-30), if look.empty { Color::CLEAR } else { color_of(look) });
            let opacity = weight * f64::from(color.0[3]);
            (0..3).for_each(|k| sums[k] += opacity * f64::from(color.0[k]));
            (sums[3], total) = (sums[3] + opacity, total + weight);
        }
        Color(
            [sums[0] / sums[3], sums[1] / sums[3], sums[2] / sums[3], sums[3] / total]
                .map(|value| value.round() as u8),
        )
    };
    let extent =
        parts.iter().map(|part| part.0.art.as_ref().map(|art| art.extent)).all_equal_value().ok().flatten();
    let art = extent.filter(|_| !solid).map(|extent| {
        let pixel = |point| mean(&|look| look.art.as_ref().map_or(look.color, |art| art.at(point)));
        Art { extent, pixels: points(extent).map(pixel).collect() }
    });
    let empty = solid && parts.iter().any(|part| part.0.empty);
    Look { art, empty, ..Look::plain("undecided", '?', mean(&|look| look.color)) }
}

impl Scene {
    /// For each cell, how far through the solve it was decided, from 0 to 1. With no record, tile by tile.
    pub(crate) fn moments(&self) -> Vec<f32> {
        let pieces = self.spots.iter().map(|spot| if *spot == Spot::BARE { 0 } else { spot.piece });
        let times = if self.times.is_empty() { pieces.collect() } else { self.times.clone() };
        let distinct = times.iter().copied().sorted_unstable().dedup().collect_vec();
        times
            .iter()
            .map(|time| {
                distinct.partition_point(|other| other < time) as f32 / (distinct.len() - 1).max(1) as f32
            })
            .collect()
    }

    /// The growth diagram of Karth and Smith: each cell coloured by when it was decided, from red to violet,
    /// in light and dark bands like the rings of a geode.
    pub fn growth(&self) -> Self {
        const SHADES: u32 = 240;
        let color =
            |shade: u32| hue(0.8 * shade as f32 / SHADES as f32, if shade % 16 < 8 { 1.05 } else { 0.78 });
        let spot = |(spot, moment): (&Spot, f32)| match self.looks.get(spot.look as usize) {
            Some(look) if !look.empty || self.extent[2] == 1 => {
                Spot { look: (moment * (SHADES - 1) as f32) as u32, ..*spot }
            }
            _ => Spot::BARE,
        };
        let looks = (0..SHADES).map(|shade| Look::plain("", ' ', color(shade))).collect();
        Self { spots: self.spots.iter().zip(self.moments()).map(spot).collect(), looks, ..self.clone() }
    }

    /// Frames in which the finished scene appears bit by bit, for a result that no one solve made.
    pub(crate) fn unveiling(&self) -> Vec<Self> {
        let moments = self.moments();
        let frame = |frame: usize| {
            let shown = |(spot, moment): (&Spot, &f32)| {
                if *moment < frame as f32 / FRAMES as f32 { *spot } else { Spot::BARE }
            };
            Self {
                spots: self.spots.iter().zip(&moments).map(shown).collect(),
                times: Vec::new(),
                ..self.clone()
            }
        };
        (0..FRAMES).map(frame).collect()
    }
}
