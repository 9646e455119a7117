//! `--parts`: how many of each tile a result takes, in each colour.

use itertools::Itertools;

use crate::files::formats::csv::field_for;
use crate::problem::solution::{Placement, Solution};

/// A CSV file with a header, the commonest part first. The colour is empty where tiles keep their own.
pub(super) fn list(solution: &Solution) -> String {
    let color = |placed: &Placement<'_>| placed.color().map_or(String::new(), |color| color.to_string());
    let counts = solution.placements().counts_by(|placed| (placed.tile(), color(&placed)));
    let parts = counts.into_iter().sorted_by(|a, b| b.1.cmp(&a.1).then_with(|| a.0.cmp(&b.0)));
    let rows = parts.map(|((tile, color), count)| format!("{},{color},{count}\n", field_for(tile))).join("");
    format!("tile,color,count\n{rows}")
}
