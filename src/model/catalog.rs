//! Every tile, orientation and atom of a problem, numbered.

use std::ops::{Index, Range};
use std::sync::Arc;

use itertools::Itertools;

use super::orientation::{Body, Footing, Part, Sides};
use super::sockets::Sockets;
use crate::base::error::{Error, Result, refuse};
use crate::base::limits::Limit;
use crate::layers::Layering;
use crate::problem::Problem;
use crate::problem::geometry::{Point, add, sub};
use crate::problem::graph::Names;
use crate::problem::lattice::{Lattice, MOST_SIDES};
use crate::problem::rule::Tiles;
use crate::problem::tile::Tile;
use crate::problem::transform::Transform;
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
    /// The same, for a game.
    pub transform: Transform,
    pub body: Body,
    /// One for each phase of the lattice.
    pub footings: Vec<Footing>,
    /// The most columns, rows and layers that it spans.
    pub extent: Point,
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
    /// Its offset in the orientation's body.
    pub at: Point,
    /// For each phase of the tile's origin, what to add to that.
    pub from_origin: [Point; 2],
    /// The atom of the same placed tile on each side.
    bonds: [Option<AtomId>; MOST_SIDES],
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
    pub lattice: Lattice,
    pub sockets: Sockets,
    pub names: Names,
    /// If the tiles are those of a map that is learned in stages.
    pub layering: Option<Arc<Layering>>,
    ranges: Vec<Range<u32>>,
}

impl Catalog {
    pub fn new(tiles: Vec<Tile>, problem: &Problem) -> Result<Self> {
        let lattice = problem.topology.lattice();
        let sockets = Sockets::new(&tiles, &problem.sockets, lattice)?;
        let mut catalog = Self { lattice, sockets, ..Self::default() };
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
        let mut drawn = Body::new(&tile, &self.sockets, self.lattice, limits)?;
        if tile.turns() {
            drawn.marks = marks_of(&tile, problem);
        }
        let id = TileId(self.names.intern(&tile.name));
        let first = self.orientations.len();
        for turn in self.lattice.turns(tile.rotations, tile.mirror) {
            let body = drawn.turned(turn, &self.sockets, self.lattice);
            if self.orientations[first..].iter().all(|known| known.body != body) {
                limits.check(Limit::Atoms, (self.atoms.len() + body.parts.len()) as u64, "the tiles have")?;
                self.add_orientation(id, self.orientations.len() - first, turn, body);
            }
        }
        self.ranges.push(first as u32..self.orientations.len() as u32);
        self.tiles.push(tile);
        Ok(())
    }

    fn add_orientation(&mut self, tile: TileId, number: usize, turn: Turn, body: Body) -> OrientationId {
        let lattice = self.lattice;
        let id = OrientationId(self.orientations.len() as u32);
        let footings = body.footings(lattice);
        let extent = [0, 1, 2].map(|k| footings.iter().map(|footing| footing.extent[k]).fold(1, i32::max));
        let transform = lattice.transform(turn);
        let first_atom = self.atoms.len() as u32;
        let orientation = Orientation { tile, number, turn, transform, body, footings, extent, first_atom };
        for (index, at) in orientation.body.cells().enumerate() {
            let from_origin =
                [0, lattice.phase_count() - 1].map(|phase| orientation.footings[phase].cells[index]);
            let bonds =
                std::array::from_fn(|side| orientation.atom_at(add(at, lattice.shape.sides.get(side)?.1)));
            self.atoms.push(Atom { tile, orientation: id, at, from_origin, bonds });
        }
        self.orientations.push(orientation);
        id
    }

    /// The body that an orientation becomes in a further turn.
    pub fn image(&self, id: OrientationId, turn: Turn) -> Body {
        let drawn = &self.orientations[self.ranges[self[id].tile.index()].start as usize];
        let turn = if self[drawn.tile].has_fixed_art { Turn::NONE } else { self[id].turn.then(turn) };
        drawn.body.turned(turn, &self.sockets, self.lattice)
    }

    /// For each atom of `id`, the atom of `image` that `turn` takes it to. `image` has the shape that the turn gives.
    pub fn landings(&self, id: OrientationId, turn: Turn, image: OrientationId) -> Vec<AtomId> {
        self[id].body.landings(turn).into_iter().filter_map(|at| self[image].atom_at(at)).collect()
    }

