//! From a model to a network.

use std::cmp::Ordering;
use std::collections::hash_map::Entry;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::contact::Contacts;
use super::draft::Draft;
use super::legend::Legend;
use super::links::{Linker, Masks};
use super::lower::Lowering;
use super::patterns::Patterns;
use super::sites::Sites;
use super::target::Target;
use super::weights::Zones;
use super::{Compiled, Network};
use crate::base::bits::{self, Bits};
use crate::base::budget::Budget;
use crate::base::error::Result;
use crate::base::limits::{Limit, product};
use crate::model::Model;
use crate::model::catalog::{AtomId, OrientationId};
use crate::model::places::Places;
use crate::problem::geometry::{Point, add, index_in, is_within, points, sub};
use crate::problem::lattice::MOST_SIDES;

/// What a network and the making of it take, beside the domains.
const BYTES_PER_CELL: u64 = 12;

impl Compiled {
    /// `constrain` adds what the constraints ask for. It fails if it is stopped.
    pub fn new(
        model: &Model,
        budget: &Budget,
        constrain: impl FnOnce(Draft<'_>) -> Result<Draft<'_>>,
    ) -> Result<Self> {
        compile(model, budget, constrain).map_err(|error| model.problem.source.locate(error))
    }
}

fn compile(
    model: &Model,
    budget: &Budget,
    constrain: impl FnOnce(Draft<'_>) -> Result<Draft<'_>>,
) -> Result<Compiled> {
    let sites = Sites::new(model.space.clone(), model.kernel.unwrap_or([1; 3]));
    let Patterns { atoms, frequencies, occurrences, places } = Patterns::new(model, budget)?;
    let legend = Legend::new(model, atoms, sites.slots());
    let bytes = product([sites.nodes.len() as u64, legend.words as u64, 8]);
    model.problem.limits.check(Limit::DomainBytes, bytes, "the options of every cell take")?;

    // Domains that differ from node to node are gathered in a list that doubles.
    let copies = if model.has_one_place() && !model.space.open.contains(&false) { 1 } else { 2 };
    budget.reserve(copies * bytes + BYTES_PER_CELL * model.space.len() as u64, "this grid")?;

    let lowering = Lowering { model, sites: &sites, legend: &legend };
    let zones = super::weights::zones(lowering, &frequencies);
    let target = Target::new(lowering, &zones, &occurrences);
    let Zones { state_weights: weights, of_node: zone_of, .. } = zones;
    let masks = Masks::new(&sites);
    let contacts = Contacts::new(model);
    model.problem.limits.check(
        Limit::DomainBytes,
        relation_bytes(&sites, &legend, &masks, &contacts),
        "the relations between footprints would take about",
    )?;
    let linker = Linker::new(&sites, &legend, &masks, contacts, budget)?;
    let mut draft = Draft { lowering, linker, domains: Vec::new() };
    draft.fill(&masks, &weights[0], &places)?;
    budget.check()?;
    draft.eliminate_edges();
    draft.join_cropped_pieces()?;

    let Draft { mut linker, domains, .. } = constrain(draft)?;
    let (stencils, stencil_of) = linker.stencils()?;
    let Linker { relations, common_relations, .. } = linker;
    let states = legend.states();
    let words = legend.words;
    let network = Network {
        states,
        words,
        relations: relations.into(),
        common_relations,
        has_bonds: model.catalog.has_large_tiles(),
        stencils,
        stencil_of,
        weights,
        zone_of,
        target,
        sites,
    };
    Ok(Compiled { network, domains, legend })
}

/// Each way that blocked cells cut a footprint needs relations of its own, and footprints that lie face to face
/// may need a row of every state for every state.
fn relation_bytes(sites: &Sites, legend: &Legend, masks: &Masks, contacts: &Contacts<'_>) -> u64 {
    const PER_STATE: u64 = 256;
    let states = legend.states() as u64;
    let grid = &sites.nodes;
    let facing = (0..3).any(|axis| sites.kernel[axis] == 1 && (grid.extent[axis] > 1 || grid.periodic[axis]));
    let facing = facing && !sites.space.is_layered;
    let pairs = if facing && !contacts.are_free() { 9 * states } else { 0 };
    product([masks.masks.len() as u64, states, PER_STATE + pairs])
}

impl Draft<'_> {
    /// Gives each footprint the patterns that may lie where it does.
    fn fill(&mut self, masks: &Masks, weights: &[f64], seen_at: &[Places]) -> Result<()> {
        let Lowering { model, sites, legend } = self.lowering;
        let heavier = |&a: &usize, &b: &usize| weights[b].partial_cmp(&weights[a]).unwrap_or(Ordering::Equal);
        let heaviest_first = (0..legend.states()).sorted_by(heavier).collect_vec();
        let mut known: FxHashMap<(usize, Places), Bits> = FxHashMap::default();
        let is_uniform = model.has_one_place() && masks.masks.len() == 1;
        for (node, start) in points(sites.nodes.extent).enumerate() {
            let mask = masks.of(node);
            let places = model.places(None, start);
            let places = if mask == 0 { places } else { places.shape() };
            let domain = match known.entry((mask, places)) {
                Entry::Occupied(entry) => entry.into_mut(),
                Entry::Vacant(entry) => {
                    self.linker.budget.check()?;
                    let candidates =
                        heaviest_first.iter().copied().filter(|&state| seen_at[state].includes(places));
                    entry.insert(self.fitting_states(candidates, &masks.masks[mask], start))
                }
            };
            if is_uniform {
                self.domains = domain.repeat(sites.nodes.len());
                break;
            }
            self.domains.extend_from_slice(domain);
            self.linker.budget.check_at(node)?;
        }
        Ok(())
    }

    /// The `candidates` whose `open` slots obey the bonds and the rules, in a footprint at `start`. Of those that
    /// differ only on blocked cells it keeps the first, so that each solution has one set of states.
    fn fitting_states(
        &mut self,
        candidates: impl Iterator<Item = usize>,
        open: &[bool],
        start: Point,
    ) -> Bits {
        let Lowering { model, sites, legend } = self.lowering;
        let kernel = sites.kernel;
        let contacts = &mut self.linker.contacts;
        let lattice = sites.space.lattice;
        let faces = points(kernel)
            .cartesian_product((0..lattice.side_count()).step_by(2))
            .map(|(at, side)| (at, side, sub(lattice.neighbour(add(start, at), side), start)))
            .filter(|face| is_within(kernel, face.2))
            .map(|(at, side, next)| (index_in(kernel, at), side, index_in(kernel, next)))
            .filter(|face| open[face.0] && open[face.2] && !contacts.are_free())
            .collect_vec();
        let mut seen = FxHashSet::default();
        let keep = |state: &usize| {
            let pattern = legend.pattern(*state);
            let visible = || pattern.iter().zip(open).filter(|entry| *entry.1).map(|entry| *entry.0);
            visible().all(|atom| model.catalog.is_usable(atom))
                && faces.iter().all(|&(a, side, b)| contacts.fit(pattern[a], side, pattern[b]))
                && (!open.contains(&false) || seen.insert(visible().collect_vec()))
        };
        bits::collect(legend.words, candidates.filter(keep))
    }

    /// Removes the atoms that are bonded towards a blocked cell or another colour, or out of a grid that does
    /// not crop. Arc consistency carries that to the rest of each tile.
    fn eliminate_edges(&mut self) {
        let model = self.lowering.model;
        let space = &*model.space;
        let catalog = &model.catalog;
        if !catalog.has_large_tiles() {
            return;
        }
        let color = |cell: usize| model.problem.cell_colors.as_ref().map(|colors| colors.pixels[cell]);
        let lattice = space.lattice;
        // A side on which no tile has a bond, such as the top in a flat grid, needs no look.
        let is_bonded = |&side: &usize| catalog.atom_ids().any(|atom| catalog.bond(atom, side).is_some());
        let sides = (0..lattice.side_count()).filter(is_bonded).collect_vec();
        let closed = |start: usize, point: Point| {
            let mut closed = [false; MOST_SIDES];
            for &side in &sides {
                let beyond = lattice.neighbour(point, side);
                let is_closed = |cell: usize| !space.open[cell] || color(cell) != color(start);
                closed[side] =
                    space.grid.locate(beyond).map_or_else(|| model.is_out_of_bounds(beyond), is_closed);
            }
            closed
        };
        // With no blocked cells and no colours, only the cells on the grid's faces have a closed side.
        let is_plain = model.problem.cell_colors.is_none() && !space.open.contains(&false);
        let axes = if sides.iter().any(|&side| side >= lattice.up()) { 3 } else { 2 };
        let is_on_face =
            |point: Point| (0..axes).any(|k| point[k] == 0 || point[k] == space.grid.extent[k] - 1);
        let cells = points(space.grid.extent).enumerate();
        let cells =
            cells.filter(|&(cell, point)| if is_plain { is_on_face(point) } else { space.open[cell] });
        let cells =
            cells.map(|(cell, point)| (cell, closed(cell, point))).filter(|entry| entry.1.contains(&true));
        self.restrict(cells, |closed, atom| {
            sides.iter().all(|&side| !closed[side] || catalog.bond(atom, side).is_none())
        });
    }

    /// The edge may cut a tile such as a U in two. No bond then joins the pieces, so a link must.
    fn join_cropped_pieces(&mut self) -> Result<()> {
        let Lowering { model, sites, .. } = self.lowering;
        let space = &*model.space;
        let catalog = &model.catalog;
        let mut relations: FxHashMap<([usize; 2], Point), u32> = FxHashMap::default();
        // The pieces of a layered map's objects are tied wherever they lie.
        let may_be_cut = |&id: &OrientationId| model.crops() && !catalog.is_box(id) && !space.is_layered;
        for id in catalog.orientation_ids().filter(may_be_cut) {
            self.linker.budget.check()?;
            for (origin, leaders) in cut_placements(model, id) {
                let site = |atom: AtomId| {
                    (atom, space.grid.locate(catalog.point_of(atom, origin)).unwrap_or_default())
                };
                let placed = leaders.iter().copied().map(site).collect_vec();
                if placed.iter().any(|&(_, cell)| !space.open[cell]) {
                    self.restrict(
                        placed.iter().filter(|p| space.open[p.1]).map(|p| (p.1, p.0)),
                        |barred, atom| atom != barred,
                    );
                    continue;
                }
                for (&(a, here), &(b, there)) in placed.iter().tuple_windows() {
                    let from = sites.site(here);
                    let to = sites.site(there);
                    let offset = sub(catalog[b].at, catalog[a].at);
                    let back = sub([0; 3], offset);
                    let fit = |a: AtomId, b: AtomId| {
                        catalog.atom_beside(a, offset).is_none_or(|bonded| bonded == b)
                            && catalog.atom_beside(b, back).is_none_or(|bonded| bonded == a)
                    };
                    let slots = [from.1, to.1];
                    let relation = *relations
                        .entry((slots, offset))
                        .or_insert_with(|| self.linker.atom_relation(slots, fit));
                    self.linker.link(from.0, to.0, relation);
                }
            }
        }
        Ok(())
    }
}

/// Each origin at which the edge cuts an orientation into pieces, with one atom of every piece.
fn cut_placements(model: &Model, id: OrientationId) -> Vec<(Point, Vec<AtomId>)> {
    let grid = &model.space.grid;
    let orientation = &model.catalog[id];
    let lattice = model.space.lattice;
    let extent = orientation.extent;
    let overhang = [0, 1, 2].map(|axis| if grid.periodic[axis] { 0 } else { extent[axis] - 1 });
    let mut known: FxHashMap<(Point, Point, usize), Vec<AtomId>> = FxHashMap::default();
    let mut found = Vec::new();
    for origin in points(add(grid.extent, overhang)).map(|point| sub(point, overhang)) {
        let low = origin.map(|value| (-value).max(0));
        let high = [0, 1, 2]
            .map(|k| if grid.periodic[k] { extent[k] } else { extent[k].min(grid.extent[k] - origin[k]) });
        if low == [0; 3] && high == extent {
            continue;
        }
        let phase = lattice.phase(origin);
        let leaders = known.entry((low, high, phase)).or_insert_with(|| {
            let cells = &orientation.footings[phase].cells;
            let pieces =
                orientation.body.pieces(lattice, |part| is_within(sub(high, low), sub(cells[part], low)));
            let inside = orientation.atoms().zip(pieces).filter(|entry| entry.1.is_some());
            inside.unique_by(|entry| entry.1).map(|entry| entry.0).collect()
        });
        if leaders.len() > 1 {
            found.push((origin, leaders.clone()));
        }
    }
    found
}
