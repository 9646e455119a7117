//! One problem at many sizes.

#[cfg(feature = "parallel")]
use rayon::prelude::*;

use crate::base::error::{Error, ErrorKind, Result};
use crate::problem::Problem;
use crate::problem::geometry::Size;
use crate::solve::options::Options;
use crate::solve::solver::{Outcome, Solver};

/// Whether a grid of some size can be filled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fill {
    /// A solution was found and verified.
    Solved,
    /// Proved impossible.
    Unsatisfiable,
    /// The time for this size ran out.
    Unknown,
    /// The problem makes no sense at this size: the grid is smaller than the kernel, say.
    Inapplicable,
}

/// Solves `problem` at each size, on every core if the `parallel` feature is on. The timeout is for each size.
///
/// # Errors
/// If the problem is malformed at every size, a size is past a limit, or a SAT solver fails.
pub fn sweep(problem: &Problem, sizes: &[Size], options: &Options) -> Result<Vec<Fill>> {
    if problem.topology.is_graph() {
        return Err(problem.source.locate(Error::input("a graph has no size to vary")));
    }
    let fill = |&size: &Size| -> Result<std::result::Result<Fill, Error>> {
        if options.cancel.is_cancelled() {
            return Ok(Ok(Fill::Unknown));
        }
        let settings = options.clone().polish(0).start(problem.limits)?;
        match Solver::compile_until(&problem.clone().resized(size), &settings.budget) {
            Ok(None) => Ok(Ok(Fill::Unknown)),
            Ok(Some(solver)) => Ok(Ok(match solver.solve_with(&settings)? {
                Outcome::Solved(_) => Fill::Solved,
                Outcome::Unsatisfiable => Fill::Unsatisfiable,
                Outcome::Unknown => Fill::Unknown,
            })),
            Err(error) if error.kind() == ErrorKind::Input => Ok(Err(error)),
            Err(error) => Err(error),
        }
    };
    #[cfg(feature = "parallel")]
    let fills = sizes.par_iter().with_max_len(1).map(fill).collect::<Result<Vec<_>>>()?;
    #[cfg(not(feature = "parallel"))]
    let fills = sizes.iter().map(fill).collect::<Result<Vec<_>>>()?;
    match fills.last() {
        Some(Err(error)) if fills.iter().all(std::result::Result::is_err) => Err(error.clone()),
        _ => Ok(fills.into_iter().map(|fill| fill.unwrap_or(Fill::Inapplicable)).collect()),
    }
}
