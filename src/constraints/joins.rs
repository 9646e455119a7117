//! Which neighbouring cells count as joined, for `connected`, `patches`, `path`, `acyclic` and `loop`.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::flood::Flood;
use super::prelude::*;
use crate::base::error::Error;
use crate::model::catalog::Catalog;
use crate::problem::constraint::Openings;

/// Some tiles, and the faces through which their cells join.
#[derive(Debug)]
pub(super) struct Joins {
    pub tiles: TileSet,
    /// For each atom and side. `None` if every face is open.
    open: Option<Vec<Vec<bool>>>,
}

impl Joins {
    pub fn new(names: &Tiles, scope: &mut Scope<'_>) -> Result<Self> {
        let tiles = scope.tiles(names)?;
        let catalog = scope.catalog;
        let Openings { exits, through } = scope.openings.clone();
        if exits.is_none() && through.is_none() {
            return Ok(Self { tiles, open: None });
        }
        let exits =
            exits.map(|exits| exit_sides(&exits, &tiles, scope)).transpose().map_err(|e| e.at("exits"))?;
        let through =
            through.map(|names| sockets_named(&names, catalog)).transpose().map_err(|e| e.at("through"))?;
        let is_graph = scope.space.graph().is_some();
        let faces = |atom: AtomId| {
            let tile = catalog[atom].tile.index();
            let turn = catalog[catalog[atom].orientation].turn;
            let mut open = vec![exits.is_none(); scope.space.side_count()];
            for &side in exits.iter().flat_map(|exits| &exits[tile]) {
                open[if is_graph { side } else { catalog.lattice.turned_side(turn, side) }] = true;
            }
            for (side, open) in open.iter_mut().enumerate().take(catalog.lattice.side_count()) {
                let face = catalog.part(atom).faces[side];
                let has_socket = through
                    .as_ref()
                    .is_none_or(|through| face.is_some_and(|face| through.contains(&face.socket)));
                *open = (*open && has_socket) || catalog.bond(atom, side).is_some();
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

    /// The pieces that a solution's cells of the tiles fall into: the first cell of each, and how many it has.
    pub fn pieces(&self, filled: &Filled<'_>) -> Vec<(usize, u64)> {
        let mut is_seen = vec![false; filled.space().len()];
        let mut pieces = Vec::new();
        for first in (0..is_seen.len()).filter(|&cell| filled.holds(&self.tiles, cell)) {
            let mut waiting = vec![first];
            let mut size = 0;
            while let Some(cell) = waiting.pop() {
                if !std::mem::replace(&mut is_seen[cell], true) {
                    size += 1;
                    self.for_joined(filled, cell, |other| waiting.push(other));
                }
            }
            pieces.extend((size > 0).then_some((first, size)));
        }
        pieces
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
            if catalog.tiles[tile].turns() && space.graph().is_some() {
                refuse!("the edges of a graph do not turn; give {names} no `rotations` or `mirror`");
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
        catalog
            .sockets
            .names
            .find(name)
            .ok_or_else(|| Error::unknown("socket", name, catalog.sockets.names.iter()))
    };
    names.iter().map(find).collect()
}
