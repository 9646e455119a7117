//! What a tile set says of its tiles, beside their pictures.

use rustc_hash::FxHashMap;

use super::tags;
use super::wang::{PLACES, colored_tiles, terrain_sets};
use crate::base::error::Result;
use crate::layers::rim::Rim;
use crate::problem::art::Art;
use crate::problem::geometry::{Point, STEPS, index_in};
use crate::problem::stamp::element::Element;
use crate::problem::stamp::map::Traits;

/// Those of the tiles that are `used`, by local id. `beside` gives the picture that lies some step from a tile on the
/// sheet.
pub(super) fn of_tiles(
    set: &Element,
    used: &[u32],
    beside: impl Fn(u32, Point) -> Option<Art>,
) -> Result<FxHashMap<u32, Traits>> {
    let mut tags = tags::of_tiles(set, used)?;
    let terrains = terrains(set)?;
    let traits = |&local: &u32| {
        let own = beside(local, [0; 3]);
        let continues = [0, 1, 2, 3].map(|side| {
            let both = own.as_ref().zip(beside(local, STEPS[side]));
            both.is_some_and(|(own, next)| Rim::of(own, side).continues_in(&Rim::of(&next, side ^ 1)))
        });
        let tags = tags.remove(&local).unwrap_or_default();
        (local, Traits { tags, terrain: terrains.get(&local).copied(), continues })
    };
    Ok(used.iter().map(traits).collect())
}

/// For each tile, the first terrain set that colours it, and how.
fn terrains(set: &Element) -> Result<FxHashMap<u32, (usize, [usize; 9])>> {
    let mut terrains = FxHashMap::default();
    for (number, terrain) in terrain_sets(set).enumerate() {
        for tile in colored_tiles(terrain)?.into_iter().filter(|tile| tile.gid.0 == tile.gid.number()) {
            let mut colors = [0; 9];
            for (place, color) in PLACES.into_iter().zip(tile.colors) {
                colors[index_in([3, 3, 1], place)] = color;
            }
            terrains.entry(tile.local).or_insert((number, colors));
        }
    }
    Ok(terrains)
}

/// Where an object's position lies in its tile, if the set says.
pub(super) fn alignment(set: &Element) -> Option<[f64; 2]> {
    const NAMES: [&str; 9] =
        ["topleft", "top", "topright", "left", "center", "right", "bottomleft", "bottom", "bottomright"];
    let place = NAMES.iter().position(|&name| set.get("objectalignment") == Some(name))?;
    Some([place % 3, place / 3].map(|halves| halves as f64 / 2.0))
}
