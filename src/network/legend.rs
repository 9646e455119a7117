//! What states mean in terms of tiles: the way into the network, and back out. Engines never see it.

use std::sync::Arc;

use super::sites::Sites;
use crate::base::bits::{self, Bits};
use crate::model::Model;
use crate::model::catalog::AtomId;
use crate::problem::geometry::{Point, points};
use crate::problem::pieces::Pieces;
use crate::problem::solution::{Form, Solution};

#[derive(Clone)]
pub(crate) struct Legend {
    /// The atoms of each state, slot by slot.
    atoms: Vec<AtomId>,
    slots: usize,
    pub words: usize,
    forms: Arc<Vec<Form>>,
}

impl Legend {
    pub fn new(model: &Model, atoms: Vec<AtomId>, slots: usize) -> Self {
        let words = match (atoms.len() / slots).div_ceil(64) {
            0 | 1 => 1,
            2 => 2,
            words => words.next_multiple_of(4),
        };
        Self { atoms, slots, words, forms: Arc::new(model.catalog.forms()) }
    }

    pub fn states(&self) -> usize {
        self.atoms.len() / self.slots
    }

    #[inline]
    pub fn atom(&self, state: usize, slot: usize) -> AtomId {
        self.atoms[state * self.slots + slot]
    }

    pub fn pattern(&self, state: usize) -> &[AtomId] {
        &self.atoms[state * self.slots..][..self.slots]
    }

    /// The states whose atom in `slot` is `wanted`.
    pub fn states_with(&self, slot: usize, wanted: impl Fn(AtomId) -> bool) -> Bits {
        bits::collect(self.words, (0..self.states()).filter(|&state| wanted(self.atom(state, slot))))
    }

    fn pieces(model: &Model, atom_at: impl Fn((usize, Point)) -> AtomId) -> Pieces {
        let space = &*model.space;
        let catalog = &model.catalog;
        let extent = model.space.grid.extent;
        if !catalog.has_large_tiles() && !space.open.contains(&false) {
            let mut forms = Vec::with_capacity(space.len());
            forms.extend(points(extent).enumerate().map(|place| catalog[atom_at(place)].orientation.0));
            return Pieces::OnEveryCell { extent, forms };
        }
        let piece = |(cell, point): (usize, Point)| {
            let atom = atom_at((cell, point));
            leads(model, atom, point, |_| true)
                .then(|| catalog.piece(catalog[atom].orientation, catalog.origin(atom, point)))
        };
        Pieces::Listed(
            points(extent).enumerate().filter(|&(cell, _)| space.open[cell]).filter_map(piece).collect(),
        )
    }

    /// The placed tiles, given a state for each node.
    pub fn solution(&self, model: &Model, sites: &Sites, states: &[u32], seed: u64) -> Solution {
        let has_node_on_every_cell = sites.nodes.extent == model.space.grid.extent;
        let atom_at = |cell: usize, point: Point| {
            let (node, slot) = if has_node_on_every_cell { (cell, 0) } else { sites.site_at(point) };
            self.atom(states[node] as usize, slot)
        };
        self.solution_of_atoms(model, atom_at, seed)
    }

    /// The placed tiles, given the atom on each open cell.
    pub fn solution_of_atoms(
        &self,
        model: &Model,
        atom_at: impl Fn(usize, Point) -> AtomId,
        seed: u64,
    ) -> Solution {
        let pieces = Self::pieces(model, |(cell, point)| atom_at(cell, point));
        let topology = model.problem.topology.clone();
        Solution {
            size: model.problem.size,
            seed,
            forms: self.forms.clone(),
            pieces,
            topology,
            interiors: Vec::new(),
            distance: None,
            routes: Vec::new(),
            cell_colors: model.problem.cell_colors.clone(),
            period: model.problem.period(),
            cover: Default::default(),
        }
    }
}

/// Whether `atom` at `point` is the first of its placed tile to lie on a `counted` cell. Exactly one is,
/// so counting these atoms counts tiles, however they are cropped.
#[inline]
pub(crate) fn leads(model: &Model, atom: AtomId, point: Point, counted: impl Fn(usize) -> bool) -> bool {
    let catalog = &model.catalog;
    let origin = catalog.origin(atom, point);
    // Nearest first, since that one is most likely to be counted too.
    let mut earlier = (catalog[catalog[atom].orientation].first_atom().0..atom.0).rev().map(AtomId);
    !earlier.any(|other| model.space.grid.locate(catalog.point_of(other, origin)).is_some_and(&counted))
}
