//! Stage 9: results as text and as pictures. Nothing here touches a file.

pub(crate) mod bands;
pub(crate) mod canvas;
pub(crate) mod collage;
pub(crate) mod diagram;
pub(crate) mod figure;
pub(crate) mod flat;
pub(crate) mod hexagons;
mod isometric;
mod layered;
mod layered_sheet;
pub(crate) mod look;
pub(crate) mod map;
mod models;
pub(crate) mod overhead;
mod picture;
pub(crate) mod plot;
mod prisms;
pub(crate) mod record;
mod rendering;
mod route;
pub(crate) mod scene;
pub(crate) mod sheet;
mod socket_marks;
pub(crate) mod sprites;
pub(crate) mod text;
mod tile_objects;
mod tint;
