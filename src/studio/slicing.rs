//! A first guess at what a picture is, and at the grid of a sprite sheet. The user corrects both by eye.

use itertools::{Itertools, iproduct};

use super::shelf::Way;
use crate::files::kit::Sheet;
use crate::problem::art::{Art, Color};

/// A picture to imitate pixel by pixel is no longer than this, and has no more colours.
const LONGEST_SAMPLE: i32 = 64;
const MOST_SAMPLE_COLORS: usize = 24;
const SMALLEST_TILE: i32 = 8;
const USUAL_TILE: u32 = 16;
/// Tiles are often drawn in quarters, so a grid of smaller ones than usual counts for this much.
const SMALL_TILES: f32 = 0.5;
/// The most pixels of margin, and of spacing, that are guessed.
const WIDEST_GAP: i32 = 4;
/// A grid of twice the size has only lines that are right, too. So the smallest wins that is this near to the best.
const NEARLY_BEST: f32 = 0.6;

pub(super) fn way_for(art: &Art) -> Way {
    let is_small = art.extent.iter().all(|&length| length <= LONGEST_SAMPLE);
    if is_small && art.pixels.iter().unique().nth(MOST_SAMPLE_COLORS).is_none() {
        Way::Sample
    } else {
        Way::Sheet
    }
}

/// A column or a row of pixels.
struct Line {
    /// How much it differs from the one before.
    change: f32,
    /// Whether it is all of one colour, as a gap is.
    is_flat: bool,
}

fn lines(art: &Art, axis: usize) -> Vec<Line> {
    let at = |along: i32, across: i32| {
        art.at(if axis == 0 { [along, across, 0] } else { [across, along, 0] }).as_seen()
    };
    let difference =
        |a: Color, b: Color| (0..4).map(|k| f32::from(a.0[k].abs_diff(b.0[k]))).sum::<f32>().min(96.0);
    let line = |along: i32| {
        let pixels = 0..art.extent[1 - axis];
        Line {
            change: pixels
                .clone()
                .map(|across| difference(at(along, across), at((along - 1).max(0), across)))
                .sum(),
            is_flat: pixels.map(|across| at(along, across)).all_equal(),
        }
    };
    (0..art.extent[axis]).map(line).collect()
}

/// How far the edges of the cells stand out from the rest. `None` if the cells do not come out even, or the gaps are not flat.
fn contrast(lines: &[Line], grid: [i32; 3]) -> Option<f32> {
    let [size, margin, spacing] = grid.map(|pixels| pixels as usize);
    let room = (lines.len() + spacing).checked_sub(margin)?;
    let count = room / (size + spacing);
    let starts = (1..count).map(|cell| margin + cell * (size + spacing));
    let mut gaps = (0..margin).chain(starts.clone().flat_map(|start| start - spacing..start));
    if count == 0
        || room % (size + spacing) > margin.max(spacing).max(1)
        || !gaps.all(|gap| lines[gap].is_flat)
    {
        return None;
    }
    let mean = (lines.iter().map(|line| line.change).sum::<f32>() / lines.len() as f32).max(1.0);
    let edges = starts.flat_map(|start| [start - spacing, start]).dedup();
    // A few lines may stand out by chance, so they count for less.
    Some(edges.map(|edge| lines[edge].change / mean - 1.0).sum::<f32>() / (count + 1) as f32)
}

pub(super) fn guess(art: &Art) -> Sheet {
    let lines = [0, 1].map(|axis| lines(art, axis));
    let grids = iproduct!(SMALLEST_TILE..=art.extent[0].min(art.extent[1]), 0..=WIDEST_GAP, 0..=WIDEST_GAP)
        .map(<[i32; 3]>::from);
    let score = |grid: [i32; 3]| {
        let contrast = contrast(&lines[0], grid)? + contrast(&lines[1], grid)?;
        Some((grid, if grid[0] < USUAL_TILE as i32 { SMALL_TILES * contrast } else { contrast }))
    };
    let scored = grids.filter_map(score).collect_vec();
    let best = scored.iter().copied().filter(|entry| entry.1 > 0.0).max_by(|a, b| a.1.total_cmp(&b.1));
    let Some(([best_size, best_margin, best_spacing], best_score)) = best else {
        return Sheet { tile: [USUAL_TILE; 2], ..Sheet::default() };
    };
    let is_finer = |&&([size, margin, spacing], score): &&([i32; 3], f32)| {
        [margin, spacing] == [best_margin, best_spacing]
            && (best_size + spacing) % (size + spacing) == 0
            && score >= NEARLY_BEST * best_score
    };
    let size = scored.iter().find(is_finer).map_or(best_size, |entry| entry.0[0]);
    Sheet {
        tile: [size as u32; 2],
        margin: best_margin as u32,
        spacing: best_spacing as u32,
        ..Sheet::default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::geometry::{Point, points};

    #[test]
    fn the_size_the_margin_and_the_spacing_are_found() {
        for [size, margin, spacing] in [[16, 0, 0], [32, 1, 1], [24, 2, 4], [16, 0, 1], [16, 1, 1]] {
            let pitch = size + spacing;
            let extent =
                [6, 4, 0].map(|cells| if cells == 0 { 1 } else { 2 * margin + cells * pitch - spacing });
            let pixel = |point: Point| {
                let [x, y, _] = point.map(|at| at - margin + pitch);
                let tile = 40 * (x / pitch) + 90 * (y / pitch);
                let grain = (7 * x + 13 * y) % 11;
                let is_gap = x % pitch >= size || y % pitch >= size;
                if is_gap {
                    Color::CLEAR
                } else {
                    Color::rgb(tile as u8, 100 + grain as u8, (tile / 3) as u8)
                }
            };
            let sheet = guess(&Art { extent, pixels: points(extent).map(pixel).collect() });
            assert_eq!(
                [sheet.tile[0], sheet.margin, sheet.spacing],
                [size, margin, spacing].map(|pixels| pixels as u32)
            );
        }
    }
}
