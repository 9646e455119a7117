//! The domain of every node, kept arc consistent, with a trail that undoes changes.
//!
//! The trail is the queue too: a node is put on it with its earlier domain when it first changes, and is
//! revised when `head` gets there. Invariant: every node that is not queued has the key of its domain, and
//! its neighbours hold only what it supports. Marks are taken while nothing is queued, so undoing keeps that.
//!
//! A lazy wave excuses the nodes that still have many states from the second half of that. What they would
//! rule out far away is costly to find and seldom matters, and is found anyway once they have few left.

use std::sync::Arc;

use super::heuristics::{Heuristics, Order, Simd};
use super::kernel::{Kernel, Portable};
use super::losses;
use super::policy::Laziness;
use super::supports::{Supports, Tables};
use super::urgency::{DECIDED, Key};
use crate::base::bits::{self, Bits};
use crate::base::budget::Budget;
use crate::base::steps;
use crate::base::tuning::TUNING;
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
    /// In a lazy wave: how many states it had when it last revised its neighbours, or `MUST_REVISE`.
    revised_with: u16,
    queued: bool,
    /// Queued from outside propagation, so its earlier domain says nothing about its neighbours.
    edited: bool,
}

/// The entries of the trail that are revised between two looks at the work done.
const ENTRIES_AT_A_TIME: usize = 1 << 13;

const MUST_REVISE: u16 = u16::MAX;

impl Meta {
    /// The first word of a trail entry.
    #[inline]
    fn saved(self, node: usize) -> u64 {
        node as u64 | u64::from(self.key) << 32 | u64::from(self.revised_with) << 48
    }

    #[inline]
    fn restore(&mut self, saved: u64) {
        self.key = (saved >> 32) as Key;
        self.revised_with = (saved >> 48) as u16;
        self.queued = false;
        self.edited = false;
    }
}

pub(crate) struct Wave {
    pub network: Arc<Network>,
    pub domains: Bits,
    /// Entries of one word for the node and its key, then its earlier domain.
    trail: Vec<u64>,
    /// Nodes revised so far: the measure of work.
    pub(super) revisions: u64,
    budget: Budget,
    /// The work at which the budget is next looked at.
    next_poll: u64,
    pub(super) laziness: Option<Laziness>,
    /// Whether a propagator may report a conflict that it has not proved, and whether one has.
    pub(super) may_guess: bool,
    pub(super) has_guessed: bool,
    metas: Vec<Meta>,
    head: usize,
    tables: Arc<Tables>,
    supports: Supports,
    heuristics: Heuristics,
    scratch: [Vec<u64>; 2],
}

impl Wave {
    /// The memory that a wave of this network takes, before it has a trail.
    pub fn bytes(network: &Network) -> u64 {
        network.nodes() as u64 * (8 * network.words + size_of::<Meta>()) as u64
    }

    /// No domain may be empty.
    pub fn new(
        network: Arc<Network>,
        tables: Arc<Tables>,
        domains: Bits,
        heuristics: Heuristics,
        budget: &Budget,
    ) -> Self {
        let supports = Supports::new(network.clone(), tables.clone(), heuristics.order);
        let mut last: (&[u64], Key, u16) = (&[], 0, 0);
        let meta = |(domain, &stencil)| {
            if !last.0.iter().eq(domain) {
                let count = bits::count(domain).min(MUST_REVISE.into()) as u16;
                last = (domain, tables.urgency.key(domain, heuristics.order), count);
            }
            Meta { stencil, key: last.1, revised_with: last.2, queued: false, edited: false }
        };
        let metas = domains.chunks_exact(network.words).zip(&network.stencil_of).map(meta).collect();
        let trail = Vec::new();
        let scratch = [vec![0; network.words], Vec::new()];
        Self {
            network,
            domains,
            trail,
            revisions: 0,
            budget: budget.clone(),
            next_poll: TUNING.work_between_polls,
            laziness: None,
            may_guess: false,
            has_guessed: false,
            metas,
            head: 0,
            tables,
            supports,
            heuristics,
            scratch,
        }
    }

    #[inline]
    pub fn domain(&self, node: usize) -> &[u64] {
        self.network.domain(&self.domains, node)
    }

    #[inline]
    pub fn key(&self, node: usize) -> Key {
        self.metas[node].key
    }

    #[inline]
    pub fn is_decided(&self, node: usize) -> bool {
        self.key(node) == DECIDED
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

    /// The node of each trail entry from `mark` on, with its domain as it is now.
    #[inline]
    pub fn changed_since(&self, mark: usize) -> impl Iterator<Item = (usize, &[u64])> {
        let nodes = self.trail[mark..].iter().step_by(self.entry_words()).map(|&entry| entry as u32 as usize);
        nodes.map(|node| (node, self.domain(node)))
    }

    pub fn order(&self) -> Order {
        self.heuristics.order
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
            self.trail.push(meta.saved(node));
            self.trail.extend(self.network.domain(&self.domains, node).iter().copied());
        }
    }

    #[inline]
    fn edit(&mut self, node: usize) -> &mut [u64] {
        self.touch(node);
        &mut self.domains[node * self.network.words..][..self.network.words]
    }

    /// Adds an arc-consistent domain to that of `node`, which so has nothing to take from its neighbours.
    pub fn widen(&mut self, node: usize, domain: &[u64]) {
        bits::extend(self.edit(node), domain);
        self.metas[node].revised_with = bits::count(self.domain(node)).min(MUST_REVISE.into()) as u16;
    }

