//! What a global constraint is to the native engine.
//!
//! A propagator keeps no trail. It is told of every cell whose domain changed, in either direction, and
//! brings its counters up to date from the domain as it now is. That makes reopening as easy as undoing.

use super::choice::Bias;
use super::policy::Counts;
use super::random::Rng;
use super::wave::{Conflict, Wave};
use crate::base::bits::{self, Bits};

/// A node, and the states among which a constraint would like it decided.
pub(crate) struct BranchingHint {
    pub node: usize,
    pub states: Bits,
}

impl BranchingHint {
    /// The node of `cell`, among the states of `mask` that it can still have.
    pub fn at(cell: usize, mask: &[u64], wave: &Wave) -> Self {
        let node = wave.network.sites.site(cell).0;
        let mut states = mask.to_vec();
        bits::retain(&mut states, wave.domain(node));
        Self { node, states }
    }
}

/// A cell, the node that it is read from, and its slot in that node.
#[derive(Clone, Copy)]
pub(crate) struct Site {
    pub cell: usize,
    pub node: usize,
    pub slot: usize,
}

pub(crate) trait Propagator: Send {
    /// The domain of the site's node has changed.
    fn observe(&mut self, wave: &Wave, site: Site);

    /// Removes states that the constraint rules out. It is called after `observe`, once the links are
    /// consistent. With every node decided, it and `branching_hint` fail between them exactly when the
    /// constraint is broken.
    fn enforce(&mut self, wave: &mut Wave) -> Result<(), Conflict>;

    /// The wave is back at an earlier state, in which `enforce` had nothing left to do.
    fn after_undo(&mut self) {}

    /// A decision to make before any other. `for_looks` asks also for those that only improve the look.
    /// After `None`, it is not asked again until it has observed a change.
    fn branching_hint(
        &mut self,
        _wave: &Wave,
        _for_looks: bool,
        _rng: &mut Rng,
    ) -> Result<Option<BranchingHint>, Conflict> {
        Ok(None)
    }

    /// How to lean the choice at the node that starts on `cell`.
    fn bias(&self, _cell: usize) -> Option<Bias<'_>> {
        None
    }

    /// By how many tiles a count that is only preferred is missed, or how far a measured constraint is from holding, once all is decided.
    fn error(&self) -> u64 {
        0
    }

    /// See `Search::hold_counts`.
    fn hold(&mut self, _share: f64, _strength: f64) {}

    /// For a measured constraint: until it is held again, the caller judges its error.
    fn release(&mut self) {}

    /// A cell near which that error could be made smaller.
    fn cell_to_mend(&self, _wave: &Wave, _rng: &mut Rng) -> Option<usize> {
        None
    }
}

/// What a propagator is made from.
pub(crate) struct Setup<'a> {
    pub wave: &'a Wave,
    pub counts: Counts,
    pub rng: &'a mut Rng,
}
