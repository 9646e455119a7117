//! What a domain allows its neighbours, and how urgent it is to decide.
//!
//! Tables give the answer for each few bits of a domain, in every common relation at once. The same
//! domains recur all over a grid, so a cache in front of the tables answers most questions.

use std::sync::Arc;

use super::heuristics::Order;
use super::kernel::Kernel;
use crate::base::bits;
use crate::network::Network;

/// How urgent a node is: lower goes first. `DECIDED` is for a node with one state.
pub(super) type Key = u16;
pub(super) const DECIDED: Key = 0;
pub(super) const KEYS: usize = 4096;
const KEYS_PER_NAT: f64 = 400.0;

/// Past this size, walking a relation's rows is faster than a table that no cache holds.
const LARGEST_TABLE_BYTES: usize = 12 << 20;
const LARGEST_CACHE_BYTES: usize = 4 << 20;

/// The natural logarithm by arithmetic alone, so that it is the same to the last bit on every platform.
#[inline(always)]
fn ln(x: f64) -> f64 {
    let exponent = (x.to_bits() >> 52) as i64 - 1023;
    let mantissa = f64::from_bits(x.to_bits() & ((1 << 52) - 1) | (1023 << 52));
    let z = (mantissa - 1.0) / (mantissa + 1.0);
    let zz = z * z;
    exponent as f64 * std::f64::consts::LN_2
        + 2.0 * z * (1.0 + zz * (1.0 / 3.0 + zz * (0.2 + zz * (1.0 / 7.0 + zz / 9.0))))
}

pub(crate) struct Tables {
    /// The bits of a domain that one look-up covers: 8 or 4.
    chunk_bits: usize,
    /// For each chunk and value, the union of its states' rows in each common relation. May be empty.
    rows: Vec<u64>,
    /// For each chunk and value, the sums of w and of w ln w over its states.
    sums: Vec<[f64; 2]>,
}

impl Tables {
    pub fn new(network: &Network) -> Self {
        let (words, row_words) = (network.words, network.words * network.common_relations);
        let bytes = |chunk_bits: usize| (network.states.div_ceil(chunk_bits) << chunk_bits) * row_words * 8;
        // A table of bytes halves the look-ups, but only a large grid repays the time to fill it.
        let chunk_bits = if bytes(8) <= (network.nodes() * 32).clamp(32 << 10, 1 << 20) { 8 } else { 4 };
        let entries = network.states.div_ceil(chunk_bits) << chunk_bits;
        let tabled = bytes(chunk_bits) <= LARGEST_TABLE_BYTES;
        let mut rows = vec![0; if tabled { entries * row_words } else { 0 }];
        let mut sums = vec![[0.0; 2]; entries];
        let heaviest = network.weights[0].iter().fold(f64::MIN_POSITIVE, |a, &b| a.max(b));
        for entry in 0..entries {
            let value = entry % (1 << chunk_bits);
            let state = (entry >> chunk_bits) * chunk_bits + value.trailing_zeros() as usize;
            if value == 0 || state >= network.states {
                continue;
            }
            let (rest, lowest) = (entry & (entry - 1), entry - value + (1 << value.trailing_zeros()));
            let weight = (network.weights[0][state] / heaviest).max(1e-30);
            sums[entry] = match entry == lowest {
                true => [weight, weight * ln(weight)],
                false => [0, 1].map(|k| sums[rest][k] + sums[lowest][k]),
            };
            if !tabled {
                continue;
            }
            let (earlier, row) = rows[..(entry + 1) * row_words].split_at_mut(entry * row_words);
            if entry == lowest {
                for (relation, support) in network.relations.iter().zip(row.chunks_exact_mut(words)) {
                    relation.row(state).iter().for_each(|&other| bits::insert(support, other as usize));
                }
            } else {
                row.copy_from_slice(&earlier[rest * row_words..][..row_words]);
                bits::extend(row, &earlier[lowest * row_words..][..row_words]);
            }
        }
        Self { chunk_bits, rows, sums }
    }
}

