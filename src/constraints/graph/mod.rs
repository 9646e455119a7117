//! Joins in terms of states: a graph whose vertices and edges come and go with the states of their cells.
//!
//! A vertex has the number of its cell. An edge is there if one of its contacts is, and a contact is there if
//! both its halves are. A half is a question about one cell, such as "has it an exit to the east?".

mod build;
pub(super) mod forest;
pub(super) mod native;
pub(crate) mod sat;

use itertools::Either;

use crate::base::bits::Bits;
use crate::network::cell_test::CellTest;

/// The cell's node has a state in `masks[mask]`.
#[derive(Clone, Copy)]
struct Half {
    cell: u32,
    mask: u32,
}

/// How a graph of cells lies on a flat grid. Each edge crosses the wall between two corners.
pub(super) struct Plane {
    pub corners: usize,
    /// For each edge.
    pub walls: Vec<[u32; 2]>,
    /// The walls along the grid's edge.
    pub rim: Vec<[u32; 2]>,
    /// Whether every ring of walls has an inside and an outside. On a grid that wraps, it need not.
    pub rings_part: bool,
}

pub(crate) struct Graph {
    /// Which vertices are there.
    pub(super) members: CellTest,
    /// The two vertices of each edge, which differ.
    pub(super) ends: Vec<[u32; 2]>,
    pub(super) plane: Option<Plane>,
    /// Contact `c` has the halves `2c` and `2c + 1`.
    halves: Vec<Half>,
    masks: Vec<Bits>,
    /// Both empty where each edge has one contact, of its own number.
    edge_of_contact: Vec<u32>,
    contacts_of_edge: Lists,
    halves_of_cell: Lists,
    edges_of_vertex: Lists,
    /// Whether the rules never let one half of a contact be there without the other.
    is_tied: bool,
    /// Whether every half asks only if its vertex is there.
    is_plain: bool,
}

impl Graph {
    /// About what a graph takes for each cell, and so does a propagator on it.
    pub const BYTES_PER_CELL: u64 = 96;

    pub(super) fn vertices(&self) -> usize {
        self.members.mask_of.len()
    }

    #[inline]
    fn edge_of(&self, contact: usize) -> usize {
        self.edge_of_contact.get(contact).map_or(contact, |&edge| edge as usize)
    }

    #[inline]
    fn contacts_of(&self, edge: usize) -> impl Iterator<Item = usize> {
        if self.edge_of_contact.is_empty() {
            Either::Left(std::iter::once(edge))
        } else {
            Either::Right(self.contacts_of_edge.of(edge))
        }
    }

    /// Each edge of `vertex`, with the vertex at its other end.
    #[inline]
    pub(super) fn around(&self, vertex: usize) -> impl Iterator<Item = (usize, usize)> + Clone {
        self.edges_of_vertex.of(vertex).map(move |edge| {
            let [a, b] = self.ends[edge];
            (edge, (a ^ b) as usize ^ vertex)
        })
    }
}

/// A list of numbers for each key.
#[derive(Default)]
struct Lists {
    starts: Vec<u32>,
    items: Vec<u32>,
}

impl Lists {
    /// From pairs of a key and an item.
    fn new(keys: usize, pairs: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        let mut starts = vec![0_u32; keys + 1];
        pairs.clone().for_each(|(key, _)| starts[key as usize + 1] += 1);
        (0..keys).for_each(|key| starts[key + 1] += starts[key]);
        let mut next = starts.clone();
        let mut items = vec![0; starts[keys] as usize];
        for (key, item) in pairs {
            items[next[key as usize] as usize] = item;
            next[key as usize] += 1;
        }
        Self { starts, items }
    }

    #[inline]
    fn of(&self, key: usize) -> impl Iterator<Item = usize> + Clone {
        self.items[self.starts[key] as usize..self.starts[key + 1] as usize].iter().map(|&item| item as usize)
    }
}

#[cfg(test)]
mod tests;
