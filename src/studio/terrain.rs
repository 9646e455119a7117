//! The terrains of a problem: the kinds of plain ground that can be painted, and between which the solver finds the shores.

use itertools::Itertools;
use serde::Serialize;

use crate::kit::names::is_of_mixed_side;
use crate::model::Model;
use crate::model::catalog::{AtomId, TileId};
use crate::network::contact::Contacts;
use crate::problem::socket::stem;
use crate::solve::solver::Solver;

#[derive(Debug, PartialEq, Serialize)]
pub(super) struct Terrain {
    pub name: String,
    /// Each can cover an area by itself. The heaviest is first.
    pub tiles: Vec<String>,
}

pub(super) fn terrains(solver: &Solver) -> Vec<Terrain> {
    let model = &solver.model;
    let catalog = &model.catalog;
    let grounds = repeating_atoms(solver)
        .into_iter()
        .filter_map(|atom| Some((ground_of(model, atom)?, catalog[atom].tile)));
    let mut groups: Vec<(String, Vec<TileId>)> = Vec::new();
    for (ground, tile) in grounds.unique_by(|entry| entry.1) {
        match groups.iter_mut().find(|group| group.0 == ground) {
            Some(group) => group.1.push(tile),
            None => groups.push((ground, vec![tile])),
        }
    }
    let mut terrains: Vec<Terrain> = Vec::new();
    for (ground, mut tiles) in groups {
        tiles.sort_by(|&a, &b| catalog[b].weight.total_cmp(&catalog[a].weight));
        let is_shared = |word: &String| tiles.iter().all(|&tile| words_for(model, tile).contains(word));
        let is_new = |word: &String| terrains.iter().all(|known| known.name != *word);
        let words = words_for(model, tiles[0]).into_iter().filter(is_shared).collect_vec();
        // If the first word is taken, this is a stack on that ground, and the last says what stands there.
        let name = words.iter().take(1).chain(words.iter().rev()).find(|word| is_new(word));
        let name = name.cloned().unwrap_or(ground);
        terrains.push(Terrain {
            name,
            tiles: tiles.into_iter().map(|tile| catalog[tile].name.clone()).collect(),
        });
    }
    terrains
}

/// The tags that say what a tile is, the most telling first. A Tiled tile also has tags for its id and its properties, and a
/// layered map's for its part in that.
fn words_for(model: &Model, tile: TileId) -> Vec<String> {
    let own = &model.catalog[tile];
    let is_property = |tag: &str| tag.contains([':', '=']) || own.tags.contains(&format!("{tag}=true"));
    let words = own
        .tags
        .iter()
        .filter(|tag| !is_property(tag))
        .take_while(|tag| model.layering().is_none() || *tag != "ground");
    words.cloned().collect()
}

/// The tiles of one cell, on the ground, that may lie beside themselves on every side.
fn repeating_atoms(solver: &Solver) -> Vec<AtomId> {
    let Solver { model, legend, .. } = solver;
    let catalog = &model.catalog;
    let mut atoms = match model.kernel {
        _ if model.space.graph().is_some() => Vec::new(),
        Some(_) => {
            let alone = |state: usize| legend.pattern(state).iter().copied().all_equal_value().ok();
            (0..legend.states()).filter_map(alone).sorted().collect_vec()
        }
        None => {
            let mut contacts = Contacts::new(model);
            let sides = (0..catalog.lattice.up()).step_by(2);
            catalog
                .atom_ids()
                .filter(|&atom| sides.clone().all(|side| contacts.fit(atom, side, atom)))
                .collect()
        }
    };
    atoms.retain(|&atom| {
        let tile = catalog[atom].tile;
        catalog.is_usable(atom)
            && catalog.body_of(atom).parts.len() == 1
            && !catalog[tile].empty
            && catalog.level_of(tile) == 0
    });
    atoms
}

/// What an atom is made of: its socket, or else its tags, or else its tile's name. `None` if it is more than one thing, as a road is.
fn ground_of(model: &Model, atom: AtomId) -> Option<String> {
    let catalog = &model.catalog;
    let tile = catalog[atom].tile;
    let faces = &catalog.part(atom).faces[..catalog.lattice.up()];
    let sockets = faces.iter().map(|&face| stem(catalog.sockets.name(face))).collect_vec();
    // A texture's edges may differ, so a tile with art is plain if each side is.
    let has_art = catalog[tile].art.is_some() || catalog[tile].mesh.is_some();
    let is_alike_all_round = sockets.iter().all_equal() || has_art && !sockets.contains(&"");
    match sockets[0] {
        _ if !is_alike_all_round || sockets.iter().any(|socket| is_of_mixed_side(socket)) => None,
        "" => Some(
            Some(words_for(model, tile).join(" "))
                .filter(|words| !words.is_empty())
                .unwrap_or_else(|| catalog[tile].name.clone()),
        ),
        _ => Some(sockets.into_iter().sorted().dedup().join("/")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ask::{RequestOptions, Subject};

    fn names(example: &str) -> Vec<String> {
        let subject = Subject::open(
            format!("{}/examples/{example}", env!("CARGO_MANIFEST_DIR")),
            &RequestOptions::new(),
        )
        .unwrap();
        let solver = Solver::new(subject.problem().unwrap()).unwrap();
        terrains(&solver).into_iter().map(|terrain| terrain.name).sorted().collect()
    }

    #[test]
    fn shores_and_roads_are_no_terrain() {
        assert_eq!(names("village/village.tsx"), ["grass", "water"]);
        assert_eq!(names("village/village.tmx"), ["grass", "tree", "water"]);
        assert_eq!(names("farmland.toml"), ["grass", "water"]);
        assert_eq!(names("hamlet"), ["green"]);
    }
}
