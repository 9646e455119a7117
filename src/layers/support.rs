//! What the samples show of each atom and object: what it lies over, how far it runs, and what is round it.

use itertools::{Itertools, iproduct};

use super::atoms::Labels;
use super::plan::Plan;
use super::{Layering, Role};
use crate::problem::geometry::{Point, add, points, sub};

/// A row may be so many times as long as the longest in the samples.
const STRETCH: u32 = 2;
/// An object's setting is the ground within so many cells of its box, in so many places at most.
const SETTING_MARGIN: i32 = 2;
const SETTING_PLACES: usize = 64;
const FEWEST_PARTS_WITH_FRONT: usize = 12;

/// An atom may lie over what it did in a sample. An object that stood mostly on a level's plain atom may also do so
/// with all of its cells, so that a tree on a shore can stand in a meadow; a chimney stays on its roof.
pub(super) fn add_bases(layering: &mut Layering, plan: &Plan, labels: &Labels) {
    let Layering { atoms, objects, plain, .. } = layering;
    // For each object and level: the cells under it, and how many of those are plain.
    let mut tallies = vec![vec![[0; 2]; plan.levels()]; objects.len()];
    for (cell, labels) in iproduct!(plan.cells(), [&labels.bare, &labels.full]) {
        let Some(atom) = labels[cell].map(|atom| &mut atoms[atom as usize]) else { continue };
        for level in (0..plan.level(cell)).filter(|_| atom.role != Role::Air) {
            let Some(lower) = labels[plan.on_level(cell, level)] else { continue };
            atom.bases.push(lower);
            if let Some(object) = atom.object() {
                tallies[object][level][0] += 1;
                tallies[object][level][1] += u32::from(lower == plain[level]);
            }
        }
    }
    for (object, tallies) in objects.iter().zip(&tallies) {
        for (atom, at) in object.atoms() {
            let bases = &mut atoms[atom as usize].bases;
            let is_unseen = bases.is_empty();
            for level in 0..at[2] as usize {
                let [cells, plain_cells] = tallies[level];
                let own = object.atoms().find(|part| part.1 == [at[0], at[1], level as i32]);
                let usual = (is_unseen || 2 * plain_cells >= cells).then_some(plain[level]);
                bases.extend(own.map(|part| part.0).or(usual));
            }
        }
    }
    for atom in atoms {
        atom.bases.sort_unstable();
        atom.bases.dedup();
    }
}

/// For the atoms that show on the upper layers. A row that crosses a whole sample sets no bound.
pub(super) fn add_longest_rows(layering: &mut Layering, plan: &Plan, labels: &Labels) {
    for (cell, axis) in iproduct!(plan.cells(), 0..2).filter(|_| plan.lattice.is_square()) {
        let Some(atom) = labels.bare[cell].map(|atom| &mut layering.atoms[atom as usize]) else { continue };
        let before = plan.neighbour(cell, 2 * axis + 1);
        let is_same = |other: &usize| labels.bare[*other] == labels.bare[cell];
        if before.as_ref().is_some_and(is_same) || atom.stacks[0].0[1..].iter().all(|gid| gid.is_empty()) {
            continue;
        }
        let line = std::iter::successors(Some(cell), |&cell| plan.neighbour(cell, 2 * axis));
        let length = line.clone().take_while(is_same).count();
        let crosses = before.is_none() && line.clone().nth(length).is_none();
        let longest = if crosses { u32::MAX } else { STRETCH * length as u32 };
        atom.longest_rows[axis] = atom.longest_rows[axis].max(longest);
    }
}

/// Notes the ground round each sighting, so that a house that faced a road is put by one.
pub(super) fn add_settings(layering: &mut Layering, plan: &Plan, labels: &Labels) {
    for found in &mut layering.sightings {
        let [width, height, _] = layering.objects[found.object].extent();
        let extent = [width + 2 * SETTING_MARGIN, height + 2 * SETTING_MARGIN, 1];
        let offsets = points(extent).map(|at| sub(at, [SETTING_MARGIN, SETTING_MARGIN, 0]));
        let ground = |at| Some((at, labels.bare[plan.locate(add(found.origin, at))?]?));
        let setting = offsets.filter_map(ground).collect_vec();
        let stride = setting.len().div_ceil(SETTING_PLACES).max(1);
        found.setting = setting.into_iter().step_by(stride).collect();
    }
}

/// A front is what was left open in all of an object's sightings.
pub(super) fn add_fronts(layering: &mut Layering, plan: &Plan, labels: &Labels) {
    let Layering { objects, sightings, .. } = layering;
    for object in objects.iter_mut().filter(|object| object.listing.parts.len() >= FEWEST_PARTS_WITH_FRONT) {
        let columns = object.atoms().map(|(_, [x, y, _])| [x, y, 0]).unique().collect_vec();
        let is_open = |point| {
            plan.locate(point)
                .is_none_or(|column| plan.column(column).all(|cell| labels.full[cell] == labels.bare[cell]))
        };
        let was_open =
            |at: &Point| object.sightings.iter().all(|&found| is_open(add(sightings[found].origin, *at)));
        let south = columns.iter().map(|&column| add(column, [0, 1, 0])).filter(|at| !columns.contains(at));
        object.front = south.filter(was_open).collect();
    }
}
