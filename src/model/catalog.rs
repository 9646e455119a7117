//! Every tile, orientation and atom of a problem, numbered.

use std::ops::{Index, Range};

use itertools::Itertools;

use super::orientation::{Body, Part};
use crate::base::error::{Error, Result, refuse};
use crate::base::limits::Limit;
use crate::problem::Problem;
use crate::problem::geometry::Direction;
use crate::problem::geometry::{Point, STEPS, add, sub};
use crate::problem::graph::Names;
use crate::problem::rule::Tiles;
use crate::problem::solution::Form;
use crate::problem::tile::{Rotations, Tile};
use crate::problem::turn::Turn;

macro_rules! id {
    ($name:ident, $field:ident, $item:ty) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub(crate) struct $name(pub u32);

        impl $name {
            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl Index<$name> for Catalog {
            type Output = $item;

            #[inline]
            fn index(&self, id: $name) -> &$item {
                &self.$field[id.index()]
            }
        }
    };
}

id!(TileId, tiles, Tile);
id!(OrientationId, orientations, Orientation);
id!(AtomId, atoms, Atom);

/// Whether each tile is a member.
pub(crate) type TileSet = Vec<bool>;

pub(crate) fn is_subset(part: &TileSet, whole: &TileSet) -> bool {
    part.iter().zip(whole).all(|(part, whole)| !part || *whole)
}

#[derive(Debug)]
pub(crate) struct Orientation {
    pub tile: TileId,
    /// Its place among the tile's orientations.
    pub number: usize,
    /// What takes the tile as drawn to this orientation.
    pub turn: Turn,
    pub body: Body,
    first_atom: u32,
}

impl Orientation {
    /// Its atoms, in the order of the body's parts.
    pub fn atoms(&self) -> impl ExactSizeIterator<Item = AtomId> + Clone + use<> {
        (self.first_atom..self.first_atom + self.body.parts.len() as u32).map(AtomId)
    }

    pub fn first_atom(&self) -> AtomId {
        AtomId(self.first_atom)
    }

    pub fn atom_at(&self, point: Point) -> Option<AtomId> {
        self.body.find(point).map(|index| AtomId(self.first_atom + index as u32))
    }
}

#[derive(Debug)]
pub(crate) struct Atom {
    pub tile: TileId,
    pub orientation: OrientationId,
    /// Its place in the orientation's bounding box.
    pub at: Point,
    /// The atom of the same placed tile on each side.
    pub bonds: [Option<AtomId>; 6],
}

/// A sample that is turned may show a tile in an orientation that the tile does not have. Such
/// orientations and their atoms are numbered after the usable ones: patterns hold them, solutions never.
#[derive(Debug, Default)]
pub(crate) struct Catalog {
    pub tiles: Vec<Tile>,
    pub orientations: Vec<Orientation>,
    pub atoms: Vec<Atom>,
    pub usable_orientations: usize,
    pub usable_atoms: usize,
    pub sockets: Names,
    pub names: Names,
    ranges: Vec<Range<u32>>,
}

impl Catalog {
    pub fn new(tiles: Vec<Tile>, problem: &Problem) -> Result<Self> {
        let mut catalog = Self::default();
        for (index, tile) in tiles.into_iter().enumerate() {
            catalog.add_tile(tile, problem).map_err(|error| error.at(format!("tiles[{index}]")))?;
        }
        catalog.usable_orientations = catalog.orientations.len();
        catalog.usable_atoms = catalog.atoms.len();
        Ok(catalog)
    }

    fn add_tile(&mut self, tile: Tile, problem: &Problem) -> Result<()> {
        let limits = &problem.limits;
        if tile.name.is_empty() || self.names.find(&tile.name).is_some() {
            return Err(Error::input(format!(
                "each tile needs a name of its own, and {:?} is not",
                tile.name
            ))
            .at("name"));
        }
        check_weight(tile.weight).map_err(|error| error.at("weight"))?;
        let mut drawn = Body::new(&tile, &mut self.sockets, limits)?;
        if tile.turns() {
            drawn.exits = exits_of(&tile, problem);
        }
        let id = TileId(self.names.intern(&tile.name));
        let first = self.orientations.len();
        let rotations = match tile.rotations {
            Rotations::None => 1,
            Rotations::Z => 4,
            Rotations::All => 24,
        };
        for base in [Turn::NONE, Turn::reflection(0)].into_iter().take(1 + usize::from(tile.mirror)) {
            for turn in Turn::rotations().take(rotations).map(|rotation| base.then(rotation)) {
                let body = drawn.turned(turn);
                if self.orientations[first..].iter().all(|known| known.body != body) {
                    limits.check(
                        Limit::Atoms,
                        (self.atoms.len() + body.parts.len()) as u64,
                        "the tiles have",
                    )?;
                    self.add_orientation(id, self.orientations.len() - first, turn, body);
                }
            }
        }
        self.ranges.push(first as u32..self.orientations.len() as u32);
        self.tiles.push(tile);
        Ok(())
    }

