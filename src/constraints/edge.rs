//! `edge`: a socket for the edge of the grid. The engines see only narrower domains.

use super::prelude::*;
use crate::model::catalog::{Catalog, socket_names_fit};
use crate::model::space::Space;
use crate::problem::geometry::{Direction, STEPS, add};

#[cfg(feature = "files")]
pub(super) const TYPE: Type = Type {
    name: "edge",
    keys: &["socket", "directions", "region"],
    read: |spec| Ok(Constraint::edge(spec.socket.as_deref(), spec.directions()?)),
};

impl Constraint {
    /// Faces that look out of the grid, or at a blocked cell, must fit `socket`; with `None`, a face that has no
    /// socket. With no `sides`, it is every side of a layer, and in a grid with depth also up and down.
    pub fn edge(socket: Option<&str>, sides: impl IntoIterator<Item = Direction>) -> Self {
        Self::of(Stated { socket: socket.unwrap_or_default().to_owned(), sides: sides.into_iter().collect() })
    }
}

#[derive(Debug)]
struct Stated {
    /// Empty for none.
    socket: String,
    sides: Vec<Direction>,
}

impl fmt::Display for Stated {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.socket.as_str() {
            "" => f.write_str("no socket at the edge")?,
            socket => write!(f, "the socket {socket:?} at the edge")?,
        }
        if !self.sides.is_empty() {
            write!(f, " to the {}", itertools::join(self.sides.iter().map(AsRef::as_ref), ", "))?;
        }
        Ok(())
    }
}

impl Statement for Stated {
    fn span(&self) -> Option<u32> {
        Some(0)
    }

    fn resolve(&self, scope: &mut Scope<'_>) -> Result<Box<dyn Condition>> {
        let Scope { catalog, space, .. } = *scope;
        if !space.is_square() {
            refuse!("only tiles on a square grid have sockets");
        }
        let by_default = |side: Direction| (side as usize) < 4 || space.grid.extent[2] > 1;
        let sides = Direction::ALL
            .map(|side| if self.sides.is_empty() { by_default(side) } else { self.sides.contains(&side) });
        let edge = Edge { socket: self.socket.clone(), sides, cells: scope.cells.clone() };
        if catalog.sockets.list.is_empty() {
            scope.warn("no tile has a socket");
        } else if !self.socket.is_empty()
            && !catalog.sockets.iter().any(|socket| socket_names_fit(socket, &self.socket))
        {
            scope.warn(format!("no tile has a socket that fits {:?}", self.socket));
        } else if edge.faces(space).next().is_none() {
            scope.warn("no cell here lies on that edge; a grid has none where it wraps");
        }
        Ok(Box::new(edge))
    }

    fn takes_region(&self) -> bool {
        true
    }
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
        let own = catalog.socket_name(catalog.part(atom).sockets[side]);
        catalog[atom].bonds[side].is_some() || socket_names_fit(own, &self.socket)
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
        builder.restrict(self.faces(&model.space), |side, atom| self.allows(&model.catalog, atom, side));
        Ok(())
    }
}
