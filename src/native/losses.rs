//! Supports for the overlapping model, from what a domain has just lost.
//!
//! There, patterns with the same overlap form a class, and a class supports its row and nothing else does.
//! So a row is lost exactly when the last member of its class is. Each state is lost once in a run, where
//! a table would be asked about it at every revision. Four relations share each vector, a lane to each.

use super::kernel::{Kernel, Lanes};
use crate::base::bits;
use crate::network::Network;

/// The lengths of a domain that this suits. Shorter ones recur so often that the cache of supports is faster,
/// and for longer ones the vectors of all states outgrow the processor's cache.
const LENGTHS: [usize; 2] = [4, 8];
/// A 3D grid has six.
pub(super) const MOST_RELATIONS: usize = 8;

pub(super) struct Losses {
    /// For each four relations and each state: the words of the state's row, then those of its class.
    groups: Vec<Vec<Lanes>>,
}

impl Losses {
    /// `None` unless every common relation is of that kind.
    pub fn new(network: &Network) -> Option<Self> {
        let words = network.words;
        let relations = &network.relations[..network.common_relations];
        if !LENGTHS.contains(&words) || relations.len() > MOST_RELATIONS || !network.is_exclusive() {
            return None;
        }
        let mut groups =
            vec![vec![Lanes::default(); network.states * 2 * words]; relations.len().div_ceil(4)];
        for (index, relation) in relations.iter().enumerate() {
            let mut sets = vec![0; relation.rows.len() * 2 * words];
            for (row, set) in relation.rows.iter().zip(sets.chunks_exact_mut(2 * words)) {
                row.iter().for_each(|&other| bits::insert(set, other as usize));
            }
            let start = |state: usize| relation.class_of[state] as usize * 2 * words;
            (0..network.states).for_each(|state| bits::insert(&mut sets[start(state) + words..], state));
            for (state, vectors) in groups[index / 4].chunks_exact_mut(2 * words).enumerate() {
                vectors
                    .iter_mut()
                    .zip(&sets[start(state)..])
                    .for_each(|(vector, &word)| vector.0[index % 4] = word);
            }
        }
        Some(Self { groups })
    }

    /// Writes to `masks`, relation by relation, what to keep of neighbours that `old` supported, or with no
    /// `old`, of any neighbours. It works from the states that are lost or those that are left, whichever is less work.
    #[inline(always)]
    pub fn masks<const WORDS: usize>(
        &self,
        kernel: impl Kernel,
        old: Option<&[u64]>,
        new: &[u64],
        masks: &mut [u64],
    ) {
        let mut left = [0; WORDS];
        let mut lost = [0; WORDS];
        left.copy_from_slice(new);
        for word in 0..WORDS {
            lost[word] = old.map_or(0, |old| old[word] & !left[word]);
        }
        let few_lost = old.is_some() && 2 * bits::count(&lost) < bits::count(&left);
        for (table, masks) in self.groups.iter().zip(masks.chunks_exact_mut(4 * WORDS)) {
            let lanes =
                if few_lost { kernel.surviving_rows(table, &lost, &left) } else { kernel.rows(table, &left) };
            for lane in 0..4 {
                for word in 0..WORDS {
                    masks[lane * WORDS + word] = lanes[word].0[lane];
                }
            }
        }
    }
}
