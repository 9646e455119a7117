//! Stage 4: the one compiled form that both engines read.
//!
//! A node is a footprint of the overlapping model, and otherwise a cell or a graph's vertex. Its states
//! are the patterns, and otherwise the atoms. Each link names a shared relation between two nodes' states.

pub(crate) mod cell_test;
mod compile;
pub(crate) mod contact;
pub(crate) mod count;
pub(crate) mod draft;
pub(crate) mod legend;
mod links;
pub(crate) mod lower;
pub(crate) mod packed;
pub(crate) mod pairs;
mod part;
mod patterns;
pub(crate) mod relation;
pub(crate) mod sites;
pub(crate) mod stencil;
pub(crate) mod target;
mod weights;

use std::sync::Arc;

use crate::base::bits::Bits;
use legend::Legend;
use relation::Relation;
use sites::Sites;
use stencil::{Link, Stencil};
use target::Target;

pub(crate) struct Network {
    pub states: usize,
    /// The length of a set of states: 1, 2 or a multiple of 4, to suit the vector kernels.
    pub words: usize,
    /// Relations `r` and `r ^ 1` are each other's reverse, and every link has its reverse at the other end.
    pub relations: Arc<[Relation]>,
    /// The relations before this one are used all over the network, and are worth a table.
    pub common_relations: usize,
    /// Whether some tile has several cells.
    pub has_bonds: bool,
    /// Lists of links. Nodes with like surroundings share one, so a plain grid has at most 27.
    pub stencils: Vec<Stencil>,
    pub stencil_of: Vec<u32>,
    /// The weight of each state, in each zone. Zone 0 has no weights by region.
    pub weights: Vec<Vec<f64>>,
    /// Each node's zone; empty if all are in zone 0.
    pub zone_of: Vec<u32>,
    pub target: Target,
    pub sites: Sites,
}

impl Network {
    /// Whether, in every common relation, each state is supported by one class at most.
    pub fn is_exclusive(&self) -> bool {
        self.relations[..self.common_relations].iter().all(|relation| !relation.exclusive.contains(&false))
    }

    /// How unlike the samples these states are, by patterns or else by pairs: from 0, alike, to 1.
    pub fn distance_from_sample(&self, states: &[u32]) -> Option<f64> {
        let pairs = self.target.pairs.as_ref();
        let by_pairs = pairs.and_then(|pairs| pairs.distance(&pairs.uses(&self.sites.space, states)));
        by_pairs.or_else(|| self.target.distance_by_states(states))
    }

    pub fn has_zero_weights(&self) -> bool {
        self.weights.iter().any(|weights| weights.contains(&0.0))
    }

    pub fn nodes(&self) -> usize {
        self.stencil_of.len()
    }

    #[inline]
    pub fn links(&self, node: usize) -> &[Link] {
        &self.stencils[self.stencil_of[node] as usize]
    }

    #[inline]
    pub fn weights_at(&self, node: usize) -> &[f64] {
        &self.weights[self.zone(node)]
    }

    #[inline]
    pub fn zone(&self, node: usize) -> usize {
        self.zone_of.get(node).map_or(0, |&zone| zone as usize)
    }

    /// One node's set of states, out of those of all nodes.
    #[inline]
    pub fn domain<'a>(&self, domains: &'a [u64], node: usize) -> &'a [u64] {
        &domains[node * self.words..][..self.words]
    }
}

/// A model, compiled. Its solutions and the model's correspond one to one.
pub(crate) struct Compiled {
    pub network: Network,
    /// Each node's states after edge elimination and the constraints on single cells.
    pub domains: Bits,
    pub legend: Legend,
}