    /// What each atom of `orientation` becomes when the whole tile turns.
    pub fn turn_atoms(&mut self, orientation: OrientationId, turn: Turn) -> Vec<AtomId> {
        let Orientation { tile, turn: earlier, .. } = self[orientation];
        let body = self.image(orientation, turn);
        let unusable = (self.usable_orientations as u32..self.orientations.len() as u32).map(OrientationId);
        let known = self
            .orientations_of(tile)
            .chain(unusable)
            .find(|&id| self[id].tile == tile && self[id].body == body);
        let id = known.unwrap_or_else(|| self.add_orientation(tile, usize::MAX, earlier.then(turn), body));
        self.landings(orientation, turn, id)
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
    #[inline]
    pub fn origin(&self, atom: AtomId, point: Point) -> Point {
        let from_origin = &self[atom].from_origin;
        // Either leads to the right line, and the line gives the phase.
        sub(point, from_origin[self.lattice.phase(sub(point, from_origin[0]))])
    }

    /// Where `atom` lies, if the lowest corner of its tile is at `origin`.
    #[inline]
    pub fn point_of(&self, atom: AtomId, origin: Point) -> Point {
        add(origin, self[atom].from_origin[self.lattice.phase(origin)])
    }

    /// The lowest layer of a layered map that a tile lies on; otherwise 0.
    pub fn level_of(&self, tile: TileId) -> i32 {
        let first_atom = self.orientations[self.ranges[tile.index()].start as usize].first_atom;
        self.layering.as_ref().map_or(0, |layering| layering.atoms[first_atom as usize].level as i32)
    }

    /// The origin of an orientation that the user puts `at` some point. A layered map's tiles have their own layers.
    pub fn origin_at(&self, id: OrientationId, at: Point) -> Point {
        if self.layering.is_some() { [at[0], at[1], self.level_of(self[id].tile)] } else { at }
    }

    /// `tiles`, and all that a layered map has on the layers on which none of those lies. So to keep a place to water
    /// asks nothing of what floats there.
    pub fn with_other_layers(&self, tiles: TileSet) -> TileSet {
        let members = self.tile_ids().filter(|tile| tiles[tile.index()]);
        let levels = members.map(|tile| self.level_of(tile)).unique().collect_vec();
        let is_elsewhere = |tile: TileId| self.layering.is_some() && !levels.contains(&self.level_of(tile));
        self.tile_ids().map(|tile| tiles[tile.index()] || is_elsewhere(tile)).collect()
    }

    /// The atom of the same placed tile on `side`. A graph may have any number of sides, and has no bond on any.
    #[inline]
    pub fn bond(&self, atom: AtomId, side: usize) -> Option<AtomId> {
        *self[atom].bonds.get(side)?
    }

    /// The most columns, rows and layers that any tile spans.
    pub fn longest(&self) -> Point {
        [0, 1, 2].map(|axis| self.orientations.iter().map(|own| own.extent[axis]).fold(1, i32::max))
    }

    /// See [`Body::is_box`].
    pub fn is_box(&self, id: OrientationId) -> bool {
        self[id].body.is_box(self.lattice)
    }

    pub fn tile_named_exactly(&self, name: &str) -> Option<TileId> {
        self.names.find(name).map(TileId)
    }

    pub fn tile_named(&self, name: &str) -> Result<TileId> {
        self.tile_named_exactly(name).ok_or_else(|| {
            let tagged = self.tiles.iter().filter(|tile| tile.tags.iter().any(|tag| tag == name));
            match tagged.take(6).map(|tile| format!("{:?}", tile.name)).join(", ") {
                tagged if tagged.is_empty() => Error::unknown("tile", name, self.names.iter()),
                tagged => {
                    Error::input(format!("{name:?} is a tag, and one tile is needed here, such as {tagged}"))
                }
            }
        })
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

    /// The orientations that look like `id` in a mirror. Art, marks and frames count only if some orientation matches them.
    pub fn reflections(&self, id: OrientationId, axis: usize) -> Vec<OrientationId> {
        let image = self.image(id, self.lattice.reflection(axis));
        let all = self.orientations_of(self[id].tile);
        match all.clone().find(|&other| self[other].body == image) {
            Some(exact) => vec![exact],
            None => all.filter(|&other| self[other].body.bare() == image.bare()).collect(),
        }
    }
}

pub(crate) fn check_weight(weight: f64) -> Result<()> {
    if !(0.0..=1e30).contains(&weight) {
        refuse!("a weight must be from 0 to 1e30, not {weight}");
    }
    Ok(())
}

/// The sides of `tile` as drawn that each constraint gives exits, and those that rules in its own frame single out
/// against each list of other tiles. They tell its orientations apart. What is malformed is passed over here, and refused
/// when the constraint or the rule is resolved.
fn marks_of(tile: &Tile, problem: &Problem) -> Vec<Sides> {
    let lattice = problem.topology.lattice();
    let is_named = |tiles: &Tiles| {
        tiles.0.iter().any(|name| *name == tile.name || name == "*" || tile.tags.contains(name))
    };
    let sides_named = |names: Vec<&String>| {
        let mut sides = [false; MOST_SIDES];
        names.into_iter().flat_map(|name| lattice.side_named(name)).for_each(|side| sides[side] = true);
        sides
    };
    let tables = problem.constraints.iter().filter_map(|constraint| constraint.openings.exits.as_ref());
    let exits = tables
        .map(|exits| exits.iter().filter(|entry| is_named(&entry.0)).flat_map(|entry| &entry.1).collect());
    let rules = problem.turning_rules().filter(|(_, rule)| is_named(&rule.a));
    let groups =
        rules.map(|(is_allow, rule)| ((is_allow, &rule.b), &rule.sides)).into_group_map().into_values();
    let ruled = groups.map(|lists| lists.into_iter().flatten().flatten().collect());
    exits.chain(ruled).map(sides_named).filter(|sides| sides.contains(&true)).collect()
}
