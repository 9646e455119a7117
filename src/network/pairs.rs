//! How often each two atoms are neighbours in the samples. With no kernel, that is what makes woods clump.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::model::Model;
use crate::model::space::Space;

/// A pair is an even side, a state, and the state on that side of it.
pub(crate) struct Pairs {
    numbers: FxHashMap<(usize, u32, u32), u32>,
    /// By number. The last number is for all pairs that no sample has.
    pub shares: Vec<f64>,
    /// How many times as common each is as it would be in noise.
    pub affinities: Vec<f64>,
}

impl Pairs {
    /// `None` unless the model learns from samples with no kernel.
    pub fn new(model: &Model) -> Option<Self> {
        let positive = model.views.iter().filter(|view| !view.negative && model.learns_contacts());
        let meetings = positive.flat_map(|view| view.meetings(model.space.lattice));
        let usable = meetings.filter(|&(a, _, b)| model.catalog.is_usable(a) && model.catalog.is_usable(b));
        // A flat result of a sample with depth has no pairs one above the other.
        let possible = usable.filter(|meeting| model.space.has_side(meeting.1));
        let counts =
            possible.map(|(a, side, b)| (side, a.0, b.0)).counts().into_iter().sorted().collect_vec();
        let total: usize = counts.iter().map(|entry| entry.1).sum();
        let sum_by = |key: fn((usize, u32, u32)) -> (usize, u32)| {
            counts.iter().map(|&(pair, count)| (key(pair), count as f64)).into_grouping_map().sum()
        };
        let of_sides = sum_by(|(side, _, _)| (side, 0));
        let of_firsts = sum_by(|(side, a, _)| (side, a));
        let of_seconds = sum_by(|(side, _, b)| (side, b));
        let affinity = |&((side, a, b), count): &((usize, u32, u32), usize)| {
            count as f64 * of_sides[&(side, 0)] / (of_firsts[&(side, a)] * of_seconds[&(side, b)])
        };
        (total > 0).then(|| Self {
            numbers: counts.iter().map(|entry| entry.0).zip(0..).collect(),
            shares: counts.iter().map(|entry| entry.1 as f64 / total as f64).chain([0.0]).collect(),
            affinities: counts.iter().map(affinity).chain([1.0]).collect(),
        })
    }

    /// That of the pair in which `other` is on any `side` of `state`.
    #[inline]
    pub fn number(&self, state: u32, side: usize, other: u32) -> usize {
        let pair = if side.is_multiple_of(2) { (side, state, other) } else { (side ^ 1, other, state) };
        self.numbers.get(&pair).map_or(self.numbers.len(), |&number| number as usize)
    }

    /// How often each occurs among the open cells, which have these states.
    pub fn uses(&self, space: &Space, states: &[u32]) -> Vec<u32> {
        let mut uses = vec![0; self.shares.len()];
        for cell in space.open_cells() {
            space.for_neighbours(cell, |other, side| {
                if side.is_multiple_of(2) && space.open[other] {
                    uses[self.number(states[cell], side, states[other])] += 1;
                }
            });
        }
        uses
    }

    /// The total variation between these `uses` and the samples'. `None` if there are none.
    pub fn distance(&self, uses: &[u32]) -> Option<f64> {
        let total: f64 = uses.iter().copied().map(f64::from).sum();
        let differences =
            uses.iter().zip(&self.shares).map(|(&count, share)| (f64::from(count) / total - share).abs());
        (total > 0.0).then(|| differences.sum::<f64>() / 2.0)
    }
}
