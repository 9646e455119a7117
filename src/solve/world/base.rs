//! The solution that is repeated under a world.
//!
//! The best base is plain background, since then nothing in the world repeats. But some features can never begin
//! inside a box. If a trial shows that, a large base that looks like any other result takes its place.

use super::shape::Shape;
use crate::base::bits;
use crate::base::budget::Budget;
use crate::base::error::{Result, refuse};
use crate::base::status::Status;
use crate::base::tuning::{Effort, TUNING};
use crate::model::catalog::Orientation;
use crate::native::task::Task;
use crate::problem::geometry::{Point, index_in, volume};
use crate::solve::formula::Formula;
use crate::solve::options::{Options, Settings};
use crate::solve::schedule::Schedule;
use crate::solve::solver::Solver;
use crate::solve::strategy::{Job, Kind};

/// The sides that are tried in turn. Each also covers the periods that divide it.
pub(super) const SIDES: [u32; 20] = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 18, 20, 24, 32];
/// The longest side of a box or a base that a user may ask for.
pub(super) const LONGEST_SIDE: u32 = 4096;

#[derive(Clone)]
pub(crate) struct Base {
    pub side: u32,
    /// In nodes.
    pub extent: Point,
    pub states: Vec<u32>,
    /// The side of the longest tile.
    pub longest_tile: u32,
    /// That of the longest that an edge of the world may cut into pieces, which a link then ties together; or 0.
    pub longest_cut_tile: u32,
}

impl Base {
    /// The state of a node of the world.
    #[inline]
    pub fn state(&self, at: [i64; 2], z: i32) -> u32 {
        let [x, y] = [0, 1].map(|k| at[k].rem_euclid(self.extent[k].into()) as i32);
        self.states[index_in(self.extent, [x, y, z])]
    }

    /// Whether it has this extent, and a state below `states` for each node. One from a file may not.
    pub(super) fn is_well_formed(&self, extent: Point, states: usize) -> bool {
        self.extent == extent
            && self.states.len() as u64 == volume(extent)
            && self.states.iter().all(|&state| (state as usize) < states)
    }

    /// The first that is found, of these sides.
    pub(super) fn find(shape: &Shape, sides: &[u32], is_plain: bool, budget: &Budget) -> Result<Self> {
        let mut is_proved = true;
        for &side in sides {
            match Torus::new(shape, side, budget)?.base(is_plain, budget)? {
                Ok(base) => return Ok(base),
                Err(verdict) => is_proved &= verdict == Status::Unsatisfiable,
            }
        }
        let verb = if is_proved { "exists" } else { "was found" };
        let sides = itertools::join(sides, ", ");
        refuse!(
            "an endless world needs a solution that wraps, and none {verb} with a side of {sides}; name another side for the base"
        )
    }
}

/// A base, or else whether there is surely none.
type Found = std::result::Result<Base, Status>;

/// The problem on a grid that wraps, whose solutions are bases. None of them depends on the world's seed.
pub(super) struct Torus {
    side: u32,
    solver: Solver,
    /// `None` if it is plain that there is no solution.
    task: Option<Task>,
}

impl Torus {
    pub fn new(shape: &Shape, side: u32, budget: &Budget) -> Result<Self> {
        let solver = Solver::compile_within(&shape.torus(side), budget)?;
        let task = solver.task(budget)?.map(|task| solver.unfurnished(&task, budget)).transpose()?;
        Ok(Self { side, solver, task })
    }

    pub fn base(&self, is_plain: bool, budget: &Budget) -> Result<Found> {
        let Some(task) = &self.task else { return Ok(Err(Status::Unsatisfiable)) };
        let settings = Settings { verdict_only: is_plain, ..self.settings(TUNING.base_effort, 0, budget)? };
        let job = Job::new(task, &settings, Formula::new(task));
        self.finish(match is_plain {
            true => Schedule::with_kinds(job, &[Kind::Sweep, Kind::Repair, Kind::Backtrack], None),
            false => Schedule::of(job, None),
        })
    }

    /// A lifelike base, if repair alone soon finds one.
    ///
    /// What a base lacks and no box can begin, such as the ground of a forest, the whole world lacks. So if it has
    /// none of a pattern that is common in the sample, others are tried that start from that pattern.
    pub fn quick_base(&self, budget: &Budget) -> Result<Option<Base>> {
        let Some(task) = &self.task else { return Ok(None) };
        let Some(mut best) = self.repaired(task, 0, budget)? else { return Ok(None) };
        let network = &task.network;
        let distance = |base: &Base| network.distance_from_sample(&base.states);
        for seed in 1..=TUNING.tries_for_missing_pattern {
            let Some(state) = network.target.most_missed(&best.states) else { break };
            let Some(node) = (0..network.nodes()).find(|&node| bits::contains(task.domain(node), state))
            else {
                break;
            };
            let Some(started) = task.narrowed([(node, bits::collect(network.words, [state]))], budget)?
            else {
                break;
            };
            match self.repaired(&started, seed, budget)? {
                Some(base) if distance(&base) < distance(&best) => best = base,
                Some(_) => {}
                None => break,
            }
        }
        Ok(Some(best))
    }

    fn repaired(&self, task: &Task, seed: u64, budget: &Budget) -> Result<Option<Base>> {
        let settings = self.settings(TUNING.quick_base_effort, seed, budget)?;
        let job = Job::new(task, &settings, Formula::new(task));
        Ok(self.finish(Schedule::with_kinds(job, &[Kind::Repair], None))?.ok())
    }

    fn settings(&self, effort: Effort, seed: u64, budget: &Budget) -> Result<Settings> {
        let work = effort.for_nodes(self.solver.network.nodes());
        let usual = self.solver.settings(&Options::new().seed(seed))?.side_question(Some(work));
        Ok(Settings { solver: None, budget: budget.clone(), verdict_only: false, ..usual })
    }

    fn finish(&self, mut schedule: Schedule) -> Result<Found> {
        let verdict = schedule.finish()?;
        schedule.settings().budget.check()?;
        if verdict != Status::Solved {
            return Ok(Err(verdict));
        }
        let states = schedule.states(verdict);
        self.solver.solution(&states, 0)?;
        let model = &self.solver.model;
        let orientations = || model.catalog.orientations.iter();
        let length = |own: &Orientation| own.extent[0].max(own.extent[1]) as u32;
        let may_be_cut = |own: &&Orientation| {
            !own.body.is_box(model.space.lattice)
                && !model.space.is_layered
                && (0..3).any(|k| own.extent[k] > 1 && model.crops_along(k) && !model.space.grid.periodic[k])
        };
        let longest_tile = orientations().map(length).max().unwrap_or(1);
        let longest_cut_tile = orientations().filter(may_be_cut).map(length).max().unwrap_or(0);
        let extent = self.solver.network.sites.nodes.extent;
        Ok(Ok(Base { side: self.side, extent, states, longest_tile, longest_cut_tile }))
    }
}
