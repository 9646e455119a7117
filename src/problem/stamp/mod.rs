//! Where a tile came from in a Tiled map, with all that is needed to draw and save a result as such a map.

pub(crate) mod element;
pub(crate) mod gid;
pub(crate) mod layout;
pub(crate) mod map;
mod merge;

use std::sync::Arc;

use super::lattice::Lattice;
use super::turn::Turn;
use gid::Gid;
use layout::Shape;
use map::Map;

/// A stack of Tiled tiles: what one cell of a map holds on all its tile layers.
#[derive(Clone, Debug)]
pub(crate) struct Stamp {
    /// One for each of the map's tile layers, from the bottom up.
    pub gids: Vec<Gid>,
    pub map: Arc<Map>,
}

impl Stamp {
    pub fn name(&self) -> String {
        gid::stack_name(&self.gids)
    }

    /// The stack after `turn`, if flipping each of its tiles in place gives that.
    pub fn turned(&self, turn: Turn, lattice: Lattice) -> Option<Self> {
        if turn == Turn::NONE {
            return Some(self.clone());
        }
        let [width, height] = self.map.layout.cell;
        let fills_cell = |gid: &Gid| {
            self.map
                .sprite(*gid)
                .is_none_or(|sprite| sprite.art.extent == [width, height, 1] && sprite.offset == [0; 2])
        };
        let keeps_cell = turn.permute([width, height, 0]) == [width, height, 0];
        let turned = |gid: &Gid| match self.map.layout.shape {
            _ if !fills_cell(gid) => None,
            Shape::Orthogonal if keeps_cell && lattice.is_square() => gid.turned(turn),
            Shape::Hexagonal(..) => gid.turned_on_hexagons(lattice.transform(turn)),
            _ => None,
        };
        let gids = self.gids.iter().map(turned).collect::<Option<_>>()?;
        Some(Self { gids, map: self.map.clone() })
    }
}
