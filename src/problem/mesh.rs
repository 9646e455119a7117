//! A tile's own 3D model.

use std::sync::Arc;

/// A binary glTF file, which stands in for a tile's cubes when a result is saved as `.glb`. Clones share it.
///
/// A cell is one unit across, Y is up and Z is south. The origin is the middle of the bottom of the tile's box.
#[derive(Clone)]
pub struct Mesh(pub(crate) Arc<[u8]>);

impl std::fmt::Debug for Mesh {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Mesh({} bytes)", self.0.len())
    }
}
