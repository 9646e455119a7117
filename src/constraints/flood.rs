//! A breadth-first search over the cells of a solution, for judges and routes.

use std::collections::VecDeque;

use crate::verify::Filled;

/// The cells of a solution that some starts lead to, each with a shortest way there.
pub(super) struct Flood {
    /// The cell before each. A start is its own.
    before: Vec<Option<u32>>,
    /// In the order in which they were reached.
    pub cells: Vec<u32>,
}

impl Flood {
    /// `onward` visits the cells that one leads to.
    pub fn new(
        filled: &Filled<'_>,
        starts: impl IntoIterator<Item = usize>,
        onward: impl Fn(usize, &mut dyn FnMut(usize)),
    ) -> Self {
        let mut flood = Self { before: vec![None; filled.space().len()], cells: Vec::new() };
        let mut front: VecDeque<usize> = starts.into_iter().collect();
        front.iter().for_each(|&start| flood.before[start] = Some(start as u32));
        while let Some(cell) = front.pop_front() {
            flood.cells.push(cell as u32);
            onward(cell, &mut |other| {
                if flood.before[other].is_none() {
                    flood.before[other] = Some(cell as u32);
                    front.push_back(other);
                }
            });
        }
        flood
    }

    pub fn has(&self, cell: usize) -> bool {
        self.before[cell].is_some()
    }

    /// Routes that between them lead to all of `goals`. Each begins on a start, or where it leaves those before it.
    pub fn branches_to(&self, goals: impl Iterator<Item = usize>) -> Vec<Vec<usize>> {
        let mut is_on_route = vec![false; self.before.len()];
        let branch = |goal: usize| {
            let mut branch = vec![Some(goal).filter(|&goal| self.has(goal) && !is_on_route[goal])?];
            let mut cell = goal;
            while !std::mem::replace(&mut is_on_route[cell], true)
                && let Some(before) =
                    self.before[cell].map(|before| before as usize).filter(|&before| before != cell)
            {
                branch.push(before);
                cell = before;
            }
            branch.reverse();
            Some(branch)
        };
        goals.filter_map(branch).collect()
    }

    /// The cells from a start to `goal`, if that was reached.
    pub fn route_to(&self, goal: usize) -> Option<Vec<usize>> {
        self.before[goal]?;
        let earlier =
            |&cell: &usize| self.before[cell].map(|before| before as usize).filter(|&before| before != cell);
        let mut route: Vec<usize> = std::iter::successors(Some(goal), earlier).collect();
        route.reverse();
        Some(route)
    }
}
