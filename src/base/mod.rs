//! What every stage needs: errors, limits, stopping and sets of small integers.

pub(crate) mod bits;
pub(crate) mod budget;
pub(crate) mod error;
pub(crate) mod limits;
pub(crate) mod parallel;
pub(crate) mod status;
pub(crate) mod tuning;
