//! What a counting argument gives, as plain data.

use crate::problem::geometry::{Point, Size};

/// Values for the cells such that every placed tile covers a multiple of the modulus, and the grid does not.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Colouring {
    /// The values repeat at this interval.
    pub period: Size,
    /// The values in one period, in reading order.
    pub values: Vec<i64>,
    /// At 0, every tile covers exactly 0.
    pub modulus: i64,
    /// The sum over the open cells.
    pub total: i64,
    /// If blocked cells divide the grid: a cell of the part that `total` is for.
    pub part: Option<Point>,
}

/// Weights for some cells, such that wherever a tile may lie its cells add up to 0 or less, and the grid to more.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bottleneck {
    /// Each cell whose weight is not 0, in reading order.
    pub weights: Vec<(Point, i64)>,
}

/// Numbers on the cells which show that no solution exists, and which can be checked with no solver.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Refutation {
    /// Every tile covers a multiple of some number, and the grid does not.
    Colouring(Colouring),
    /// Every tile covers 0 or less, and the grid more.
    Bottleneck(Bottleneck),
}

#[derive(Clone, Debug)]
pub(crate) struct Argument {
    pub reason: String,
    pub refutation: Option<Refutation>,
    /// Whether the argument rests on some of the user's constraints.
    pub uses_constraints: bool,
}
