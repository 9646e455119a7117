//! The ways in which a user can steer the native search.

/// Which undecided cell is decided next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Order {
    /// The lowest weighted Shannon entropy.
    Entropy,
    /// The fewest states left.
    #[cfg_attr(feature = "cli", value(alias = "fewest"))]
    FewestStates,
    /// Row by row.
    Lexical,
    /// Outwards from the centre.
    Spiral,
    /// Along a Hilbert curve, layer by layer.
    Hilbert,
    /// Any cell.
    Random,
    /// The highest entropy.
    AntiEntropy,
    /// As entropy, but footprints with two patterns left go first, in turn. It keeps closer to a sample.
    #[default]
    Auto,
}

/// Which state a cell is given.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Choice {
    /// At random, in proportion to the weights.
    #[default]
    Weighted,
    /// At random, all alike.
    Random,
    /// The one that the fewest cells can still take.
    Rarest,
    /// The one that the most cells can still take.
    Common,
    /// The first.
    Lexical,
}

/// What the native engine does about a contradiction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Recovery {
    /// Go back to a save point, and further back when the conflict recurs. May give up.
    #[default]
    SavePoints,
    /// Try every alternative in turn. Complete, but may take very long.
    Backtrack,
    /// Start again from the empty grid. May give up.
    Restart,
}

/// Which code handles sets of states. The result is the same with each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Simd {
    /// AVX2 where the processor has it, and otherwise the portable code.
    #[default]
    Auto,
    /// Plain Rust, on any processor.
    Portable,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Heuristics {
    pub order: Order,
    pub choice: Choice,
    pub simd: Simd,
    /// Whether weighted choices lean towards what the result still lacks.
    pub steers: bool,
}

impl Default for Heuristics {
    fn default() -> Self {
        Self { order: Order::default(), choice: Choice::default(), simd: Simd::default(), steers: true }
    }
}
