//! Which tiles above the ground are parts of one thing.
//!
//! Two neighbours are linked if they lie as they do on their sheet, and their pictures meet or they are seldom seen
//! apart; they may be on different layers. On one layer, they are also linked if one is never seen to end there, or if
//! they are one tile that is laid in rows.

use itertools::{Itertools, iproduct};
use rustc_hash::{FxHashMap, FxHashSet};

use super::plan::Plan;
use crate::problem::stamp::gid::Gid;

/// The share of a border along which pictures meet: in a thin thing such as a fence, and in a solid one.
const SLIGHT_CONTACT: f64 = 0.12;
const BROAD_CONTACT: f64 = 0.4;
/// A tile keeps company with its neighbour on the sheet if this share of its uses have that beside them.
const USUALLY: f64 = 0.75;

pub(super) struct Links<'a> {
    plan: &'a Plan,
    /// For each tile and side: how often it has a known neighbour, and how often that is the next on the sheet.
    company: FxHashMap<(Gid, usize), [u32; 2]>,
    /// Each tile and side at which a thing was seen to end.
    ends: FxHashSet<(Gid, usize)>,
    /// Each tile and axis along which it lies three in a row.
    rows: FxHashSet<(Gid, usize)>,
    /// The cell that each cell is linked to on each side.
    partners: FxHashMap<(usize, usize), usize>,
}

