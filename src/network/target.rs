//! What a result should be made of: a wanted share for each class of states.

use std::sync::Arc;

use super::lower::Lowering;
use super::pairs::Pairs;
use super::weights::Zones;
use crate::base::tuning::TUNING;

/// With a sample, each state is a class, wanted as often as it weighs. Otherwise, and with `balance`, each tile
/// is a class, and its weight is its share of the area.
pub(crate) struct Target {
    pub class_of: Vec<u32>,
    /// For each zone, the share of each class. They add up to 1, or to 0 if nothing there weighs anything.
    pub shares: Vec<Vec<f64>>,
    /// The nodes that have a blocked cell, and so show no one class. Empty if there are none.
    pub is_left_out: Vec<bool>,
    /// Whether every search leans towards it, and not only a polish.
    pub always_steers: bool,
    /// Whether it comes from the tiles' weights alone.
    pub is_by_weight: bool,
    /// For samples with no kernel.
    pub pairs: Option<Arc<Pairs>>,
    /// Whether choices lean towards those too.
    pub follows_pairs: bool,
    /// The share of each state in the samples, if there are any.
    sample: Option<Vec<f64>>,
}

fn shares_of(weights: &[f64]) -> Vec<f64> {
    let total: f64 = weights.iter().sum();
    weights.iter().map(|weight| if total > 0.0 { weight / total } else { 0.0 }).collect()
}

impl Target {
    /// `occurrences` are those of each state in the samples.
    pub(super) fn new(lowering: Lowering<'_>, zones: &Zones, occurrences: &[f64]) -> Self {
        let Lowering { model, sites, legend } = lowering;
        let has_sample = occurrences.iter().any(|&count| count > 0.0);
        let follows_sample = has_sample && !model.problem.balance;
        let tile_of = |state: usize| model.catalog[legend.atom(state, 0)].tile.0;
        let weights = if follows_sample { &zones.state_weights } else { &zones.tile_weights };
        let nodes = if sites.space.open.contains(&false) { sites.nodes.len() } else { 0 };
        let counts_frequencies = model.problem.learn.as_ref().is_some_and(|learn| learn.frequencies);
        Self {
            class_of: (0..legend.states())
                .map(|state| if follows_sample { state as u32 } else { tile_of(state) })
                .collect(),
            shares: weights.iter().map(|weights| shares_of(weights)).collect(),
            is_left_out: (0..nodes).map(|node| !sites.open_slots(node).all(|open| open)).collect(),
            always_steers: model.problem.balance || (has_sample && counts_frequencies),
            is_by_weight: model.shares_by_weight(),
            pairs: Pairs::new(model).map(Arc::new),
            follows_pairs: follows_sample && counts_frequencies,
            sample: has_sample.then(|| shares_of(occurrences)),
        }
    }

    /// The same, for a network of only these nodes.
    pub(super) fn part(&self, nodes: &[usize]) -> Self {
        Self {
            class_of: self.class_of.clone(),
            shares: self.shares.clone(),
            is_left_out: nodes.iter().filter_map(|&node| self.is_left_out.get(node).copied()).collect(),
            always_steers: self.always_steers,
            is_by_weight: self.is_by_weight,
            pairs: self.pairs.clone(),
            follows_pairs: self.follows_pairs,
            sample: self.sample.clone(),
        }
    }

    pub fn classes(&self) -> usize {
        self.shares[0].len()
    }

    #[inline]
    pub fn counts(&self, node: usize) -> bool {
        self.is_left_out.get(node) != Some(&true)
    }

    /// Whether the samples' frequencies are wanted as they are, all over the grid.
    pub fn is_the_sample(&self) -> bool {
        let (Some(sample), [shares]) = (&self.sample, &self.shares[..]) else { return false };
        let is_alike = |(wanted, found): (&f64, &f64)| (wanted - found).abs() < 1e-9;
        shares.len() == sample.len() && shares.iter().zip(sample).all(is_alike)
    }

    /// The commonest of the samples' common states that is not among `states`.
    pub fn most_missed(&self, states: &[u32]) -> Option<usize> {
        let mut shares = self.sample.clone()?;
        states.iter().for_each(|&state| shares[state as usize] = 0.0);
        let missed = shares.into_iter().enumerate().filter(|&(_, share)| share >= TUNING.common_pattern);
        missed.max_by(|one, other| one.1.total_cmp(&other.1)).map(|(state, _)| state)
    }

    /// The total variation between the frequencies of `states` and the samples': from 0, alike, to 1.
    pub(super) fn distance_by_states(&self, states: &[u32]) -> Option<f64> {
        let sample = self.sample.as_ref()?;
        let mut uses = vec![0.0; sample.len()];
        (0..states.len())
            .filter(|&node| self.counts(node))
            .for_each(|node| uses[states[node] as usize] += 1.0);
        let differences =
            shares_of(&uses).into_iter().zip(sample).map(|(ours, theirs)| (ours - theirs).abs());
        uses.iter().any(|&count| count > 0.0).then(|| differences.sum::<f64>() / 2.0)
    }
}
