//! See `encodings/stacking.md`.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Ties;
use crate::base::bits::{self, Bits};
use crate::layers::Role;
use crate::sat::encode::Encoder;

/// A set of atoms that a clause asks for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Wanted {
    Atom(u32),
    BaseOf(u32),
}

pub(super) fn encode(ties: &Ties, encoder: &mut Encoder<'_>) {
    let network = encoder.portion.network;
    let sites = &network.sites;
    let atoms = &ties.layering.atoms;
    let columns = ties.space.columns();
    let mut masks: FxHashMap<(usize, Wanted), Bits> = FxHashMap::default();
    let mut test = |encoder: &mut Encoder<'_>, cell: usize, wanted: Wanted| {
        let slot = sites.site(cell).1;
        let mask = masks.entry((slot, wanted)).or_insert_with(|| {
            ties.legend.states_with(slot, |atom| match wanted {
                Wanted::Atom(only) => atom.0 == only,
                Wanted::BaseOf(upper) => atoms[upper as usize].may_lie_over(atom.0),
            })
        });
        encoder.test(cell, Some(mask))
    };
    let mut cells = Vec::new();
    let variables = &encoder.variables;
    (0..variables.len()).for_each(|place| sites.for_cells(variables.node(place), |cell, _| cells.push(cell)));
    // A decided cell has no variables, and may still demand something of one that has.
    let cells = if encoder.portion.nodes.is_some() { cells } else { (0..ties.space.len()).collect() };
    for cell in cells.into_iter().filter(|&cell| ties.space.open[cell]) {
        let (node, slot) = sites.site(cell);
        let possible = bits::members(network.domain(encoder.portion.domains, node));
        let possible = possible.map(|state| ties.legend.atom(state, slot).0).sorted_unstable().dedup();
        for atom in possible.filter(|&atom| atoms[atom as usize].role != Role::Air && cell >= columns) {
            if encoder.cnf.is_halted() {
                return;
            }
            let Some(here) = test(encoder, cell, Wanted::Atom(atom)) else { continue };
            let below = (cell % columns..cell).step_by(columns).map(|lower| (lower, Wanted::BaseOf(atom)));
            let of_object = ties.demands(cell, atom).map(|(other, part)| (other, Wanted::Atom(part)));
            for (other, wanted) in below.chain(of_object).filter(|entry| ties.space.open[entry.0]) {
                if let Some(there) = test(encoder, other, wanted) {
                    encoder.cnf.add([-here, there]);
                }
            }
        }
    }
}
