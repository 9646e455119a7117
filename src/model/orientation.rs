//! One way that a tile can lie: its cells, each with its look and its sockets.

use itertools::Itertools;

use super::cell_art;
use super::sockets::{Face, Sockets};
use crate::base::error::{Error, Result, refuse};
use crate::base::limits::{Limit, Limits};
use crate::problem::art::{Art, Color};
use crate::problem::drawing::rows;
use crate::problem::geometry::{Point, add, bounds, check_point, points, reading_order, sub, volume};
use crate::problem::lattice::{Lattice, MOST_SIDES};
use crate::problem::symbol::{Symbol, graphemes};
use crate::problem::tile::{Shape, Tile};
use crate::problem::turn::Turn;

/// Whether each side of a cell is a member.
pub(crate) type Sides = [bool; MOST_SIDES];

/// One cell of a tile.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Part {
    /// An offset on the lattice.
    pub at: Point,
    pub symbol: Option<Symbol>,
    pub color: Option<Color>,
    /// This cell's share of the tile's art.
    pub art: Option<Art>,
    /// For each side, if that is an outer one with a socket.
    pub faces: [Option<Face>; MOST_SIDES],
}

/// Two bodies are equal exactly when the orientations cannot be told apart.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Body {
    /// Of the box round the parts' offsets, which is at the origin. For columns and rows, see [`Footing`].
    pub extent: Point,
    /// In the reading order of their offsets.
    pub parts: Vec<Part>,
    /// For a tile that turns: the sides that each constraint gives exits, and those that its rules single out.
    pub marks: Vec<Sides>,
    /// For a tile that knows its symmetries: the turns of it as drawn that look like this body, in order.
    poses: Vec<Turn>,
}

/// How a body lies in the grid's columns and rows, when the corner of the box round it has one phase.
#[derive(Clone, Debug, Default)]
pub(crate) struct Footing {
    pub extent: Point,
    /// For each part, what to add to that corner.
    pub cells: Vec<Point>,
}

impl Body {
    /// The tile as drawn.
    pub fn new(tile: &Tile, sockets: &Sockets, lattice: Lattice, limits: &Limits) -> Result<Self> {
        tile.symbol.map_or(Ok(()), Symbol::check).map_err(|error| error.at("symbol"))?;
        let key = if matches!(tile.shape, Shape::Boxed(_)) { "box" } else { "shape" };
        let mut cells = drawn_cells(&tile.shape, limits).map_err(|error| error.at(key))?;
        if let Some(unused) =
            tile.legend.keys().find(|&&symbol| cells.iter().all(|cell| cell.1 != Some(symbol)))
        {
            return Err(Error::input(format!("no cell of the shape is drawn as {unused:?}")).at("legend"));
        }
        cells.iter_mut().for_each(|cell| cell.0 = lattice.offset_of(cell.0));
        let (low, extent) = bounds(cells.iter().map(|cell| cell.0));
        let part = |&(at, drawn): &(Point, Option<Symbol>)| {
            let entry = drawn.and_then(|symbol| tile.legend.get_key_value(&symbol));
            let symbol = entry.map(|(&symbol, _)| symbol).or(tile.symbol);
            let color = entry.and_then(|(_, &color)| color).or(tile.color);
            Part { at: sub(at, low), symbol, color, art: None, faces: [None; MOST_SIDES] }
        };
        let mut body = Self::of_parts(extent, cells.iter().map(part).collect(), Vec::new());
        if let Some(symmetries) = &tile.symmetries {
            let turns = symmetries.iter().filter_map(|&symmetry| lattice.turn_for(symmetry)).collect_vec();
            body.poses = Turn::group(&turns).into_iter().sorted().collect();
        }
        if !matches!(tile.shape, Shape::Layered(_)) {
            body.check_connected(low, lattice).map_err(|error| error.at(key))?;
        }
        body.add_sockets(tile, low, sockets, lattice).map_err(|error| error.at("sockets"))?;
        if let Some(art) = &tile.art {
            let cells = body.cells().collect_vec();
            let shares = cell_art::shares(art, &cells, extent, lattice).map_err(|error| error.at("art"))?;
            body.parts.iter_mut().zip(shares).for_each(|(part, share)| part.art = Some(share));
        }
        Ok(body)
    }

