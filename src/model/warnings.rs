//! What is well formed, but most likely not what the user meant.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::{Model, socket_uses};
use crate::problem::tile::Shape;

const MOST_NAMED: usize = 6;

pub(crate) const NOISY: &str = "nearly every cell of the sample has a colour or a picture of its own, so it can only \
    be repeated; --classes 24 sorts them into a few, and if it is made of tiles, --tile-size auto finds those";

/// Whether the samples are all that says which tiles may meet, they let all meet, and no pair is preferred.
fn learns_nothing(model: &Model) -> bool {
    let atoms = model.catalog.usable_atoms;
    let has_rules =
        !model.allow.is_empty() || !model.forbid.is_empty() || model.views.iter().any(|view| view.negative);
    let follows_pairs =
        !model.problem.balance && model.problem.learn.as_ref().is_some_and(|learn| learn.frequencies);
    if !model.learns_contacts() || has_rules || follows_pairs || atoms < 2 {
        return false;
    }
    let meetings: FxHashSet<_> =
        model.views.iter().flat_map(|view| view.meetings(model.space.lattice)).collect();
    let by_side = meetings.into_iter().counts_by(|meeting| meeting.1);
    !by_side.is_empty() && by_side.into_values().all(|pairs| pairs == atoms * atoms)
}

pub(crate) fn likely_slips(model: &Model) -> Vec<String> {
    let problem = &model.problem;
    let space = &model.space;
    let mut warnings = Vec::new();
    for (index, tile) in problem.tiles.iter().enumerate() {
        let indent = |row: &str| row.len() - row.trim_start().len();
        let is_ragged =
            |layer: &String| !layer.lines().filter(|row| !row.trim().is_empty()).map(indent).all_equal();
        if matches!(&tile.shape, Shape::Drawn(layers) if layers.iter().any(is_ragged)) {
            warnings.push(format!(
                "tiles[{index}].shape: spaces before a row are ignored; write . where there is no cell"
            ));
        }
    }

    for id in model.catalog.tile_ids().filter(|&id| model.catalog.orientations_of(id).len() == 1) {
        let tile = &model.catalog[id];
        if tile.mesh.is_some() && tile.turns() && tile.symmetries.is_none() && tile.art.is_none() {
            warnings.push(format!(
                "tiles[{}]: the model of {:?} is never turned, since nothing tells its turns apart; add asymmetric = true",
                id.0, tile.name
            ));
        }
    }
    warnings.extend(socket_uses::slips(model));

    let is_flat = space.graph().is_none() && space.grid.extent[2] == 1 && !space.grid.periodic[2];
    for (kind, rules) in [("allow", &model.allow), ("forbid", &model.forbid)] {
        for index in rules.iter().positions(|rule| {
            is_flat && !rule.is_in_tile_frame && rule.sides.iter().all(|&side| side >= space.lattice.up())
        }) {
            let advice = if space.is_square() { "; up the page is \"north\"" } else { "" };
            warnings.push(format!("{kind}[{index}]: a flat grid has no up or down{advice}"));
        }
    }

    if let Some(dropped) =
        model.layering().map(|layering| &layering.riders.dropped).filter(|list| !list.is_empty())
    {
        let more = if dropped.len() > MOST_NAMED { "; `info` lists them all" } else { "" };
        let named = dropped.iter().take(MOST_NAMED).join("; ");
        warnings.push(format!(
            "{} of the object layers' objects cannot come along: {named}{more}",
            dropped.len()
        ));
    }
    if model.has_noisy_sample() {
        warnings.push(NOISY.to_owned());
    } else if learns_nothing(model) {
        warnings.push(
            "learn: the samples show every tile beside every other, so any contact is allowed and the result \
             will be noise; set a `kernel`, such as [2, 2] or [3, 3]"
                .to_owned(),
        );
    }
    warnings
}
