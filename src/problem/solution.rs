//! Placed tiles: what a solver returns, and what the verifier reads.

use std::sync::{Arc, OnceLock};

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::art::{Art, Color};
use super::geometry::{
    IntoPoint, Point, Size, add, bounds, check_point, index_in, is_within, reading_order, sub,
};
use super::pieces::{Piece, Pieces};
use super::tile_grid::TileGrid;
use super::topology::Topology;
use super::transform::Transform;
use crate::base::error::{Result, refuse};

/// A tile in one orientation, described without reference to any problem.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Form {
    pub tile: String,
    /// In reading order, with the bounding box at the origin.
    pub cells: Vec<Point>,
    pub orientation: Option<usize>,
    /// Whether the cells alone leave the orientation open, so that a file must give it.
    pub ambiguous: bool,
    /// `None` if a file has not said.
    pub transform: Option<Transform>,
    /// Whether the tile may turn about other axes than z, so that a file gives its matrix.
    pub may_tilt: bool,
}

/// A placed tile as a file gives it: its name, its cells, and perhaps its orientation and its transform.
pub(crate) type Listing = (String, Vec<Point>, Option<usize>, Option<Transform>);

/// A shortest way that meets a `path` or `reach` constraint.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Route {
    /// Which one, such as `constraints[2]`.
    pub constraint: String,
    /// From the start to the goal, with one for each step or move. On a graph, node `i` is `[i, 0, 0]`.
    pub cells: Vec<Point>,
}

/// A grid or graph filled with whole tiles.
///
/// Two are equal if they have the same size, and the same tiles and interiors in the same places, whatever their seeds.
#[derive(Clone, Debug)]
pub struct Solution {
    pub(crate) size: Size,
    pub(crate) seed: u64,
    pub(crate) forms: Arc<Vec<Form>>,
    pub(crate) pieces: Pieces,
    /// On a graph, node `i` is the cell `[i, 0, 0]`.
    pub(crate) topology: Topology,
    /// What fills the pieces that have an interior, by index of the piece, in rising order.
    pub(crate) interiors: Vec<(usize, Solution)>,
    pub(crate) distance: Option<f64>,
    pub(crate) routes: Vec<Route>,
    /// The colour of each cell, if tiles take it.
    pub(crate) cell_colors: Option<Art>,
    /// The length after which each axis wraps, or 0. In a window of a world it may be longer than the window.
    pub(crate) period: Point,
    /// The number of the piece on each cell, once that has been asked.
    pub(crate) cover: OnceLock<FxHashMap<Point, u32>>,
}

impl PartialEq for Solution {
    fn eq(&self, other: &Self) -> bool {
        let [ours, theirs] = [self, other].map(|solution| {
            let mut all: Vec<_> =
                solution.placements().map(|placed| (placed.identity(), placed.interior())).collect();
            all.sort_by_key(|entry| entry.0);
            all
        });
        self.size == other.size && ours == theirs
    }
}

impl Eq for Solution {}

impl Solution {
    /// A solution to [`verify`](crate::verify), from each placed tile's name and cells.
    ///
    /// # Errors
    /// If a tile has no cell, or a coordinate is beyond any grid.
    pub fn new(
        size: impl Into<Size>,
        placements: impl IntoIterator<Item = (impl Into<String>, Vec<Point>)>,
    ) -> Result<Self> {
        Self::from_parts(
            size.into(),
            placements.into_iter().map(|(tile, cells)| (tile.into(), cells, None, None)),
        )
    }

    pub(crate) fn from_parts(size: Size, placements: impl Iterator<Item = Listing>) -> Result<Self> {
        let mut forms = Vec::new();
        let mut known = FxHashMap::default();
        let mut pieces = Vec::new();
        for (tile, mut cells, orientation, transform) in placements {
            if cells.is_empty() {
                refuse!("placement {} ({tile:?}) has no cells", pieces.len());
            }
            cells.iter().copied().try_for_each(check_point)?;
            let (origin, _) = bounds(cells.iter().copied());
            cells.iter_mut().for_each(|cell| *cell = sub(*cell, origin));
            cells.sort_by_key(reading_order);
            let may_tilt = transform.is_some_and(|transform| !transform.is_upright());
            let form = *known
                .entry(Form {
                    tile,
                    cells,
                    orientation,
                    ambiguous: orientation.is_some(),
                    transform,
                    may_tilt,
                })
                .or_insert_with_key(|form| {
                    forms.push(form.clone());
                    forms.len() as u32 - 1
                });
            pieces.push(Piece { form, origin });
        }
        Ok(Self {
            size,
            seed: 0,
            forms: Arc::new(forms),
            pieces: Pieces::Listed(pieces),
            topology: Topology::SQUARES,
            interiors: Vec::new(),
            distance: None,
            routes: Vec::new(),
            cell_colors: None,
            period: [0; 3],
            cover: OnceLock::new(),
        })
    }

