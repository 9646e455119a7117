//! A bottleneck among tiles of at most two cells, by Hall's theorem.
//!
//! Each cell seeks a partner that some placement joins it to, and each can be the partner of one. A tiling gives
//! such a matching. If a cell can find none, the cells that it reaches by turns are more than their partners.

use super::placements::Placements;
use crate::base::budget::Budget;
use crate::base::error::Result;
use crate::model::space::Space;

const NOBODY: u32 = u32::MAX;

/// A weight for each cell: 1 for those that are too many, and -1 for their partners. `None` if all are matched.
pub(super) fn weights(space: &Space, placements: &Placements, budget: &Budget) -> Result<Option<Vec<i64>>> {
    let mut partners: Vec<Vec<u32>> = vec![Vec::new(); space.len()];
    for cells in placements.iter() {
        let first = cells[0];
        let last = cells[cells.len() - 1];
        partners[first as usize].push(last);
        partners[last as usize].push(first);
    }
    // Who has chosen each cell, and whom each has chosen.
    let mut chooser = vec![NOBODY; space.len()];
    let mut chosen = vec![NOBODY; space.len()];
    // The seeker from which the present search first came to each partner.
    let mut reached_from = vec![NOBODY; space.len()];
    for start in space.open_cells() {
        budget.check_at(start)?;
        let mut seekers = vec![start as u32];
        let mut reached = Vec::new();
        let mut free = None;
        let mut next = 0;
        while let Some(&seeker) = seekers.get(next).filter(|_| free.is_none()) {
            next += 1;
            for &partner in &partners[seeker as usize] {
                if reached_from[partner as usize] == NOBODY {
                    reached_from[partner as usize] = seeker;
                    reached.push(partner);
                    match chooser[partner as usize] {
                        NOBODY => free = free.or(Some(partner)),
                        other => seekers.push(other),
                    }
                }
            }
        }
        let Some(mut partner) = free else {
            let mut weights = vec![0; space.len()];
            seekers.iter().for_each(|&cell| weights[cell as usize] += 1);
            reached.iter().for_each(|&cell| weights[cell as usize] -= 1);
            return Ok(Some(weights));
        };
        while partner != NOBODY {
            let seeker = reached_from[partner as usize];
            chooser[partner as usize] = seeker;
            partner = std::mem::replace(&mut chosen[seeker as usize], partner);
        }
        reached.iter().for_each(|&cell| reached_from[cell as usize] = NOBODY);
    }
    Ok(None)
}
