//! Steering choices by what has been placed so far, so that a result has the shares that are wanted.
//!
//! Weights alone do not give those: most cells are forced by their neighbours, and never chosen. So each weight
//! is multiplied by a high power of how often its class should have been placed, over how often it has.
//!
//! That cannot help a class that is ruled out before its cell has a turn, as the floor of a room is by the
//! choice of a corner. So a cell that has nearly no option but a class that is much lacking goes first.

use std::cmp::Ordering;

use itertools::Itertools;

use super::neighbours::Neighbours;
use super::tally::Tally;
use super::wave::Wave;
use crate::base::bits::{self, Bits};
use crate::base::tuning::TUNING;
use crate::network::Network;
use crate::network::cell_test::NONE;

/// Invariant: `tally` counts the entries of `counted_as`.
pub(super) struct Steering {
    /// For each node that is decided, its entry in the tally; otherwise `NONE`.
    counted_as: Vec<u32>,
    pub tally: Tally,
    neighbours: Option<Neighbours>,
    /// The states of the classes that lacked most in zone 0, when that was last worked out.
    lacking: Bits,
    changes_since_then: usize,
}

impl Steering {
    pub fn new(wave: &Wave) -> Self {
        let network = &*wave.network;
        let mut steering = Self {
            counted_as: vec![NONE; network.nodes()],
            tally: Tally::new(network),
            neighbours: Neighbours::new(network),
            lacking: vec![0; network.words],
            changes_since_then: 0,
        };
        (0..network.nodes())
            .filter(|&node| wave.is_decided(node))
            .for_each(|node| steering.observe(wave, node));
        steering
    }

    /// `node` does not count until it next changes.
    #[inline]
    pub fn forget(&mut self, network: &Network, node: usize) {
        let old = std::mem::replace(&mut self.counted_as[node], NONE);
        if old != NONE {
            self.tally.remove(network.zone(node), old);
            self.neighbours.iter_mut().for_each(|neighbours| neighbours.forget(network, node));
        }
    }

    /// `node` is decided, or has been.
    #[inline]
    pub fn observe(&mut self, wave: &Wave, node: usize) {
        let network = &*wave.network;
        self.changes_since_then += 1;
        self.forget(network, node);
        if wave.is_decided(node) && network.target.counts(node) {
            let state = bits::first(wave.domain(node)).unwrap_or_default();
            self.counted_as[node] = Tally::entry(network, node, state);
            self.tally.add(network.zone(node), self.counted_as[node]);
            self.neighbours.iter_mut().for_each(|neighbours| neighbours.count(wave, node));
        }
    }

    /// How far the decided nodes are from what is wanted, from 0 to 1.
    pub fn distance(&self, network: &Network) -> f64 {
        self.neighbours
            .as_ref()
            .and_then(Neighbours::distance)
            .unwrap_or_else(|| self.tally.distance(network))
    }

    /// What else to multiply the weight of each state by, at `node`, if pairs count.
    #[inline]
    pub fn pair_factors(&self, network: &Network, node: usize) -> Option<impl Fn(usize) -> f64> {
        Some(self.neighbours.as_ref()?.factors(network, node))
    }

    /// What to multiply the weight of each state by, at `node`.
    #[inline]
    pub fn factors<'a>(&'a self, network: &'a Network, node: usize) -> impl Fn(usize) -> f64 + 'a {
        let target = &network.target;
        let zone = network.zone(node);
        let shares = &target.shares[zone];
        let placed = &self.tally.placed[zone * target.classes()..];
        let total = f64::from(self.tally.totals[zone]);
        move |state| {
            let class = target.class_of[state] as usize;
            let ratio =
                (shares[class] * total + TUNING.smoothing) / (f64::from(placed[class]) + TUNING.smoothing);
            twelfth_power(ratio.clamp(TUNING.least_ratio, TUNING.greatest_ratio))
        }
    }

    /// Of the nodes on the trail from `mark`, the one with the fewest states that may still take a lacking class.
    #[inline]
    pub fn urgent_node(&mut self, wave: &Wave, mark: usize) -> Option<usize> {
        if self.changes_since_then >= TUNING.changes_between_reviews.max(wave.network.states / 2) {
            self.review(&wave.network);
        }
        let mut urgent = None;
        let mut fewest = TUNING.most_states_to_hurry + 1;
        for (node, domain) in
            wave.changed_since(mark).filter(|entry| bits::intersects(entry.1, &self.lacking))
        {
            let count = bits::count(domain);
            if (2..fewest).contains(&count) && wave.network.zone(node) == 0 {
                (urgent, fewest) = (Some(node), count);
            }
        }
        urgent
    }

    fn review(&mut self, network: &Network) {
        let target = &network.target;
        let total = f64::from(self.tally.totals[0]);
        let wanted = |class: usize| target.shares[0][class] * total;
        let placed = |class: usize| f64::from(self.tally.placed[class]);
        let is_lacking =
            |&class: &usize| wanted(class) > TUNING.lacking_ratio * placed(class) + TUNING.smoothing;
        let by_lack = |&a: &usize, &b: &usize| -> Ordering {
            (placed(a) - wanted(a)).total_cmp(&(placed(b) - wanted(b))).then(a.cmp(&b))
        };
        let worst = (0..target.classes())
            .filter(is_lacking)
            .k_smallest_by(TUNING.lacking_classes, by_lack)
            .collect_vec();
        let states = target.class_of.iter().positions(|&class| worst.contains(&(class as usize)));
        self.lacking = bits::collect(network.words, states);
        self.changes_since_then = 0;
    }
}

/// By multiplication alone, which is the same on every platform. Powers from 8 to 24 do about as well.
#[inline]
fn twelfth_power(value: f64) -> f64 {
    let cube = value * value * value;
    let sixth = cube * cube;
    sixth * sixth
}
