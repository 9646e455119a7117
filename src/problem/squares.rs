//! Pictures, seen as their whole square tiles.

use super::art::{Art, Color};
use super::geometry::Size;
use crate::base::error::{Result, refuse};

/// The squares are numbered row by row, through one picture after another.
#[derive(Clone)]
pub(crate) struct Squares {
    pub side: i32,
    pub pictures: Vec<Art>,
    /// The number of each picture's first square, and then the number of squares.
    starts: Vec<usize>,
}

impl Squares {
    pub fn new(pictures: &[Art], side: i32) -> Result<Self> {
        if pictures.is_empty() || side < 1 {
            refuse!("classes need a picture, and a tile size of at least 1");
        }
        let mut squares = Self { side, pictures: pictures.to_vec(), starts: vec![0] };
        for (index, picture) in pictures.iter().enumerate() {
            let [columns, rows] = squares.extent(index);
            if picture.extent[2] > 1 {
                refuse!("classes are found in flat pictures, and this has depth");
            } else if columns == 0 || rows == 0 {
                refuse!("a picture of {} is smaller than a tile of {side} pixels", Size::of(picture.extent));
            }
            squares.starts.push(squares.count() + columns as usize * rows as usize);
        }
        Ok(squares)
    }

    pub fn count(&self) -> usize {
        self.starts[self.starts.len() - 1]
    }

    /// The columns and rows of one picture.
    pub fn extent(&self, picture: usize) -> [i32; 2] {
        [0, 1].map(|axis| self.pictures[picture].extent[axis] / self.side)
    }

    /// A square's picture, and its column and row there.
    pub fn locate(&self, square: usize) -> (usize, [i32; 2]) {
        let picture = self.starts.partition_point(|&start| start <= square) - 1;
        let within = square - self.starts[picture];
        let columns = self.extent(picture)[0] as usize;
        (picture, [(within % columns) as i32, (within / columns) as i32])
    }

    /// The square at a column and row of a picture, unless that is outside it.
    pub fn at(&self, picture: usize, [x, y]: [i32; 2]) -> Option<usize> {
        let [columns, rows] = self.extent(picture);
        let is_inside = (0..columns).contains(&x) && (0..rows).contains(&y);
        is_inside.then(|| self.starts[picture] + x as usize + y as usize * columns as usize)
    }

    pub fn beside(&self, square: usize, step: [i32; 2]) -> Option<usize> {
        let (picture, [x, y]) = self.locate(square);
        self.at(picture, [x + step[0], y + step[1]])
    }

    /// A square's rows of pixels.
    pub fn rows(&self, square: usize) -> impl Iterator<Item = &[Color]> {
        let (picture, [x, y]) = self.locate(square);
        let art = &self.pictures[picture];
        let side = self.side as usize;
        let rows = art.pixels.chunks_exact(art.extent[0] as usize).skip(y as usize * side).take(side);
        rows.map(move |row| &row[x as usize * side..][..side])
    }

    pub fn art(&self, square: usize) -> Art {
        let pixels = self.rows(square).flatten().map(|color| color.as_seen()).collect();
        Art { extent: [self.side, self.side, 1], pixels }
    }
}
