//! How hexagons lie in rows and columns.

use super::geometry::Point;

/// Every other line of a hexagonal grid is shifted by half a cell. By default the lines are rows of
/// pointy-topped hexagons, and the odd ones lie further east.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Stagger {
    /// The lines are columns of flat-topped hexagons, and the shifted ones lie further south.
    pub columns: bool,
    /// The even lines are the shifted ones.
    pub even: bool,
}

impl Stagger {
    /// The axis on which the lines are numbered.
    pub fn axis(self) -> usize {
        usize::from(!self.columns)
    }

    pub fn is_shifted(self, point: Point) -> bool {
        (point[self.axis()] & 1 == 1) != self.even
    }

    /// The names of the sides, in the order of `steps`.
    pub fn side_names(self) -> [&'static str; 6] {
        match self.columns {
            false => ["east", "west", "southeast", "northwest", "southwest", "northeast"],
            true => ["south", "north", "southeast", "northwest", "northeast", "southwest"],
        }
    }

    /// The steps to the neighbours of `point`: two along its line, and four to the lines beside it.
    #[inline]
    pub fn steps(self, point: Point) -> [Point; 6] {
        let ahead = i32::from(self.is_shifted(point));
        let step =
            |along: i32, across: i32| if self.columns { [across, along, 0] } else { [along, across, 0] };
        [step(1, 0), step(-1, 0), step(ahead, 1), step(ahead - 1, -1), step(ahead - 1, 1), step(ahead, -1)]
    }
}
