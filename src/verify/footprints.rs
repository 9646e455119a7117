//! Judging the overlapping model: every footprint must be a pattern.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::layout::{BARE, Layout};
use super::verdict::Verdict;
use super::verdict::fault;
use crate::model::Model;
use crate::model::places::Places;
use crate::problem::geometry::{Location, Point, add, index_in, points};
use crate::problem::grid::Grid;

#[derive(Default)]
struct Sightings {
    number: usize,
    places: Places,
}

pub(super) struct Footprints {
    kernel: Point,
    patterns: FxHashMap<Box<[u32]>, Sightings>,
}

/// Calls `visit` with the start and the content of each footprint, until it fails.
fn for_footprints(
    grid: Grid,
    atoms: &[u32],
    kernel: Point,
    mut visit: impl FnMut(Point, &[u32]) -> Verdict,
) -> Verdict {
    let offsets: Vec<Point> = points(kernel).collect();
    let strides: Vec<usize> = offsets.iter().map(|&offset| index_in(grid.extent, offset)).collect();
    let mut footprint = vec![BARE; offsets.len()];
    for start in points(grid.footprints(kernel).extent) {
        if (0..3).all(|axis| start[axis] + kernel[axis] <= grid.extent[axis]) {
            let atoms = &atoms[index_in(grid.extent, start)..];
            footprint.iter_mut().zip(&strides).for_each(|(slot, &stride)| *slot = atoms[stride]);
        } else {
            let atom = |&offset: &Point| grid.locate(add(start, offset)).map_or(BARE, |cell| atoms[cell]);
            footprint.iter_mut().zip(&offsets).for_each(|(slot, offset)| *slot = atom(offset));
        }
        visit(start, &footprint)?;
    }
    Ok(())
}

impl Footprints {
    pub fn new(model: &Model, kernel: Point) -> Self {
        let mut patterns: FxHashMap<Box<[u32]>, Sightings> = FxHashMap::default();
        let (negative, positive): (Vec<_>, Vec<_>) = model.views.iter().partition(|view| view.negative);
        if positive.is_empty() {
            let every_footprint =
                points(kernel).map(|_| 0..model.catalog.usable_atoms as u32).multi_cartesian_product();
            patterns.extend(
                every_footprint
                    .map(|footprint| (footprint.into(), Sightings { number: 0, places: Places::ALL })),
            );
        }
        for view in positive.into_iter().chain(negative) {
            let atoms: Vec<u32> = view.atoms.iter().map(|atom| atom.map_or(BARE, |atom| atom.0)).collect();
            // The visitor never fails.
            let _ = for_footprints(view.grid, &atoms, kernel, |start, footprint| {
                if view.negative {
                    patterns.remove(footprint);
                } else if !footprint.contains(&BARE) {
                    let seen = match patterns.get_mut(footprint) {
                        Some(seen) => seen,
                        None => patterns.entry(footprint.into()).or_default(),
                    };
                    seen.places.add(model.places(Some(view), start));
                }
                Ok(())
            });
        }
        patterns.values_mut().enumerate().for_each(|(number, seen)| seen.number = number);
        Self { kernel, patterns }
    }

    /// Gives the number of patterns that occur in no footprint free of blocked cells.
    pub fn judge(&self, model: &Model, layout: &Layout) -> Verdict<usize> {
        let mut used = vec![false; self.patterns.len()];
        let mut partial: FxHashSet<(Vec<u32>, Places)> = FxHashSet::default();
        let common_places = model.has_one_place().then(|| model.places(None, [0; 3]));
        for_footprints(model.space.grid, &layout.atoms, self.kernel, |start, footprint| {
            let at = Location::Point(start);
            let places = common_places.unwrap_or_else(|| model.places(None, start));
            if let Some(seen) = self.patterns.get(footprint) {
                used[seen.number] = true;
                if !seen.places.includes(places) {
                    fault!("the footprint at {at} {}", places.objection(seen.places));
                }
            } else if footprint.iter().any(|&atom| atom != BARE)
                && partial.insert((footprint.to_vec(), places.shape()))
            {
                let fits = |pattern: &[u32]| {
                    footprint.iter().zip(pattern).all(|(&atom, &wanted)| atom == BARE || atom == wanted)
                };
                if !self
                    .patterns
                    .iter()
                    .any(|(pattern, seen)| fits(pattern) && seen.places.includes(places.shape()))
                {
                    fault!("the footprint at {at} is no learned pattern");
                }
            }
            Ok(())
        })?;
        Ok(used.iter().filter(|&&used| !used).count())
    }
}
