//! A Tiled map without its cells.

use std::path::PathBuf;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::element::Element;
use super::gid::Gid;
use super::layout::{Layout, Shape};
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
    /// Empty unless the map is learned in stages. `element` has one empty `<objectgroup>` for each, in order.
    pub object_layers: Vec<ObjectLayer>,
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
    /// Those of its sheet, or 0 if it has none.
    pub columns: u32,
    /// By local id, for the tiles that are used.
    pub traits: FxHashMap<u32, Traits>,
    /// Where an object's position lies in its tile, from 0 to 1 across and down; `None` for the map's default.
    pub alignment: Option<[f64; 2]>,
}

/// What its tile set says of a tile.
#[derive(Clone, Debug, Default)]
pub(crate) struct Traits {
    /// The words by which rules and constraints can name it. The last is its own alone.
    pub tags: Vec<String>,
    /// The number of its terrain set, and its colours there, row by row on a tile of 3x3.
    pub terrain: Option<(usize, [usize; 9])>,
    /// Whether its picture goes on in the next tile of the sheet, to the east, west, south and north.
    pub continues: [bool; 4],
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

#[derive(Clone, Debug)]
pub(crate) struct ObjectLayer {
    pub name: String,
    /// How many tile layers lie under it.
    pub level: usize,
    pub style: Style,
    /// Whether its objects are drawn from the top of the map down, and not in the order of the file.
    pub is_top_down: bool,
    /// Each `<object>`, placed from the corner of the sample. The paths in them start from the root.
    pub objects: Vec<Element>,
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

    pub fn traits(&self, gid: Gid) -> Option<&Traits> {
        let (index, local) = self.locate(gid)?;
        self.sets[index].traits.get(&local)
    }

    /// The words that name any of these tiles.
    pub fn tags(&self, gids: impl Iterator<Item = Gid>) -> Vec<String> {
        gids.filter_map(|gid| self.traits(gid)).flat_map(|traits| &traits.tags).unique().cloned().collect()
    }

    /// The left, top, width and height of an `<object>` that is not turned, in the units of its position. `None` if
    /// one of them is no number.
    pub fn object_bounds(&self, object: &Element) -> Option<[f64; 4]> {
        let number = |name: &str| {
            let value = object.number::<f64>(name).ok()?.unwrap_or(0.0);
            (value.abs() < 1e9).then_some(value)
        };
        let [x, y, width, height] = [number("x")?, number("y")?, number("width")?, number("height")?];
        let Some(gid) = object.number("gid").ok()?.map(Gid) else { return Some([x, y, width, height]) };
        let natural = self.sprite(gid).map_or([0; 3], |sprite| sprite.art.extent);
        let width = if width > 0.0 { width } else { natural[0].into() };
        let height = if height > 0.0 { height } else { natural[1].into() };
        let usual = if self.layout.shape == Shape::Isometric { [0.5, 1.0] } else { [0.0, 1.0] };
        let [across, down] = self.sets[self.locate(gid)?.0].alignment.unwrap_or(usual);
        Some([x - across * width, y - down * height, width, height])
    }

    /// The first global id after those of all its tile sets.
    pub fn next_id(&self) -> u32 {
        self.sets.last().map_or(1, |set| set.first + set.span)
    }
}
