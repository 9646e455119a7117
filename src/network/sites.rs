//! Which node speaks for which cell.
//!
//! A cell is read from the footprint that starts on it, or near a far edge, from the last footprint. The
//! cell's place in that footprint is its slot. With a kernel of one cell, nodes and cells are the same.

use std::sync::Arc;

use crate::base::steps;
use crate::model::space::Space;
use crate::problem::geometry::{Point, add, index_in, points, sub, volume};
use crate::problem::grid::Grid;

pub(crate) struct Sites {
    pub space: Arc<Space>,
    /// The grid of nodes.
    pub nodes: Grid,
    pub kernel: Point,
}

impl Sites {
    pub fn new(space: Arc<Space>, kernel: Point) -> Self {
        Self { nodes: space.grid.footprints(kernel), space, kernel }
    }

    /// Whether the nodes neighbour as squares do. Footprints do, even of hexagons.
    pub fn has_square_nodes(&self) -> bool {
        self.space.is_square() || self.slots() > 1
    }

    /// Whether the nodes reach along all three axes. The layers of a map do not count.
    pub fn is_solid(&self) -> bool {
        self.nodes.extent.iter().all(|&length| length > 1) && !self.space.is_layered
    }

    pub fn slots(&self) -> usize {
        volume(self.kernel) as usize
    }

    /// The node and the slot of `cell`.
    #[inline]
    pub fn site(&self, cell: usize) -> (usize, usize) {
        steps::note(1);
        if self.nodes.extent == self.space.grid.extent {
            (cell, 0)
        } else {
            self.site_at(self.space.grid.point(cell))
        }
    }

    #[inline]
    pub fn site_at(&self, point: Point) -> (usize, usize) {
        let last = |axis: usize| point[axis].min(self.nodes.extent[axis] - 1);
        let start = [last(0), last(1), last(2)];
        (index_in(self.nodes.extent, start), index_in(self.kernel, sub(point, start)))
    }

    /// The cell on which `node` starts.
    #[inline]
    pub fn first_cell(&self, node: usize) -> usize {
        let extent = self.space.grid.extent;
        if self.nodes.extent == extent { node } else { index_in(extent, self.nodes.point(node)) }
    }

    /// Calls `visit` with each cell that is read from `node`, and its slot.
    #[inline]
    pub fn for_cells(&self, node: usize, mut visit: impl FnMut(usize, usize)) {
        let grid = &self.space.grid;
        if self.nodes.extent == grid.extent {
            return visit(node, 0);
        }
        let start = self.nodes.point(node);
        let owned =
            |k: usize| if start[k] + 1 == self.nodes.extent[k] { grid.extent[k] - start[k] } else { 1 };
        for offset in points([owned(0), owned(1), owned(2)]) {
            visit(index_in(grid.extent, add(start, offset)), index_in(self.kernel, offset));
        }
    }

    /// Whether each slot of `node` is an open cell.
    pub fn open_slots(&self, node: usize) -> impl Iterator<Item = bool> {
        let start = self.nodes.point(node);
        let cell = move |offset: Point| self.space.grid.locate(add(start, offset));
        points(self.kernel).map(move |offset| cell(offset).is_some_and(|cell| self.space.open[cell]))
    }

    /// The nodes within `radius` of `node`: a box on a grid, and so many hops on a graph.
    pub fn around(&self, node: usize, radius: usize) -> Vec<usize> {
        if self.space.graph().is_some() {
            return self.space.ball(node, radius);
        }
        let radius = radius.min(1 << 28) as i32;
        self.within(sub(self.nodes.point(node), [radius; 3]), [2 * radius + 1; 3])
    }

    /// The nodes of a grid in the box with this lowest corner and size, which may reach out of the grid.
    /// They are in reading order from that corner.
    pub fn within(&self, corner: Point, size: Point) -> Vec<usize> {
        let grid = &self.nodes;
        let mut low = [0; 3];
        let mut extent = [0; 3];
        for axis in 0..3 {
            let from = corner[axis];
            let to = corner[axis] + size[axis];
            let length = grid.extent[axis];
            let (from, to) = if grid.periodic[axis] {
                (from, to.min(from + length))
            } else {
                (from.max(0), to.min(length))
            };
            (low[axis], extent[axis]) = (from, (to - from).max(0));
        }
        points(extent).filter_map(|offset| grid.locate(add(low, offset))).collect()
    }
}
