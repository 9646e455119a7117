//! What a formula is made of, and how fully.

use std::sync::Arc;

use crate::base::bits;
use crate::network::Network;

/// What to encode.
#[derive(Clone, Copy)]
pub(crate) struct Portion<'a> {
    pub network: &'a Arc<Network>,
    /// Of every node, in or out of `nodes`.
    pub domains: &'a [u64],
    /// In rising order; `None` for all. For a part, the formula leaves out what depends on the choices
    /// still open outside it: a model may not extend to the whole, but no model means that none does.
    pub nodes: Option<&'a [usize]>,
    /// Leave connectivity and rings to cuts, added when a model breaks it.
    pub lazy: bool,
}

impl Portion<'_> {
    /// About how many clauses the links and the one-hot encoding take.
    pub fn estimate(&self) -> u64 {
        let clauses =
            |node: usize| 6 * bits::count(self.network.domain(self.domains, node)).saturating_sub(1) as u64;
        match self.nodes {
            Some(nodes) => nodes.iter().map(|&node| clauses(node)).sum(),
            None => (0..self.network.nodes()).map(clauses).sum(),
        }
    }
}

/// Which clauses a formula has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Strength {
    Full,
    /// Each link from one end only, and no bound on the states of a node: about a third of the clauses. A model is a
    /// solution if it gives each node one state. It propagates badly, so it suits only a solver with good phases.
    Lean,
}
