//! Where the objects stand in the samples, and what stands beside them.

use std::cmp::Reverse;

use itertools::{Itertools, iproduct};
use rustc_hash::{FxHashMap, FxHashSet};

use super::discovery::Parts;
use super::links::Links;
use super::plan::Plan;
use crate::base::budget::Budget;
use crate::base::error::Result;
use crate::problem::geometry::{Point, STEPS, add, points, sub};

/// One object, at one place in a sample.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sighting {
    pub object: usize,
    /// The corner of its box, on the ground.
    pub origin: Point,
    /// The cell of each of its parts, or `None` beyond the sample's edge.
    pub cells: Vec<Option<usize>>,
    /// The sightings that touch it.
    pub companions: Vec<usize>,
    /// How many touch each other in a chain with it, itself included.
    pub cluster: usize,
    /// If its picture is cut off: those of its companions that hide the cut,
    pub leans_on: Vec<usize>,
    /// and the sides at which the sample's edge does.
    pub against: Vec<usize>,
    /// Some atoms of the ground round it, each with its offset from `origin`.
    pub setting: Vec<(Point, u32)>,
}

pub(super) struct Sightings {
    pub list: Vec<Sighting>,
    /// For each cell that an object covers: the sighting, and the number of the part.
    pub owners: FxHashMap<usize, (usize, usize)>,
}

impl Sightings {
    /// Each tile goes to the object that accounts for most. It fails if it is stopped.
    pub fn find(objects: &[Parts], plan: &Plan, links: &Links<'_>, budget: &Budget) -> Result<Self> {
        let uses = objects.iter().enumerate().flat_map(|(object, parts)| {
            parts.iter().map(move |&(at, gid)| ((at[2] as usize, gid), (object, at)))
        });
        let uses: FxHashMap<_, Vec<_>> = uses.into_group_map().into_iter().collect();
        let mut candidates = Vec::new();
        for (turn, cell) in plan.upper_tiles().enumerate() {
            budget.check_at(turn)?;
            for &(object, at) in uses.get(&(plan.level(cell), plan.gids[cell])).into_iter().flatten() {
                let origin = sub(plan.grid.point(cell), at);
                let cells = objects[object].iter().map(|part| plan.locate(add(origin, part.0)));
                let shows = |(cell, part): (Option<usize>, &(Point, _))| {
                    cell.is_none_or(|cell| plan.gids[cell] == part.1)
                };
                if cells.clone().flatten().next() == Some(cell)
                    && cells.clone().zip(&objects[object]).all(shows)
                {
                    candidates.push(Sighting {
                        object,
                        origin,
                        cells: cells.collect(),
                        ..Sighting::default()
                    });
                }
            }
        }
        // Where trees overlap, one could be made of parts of two. What shows of one at the edge is no smaller object.
        candidates.sort_by_cached_key(|found| {
            let cells = found.cells.iter().flatten().copied().collect_vec();
            Reverse((links.are_closed(&cells), cells.len(), found.cells.len()))
        });
        let mut sightings = Self { list: Vec::new(), owners: FxHashMap::default() };
        for found in candidates {
            if found.cells.iter().flatten().all(|cell| !sightings.owners.contains_key(cell)) {
                let number = sightings.list.len();
                let owned =
                    found.cells.iter().enumerate().filter_map(|(part, &cell)| Some((cell?, (number, part))));
                sightings.owners.extend(owned);
                sightings.list.push(found);
            }
        }
        sightings.find_companions(plan);
        sightings.find_clusters();
        sightings.find_cuts(objects, plan, links);
        Ok(sightings)
    }

    /// The sightings in the column of `cell`, from the ground up.
    pub fn over(&self, cell: usize, plan: &Plan) -> impl Iterator<Item = usize> {
        plan.column(cell).filter_map(|cell| Some(self.owners.get(&cell)?.0))
    }

    fn find_companions(&mut self, plan: &Plan) {
        for number in 0..self.list.len() {
            let own = self.list[number].cells.iter().flatten().map(|&cell| plan.grid.point(cell));
            let near = iproduct!(own, points([3, 3, 1]))
                .filter_map(|(point, at)| plan.locate(add(point, sub(at, [1, 1, 0]))));
            let others = near.flat_map(|cell| self.over(cell, plan)).filter(|&other| other != number);
            self.list[number].companions = others.sorted_unstable().dedup().collect();
        }
    }

    fn find_clusters(&mut self) {
        let mut is_seen = vec![false; self.list.len()];
        for first in 0..self.list.len() {
            let mut members = Vec::new();
            let mut todo = vec![first];
            while let Some(number) = todo.pop() {
                if !std::mem::replace(&mut is_seen[number], true) {
                    members.push(number);
                    todo.extend(&self.list[number].companions);
                }
            }
            members.iter().for_each(|&number| self.list[number].cluster = members.len());
        }
    }

    /// An artist uses half a tree where the rest would be hidden. But pictures also touch on a sheet by chance. So a
    /// cut is none if that side is ever left in view, and only hides behind another object if the rest is used somewhere.
    fn find_cuts(&mut self, objects: &[Parts], plan: &Plan, links: &Links<'_>) {
        let cuts = objects.iter().map(|parts| cut_faces(parts, plan)).collect_vec();
        let mut hidden = Vec::new();
        let mut in_view = FxHashSet::default();
        for (number, found) in self.list.iter().enumerate() {
            for &(part, side) in &cuts[found.object] {
                let Some(cell) = found.cells[part] else { continue };
                let face = (found.object, side);
                let Some(beyond) = plan.neighbour(cell, side) else {
                    hidden.push((number, face, None));
                    continue;
                };
                match self.over(beyond, plan).chain(self.over(cell, plan)).find(|&other| other != number) {
                    Some(other) if links.is_ever_continued(plan.gids[cell], side) => {
                        hidden.push((number, face, Some(other)))
                    }
                    Some(_) => {}
                    None => drop(in_view.insert(face)),
                }
            }
        }
        for (number, (_, side), cover) in hidden.into_iter().filter(|entry| !in_view.contains(&entry.1)) {
            let found = &mut self.list[number];
            let list = if cover.is_some() { &mut found.leans_on } else { &mut found.against };
            list.extend(Some(cover.unwrap_or(side)).filter(|entry| !list.contains(entry)));
        }
    }
}

/// Each part and side at which an object's picture goes on in its sheet, though the object ends.
fn cut_faces(parts: &Parts, plan: &Plan) -> Vec<(usize, usize)> {
    let columns: FxHashSet<_> = parts.iter().map(|part| [part.0[0], part.0[1]]).collect();
    let is_cut = |&(part, side): &(usize, usize)| {
        let (at, gid) = parts[part];
        plan.continues(gid, side) && !columns.contains(&add(at, STEPS[side])[..2])
    };
    iproduct!(0..parts.len(), 0..4).filter(is_cut).collect()
}