    fn of_parts(extent: Point, mut parts: Vec<Part>, marks: Vec<Sides>) -> Self {
        parts.sort_by_key(|part| reading_order(&part.at));
        Self { extent, parts, marks, poses: Vec::new() }
    }

    /// The index of the part at this offset.
    #[inline]
    pub fn find(&self, offset: Point) -> Option<usize> {
        self.parts.binary_search_by_key(&reading_order(&offset), |part| reading_order(&part.at)).ok()
    }

    /// The offset of each part.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = Point> + Clone {
        self.parts.iter().map(|part| part.at)
    }

    /// Whether it is one cell, or a full box of cubes. Two such touch on one side at most, and no edge cuts one in two.
    pub fn is_box(&self, lattice: Lattice) -> bool {
        self.parts.len() == 1 || (lattice.is_square() && volume(self.extent) == self.parts.len() as u64)
    }

    /// The offset that each part has in the body that `turn` makes of this one.
    pub fn landings(&self, turn: Turn) -> Vec<Point> {
        let (low, _) = bounds(self.cells().map(|at| turn.step(at)));
        self.cells().map(|at| sub(turn.step(at), low)).collect()
    }

    /// Turning a hexagon's art loses detail, so this is for the tile as drawn. See `Catalog::image`.
    pub fn turned(&self, turn: Turn, sockets: &Sockets, lattice: Lattice) -> Self {
        let part = |(part, at): (&Part, Point)| {
            let faces = part.faces.map(|face| face.map(|face| sockets.turned(face, turn)));
            let art = part.art.as_ref().map(|art| cell_art::turned(art, turn, lattice));
            Part { at, art, faces: turned_sides(faces, turn, lattice), ..*part }
        };
        let landings = self.landings(turn);
        let (_, extent) = bounds(landings.iter().copied());
        let marks = self.marks.iter().map(|&marks| turned_sides(marks, turn, lattice)).collect();
        let poses = self.poses.iter().map(|pose| pose.then(turn)).sorted().collect();
        Self { poses, ..Self::of_parts(extent, self.parts.iter().zip(landings).map(part).collect(), marks) }
    }

    /// With only its shape, its colours and the names of its sockets.
    pub fn bare(&self) -> Self {
        let part = |part: &Part| {
            let faces = part.faces.map(|face| face.map(|face| Face { frame: None, ..face }));
            Part { art: None, faces, ..*part }
        };
        Self::of_parts(self.extent, self.parts.iter().map(part).collect(), Vec::new())
    }

    /// One for each phase of the lattice.
    pub fn footings(&self, lattice: Lattice) -> Vec<Footing> {
        let mut footings = vec![Footing::default(); lattice.phase_count()];
        // A step along the diagonal crosses one line, whichever way the lines run.
        for start in [[0, 0, 0], [1, 1, 0]].into_iter().take(footings.len()) {
            let cells = self.cells().map(|at| lattice.moved(start, at));
            let (low, extent) = bounds(cells.clone());
            footings[lattice.phase(low)] =
                Footing { extent, cells: cells.map(|cell| sub(cell, low)).collect() };
        }
        footings
    }

    /// Numbers the face-connected pieces that the parts whose index is `kept` form, from 0.
    pub fn pieces(&self, lattice: Lattice, kept: impl Fn(usize) -> bool) -> Vec<Option<usize>> {
        let mut piece_of = vec![None; self.parts.len()];
        let mut count = 0;
        for seed in 0..self.parts.len() {
            let mut todo = vec![seed];
            let fresh = piece_of[seed].is_none() && kept(seed);
            while let Some(index) = todo.pop() {
                if piece_of[index].is_none() && kept(index) {
                    piece_of[index] = Some(count);
                    let beside = |side: usize| self.find(add(self.parts[index].at, lattice.step(side)));
                    todo.extend((0..lattice.side_count()).filter_map(beside));
                }
            }
            count += usize::from(fresh);
        }
        piece_of
    }

    /// `low` is the offset of the body's corner in the drawing.
    fn check_connected(&self, low: Point, lattice: Lattice) -> Result<()> {
        let pieces = self.pieces(lattice, |_| true);
        if let Some(stray) = pieces.iter().position(|&piece| piece != Some(0)) {
            let [stray, first] = [stray, 0].map(|index| lattice.point_at(add(low, self.parts[index].at)));
            let rows = if lattice.is_square() { "" } else { " (each odd row is half a cell to the east)" };
            refuse!(
                "the shape is in {} pieces: the cell at {stray:?} shares no chain of faces with the one at {first:?}{rows}; \
                 join them or make two tiles",
                pieces.iter().unique().count(),
            );
        }
        Ok(())
    }

    fn add_sockets(&mut self, tile: &Tile, low: Point, sockets: &Sockets, lattice: Lattice) -> Result<()> {
        for label in tile.sockets.iter().sorted_by_key(|label| label.cell.is_some()) {
            label.cell.map_or(Ok(()), check_point)?;
            let side = lattice.side_named(&label.direction)?;
            let only = label.cell.map(|cell| sub(lattice.offset_of(cell), low));
            let faces: Vec<usize> = (0..self.parts.len())
                .filter(|&index| only.is_none_or(|at| at == self.parts[index].at))
                .filter(|&index| self.find(add(self.parts[index].at, lattice.step(side))).is_none())
                .collect();
            if let (Some(cell), true) = (label.cell, faces.is_empty()) {
                refuse!("the tile has no cell {cell:?} with an outer face to the {}", label.direction);
            }
            let face = sockets.face(label, side, lattice)?;
            faces.into_iter().for_each(|index| self.parts[index].faces[side] = face);
        }
        Ok(())
    }
}

