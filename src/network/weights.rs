//! The weight of each state, region by region.

use rustc_hash::FxHashMap;

use super::lower::Lowering;
use crate::model::catalog::TileId;
use crate::model::fact::Fact;

/// A zone is the nodes that the same `weight` constraints cover, within one layer of a layered map.
pub(super) struct Zones {
    pub tile_weights: Vec<Vec<f64>>,
    pub state_weights: Vec<Vec<f64>>,
    /// Empty if there is one zone.
    pub of_node: Vec<u32>,
}

pub(super) fn zones(lowering: Lowering<'_>, frequencies: &[f64]) -> Zones {
    let Lowering { model, sites, legend } = lowering;
    let catalog = &model.catalog;
    let levels = model.layering().map_or(1, |layering| layering.levels());
    let of_level = |level: usize| {
        let weight =
            |tile: TileId| if catalog.level_of(tile) == level as i32 { catalog[tile].weight } else { 0.0 };
        catalog.tile_ids().map(weight).collect()
    };
    let mut tile_weights: Vec<Vec<f64>> = (0..levels).map(of_level).collect();
    let nodes = if levels > 1 { sites.nodes.len() } else { 0 };
    let mut zone_of: Vec<u32> = (0..nodes).map(|node| (node / (nodes / levels)) as u32).collect();
    for fact in &model.facts {
        let Fact::Weight { tiles, cells, factor } = fact else { continue };
        zone_of.resize(sites.nodes.len(), 0);
        let mut successors: FxHashMap<u32, u32> = FxHashMap::default();
        for (node, _) in cells.iter(&model.space.grid).map(|cell| sites.site(cell)).filter(|site| site.1 == 0)
        {
            zone_of[node] = *successors.entry(zone_of[node]).or_insert_with_key(|&zone| {
                let scaled = |(weight, &member): (&f64, &bool)| {
                    if member { (weight * factor).min(1e100) } else { *weight }
                };
                tile_weights.push(tile_weights[zone as usize].iter().zip(tiles).map(scaled).collect());
                tile_weights.len() as u32 - 1
            });
        }
    }
    // A tile that is to have a share of the area gets no more for having many cells or orientations.
    let shares_out = model.shares_by_weight();
    let atoms_of = |tile| catalog.orientations_of(tile).map(|id| catalog[id].atoms().len()).sum::<usize>();
    let parts: Vec<f64> =
        catalog.tile_ids().map(|tile| if shares_out { atoms_of(tile) as f64 } else { 1.0 }).collect();
    let of_states = |tiles: &Vec<f64>| {
        let of_tile = |tile: usize| tiles[tile] / parts[tile];
        let sum = |state: usize| {
            legend.pattern(state).iter().map(|&atom| of_tile(catalog[atom].tile.index())).sum::<f64>()
        };
        (0..legend.states()).map(|state| frequencies[state] * sum(state) / sites.slots() as f64).collect()
    };
    Zones { state_weights: tile_weights.iter().map(of_states).collect(), tile_weights, of_node: zone_of }
}
