//! One route that is still possible is kept. When a choice breaks it, it is mended from the break.
//!
//! Taking a choice back never breaks a route, so nothing is undone.

use std::collections::VecDeque;
use std::sync::Arc;

use itertools::Itertools;

use super::Route;
use super::strides::{Footholds, Stride};
use crate::base::tuning::TUNING;
use crate::constraints::ways::native::Ways;
use crate::native::propagator::{Propagator, Site};
use crate::native::queue::Queue;
use crate::native::wave::{Conflict, Wave};
use crate::network::cell_test::{NONE, Truth};
use crate::problem::geometry::{Point, sub};

/// A search for a detour also sets out from one more cell before the break, each time it has left this many.
const CELLS_PER_SOURCE: usize = 4;

/// Invariant: the route leads from a start to a goal, or is empty. Each of its cells but the `suspects` may be
/// clear, and has a move to the next that may be made.
pub(super) struct ReachPropagator {
    rule: Arc<Route>,
    footholds: Footholds,
    /// Every offset that a move looks at, and zero.
    offsets: Vec<Point>,
    route: Vec<u32>,
    /// Each cell's place on the route, or `NONE`.
    places: Vec<u32>,
    suspects: Queue,
    /// While a detour is sought: the cell before each that it has reached, or `NONE`. A source is its own.
    before: Vec<u32>,
}

impl ReachPropagator {
    pub fn new(rule: Arc<Route>) -> Self {
        let cells = rule.demands.is_goal.len();
        let offsets = rule.course.strides.iter().flat_map(|stride| &stride.needs).map(|need| need.at);
        Self {
            footholds: Footholds::new(rule.course.clone()),
            offsets: offsets.chain([[0; 3]]).unique().collect(),
            route: Vec::new(),
            places: vec![NONE; cells],
            suspects: Queue::new(cells),
            before: vec![NONE; cells],
            rule,
        }
    }

    fn may_stand(&self, cell: usize) -> bool {
        self.footholds.can_stand(cell) != Truth::No
    }

    /// If the route breaks at or just after `cell`: how many of its cells lie before the break.
    fn break_at(&self, cell: usize) -> Option<usize> {
        let grid = &self.rule.course.space.grid;
        let place = self.places[cell];
        let place = (place != NONE).then_some(place as usize)?;
        if !self.may_stand(cell) {
            return Some(place);
        }
        let from = grid.point(cell);
        let next = *self.route.get(place + 1)? as usize;
        let leads_on = |stride: &Stride| {
            self.rule.course.space.beside(from, stride.step) == Some(next)
                && self.footholds.landing(stride, from, Truth::Maybe).is_some()
        };
        (!self.rule.course.strides.iter().any(leads_on)).then_some(place + 1)
    }

    /// Seeks a way from a start, or from the first `sound` cells of the route, to a goal or to a later cell of it.
    /// Gives the cells that it reached, and the last of that way if there is one.
    fn seek(&mut self, sound: usize, wave: &mut Wave) -> (Vec<u32>, Option<usize>) {
        let rule = self.rule.clone();
        let grid = &rule.course.space.grid;
        let mut reached = Vec::new();
        let mut front = VecDeque::new();
        let mut sources = 0..sound + rule.demands.starts.len();
        for turn in 0.. {
            while (front.is_empty() || turn % CELLS_PER_SOURCE == 0)
                && let Some(index) = sources.next()
            {
                let cell = if index < sound {
                    self.route[sound - 1 - index] as usize
                } else {
                    rule.demands.starts[index - sound]
                };
                if self.before[cell] == NONE && self.may_stand(cell) {
                    self.before[cell] = cell as u32;
                    reached.push(cell as u32);
                    front.push_back(cell);
                    break;
                }
            }
            let Some(cell) = front.pop_front() else { break };
            if rule.demands.is_goal[cell] || (sound..self.route.len()).contains(&(self.places[cell] as usize))
            {
                return (reached, Some(cell));
            } else if turn > TUNING.longest_detour && !self.route.is_empty() && wave.guess() {
                break;
            }
            let from = grid.point(cell);
            for stride in &rule.course.strides {
                let to = rule.course.space.beside(from, stride.step).filter(|&to| self.before[to] == NONE);
                if let Some(to) = to.and_then(|_| self.footholds.landing(stride, from, Truth::Maybe)) {
                    self.before[to] = if (self.places[to] as usize) < sound { to } else { cell } as u32;
                    reached.push(to as u32);
                    front.push_back(to);
                }
            }
        }
        (reached, None)
    }

    /// Puts the way that `seek` found, which ends on `last`, in place of the broken part.
    fn splice(&mut self, sound: usize, last: usize) {
        let earlier = |&cell: &u32| Some(self.before[cell as usize]).filter(|&before| before != cell);
        let mut detour: Vec<u32> = std::iter::successors(Some(last as u32), earlier).collect();
        detour.reverse();
        let first_place = self.places[detour[0] as usize] as usize;
        let from = if first_place < sound { first_place } else { 0 };
        let to =
            if self.rule.demands.is_goal[last] { self.route.len() } else { self.places[last] as usize + 1 };
        let moved = if detour.len() == to - from { to } else { usize::MAX };
        self.route.splice(from..to, detour).for_each(|cell| self.places[cell as usize] = NONE);
        for (place, &cell) in self.route.iter().enumerate().take(moved).skip(from) {
            self.places[cell as usize] = place as u32;
        }
    }
}

impl Propagator for ReachPropagator {
    fn observe(&mut self, wave: &Wave, site: Site) {
        if !self.footholds.observe(wave, site) || self.route.is_empty() {
            return;
        }
        let grid = &self.rule.course.space.grid;
        let point = grid.point(site.cell);
        let users = self
            .offsets
            .iter()
            .filter_map(|&offset| self.rule.course.space.beside(point, sub([0; 3], offset)));
        users.filter(|&cell| self.places[cell] != NONE).for_each(|cell| self.suspects.push(cell as u32));
    }

    fn enforce(&mut self, wave: &mut Wave) -> Result<(), Conflict> {
        loop {
            let mut suspects = std::mem::take(&mut self.suspects);
            suspects.retain(|cell| self.break_at(cell).is_some());
            let first_break = suspects.iter().filter_map(|cell| self.break_at(cell)).min();
            self.suspects = suspects;
            let Some(sound) = first_break.or(self.route.is_empty().then_some(0)) else { return Ok(()) };
            let (reached, last) = self.seek(sound, wave);
            wave.charge(reached.len() as u64)?;
            if let Some(last) = last {
                self.splice(sound, last);
            }
            reached.into_iter().for_each(|cell| self.before[cell as usize] = NONE);
            if last.is_none() {
                let place = self.route.get(sound).map(|&cell| wave.network.sites.site(cell as usize).0);
                return Err(Conflict { place });
            }
        }
    }
}
