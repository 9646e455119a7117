//! See `encodings/connected.md`.

use itertools::Itertools;

use crate::constraints::graph::sat::{Literals, Ranks, Writer};
use crate::sat::cnf::{Assignment, FALSE, Lit, TRUE};
use crate::sat::encode::{Encoder, Lazy};

pub(in crate::constraints) fn encode(graph: Literals, encoder: &mut Encoder<'_>) {
    if encoder.may_be_lazy() {
        encoder.lazy.push(Box::new(Pieces { graph, ends: None }));
    } else {
        by_ranks(&graph, encoder.cnf);
    }
}

/// Every vertex but the first has an edge to one of lower rank, so all lead to the first.
pub(crate) fn by_ranks(graph: &Literals, cnf: &mut Writer<'_>) {
    let ranks = Ranks::new(graph, cnf);
    let mut earlier = FALSE;
    for vertex in (0..graph.edges.len()).filter(|&vertex| graph.vertex(vertex) != FALSE) {
        if cnf.is_halted() {
            return;
        }
        let mut parents = Vec::new();
        for &(edge, other) in &graph.edges[vertex] {
            let below = ranks.below(other, vertex, cnf);
            cnf.add([-below, edge]);
            parents.push(below);
        }
        cnf.add([-graph.vertex(vertex), -earlier].into_iter().chain(parents));
        let so_far = cnf.fresh();
        cnf.add([-graph.vertex(vertex), so_far]);
        cnf.add([-earlier, so_far]);
        earlier = so_far;
    }
}

/// Cuts that join the two ends, or with none, all the vertices.
pub(crate) struct Pieces {
    pub graph: Literals,
    pub ends: Option<[usize; 2]>,
}

/// Some vertices that a model joins.
struct Piece {
    size: usize,
    /// Says that one of them is there.
    witness: Lit,
    /// The edges that leave them, and are not there.
    border: Vec<Lit>,
}

impl Lazy for Pieces {
    fn cuts(&self, model: &Assignment) -> Vec<Vec<Lit>> {
        let Literals { vertices, edges } = &self.graph;
        let needed = match self.ends {
            Some(ends) => ends.to_vec(),
            None => {
                vertices.iter().positions(|vertex| vertex.is_some_and(|there| model.holds(there))).collect()
            }
        };
        let mut piece_of = vec![usize::MAX; vertices.len()];
        let mut pieces = Vec::new();
        for seed in needed {
            if piece_of[seed] != usize::MAX {
                continue;
            }
            piece_of[seed] = pieces.len();
            let mut members = vec![seed];
            let mut next = 0;
            while let Some(&vertex) = members.get(next) {
                next += 1;
                for &(edge, other) in &edges[vertex] {
                    if model.holds(edge) && piece_of[other] == usize::MAX {
                        piece_of[other] = pieces.len();
                        members.push(other);
                    }
                }
            }
            let is_sure = self.ends.is_none() && members.iter().any(|&vertex| vertices[vertex] == Some(TRUE));
            let leaving = members
                .iter()
                .flat_map(|&vertex| &edges[vertex])
                .filter(|edge| piece_of[edge.1] != pieces.len());
            let border = leaving.map(|edge| edge.0).unique().collect();
            let witness = if is_sure { TRUE } else { self.graph.vertex(seed) };
            pieces.push(Piece { size: members.len(), witness, border });
        }
        pieces.sort_by_key(|piece| piece.size);
        let Some(largest) = pieces.pop() else { return Vec::new() };
        let cut = |piece: Piece| [-piece.witness, -largest.witness].into_iter().chain(piece.border).collect();
        pieces.into_iter().map(cut).collect()
    }
}
