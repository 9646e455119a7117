//! Exactly one of some literals. See `encodings/one-hot.md`.

use itertools::Itertools;

use crate::sat::cnf::{Cnf, Lit, Sink};

/// Up to here, a clause for each pair takes no more literals than the product encoding.
const PAIRWISE: usize = 6;

pub(crate) fn exactly_one<S: Sink + ?Sized>(literals: &[Lit], cnf: &mut Cnf<S>) {
    cnf.add(literals.iter().copied());
    at_most_one(literals, cnf);
}

/// The product encoding (Chen, 2010): lay the literals out in a square, and allow one row and one column.
pub(crate) fn at_most_one<S: Sink + ?Sized>(literals: &[Lit], cnf: &mut Cnf<S>) {
    if literals.len() <= PAIRWISE {
        return literals.iter().tuple_combinations().for_each(|(a, b)| cnf.add([-a, -b]));
    }
    let width = literals.len().isqrt();
    let rows: Vec<Lit> = (0..literals.len().div_ceil(width)).map(|_| cnf.fresh()).collect();
    let columns: Vec<Lit> = (0..width).map(|_| cnf.fresh()).collect();
    for (row, literals) in rows.iter().zip(literals.chunks(width)) {
        for (column, literal) in columns.iter().zip(literals) {
            cnf.add([-literal, *row]);
            cnf.add([-literal, *column]);
        }
    }
    at_most_one(&rows, cnf);
    at_most_one(&columns, cnf);
}
