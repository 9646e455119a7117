//! Small changes that give an unsatisfiable problem a solution. Each is tried before it is offered.

use itertools::Itertools;

use super::clash::Culprit;
use super::clash::{Member, keeping};
use super::{decide, effort};
use crate::base::error::Result;
use crate::base::status::Status;
use crate::problem::geometry::{Area, Location, Point, Size, add, points, sub};
use crate::problem::sample::Learn;
use crate::problem::{Edges, Problem};
use crate::solve::options::Settings;

const EFFORT: (u64, u64) = (60, 300_000);
/// How far each length may move, how many sizes are tried, and how many of those may be left undecided.
const REACH: i32 = 4;
const SIZES: usize = 40;
const UNDECIDED_SIZES: usize = 2;
const MOST_DROPS: usize = 8;

pub(super) fn suggestions(
    problem: &Problem,
    clash: &[Member],
    settings: &Settings,
) -> Result<Vec<Suggestion>> {
    let settings = settings.side_question(Some(effort(problem, EFFORT)));
    let verdict = |changed: &Problem| {
        if settings.budget.is_spent() { Ok(Status::Unknown) } else { decide(changed, &settings) }
    };
    let mut found = Vec::new();
    let mut undecided = 0;
    for size in nearby_sizes(problem) {
        match verdict(&problem.clone().resized(size))? {
            Status::Solved => found.push(Suggestion::Size(size)),
            Status::Unknown => undecided += 1,
            Status::Unsatisfiable => {}
        }
        if !found.is_empty() || undecided == UNDECIDED_SIZES {
            break;
        }
    }
    let can_crop = problem.edges == Edges::Whole && !problem.topology.is_graph();
    if can_crop && verdict(&problem.clone().edges(Edges::Crop))? == Status::Solved {
        found.push(Suggestion::Crop);
    }
    if let Some(learn) = &problem.learn {
        let smaller = learn.kernel.filter(|kernel| kernel.0.iter().any(|&length| length > 2));
        let smaller =
            smaller.map(|kernel| Size(kernel.0.map(|length| if length > 2 { length - 1 } else { length })));
        let shrunk = smaller
            .map(|kernel| (Suggestion::Kernel(kernel), Learn { kernel: Some(kernel), ..learn.clone() }));
        let periodic = [true, true, learn.periodic[2]];
        let wrapped = (learn.periodic != periodic)
            .then(|| (Suggestion::WrapSamples, Learn { periodic, ..learn.clone() }));
        for (suggestion, learn) in shrunk.into_iter().chain(wrapped) {
            found.extend((verdict(&problem.clone().learn(learn))? == Status::Solved).then_some(suggestion));
        }
    }
    for &member in clash.iter().take(MOST_DROPS) {
        let rest = Member::all(problem).into_iter().filter(|&other| other != member).collect_vec();
        if verdict(&keeping(problem, &rest))? == Status::Solved {
            found.push(Suggestion::Drop(member.culprit(problem)));
        }
    }
    Ok(found)
}

/// The nearest first. A flat grid stays flat.
fn nearby_sizes(problem: &Problem) -> Vec<Size> {
    if problem.topology.is_graph() {
        return Vec::new();
    }
    let extent = problem.size.extent();
    let reach = [REACH, REACH, if extent[2] > 1 { REACH } else { 0 }];
    let changes = points(reach.map(|length| 2 * length + 1)).map(|change| sub(change, reach));
    let distance =
        |change: &Point| (change.iter().map(|value| value.abs()).sum::<i32>(), change.iter().sum::<i32>());
    let sizes = changes.sorted_by_key(distance).skip(1).map(|change| add(extent, change));
    // A size that leaves a pinned cell outside would only drop the pin, and not say so.
    let needed = room_for_regions(problem);
    sizes.filter(|size| (0..3).all(|k| size[k] >= needed[k])).take(SIZES).map(Size::of).collect()
}

/// The least extent that has every cell that the constraints list, and some of each box that they name.
fn room_for_regions(problem: &Problem) -> Point {
    let regions = problem.constraints.iter().filter_map(|constraint| constraint.region.as_ref());
    let locations = regions.flat_map(|region| match &region.0 {
        Area::Between(from, _) => std::slice::from_ref(from),
        Area::List(cells) => cells,
    });
    let extent = problem.size.extent();
    locations.fold([1; 3], |needed, location| match location {
        Location::Point(point) if (0..3).all(|k| point[k] < extent[k]) => {
            [0, 1, 2].map(|k| needed[k].max(point[k] + 1))
        }
        _ => needed,
    })
}

/// A change that gives the problem a solution.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Suggestion {
    /// Use a grid of this size.
    Size(Size),
    /// Let tiles hang over the edge.
    Crop,
    /// Learn with this smaller kernel.
    Kernel(Size),
    /// Let the samples wrap in x and y.
    WrapSamples,
    /// Do without this rule or constraint.
    Drop(Culprit),
}

impl std::fmt::Display for Suggestion {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Size(size) => write!(f, "a grid of {size}"),
            Self::Crop => f.write_str("edges = \"crop\""),
            Self::Kernel(kernel) => write!(f, "a kernel of {kernel}"),
            Self::WrapSamples => {
                f.write_str("samples that wrap (--periodic-sample, or `periodic` under [learn])")
            }
            Self::Drop(culprit) => write!(f, "dropping {} ({})", culprit.key, culprit.text),
        }
    }
}