/// A direct-mapped cache. An entry is a domain, its support in each common relation, and its key.
/// No empty domain is looked up, so an entry of zeros is free.
pub(super) struct Supports {
    network: Arc<Network>,
    tables: Arc<Tables>,
    order: Order,
    entries: Vec<u64>,
    entry_words: usize,
    shift: u32,
    starts: Vec<u32>,
    seen: Vec<u64>,
}

impl Supports {
    pub fn new(network: Arc<Network>, tables: Arc<Tables>, order: Order) -> Self {
        let entry_words = network.words * (network.common_relations + 1) + 1;
        let slots = network.nodes().clamp(1024, 1 << 16).min(LARGEST_CACHE_BYTES / (8 * entry_words));
        let slot_bits = slots.max(2).ilog2();
        let (entries, starts) = (vec![0; entry_words << slot_bits], vec![0; network.words * 16 + 1]);
        Self { network, tables, order, entries, entry_words, shift: 64 - slot_bits, starts, seen: Vec::new() }
    }

    /// The supports of `domain`, one after another, and its key.
    #[inline(always)]
    pub fn look_up(&mut self, kernel: impl Kernel, domain: &[u64]) -> (&[u64], Key) {
        // Each word has its own multiplier and is folded, so the products are independent and every bit counts.
        let mut hash: u64 = 0;
        for (index, &word) in domain.iter().enumerate() {
            let product =
                u128::from(word) * u128::from(0x9e37_79b9_7f4a_7c15_u64.wrapping_mul(2 * index as u64 + 1));
            hash = hash.wrapping_add(product as u64 ^ (product >> 64) as u64);
        }
        let at = (hash.wrapping_mul(0xd6e8_feb8_6659_fd93) >> self.shift) as usize * self.entry_words;
        let stored = &self.entries[at..][..domain.len()];
        if stored.iter().zip(domain).fold(0, |differ, (a, b)| differ | (a ^ b)) != 0 {
            self.fill(kernel, domain, at);
        }
        let entry = &self.entries[at + domain.len()..at + self.entry_words];
        (&entry[1..], entry[0] as Key)
    }

    #[inline(always)]
    fn fill(&mut self, kernel: impl Kernel, domain: &[u64], at: usize) {
        let (tables, words) = (&*self.tables, domain.len());
        let (stored, rest) = self.entries[at..][..self.entry_words].split_at_mut(words);
        let (key, supports) = rest.split_at_mut(1);
        stored.copy_from_slice(domain);
        let (chunk_bits, mut found, mut sums) = (tables.chunk_bits, 0, [0.0; 2]);
        for (index, &word) in domain.iter().enumerate() {
            let mut rest = word;
            while rest != 0 {
                let shift = rest.trailing_zeros() as usize & !(chunk_bits - 1);
                let value = rest >> shift & ((1 << chunk_bits) - 1);
                rest ^= value << shift;
                let entry =
                    ((index * 64 + shift) >> chunk_bits.trailing_zeros() << chunk_bits) + value as usize;
                sums = [sums[0] + tables.sums[entry][0], sums[1] + tables.sums[entry][1]];
                self.starts[found] = (entry * supports.len()) as u32;
                found += 1;
            }
        }
        if tables.rows.is_empty() {
            for (relation, support) in self.network.relations.iter().zip(supports.chunks_exact_mut(words)) {
                relation.support(domain, support, &mut self.seen);
            }
        } else {
            kernel.union(&tables.rows, &self.starts[..found], supports);
        }
        let entropy = || (((ln(sums[0]) - sums[1] / sums[0]) * KEYS_PER_NAT) as usize).min(KEYS - 2);
        key[0] = match (bits::count(domain), self.order) {
            (1, _) => DECIDED.into(),
            (count, Order::FewestStates) => count.min(KEYS - 1) as u64,
            (_, Order::AntiEntropy) => (KEYS - 1 - entropy()) as u64,
            (_, Order::Entropy) => 1 + entropy() as u64,
            _ => 1,
        };
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn ln_is_close_to_the_real_one() {
        for x in [1e-30, 0.01, 0.999, 1.0, 1.999, 2.0, 12345.678] {
            assert!((super::ln(x) - f64::ln(x)).abs() < 1e-5, "{x}");
        }
    }
}
