//! Spreading one connected piece into the parts of a swept grid that are still blank.
//!
//! The piece can enter a box only where the box cuts it. So boxes that hold a little of it are refilled, and kept if
//! they then hold more, until none is left to try.

use crate::base::error::Result;
use crate::base::tuning::TUNING;
use crate::native::search::{NODES_PER_REVISION, Search};
use crate::solve::block::Block;
use crate::solve::refill::{Refill, fill_at_random, refill, with_far_partners};

pub(super) struct Spread {
    /// The states that the sweep laid.
    pub background: Vec<u32>,
    /// A box is sparse if less than this share of it differs from those.
    least_share: f64,
    /// The boxes that are left in this round, the next last, each with the tries that it has left.
    waiting: Vec<(Block, u32)>,
    /// Those for the next round, which goes the other way.
    later: Vec<(Block, u32)>,
    has_tried: bool,
    /// Until there is one, it may begin in any box.
    has_piece: bool,
}

impl Spread {
    pub fn new(search: &Search, background: Vec<u32>) -> Self {
        let network = &search.task.network;
        let target = &network.target;
        let wanted_as_background = target.shares[0][target.class_of[background[0] as usize] as usize];
        let blocks = Block::overlapping(&network.sites, TUNING.spread_stride_percent);
        Self {
            has_piece: search.states() != background,
            background,
            least_share: (1.0 - wanted_as_background) / 2.0,
            waiting: blocks.into_iter().map(|block| (block, TUNING.tries_to_spread)).collect(),
            later: Vec::new(),
            has_tried: false,
        }
    }

    /// False if no box was left.
    pub fn refill_next(&mut self, search: &mut Search) -> Result<bool> {
        if self.waiting.is_empty() && std::mem::take(&mut self.has_tried) {
            self.waiting = std::mem::take(&mut self.later);
        }
        let Some((block, tries)) = self.waiting.pop() else { return Ok(false) };
        let network = search.task.network.clone();
        let nodes = with_far_partners(&network, network.sites.within(block.corner, block.size));
        search.charge(nodes.len() as u64 / NODES_PER_REVISION);
        let before = self.filled(search, &nodes);
        if before == 0 && self.has_piece {
            self.later.push((block, tries));
        } else if (before as f64) < self.least_share * nodes.len() as f64 {
            let outcome = refill(search, &nodes, |search| {
                Ok(Refill::kept_if(fill_at_random(search) && self.filled(search, &nodes) > before))
            })?;
            self.has_tried = true;
            self.has_piece |= outcome == Refill::Kept;
            if tries > 1 {
                self.later.push((block, tries - 1));
            } else if outcome == Refill::Restored && before > 0 {
                self.later.extend(block.parts(TUNING.smallest_box_side).map(|part| (part, 1)));
            }
        }
        Ok(true)
    }

    /// How many of `nodes` are not background.
    fn filled(&self, search: &Search, nodes: &[usize]) -> usize {
        nodes.iter().filter(|&&node| search.state(node) as u32 != self.background[node]).count()
    }
}
