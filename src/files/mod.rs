//! Stage 10: files. Formats work on bytes, which `reader` fetches and `disk` writes.

pub(crate) mod answer;
mod cache;
pub(crate) mod classified;
pub(crate) mod constraint;
pub(crate) mod convert;
pub(crate) mod disk;
mod encoding;
pub(crate) mod format;
pub(crate) mod formats;
pub(crate) mod kit;
pub(crate) mod layered;
pub(crate) mod lines;
pub(crate) mod listing;
pub(crate) mod load;
pub(crate) mod loader;
pub(crate) mod pack;
pub(crate) mod reader;
pub(crate) mod refutation;
pub(crate) mod rooms;
pub(crate) mod save;
mod saved_answer;
pub(crate) mod spec;
pub(crate) mod world;
