//! A solve that is shared out over the frames of a game.

use super::answer::Answer;
use super::prepared::Prepared;
use crate::base::budget::Budget;
use crate::base::error::{Result, refuse};
use crate::solve::solver::Outcome;
use crate::solve::stepper::Stepper;

/// A solve that moves only when it is told to. It comes to the same answer as one that is done in one call.
///
/// ```
/// use nutwfc::ask::{Question, Request, RequestOptions};
///
/// let mut solving = Request::new("examples/dungeon.toml", Question::Solve, RequestOptions::new()).begin()?;
/// let answer = loop {
///     match solving.advance(2_000)? {
///         Some(answer) => break answer,
///         None => println!("{:.0}%: draw a frame", 100.0 * solving.progress()),
///     }
/// };
/// assert!(answer.solution().is_some());
/// # Ok::<(), nutwfc::Error>(())
/// ```
pub struct Solving {
    prepared: Prepared,
    budget: Budget,
    /// `None` if the budget was spent before it began.
    stepper: Option<Stepper>,
}

impl Solving {
    pub(super) fn new(prepared: Prepared) -> Result<Self> {
        if !prepared.has_steps() {
            refuse!(
                "only a solve of one problem, with no --minimize, --maximize or --uniform, can go step by step"
            );
        }
        let budget = prepared.clock.rest();
        let begin =
            |solver: &crate::Solver| Ok(Stepper::begin(solver, &solver.settings(&prepared.search(&budget))?));
        let stepper = prepared.solver().map(begin).transpose()?;
        Ok(Self { prepared, budget, stepper })
    }

    /// Does about this much `work`, and gives the answer once there is one. 1,000 is about a millisecond or less;
    /// [`Stepper::advance`] says which steps may take longer. A timeout counts the time between the calls too.
    ///
    /// # Errors
    /// If a SAT solver fails, or the search is too large for the memory.
    pub fn advance(&mut self, work: u64) -> Result<Option<Answer>> {
        let outcome = match &mut self.stepper {
            Some(stepper) => self.prepared.input.spelling.result(stepper.advance(work))?.cloned(),
            None => Some(Outcome::Unknown),
        };
        Ok(outcome.map(|outcome| self.prepared.conclude(outcome, &self.budget)))
    }

    /// The share of the grid that is decided, from 0 to 1. It falls when decisions are taken back.
    pub fn progress(&self) -> f64 {
        self.stepper.as_ref().map_or(0.0, Stepper::progress)
    }
}

impl std::fmt::Debug for Solving {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Solving").field("progress", &self.progress()).finish_non_exhaustive()
    }
}