impl<'a> Links<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        let mut links = Self {
            plan,
            company: FxHashMap::default(),
            ends: FxHashSet::default(),
            rows: FxHashSet::default(),
            partners: FxHashMap::default(),
        };
        links.take_stock();
        let faces = || iproduct!(plan.upper_tiles(), plan.sides().step_by(2));
        // The same tile may lie twice in a column, so a partner on the same layer comes first.
        for levels_apart in 0..plan.levels() {
            for (cell, side) in faces() {
                let Some(beside) = plan.neighbour(cell, side) else { continue };
                let is_that_far =
                    |&other: &usize| plan.level(other).abs_diff(plan.level(cell)) == levels_apart;
                for other in plan.column(beside).skip(1).filter(is_that_far) {
                    if links.are_of_one_picture(plan.gids[cell], side, plan.gids[other]) {
                        links.join(cell, side, other);
                    }
                }
            }
        }
        for (cell, side) in faces() {
            let other = plan.neighbour(cell, side).filter(|&other| !plan.gids[other].is_empty());
            if let Some(other) =
                other.filter(|&other| links.belong_together(plan.gids[cell], side, plan.gids[other]))
            {
                links.join(cell, side, other);
            }
        }
        links
    }

    fn take_stock(&mut self) {
        let plan = self.plan;
        for (cell, side) in iproduct!(plan.cells(), plan.sides()) {
            let gid = plan.gids[cell];
            let Some(beside) = plan.neighbour(cell, side).filter(|_| !gid.is_empty()) else { continue };
            let next = plan.next_on_sheet(gid, side);
            let [uses, in_company] = self.company.entry((gid, side)).or_default();
            *uses += 1;
            *in_company += u32::from(plan.column(beside).any(|other| Some(plan.gids[other]) == next));
            if plan.level(cell) == 0 {
                continue;
            }
            let behind = plan.neighbour(cell, side ^ 1).map(|other| plan.gids[other]);
            if plan.gids[beside].is_empty() {
                self.ends.insert((gid, side));
            } else if plan.gids[beside] == gid && behind == Some(gid) {
                self.rows.insert((gid, side / 2));
            }
        }
    }

    /// Unless either has a partner on that side already.
    fn join(&mut self, cell: usize, side: usize, other: usize) {
        let faces = [(cell, side), (other, side ^ 1)];
        if faces.iter().all(|face| !self.partners.contains_key(face)) {
            self.partners.extend(faces.into_iter().zip([other, cell]));
        }
    }

    /// Whether `other` is next to `gid` on their sheet, and each is seldom seen without the other.
    pub fn keep_company(&self, gid: Gid, side: usize, other: Gid) -> bool {
        let usually = |face: (Gid, usize)| {
            self.company
                .get(&face)
                .is_some_and(|&[uses, in_company]| f64::from(in_company) >= USUALLY * f64::from(uses))
        };
        self.plan.next_on_sheet(gid, side) == Some(other)
            && usually((gid, side))
            && usually((other, side ^ 1))
    }

    /// Whether a tile is ever seen with the next on its sheet.
    pub fn is_ever_continued(&self, gid: Gid, side: usize) -> bool {
        self.company.get(&(gid, side)).is_some_and(|&[_, in_company]| in_company > 0)
    }

    /// Whether no link leads out of these cells, which are in rising order.
    pub fn are_closed(&self, cells: &[usize]) -> bool {
        let mut partners =
            iproduct!(cells, self.plan.sides()).filter_map(|(&cell, side)| self.partners.get(&(cell, side)));
        partners.all(|partner| cells.binary_search(partner).is_ok())
    }

    fn are_of_one_picture(&self, gid: Gid, side: usize, other: Gid) -> bool {
        let do_meet = || self.plan.contact(gid, side, other).is_some_and(|share| share >= SLIGHT_CONTACT);
        self.plan.next_on_sheet(gid, side) == Some(other)
            && (do_meet() || self.keep_company(gid, side, other))
    }

    fn belong_together(&self, gid: Gid, side: usize, other: Gid) -> bool {
        let never_end = [(gid, side), (other, side ^ 1)].map(|face| !self.ends.contains(&face));
        let in_rows = [gid, other].map(|gid| self.rows.contains(&(gid, side / 2)));
        let needed = if in_rows.contains(&true) || !never_end.contains(&false) {
            SLIGHT_CONTACT
        } else {
            BROAD_CONTACT
        };
        match self.plan.contact(gid, side, other) {
            _ if gid == other && in_rows[0] => true,
            Some(share) => never_end.contains(&true) && share >= needed,
            None => !never_end.contains(&false),
        }
    }

    /// Whether a cell's tile is laid in rows, and goes on in the next cell.
    pub fn repeats(&self, cell: usize) -> bool {
        let gid = self.plan.gids[cell];
        self.plan.sides().any(|side| {
            let partner = self.partners.get(&(cell, side));
            self.rows.contains(&(gid, side / 2)) && partner.is_some_and(|&other| self.plan.gids[other] == gid)
        })
    }

    /// Whether a cell's tile is laid in rows both ways.
    pub fn spreads(&self, cell: usize) -> bool {
        (0..2).all(|axis| self.rows.contains(&(self.plan.gids[cell], axis)))
    }

    /// Whether a cell's picture goes on in the ground beside it, as a crown does whose trunk is on the first layer.
    pub fn is_rooted(&self, cell: usize) -> bool {
        let plan = self.plan;
        let gid = plan.gids[cell];
        plan.sides().any(|side| {
            let ground = plan.neighbour(cell, side).map(|beside| plan.gids[plan.on_level(beside, 0)]);
            ground.is_some_and(|ground| self.keep_company(gid, side, ground) && plan.continues(gid, side))
        })
    }

    /// The groups that links make of the upper tiles that are `wanted`, each in reading order.
    pub fn groups(&self, wanted: impl Fn(usize) -> bool) -> Vec<Vec<usize>> {
        let mut is_seen = vec![false; self.plan.gids.len()];
        let mut groups = Vec::new();
        for first in self.plan.upper_tiles() {
            let mut group = Vec::new();
            let mut todo = vec![first];
            while let Some(cell) = todo.pop() {
                if wanted(cell) && !std::mem::replace(&mut is_seen[cell], true) {
                    group.push(cell);
                    todo.extend(self.plan.sides().filter_map(|side| self.partners.get(&(cell, side))));
                }
            }
            groups.extend((!group.is_empty()).then(|| group.into_iter().sorted_unstable().collect()));
        }
        groups
    }
}
