//! Where the blocks lie along one axis.

use crate::base::tuning::TUNING;

pub(super) struct Cuts {
    pub starts: Vec<i32>,
    pub length: i32,
    /// The nodes of the grid along it.
    whole: i32,
    wraps: bool,
    /// How far a link goes along it, and so how thick a block's rim is.
    pub reach: i32,
}

impl Cuts {
    /// An axis is left whole if it is short, or if links go far along it, as a mirror's do.
    pub fn new(whole: i32, wraps: bool, length: i32, reach: i32) -> Self {
        if whole <= 2 * length || reach > length / 8 {
            return Self { starts: vec![0], length: whole, whole, wraps, reach };
        }
        let overlap = TUNING.block_overlap + 2 * (reach.max(1) - 1);
        let span = i64::from(if wraps { whole } else { whole - length });
        let strides = (span as u64).div_ceil((length - overlap) as u64) as i64;
        let starts = (0..strides + i64::from(!wraps)).map(|index| (index * span / strides) as i32).collect();
        Self { starts, length, whole, wraps, reach }
    }

    pub fn is_cut(&self) -> bool {
        self.starts.len() > 1
    }

    /// Whether the node at `offset` in the block at `start` may have a link out of the block.
    #[inline]
    pub fn is_rim(&self, start: i32, offset: i32) -> bool {
        let is_last = offset + self.reach >= self.length && (self.wraps || start + self.length < self.whole);
        self.is_cut() && (is_last || (offset < self.reach && (self.wraps || start > 0)))
    }

    /// Whether the block at `start` has the coordinate `at`, and not on its rim.
    pub fn is_inside(&self, start: i32, at: i32) -> bool {
        let offset = (at - start).rem_euclid(self.whole);
        offset < self.length && !self.is_rim(start, offset)
    }

    /// Whether the block at `start` closes the ring, so that it has decided nodes after it as well as before.
    pub fn closes(&self, start: i32) -> bool {
        self.wraps && self.is_cut() && self.starts.last() == Some(&start)
    }

    /// The start of the block that lies so many quarters of a block from the one at `start`.
    pub fn moved(&self, start: i32, quarters: i32) -> i32 {
        let start = start + quarters * self.length / 4;
        if self.wraps && self.is_cut() {
            start.rem_euclid(self.whole)
        } else {
            start.clamp(0, self.whole - self.length)
        }
    }

    pub fn overlap(&self, a: i32, b: i32) -> bool {
        (a - b).abs() < self.length || (self.wraps && self.whole - (a - b).abs() < self.length)
    }
}
