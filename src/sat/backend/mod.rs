//! The SAT solvers, behind one trait.

#[cfg(feature = "cadical")]
mod cadical;
#[cfg(feature = "external")]
mod external;
pub(crate) mod proof;
#[cfg(feature = "splr")]
mod splr;
#[cfg(feature = "cadical")]
mod tracer;
#[cfg(feature = "varisat")]
mod varisat;

use std::fmt;

use super::cnf::{Assignment, Lit, Sink};
use crate::base::budget::Budget;
use crate::base::error::{Error, Result};
use proof::{Proof, ProofFormat};

/// Which SAT solver to use. The first three are linked in, each by the cargo feature of its name.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SatSolver {
    /// CaDiCaL: the fastest, in C++.
    Cadical,
    /// varisat: pure Rust and incremental.
    Varisat,
    /// splr: pure Rust, and solves each question from scratch.
    Splr,
    /// A program that reads DIMACS, such as `kissat -q {}`. It runs without a shell, and `{}` stands for
    /// the formula's file; with no `{}`, the formula is its standard input.
    Command(String),
}

impl SatSolver {
    /// The solvers that this build has, the default first.
    pub fn built_in() -> Vec<Self> {
        let all = [
            (cfg!(feature = "cadical"), Self::Cadical),
            (cfg!(feature = "varisat"), Self::Varisat),
            (cfg!(feature = "splr"), Self::Splr),
        ];
        all.into_iter().filter(|entry| entry.0).map(|entry| entry.1).collect()
    }

    /// Whether it keeps what it learns, names failed assumptions and obeys a budget of conflicts.
    pub(crate) fn is_incremental(&self) -> bool {
        matches!(self, Self::Cadical | Self::Varisat)
    }

    pub(crate) fn takes_phases(&self) -> bool {
        *self == Self::Cadical
    }

    pub(crate) fn writes(&self, format: ProofFormat) -> bool {
        *self == Self::Cadical || (*self == Self::Varisat && format == ProofFormat::Drat)
    }

    /// Only CaDiCaL takes a seed.
    pub(crate) fn start(&self, seed: u64) -> Result<Box<dyn Backend>> {
        self.start_with(seed, None)
    }

    /// `proof` is in a format that it [writes](Self::writes), and is of its first call, which has no assumptions.
    #[cfg_attr(not(feature = "cadical"), allow(unused_variables))]
    pub(crate) fn start_with(&self, seed: u64, proof: Option<Proof>) -> Result<Box<dyn Backend>> {
        match self {
            #[cfg(feature = "cadical")]
            Self::Cadical => Ok(Box::new(cadical::Cadical::new(seed, proof))),
            #[cfg(feature = "varisat")]
            Self::Varisat => Ok(Box::new(varisat::Varisat::new(proof))),
            #[cfg(feature = "splr")]
            Self::Splr => Ok(Box::new(splr::Splr::default())),
            #[cfg(feature = "external")]
            Self::Command(command) => Ok(Box::new(external::External::new(command)?)),
            #[allow(unreachable_patterns, reason = "reachable in a build that lacks a solver")]
            _ => {
                let feature =
                    if matches!(self, Self::Command(_)) { "external".to_owned() } else { self.to_string() };
                Err(Error::solver(format!(
                    "this build cannot use {self}; build it with the cargo feature `{feature}`"
                )))
            }
        }
    }
}

impl fmt::Display for SatSolver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Cadical => "cadical",
            Self::Varisat => "varisat",
            Self::Splr => "splr",
            Self::Command(command) => command,
        })
    }
}

#[derive(Debug)]
pub(crate) enum Reply {
    Satisfiable(Assignment),
    /// With assumptions that suffice for the failure: all of them, if the solver cannot tell.
    Unsatisfiable(Vec<Lit>),
    Unknown,
}

/// Clauses may be added between calls of `solve`, whatever it answered.
pub(crate) trait Backend: Sink + Send {
    /// Only an incremental solver heeds `conflicts`, the most that it may meet. All work ends before this returns.
    fn solve(&mut self, assumptions: &[Lit], conflicts: Option<u64>, budget: &Budget) -> Result<Reply>;

    /// From now on it tries these literals first, in place of any earlier ones. False if it has no way to.
    fn prefer(&mut self, _literals: &[Lit]) -> bool {
        false
    }

    /// The conflicts in all calls so far, if the solver tells.
    fn conflicts(&self) -> Option<u64>;
}

impl Sink for Box<dyn Backend> {
    #[inline]
    fn clause(&mut self, literals: &[Lit]) {
        (**self).clause(literals);
    }

    fn reserve(&mut self, variables: u64) {
        (**self).reserve(variables);
    }

    fn holds_clauses(&self) -> bool {
        true
    }
}

/// While a solver is given its clauses, the stop is polled once for this many.
#[cfg(any(feature = "varisat", feature = "splr", feature = "external"))]
const CLAUSES_BETWEEN_POLLS: usize = 4096;

/// Clauses kept for a solver that must be given them again.
#[cfg(any(feature = "varisat", feature = "splr", feature = "external"))]
#[derive(Default)]
struct Clauses {
    /// Each clause ends in 0.
    literals: Vec<Lit>,
    variables: Lit,
}

#[cfg(any(feature = "varisat", feature = "splr", feature = "external"))]
impl Clauses {
    fn push(&mut self, clause: &[Lit]) {
        self.literals.extend_from_slice(clause);
        self.literals.push(0);
        self.variables = clause.iter().fold(self.variables, |most, literal| most.max(literal.abs()));
    }

    /// The highest variable in the clauses and the assumptions.
    #[cfg(any(feature = "splr", feature = "external"))]
    fn variables_with(&self, assumptions: &[Lit]) -> Lit {
        assumptions.iter().fold(self.variables, |most, literal| most.max(literal.abs()))
    }

    /// The clauses, then each assumption as a clause of its own.
    fn with<'a>(&'a self, assumptions: &'a [Lit]) -> impl Iterator<Item = &'a [Lit]> {
        let clauses =
            self.literals.split_inclusive(|&literal| literal == 0).map(|clause| &clause[..clause.len() - 1]);
        clauses.chain(assumptions.chunks(1))
    }
}

#[cfg(test)]
mod tests;
