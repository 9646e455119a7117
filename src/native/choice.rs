//! Which state a node is given.

use rand::RngExt;

use super::heuristics::Choice;
use super::search::Rng;
use super::wave::Wave;
use crate::base::bits::{self, Bits};

/// A factor on the weights of some states, by which a global constraint paces the search.
pub(super) struct Bias<'a> {
    pub states: &'a [u64],
    pub factor: f64,
}

pub(super) struct Chooser {
    choice: Choice,
    /// For `Rarest` and `Common`: every domain as last seen, and how many of them hold each state.
    tally: Option<(Bits, Vec<i64>)>,
    running_sums: Vec<(f64, usize)>,
}

impl Chooser {
    pub fn new(wave: &Wave, choice: Choice) -> Self {
        let tally = matches!(choice, Choice::Rarest | Choice::Common)
            .then(|| (vec![0; wave.domains.len()], vec![0; wave.network.states]));
        let mut chooser = Self { choice, tally, running_sums: Vec::new() };
        if chooser.is_watching() {
            (0..wave.network.nodes()).for_each(|node| chooser.observe(wave, node));
        }
        chooser
    }

    pub fn is_watching(&self) -> bool {
        self.tally.is_some()
    }

    pub fn observe(&mut self, wave: &Wave, node: usize) {
        let Some((seen, counts)) = &mut self.tally else { return };
        let (domain, seen) =
            (wave.domain(node), &mut seen[node * wave.network.words..][..wave.network.words]);
        seen.iter_mut().zip(domain).for_each(|(old, new)| *old ^= new);
        bits::members(seen)
            .for_each(|state| counts[state] += if bits::contains(domain, state) { 1 } else { -1 });
        seen.copy_from_slice(domain);
    }

    /// One of `options`, which is not empty. A state of weight 0 is chosen only if there is no other.
    #[inline]
    pub fn choose(&mut self, options: &[u64], weights: &[f64], biases: &[Bias<'_>], rng: &mut Rng) -> usize {
        let mut total = 0.0;
        self.running_sums.clear();
        for state in bits::members(options).filter(|&state| weights[state] > 0.0) {
            let weight = if self.choice == Choice::Weighted { weights[state] } else { 1.0 };
            let applying = biases.iter().filter(|bias| bits::contains(bias.states, state));
            total += applying.fold(weight, |weight, bias| weight * bias.factor);
            self.running_sums.push((total, state));
        }
        if self.running_sums.is_empty() {
            self.running_sums.extend((1..).map(f64::from).zip(bits::members(options)));
            total = self.running_sums.len() as f64;
        }
        let sums = &mut self.running_sums;
        if let Some((_, counts)) = &self.tally {
            let sign = if self.choice == Choice::Rarest { 1 } else { -1 };
            let best = sums.iter().map(|entry| sign * counts[entry.1]).min();
            sums.retain(|entry| Some(sign * counts[entry.1]) == best);
            return sums[rng.random_range(0..sums.len())].1;
        }
        let target = if self.choice == Choice::Lexical { -1.0 } else { rng.random::<f64>() * total };
        sums[sums.iter().filter(|entry| entry.0 <= target).count().min(sums.len() - 1)].1
    }
}
