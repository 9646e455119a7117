//! The cheapest content of one box, by branch and bound.
//!
//! Nodes are decided in a fixed order, along the box's length. Two partial fills that leave the same domains
//! have the same completions, so only the cheaper goes on. That makes a narrow box cheap however long it is.

use std::hash::Hasher;

use rand::seq::SliceRandom;
use rustc_hash::{FxHashMap, FxHasher};

use super::costs::{Costs, TILE};
use crate::base::bits;
use crate::base::tuning::TUNING;
use crate::native::search::{NODES_PER_REVISION, Search};

/// A node on which the search branches, and the states that it has yet to try there, the cheapest last.
struct Branch {
    /// Its place in the order.
    place: usize,
    untried: Vec<usize>,
    /// No completion costs less.
    least: i64,
    /// The cost of the cheapest state that it had.
    least_here: i64,
}

pub(super) struct Filling {
    /// The cost and the states of the best content found, if any was affordable.
    pub best: Option<(i64, Vec<(usize, usize)>)>,
    /// Whether the search ended by itself, and not for want of work.
    pub is_exact: bool,
}

/// Searches the open box `order` for a content that costs at most `limit`, and then for ever cheaper ones.
/// It leaves the box open, with no decision made.
pub(super) fn cheapest(search: &mut Search, order: &[usize], costs: &Costs, mut limit: i64) -> Filling {
    let work_limit = search.work() + TUNING.exact_box_work;
    // A global constraint ties the rest of the box to more than the domains.
    let may_merge = search.task.globals.is_empty();
    let mut cheapest_seen: FxHashMap<u64, i64> = FxHashMap::default();
    let mut branches: Vec<Branch> = Vec::new();
    let mut best = None;
    loop {
        let from = branches.last().map_or(0, |branch| branch.place);
        let (least, signature) = survey(search, order, costs);
        let is_promising =
            least <= limit && !(may_merge && is_dominated(&mut cheapest_seen, signature, least));
        match (from..order.len()).find(|&place| !search.is_decided(order[place])).filter(|_| is_promising) {
            Some(place) => branches.push(branch(search, order[place], place, least, costs)),
            None => {
                if is_promising && search.is_solved() {
                    best = Some((least, order.iter().map(|&node| (node, search.state(node))).collect()));
                    limit = least - TILE;
                }
                search.retreat(1);
            }
        }
        let is_exact = !descend(search, &mut branches, order, costs, limit);
        if is_exact || search.work() > work_limit {
            search.retreat(usize::MAX);
            return Filling { best, is_exact };
        }
    }
}

/// The least cost of the box as it stands, and a hash of its undecided nodes and their domains.
#[inline]
fn survey(search: &mut Search, order: &[usize], costs: &Costs) -> (i64, u64) {
    let mut least = 0;
    let mut hasher = FxHasher::default();
    for &node in order {
        let domain = search.domain(node);
        least += costs.table(node).least(domain);
        if !search.is_decided(node) {
            hasher.write_usize(node);
            domain.iter().for_each(|&word| hasher.write_u64(word));
        }
    }
    search.charge(order.len() as u64 / NODES_PER_REVISION);
    (least, hasher.finish())
}

/// Whether the same domains have been reached at no more cost. If not, this cost is noted.
fn is_dominated(cheapest_seen: &mut FxHashMap<u64, i64>, signature: u64, cost: i64) -> bool {
    let seen = cheapest_seen.entry(signature).or_insert(i64::MAX);
    let is_dominated = *seen <= cost;
    *seen = cost.min(*seen);
    is_dominated
}

/// States of one cost come in random order, so that a box that cannot gain still changes.
fn branch(search: &mut Search, node: usize, place: usize, least: i64, costs: &Costs) -> Branch {
    let table = costs.table(node);
    let mut untried: Vec<usize> = bits::members(search.domain(node)).collect();
    untried.shuffle(&mut search.rng);
    untried.sort_by_key(|&state| -table.of_state[state]);
    Branch { place, untried, least, least_here: table.least(search.domain(node)) }
}

/// Makes the next decision that is affordable and consistent, going back as far as it must. False if none is left.
fn descend(
    search: &mut Search,
    branches: &mut Vec<Branch>,
    order: &[usize],
    costs: &Costs,
    limit: i64,
) -> bool {
    while let Some(branch) = branches.last_mut() {
        let node = order[branch.place];
        let spare = limit - branch.least + branch.least_here;
        match branch.untried.pop().filter(|&state| costs.table(node).of_state[state] <= spare) {
            Some(state) if search.try_decision(node, state) => return true,
            Some(_) => {}
            None => {
                branches.pop();
                search.retreat(1);
            }
        }
    }
    false
}
