//! Tiled's maps and tile sets. XML and JSON both become a tree of `Element`s, and the rest reads only that.

mod cells;
mod document;
mod from_json;
mod images;
mod layers;
mod paths;
mod sample;
mod save;
mod tags;
mod terrain;
mod tile_set;
mod to_json;
mod traits;
mod upgrade;
mod wang;

pub(crate) use sample::read;
pub(crate) use save::write;
pub(crate) use terrain::read_terrain;
