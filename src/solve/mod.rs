//! Stage 6: running the engines, and verifying what they find.

pub(crate) mod enumerate;
pub(crate) mod export;
pub(crate) mod optimize;
pub(crate) mod options;
mod repair;
mod rival;
pub(crate) mod run;
pub(crate) mod session;
pub(crate) mod solver;
pub(crate) mod stepper;
