//! An artist's map, box by box: lay the sample's backgrounds, and refill small boxes that overlap.
//!
//! Such a sample has lines that can end only in a few ways. A search of the whole grid sooner or later closes a hole
//! round a loose end, and the larger the grid, the surer that is. Here the grid is a solution at all times, and a box
//! that is stubborn stays as it was. So a cell costs the same at any size.
//!
//! The boxes of a batch are apart, and all are steered by what was placed before it. So they can be filled in any
//! order, and the number of threads changes nothing.

mod filler;
mod layout;
mod scope;
mod strata;

use std::sync::Arc;

use log::log;
use rand::SeedableRng;

use super::filling::Filling;
use super::options::Settings;
use super::pieces::Pieces;
use super::solver::Solver;
use crate::base::bits::{self, Bits};
use crate::base::budget::unless_stopped;
use crate::base::error::Result;
use crate::base::parallel;
use crate::base::status::Status;
use crate::base::tuning::TUNING;
use crate::native::random::Rng;
use crate::native::tally::Tally;
use crate::network::Network;
use crate::problem::geometry::{is_within, points, sub};
use filler::Filler;
use layout::Patch;
use scope::first_rows;
pub(super) use scope::{goes_first, is_a_map, suits};

/// About what one box takes.
const WORK_PER_BOX: u64 = 20_000;

pub(super) struct Quilt {
    network: Arc<Network>,
    filler: Filler,
    /// A solution.
    states: Vec<u32>,
    /// Whether each node has been in a box. Only those are in `tally`: the rest is yet to be refilled, and the first
    /// boxes would be crowded to make up for it.
    is_visited: Vec<bool>,
    tally: Tally,
    /// The patches of the later batches, by group. Each list is taken from its end.
    groups: Vec<Vec<Patch>>,
    /// Those left in this batch, and the part of the tally that each is steered by.
    batch: Vec<Patch>,
    inherited: Tally,
    /// The box that the last step paused in.
    paused: Option<(Patch, Filling)>,
    boxes: usize,
    boxes_done: usize,
    /// Whether the first boxes have shown that a quilt can be like this sample.
    is_promising: bool,
    /// A solution that was found before, and is the result unless the quilt is nearer.
    rival: Option<Vec<u32>>,
    work: u64,
    changed: Vec<Patch>,
    /// For each state, the set of it alone.
    singles: Vec<Bits>,
}

impl Quilt {
    /// `None` if the problem or the settings do not suit. It fails if it is stopped.
    pub fn new(solver: &Solver, settings: &Settings) -> Result<Option<Self>> {
        let network = &solver.network;
        let Some(domains) = solver.start.packed.clone().filter(|_| suits(&solver.model, network)) else {
            return Ok(None);
        };
        let rows = first_rows(solver, settings, &domains);
        let rows = rows.inspect_err(|obstacle| log!(settings.log_level(), "no quilt: {obstacle}"));
        let Ok(rows) = rows else { return Ok(None) };

        settings.budget.reserve(5 * network.nodes() as u64, "this grid")?;
        let grid = network.sites.nodes;
        let mut groups = layout::groups(grid, &mut Rng::seed_from_u64(settings.seed));
        groups.reverse();
        Ok(Some(Self {
            network: network.clone(),
            filler: Filler::new(network.clone(), domains, settings.clone()),
            states: rows
                .iter()
                .flat_map(|&state| std::iter::repeat_n(state, grid.extent[0] as usize))
                .collect(),
            is_visited: vec![false; network.nodes()],
            tally: Tally::new(network),
            boxes: groups.iter().map(Vec::len).sum(),
            groups,
            batch: Vec::new(),
            inherited: Tally::new(network),
            paused: None,
            boxes_done: 0,
            is_promising: false,
            rival: None,
            work: 0,
            changed: vec![Patch::whole(grid)],
            singles: bits::singles(network.words, network.states),
        }))
    }

    /// A quilt to take the place of `states`, if those are a solution that is far from the sample. It fails if it is
    /// stopped.
    pub fn against(states: Vec<u32>, solver: &Solver, settings: &Settings) -> Result<Option<Self>> {
        let distance = solver.network.distance_from_sample(&states);
        if distance.is_none_or(|distance| distance <= TUNING.far_enough_for_quilt) {
            return Ok(None);
        }
        Ok(Self::new(solver, settings)?.map(|quilt| Self { rival: Some(states), ..quilt }))
    }

    /// Batches grow with what is done, since the tally then changes ever more slowly.
    fn begin_batch(&mut self) {
        let Some(group) = self.groups.last_mut() else { return };
        let (fewest, most) = TUNING.quilt_batches.into_inner();
        let wanted = self.boxes_done.clamp(fewest, most);
        let size = group.len().div_ceil(group.len().div_ceil(wanted));
        self.batch = group.split_off(group.len() - size);
        if group.is_empty() {
            self.groups.pop();
        }
        // Each box makes up for its share of what is amiss, and for no more than a box can.
        let total = f64::from(self.tally.total().max(1));
        self.inherited = self.tally.scaled((TUNING.inherited_nodes / total).min(1.0 / size as f64));
    }

