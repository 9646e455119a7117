//! Tiles for the page: what they look like, and the edits that bring learned ones into the text.

use base64::Engine as _;
use base64::engine::general_purpose::STANDARD;
use itertools::Itertools;
use serde_json::{Value, json};

use super::edit::{Edit, Step};
use crate::base::error::{Result, refuse};
use crate::draw::look::{Look, looks};
use crate::draw::scene::Scene;
use crate::model::Model;
use crate::model::catalog::{OrientationId, TileId};
use crate::problem::art::Art;
use crate::problem::tile::Tile;

/// About how many pixels long a preview is.
const PREVIEW: i32 = 48;

pub(super) fn first_look<'a>(model: &Model, looks: &'a [Look], tile: TileId) -> &'a Look {
    let first =
        model.catalog.orientations_of(tile).next().map_or(0, |id| model.catalog[id].first_atom().index());
    &looks[first]
}

fn has_art(model: &Model, tile: &Tile) -> bool {
    tile.art.is_some() || tile.mesh.is_some() || tile.stamp.is_some() || model.layering().is_some()
}

/// A picture, as a page takes it.
pub(super) fn address_of(picture: &Art) -> Result<String> {
    Ok(format!("data:image/png;base64,{}", STANDARD.encode(picture.to_png()?)))
}

pub(super) fn describe(model: &Model) -> Value {
    let looks = looks(&model.catalog);
    let describe = |tile: TileId| {
        let look = first_look(model, &looks, tile);
        let orientation = model.catalog.orientations_of(tile).flat_map(|id| model.catalog[id].atoms());
        // The symbols that stand for it in a sample.
        let marks = orientation
            .filter_map(|atom| Some((model.catalog.part(atom).symbol?, looks[atom.index()].color)))
            .unique_by(|mark| mark.0);
        let marks =
            marks.map(|(symbol, color)| json!({ "symbol": symbol.as_str(), "color": color.0 })).collect_vec();
        let stated = &model.catalog[tile];
        json!({
            "name": look.name, "color": look.color.to_string(), "symbol": look.symbol.as_str(), "marks": marks,
            "weight": stated.weight, "tags": stated.tags, "isAir": stated.empty, "hasArt": has_art(model, stated),
        })
    };
    model.catalog.tile_ids().map(describe).collect()
}

/// A picture of each orientation of `tile`, or with none, of each tile as it is drawn.
pub(super) fn previews(model: &Model, tile: Option<&str>) -> Result<Value> {
    let catalog = &model.catalog;
    let looks = looks(&model.catalog);
    let picture = |id: OrientationId| -> Result<Value> {
        let scene = Scene::of_tile(model, &looks, id, 1)?;
        let length = scene.extent.into_iter().fold(1, i32::max);
        let scale = scene
            .scale_for(PREVIEW / length / if scene.is_solid() && scene.topology.is_square() { 2 } else { 1 });
        Ok(address_of(&scene.picture(Some(scale))?)?.into())
    };
    match tile {
        Some(name) => catalog.orientations_of(catalog.tile_named(name)?).map(picture).collect(),
        None => {
            catalog.tile_ids().flat_map(|tile| catalog.orientations_of(tile).take(1)).map(picture).collect()
        }
    }
}

/// The edits after which every tile has an entry in the text, with a symbol. `spec` has the keys of the file.
pub(super) fn listed(model: &Model, spec: &Value) -> Result<Vec<Edit>> {
    let catalog = &model.catalog;
    let looks = looks(&model.catalog);
    let written = spec["tiles"].as_array().map_or(0, Vec::len);
    if catalog.tiles[written..].iter().any(|tile| has_art(model, tile)) || !spec["tileset"].is_null() {
        refuse!(
            "these tiles and their pictures come from another file; change them there, and the studio will follow"
        );
    }
    let edit = |tile: TileId| {
        let stated = &catalog[tile];
        let symbol = first_look(model, &looks, tile).symbol;
        if tile.index() < written {
            let path = vec!["tiles".into(), Step::Index(tile.index()), "symbol".into()];
            return stated.symbol.is_none().then(|| Edit::Set { path, value: symbol.as_str().into() });
        }
        let mut entry = json!({ "name": stated.name, "symbol": symbol.as_str() });
        stated.color.into_iter().for_each(|color| entry["color"] = color.to_string().into());
        stated.empty.then(|| entry["empty"] = true.into());
        Some(Edit::Push { path: vec!["tiles".into()], value: entry })
    };
    Ok(catalog.tile_ids().filter_map(edit).collect())
}
