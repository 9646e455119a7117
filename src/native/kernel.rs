//! The vector kernels: the operations on sets of states that propagation spends its time in.
//!
//! This is the only unsafe code in the crate. Each AVX2 kernel has a portable twin, and a test holds them equal.
#![allow(unsafe_code)]

use crate::base::bits;

/// One word of each of four sets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(align(32))]
pub(super) struct Lanes(pub [u64; 4]);

pub(super) trait Kernel: Copy {
    /// The union of the rows of `states`. For each state, `table` has `W` words of its row and `W` of its class.
    fn rows<const W: usize>(self, table: &[Lanes], states: &[u64; W]) -> [Lanes; W];

    /// Everything but the rows of the `lost` states whose class has no member `left`.
    fn surviving_rows<const W: usize>(self, table: &[Lanes], lost: &[u64; W], left: &[u64; W]) -> [Lanes; W];

    fn is_subset(self, part: &[u64], whole: &[u64]) -> bool;

    /// Intersects `set` with `mask`, and says whether anything is left.
    fn retain(self, set: &mut [u64], mask: &[u64]) -> bool;

    /// Adds `more` to `set`, whose length is a multiple of 4. The compiler vectorises this by itself.
    #[inline(always)]
    fn extend(self, set: &mut [u64], more: &[u64]) {
        let (set, _) = set.as_chunks_mut::<4>();
        for (words, more) in set.iter_mut().zip(more.as_chunks::<4>().0) {
            *words = [words[0] | more[0], words[1] | more[1], words[2] | more[2], words[3] | more[3]];
        }
    }

    /// Sets `out` to the union of the rows of `table` that begin at `starts`.
    fn union(self, table: &[u64], starts: &[u32], out: &mut [u64]);
}

#[derive(Clone, Copy)]
pub(super) struct Portable;

impl Kernel for Portable {
    #[inline(always)]
    fn rows<const W: usize>(self, table: &[Lanes], states: &[u64; W]) -> [Lanes; W] {
        let mut union = [Lanes::default(); W];
        for state in bits::members(states) {
            for (sum, row) in union.iter_mut().zip(&table[state * 2 * W..][..W]) {
                (0..4).for_each(|lane| sum.0[lane] |= row.0[lane]);
            }
        }
        union
    }

    #[inline(always)]
    fn surviving_rows<const W: usize>(self, table: &[Lanes], lost: &[u64; W], left: &[u64; W]) -> [Lanes; W] {
        let mut surviving = [Lanes([u64::MAX; 4]); W];
        for state in bits::members(lost) {
            let (row, class) = table[state * 2 * W..][..2 * W].split_at(W);
            let mut members = [0; 4];
            for (class, left) in class.iter().zip(left) {
                (0..4).for_each(|lane| members[lane] |= class.0[lane] & left);
            }
            let gone = |lane: usize| if members[lane] == 0 { u64::MAX } else { 0 };
            for (kept, row) in surviving.iter_mut().zip(row) {
                (0..4).for_each(|lane| kept.0[lane] &= !(row.0[lane] & gone(lane)));
            }
        }
        surviving
    }

    #[inline(always)]
    fn is_subset(self, part: &[u64], whole: &[u64]) -> bool {
        part.iter().zip(whole).fold(0, |stray, (part, whole)| stray | (part & !whole)) == 0
    }

    #[inline(always)]
    fn retain(self, set: &mut [u64], mask: &[u64]) -> bool {
        let mut left = 0;
        for (word, mask) in set.iter_mut().zip(mask) {
            *word &= mask;
            left |= *word;
        }
        left != 0
    }

    #[inline(always)]
    fn union(self, table: &[u64], starts: &[u32], out: &mut [u64]) {
        out.fill(0);
        for &start in starts {
            let row = &table[start as usize..][..out.len()];
            out.iter_mut().zip(row).for_each(|(word, more)| *word |= more);
        }
    }
}

