//! The option `from`: going on from an earlier solution.

use super::options::RequestOptions;
use super::ranges;
use super::values::{Saved, items};
use crate::base::budget::Budget;
use crate::base::error::{Result, refuse};
use crate::constraints::meaning::verify_within;
use crate::files::reader::Reader;
use crate::problem::Problem;
use crate::problem::geometry::Size;
use crate::problem::solution::Solution;

/// The problem with `from`, `at` and `redo` applied. `has_size` says whether the user gave it a size.
pub(super) fn continued(
    problem: Problem,
    has_size: bool,
    from: &Saved,
    options: &RequestOptions,
    reader: &mut Reader,
) -> Result<Problem> {
    let earlier = Solution::from_json(&from.json(reader)?, &problem).map_err(|error| from.locate(error))?;
    let on_graph = problem.topology.is_graph();
    let regions = items(&options.redo).iter().map(|text| ranges::region(text, on_graph));
    let regions = regions.collect::<Result<Vec<_>>>()?;
    let at: Option<Vec<u32>> = options.at.iter().flatten().map(|&value| value.try_into().ok()).collect();
    let corner = match at.as_deref() {
        Some([]) => [0; 3],
        Some(&[x, y]) => [x, y, 0],
        Some(&[x, y, z]) => [x, y, z],
        _ => refuse!("--at: give X,Y or X,Y,Z from 0 up, such as 32,0"),
    };
    let least = Size([0, 1, 2].map(|axis| earlier.size.0[axis].saturating_add(corner[axis])));
    let grown = Size([0, 1, 2].map(|axis| least.0[axis].max(problem.size.0[axis])));
    // A part is redone at the solution's own size. Otherwise a problem that has grown extends it.
    let size = match (has_size, regions.is_empty()) {
        (true, _) => problem.size,
        (false, true) => grown,
        (false, false) => least,
    };
    Ok(problem.resized(size).keep_at(&earlier, corner, regions))
}

/// Why a problem with `from` may have no solution.
pub(super) fn blame_kept(problem: &Problem, budget: &Budget) -> String {
    let earlier = problem.kept.as_ref().map(|kept| &*kept.solution);
    let alone = |earlier: &Solution| {
        verify_within(&Problem { kept: None, ..problem.clone() }.resized(earlier.size), earlier, budget)
    };
    let hint = match earlier.and_then(|earlier| alone(earlier).ok().flatten()) {
        Some(fault) => format!("it is no solution of the problem and flags given now ({fault})"),
        None => "--margin frees as few of them as it must, and --redo those that you name".to_owned(),
    };
    format!("the tiles kept from the earlier solution leave no way to fill the rest; {hint}")
}
