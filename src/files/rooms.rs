//! A sample that is a grid of rooms, as a problem whose tiles are those rooms.
//!
//! A room is a tile of one cell, whose interior is its drawing. Its doors are its sockets.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::base::budget::Budget;
use crate::base::error::{Error, Result, refuse};
use crate::draw::look::{Look, looks};
use crate::model::Model;
use crate::model::catalog::AtomId;
use crate::model::views::View;
use crate::problem::Problem;
use crate::problem::art::Art;
use crate::problem::constraint::Constraint;
use crate::problem::geometry::{DIRECTION_NAMES, Point, STEPS, Size, add, index_in, points};
use crate::problem::sample::Learn;
use crate::problem::tile::Tile;

/// The tag of every room that is not of one tile throughout.
pub(crate) const ROOM: &str = "room";
/// A wall is at most this share of a room's length thick.
const THICKEST_WALL: i32 = 4;

/// The atom on each of its cells, in reading order.
type Room = Vec<AtomId>;

/// The places along a side at which its wall is open.
type Gaps = Vec<i32>;

struct Cutter<'a> {
    model: &'a Model,
    extent: Point,
    /// For each side, and each line of its wall from the outside in: the atoms that are wall there.
    walls: [Vec<FxHashSet<AtomId>>; 4],
}

/// `problem` with rooms of this size in place of its samples. Any tiles of its own are those of the samples' cells.
pub(crate) fn cut(problem: Problem, size: Size, budget: &Budget) -> Result<Problem> {
    let at_key = |error: Error| problem.source.locate(error.at("learn.rooms"));
    let learn =
        problem.learn.as_ref().ok_or_else(|| Error::input("there is no sample to cut")).map_err(at_key)?;
    check(&problem, learn, size).map_err(at_key)?;
    let of_cells =
        Problem { tiles: problem.tiles.clone(), source: problem.source.clone(), ..Problem::new([1, 1]) };
    let model =
        Model::new(&of_cells.learn(Learn { kernel: None, ..learn.clone() }).limits(problem.limits), budget)?;
    let mut cutter = Cutter { model: &model, extent: size.extent(), walls: Default::default() };
    let tiles = cutter.tiles().map_err(at_key)?;
    Ok(Problem { tiles, learn: None, balance: true, ..problem })
}

fn check(problem: &Problem, learn: &Learn, size: Size) -> Result<()> {
    size.check()?;
    if size.0[2] > 1 || size.0[0].min(size.0[1]) < 3 {
        refuse!("a room has a width and a height of 3 cells or more, such as 11x16");
    } else if !problem.topology.is_square() {
        refuse!("only a square grid can be cut into rooms");
    } else if learn.layered.is_some() || learn.ground || learn.sides.contains(&true) {
        refuse!("rooms are copied whole, so they do not go with --layered, --ground or --sides");
    } else if learn.samples.iter().any(|sample| sample.negative) {
        refuse!("rooms cannot be learned from a negative sample");
    }
    for [width, height, depth] in learn.samples.iter().filter_map(|sample| Some(sample.size()?.0)) {
        if depth > 1 || width % size.0[0] != 0 || height % size.0[1] != 0 {
            refuse!(
                "a sample of {} is not a whole number of {size} rooms; the width comes first",
                Size([width, height, depth])
            );
        }
    }
    Ok(())
}

/// The names of the sockets of `problem`'s tiles, which are its doors.
pub(crate) fn doors(problem: &Problem) -> Vec<String> {
    problem.tiles.iter().flat_map(|tile| &tile.sockets).map(|label| label.socket.clone()).unique().collect()
}

fn commonest(atoms: impl Iterator<Item = AtomId>) -> Option<AtomId> {
    atoms.counts().into_iter().max_by_key(|&(atom, count)| (count, atom)).map(|entry| entry.0)
}

