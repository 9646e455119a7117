//! One large grid on every core: overlapping blocks, solved in waves from the north-west corner.
//!
//! A block keeps the decided nodes on its rim, and solves all inside that afresh. So it takes back the edge of
//! each block before it, which was decided with nothing beyond. The blocks of a wave do not overlap, and each has
//! a seed of its own, so the result is the same for any number of threads. If a block fails and cannot be
//! mended, this gives up, and the grid is solved whole.

use std::collections::VecDeque;
use std::sync::Arc;

use itertools::{Itertools, iproduct};
use log::{debug, info};

use super::options::{Engine, Settings, derive_seed};
use super::schedule::{Schedule, Verdict};
use super::solver::Solver;
use crate::base::bits::{self, Bits};
use crate::base::error::Result;
use crate::base::parallel;
use crate::base::tuning::TUNING;
use crate::constraints::Global;
use crate::native::heuristics::Order;
use crate::native::task::Task;
use crate::network::Network;
use crate::network::cell_test::NONE;
use crate::problem::Problem;
use crate::problem::geometry::{Point, Size, add, points};
use crate::problem::sample::Learn;

/// Where the blocks lie that mend one that has failed, in quarters of a block from it. One further east does not
/// see what comes from the west, so it is the last.
const MENDS: [[i32; 2]; 8] = [[0, -1], [0, 1], [-1, -1], [-1, 1], [0, -2], [0, 2], [-2, 0], [2, 0]];

/// Whether a grid is large, and every part of it is like every other but for its domains.
pub(super) fn suit(network: &Network, globals: &[Arc<dyn Global>]) -> bool {
    let space = &network.sites.space;
    network.nodes() >= TUNING.fewest_nodes_for_blocks
        && globals.is_empty()
        && space.is_square()
        && network.relations.len() == network.common_relations
        && network.zone_of.is_empty()
        && !network.weights[0].contains(&0.0)
        && !space.open.contains(&false)
}

/// Where the blocks lie along one axis.
struct Cuts {
    starts: Vec<i32>,
    length: i32,
    /// The nodes of the grid along it.
    whole: i32,
    wraps: bool,
}

impl Cuts {
    fn new(whole: i32, wraps: bool, length: i32) -> Self {
        if whole <= 2 * length {
            return Self { starts: vec![0], length: whole, whole, wraps };
        }
        let span = i64::from(if wraps { whole } else { whole - length });
        let strides = (span as u64).div_ceil((length - TUNING.block_overlap) as u64) as i64;
        let starts = (0..strides + i64::from(!wraps)).map(|index| (index * span / strides) as i32).collect();
        Self { starts, length, whole, wraps }
    }

    fn is_cut(&self) -> bool {
        self.starts.len() > 1
    }

    /// Whether the node at `offset` in the block at `start` has a neighbour outside the block.
    #[inline]
    fn is_rim(&self, start: i32, offset: i32) -> bool {
        let is_last = offset + 1 == self.length && (self.wraps || start + self.length < self.whole);
        self.is_cut() && (is_last || (offset == 0 && (self.wraps || start > 0)))
    }

    /// The start of the block that lies so many quarters of a block from the one at `start`.
    fn moved(&self, start: i32, quarters: i32) -> i32 {
        let start = start + quarters * self.length / 4;
        if self.wraps && self.is_cut() {
            start.rem_euclid(self.whole)
        } else {
            start.clamp(0, self.whole - self.length)
        }
    }

    fn overlap(&self, a: i32, b: i32) -> bool {
        (a - b).abs() < self.length || (self.wraps && self.whole - (a - b).abs() < self.length)
    }
}

pub(super) struct Blocks {
    solver: Solver,
    settings: Settings,
    cuts: [Cuts; 2],
    /// One block, with no edge where the grid goes on.
    block: Task,
    /// The wave and the corner of each block that is left, in order.
    left: VecDeque<(usize, Point)>,
    total: usize,
    /// For each node, or `NONE`.
    pub states: Vec<u32>,
    /// The corners of the last wave.
    last_wave: Vec<Point>,
    /// For each state, the set of it alone.
    singles: Vec<Bits>,
}

