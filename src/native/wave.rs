//! The domain of every node, kept arc consistent, with a trail that undoes changes.
//!
//! Invariant: a node that is in the queue has its earlier domain on the trail already, and every other
//! node's key is that of its domain. Marks are taken only while the queue is empty, so undoing to a mark
//! restores both domains and keys.

use std::collections::VecDeque;
use std::sync::Arc;

use super::heuristics::{Heuristics, Simd};
use super::kernel::{Kernel, Portable};
use super::supports::{Key, Supports, Tables};
use crate::base::bits::{self, Bits};
use crate::network::Network;

/// A contradiction, and the node at which it showed, if it has a place.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Conflict(pub Option<usize>);

#[derive(Clone, Copy)]
struct Meta {
    stencil: u32,
    key: Key,
    queued: bool,
}

pub(super) struct Wave {
    pub network: Arc<Network>,
    pub domains: Bits,
    /// Entries of one word for the node and its key, then its earlier domain.
    trail: Vec<u64>,
    /// Off when nothing will be undone.
    pub recording: bool,
    /// Nodes revised so far: the measure of work.
    pub revisions: u64,
    metas: Vec<Meta>,
    queue: VecDeque<u32>,
    supports: Supports,
    simd: Simd,
    scratch: [Vec<u64>; 2],
}

impl Wave {
    /// No domain may be empty.
    pub fn new(network: Arc<Network>, tables: Arc<Tables>, domains: Bits, heuristics: Heuristics) -> Self {
        let mut supports = Supports::new(network.clone(), tables, heuristics.order);
        let mut last: (&[u64], Key) = (&[], 0);
        let meta = |(domain, &stencil)| {
            if last.0.is_empty() || !last.0.iter().eq(domain) {
                last = (domain, supports.look_up(Portable, domain).1);
            }
            Meta { stencil, key: last.1, queued: false }
        };
        let metas = domains.chunks_exact(network.words).zip(&network.stencil_of).map(meta).collect();
        let scratch = [vec![0; network.words], Vec::new()];
        let (trail, queue, simd) = (Vec::new(), VecDeque::new(), heuristics.simd);
        Self { network, domains, trail, recording: true, revisions: 0, metas, queue, supports, simd, scratch }
    }

    #[inline]
    pub fn domain(&self, node: usize) -> &[u64] {
        self.network.domain(&self.domains, node)
    }

    #[inline]
    pub fn key(&self, node: usize) -> Key {
        self.metas[node].key
    }

    /// The length of the trail, in words.
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// The node of the trail entry at `mark`, and the mark after it.
    #[inline]
    pub fn changed_at(&self, mark: usize) -> (usize, usize) {
        (self.trail[mark] as u32 as usize, mark + 1 + self.network.words)
    }

    pub fn is_settled(&self) -> bool {
        self.queue.is_empty()
    }

    /// Has the next propagation revise the neighbours of `node`.
    #[inline]
    pub fn touch(&mut self, node: usize) {
        let meta = &mut self.metas[node];
        if !std::mem::replace(&mut meta.queued, true) {
            self.queue.push_back(node as u32);
            if self.recording {
                self.trail.push(node as u64 | u64::from(meta.key) << 32);
                self.trail.extend(self.network.domain(&self.domains, node).iter().copied());
            }
        }
    }

    #[inline]
    fn edit(&mut self, node: usize) -> &mut [u64] {
        self.touch(node);
        &mut self.domains[node * self.network.words..][..self.network.words]
    }

    pub fn replace(&mut self, node: usize, domain: &[u64]) {
        self.edit(node).copy_from_slice(domain);
    }

    #[inline]
    pub fn assign(&mut self, node: usize, state: usize) {
        for (index, word) in self.edit(node).iter_mut().enumerate() {
            *word = u64::from(index == state / 64) << (state % 64);
        }
    }

    /// Keeps the states in `mask`, or with `keep` false, the others.
    pub fn narrow(&mut self, node: usize, mask: &[u64], keep: bool) -> Result<(), Conflict> {
        let flip = if keep { 0 } else { u64::MAX };
        let words = || self.domain(node).iter().zip(mask).map(|(word, mask)| (*word, word & (mask ^ flip)));
        if words().all(|(_, kept)| kept == 0) {
            return Err(Conflict(Some(node)));
        }
        if words().any(|(word, kept)| word != kept) {
            self.edit(node).iter_mut().zip(mask).for_each(|(word, mask)| *word &= mask ^ flip);
        }
        Ok(())
    }

