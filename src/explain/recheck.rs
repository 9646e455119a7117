//! Checking a refutation that was saved.

use crate::arithmetic::refutation::Refutation;
use crate::base::budget::Budget;
use crate::base::error::Result;
use crate::constraints::meaning::Meaning;
use crate::problem::Problem;
use crate::verify::verdict::Fault;

impl Refutation {
    /// Checks it against every placement of every tile of `problem`, and gives its first fault if it has one.
    ///
    /// # Errors
    /// If the problem is malformed.
    pub fn verify(&self, problem: &Problem) -> Result<Option<Fault>> {
        let model = Meaning::new(problem, &Budget::endless())?.model;
        let flaw = match self {
            Self::Colouring(colouring) => colouring.flaw(&model),
            Self::Bottleneck(bottleneck) => bottleneck.flaw(&model, &Budget::endless())?,
        };
        Ok(flaw.map(Fault))
    }
}
