//! The classes of a picture's tiles, and what turns tiles into classes and back.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use super::art::{Art, Color};
use super::geometry::{Size, points};
use super::squares::Squares;
use crate::base::error::{Result, refuse};

/// A cell's picture depends on no class that is more cells away than this.
pub(crate) const REACH: i32 = 7;
/// The steps to a cell's neighbours: east, west, south and north, and then the corners.
pub(crate) const AROUND: [[i32; 2]; 8] =
    [[1, 0], [-1, 0], [0, 1], [0, -1], [1, 1], [-1, 1], [1, -1], [-1, -1]];

/// A classifier with its renderer.
pub(crate) trait Codec: Send + Sync + RefUnwindSafe {
    /// The class of each square.
    fn classify(&self, squares: &Squares) -> Result<Vec<u32>>;

    /// It must give the same picture to cells that have the same place, and the same classes within `REACH`.
    fn render(&self, map: &ClassMap) -> Result<Rendered>;
}

/// A flat grid of classes, to be drawn.
pub(crate) struct ClassMap {
    /// Where its first cell lies in the world.
    pub origin: [i64; 2],
    pub extent: [i32; 2],
    pub periodic: [bool; 2],
    /// `None` where a cell holds some other tile, or nothing.
    pub cells: Vec<Option<u32>>,
}

impl ClassMap {
    /// The cell that is a step away, unless that is outside.
    pub fn beside(&self, cell: usize, step: [i32; 2]) -> Option<usize> {
        let position = [cell as i32 % self.extent[0], cell as i32 / self.extent[0]];
        let [x, y] = [0, 1].map(|axis| {
            let value = position[axis] + step[axis];
            let length = self.extent[axis];
            (self.periodic[axis] || (0..length).contains(&value)).then(|| value.rem_euclid(length))
        });
        Some((x? + y? * self.extent[0]) as usize)
    }

    /// A cell's own class, and then those `AROUND` it.
    pub fn context(&self, cell: usize) -> [Option<u32>; 9] {
        std::array::from_fn(|index| match index {
            0 => self.cells[cell],
            _ => self.cells[self.beside(cell, AROUND[index - 1])?],
        })
    }

    pub fn place(&self, cell: usize) -> [i64; 2] {
        let width = self.extent[0] as usize;
        [self.origin[0] + (cell % width) as i64, self.origin[1] + (cell / width) as i64]
    }
}

/// The pictures for a map of classes.
pub(crate) struct Rendered {
    /// Each is of one class only.
    pub arts: Vec<Art>,
    /// An index into `arts`, for each cell that has a class.
    pub cells: Vec<Option<u32>>,
}

pub(crate) struct Class {
    pub name: String,
    /// How many squares of the samples are in it.
    pub size: usize,
    /// What stands for it where it is shown alone.
    pub art: Art,
    /// Some of its squares, from the most typical to the least.
    pub members: Vec<Art>,
}

/// The classes that a [`Classifier`](crate::Classifier) found, with the renderer that draws them. Clones share them.
#[derive(Clone)]
pub struct Classes {
    /// The pixels across a tile. At 1, the classes are plain colours.
    pub(crate) side: i32,
    pub(crate) list: Arc<[Class]>,
    pub(crate) codec: Arc<dyn Codec>,
}

impl Classes {
    /// The class of each whole tile of a picture, row by row. `class1` is 0.
    ///
    /// # Errors
    /// If the picture has depth, or is smaller than a tile.
    pub fn classify(&self, picture: &Art) -> Result<Vec<u32>> {
        self.codec.classify(&Squares::new(std::slice::from_ref(picture), self.side)?)
    }

    /// Draws a grid of classes that is given row by row, each cell to suit its neighbours.
    ///
    /// # Errors
    /// If there is not one of these classes for each cell of `size`.
    pub fn draw(&self, size: [u32; 2], classes: &[u32]) -> Result<Art> {
        let pixels = Size::from(size.map(|length| length.saturating_mul(self.side as u32)));
        pixels.check()?;
        if Size::from(size).volume() != classes.len() as u64
            || classes.iter().any(|&class| class as usize >= self.list.len())
        {
            refuse!("a grid of {} needs a class below {} for each cell", Size::from(size), self.list.len());
        }
        let extent = size.map(|length| length as i32);
        let cells = classes.iter().copied().map(Some).collect();
        let rendered =
            self.codec.render(&ClassMap { origin: [0; 2], extent, periodic: [false; 2], cells })?;
        let color = |[x, y, _]: [i32; 3]| {
            let art = rendered.cells[(x / self.side + y / self.side * extent[0]) as usize];
            art.map_or(Color::CLEAR, |art| rendered.arts[art as usize].at([x % self.side, y % self.side, 0]))
        };
        Art::new(pixels, points(pixels.extent()).map(color).collect())
    }
}

impl fmt::Debug for Classes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Classes")
            .field("count", &self.list.len())
            .field("tile_size", &self.side)
            .finish_non_exhaustive()
    }
}
