//! Clauses for global constraints, on the tests of their cells.

use super::variables::Variables;
use super::{Lazy, Subject, cardinality, reach};
use crate::base::bits;
use crate::network::global::{Cover, Global, Separation, Truth};
use crate::sat::cnf::{Cnf, FALSE, Lit, Sink, TRUE};

/// The literal for "the node of `cell` has a state in `mask`"; `None` if that is open and not encoded.
fn literal<S: Sink>(
    cell: usize,
    mask: Option<&[u64]>,
    subject: Subject<'_>,
    variables: &mut Variables,
    cnf: &mut Cnf<S>,
) -> Option<Lit> {
    let (node, Some(mask)) = (subject.network.sites.site(cell).0, mask) else { return Some(FALSE) };
    match (Truth::of(subject.network.domain(subject.domains, node), mask), variables.place(node)) {
        (Truth::No, _) => Some(FALSE),
        (Truth::Yes, _) => Some(TRUE),
        (Truth::Maybe, place) => place.map(|place| variables.test(place, mask, cnf)),
    }
}

/// Gives what is left to cuts, if anything is.
pub(super) fn encode<S: Sink>(
    global: &Global,
    subject: Subject<'_>,
    variables: &mut Variables,
    cnf: &mut Cnf<S>,
) -> Option<Lazy> {
    let cells = 0..subject.network.sites.space.len();
    match global {
        Global::Count(count) => {
            let tests =
                count.test.terms().map(|(cell, mask)| literal(cell, Some(mask), subject, variables, cnf));
            let tests: Vec<Option<Lit>> = tests.collect();
            let literals: Vec<Lit> = tests.iter().copied().flatten().collect();
            let outside = (tests.len() - literals.len()) as u64;
            cardinality::within(&literals, count.min.saturating_sub(outside), count.max, cnf);
        }
        Global::Cover(rule) => cover(rule, subject, variables, cnf),
        Global::Separation(rule) => separation(rule, subject, variables, cnf),
        Global::Connection(rule) => {
            let tests: Vec<_> =
                cells.map(|cell| literal(cell, rule.test.mask(cell), subject, variables, cnf)).collect();
            let sites = &subject.network.sites;
            match (tests.iter().copied().collect::<Option<Vec<Lit>>>(), rule.ends) {
                (Some(tests), Some(ends)) if subject.nodes.is_none() => reach::path(&tests, ends, sites, cnf),
                (Some(tests), None) if !subject.lazy => reach::connected(&tests, sites, cnf),
                _ => return Some(Lazy { tests, ends: rule.ends }),
            }
        }
    }
    None
}

/// See `encodings/cover.md`.
fn cover<S: Sink>(rule: &Cover, subject: Subject<'_>, variables: &Variables, cnf: &mut Cnf<S>) {
    let network = subject.network;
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
            None => bits::extend(&mut outside[slot], network.domain(subject.domains, node)),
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

/// See `encodings/separation.md`.
fn separation<S: Sink>(rule: &Separation, subject: Subject<'_>, variables: &mut Variables, cnf: &mut Cnf<S>) {
    let sites = &subject.network.sites;
    let mut cells = Vec::new();
    (0..variables.len()).for_each(|place| sites.for_cells(variables.node(place), |cell, _| cells.push(cell)));
    for cell in cells {
        if cnf.is_halted() {
            return;
        }
        let slot = sites.site(cell).1;
        for row in rule.rows_near(&sites.space, cell) {
            for other in row.cells.clone() {
                let barring = rule.barring_states(cell, slot, row.offset_of(other));
                let here = literal(cell, barring, subject, variables, cnf).filter(|&here| here != FALSE);
                let there =
                    here.and_then(|_| literal(other, rule.others.mask(other), subject, variables, cnf));
                if let (Some(here), Some(there)) = (here, there) {
                    cnf.add([-here, -there]);
                }
            }
        }
    }
}
