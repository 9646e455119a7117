//! One solve under the eye of a front end: with its progress, and recorded if an output shows how it went.

use std::time::Duration;

use web_time::Instant;

use crate::base::error::Result;
use crate::draw::record::Recorder;
use crate::solve::options::Options;
use crate::solve::solver::{Outcome, Solver};
use crate::solve::stepper::Stepper;

/// Recording may take as long as the timeout, or this if that is shorter. Then it is given up.
const LEAST_RECORDING_TIME: Duration = Duration::from_secs(2);
/// About what a recording takes for each cell, without frames and with them.
const RECORDING_BYTES: [u64; 2] = [24, 800];

#[derive(Default)]
pub(crate) struct Watch<'a> {
    /// Is told what share of the grid is decided.
    pub progress: Option<&'a (dyn Fn(f64) + Sync)>,
    pub recording: Option<Recording>,
}

#[derive(Clone, Copy)]
pub(crate) struct Recording {
    /// Whether frames are kept, and not just the order of the cells.
    pub is_animated: bool,
    /// Whether the frames may have coarser art.
    pub is_coarse: bool,
}

pub(super) struct Watched {
    pub outcome: Outcome,
    pub recorder: Option<Recorder>,
    pub warnings: Vec<String>,
}

pub(super) fn solve(solver: &Solver, options: &Options, watch: &Watch<'_>) -> Result<Watched> {
    let settings = solver.settings(options)?;
    let report = |stepper: &Stepper| watch.progress.iter().for_each(|progress| progress(stepper.progress()));
    let Some(Recording { is_animated, is_coarse }) = watch.recording else {
        let outcome = Stepper::begin(solver, &settings).finish(u64::MAX, report)?;
        return Ok(Watched { outcome, recorder: None, warnings: Vec::new() });
    };
    let bytes = RECORDING_BYTES[usize::from(is_animated)] * solver.model.space.len() as u64;
    settings.budget.reserve(bytes, "a recording of this solve")?;
    let mut recorder = Recorder::new(solver, is_animated).coarse(is_coarse);
    let allowed = options.timeout.map(|timeout| timeout.max(LEAST_RECORDING_TIME));
    let mut spent = Duration::ZERO;
    let mut is_complete = true;
    let outcome = solver.solve_observed(options, |stepper| {
        report(stepper);
        is_complete = allowed.is_none_or(|allowed| spent < allowed);
        if is_complete {
            // This time does not count against the timeout, so that recording never costs the verdict.
            let start = Instant::now();
            recorder.observe(stepper);
            let time = start.elapsed();
            settings.budget.extend(time);
            spent += time;
        }
    })?;
    let is_lost = !is_complete && matches!(outcome, Outcome::Solved(_));
    let warning =
        is_lost.then(|| "recording took longer than --timeout, so the tiles are shown in turn".to_owned());
    Ok(Watched {
        outcome,
        recorder: is_complete.then_some(recorder),
        warnings: warning.into_iter().collect(),
    })
}