#[cfg(target_arch = "x86_64")]
pub(super) use x86::Avx2;

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::{
        __m256i, _mm256_and_si256, _mm256_andnot_si256, _mm256_cmpeq_epi64, _mm256_loadu_si256,
        _mm256_or_si256, _mm256_set1_epi64x, _mm256_setzero_si256, _mm256_storeu_si256, _mm256_testz_si256,
    };

    use super::{Kernel, Lanes, Portable};

    /// A value of this type is proof that the processor has AVX2: only `detect` makes one.
    #[derive(Clone, Copy)]
    pub(in crate::native) struct Avx2(());

    impl Avx2 {
        pub fn detect() -> Option<Self> {
            let found = is_x86_feature_detected!("avx2")
                && is_x86_feature_detected!("bmi1")
                && is_x86_feature_detected!("bmi2");
            (found && is_x86_feature_detected!("popcnt")).then_some(Self(()))
        }

        /// Runs `work`. What is inlined into it is compiled for AVX2.
        #[inline(always)]
        pub fn run<R>(self, work: impl FnOnce() -> R) -> R {
            #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
            fn enter<R>(work: impl FnOnce() -> R) -> R {
                work()
            }
            // SAFETY: `self` proves that the processor has these features.
            unsafe { enter(work) }
        }

        #[inline(always)]
        fn load(self, words: &[u64; 4]) -> __m256i {
            // SAFETY: `self` proves AVX2, and the array is the 32 bytes that are read, unaligned.
            unsafe { _mm256_loadu_si256(words.as_ptr().cast()) }
        }

        #[inline(always)]
        fn store(self, words: &mut [u64; 4], value: __m256i) {
            // SAFETY: as for `load`.
            unsafe { _mm256_storeu_si256(words.as_mut_ptr().cast(), value) }
        }

        #[inline(always)]
        fn unpack<const W: usize>(self, vectors: [__m256i; W]) -> [Lanes; W] {
            let mut lanes = [Lanes::default(); W];
            for word in 0..W {
                self.store(&mut lanes[word].0, vectors[word]);
            }
            lanes
        }

        /// The union of `N` vectors from each row, held in registers throughout.
        #[inline(always)]
        fn union_block<const N: usize>(self, table: &[u64], starts: &[u32], out: &mut [u64]) {
            // SAFETY: `self` proves AVX2, and these intrinsics touch no memory.
            unsafe {
                let mut sums = [_mm256_setzero_si256(); N];
                for &start in starts {
                    let (row, _) = table[start as usize..][..4 * N].as_chunks::<4>();
                    for index in 0..N {
                        sums[index] = _mm256_or_si256(sums[index], self.load(&row[index]));
                    }
                }
                for (words, sum) in out.as_chunks_mut::<4>().0.iter_mut().zip(sums) {
                    self.store(words, sum);
                }
            }
        }
    }

    impl Kernel for Avx2 {
        #[inline(always)]
        fn rows<const W: usize>(self, table: &[Lanes], states: &[u64; W]) -> [Lanes; W] {
            // SAFETY: `self` proves AVX2, and these intrinsics touch no memory.
            unsafe {
                let mut union = [_mm256_setzero_si256(); W];
                for (index, mut rest) in states.iter().copied().enumerate() {
                    while rest != 0 {
                        let row = &table[(index * 64 + rest.trailing_zeros() as usize) * 2 * W..][..W];
                        rest &= rest - 1;
                        for word in 0..W {
                            union[word] = _mm256_or_si256(union[word], self.load(&row[word].0));
                        }
                    }
                }
                self.unpack(union)
            }
        }

        #[inline(always)]
        fn surviving_rows<const W: usize>(
            self,
            table: &[Lanes],
            lost: &[u64; W],
            left: &[u64; W],
        ) -> [Lanes; W] {
            // SAFETY: `self` proves AVX2, and these intrinsics touch no memory.
            unsafe {
                let mut surviving = [_mm256_set1_epi64x(-1); W];
                for (index, mut rest) in lost.iter().copied().enumerate() {
                    while rest != 0 {
                        let entry = &table[(index * 64 + rest.trailing_zeros() as usize) * 2 * W..][..2 * W];
                        rest &= rest - 1;
                        let mut members = _mm256_setzero_si256();
                        for word in 0..W {
                            let left = _mm256_set1_epi64x(left[word] as i64);
                            members = _mm256_or_si256(
                                members,
                                _mm256_and_si256(self.load(&entry[W + word].0), left),
                            );
                        }
                        let gone = _mm256_cmpeq_epi64(members, _mm256_setzero_si256());
                        for word in 0..W {
                            let row = _mm256_and_si256(self.load(&entry[word].0), gone);
                            surviving[word] = _mm256_andnot_si256(row, surviving[word]);
                        }
                    }
                }
                self.unpack(surviving)
            }
        }

        #[inline(always)]
        fn is_subset(self, part: &[u64], whole: &[u64]) -> bool {
            if !part.len().is_multiple_of(4) {
                return Portable.is_subset(part, whole);
            }
            // SAFETY: `self` proves AVX2, and these intrinsics touch no memory.
            unsafe {
                let mut stray = _mm256_setzero_si256();
                for (part, whole) in part.as_chunks::<4>().0.iter().zip(whole.as_chunks::<4>().0) {
                    stray = _mm256_or_si256(stray, _mm256_andnot_si256(self.load(whole), self.load(part)));
                }
                _mm256_testz_si256(stray, stray) == 1
            }
        }

        #[inline(always)]
        fn retain(self, set: &mut [u64], mask: &[u64]) -> bool {
            if !set.len().is_multiple_of(4) {
                return Portable.retain(set, mask);
            }
            // SAFETY: `self` proves AVX2, and these intrinsics touch no memory.
            unsafe {
                let mut left = _mm256_setzero_si256();
                for (words, mask) in set.as_chunks_mut::<4>().0.iter_mut().zip(mask.as_chunks::<4>().0) {
                    let kept = _mm256_and_si256(self.load(words), self.load(mask));
                    self.store(words, kept);
                    left = _mm256_or_si256(left, kept);
                }
                _mm256_testz_si256(left, left) == 0
            }
        }

        #[inline(always)]
        fn union(self, table: &[u64], starts: &[u32], out: &mut [u64]) {
            let mut done = 0;
            while done < out.len() {
                let table = &table[done..];
                let out = &mut out[done..];
                done += match out.len() {
                    32.. => (self.union_block::<8>(table, starts, out), 32).1,
                    16.. => (self.union_block::<4>(table, starts, out), 16).1,
                    8.. => (self.union_block::<2>(table, starts, out), 8).1,
                    4.. => (self.union_block::<1>(table, starts, out), 4).1,
                    rest => (Portable.union(table, starts, out), rest).1,
                };
            }
        }
    }

    #[cfg(test)]
    mod tests {
        use super::*;
        use rand::{RngExt, SeedableRng};

        #[test]
        fn avx2_equals_portable_on_lanes() {
            let Some(avx2) = Avx2::detect() else { return assert!(!is_x86_feature_detected!("avx512f")) };
            let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(2);
            let mut sparse = || (0..5).fold(u64::MAX, |word, _| word & rng.random::<u64>());
            let table: Vec<Lanes> = (0..256 * 8).map(|_| Lanes([(); 4].map(|()| sparse()))).collect();
            for _ in 0..200 {
                let [lost, left] = [(); 2].map(|()| [(); 4].map(|()| sparse()));
                assert_eq!(avx2.rows(&table, &left), Portable.rows(&table, &left));
                assert_eq!(
                    avx2.surviving_rows(&table, &lost, &left),
                    Portable.surviving_rows(&table, &lost, &left)
                );
            }
        }

        #[test]
        fn avx2_equals_portable() {
            let Some(avx2) = Avx2::detect() else { return assert!(!is_x86_feature_detected!("avx512f")) };
            let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
            for (words, round) in itertools::iproduct!(1..70, 0..40) {
                let mut sparse = |length| -> Vec<u64> {
                    let word =
                        |_| if rng.random_range(0..words) < 2 { 1 << rng.random_range(0..64) } else { 0 };
                    (0..length).map(word).collect()
                };
                let set = sparse(words);
                let table = sparse(words * 5);
                let mask: Vec<u64> =
                    sparse(words).iter().zip(&set).map(|(a, b)| a | (b * (round % 2))).collect();
                assert_eq!(avx2.is_subset(&set, &mask), Portable.is_subset(&set, &mask));
                let mut fast = set.clone();
                let mut plain = set;
                assert_eq!(avx2.retain(&mut fast, &mask), Portable.retain(&mut plain, &mask));
                assert_eq!(fast, plain);
                let starts: Vec<u32> = (0..round % 6).map(|row| (row * words as u64) as u32).collect();
                avx2.union(&table, &starts, &mut fast);
                Portable.union(&table, &starts, &mut plain);
                assert_eq!(fast, plain);
            }
        }
    }
}
