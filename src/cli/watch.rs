//! One solve, under a progress bar, and recorded if an output shows how it went.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use super::output::Destination;
use super::terminal::{self, Progress};
use crate::base::budget::Cancel;
use crate::base::error::Result;
use crate::draw::record::Recorder;
use crate::files::format::Format;
use crate::solve::options::Options;
use crate::solve::solver::{Outcome, Solver};
use crate::solve::stepper::Stepper;

/// How often the clock of a recorded solve is read.
const POLL: Duration = Duration::from_millis(5);
/// Recording may take as long as the timeout, or this if that is shorter. Then it is given up.
const LEAST_RECORDING_TIME: Duration = Duration::from_secs(2);

pub(super) fn solve(
    solver: &Solver,
    options: &Options,
    destination: &Destination<'_>,
    progress: Option<&Progress>,
) -> Result<(Outcome, Option<Recorder>)> {
    let report = |stepper: &Stepper| {
        if let Some(progress) = progress {
            progress.set(stepper.progress());
        }
    };
    let animated = destination.wants(Format::Gif);
    if !animated && !destination.wants(Format::Html) && destination.growth.is_none() {
        let outcome = Stepper::begin(solver, &solver.settings(options)?).finish(u64::MAX, report)?;
        return Ok((outcome, None));
    }
    let mut recorder = Recorder::new(solver, animated).coarse(destination.scale.is_none());
    let Some(timeout) = options.timeout else {
        let outcome = solver.solve_observed(options, |stepper| {
            report(stepper);
            recorder.observe(stepper);
        })?;
        return Ok((outcome, Some(recorder)));
    };

    // The time spent recording is not counted against the timeout, so that it never costs the verdict.
    let clock = Clock { start: Instant::now(), paused_nanoseconds: AtomicU64::new(0) };
    let mut is_complete = true;
    let outcome = clock.with_timeout(options, timeout, |options| {
        solver.solve_observed(options, |stepper| {
            report(stepper);
            is_complete = clock.paused() < timeout.max(LEAST_RECORDING_TIME);
            if is_complete {
                clock.pause_for(|| recorder.observe(stepper));
            }
        })
    })?;
    if !is_complete && matches!(outcome, Outcome::Solved(_)) {
        terminal::complain("warning", "recording took longer than --timeout, so the tiles are shown in turn");
    }
    Ok((outcome, is_complete.then_some(recorder)))
}

/// A clock that can be paused.
struct Clock {
    start: Instant,
    paused_nanoseconds: AtomicU64,
}

impl Clock {
    fn paused(&self) -> Duration {
        Duration::from_nanos(self.paused_nanoseconds.load(Ordering::Relaxed))
    }

    fn pause_for(&self, work: impl FnOnce()) {
        let start = Instant::now();
        work();
        self.paused_nanoseconds.fetch_add(start.elapsed().as_nanos() as u64, Ordering::Relaxed);
    }

    /// Runs `work` with options that are cancelled when this clock reaches `timeout`, or when `options` are.
    fn with_timeout<T>(&self, options: &Options, timeout: Duration, work: impl FnOnce(&Options) -> T) -> T {
        let cancel = Cancel::new();
        let outer_cancel = &options.cancel;
        let cancel_if_due = || {
            if outer_cancel.is_cancelled() || self.start.elapsed().saturating_sub(self.paused()) >= timeout {
                cancel.cancel();
            }
        };
        cancel_if_due();
        std::thread::scope(|scope| {
            let (running, ended) = channel::<()>();
            scope.spawn(move || {
                while ended.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
                    cancel_if_due();
                }
            });
            let result = work(&Options { timeout: None, cancel: cancel.clone(), ..options.clone() });
            drop(running);
            result
        })
    }
}
