//! See `encodings/cover.md`.

use super::Cover;
use crate::base::bits;
use crate::sat::cnf::{Lit, TRUE};
use crate::sat::encode::Encoder;

pub(super) fn encode(rule: &Cover, encoder: &mut Encoder<'_>) {
    let Encoder { portion, variables, cnf, .. } = encoder;
    let network = portion.network;
    let mut clauses: Vec<Vec<Lit>> = vec![Vec::new(); rule.items];
    let mut outside = vec![vec![0; network.words]; rule.item_of.len()];
    let mut add = |slot: usize, (state, literal): (usize, Lit)| {
        if let Some(clause) = clauses.get_mut(rule.item_of[slot][state] as usize) {
            clause.push(literal);
        }
    };
    for (node, slot) in rule.cells.iter(&network.sites.space.grid).map(|cell| network.sites.site(cell)) {
        match variables.place(node) {
            Some(place) => variables.states_at(place).for_each(|entry| add(slot, entry)),
            None => bits::extend(&mut outside[slot], network.domain(portion.domains, node)),
        }
    }
    for (slot, states) in outside.iter().enumerate() {
        bits::members(states).for_each(|state| add(slot, (state, TRUE)));
    }
    for mut clause in clauses {
        clause.sort_unstable();
        clause.dedup();
        cnf.add(clause);
    }
}
