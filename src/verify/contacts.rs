//! Judging each pair of tiles that touch.

use rustc_hash::FxHashSet;

use super::layout::Layout;
use super::verdict::Verdict;
use super::verdict::fault;
use crate::model::Model;
use crate::model::catalog::AtomId;
use crate::model::contact::Contact;
use crate::problem::geometry::{add, points, sub};

/// An atom, a side, and the atom on that side of it.
type Meeting = (AtomId, usize, AtomId);

/// Up to this many possible meetings, those already judged are kept in a table and not a hash set.
const TABLE_SIZE: usize = 1 << 22;

pub(super) struct Contacts {
    /// The meetings in the samples, if the model takes its contacts from any.
    shown: Option<FxHashSet<Meeting>>,
    /// The meetings in the negative samples.
    barred: FxHashSet<Meeting>,
}

impl Contacts {
    pub fn new(model: &Model) -> Self {
        let mut contacts = Self { shown: None, barred: FxHashSet::default() };
        for view in model.views.iter().filter(|_| model.learns_contacts()) {
            let set =
                if view.negative { &mut contacts.barred } else { contacts.shown.get_or_insert_default() };
            for (point, atom) in points(view.grid.extent).zip(&view.atoms) {
                for side in 0..model.space.side_count() {
                    let other = view
                        .grid
                        .locate(model.space.lattice.neighbour(point, side))
                        .and_then(|cell| view.atoms[cell]);
                    set.extend(atom.zip(other).map(|(atom, other)| (atom, side, other)));
                }
            }
        }
        contacts
    }

    pub fn judge(&self, model: &Model, layout: &Layout) -> Verdict {
        let space = &*model.space;
        let catalog = &model.catalog;
        // Tiles that hang over the edge can overlap where no cell shows it.
        if !model.has_rules() && !model.learns_contacts() && !model.crops() && space.graph().is_none() {
            return Ok(());
        }
        let atoms = catalog.usable_atoms;
        // The layers of a map do not touch.
        let sides = if space.is_layered { space.lattice.up() } else { space.side_count() };
        let table_size = atoms * atoms * sides;
        let mut table = vec![false; if table_size <= TABLE_SIZE { table_size } else { 0 }];
        let mut set = FxHashSet::default();
        let mut first_fault = None;
        for cell in 0..space.len() {
            let Some(a) = layout.atom(cell) else { continue };
            // Every rule covers its reverse, so each meeting is judged from one end.
            space.for_neighbours(cell, |other, side| {
                let Some(b) = layout.atom(other).filter(|_| side % 2 == 0 && side < sides) else { return };
                let index = (a.index() * atoms + b.index()) * sides + side;
                let fresh = table
                    .get_mut(index)
                    .map_or_else(|| set.insert(index), |seen| !std::mem::replace(seen, true));
                if fresh && let Some(cause) = self.objection(model, (a, side, b)) {
                    first_fault.get_or_insert((other, b, cause));
                }
            });
            if let Some((other, b, cause)) = first_fault {
                let name = |atom: AtomId| &catalog[catalog[atom].tile].name;
                let here = space.describe(cell);
                let there = space.describe(other);
                fault!("{:?} at {here} may not touch {:?} at {there}: {cause}", name(a), name(b));
            }
        }
        Ok(())
    }

    fn objection(&self, model: &Model, meeting @ (a, side, b): Meeting) -> Option<String> {
        let catalog = &model.catalog;
        let tile_a = catalog[a].tile;
        let tile_b = catalog[b].tile;
        let mut sides = vec![side];
        if model.space.graph().is_none() {
            let lattice = model.space.lattice;
            if catalog.bond(a, side).is_some() {
                return None;
            }
            let shift = sub(add(catalog[a].at, lattice.step(side)), catalog[b].at);
            let theirs: FxHashSet<_> = catalog.body_of(b).cells().map(|cell| add(cell, shift)).collect();
            if catalog.body_of(a).cells().any(|cell| theirs.contains(&cell)) {
                return Some("they overlap beyond the edge".to_owned());
            }
            let touches = |side: &usize| {
                catalog.body_of(a).cells().any(|cell| theirs.contains(&add(cell, lattice.step(*side))))
            };
            sides = (0..lattice.side_count()).filter(touches).collect();
            let faces = [catalog.part(a).faces[side], catalog.part(b).faces[side ^ 1]];
            if !catalog.sockets.fit(faces[0], faces[1]) {
                let [ours, theirs] = faces.map(|face| catalog.sockets.name(face));
                let how = if catalog.sockets.names_fit(ours, theirs) { " as they are turned" } else { "" };
                return Some(format!("their sockets do not fit{how} ({ours:?} and {theirs:?})"));
            }
        }
        let matches = |rule: &Contact| {
            sides
                .iter()
                .any(|&side| rule.matches(catalog, catalog[a].orientation, side, catalog[b].orientation))
        };
        let pairing = model.pairings[side];
        if let Some(index) = model.forbid.iter().position(matches) {
            return Some(format!("forbid[{index}] matches"));
        }
        let causes = [
            (model.needs_allow(side) && !model.allow.iter().any(matches), "no `allow` matches"),
            (
                self.shown.as_ref().is_some_and(|shown| !shown.contains(&meeting)),
                "no sample shows them meeting so",
            ),
            (self.barred.contains(&meeting), "a negative sample shows them meeting so"),
            (pairing.different && tile_a == tile_b, "they must differ"),
            (pairing.same && tile_a != tile_b, "they must be the same"),
        ];
        causes.into_iter().find(|cause| cause.0).map(|cause| cause.1.to_owned())
    }
}
