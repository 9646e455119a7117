//! The solution that is repeated under a world.
//!
//! The best base is plain background, since then nothing in the world repeats. But some features can never begin
//! inside a box. If a trial shows that, a large base that looks like any other result takes its place.

use itertools::Itertools;
use log::info;

use super::layers::Layers;
use super::options::WorldOptions;
use super::shape::Shape;
use crate::base::error::{Result, refuse};
use crate::base::stop::Stop;
use crate::base::tuning::TUNING;
use crate::problem::geometry::{Point, index_in, points};
use crate::solve::formula::Formula;
use crate::solve::options::{Options, Settings};
use crate::solve::schedule::{Schedule, Verdict};
use crate::solve::solver::Solver;
use crate::solve::strategy::{Job, Kind};

/// The sides that are tried in turn. Each also covers the periods that divide it.
const SIDES: [u32; 20] = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 18, 20, 24, 32];
/// The longest side of a box or a base that a user may ask for.
const LONGEST_SIDE: u32 = 4096;

pub(super) struct Base {
    pub side: u32,
    extent: Point,
    states: Vec<u32>,
    /// The side of the longest tile.
    longest_tile: u32,
}

impl Base {
    /// The state of a node of the world.
    #[inline]
    pub fn state(&self, at: [i64; 2], z: i32) -> u32 {
        let [x, y] = [0, 1].map(|k| at[k].rem_euclid(self.extent[k].into()) as i32);
        self.states[index_in(self.extent, [x, y, z])]
    }

    /// A base of this side, or else whether there is surely none. It never depends on the world's seed.
    fn solve(
        shape: &Shape,
        side: u32,
        is_plain: bool,
        stop: &Stop,
    ) -> Result<std::result::Result<Self, Verdict>> {
        let solver = Solver::compile_until(&shape.torus(side), stop)?.ok_or_else(Stop::error)?;
        let Some(task) = solver.task(stop)? else { return Ok(Err(Verdict::Unsatisfiable)) };
        let effort = Some(TUNING.base_effort.for_nodes(task.network.nodes()));
        let usual = solver.settings(&Options::new().seed(0))?.side_question(effort);
        let settings = Settings { solver: None, stop: stop.clone(), verdict_only: is_plain, ..usual };
        let job = Job::new(&task, &settings, Formula::new(&task));
        let mut schedule = match is_plain {
            true => Schedule::with_kinds(job, &[Kind::Sweep, Kind::Repair, Kind::Backtrack], None),
            false => Schedule::of(job, None),
        };
        let verdict = schedule.finish()?;
        stop.check()?;
        let Some(search) = schedule.search().filter(|_| verdict == Verdict::Solved) else {
            return Ok(Err(verdict));
        };
        let states = search.states();
        solver.solution(&states, 0)?;
        let lengths = solver.0.model.catalog.orientations.iter().flat_map(|o| &o.body.extent[..2]);
        let longest_tile = lengths.max().map_or(1, |&length| length as u32);
        Ok(Ok(Self { side, extent: task.network.sites.windows.extent, states, longest_tile }))
    }

    /// The first that is found, of these sides.
    fn find(shape: &Shape, sides: &[u32], is_plain: bool, stop: &Stop) -> Result<Self> {
        let mut is_proved = true;
        for &side in sides {
            match Self::solve(shape, side, is_plain, stop)? {
                Ok(base) => return Ok(base),
                Err(verdict) => is_proved &= verdict == Verdict::Unsatisfiable,
            }
        }
        let (verb, sides) = (if is_proved { "exists" } else { "was found" }, itertools::join(sides, ", "));
        refuse!(
            "an endless world needs a solution that wraps, and none {verb} with a side of {sides}; name another side for the base"
        )
    }
}

/// The layers for a problem, with a base and boxes that suit it, or those that the user names.
pub(super) fn choose(shape: &Shape, options: &WorldOptions) -> Result<Layers> {
    if [options.base_side, options.box_side].iter().flatten().any(|side| !(1..=LONGEST_SIDE).contains(side)) {
        refuse!("the side of a base or a box is from 1 to {LONGEST_SIDE}");
    }
    let stop = &Stop::new(options.cancel.clone(), options.timeout);
    let layers = |base: Base| {
        let usual = if shape.problem.size.0[2] > 1 && shape.endless[1] {
            TUNING.solid_world_box
        } else {
            TUNING.flat_world_box
        };
        let side = options.box_side.unwrap_or(usual.max(TUNING.tiles_across_world_box * base.longest_tile));
        Layers::new(shape, base, side, options, stop)
    };
    // A multiple of a side has its period too, and some multiple suits hexagons and the kernel.
    let fitted = |side: u32| {
        let is_fit = |multiple: &u32| {
            multiple.is_multiple_of(shape.grain) && *multiple >= shape.kernel[0].max(shape.kernel[1])
        };
        (1..).map(|times| side.saturating_mul(times)).find(is_fit).unwrap_or(side)
    };
    if let Some(side) = options.base_side {
        return layers(Base::find(shape, &[fitted(side)], side < TUNING.lifelike_base_sides[0] / 2, stop)?);
    }
    let sides: Vec<u32> = SIDES.into_iter().map(fitted).unique().collect();
    let plain = layers(Base::find(shape, &sides, true, stop)?)?;
    let (changed, distance) = trial(&plain);
    info!(
        "a plain base of side {}: {changed:.2} of a trial differs from it, at {distance:?} from the sample",
        plain.base.side
    );
    if changed >= TUNING.least_change && distance.is_none_or(|distance| distance <= TUNING.near_enough_world)
    {
        return Ok(plain);
    }
    for side in TUNING.lifelike_base_sides {
        let Ok(base) = Base::solve(shape, fitted(side), false, stop)? else { continue };
        let lifelike = layers(base)?;
        let is_better = changed < TUNING.least_change
            || distance
                .zip(trial(&lifelike).1)
                .is_some_and(|(plain, other)| other + TUNING.gain_for_repeats < plain);
        return Ok(if is_better { lifelike } else { plain });
    }
    Ok(plain)
}

/// For one patch of a world: the share of its nodes that differ from the base, and its distance from the samples.
fn trial(layers: &Layers) -> (f64, Option<f64>) {
    let network = &layers.patch.0.network;
    let extent = network.sites.windows.extent;
    let corner = layers.first_top_patch();
    let states = layers.read_all(corner, extent);
    let base = points(extent)
        .map(|[x, y, z]| layers.base.state([corner[0] + i64::from(x), corner[1] + i64::from(y)], z));
    let changed = base.zip(&states).filter(|(base, state)| base != *state).count();
    (changed as f64 / states.len() as f64, network.target.distance_from_sample(&states))
}