impl Blocks {
    /// `None` if the problem or the settings do not suit. It fails if it is stopped.
    pub fn new(solver: &Solver, settings: &Settings) -> Result<Option<Self>> {
        let is_plain = settings.engine == Engine::Auto
            && settings.heuristics.order == Order::Auto
            && settings.effort.is_none();
        let suits = solver.0.packed.is_some()
            && solver.problem().cell_colors.is_none()
            && !solver.has_doubtful_interiors();
        if !is_plain || !suits || solver.is_refuted_by_counting(&settings.stop)? {
            return Ok(None);
        }
        let (network, grid) = (&solver.0.network, &solver.0.network.sites.windows);
        let length = if grid.extent[2] > 1 { TUNING.solid_block_side } else { TUNING.flat_block_side };
        let cuts = [0, 1].map(|k| Cuts::new(grid.extent[k], grid.periodic[k], length));
        if !cuts.iter().any(Cuts::is_cut) {
            return Ok(None);
        }
        let Some(block) = Solver::compile_until(&block_problem(solver, &cuts), &settings.stop)? else {
            return Ok(None);
        };
        let Ok(block) = block.propagated(&settings.stop)?.clone() else { return Ok(None) };
        debug_assert_eq!(block.network.states, network.states);
        // A block waits for those to its west, north and north-east.
        let places = iproduct!(cuts[1].starts.iter().enumerate(), cuts[0].starts.iter().enumerate());
        let left: VecDeque<_> =
            places.map(|((row, &y), (column, &x))| (column + 2 * row, [x, y, 0])).sorted().collect();
        let effort = Some(TUNING.block_effort.for_nodes(block.network.nodes()));
        Ok(Some(Self {
            solver: solver.clone(),
            settings: Settings { solver: None, ..settings.side_question(effort) },
            total: left.len(),
            left,
            cuts,
            block,
            states: vec![NONE; network.nodes()],
            last_wave: Vec::new(),
            singles: (0..network.states).map(|state| bits::collect(network.words, [state])).collect(),
        }))
    }

    /// Solves one wave. Unknown if a block fails, or is stopped.
    pub fn step(&mut self) -> Result<Option<Verdict>> {
        let wave = self.next_wave();
        let solved = parallel::map(&wave, |&corner| self.solve(corner, 0));
        self.last_wave.clear();
        let mut failed = Vec::new();
        for (corner, states) in wave.into_iter().zip(solved) {
            if !self.keep(corner, states?) {
                failed.push(corner);
            }
        }
        for corner in failed {
            if !self.mend(corner)? {
                info!(
                    "blocks: the one at {corner:?} was not solved, with {} of {} left",
                    self.left.len(),
                    self.total
                );
                return Ok(Some(Verdict::Unknown));
            }
        }
        if self.left.is_empty() {
            info!("blocks: all {} are solved", self.total);
        }
        Ok(self.left.is_empty().then_some(Verdict::Solved))
    }

    /// False if the block was not solved.
    fn keep(&mut self, corner: Point, states: Option<Vec<(u32, u32)>>) -> bool {
        let Some(states) = states else { return false };
        states.into_iter().for_each(|(node, state)| self.states[node as usize] = state);
        self.last_wave.push(corner);
        true
    }

