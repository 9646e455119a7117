//! Stage 5a: the native engine. Bitset domains, arc consistency, and search with an undo trail.

mod agenda;
pub(crate) mod choice;
pub(crate) mod global;
pub(crate) mod heuristics;
mod kernel;
mod losses;
mod neighbours;
pub(crate) mod policy;
pub(crate) mod propagator;
mod propagators;
pub(crate) mod queue;
pub(crate) mod random;
pub(crate) mod search;
mod sparse;
mod steering;
mod supports;
pub(crate) mod tally;
pub(crate) mod task;
mod urgency;
pub(crate) mod wave;
