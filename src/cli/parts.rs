//! `--parts`: how many of each tile a result takes, in each colour.

use itertools::Itertools;

use crate::base::error::{Error, Result};
use crate::problem::solution::Solution;

/// A CSV file with a header, the commonest part first. The colour is empty where tiles keep their own.
pub(super) fn list(solution: &Solution) -> Result<Vec<u8>> {
    let color = |placed: &crate::Placement<'_>| placed.color().map_or(String::new(), |color| color.to_string());
    let counts = solution.placements().counts_by(|placed| (placed.tile(), color(&placed)));
    let mut writer = csv::Writer::from_writer(Vec::new());
    let failed = |error| Error::io("make the parts list", error);
    writer.write_record(["tile", "color", "count"]).map_err(failed)?;
    for ((tile, color), count) in counts.into_iter().sorted_by(|a, b| b.1.cmp(&a.1).then_with(|| a.0.cmp(&b.0))) {
        writer.write_record([tile, &color, &count.to_string()]).map_err(failed)?;
    }
    writer.into_inner().map_err(|error| Error::io("make the parts list", error))
}
