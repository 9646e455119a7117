//! An endless world.

use super::options;
use super::problem::Problem;
use super::result::{Answer, names_in};
use crate::base::budget::Cancel;
use crate::base::error::Result;
use crate::solve::world;

/// A world, with what is known of it before any window is made.
pub struct World {
    inner: world::World,
    /// With the problem and the other options, it gives this world again.
    pub seed: u64,
    /// The layers of every window.
    pub depth: u32,
    /// The names of the tiles.
    pub names: Vec<String>,
}

impl World {
    /// Finds its base.
    ///
    /// # Errors
    /// If an option is malformed, the problem cannot be endless, or it is stopped.
    pub fn new(problem: &Problem, options: &str, cancel: &Cancel) -> Result<Self> {
        let solver = problem.solver()?;
        let inner = world::World::new(solver.problem(), &options::for_world(options, cancel)?)?;
        Ok(Self { seed: inner.seed(), depth: solver.problem().size.0[2], names: names_in(solver), inner })
    }

    /// The window whose north-west corner is `at`.
    ///
    /// # Errors
    /// If it is empty, too large or too far.
    pub fn window(&self, at: [i64; 2], size: [u32; 2]) -> Result<Answer> {
        self.inner.window(at, size).map(Answer::of_window)
    }
}
