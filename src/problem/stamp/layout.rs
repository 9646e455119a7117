//! Where the cells of a map lie in its picture, to the pixel as Tiled puts them.

use crate::problem::geometry::{Point, points};
use crate::problem::hexagons::Stagger;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Orthogonal,
    Isometric,
    /// Diamonds, which lie as hexagons would whose straight sides had no length.
    Staggered(Stagger),
    /// With the length in pixels of the two straight sides.
    Hexagonal(Stagger, i32),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout {
    pub shape: Shape,
    /// A cell's width and height in pixels.
    pub cell: [i32; 2],
    /// Whether an orthogonal map is drawn from the right, and whether from the bottom.
    pub backwards: [bool; 2],
}

/// The distances between the cells of a staggered or hexagonal map.
struct Pitch {
    /// From one cell to the next in its line.
    along: i64,
    /// From one line to the next.
    across: i64,
    /// How far a line reaches into the next.
    overlap: i64,
}

impl Layout {
    pub fn new(shape: Shape, cell: [i32; 2]) -> Self {
        Self { shape, cell, backwards: [false; 2] }
    }

    pub fn stagger(&self) -> Option<Stagger> {
        match self.shape {
            Shape::Orthogonal | Shape::Isometric => None,
            Shape::Staggered(stagger) | Shape::Hexagonal(stagger, _) => Some(stagger),
        }
    }

    fn pitch(&self, stagger: Stagger) -> Pitch {
        let side = if let Shape::Hexagonal(_, side) = self.shape { i64::from(side) } else { 0 };
        // Tiled rounds these cells down to an even size.
        let cell = self.cell.map(|length| i64::from(length & !1));
        let overlap = (cell[stagger.axis()] - side) / 2;
        Pitch { along: cell[1 - stagger.axis()], across: overlap + side, overlap }
    }

    /// The size in pixels of a map of `extent` cells.
    pub fn size(&self, extent: Point) -> [i64; 2] {
        let [columns, rows, _] = extent.map(i64::from);
        let [width, height] = self.cell.map(i64::from);
        match self.shape {
            Shape::Orthogonal => [columns * width, rows * height],
            Shape::Isometric => [(columns + rows) * width / 2, (columns + rows) * height / 2],
            Shape::Staggered(stagger) | Shape::Hexagonal(stagger, _) => {
                let pitch = self.pitch(stagger);
                let (lines, length) = if stagger.columns { (columns, rows) } else { (rows, columns) };
                let across = lines * pitch.across + pitch.overlap;
                let along = length * pitch.along + if lines > 1 { pitch.along / 2 } else { 0 };
                if stagger.columns { [across, along] } else { [along, across] }
            }
        }
    }

    /// The bottom left corner of the box around a cell, which is where its tiles stand.
    pub fn foot(&self, point: Point, extent: Point) -> [i64; 2] {
        let [x, y, _] = point.map(i64::from);
        let [width, height] = self.cell.map(i64::from);
        match self.shape {
            Shape::Orthogonal => [x * width, (y + 1) * height],
            Shape::Isometric => {
                // With an odd width or height, Tiled rounds either way, depending on what is in view.
                let first_left = i64::from(extent[1]) * width / 2 - width / 2;
                let left = first_left + ((x - y) * width + 1).div_euclid(2);
                [left, (x + y) * height / 2 + height + height % 2]
            }
            Shape::Staggered(stagger) | Shape::Hexagonal(stagger, _) => {
                let pitch = self.pitch(stagger);
                let shift = if stagger.is_shifted(point) { pitch.along / 2 } else { 0 };
                match stagger.columns {
                    true => [x * pitch.across, y * pitch.along + shift + (height & !1)],
                    false => [x * pitch.along + shift, y * pitch.across + (height & !1)],
                }
            }
        }
    }

    /// A cell's width and height, in the units of objects' positions. On an isometric map those run along its axes.
    pub fn object_cell(&self) -> [f64; 2] {
        let [width, height] = self.cell.map(f64::from);
        [if self.shape == Shape::Isometric { height } else { width }, height]
    }

    /// The top left corner of the box round a cell, in those units.
    pub fn object_corner(&self, point: Point) -> [f64; 2] {
        let [width, height] = self.object_cell();
        if self.stagger().is_none() {
            return [f64::from(point[0]) * width, f64::from(point[1]) * height];
        }
        let [left, foot] = self.foot(point, [0; 3]);
        [left as f64, foot as f64 - height]
    }

    /// The cell whose middle is nearest to an object's position.
    pub fn cell_under(&self, place: [f64; 2]) -> Point {
        let size = self.object_cell();
        let pitch = self.object_corner([2, 2, 0]);
        let start = self.object_corner([0; 3]);
        let guess =
            |k: usize| (2.0 * place[k] / (pitch[k] - start[k]).max(1.0)).floor().clamp(-1e8, 1e8) as i32;
        let distance = |cell: &Point| {
            let corner = self.object_corner(*cell);
            (0..2).map(|k| ((corner[k] - place[k]) / size[k] + 0.5).powi(2)).sum::<f64>()
        };
        let near = points([3, 3, 1]).map(|[x, y, _]| [guess(0) + 1 - x, guess(1) + 1 - y, 0]);
        near.min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or_default()
    }

    /// The cells in the order in which they are drawn, which decides what covers what. It has only those
    /// that are `wanted`, which is told the height of each one's foot.
    pub fn drawing_order(&self, extent: Point, mut wanted: impl FnMut(Point, i64) -> bool) -> Vec<Point> {
        let mut cells: Vec<Point> =
            points(extent).filter(|&cell| wanted(cell, self.foot(cell, extent)[1])).collect();
        cells.sort_by_cached_key(|&point| {
            let [x, y] = self.foot(point, extent);
            [if self.backwards[1] { -y } else { y }, if self.backwards[0] { -x } else { x }]
        });
        cells
    }
}
