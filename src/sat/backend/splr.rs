//! splr. It takes no assumptions and heeds only a clock, so each call builds a solver, with the
//! assumptions as clauses. To notice a cancel, it runs for a while, and then from scratch for longer.

use std::time::{Duration, Instant};

use splr::assign::property::Tusize;
use splr::types::{CNFDescription, Instantiate, PropertyDereference};
use splr::{Certificate, Config, SatSolverIF, SolveIF, Solver, SolverError};

use super::{Answer, Backend, Clauses};
use crate::base::error::{Error, Result};
use crate::base::stop::Stop;
use crate::sat::cnf::{Lit, Sink};

const FIRST_SLICE: Duration = Duration::from_secs(2);

#[derive(Default)]
pub(super) struct Splr {
    clauses: Clauses,
    conflicts: u64,
}

impl Sink for Splr {
    fn clause(&mut self, literals: &[Lit]) {
        self.clauses.push(literals);
    }
}

impl Splr {
    fn attempt(
        &mut self,
        assumptions: &[Lit],
        slice: Duration,
        stop: &Stop,
    ) -> std::result::Result<Certificate, SolverError> {
        let variables =
            assumptions.iter().fold(self.clauses.variables, |most, literal| most.max(literal.abs()));
        let description = CNFDescription {
            num_of_variables: variables as usize,
            num_of_clauses: self.clauses.with(assumptions).count(),
            ..CNFDescription::default()
        };
        // Its eliminator reads the clock, so with it the model would depend on the machine's speed. The cargo
        // feature `no_clause_elimination` turns it off. The setting alone must not: it then refutes sound formulas.
        let mut solver = Solver::instantiate(&Config { quiet_mode: true, ..Config::default() }, &description);
        // Units go first: they satisfy most clauses, which then need no storing.
        for (index, clause) in assumptions.chunks(1).chain(self.clauses.with(&[])).enumerate() {
            if index % 4096 == 0 && stop.is_due() {
                return Err(SolverError::TimeOut);
            }
            solver.add_clause(clause)?;
        }
        // Its limit is in whole seconds, so the start is put back by the rest of the last one.
        let allowed = stop.time_left().map_or(slice, |left| left.min(slice));
        let whole = Duration::from_secs(allowed.as_secs() + 1);
        solver.state.config.c_timeout = whole.as_secs_f64();
        solver.state.start = Instant::now().checked_sub(whole - allowed).unwrap_or_else(Instant::now);
        let found = solver.solve();
        self.conflicts += solver.asg.derefer(Tusize::NumConflict) as u64;
        found
    }
}

impl Backend for Splr {
    fn solve(&mut self, assumptions: &[Lit], _budget: Option<u64>, stop: &Stop) -> Result<Answer> {
        let mut slice = FIRST_SLICE;
        while !stop.is_due() {
            match self.attempt(assumptions, slice, stop) {
                Ok(Certificate::SAT(model)) => return Ok(Answer::Satisfiable(model.into_iter().collect())),
                Ok(Certificate::UNSAT)
                | Err(SolverError::EmptyClause | SolverError::RootLevelConflict(_)) => {
                    return Ok(Answer::Unsatisfiable(assumptions.to_vec()));
                }
                Err(SolverError::TimeOut) => slice *= 4,
                Err(error) => return Err(Error::solver(format!("splr failed: {error}"))),
            }
        }
        Ok(Answer::Unknown)
    }

    fn conflicts(&self) -> Option<u64> {
        Some(self.conflicts)
    }
}
