//! The samples as one box of Tiled's ids, with a level for each layer.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::rim::Rim;
use crate::base::error::{Error, Result, refuse};
use crate::base::limits::{Limit, Limits};
use crate::problem::drawing::{Mark, Marks};
use crate::problem::geometry::{Point, STEPS, add, index_in, points, volume};
use crate::problem::grid::Grid;
use crate::problem::lattice::Lattice;
use crate::problem::sample::{Content, Learn, Sample};
use crate::problem::stamp::gid::Gid;
use crate::problem::stamp::layout::Shape;
use crate::problem::stamp::map::Map;

/// The samples lie side by side, with unknown cells between them. A *cell* is on one layer, and a *column* is all the
/// cells over one of the ground.
pub(super) struct Plan {
    pub map: Arc<Map>,
    pub lattice: Lattice,
    pub grid: Grid,
    pub gids: Vec<Gid>,
    /// For each column.
    is_known: Vec<bool>,
    pub sites: Vec<Site>,
    /// For the tiles that just fill a cell of an orthogonal map, as they are flipped.
    rims: FxHashMap<Gid, [Rim; 4]>,
}

/// Where one sample lies.
pub(super) struct Site {
    pub corner: Point,
    pub extent: Point,
    /// Its own, in which the ids may be others.
    pub map: Arc<Map>,
}

fn marks_of(sample: &Sample) -> Result<(&Marks, &Arc<Map>)> {
    match (&sample.content, sample.stamps().next()) {
        _ if sample.negative => refuse!("a layered map cannot be learned from a negative sample"),
        (Content::Marks(marks), Some(stamp)) => Ok((marks, &stamp.map)),
        _ => refuse!("only a Tiled map, a .tmx or a .tmj, has layers to learn in stages"),
    }
}

impl Plan {
    pub fn new(learn: &Learn, lattice: Lattice, limits: &Limits) -> Result<Self> {
        let samples: Vec<_> = learn.samples.iter().map(marks_of).try_collect()?;
        let map =
            Map::common(learn.stamps())?.ok_or_else(|| Error::input("there is no map to learn from"))?;
        let mut extent = [0, 0, map.layers.len() as i32];
        let mut sites = Vec::new();
        for &(marks, map) in &samples {
            // On an even column, so that the same hexagons are shifted.
            let corner = [if extent[0] == 0 { 0 } else { (extent[0] + 2) & !1 }, 0, 0];
            extent[0] = corner[0] + marks.extent[0];
            extent[1] = extent[1].max(marks.extent[1]);
            limits.check(Limit::Cells, volume(extent), "the maps' layers have")?;
            sites.push(Site { corner, extent: marks.extent, map: map.clone() });
        }
        let grid = Grid { extent, periodic: [false; 3] };
        let mut plan = Self {
            map,
            lattice,
            grid,
            gids: vec![Gid::EMPTY; grid.len()],
            is_known: vec![false; (extent[0] * extent[1]) as usize],
            rims: FxHashMap::default(),
            sites: Vec::new(),
        };
        samples.iter().zip(&sites).for_each(|(sample, site)| plan.paste(sample.0, site.corner));
        plan.sites = sites;
        plan.rims = plan.gids.iter().unique().filter_map(|&gid| Some((gid, rims(&plan.map, gid)?))).collect();
        Ok(plan)
    }

    fn paste(&mut self, marks: &Marks, corner: Point) {
        let stamp = |mark: &Mark| match mark {
            Mark::Tile(tile) => tile.stamp.as_ref()?.translated(&self.map),
            Mark::Symbol(_) | Mark::Color(_) => None,
        };
        let stamps = marks.palette.iter().map(stamp).collect_vec();
        let columns = self.columns();
        for (point, &mark) in points(marks.extent).zip(&marks.cells) {
            let Some(Some(stamp)) = stamps.get(mark as usize) else { continue };
            let column = index_in(self.grid.extent, add(corner, point));
            self.is_known[column] = true;
            for (level, &gid) in stamp.gids.iter().enumerate() {
                self.gids[column + level * columns] = gid;
            }
        }
    }

    pub fn columns(&self) -> usize {
        self.is_known.len()
    }

    pub fn levels(&self) -> usize {
        self.grid.extent[2] as usize
    }

    pub fn level(&self, cell: usize) -> usize {
        cell / self.columns()
    }

    /// The cell of the same column on another level.
    pub fn on_level(&self, cell: usize, level: usize) -> usize {
        cell % self.columns() + level * self.columns()
    }

    /// The cells of the column of `cell`, from the ground up.
    pub fn column(&self, cell: usize) -> impl DoubleEndedIterator<Item = usize> + Clone {
        (0..self.levels()).map(move |level| self.on_level(cell, level))
    }

    /// Those that are known, from the ground up.
    pub fn cells(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.gids.len()).filter(|cell| self.is_known[cell % self.columns()])
    }

    /// The cells above the ground that hold a tile.
    pub fn upper_tiles(&self) -> impl Iterator<Item = usize> + Clone {
        (self.columns()..self.gids.len()).filter(|&cell| !self.gids[cell].is_empty())
    }

    /// The columns that are known.
    pub fn area(&self) -> usize {
        self.is_known.iter().filter(|&&is_known| is_known).count()
    }

    /// `None` outside the samples.
    pub fn locate(&self, point: Point) -> Option<usize> {
        self.grid.locate(point).filter(|cell| self.is_known[cell % self.columns()])
    }

    /// The sides of a cell within its layer.
    pub fn sides(&self) -> std::ops::Range<usize> {
        0..self.lattice.up()
    }

    pub fn neighbour(&self, cell: usize, side: usize) -> Option<usize> {
        self.locate(self.lattice.neighbour(self.grid.point(cell), side))
    }

    pub fn rims(&self, gid: Gid) -> Option<&[Rim; 4]> {
        self.rims.get(&gid)
    }

    /// The share of the border along which two tiles' pictures meet, if the second is on `side` of the first.
    pub fn contact(&self, gid: Gid, side: usize, other: Gid) -> Option<f64> {
        Some(self.rims(gid)?[side].contact(&self.rims(other)?[side ^ 1]))
    }

    /// The tile that lies on `side` of this one if both are put down as they lie on their sheet.
    pub fn next_on_sheet(&self, gid: Gid, side: usize) -> Option<Gid> {
        let (set, local) = self.map.locate(gid).filter(|_| self.lattice.is_square())?;
        let set = &self.map.sets[set];
        let [across, down, _] = STEPS[own_side(gid, side)];
        let column = local.checked_rem(set.columns)?.checked_add_signed(across)?;
        let next = (local / set.columns).checked_add_signed(down)? * set.columns + column;
        (column < set.columns && next < set.span).then(|| gid.renumbered(set.first + next))
    }

    /// Whether a tile's picture is cut on `side`, and goes on in the next tile of its sheet.
    pub fn continues(&self, gid: Gid, side: usize) -> bool {
        self.rims(gid).is_some()
            && self.map.traits(gid).is_some_and(|traits| traits.continues[own_side(gid, side)])
    }
}

/// The side of a tile as it is drawn that its flips bring to `side`.
fn own_side(gid: Gid, side: usize) -> usize {
    (0..4).find(|&own| gid.turn().side(own) == side).unwrap_or(side)
}

fn rims(map: &Map, gid: Gid) -> Option<[Rim; 4]> {
    let art = map.sprite(gid).filter(|_| map.layout.shape == Shape::Orthogonal)?.art.turned(gid.turn());
    (art.extent[..2] == map.layout.cell).then(|| [0, 1, 2, 3].map(|side| Rim::of(&art, side)))
}
