//! The colours that a terrain set gives its tiles.

use itertools::Itertools;

use super::upgrade::wang_id;
use crate::base::error::Result;
use crate::problem::stamp::element::Element;
use crate::problem::stamp::gid::Gid;
use crate::problem::turn::Turn;

/// Where each colour of a Wang id lies on a tile of 3x3.
pub(super) const PLACES: [[i32; 3]; 8] =
    [[1, 0, 0], [2, 0, 0], [2, 1, 0], [2, 2, 0], [1, 2, 0], [0, 2, 0], [0, 1, 0], [0, 0, 0]];

/// A tile of a terrain set.
#[derive(Clone, Copy)]
pub(super) struct ColoredTile {
    pub local: u32,
    /// Its global id in a map that has only this tile set.
    pub gid: Gid,
    /// Clockwise from the top edge. They count from 1, and 0 is none.
    pub colors: [usize; 8],
}

impl ColoredTile {
    /// Indices into its set's colours.
    pub fn distinct_colors(&self) -> impl Iterator<Item = usize> {
        self.colors.into_iter().filter_map(|color| color.checked_sub(1)).unique()
    }

    pub fn turned(&self, turn: Turn) -> Option<Self> {
        let mut colors = [0; 8];
        for (place, color) in PLACES.into_iter().zip(self.colors) {
            let landing = turn.apply(place, [3, 3, 1]);
            colors[PLACES.iter().position(|&other| other == landing)?] = color;
        }
        Some(Self { gid: self.gid.turned(turn)?, colors, ..*self })
    }
}

pub(super) fn terrain_sets(set: &Element) -> impl Iterator<Item = &Element> {
    set.all("wangsets").flat_map(|list| list.all("wangset"))
}

/// The tiles that have some colour, at the corners or edges that the kind of terrain set looks at.
pub(super) fn colored_tiles(terrain: &Element) -> Result<Vec<ColoredTile>> {
    let kind = terrain.choice("type", &["mixed", "corner", "edge"])?;
    let color_count = terrain.all("wangcolor").count();
    let mut tiles = Vec::new();
    for element in terrain.all("wangtile") {
        let mut colors = wang_id(element)?;
        for (place, color) in colors.iter_mut().enumerate() {
            if kind == ["corner", "edge"][place % 2] {
                *color = 0;
            }
        }
        if let Some(color) = colors.iter().find(|&&color| color > color_count) {
            return Err(element.error(format!(
                "it has colour {color}, but its terrain set has {color_count}; mark it again in Tiled"
            )));
        }
        let local: u32 = element.needed("tileid")?;
        let flips = [("hflip", Gid::HORIZONTAL), ("vflip", Gid::VERTICAL), ("dflip", Gid::DIAGONAL)];
        let flips: u32 =
            flips.iter().filter(|(name, _)| element.flag(name) == Some(true)).map(|(_, bit)| bit).sum();
        if colors != [0; 8] {
            tiles.push(ColoredTile { local, gid: Gid(flips | local.saturating_add(1)), colors });
        }
    }
    Ok(tiles)
}
