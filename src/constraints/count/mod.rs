//! `count`: how many tiles are placed, or what share of the cells they cover.

mod lower;
mod native;
mod sat;

use std::ops::RangeInclusive;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::prelude::*;
use crate::model::catalog::OrientationId;
use crate::problem::geometry::Point;

pub(super) fn resolve(
    tiles: &Tiles,
    placed: &RangeInclusive<u64>,
    share: &RangeInclusive<f64>,
    scope: &mut Scope<'_>,
) -> Result<Box<dyn Condition>> {
    let space = scope.space;
    let tiles = scope.tiles(tiles)?;
    // On a layered map, a share is of the layers that the tiles begin on.
    let members = scope.catalog.tile_ids().filter(|tile| tiles[tile.index()] && space.is_layered);
    let levels = members.map(|tile| scope.catalog.level_of(tile)).minmax().into_option();
    let cells =
        levels.map_or_else(|| scope.cells.clone(), |(low, high)| space.on_levels(&scope.cells, low..=high));
    if ![share.start(), share.end()].iter().all(|bound| (0.0..=1.0).contains(*bound)) {
        refuse!("a share is a fraction from 0 to 1: write 0.25 for 25%");
    }
    // The slack keeps 0.07 of 100 cells at 7, though the product of the floats is a little more.
    let open = cells.iter(&space.grid).filter(|&cell| space.open[cell]).count() as f64;
    let most = if *share.end() == 1.0 { u64::MAX } else { (share.end() * open + 1e-6).floor() as u64 };
    let covered = (share.start() * open - 1e-6).ceil() as u64..=most;
    if *placed == (0..=u64::MAX) && *placed == covered {
        scope.warn("with no bound, this count asks for nothing");
    }
    Ok(Box::new(Bounds { tiles, cells, placed: placed.clone(), covered }))
}

/// `placed` bounds the tiles that reach into the region, and `covered` their cells within it.
#[derive(Debug)]
struct Bounds {
    tiles: TileSet,
    cells: Cells,
    placed: RangeInclusive<u64>,
    covered: RangeInclusive<u64>,
}

impl Condition for Bounds {
    fn judge(&self, filled: &Filled<'_>) -> Verdict {
        let Self { tiles, cells, placed, covered } = self;
        let space = filled.space();
        let catalog = &filled.model.catalog;
        let counted = |&(id, _): &(OrientationId, Point)| tiles[catalog[id].tile.index()];
        let count = match cells.len() == space.len() {
            true => filled.placed().filter(counted).count() as u64,
            false => reaching_into(cells, filled).filter(counted).count() as u64,
        };
        if !placed.contains(&count) {
            fault!("{count} are placed");
        }
        let area = || cells.iter(&space.grid).filter(|&cell| filled.holds(tiles, cell)).count() as u64;
        if *covered != (0..=u64::MAX) && !covered.contains(&area()) {
            fault!("they cover {} cells", area());
        }
        Ok(())
    }

    fn lower(&self, builder: &mut Builder<'_>) -> Result<()> {
        let Self { tiles, cells, placed, covered } = self;
        let lowering = builder.lowering;
        if *placed != (0..=u64::MAX) {
            builder.add(lowering.placed(tiles, cells, placed));
        }
        if *covered != (0..=u64::MAX) {
            builder.add(lowering.covered(tiles, cells, covered));
        }
        Ok(())
    }

    fn fact(&self) -> Option<Fact> {
        Some(Fact::Count {
            tiles: self.tiles.clone(),
            cells: self.cells.clone(),
            placed: self.placed.clone(),
            covered: self.covered.clone(),
        })
    }
}

/// Each placed tile that covers one of `cells`, once.
fn reaching_into(cells: &Cells, filled: &Filled<'_>) -> impl Iterator<Item = (OrientationId, Point)> {
    let placed = cells.iter(&filled.space().grid).filter_map(|cell| filled.placement(cell));
    placed.collect::<FxHashSet<_>>().into_iter()
}
