//! One way that a tile can lie: its cells, each with its look and its sockets.

use itertools::Itertools;

use crate::base::error::{Error, Result, refuse};
use crate::base::limits::{Limit, Limits};
use crate::problem::art::{Art, Color};
use crate::problem::drawing::rows;
use crate::problem::geometry::{
    Point, STEPS, Size, add, bounds, check_point, points, reading_order, sub, volume,
};
use crate::problem::graph::Names;
use crate::problem::symbol::{Symbol, graphemes};
use crate::problem::tile::{Shape, Tile};
use crate::problem::turn::Turn;

/// One cell of a tile.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Part {
    pub at: Point,
    pub symbol: Option<Symbol>,
    pub color: Option<Color>,
    /// This cell's share of the tile's art.
    pub art: Option<Art>,
    /// The socket on each outer face, as an index into the catalog's names.
    pub sockets: [Option<u32>; 6],
}

/// Two bodies are equal exactly when the orientations cannot be told apart.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Body {
    pub extent: Point,
    /// In reading order, with the bounding box at the origin.
    pub parts: Vec<Part>,
    /// For a tile that turns: the sides of its exits, for each constraint that gives it some.
    pub exits: Vec<[bool; 6]>,
}

impl Body {
    /// The tile as drawn.
    pub fn new(tile: &Tile, socket_names: &mut Names, limits: &Limits) -> Result<Self> {
        tile.symbol.map_or(Ok(()), Symbol::check).map_err(|error| error.at("symbol"))?;
        let key = if matches!(tile.shape, Shape::Boxed(_)) { "box" } else { "shape" };
        let cells = drawn_cells(&tile.shape, limits).map_err(|error| error.at(key))?;
        if let Some(unused) =
            tile.legend.keys().find(|&&symbol| cells.iter().all(|cell| cell.1 != Some(symbol)))
        {
            return Err(Error::input(format!("no cell of the shape is drawn as {unused:?}")).at("legend"));
        }
        let (low, extent) = bounds(cells.iter().map(|cell| cell.0));
        let part = |&(at, drawn): &(Point, Option<Symbol>)| {
            let entry = drawn.and_then(|symbol| tile.legend.get_key_value(&symbol));
            let symbol = entry.map(|(&symbol, _)| symbol).or(tile.symbol);
            let color = entry.and_then(|(_, &color)| color).or(tile.color);
            Part { at: sub(at, low), symbol, color, art: None, sockets: [None; 6] }
        };
        let mut body = Self { extent, parts: cells.iter().map(part).collect(), exits: Vec::new() };
        body.check_connected().map_err(|error| error.at(key))?;
        body.add_sockets(tile, low, socket_names).map_err(|error| error.at("sockets"))?;
        if let Some(art) = &tile.art {
            body.add_art(art).map_err(|error| error.at("art"))?;
        }
        Ok(body)
    }

    /// The index of the part at `point`.
    #[inline]
    pub fn find(&self, point: Point) -> Option<usize> {
        self.parts.binary_search_by_key(&reading_order(&point), |part| reading_order(&part.at)).ok()
    }

    pub fn cells(&self) -> impl ExactSizeIterator<Item = Point> + Clone {
        self.parts.iter().map(|part| part.at)
    }

    pub fn is_box(&self) -> bool {
        volume(self.extent) == self.parts.len() as u64
    }

    pub fn turned(&self, turn: Turn) -> Self {
        let part = |part: &Part| {
            let sockets = turned_sides(part.sockets, turn);
            let art = part.art.as_ref().map(|art| art.turned(turn));
            Part { at: turn.apply(part.at, self.extent), art, sockets, ..*part }
        };
        let parts = self.parts.iter().map(part).sorted_by_key(|part| reading_order(&part.at)).collect();
        let exits = self.exits.iter().map(|&exits| turned_sides(exits, turn)).collect();
        Self { extent: turn.permute(self.extent), parts, exits }
    }

    /// With no art and no exits.
    pub fn bare(&self) -> Self {
        Self {
            exits: Vec::new(),
            extent: self.extent,
            parts: self.parts.iter().map(|part| Part { art: None, ..*part }).collect(),
        }
    }

    /// Numbers the face-connected pieces that the parts with `keep` form, from 0.
    pub fn pieces(&self, keep: impl Fn(Point) -> bool) -> Vec<Option<usize>> {
        let mut piece_of = vec![None; self.parts.len()];
        let mut count = 0;
        for seed in 0..self.parts.len() {
            let mut todo = vec![seed];
            let fresh = piece_of[seed].is_none() && keep(self.parts[seed].at);
            while let Some(index) = todo.pop() {
                let at = self.parts[index].at;
                if piece_of[index].is_none() && keep(at) {
                    piece_of[index] = Some(count);
                    todo.extend(STEPS.iter().filter_map(|&step| self.find(add(at, step))));
                }
            }
            count += usize::from(fresh);
        }
        piece_of
    }

    fn check_connected(&self) -> Result<()> {
        let pieces = self.pieces(|_| true);
        if let Some(stray) = pieces.iter().position(|&piece| piece != Some(0)) {
            refuse!(
                "the shape is in {} pieces: the cell at {:?} shares no chain of faces with the one at {:?}; \
                 join them or make two tiles",
                pieces.iter().unique().count(),
                self.parts[stray].at,
                self.parts[0].at
            );
        }
        Ok(())
    }

    fn add_sockets(&mut self, tile: &Tile, low: Point, names: &mut Names) -> Result<()> {
        for socket in tile.sockets.iter().sorted_by_key(|socket| socket.cell.is_some()) {
            socket.cell.map_or(Ok(()), check_point)?;
            let side = socket.side as usize;
            let faces: Vec<usize> = (0..self.parts.len())
                .filter(|&index| socket.cell.is_none_or(|cell| sub(cell, low) == self.parts[index].at))
                .filter(|&index| self.find(add(self.parts[index].at, STEPS[side])).is_none())
                .collect();
            if let (Some(cell), true) = (socket.cell, faces.is_empty()) {
                refuse!("the tile has no cell {cell:?} with an outer face to the {}", socket.side.as_ref());
            }
            let name = names.intern(&socket.name);
            faces.into_iter().for_each(|index| self.parts[index].sockets[side] = Some(name));
        }
        Ok(())
    }

    fn add_art(&mut self, art: &Art) -> Result<()> {
        if (0..3).any(|axis| art.extent[axis] % self.extent[axis] != 0) {
            refuse!(
                "art of {} does not divide evenly over a tile of {}",
                Size::of(art.extent),
                Size::of(self.extent)
            );
        }
        let scale = [0, 1, 2].map(|axis| art.extent[axis] / self.extent[axis]);
        for part in &mut self.parts {
            part.art = Some(art.part([0, 1, 2].map(|axis| part.at[axis] * scale[axis]), scale));
        }
        Ok(())
    }
}

fn turned_sides<T: Copy>(values: [T; 6], turn: Turn) -> [T; 6] {
    let mut turned = values;
    (0..6).for_each(|side| turned[turn.side(side)] = values[side]);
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
        Shape::Cells(list) => {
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
