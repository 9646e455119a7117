//! How a player gets from cell to cell.

use std::fmt;

use itertools::{Itertools, iproduct};

use super::geometry::{Point, add, check_point, points, sub};
use super::lattice::Lattice;
use super::rule::Tiles;
use crate::base::error::{Error, Result, refuse};

/// A longer or higher jump is surely a slip, and would make thousands of moves.
const LONGEST_JUMP: u32 = 32;

/// One way to leave a cell. All its offsets are from that cell. On hexagons, give them as seen from the cell `[0, 0]`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Move {
    pub(crate) step: Point,
    pub(crate) clear: Vec<Point>,
    pub(crate) solid: Vec<Point>,
    pub(crate) needs: Vec<(Point, Tiles)>,
}

impl Move {
    /// A move to the cell at this offset, which must be one of the constraint's tiles.
    pub fn new(step: Point) -> Self {
        Self { step, clear: Vec::new(), solid: Vec::new(), needs: Vec::new() }
    }

    /// Adds cells on the way, which must be of the constraint's tiles too.
    pub fn clear(mut self, offsets: impl IntoIterator<Item = Point>) -> Self {
        self.clear.extend(offsets);
        self
    }

    /// Adds cells that some other tile must cover, such as the ground to jump from.
    pub fn solid(mut self, offsets: impl IntoIterator<Item = Point>) -> Self {
        self.solid.extend(offsets);
        self
    }

    /// Adds a cell that one of these tiles must cover, such as a ladder to climb.
    pub fn needs(mut self, offset: Point, tiles: impl Into<Tiles>) -> Self {
        self.needs.push((offset, tiles.into()));
        self
    }

    /// Each cell that must be clear or solid, and whether it is the former.
    pub(crate) fn footing(&self) -> impl Iterator<Item = (Point, bool)> + Clone {
        let clear = std::iter::once(&self.step).chain(&self.clear).map(|&offset| (offset, true));
        self.solid.iter().map(|&offset| (offset, false)).chain(clear)
    }

    /// A cell that it needs to be both clear and solid, if there is one.
    pub(crate) fn contradiction(&self) -> Option<Point> {
        let is_clear = |offset: Point| offset == [0; 3] || self.footing().any(|need| need == (offset, true));
        self.solid.iter().copied().find(|&offset| is_clear(offset))
    }

    /// The user gives each offset as the point that it leads to from zero, and a lattice has offsets of its own.
    pub(crate) fn converted(&self, convert: impl Fn(Point) -> Point) -> Self {
        let all = |points: &[Point]| points.iter().map(|&point| convert(point)).collect();
        let needs = self.needs.iter().map(|(at, tiles)| (convert(*at), tiles.clone())).collect();
        Self { step: convert(self.step), clear: all(&self.clear), solid: all(&self.solid), needs }
    }

    fn check(&self) -> Result<()> {
        self.footing()
            .map(|need| need.0)
            .chain(self.needs.iter().map(|need| need.0))
            .try_for_each(check_point)?;
        if self.step == [0; 3] {
            refuse!("a step of zero goes nowhere");
        }
        Ok(())
    }
}

/// As a problem file has it.
impl fmt::Display for Move {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let offset = |point: &Point| format!("{:?}", &point[..if point[2] == 0 { 2 } else { 3 }]);
        let need = |(at, tiles): &(Point, Tiles)| format!("{{ at = {}, tiles = {:?} }}", offset(at), tiles.0);
        let lists = [
            ("clear", self.clear.iter().map(offset).join(", ")),
            ("solid", self.solid.iter().map(offset).join(", ")),
            ("needs", self.needs.iter().map(need).join(", ")),
        ];
        write!(f, "{{ step = {}", offset(&self.step))?;
        for (key, items) in lists.iter().filter(|list| !list.1.is_empty()) {
            write!(f, ", {key} = [{items}]")?;
        }
        write!(f, " }}")
    }
}

/// The moves of a [`reach`](crate::Constraint::reach) constraint: a named set, or a `Vec` of your own.
#[derive(Clone, Debug)]
pub struct Moves {
    set: Set,
    ladders: Option<Tiles>,
    ropes: Option<Tiles>,
}

#[derive(Clone, Debug)]
enum Set {
    Listed(Vec<Move>),
    Walk,
    King,
    Platformer { height: u32, length: u32 },
}

impl From<Vec<Move>> for Moves {
    fn from(moves: Vec<Move>) -> Self {
        Self::of(Set::Listed(moves))
    }
}

impl Moves {
    fn of(set: Set) -> Self {
        Self { set, ladders: None, ropes: None }
    }

