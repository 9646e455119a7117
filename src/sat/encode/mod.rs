//! From a network, or some of its nodes, to clauses. The same input always gives the same formula.

pub(crate) mod cardinality;
mod encoder;
pub(crate) mod one_hot;
mod support;
pub(crate) mod variables;

use std::sync::Arc;

use super::cnf::{Cnf, Sink};
use crate::base::bits;
use crate::base::error::Result;
use crate::base::limits::Limit;
use crate::constraints::Global;
use crate::network::Network;
pub(crate) use encoder::{Encoder, Lazy};
use variables::Variables;

/// What to encode.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub network: &'a Arc<Network>,
    /// Of every node, in or out of `nodes`.
    pub domains: &'a [u64],
    pub globals: &'a [Arc<dyn Global>],
    /// In rising order; `None` for all. For a part, the formula leaves out what depends on the choices
    /// still open outside it: a model may not extend to the whole, but no model means that none does.
    pub nodes: Option<&'a [usize]>,
    /// Leave connectivity and rings to cuts, added when a model breaks it.
    pub lazy: bool,
}

impl Subject<'_> {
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

pub(crate) struct Encoding {
    pub variables: Variables,
    pub lazy: Vec<Box<dyn Lazy>>,
}

/// Which clauses a formula has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Strength {
    Full,
    /// Each link from one end only, and no bound on the states of a node: about a third of the clauses. A model is a
    /// solution if it gives each node one state. It propagates badly, so it suits only a solver with good phases.
    Lean,
}

/// `None` if time ran out.
pub(crate) fn encode<S: Sink>(subject: Subject<'_>, cnf: &mut Cnf<S>) -> Result<Option<Encoding>> {
    encode_with(subject, Strength::Full, cnf)
}

pub(crate) fn encode_with<S: Sink>(
    subject: Subject<'_>,
    strength: Strength,
    cnf: &mut Cnf<S>,
) -> Result<Option<Encoding>> {
    cnf.limits.check(Limit::Clauses, subject.estimate(), "the formula would have about")?;
    let Some(mut variables) = Variables::new(subject, cnf) else { return cnf.finish().map(|_| None) };
    cnf.sink.reserve(cnf.size.variables);
    let mut edges = support::Edges::new(subject.network);
    for place in 0..variables.len() {
        if cnf.is_halted() {
            break;
        }
        match strength {
            Strength::Full => one_hot::exactly_one(variables.literals_at(place), cnf),
            Strength::Lean => cnf.add(variables.literals_at(place).iter().copied()),
        }
        edges.encode(&variables, place, strength, cnf);
    }
    let mut encoder = Encoder { subject, variables: &mut variables, cnf, lazy: Vec::new() };
    for global in subject.globals {
        global.encode(&mut encoder)?;
    }
    let lazy = encoder.lazy;
    Ok(cnf.finish()?.then_some(Encoding { variables, lazy }))
}

#[cfg(test)]
mod tests;
