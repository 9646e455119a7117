//! What every stage needs: errors, limits, budgets and sets of small integers.

pub(crate) mod bits;
pub(crate) mod budget;
pub(crate) mod error;
pub(crate) mod limits;
pub(crate) mod parallel;
pub(crate) mod status;
pub(crate) mod steps;
pub(crate) mod tuning;
