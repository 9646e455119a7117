//! Binary glTF: a scene with a node for each placed tile.
//!
//! Its axes are X east, Y up and Z south, and a cell is one unit across.

mod document;
mod faces;
mod import;

use std::collections::hash_map::Entry;
use std::path::Path;

use gltf_json::Node;
use itertools::Itertools;
use rustc_hash::FxHashMap;
use serde_json::json;
use serde_json::value::to_raw_value;

use crate::base::error::Result;
use crate::draw::look::PlacedMesh;
use crate::draw::scene::Scene;
use crate::files::reader::Reader;
use crate::problem::geometry::{STEPS, points};
use crate::problem::mesh::Mesh;
use document::Document;
use faces::Shaper;
use faces::upright;
use import::Model;

impl Mesh {
    /// A model, from the bytes of a `.glb`.
    ///
    /// # Errors
    /// If the file is damaged, names other files, or is compressed.
    pub fn from_glb(bytes: &[u8]) -> Result<Self> {
        Model::import(bytes, &mut Document::default()).map(|_| Self(bytes.into()))
    }
}

pub(crate) fn read(reader: &mut Reader, path: &Path) -> Result<Mesh> {
    Mesh::from_glb(&reader.bytes(path)?).map_err(|error| error.in_file(path))
}

pub(crate) fn write(scene: &Scene) -> Result<Vec<u8>> {
    let rows = scene.in_rows();
    let scene = rows.as_ref().unwrap_or(scene);
    let mut shaper = Shaper::new(scene)?;
    let mut document = Document::default();
    let mut models: FxHashMap<*const u8, Model> = FxHashMap::default();
    let solid = points(scene.extent).filter_map(|cell| {
        let (spot, look) = scene.at(cell)?;
        (!look.empty).then_some((spot.piece, cell, look))
    });
    let mut tiles = Vec::new();
    for cells in solid.sorted_by_key(|entry| entry.0).collect_vec().chunk_by(|a, b| a.0 == b.0) {
        let (_, first, look) = cells[0];
        let mut node = Node {
            name: Some(format!("{}_{}", look.name, first.iter().join("_"))),
            extras: to_raw_value(&json!({ "tile": look.name })).ok(),
            ..Node::default()
        };
        if let Some(placed) = &look.mesh {
            let model = match models.entry(placed.mesh.0.as_ptr()) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => new.insert(Model::import(&placed.mesh.0, &mut document)?),
            };
            node.children = Some(model.place(&mut document));
            pose(&mut node, placed, shaper.middle(first));
        } else {
            node.translation = Some(upright(shaper.middle(first)));
            let cells = cells.iter().map(|entry| entry.1).collect_vec();
            node.mesh = shaper.mesh(&cells, &look.name, &mut document);
        }
        tiles.push(document.root.push(node));
    }
    document.finish(tiles)
}

/// Gives `node` the place and the turn of a tile's model. `middle` is that of the bottom of the look's cell.
fn pose(node: &mut Node, placed: &PlacedMesh, middle: [f32; 3]) {
    let PlacedMesh { turn, extent, at, unit, .. } = *placed;
    let corner = [middle[0] - 0.5, middle[1] - 0.5, middle[2]];
    let centre = [0, 1, 2].map(|k| corner[k] + (extent[k] as f32 / 2.0 - at[k] as f32) * unit[k] as f32);
    let axis = |k: usize| {
        let step = turn.step(STEPS[2 * k]);
        [0, 1, 2].map(|axis| (step[axis] * unit[axis]) as f32)
    };
    // The model's origin is half its height below the centre, along wherever its own up now points.
    let height = (0..3).map(|k| (turn.step(STEPS[4])[k] * extent[k]).abs()).sum::<i32>() as f32;
    let origin = [0, 1, 2].map(|k| centre[k] - axis(2)[k] * height / 2.0);
    let columns = upright([0, 1, 2].map(axis)).map(upright).map(|[x, y, z]| [x, y, z, 0.0]);
    let [x, y, z] = upright(origin);
    if columns == [[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0]] {
        node.translation = Some([x, y, z]);
    } else {
        node.matrix = [columns.as_flattened(), &[x, y, z, 1.0]].concat().try_into().ok();
    }
}
