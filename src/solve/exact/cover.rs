//! Exact cover for a small packing: always cover the first bare cell, with each piece that fits there.
//!
//! The items are the cells, and after them each count of at most 1. Which are taken is one set of bits. For each
//! cell and each byte of that set, a table has the pieces that the byte leaves possible, so those that fit are found
//! by a few lookups and none is tried in vain.

use itertools::Itertools;
use rand::SeedableRng;
use rand::seq::SliceRandom;

use super::packing::Packing;
use super::sequence::Sequence;
use crate::base::bits;
use crate::base::budget::Budget;
use crate::base::error::Result;
use crate::base::steps;
use crate::native::random::Rng;
use crate::native::search::Progress;
use crate::native::task::Task;

const WORDS: usize = 4;
const MOST_ITEMS: usize = 64 * WORDS;
/// Where tiles may be used again, a larger grid is better served by propagation.
const MOST_CELLS_WITH_REPEATS: usize = 64;
const MOST_PIECES: usize = 1 << 16;
/// So many pieces are placed in about the time of a revision.
const PIECES_PER_REVISION: u64 = 4;

type Items = [u64; WORDS];

/// Up to 64 of the pieces that start on one cell.
struct Group {
    pieces: Vec<(usize, Items)>,
    /// Each byte of the items that they use, with those of them that each value of it leaves possible.
    tables: Vec<(usize, [u64; 256])>,
    is_last_of_cell: bool,
}

/// One cell that is being covered.
#[derive(Clone, Copy)]
struct Level {
    taken: Items,
    group: usize,
    /// The pieces of the group that fit and are yet to be tried.
    untried: u64,
    piece: usize,
}

pub(super) struct ExactCover {
    packing: Packing,
    groups: Vec<Group>,
    /// For each cell.
    first_group: Vec<usize>,
    levels: Vec<Level>,
    placed: u64,
}

impl Group {
    fn new(pieces: &[(usize, Items)]) -> Self {
        let byte_of = |items: &Items, byte: usize| (items[byte / 8] >> (byte % 8 * 8)) as u8;
        let table = |byte: usize| {
            let fitting = |value: usize| {
                pieces.iter().positions(move |piece| byte_of(&piece.1, byte) & value as u8 == 0)
            };
            (byte, std::array::from_fn(|value| fitting(value).fold(0, |set, piece| set | 1 << piece)))
        };
        // The first table is always there, so that a piece that does not exist never fits.
        let used = (0..8 * WORDS)
            .filter(|&byte| byte == 0 || pieces.iter().any(|piece| byte_of(&piece.1, byte) != 0));
        Self { pieces: pieces.to_vec(), tables: used.map(table).collect(), is_last_of_cell: false }
    }

    #[inline]
    fn fitting(&self, taken: &Items) -> u64 {
        let value = |byte: usize| (taken[byte / 8 % WORDS] >> (byte % 8 * 8)) as u8;
        self.tables.iter().fold(u64::MAX, |set, (byte, table)| set & table[usize::from(value(*byte))])
    }
}

impl ExactCover {
    pub fn may_suit(task: &Task) -> bool {
        task.network.sites.space.open_cells().nth(MOST_ITEMS).is_none()
    }

    pub fn fits(packing: &Packing) -> bool {
        let items = packing.open.len() + packing.bounds.iter().filter(|bounds| bounds[1] == 1).count();
        let is_small = items < MOST_ITEMS && packing.pieces.len() <= MOST_PIECES && !packing.open.is_empty();
        is_small
            && (packing.is_puzzle()
                || packing.open.len() <= MOST_CELLS_WITH_REPEATS && packing.bounds.is_empty())
    }

    /// `None` unless it [fits](Self::fits).
    pub fn new(packing: Packing, seed: u64, budget: &Budget) -> Result<Option<Self>> {
        if !Self::fits(&packing) {
            return Ok(None);
        }
        let order = Sequence::along_axes(&packing.network, &packing.open, &packing.groups(), budget)?;
        let cells = packing.open.len();
        let singles = packing.bounds.iter().positions(|bounds| bounds[1] == 1).collect_vec();
        let with_items = |piece: usize| {
            let placed = &packing.pieces[piece];
            let mut items = [0; WORDS];
            placed.cells.iter().for_each(|entry| bits::insert(&mut items, order.step_of[entry.0]));
            let counts = placed.gains.iter().filter_map(|gain| singles.binary_search(&gain.0).ok());
            counts.for_each(|single| bits::insert(&mut items, cells + single));
            placed
                .gains
                .iter()
                .all(|&(index, gain)| gain <= packing.bounds[index][1])
                .then_some((piece, items))
        };
        let rng = &mut Rng::seed_from_u64(seed);
        let mut groups = Vec::new();
        let mut first_group = Vec::new();
        for pieces in packing.by_first_step(&order) {
            let mut pieces = pieces.into_iter().filter_map(with_items).collect_vec();
            pieces.shuffle(rng);
            first_group.push(groups.len());
            let last = pieces.len().saturating_sub(1) / 64 * 64;
            groups.extend(pieces[..last].chunks(64).map(Group::new));
            groups.push(Group { is_last_of_cell: true, ..Group::new(&pieces[last..]) });
        }
        let first = Level { taken: [0; WORDS], group: 0, untried: groups[0].fitting(&[0; WORDS]), piece: 0 };
        Ok(Some(Self { packing, groups, first_group, levels: vec![first], placed: 0 }))
    }

    pub fn work(&self) -> u64 {
        self.placed / PIECES_PER_REVISION
    }

    /// Goes on to the next cover, or until its work in all is `work_limit`.
    pub fn advance(&mut self, work_limit: u64) -> Progress {
        let limit = work_limit.saturating_mul(PIECES_PER_REVISION);
        while self.placed < limit {
            let Some(level) = self.levels.last_mut() else { return Progress::Exhausted };
            let group = &self.groups[level.group];
            if level.untried == 0 && group.is_last_of_cell {
                self.levels.pop();
                continue;
            } else if level.untried == 0 {
                level.group += 1;
                level.untried = self.groups[level.group].fitting(&level.taken);
                continue;
            }
            let (piece, items) = &group.pieces[level.untried.trailing_zeros() as usize];
            level.untried &= level.untried - 1;
            level.piece = *piece;
            self.placed += 1;
            steps::note(1);
            let taken: Items = std::array::from_fn(|word| level.taken[word] | items[word]);
            let word = taken.iter().position(|&word| word != u64::MAX).unwrap_or(0);
            let Some(&group) = self.first_group.get(64 * word + taken[word].trailing_ones() as usize) else {
                if self.meets_counts() {
                    return Progress::Solved;
                }
                continue;
            };
            let untried = self.groups[group].fitting(&taken);
            if untried != 0 || !self.groups[group].is_last_of_cell {
                self.levels.push(Level { taken, group, untried, piece: 0 });
            }
        }
        Progress::Working
    }

    /// The items keep only the counts of at most 1 from being passed. All else is judged on a whole cover.
    fn meets_counts(&self) -> bool {
        let mut totals = vec![0; self.packing.bounds.len()];
        let gains = self.levels.iter().flat_map(|level| &self.packing.pieces[level.piece].gains);
        gains.for_each(|&(index, gain)| totals[index] += gain);
        totals.iter().zip(&self.packing.bounds).all(|(total, [min, max])| (min..=max).contains(&total))
    }

    pub fn states(&self) -> Vec<u32> {
        self.packing.states(self.levels.iter().map(|level| level.piece))
    }
}
