//! Joining nodes: the relations between neighbouring footprints, and links between cells that lie apart.

use rustc_hash::FxHashMap;

use super::contact::Contacts;
use super::legend::Legend;
use super::relation::{Relation, intern};
use super::sites::Sites;
use super::stencil::{Link, Stencil};
use crate::base::budget::Budget;
use crate::base::error::Result;
use crate::model::catalog::AtomId;
use crate::problem::geometry::{STEPS, add, index_in, points};

/// A table holds every common relation in each row, so more than this would waste the cache.
const MOST_COMMON_RELATIONS: usize = 12;

/// Which slots of each footprint are open, for the footprints that have a blocked cell.
pub(super) struct Masks {
    /// Mask 0 is all open.
    pub masks: Vec<Vec<bool>>,
    /// Empty if no cell is blocked.
    of_node: Vec<u32>,
}

impl Masks {
    pub fn new(sites: &Sites) -> Self {
        let mut known = FxHashMap::from_iter([(vec![true; sites.slots()], 0)]);
        let nodes = if sites.space.open.contains(&false) { sites.nodes.len() } else { 0 };
        let mask = |node: usize| match sites.open_slots(node).all(|open| open) {
            true => 0,
            false => intern(&mut known, sites.open_slots(node).collect()),
        };
        let of_node = (0..nodes).map(mask).collect();
        let mut masks = vec![Vec::new(); known.len()];
        known.into_iter().for_each(|(mask, index)| masks[index as usize] = mask);
        Self { masks, of_node }
    }

    #[inline]
    pub fn of(&self, node: usize) -> usize {
        self.of_node.get(node).map_or(0, |&mask| mask as usize)
    }
}

pub(crate) struct Linker<'a> {
    sites: &'a Sites,
    legend: &'a Legend,
    masks: &'a Masks,
    pub contacts: Contacts<'a>,
    pub budget: &'a Budget,
    pub relations: Vec<Relation>,
    pub common_relations: usize,
    /// By even side, and the masks of the two footprints.
    by_masks: FxHashMap<(usize, usize, usize), Option<u32>>,
    /// By even side, and the pairs of slots that must agree or fit.
    by_slots: FxHashMap<(usize, Vec<(usize, usize)>), u32>,
    far_links: Vec<(usize, Link)>,
}

impl<'a> Linker<'a> {
    pub(super) fn new(
        sites: &'a Sites,
        legend: &'a Legend,
        masks: &'a Masks,
        contacts: Contacts<'a>,
        budget: &'a Budget,
    ) -> Result<Self> {
        let mut linker = Self {
            sites,
            legend,
            masks,
            contacts,
            budget,
            relations: Vec::new(),
            common_relations: 0,
            by_masks: FxHashMap::default(),
            by_slots: FxHashMap::default(),
            far_links: Vec::new(),
        };
        let footprints = &sites.nodes;
        let sides = if sites.has_square_nodes() { STEPS.len() } else { sites.space.side_count() };
        let in_use = |&side: &usize| match sites.has_square_nodes() {
            true => footprints.extent[side / 2] > 1 || footprints.periodic[side / 2],
            false => sites.space.has_side(side),
        };
        for side in (0..sides).step_by(2).filter(in_use) {
            linker.between(side, 0, 0)?;
        }
        linker.common_relations = linker.relations.len().min(MOST_COMMON_RELATIONS);
        Ok(linker)
    }

    /// Adds the relation in which the atoms in two slots must satisfy `fit`.
    pub fn atom_relation(&mut self, slots: [usize; 2], fit: impl Fn(AtomId, AtomId) -> bool) -> u32 {
        let atoms = |slot: usize| {
            (0..self.legend.states()).map(|state| self.legend.atom(state, slot).0).collect::<Vec<u32>>()
        };
        let [left, right] = slots.map(atoms);
        self.push(Relation::fitting(&left, &right, |a, b| fit(AtomId(left[a]), AtomId(right[b]))))
    }

    /// Links two nodes, wherever they lie.
    pub fn link(&mut self, from: usize, to: usize, relation: u32) {
        let delta = to as i32 - from as i32;
        self.far_links.push((from, Link { delta, relation }));
        self.far_links.push((to, Link { delta: -delta, relation: relation ^ 1 }));
    }

    fn push(&mut self, pair: [Relation; 2]) -> u32 {
        self.relations.extend(pair);
        self.relations.len() as u32 - 2
    }