    /// Fills so many boxes of the batch, on every core.
    fn fill_whole_boxes(&mut self, most: usize) -> Result<()> {
        let patches = self.batch.split_off(self.batch.len().saturating_sub(most));
        let Self { filler, states, inherited, .. } = self;
        let filled = parallel::map(&patches, |&patch| filler.begin(patch, states, inherited)?.finish());
        for (patch, states) in patches.into_iter().zip(filled) {
            self.work += WORK_PER_BOX;
            self.keep(patch, &states?);
        }
        Ok(())
    }

    fn fill_for(&mut self, work: u64) -> Result<()> {
        self.work = self.work.saturating_add(work);
        if self.paused.is_none()
            && let Some(patch) = self.batch.pop()
        {
            self.paused = Some((patch, self.filler.begin(patch, &self.states, &self.inherited)?));
        }
        if let Some((patch, mut filling)) = self.paused.take() {
            match filling.advance(work)? {
                Some(states) => self.keep(patch, states),
                None => self.paused = Some((patch, filling)),
            }
        }
        Ok(())
    }

    /// Takes the box out of the new `states` of its patch.
    fn keep(&mut self, patch: Patch, states: &[u32]) {
        let network = &*self.network;
        let nodes = points(patch.extent).zip(patch.nodes(network.sites.nodes)).zip(states);
        for ((at, node), &state) in nodes {
            if !is_within(patch.block.size, sub(at, patch.block.corner)) {
                continue;
            }
            let old = std::mem::replace(&mut self.states[node], state);
            if std::mem::replace(&mut self.is_visited[node], true) {
                self.tally.remove(network.zone(node), Tally::entry(network, node, old as usize));
            }
            self.tally.add(network.zone(node), Tally::entry(network, node, state as usize));
        }
        self.boxes_done += 1;
        self.changed.push(patch);
    }

    /// Some samples are all long lines, which no box can begin. Their quilt stays nearly blank.
    fn status_after_batch(&mut self) -> Option<Status> {
        let is_time_to_judge = self.boxes_done >= TUNING.boxes_to_judge_quilt.min(self.boxes / 4);
        let is_finished = self.groups.is_empty();
        if !is_finished && (self.is_promising || !is_time_to_judge) {
            return None;
        }
        let distance = self.tally.distance(&self.network);
        self.is_promising |= distance <= TUNING.furthest_quilt;
        log!(
            self.filler.settings.log_level(),
            "quilt: {} of {} boxes, distance {distance:.3}",
            self.boxes_done,
            self.boxes
        );
        if self.is_promising { is_finished.then_some(Status::Solved) } else { Some(Status::Unknown) }
    }

    /// The status once the rival, if there is one, has taken the place of a quilt that is no better.
    fn settle_with_rival(&mut self, status: Status) -> Status {
        let Some(rival) = self.rival.take() else { return status };
        let distance = |states: &[u32]| self.network.distance_from_sample(states);
        if status != Status::Solved || distance(&rival) <= distance(&self.states) {
            self.states = rival;
            self.is_visited.fill(true);
            self.boxes_done = self.boxes;
            self.changed.push(Patch::whole(self.network.sites.nodes));
        }
        Status::Solved
    }
}

impl Pieces for Quilt {
    fn step(&mut self, work: u64) -> Result<Option<Status>> {
        if self.batch.is_empty() && self.paused.is_none() {
            self.begin_batch();
        }
        let filled = match work {
            0 if self.paused.is_some() => self.fill_for(WORK_PER_BOX),
            0 => self.fill_whole_boxes(1),
            _ if self.paused.is_some() || work < 2 * WORK_PER_BOX => self.fill_for(work.min(WORK_PER_BOX)),
            _ => self.fill_whole_boxes(usize::try_from(work / WORK_PER_BOX).unwrap_or(usize::MAX)),
        };
        let is_batch_done = self.batch.is_empty() && self.paused.is_none();
        let status = match unless_stopped(filled)? {
            None => Some(Status::Unknown),
            Some(()) if is_batch_done => self.status_after_batch(),
            Some(()) => None,
        };
        Ok(status.map(|status| self.settle_with_rival(status)))
    }

    fn work(&self) -> u64 {
        self.work
    }

    fn progress(&self) -> f64 {
        self.boxes_done as f64 / self.boxes as f64
    }

    fn domain(&self, node: usize) -> &[u64] {
        if self.is_visited[node] {
            &self.singles[self.states[node] as usize]
        } else {
            self.filler.domains.domain(node)
        }
    }

    fn changed(&self) -> Vec<usize> {
        self.changed.iter().flat_map(|patch| patch.nodes(self.network.sites.nodes)).collect()
    }

    fn clear_changes(&mut self) {
        self.changed.clear();
    }

    fn is_polished(&self) -> bool {
        false
    }

    fn states(&self) -> Vec<u32> {
        self.states.clone()
    }

    fn into_states(self: Box<Self>) -> Vec<u32> {
        self.states
    }
}
