//! A frontier for a packing. A step covers one cell, and the key has only which cells ahead are covered, so it has
//! far fewer values than one that knows by what.

use itertools::Itertools;

use super::counters::Counters;
use super::frontier::{Field, Machine, Room};
use super::packing::Packing;
use super::sequence::Sequence;
use crate::base::bits::{self, Bits};
use crate::base::budget::Budget;
use crate::base::error::Result;

/// The choice at a cell that is covered already.
const NO_PIECE: u32 = u32::MAX;

pub(super) struct Pieces {
    packing: Packing,
    // These two are by step.
    fields: Vec<Field>,
    /// The pieces that start there, each with the bits of its cells.
    starting: Vec<Vec<(usize, Bits)>>,
    counters: Counters,
    next: Vec<u64>,
}

impl Pieces {
    /// `None` if it is too wide.
    pub fn new(packing: Packing, budget: &Budget) -> Result<Option<Self>> {
        let Some(order) = Sequence::new(&packing.network, &packing.open, &packing.groups(), budget)? else {
            return Ok(None);
        };
        let mut used = 0;
        let fields = order.fields(1, &mut used);
        let words = used.div_ceil(64);
        budget.reserve(8 * (packing.pieces.len() * (words + 6)) as u64, "a count of this grid")?;
        let starting = packing.by_first_step(&order);
        let gains = |pieces: &Vec<usize>| {
            pieces.iter().flat_map(|&piece| packing.pieces[piece].gains.clone()).collect()
        };
        let counters = Counters::new(&packing.bounds, &starting.iter().map(gains).collect_vec(), &mut used);
        let with_bits = |piece: usize| {
            let mut mask = vec![0; words];
            packing.pieces[piece]
                .cells
                .iter()
                .for_each(|entry| fields[order.step_of[entry.0]].set(&mut mask, 1));
            (piece, mask)
        };
        let starting =
            starting.into_iter().map(|pieces| pieces.into_iter().map(with_bits).collect()).collect();
        // With no step, no count would ever be looked at.
        Ok((!fields.is_empty()).then(|| Self {
            packing,
            fields,
            starting,
            counters,
            next: vec![0; used.div_ceil(64)],
        }))
    }
}

impl Machine for Pieces {
    fn steps(&self) -> usize {
        self.fields.len()
    }

    fn key_words(&self) -> usize {
        self.next.len()
    }

    fn expand(&mut self, step: usize, key: &[u64], emit: &mut dyn FnMut(u32, &[u64])) -> Room {
        let mut choose = |choice: u32, mask: &[u64], gains: &[(usize, u64)]| {
            self.next.copy_from_slice(key);
            bits::extend(&mut self.next, mask);
            self.fields[step].set(&mut self.next, 0);
            if self.counters.advance(step, gains, &mut self.next) {
                emit(choice, &self.next);
            }
        };
        if self.fields[step].get(key) == 1 {
            choose(NO_PIECE, &[], &[]);
            return Room::Enough;
        }
        for (piece, mask) in self.starting[step].iter().filter(|entry| !bits::intersects(key, &entry.1)) {
            choose(*piece as u32, mask, &self.packing.pieces[*piece].gains);
        }
        Room::Enough
    }

    fn states(&self, choices: &[u32]) -> Vec<u32> {
        self.packing.states(choices.iter().filter(|&&choice| choice != NO_PIECE).map(|&piece| piece as usize))
    }
}
