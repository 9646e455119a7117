//! Supports of a long domain that has few states left, from those states alone.
//!
//! In a real map most patterns go with two or three others, so a row is a few words among dozens. Those are
//! stored for each state, for all relations together. The long rows, of backgrounds, are shared and stored whole.

use super::kernel::Kernel;
use crate::base::bits;
use crate::network::Network;

/// A row with more words than this is stored whole.
const SHORT_ROW: usize = 2;

pub(super) struct SparseRows {
    words: usize,
    /// For each state and one more: where its entries in `short` and in `long` begin.
    starts: Vec<[u32; 2]>,
    /// The place of a word among the supports of all relations, and its bits.
    short: Vec<(u32, u64)>,
    /// The number of a long row.
    long: Vec<u32>,
    /// For each long row, its relation and its words.
    relation_of: Vec<u32>,
    long_rows: Vec<u64>,
}

impl SparseRows {
    pub fn new(network: &Network) -> Self {
        let words = network.words;
        let relations = &network.relations[..network.common_relations];
        let mut rows = Self {
            words,
            starts: vec![[0; 2]],
            short: Vec::new(),
            long: Vec::new(),
            relation_of: Vec::new(),
            long_rows: Vec::new(),
        };
        let mut long_row_of: Vec<Vec<Option<u32>>> =
            relations.iter().map(|r| vec![None; r.rows.len()]).collect();
        for state in 0..network.states {
            for (index, relation) in relations.iter().enumerate() {
                let row = relation.row(state);
                let by_word = || row.chunk_by(|a, b| a / 64 == b / 64);
                if by_word().nth(SHORT_ROW).is_none() {
                    let mask = |states: &[u32]| states.iter().fold(0, |mask, state| mask | 1 << (state % 64));
                    rows.short.extend(
                        by_word().map(|states| ((index * words) as u32 + states[0] / 64, mask(states))),
                    );
                    continue;
                }
                let number = long_row_of[index][relation.class_of[state] as usize].get_or_insert_with(|| {
                    rows.long_rows.extend(bits::collect(words, row.iter().map(|&other| other as usize)));
                    rows.relation_of.push(index as u32);
                    rows.relation_of.len() as u32 - 1
                });
                rows.long.push(*number);
            }
            rows.starts.push([rows.short.len() as u32, rows.long.len() as u32]);
        }
        rows
    }

    /// Writes the supports of `domain` in each common relation to `supports`. `wanted` is scratch space.
    #[inline(always)]
    pub fn supports(&self, kernel: impl Kernel, domain: &[u64], supports: &mut [u64], wanted: &mut Vec<u64>) {
        supports.fill(0);
        wanted.clear();
        wanted.resize(self.relation_of.len().div_ceil(64), 0);
        for state in bits::members(domain) {
            let [short_from, long_from] = self.starts[state];
            let [short_to, long_to] = self.starts[state + 1];
            for &(place, mask) in &self.short[short_from as usize..short_to as usize] {
                supports[place as usize] |= mask;
            }
            for &number in &self.long[long_from as usize..long_to as usize] {
                bits::insert(wanted, number as usize);
            }
        }
        for number in bits::members(wanted) {
            let support = &mut supports[self.relation_of[number] as usize * self.words..][..self.words];
            kernel.extend(support, &self.long_rows[number * self.words..][..self.words]);
        }
    }
}
