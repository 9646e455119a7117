//! See `encodings/loop.md`.

use crate::constraints::connected;
use crate::constraints::graph::Graph;
use crate::constraints::graph::sat::{Literals, Writer};
use crate::sat::cnf::{Lit, TRUE};
use crate::sat::encode::{Encoder, cardinality};

pub(super) fn encode(graph: &Graph, encoder: &mut Encoder<'_>) {
    let graph = Literals::new(graph, TRUE, encoder);
    // In a part of the grid, an edge that is not encoded counts as there, and a vertex may seem to have too many.
    if encoder.portion.nodes.is_none() {
        two_edges_each(&graph, encoder.cnf);
    }
    connected::sat::encode(graph, encoder);
}

pub(crate) fn two_edges_each(graph: &Literals, cnf: &mut Writer<'_>) {
    for (vertex, edges) in graph.edges.iter().enumerate() {
        if cnf.is_halted() {
            return;
        }
        let edges: Vec<Lit> = edges.iter().map(|edge| edge.0).collect();
        cardinality::within(&edges, 0, 2, cnf);
        // At least two: whichever one is left out, another is there.
        for left_out in 0..edges.len().max(1) {
            let others = (0..edges.len()).filter(|&edge| edge != left_out).map(|edge| edges[edge]);
            cnf.add(others.chain([-graph.vertex(vertex)]));
        }
    }
}
