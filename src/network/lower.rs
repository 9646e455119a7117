//! Turning statements about tiles into global constraints.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use super::global::{CellTest, Count, Cover, NONE, Separation};
use super::legend::{Legend, leads};
use super::sites::Sites;
use crate::base::bits::Bits;
use crate::model::Model;
use crate::model::catalog::{AtomId, TileSet};
use crate::model::space::Cells;
use crate::problem::geometry::{Point, points, sub};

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

    fn member<'a>(&'a self, tiles: &'a TileSet) -> impl Fn(AtomId) -> bool + 'a {
        |atom| tiles[self.model.catalog[atom].tile.index()]
    }

    /// Whether an open cell of `cells` holds a `wanted` atom.
    pub fn atom_test(&self, cells: &Cells, wanted: impl Fn(AtomId) -> bool) -> CellTest {
        let (space, grid) = (&self.sites.space, self.sites.space.grid);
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

    /// See `Count::counted_slots`. A large window counts as one of nine slots.
    fn counted_slots(&self, tiles: &TileSet) -> Vec<u8> {
        let slots = self.sites.slots();
        let counted =
            |state: usize| self.legend.pattern(state).iter().filter(|&&a| self.member(tiles)(a)).count();
        (0..self.legend.states()).map(|state| (counted(state) * slots.min(9)).div_ceil(slots) as u8).collect()
    }

    /// A bound on the cells of `cells` that `tiles` cover.
    pub fn covered(&self, tiles: &TileSet, cells: &Cells, range: &RangeInclusive<u64>) -> Count {
        let (counted_slots, slots) = (self.counted_slots(tiles), self.sites.slots());
        Count {
            test: self.tile_test(tiles, cells),
            min: *range.start(),
            max: *range.end(),
            counted_slots,
            slots,
            volume: 1,
        }
    }

    /// A bound on the placed `tiles` that reach into `cells`.
    pub fn placed(&self, tiles: &TileSet, cells: &Cells, range: &RangeInclusive<u64>) -> Count {
        let (catalog, grid) = (&self.model.catalog, &self.sites.space.grid);
        let atoms: Vec<AtomId> = catalog.atom_ids().filter(|&atom| self.member(tiles)(atom)).collect();
        let volume = atoms.iter().map(|&atom| catalog.body_of(atom).parts.len()).max().unwrap_or(1);
        let is_first = |atom: AtomId| catalog[catalog[atom].orientation].first_atom() == atom;
        let mut test = self.atom_test(cells, |atom| self.member(tiles)(atom) && is_first(atom));
        if volume > 1 && (self.model.crops() || cells.len() < grid.len()) {
            let reach =
                |axis: usize| atoms.iter().map(|&atom| catalog.body_of(atom).extent[axis]).max().unwrap_or(1);
            let reach = [0, 1, 2].map(reach);
            // In a box, which atoms lead depends only on the faces that are within a tile's length.
            let surroundings = |point: Point, k: usize| match cells {
                Cells::Box { extent, .. } if grid.periodic[k] && extent[k] == grid.extent[k] => [0, 0],
                Cells::Box { low, extent } if !grid.periodic[k] => {
                    [point[k] - low[k], low[k] + extent[k] - point[k]].map(|gap| gap.min(reach[k]))
                }
                _ => [point[k], 0],
            };
            let mut known: FxHashMap<(usize, [[i32; 2]; 3]), u32> = FxHashMap::default();
            let mut masks: FxHashMap<Bits, u32> = FxHashMap::default();
            for (place, cell) in cells.iter(grid).enumerate().filter(|&(_, cell)| self.sites.space.open[cell])
            {
                let (point, slot) = (grid.point(cell), self.sites.site(cell).1);
                let leading = |atom: AtomId| {
                    self.member(tiles)(atom)
                        && leads(self.model, atom, point, |other| cells.contains(grid, other))
                };
                test.mask_of[place] =
                    *known.entry((slot, [0, 1, 2].map(|k| surroundings(point, k)))).or_insert_with(|| {
                        *masks.entry(self.legend.states_with(slot, leading)).or_insert_with_key(|mask| {
                            test.masks.push(mask.clone());
                            test.masks.len() as u32 - 1
                        })
                    });
            }
        }
        let (counted_slots, slots) = (self.counted_slots(tiles), self.sites.slots());
        Count { test, min: *range.start(), max: *range.end(), counted_slots, slots, volume }
    }

    /// Each of `items` occurs in `cells`, where `item` says which one an atom shows.
    pub fn atom_cover(&self, cells: &Cells, items: usize, item: impl Fn(AtomId) -> Option<usize>) -> Cover {
        let cells = cells.filtered(&self.sites.space.grid, |cell| self.sites.space.open[cell]);
        let shown =
            |state: usize, slot: usize| item(self.legend.atom(state, slot)).map_or(NONE, |item| item as u32);
        let by_state = |slot: usize| (0..self.legend.states()).map(|state| shown(state, slot)).collect();
        Cover { items, cells, item_of: (0..self.sites.slots()).map(by_state).collect() }
    }

    /// Each of `patterns` occurs in some window that has no blocked cell.
    pub fn pattern_cover(&self, patterns: impl Iterator<Item = usize>) -> Cover {
        let starts_open_window = |cell: usize| {
            let (node, slot) = self.sites.site(cell);
            slot == 0 && self.sites.open_slots(node).all(|open| open)
        };
        let starts = Cells::Box { low: [0; 3], extent: self.sites.windows.extent };
        let cells = starts.filtered(&self.sites.space.grid, starts_open_window);
        let (mut item_of, mut items) = (vec![NONE; self.legend.states()], 0);
        for pattern in patterns {
            item_of[pattern] = items as u32;
            items += 1;
        }
        Cover { items, cells, item_of: vec![item_of] }
    }

    pub fn separation(&self, tiles: &TileSet, others: &TileSet, steps: u32) -> Separation {
        let catalog = &self.model.catalog;
        let longest =
            |axis: usize| catalog.orientations.iter().map(|o| o.body.extent[axis]).max().unwrap_or(1);
        let longest = [0, 1, 2].map(longest);
        let masks = |offset: Point| -> Vec<Bits> {
            let lies_elsewhere =
                |atom: AtomId| self.member(tiles)(atom) && catalog.atom_beside(atom, offset).is_none();
            (0..self.sites.slots()).map(|slot| self.legend.states_with(slot, lies_elsewhere)).collect()
        };
        let elsewhere = points(longest.map(|length| 2 * length - 1))
            .map(|offset| sub(offset, longest.map(|length| length - 1)))
            .filter(|offset| (1..=steps).contains(&offset.iter().map(|value| value.unsigned_abs()).sum()))
            .map(|offset| (offset, masks(offset)))
            .collect();
        let [test, others] = [tiles, others].map(|tiles| self.tile_test(tiles, &self.everywhere()));
        Separation { test, others, steps, longest, elsewhere }
    }
}
