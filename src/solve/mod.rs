//! Stage 6: running the engines, and verifying what they find.
//!
//! A [`schedule`] gives turns to the [`strategy`]s until one has a verdict. Whatever changes part of a grid
//! does so through [`refill`].

mod arguments;
mod block;
mod blocks;
pub(crate) mod exact;
pub(crate) mod export;
mod filling;
mod formula;
mod furnish;
pub(crate) mod interiors;
mod margin;
pub(crate) mod near;
pub(crate) mod optimize;
pub(crate) mod options;
mod pieces;
mod polish;
pub(crate) mod proof;
mod quilt;
mod refill;
pub(crate) mod schedule;
pub(crate) mod session;
pub(crate) mod solver;
pub(crate) mod start;
pub(crate) mod stepper;
mod strategy;
mod trouble;
pub(crate) mod world;
