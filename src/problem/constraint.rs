//! Conditions on a whole result.

use std::fmt;
use std::ops::{Bound, RangeBounds, RangeInclusive};

use super::geometry::{Axis, Location, Region};
use super::rule::Tiles;
use super::sample::Sample;

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Only(Tiles),
    Never(Tiles),
    /// `placed` bounds the number of tiles, and `share` the fraction of open cells that they cover.
    Count {
        tiles: Tiles,
        placed: RangeInclusive<u64>,
        share: RangeInclusive<f64>,
    },
    AllPatterns,
    AllTiles(Tiles),
    Connected(Tiles),
    Path {
        tiles: Tiles,
        from: Location,
        to: Location,
    },
    Mirror(Axis),
    Place {
        tile: String,
        at: Location,
        orientation: usize,
    },
    Separation {
        tiles: Tiles,
        others: Tiles,
        distance: u32,
    },
    Weight {
        tiles: Tiles,
        factor: f64,
    },
    Paint(Sample),
}

/// A condition that a result must meet, or a weight that it should follow.
///
/// ```
/// use nutwfc::{Constraint, Region};
/// let southern_chests = Constraint::count("chest", 2..=3).within(Region::new([0, 16], [-1, -1]));
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Constraint {
    pub(crate) kind: Kind,
    pub(crate) region: Option<Region>,
    /// What a file calls it, if not `constraints[i]`.
    pub(crate) key: Option<String>,
}

impl Constraint {
    pub(crate) fn of(kind: Kind) -> Self {
        Self { kind, region: None, key: None }
    }

    /// These tiles cover every open cell.
    pub fn only(tiles: impl Into<Tiles>) -> Self {
        Self::of(Kind::Only(tiles.into()))
    }

    /// These tiles cover no cell.
    pub fn never(tiles: impl Into<Tiles>) -> Self {
        Self::of(Kind::Never(tiles.into()))
    }

    /// The number of these tiles that are placed is in `range`. Within a region, a tile counts if it
    /// covers some cell of the region.
    pub fn count(tiles: impl Into<Tiles>, range: impl RangeBounds<u64>) -> Self {
        let min = match range.start_bound() {
            Bound::Included(&min) => min,
            Bound::Excluded(&below) => below.saturating_add(1),
            Bound::Unbounded => 0,
        };
        let (min, max) = match range.end_bound() {
            Bound::Included(&max) => (min, max),
            Bound::Excluded(&above) => above.checked_sub(1).map_or((1, 0), |max| (min, max)),
            Bound::Unbounded => (min, u64::MAX),
        };
        Self::of(Kind::Count { tiles: tiles.into(), placed: min..=max, share: 0.0..=1.0 })
    }

    /// The fraction of the open cells that these tiles cover is in `range`, within 0 to 1.
    pub fn share(tiles: impl Into<Tiles>, range: RangeInclusive<f64>) -> Self {
        Self::of(Kind::Count { tiles: tiles.into(), placed: 0..=u64::MAX, share: range })
    }

    /// Every learned pattern occurs in some window that has no blocked cell.
    pub fn all_patterns() -> Self {
        Self::of(Kind::AllPatterns)
    }

    /// Each of these tiles is placed at least once.
    pub fn all_tiles(tiles: impl Into<Tiles>) -> Self {
        Self::of(Kind::AllTiles(tiles.into()))
    }

    /// The cells that these tiles cover are face-connected, or there are none.
    pub fn connected(tiles: impl Into<Tiles>) -> Self {
        Self::of(Kind::Connected(tiles.into()))
    }

    /// The cells that these tiles cover include both ends and join them.
    pub fn path(tiles: impl Into<Tiles>, from: impl Into<Location>, to: impl Into<Location>) -> Self {
        Self::of(Kind::Path { tiles: tiles.into(), from: from.into(), to: to.into() })
    }

    /// Reflecting the grid gives the same tiles in the same places.
    pub fn mirror(axis: Axis) -> Self {
        Self::of(Kind::Mirror(axis))
    }

    /// One tile lies with the lowest corner of its bounding box at `at`. Orientation 0 is as drawn.
    pub fn place(tile: impl Into<String>, at: impl Into<Location>, orientation: usize) -> Self {
        Self::of(Kind::Place { tile: tile.into(), at: at.into(), orientation })
    }

    /// It takes at least `distance` steps to go from a tile of `tiles` to a different placed tile of `others`.
    /// Tiles that touch are 1 apart.
    pub fn separation(tiles: impl Into<Tiles>, others: impl Into<Tiles>, distance: u32) -> Self {
        Self::of(Kind::Separation { tiles: tiles.into(), others: others.into(), distance })
    }

    /// Multiplies the weight of these tiles. This changes which solution is found, not which grids are solutions.
    pub fn weight(tiles: impl Into<Tiles>, factor: f64) -> Self {
        Self::of(Kind::Weight { tiles: tiles.into(), factor })
    }

    /// The result shows this drawing or picture from its lowest corner on, but for `?` and invisible pixels.
    pub fn paint(start: Sample) -> Self {
        Self::of(Kind::Paint(start))
    }

    /// Keeps an `only`, `never`, `count`, `share`, `all_tiles` or `weight` constraint to a region.
    pub fn within(self, region: Region) -> Self {
        Self { region: Some(region), ..self }
    }
}

impl fmt::Display for Constraint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.kind {
            Kind::Only(tiles) => write!(f, "only {tiles}")?,
            Kind::Never(tiles) => write!(f, "never {tiles}")?,
            Kind::Count { tiles, placed, share } => {
                match (*placed.start(), *placed.end()) {
                    (0, u64::MAX) => {}
                    (min, u64::MAX) => write!(f, "at least {min} of ")?,
                    (min, max) if min == max => write!(f, "exactly {min} of ")?,
                    (0, max) => write!(f, "at most {max} of ")?,
                    (min, max) => write!(f, "{min} to {max} of ")?,
                }
                write!(f, "{tiles}")?;
                if *share != (0.0..=1.0) {
                    write!(f, " on a share of {} to {} of the cells", share.start(), share.end())?;
                }
            }
            Kind::AllPatterns => f.write_str("every pattern occurs")?,
            Kind::AllTiles(tiles) if tiles.0 == ["*"] => f.write_str("every tile occurs")?,
            Kind::AllTiles(tiles) => write!(f, "each of {} occurs", tiles.0.join(", "))?,
            Kind::Connected(tiles) => write!(f, "the cells of {tiles} are connected")?,
            Kind::Path { tiles, from, to } => write!(f, "a path of {tiles} from {from} to {to}")?,
            Kind::Mirror(axis) => write!(f, "mirrored in {}", ["x", "y", "z"][*axis as usize])?,
            Kind::Place { tile, at, orientation } => {
                write!(f, "{tile:?} at {at} in orientation {orientation}")?
            }
            Kind::Separation { tiles, others, distance } => {
                write!(f, "{tiles} at least {distance} from {others}")?
            }
            Kind::Weight { tiles, factor } => write!(f, "{tiles} weighs {factor} times as much")?,
            Kind::Paint(_) => f.write_str("the painted cells stay")?,
        }
        self.region.as_ref().map_or(Ok(()), |region| write!(f, " at {region}"))
    }
}
