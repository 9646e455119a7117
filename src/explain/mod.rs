//! Stage 7: questions about a tile set: why it fails, which tiles it uses, at which sizes it works.

pub(crate) mod check;
pub(crate) mod clash;
pub(crate) mod compare;
pub(crate) mod hints;
mod recheck;
mod region;
pub(crate) mod suggest;
pub(crate) mod sweep;
pub(crate) mod usage;

use crate::base::error::{ErrorKind, Result};
use crate::base::status::Status;
use crate::problem::Problem;
use crate::solve::options::Settings;
use crate::solve::solver::Solver;

/// The work that a side question gets: so much for each cell, and so much beyond.
fn effort(problem: &Problem, (per_cell, beyond): (u64, u64)) -> u64 {
    problem.size.volume().saturating_mul(per_cell).saturating_add(beyond)
}

/// Decides a variation on the user's problem. One that the variation made malformed is unknown.
fn decide(problem: &Problem, settings: &Settings) -> Result<Status> {
    let compiled = Solver::compile_until(problem, &settings.budget);
    match compiled.and_then(|solver| solver.map_or(Ok(Status::Unknown), |solver| solver.decide(settings))) {
        Err(error) if matches!(error.kind(), ErrorKind::Input | ErrorKind::Limit) => Ok(Status::Unknown),
        result => result,
    }
}
