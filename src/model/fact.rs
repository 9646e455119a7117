//! The few things about constraints that counting arguments, weights and hints make use of.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::catalog::{OrientationId, TileSet};
use super::space::Cells;
use crate::problem::geometry::Point;

#[derive(Debug)]
pub(crate) enum Fact {
    /// These tiles cover every open cell of the region.
    Only {
        tiles: TileSet,
        cells: Cells,
    },
    /// `placed` bounds the tiles that reach into the region, and `covered` their cells within it.
    Count {
        tiles: TileSet,
        cells: Cells,
        placed: RangeInclusive<u64>,
        covered: RangeInclusive<u64>,
    },
    AllPatterns,
    AllTiles {
        tiles: TileSet,
        cells: Cells,
    },
    Place(Arc<[(OrientationId, Point)]>),
    /// Bounds on the pieces that these tiles make.
    Patches(TileSet),
    Separation {
        tiles: TileSet,
        others: TileSet,
    },
    Weight {
        tiles: TileSet,
        cells: Cells,
        factor: f64,
    },
}
