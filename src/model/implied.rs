//! The tiles of a problem that lists none.

use rustc_hash::FxHashMap;

use super::views::{marks_of, sample_key};
use crate::base::error::{Error, Result};
use crate::base::limits::{Limit, Limits};
use crate::problem::drawing::Mark;
use crate::problem::lattice::Lattice;
use crate::problem::sample::Learn;
use crate::problem::stamp::Stamp;
use crate::problem::stamp::map::Map;
use crate::problem::tile::{Rotations, Tile};

/// A one-cell tile for each symbol, colour or name in the samples.
pub(super) fn implied_tiles(learn: &Learn, lattice: Lattice, limits: &Limits) -> Result<Vec<Tile>> {
    let mut tiles: Vec<Tile> = Vec::new();
    let mut by_name: FxHashMap<String, usize> = FxHashMap::default();
    let common_map = Map::common(learn.stamps()).map_err(|error| error.at("learn.samples"))?;
    for (index, sample) in learn.samples.iter().enumerate() {
        let at_sample = |error: Error| error.at(sample_key(index));
        let Some(marks) = marks_of(sample, lattice).map_err(at_sample)? else { continue };
        let subject = "this looks like a photograph, not pixel art (--classes 24 would reduce it): its distinct colours or tiles need";
        limits.check(Limit::Atoms, marks.palette.len() as u64, subject).map_err(at_sample)?;
        for mark in &marks.palette {
            let mut tile = match mark {
                Mark::Symbol(symbol) => Tile { symbol: Some(*symbol), ..Tile::new(symbol.as_str()) },
                Mark::Color(color) => Tile::new(color.to_string()).color(*color).empty(!color.is_visible()),
                Mark::Tile(tile) => (**tile).clone(),
            };
            if let Some(stamp) =
                tile.stamp.as_ref().zip(common_map.as_ref()).and_then(|(stamp, map)| stamp.translated(map))
            {
                tile.name = stamp.name();
                tile.stamp = Some(stamp);
            }
            if tile.art.is_some() {
                // Screenshots number their tiles separately, so only the art tells which are the same.
                if tile.stamp.is_none() && sample.classes.is_none() && index > 0 {
                    if tiles.iter().any(|known| known.art == tile.art) {
                        continue;
                    }
                    tile.name = format!("tile{}", tiles.len() + 1);
                }
                let cannot_turn =
                    |stamp: &Stamp| !lattice.is_square() && stamp.turned(lattice.spin(1), lattice).is_none();
                tile.has_fixed_art = tile.stamp.as_ref().is_some_and(cannot_turn);
                if !tile.has_fixed_art {
                    let rotations = if learn.symmetry > 2 { Rotations::Z } else { Rotations::None };
                    tile = tile.mirror(learn.symmetry > 1).rotations(rotations);
                }
            }
            by_name.entry(tile.name.clone()).or_insert_with(|| {
                tiles.push(tile);
                tiles.len() - 1
            });
        }
    }
    Ok(tiles)
}
