//! A breadth-first search that costs nothing for the cells that it does not reach.

use crate::network::global::{NONE, Truth};
use crate::network::sites::Sites;

pub(super) struct Flood {
    /// What each reached cell was marked with, and otherwise `NONE`.
    pub marks: Vec<u32>,
    pub reached: Vec<u32>,
    /// How many of the reached cells have spread.
    spent: usize,
}

impl Flood {
    pub fn new(cells: usize) -> Self {
        Self { marks: vec![NONE; cells], reached: Vec::new(), spent: 0 }
    }

    pub fn clear(&mut self) {
        self.reached.drain(..).for_each(|cell| self.marks[cell as usize] = NONE);
        self.spent = 0;
    }

    pub fn reach(&mut self, cell: u32, mark: u32) {
        self.marks[cell as usize] = mark;
        self.reached.push(cell);
    }

    pub fn start(&mut self, cell: u32) {
        self.clear();
        self.reach(cell, cell);
    }

    /// Spreads from one more cell, and gives it. Its open neighbours are marked with it.
    #[inline]
    pub fn spread(&mut self, sites: &Sites, truths: &[Truth]) -> Option<u32> {
        let cell = *self.reached.get(self.spent)?;
        self.spent += 1;
        for &other in sites.neighbours(cell as usize) {
            if truths[other as usize] != Truth::No && self.marks[other as usize] == NONE {
                self.reach(other, cell);
            }
        }
        Some(cell)
    }

    /// The way from a reached cell back to the start.
    pub fn way_back(&self, cell: u32) -> Vec<u32> {
        std::iter::successors(Some(cell), |&cell| {
            Some(self.marks[cell as usize]).filter(|&before| before != cell)
        })
        .collect()
    }
}
