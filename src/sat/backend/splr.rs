//! splr. It takes no assumptions, so each call builds a solver, with the assumptions as clauses.
//!
//! It has no way to be stopped either, but it looks at its clock after each stage of its search, and the first
//! stage is a fixed, small number of learned clauses. With a time limit that has always passed, its `solve`
//! therefore does one short *round* and returns, keeping what it has learned. The stop is polled between rounds.
//! Where a round ends never depends on the time, so neither does the model.

use splr::assign::{PropagateIF, VarSelectIF};
use splr::cdb::{ClauseDBIF, ReductionType};
use splr::solver::SolverEvent;
use splr::state::Stat;
use splr::types::{CNFDescription, Instantiate, PropertyDereference};
use splr::{Certificate, Config, SatSolverIF, SolveIF, Solver, SolverError, assign, cdb};

use super::{Backend, CLAUSES_BETWEEN_POLLS, Clauses, Reply};
use crate::base::budget::Budget;
use crate::base::error::{Error, Result};
use crate::sat::cnf::{Lit, Sink};

/// Past this many learned clauses, the worse half is forgotten.
const FIRST_LEARNED_LIMIT: usize = 2000;
/// That limit rises by this much each time, so that every search ends.
const LEARNED_LIMIT_STEP: usize = 100;

/// `SolverError::TimeOut` stands for a stop that is due.
type SplrResult<T> = std::result::Result<T, SolverError>;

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
    /// A solver that holds the clauses and the assumptions, and whose time limit has passed.
    fn load(&self, assumptions: &[Lit], budget: &Budget) -> SplrResult<Solver> {
        let description = CNFDescription {
            num_of_variables: self.clauses.variables_with(assumptions) as usize,
            num_of_clauses: self.clauses.with(assumptions).count(),
            ..CNFDescription::default()
        };
        // Its eliminator reads the clock, so with it the model would depend on the machine's speed. The cargo
        // feature `no_clause_elimination` turns it off. The setting alone must not: it then refutes sound formulas.
        let config = Config { quiet_mode: true, c_timeout: 0.0, ..Config::default() };
        let mut solver = Solver::instantiate(&config, &description);
        // Units go first: they satisfy most clauses, which then need no storing.
        for (index, clause) in assumptions.chunks(1).chain(self.clauses.with(&[])).enumerate() {
            if index % CLAUSES_BETWEEN_POLLS == 0 && budget.is_spent() {
                return Err(SolverError::TimeOut);
            }
            solver.add_clause(clause)?;
        }
        // Before its first restart it would try to shorten tens of thousands of clauses, with no pause.
        solver.state[Stat::Restart] = 1;
        // Each round sets up the idle eliminator for this many variables. Nothing else reads the number.
        solver.state.cnf.num_of_variables = 0;
        // A limit of zero has passed only once the clock has ticked.
        while solver.state.start.elapsed().is_zero() {
            std::hint::spin_loop();
        }
        Ok(solver)
    }
}

/// Runs rounds until there is a verdict. Between them it tidies up, as splr does between its own stages.
fn search(solver: &mut Solver, budget: &Budget) -> SplrResult<Certificate> {
    let mut learned_limit = FIRST_LEARNED_LIMIT;
    loop {
        match solver.solve() {
            Err(SolverError::TimeOut) if !budget.is_spent() => {}
            ended => return ended,
        }
        // This drops the saved trail, whose reasons may be among the clauses that are about to change.
        solver.asg.handle(SolverEvent::Stage(1));
        solver.asg.clear_asserted_literals(&mut solver.cdb)?;
        let learned = solver.cdb.derefer(cdb::property::Tusize::NumLearnt);
        if learned > learned_limit {
            solver.cdb.reduce(&mut solver.asg, ReductionType::LBDonADD(learned / 2));
            solver.asg.select_rephasing_target();
            learned_limit += LEARNED_LIMIT_STEP;
        }
    }
}

impl Backend for Splr {
    fn solve(&mut self, assumptions: &[Lit], _most_conflicts: Option<u64>, budget: &Budget) -> Result<Reply> {
        let found = self.load(assumptions, budget).and_then(|mut solver| {
            let found = search(&mut solver, budget);
            self.conflicts += solver.asg.derefer(assign::property::Tusize::NumConflict) as u64;
            found
        });
        match found {
            Ok(Certificate::SAT(model)) => Ok(Reply::Satisfiable(model.into_iter().collect())),
            Ok(Certificate::UNSAT) | Err(SolverError::EmptyClause | SolverError::RootLevelConflict(_)) => {
                Ok(Reply::Unsatisfiable(assumptions.to_vec()))
            }
            Err(SolverError::TimeOut) => Ok(Reply::Unknown),
            Err(error) => Err(Error::solver(format!("splr failed: {error}"))),
        }
    }

    fn conflicts(&self) -> Option<u64> {
        Some(self.conflicts)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::budget::Cancel;
    use crate::sat::backend::tests::pigeons;

    #[test]
    fn a_search_heeds_a_cancel_within_one_short_round() {
        let mut splr = Splr::default();
        pigeons(14).iter().for_each(|clause| splr.clause(clause));
        let mut solver = splr.load(&[], &Budget::endless()).unwrap();
        let cancel = Cancel::new();
        cancel.cancel();
        assert_eq!(search(&mut solver, &Budget::new(cancel, None)), Err(SolverError::TimeOut));
        let conflicts = solver.asg.derefer(assign::property::Tusize::NumConflict);
        assert!((1..100).contains(&conflicts), "{conflicts}");
    }
}
