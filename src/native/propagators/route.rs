//! `path`: one way between the ends is kept in mind, and mended where it is cut.

use std::sync::Arc;

use super::flood::Flood;
use super::{Propagator, rule};
use crate::native::wave::{Conflict, Wave};
use crate::network::global::{Global, NONE, Truth};

/// Undoing only opens cells, so a way that is whole stays whole.
pub(super) struct Route {
    global: Arc<Global>,
    truths: Vec<Truth>,
    /// From one end to the other. Empty until the first is found.
    way: Vec<u32>,
    on_way: Vec<bool>,
    /// Some cell of the way may have closed.
    doubtful: bool,
    floods: [Flood; 2],
}

impl Route {
    pub fn new(global: Arc<Global>, cells: usize) -> Self {
        let floods = [Flood::new(cells), Flood::new(cells)];
        Self {
            global,
            truths: vec![Truth::No; cells],
            way: Vec::new(),
            on_way: vec![false; cells],
            doubtful: true,
            floods,
        }
    }

    /// Takes `walk` as the way, less its loops.
    fn follow(&mut self, walk: Vec<u32>) {
        self.way.drain(..).for_each(|cell| self.on_way[cell as usize] = false);
        for cell in walk {
            while self.on_way[cell as usize] {
                self.way.pop().into_iter().for_each(|last| self.on_way[last as usize] = false);
            }
            self.on_way[cell as usize] = true;
            self.way.push(cell);
        }
    }
}

impl Propagator for Route {
    fn observe(&mut self, wave: &Wave, cell: usize, node: usize, _slot: usize) {
        self.truths[cell] = rule!(self.global, Reach).test.truth(cell, wave.domain(node));
        self.doubtful |= self.on_way[cell] && self.truths[cell] == Truth::No;
    }

    /// Floods from both sides of the gap in turn, so that the work is that of the smaller side at most.
    fn enforce(&mut self, wave: &mut Wave) -> Result<(), Conflict> {
        let Some(ends) = rule!(self.global, Reach).ends.filter(|_| self.doubtful) else { return Ok(()) };
        let (ends, is_closed) =
            (ends.map(|end| end as u32), |cell: &u32| self.truths[*cell as usize] == Truth::No);
        // The ends always pass, so a gap has some of the way on each side.
        let (head, tail) = match self.way.iter().position(is_closed).zip(self.way.iter().rposition(is_closed))
        {
            Some((first, last)) => (&self.way[..first], &self.way[last + 1..]),
            None if self.way.is_empty() => ends.split_at(1),
            None => {
                self.doubtful = false;
                return Ok(());
            }
        };
        self.floods[0].start(head[head.len() - 1]);
        self.floods[1].start(tail[0]);
        let mut side = 0;
        let meeting = loop {
            let cell = self.floods[side].spread(&wave.network.sites, &self.truths).ok_or(Conflict(None))?;
            side ^= 1;
            if self.floods[side].marks[cell as usize] != NONE {
                break cell;
            }
        };
        let [mut there, back] = [0, 1].map(|side| self.floods[side].way_back(meeting));
        there.reverse();
        self.follow([head, &there, &back, tail].concat());
        self.doubtful = false;
        Ok(())
    }
}
