//! One solve, under a progress bar, and recorded if an output shows how it went.

use super::output::Destination;
use super::terminal::Progress;
use crate::base::error::Result;
use crate::draw::record::Recorder;
use crate::files::format::Format;
use crate::solve::options::Options;
use crate::solve::solver::{Outcome, Solver};
use crate::solve::stepper::Stepper;

pub(super) fn solve(
    solver: &Solver,
    options: &Options,
    destination: &Destination<'_>,
    progress: Option<&Progress>,
) -> Result<(Outcome, Option<Recorder>)> {
    let animated = destination.wants(Format::Gif);
    let wanted = animated || destination.wants(Format::Html) || destination.growth.is_some();
    let mut steps = 0_u32;
    let work_between_calls = if wanted { 0 } else { u64::MAX };
    let outcome =
        Stepper::begin(solver, &solver.settings(options)?).finish(work_between_calls, |stepper| {
            steps = steps.saturating_add(1);
            progress.inspect(|progress| progress.set(stepper.progress()));
        })?;
    // Recording is slow, so it is done on a second run of the same steps, and never costs the verdict.
    let mut recorder = (wanted && matches!(outcome, Outcome::Solved(_)))
        .then(|| Recorder::new(solver, animated).expecting(steps));
    if let Some(recorder) = &mut recorder {
        let unhurried = Options { timeout: None, ..options.clone() };
        let _same = solver.solve_observed(&unhurried, |stepper| recorder.observe(stepper))?;
    }
    Ok((outcome, recorder))
}
