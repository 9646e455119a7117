//! MagicaVoxel, as specified at <https://github.com/ephtracy/voxel-model>. Its y runs north, where ours runs south.
//! A model holds 256 cells an axis, so a larger scene is several, set in place by the scene graph.

mod chunks;
mod read;
mod write;

pub(crate) use read::read;
pub(crate) use write::write;

/// The most cells along one axis of a model.
const SIDE: i32 = 256;
