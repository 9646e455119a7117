//! varisat. It has no way to be stopped, so it writes a proof to a writer that fails when its time is up.
//! That spends the solver, and the next call builds another from the clauses.
//!
//! The proof also counts the conflicts. DRAT has a line for each, but no way to say assumptions or later
//! clauses; once there are any, the proof is in varisat's own format, and its length stands in for the count.

use std::io::{self, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use varisat::{ExtendFormula, ProofFormat, Solver};

use super::proof::Proof;
use super::{Backend, CLAUSES_BETWEEN_POLLS, Clauses, Reply};
use crate::base::budget::Budget;
use crate::base::error::{Error, Result};
use crate::sat::cnf::{Lit, Sink};

/// About what one conflict adds to a proof in varisat's own format.
const BYTES_PER_CONFLICT: u64 = 256;

#[derive(Default)]
struct Watch {
    incremental: bool,
    budget: Option<Budget>,
    /// Lines of the proof that add a clause: one for each conflict, near enough.
    learned: u64,
    limit: Option<u64>,
    in_line: bool,
    proof: Option<Proof>,
}

#[derive(Clone)]
struct Watcher(Arc<Mutex<Watch>>);

impl Watcher {
    fn lock(&self) -> MutexGuard<'_, Watch> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Write for Watcher {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut watch = self.lock();
        if watch.budget.as_ref().is_some_and(Budget::is_spent)
            || watch.limit.is_some_and(|limit| watch.learned > limit)
        {
            return Err(io::Error::other("stopped"));
        }
        if watch.incremental {
            watch.learned += bytes.len() as u64 / BYTES_PER_CONFLICT;
            return Ok(bytes.len());
        }
        for &byte in bytes {
            watch.learned += u64::from(!watch.in_line && byte != b'd');
            watch.in_line = byte != b'\n';
        }
        if let Some(proof) = &watch.proof {
            proof.text().extend_from_slice(bytes);
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub(super) struct Varisat {
    clauses: Clauses,
    /// The solver, and how many of the clauses it has.
    live: Option<(Solver<'static>, usize)>,
    watch: Watcher,
}

// SAFETY: varisat's solver owns plain data and shares none. It lacks `Send` only because it boxes its proof's
// writer and processors without that bound. Ours has no processor, and its writer is a `Watcher`, which is `Send`.
#[allow(unsafe_code, reason = "varisat leaves a bound off a boxed writer")]
unsafe impl Send for Varisat {}

impl Varisat {
    pub fn new(proof: Option<Proof>) -> Self {
        Self {
            clauses: Clauses::default(),
            live: None,
            watch: Watcher(Arc::new(Mutex::new(Watch { proof, ..Watch::default() }))),
        }
    }
}

impl Sink for Varisat {
    fn clause(&mut self, literals: &[Lit]) {
        self.clauses.push(literals);
    }
}

fn convert(literals: &[Lit]) -> Vec<varisat::Lit> {
    literals.iter().map(|&literal| varisat::Lit::from_dimacs(literal as isize)).collect()
}

impl Backend for Varisat {
    fn solve(&mut self, assumptions: &[Lit], most_conflicts: Option<u64>, budget: &Budget) -> Result<Reply> {
        if (!assumptions.is_empty() || self.live.is_some()) && !self.watch.lock().incremental {
            self.live = None;
            self.watch.lock().incremental = true;
        }
        let incremental = self.watch.lock().incremental;
        let (mut solver, mut loaded) = self.live.take().unwrap_or_else(|| {
            let mut solver = Solver::new();
            solver.write_proof(
                self.watch.clone(),
                if incremental { ProofFormat::Varisat } else { ProofFormat::Drat },
            );
            (solver, 0)
        });
        for clause in self.clauses.with(&[]).skip(loaded) {
            if loaded % CLAUSES_BETWEEN_POLLS == 0 && budget.is_spent() {
                return Ok(Reply::Unknown);
            }
            solver.add_clause(&convert(clause));
            loaded += 1;
        }
        if incremental {
            solver.assume(&convert(assumptions));
        }
        let limit =
            most_conflicts.map(|most_conflicts| most_conflicts.saturating_add(self.watch.lock().learned));
        let set = |limit: Option<u64>, budget: Option<Budget>| {
            let mut watch = self.watch.lock();
            (watch.limit, watch.budget) = (limit, budget);
        };
        set(limit, Some(budget.clone()));
        let found = solver.solve();
        set(None, None);
        let plain = |literal: &varisat::Lit| literal.to_dimacs() as Lit;
        let answer = match found {
            Ok(true) => Reply::Satisfiable(solver.model().unwrap_or_default().iter().map(plain).collect()),
            Ok(false) => {
                Reply::Unsatisfiable(solver.failed_core().unwrap_or_default().iter().map(plain).collect())
            }
            Err(varisat::solver::SolverError::ProofIoError { .. }) => return Ok(Reply::Unknown),
            Err(error) => return Err(Error::solver(format!("varisat failed: {error}"))),
        };
        self.live = Some((solver, loaded));
        Ok(answer)
    }

    fn conflicts(&self) -> Option<u64> {
        Some(self.watch.lock().learned)
    }
}
