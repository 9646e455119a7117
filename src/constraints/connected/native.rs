//! `connected` and `path`: the cells that may still pass the test must join those that are needed.
//!
//! For `path` the two ends are needed. For `connected` every cell that surely passes is, and so a cell that
//! is cut off from them must not pass.

use std::sync::Arc;

use super::Connection;
use super::piece::{Piece, Removal};
use crate::native::propagators::{Propagator, Site};
use crate::native::wave::{Conflict, Wave};
use crate::network::cell_test::Truth;
use crate::network::sites::Sites;

/// So many cells of a flood take about as long as a revision.
const CELLS_PER_REVISION: usize = 2;

/// Invariant: after `enforce`, if any cell is needed, the piece is the cells that may pass and that are
/// joined to the needed ones. Cells whose truth has changed since are in `changed`.
pub(super) struct ConnectionPropagator {
    rule: Arc<Connection>,
    truths: Vec<Truth>,
    sure: usize,
    /// Made when a cell is first needed.
    piece: Option<Piece>,
    changed: Vec<u32>,
    is_changed: Vec<bool>,
}

/// What bringing the piece up to date came to.
enum Update {
    /// With the cells that may pass and are cut off.
    Done(Vec<u32>),
    /// The needed cells are not all in the piece, which must be made anew.
    Astray,
}

impl ConnectionPropagator {
    pub fn new(rule: Arc<Connection>, sites: &Sites) -> Self {
        let cells = sites.space.len();
        Self {
            rule,
            truths: vec![Truth::No; cells],
            sure: 0,
            piece: None,
            changed: Vec::new(),
            is_changed: vec![false; cells],
        }
    }

    fn needed_cells(&self) -> usize {
        self.rule.ends.map_or(self.sure, |[from, to]| if from == to { 1 } else { 2 })
    }

    fn is_needed(&self, cell: usize) -> bool {
        self.rule.ends.map_or(self.truths[cell] == Truth::Yes, |ends| ends.contains(&cell))
    }

    fn may_pass(&self, cell: usize) -> bool {
        self.truths[cell] != Truth::No
    }

    fn note_change(&mut self, cell: usize) {
        if !self.is_changed[cell] {
            self.is_changed[cell] = true;
            self.changed.push(cell as u32);
        }
    }

    /// Adds the cells that have opened, and then takes out those that have closed, one by one.
    fn update(&self, piece: &mut Piece, sites: &Sites) -> Result<Update, Conflict> {
        let changed = || self.changed.iter().map(|&cell| cell as usize);
        let outside = |piece: &Piece, cell: usize| self.may_pass(cell) && !piece.contains(cell);
        let joining = changed().filter(|&cell| outside(piece, cell) && piece.touches(sites, cell));
        let joining: Vec<u32> = joining.map(|cell| cell as u32).collect();
        piece.grow(sites, joining, |cell| self.may_pass(cell));
        let mut cut_off: Vec<u32> =
            changed().filter(|&cell| outside(piece, cell)).map(|c| c as u32).collect();
        if cut_off.iter().any(|&cell| self.is_needed(cell as usize)) {
            return Ok(Update::Astray);
        }
        for cell in changed().filter(|&cell| !self.may_pass(cell)) {
            if !piece.contains(cell) {
                continue;
            }
            match piece.remove(sites, cell, |other| self.is_needed(other), self.needed_cells(), &mut cut_off)
            {
                Removal::Done => {}
                Removal::Parts => return Err(Conflict::at(sites.site(cell).0)),
                Removal::Strands => return Ok(Update::Astray),
            }
        }
        Ok(Update::Done(cut_off))
    }

    /// Makes the piece from a needed cell, and gives the cells that may pass and are not in it.
    fn rebuild(&mut self, sites: &Sites) -> Result<Vec<u32>, Conflict> {
        self.piece = None;
        let cells = 0..self.truths.len();
        let Some(start) = cells.clone().find(|&cell| self.is_needed(cell)) else { return Ok(Vec::new()) };
        let piece = Piece::new(sites, start, |cell| self.may_pass(cell));
        let cut_off: Vec<usize> =
            cells.filter(|&cell| self.may_pass(cell) && !piece.contains(cell)).collect();
        if let Some(&cell) = cut_off.iter().find(|&&cell| self.is_needed(cell)) {
            return Err(Conflict::at(sites.site(cell).0));
        }
        self.piece = Some(piece);
        Ok(cut_off.into_iter().map(|cell| cell as u32).collect())
    }
}

impl Propagator for ConnectionPropagator {
    fn observe(&mut self, wave: &Wave, site: Site) {
        let new = self.rule.test.truth(site.cell, wave.domain(site.node));
        let old = std::mem::replace(&mut self.truths[site.cell], new);
        self.sure = self.sure + usize::from(new == Truth::Yes) - usize::from(old == Truth::Yes);
        if new != old {
            self.note_change(site.cell);
        }
    }

    fn enforce(&mut self, wave: &mut Wave) -> Result<(), Conflict> {
        if self.needed_cells() == 0 || self.changed.is_empty() {
            return Ok(());
        }
        let network = wave.network.clone();
        let sites = &network.sites;
        let mut update = Ok(Update::Astray);
        if let Some(mut piece) = self.piece.take() {
            update = self.update(&mut piece, sites);
            wave.revisions += (std::mem::take(&mut piece.work) / CELLS_PER_REVISION) as u64;
            self.piece = Some(piece);
        }
        let cut_off = match update? {
            Update::Done(cut_off) => cut_off,
            Update::Astray => {
                wave.revisions += (self.truths.len() / CELLS_PER_REVISION) as u64;
                self.rebuild(sites)?
            }
        };
        self.changed.drain(..).for_each(|cell| self.is_changed[cell as usize] = false);
        if self.rule.ends.is_some() {
            return Ok(());
        }
        // If a ban fails, the others are undone unseen, so these cells must be looked at again in any case.
        cut_off.iter().for_each(|&cell| self.note_change(cell as usize));
        for cell in cut_off.into_iter().map(|cell| cell as usize) {
            if let Some(mask) = self.rule.test.mask(cell) {
                wave.ban(sites.site(cell).0, mask)?;
            }
        }
        Ok(())
    }
}
