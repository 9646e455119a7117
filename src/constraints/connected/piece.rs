//! A connected set of cells, kept connected while cells leave and join it.

use super::walls::Walls;
use crate::network::cell_test::NONE;
use crate::network::sites::Sites;

/// A flood from one neighbour of a cell that has just left.
#[derive(Clone, Copy)]
struct Flood {
    /// The flood that it has run into, or else its own number.
    merged_into: u32,
    /// Its cells that have yet to spread. At 0 it has run dry, and holds a whole part.
    waiting: u32,
    /// How many of its cells are needed.
    needed: usize,
}

/// What the leaving of a cell did to the piece.
pub(super) enum Removal {
    /// The piece is whole, less the cells that were cut off, none of them needed.
    Done,
    /// Needed cells would lie in two parts. Nothing has changed.
    Parts,
    /// Every needed cell would lie in a part that is cut off. Nothing has changed.
    Strands,
}

/// Invariant: the members are connected, and the walls are all the other cells.
pub(super) struct Piece {
    is_member: Vec<bool>,
    /// On a flat grid.
    walls: Option<Walls>,
    /// The flood that has reached each cell, and otherwise `NONE`.
    flood_of: Vec<u32>,
    reached: Vec<u32>,
    floods: Vec<Flood>,
    seeds: Vec<u32>,
    /// The cells looked at since this was last taken.
    pub work: usize,
}

impl Piece {
    /// The cells that `start` reaches through `passable` ones.
    pub fn new(sites: &Sites, start: usize, passable: impl Fn(usize) -> bool) -> Self {
        let space = &sites.space;
        let mut piece = Self {
            is_member: vec![false; space.len()],
            walls: None,
            flood_of: vec![NONE; space.len()],
            reached: Vec::new(),
            floods: Vec::new(),
            seeds: Vec::new(),
            work: space.len(),
        };
        piece.grow(sites, vec![start as u32], passable);
        piece.walls = Walls::new(space);
        if let Some(walls) = &mut piece.walls {
            (0..space.len()).filter(|&cell| !piece.is_member[cell]).for_each(|cell| walls.close(space, cell));
        }
        piece
    }

    #[inline]
    pub fn contains(&self, cell: usize) -> bool {
        self.is_member[cell]
    }

    pub fn touches(&self, sites: &Sites, cell: usize) -> bool {
        sites.neighbours(cell).iter().any(|&other| self.is_member[other as usize])
    }

    /// Adds `cells`, which touch the piece and are not in it, and all that they reach through `passable` cells.
    pub fn grow(&mut self, sites: &Sites, mut cells: Vec<u32>, passable: impl Fn(usize) -> bool) {
        cells.iter().for_each(|&cell| self.is_member[cell as usize] = true);
        let mut next = 0;
        while let Some(&cell) = cells.get(next) {
            next += 1;
            for &other in sites.neighbours(cell as usize) {
                if !self.is_member[other as usize] && passable(other as usize) {
                    self.is_member[other as usize] = true;
                    cells.push(other);
                }
            }
        }
        self.work += cells.len();
        if let Some(walls) = &mut self.walls {
            self.work += walls.open(&sites.space, &cells);
        }
    }

    /// Takes `cell` out, with the parts that it cuts off, which are added to `cut_off`. The piece has
    /// `needed_cells` cells that are `needed`, at least one, and `cell` is not among them.
    pub fn remove(
        &mut self,
        sites: &Sites,
        cell: usize,
        needed: impl Fn(usize) -> bool,
        needed_cells: usize,
        cut_off: &mut Vec<u32>,
    ) -> Removal {
        debug_assert!(self.is_member[cell] && !needed(cell) && needed_cells > 0);
        self.is_member[cell] = false;
        self.seeds.clear();
        match &mut self.walls {
            Some(walls) => walls.close_and_part(&sites.space, cell, &mut self.seeds),
            None => self.seeds.extend(sites.neighbours(cell).iter().filter(|&&c| self.is_member[c as usize])),
        }
        if self.seeds.len() < 2 {
            return Removal::Done;
        }
        let removal = self.flood(sites, needed, needed_cells);
        let reached = std::mem::take(&mut self.reached);
        self.work += reached.len();
        for &other in &reached {
            let flood = self.leader(self.flood_of[other as usize]);
            self.flood_of[other as usize] = NONE;
            if matches!(removal, Removal::Done) && self.floods[flood].waiting == 0 {
                self.is_member[other as usize] = false;
                self.walls.iter_mut().for_each(|walls| walls.close(&sites.space, other as usize));
                cut_off.push(other);
            }
        }
        self.reached = reached;
        if !matches!(removal, Removal::Done) {
            self.grow(sites, vec![cell as u32], |_| false);
        }
        removal
    }

    /// Floods from every seed in step until one flood is left, so the work is that of the smaller parts.
    fn flood(&mut self, sites: &Sites, needed: impl Fn(usize) -> bool, needed_cells: usize) -> Removal {
        let never_meet = self.walls.is_some() && !sites.space.grid.periodic.contains(&true);
        self.reached.clear();
        self.floods.clear();
        for &seed in &self.seeds {
            if self.flood_of[seed as usize] == NONE {
                let number = self.floods.len() as u32;
                self.flood_of[seed as usize] = number;
                self.reached.push(seed);
                self.floods.push(Flood { merged_into: number, waiting: 1, needed: 0 });
            }
        }
        let mut running = self.floods.len();
        let mut floods_with_needed = 0;
        let mut next = 0;
        while running > 1 {
            let cell = self.reached[next] as usize;
            next += 1;
            let own = self.leader(self.flood_of[cell]);
            if needed(cell) {
                floods_with_needed += usize::from(self.floods[own].needed == 0);
                self.floods[own].needed += 1;
            }
            if never_meet && floods_with_needed > 1 {
                return Removal::Parts;
            }
            running -= self.spread(sites, cell, own);
            debug_assert!(!never_meet || self.floods.iter().zip(0..).all(|(f, own)| f.merged_into == own));
            match self.floods[own] {
                Flood { waiting: 1.., .. } => {}
                Flood { needed: 0, .. } => running -= 1,
                Flood { needed, .. } if needed == needed_cells => return Removal::Strands,
                _ => return Removal::Parts,
            }
        }
        Removal::Done
    }

    /// Spreads flood `own` from `cell`, and gives the number of other floods that it runs into.
    fn spread(&mut self, sites: &Sites, cell: usize, own: usize) -> usize {
        let mut merged = 0;
        for &other in sites.neighbours(cell) {
            let flood = self.flood_of[other as usize];
            if flood == NONE && self.is_member[other as usize] {
                self.flood_of[other as usize] = own as u32;
                self.reached.push(other);
                self.floods[own].waiting += 1;
            } else if flood != NONE && self.leader(flood) != own {
                let met = self.leader(flood);
                self.floods[own].waiting += self.floods[met].waiting;
                self.floods[own].needed += self.floods[met].needed;
                self.floods[met].merged_into = own as u32;
                merged += 1;
            }
        }
        self.floods[own].waiting -= 1;
        merged
    }

    fn leader(&mut self, mut flood: u32) -> usize {
        while self.floods[flood as usize].merged_into != flood {
            let parent = self.floods[flood as usize].merged_into;
            self.floods[flood as usize].merged_into = self.floods[parent as usize].merged_into;
            flood = parent;
        }
        flood as usize
    }
}