fn turned_sides<T: Copy>(values: [T; MOST_SIDES], turn: Turn, lattice: Lattice) -> [T; MOST_SIDES] {
    let mut turned = values;
    (0..lattice.side_count()).for_each(|side| turned[lattice.turned_side(turn, side)] = values[side]);
    turned
}

/// The cells of a shape in reading order, each with the character that drew it.
fn drawn_cells(shape: &Shape, limits: &Limits) -> Result<Vec<(Point, Option<Symbol>)>> {
    let mut cells = Vec::new();
    match shape {
        Shape::Boxed(size) => {
            limits.check(Limit::TileVolume, size.volume(), "the tile has")?;
            size.check()?;
            cells.extend(points(size.extent()).map(|point| (point, None)));
        }
        Shape::Cells(list) | Shape::Layered(list) => {
            list.iter().copied().try_for_each(check_point)?;
            cells.extend(
                list.iter().sorted_by_key(|point| reading_order(point)).dedup().map(|&point| (point, None)),
            );
        }
        Shape::Drawn(layers) => {
            for (z, layer) in layers.iter().enumerate() {
                for (y, row) in rows(layer).enumerate() {
                    if row.contains(char::is_whitespace) {
                        refuse!("row {} ({row:?}) has a space in it; write . where there is no cell", y + 1);
                    }
                    for (x, symbol) in graphemes(row).enumerate().filter(|&(_, symbol)| symbol != ".") {
                        cells.push(([x, y, z].map(|value| value as i32), Some(symbol.parse()?)));
                    }
                }
            }
        }
    }
    limits.check(Limit::TileVolume, cells.len() as u64, "the tile has")?;
    if cells.is_empty() {
        refuse!("the shape has no cell; draw cells with any character but .");
    }
    Ok(cells)
}

/// The cells of a shape, as columns and rows.
pub(crate) fn cells_of(shape: &Shape, limits: &Limits) -> Result<Vec<Point>> {
    Ok(drawn_cells(shape, limits)?.into_iter().map(|cell| cell.0).collect())
}
