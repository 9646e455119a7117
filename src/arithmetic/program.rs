//! The linear program behind bottlenecks and bounds: the greatest sum of weights on the cells, such that no
//! placement's cells add up to more than its cost. Its answer is in floats, and is never trusted.

use super::placements::Placements;
use crate::base::budget::Budget;
use crate::base::error::Result;
use crate::model::space::Space;

/// A weight for each cell, within `most` either way. `None` if the solver fails. It fails if it is stopped.
#[cfg(feature = "lp")]
pub(super) fn weights(
    space: &Space,
    placements: &Placements,
    costs: &[i64],
    most: f64,
    budget: &Budget,
) -> Result<Option<Vec<f64>>> {
    use clarabel::algebra::CscMatrix;
    use clarabel::solver::{DefaultInfo, DefaultSettings, DefaultSolver, IPSolver, NonnegativeConeT};

    // Its factors fill in up to the width of the grid's cross-section.
    let section = space.len() / space.grid.extent.into_iter().max().unwrap_or(1) as usize;
    let entries: usize = placements.iter().map(<[u32]>::len).sum();
    budget.reserve(200 * entries as u64 + 16 * space.len() as u64 * section as u64, "the linear program")?;
    let open: Vec<usize> = space.open_cells().collect();
    let mut columns: Vec<Vec<usize>> = vec![Vec::new(); space.len()];
    for (row, cells) in placements.iter().enumerate() {
        cells.iter().for_each(|&cell| columns[cell as usize].push(row));
    }
    let mut starts = vec![0];
    let mut rows = Vec::new();
    let mut values = Vec::new();
    for (column, &cell) in open.iter().enumerate() {
        rows.extend(&columns[cell]);
        rows.extend([costs.len() + 2 * column, costs.len() + 2 * column + 1]);
        values.resize(rows.len() - 1, 1.0);
        values.push(-1.0);
        starts.push(rows.len());
    }
    let mut limits: Vec<f64> = costs.iter().map(|&cost| cost as f64).collect();
    limits.resize(costs.len() + 2 * open.len(), most);
    let matrix = CscMatrix::new(limits.len(), open.len(), starts, rows, values);
    let settings = DefaultSettings { verbose: false, max_iter: 60, ..DefaultSettings::default() };
    let no_squares = CscMatrix::zeros((open.len(), open.len()));
    let goal = vec![-1.0; open.len()];
    let cones = [NonnegativeConeT(limits.len())];
    let Ok(mut solver) = DefaultSolver::new(&no_squares, &goal, &matrix, &limits, &cones, settings) else {
        return Ok(None);
    };
    let watched = budget.clone();
    solver.set_termination_callback(move |_: &DefaultInfo<f64>| watched.is_spent());
    solver.solve();
    budget.check()?;
    let mut weights = vec![0.0; space.len()];
    open.iter().zip(&solver.solution.x).for_each(|(&cell, &weight)| weights[cell] = weight);
    Ok(weights.iter().all(|weight| weight.abs() <= 2.0 * most).then_some(weights))
}

#[cfg(not(feature = "lp"))]
pub(super) fn weights(_: &Space, _: &Placements, _: &[i64], _: f64, _: &Budget) -> Result<Option<Vec<f64>>> {
    Ok(None)
}
