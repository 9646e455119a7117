//! See `encodings/count.md`.

use crate::network::count::Count;
use crate::sat::cnf::Lit;
use crate::sat::encode::{Encoder, cardinality};

pub(super) fn encode(count: &Count, encoder: &mut Encoder<'_>) {
    let tests: Vec<Option<Lit>> =
        count.test.terms().map(|(cell, mask)| encoder.test(cell, Some(mask))).collect();
    let literals: Vec<Lit> = tests.iter().copied().flatten().collect();
    let outside = (tests.len() - literals.len()) as u64;
    cardinality::within(&literals, count.min.saturating_sub(outside), count.max, encoder.cnf);
}
