//! A count, as the engines know it.

use super::cell_test::CellTest;

/// Between `min` and `max` cells pass the test.
#[derive(Clone, Debug)]
pub(crate) struct Count {
    pub test: CellTest,
    pub min: u64,
    pub max: u64,
    /// For each state, on how many of its slots it puts a part of a counted tile: what to favour or avoid.
    pub counted_slots: Vec<u8>,
    /// The slots of a state.
    pub slots: usize,
    /// The most cells that one counted tile covers.
    pub volume: usize,
}
