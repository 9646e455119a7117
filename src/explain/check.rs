//! Deciding a problem, and putting a failure in the user's terms.

use itertools::Itertools;

use super::clash::Culprit;
use super::suggest::Suggestion;
use super::{clash, region, suggest};
use crate::arithmetic::refutation::Colouring;
use crate::arithmetic::refutation::Refutation;
use crate::base::error::Result;
use crate::model::socket_uses;
use crate::model::warnings::NOISY;
use crate::problem::geometry::Point;
use crate::solve::options::Options;
use crate::solve::solver::{Outcome, Solver};

/// Where the tiles alone are at fault, the reason names so many sockets that may be to blame.
const MOST_SOCKET_REMARKS: usize = 2;

/// The verdict on a problem.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// A solution, or that there is none, or that time ran out.
    pub outcome: Outcome,
    /// Present exactly when the outcome is unsatisfiable.
    pub cause: Option<Cause>,
}

/// Why a problem has no solution.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cause {
    /// The cause in a sentence or two.
    pub reason: String,
    /// Rules and constraints that, with the tiles and the grid, already have no solution.
    pub conflict: Vec<Culprit>,
    /// Whether it is proved that `conflict` has a solution without any one member. Time may run out first.
    pub minimal: bool,
    /// A few cells that cannot be filled whatever lies around them, if there are such. On a graph, node
    /// `i` is `[i, 0, 0]`.
    pub region: Vec<Point>,
    /// The counting argument, if the cause is one. It has been checked on every placement.
    pub colouring: Option<Colouring>,
    /// That argument, or a bottleneck, which has been checked likewise.
    pub refutation: Option<Refutation>,
    /// Changes that were tried, and gave a solution.
    pub suggestions: Vec<Suggestion>,
    /// `reason` without the sentence that lists `conflict`, for a front end that names those in its own way.
    pub(crate) findings: String,
}

/// See [`Solver::check`].
pub(crate) fn check(solver: &Solver, options: &Options) -> Result<Report> {
    // Any solution answers the question, so the problem's own polish is left out.
    let settings = solver.settings(&options.clone().polish(options.polish.unwrap_or(0)))?;
    let outcome = solver.solve_with(&settings)?;
    if !matches!(outcome, Outcome::Unsatisfiable) {
        return Ok(Report { outcome, cause: None });
    }
    let problem = solver.problem();
    let argument = solver.arguments.found();
    let (members, minimal) = match argument {
        Some(argument) if !argument.uses_constraints => (Vec::new(), true),
        _ => clash::shrink(problem, &settings)?,
    };
    let conflict = members.iter().map(|member| member.culprit(problem)).collect_vec();
    let region = if argument.is_some() { Vec::new() } else { region::find(solver, &settings)? };
    let mut sentences = Vec::from_iter(argument.map(|argument| argument.reason.clone()));
    sentences.extend((!region.is_empty()).then(|| region::describe(&solver.model.space, &region)));
    let listed = conflict.iter().map(|culprit| format!("{} ({})", culprit.key, culprit.text)).join(", ");
    let clash = match conflict.len() {
        0 => None,
        1 => Some(format!("{listed} cannot be met")),
        _ => Some(format!("these cannot all be met: {listed}")),
    };
    if sentences.is_empty() && clash.is_none() {
        sentences.push(describe_plain_failure(solver));
    }
    sentences.extend(clash.clone());
    if argument.is_none() && conflict.is_empty() {
        sentences.extend(socket_uses::remarks(&solver.model).into_iter().take(MOST_SOCKET_REMARKS));
    }
    let mut suggestions = suggest::suggestions(problem, &members, &settings)?;
    if solver.model.has_noisy_sample() {
        // Samples that wrap would give a solution: the sample again and again.
        suggestions.retain(|suggestion| *suggestion != Suggestion::WrapSamples);
        sentences.push(NOISY.to_owned());
    }
    let refutation = argument.and_then(|argument| argument.refutation.clone());
    let cause = Cause {
        reason: sentences.join("; "),
        findings: sentences.iter().filter(|&sentence| Some(sentence) != clash.as_ref()).join("; "),
        suggestions,
        conflict,
        minimal,
        region: region.into_iter().map(|cell| solver.model.space.grid.point(cell)).collect(),
        colouring: if let Some(Refutation::Colouring(colouring)) = &refutation {
            Some(colouring.clone())
        } else {
            None
        },
        refutation,
    };
    Ok(Report { outcome, cause: Some(cause) })
}

fn describe_plain_failure(solver: &Solver) -> String {
    let model = &solver.model;
    let size = solver.problem().size;
    let wraps = if model.space.grid.periodic.contains(&true) { " that wraps" } else { "" };
    let place = if model.space.graph().is_some() {
        "the graph".to_owned()
    } else {
        format!("a grid of {size}{wraps}")
    };
    let means = match (model.kernel, model.learns_contacts()) {
        (Some(_), _) => "the samples' patterns",
        (_, true) => "the tiles, meeting as they do in the samples,",
        _ => "the tiles",
    };
    format!("a complete search shows that {means} cannot fill {place}")
}
