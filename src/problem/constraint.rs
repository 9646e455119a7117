//! Conditions on a whole result, as the user gives them. What each kind means is in `crate::constraints`.

use std::fmt;
use std::ops::{Bound, RangeBounds, RangeInclusive};
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use super::custom::{Custom, CustomConstraint};
use super::geometry::{Axis, Direction, Location, Region};
use super::moves::Moves;
use super::rule::Tiles;
use super::sample::Sample;
use super::statement::Statement;

/// A condition that a result must meet, or a weight that it should follow.
///
/// ```
/// use nutwfc::{Constraint, Region};
/// let southern_chests = Constraint::count("chest", 2..=3).within(Region::new([0, 16], [-1, -1]));
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Constraint {
    pub(crate) statement: Arc<Statement>,
    pub(crate) region: Option<Region>,
    pub(crate) openings: Openings,
    pub(crate) journey: Journey,
    /// What a file calls it, if not `constraints[i]`.
    pub(crate) key: Option<String>,
}

impl Constraint {
    pub(crate) fn of(statement: Statement) -> Self {
        Self {
            statement: Arc::new(statement),
            region: None,
            openings: Openings::default(),
            journey: Journey::default(),
            key: None,
        }
    }

    /// Keeps an `only`, `never`, `count`, `share`, `all_tiles`, `edge` or `weight` constraint to a region.
    pub fn within(self, region: Region) -> Self {
        Self { region: Some(region), ..self }
    }

    /// The graph with a node for each of these tiles that is placed, and one edge for each two that are joined,
    /// has no cycle.
    pub fn acyclic(tiles: impl Into<Tiles>) -> Self {
        Self::of(Statement::Acyclic(tiles.into()))
    }

    /// Every learned pattern occurs in some footprint that has no blocked cell.
    pub fn all_patterns() -> Self {
        Self::of(Statement::AllPatterns)
    }

    /// Each of these tiles is placed at least once.
    pub fn all_tiles(tiles: impl Into<Tiles>) -> Self {
        Self::of(Statement::AllTiles(tiles.into()))
    }

    /// The cells that these tiles cover are all joined, or there are none. Cells that share a face are joined,
    /// unless [`exits`](Self::exits) or [`through`](Self::through) says otherwise.
    pub fn connected(tiles: impl Into<Tiles>) -> Self {
        Self::of(Statement::Connected(tiles.into()))
    }

    /// The number of these tiles that are placed is in `range`. Within a region, a tile counts if it
    /// covers some cell of the region.
    pub fn count(tiles: impl Into<Tiles>, range: impl RangeBounds<u64>) -> Self {
        Self::of(Statement::Count { tiles: tiles.into(), placed: inclusive(&range), share: 0.0..=1.0 })
    }

    /// The fraction of the open cells that these tiles cover is in `range`, within 0 to 1.
    pub fn share(tiles: impl Into<Tiles>, range: RangeInclusive<f64>) -> Self {
        Self::of(Statement::Count { tiles: tiles.into(), placed: 0..=u64::MAX, share: range })
    }

    /// Faces that look out of the grid, or at a blocked cell, must fit `socket`; with `None`, a face that has no
    /// socket. With no `sides`, it is every side of a layer, and in a grid with depth also up and down.
    pub fn edge(socket: Option<&str>, sides: impl IntoIterator<Item = Direction>) -> Self {
        Self::edge_towards(socket, sides)
    }

    /// As [`edge`](Self::edge), for directions that may be names such as a hexagon's `"northeast"`.
    pub fn edge_towards(socket: Option<&str>, directions: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        Self::of(Statement::Edge {
            socket: socket.unwrap_or_default().to_owned(),
            sides: directions.into_iter().map(|name| name.as_ref().to_owned()).collect(),
        })
    }

    /// `loop` in a file: some of these tiles are placed, each is joined to exactly two others, and all are one ring.
    pub fn closed_loop(tiles: impl Into<Tiles>) -> Self {
        Self::of(Statement::Loop(tiles.into()))
    }

    /// These tiles never cover more than `length` cells in a line along `axis`. A line wraps where the grid does.
    pub fn max_run(tiles: impl Into<Tiles>, axis: Axis, length: u32) -> Self {
        Self::of(Statement::MaxRun { tiles: tiles.into(), axis, length })
    }

    /// Reflecting the grid gives the same tiles in the same places.
    pub fn mirror(axis: Axis) -> Self {
        Self::of(Statement::Mirror(axis))
    }

    /// Nowhere do all the cells of this drawing, but for `?`, lie on cells that show its symbols. It has a string
    /// for each layer, and is not turned.
    pub fn never_pattern(layers: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self::of(Statement::NeverPattern(layers.into_iter().map(Into::into).collect()))
    }

    /// These tiles cover every open cell.
    pub fn only(tiles: impl Into<Tiles>) -> Self {
        Self::of(Statement::Only(tiles.into()))
    }

    /// These tiles cover no cell.
    pub fn never(tiles: impl Into<Tiles>) -> Self {
        Self::of(Statement::Never(tiles.into()))
    }

    /// The result shows this drawing or picture from its lowest corner on, but for `?` and invisible pixels.
    pub fn paint(start: Sample) -> Self {
        Self::of(Statement::Paint(start))
    }

    /// The cells that these tiles cover fall into so many joined `pieces`, each of so many `cells`.
    ///
    /// ```
    /// let a_few_real_lakes = nutwfc::Constraint::patches("water", 3..=6, 30..);
    /// ```
    pub fn patches(
        tiles: impl Into<Tiles>,
        pieces: impl RangeBounds<u64>,
        cells: impl RangeBounds<u64>,
    ) -> Self {
        Self::of(Statement::Patches {
            tiles: tiles.into(),
            pieces: inclusive(&pieces),
            cells: inclusive(&cells),
        })
    }

