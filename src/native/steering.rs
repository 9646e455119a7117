//! Steering choices by what has been placed so far, so that a result has the shares that are wanted.
//!
//! Weights alone do not give those: most cells are forced by their neighbours, and never chosen. So each weight
//! is multiplied by a high power of how often its class should have been placed, over how often it has.

use super::wave::Wave;
use crate::base::bits;
use crate::base::tuning::xp;
use crate::network::Network;
use crate::network::global::NONE;

/// Invariant: `placed` counts the entries of `counted_as`, and `totals` adds those up by zone.
pub(super) struct Steering {
    /// For each node that is decided, its zone times the number of classes, plus its class; otherwise `NONE`.
    counted_as: Vec<u32>,
    placed: Vec<u32>,
    totals: Vec<u32>,
    c: f64, pow: i32, lo: f64, hi: f64,
}

impl Steering {
    pub fn new(wave: &Wave) -> Self {
        let network = &*wave.network;
        let zones = network.target.shares.len();
        let mut steering = Self {
            counted_as: vec![NONE; network.nodes()],
            placed: vec![0; zones * network.target.classes()],
            totals: vec![0; zones],
            c: xp("C", 1.0), pow: xp("POW", 12.0) as i32, lo: xp("LO", 0.1), hi: xp("HI", 10.0),
        };
        (0..network.nodes()).filter(|&node| wave.is_decided(node)).for_each(|node| steering.observe(wave, node));
        steering
    }

    /// `node` is decided, or has been.
    #[inline]
    pub fn observe(&mut self, wave: &Wave, node: usize) {
        let (network, zone) = (&*wave.network, wave.network.zone(node));
        let target = &network.target;
        let old = std::mem::replace(&mut self.counted_as[node], NONE);
        if old != NONE {
            self.placed[old as usize] -= 1;
            self.totals[zone] -= 1;
        }
        if wave.is_decided(node) && target.counts(node) {
            let state = bits::first(wave.domain(node)).unwrap_or_default();
            let new = zone * target.classes() + target.class_of[state] as usize;
            self.counted_as[node] = new as u32;
            self.placed[new] += 1;
            self.totals[zone] += 1;
        }
    }

    /// What to multiply the weight of each state by, at `node`.
    #[inline]
    pub fn factors<'a>(&'a self, network: &'a Network, node: usize) -> impl Fn(usize) -> f64 + 'a {
        let (target, zone) = (&network.target, network.zone(node));
        let (shares, placed) = (&target.shares[zone], &self.placed[zone * target.classes()..]);
        let total = f64::from(self.totals[zone]);
        move |state| {
            let class = target.class_of[state] as usize;
            let ratio = ((shares[class] * total + self.c) / (f64::from(placed[class]) + self.c)).clamp(self.lo, self.hi);
            ratio.powi(self.pow)
        }
    }

    /// The share of the decided nodes that would have to change for every class to have its share.
    pub fn distance(&self, network: &Network) -> f64 {
        let zones = network.target.shares.iter().zip(self.placed.chunks(network.target.classes())).zip(&self.totals);
        let misplaced = zones.flat_map(|((shares, placed), &total)| {
            shares.iter().zip(placed).map(move |(share, &placed)| (share * f64::from(total) - f64::from(placed)).abs())
        });
        misplaced.sum::<f64>() / (2.0 * f64::from(self.totals.iter().sum::<u32>().max(1)))
    }
}
