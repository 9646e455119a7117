//! Literals for the vertices and edges of a graph, and clauses that graphs share. See `encodings/joins.md`.

use std::iter::once;

use itertools::Itertools;

use super::Graph;
use crate::sat::cnf::{Cnf, FALSE, Lit, Sink, TRUE};
use crate::sat::encode::Encoder;
use crate::sat::encode::one_hot::at_most_one;

pub(crate) type Writer<'a> = Cnf<dyn Sink + 'a>;

/// A graph in a formula.
pub(crate) struct Literals {
    /// `None` for a vertex that may be there, and is not encoded.
    pub vertices: Vec<Option<Lit>>,
    /// For each vertex: each of its edges that may be there, with the vertex at the other end.
    pub edges: Vec<Vec<(Lit, usize)>>,
}

impl Literals {
    /// `unknown` stands for a half that is open and not encoded: whichever constant asks for less.
    pub(in crate::constraints) fn new(graph: &Graph, unknown: Lit, encoder: &mut Encoder<'_>) -> Self {
        let vertices =
            (0..graph.vertices()).map(|cell| encoder.test(cell, graph.members.mask(cell))).collect();
        let mut literals = Self { vertices, edges: vec![Vec::new(); graph.vertices()] };
        for (edge, ends) in graph.ends.iter().enumerate() {
            if encoder.cnf.is_halted() {
                break;
            }
            let contact = |contact: usize| {
                let halves = [2 * contact, 2 * contact + 1].map(|half| graph.halves[half]);
                let halves = halves
                    .map(|half| encoder.test(half.cell as usize, Some(&graph.masks[half.mask as usize])));
                all_of(halves.map(|half| half.unwrap_or(unknown)), encoder.cnf)
            };
            let contacts = graph.contacts_of(edge).map(contact).collect_vec();
            let literal = -all_of(contacts.into_iter().map(|contact| -contact), encoder.cnf);
            literals.add(ends.map(|end| end as usize), literal);
        }
        literals
    }

    pub fn add(&mut self, [a, b]: [usize; 2], literal: Lit) {
        if literal != FALSE {
            self.edges[a].push((literal, b));
            self.edges[b].push((literal, a));
        }
    }

    /// For a formula of the whole grid.
    pub(in crate::constraints) fn vertex(&self, vertex: usize) -> Lit {
        self.vertices[vertex].unwrap_or(TRUE)
    }
}

/// A literal that is true exactly when all of `literals` are.
pub(in crate::constraints) fn all_of(literals: impl IntoIterator<Item = Lit>, cnf: &mut Writer<'_>) -> Lit {
    let literals =
        literals.into_iter().filter(|&literal| literal != TRUE).sorted_unstable().dedup().collect_vec();
    match literals[..] {
        [] => TRUE,
        [only] => only,
        _ if literals.contains(&FALSE) => FALSE,
        _ => {
            let all = cnf.fresh();
            literals.iter().for_each(|&literal| cnf.add([-all, literal]));
            cnf.add(literals.iter().map(|literal| -literal).chain([all]));
            all
        }
    }
}

/// A binary number for each vertex. Of equal ranks the earlier vertex counts as the lower, so ranks need differ
/// only where a way turns back.
pub(in crate::constraints) struct Ranks(Vec<Vec<Lit>>);

impl Ranks {
    pub fn new(graph: &Literals, cnf: &mut Writer<'_>) -> Self {
        let joined = graph.edges.iter().filter(|edges| !edges.is_empty()).count();
        let digits = joined.next_power_of_two().ilog2();
        let rank = |edges: &Vec<(Lit, usize)>| {
            (0..digits).filter(|_| !edges.is_empty()).map(|_| cnf.fresh()).collect()
        };
        Self(graph.edges.iter().map(rank).collect())
    }

    /// A new literal that implies that `lower` is below `higher`. An edge joins the two.
    pub fn below(&self, lower: usize, higher: usize, cnf: &mut Writer<'_>) -> Lit {
        let whole = cnf.fresh();
        let tie = if lower < higher { TRUE } else { FALSE };
        // `below` says the same of the digits from here down.
        let mut below = whole;
        for (digit, (&theirs, &ours)) in self.0[lower].iter().zip(&self.0[higher]).enumerate() {
            let rest = if digit + 1 < self.0[lower].len() { cnf.fresh() } else { tie };
            cnf.add([-below, -theirs, ours]);
            cnf.add([-below, ours, rest]);
            cnf.add([-below, -theirs, rest]);
            below = rest;
        }
        whole
    }
}

/// A step that a walk may take.
pub(crate) struct Step {
    /// `None` for a way to begin.
    pub from: Option<usize>,
    pub to: usize,
    /// What must hold if it is taken.
    pub needs: Vec<Lit>,
}

/// Steps lead on from a beginning, and no cell is entered twice, so they must come to a goal.
pub(crate) fn walk(steps: impl Iterator<Item = Step>, is_goal: &[bool], cnf: &mut Writer<'_>) {
    let mut entries = vec![Vec::new(); is_goal.len()];
    let mut exits = vec![Vec::new(); is_goal.len()];
    let mut beginnings = Vec::new();
    for Step { from, to, needs } in steps {
        if cnf.is_halted() {
            return;
        } else if from.is_some_and(|from| is_goal[from] || from == to) || needs.contains(&FALSE) {
            continue;
        }
        let taken = cnf.fresh();
        needs.into_iter().for_each(|need| cnf.add([-taken, need]));
        entries[to].push(taken);
        from.map_or(&mut beginnings, |from| &mut exits[from]).push(taken);
    }
    cnf.add(beginnings);
    let mut arrivals = Vec::new();
    for (cell, (entries, exits)) in entries.iter().zip(&exits).enumerate() {
        at_most_one(entries, cnf);
        if is_goal[cell] {
            arrivals.extend(entries);
            continue;
        }
        entries.iter().for_each(|&entry| cnf.add(once(-entry).chain(exits.iter().copied())));
        // From here on the clauses are redundant. They let a solver work back from a goal, and keep it from loose ends.
        at_most_one(exits, cnf);
        exits.iter().for_each(|&exit| cnf.add(once(-exit).chain(entries.iter().copied())));
    }
    cnf.add(arrivals);
}