    fn add_orientation(&mut self, tile: TileId, number: usize, turn: Turn, body: Body) -> OrientationId {
        let id = OrientationId(self.orientations.len() as u32);
        let orientation = Orientation { tile, number, turn, body, first_atom: self.atoms.len() as u32 };
        self.atoms.extend(orientation.body.cells().map(|at| Atom {
            tile,
            orientation: id,
            at,
            bonds: STEPS.map(|step| orientation.atom_at(add(at, step))),
        }));
        self.orientations.push(orientation);
        id
    }

    /// What each atom of `orientation` becomes when the whole tile turns.
    pub fn turn_atoms(&mut self, orientation: OrientationId, turn: Turn) -> Vec<AtomId> {
        let Orientation { tile, turn: earlier, ref body, .. } = self[orientation];
        let landings: Vec<Point> = body.cells().map(|at| turn.apply(at, body.extent)).collect();
        let body = body.turned(turn);
        let unusable = (self.usable_orientations as u32..self.orientations.len() as u32).map(OrientationId);
        let known = self
            .orientations_of(tile)
            .chain(unusable)
            .find(|&id| self[id].tile == tile && self[id].body == body);
        let id = known.unwrap_or_else(|| self.add_orientation(tile, usize::MAX, earlier.then(turn), body));
        landings.into_iter().filter_map(|at| self[id].atom_at(at)).collect()
    }

    pub fn tile_ids(&self) -> impl Iterator<Item = TileId> + use<> {
        (0..self.tiles.len() as u32).map(TileId)
    }

    /// The orientations that a solution may use.
    pub fn orientation_ids(&self) -> impl Iterator<Item = OrientationId> + Clone + use<> {
        (0..self.usable_orientations as u32).map(OrientationId)
    }

    /// The atoms that a solution may use.
    pub fn atom_ids(&self) -> impl Iterator<Item = AtomId> + Clone + use<> {
        (0..self.usable_atoms as u32).map(AtomId)
    }

    pub fn orientations_of(
        &self,
        tile: TileId,
    ) -> impl ExactSizeIterator<Item = OrientationId> + Clone + use<> {
        self.ranges[tile.index()].clone().map(OrientationId)
    }

    pub fn is_usable(&self, atom: AtomId) -> bool {
        atom.index() < self.usable_atoms
    }

    pub fn has_large_tiles(&self) -> bool {
        self.usable_atoms > self.usable_orientations
    }

    pub fn body_of(&self, atom: AtomId) -> &Body {
        &self[self[atom].orientation].body
    }

    pub fn part(&self, atom: AtomId) -> &Part {
        let orientation = &self[self[atom].orientation];
        &orientation.body.parts[(atom.0 - orientation.first_atom) as usize]
    }

    /// The atom of the same placed tile that lies `offset` from `atom`.
    pub fn atom_beside(&self, atom: AtomId, offset: Point) -> Option<AtomId> {
        self[self[atom].orientation].atom_at(add(self[atom].at, offset))
    }

    /// The lowest corner of the tile that has `atom` at `point`.
    pub fn origin(&self, atom: AtomId, point: Point) -> Point {
        sub(point, self[atom].at)
    }

    pub fn tile_named_exactly(&self, name: &str) -> Option<TileId> {
        self.names.find(name).map(TileId)
    }

    pub fn tile_named(&self, name: &str) -> Result<TileId> {
        self.tile_named_exactly(name).ok_or_else(|| Error::unknown("tile", name, self.names.iter()))
    }

    pub fn orientation_numbered(&self, tile: &str, number: usize) -> Result<OrientationId> {
        let mut all = self.orientations_of(self.tile_named(tile)?);
        let last = all.len() - 1;
        all.nth(number).ok_or_else(|| {
            Error::input(format!(
                "{tile:?} has orientations 0 to {last}, not {number}; `nutwfc info` lists them"
            ))
        })
    }

    /// A tag means the tiles that have it, and `"*"` every tile, unless a tile has that very name.
    pub fn tile_set(&self, tiles: &Tiles) -> Result<TileSet> {
        let mut set = vec![false; self.tiles.len()];
        for name in &tiles.0 {
            let tagged = || self.tiles.iter().positions(|tile| tile.tags.contains(name));
            match self.tile_named_exactly(name) {
                Some(tile) => set[tile.index()] = true,
                None if name == "*" => set.fill(true),
                None if tagged().next().is_some() => tagged().for_each(|tile| set[tile] = true),
                None => {
                    let tags = self.tiles.iter().flat_map(|tile| &tile.tags).map(String::as_str).unique();
                    return Err(Error::unknown("tile", name, self.names.iter().chain(tags)));
                }
            }
        }
        Ok(set)
    }

