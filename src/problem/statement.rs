//! The kinds of constraint as plain data, and the words for each.

use std::fmt;
use std::ops::RangeInclusive;

use itertools::Itertools;

use super::custom::Custom;
use super::drawing::{Marks, rows};
use super::geometry::{Axis, Location, Region};
use super::moves::Moves;
use super::rule::Tiles;
use super::sample::Sample;

const AXIS_NAMES: [&str; 3] = ["x", "y", "z"];

/// What a constraint says. The constructor of the same name on [`Constraint`](crate::Constraint) explains each.
#[derive(Debug)]
pub(crate) enum Statement {
    Acyclic(Tiles),
    AllPatterns,
    AllTiles(Tiles),
    Connected(Tiles),
    /// `placed` bounds the number of tiles, and `share` the fraction of open cells that they cover.
    Count {
        tiles: Tiles,
        placed: RangeInclusive<u64>,
        share: RangeInclusive<f64>,
    },
    Custom(Custom),
    /// An empty `socket` stands for none.
    Edge {
        socket: String,
        sides: Vec<String>,
    },
    Loop(Tiles),
    MaxRun {
        tiles: Tiles,
        axis: Axis,
        length: u32,
    },
    Mirror(Axis),
    Never(Tiles),
    NeverPattern(Vec<String>),
    Only(Tiles),
    Paint(Sample),
    /// `pieces` bounds their number, and `cells` the size of each.
    Patches {
        tiles: Tiles,
        pieces: RangeInclusive<u64>,
        cells: RangeInclusive<u64>,
    },
    Path {
        tiles: Tiles,
        from: Location,
        to: Location,
    },
    Place {
        tile: String,
        at: Location,
        orientation: usize,
    },
    Reach {
        tiles: Tiles,
        from: Region,
        /// With none, the constraint's `every` says where the moves must lead.
        to: Option<Region>,
        moves: Moves,
    },
    Separation {
        tiles: Tiles,
        others: Tiles,
        distance: u32,
    },
    /// One that `check` has set aside.
    Waived,
    Weight {
        tiles: Tiles,
        factor: f64,
    },
}

impl Statement {
    /// Whether it may be kept to a region.
    pub fn takes_region(&self) -> bool {
        matches!(
            self,
            Self::AllTiles(_)
                | Self::Count { .. }
                | Self::Edge { .. }
                | Self::Never(_)
                | Self::Only(_)
                | Self::Weight { .. }
        )
    }

    /// Whether it may have `exits` and `through`.
    pub fn takes_openings(&self) -> bool {
        matches!(
            self,
            Self::Acyclic(_)
                | Self::Connected(_)
                | Self::Loop(_)
                | Self::Patches { .. }
                | Self::Path { .. }
                | Self::Waived
        )
    }

    /// How many steps apart the cells that it ties together may lie. `None` if there is no bound, or it is about
    /// one place, so that it cannot hold in an endless world.
    pub fn span(&self) -> Option<u32> {
        match self {
            Self::Edge { .. } | Self::Never(_) | Self::Only(_) | Self::Weight { .. } => Some(0),
            Self::MaxRun { length, .. } => Some(*length),
            Self::Separation { distance, .. } => Some(*distance),
            Self::NeverPattern(layers) => {
                Some(Marks::drawn(layers).map_or(0, |marks| marks.extent[0].max(marks.extent[1]) as u32))
            }
            _ => None,
        }
    }

    /// Whether it can rule out a grid.
    pub fn binds(&self) -> bool {
        !matches!(self, Self::Waived | Self::Weight { .. })
    }
}

/// The words that an explanation uses.
impl fmt::Display for Statement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Acyclic(tiles) => write!(f, "no ring of {tiles}"),
            Self::AllPatterns => f.write_str("every pattern occurs"),
            Self::AllTiles(Tiles(names)) if names == &["*"] => f.write_str("every tile occurs"),
            Self::AllTiles(Tiles(names)) => write!(f, "each of {} occurs", names.join(", ")),
            Self::Connected(tiles) => write!(f, "the cells of {tiles} are connected"),
            Self::Count { tiles, placed, share } => describe_count(f, tiles, placed, share),
            Self::Custom(custom) => f.write_str(custom.0.name()),
            Self::Edge { socket, sides } => describe_edge(f, socket, sides),
            Self::Loop(tiles) => write!(f, "one loop of {tiles}"),
            Self::MaxRun { tiles, axis, length } => {
                write!(f, "at most {length} cells of {tiles} in a line along {}", AXIS_NAMES[*axis as usize])
            }
            Self::Mirror(axis) => write!(f, "mirrored in {}", AXIS_NAMES[*axis as usize]),
            Self::Never(tiles) => write!(f, "never {tiles}"),
            Self::NeverPattern(layers) => {
                write!(f, "never the pattern {}", layers.iter().flat_map(|layer| rows(layer)).join(" / "))
            }
            Self::Only(tiles) => write!(f, "only {tiles}"),
            Self::Paint(_) => f.write_str("the painted cells stay"),
            Self::Patches { tiles, pieces, cells } => {
                write!(f, "{tiles} in {} pieces", amount(pieces).as_deref().unwrap_or("any number of"))?;
                amount(cells).map_or(Ok(()), |cells| write!(f, " of {cells} cells"))
            }
            Self::Path { tiles, from, to } => write!(f, "a path of {tiles} from {from} to {to}"),
            Self::Place { tile, at, orientation } => {
                write!(f, "{tile:?} at {at} in orientation {orientation}")
            }
            Self::Reach { tiles, from, to: None, .. } => write!(f, "moves through {tiles} lead from {from}"),
            Self::Reach { tiles, from, to: Some(to), .. } => {
                write!(f, "moves through {tiles} lead from {from} and reach {to}")
            }
            Self::Separation { tiles, others, distance } => {
                write!(f, "{tiles} at least {distance} from {others}")
            }
            Self::Waived => f.write_str("nothing"),
            Self::Weight { tiles, factor } => write!(f, "{tiles} weighs {factor} times as much"),
        }
    }
}

/// `None` if it has no bound.
pub(crate) fn amount(range: &RangeInclusive<u64>) -> Option<String> {
    Some(match (*range.start(), *range.end()) {
        (0, u64::MAX) => return None,
        (min, u64::MAX) => format!("at least {min}"),
        (min, max) if min == max => format!("exactly {min}"),
        (0, max) => format!("at most {max}"),
        (min, max) => format!("{min} to {max}"),
    })
}

fn describe_count(
    f: &mut fmt::Formatter<'_>,
    tiles: &Tiles,
    placed: &RangeInclusive<u64>,
    share: &RangeInclusive<f64>,
) -> fmt::Result {
    amount(placed).map_or(Ok(()), |amount| write!(f, "{amount} of "))?;
    write!(f, "{tiles}")?;
    if *share != (0.0..=1.0) {
        write!(f, " on a share of {} to {} of the cells", share.start(), share.end())?;
    }
    Ok(())
}

fn describe_edge(f: &mut fmt::Formatter<'_>, socket: &str, sides: &[String]) -> fmt::Result {
    match socket {
        "" => f.write_str("no socket at the edge")?,
        socket => write!(f, "the socket {socket:?} at the edge")?,
    }
    if !sides.is_empty() {
        write!(f, " to the {}", sides.join(", "))?;
    }
    Ok(())
}
