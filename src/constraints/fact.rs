//! The few things about constraints that counting arguments, weights and hints make use of.

use std::ops::RangeInclusive;

use crate::model::catalog::{OrientationId, TileSet};
use crate::model::space::Cells;
use crate::problem::geometry::Point;

#[derive(Clone, Copy)]
pub(crate) enum Fact<'a> {
    /// These tiles cover every open cell of the region.
    Only {
        tiles: &'a TileSet,
        cells: &'a Cells,
    },
    /// `placed` bounds the tiles that reach into the region, and `covered` their cells within it.
    Count {
        tiles: &'a TileSet,
        cells: &'a Cells,
        placed: &'a RangeInclusive<u64>,
        covered: &'a RangeInclusive<u64>,
    },
    AllPatterns,
    AllTiles {
        tiles: &'a TileSet,
        cells: &'a Cells,
    },
    Place(&'a [(OrientationId, Point)]),
    Separation {
        tiles: &'a TileSet,
        others: &'a TileSet,
    },
    Weight {
        tiles: &'a TileSet,
        cells: &'a Cells,
        factor: f64,
    },
}
