//! Numbering the tiles and their atoms, and saying which atom each cell of the samples holds.

use std::cmp::Reverse;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::plan::Plan;
use super::sightings::Sightings;
use super::{Atom, Layering, Object, Role};
use crate::problem::layered::ListedObject;
use crate::problem::stamp::gid::{Gid, stack_name};
use crate::problem::tile::{Shape, Tile};

/// The atom on each cell of a plan; `None` where that is unknown.
pub(super) struct Labels {
    /// With air in place of the objects.
    pub bare: Vec<Option<u32>>,
    pub full: Vec<Option<u32>>,
}

impl Labels {
    /// Adds the tiles of one cell to `layering`. `merged` has the tile of each cell with variants as one, and `homes`
    /// the cell in which it is solved.
    pub fn new(
        layering: &mut Layering,
        plan: &Plan,
        sightings: &Sightings,
        merged: &[Gid],
        homes: &[usize],
    ) -> Self {
        let stack_of = |cell: usize, gids: &[Gid]| -> Vec<Gid> {
            let is_own = |other: usize| homes[other] == cell && !sightings.owners.contains_key(&other);
            plan.column(cell).map(|other| if is_own(other) { gids[other] } else { Gid::EMPTY }).collect()
        };
        let nothing = vec![Gid::EMPTY; plan.levels()];
        let mut keys = (1..plan.levels()).map(|level| (level, nothing.clone())).collect_vec();
        let mut numbers: FxHashMap<(usize, Vec<Gid>), usize> = keys.iter().cloned().zip(0..).collect();
        let mut drawn: Vec<FxHashMap<Vec<Gid>, u32>> = vec![FxHashMap::default(); keys.len()];
        let first_atom = layering.atoms.len();
        let mut bare = vec![None; plan.gids.len()];
        for cell in plan.cells() {
            let number =
                *numbers.entry((plan.level(cell), stack_of(cell, merged))).or_insert_with_key(|key| {
                    keys.push(key.clone());
                    drawn.push(FxHashMap::default());
                    keys.len() - 1
                });
            *drawn[number].entry(stack_of(cell, &plan.gids)).or_default() += 1;
            bare[cell] = Some((first_atom + number) as u32);
        }
        for ((level, stack), drawn) in keys.into_iter().zip(drawn) {
            layering.add_cell(level, &stack, drawn);
        }
        let ground =
            (0..layering.atoms.len() as u32).filter(|&atom| layering.atoms[atom as usize].level == 0);
        let commonest = ground.max_by_key(|&atom| layering.atoms[atom as usize].uses());
        layering.plain = commonest.into_iter().chain((first_atom as u32..).take(plan.levels() - 1)).collect();

        let mut full = bare.clone();
        for (&cell, &(sighting, part)) in &sightings.owners {
            full[cell] = Some(layering.objects[sightings.list[sighting].object].first_atom + part as u32);
        }
        Self { bare, full }
    }
}

impl Atom {
    fn new(level: usize, role: Role, stacks: Vec<(Vec<Gid>, u32)>) -> Self {
        Self { level, role, stacks, bases: Vec::new(), longest_rows: [0; 2] }
    }

    /// How often the samples have it.
    pub fn uses(&self) -> u32 {
        self.stacks.iter().map(|stack| stack.1).sum()
    }
}

impl Layering {
    pub(super) fn add_objects(&mut self, listings: Vec<ListedObject>, sightings: &Sightings) {
        let mut seen =
            sightings.list.iter().enumerate().map(|(number, found)| (found.object, number)).into_group_map();
        for (number, mut listing) in listings.into_iter().enumerate() {
            let own = seen.remove(&number).unwrap_or_default();
            let cells_in_view: usize =
                own.iter().map(|&own| sightings.list[own].cells.iter().flatten().count()).sum();
            let found = if own.is_empty() { 1.0 } else { cells_in_view as f64 / listing.parts.len() as f64 };
            listing.count.get_or_insert((found * 100.0).round().max(1.0) / 100.0);

            let of_tiles = self.map.tags(listing.parts.iter().map(|part| part.1));
            self.tiles.push(Tile {
                shape: Shape::Layered(listing.parts.iter().map(|part| part.0).collect()),
                tags: [listing.tags.clone(), vec!["object".to_owned()], of_tiles].concat(),
                ..Tile::new(&listing.name)
            });
            let first_atom = self.atoms.len() as u32;
            for &([_, _, level], gid) in &listing.parts {
                let mut stack = vec![Gid::EMPTY; self.map.layers.len()];
                stack[level as usize] = gid;
                self.atoms.push(Atom::new(level as usize, Role::Part(number), vec![(stack, 1)]));
            }
            self.objects.push(Object { listing, first_atom, sightings: own, front: Vec::new() });
        }
    }

    /// Adds a tile of one cell. `drawn` counts the stacks that `stack` stands for.
    fn add_cell(&mut self, level: usize, stack: &[Gid], mut drawn: FxHashMap<Vec<Gid>, u32>) {
        if drawn.is_empty() {
            drawn.insert(stack.to_vec(), 1);
        }
        let stacks =
            drawn.into_iter().sorted_by_key(|(stack, uses)| (Reverse(*uses), stack.clone())).collect_vec();
        let is_empty = stack.iter().all(|gid| gid.is_empty());
        let (role, tag) = match (level, is_empty) {
            (0, _) => (Role::Ground, "ground"),
            (_, true) => (Role::Air, "air"),
            (_, false) => (Role::Pattern, "pattern"),
        };
        let mut name = if role == Role::Air { format!("air{level}") } else { stack_name(stack) };
        // A tile of a thing that spans layers may be solved on one level here, and on another there.
        if !is_empty && stack[level].is_empty() {
            name = format!("{name}@{level}");
        }
        // A word names it only if it names every variant.
        let mut tags = self.map.tags(stacks[0].0.iter().copied());
        for (other, _) in &stacks[1..] {
            let of_other = self.map.tags(other.iter().copied());
            tags.retain(|tag| of_other.contains(tag));
        }
        tags.push(tag.to_owned());
        tags.extend(
            stacks
                .iter()
                .map(|variant| stack_name(&variant.0))
                .filter(|variant| *variant != name && !is_empty),
        );
        self.tiles.push(Tile { tags, ..Tile::new(name).empty(is_empty) });
        self.atoms.push(Atom::new(level, role, stacks));
    }
}
