//! Tiled's global tile ids.

use std::fmt;
use std::str::FromStr;

use crate::base::error::{Error, Result};
use crate::problem::transform::{Matrix, Transform, about_vertical, product};
use crate::problem::turn::Turn;

/// A tile's number among all the tile sets of one map, with its flips in the top four bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Gid(pub u32);

impl Gid {
    pub const EMPTY: Self = Self(0);
    pub const HORIZONTAL: u32 = 1 << 31;
    pub const VERTICAL: u32 = 1 << 30;
    /// Swaps x and y. On hexagons it is a turn of 60 degrees instead.
    pub const DIAGONAL: u32 = 1 << 29;
    /// A turn of 120 degrees, on hexagons only.
    pub const THIRD_TURN: u32 = 1 << 28;
    pub const LAST_NUMBER: u32 = Self::THIRD_TURN - 1;

    pub fn number(self) -> u32 {
        self.0 & Self::LAST_NUMBER
    }

    pub fn is_empty(self) -> bool {
        self.number() == 0
    }

    pub fn has(self, flag: u32) -> bool {
        self.0 & flag != 0
    }

    /// Another tile with the same flips.
    pub fn renumbered(self, number: u32) -> Self {
        Self(self.0 & !Self::LAST_NUMBER | number)
    }

    /// What the flips do to the tile's picture on a square grid.
    pub fn turn(self) -> Turn {
        let axes = if self.has(Self::DIAGONAL) { [1, 0, 2] } else { [0, 1, 2] };
        Turn::new(axes, [self.has(Self::HORIZONTAL), self.has(Self::VERTICAL), false])
    }

    /// What the flips do to the tile's picture on hexagons, where it is flipped and then turned.
    fn matrix_on_hexagons(self) -> Matrix {
        let degrees = 60 * i32::from(self.has(Self::DIAGONAL)) + 120 * i32::from(self.has(Self::THIRD_TURN));
        let flips = Self(self.0 & !Self::DIAGONAL).turn();
        product(about_vertical(degrees), flips.0.map(|row| row.map(f64::from)))
    }

    /// As `turned`, on hexagons.
    pub fn turned_on_hexagons(self, transform: Transform) -> Option<Self> {
        if self.is_empty() {
            return Some(self);
        }
        let wanted = Transform::from_matrix(product(transform.matrix(), self.matrix_on_hexagons()));
        let mut every_flip = (0..16).map(|flips| Self(self.number() | (flips * Self::THIRD_TURN)));
        every_flip.find(|flipped| Transform::from_matrix(flipped.matrix_on_hexagons()) == wanted)
    }

    /// The same tile after a further turn. `None` if that leaves the plane.
    pub fn turned(self, turn: Turn) -> Option<Self> {
        if self.is_empty() {
            return Some(self);
        }
        let mut every_flip = (0..8).map(|flips| Self(self.number() | (flips * Self::DIAGONAL)));
        every_flip.find(|flipped| flipped.turn() == self.turn().then(turn))
    }
}

/// The layers' ids from the bottom up, such as `5+0+12h`, without the empty layers on top.
pub(crate) fn stack_name(gids: &[Gid]) -> String {
    let top = gids.iter().rposition(|gid| !gid.is_empty()).unwrap_or(0);
    itertools::join(gids.iter().take(top + 1), "+")
}

/// The letter that stands for each flip, after a tile's number.
const LETTERS: [(u32, char); 4] =
    [(Gid::HORIZONTAL, 'h'), (Gid::VERTICAL, 'v'), (Gid::DIAGONAL, 'd'), (Gid::THIRD_TURN, 'r')];

impl FromStr for Gid {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let digits = text.trim_end_matches(LETTERS.map(|entry| entry.1));
        let flips = LETTERS.iter().filter(|entry| text[digits.len()..].contains(entry.1));
        let number = digits.parse::<u32>().ok().filter(|&number| number <= Self::LAST_NUMBER);
        let gid = number.map(|number| Self(flips.fold(number, |gid, entry| gid | entry.0)));
        gid.ok_or_else(|| {
            Error::input(format!(
                "{text:?} is no tile; write its global id, and h, v or d for its flips, such as 151h"
            ))
        })
    }
}

impl fmt::Display for Gid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.number())?;
        LETTERS.iter().filter(|(flag, _)| self.has(*flag)).try_for_each(|(_, letter)| write!(f, "{letter}"))
    }
}
