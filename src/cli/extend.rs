//! `--from`: going on from an earlier solution.

use serde_json::{Map, Value, json};

use super::args::SolveArgs;
use super::input;
use crate::base::error::{Result, refuse};
use crate::files::reader::Reader;
use crate::problem::Problem;
use crate::problem::geometry::{Region, Size, bounds};
use crate::problem::solution::Solution;
use crate::solve::solver::Outcome;

/// The problem with `--from` and `--redo` applied.
pub(super) fn continued(problem: Problem, args: &SolveArgs, reader: &mut Reader) -> Result<Problem> {
    let Some(path) = &args.from else { return Ok(problem) };
    let earlier = Solution::from_json(&reader.text(path)?, &problem).map_err(|error| error.in_file(path))?;
    let on_graph = problem.topology.is_graph();
    let regions = args.redo.iter().map(|text| input::region(text, on_graph)).collect::<Result<Vec<_>>>()?;
    let corner = match args.at[..] {
        [] => [0; 3],
        [x, y] => [x, y, 0],
        [x, y, z] => [x, y, z],
        _ => refuse!("--at: give X,Y or X,Y,Z, such as 32,0"),
    };
    let least = Size([0, 1, 2].map(|axis| earlier.size.0[axis].saturating_add(corner[axis])));
    let grown = Size([0, 1, 2].map(|axis| least.0[axis].max(problem.size.0[axis])));
    // A part is redone at the solution's own size. Otherwise a problem that has grown extends it.
    let size = args.input.size.unwrap_or(if regions.is_empty() { grown } else { least });
    Ok(problem.resized(size).keep_at(&earlier, corner, regions))
}

/// What `--margin` came to, as fields of the answer and as a line of the summary.
pub(super) fn describe_margin(problem: &Problem, outcome: &Outcome) -> (Map<String, Value>, String) {
    let (Outcome::Solved(solution), Some(kept)) = (outcome, &problem.kept) else { return Default::default() };
    let changed = problem.changed_cells(solution);
    let mut line =
        format!("a margin of {} was redone, and {} of the earlier cells changed", kept.margin, changed.len());
    if !changed.is_empty() && !problem.topology.is_graph() {
        let (low, extent) = bounds(changed.iter().copied());
        line += &format!(", within {}", Region::new(low, [0, 1, 2].map(|k| low[k] + extent[k] - 1)));
    }
    let fields = [("margin".to_owned(), json!(kept.margin)), ("changed".to_owned(), json!(changed))];
    (Map::from_iter(fields), line + "\n")
}

/// Why a problem with `--from` may have no solution.
pub(super) fn blame_kept(problem: &Problem) -> String {
    let earlier = problem.kept.as_ref().map(|kept| &*kept.solution);
    let alone = |earlier: &Solution| {
        crate::constraints::meaning::verify(
            &Problem { kept: None, ..problem.clone() }.resized(earlier.size),
            earlier,
        )
    };
    let hint = match earlier.and_then(|earlier| alone(earlier).ok().flatten()) {
        Some(fault) => format!("it is no solution of the problem and flags given now ({fault})"),
        None => "--margin frees as few of them as it must, and --redo those that you name".to_owned(),
    };
    format!("the tiles kept from the earlier solution leave no way to fill the rest; {hint}")
}
