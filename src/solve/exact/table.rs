//! The partial fills after one step of a frontier: how many of them there are for each key.

use crate::base::steps;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use num_bigint::BigUint;
use rustc_hash::FxBuildHasher;

fn hash(key: &[u64]) -> u64 {
    key.iter().fold(0, |hash, word| FxBuildHasher.hash_one(hash ^ word))
}

/// Keys and counts lie in flat lists, in the order in which the keys first came.
#[derive(Clone)]
pub(super) struct Table {
    key_words: usize,
    /// The words of each count, lowest first.
    count_words: usize,
    keys: Vec<u64>,
    counts: Vec<u64>,
    /// The number of each key. Empty once the table is sealed.
    index: HashTable<u32>,
}

impl Table {
    /// The one empty fill.
    pub fn first(key_words: usize) -> Self {
        Self { key_words, count_words: 1, keys: vec![0; key_words], counts: vec![1], index: HashTable::new() }
    }

    /// An empty table for the step after this one. Fewer than 2^48 counts are ever added to one, so it has room for
    /// any sum.
    pub fn successor(&self) -> Self {
        let top = self.counts.iter().skip(self.count_words - 1).step_by(self.count_words).max();
        let count_words = self.count_words + usize::from(top.is_some_and(|top| top >> 16 > 0));
        let index = HashTable::with_capacity(self.len());
        Self { key_words: self.key_words, count_words, keys: Vec::new(), counts: Vec::new(), index }
    }

    pub fn seal(&mut self) {
        self.index = HashTable::new();
        self.keys.shrink_to_fit();
        self.counts.shrink_to_fit();
    }

    pub fn len(&self) -> usize {
        self.keys.len() / self.key_words
    }

    pub fn bytes(&self) -> u64 {
        (8 * (self.keys.capacity() + self.counts.capacity()) + self.index.allocation_size()) as u64
    }

    pub fn entries(&self) -> impl Iterator<Item = (&[u64], &[u64])> {
        self.keys.chunks_exact(self.key_words).zip(self.counts.chunks_exact(self.count_words))
    }

    #[inline]
    pub fn add(&mut self, key: &[u64], count: &[u64]) {
        steps::note(1);
        let unused = self.index.len() as u32;
        let key_of = |number: u32| &self.keys[number as usize * self.key_words..][..self.key_words];
        let found = self.index.entry(
            hash(key),
            |&number| key_of(number).iter().eq(key),
            |&number| hash(key_of(number)),
        );
        let number = match found {
            Entry::Occupied(known) => *known.get() as usize,
            Entry::Vacant(new) => {
                new.insert(unused);
                self.keys.extend_from_slice(key);
                self.counts.extend((0..self.count_words).map(|word| count.get(word).copied().unwrap_or(0)));
                return;
            }
        };
        let mut carry = 0;
        let sum = &mut self.counts[number * self.count_words..][..self.count_words];
        for (word, own) in sum.iter_mut().enumerate() {
            carry += u128::from(*own) + u128::from(count.get(word).copied().unwrap_or(0));
            *own = carry as u64;
            carry >>= 64;
        }
        debug_assert_eq!(carry, 0);
    }
}

pub(super) fn number(count: &[u64]) -> BigUint {
    BigUint::new(count.iter().flat_map(|&word| [word as u32, (word >> 32) as u32]).collect())
}
