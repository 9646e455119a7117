//! How far a component's tiles can reach, and so which components can block cells of which.
//!
//! An assembly is called unsatisfiable on the strength of this, so every doubt must count as "it can reach".

use super::assembly::OffsetMode;
use super::plan::Step;
use crate::model::Model;
use crate::problem::geometry::Point;

/// For each axis, the most cells by which a solid tile can stick out of the component's box.
///
/// A tile keeps its whole shape in the world, so it sticks out where the edges are cropped and where an axis
/// wraps. At least one of its cells is inside. The bound is for both ends, so it holds for mirrored copies too.
pub(super) fn overhang(model: &Model) -> Point {
    let catalog = &model.catalog;
    [0, 1, 2].map(|axis| {
        if !model.crops() && !model.problem.periodic[axis] {
            return 0;
        }
        let solid = catalog.orientation_ids().filter(|&id| !catalog[catalog[id].tile].empty);
        solid.map(|id| catalog[id].body.extent[axis] - 1).max().unwrap_or(0)
    })
}

/// Whether no earlier component can ever fill a cell of this one's box, so that its problem is always the same.
/// `overhangs` has the [`overhang`] of each step.
pub(super) fn is_undisturbed(steps: &[Step<'_>], overhangs: &[Point], index: usize) -> bool {
    let step = &steps[index];
    (0..index).all(|other| {
        let overlap = step.frame.overlap(steps[other].frame);
        let stays_apart = |axis: usize| {
            let gap = -overlap[axis];
            gap >= overhangs[other][axis] && !can_move(steps, index, axis) && !can_move(steps, other, axis)
        };
        // The least offset stops the box at the parent's first solid cell, but looks only inside the parent's box.
        let stops_short = |(parent, side): (usize, usize)| {
            parent == other
                && step.component.mode == OffsetMode::Min
                && overlap[side / 2] <= 0
                && overhangs[parent] == [0; 3]
        };
        (0..3).any(stays_apart) || step.parent.is_some_and(stops_short)
    })
}

/// Whether a box can move along `axis`: by sliding or closing a gap itself, or with an ancestor that does.
fn can_move(steps: &[Step<'_>], index: usize, axis: usize) -> bool {
    let mut lineage = std::iter::successors(steps[index].parent, |&(parent, _)| steps[parent].parent);
    lineage.any(|(_, side)| side / 2 == axis)
}