    /// The usable orientations, in the form that a solution holds.
    pub fn forms(&self) -> Vec<Form> {
        let form = |id: OrientationId| Form {
            tile: self[self[id].tile].name.clone(),
            cells: self[id].body.cells().collect(),
            orientation: Some(self[id].number),
            ambiguous: self.shares_shape(id),
        };
        self.orientation_ids().map(form).collect()
    }

    /// Forms from a file, each with its orientation.
    pub fn own_forms(&self, read: &[Form]) -> Result<Vec<Form>> {
        let forms = self.forms();
        read.iter().map(|form| Ok(forms[self.orientation_for(form)?.index()].clone())).collect()
    }

    /// The orientation that a solution means by `form`.
    pub fn orientation_for(&self, form: &Form) -> Result<OrientationId> {
        let same_shape = |id: &OrientationId| self[*id].body.cells().eq(form.cells.iter().copied());
        let fitting: Vec<OrientationId> =
            self.orientations_of(self.tile_named(&form.tile)?).filter(same_shape).collect();
        match (fitting.as_slice(), form.orientation) {
            ([], _) => refuse!("these cells are not the shape of {:?} in any of its orientations", form.tile),
            ([only], _) => Ok(*only),
            (_, None) => refuse!("{:?} has several orientations of this shape, and none is named", form.tile),
            (_, Some(number)) => fitting.into_iter().find(|&id| self[id].number == number).ok_or_else(|| {
                Error::input(format!(
                    "these cells are not the shape of {:?} in orientation {number}",
                    form.tile
                ))
            }),
        }
    }

    /// Whether the shape alone leaves it open which orientation this is.
    pub fn shares_shape(&self, id: OrientationId) -> bool {
        let same = |other: OrientationId| other != id && self[other].body.cells().eq(self[id].body.cells());
        self.orientations_of(self[id].tile).any(same)
    }

    /// The orientations that look like `id` in a mirror. Art and exits count only if some orientation matches them.
    pub fn reflections(&self, id: OrientationId, axis: usize) -> Vec<OrientationId> {
        let image = self[id].body.turned(Turn::reflection(axis));
        let all = self.orientations_of(self[id].tile);
        match all.clone().find(|&other| self[other].body == image) {
            Some(exact) => vec![exact],
            None => all.filter(|&other| self[other].body.bare() == image.bare()).collect(),
        }
    }

    /// Whether faces with these sockets may meet.
    pub fn sockets_fit(&self, a: Option<u32>, b: Option<u32>) -> bool {
        socket_names_fit(self.socket_name(a), self.socket_name(b))
    }

    /// Empty for no socket.
    pub fn socket_name(&self, socket: Option<u32>) -> &str {
        socket.map_or("", |index| self.sockets.list[index as usize].as_str())
    }
}

pub(crate) fn socket_names_fit(a: &str, b: &str) -> bool {
    match (a.strip_suffix('+'), a.strip_suffix('-')) {
        _ if a == "*" || b == "*" => true,
        (Some(stem), _) if !stem.is_empty() => b.strip_suffix('-') == Some(stem),
        (_, Some(stem)) if !stem.is_empty() => b.strip_suffix('+') == Some(stem),
        _ => a == b,
    }
}

pub(crate) fn check_weight(weight: f64) -> Result<()> {
    if !(0.0..=1e30).contains(&weight) {
        refuse!("a weight must be from 0 to 1e30, not {weight}");
    }
    Ok(())
}

/// The exits of `tile` as drawn, for each constraint that gives it any. They tell its orientations apart.
/// What is malformed is passed over here, and refused when the constraint is resolved.
fn exits_of(tile: &Tile, problem: &Problem) -> Vec<[bool; 6]> {
    let is_named = |tiles: &Tiles| {
        tiles.0.iter().any(|name| *name == tile.name || name == "*" || tile.tags.contains(name))
    };
    let sides = |exits: &Vec<(Tiles, Vec<String>)>| {
        let named = exits.iter().filter(|entry| is_named(&entry.0)).flat_map(|entry| &entry.1).collect_vec();
        Direction::ALL.map(|side| named.iter().any(|name| *name == side.as_ref()))
    };
    let tables = problem.constraints.iter().filter_map(|constraint| constraint.openings.exits.as_ref());
    tables.map(sides).filter(|sides| sides.contains(&true)).collect()
}
