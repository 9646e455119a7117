//! Stage 10: files. Every byte that is read or written goes through `disk`.

pub(crate) mod answer;
pub(crate) mod convert;
pub(crate) mod disk;
pub(crate) mod format;
pub(crate) mod formats;
mod lines;
pub(crate) mod load;
pub(crate) mod save;
mod spec;
