//! A count of small steps, by which the unit tests measure how long work goes on without a look at its budget.
//!
//! The steps are counted where cells are numbered, nodes revised and clauses written, which all long work does. Outside
//! the tests these functions are empty.

use super::budget::Cancel;

#[inline(always)]
pub(crate) fn note(_steps: u64) {
    #[cfg(test)]
    meter::METER.with(|meter| meter.steps.set(meter.steps.get() + _steps));
}

#[inline(always)]
pub(crate) fn note_poll(_cancel: &Cancel) {
    #[cfg(test)]
    meter::METER.with(|meter| meter.poll(_cancel));
}

#[cfg(test)]
pub(crate) mod meter {
    use std::cell::Cell;

    use super::Cancel;

    #[derive(Default)]
    pub(super) struct Meter {
        pub steps: Cell<u64>,
        last_poll: Cell<u64>,
        longest_gap: Cell<u64>,
        cancel_at: Cell<Option<u64>>,
    }

    thread_local! {
        pub(super) static METER: Meter = Meter::default();
    }

    impl Meter {
        pub fn poll(&self, cancel: &Cancel) {
            let now = self.steps.get();
            self.longest_gap.set(self.longest_gap.get().max(now - self.last_poll.replace(now)));
            if self.cancel_at.get().is_some_and(|at| now >= at) {
                cancel.cancel();
            }
        }
    }

    #[derive(Debug)]
    pub struct Reading {
        /// All the steps that this thread took.
        pub steps: u64,
        /// The most of them with no look at a budget.
        pub longest_gap: u64,
    }

    /// Does `work` on this thread, as if the user cancelled it after so many steps.
    pub fn cancelling_after<T>(steps: u64, work: impl FnOnce() -> T) -> (T, Reading) {
        METER.with(|meter| {
            [&meter.steps, &meter.last_poll, &meter.longest_gap].into_iter().for_each(|count| count.set(0));
            meter.cancel_at.set(Some(steps));
            let result = work();
            meter.cancel_at.set(None);
            meter.poll(&Cancel::new());
            (result, Reading { steps: meter.steps.get(), longest_gap: meter.longest_gap.get() })
        })
    }
}
