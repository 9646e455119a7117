//! The level on which each tile that is in no object is solved.
//!
//! Patterns hold within a level. So a thing that spans layers, such as a wall with its top above the player, is solved
//! on the lowest of them, as stacks. One that the ground cannot do without, such as a shore, is solved with the ground.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::links::Links;
use super::plan::Plan;
use super::sightings::Sightings;
use crate::problem::stamp::gid::Gid;

/// For each cell, the cell in whose tile its own is solved. `ground` has the tile of each column, with variants as one.
pub(super) fn homes(plan: &Plan, links: &Links<'_>, sightings: &Sightings, ground: &[Gid]) -> Vec<usize> {
    let is_loose = |cell: usize| !plan.gids[cell].is_empty() && !sightings.owners.contains_key(&cell);
    let is_bare = |column: usize| !plan.column(column).skip(1).any(is_loose);
    let meetings = |column: usize| {
        let beside = plan.sides().filter_map(move |side| Some((side, plan.neighbour(column, side)?)));
        beside.map(move |(side, other)| ((ground[column], side, ground[other]), other))
    };
    let bare_columns =
        plan.cells().take_while(|&cell| plan.level(cell) == 0).filter(|&column| is_bare(column));
    let in_view: FxHashSet<_> =
        bare_columns.flat_map(meetings).filter(|entry| is_bare(entry.1)).map(|entry| entry.0).collect();
    let hides_seam = |&&cell: &&usize| {
        meetings(plan.on_level(cell, 0)).any(|(pair, _)| pair.0 != pair.2 && !in_view.contains(&pair))
    };

    let mut homes = (0..plan.gids.len()).collect_vec();
    for group in links.groups(is_loose) {
        let is_needed = 2 * group.iter().filter(hides_seam).count() >= group.len()
            || group.iter().any(|&cell| links.is_rooted(cell));
        let level = if is_needed { 0 } else { plan.level(group[0]) };
        for &cell in &group {
            homes[cell] = plan.on_level(cell, level);
        }
    }
    homes
}
