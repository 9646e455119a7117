//! A constraint that the user writes in Rust, and what it may look at.

use std::cell::Cell;
use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use super::geometry::{Point, Size};
use super::graph::Names;
use super::grid::Grid;

/// A constraint of your own, for [`Constraint::custom`].
///
/// ```
/// use nutwfc::{Candidates, Constraint, CustomConstraint, Options, Problem, Solver, Tile};
///
/// struct OneTowerInEachRow;
///
/// impl CustomConstraint for OneTowerInEachRow {
///     fn name(&self) -> &str {
///         "one tower in each row"
///     }
///
///     fn check(&self, grid: &mut Candidates<'_>) -> bool {
///         let width = grid.size().lengths()[0] as i32;
///         for [x, y, z] in grid.changed() {
///             let row = (0..width).map(|x| [x, y, z]);
///             if grid.tile_at([x, y, z]) == Some("tower") {
///                 row.filter(|cell| cell[0] != x).for_each(|cell| grid.ban(cell, "tower"));
///             } else if !row.clone().any(|cell| grid.may_take(cell, "tower")) {
///                 return false;
///             }
///         }
///         true
///     }
/// }
///
/// let problem = Problem::new([6, 4]).tiles(["tower", "wall"].map(Tile::new));
/// let solver = Solver::new(&problem.constrain(Constraint::custom(OneTowerInEachRow)))?;
/// assert_eq!(solver.count(None, &Options::new())?.count, 6 * 6 * 6 * 6);
/// # Ok::<(), nutwfc::Error>(())
/// ```
pub trait CustomConstraint: Send + Sync + 'static {
    /// What messages and explanations call it.
    fn name(&self) -> &str;

    /// Looks at the tiles that each cell may still take, and may ban some. False rejects the grid.
    ///
    /// It must ban or reject only what no grid that it accepts could have, or "unsatisfiable" is no proof. When
    /// every cell has one tile left, it must reject the grid if that is wrong, or ban a tile of it. The answer may
    /// depend on nothing but `grid`: a search goes back and forth, and several may run at once.
    fn check(&self, grid: &mut Candidates<'_>) -> bool;
}

/// The tiles that each cell may still take. On a graph, node `i` is the cell `[i, 0, 0]`.
///
/// Coordinates wrap where the grid does. A cell that is blocked or outside the grid can take no tile.
pub struct Candidates<'a> {
    grid: Grid,
    open: &'a [bool],
    names: &'a Names,
    may_take: &'a dyn Fn(usize, usize) -> bool,
    changed: &'a [usize],
    /// Cells and tiles.
    pub(crate) bans: Vec<(usize, usize)>,
    /// How often `may_take` has been called: the measure of work.
    pub(crate) questions: Cell<u64>,
}

impl<'a> Candidates<'a> {
    pub(crate) fn new(
        grid: Grid,
        open: &'a [bool],
        names: &'a Names,
        may_take: &'a dyn Fn(usize, usize) -> bool,
        changed: &'a [usize],
    ) -> Self {
        Self { grid, open, names, may_take, changed, bans: Vec::new(), questions: Cell::new(0) }
    }

    /// The size of the grid.
    pub fn size(&self) -> Size {
        Size::of(self.grid.extent)
    }

    /// The open cells whose tiles may have changed since this search last passed the check; at first, all.
    pub fn changed(&self) -> impl Iterator<Item = Point> + use<'a> {
        let grid = self.grid;
        self.changed.iter().map(move |&cell| grid.point(cell))
    }

    /// Whether `cell` may still take the tile of this name.
    pub fn may_take(&self, cell: Point, tile: &str) -> bool {
        self.find(cell, tile).is_some_and(|(cell, tile)| self.ask(cell, tile))
    }

    /// The names of the tiles that `cell` may still take.
    pub fn tiles_at(&self, cell: Point) -> impl Iterator<Item = &'a str> {
        let cell = self.open_cell(cell);
        let names = self.names;
        let is_left = move |&tile: &usize| cell.is_some_and(|cell| self.ask(cell, tile));
        (0..names.list.len()).filter(is_left).map(move |tile| names.list[tile].as_str())
    }

    /// The tile on `cell`, if it has exactly one left.
    pub fn tile_at(&self, cell: Point) -> Option<&'a str> {
        let mut tiles = self.tiles_at(cell);
        tiles.next().filter(|_| tiles.next().is_none())
    }

    /// Takes a tile from a cell, once this check is over. Nothing happens if the cell cannot take it anyway.
    pub fn ban(&mut self, cell: Point, tile: &str) {
        let ban = self.find(cell, tile).filter(|&(cell, tile)| self.ask(cell, tile));
        self.bans.extend(ban);
    }

    fn open_cell(&self, cell: Point) -> Option<usize> {
        self.grid.locate(cell).filter(|&cell| self.open[cell])
    }

    fn find(&self, cell: Point, tile: &str) -> Option<(usize, usize)> {
        Some((self.open_cell(cell)?, self.names.find(tile)? as usize))
    }

    fn ask(&self, cell: usize, tile: usize) -> bool {
        self.questions.set(self.questions.get() + 1);
        (self.may_take)(cell, tile)
    }
}

/// It keeps no state between checks, so a panic can leave none broken.
#[derive(Clone)]
pub(crate) struct Custom(pub Arc<AssertUnwindSafe<Box<dyn CustomConstraint>>>);

impl fmt::Debug for Custom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Custom").field(&self.0.name()).finish()
    }
}
