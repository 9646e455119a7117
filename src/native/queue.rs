//! A queue in which nothing stands twice.

use std::collections::VecDeque;

/// Numbers that wait their turn, each at most once.
#[derive(Default)]
pub(crate) struct Queue {
    waiting: VecDeque<u32>,
    is_waiting: Vec<bool>,
}

impl Queue {
    /// Empty, for numbers below `length`.
    pub fn new(length: usize) -> Self {
        Self { waiting: VecDeque::new(), is_waiting: vec![false; length] }
    }

    pub fn iter(&self) -> impl Iterator<Item = usize> + Clone {
        self.waiting.iter().map(|&index| index as usize)
    }

    pub fn retain(&mut self, stays: impl Fn(usize) -> bool) {
        self.waiting.retain(|&index| {
            self.is_waiting[index as usize] = stays(index as usize);
            self.is_waiting[index as usize]
        });
    }

    pub fn clear(&mut self) {
        self.retain(|_| false);
    }

    /// Holds every number below `length`.
    pub fn full(length: usize) -> Self {
        Self { waiting: (0..length as u32).collect(), is_waiting: vec![true; length] }
    }

    #[inline]
    pub fn push(&mut self, index: u32) {
        if !self.is_waiting[index as usize] {
            self.is_waiting[index as usize] = true;
            self.waiting.push_back(index);
        }
    }

    #[inline]
    pub fn first(&self) -> Option<usize> {
        self.waiting.front().map(|&index| index as usize)
    }

    #[inline]
    pub fn drop_first(&mut self) {
        if let Some(index) = self.waiting.pop_front() {
            self.is_waiting[index as usize] = false;
        }
    }
}
