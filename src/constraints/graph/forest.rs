//! Disjoint sets from which edges can be taken out again, and that know whether a ring is odd.

use super::Plane;
use crate::network::cell_test::NONE;

/// An edge that has been added.
#[derive(Clone, Copy)]
struct Entry {
    edge: u32,
    ends: [u32; 2],
    is_odd: bool,
    /// The root that it hung under another, or `NONE` if it closed a ring.
    lower: u32,
    /// Whether the other root's rank rose.
    rose: bool,
}

/// With no path compression, so that a union can be undone.
pub(in crate::constraints) struct Forest {
    parents: Vec<u32>,
    ranks: Vec<u8>,
    /// Whether the way from each point to its parent is odd.
    is_odd: Vec<bool>,
    log: Vec<Entry>,
    /// Each edge's place in `log`, or `NONE`.
    places: Vec<u32>,
}

impl Forest {
    pub fn new(points: usize, edges: usize) -> Self {
        Self {
            parents: (0..points as u32).collect(),
            ranks: vec![0; points],
            is_odd: vec![false; points],
            log: Vec::new(),
            places: vec![NONE; edges],
        }
    }

    /// The corners of a plane, joined by its rim. A wall is added by the number of the edge that it cuts.
    pub fn of_walls(plane: &Plane) -> Self {
        let mut forest = Self::new(plane.corners, plane.walls.len());
        for &ends in &plane.rim {
            forest.join(NONE, ends, false);
        }
        forest
    }

    #[inline]
    pub fn has(&self, edge: usize) -> bool {
        self.places[edge] != NONE
    }

    /// The root of `point`, and whether the way there is odd.
    #[inline]
    fn root(&self, mut point: u32) -> (u32, bool) {
        let mut is_odd = false;
        while self.parents[point as usize] != point {
            is_odd ^= self.is_odd[point as usize];
            point = self.parents[point as usize];
        }
        (point, is_odd)
    }

    /// If edges lead from one of `ends` to the other: whether an odd number of them are odd.
    #[inline]
    pub fn way_between(&self, ends: [u32; 2]) -> Option<bool> {
        let [a, b] = ends.map(|end| self.root(end));
        (a.0 == b.0).then_some(a.1 ^ b.1)
    }

    pub fn add(&mut self, edge: usize, ends: [u32; 2], is_odd: bool) {
        debug_assert!(!self.has(edge));
        self.places[edge] = self.log.len() as u32;
        let entry = self.join(edge as u32, ends, is_odd);
        self.log.push(entry);
    }

    fn join(&mut self, edge: u32, ends: [u32; 2], is_odd: bool) -> Entry {
        let [(a, a_is_odd), (b, b_is_odd)] = ends.map(|end| self.root(end));
        if a == b {
            return Entry { edge, ends, is_odd, lower: NONE, rose: false };
        }
        let (lower, higher) = if self.ranks[a as usize] < self.ranks[b as usize] { (a, b) } else { (b, a) };
        let rose = self.ranks[lower as usize] == self.ranks[higher as usize];
        self.parents[lower as usize] = higher;
        self.is_odd[lower as usize] = a_is_odd ^ b_is_odd ^ is_odd;
        self.ranks[higher as usize] += u8::from(rose);
        Entry { edge, ends, is_odd, lower, rose }
    }

    /// Takes out those of `edges` that are in, and gives the number of later ones that had to be added again.
    /// That is none if these were the last to be added, as they are after a backtrack.
    pub fn remove(&mut self, edges: impl Iterator<Item = usize>) -> usize {
        let first = edges.map(|edge| std::mem::replace(&mut self.places[edge], NONE)).min().unwrap_or(NONE);
        if first == NONE {
            return 0;
        }
        let mut later = self.log.split_off(first as usize);
        for entry in later.iter().rev().filter(|entry| entry.lower != NONE) {
            let higher = std::mem::replace(&mut self.parents[entry.lower as usize], entry.lower);
            self.ranks[higher as usize] -= u8::from(entry.rose);
        }
        later.retain(|entry| self.has(entry.edge as usize));
        for entry in &later {
            self.places[entry.edge as usize] = NONE;
            self.add(entry.edge as usize, entry.ends, entry.is_odd);
        }
        later.len()
    }
}
