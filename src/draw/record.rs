//! Watching a solve, for an animation of it and for the order in which its cells were decided.

use std::hash::BuildHasher;
use std::sync::OnceLock;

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
/// Art is shrunk until an animation is about this many pixels long, unless a scale is given.
pub(crate) const ANIMATION_LENGTH: i32 = 1024;

/// An observer for [`Solver::solve_observed`] that remembers how the solve went.
pub struct Recorder {
    solver: Solver,
    steps: u32,
    /// The atom that each cell is known to hold, and since which step.
    decided: Vec<(Option<AtomId>, u32)>,
    /// The steps between frames; `None` if no animation is wanted.
    interval: Option<u32>,
    /// Most are dropped again as the solve goes on, so they become scenes only when those are asked for.
    sketches: Vec<Sketch>,
    frames: OnceLock<Vec<Scene>>,
    is_coarse: bool,
}

impl Recorder {
    /// With `animated`, it keeps frames as well as the order of the cells.
    pub fn new(solver: &Solver, animated: bool) -> Self {
        Self {
            solver: solver.clone(),
            steps: 0,
            decided: vec![(None, 0); solver.model.space.len()],
            interval: animated.then_some(1),
            sketches: Vec::new(),
            frames: OnceLock::new(),
            is_coarse: false,
        }
    }

    /// Makes the frames with [coarsened](Scene::coarsened) art, which is much quicker to blend.
    pub(crate) fn coarse(self, is_coarse: bool) -> Self {
        Self { is_coarse, ..self }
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
            self.frames.take();
            self.sketches.push(Sketch::of(&self.solver, stepper));
            if self.sketches.len() == 2 * FRAMES {
                self.sketches = std::mem::take(&mut self.sketches).into_iter().step_by(2).collect();
                self.interval = Some(interval * 2);
            }
        }
        self.steps = self.steps.saturating_add(1);
    }

    /// The scenes along the way, evenly spaced, with undecided cells as the mean of their options.
    pub fn frames(&self) -> &[Scene] {
        self.frames.get_or_init(|| {
            let Ok(blank) = blank_scene(&self.solver) else { return Vec::new() };
            let blank = if self.is_coarse { blank.coarsened() } else { blank };
            self.sketches.iter().map(|sketch| sketch.fill(&self.solver, blank.clone())).collect()
        })
    }

    /// Gives the scene of the solution the order in which its cells were decided.
    pub fn stamp(&self, scene: &mut Scene) {
        let extent = self.solver.model.space.grid.extent;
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
    Ok(Sketch::of(solver, stepper).fill(solver, blank_scene(solver)?))
}

/// The grid with a look for each atom, and nothing on it.
fn blank_scene(solver: &Solver) -> Result<Scene> {
    let model = &solver.model;
    let mut scene = Scene::blank(model.space.grid.extent, model.problem.limits)?;
    scene.topology = model.problem.topology.clone();
    scene.looks = looks(&model.catalog);
    Ok(scene)
}

/// The options of every cell at one moment, with nothing drawn yet.
struct Sketch {
    /// For each open cell, its atom, or past the last atom, its place in `mixtures`.
    cells: Vec<u32>,
    /// The atoms that an undecided cell may hold, with their weights.
    mixtures: Vec<Vec<(AtomId, f64)>>,
}

impl Sketch {
    fn of(solver: &Solver, stepper: &Stepper) -> Self {
        let model = &solver.model;
        let mut mixtures = Vec::new();
        let mut known: FxHashMap<(&[u64], usize), u32> = FxHashMap::default();
        let mut look_of = |cell: usize| {
            let mut weights: FxHashMap<AtomId, f64> = FxHashMap::default();
            for (atom, weight) in stepper.atoms(cell) {
                *weights.entry(atom).or_default() += weight;
            }
            let weights = weights.into_iter().sorted_by_key(|option| option.0).collect_vec();
            if let [(atom, _)] = weights[..] {
                return atom.0;
            }
            mixtures.push(weights);
            (model.catalog.atoms.len() + mixtures.len() - 1) as u32
        };
        let cells = model.space.open_cells();
        let cells = cells
            .map(|cell| *known.entry(stepper.situation(cell)).or_insert_with(|| look_of(cell)))
            .collect();
        Self { cells, mixtures }
    }

    /// Draws it on a [`blank_scene`].
    fn fill(&self, solver: &Solver, mut scene: Scene) -> Scene {
        let model = &solver.model;
        let solid = scene.is_solid() && model.layering().is_none();
        for mixture in &self.mixtures {
            let parts =
                mixture.iter().map(|&(atom, weight)| (&scene.looks[atom.index()], weight)).collect_vec();
            let look = blend(&parts, solid);
            scene.looks.push(look);
        }
        for (cell, &look) in model.space.open_cells().zip(&self.cells) {
            // The cells of one placed tile share its orientation and origin; a clash would only lose an outline.
            let atom = model.catalog.atoms.get(look as usize);
            let origin = || model.catalog.origin(AtomId(look), model.space.grid.point(cell));
            let placed = atom.map(|atom| (atom.orientation, origin()));
            scene.spots[cell] = Spot { look, piece: FxBuildHasher.hash_one(placed) as u32 >> 1 };
        }
        model.layering().and_then(|layering| scene.clone().with_layers_merged(layering).ok()).unwrap_or(scene)
    }
}

/// Flat `art` at `width` by `height`, with each pixel the mean of those that it stands for.
fn shrunk(art: &Art, [width, height]: [i32; 2]) -> Art {
    let extent = [width, height, 1];
    let pixel = |point: [i32; 3]| {
        let corner = |step: i32| [0, 1, 2].map(|k| (point[k] + step) * art.extent[k] / extent[k]);
        art.part(corner(0), sub(corner(1), corner(0))).mean()
    };
    Art { extent, pixels: points(extent).map(pixel).collect() }
}

/// The weighted mean of some looks. With depth, a cell that may be air or a model is left out, or it would hide the rest.
fn blend(parts: &[(&Look, f64)], solid: bool) -> Look {
    let mean = |color_of: &dyn Fn(&Look) -> Color| {
        let mut sums = [0.0; 4];
        let mut total = 0.0;
        for &(look, weight) in parts {
            let weight = weight.max(1e-30);
            let color = if look.empty { Color::CLEAR } else { color_of(look) };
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
    let empty = solid && parts.iter().any(|part| part.0.empty || part.0.mesh.is_some());
    Look { art, empty, ..Look::plain("undecided", '?', mean(&|look| look.color)) }
}

impl Scene {
    /// The scene with art so small that its picture is at most `ANIMATION_LENGTH` long, if that can be done.
    /// Models are left as they are, and so are a map's tiles, whose sizes say where they are drawn.
    pub(crate) fn coarsened(&self) -> Self {
        let mut scene = self.clone();
        let resolution = self.resolution().map(i64::from);
        let length =
            (resolution[0] * i64::from(self.extent[0])).max(resolution[1] * i64::from(self.extent[1]));
        let is_map = self.looks.iter().any(|look| look.stamp.is_some());
        if length <= ANIMATION_LENGTH.into() || self.is_solid() || is_map {
            return scene;
        }
        for art in
            scene.looks.iter_mut().filter_map(|look| look.art.as_mut()).filter(|art| art.extent[2] == 1)
        {
            // At one pixel, art would be drawn as a plain colour, and at another scale.
            let side =
                |k: usize| (i64::from(art.extent[k]) * i64::from(ANIMATION_LENGTH) / length).max(2) as i32;
            *art = shrunk(art, [0, 1].map(|k| side(k).min(art.extent[k])));
        }
        scene
    }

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
