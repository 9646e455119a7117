//! Whether the `count` constraints allow enough tiles to cover the grid, and few enough to fit in it.

use crate::model::Model;
use crate::model::condition::Condition;

pub(super) fn refute(model: &Model) -> Option<String> {
    let catalog = &model.catalog;
    let counts = model.conditions.iter().filter_map(|condition| match condition {
        Condition::Count { tiles, cells, placed, .. } if cells.len() == model.space.len() => {
            Some((tiles, placed))
        }
        _ => None,
    });
    // Constraints on disjoint sets of tiles add up. `bounded` and `demanded` are the tiles counted so far.
    let (mut bounded, mut demanded) = (vec![false; catalog.tiles.len()], vec![false; catalog.tiles.len()]);
    let (mut most, mut least) = (0_u64, 0_u64);
    for (tiles, placed) in counts {
        let members = || catalog.tile_ids().filter(|tile| tiles[tile.index()]);
        let volumes = || {
            members()
                .flat_map(|tile| catalog.orientations_of(tile))
                .map(|id| catalog[id].body.parts.len() as u64)
        };
        if *placed.end() < u64::MAX && members().any(|tile| !bounded[tile.index()]) {
            members().for_each(|tile| bounded[tile.index()] = true);
            most = most.saturating_add(placed.end().saturating_mul(volumes().max().unwrap_or(0)));
        }
        if *placed.start() > 0 && members().all(|tile| !demanded[tile.index()]) {
            members().for_each(|tile| demanded[tile.index()] = true);
            let volume = if model.crops() { 1 } else { volumes().min().unwrap_or(0) };
            least = least.saturating_add(placed.start().saturating_mul(volume));
        }
    }
    if least == 0 && bounded.contains(&false) {
        return None;
    }
    let open = model.space.open_cells().count() as u64;
    if least > open {
        return Some(format!(
            "the tiles that the counts ask for cover at least {least} cells; the grid has {open}"
        ));
    }
    (most < open && !bounded.contains(&false))
        .then(|| format!("the tiles that the counts allow cover at most {most} cells; the grid has {open}"))
}
