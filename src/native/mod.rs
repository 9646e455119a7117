//! Stage 5a: the native engine. Bitset domains, arc consistency, and search with an undo trail.

mod agenda;
mod choice;
pub(crate) mod heuristics;
mod kernel;
mod losses;
pub(crate) mod policy;
mod propagators;
pub(crate) mod search;
mod sparse;
mod steering;
mod supports;
pub(crate) mod task;
mod urgency;
mod wave;
