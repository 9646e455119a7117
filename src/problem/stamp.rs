//! Where a tile came from in a Tiled map.

use std::sync::Arc;

/// A tile of a Tiled tile set.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Stamp {
    /// The global id, with its flip flags.
    pub gid: u32,
    pub sheets: Arc<Sheets>,
}

/// The tile sets of the map that some stamps came from.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Sheets {
    /// The folder that the paths in `elements` start from.
    pub folder: std::path::PathBuf,
    /// Each `<tileset>` element, as XML.
    pub elements: Vec<String>,
    pub tile_size: [u32; 2],
}
