//! CaDiCaL.

use std::sync::{Arc, Mutex, PoisonError};

use cadical_sys::{CaDiCal, Status, Terminator};

use super::proof::Proof;
use super::tracer::Tracer;
use super::{Backend, Reply};
use crate::base::budget::Budget;
use crate::base::error::Result;
use crate::sat::cnf::{Lit, Sink};

/// It decides the lowest variable first, and makes it false unless it has a phase. States are numbered before
/// helpers, so with phases for a whole solution, it walks straight there. Its lucky guesses would pass them by.
const OPTIONS: [(&str, i32); 3] = [("reverse", 1), ("phase", 0), ("lucky", 0)];
/// The largest seed that it takes.
const SEEDS: u64 = 2_000_000_000;
const MANY_CLAUSES: i64 = 50_000;

/// The budget of the call that is running.
#[derive(Clone, Default)]
struct Watch(Arc<Mutex<Option<Budget>>>);

impl Terminator for Watch {
    fn terminated(&mut self) -> bool {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).as_ref().is_some_and(Budget::is_spent)
    }
}

struct Handle(CaDiCal);

// SAFETY: a CaDiCaL solver keeps all its state in its own object, and none in a thread's. The only callbacks that
// it owns are a `Watch` and a `Tracer`, which are `Send`.
#[allow(unsafe_code, reason = "the C++ object is opaque to the compiler")]
unsafe impl Send for Handle {}

pub(super) struct Cadical {
    solver: Handle,
    watch: Watch,
    phases: Vec<Lit>,
}

impl Drop for Cadical {
    /// Freeing a large formula takes a third as long as loading it, and nobody need wait for that.
    fn drop(&mut self) {
        if self.solver.0.irredundant() >= MANY_CLAUSES {
            let large = std::mem::replace(&mut self.solver, Handle(CaDiCal::new()));
            // If no thread can be had, it is freed here.
            let _ = std::thread::Builder::new().spawn(move || drop(large));
        }
    }
}

impl Cadical {
    pub fn new(seed: u64, proof: Option<Proof>) -> Self {
        let mut solver = CaDiCal::new();
        let watch = Watch::default();
        // Naming a configuration undoes any `CADICAL_*` variables, which would change what a seed gives.
        solver.configure("default");
        for (name, value) in OPTIONS.into_iter().chain([("seed", (seed % SEEDS) as i32)]) {
            let is_known = solver.set(name, value);
            debug_assert!(is_known, "{name}");
        }
        if let Some(tracer) = proof.map(Tracer::new) {
            let needs_antecedents = tracer.needs_antecedents();
            solver.connect_proof_tracer1(tracer, needs_antecedents, false);
        }
        solver.connect_terminator(watch.clone());
        Self { solver: Handle(solver), watch, phases: Vec::new() }
    }
}

impl Sink for Cadical {
    fn clause(&mut self, literals: &[Lit]) {
        literals.iter().for_each(|&literal| self.solver.0.add(literal));
        self.solver.0.add(0);
    }

    fn reserve(&mut self, variables: u64) {
        self.solver.0.resize(variables as Lit);
    }
}

impl Backend for Cadical {
    fn solve(&mut self, assumptions: &[Lit], conflicts: Option<u64>, budget: &Budget) -> Result<Reply> {
        *self.watch.0.lock().unwrap_or_else(PoisonError::into_inner) = Some(budget.clone());
        let solver = &mut self.solver.0;
        solver.limit("conflicts", conflicts.and_then(|most| i32::try_from(most).ok()).unwrap_or(-1));
        assumptions.iter().for_each(|&literal| solver.assume(literal));
        Ok(match solver.solve() {
            Status::SATISFIABLE => Reply::Satisfiable((1..=solver.vars()).map(|v| solver.val(v)).collect()),
            Status::UNSATISFIABLE => {
                Reply::Unsatisfiable(assumptions.iter().copied().filter(|&lit| solver.failed(lit)).collect())
            }
            Status::UNKNOWN => Reply::Unknown,
        })
    }

    fn prefer(&mut self, literals: &[Lit]) -> bool {
        self.phases.drain(..).for_each(|literal| self.solver.0.unphase(literal));
        self.phases.extend_from_slice(literals);
        literals.iter().for_each(|&literal| self.solver.0.phase(literal));
        true
    }

    fn conflicts(&self) -> Option<u64> {
        self.solver.0.get_statistic_value("conflicts").try_into().ok()
    }
}
