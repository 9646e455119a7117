//! Boxes that cover a grid, and the parts that are tried where one cannot be refilled whole.

use crate::base::tuning::TUNING;
use crate::network::sites::Sites;
use crate::problem::geometry::{Point, add, points};

/// A box to refill.
#[derive(Clone, Copy)]
pub(super) struct Block {
    pub corner: Point,
    pub size: Point,
    /// Whether it is part of a larger one that has failed.
    pub is_part: bool,
}

impl Block {
    pub fn whole(extent: Point) -> Self {
        Self { corner: [0; 3], size: extent, is_part: false }
    }

    /// Boxes that cover the nodes and overlap, from their far end to their near one.
    pub fn covering(sites: &Sites) -> Vec<Self> {
        Self::overlapping(sites, TUNING.box_stride_percent)
    }

    /// As `covering`, with each box this share of its side further on than the last.
    pub fn overlapping(sites: &Sites, stride_percent: i32) -> Vec<Self> {
        let extent = sites.nodes.extent;
        let side = if sites.is_solid() { TUNING.solid_box_side } else { TUNING.flat_box_side };
        let stride = side * stride_percent / 100;
        let counts = extent.map(|length| ((length - side).max(0) + stride - 1) / stride + 1);
        let size = extent.map(|length| length.min(side));
        let block = |place: Point| Self { corner: place.map(|steps| steps * stride), size, is_part: false };
        let mut blocks: Vec<Self> = points(counts).map(block).collect();
        blocks.reverse();
        blocks
    }

    /// Smaller boxes that cover this one and overlap; none if it is no longer than `smallest_side`.
    pub fn parts(self, smallest_side: i32) -> impl Iterator<Item = Self> {
        let size = self.size.map(|length| if length > smallest_side { length * 3 / 5 } else { length });
        let counts = [0, 1, 2].map(|axis| if size[axis] < self.size[axis] { 2 } else { 1 });
        let part = move |place: Point| {
            let offset = [0, 1, 2].map(|axis| place[axis] * (self.size[axis] - size[axis]));
            Self { corner: add(self.corner, offset), size, is_part: true }
        };
        points(counts).map(part).filter(move |part| part.size != self.size)
    }
}
