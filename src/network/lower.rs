//! Turning questions about tiles into questions about states.

use super::cell_test::{CellTest, NONE};
use super::legend::Legend;
use super::sites::Sites;
use crate::model::Model;
use crate::model::catalog::{AtomId, TileSet};
use crate::model::space::Cells;

#[derive(Clone, Copy)]
pub(crate) struct Lowering<'a> {
    pub model: &'a Model,
    pub sites: &'a Sites,
    pub legend: &'a Legend,
}

impl Lowering<'_> {
    pub fn everywhere(&self) -> Cells {
        Cells::Box { low: [0; 3], extent: self.sites.space.grid.extent }
    }

    pub fn member<'a>(&'a self, tiles: &'a TileSet) -> impl Fn(AtomId) -> bool + 'a {
        |atom| tiles[self.model.catalog[atom].tile.index()]
    }

    /// Whether an open cell of `cells` holds a `wanted` atom.
    pub fn atom_test(&self, cells: &Cells, wanted: impl Fn(AtomId) -> bool) -> CellTest {
        let space = &self.sites.space;
        let grid = self.sites.space.grid;
        let slot = |cell: usize| if space.open[cell] { self.sites.site(cell).1 as u32 } else { NONE };
        CellTest {
            grid,
            region: cells.clone(),
            mask_of: cells.iter(&grid).map(slot).collect(),
            masks: (0..self.sites.slots()).map(|slot| self.legend.states_with(slot, &wanted)).collect(),
        }
    }

    pub fn tile_test(&self, tiles: &TileSet, cells: &Cells) -> CellTest {
        self.atom_test(cells, self.member(tiles))
    }
}
