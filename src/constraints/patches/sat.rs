//! See `encodings/patches.md`.

use itertools::Itertools;

use super::Bounds;
use crate::constraints::graph::sat::{Literals, Writer, all_of};
use crate::sat::cnf::{FALSE, Lit, TRUE};
use crate::sat::encode::cardinality::{self, Sum};
use crate::sat::encode::one_hot::at_most_one;

/// Each piece is spanned by one tree, whose root knows its size.
pub(super) fn encode(graph: &Literals, bounds: &Bounds, cnf: &mut Writer<'_>) {
    let vertices = (0..graph.edges.len()).filter(|&vertex| graph.vertex(vertex) != FALSE).collect_vec();
    let largest = (*bounds.cells.end()).min(vertices.len() as u64);
    let label_digits = vertices.len().next_power_of_two().ilog2();
    let mut numbers = |digits: u32| {
        let mut all = vec![Vec::new(); graph.edges.len()];
        vertices.iter().for_each(|&vertex| all[vertex] = (0..digits).map(|_| cnf.fresh()).collect());
        all
    };
    let labels = numbers(label_digits);
    let sizes = numbers((largest + 1).next_power_of_two().ilog2());
    // For each vertex, the digits that each of its neighbours adds to its size.
    let mut shares: Vec<Vec<Vec<Lit>>> = vec![Vec::new(); graph.edges.len()];
    let mut roots = Vec::new();
    for (own_label, &vertex) in vertices.iter().enumerate() {
        if cnf.is_halted() {
            return;
        }
        let root = cnf.fresh();
        let mut choices = vec![root];
        for &(edge, other) in graph.edges[vertex].iter().filter(|edge| graph.vertex(edge.1) != FALSE) {
            let parent = cnf.fresh();
            cnf.add([-parent, edge]);
            choices.push(parent);
            shares[other].push(sizes[vertex].iter().map(|&digit| all_of([parent, digit], cnf)).collect());
            // The other end of the edge writes the reverse.
            labels[vertex]
                .iter()
                .zip(&labels[other])
                .for_each(|(&ours, &theirs)| cnf.add([-edge, -ours, theirs]));
        }
        cnf.add([-root, graph.vertex(vertex)]);
        cnf.add(choices.iter().copied().chain([-graph.vertex(vertex)]));
        at_most_one(&choices, cnf);
        for (place, &digit) in labels[vertex].iter().enumerate() {
            cnf.add([-root, if own_label >> place & 1 == 1 { digit } else { -digit }]);
        }
        let size = Sum::Binary(sizes[vertex].clone());
        size.at_most(largest, cnf);
        is_at_least_if(root, &sizes[vertex], *bounds.cells.start(), cnf);
        roots.push(root);
    }
    for &vertex in &vertices {
        if cnf.is_halted() {
            return;
        }
        let one = (0..sizes[vertex].len()).map(|place| if place == 0 { TRUE } else { FALSE }).collect_vec();
        let sum = shares[vertex].iter().fold(one, |sum, share| added(&sum, share, cnf));
        for (digit, &own) in sum.into_iter().zip(&sizes[vertex]) {
            cnf.add([-digit, own]);
            cnf.add([digit, -own]);
        }
    }
    cardinality::within(&roots, *bounds.pieces.start(), *bounds.pieces.end(), cnf);
}

/// A number is too small if it has a 0 where `bound` has a 1, and every 0 of `bound` above that.
fn is_at_least_if(condition: Lit, digits: &[Lit], bound: u64, cnf: &mut Writer<'_>) {
    if bound >> digits.len() != 0 {
        return cnf.add([-condition]);
    }
    for place in (0..digits.len()).filter(|place| bound >> place & 1 == 1) {
        let rescuers =
            (place..digits.len()).filter(|&k| k == place || bound >> k & 1 == 0).map(|k| digits[k]);
        cnf.add(rescuers.chain([-condition]));
    }
}

/// The sum of two binary numbers, which must have no more digits than they do.
fn added(a: &[Lit], b: &[Lit], cnf: &mut Writer<'_>) -> Vec<Lit> {
    let mut carry = FALSE;
    let mut sum = Vec::new();
    for (&a, &b) in a.iter().zip(b) {
        let digit;
        [digit, carry] = cardinality::full_adder([a, b, carry], cnf);
        sum.push(digit);
    }
    cnf.add([-carry]);
    sum
}
