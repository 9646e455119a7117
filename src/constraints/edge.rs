//! `edge`: a socket for the edge of the grid. The engines see only narrower domains.

use super::prelude::*;
use crate::model::catalog::{Catalog, socket_names_fit};
use crate::model::space::Space;
use crate::problem::geometry::{Direction, STEPS, add};

pub(super) fn resolve(
    socket: &str,
    sides: &[Direction],
    scope: &mut Scope<'_>,
) -> Result<Box<dyn Condition>> {
    let Scope { catalog, space, .. } = *scope;
    if !space.is_square() {
        refuse!("only tiles on a square grid have sockets");
    }
    let by_default = |side: Direction| (side as usize) < 4 || space.grid.extent[2] > 1;
    let sides =
        Direction::ALL.map(|side| if sides.is_empty() { by_default(side) } else { sides.contains(&side) });
    let edge = Edge { socket: socket.to_owned(), sides, cells: scope.cells.clone() };
    if catalog.sockets.list.is_empty() {
        scope.warn("no tile has a socket");
    } else if !socket.is_empty() && !catalog.sockets.iter().any(|name| socket_names_fit(name, socket)) {
        scope.warn(format!("no tile has a socket that fits {:?}", socket));
    } else if edge.faces(space).next().is_none() {
        scope.warn("no cell here lies on that edge; a grid has none where it wraps");
    }
    Ok(Box::new(edge))
}

#[derive(Debug)]
struct Edge {
    socket: String,
    sides: [bool; 6],
    cells: Cells,
}

impl Edge {
    /// Each cell and side that the constraint is about.
    fn faces<'a>(&'a self, space: &'a Space) -> impl Iterator<Item = (usize, usize)> + 'a {
        let cells = self.cells.iter(&space.grid).filter(|&cell| space.open[cell]);
        let faces =
            cells.flat_map(|cell| (0..6).filter(|&side| self.sides[side]).map(move |side| (cell, side)));
        faces.filter(|&(cell, side)| {
            let beyond = space.grid.locate(add(space.grid.point(cell), STEPS[side]));
            beyond.map_or(!space.endless[side / 2], |other| !space.open[other])
        })
    }

    /// A cropped tile goes on beyond the edge, so it has no face there.
    fn allows(&self, catalog: &Catalog, atom: AtomId, side: usize) -> bool {
        let socket = catalog.socket_name(catalog.part(atom).sockets[side]);
        catalog[atom].bonds[side].is_some() || socket_names_fit(socket, &self.socket)
    }
}

impl Condition for Edge {
    fn judge(&self, filled: &Filled<'_>) -> Verdict {
        let space = filled.space();
        for (cell, side) in self.faces(space) {
            if filled.atom(cell).is_some_and(|atom| !self.allows(&filled.model.catalog, atom, side)) {
                fault!(
                    "the tile at {} does not fit the edge to the {}",
                    space.describe(cell),
                    space.side_name(side)
                );
            }
        }
        Ok(())
    }

    fn lower(&self, builder: &mut Builder<'_>) -> Result<()> {
        let model = builder.lowering.model;
        builder
            .draft
            .restrict(self.faces(&model.space), |side, atom| self.allows(&model.catalog, atom, side));
        Ok(())
    }
}