    /// Redoes the rim of a block that has failed, by solving others that lie across it, until the block is solved.
    fn mend(&mut self, corner: Point) -> Result<bool> {
        debug!("blocks: the one at {corner:?} needs mending");
        // Where the grid wraps, the last row of blocks has its trouble in the south.
        let is_last = self.cuts[1].wraps && self.cuts[1].starts.last() == Some(&corner[1]);
        let mends = MENDS.map(|[east, south]| [east, if is_last { -south } else { south }]);
        for (attempt, quarters) in (1..).zip(mends) {
            let [x, y] = [0, 1].map(|k| self.cuts[k].moved(corner[k], quarters[k]));
            if self.keep([x, y, 0], self.solve([x, y, 0], attempt)?)
                && self.keep(corner, self.solve(corner, attempt)?)
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Where the grid wraps, two blocks of one wave may overlap. The second then waits for the next.
    fn next_wave(&mut self) -> Vec<Point> {
        let mut wave: Vec<Point> = Vec::new();
        let mut waiting = Vec::new();
        let number = self.left.front().map_or(0, |block| block.0);
        while let Some(&(_, corner)) = self.left.front().filter(|block| block.0 == number) {
            self.left.pop_front();
            let overlaps = wave.iter().any(|other| (0..2).all(|k| self.cuts[k].overlap(corner[k], other[k])));
            if overlaps { &mut waiting } else { &mut wave }.push(corner);
        }
        waiting.into_iter().rev().for_each(|corner| self.left.push_front((number + 1, corner)));
        wave
    }

    /// Each node of the block at `corner`, as a node of the grid, and with its offset if it is on the rim.
    fn nodes(&self, corner: Point) -> impl Iterator<Item = (usize, Option<Point>)> {
        let grid = self.solver.0.network.sites.windows;
        points(self.block.network.sites.windows.extent).filter_map(move |offset| {
            let is_rim = (0..2).any(|k| self.cuts[k].is_rim(corner[k], offset[k]));
            Some((grid.locate(add(corner, offset))?, is_rim.then_some(offset)))
        })
    }

    /// Whether a block yet to come will solve the node at `point` afresh.
    fn will_be_redone(&self, point: Point) -> bool {
        let is_inside = |cuts: &Cuts, start: i32, at: i32| {
            let offset = (at - start).rem_euclid(cuts.whole);
            offset < cuts.length && !cuts.is_rim(start, offset)
        };
        self.left.iter().any(|(_, corner)| (0..2).all(|k| is_inside(&self.cuts[k], corner[k], point[k])))
    }

    /// The nodes that change, each with its new state. If the block fails with its whole rim, it lets go of the nodes
    /// that will be redone anyway: first of those in the east, and then of all. They become undecided.
    fn solve(&self, corner: Point, attempt: u64) -> Result<Option<Vec<(u32, u32)>>> {
        let seed = corner
            .iter()
            .fold(derive_seed(self.settings.seed, attempt), |seed, &value| derive_seed(seed, value as u64));
        let width = self.cuts[0].length;
        for first_column in [width, width - 1, 0] {
            let is_let_go =
                |offset: Point| offset[0] >= first_column && self.will_be_redone(add(corner, offset));
            let mask = |(node, rim): (usize, Option<Point>)| {
                if rim.is_none_or(is_let_go) { self.first_domain(node) } else { self.domain(node) }
            };
            let Some(task) = self.block.narrowed(self.nodes(corner).map(mask).enumerate()) else { continue };
            let (Verdict::Solved, states) =
                Schedule::decide(&task, &Settings { seed, ..self.settings.clone() })?
            else {
                continue;
            };
            let change = |((node, rim), state): ((usize, Option<Point>), u32)| match rim {
                None => Some((node as u32, state)),
                Some(offset) => is_let_go(offset).then_some((node as u32, NONE)),
            };
            return Ok(Some(self.nodes(corner).zip(states).filter_map(change).collect()));
        }
        Ok(None)
    }

    fn first_domain(&self, node: usize) -> &[u64] {
        self.solver.0.packed.as_ref().map_or(&[], |packed| packed.domain(node))
    }

    pub fn domain(&self, node: usize) -> &[u64] {
        self.singles.get(self.states[node] as usize).map_or_else(|| self.first_domain(node), Vec::as_slice)
    }

    /// The nodes that the last wave may have changed.
    pub fn changed(&self) -> impl Iterator<Item = usize> {
        self.last_wave.iter().flat_map(|&corner| self.nodes(corner)).map(|(node, _)| node)
    }

    pub fn progress(&self) -> f64 {
        1.0 - self.left.len() as f64 / self.total as f64
    }
}

/// The tiles and rules of a problem on one block. What holds only in some places is in the grid's domains.
fn block_problem(solver: &Solver, cuts: &[Cuts; 2]) -> Problem {
    let (problem, kernel) = (solver.problem(), solver.0.network.sites.kernel);
    let endless = [cuts[0].is_cut(), cuts[1].is_cut(), false];
    let length =
        |k: usize| if endless[k] { (cuts[k].length + kernel[k] - 1) as u32 } else { problem.size.0[k] };
    Problem {
        size: Size([0, 1, 2].map(length)),
        periodic: [0, 1, 2].map(|k| problem.periodic[k] && !endless[k]),
        endless,
        blocked: Vec::new(),
        kept: None,
        learn: problem.learn.clone().map(|learn| Learn { ground: false, sides: [false; 6], ..learn }),
        constraints: problem.constraints.iter().filter_map(|constraint| constraint.waived()).collect(),
        ..problem.clone()
    }
}
