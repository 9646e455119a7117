//! See `encodings/path.md`.

use super::Joined;
use crate::constraints::connected::sat::Pieces;
use crate::constraints::graph::sat::{Literals, Step, walk};
use crate::sat::cnf::TRUE;
use crate::sat::encode::Encoder;

pub(super) fn encode(rule: &Joined, encoder: &mut Encoder<'_>) {
    let graph = Literals::new(&rule.graph, TRUE, encoder);
    if encoder.portion.nodes.is_some() {
        return encoder.lazy.push(Box::new(Pieces { graph, ends: Some(rule.ends) }));
    }
    let [start, goal] = rule.ends;
    let is_goal: Vec<bool> = (0..graph.edges.len()).map(|vertex| vertex == goal).collect();
    let steps = graph.edges.iter().enumerate().flat_map(|(from, edges)| {
        let onward = edges.iter().filter(|edge| edge.1 != start);
        onward.map(move |&(edge, to)| Step { from: Some(from), to, needs: vec![edge] })
    });
    let beginning = Step { from: None, to: start, needs: Vec::new() };
    walk(steps.chain([beginning]), &is_goal, encoder.cnf);
}
