//! Proofs that the exported formula is unsatisfiable, for a checker that trusts nothing of ours.

use super::options::Options;
use super::solver::Solver;
use crate::base::error::{Error, Result};
use crate::base::stop::unless_stopped;
use crate::base::tuning::TUNING;
use crate::sat::backend::proof::{Proof, ProofFormat};
use crate::sat::backend::{Answer, SatSolver};

impl Solver {
    /// A DRAT proof, in text, that the formula of [`write_dimacs`](Self::write_dimacs) is unsatisfiable. It comes
    /// from the options' solver if that can write one, and otherwise from CaDiCaL or varisat.
    ///
    /// `None` if it is satisfiable, or time ran out. Where a counting argument refutes the problem, a DRAT
    /// proof may be astronomically long, so without a timeout the search for one has a budget.
    ///
    /// # Errors
    /// If the formula is past the limit on clauses, or the build has neither solver.
    pub fn drat_proof(&self, options: &Options) -> Result<Option<Vec<u8>>> {
        self.prove(ProofFormat::Drat, options)
    }

    /// As [`drat_proof`](Self::drat_proof), but in LRAT, whose hints make it quick to check.
    ///
    /// # Errors
    /// If the formula is past the limit on clauses, or the build lacks CaDiCaL.
    pub fn lrat_proof(&self, options: &Options) -> Result<Option<Vec<u8>>> {
        self.prove(ProofFormat::Lrat { clauses: self.formula_size()?.clauses }, options)
    }

    fn prove(&self, format: ProofFormat, options: &Options) -> Result<Option<Vec<u8>>> {
        let (settings, proof) = (self.settings(options)?, Proof::new(format));
        let mut candidates = settings.solver.iter().cloned().chain(SatSolver::built_in());
        let Some(solver) = candidates.find(|solver| solver.writes(format)) else {
            return Err(Error::solver("a proof needs the cargo feature `cadical`, or for DRAT, `varisat`"));
        };
        let backend = solver.start_with(settings.seed, Some(proof.clone()))?;
        let Some((mut cnf, _)) = self.export(backend, settings.stop.clone())? else { return Ok(None) };
        unless_stopped(self.outer_task(&settings.stop))?;
        let is_hopeless = self.argument().is_some() && options.timeout.is_none();
        let answer =
            cnf.sink.solve(&[], is_hopeless.then_some(TUNING.conflicts_against_counting), &settings.stop)?;
        drop(cnf);
        Ok(matches!(answer, Answer::Unsatisfiable(_)).then(|| proof.conclude()))
    }
}
