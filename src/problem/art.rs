//! Colours, and boxes of them: pictures and voxel models.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use super::geometry::{Point, Size, add, index_in, points};
use super::turn::Turn;
use crate::base::error::{Error, Result, refuse};

/// Red, green, blue and opacity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Color(pub [u8; 4]);

impl Color {
    pub(crate) const CLEAR: Self = Self([0; 4]);
    pub(crate) const WHITE: Self = Self([255; 4]);

    /// An opaque colour.
    pub const fn rgb(red: u8, green: u8, blue: u8) -> Self {
        Self([red, green, blue, 255])
    }

    pub(crate) fn is_visible(self) -> bool {
        self.0[3] != 0
    }

    /// Each channel multiplied by that of `other`, as fractions of 255.
    #[inline]
    pub(crate) fn times(self, other: Self) -> Self {
        let channel = |k: usize| ((u32::from(self.0[k]) * u32::from(other.0[k]) + 127) / 255) as u8;
        Self([channel(0), channel(1), channel(2), channel(3)])
    }

    /// The same colour, with every invisible one made equal.
    pub(crate) fn as_seen(self) -> Self {
        if self.is_visible() { self } else { Self::CLEAR }
    }
}

impl FromStr for Color {
    type Err = Error;

    /// Reads `#rrggbb` or `#rrggbbaa`, in either case.
    fn from_str(text: &str) -> Result<Self> {
        let digits = text.trim().strip_prefix('#').filter(|rest| rest.bytes().all(|b| b.is_ascii_hexdigit()));
        match digits.map(|digits| (digits.len(), u32::from_str_radix(digits, 16))) {
            Some((6, Ok(value))) => Ok(Self((value << 8 | 0xff).to_be_bytes())),
            Some((8, Ok(value))) => Ok(Self(value.to_be_bytes())),
            _ => refuse!("{text:?} is not a colour; write it as #rrggbb or #rrggbbaa"),
        }
    }
}

impl fmt::Display for Color {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            [r, g, b, 255] => write!(f, "#{r:02x}{g:02x}{b:02x}"),
            [r, g, b, a] => write!(f, "#{r:02x}{g:02x}{b:02x}{a:02x}"),
        }
    }
}

/// A picture (one layer) or a voxel model. Clones share their pixels.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Art {
    pub(crate) extent: Point,
    pub(crate) pixels: Arc<[Color]>,
}

impl Art {
    /// Art from its colours, row by row and from the bottom layer up.
    ///
    /// # Errors
    /// If there is not exactly one colour for each cell of `size`.
    pub fn new(size: impl Into<Size>, pixels: Vec<Color>) -> Result<Self> {
        let size = size.into();
        size.check()?;
        if size.volume() != pixels.len() as u64 {
            refuse!("a picture of {size} needs {} colours, not {}", size.volume(), pixels.len());
        }
        Ok(Self { extent: size.extent(), pixels: pixels.into() })
    }

    #[inline]
    pub(crate) fn at(&self, point: Point) -> Color {
        self.pixels[index_in(self.extent, point)]
    }

    pub(crate) fn part(&self, low: Point, extent: Point) -> Self {
        Self { extent, pixels: points(extent).map(|point| self.at(add(low, point)).as_seen()).collect() }
    }

    /// Without the `spacing` between its `cells`, of which it has so many columns and rows. `None` if those are uneven.
    pub(crate) fn closed_up(&self, cells: [i32; 2], spacing: u32) -> Option<Self> {
        let spacing = i32::try_from(spacing).ok()?;
        let pitch = |k: usize| {
            let length = self.extent[k].checked_add(spacing)?;
            Some(length / cells[k]).filter(|&pitch| pitch > spacing && length % cells[k] == 0)
        };
        let pitch = [pitch(0)?, pitch(1)?];
        let is_in_cell = |point: &Point| (0..2).all(|k| point[k] % pitch[k] < pitch[k] - spacing);
        let pixels = points(self.extent).filter(is_in_cell).map(|point| self.at(point)).collect();
        let [width, height] = [0, 1].map(|k| (pitch[k] - spacing) * cells[k]);
        Some(Self { extent: [width, height, self.extent[2]], pixels })
    }

    pub(crate) fn turned(&self, turn: Turn) -> Self {
        if turn == Turn::NONE {
            return self.clone();
        }
        let extent = turn.permute(self.extent);
        let mut pixels = vec![Color::CLEAR; self.pixels.len()];
        for (point, &color) in points(self.extent).zip(self.pixels.iter()) {
            pixels[index_in(extent, turn.apply(point, self.extent))] = color;
        }
        Self { extent, pixels: pixels.into() }
    }

    /// The mean of the visible pixels.
    pub(crate) fn mean(&self) -> Color {
        let visible = || self.pixels.iter().filter(|color| color.is_visible());
        let count = visible().count().max(1) as u64;
        Color([0, 1, 2, 3].map(|k| (visible().map(|color| u64::from(color.0[k])).sum::<u64>() / count) as u8))
    }
}
