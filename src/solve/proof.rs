//! Proofs that the exported formula is unsatisfiable, for a checker that trusts nothing of ours.

use super::options::Options;
use super::solver::Solver;
use crate::base::budget::unless_stopped;
use crate::base::error::{Error, Result};
use crate::base::tuning::TUNING;
use crate::sat::backend::proof::{Proof, ProofFormat};
use crate::sat::backend::{Reply, SatSolver};

const PROOF_HEADROOM: u64 = 1 << 30;

pub(crate) fn prove(solver: &Solver, format: ProofFormat, options: &Options) -> Result<Option<Vec<u8>>> {
    let settings = solver.settings(options)?;
    let proof = Proof::new(format);
    let mut candidates = settings.solver.iter().cloned().chain(SatSolver::built_in());
    let Some(sat) = candidates.find(|sat| sat.writes(format)) else {
        return Err(Error::solver("a proof needs the cargo feature `cadical`, or for DRAT, `varisat`"));
    };
    let backend = sat.start_with(settings.seed, Some(proof.clone()))?;
    let Some((mut cnf, _)) = super::export::export(solver, backend, settings.budget.clone())? else {
        return Ok(None);
    };
    unless_stopped(solver.outer_task(&settings.budget))?;
    let is_hopeless = solver.arguments.found().is_some() && options.timeout.is_none();
    // The proof grows in a list that doubles.
    let budget = settings.budget.with_headroom(cnf.size.solver_bytes().max(PROOF_HEADROOM));
    let answer = cnf.sink.solve(&[], is_hopeless.then_some(TUNING.conflicts_against_counting), &budget)?;
    drop(cnf);
    Ok(matches!(answer, Reply::Unsatisfiable(_)).then(|| proof.conclude()))
}
