//! The solid cells of the components that are in place, and how a new one sits among them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::plan::Frame;
use super::structure::Part;
use crate::problem::Problem;
use crate::problem::geometry::{Point, Region, STEPS, add, is_within, points, sub};

/// What is wrong with the way that a component sits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Misfit {
    Blank,
    Overlapping(Point),
    Detached,
    Floating(Point),
}

impl std::fmt::Display for Misfit {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Blank => f.write_str("has no solid tile"),
            Self::Overlapping(cell) => write!(f, "overlaps something at {cell:?}"),
            Self::Detached => f.write_str("does not touch its parent"),
            Self::Floating(cell) => write!(f, "has a piece that floats free, at {cell:?}"),
        }
    }
}

/// The step that fills each solid cell.
#[derive(Default)]
pub(super) struct World(FxHashMap<Point, usize>);

impl World {
    pub fn add(&mut self, index: usize, part: &Part) {
        self.0.extend(part.cells().map(|cell| (cell, index)));
    }

    /// Takes away step `index` and every later one.
    pub fn truncate(&mut self, index: usize) {
        self.0.retain(|_, owner| *owner < index);
    }

    pub fn owner(&self, cell: Point) -> Option<usize> {
        self.0.get(&cell).copied()
    }

    pub fn touches(&self, cell: Point, wanted: impl Fn(usize) -> bool) -> bool {
        STEPS.iter().any(|&step| self.owner(add(cell, step)).is_some_and(&wanted))
    }

    /// `problem` in a box at `origin`, with the cells blocked that are filled already.
    pub fn seed(&self, problem: &Problem, origin: Point) -> Problem {
        let filled = self
            .0
            .keys()
            .map(|&cell| sub(cell, origin))
            .filter(|&cell| is_within(problem.size.extent(), cell));
        let filled: Vec<Point> = filled.collect();
        if filled.is_empty() { problem.clone() } else { problem.clone().block(Region::cells(filled)) }
    }

    /// The void mask: for each column under `child` in which `parent` has anything, how many cells lie
    /// between the face of the parent's box on `side` and its first solid one. In rising order.
    pub fn void_depths(&self, parent: usize, frame: Frame, side: usize, child: Frame) -> Vec<i32> {
        let axis = side / 2;
        let mut face = frame.overlap(child);
        let mut corner = [0, 1, 2].map(|k| frame.origin[k].max(child.origin[k]));
        (face[axis], corner[axis]) =
            (1, frame.origin[axis] + if side.is_multiple_of(2) { frame.extent[axis] - 1 } else { 0 });
        let depth = |top: Point| {
            (0..frame.extent[axis]).find(|&depth| self.owner(shifted(top, side, -depth)) == Some(parent))
        };
        let mut depths: Vec<i32> = points(face).filter_map(|offset| depth(add(corner, offset))).collect();
        depths.sort_unstable();
        depths
    }

    /// Judges `part` where it is. The root has no parent, and stands on the ground.
    pub fn misfit(&self, part: &Part, parent: Option<usize>) -> Option<Misfit> {
        let mut left = FxHashSet::default();
        if let Some(cell) = part.cells().find(|&cell| self.owner(cell).is_some() || !left.insert(cell)) {
            return Some(Misfit::Overlapping(cell));
        }
        if left.is_empty() {
            return Some(Misfit::Blank);
        }
        let parent = parent?;
        let mut held: Vec<Point> =
            left.iter().copied().filter(|&cell| self.touches(cell, |_| true)).collect();
        if !held.iter().any(|&cell| self.touches(cell, |owner| owner == parent)) {
            return Some(Misfit::Detached);
        }
        while let Some(cell) = held.pop() {
            if left.remove(&cell) {
                held.extend(STEPS.map(|step| add(cell, step)));
            }
        }
        left.into_iter().min().map(Misfit::Floating)
    }
}

/// `point`, moved `distance` towards `side`.
pub(super) fn shifted(point: Point, side: usize, distance: i32) -> Point {
    add(point, STEPS[side].map(|step| step * distance))
}
