//! The 48 rotations and reflections of a cube.

use itertools::iproduct;

use super::geometry::{Point, STEPS};

/// Axis `k` of the result is axis `axes[k]` of the source, reversed if `flips[k]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Turn {
    axes: [usize; 3],
    flips: [bool; 3],
}

impl Turn {
    pub const NONE: Self = Self { axes: [0, 1, 2], flips: [false; 3] };
    /// Counter-clockwise on the page: east becomes north.
    pub const QUARTER: Self = Self { axes: [1, 0, 2], flips: [false, true, false] };

    pub fn new(axes: [usize; 3], flips: [bool; 3]) -> Self {
        Self { axes, flips }
    }

    pub fn reflection(axis: usize) -> Self {
        Self { flips: [0, 1, 2].map(|k| k == axis), ..Self::NONE }
    }

    pub fn quarters(count: usize) -> Self {
        (0..count % 4).fold(Self::NONE, |turn, _| turn.then(Self::QUARTER))
    }

    /// One of the eight ways to see a sample, in the order in which `symmetry` takes them.
    pub fn of_view(view: usize) -> Self {
        let reflection = if view % 2 == 1 { Self::reflection(0) } else { Self::NONE };
        Self::quarters(view / 2).then(reflection)
    }

    /// The 24 rotations, starting with the four about z.
    pub fn rotations() -> impl Iterator<Item = Self> {
        let axes = [[0, 1, 2], [1, 2, 0], [2, 0, 1], [1, 0, 2], [0, 2, 1], [2, 1, 0]];
        let tilted = iproduct!(axes.into_iter().enumerate(), 0..8_u32)
            .filter(|&((index, _), signs)| (index < 3) == (signs.count_ones() % 2 == 0))
            .map(|((_, axes), signs)| Self { axes, flips: [0, 1, 2].map(|k| signs >> k & 1 == 1) })
            .filter(|turn| turn.axes[2] != 2 || turn.flips[2]);
        (0..4).map(Self::quarters).chain(tilted)
    }

    /// This turn followed by `next`.
    pub fn then(self, next: Self) -> Self {
        Self {
            axes: next.axes.map(|axis| self.axes[axis]),
            flips: [0, 1, 2].map(|k| next.flips[k] != self.flips[next.axes[k]]),
        }
    }

    /// Reorders a value that has one entry for each axis, such as an extent.
    pub fn permute<T: Copy>(self, values: [T; 3]) -> [T; 3] {
        self.axes.map(|axis| values[axis])
    }

    /// Where `point` lands when a box of this extent turns and is put back at the origin.
    pub fn apply(self, point: Point, extent: Point) -> Point {
        let point = self.permute(point);
        let extent = self.permute(extent);
        [0, 1, 2].map(|k| if self.flips[k] { extent[k] - 1 - point[k] } else { point[k] })
    }

    /// Where a step goes.
    pub fn step(self, step: Point) -> Point {
        self.apply(step, [1; 3])
    }

    /// Which side a face on `side` ends up on.
    pub fn side(self, side: usize) -> usize {
        let step = self.step(STEPS[side]);
        STEPS.iter().position(|&other| other == step).expect("a turn maps steps to steps")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use itertools::Itertools;

    #[test]
    fn the_rotations_are_a_group_of_24() {
        let all = Turn::rotations().collect_vec();
        assert_eq!(all.iter().unique().count(), 24);
        for (a, b) in iproduct!(&all, &all) {
            assert!(all.contains(&a.then(*b)));
            let point = [0, 1, 3];
            let extent = [2, 3, 5];
            assert_eq!(a.then(*b).apply(point, extent), b.apply(a.apply(point, extent), a.permute(extent)));
        }
    }

    #[test]
    fn a_quarter_turn_takes_east_to_north() {
        assert_eq!(Turn::QUARTER.side(0), 3);
    }
}
