//! Fill the grid plainly from one side to the other, and then refill it box by box.
//!
//! Some tile sets stall in any order that leaves holes to close. A flat front leaves none. With random choices
//! it would leave a grain, of roads that cross the whole grid one way and that no box can take back. So it
//! lays only background where it can, and all the rest comes from overlapping boxes, in the user's order.
//! A box that fails stays as it was, so the time for those is bounded.
//!
//! Some features, such as houses on the ground, can never begin inside a box. A grain is better than a blank,
//! so if the boxes change next to nothing, the sweep is done again with random choices.

use itertools::Itertools;

use super::relax::CountMender;
use super::spread::Spread;
use super::{Job, Repair, Standing, Strategy};
use crate::base::error::Result;
use crate::base::tuning::TUNING;
use crate::native::search::Search;
use crate::native::task::Task;
use crate::solve::block::Block;
use crate::solve::refill::{Refill, fill_at_random, refill, with_far_partners};

/// One pass of boxes over a full grid.
struct Pass {
    /// The boxes that are left, the next last.
    blocks: Vec<Block>,
    /// Whether each node has been in a box, and how many have. The counts keep pace with that.
    is_visited: Vec<bool>,
    visited: usize,
    /// Whether blank boxes will be refilled later.
    spreads: bool,
}

impl Pass {
    fn new(task: &Task) -> Self {
        let network = &task.network;
        let spreads = task.globals.iter().any(|global| global.grows_outwards());
        let blocks = Block::covering(&network.sites);
        Self { blocks, is_visited: vec![false; network.nodes()], visited: 0, spreads }
    }

    /// False if no box was left.
    fn refill_next(&mut self, search: &mut Search, job: &Job) -> Result<bool> {
        let Some(block) = self.blocks.pop() else { return Ok(false) };
        let network = &job.task.network;
        let nodes = with_far_partners(network, network.sites.within(block.corner, block.size));
        for &node in &nodes {
            self.visited += usize::from(!self.is_visited[node]);
            self.is_visited[node] = true;
        }
        search.hold_counts(self.visited as f64 / network.nodes() as f64, TUNING.box_count_bias);
        let states_in_box =
            |search: &Search| nodes.iter().map(|&node| search.state(node) as u32).collect_vec();
        let before = (self.spreads && !block.is_part).then(|| states_in_box(search));
        let fill = |search: &mut Search| Ok(Refill::kept_if(fill_at_random(search)));
        if refill(search, &nodes, fill)? == Refill::Restored {
            self.blocks.extend(block.parts(TUNING.smallest_box_side));
        } else if before.is_some_and(|before| is_blank(&states_in_box(search), &before)) {
            search.steer_without(nodes);
        }
        Ok(true)
    }
}

enum Stage {
    /// Nothing is laid yet.
    Beginning,
    Sweeping,
    /// With the states that the sweep laid, if it was the plain one.
    Refilling(Pass, Option<Vec<u32>>),
    Spreading(Box<Spread>),
    /// With the blank solution to fall back on, and the work at which to do so.
    SweepingAtRandom(Vec<u32>, u64),
    MendingCounts(CountMender),
}

pub(in crate::solve) struct Sweep {
    fill: Repair,
    stage: Stage,
    /// The work of refilling. It is bounded, so none of it counts as wasted.
    refill_work: u64,
}

impl Sweep {
    /// `search` has a policy that sweeps, and only prefers the counts.
    pub fn new(search: Search) -> Self {
        Self { fill: Repair::new(search), stage: Stage::Beginning, refill_work: 0 }
    }
}

/// Whether `states` are all but the same as the `background`.
fn is_blank(states: &[u32], background: &[u32]) -> bool {
    let unchanged = states.iter().zip(background).filter(|(state, plain)| state == plain).count();
    unchanged * 100 > states.len() * TUNING.blank_percent
}

impl Sweep {
    fn stage_after_sweep(&mut self, job: &Job, is_plain: bool) -> Stage {
        let search = self.fill.search_mut();
        search.end_sweep(job.settings.heuristics);
        if job.settings.verdict_only {
            return Stage::MendingCounts(CountMender::default());
        }
        if is_plain {
            search.steer_without(0..job.task.network.nodes());
        }
        Stage::Refilling(Pass::new(&job.task), is_plain.then(|| search.states()))
    }

    fn stage_after_pass(&mut self, job: &Job, background: Option<Vec<u32>>) -> Stage {
        let work_limit = self.work() + TUNING.random_sweep_effort.for_nodes(job.task.network.nodes());
        let search = self.fill.search_mut();
        search.steer_by_all();
        let states = search.states();
        // A count may ask for a grid that is nearly blank.
        let has_counts = job.task.globals.iter().any(|global| global.as_count().is_some());
        if !has_counts
            && background.is_some_and(|background| is_blank(&states, &background))
            && search.restart()
        {
            search.begin_random_sweep();
            return Stage::SweepingAtRandom(states, work_limit);
        }
        Stage::MendingCounts(CountMender::default())
    }
}

impl Strategy for Sweep {
    fn step(&mut self, job: &mut Job) -> Result<Standing> {
        let work_before = self.fill.work();
        match &mut self.stage {
            Stage::Beginning => {
                let is_laid = self.fill.search_mut().fill_with_background()?;
                self.stage = if is_laid { self.stage_after_sweep(job, true) } else { Stage::Sweeping };
            }
            Stage::Sweeping => {
                let status = self.fill.step(job)?;
                if status == Standing::Solved {
                    self.stage = self.stage_after_sweep(job, true);
                    return Ok(Standing::Working);
                }
                return Ok(status);
            }
            Stage::Refilling(pass, background) => {
                if !pass.refill_next(self.fill.search_mut(), job)? {
                    self.stage = match background.take() {
                        Some(background) if pass.spreads => {
                            Stage::Spreading(Box::new(Spread::new(self.fill.search(), background)))
                        }
                        background => self.stage_after_pass(job, background),
                    };
                }
            }
            Stage::Spreading(spread) => {
                if !spread.refill_next(self.fill.search_mut())? {
                    let background = std::mem::take(&mut spread.background);
                    self.stage = self.stage_after_pass(job, Some(background));
                }
            }
            Stage::SweepingAtRandom(blank, work_limit) if work_before > *work_limit => {
                let search = self.fill.search_mut();
                search.end_sweep(job.settings.heuristics);
                return Ok(if search.adopt(blank) { Standing::Solved } else { Standing::GaveUp });
            }
            // Other strategies may yet do better, so this work is not excused.
            Stage::SweepingAtRandom(..) => {
                if self.fill.step(job)? == Standing::Solved {
                    self.stage = self.stage_after_sweep(job, false);
                }
                return Ok(Standing::Working);
            }
            Stage::MendingCounts(mender) => return mender.step(self.fill.search_mut(), job),
        }
        self.refill_work += self.fill.work() - work_before;
        Ok(Standing::Working)
    }

    fn work(&self) -> u64 {
        self.fill.work()
    }

    fn useful_work(&self) -> u64 {
        let mending = if let Stage::MendingCounts(mender) = &self.stage { mender.useful_work } else { 0 };
        self.fill.useful_work() + self.refill_work + mending
    }

    fn search(&self) -> &Search {
        self.fill.search()
    }

    fn search_mut(&mut self) -> &mut Search {
        self.fill.search_mut()
    }

    fn into_search(self: Box<Self>) -> Search {
        Box::new(self.fill).into_search()
    }
}
