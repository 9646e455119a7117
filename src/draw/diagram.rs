//! Pictures of findings: where a grid cannot be filled, and at which sizes it can.

use itertools::{Itertools, iproduct};

use super::canvas::{Canvas, INK, LETTER, PAPER, hue, mix};
use super::look::Look;
use super::scene::{Scene, Spot};
use crate::arithmetic::refutation::Refutation;
use crate::base::error::Result;
use crate::base::limits::Limits;
use crate::base::status::Status;
use crate::explain::check::Cause;
use crate::explain::sweep::Fill;
use crate::problem::art::{Art, Color};
use crate::problem::geometry::{Size, index_in, points};
use crate::solve::solver::Solver;

const RED: Color = Color::rgb(214, 69, 65);
const BLUE: Color = Color::rgb(58, 110, 190);

impl Scene {
    /// The grid with the region that cannot be filled marked `X` in red, or with the values of the colouring,
    /// or with the weights of the bottleneck: `+` in red and `-` in blue, the heavier the darker.
    ///
    /// # Errors
    /// If the scene is past a limit.
    pub fn of_cause(solver: &Solver, cause: &Cause) -> Result<Self> {
        let model = &solver.model;
        let grid = &solver.model.space.grid;
        let mut scene = Self::blank(grid.extent, model.problem.limits)?;
        scene.topology = model.problem.topology.clone();
        // Each cell is a piece of its own, so that the outlines draw the grid. With depth, one must see in.
        let open = Color([222, 224, 228, if grid.extent[2] > 1 { 40 } else { 255 }]);
        let ruled =
            |name: &str, symbol: char, color: Color| Look { large: true, ..Look::plain(name, symbol, color) };
        scene.looks = vec![ruled("open", '.', open), ruled("cannot be filled", 'X', RED)];
        model.space.open_cells().for_each(|cell| scene.spots[cell] = Spot { look: 0, piece: cell as u32 });
        cause
            .region
            .iter()
            .filter_map(|&point| grid.locate(point))
            .for_each(|cell| scene.spots[cell].look = 1);
        if let Some(colouring) = &cause.colouring {
            let values = colouring.values.iter().copied().sorted().dedup().collect_vec();
            let period = colouring.period.extent();
            let look = |(index, value): (usize, &i64)| {
                ruled(
                    &value.to_string(),
                    char::from(b'a' + index as u8 % 26),
                    hue(0.1 + index as f32 * 0.45, 1.0),
                )
            };
            scene.looks = values.iter().enumerate().map(look).collect();
            for (spot, point) in
                scene.spots.iter_mut().zip(points(grid.extent)).filter(|entry| *entry.0 != Spot::BARE)
            {
                let value = colouring.values[index_in(period, [0, 1, 2].map(|k| point[k] % period[k]))];
                spot.look = values.partition_point(|&other| other < value) as u32;
            }
        }
        if let Some(Refutation::Bottleneck(bottleneck)) = &cause.refutation {
            const SHADES: u64 = 6;
            let heaviest = bottleneck.weights.iter().map(|entry| entry.1.unsigned_abs()).max().unwrap_or(1);
            scene.looks.truncate(1);
            for ((name, symbol, color), shade) in
                iproduct!([("too many", '+', RED), ("too few", '-', BLUE)], 1..=SHADES)
            {
                scene.looks.push(ruled(
                    name,
                    symbol,
                    mix(PAPER, color, (shade + 1) as f32 / (SHADES + 1) as f32),
                ));
            }
            for &(point, weight) in &bottleneck.weights {
                let shade = weight.unsigned_abs().saturating_mul(SHADES).div_ceil(heaviest).min(SHADES);
                let look = (shade + if weight < 0 { SHADES } else { 0 }) as u32;
                grid.locate(point).into_iter().for_each(|cell| scene.spots[cell].look = look);
            }
        }
        Ok(scene)
    }
}

/// The word, the symbol and the colour for each result of a sweep.
pub(crate) fn fill_key(fill: Fill) -> (&'static str, char, Color) {
    match fill {
        Fill::Solved => (Status::Solved.word(), '#', Color::rgb(56, 142, 96)),
        Fill::Unsatisfiable => (Status::Unsatisfiable.word(), '.', Color::rgb(226, 205, 200)),
        Fill::Unknown => (Status::Unknown.word(), '?', Color::rgb(240, 170, 40)),
        Fill::Inapplicable => ("inapplicable", '-', Color::rgb(236, 236, 236)),
    }
}

/// The lengths that a sweep covers along each axis, in rising order.
pub(crate) fn sweep_axes(sizes: &[Size]) -> [Vec<u32>; 3] {
    [0, 1, 2].map(|axis| sizes.iter().map(|size| size.0[axis]).sorted().dedup().collect())
}

/// A chart with a column for each width and a row for each height, and a block of rows for each depth.
pub(crate) fn sweep_chart(sizes: &[Size], fills: &[Fill], limits: &Limits) -> Result<Art> {
    let axes = sweep_axes(sizes);
    let digits = |axis: usize| axes[axis].last().map_or(1, |length| length.to_string().len() as i32);
    let cell = digits(0).max(2) * LETTER + 6;
    let margin = (digits(1) + 2) * LETTER;
    let block = (axes[1].len() as i32 + 2) * cell;
    let width = (i64::from(margin) + (axes[0].len() as i64 + 1) * i64::from(cell)).max(480);
    let mut canvas =
        Canvas::new(width, i64::from(block) * axes[2].len() as i64 + 2 * i64::from(cell), PAPER, limits)?;
    for (size, &fill) in sizes.iter().zip(fills) {
        let [x, y, z] =
            [0, 1, 2].map(|axis| axes[axis].partition_point(|&length| length < size.0[axis]) as i32);
        let corner = [margin + x * cell, z * block + (y + 2) * cell];
        canvas.rectangle(corner, [cell - 1; 2], fill_key(fill).2);
        canvas.write([corner[0] + 2, z * block + cell + LETTER], &size.0[0].to_string(), 1, INK);
        canvas.write([LETTER, corner[1] + (cell - LETTER) / 2], &size.0[1].to_string(), 1, INK);
        let depth = if axes[2] == [1] { String::new() } else { format!(", z = {}", size.0[2]) };
        canvas.write([margin, z * block + LETTER], &format!("x across, y down{depth}"), 1, INK);
    }
    let mut x = margin;
    let y = canvas.height - cell - LETTER / 2;
    for (word, _, color) in
        [Fill::Solved, Fill::Unsatisfiable, Fill::Unknown, Fill::Inapplicable].map(fill_key)
    {
        canvas.rectangle([x, y - 2], [12; 2], color);
        canvas.write([x + 16, y], word, 1, INK);
        x += 28 + word.len() as i32 * LETTER;
    }
    Ok(canvas.into_art())
}
