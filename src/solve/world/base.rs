//! The solution that is repeated under a world.
//!
//! The best base is plain background, since then nothing in the world repeats. But some features can never begin
//! inside a box. If a trial shows that, a large base that looks like any other result takes its place.

use super::shape::Shape;
use crate::base::budget::Budget;
use crate::base::error::{Result, refuse};
use crate::base::status::Status;
use crate::base::tuning::TUNING;
use crate::model::orientation::Body;
use crate::problem::geometry::{Point, index_in};
use crate::solve::formula::Formula;
use crate::solve::options::{Options, Settings};
use crate::solve::schedule::Schedule;
use crate::solve::solver::Solver;
use crate::solve::strategy::{Job, Kind};

/// The sides that are tried in turn. Each also covers the periods that divide it.
pub(super) const SIDES: [u32; 20] = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 18, 20, 24, 32];
/// The longest side of a box or a base that a user may ask for.
pub(super) const LONGEST_SIDE: u32 = 4096;

pub(super) struct Base {
    pub side: u32,
    extent: Point,
    states: Vec<u32>,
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

    /// A base of this side, or else whether there is surely none. It never depends on the world's seed.
    pub fn solve(
        shape: &Shape,
        side: u32,
        is_plain: bool,
        budget: &Budget,
    ) -> Result<std::result::Result<Self, Status>> {
        let solver = Solver::compile_within(&shape.torus(side), budget)?;
        let Some(task) = solver.task(budget)? else { return Ok(Err(Status::Unsatisfiable)) };
        let effort = Some(TUNING.base_effort.for_nodes(task.network.nodes()));
        let usual = solver.settings(&Options::new().seed(0))?.side_question(effort);
        let settings = Settings { solver: None, budget: budget.clone(), verdict_only: is_plain, ..usual };
        let job = Job::new(&task, &settings, Formula::new(&task));
        let mut schedule = match is_plain {
            true => Schedule::with_kinds(job, &[Kind::Sweep, Kind::Repair, Kind::Backtrack], None),
            false => Schedule::of(job, None),
        };
        let verdict = schedule.finish()?;
        budget.check()?;
        let Some(search) = schedule.search().filter(|_| verdict == Status::Solved) else {
            return Ok(Err(verdict));
        };
        let states = search.states();
        solver.solution(&states, 0)?;
        let model = &solver.model;
        let bodies = || model.catalog.orientations.iter().map(|orientation| &orientation.body);
        let length = |body: &Body| body.extent[0].max(body.extent[1]) as u32;
        let may_be_cut = |body: &&Body| {
            !body.is_box()
                && (0..3).any(|k| body.extent[k] > 1 && model.crops_along(k) && !model.space.grid.periodic[k])
        };
        let longest_tile = bodies().map(length).max().unwrap_or(1);
        let longest_cut_tile = bodies().filter(may_be_cut).map(length).max().unwrap_or(0);
        Ok(Ok(Self { side, extent: task.network.sites.nodes.extent, states, longest_tile, longest_cut_tile }))
    }

    /// The first that is found, of these sides.
    pub fn find(shape: &Shape, sides: &[u32], is_plain: bool, budget: &Budget) -> Result<Self> {
        let mut is_proved = true;
        for &side in sides {
            match Self::solve(shape, side, is_plain, budget)? {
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
