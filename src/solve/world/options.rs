//! What a user may choose about a world.

use std::time::Duration;

use crate::base::budget::Cancel;

/// Settings for a [`World`](crate::World).
#[derive(Clone, Debug)]
#[must_use]
pub struct WorldOptions {
    pub(crate) seed: Option<u64>,
    pub(crate) is_side_scroller: bool,
    pub(crate) base_side: Option<u32>,
    pub(crate) box_side: Option<u32>,
    pub(crate) cache_bytes: usize,
    pub(crate) timeout: Option<Duration>,
    pub(crate) cancel: Cancel,
}

impl Default for WorldOptions {
    fn default() -> Self {
        Self {
            seed: None,
            is_side_scroller: false,
            base_side: None,
            box_side: None,
            cache_bytes: 64 << 20,
            timeout: None,
            cancel: Cancel::default(),
        }
    }
}

impl WorldOptions {
    /// A world that is endless in x and y, with a random seed, and a base and boxes that suit the problem.
    pub fn new() -> Self {
        Self::default()
    }

    /// One version, problem, set of options and seed gives the same world on every machine.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed: Some(seed), ..self }
    }

    /// Makes the world endless in x alone. It then has the problem's height.
    pub fn side_scroller(self, is_side_scroller: bool) -> Self {
        Self { is_side_scroller, ..self }
    }

    /// The side of the solution that is repeated under the world. A large one can hold features that no box
    /// could begin, and those then repeat.
    pub fn base_side(self, side: u32) -> Self {
        Self { base_side: Some(side), ..self }
    }

    /// The side of the boxes that are refilled. Larger ones make longer features, and a first window slower.
    pub fn box_side(self, side: u32) -> Self {
        Self { box_side: Some(side), ..self }
    }

    /// The most memory for boxes that are kept for later windows; 64 MB by default. It changes no window.
    pub fn cache_bytes(self, cache_bytes: usize) -> Self {
        Self { cache_bytes, ..self }
    }

    /// Ends the search for a base after this long. Windows need no timeout.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// Ends the search for a base once this switch is on.
    pub fn cancel(self, cancel: Cancel) -> Self {
        Self { cancel, ..self }
    }
}
