//! Stage 8: structured objects, assembled from components that are each a problem of their own.

pub(crate) mod assembly;
mod build;
mod plan;
mod reach;
pub(crate) mod structure;
pub(crate) mod verify;
mod world;
