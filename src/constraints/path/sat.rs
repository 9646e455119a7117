//! See `encodings/path.md`.

use super::{Joined, LongWay};
use crate::constraints::connected::sat::Pieces;
use crate::constraints::graph::sat::{Literals, Step, walk};
use crate::constraints::ways;
use crate::sat::cnf::TRUE;
use crate::sat::encode::Encoder;

pub(super) fn encode(rule: &Joined, encoder: &mut Encoder<'_>) {
    let graph = Literals::new(&rule.graph, TRUE, encoder);
    if encoder.portion.nodes.is_some() {
        return encoder.lazy.push(Box::new(Pieces { graph, ends: Some(rule.ends) }));
    }
    let [start, goal] = rule.ends;
    let is_goal: Vec<bool> = (0..graph.edges.len()).map(|vertex| vertex == goal).collect();
    walk(steps(&graph, start), &is_goal, encoder.cnf);
}

pub(super) fn encode_long_way(rule: &LongWay, encoder: &mut Encoder<'_>) {
    if encoder.portion.nodes.is_none() {
        let graph = Literals::new(&rule.graph, TRUE, encoder);
        ways::sat::encode(&rule.demands, steps(&graph, rule.demands.starts[0]), encoder);
    }
}

/// Each edge both ways, but into the start; and the beginning there.
fn steps(graph: &Literals, start: usize) -> impl Iterator<Item = Step> {
    let steps = graph.edges.iter().enumerate().flat_map(move |(from, edges)| {
        let onward = edges.iter().filter(move |edge| edge.1 != start);
        onward.map(move |&(edge, to)| Step { from: Some(from), to, needs: vec![edge] })
    });
    steps.chain([Step { from: None, to: start, needs: Vec::new() }])
}
