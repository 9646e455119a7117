//! One page that shows a result, and needs nothing else; and a scene as the renderer in `web/` takes it.

use base64::Engine as _;
use base64::engine::general_purpose::STANDARD;
use itertools::Itertools;
use serde_json::{Value, json};

use super::figures::Figures;
use super::{collage, xml};
use crate::draw::flat;
use crate::draw::scene::Scene;
use crate::problem::art::Art;

const PAGE: &str = include_str!("../../../web/viewer/index.html");
const VIEWER: &str = include_str!("../../../web/viewer/main.js");
const MOMENTS: f32 = 1000.0;

/// The files of `web/` with these names, each with its text.
macro_rules! web_files {
    ($($name:literal)*) => { &[$(($name, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/web/", $name)))),*] };
}
pub(crate) use web_files;

/// Each comes after those that it imports.
pub(crate) const RENDERER: &[(&str, &str)] = web_files!("renderer/scene.js" "renderer/flat.js" "renderer/collage.js" "renderer/solid.js" "renderer/raster.js" "renderer/models.js" "renderer/graph.js" "renderer/view.js");

pub(super) fn art_data(art: &Art) -> Value {
    let bytes = art.pixels.iter().flat_map(|color| color.0).collect_vec();
    json!({ "size": art.extent, "rgba": STANDARD.encode(bytes) })
}

/// `web/renderer/scene.js` says what the fields mean.
pub(crate) fn scene_data(scene: &Scene) -> Value {
    let mut data = later_scene_data(scene);
    data["models"] = json!(Figures::of(scene).map(|figures| figures.data()));
    data
}

/// Without the models, for a page that has them from an earlier scene with the same tiles.
pub(crate) fn later_scene_data(scene: &Scene) -> Value {
    let figures = Figures::of(scene);
    // One that is past the limit on pixels can still be seen cell by cell.
    let collage = flat::collage(scene).ok().flatten();
    let describe = |&number: &u32| {
        let look = &scene.looks[number as usize];
        let art = look.art.as_ref().filter(|_| collage.is_none() && figures.is_none()).map(art_data);
        json!({
            "name": look.name, "symbol": look.symbol.as_str(), "color": look.color.0, "art": art,
            "empty": look.empty, "large": look.large && look.art.is_none(),
            "figure": figures.as_ref().map(|figures| figures.of_look(look)),
        })
    };
    // The page gets only the looks that are used, in the order in which they first are.
    let mut used = Vec::new();
    let mut numbers = vec![None; scene.looks.len()];
    let mut number = |look: u32| match numbers.get_mut(look as usize) {
        None => -1,
        Some(number) => *number.get_or_insert_with(|| {
            used.push(look);
            used.len() as i64 - 1
        }),
    };
    let cells: Value = scene.spots.iter().map(|spot| number(spot.look)).collect();
    let has_large = scene.looks.iter().any(|look| look.large);
    let graph = scene.topology.graph().map(|graph| {
        let edges = graph.edges.iter().map(|edge| [edge.from, edge.to]).collect_vec();
        json!({ "nodes": graph.nodes.list, "edges": edges, "columns": graph.columns })
    });
    let mut data = json!({
        "size": scene.extent, "resolution": scene.resolution(), "graph": graph,
        "isSolid": scene.is_solid(),
        "hex": scene.topology.stagger().map(|stagger| json!({ "columns": stagger.columns, "even": stagger.even })),
    });
    // `json!` would copy these.
    data["collage"] = collage.as_ref().map(|collage| collage::data(collage, &used, scene.extent)).into();
    data["looks"] = used.iter().map(describe).collect();
    data["cells"] = cells;
    data["pieces"] = has_large.then(|| scene.spots.iter().map(|spot| spot.piece).collect::<Value>()).into();
    data
}

pub(crate) fn write(scene: &Scene, title: &str) -> Vec<u8> {
    let mut data = scene_data(scene);
    data["moments"] = scene.moments().into_iter().map(|moment| (moment * MOMENTS) as u32).collect();
    // No name can close the script element, since none has a `<` left in it.
    let data = data.to_string().replace('<', "\\u003c");
    // The modules become one script. Each import is on one line, and no two modules use one name.
    let lines = RENDERER.iter().map(|file| file.1).chain([VIEWER]).flat_map(str::lines);
    let script = lines
        .filter(|line| !line.starts_with("import "))
        .map(|line| line.trim_start_matches("export "))
        .join("\n");
    let (head, rest) = PAGE.split_once("@TITLE@").unwrap_or_default();
    let (middle, rest) = rest.split_once("@DATA@").unwrap_or_default();
    let (before_script, tail) = rest.split_once("@SCRIPT@").unwrap_or_default();
    [head, &xml::escape(title), middle, &data, before_script, &script, tail].concat().into_bytes()
}
