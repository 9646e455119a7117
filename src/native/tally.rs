//! How often each class of states has been placed, in each zone.

use crate::network::Network;

/// Invariant: `totals` adds up `placed` by zone.
#[derive(Clone)]
pub(crate) struct Tally {
    /// By [`Tally::entry`].
    pub(super) placed: Vec<u32>,
    pub(super) totals: Vec<u32>,
}

impl Tally {
    pub fn new(network: &Network) -> Self {
        let zones = network.target.shares.len();
        Self { placed: vec![0; zones * network.target.classes()], totals: vec![0; zones] }
    }

    /// What `state` counts as at `node`: the zone times the number of classes, plus the class.
    #[inline]
    pub fn entry(network: &Network, node: usize, state: usize) -> u32 {
        (network.zone(node) * network.target.classes()) as u32 + network.target.class_of[state]
    }

    #[inline]
    pub fn add(&mut self, zone: usize, entry: u32) {
        self.placed[entry as usize] += 1;
        self.totals[zone] += 1;
    }

    #[inline]
    pub fn remove(&mut self, zone: usize, entry: u32) {
        self.placed[entry as usize] -= 1;
        self.totals[zone] -= 1;
    }

    /// Every number times `factor`, which is at most 1.
    pub fn scaled(&self, factor: f64) -> Self {
        // What is rounded off one class goes to the next, or the many rare ones would all vanish.
        let mut carried = 0.0;
        let scale = |&placed: &u32| {
            carried += f64::from(placed) * factor;
            let whole = carried.floor();
            carried -= whole;
            whole as u32
        };
        let placed: Vec<u32> = self.placed.iter().map(scale).collect();
        let totals = placed.chunks(placed.len() / self.totals.len()).map(|zone| zone.iter().sum()).collect();
        Self { placed, totals }
    }

    /// Adds all that `other` counts.
    pub fn extend(&mut self, other: &Self) {
        self.placed.iter_mut().zip(&other.placed).for_each(|(own, more)| *own += more);
        self.totals.iter_mut().zip(&other.totals).for_each(|(own, more)| *own += more);
    }

    /// The nodes that are counted.
    pub fn total(&self) -> u32 {
        self.totals.iter().sum()
    }

    /// The share of those that would have to change for every class to have its share.
    pub fn distance(&self, network: &Network) -> f64 {
        let misplaced = (0..self.totals.len()).flat_map(|zone| self.differences(zone, network));
        misplaced.sum::<f64>() / (2.0 * f64::from(self.total().max(1)))
    }

    /// The same within one zone.
    pub fn distance_in(&self, zone: usize, network: &Network) -> f64 {
        self.differences(zone, network).sum::<f64>() / (2.0 * f64::from(self.totals[zone].max(1)))
    }

    /// For each class, by how many nodes it misses its share.
    fn differences(&self, zone: usize, network: &Network) -> impl Iterator<Item = f64> {
        let total = f64::from(self.totals[zone]);
        let placed = &self.placed[zone * network.target.classes()..];
        network.target.shares[zone]
            .iter()
            .zip(placed)
            .map(move |(share, &placed)| (share * total - f64::from(placed)).abs())
    }
}
