//! One page that shows a result, and needs nothing else.

use rustc_hash::FxHashMap;
use serde_json::json;

use super::xml;
use crate::base::limits::product;
use crate::draw::scene::Scene;
use crate::problem::geometry::{index_in, points, volume};

const PAGE: &str = include_str!("viewer.html");
/// Art is shown more coarsely where it would come to more voxels than this.
const MOST_VOXELS: u64 = 400_000;
const MOMENTS: f32 = 1000.0;

pub(crate) fn write(scene: &Scene, title: &str) -> Vec<u8> {
    let rows = scene.in_rows();
    let nodes = scene.topology.graph().map(|graph| &graph.nodes.list);
    let scene = rows.as_ref().unwrap_or(scene);
    let hexagons =
        scene.topology.stagger().map(|stagger| json!({ "columns": stagger.columns, "even": stagger.even }));
    let mut resolution = if hexagons.is_some() { [1; 3] } else { scene.resolution() };
    while resolution != [1; 3] && product([volume(scene.extent), volume(resolution)]) > MOST_VOXELS {
        resolution = resolution.map(|length| (length + 1) / 2);
    }
    let extent = [0, 1, 2].map(|k| scene.extent[k] * resolution[k]);
    let (moments, mut kinds, mut numbers, mut voxels) =
        (scene.moments(), Vec::new(), FxHashMap::default(), Vec::new());
    let mut previous = 0;
    for (index, point) in points(extent).enumerate() {
        let Some((spot, look, color)) = scene.voxel(point, resolution) else { continue };
        let kind = *numbers.entry((spot.look, color)).or_insert_with(|| {
            kinds.push(json!([look.name, color.0, look.large && look.art.is_none(), look.symbol.as_str()]));
            kinds.len() - 1
        });
        let moment = moments[index_in(scene.extent, [0, 1, 2].map(|k| point[k] / resolution[k]))] * MOMENTS;
        voxels.extend([
            index - std::mem::replace(&mut previous, index),
            kind,
            spot.piece as usize,
            moment as usize,
        ]);
    }
    let data = json!({ "size": extent, "cell": resolution, "hex": hexagons, "nodes": nodes, "kinds": kinds, "voxels": voxels });
    // No name can close the script element, since none has a `<` left in it.
    let data = data.to_string().replace('<', "\\u003c");
    let (head, rest) = PAGE.split_once("@TITLE@").unwrap_or_default();
    let (middle, tail) = rest.split_once("@DATA@").unwrap_or_default();
    [head, &xml::escape(title), middle, &data, tail].concat().into_bytes()
}
