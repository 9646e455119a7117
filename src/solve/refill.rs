//! The one way to change part of a grid: refill this box, and keep it if it is no worse.

use crate::base::error::Result;
use crate::base::tuning::TUNING;
use crate::native::search::{Progress, Search};
use crate::network::Network;

/// What became of a box.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Refill {
    /// The new content is no worse, and stays.
    Kept,
    /// The box holds what it held before.
    Restored,
}

impl Refill {
    pub fn kept_if(is_no_worse: bool) -> Self {
        if is_no_worse { Self::Kept } else { Self::Restored }
    }
}

/// Reopens `nodes`, and has `fill` decide them against what surrounds them and judge the result.
pub(super) fn refill(
    search: &mut Search,
    nodes: &[usize],
    fill: impl FnOnce(&mut Search) -> Result<Refill>,
) -> Result<Refill> {
    if !search.open_box(nodes) {
        return Ok(Refill::Restored);
    }
    let judged = fill(search);
    match judged {
        Ok(Refill::Kept) => search.commit(),
        _ => search.restore(),
    }
    judged
}

/// Decides every undecided node at random, within the work that a box of them is worth. False if it could not.
pub(super) fn fill_at_random(search: &mut Search) -> bool {
    let limit = search.work() + TUNING.box_effort.for_nodes(search.undecided());
    let mut setbacks = 0_u64;
    while search.work() < limit {
        match search.step() {
            Progress::Working => {}
            Progress::Solved => return true,
            Progress::Stuck(_) if search.depth() > 0 && !search.budget().was_spent() => {
                setbacks += 1;
                search.retreat(rollback_distance(setbacks));
            }
            Progress::Stuck(_) | Progress::Exhausted => return false,
        }
    }
    false
}

/// The decisions to take back at setback number `setbacks`, from 1. It follows the ruler sequence
/// (1, 2, 1, 4, 1, 2, 1, 8, ...), so that each distance gets equal time.
pub(super) fn rollback_distance(setbacks: u64) -> usize {
    TUNING.shortest_rollback << setbacks.trailing_zeros()
}

/// The box of nodes within `radius` of `node`, in rising order.
pub(super) fn box_around(network: &Network, node: usize, radius: usize) -> Vec<usize> {
    with_far_partners(network, network.sites.around(node, radius))
}

/// `nodes`, and those that far links such as a mirror's tie to them, in rising order.
pub(super) fn with_far_partners(network: &Network, mut nodes: Vec<usize>) -> Vec<usize> {
    if network.relations.len() > network.common_relations {
        let partners_of = |&node: &usize| {
            let far =
                network.links(node).iter().filter(|link| link.relation as usize >= network.common_relations);
            far.map(move |link| link.target(node))
        };
        let partners: Vec<usize> = nodes.iter().flat_map(partners_of).collect();
        nodes.extend(partners);
    }
    nodes.sort_unstable();
    nodes.dedup();
    nodes
}
