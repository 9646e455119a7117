//! Moves with their tiles looked up, and which of them can be made.

use crate::constraints::prelude::*;
use crate::constraints::ways::native::Ways;
use crate::model::space::Space;
use crate::native::propagator::Site;
use crate::native::wave::Wave;
use crate::network::cell_test::{CellTest, Doubts, Truth};
use crate::problem::geometry::Point;

/// The number of the set of tiles that a player can be on.
pub(super) const CLEAR: usize = 0;

#[derive(Clone, Debug)]
pub(super) struct Stride {
    pub step: Point,
    /// That the step lands on a clear cell is among them.
    pub needs: Vec<Need>,
}

/// An open cell whose tile is in one of the constraint's sets, or is not.
#[derive(Clone, Copy, Debug)]
pub(super) struct Need {
    pub at: Point,
    pub set: usize,
    pub is_in: bool,
}

/// The strides in terms of states.
pub(super) struct Course {
    pub space: Arc<Space>,
    /// For each set.
    pub tests: Vec<CellTest>,
    pub strides: Vec<Stride>,
}

/// What a wave says of a course.
pub(super) struct Footholds {
    pub course: Arc<Course>,
    /// For each set, whether each cell is in it; `None` where it is blocked.
    truths: Vec<Vec<Option<Truth>>>,
    doubtful: Doubts,
}

impl Footholds {
    pub fn new(course: Arc<Course>) -> Self {
        Self {
            truths: vec![vec![None; course.space.len()]; course.tests.len()],
            doubtful: Doubts::default(),
            course,
        }
    }

    /// Where a stride lands, if it is at least so true that it can be made.
    #[inline]
    pub fn landing(&self, stride: &Stride, from: Point, least: Truth) -> Option<usize> {
        let space = &self.course.space;
        let is_met = |need: &Need| {
            let truth = space.beside(from, need.at).and_then(|cell| self.truths[need.set][cell]);
            truth.is_some_and(|truth| if need.is_in { truth >= least } else { truth.negated() >= least })
        };
        stride.needs.iter().all(is_met).then(|| space.beside(from, stride.step))?
    }
}

impl Ways for Footholds {
    fn observe(&mut self, wave: &Wave, site: Site) -> bool {
        let mut has_changed = false;
        for (test, truths) in self.course.tests.iter().zip(&mut self.truths) {
            let new = test.mask(site.cell).map(|mask| Truth::of(wave.domain(site.node), mask));
            let old = std::mem::replace(&mut truths[site.cell], new);
            self.doubtful.note(old.unwrap_or(Truth::No), new.unwrap_or(Truth::No));
            has_changed |= old != new;
        }
        has_changed
    }

    fn is_sure(&self) -> bool {
        self.doubtful.are_settled()
    }

    fn can_stand(&self, cell: usize) -> Truth {
        self.truths[CLEAR][cell].unwrap_or(Truth::No)
    }

    #[inline]
    fn onward(&self, cell: usize, least: Truth, visit: impl FnMut(usize)) {
        let from = self.course.space.grid.point(cell);
        self.course.strides.iter().filter_map(|stride| self.landing(stride, from, least)).for_each(visit);
    }
}
