//! The domain of every node, kept arc consistent, with a trail that undoes changes.
//!
//! The trail is the queue too: a node is put on it with its earlier domain when it first changes, and is
//! revised when `head` gets there. Invariant: every node that is not queued has the key of its domain, and
//! its neighbours hold only what it supports. Marks are taken while nothing is queued, so undoing keeps that.

use std::sync::Arc;

use super::heuristics::{Heuristics, Simd};
use super::kernel::{Kernel, Portable};
use super::losses;
use super::supports::{Supports, Tables};
use super::urgency::Key;
use crate::base::bits::{self, Bits};
use crate::network::Network;

/// A contradiction, and the node at which it showed, if it has a place.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Conflict {
    pub place: Option<usize>,
}

impl Conflict {
    pub fn at(node: usize) -> Self {
        Self { place: Some(node) }
    }
}

#[derive(Clone, Copy)]
struct Meta {
    stencil: u32,
    key: Key,
    queued: bool,
    /// Queued from outside propagation, so its earlier domain says nothing about its neighbours.
    edited: bool,
}

pub(super) struct Wave {
    pub network: Arc<Network>,
    pub domains: Bits,
    /// Entries of one word for the node and its key, then its earlier domain.
    trail: Vec<u64>,
    /// Nodes revised so far: the measure of work.
    pub revisions: u64,
    metas: Vec<Meta>,
    head: usize,
    tables: Arc<Tables>,
    supports: Supports,
    heuristics: Heuristics,
    scratch: [Vec<u64>; 2],
}

