//! The partial fills after one step of a frontier: how many of them there are for each key.

use std::hash::BuildHasher;

use num_bigint::BigUint;
use rustc_hash::FxBuildHasher;

const VACANT: u32 = u32::MAX;

/// Keys and counts lie in flat lists, in the order in which the keys first came.
#[derive(Clone)]
pub(super) struct Table {
    key_words: usize,
    /// The words of each count, lowest first.
    count_words: usize,
    keys: Vec<u64>,
    counts: Vec<u64>,
    /// Open addressing, at most half full. Empty once the table is sealed.
    index: Vec<u32>,
}

impl Table {
    /// The one empty fill.
    pub fn first(key_words: usize) -> Self {
        Self { key_words, count_words: 1, keys: vec![0; key_words], counts: vec![1], index: Vec::new() }
    }

    /// An empty table for the step after this one. Fewer than 2^48 counts are ever added to one, so it has room for
    /// any sum.
    pub fn successor(&self) -> Self {
        let top = self.counts.iter().skip(self.count_words - 1).step_by(self.count_words).max();
        let count_words = self.count_words + usize::from(top.is_some_and(|top| top >> 16 > 0));
        let index = vec![VACANT; (2 * self.len()).next_power_of_two().max(16)];
        Self { key_words: self.key_words, count_words, keys: Vec::new(), counts: Vec::new(), index }
    }

    pub fn seal(&mut self) {
        self.index = Vec::new();
        self.keys.shrink_to_fit();
        self.counts.shrink_to_fit();
    }

    pub fn len(&self) -> usize {
        self.keys.len() / self.key_words
    }

    pub fn bytes(&self) -> u64 {
        (8 * (self.keys.capacity() + self.counts.capacity()) + 4 * self.index.len()) as u64
    }

    pub fn entries(&self) -> impl Iterator<Item = (&[u64], &[u64])> {
        self.keys.chunks_exact(self.key_words).zip(self.counts.chunks_exact(self.count_words))
    }

    /// Where `key` is in the index, or would be.
    #[inline]
    fn find(&self, key: &[u64]) -> usize {
        let mask = self.index.len() - 1;
        let mut place =
            key.iter().fold(0, |hash: u64, word| FxBuildHasher.hash_one(hash ^ word)) as usize & mask;
        while self.index[place] != VACANT
            && !self.keys[self.index[place] as usize * self.key_words..][..self.key_words].iter().eq(key)
        {
            place = (place + 1) & mask;
        }
        place
    }

    #[inline]
    pub fn add(&mut self, key: &[u64], count: &[u64]) {
        let place = self.find(key);
        if self.index[place] == VACANT {
            self.index[place] = self.len() as u32;
            self.keys.extend_from_slice(key);
            self.counts.extend((0..self.count_words).map(|word| count.get(word).copied().unwrap_or(0)));
            if 2 * self.len() > self.index.len() {
                self.grow();
            }
            return;
        }
        let mut carry = 0;
        let sum = &mut self.counts[self.index[place] as usize * self.count_words..][..self.count_words];
        for (word, own) in sum.iter_mut().enumerate() {
            carry += u128::from(*own) + u128::from(count.get(word).copied().unwrap_or(0));
            *own = carry as u64;
            carry >>= 64;
        }
        debug_assert_eq!(carry, 0);
    }

    fn grow(&mut self) {
        self.index = vec![VACANT; 2 * self.index.len()];
        for entry in 0..self.len() {
            let place = self.find(&self.keys[entry * self.key_words..][..self.key_words]);
            self.index[place] = entry as u32;
        }
    }
}

pub(super) fn number(count: &[u64]) -> BigUint {
    BigUint::new(count.iter().flat_map(|&word| [word as u32, (word >> 32) as u32]).collect())
}
