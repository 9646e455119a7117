//! `count`: in how many ways.

use super::args::InputArgs;
use super::{Context, Exit, terminal};
use crate::ask::Question;
use crate::base::error::Result;
use crate::base::status::Status;

pub(super) fn count(context: &Context, args: &InputArgs) -> Result<Exit> {
    let prepared = context.prepare(&args.problem, Question::Count)?;
    let answer = terminal::with_progress("counting", |_| prepared.answer())?;
    let Some(total) = answer.total() else { return context.report_stopped(&answer) };
    context.report_answer(&answer, || {
        let plural = if total.to_u64() == Some(1) { "" } else { "s" };
        let kind = if context.options.up_to_symmetry.is_some() { ", up to symmetry" } else { "" };
        let stop = if answer.status() == Status::Unknown { "; the count was stopped" } else { "" };
        let why = answer.reason().map(|reason| format!(": {reason}")).unwrap_or_default();
        format!("{total} solution{plural}{kind}{stop}{why}")
    })
}
