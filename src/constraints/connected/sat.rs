//! Clauses for `path` and `connected`. See `encodings/path.md` and `encodings/connected.md`.

use std::iter::once;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Connection;
use crate::network::sites::Sites;
use crate::sat::cnf::{Assignment, Cnf, FALSE, Lit, Sink, TRUE};
use crate::sat::encode::Encoder;
use crate::sat::encode::one_hot::at_most_one;

pub(super) fn encode(rule: &Connection, encoder: &mut Encoder<'_>) {
    let sites = &encoder.subject.network.sites;
    let tests: Vec<_> = (0..sites.space.len()).map(|cell| encoder.test(cell, rule.test.mask(cell))).collect();
    match (tests.iter().copied().collect::<Option<Vec<Lit>>>(), rule.ends) {
        (Some(tests), Some(ends)) if encoder.subject.nodes.is_none() => {
            path(&tests, ends, sites, encoder.cnf)
        }
        (Some(tests), None) if !encoder.subject.lazy => connected(&tests, sites, encoder.cnf),
        _ => encoder.lazy.push(Lazy { tests, ends: rule.ends }),
    }
}

fn passable_neighbours(tests: &[Lit], sites: &Sites, cell: usize) -> Vec<usize> {
    sites
        .neighbours(cell)
        .iter()
        .map(|&other| other as usize)
        .filter(|&other| tests[other] != FALSE)
        .unique()
        .collect()
}

/// Steps lead on from the start, and no cell is entered twice, so they must come to the goal.
pub(crate) fn path<S: Sink + ?Sized>(
    tests: &[Lit],
    [start, goal]: [usize; 2],
    sites: &Sites,
    cnf: &mut Cnf<S>,
) {
    let mut steps: FxHashMap<(usize, usize), Lit> = FxHashMap::default();
    let mut step = |from: usize, to: usize, cnf: &mut Cnf<S>| match from == goal || to == start {
        true => FALSE,
        false => *steps.entry((from, to)).or_insert_with(|| cnf.fresh()),
    };
    [start, goal].iter().for_each(|&end| cnf.add([tests[end]]));
    for cell in (0..tests.len()).filter(|&cell| tests[cell] != FALSE && start != goal) {
        if cnf.is_halted() {
            return;
        }
        let neighbours = passable_neighbours(tests, sites, cell);
        let entries = neighbours.iter().map(|&other| step(other, cell, cnf)).collect_vec();
        let exits = neighbours.iter().map(|&other| step(cell, other, cnf)).collect_vec();
        at_most_one(&entries, cnf);
        for &entry in entries.iter().chain((cell == start).then_some(&TRUE)) {
            cnf.add([-entry, tests[cell]]);
            if cell != goal {
                cnf.add(once(-entry).chain(exits.iter().copied()));
            }
        }
        // Redundant, but they let a solver work back from the goal, and keep it from loose ends.
        at_most_one(&exits, cnf);
        for &exit in exits.iter().chain((cell == goal).then_some(&TRUE)).filter(|_| cell != start) {
            cnf.add(once(-exit).chain(entries.iter().copied()));
        }
    }
}

/// Every passing cell but the first has a passing neighbour of lower rank, so all lead to the first.
/// Of equal ranks the earlier cell counts as lower, so ranks need differ only where the way turns back.
pub(crate) fn connected<S: Sink + ?Sized>(tests: &[Lit], sites: &Sites, cnf: &mut Cnf<S>) {
    let cells = (0..tests.len()).filter(|&cell| tests[cell] != FALSE).collect_vec();
    let digits = cells.len().next_power_of_two().ilog2() as usize;
    let mut ranks = vec![Vec::new(); tests.len()];
    cells.iter().for_each(|&cell| ranks[cell] = (0..digits).map(|_| cnf.fresh()).collect());
    let mut earlier = FALSE;
    for &cell in &cells {
        if cnf.is_halted() {
            return;
        }
        let mut parents = Vec::new();
        for other in passable_neighbours(tests, sites, cell) {
            let (mut below, tie) = (cnf.fresh(), if other < cell { TRUE } else { FALSE });
            parents.push(below);
            cnf.add([-below, tests[other]]);
            // `below` says that the other rank is the lower one in the digits from here down.
            for (digit, (&theirs, &ours)) in ranks[other].iter().zip(&ranks[cell]).enumerate() {
                let rest = if digit + 1 < digits { cnf.fresh() } else { tie };
                cnf.add([-below, -theirs, ours]);
                cnf.add([-below, ours, rest]);
                cnf.add([-below, -theirs, rest]);
                below = rest;
            }
        }
        cnf.add([-tests[cell], -earlier].into_iter().chain(parents));
        let so_far = cnf.fresh();
        cnf.add([-tests[cell], so_far]);
        cnf.add([-earlier, so_far]);
        earlier = so_far;
    }
}

/// Connectivity that is checked on each model, and encoded only where one breaks it.
pub(crate) struct Lazy {
    /// For each cell; `None` where it may pass and is not encoded.
    pub tests: Vec<Option<Lit>>,
    pub ends: Option<[usize; 2]>,
}

impl Lazy {
    /// Clauses that `model` breaks and no solution does; none if it is connected.
    pub fn cuts(&self, model: &Assignment, sites: &Sites) -> Vec<Vec<Lit>> {
        let passes = |cell: usize| self.tests[cell].is_none_or(|test| model.holds(test));
        let needed = match self.ends {
            Some(ends) => ends.to_vec(),
            None => {
                (0..self.tests.len()).filter(|&cell| self.tests[cell].is_some() && passes(cell)).collect()
            }
        };
        let mut reached = vec![false; self.tests.len()];
        // For each piece: its size, a cell that must be joined, and the cells that shut it in.
        let mut pieces: Vec<(usize, Lit, Vec<Lit>)> = Vec::new();
        for seed in needed {
            if std::mem::replace(&mut reached[seed], true) {
                continue;
            }
            let (mut piece, mut todo) = ((0, self.tests[seed].unwrap_or(TRUE), Vec::new()), vec![seed]);
            while let Some(cell) = todo.pop() {
                piece.0 += 1;
                piece.1 = if self.tests[cell] == Some(TRUE) { TRUE } else { piece.1 };
                for other in sites.neighbours(cell).iter().map(|&other| other as usize) {
                    if !passes(other) {
                        piece.2.extend(self.tests[other]);
                    } else if !std::mem::replace(&mut reached[other], true) {
                        todo.push(other);
                    }
                }
            }
            pieces.push(piece);
        }
        pieces.sort_by_key(|piece| piece.0);
        let Some((_, largest, _)) = pieces.pop() else { return Vec::new() };
        pieces
            .into_iter()
            .map(|(_, own, wall)| [-own, -largest].into_iter().chain(wall.into_iter().unique()).collect())
            .collect()
    }
}
