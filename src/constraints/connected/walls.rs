//! A quick test of whether closing a cell of a flat grid may cut the open cells in two.
//!
//! Closed cells and the grid's edge are walls, and walls that touch are one. Closing a cell parts two of its
//! neighbours only if it completes a ring: if one wall touches it on both sides of them. That takes a few
//! look-ups in disjoint sets of corners, where a flood may have to go round a loop as long as the grid.

use crate::model::nearness::Outline;
use crate::model::space::Space;
use crate::network::cell_test::NONE;

/// Invariant: two corners are in one set exactly when a wall joins them.
pub(super) struct Walls {
    /// With no path compression, so that a union can be undone.
    parents: Vec<u32>,
    ranks: Vec<u8>,
    /// Each union in turn: the root that was hung under another, and whether that one's rank rose.
    unions: Vec<(u32, bool)>,
    /// Each closed cell in turn, with the number of unions before it.
    closings: Vec<(u32, u32)>,
    /// Each cell's place in `closings`, or `NONE` while it is open.
    places: Vec<u32>,
}

impl Walls {
    /// With every cell open. `None` unless the space is a flat grid.
    pub fn new(space: &Space) -> Option<Self> {
        let corners = space.corners()?;
        let mut walls = Self {
            parents: (0..corners as u32).collect(),
            ranks: vec![0; corners],
            unions: Vec::new(),
            closings: Vec::new(),
            places: vec![NONE; space.len()],
        };
        for cell in (0..space.len()).filter(|&cell| space.is_on_edge(cell)) {
            let Outline { sides, corners, neighbours } = space.outline(cell);
            for side in (0..sides).filter(|&side| neighbours[side].is_none()) {
                walls.join(corners[side], corners[(side + 1) % sides]);
            }
        }
        Some(walls)
    }

    fn root(&self, mut corner: u32) -> u32 {
        while self.parents[corner as usize] != corner {
            corner = self.parents[corner as usize];
        }
        corner
    }

    fn join(&mut self, a: u32, b: u32) {
        let (a, b) = (self.root(a), self.root(b));
        if a == b {
            return;
        }
        let (lower, higher) = if self.ranks[a as usize] < self.ranks[b as usize] { (a, b) } else { (b, a) };
        let rises = self.ranks[lower as usize] == self.ranks[higher as usize];
        self.parents[lower as usize] = higher;
        self.ranks[higher as usize] += u8::from(rises);
        self.unions.push((lower, rises));
    }

    pub fn close(&mut self, space: &Space, cell: usize) {
        self.close_outline(cell, &space.outline(cell));
    }

    fn close_outline(&mut self, cell: usize, outline: &Outline) {
        debug_assert_eq!(self.places[cell], NONE);
        self.places[cell] = self.closings.len() as u32;
        self.closings.push((cell as u32, self.unions.len() as u32));
        for side in 1..outline.sides {
            self.join(outline.corners[0], outline.corners[side]);
        }
    }

    /// Closes `cell`, and adds to `parted` one of its open neighbours for each piece that they may now lie in.
    /// On a grid that does not wrap, they surely do.
    pub fn close_and_part(&mut self, space: &Space, cell: usize, parted: &mut Vec<u32>) {
        let outline = space.outline(cell);
        let mut walls = [0; Outline::MOST_SIDES];
        (0..outline.sides).for_each(|corner| walls[corner] = self.root(outline.corners[corner]));
        let walls = &walls[..outline.sides];
        let open =
            |side: usize| outline.neighbours[side].filter(|&other| self.places[other as usize] == NONE);
        // Side `s` lies between the corners `s` and `s + 1`.
        let is_ring_between = |first: usize, second: usize| {
            let is_outside =
                |wall: &u32| walls[..=first].contains(wall) || walls[second + 1..].contains(wall);
            walls[first + 1..=second].iter().any(is_outside)
        };
        for side in 0..outline.sides {
            if let Some(other) = open(side)
                && (0..side).all(|earlier| open(earlier).is_none() || is_ring_between(earlier, side))
            {
                parted.push(other);
            }
        }
        self.close_outline(cell, &outline);
    }

    /// Opens `cells`, and gives the number of closings that had to be made again. That is none if these were
    /// the last cells to close, as they are after a backtrack.
    pub fn open(&mut self, space: &Space, cells: &[u32]) -> usize {
        let Some(first) = cells.iter().map(|&cell| self.places[cell as usize] as usize).min() else {
            return 0;
        };
        cells.iter().for_each(|&cell| self.places[cell as usize] = NONE);
        let unions_before = self.closings[first].1 as usize;
        for (lower, rose) in self.unions.drain(unions_before..).rev() {
            let higher = std::mem::replace(&mut self.parents[lower as usize], lower);
            self.ranks[higher as usize] -= u8::from(rose);
        }
        let mut later = self.closings.split_off(first);
        later.retain(|&(cell, _)| self.places[cell as usize] != NONE);
        for &(cell, _) in &later {
            self.places[cell as usize] = NONE;
            self.close(space, cell as usize);
        }
        later.len()
    }
}