    /// The node must have another state too.
    pub fn remove(&mut self, node: usize, state: usize) {
        bits::remove(self.edit(node), state);
    }

    /// Puts every domain back as it was at `mark`, and tells `restored` of each entry's node and mark.
    pub fn undo(&mut self, mark: usize, mut restored: impl FnMut(usize, usize)) {
        self.queue.drain(..).for_each(|node| self.metas[node as usize].queued = false);
        let words = self.network.words;
        for (index, entry) in self.trail[mark..].chunks_exact(words + 1).enumerate().rev() {
            let node = entry[0] as u32 as usize;
            self.metas[node].key = (entry[0] >> 32) as Key;
            self.domains[node * words..][..words]
                .iter_mut()
                .zip(&entry[1..])
                .for_each(|(word, old)| *word = *old);
            restored(node, mark + index * (words + 1));
        }
        self.trail.truncate(mark);
    }

    /// Makes the changes before `mark` final. Later marks move down by as much.
    pub fn forget(&mut self, mark: usize) {
        self.trail.drain(..mark);
    }

    /// Restores arc consistency. After a conflict, only `undo` makes the wave usable again.
    pub fn propagate(&mut self) -> Result<(), Conflict> {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = super::kernel::Avx2::detect().filter(|_| self.simd == Simd::Auto) {
            return match self.network.words {
                1 => avx2.run(
                    #[inline(always)]
                    || self.propagate_with::<1>(avx2),
                ),
                2 => avx2.run(
                    #[inline(always)]
                    || self.propagate_with::<2>(avx2),
                ),
                4 => avx2.run(
                    #[inline(always)]
                    || self.propagate_with::<4>(avx2),
                ),
                8 => avx2.run(
                    #[inline(always)]
                    || self.propagate_with::<8>(avx2),
                ),
                _ => avx2.run(
                    #[inline(always)]
                    || self.propagate_with::<0>(avx2),
                ),
            };
        }
        match (self.network.words, self.simd) {
            (1, Simd::Auto | Simd::Portable) => self.propagate_with::<1>(Portable),
            (2, _) => self.propagate_with::<2>(Portable),
            (4, _) => self.propagate_with::<4>(Portable),
            (8, _) => self.propagate_with::<8>(Portable),
            _ => self.propagate_with::<0>(Portable),
        }
    }

    /// `WORDS` is the length of a domain, or 0 for any length.
    #[inline(always)]
    fn propagate_with<const WORDS: usize>(&mut self, kernel: impl Kernel) -> Result<(), Conflict> {
        let network = &*self.network;
        let words = if WORDS == 0 { network.words } else { WORDS };
        let (domains, metas, [rare, seen]) =
            (self.domains.as_mut_slice(), self.metas.as_mut_slice(), &mut self.scratch);
        while let Some(node) = self.queue.pop_front() {
            let node = node as usize;
            self.revisions += 1;
            let (supports, key) = self.supports.look_up(kernel, &domains[node * words..][..words]);
            metas[node].key = key;
            metas[node].queued = false;
            for link in &network.stencils[metas[node].stencil as usize] {
                let (other, relation) = (link.target(node), link.relation as usize);
                let support = supports.get(relation * words..(relation + 1) * words).unwrap_or_else(|| {
                    network.relations[relation].support(&domains[node * words..][..words], rare, seen);
                    &rare[..words]
                });
                let domain = &mut domains[other * words..][..words];
                if kernel.is_subset(domain, support) {
                    continue;
                }
                let meta = &mut metas[other];
                if !meta.queued {
                    meta.queued = true;
                    self.queue.push_back(other as u32);
                    if self.recording {
                        self.trail.push(other as u64 | u64::from(meta.key) << 32);
                        self.trail.extend_from_slice(domain);
                    }
                }
                if !kernel.retain(domain, support) {
                    return Err(Conflict(Some(other)));
                }
            }
        }
        Ok(())
    }
}
