//! Judging the overlapping model: every window must be a pattern.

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

pub(super) struct Windows {
    kernel: Point,
    patterns: FxHashMap<Box<[u32]>, Sightings>,
}

/// Calls `visit` with the start and the content of each window, until it fails.
fn for_windows(
    grid: Grid,
    atoms: &[u32],
    kernel: Point,
    mut visit: impl FnMut(Point, &[u32]) -> Verdict,
) -> Verdict {
    let offsets: Vec<Point> = points(kernel).collect();
    let strides: Vec<usize> = offsets.iter().map(|&offset| index_in(grid.extent, offset)).collect();
    let mut window = vec![BARE; offsets.len()];
    for start in points(grid.windows(kernel).extent) {
        if (0..3).all(|axis| start[axis] + kernel[axis] <= grid.extent[axis]) {
            let atoms = &atoms[index_in(grid.extent, start)..];
            window.iter_mut().zip(&strides).for_each(|(slot, &stride)| *slot = atoms[stride]);
        } else {
            let atom = |&offset: &Point| grid.locate(add(start, offset)).map_or(BARE, |cell| atoms[cell]);
            window.iter_mut().zip(&offsets).for_each(|(slot, offset)| *slot = atom(offset));
        }
        visit(start, &window)?;
    }
    Ok(())
}

impl Windows {
    pub fn new(model: &Model, kernel: Point) -> Self {
        let mut patterns: FxHashMap<Box<[u32]>, Sightings> = FxHashMap::default();
        let (negative, positive): (Vec<_>, Vec<_>) = model.views.iter().partition(|view| view.negative);
        if positive.is_empty() {
            let every_window =
                points(kernel).map(|_| 0..model.catalog.usable_atoms as u32).multi_cartesian_product();
            patterns.extend(
                every_window.map(|window| (window.into(), Sightings { number: 0, places: Places::ALL })),
            );
        }
        for view in positive.into_iter().chain(negative) {
            let atoms: Vec<u32> = view.atoms.iter().map(|atom| atom.map_or(BARE, |atom| atom.0)).collect();
            // The visitor never fails.
            let _ = for_windows(view.grid, &atoms, kernel, |start, window| {
                if view.negative {
                    patterns.remove(window);
                } else if !window.contains(&BARE) {
                    let seen = match patterns.get_mut(window) {
                        Some(seen) => seen,
                        None => patterns.entry(window.into()).or_default(),
                    };
                    seen.places.add(model.places(Some(view), start));
                }
                Ok(())
            });
        }
        patterns.values_mut().enumerate().for_each(|(number, seen)| seen.number = number);
        Self { kernel, patterns }
    }

    /// Gives the number of patterns that occur in no window free of blocked cells.
    pub fn judge(&self, model: &Model, layout: &Layout) -> Verdict<usize> {
        let mut used = vec![false; self.patterns.len()];
        let mut partial: FxHashSet<(Vec<u32>, Places)> = FxHashSet::default();
        let common_places = model.has_one_place().then(|| model.places(None, [0; 3]));
        for_windows(model.space.grid, &layout.atoms, self.kernel, |start, window| {
            let (at, places) =
                (Location::Point(start), common_places.unwrap_or_else(|| model.places(None, start)));
            if let Some(seen) = self.patterns.get(window) {
                used[seen.number] = true;
                if !seen.places.includes(places) {
                    fault!("the window at {at} {}", places.objection(seen.places));
                }
            } else if window.iter().any(|&atom| atom != BARE)
                && partial.insert((window.to_vec(), places.shape()))
            {
                let fits = |pattern: &[u32]| {
                    window.iter().zip(pattern).all(|(&atom, &own)| atom == BARE || atom == own)
                };
                if !self
                    .patterns
                    .iter()
                    .any(|(pattern, seen)| fits(pattern) && seen.places.includes(places.shape()))
                {
                    fault!("the window at {at} is no learned pattern");
                }
            }
            Ok(())
        })?;
        Ok(used.iter().filter(|&&used| !used).count())
    }
}