impl Wave {
    /// No domain may be empty.
    pub fn new(network: Arc<Network>, tables: Arc<Tables>, domains: Bits, heuristics: Heuristics) -> Self {
        let supports = Supports::new(network.clone(), tables.clone(), heuristics.order);
        let mut last: (&[u64], Key) = (&[], 0);
        let meta = |(domain, &stencil)| {
            if !last.0.iter().eq(domain) {
                last = (domain, tables.urgency.key(domain, heuristics.order));
            }
            Meta { stencil, key: last.1, queued: false, edited: false }
        };
        let metas = domains.chunks_exact(network.words).zip(&network.stencil_of).map(meta).collect();
        let (trail, scratch) = (Vec::new(), [vec![0; network.words], Vec::new()]);
        Self { network, domains, trail, revisions: 0, metas, head: 0, tables, supports, heuristics, scratch }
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

    /// The node of the trail entry at `mark`.
    #[inline]
    pub fn node_at(&self, mark: usize) -> usize {
        self.trail[mark] as u32 as usize
    }

    /// The length of one entry of the trail.
    #[inline]
    pub fn entry_words(&self) -> usize {
        1 + self.network.words
    }

    /// Whether no node waits to be revised.
    pub fn is_settled(&self) -> bool {
        self.head == self.trail.len()
    }

    /// Has the next propagation revise the neighbours of `node`.
    #[inline]
    pub fn touch(&mut self, node: usize) {
        let meta = &mut self.metas[node];
        meta.edited = true;
        if !std::mem::replace(&mut meta.queued, true) {
            self.trail.push(node as u64 | u64::from(meta.key) << 32);
            self.trail.extend(self.network.domain(&self.domains, node).iter().copied());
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

    /// Keeps only the states in `mask`.
    pub fn keep(&mut self, node: usize, mask: &[u64]) -> Result<(), Conflict> {
        self.narrow(node, mask, 0)
    }

    /// Removes the states in `mask`.
    pub fn ban(&mut self, node: usize, mask: &[u64]) -> Result<(), Conflict> {
        self.narrow(node, mask, u64::MAX)
    }

    /// Keeps the states in `mask`, with the bits of `flip` inverted in each of its words.
    fn narrow(&mut self, node: usize, mask: &[u64], flip: u64) -> Result<(), Conflict> {
        let words = || self.domain(node).iter().zip(mask).map(|(word, mask)| (*word, word & (mask ^ flip)));
        if words().all(|(_, kept)| kept == 0) {
            return Err(Conflict::at(node));
        }
        if words().any(|(word, kept)| word != kept) {
            self.edit(node).iter_mut().zip(mask).for_each(|(word, mask)| *word &= mask ^ flip);
        }
        Ok(())
    }

    /// The node must have another state too.
    pub fn remove(&mut self, node: usize, state: usize) {
        debug_assert!(bits::count(self.domain(node)) > 1);
        bits::remove(self.edit(node), state);
    }

    /// Puts every domain back as it was at `mark`, and tells `restored` of each entry's node and mark.
    pub fn undo(&mut self, mark: usize, mut restored: impl FnMut(usize, usize)) {
        let words = self.network.words;
        for (index, entry) in self.trail[mark..].chunks_exact(words + 1).enumerate().rev() {
            let node = entry[0] as u32 as usize;
            self.metas[node] =
                Meta { key: (entry[0] >> 32) as Key, queued: false, edited: false, ..self.metas[node] };
            self.domains[node * words..][..words]
                .iter_mut()
                .zip(&entry[1..])
                .for_each(|(word, old)| *word = *old);
            restored(node, mark + index * (words + 1));
        }
        self.trail.truncate(mark);
        self.head = mark;
    }

    /// Makes the changes before `mark` final. Later marks move down by as much.
    pub fn forget(&mut self, mark: usize) {
        debug_assert!(mark <= self.head);
        self.trail.drain(..mark);
        self.head -= mark;
    }

    /// Drops the revised part of the trail if that is most of it, for a wave that will undo nothing.
    pub fn forget_revised(&mut self) {
        if 2 * self.head >= self.trail.len() {
            self.forget(self.head);
        }
    }

    /// Restores arc consistency. After a conflict, only `undo` makes the wave usable again.
    #[inline]
    pub fn propagate(&mut self) -> Result<(), Conflict> {
        self.propagate_for(u32::MAX as usize)
    }

    /// As `propagate`, but it pauses after so many entries of the trail.
    pub fn propagate_for(&mut self, entries: usize) -> Result<(), Conflict> {
        let pause = self.head.saturating_add(entries.saturating_mul(self.entry_words()));
        macro_rules! by_words {
            ($run:ident) => {
                match (self.network.words, self.tables.losses.is_some()) {
                    (1, false) => $run!(1, false),
                    (2, false) => $run!(2, false),
                    (4, false) => $run!(4, false),
                    (8, false) => $run!(8, false),

                    (4, true) => $run!(4, true),
                    (8, true) => $run!(8, true),
                    _ => $run!(0, false),
                }
            };
        }
        if self.heuristics.simd == Simd::Auto {
            #[cfg(target_arch = "x86_64")]
            if let Some(avx2) = super::kernel::Avx2::detect() {
                macro_rules! vector {
                    ($words:literal, $losses:literal) => {
                        avx2.run(
                            #[inline(always)]
                            || self.propagate_with::<$words, $losses>(avx2, pause),
                        )
                    };
                }
                return by_words!(vector);
            }
        }
        macro_rules! portable {
            ($words:literal, $losses:literal) => {
                self.propagate_with::<$words, $losses>(Portable, pause)
            };
        }
        by_words!(portable)
    }

    /// `WORDS` is the length of a domain, or 0 for any length. `LOSSES` says how supports are found.
    #[inline(always)]
    fn propagate_with<const WORDS: usize, const LOSSES: bool>(
        &mut self,
        kernel: impl Kernel,
        pause: usize,
    ) -> Result<(), Conflict> {
        let (network, tables) = (&*self.network, &*self.tables);
        let words = if WORDS == 0 { network.words } else { WORDS };
        let (domains, metas, [rare, seen]) =
            (self.domains.as_mut_slice(), self.metas.as_mut_slice(), &mut self.scratch);
        let mut masks = [[0; WORDS]; losses::MOST_RELATIONS];
        while self.head < self.trail.len().min(pause) {
            let entry = &self.trail[self.head..][..1 + words];
            let node = entry[0] as u32 as usize;
            let (own, Meta { stencil, edited, .. }) = (&domains[node * words..][..words], metas[node]);
            let (supports, key) = match &tables.losses {
                Some(losses) if LOSSES => {
                    losses.masks::<WORDS>(
                        kernel,
                        (!edited).then_some(&entry[1..]),
                        own,
                        masks.as_flattened_mut(),
                    );
                    (
                        masks[..network.common_relations].as_flattened(),
                        tables.urgency.key(own, self.heuristics.order),
                    )
                }
                _ if LOSSES => unreachable!("the caller has seen the losses"),
                _ if WORDS == 0 && !edited => self.supports.look_up_since(kernel, &entry[1..], own),
                _ => self.supports.look_up(kernel, own),
            };
            metas[node] = Meta { stencil, key, queued: false, edited: false };
            self.head += 1 + words;
            self.revisions += 1;
            for link in &network.stencils[stencil as usize] {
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
                if !std::mem::replace(&mut meta.queued, true) {
                    self.trail.push(other as u64 | u64::from(meta.key) << 32);
                    self.trail.extend_from_slice(domain);
                }
                if !kernel.retain(domain, support) {
                    return Err(Conflict::at(other));
                }
            }
        }
        Ok(())
    }
}