    /// The relation from a footprint with mask `here` to one on an even `side` of it, if they bind each other.
    fn between(&mut self, side: usize, here: usize, there: usize) -> Result<Option<u32>> {
        // Footprints on two layers of a map are tied by a global constraint, which is far quicker than a relation.
        if self.sites.space.is_layered && side / 2 == 2 {
            return Ok(None);
        } else if let Some(&known) = self.by_masks.get(&(side, here, there)) {
            return Ok(known);
        }
        let kernel = self.sites.kernel;
        let masks = &self.masks.masks;
        let overlap = self.sites.has_square_nodes() && kernel[side / 2] > 1;
        // Footprints that overlap must agree where they do. Otherwise they lie face to face, slot by slot.
        let step = if overlap { STEPS[side] } else { [0; 3] };
        let pairs: Vec<(usize, usize)> = points([0, 1, 2].map(|axis| kernel[axis] - step[axis]))
            .map(|offset| (index_in(kernel, add(offset, step)), index_in(kernel, offset)))
            .filter(|&(ours, theirs)| masks[here][ours] && masks[there][theirs])
            .collect();
        let binds = !pairs.is_empty() && (overlap || !self.contacts.are_free());
        let key = (side, pairs);
        let mut relation = self.by_slots.get(&key).copied();
        if binds && relation.is_none() {
            self.budget.check()?;
            let pair = if overlap { self.agreeing(&key.1) } else { self.fitting(side, &key.1)? };
            relation = Some(self.push(pair));
            self.by_slots.extend(relation.map(|relation| (key, relation)));
        }
        self.by_masks.insert((side, here, there), relation);
        Ok(relation)
    }

    fn agreeing(&self, pairs: &[(usize, usize)]) -> [Relation; 2] {
        let legend = self.legend;
        Relation::matching(
            legend.states(),
            |state| pairs.iter().map(|pair| legend.atom(state, pair.0)).collect::<Vec<AtomId>>(),
            |state| pairs.iter().map(|pair| legend.atom(state, pair.1)).collect(),
        )
    }

    fn fitting(&mut self, side: usize, pairs: &[(usize, usize)]) -> Result<[Relation; 2]> {
        let legend = self.legend;
        if self.contacts.has_atoms_for_states() {
            let row = |atom: u32| self.budget.check().map(|()| self.contacts.row(AtomId(atom), side));
            return (0..legend.states() as u32).map(row).collect::<Result<_>>().map(Relation::listed);
        }
        // Footprints of hexagons lie face to face only from layer to layer, where a cell's side has another number.
        let side =
            if self.sites.has_square_nodes() && side / 2 == 2 { self.sites.space.lattice.up() } else { side };
        let states = (0..self.legend.states() as u32).collect::<Vec<u32>>();
        // Patterns repeat the same few pairs of atoms, where atoms are each asked about once.
        let mut known: FxHashMap<(AtomId, AtomId), bool> = FxHashMap::default();
        let mut fit =
            |a: AtomId, b: AtomId| *known.entry((a, b)).or_insert_with(|| self.contacts.fit(a, side, b));
        // This takes time with the square of the states. Once stopped, it runs through the rest unasked.
        let mut progress = Ok(());
        let relations = Relation::fitting(&states, &states, |a, b| {
            if b == 0 && progress.is_ok() {
                progress = self.budget.check();
            }
            progress.is_ok()
                && pairs.iter().all(|&(ours, theirs)| fit(legend.atom(a, ours), legend.atom(b, theirs)))
        });
        progress.map(|()| relations)
    }

    /// Every distinct list of links, and which one each node has.
    pub fn stencils(&mut self) -> Result<(Vec<Stencil>, Vec<u32>)> {
        let sites = self.sites;
        let footprints = self.sites.nodes;
        let has_even_rows = sites.has_square_nodes() || sites.space.has_even_rows();
        let plain = has_even_rows && self.far_links.is_empty() && self.masks.masks.len() == 1;
        let mut far_links = std::mem::take(&mut self.far_links);
        far_links.sort_unstable();
        let mut far_links = far_links.into_iter().peekable();
        let mut known = FxHashMap::default();
        let mut stencil_of = Vec::with_capacity(footprints.len());
        let mut neighbours = Vec::new();
        let mut links = Vec::new();
        while stencil_of.len() < footprints.len() {
            let node = stencil_of.len();
            let point = footprints.point(stencil_of.len());
            self.budget.check_at(node)?;
            neighbours.clear();
            if sites.has_square_nodes() {
                neighbours.extend(
                    (0..6).filter_map(|side| Some((footprints.locate(add(point, STEPS[side]))?, side))),
                );
            } else {
                sites.space.for_neighbours(node, |other, side| neighbours.push((other, side)));
            }
            links.clear();
            for &(other, side) in &neighbours {
                let (first, second) = if side % 2 == 0 { (node, other) } else { (other, node) };
                let relation = self.between(side & !1, self.masks.of(first), self.masks.of(second))?;
                links.extend(
                    relation
                        .map(|r| Link { delta: other as i32 - node as i32, relation: r | (side % 2) as u32 }),
                );
            }
            while let Some((_, link)) = far_links.next_if(|entry| entry.0 == node) {
                if !links.contains(&link) {
                    links.push(link);
                }
            }
            let stencil =
                known.get(links.as_slice()).copied().unwrap_or_else(|| intern(&mut known, links.clone()));
            let alike = if plain && point[0] == 1 { (footprints.extent[0] - 2).max(1) } else { 1 };
            stencil_of.resize(node + alike as usize, stencil);
        }
        let mut stencils = vec![Box::default(); known.len()];
        known
            .into_iter()
            .for_each(|(links, index): (Vec<Link>, u32)| stencils[index as usize] = links.into());
        Ok((stencils, stencil_of))
    }
}
