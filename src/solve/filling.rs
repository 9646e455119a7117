//! Refilling one box of a solution, a little at a time.
//!
//! Conflicts are repaired as in a plain solve, but never beyond the box. A box that takes too long goes back to what
//! it held, and is tried again in parts. So nothing can fail, and the work has a bound.

use super::block::Block;
use super::furnish::Furnisher;
use super::refill::box_around;
use super::solver::Solver;
use super::trouble::{Trouble, radius_after, with_margin};
use crate::base::budget::Budget;
use crate::base::error::{Error, Result};
use crate::base::tuning::TUNING;
use crate::native::heuristics::Heuristics;
use crate::native::policy::{Laziness, Policy};
use crate::native::search::{Progress, Search};
use crate::native::tally::Tally;
use crate::native::task::Task;
use crate::problem::geometry::{is_within, sub};

/// How a box is filled, and how soon it is given up.
#[derive(Clone, Copy)]
pub(super) struct Manner {
    pub heuristics: Heuristics,
    /// For the whole box. Its parts get the usual one.
    pub laziness: Laziness,
    /// The repairs in one place after which the box goes back to what it held.
    pub most_failures: u8,
    /// It is then tried in parts, unless it is no longer than this.
    pub smallest_side: i32,
}

impl Manner {
    /// For a sample of many tiles. A box that meets a dead end there seldom gets out, so it is given up early.
    pub fn for_maps(heuristics: Heuristics) -> Self {
        Self {
            heuristics,
            laziness: Laziness::HASTY,
            most_failures: TUNING.failures_in_map_box,
            smallest_side: TUNING.smallest_map_box,
        }
    }

    pub fn patient() -> Self {
        Self {
            heuristics: Heuristics::default(),
            laziness: Laziness::USUAL,
            most_failures: TUNING.failures_in_world_box,
            smallest_side: TUNING.smallest_box_side,
        }
    }
}

pub(super) struct Filling {
    manner: Manner,
    search: Search,
    /// The patch as it was before the present attempt, which is a solution.
    states: Vec<u32>,
    /// The boxes that are left, the next last.
    waiting: Vec<Block>,
    attempt: Option<Attempt>,
    /// For a layered map: what the box gets its objects from, once it is filled.
    furnishing: Option<(Solver, Task, Block)>,
    furnisher: Option<Furnisher>,
}

/// A box that is open.
struct Attempt {
    block: Block,
    work_limit: u64,
    trouble: Trouble,
}

impl Filling {
    /// `states` are those of a whole patch, in which `block` lies.
    pub fn new(
        task: &Task,
        states: Vec<u32>,
        block: Block,
        manner: Manner,
        seed: u64,
        budget: &Budget,
    ) -> Result<Self> {
        let search = Search::new(task, manner.heuristics, Policy::LOCAL, seed, budget)?;
        let mut search = search.ok_or_else(|| Error::internal("a part of a base has no solution"))?;
        let waiting = if search.adopt(&states) { vec![block] } else { Vec::new() };
        search.steer_without(0..states.len());
        Ok(Self { manner, search, states, waiting, attempt: None, furnishing: None, furnisher: None })
    }

    /// If `solver` is of a layered map, objects are then placed in the box. `task` has them in its domains.
    pub fn furnished(mut self, solver: &Solver, task: &Task) -> Self {
        let block = self.waiting.first().filter(|_| solver.model.space.is_layered);
        self.furnishing = block.map(|&block| (solver.clone(), task.clone(), block));
        self.search.keeps_strays = block.is_some();
        self
    }

    /// Steering counts these too, which were placed elsewhere.
    pub fn inherit(&mut self, tally: &Tally) {
        self.search.inherit(tally);
    }

    /// Goes on for about so much work, and gives the patch once it is finished. How the work is split changes
    /// nothing. It fails if it is stopped, since a box that was cut short would differ from one that was not.
    pub fn advance(&mut self, work: u64) -> Result<Option<&[u32]>> {
        let pause = self.search.work().saturating_add(work);
        while self.search.work() < pause && !self.search.budget().was_spent() {
            if let Some(attempt) = self.attempt.take() {
                self.go_on(attempt, pause);
            } else if let Some(block) = self.waiting.pop() {
                self.open(block);
            } else if let Some((solver, task, block)) = self.furnishing.take() {
                self.furnisher = Furnisher::new(&solver, &task, block, &mut self.search);
            } else if let Some(furnisher) = &mut self.furnisher {
                if !furnisher.step(&mut self.search)? {
                    self.furnisher = None;
                    self.states = self.search.states();
                }
            } else {
                break;
            }
        }
        self.search.budget().check()?;
        let is_finished = self.attempt.is_none() && self.waiting.is_empty();
        let is_furnished = self.furnishing.is_none() && self.furnisher.is_none();
        Ok((is_finished && is_furnished).then_some(&self.states))
    }

    pub fn finish(mut self) -> Result<Vec<u32>> {
        self.advance(u64::MAX)?;
        Ok(self.states)
    }

    fn nodes(&self, block: Block) -> Vec<usize> {
        self.search.task.network.sites.within(block.corner, block.size)
    }

    fn open(&mut self, block: Block) {
        let nodes = self.nodes(block);
        let work_limit = self.search.work() + TUNING.box_effort.for_nodes(nodes.len());
        self.search.set_laziness(if block.is_part { Laziness::USUAL } else { self.manner.laziness });
        if self.search.open_box(&nodes) {
            self.search.commit();
            self.attempt = Some(Attempt { block, work_limit, trouble: Trouble::default() });
        }
    }

    fn go_on(&mut self, mut attempt: Attempt, pause: u64) {
        while self.search.work() < attempt.work_limit && !self.search.budget().was_spent() {
            if self.search.work() >= pause {
                self.attempt = Some(attempt);
                return;
            }
            match self.search.step() {
                Progress::Working => {}
                Progress::Solved => {
                    self.states = self.search.states();
                    return;
                }
                Progress::Stuck(place) => {
                    let centre = place.or(self.search.last_decided());
                    if !centre.is_some_and(|centre| self.repair(&mut attempt, centre)) {
                        break;
                    }
                }
                Progress::Exhausted => break,
            }
        }
        self.give_up(attempt.block);
    }

    /// Reopens a part of the box round a conflict. False if that has failed too often there.
    fn repair(&mut self, attempt: &mut Attempt, centre: usize) -> bool {
        let failures = attempt.trouble.failures_at(centre);
        if failures >= self.manner.most_failures {
            return false;
        }
        let network = self.search.task.network.clone();
        let radius = radius_after(failures);
        let near = box_around(&network, centre, radius);
        attempt.trouble.note(&network, centre, &near);

        let Block { corner, size, .. } = attempt.block;
        let mut nodes = with_margin(&self.search, centre, radius, &near);
        nodes.retain(|&node| is_within(size, sub(network.sites.nodes.point(node), corner)));
        self.search.charge(near.len() as u64);
        if self.search.open_box(&nodes) {
            self.search.commit();
        }
        true
    }

    fn give_up(&mut self, block: Block) {
        if self.search.adopt(&self.states) {
            self.search.steer_without(self.nodes(block));
            self.waiting.extend(block.parts(self.manner.smallest_side));
        } else {
            self.waiting.clear();
        }
    }
}
