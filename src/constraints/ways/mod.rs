//! What `path` and `reach` may ask beyond that there is a way: that none is short, and that some leads to every cell of a kind.
//!
//! Both are *measured*: a search fills the grid first, and then refills boxes that bring it nearer.

pub(super) mod native;
pub(super) mod sat;

use super::prelude::*;
use crate::network::cell_test::CellTest;

pub(super) struct Demands {
    pub starts: Vec<usize>,
    /// For each cell.
    pub is_goal: Vec<bool>,
    /// No way from a start to a goal has fewer.
    pub min_steps: u32,
    /// The cells to which some way must lead.
    pub every: Option<CellTest>,
    /// On a layered map a way keeps to the ground, which has so many cells; and it reaches all that is over it.
    pub ground_cells: usize,
}

/// `route` is a shortest one.
pub(super) fn judge_length(route: &[usize], min_steps: u32) -> Verdict {
    let steps = route.len() - 1;
    if steps < min_steps as usize {
        fault!("there is a way of {steps} steps, which is fewer than {min_steps}");
    }
    Ok(())
}
