//! Checking a refutation that was saved.

use crate::arithmetic::refutation::Refutation;
use crate::base::budget::Budget;
use crate::base::error::Result;
use crate::constraints::meaning::Meaning;
use crate::model::Model;
use crate::problem::Problem;
use crate::solve::solver::Solver;
use crate::verify::verdict::Fault;

impl Refutation {
    /// Checks it against every placement of every tile of `problem`, and gives its first fault if it has one.
    ///
    /// It may leave out a tile whose interior cannot be filled. The solver then proves that of the interior again.
    ///
    /// # Errors
    /// If the problem is malformed.
    pub fn verify(&self, problem: &Problem) -> Result<Option<Fault>> {
        self.verify_within(problem, &Budget::endless())
    }

    /// As `verify`. It fails if it is stopped.
    pub(crate) fn verify_within(&self, problem: &Problem, budget: &Budget) -> Result<Option<Fault>> {
        let flaw_in = |model: &Model| match self {
            Self::Colouring(colouring) => Ok(colouring.flaw(model)),
            Self::Bottleneck(bottleneck) => bottleneck.flaw(model, budget),
        };
        let mut flaw = flaw_in(&Meaning::new(problem, budget)?.model)?;
        if flaw.is_some() && problem.tiles.iter().any(|tile| tile.interior.is_some()) {
            flaw = flaw_in(&Solver::compile_within(problem, budget)?.model)?;
        }
        Ok(flaw.map(Fault))
    }
}
