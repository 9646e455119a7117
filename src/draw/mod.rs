//! Stage 9: results as text and as pictures. Nothing here touches a file.

pub(crate) mod canvas;
pub(crate) mod diagram;
mod flat;
mod isometric;
pub(crate) mod look;
pub(crate) mod record;
pub(crate) mod scene;
pub(crate) mod sheet;
pub(crate) mod text;
mod tint;
