//! Extending a solution that cannot go on as it is: redoing as little of it as will do.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::options::Options;
use super::solver::Solver;
use crate::base::error::{Result, refuse};
use crate::base::status::Status;
use crate::base::tuning::TUNING;
use crate::problem::geometry::{Point, add, is_within, reading_order};
use crate::problem::solution::{Placement, Solution};
use crate::problem::{Kept, Problem};

impl Problem {
    /// For a problem that [keeps](Self::keep) a solution: the same, but with that also redone within the narrowest
    /// margin of its seams and its `redo` regions that leaves a solution; and that margin, in cells.
    ///
    /// A margin that a short search cannot settle counts as too narrow. If none will do, it is the widest.
    ///
    /// # Errors
    /// If the problem is malformed, or keeps no solution.
    pub fn with_narrowest_margin(&self, options: &Options) -> Result<(Self, u32)> {
        let Some(kept) = &self.kept else { refuse!("only a problem that keeps a solution has a margin") };
        let with = |margin: u32| Self { kept: Some(Kept { margin, ..kept.clone() }), ..self.clone() };
        let effort = TUNING.margin_effort.for_nodes(self.size.volume() as usize);
        let settings = options.start(self.limits)?.side_question(Some(effort));
        let will_do = |margin: u32| -> Result<bool> {
            if settings.budget.is_spent() {
                return Ok(false);
            }
            let Some(solver) = Solver::compile_until(&with(margin), &settings.budget)? else {
                return Ok(false);
            };
            Ok(solver.decide(&settings)? == Status::Solved)
        };
        let widest = kept.solution.size.0.iter().fold(0_u32, |sum, &length| sum.saturating_add(length));
        // Every margin below `least` is too narrow.
        let mut least = 0;
        let mut enough = 0;
        while enough < widest && !will_do(enough)? {
            least = enough + 1;
            enough = (2 * enough).clamp(1, widest);
        }
        while least < enough {
            let middle = (least + enough) / 2;
            if will_do(middle)? { enough = middle } else { least = middle + 1 }
        }
        Ok((with(enough), enough))
    }

    /// The cells of the kept solution whose tile `solution` does not have in the same place, in this grid's
    /// coordinates and in reading order.
    pub fn changed_cells(&self, solution: &Solution) -> Vec<Point> {
        let Some(kept) = &self.kept else { return Vec::new() };
        let wrapped = |cell: Point, extent: Point| {
            [0, 1, 2].map(|k| if self.periodic[k] { cell[k].rem_euclid(extent[k]) } else { cell[k] })
        };
        // A file names an orientation only where the shape leaves it open.
        let identity = |placed: &Placement<'_>, corner: Point| {
            let orientation = placed.orientation().filter(|_| placed.form().ambiguous);
            let origin = wrapped(add(placed.origin(), corner), solution.size.extent());
            (placed.tile().to_owned(), placed.form().cells.clone(), orientation, origin)
        };
        let now: FxHashSet<_> = solution.placements().map(|placed| identity(&placed, [0; 3])).collect();
        let extent = kept.solution.size.extent();
        let gone = kept.solution.placements().filter(|placed| !now.contains(&identity(placed, kept.corner)));
        let cells = gone
            .flat_map(|placed| placed.cells())
            .map(|cell| wrapped(cell, extent))
            .filter(|&cell| is_within(extent, cell));
        cells.map(|cell| add(cell, kept.corner)).sorted_by_key(reading_order).collect()
    }
}