    /// The size of the grid. A graph's is its number of nodes by 1.
    pub fn size(&self) -> Size {
        self.size
    }

    /// The seed that gives this solution again.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// How unlike its samples it is: the total variation between their pattern frequencies and its own, or with
    /// no kernel, those of their pairs of neighbours. From 0, alike, to 1. `None` with no sample, and for a solution from a file.
    pub fn distance(&self) -> Option<f64> {
        self.distance
    }

    /// A route for each `path` and `reach` constraint, in their order. None for a solution from a file.
    pub fn routes(&self) -> &[Route] {
        &self.routes
    }

    /// How many are placed of each form that has any, with its tile's name.
    pub(crate) fn census(&self) -> impl Iterator<Item = (&str, usize)> {
        let mut counts = vec![0; self.forms.len()];
        (0..self.pieces.len()).for_each(|index| counts[self.pieces.form(index) as usize] += 1);
        self.forms.iter().map(|form| form.tile.as_str()).zip(counts).filter(|entry| entry.1 > 0)
    }

    /// The placed tiles.
    pub fn placements(&self) -> impl ExactSizeIterator<Item = Placement<'_>> {
        (0..self.pieces.len()).map(|index| Placement { solution: self, index })
    }

    /// The name of the tile that covers a cell, given as `[x, y]` or `[x, y, z]`. `None` if the cell is blocked, or
    /// outside the grid. Coordinates wrap where the grid does.
    pub fn tile_at(&self, cell: impl IntoPoint) -> Option<&str> {
        self.placement_at(cell).map(|placed| placed.tile())
    }

    /// The placed tile that covers a cell, as for [`tile_at`](Self::tile_at).
    pub fn placement_at(&self, cell: impl IntoPoint) -> Option<Placement<'_>> {
        let cell = self.inside(cell.into_point())?;
        let index = match &self.pieces {
            Pieces::OnEveryCell { extent, .. } => index_in(*extent, cell),
            Pieces::Listed(_) => {
                *self.cover.get_or_init(|| self.covered_cells().collect()).get(&cell)? as usize
            }
        };
        Some(Placement { solution: self, index })
    }

    /// The tile on every cell, as a flat list of numbers.
    ///
    /// # Errors
    /// If there is not the memory for it.
    pub fn grid(&self) -> Result<TileGrid> {
        let names: Vec<String> = self.forms.iter().map(|form| &form.tile).unique().cloned().collect();
        let mut grid = TileGrid::empty(self.size, names)?;
        self.paint(
            &mut grid,
            |form| Some(self.forms[form].transform.unwrap_or_default()),
            |cell| self.inside(cell),
        );
        Ok(grid)
    }

    /// Puts on `grid` the tiles of each form that is `shown` with some transform. `moved` says where each of their
    /// cells goes, if anywhere.
    pub(crate) fn paint(
        &self,
        grid: &mut TileGrid,
        shown: impl Fn(usize) -> Option<Transform>,
        moved: impl Fn(Point) -> Option<Point>,
    ) {
        let numbers = grid.numbers_of(self.forms.iter().map(|form| form.tile.as_str()));
        let transforms = (0..self.forms.len()).map(shown).collect_vec();
        for piece in self.pieces.iter() {
            let form = piece.form as usize;
            let Some(transform) = transforms[form] else { continue };
            let cells = self.forms[form].cells.iter().filter_map(|&at| moved(add(piece.origin, at)));
            cells.for_each(|cell| grid.set(cell, numbers[form], transform));
        }
    }

    fn covered_cells(&self) -> impl Iterator<Item = (Point, u32)> {
        let cells = move |(placed, index): (Placement<'_>, u32)| {
            placed.cells().filter_map(|cell| Some((self.inside(cell)?, index))).collect_vec()
        };
        self.placements().zip(0..).flat_map(cells)
    }

    pub(crate) fn wrapped(&self, point: Point) -> Point {
        [0, 1, 2].map(|k| if self.period[k] > 0 { point[k].rem_euclid(self.period[k]) } else { point[k] })
    }

    /// The cell at `point`, wrapped where the grid wraps; `None` outside.
    pub(crate) fn inside(&self, point: Point) -> Option<Point> {
        let is_inside = |point: &Point| is_within(self.size.extent(), *point);
        Some(point).filter(is_inside).or_else(|| Some(self.wrapped(point)).filter(is_inside))
    }

    /// Each node's name and its tile's name. A hexagon is named `x,y`, or in a grid with layers `x,y,z`. A square grid
    /// has no nodes.
    pub fn nodes(&self) -> impl Iterator<Item = (String, &str)> {
        let name = |cell: Point| match (self.topology.graph(), self.inside(cell)?) {
            (Some(graph), [node, ..]) => graph.nodes.list.get(node as usize).cloned(),
            (None, [x, y, _]) if self.size.0[2] == 1 => Some(format!("{x},{y}")),
            (None, [x, y, z]) => Some(format!("{x},{y},{z}")),
        };
        let placements = self.placements().take_while(|_| !self.topology.is_square());
        placements
            .flat_map(move |placed| placed.cells().filter_map(name).map(move |node| (node, placed.tile())))
    }
}