impl Cutter<'_> {
    fn tiles(&mut self) -> Result<Vec<Tile>> {
        if self.model.catalog.has_large_tiles() {
            refuse!("the cells of a room must each be a tile of their own");
        }
        let is_square = self.extent[0] == self.extent[1];
        let views = self.model.views.iter().filter(|view| is_square || view.side_was[0] < 2).collect_vec();
        let rooms = views
            .iter()
            .flat_map(|view| self.places(view).filter_map(|place| self.room(view, place)))
            .collect_vec();
        self.walls = [0, 1, 2, 3].map(|side| self.wall(&rooms, side));
        let doors = [0, 1].map(|axis| self.doors(&views, axis));
        if doors.iter().all(Vec::is_empty) {
            refuse!(
                "no two rooms of {} have gaps in their walls that meet; is that their size, with the width first?",
                Size::of(self.extent)
            );
        }
        let looks = looks(&self.model.catalog);
        let counts = rooms.iter().counts();
        let tile = |(room, number): (&Room, usize)| {
            let socket = |side: usize| {
                let gaps = self.gaps(room, side);
                let door =
                    doors[side / 2].iter().position(|door| door.iter().all(|gap| gaps.contains(gap)))?;
                Some((DIRECTION_NAMES[side], format!("door-{}{}", ["x", "y"][side / 2], door + 1)))
            };
            let tile = self.tile(room, format!("room{number}"), &looks).weight(counts[room] as f64);
            if room.iter().all_equal() { tile } else { tile.sockets((0..4).filter_map(socket)).tag(ROOM) }
        };
        Ok(rooms.iter().unique().zip(1..).map(tile).collect())
    }

    /// The column and the row of each room of a sample.
    fn places(&self, view: &View) -> impl Iterator<Item = Point> + use<> {
        points([0, 1, 2].map(|k| view.grid.extent[k] / self.extent[k]))
    }

    /// `None` outside the sample, and if a cell is unknown.
    fn room(&self, view: &View, place: Point) -> Option<Room> {
        let corner = [0, 1, 2].map(|k| place[k] * self.extent[k]);
        let atom = |at: Point| {
            view.atoms[view.grid.locate(add(corner, at))?].filter(|&atom| self.model.catalog.is_usable(atom))
        };
        points(self.extent).map(atom).collect()
    }

    /// The atoms along a line that is `depth` cells in from one side.
    fn line<'a>(&self, room: &'a Room, side: usize, depth: i32) -> impl Iterator<Item = AtomId> + use<'a> {
        let extent = self.extent;
        let axis = side / 2;
        (0..extent[1 - axis]).map(move |along| {
            let mut point = [along, along, 0];
            point[axis] = if side.is_multiple_of(2) { extent[axis] - 1 - depth } else { depth };
            room[index_in(extent, point)]
        })
    }

    /// A wall goes inwards for as long as its lines are mostly not floor. What is at their ends is wall too, since no
    /// door is in a corner.
    fn wall(&self, rooms: &[Room], side: usize) -> Vec<FxHashSet<AtomId>> {
        let rooms = || rooms.iter().filter(|room| !room.iter().all_equal());
        let lines = |depth: i32| rooms().flat_map(move |room| self.line(room, side, depth));
        let length = self.extent[side / 2];
        let floor = commonest((length / THICKEST_WALL..length - length / THICKEST_WALL).flat_map(lines));
        let is_wall = |&depth: &i32| depth == 0 || commonest(lines(depth)) != floor;
        let atoms = |depth: i32| {
            let ends = rooms()
                .flat_map(|room| [self.line(room, side, depth).next(), self.line(room, side, depth).last()]);
            ends.chain([commonest(lines(depth))]).flatten().collect()
        };
        (0..(length / THICKEST_WALL).max(1)).take_while(is_wall).map(atoms).collect()
    }

    fn gaps(&self, room: &Room, side: usize) -> Gaps {
        let lines = self.walls[side].iter().zip(0..).filter(|_| !room.iter().all_equal());
        let open = lines
            .flat_map(|(wall, depth)| self.line(room, side, depth).positions(|atom| !wall.contains(&atom)));
        open.map(|place| place as i32).sorted_unstable().dedup().collect()
    }

    /// The gaps that two rooms have towards each other along an axis, the widest first. A torch on one wall is none.
    fn doors(&self, views: &[&View], axis: usize) -> Vec<Gaps> {
        let between = |view: &View, place: Point| {
            let mut shared = self.gaps(&self.room(view, place)?, 2 * axis);
            let theirs = self.gaps(&self.room(view, add(place, STEPS[2 * axis]))?, 2 * axis + 1);
            shared.retain(|gap| theirs.contains(gap));
            Some(shared).filter(|shared| !shared.is_empty())
        };
        let seen = views.iter().flat_map(|view| self.places(view).map(move |place| (view, place)));
        let doors = seen.filter_map(|(view, place)| between(view, place)).unique();
        doors.sorted_by_key(|gaps| std::cmp::Reverse(gaps.len())).collect()
    }

    fn tile(&self, room: &Room, name: String, looks: &[Look]) -> Tile {
        let catalog = &self.model.catalog;
        // Each room has its own list of tiles, so they take along the colours and symbols that they have in the whole.
        let of_cell = |atom: &AtomId| {
            let Look { color, symbol, .. } = looks[atom.index()];
            let tile = &catalog[catalog[*atom].tile];
            Tile {
                color: tile.color.or(tile.art.is_none().then_some(color)),
                symbol: Some(symbol),
                ..tile.clone()
            }
        };
        let cells = room.iter().unique_by(|&&atom| catalog[atom].tile).map(of_cell);
        let mut drawing = Problem::new(Size::of(self.extent)).tiles(cells);
        for (at, &atom) in points(self.extent).zip(room) {
            let orientation = &catalog[catalog[atom].orientation];
            drawing.constraints.push(Constraint::place(
                &catalog[orientation.tile].name,
                at,
                orientation.number,
            ));
        }
        let art =
            Art { extent: self.extent, pixels: room.iter().map(|atom| looks[atom.index()].color).collect() };
        Tile { is_room: true, ..Tile::new(name).art(art).interior(drawing) }
    }
}