    /// As `widen`, but the node loses the states that `domain` lacks.
    pub fn reset(&mut self, node: usize, domain: &[u64]) {
        self.edit(node).fill(0);
        self.widen(node, domain);
    }

    /// Has the next propagation revise the neighbours of `node`, however lazy the wave is.
    pub fn revise_from(&mut self, node: usize) {
        self.touch(node);
        self.metas[node].revised_with = MUST_REVISE;
    }

    #[inline]
    pub fn is_queued(&self, node: usize) -> bool {
        self.metas[node].queued
    }

    #[inline]
    pub fn assign(&mut self, node: usize, state: usize) {
        for (index, word) in self.edit(node).iter_mut().enumerate() {
            *word = u64::from(index == state / 64) << (state % 64);
        }
    }

    /// Asks to report a conflict that is likely but not proved. If that is allowed, the search can prove nothing more.
    pub fn guess(&mut self) -> bool {
        self.has_guessed |= self.may_guess;
        self.may_guess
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
            self.metas[node].restore(entry[0]);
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

    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    /// For a wave that is kept from one question to the next.
    pub fn renew(&mut self, budget: &Budget) {
        self.budget = budget.clone();
    }

    /// Counts work. Once the budget is spent this is a conflict, which ends any propagation and any search. So a
    /// conflict proves nothing if [`Budget::was_spent`].
    #[inline]
    pub fn charge(&mut self, work: u64) -> Result<(), Conflict> {
        self.revisions += work;
        if self.revisions < self.next_poll { Ok(()) } else { self.poll() }
    }

    #[cold]
    fn poll(&mut self) -> Result<(), Conflict> {
        // A long trail would double in one allocation, which is more than the budget keeps in hand.
        if self.trail.try_reserve(self.trail.len() / 4).is_err() {
            self.budget.run_out_of_memory();
        }
        if self.budget.is_spent() {
            return Err(Conflict { place: None });
        }
        self.next_poll = self.revisions + TUNING.work_between_polls;
        Ok(())
    }

    /// Restores arc consistency. After a conflict, only `undo` makes the wave usable again.
    #[inline]
    pub fn propagate(&mut self) -> Result<(), Conflict> {
        self.charge(0)?;
        while !self.is_settled() {
            self.propagate_some()?;
            self.charge(0)?;
        }
        Ok(())
    }

    /// As `propagate`, for a wave that will undo nothing. If the budget is spent, the domains are as far as they came.
    pub fn settle(&mut self) -> Result<(), Conflict> {
        while !self.is_settled() {
            self.propagate_some()?;
            if 2 * self.head >= self.trail.len() {
                self.forget(self.head);
            }
            self.charge(0)?;
        }
        Ok(())
    }

    fn propagate_some(&mut self) -> Result<(), Conflict> {
        let pause = self.head + ENTRIES_AT_A_TIME * self.entry_words();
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
        let network = &*self.network;
        let tables = &*self.tables;
        let words = if WORDS == 0 { network.words } else { WORDS };
        let domains = self.domains.as_mut_slice();
        let metas = self.metas.as_mut_slice();
        let [rare, seen] = &mut self.scratch;
        let laziness = self.laziness.filter(|_| WORDS != 1);
        let mut masks = [[0; WORDS]; losses::MOST_RELATIONS];
        while self.head < self.trail.len().min(pause) {
            steps::note(1);
            let entry = &self.trail[self.head..][..1 + words];
            let node = entry[0] as u32 as usize;
            let states = &domains[node * words..][..words];
            let Meta { stencil, edited, .. } = metas[node];
            let is_lazy = laziness.is_some();
            let count = if is_lazy || WORDS == 0 { bits::count(states) } else { 0 };
            let mut revised_with = metas[node].revised_with;
            if let Some(Laziness { above, percent }) = laziness
                && count > above
                && count * 100 > usize::from(revised_with) * percent
            {
                let key = self.supports.key(states, count);
                metas[node] = Meta { stencil, key, revised_with, queued: false, edited: false };
                self.head += 1 + words;
                self.revisions += 1;
                continue;
            }
            let is_old_revised =
                !edited && (!is_lazy || (LOSSES && bits::count(&entry[1..]) == usize::from(revised_with)));
            let old = is_old_revised.then_some(&entry[1..]);
            revised_with = count.min(MUST_REVISE.into()) as u16;
            let (supports, key) = match &tables.losses {
                Some(losses) if LOSSES => {
                    losses.masks::<WORDS>(kernel, old, states, masks.as_flattened_mut());
                    (
                        masks[..network.common_relations].as_flattened(),
                        tables.urgency.key(states, self.heuristics.order),
                    )
                }
                _ if LOSSES => unreachable!("the caller has seen the losses"),
                _ if WORDS == 0 => self.supports.look_up_long(kernel, states, count),
                _ => self.supports.look_up(kernel, states),
            };
            metas[node] = Meta { stencil, key, revised_with, queued: false, edited: false };
            self.head += 1 + words;
            self.revisions += 1;
            for link in &network.stencils[stencil as usize] {
                let other = link.target(node);
                let relation = link.relation as usize;
                // A decided neighbour has left this node only states that support it.
                if (WORDS == 0 || WORDS >= 4)
                    && !edited
                    && metas[other].key == DECIDED
                    && !metas[other].queued
                    && other != node
                {
                    continue;
                }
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
                    self.trail.push(meta.saved(other));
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
