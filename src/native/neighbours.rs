//! Steering by pairs of neighbours, for samples with no kernel.
//!
//! A state is the likelier for each decided neighbour that it keeps company with in the samples, and again for as long
//! as that pair is lacking.

use std::sync::Arc;

use super::wave::Wave;
use crate::base::bits;
use crate::base::tuning::TUNING;
use crate::network::Network;
use crate::network::cell_test::NONE;
use crate::network::pairs::Pairs;
use crate::problem::lattice::MOST_SIDES;

/// Invariant: `uses` counts the pairs of neighbours among `states`, and `total` adds those up.
pub(super) struct Neighbours {
    pairs: Arc<Pairs>,
    /// For each node that counts, its state; otherwise `NONE`.
    states: Vec<u32>,
    uses: Vec<u32>,
    total: u32,
    /// Whether the samples' pairs are wanted as they are. Other weights would ask for others.
    is_exact: bool,
}

impl Neighbours {
    /// `None` unless the network is steered by pairs.
    pub fn new(network: &Network) -> Option<Self> {
        let target = &network.target;
        let pairs = target.pairs.clone().filter(|_| target.follows_pairs)?;
        let uses = vec![0; pairs.shares.len()];
        Some(Self {
            pairs,
            states: vec![NONE; network.nodes()],
            uses,
            total: 0,
            is_exact: target.is_the_sample(),
        })
    }

    /// The state of the node on each side of `node`, if that counts.
    fn around(&self, network: &Network, node: usize) -> impl Iterator<Item = (usize, u32)> + Clone + use<> {
        let mut around = [NONE; MOST_SIDES];
        network.sites.space.for_neighbours(node, |other, side| around[side] = self.states[other]);
        around.into_iter().enumerate().filter(|entry| entry.1 != NONE)
    }

    pub fn forget(&mut self, network: &Network, node: usize) {
        let old = std::mem::replace(&mut self.states[node], NONE);
        if old != NONE {
            for (side, other) in self.around(network, node) {
                self.uses[self.pairs.number(old, side, other)] -= 1;
                self.total -= 1;
            }
        }
    }

    /// `node` is decided, and does not count yet.
    pub fn count(&mut self, wave: &Wave, node: usize) {
        let state = bits::first(wave.domain(node)).unwrap_or_default() as u32;
        for (side, other) in self.around(&wave.network, node) {
            self.uses[self.pairs.number(state, side, other)] += 1;
            self.total += 1;
        }
        self.states[node] = state;
    }

    /// What to multiply the weight of each state by, at `node`.
    pub fn factors<'a>(&'a self, network: &Network, node: usize) -> impl Fn(usize) -> f64 + use<'a> {
        let around = self.around(network, node);
        let factor = |pair: usize| {
            let wanted = self.pairs.shares[pair] * f64::from(self.total);
            let ratio = (wanted + TUNING.smoothing) / (f64::from(self.uses[pair]) + TUNING.smoothing);
            let ratio =
                if self.is_exact { ratio.clamp(TUNING.least_ratio, TUNING.greatest_ratio) } else { 1.0 };
            let square = ratio * ratio;
            self.pairs.affinities[pair] * square * square
        };
        move |state| {
            around.clone().map(|(side, other)| factor(self.pairs.number(state as u32, side, other))).product()
        }
    }

    /// How far the pairs are from the samples', if those are what is wanted.
    pub fn distance(&self) -> Option<f64> {
        self.pairs.distance(&self.uses).filter(|_| self.is_exact)
    }
}
