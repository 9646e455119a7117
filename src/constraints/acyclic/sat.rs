//! See `encodings/acyclic.md`.

use rustc_hash::FxHashMap;

use crate::constraints::graph::Graph;
use crate::constraints::graph::sat::{Literals, Ranks, Writer};
use crate::sat::cnf::{Assignment, FALSE, Lit};
use crate::sat::encode::one_hot::at_most_one;
use crate::sat::encode::{Encoder, Lazy};

pub(super) fn encode(graph: &Graph, encoder: &mut Encoder<'_>) {
    let graph = Literals::new(graph, FALSE, encoder);
    if encoder.may_be_lazy() {
        encoder.lazy.push(Box::new(Rings(graph)));
    } else {
        by_ranks(&graph, encoder.cnf);
    }
}

/// Each edge leads down in rank from one of its ends, and no vertex has two that do. A ring's highest would.
pub(crate) fn by_ranks(graph: &Literals, cnf: &mut Writer<'_>) {
    let ranks = Ranks::new(graph, cnf);
    let mut from_earlier_end: FxHashMap<[usize; 2], Lit> = FxHashMap::default();
    for (vertex, edges) in graph.edges.iter().enumerate() {
        if cnf.is_halted() {
            return;
        }
        let mut downward = Vec::new();
        for &(edge, other) in edges {
            let down = ranks.below(other, vertex, cnf);
            downward.push(down);
            if let Some(up) = from_earlier_end.remove(&[other, vertex]) {
                cnf.add([-edge, down, up]);
            } else {
                from_earlier_end.insert([vertex, other], down);
            }
        }
        at_most_one(&downward, cnf);
    }
}

/// Cuts that break the rings of a model.
pub(crate) struct Rings(pub Literals);

/// A vertex's place in a spanning forest.
#[derive(Clone, Copy)]
struct Twig {
    parent: usize,
    edge: Lit,
    depth: usize,
}

impl Lazy for Rings {
    fn cuts(&self, model: &Assignment) -> Vec<Vec<Lit>> {
        let edges = &self.0.edges;
        let present = |vertex: usize| edges[vertex].iter().copied().filter(|edge| model.holds(edge.0));
        let mut twigs: Vec<Option<Twig>> = vec![None; edges.len()];
        for root in 0..edges.len() {
            if twigs[root].is_some() {
                continue;
            }
            twigs[root] = Some(Twig { parent: root, edge: FALSE, depth: 0 });
            // Breadth first, so that the rings are short.
            let mut front = std::collections::VecDeque::from([(root, 0)]);
            while let Some((parent, depth)) = front.pop_front() {
                for (edge, other) in present(parent) {
                    if twigs[other].is_none() {
                        twigs[other] = Some(Twig { parent, edge, depth: depth + 1 });
                        front.push_back((other, depth + 1));
                    }
                }
            }
        }
        let twigs: Vec<Twig> = twigs.into_iter().flatten().collect();
        let mut cuts = Vec::new();
        for vertex in 0..edges.len() {
            let closes_ring = |&(_, other): &(Lit, usize)| {
                vertex < other && twigs[other].parent != vertex && twigs[vertex].parent != other
            };
            for (edge, other) in present(vertex).filter(closes_ring) {
                let mut cut = vec![-edge];
                let mut ends = [vertex, other];
                while ends[0] != ends[1] {
                    let deeper = usize::from(twigs[ends[0]].depth < twigs[ends[1]].depth);
                    cut.push(-twigs[ends[deeper]].edge);
                    ends[deeper] = twigs[ends[deeper]].parent;
                }
                cuts.push(cut);
            }
        }
        cuts
    }
}
