//! The time and the memory that work may take. A clock can end a search, but never changes which solution it finds.
//!
//! Nothing that does long work can be made without a [`Budget`]: not a reader, a model, a network, a wave, a search
//! or a formula. Those look at it as they go, so a loop over any of them ends in time with no code of its own.
//! Other loops call [`Budget::check_at`], and `ask/tests/stopping.rs` finds any that forgets.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, Ordering};
use std::time::Duration;

use web_time::Instant;

use super::error::{Error, ErrorKind, Result};
use super::limits::{can_allocate, check_memory};
use super::steps;

/// Work ends while the system would still give this much memory, since an allocation that fails aborts the process.
const HEADROOM_BYTES: u64 = 96 << 20;
/// The system is asked for that once in so many looks at the clock.
const POLLS_PER_MEMORY_CHECK: u32 = 64;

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

/// A switch, a deadline, and the memory that the system has left. Once it is spent it stays so, and clones share that.
#[derive(Clone, Debug)]
pub(crate) struct Budget {
    pub cancel: Cancel,
    deadline: Option<Instant>,
    headroom: u64,
    ledger: Arc<Ledger>,
}

#[derive(Debug, Default)]
struct Ledger {
    is_spent: AtomicBool,
    is_out_of_memory: AtomicBool,
    polls: AtomicU32,
    /// What has been added to the deadline.
    extra_nanoseconds: AtomicU64,
}

impl Budget {
    /// The timeout counts from now.
    pub fn new(cancel: Cancel, timeout: Option<Duration>) -> Self {
        let deadline = timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        Self { cancel, deadline, headroom: HEADROOM_BYTES, ledger: Arc::default() }
    }

    /// One that is never spent, for a public call that takes no options. tests/library/layers.rs lists who may use it.
    pub fn endless() -> Self {
        Self { headroom: 0, ..Self::new(Cancel::new(), None) }
    }

    /// The same budget, for work that may suddenly ask for this much memory.
    pub fn with_headroom(&self, bytes: u64) -> Self {
        let headroom = if self.headroom == 0 { 0 } else { self.headroom.max(bytes) };
        Self { headroom, ..self.clone() }
    }

    /// Moves the deadline on, for time that should not count.
    pub fn extend(&self, time: Duration) {
        self.ledger.extra_nanoseconds.fetch_add(time.as_nanos() as u64, Ordering::Relaxed);
    }

    /// Looks at the switch and the clock, and now and then at the memory.
    pub fn is_spent(&self) -> bool {
        steps::note_poll(&self.cancel);
        if self.was_spent() {
            return true;
        }
        let polls = self.ledger.polls.fetch_add(1, Ordering::Relaxed).wrapping_add(1);
        if polls.is_multiple_of(POLLS_PER_MEMORY_CHECK) && !can_allocate(self.headroom) {
            self.run_out_of_memory();
        } else if self.cancel.is_cancelled() || self.is_late() {
            self.ledger.is_spent.store(true, Ordering::Relaxed);
        }
        self.was_spent()
    }

    fn is_late(&self) -> bool {
        let extra = Duration::from_nanos(self.ledger.extra_nanoseconds.load(Ordering::Relaxed));
        self.deadline
            .and_then(|deadline| deadline.checked_add(extra))
            .is_some_and(|end| Instant::now() >= end)
    }

    /// Whether some work has found it spent. Such work may have given up halfway, so nothing after it is a proof.
    pub fn was_spent(&self) -> bool {
        self.ledger.is_spent.load(Ordering::Relaxed)
    }

    /// Spends it, for work that was refused memory and cannot go on.
    pub fn run_out_of_memory(&self) {
        self.ledger.is_out_of_memory.store(true, Ordering::Relaxed);
        self.ledger.is_spent.store(true, Ordering::Relaxed);
    }

    pub fn is_out_of_memory(&self) -> bool {
        self.ledger.is_out_of_memory.load(Ordering::Relaxed)
    }

    /// To call before taking memory that grows with the input. It fails if the budget is spent, and refuses the
    /// input if the system would not give that much. `purpose` is what needs it, such as "a search of this grid".
    pub fn reserve(&self, bytes: u64, purpose: &str) -> Result<()> {
        self.check()?;
        check_memory(bytes, || format!("{purpose} is too large"))
    }

    /// For work that has no "unknown" to give, such as compiling. The public calls turn it into one.
    pub fn error() -> Error {
        Error::new(ErrorKind::Stopped, "the time or the memory ran out, or the work was cancelled")
    }

    /// Fails with that error if it is spent.
    pub fn check(&self) -> Result<()> {
        if self.is_spent() { Err(Self::error()) } else { Ok(()) }
    }

    /// As `check`, but it reads the clock only on every 256th `turn` of a tight loop.
    #[inline]
    pub fn check_at(&self, turn: usize) -> Result<()> {
        if turn % 256 == 255 { self.check() } else { Ok(()) }
    }

    /// `work` for each item, unless the budget is spent first.
    pub fn map<T, R>(
        &self,
        items: impl IntoIterator<Item = T>,
        mut work: impl FnMut(T) -> R,
    ) -> Result<Vec<R>> {
        items.into_iter().enumerate().map(|(turn, item)| self.check_at(turn).map(|()| work(item))).collect()
    }
}

/// `None` in place of the error of work that was stopped.
pub(crate) fn unless_stopped<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(error) if error.kind() == ErrorKind::Stopped => Ok(None),
        other => other.map(Some),
    }
}

/// `None` in place of a refusal for size, for work that the answer can do without.
pub(crate) fn unless_too_large<T>(result: Result<Option<T>>) -> Result<Option<T>> {
    match result {
        Err(error) if error.kind() == ErrorKind::Limit => Ok(None),
        other => other,
    }
}
