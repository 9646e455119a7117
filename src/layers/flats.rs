//! The drawings of one level each that a layered map's patterns are learned from.

use itertools::{Itertools, iproduct};

use super::Layering;
use super::atoms::Labels;
use super::plan::Plan;
use super::sightings::Sightings;
use crate::problem::geometry::{Point, add, bounds, index_in, points, sub};
use crate::problem::grid::Grid;
use crate::problem::sample::Learn;

/// Of the objects in one footprint. Every choice among them is a pattern, so a large kernel would have too many.
const MOST_TAKEN_AWAY: usize = 4;

#[derive(Debug)]
pub(crate) struct Flat {
    pub grid: Grid,
    /// `None` where the cell is unknown.
    pub atoms: Vec<Option<u32>>,
    pub purpose: Purpose,
}

/// What a drawing's patterns count towards, beside being allowed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Purpose {
    pub sets_weights: bool,
    pub sets_distance: bool,
}

impl Purpose {
    pub const SAMPLE: Self = Self { sets_weights: true, sets_distance: true };
    /// A level as the search fills it, before any object is placed.
    const BARE: Self = Self { sets_weights: true, sets_distance: false };
    const FURNISHED: Self = Self { sets_weights: false, sets_distance: true };
    /// It has no sides of its own, so its patterns may lie anywhere.
    pub const MADE_UP: Self = Self { sets_weights: false, sets_distance: false };
}

/// Each level of each sample, with its objects and without; each object by itself; air; and the places where objects meet.
pub(super) fn flats(
    layering: &Layering,
    plan: &Plan,
    labels: &Labels,
    sightings: &Sightings,
    learn: &Learn,
) -> Vec<Flat> {
    let mut flats = Vec::new();
    for (site, level) in iproduct!(&plan.sites, 0..plan.levels()) {
        let corner = add(site.corner, [0, 0, level as i32]);
        let flat = |labels: &[Option<u32>], periodic: [bool; 3], purpose: Purpose| Flat {
            grid: Grid { extent: site.extent, periodic },
            atoms: points(site.extent)
                .map(|at| labels[index_in(plan.grid.extent, add(corner, at))])
                .collect(),
            purpose,
        };
        flats.push(flat(&labels.bare, [learn.periodic[0], learn.periodic[1], false], Purpose::BARE));
        // Objects are not followed round a sample that wraps.
        flats.push(flat(&labels.full, [false; 3], Purpose::FURNISHED));
    }
    let kernel = learn.kernel.map_or([1; 3], |kernel| kernel.extent());
    // An even number of cells, so that the same hexagons are shifted.
    let margin = (kernel[0].max(kernel[1]) + 1) & !1;
    for level in 1..plan.levels() {
        let on_level = |part: &(u32, Point)| part.1[2] == level as i32;
        let pieces = layering.objects.iter().map(|object| object.atoms().filter(on_level).collect_vec());
        for piece in pieces.filter(|piece| !piece.is_empty()).chain([Vec::new()]) {
            flats.push(alone(&piece, layering.plain[level], margin));
        }
    }
    if plan.lattice.is_square() {
        let grid = Grid { extent: kernel, periodic: [false; 3] };
        let meetings = meetings(plan, labels, sightings, kernel).into_iter();
        flats.extend(meetings.map(|atoms| Flat { grid, atoms, purpose: Purpose::MADE_UP }));
    }
    flats
}

/// Each footprint that shows an object, also with any of its objects taken away. They are placed one by one, so the
/// corner where four trees meet must be a pattern with three.
fn meetings(plan: &Plan, labels: &Labels, sightings: &Sightings, kernel: Point) -> Vec<Vec<Option<u32>>> {
    let owner = |cell: &usize| sightings.owners.get(cell).map(|owner| owner.0);
    let starts =
        iproduct!(sightings.owners.keys(), points(kernel)).map(|(&cell, at)| sub(plan.grid.point(cell), at));
    let footprint =
        |start: Point| points(kernel).map(|at| plan.locate(add(start, at))).collect::<Option<Vec<usize>>>();
    let mut found = Vec::new();
    for cells in starts.sorted_unstable().dedup().filter_map(footprint) {
        let shown = cells.iter().filter_map(owner).unique().collect_vec();
        for gone in
            shown.iter().copied().take(MOST_TAKEN_AWAY).powerset().filter(|gone| gone.len() < shown.len())
        {
            let is_gone = |cell: &usize| owner(cell).is_some_and(|owner| gone.contains(&owner));
            found.push(
                cells
                    .iter()
                    .map(|cell| if is_gone(cell) { labels.bare[*cell] } else { labels.full[*cell] })
                    .collect(),
            );
        }
    }
    found.into_iter().unique().collect()
}

/// Some atoms of one level, with so many cells of `air` round them.
fn alone(piece: &[(u32, Point)], air: u32, margin: i32) -> Flat {
    let (low, [width, height, _]) = bounds(piece.iter().map(|part| part.1));
    let grid = Grid { extent: [width + 2 * margin, height + 2 * margin, 1], periodic: [false; 3] };
    let mut atoms = vec![Some(air); grid.len()];
    for &(atom, [x, y, _]) in piece {
        atoms[index_in(grid.extent, [x - low[0] + margin, y - low[1] + margin, 0])] = Some(atom);
    }
    Flat { grid, atoms, purpose: Purpose::MADE_UP }
}
