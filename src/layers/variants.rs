//! Tiles that play the same part, and so are solved as one.

use std::cmp::Reverse;

use itertools::{Itertools, iproduct};
use rustc_hash::FxHashMap;

use super::links::Links;
use super::plan::Plan;
use crate::base::budget::Budget;
use crate::base::error::Result;
use crate::problem::geometry::{index_in, points};
use crate::problem::stamp::gid::Gid;

/// A variant has this share of its neighbours in common with the tile that it stands for.
const SHARED_NEIGHBOURS: f64 = 0.8;
/// A tile that lies in clumps, as tall grass does, is no variant. Its neighbours are itself more often than chance
/// would have it, by this share of them.
const CLUMPING: f64 = 0.3;

/// What the tiles of one set have in common, where their tile set has terrains.
type Terrain = (usize, usize, [usize; 9]);

/// The sets of two tiles or more, each with its commonest first. Only the cells that are `wanted` count. It fails if
/// it is stopped.
pub(super) fn find(
    plan: &Plan,
    links: &Links<'_>,
    wanted: impl Fn(usize) -> bool,
    budget: &Budget,
) -> Result<Vec<Vec<Gid>>> {
    let cells = plan.cells().filter(|&cell| wanted(cell) && !plan.gids[cell].is_empty()).collect_vec();
    let uses: FxHashMap<Gid, usize> =
        cells.iter().map(|&cell| plan.gids[cell]).counts().into_iter().collect();
    let tiles = uses.keys().copied().sorted_by_key(|gid| (Reverse(uses[gid]), *gid)).collect_vec();
    let lookalikes = gathered(&tiles, budget, |first, gid| look_alike(first, gid, plan))?;
    let kind_of: FxHashMap<Gid, usize> = lookalikes
        .iter()
        .enumerate()
        .flat_map(|(kind, set)| set.iter().map(move |&gid| (gid, kind)))
        .collect();

    let mut habits: FxHashMap<Gid, Habits> = FxHashMap::default();
    for (&cell, side) in iproduct!(&cells, plan.sides()) {
        let gid = plan.gids[cell];
        let own = habits.entry(gid).or_default();
        let Some(other) = plan.neighbour(cell, side).map(|beside| plan.gids[beside]) else { continue };
        *own.neighbours.entry((side, kind_of.get(&other).copied())).or_default() += 1;
        own.beside_itself += usize::from(other == gid);
        own.is_part_of_picture |= uses[&gid] > 1 && links.keep_company(gid, side, other);
    }
    let mut sets = Vec::new();
    for set in lookalikes {
        let total: usize = set.iter().map(|gid| uses[gid]).sum();
        let stands_in = |first: Gid, gid: Gid| {
            let chance = uses[&gid] as f64 / total as f64;
            terrain(gid, plan).is_some() || habits[&gid].are_those_of(&habits[&first], chance)
        };
        sets.extend(gathered(&set, budget, stands_in)?.into_iter().filter(|set| set.len() > 1));
    }
    Ok(sets)
}

/// Puts each tile in the first set whose first tile it `suits`.
fn gathered(tiles: &[Gid], budget: &Budget, suits: impl Fn(Gid, Gid) -> bool) -> Result<Vec<Vec<Gid>>> {
    let mut sets: Vec<Vec<Gid>> = Vec::new();
    for &gid in tiles {
        budget.check()?;
        match sets.iter_mut().find(|set| suits(set[0], gid)) {
            Some(set) => set.push(gid),
            None => sets.push(vec![gid]),
        }
    }
    Ok(sets)
}

/// By their terrains if either has one, and else by their rims. A game may tell tiles apart by their classes and
/// properties, so those must be the same too.
fn look_alike(a: Gid, b: Gid, plan: &Plan) -> bool {
    let shared_tags = |gid: Gid| plan.map.traits(gid).and_then(|traits| Some(traits.tags.split_last()?.1));
    let is_alike = match [a, b].map(|gid| terrain(gid, plan)) {
        [None, None] => {
            let rims = plan.rims(a).zip(plan.rims(b));
            rims.is_some_and(|(ours, theirs)| {
                ours.iter().zip(theirs).all(|(ours, theirs)| ours.looks_like(theirs))
            })
        }
        [ours, theirs] => ours == theirs,
    };
    let sorted_tags = |gid: Gid| shared_tags(gid).into_iter().flatten().sorted();
    is_alike && sorted_tags(a).eq(sorted_tags(b))
}

/// The tile set, the terrain set and the colours of a tile as it is flipped.
fn terrain(gid: Gid, plan: &Plan) -> Option<Terrain> {
    let (number, colors) = plan.map.traits(gid)?.terrain?;
    if !plan.lattice.is_square() && gid.0 != gid.number() {
        return None;
    }
    let mut flipped = [0; 9];
    for (place, color) in points([3, 3, 1]).zip(colors) {
        flipped[index_in([3, 3, 1], gid.turn().apply(place, [3, 3, 1]))] = color;
    }
    Some((plan.map.locate(gid)?.0, number, flipped))
}

/// How a tile is used.
#[derive(Default)]
struct Habits {
    /// How often it has a tile of each kind on each side.
    neighbours: FxHashMap<(usize, Option<usize>), usize>,
    beside_itself: usize,
    is_part_of_picture: bool,
}

impl Habits {
    /// `chance` is the tile's share among those that look like it.
    fn are_those_of(&self, commoner: &Self, chance: f64) -> bool {
        let all: usize = self.neighbours.values().sum();
        let shared = self.neighbours.iter().filter(|entry| commoner.neighbours.contains_key(entry.0));
        let shared: usize = shared.map(|entry| entry.1).sum();
        !self.is_part_of_picture
            && !commoner.is_part_of_picture
            && shared as f64 >= SHARED_NEIGHBOURS * all as f64
            && self.beside_itself as f64 <= (chance + CLUMPING) * all as f64
    }
}
