//! A session whose pins are plain numbers.

use serde_json::json;

use super::options;
use super::problem::Problem;
use super::result::Answer;
use crate::ask::{self, Group};
use crate::base::budget::{Budget, Cancel};
use crate::base::error::Result;
use crate::problem::geometry::{Location, Point};
use crate::solve::options::random_seed;
use crate::solve::session::{self, PinId};
use crate::solve::solver::Solver;

/// A problem that is solved again and again as pins come and go.
pub struct Session {
    inner: session::Session,
    solver: Solver,
    seed: u64,
}

impl Session {
    /// `cancel` ends the solve that is running, and is then turned off again.
    ///
    /// # Errors
    /// If an option is malformed, or the problem is an assembly.
    pub fn new(problem: &Problem, options: &str, cancel: &Cancel) -> Result<Self> {
        let options = options::read(options, Group::SESSION, cancel)?;
        let seed = options.seed.unwrap_or_else(random_seed);
        let inner = problem.subject.session(&options.seed(seed))?;
        Ok(Self {
            inner,
            solver: problem.subject.compiled(&Budget::new(cancel.clone(), None))?.clone(),
            seed,
        })
    }

    /// The cell with these coordinates. Node `i` of a graph is `[i, 0, 0]`.
    pub fn cell(&self, point: Point) -> Location {
        let space = &self.solver.model.space;
        space
            .grid
            .locate(point)
            .filter(|_| space.graph().is_some())
            .map_or(point.into(), |cell| space.describe(cell))
    }

    /// One of `tiles` must cover the cell, or unless they are `wanted`, none may. Gives the pin's number.
    ///
    /// # Errors
    /// If a tile is unknown, or the cell is not open.
    pub fn pin(&mut self, at: Location, tiles: Vec<String>, wanted: bool) -> Result<u64> {
        Ok(if wanted { self.inner.pin(at, tiles)? } else { self.inner.ban(at, tiles)? }.0)
    }

    /// The tile must lie with its lowest corner there. Gives the pin's number.
    ///
    /// # Errors
    /// If the tile or the orientation is unknown, or it would cover no open cell.
    pub fn place(&mut self, at: Location, tile: &str, orientation: usize) -> Result<u64> {
        Ok(self.inner.place(tile, at, orientation)?.0)
    }

    /// Whether the pin was there.
    pub fn retract(&mut self, pin: u64) -> bool {
        self.inner.retract(PinId(pin))
    }

    /// With `is_different`, a solution that it has not given before. The field `clash` has the pins at fault.
    ///
    /// # Errors
    /// If a solver fails.
    pub fn solve(&mut self, is_different: bool) -> Result<Answer> {
        let outcome = if is_different { self.inner.solve_different()? } else { self.inner.solve()? };
        let clash = self.inner.clash().iter().map(|pin| json!(pin.0)).collect();
        let mut answer = ask::Answer::of(&self.solver, outcome, self.seed);
        answer.findings.added.insert("clash".to_owned(), clash);
        Ok(answer.into())
    }
}
