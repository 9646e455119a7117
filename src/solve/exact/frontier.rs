//! Counting over a moving frontier.
//!
//! The grid is filled in a fixed order. All that a partial fill means for the rest is put in a short key, and fills
//! with equal keys are counted together. The counts also number the solutions, so one can be drawn by its number.

use num_bigint::BigUint;

use super::table::{Table, number};
use crate::base::budget::Budget;
use crate::base::error::{Error, Result};

/// Whether a step had the memory, and the numbers for its keys, that it needed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Room {
    Enough,
    Exhausted,
}

/// A way to fill the grid in steps. The first key is all zeros, and so is the key of every whole solution.
pub(super) trait Machine {
    fn steps(&self) -> usize;

    fn key_words(&self) -> usize;

    /// Calls `emit` with each choice that a fill with `key` has at `step`, and the key that follows. It always gives
    /// the same, in the same order.
    fn expand(&mut self, step: usize, key: &[u64], emit: &mut dyn FnMut(u32, &[u64])) -> Room;

    /// A state for each node, given the choice at each step.
    fn states(&self, choices: &[u32]) -> Vec<u32>;

    /// The memory that it has gathered.
    fn bytes(&self) -> u64 {
        0
    }
}

/// Some bits of a key, within one word.
#[derive(Clone, Copy, Debug)]
pub(super) struct Field {
    word: usize,
    shift: u32,
    mask: u64,
}

impl Field {
    /// Takes the next `width` bits of a key, of which `used` are taken.
    pub fn take(used: &mut usize, width: u32) -> Self {
        if *used % 64 + width as usize > 64 {
            *used = used.next_multiple_of(64);
        }
        let field = Self { word: *used / 64, shift: (*used % 64) as u32, mask: u64::MAX >> (64 - width) };
        *used += width as usize;
        field
    }

    #[inline]
    pub fn get(self, key: &[u64]) -> u64 {
        key[self.word] >> self.shift & self.mask
    }

    #[inline]
    pub fn set(self, key: &mut [u64], value: u64) {
        debug_assert!(value <= self.mask);
        key[self.word] = key[self.word] & !(self.mask << self.shift) | value << self.shift;
    }
}

pub(super) struct Frontier {
    machine: Box<dyn Machine>,
    /// The steps taken, and the fills after them.
    taken: usize,
    table: Table,
    /// For a draw, the table before every `stride`th step is kept. Those between are made again when they are needed.
    checkpoints: Option<Vec<Table>>,
    stride: usize,
    most_bytes: u64,
    work: u64,
}

impl Frontier {
    pub fn new(machine: Box<dyn Machine>, most_bytes: u64, is_for_draw: bool) -> Self {
        let table = Table::first(machine.key_words());
        let stride = machine.steps().isqrt().max(1);
        Self {
            machine,
            taken: 0,
            table,
            checkpoints: is_for_draw.then(Vec::new),
            stride,
            most_bytes,
            work: 0,
        }
    }

    pub fn work(&self) -> u64 {
        self.work
    }

    pub fn has_ended(&self) -> bool {
        self.taken == self.machine.steps() || self.table.len() == 0
    }

    /// Once it has ended, the number of solutions.
    pub fn total(&self) -> BigUint {
        debug_assert!(self.has_ended() && self.table.len() <= 1);
        self.table.entries().map(|entry| number(entry.1)).sum()
    }

    /// It fails if it is stopped.
    pub fn step(&mut self, budget: &Budget) -> Result<Room> {
        if self.has_ended() {
            return Ok(Room::Enough);
        }
        let table = std::mem::replace(&mut self.table, Table::first(1));
        let Some(next) = self.successor(&table, self.taken, table.bytes(), budget)? else {
            return Ok(Room::Exhausted);
        };
        if let Some(checkpoints) =
            self.checkpoints.as_mut().filter(|_| self.taken.is_multiple_of(self.stride))
        {
            checkpoints.push(table);
        }
        self.table = next;
        self.taken += 1;
        Ok(Room::Enough)
    }

    /// The table after `step`. `held` is the memory that the caller holds in tables.
    fn successor(&mut self, table: &Table, step: usize, held: u64, budget: &Budget) -> Result<Option<Table>> {
        let kept: u64 = self.checkpoints.iter().flatten().map(Table::bytes).sum();
        // An index holds 32 bits. A list that grows doubles, and for a moment is there twice.
        let room = (self.most_bytes.saturating_sub(kept + held) / 3).min(1 << 34);
        budget.check()?;
        let mut next = table.successor();
        for (turn, (key, count)) in table.entries().enumerate() {
            budget.check_at(turn)?;
            let room_for_keys = self.machine.expand(step, key, &mut |_, key| {
                self.work += 1;
                next.add(key, count);
            });
            self.work += 1;
            if room_for_keys == Room::Exhausted || next.bytes() + self.machine.bytes() > room {
                return Ok(None);
            }
        }
        next.seal();
        Ok(Some(next))
    }

    /// Once a frontier for a draw has ended: the solution with this number, from 0. `None` if memory runs out.
    pub fn solution(&mut self, mut rank: BigUint, budget: &Budget) -> Result<Option<Vec<u32>>> {
        let mut choices = vec![0; self.machine.steps()];
        let mut target = vec![0; self.machine.key_words()];
        while let Some(checkpoint) = self.checkpoints.as_mut().and_then(Vec::pop) {
            let first = self.checkpoints.as_ref().map_or(0, Vec::len) * self.stride;
            let steps = first..choices.len().min(first + self.stride);
            let mut tables = vec![checkpoint];
            for step in first..steps.end - 1 {
                let held = tables.iter().map(Table::bytes).sum();
                let Some(next) = self.successor(&tables[step - first], step, held, budget)? else {
                    return Ok(None);
                };
                tables.push(next);
            }
            for step in steps.rev() {
                choices[step] =
                    self.step_back(&tables[step - first], step, &mut target, &mut rank, budget)?;
            }
        }
        Ok(Some(self.machine.states(&choices)))
    }

    /// Of the fills that come to `target` at `step`, finds the one numbered `rank`. Gives its choice, and leaves its
    /// key and its number before the step.
    fn step_back(
        &mut self,
        before: &Table,
        step: usize,
        target: &mut [u64],
        rank: &mut BigUint,
        budget: &Budget,
    ) -> Result<u32> {
        let mut choices = Vec::new();
        budget.check()?;
        for (turn, (key, count)) in before.entries().enumerate() {
            budget.check_at(turn)?;
            self.machine
                .expand(step, key, &mut |choice, next| choices.extend((next == target).then_some(choice)));
            for choice in choices.drain(..) {
                let count = number(count);
                if *rank < count {
                    target.copy_from_slice(key);
                    return Ok(choice);
                }
                *rank -= count;
            }
        }
        Err(Error::internal("the counts of a frontier do not add up"))
    }
}
