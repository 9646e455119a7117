//! `count`: how many tiles are placed, or what share of the cells they cover.

pub(crate) mod compiled;
pub(crate) mod lower;
mod native;
mod sat;

use std::ops::{Bound, RangeBounds, RangeInclusive};

use rustc_hash::FxHashSet;

use super::prelude::*;
use crate::model::catalog::OrientationId;
use crate::problem::geometry::Point;

#[cfg(feature = "files")]
pub(super) const TYPE: Type = Type {
    name: "count",
    keys: &["tiles", "region", "min", "max", "min_share", "max_share"],
    read: |spec| {
        let placed = spec.min.unwrap_or(0)..=spec.max.unwrap_or(u64::MAX);
        let share = spec.min_share.unwrap_or(0.0)..=spec.max_share.unwrap_or(1.0);
        Ok(Constraint::of(Stated { tiles: spec.tiles()?, placed, share }))
    },
};

impl Constraint {
    /// The number of these tiles that are placed is in `range`. Within a region, a tile counts if it
    /// covers some cell of the region.
    pub fn count(tiles: impl Into<Tiles>, range: impl RangeBounds<u64>) -> Self {
        let min = match range.start_bound() {
            Bound::Included(&min) => min,
            Bound::Excluded(&below) => below.saturating_add(1),
            Bound::Unbounded => 0,
        };
        let (min, max) = match range.end_bound() {
            Bound::Included(&max) => (min, max),
            Bound::Excluded(&above) => above.checked_sub(1).map_or((1, 0), |max| (min, max)),
            Bound::Unbounded => (min, u64::MAX),
        };
        Self::of(Stated { tiles: tiles.into(), placed: min..=max, share: 0.0..=1.0 })
    }

    /// The fraction of the open cells that these tiles cover is in `range`, within 0 to 1.
    pub fn share(tiles: impl Into<Tiles>, range: RangeInclusive<f64>) -> Self {
        Self::of(Stated { tiles: tiles.into(), placed: 0..=u64::MAX, share: range })
    }
}

/// `placed` bounds the number of tiles, and `share` the fraction of open cells that they cover.
#[derive(Debug)]
struct Stated {
    tiles: Tiles,
    placed: RangeInclusive<u64>,
    share: RangeInclusive<f64>,
}

impl fmt::Display for Stated {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { tiles, placed, share } = self;
        match (*placed.start(), *placed.end()) {
            (0, u64::MAX) => {}
            (min, u64::MAX) => write!(f, "at least {min} of ")?,
            (min, max) if min == max => write!(f, "exactly {min} of ")?,
            (0, max) => write!(f, "at most {max} of ")?,
            (min, max) => write!(f, "{min} to {max} of ")?,
        }
        write!(f, "{tiles}")?;
        if *share != (0.0..=1.0) {
            write!(f, " on a share of {} to {} of the cells", share.start(), share.end())?;
        }
        Ok(())
    }
}

impl Statement for Stated {
    fn resolve(&self, scope: &mut Scope<'_>) -> Result<Box<dyn Condition>> {
        let (Self { tiles, placed, share }, space, cells) = (self, scope.space, scope.cells.clone());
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
        Ok(Box::new(Bounds { tiles: scope.tiles(tiles)?, cells, placed: placed.clone(), covered }))
    }

    fn takes_region(&self) -> bool {
        true
    }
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
        let (Self { tiles, cells, placed, covered }, space, catalog) =
            (self, filled.space(), &filled.model.catalog);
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
        let (Self { tiles, cells, placed, covered }, lowering) = (self, builder.lowering);
        if *placed != (0..=u64::MAX) {
            builder.add(lowering.placed(tiles, cells, placed));
        }
        if *covered != (0..=u64::MAX) {
            builder.add(lowering.covered(tiles, cells, covered));
        }
        Ok(())
    }

    fn fact(&self) -> Option<Fact<'_>> {
        Some(Fact::Count {
            tiles: &self.tiles,
            cells: &self.cells,
            placed: &self.placed,
            covered: &self.covered,
        })
    }
}

/// Each placed tile that covers one of `cells`, once.
fn reaching_into(cells: &Cells, filled: &Filled<'_>) -> impl Iterator<Item = (OrientationId, Point)> {
    let placed = cells.iter(&filled.space().grid).filter_map(|cell| filled.placement(cell));
    placed.collect::<FxHashSet<_>>().into_iter()
}
