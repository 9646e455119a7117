//! A cell whose atom is sure narrows the cells over and under it, and those of its object.
//!
//! A search that may guess also ends a row of one tile, such as a fence, before it is far longer than in the sample.

use std::sync::Arc;

use super::Ties;
use crate::base::bits::{self, Bits};
use crate::layers::Role;
use crate::native::propagator::{Propagator, Site};
use crate::native::queue::Queue;
use crate::native::wave::{Conflict, Wave};
use crate::network::cell_test::NONE;
use crate::problem::geometry::{STEPS, add};

/// Invariant: but for the cells in `changed`, every sure atom has narrowed the cells that it bears on.
pub(super) struct StackingPropagator {
    ties: Arc<Ties>,
    /// For each cell, the one atom that it can hold, or `NONE`.
    sure: Vec<u32>,
    changed: Queue,
    /// Scratch space.
    banned: Bits,
}

impl StackingPropagator {
    pub fn new(ties: Arc<Ties>) -> Self {
        let cells = ties.space.len();
        Self { sure: vec![NONE; cells], changed: Queue::new(cells), banned: vec![0; ties.legend.words], ties }
    }

    /// Keeps `cell` to the atoms that are `wanted`.
    fn narrow(&mut self, cell: usize, wave: &mut Wave, wanted: impl Fn(u32) -> bool) -> Result<(), Conflict> {
        if !self.ties.space.open[cell] || (self.sure[cell] != NONE && wanted(self.sure[cell])) {
            return Ok(());
        }
        let (node, slot) = wave.network.sites.site(cell);
        self.banned.fill(0);
        let unwanted =
            bits::members(wave.domain(node)).filter(|&state| !wanted(self.ties.legend.atom(state, slot).0));
        unwanted.for_each(|state| bits::insert(&mut self.banned, state));
        wave.charge(1)?;
        wave.ban(node, &self.banned)
    }

    /// Has the atom on `from`, if that is sure, narrow another cell of its column.
    fn bear_on(&mut self, ties: &Ties, from: usize, to: usize, wave: &mut Wave) -> Result<(), Conflict> {
        let atoms = &ties.layering.atoms;
        let sure = self.sure[from];
        match atoms.get(sure as usize) {
            Some(_) if to > from => self.narrow(to, wave, |upper| atoms[upper as usize].may_lie_over(sure)),
            Some(upper) if upper.role != Role::Air => {
                self.narrow(to, wave, |lower| upper.may_lie_over(lower))
            }
            _ => Ok(()),
        }
    }

    fn end_long_rows(&mut self, ties: &Ties, cell: usize, wave: &mut Wave) -> Result<(), Conflict> {
        let atom = self.sure[cell];
        let grid = &ties.space.grid;
        for (axis, longest) in ties.layering.atoms[atom as usize].longest_rows.into_iter().enumerate() {
            if longest == 0 || longest >= grid.extent[axis] as u32 {
                continue;
            }
            let mut length = 1;
            let ends = [2 * axis, 2 * axis + 1].map(|side| {
                let next = |&cell: &usize| grid.locate(add(grid.point(cell), STEPS[side]));
                let mut line = std::iter::successors(next(&cell), next).take(longest as usize);
                line.find(|&other| {
                    length += u32::from(self.sure[other] == atom);
                    self.sure[other] != atom
                })
            });
            if length > longest && wave.guess() {
                return Err(Conflict::at(wave.network.sites.site(cell).0));
            } else if length == longest && wave.guess() {
                ends.into_iter()
                    .flatten()
                    .try_for_each(|end| self.narrow(end, wave, |other| other != atom))?;
            }
        }
        Ok(())
    }
}

impl Propagator for StackingPropagator {
    fn observe(&mut self, wave: &Wave, site: Site) {
        let mut atoms =
            bits::members(wave.domain(site.node)).map(|state| self.ties.legend.atom(state, site.slot).0);
        let first = atoms.next().filter(|_| self.ties.space.open[site.cell]);
        let sure = first.filter(|&first| atoms.all(|atom| atom == first)).unwrap_or(NONE);
        let old = std::mem::replace(&mut self.sure[site.cell], sure);
        if old != sure {
            self.changed.push(site.cell as u32);
        }
        // The rest of the object that it was a part of may still demand it.
        if old != sure && old != NONE {
            self.ties.demands(site.cell, old).for_each(|(other, _)| self.changed.push(other as u32));
        }
    }

    fn enforce(&mut self, wave: &mut Wave) -> Result<(), Conflict> {
        let ties = self.ties.clone();
        let columns = ties.space.columns();
        while let Some(cell) = self.changed.first() {
            for other in (cell % columns..self.sure.len()).step_by(columns).filter(|&other| other != cell) {
                // A cell that is no longer sure has been reopened, and must be narrowed again.
                let (from, to) = if self.sure[cell] == NONE { (other, cell) } else { (cell, other) };
                self.bear_on(&ties, from, to, wave)?;
            }
            if self.sure[cell] != NONE {
                for (other, part) in ties.demands(cell, self.sure[cell]) {
                    self.narrow(other, wave, |atom| atom == part)?;
                }
                self.end_long_rows(&ties, cell, wave)?;
            }
            self.changed.drop_first();
        }
        Ok(())
    }
}
