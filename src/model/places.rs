//! Where a footprint lies in its grid, as far as that decides which patterns it may hold.
//!
//! A pattern has the places of all its footprints in the samples. A footprint of the result may hold it if it has
//! every place of that footprint.

use super::Model;
use super::views::View;
use crate::layers::flats::Purpose;
use crate::problem::geometry::Point;
use crate::problem::grid::Grid;

/// A set of places, as bits. The first six are the sides that should look like the samples'.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Places(u16);

const ANY_SIDE: u16 = (1 << 6) - 1;
const ON_NO_SIDE: u16 = 1 << 6;
const ON_GROUND: u16 = 1 << 7;
const OFF_GROUND: u16 = 1 << 8;
/// A footprint of hexagons leans one way or the other, by the line that it starts on.
const SHIFTED: u16 = 1 << 9;
const UNSHIFTED: u16 = 1 << 10;

impl Places {
    pub const ALL: Self = Self(u16::MAX);

    pub fn add(&mut self, more: Self) {
        self.0 |= more.0;
    }

    pub fn includes(self, other: Self) -> bool {
        other.0 & !self.0 == 0
    }

    /// What is asked of a footprint with a blocked cell: only its shape.
    pub fn shape(self) -> Self {
        Self(self.0 & (SHIFTED | UNSHIFTED))
    }

    /// Why a pattern with the places `seen` may not lie at these.
    pub fn objection(self, seen: Self) -> &'static str {
        match self.0 & !seen.0 {
            missing if missing & (SHIFTED | UNSHIFTED) != 0 => "is no learned pattern",
            missing if missing & ON_GROUND != 0 => "is at the bottom, but is not ground",
            missing if missing & OFF_GROUND != 0 => "is ground, but is not at the bottom",
            missing if missing & ON_NO_SIDE != 0 => "belongs on a side of the grid",
            _ => "is on a side of the grid, where no sample has it",
        }
    }
}

impl Model {
    /// Whether all footprints of the result have the same places.
    pub fn has_one_place(&self) -> bool {
        let is_plain =
            self.problem.learn.as_ref().is_none_or(|learn| !learn.ground && learn.sides == [false; 6]);
        self.kernel.is_none() || (is_plain && self.space.lattice.phase_count() == 1)
    }

    /// The places of the footprint that starts at `start`, in a `sample` or else in the result.
    pub fn places(&self, sample: Option<&View>, start: Point) -> Places {
        let (Some(learn), Some(kernel)) = (&self.problem.learn, self.kernel) else {
            return Places::default();
        };
        let grid = sample.map_or(&self.space.grid, |view| &view.grid);
        let is_on = |&side: &usize| {
            let axis = side / 2;
            let inset = sample.map_or(0, |view| view.inset[side]);
            let edge = if side % 2 == 0 { grid.extent[axis] - kernel[axis] - inset } else { inset };
            start[axis] == edge
                && learn.sides[side]
                && sample.is_none_or(|view| learn.sides[view.side_was[side]])
        };
        let sides = match sample.is_some_and(|view| view.purpose == Purpose::MADE_UP) {
            true => ANY_SIDE | ON_NO_SIDE,
            false => (0..6).filter(is_on).fold(0, |sides, side| sides | 1 << side),
        };
        let ground =
            self.ground_level(grid).filter(|&(axis, _)| axis == 2 || sample.is_none_or(|view| view.upright));
        let level =
            if ground.is_some_and(|(axis, level)| start[axis] == level) { ON_GROUND } else { OFF_GROUND };
        let is_shifted = self.space.lattice.phase(start) == 1;
        Places(
            if sides == 0 { ON_NO_SIDE } else { sides }
                | level
                | if is_shifted { SHIFTED } else { UNSHIFTED },
        )
    }

    /// Where `ground` holds: the vertical axis, and the coordinate on it of the lowest footprints of `grid`. Where
    /// the samples and the result both wrap, those footprints start on the last row and wrap to the top.
    fn ground_level(&self, grid: &Grid) -> Option<(usize, i32)> {
        let (learn, kernel) = self.problem.learn.as_ref().filter(|learn| learn.ground).zip(self.kernel)?;
        if self.space.grid.extent[2] > 1 {
            return Some((2, 0));
        }
        Some((
            1,
            grid.extent[1] - if learn.periodic[1] && self.space.grid.periodic[1] { 1 } else { kernel[1] },
        ))
    }
}
