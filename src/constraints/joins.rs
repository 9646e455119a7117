//! Which neighbouring cells count as joined, for `connected`, `path`, `acyclic` and `loop`.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::flood::Flood;
use super::prelude::*;
use crate::base::error::Error;
use crate::model::catalog::Catalog;
use crate::problem::Problem;
use crate::problem::geometry::Direction;
use crate::problem::tile::Tile;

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

impl Constraint {
    /// For `connected`, `path`, `acyclic` and `closed_loop`: gives these tiles exits, in these directions or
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

    /// For `connected`, `path`, `acyclic` and `closed_loop`: two tiles are joined only where both faces carry
    /// one of these sockets.
    pub fn through(mut self, sockets: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.openings.through.get_or_insert_default().extend(sockets.into_iter().map(Into::into));
        self
    }
}

/// The exits of `tile` as drawn, for each constraint that gives it any. They tell its orientations apart.
/// What is malformed is passed over here, and refused when the constraint is resolved.
pub(crate) fn exits_of(tile: &Tile, problem: &Problem) -> Vec<[bool; 6]> {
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

/// Some tiles, and the faces through which their cells join.
#[derive(Debug)]
pub(super) struct Joins {
    pub tiles: TileSet,
    /// For each atom and side. `None` if every face is open.
    open: Option<Vec<Vec<bool>>>,
}

impl Joins {
    pub fn new(names: &Tiles, scope: &mut Scope<'_>) -> Result<Self> {
        let (tiles, catalog) = (scope.tiles(names)?, scope.catalog);
        let Openings { exits, through } = scope.openings.clone();
        if exits.is_none() && through.is_none() {
            return Ok(Self { tiles, open: None });
        }
        let exits =
            exits.map(|exits| exit_sides(&exits, &tiles, scope)).transpose().map_err(|e| e.at("exits"))?;
        let through =
            through.map(|names| sockets_named(&names, catalog)).transpose().map_err(|e| e.at("through"))?;
        let faces = |atom: AtomId| {
            let (tile, turn) = (catalog[atom].tile.index(), catalog[catalog[atom].orientation].turn);
            let mut open = vec![exits.is_none(); scope.space.side_count()];
            for &side in exits.iter().flat_map(|exits| &exits[tile]) {
                open[if scope.space.is_square() { turn.side(side) } else { side }] = true;
            }
            for (side, open) in open.iter_mut().enumerate().take(6) {
                let socket = catalog.part(atom).sockets[side];
                let has_socket =
                    through.as_ref().is_none_or(|through| socket.is_some_and(|s| through.contains(&s)));
                *open = (*open && has_socket) || catalog[atom].bonds[side].is_some();
            }
            open
        };
        Ok(Self { open: Some((0..catalog.atoms.len() as u32).map(AtomId).map(faces).collect()), tiles })
    }

    /// Whether any two cells of the tiles that share a face are joined.
    pub fn is_plain(&self) -> bool {
        self.open.is_none()
    }

    /// Whether `atom` is of the tiles, and would join a neighbour on `side` that is open towards it.
    pub fn is_open(&self, catalog: &Catalog, atom: AtomId, side: usize) -> bool {
        self.tiles[catalog[atom].tile.index()]
            && self.open.as_ref().is_none_or(|open| open[atom.index()][side])
    }

    /// Calls `visit` with each cell of a solution that is joined to `cell`.
    fn for_joined(&self, filled: &Filled<'_>, cell: usize, mut visit: impl FnMut(usize)) {
        let is_open = |cell: usize, side: usize| {
            filled.atom(cell).is_some_and(|atom| self.is_open(&filled.model.catalog, atom, side))
        };
        filled.space().for_neighbours(cell, |other, side| {
            if is_open(cell, side) && is_open(other, side ^ 1) {
                visit(other);
            }
        });
    }

    /// The cells of a solution that are joined to `start`, directly or not.
    pub fn flood(&self, filled: &Filled<'_>, start: usize) -> Flood {
        Flood::new(filled, [start], |cell, visit| self.for_joined(filled, cell, visit))
    }

    /// The graph of a solution's placed tiles: for each, one of its cells and the others that it is joined to.
    pub fn placed_graph(&self, filled: &Filled<'_>) -> Vec<(usize, Vec<usize>)> {
        let mut graph: Vec<(usize, Vec<usize>)> = Vec::new();
        let mut numbers = FxHashMap::default();
        let mut owners = vec![usize::MAX; filled.space().len()];
        let cells = || (0..filled.space().len()).filter(|&cell| filled.holds(&self.tiles, cell));
        for cell in cells() {
            owners[cell] = *numbers.entry(filled.placement(cell)).or_insert_with(|| {
                graph.push((cell, Vec::new()));
                graph.len() - 1
            });
        }
        for cell in cells() {
            let neighbours = &mut graph[owners[cell]].1;
            self.for_joined(filled, cell, |other| {
                if owners[other] != owners[cell] && !neighbours.contains(&owners[other]) {
                    neighbours.push(owners[other]);
                }
            });
        }
        graph
    }
}

/// For each tile, the sides on which it has an exit as drawn.
fn exit_sides(
    exits: &[(Tiles, Vec<String>)],
    listed: &TileSet,
    scope: &mut Scope<'_>,
) -> Result<Vec<Vec<usize>>> {
    let Scope { catalog, space, .. } = *scope;
    let mut sides: Vec<Option<Vec<usize>>> = vec![None; listed.len()];
    for (names, directions) in exits {
        let mut named = Vec::new();
        for direction in directions {
            space.sides_named(Some(direction))?;
            // A directed edge has one label at both its ends.
            named.extend((0..space.side_count()).filter(|&side| space.side_name(side) == direction));
        }
        let tiles = catalog.tile_set(names)?.into_iter().positions(|member| member);
        let tiles = tiles.filter(|&tile| listed[tile]).collect_vec();
        if tiles.is_empty() {
            refuse!("{names} has exits, but is not among this constraint's `tiles`");
        }
        for tile in tiles {
            if catalog.tiles[tile].turns() && !space.is_square() {
                refuse!("exits turn only on squares; give {names} no `rotations` or `mirror`");
            }
            sides[tile].get_or_insert_default().extend(&named);
        }
    }
    if let Some(tile) = (0..listed.len()).find(|&tile| listed[tile] && sides[tile].is_none()) {
        scope.warn(format!(
            "`exits` leaves out {:?}, so it joins nothing; if that is meant, give it []",
            catalog.tiles[tile].name
        ));
    }
    Ok(sides.into_iter().map(Option::unwrap_or_default).collect())
}

fn sockets_named(names: &[String], catalog: &Catalog) -> Result<Vec<u32>> {
    if names.is_empty() {
        refuse!("name at least one socket");
    }
    let find = |name: &String| {
        catalog.sockets.find(name).ok_or_else(|| Error::unknown("socket", name, catalog.sockets.iter()))
    };
    names.iter().map(find).collect()
}