    /// To any cell that shares a face.
    pub fn walk() -> Self {
        Self::of(Set::Walk)
    }

    /// As `walk`, and diagonally within a layer, but never past a corner.
    pub fn king() -> Self {
        Self::of(Set::King)
    }

    /// Falling straight down, walking on solid ground, and jumping from it: up by at most `jump_height` cells,
    /// and then along by at most `jump_length`. Down is south in a flat grid.
    pub fn platformer(jump_height: u32, jump_length: u32) -> Self {
        Self::of(Set::Platformer { height: jump_height, length: jump_length })
    }

    /// For a platformer: a player climbs these tiles, steps off them sideways, and stands on top of them.
    #[must_use]
    pub fn ladders(self, tiles: impl Into<Tiles>) -> Self {
        Self { ladders: Some(tiles.into()), ..self }
    }

    /// For a platformer: a player goes sideways along these tiles, and may drop from them.
    #[must_use]
    pub fn ropes(self, tiles: impl Into<Tiles>) -> Self {
        Self { ropes: Some(tiles.into()), ..self }
    }

    /// The moves in the offsets of `lattice`, for a grid that has depth or has none.
    pub(crate) fn list(&self, lattice: Lattice, has_depth: bool) -> Result<Vec<Move>> {
        let sides = if has_depth { lattice.side_count() } else { lattice.up() };
        let walk = || (0..sides).map(|side| Move::new(lattice.step(side)));
        let diagonal = |corner: Point| {
            let [x, y, _] = corner.map(|value| 2 * value - 1);
            Move::new([x, y, 0]).clear([[x, 0, 0], [0, y, 0]])
        };
        if (self.ladders.is_some() || self.ropes.is_some()) && !matches!(self.set, Set::Platformer { .. }) {
            refuse!("`ladders` and `ropes` go with moves = \"platformer\"");
        }
        match &self.set {
            Set::Listed(moves) if moves.is_empty() => refuse!("give at least one move"),
            Set::Listed(moves) => {
                for (index, one) in moves.iter().enumerate() {
                    one.check()
                        .map_err(|error| Error::input(format!("move {}: {}", index + 1, error.message())))?;
                }
                Ok(moves.iter().map(|one| one.converted(|point| lattice.offset_of(point))).collect())
            }
            Set::Walk => Ok(walk().collect()),
            Set::King if !lattice.is_square() => {
                refuse!("hexagons never meet at a corner alone, so use \"walk\"")
            }
            Set::Platformer { .. } if !lattice.is_square() && !has_depth => {
                refuse!("a platformer on hexagons needs layers to fall through; or list your own moves")
            }
            Set::King => Ok(walk().chain(points([2, 2, 1]).map(diagonal)).collect()),
            &Set::Platformer { height, length } if height.max(length) > LONGEST_JUMP => {
                refuse!("a jump's height and length are at most {LONGEST_JUMP}")
            }
            &Set::Platformer { height, length } if height > 0 && length == 0 => {
                refuse!("a jump of no length lands where it began")
            }
            &Set::Platformer { height, length } => {
                Ok(self.of_platformer(height as i32, length as i32, lattice, has_depth))
            }
        }
    }

    fn of_platformer(&self, height: i32, length: i32, lattice: Lattice, has_depth: bool) -> Vec<Move> {
        let down = if has_depth { [0, 0, -1] } else { [0, 1, 0] };
        let ways: Vec<Point> =
            (0..if has_depth { lattice.up() } else { 2 }).map(|side| lattice.step(side)).collect();
        let times = |step: Point, count: i32| step.map(|value| value * count);
        let up = |cells: i32| sub([0; 3], times(down, cells));
        let mut standing: Vec<Move> = ways.iter().map(|&way| Move::new(way)).collect();
        for (rise, run, &way) in iproduct!(1..=height, 1..=length, &ways) {
            let along = |cells: i32| add(up(rise), times(way, cells));
            standing.push(Move::new(along(run)).clear((1..=rise).map(up)).clear((1..run).map(along)));
        }
        let mut moves = vec![Move::new(down)];
        moves.extend(standing.iter().map(|one| one.clone().solid([down])));
        if let Some(ladders) = &self.ladders {
            moves.push(Move::new(up(1)).needs([0; 3], ladders.clone()));
            moves.extend(standing.into_iter().map(|one| one.needs(down, ladders.clone())));
        }
        let held = self.ladders.iter().chain(&self.ropes);
        moves.extend(iproduct!(held, &ways).map(|(tiles, &way)| Move::new(way).needs([0; 3], tiles.clone())));
        moves
    }
}
