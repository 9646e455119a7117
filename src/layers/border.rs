//! The objects that line one side of a sample, as a wall of trees does.

use super::Layering;
use super::plan::Plan;

/// No object of a border begins further in than this.
const DEEPEST: i32 = 6;
/// An object that is seen less often is no part of a border.
const FEWEST_SIGHTINGS: usize = 3;

#[derive(Debug)]
pub(crate) struct Border {
    /// Each sighting, with the cells between it and the side.
    pub sightings: Vec<(usize, i32)>,
    /// After how many cells along the side it is repeated.
    pub period: usize,
}

impl Border {
    /// Those that are at the side, and those near it that a chain of companions joins to them.
    pub(super) fn new(layering: &Layering, plan: &Plan, side: usize) -> Self {
        let axis = side / 2;
        let extent = plan.sites[0].extent;
        let depth = |number: usize| {
            let found = &layering.sightings[number];
            let object = &layering.objects[found.object];
            let length = object.extent()[axis];
            let depth = if side.is_multiple_of(2) {
                extent[axis] - length - found.origin[axis]
            } else {
                found.origin[axis]
            };
            let is_member = found.origin[0] < extent[0] && object.sightings.len() >= FEWEST_SIGHTINGS;
            Some(depth).filter(|&depth| is_member && depth <= DEEPEST)
        };
        let mut todo: Vec<usize> =
            (0..layering.sightings.len()).filter(|&number| depth(number) <= Some(1)).collect();
        let mut is_seen = vec![false; layering.sightings.len()];
        let mut sightings = Vec::new();
        while let Some(number) = todo.pop() {
            let Some(depth) = depth(number).filter(|_| !std::mem::replace(&mut is_seen[number], true)) else {
                continue;
            };
            sightings.push((number, depth));
            todo.extend(&layering.sightings[number].companions);
        }
        sightings.sort_unstable();
        Self { sightings, period: (extent[1 - axis] as usize & !1).max(2) }
    }
}
