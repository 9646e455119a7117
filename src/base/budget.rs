//! Ending work early. A clock can end a search, but never changes which solution it finds.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use web_time::Instant;

use super::error::{Error, ErrorKind, Result};

/// A switch that stops work from any thread. Clones share the switch.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A switch that is off.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes running and later work end as unknown, until [`reset`](Self::reset).
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Lets work run again.
    pub fn reset(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    /// Whether the switch is on.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// A deadline and a switch, polled by every long loop.
#[derive(Clone, Debug, Default)]
pub(crate) struct Budget {
    pub cancel: Cancel,
    pub deadline: Option<Instant>,
}

impl Budget {
    pub fn new(cancel: Cancel, timeout: Option<Duration>) -> Self {
        Self { cancel, deadline: timeout.and_then(|timeout| Instant::now().checked_add(timeout)) }
    }

    /// For a call that takes no options.
    pub fn endless() -> Self {
        Self::default()
    }

    pub fn is_spent(&self) -> bool {
        self.cancel.is_cancelled() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// For work that has no "unknown" to give, such as compiling. The public calls turn it into one.
    pub fn error() -> Error {
        Error::new(ErrorKind::Stopped, "the time ran out, or the work was cancelled")
    }

    /// Fails with that error if the stop is due.
    pub fn check(&self) -> Result<()> {
        if self.is_spent() { Err(Self::error()) } else { Ok(()) }
    }

    /// As `check`, but it reads the clock only on every 256th `turn` of a tight loop.
    #[inline]
    pub fn check_at(&self, turn: usize) -> Result<()> {
        if turn % 256 == 255 { self.check() } else { Ok(()) }
    }
}

/// `None` in place of the error of work that was stopped.
pub(crate) fn unless_stopped<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(error) if error.kind() == ErrorKind::Stopped => Ok(None),
        other => other.map(Some),
    }
}
