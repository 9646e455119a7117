//! Clauses for links: a state needs one that goes with it next door. See `encodings/support.md`.

use std::iter::once;

use super::groups::Groups;
use super::portion::Strength;
use super::variables::Variables;
use crate::network::Network;
use crate::sat::cnf::{Cnf, Lit, Sink};

pub(super) struct Edges(Groups);

impl Edges {
    pub fn new(network: &Network) -> Self {
        Self(Groups::new(network))
    }

    /// Encodes each link from the node at `place` to another encoded node.
    pub fn encode<S: Sink>(
        &mut self,
        variables: &Variables,
        place: usize,
        strength: Strength,
        cnf: &mut Cnf<S>,
    ) {
        let is_full = strength == Strength::Full;
        let node = variables.node(place);
        for link in variables.network.links(node).iter().filter(|link| is_full || link.relation % 2 == 0) {
            let Some(other) = variables.place(link.target(node)) else { continue };
            let far_states = variables.literals_at(other).len();
            self.0.visit(variables, place, link.relation, other, |ours, theirs, exclusive| {
                if is_full && exclusive && !theirs.is_empty() {
                    // The two ends see the same pair of groups, so one end encodes both ways.
                    if link.relation % 2 == 0 {
                        equate(ours, theirs, cnf);
                    }
                } else if theirs.len() < far_states {
                    imply(ours, theirs, cnf);
                }
            });
        }
    }
}

/// If one of `ours` holds, so does one of `theirs`. A helper stands for `ours` where that saves literals.
fn imply<S: Sink>(ours: &[Lit], theirs: &[Lit], cnf: &mut Cnf<S>) {
    if ours.len() * (1 + theirs.len()) <= 2 * ours.len() + 1 + theirs.len() {
        return ours.iter().for_each(|&state| cnf.add(once(-state).chain(theirs.iter().copied())));
    }
    let helper = cnf.fresh();
    ours.iter().for_each(|&state| cnf.add([-state, helper]));
    cnf.add(once(-helper).chain(theirs.iter().copied()));
}

/// One of `ours` holds exactly when one of `theirs` does. One helper serves both ways.
fn equate<S: Sink>(ours: &[Lit], theirs: &[Lit], cnf: &mut Cnf<S>) {
    let a = ours.len();
    let b = theirs.len();
    let helper = if a * (1 + b) + b * (1 + a) > 3 * (a + b) + 2 { Some([cnf.fresh()]) } else { None };
    let mut both_ways = |left: &[Lit], right: &[Lit]| {
        for (from, to) in [(left, right), (right, left)] {
            from.iter().for_each(|&state| cnf.add(once(-state).chain(to.iter().copied())));
        }
    };
    match helper {
        Some(helper) => [ours, theirs].into_iter().for_each(|side| both_ways(side, &helper)),
        None => both_ways(ours, theirs),
    }
}