    /// The cells that these tiles cover include both ends and join them. [`Solution::routes`](crate::Solution::routes)
    /// gives a shortest way.
    pub fn path(tiles: impl Into<Tiles>, from: impl Into<Location>, to: impl Into<Location>) -> Self {
        Self::of(Statement::Path { tiles: tiles.into(), from: from.into(), to: to.into() })
    }

    /// One tile lies with the lowest corner of its bounding box at `at`. Orientation 0 is as drawn.
    pub fn place(tile: impl Into<String>, at: impl Into<Location>, orientation: usize) -> Self {
        Self::of(Statement::Place { tile: tile.into(), at: at.into(), orientation })
    }

    /// Some cell of these tiles in `from` leads by `moves`, perhaps none, to a cell in `to`.
    /// [`Solution::routes`](crate::Solution::routes) gives a shortest way.
    pub fn reach(tiles: impl Into<Tiles>, from: Region, to: Region, moves: impl Into<Moves>) -> Self {
        Self::of(Statement::Reach { tiles: tiles.into(), from, to: Some(to), moves: moves.into() })
    }

    /// The cells of these tiles in `from` lead by `moves` to each cell that the tiles `every` cover: all the gold can be had.
    pub fn reach_every(
        tiles: impl Into<Tiles>,
        from: Region,
        every: impl Into<Tiles>,
        moves: impl Into<Moves>,
    ) -> Self {
        Self::of(Statement::Reach { tiles: tiles.into(), from, to: None, moves: moves.into() }).every(every)
    }

    /// For `reach`: the moves also lead to each cell that these tiles cover.
    pub fn every(mut self, tiles: impl Into<Tiles>) -> Self {
        self.journey.every = Some(tiles.into());
        self
    }

    /// For `path` and `reach`: no way from the one end to the other has fewer steps, or moves.
    pub fn min_steps(mut self, steps: u32) -> Self {
        self.journey.min_steps = Some(steps);
        self
    }

    /// It takes at least `distance` steps to go from a tile of `tiles` to a different placed tile of `others`.
    /// Tiles that touch are 1 apart.
    pub fn separation(tiles: impl Into<Tiles>, others: impl Into<Tiles>, distance: u32) -> Self {
        Self::of(Statement::Separation { tiles: tiles.into(), others: others.into(), distance })
    }

    /// Multiplies the weight of these tiles. This changes which solution is found, not which grids are solutions.
    pub fn weight(tiles: impl Into<Tiles>, factor: f64) -> Self {
        Self::of(Statement::Weight { tiles: tiles.into(), factor })
    }

    /// For `connected`, `patches`, `path`, `acyclic` and `closed_loop`: gives these tiles exits, in these directions or
    /// along edges with these labels. Exits turn with the tile. Once any tile has some, two tiles are joined
    /// only if each has an exit towards the other.
    pub fn exits(
        mut self,
        tiles: impl Into<Tiles>,
        directions: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Self {
        let directions = directions.into_iter().map(|direction| direction.as_ref().to_owned()).collect();
        self.openings.exits.get_or_insert_default().push((tiles.into(), directions));
        self
    }

    /// For `connected`, `patches`, `path`, `acyclic` and `closed_loop`: two tiles are joined only where both faces carry
    /// one of these sockets.
    pub fn through(mut self, sockets: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.openings.through.get_or_insert_default().extend(sockets.into_iter().map(Into::into));
        self
    }

    /// A constraint of your own. The native engine and `auto` honour it, and `auto` stays complete. What needs a
    /// formula, such as [`Engine::Sat`](crate::Engine::Sat) and DIMACS, refuses it.
    pub fn custom(constraint: impl CustomConstraint) -> Self {
        Self::of(Statement::Custom(Custom(Arc::new(AssertUnwindSafe(Box::new(constraint))))))
    }

    /// What must stay of it when `check` sets it aside: its exits, which tell the orientations of tiles apart.
    pub(crate) fn waived(&self) -> Option<Self> {
        let waived = || Self { openings: self.openings.clone(), ..Self::of(Statement::Waived) };
        self.openings.exits.is_some().then(waived)
    }
}

fn inclusive(range: &impl RangeBounds<u64>) -> RangeInclusive<u64> {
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
    min..=max
}

impl fmt::Display for Constraint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}{}", self.statement, self.journey, self.openings)?;
        self.region.as_ref().map_or(Ok(()), |region| write!(f, " at {region}"))
    }
}

/// The faces through which two placed tiles may join, as the user gave them. With neither, every face.
#[derive(Clone, Debug, Default)]
pub(crate) struct Openings {
    /// Tiles, with the directions or edge labels of their exits.
    pub exits: Option<Vec<(Tiles, Vec<String>)>>,
    pub through: Option<Vec<String>>,
}

impl Openings {
    pub fn is_given(&self) -> bool {
        self.exits.is_some() || self.through.is_some()
    }
}

impl fmt::Display for Openings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.exits.is_some() {
            f.write_str(", by their exits")?;
        }
        self.through.as_ref().map_or(Ok(()), |sockets| write!(f, ", through {}", Tiles(sockets.clone())))
    }
}

/// What a `path` or a `reach` asks of its ways, beyond that there is one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Journey {
    pub min_steps: Option<u32>,
    pub every: Option<Tiles>,
}

impl fmt::Display for Journey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.min_steps.map_or(Ok(()), |steps| write!(f, ", in no fewer than {steps} steps"))?;
        self.every.as_ref().map_or(Ok(()), |tiles| write!(f, ", and to every {tiles}"))
    }
}
