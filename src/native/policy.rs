//! What a strategy asks of its search.

use crate::base::tuning::TUNING;

/// How a search treats `count` constraints.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Counts {
    /// They must hold. Nothing more helps a search that will try everything.
    Enforced,
    /// They must hold, and the counted tiles are spread over the grid.
    Spread,
    /// Choices lean towards them, but a grid that misses them passes as solved, until they are held.
    Preferred,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Policy {
    /// Conflicts to take without getting any further, before the search is stuck.
    pub conflicts_before_stuck: u64,
    /// Entries of trail to keep. Older decisions become final.
    pub trail_entries: usize,
    pub counts: Counts,
    /// A footprint with many patterns left may put off revising its neighbours until it has shrunk to this
    /// percentage. With `None` it never does.
    pub lazy_percent: Option<usize>,
    /// Whether to decide the grid from one side to the other, and as plainly as can be, whatever the user's
    /// order and choice.
    pub sweeps: bool,
    /// Whether choices lean towards the shares that the problem wants, if it wants any.
    pub steers: bool,
    /// Whether a state is the likelier the more it is used nearby.
    pub imitates: bool,
    /// Whether a constraint may take a decision for a conflict, where it would take long to be sure.
    pub guesses: bool,
}

impl Policy {
    /// Tries every alternative in turn, and is never stuck.
    pub const EXHAUSTIVE: Self = Self {
        conflicts_before_stuck: u64::MAX,
        trail_entries: usize::MAX,
        counts: Counts::Enforced,
        lazy_percent: None,
        sweeps: false,
        steers: false,
        imitates: false,
        guesses: false,
    };

    /// Goes back a few decisions at most, and leaves the rest to a repair.
    pub const LOCAL: Self = Self {
        conflicts_before_stuck: TUNING.conflicts_before_stuck,
        trail_entries: TUNING.short_trail,
        counts: Counts::Spread,
        lazy_percent: Some(TUNING.lazy_percent),
        sweeps: false,
        steers: true,
        imitates: false,
        guesses: true,
    };
}
