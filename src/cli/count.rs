//! `count`: in how many ways.

use super::args::CountArgs;
use super::{Context, Exit, input, terminal};
use crate::base::error::Result;
use crate::solve::exact::Total;

pub(super) fn count(context: &Context, args: &CountArgs) -> Result<Exit> {
    let mut options = args.search.steady(context);
    let total = match input::compile_in_time(&args.input.problem(context)?.0, &mut options)? {
        Some(solver) => terminal::with_progress("counting", |_| match args.up_to_symmetry {
            true => solver.count_up_to_symmetry(args.limit, &options),
            false => solver.count_exactly(args.limit, &options),
        })?,
        None => Total::at_least(0),
    };
    let is_stopped = total.was_stopped(args.limit);
    let text = || {
        let plural = if total.to_u64() == Some(1) { "" } else { "s" };
        let kind = if args.up_to_symmetry { ", up to symmetry" } else { "" };
        format!("{total} solution{plural}{kind}{}", if is_stopped { "; the count was stopped" } else { "" })
    };
    context.report(|| total.to_json(args.limit), text)?;
    Ok(if is_stopped { Exit::Unknown } else { Exit::Success })
}
