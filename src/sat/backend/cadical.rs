//! CaDiCaL.

use super::{Answer, Backend};
use crate::base::error::{Error, Result};
use crate::base::stop::Stop;
use crate::sat::cnf::{Lit, Sink};

#[derive(Default)]
struct Watch {
    stop: Stop,
    learned: u64,
}

impl cadical::Callbacks for Watch {
    fn terminate(&mut self) -> bool {
        self.stop.is_due()
    }

    fn max_length(&self) -> i32 {
        i32::MAX
    }

    fn learn(&mut self, _clause: &[i32]) {
        self.learned += 1;
    }
}

pub(super) struct Cadical {
    solver: cadical::Solver<Watch>,
    conflicts: u64,
}

impl Cadical {
    pub fn new() -> Result<Self> {
        // Naming a configuration undoes any `CADICAL_*` variables, which would change what a seed gives.
        let solver = cadical::Solver::with_config("default").map_err(Error::internal)?;
        Ok(Self { solver, conflicts: 0 })
    }
}

impl Sink for Cadical {
    fn clause(&mut self, literals: &[Lit]) {
        self.solver.add_clause(literals.iter().copied());
    }
}

impl Backend for Cadical {
    fn solve(&mut self, assumptions: &[Lit], budget: Option<u64>, stop: &Stop) -> Result<Answer> {
        let solver = &mut self.solver;
        solver.set_callbacks(Some(Watch { stop: stop.clone(), learned: 0 }));
        let limit = budget.and_then(|budget| i32::try_from(budget).ok()).unwrap_or(-1);
        solver.set_limit("conflicts", limit).map_err(Error::internal)?;
        let found = solver.solve_with(assumptions.iter().copied());
        self.conflicts += solver.get_callbacks().map_or(0, |watch| watch.learned);
        Ok(match found {
            Some(true) => Answer::Satisfiable(
                (1..=solver.max_variable()).filter(|&v| solver.value(v) == Some(true)).collect(),
            ),
            Some(false) => {
                Answer::Unsatisfiable(assumptions.iter().copied().filter(|&lit| solver.failed(lit)).collect())
            }
            None => Answer::Unknown,
        })
    }

    fn conflicts(&self) -> Option<u64> {
        Some(self.conflicts)
    }
}
