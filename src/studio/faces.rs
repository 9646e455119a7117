//! The faces of each tile, for the page's board of sockets: where each lies in a picture, and what fits it.

use itertools::{Itertools, iproduct};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::tiles::address_of;
use crate::base::error::Result;
use crate::draw::look::looks;
use crate::draw::overhead::{Overhead, layers_of};
use crate::model::Model;
use crate::model::catalog::{AtomId, Catalog, TileId};
use crate::model::sockets::Face;

/// The part of a side's length that its bar has.
const BAR: f32 = 0.8;

/// For each side and each face that some orientation has on it, the tiles that do.
type Owners = FxHashMap<(usize, Option<Face>), Vec<TileId>>;

fn owners(catalog: &Catalog) -> Owners {
    let mut owners = Owners::default();
    for (atom, side) in iproduct!(catalog.atom_ids(), 0..catalog.lattice.side_count()) {
        let tiles = owners.entry((side, catalog.part(atom).faces[side])).or_default();
        if catalog.bond(atom, side).is_none() && tiles.last() != Some(&catalog[atom].tile) {
            tiles.push(catalog[atom].tile);
        }
    }
    owners
}

/// `web/studio/sockets.js` says what the fields mean.
pub(super) fn board(model: &Model) -> Result<Value> {
    let catalog = &model.catalog;
    let lattice = catalog.lattice;
    let looks = looks(catalog);
    let owners = owners(catalog);
    // Faces that are alike on one side share their list of tiles.
    let mut partners: Vec<Vec<u32>> = Vec::new();
    let mut numbers = FxHashMap::default();
    let mut partners_of = |side: usize, face: Option<Face>| {
        *numbers.entry((side, face)).or_insert_with(|| {
            let fitting =
                owners.iter().filter(|(other, _)| other.0 == side ^ 1 && catalog.sockets.fit(face, other.1));
            partners.push(fitting.flat_map(|entry| entry.1).map(|tile| tile.0).sorted().dedup().collect());
            partners.len() - 1
        })
    };
    let sides = 0..if model.space.has_depth() { lattice.side_count() } else { lattice.up() };
    let mut cards = Vec::new();
    for tile in catalog.tile_ids() {
        for atoms in layers_of(catalog, tile) {
            let Overhead { canvas, frame } = Overhead::new(model, &atoms, &looks, 0)?;
            let describe = |(&atom, side): (&AtomId, usize)| {
                let face = catalog.part(atom).faces[side];
                let end = |along: f32| {
                    let point =
                        if side < lattice.up() { lattice.rim_point(side, along, 0.0) } else { [0.0; 3] };
                    frame.place(catalog, atom, point)
                };
                json!({
                    "cell": catalog.point_of(atom, [0; 3]), "direction": lattice.side_name(side), "socket": catalog.sockets.name(face),
                    "ends": ([-BAR / 2.0, BAR / 2.0].map(end)), "partners": partners_of(side, face),
                })
            };
            let outer =
                iproduct!(&atoms, sides.clone()).filter(|&(&atom, side)| catalog.bond(atom, side).is_none());
            let faces = outer.map(describe).collect_vec();
            let size = [canvas.width, canvas.height];
            cards.push(json!({ "tile": tile.0, "size": size, "picture": address_of(&canvas.into_art())?, "faces": faces }));
        }
    }
    let fits =
        |a: &str| catalog.sockets.names.iter().filter(|b| catalog.sockets.names_fit(a, b)).collect_vec();
    let fits: serde_json::Map<_, _> =
        catalog.sockets.names.iter().map(|name| (name.to_owned(), json!(fits(name)))).collect();
    Ok(json!({ "cards": cards, "partners": partners, "fits": fits }))
}