/// One placed tile of a [`Solution`].
#[derive(Clone, Copy)]
pub struct Placement<'a> {
    solution: &'a Solution,
    index: usize,
}

impl<'a> Placement<'a> {
    pub(crate) fn form(&self) -> &'a Form {
        &self.solution.forms[self.solution.pieces.form(self.index) as usize]
    }

    /// Equal for the same tile in the same place. A file names an orientation only where the shape leaves it open.
    fn identity(&self) -> (Point, &'a str, &'a [Point], Option<usize>) {
        let form = self.form();
        (
            self.solution.wrapped(self.origin()),
            &form.tile,
            &form.cells,
            form.orientation.filter(|_| form.ambiguous),
        )
    }

    /// The tile's name.
    pub fn tile(&self) -> &'a str {
        &self.form().tile
    }

    /// The lowest corner of the tile's bounding box.
    pub fn origin(&self) -> Point {
        self.solution.pieces.get(self.index).origin
    }

    /// The tile's whole shape, neither wrapped nor cropped.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = Point> + use<'a> {
        let origin = self.origin();
        self.form().cells.iter().map(move |&cell| add(origin, cell))
    }

    /// Which of the tile's orientations this is; 0 is as drawn. A solver always says, but a file may not.
    pub fn orientation(&self) -> Option<usize> {
        self.form().orientation
    }

    /// How the tile is turned and mirrored. A solver always says; where a file does not, it is as drawn.
    pub fn transform(&self) -> Transform {
        self.form().transform.unwrap_or_default()
    }

    /// The degrees by which it is turned from east towards south, once it is [mirrored](Self::is_mirrored).
    pub fn angle(&self) -> u32 {
        self.transform().angle()
    }

    /// Whether it is reflected in x, before it is turned.
    pub fn is_mirrored(&self) -> bool {
        self.transform().is_mirrored()
    }

    /// Where the origin of the tile's model goes, in a space in which neighbouring cells are one unit apart. That
    /// origin is the middle of the bottom of the tile as it is drawn.
    pub fn position(&self) -> [f64; 3] {
        let cells = self.cells().map(|cell| cell.map(i64::from)).collect_vec();
        self.solution.topology.lattice().position(self.transform(), &cells)
    }

    /// The colour that it takes from the model that it [fills](crate::Problem::fill), if it takes one.
    pub fn color(&self) -> Option<Color> {
        let colors = self.solution.cell_colors.as_ref()?;
        let cell = self.cells().next()?;
        Some(colors.at([0, 1, 2].map(|axis| cell[axis].rem_euclid(colors.extent[axis]))))
    }

    /// What fills the tile, if it has an [`interior`](crate::Tile::interior), before the tile is turned.
    pub fn interior(&self) -> Option<&'a Solution> {
        let interiors = &self.solution.interiors;
        interiors.binary_search_by_key(&self.index, |entry| entry.0).ok().map(|found| &interiors[found].1)
    }
}

impl PartialEq for Placement<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity() && self.interior() == other.interior()
    }
}

impl Eq for Placement<'_> {}

impl std::fmt::Debug for Placement<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:?} at {:?}", self.tile(), self.origin())
    }
}
