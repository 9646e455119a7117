//! A Tiled map without its cells.

use std::path::PathBuf;

use rustc_hash::FxHashMap;

use super::element::Element;
use super::gid::Gid;
use super::layout::Layout;
use crate::problem::art::{Art, Color};

#[derive(Clone, Debug)]
pub(crate) struct Map {
    /// The `<map>` without tile sets, objects or cells. It has one `<layer>` for each of `layers`, in order.
    pub element: Element,
    /// The folder that the paths in `element` start from.
    pub folder: PathBuf,
    pub layout: Layout,
    /// In the order of their first ids.
    pub sets: Vec<TileSet>,
    /// From the bottom up.
    pub layers: Vec<TileLayer>,
    pub image_layers: Vec<ImageLayer>,
}

#[derive(Clone, Debug)]
pub(crate) struct TileSet {
    /// The global id of its tile 0.
    pub first: u32,
    /// How many ids it takes up.
    pub span: u32,
    /// The `<tileset>` as a map holds it: whole, or only naming a file.
    pub element: Element,
    /// The folder that the paths in `element` start from.
    pub folder: PathBuf,
    /// Its own file, unless it is embedded in the map.
    pub file: Option<PathBuf>,
    /// Equal for two sets that cut the same pictures in the same way.
    pub fingerprint: u64,
    /// By local id, for the tiles that are used and whose pictures could be read.
    pub sprites: FxHashMap<u32, Sprite>,
}

/// A tile's picture.
#[derive(Clone, Debug)]
pub(crate) struct Sprite {
    pub art: Art,
    /// From the bottom left corner of a cell to that of the picture.
    pub offset: [i32; 2],
}

#[derive(Clone, Debug)]
pub(crate) struct TileLayer {
    pub name: String,
    pub style: Style,
}

#[derive(Clone, Debug)]
pub(crate) struct ImageLayer {
    /// How many tile layers lie under it.
    pub level: usize,
    pub art: Option<Art>,
    pub repeats: [bool; 2],
    pub style: Style,
}

/// How a layer is drawn, with the effect of the groups that it is in.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Style {
    pub visible: bool,
    pub opacity: f64,
    pub tint: Color,
    pub offset: [f64; 2],
}

impl Style {
    pub const PLAIN: Self = Self { visible: true, opacity: 1.0, tint: Color([255; 4]), offset: [0.0; 2] };
}

impl Map {
    /// The index of the tile set that `gid` is in, and its local id there. `None` for an empty cell.
    pub fn locate(&self, gid: Gid) -> Option<(usize, u32)> {
        let index = self.sets.partition_point(|set| set.first <= gid.number()).checked_sub(1)?;
        Some((index, gid.number() - self.sets[index].first))
    }

    pub fn sprite(&self, gid: Gid) -> Option<&Sprite> {
        let (index, local) = self.locate(gid)?;
        self.sets[index].sprites.get(&local)
    }

    /// The first global id after those of all its tile sets.
    pub fn next_id(&self) -> u32 {
        self.sets.last().map_or(1, |set| set.first + set.span)
    }
}
