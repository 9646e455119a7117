//! CaDiCaL's steps, as the lines of a proof.
//!
//! It numbers clauses as they come, derived ones among those of the formula. LRAT wants the formula's first, so
//! each is given a new number.

use cadical_sys::ProofTracer;
use rustc_hash::FxHashMap;

use super::proof::{Proof, ProofFormat};

pub(super) struct Tracer {
    proof: Proof,
    numbers: FxHashMap<i64, i64>,
    last_original: i64,
    last_derived: i64,
    /// Nothing may follow the empty clause.
    has_ended: bool,
}

impl Tracer {
    pub fn new(proof: Proof) -> Self {
        let last_derived = if let ProofFormat::Lrat { clauses } = proof.format { clauses as i64 } else { 0 };
        Self { proof, numbers: FxHashMap::default(), last_original: 0, last_derived, has_ended: false }
    }

    pub fn needs_antecedents(&self) -> bool {
        self.proof.format != ProofFormat::Drat
    }

    /// Writes `prefix`, the numbers, and the 0 that ends a line.
    fn line(&self, prefix: &str, numbers: impl Iterator<Item = i64>) {
        if self.has_ended {
            return;
        }
        let mut text = self.proof.text();
        text.extend_from_slice(prefix.as_bytes());
        for number in numbers {
            text.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
            text.push(b' ');
        }
        text.extend_from_slice(b"0\n");
    }
}

impl ProofTracer for Tracer {
    fn add_original_clause(&mut self, id: i64, _: bool, _: &[i32], is_restored: bool) {
        if self.needs_antecedents() && !is_restored {
            self.last_original += 1;
            self.numbers.insert(id, self.last_original);
        }
    }

    fn add_derived_clause(&mut self, id: i64, _: bool, _: i32, clause: &[i32], antecedents: &[i64]) {
        let literals = clause.iter().map(|&literal| i64::from(literal));
        if self.needs_antecedents() {
            self.last_derived += 1;
            self.numbers.insert(id, self.last_derived);
            let hints = antecedents.iter().filter_map(|id| Some(id.signum() * self.numbers.get(&id.abs())?));
            self.line("", [self.last_derived].into_iter().chain(literals).chain([0]).chain(hints));
        } else {
            self.line("", literals);
        }
        self.has_ended |= clause.is_empty();
    }

    fn delete_clause(&mut self, id: i64, _: bool, clause: &[i32]) {
        match self.numbers.remove(&id) {
            Some(number) => self.line(&format!("{} d ", self.last_derived), [number].into_iter()),
            None if self.needs_antecedents() => {}
            None => self.line("d ", clause.iter().map(|&literal| literal.into())),
        }
    }

    // The rest are about incremental solving, and a proof is of one call.
    fn weaken_minus(&mut self, _: i64, _: &[i32]) {}
    fn strengthen(&mut self, _: i64) {}
    fn finalize_clause(&mut self, _: i64, _: &[i32]) {}
    fn add_assumption(&mut self, _: i32) {}
    fn add_constraint(&mut self, _: &[i32]) {}
    fn reset_assumptions(&mut self) {}
    fn add_assumption_clause(&mut self, _: i64, _: &[i32], _: &[i64]) {}
    fn conclude_sat(&mut self, _: i32, _: &[i32]) {}
    fn conclude_unsat(&mut self, _: i32, _: &[i64]) {}
    fn conclude_unknown(&mut self, _: &[i32]) {}
}
