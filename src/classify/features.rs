//! Tiles as points, in which nearness is likeness.

use super::kmeans::Points;
use crate::problem::art::Color;
use crate::problem::squares::Squares;

/// A larger tile is averaged down to this many pixels across, which also evens out its noise.
const MOST_ACROSS: usize = 8;

/// From 0 to 255, and multiplied by the opacity, so that what lies under a clear pixel does not count.
pub(super) fn channels(Color([red, green, blue, alpha]): Color) -> [f32; 4] {
    let opacity = f32::from(alpha) / 255.0;
    [f32::from(red) * opacity, f32::from(green) * opacity, f32::from(blue) * opacity, f32::from(alpha)]
}

/// Undoes `channels`.
pub(super) fn color([red, green, blue, alpha]: [f32; 4]) -> Color {
    let opacity = (alpha / 255.0).clamp(1e-3, 1.0);
    Color([red / opacity, green / opacity, blue / opacity, alpha].map(|value| value.round() as u8)).as_seen()
}

pub(super) fn of_squares(squares: &Squares, chosen: impl Iterator<Item = usize>) -> Points {
    let side = squares.side as usize;
    let across = side.min(MOST_ACROSS);
    let bins: Vec<usize> = (0..side).map(|pixel| pixel * across / side).collect();
    let shares: Vec<f32> =
        bins.iter().map(|shared| 1.0 / bins.iter().filter(|bin| *bin == shared).count() as f32).collect();
    let mut points = Points { width: 4 * across * across, values: Vec::new() };
    for square in chosen {
        let start = points.values.len();
        points.values.resize(start + points.width, 0.0);
        for (y, row) in squares.rows(square).enumerate() {
            for (x, &pixel) in row.iter().enumerate() {
                let sums = &mut points.values[start + 4 * (bins[x] + across * bins[y])..][..4];
                sums.iter_mut()
                    .zip(channels(pixel))
                    .for_each(|(sum, value)| *sum += value * shares[x] * shares[y]);
            }
        }
    }
    points
}

/// For each class, how many squares it has, and at most `most` of those, evenly spread.
pub(super) fn members(labels: &[u32], count: usize, most: usize) -> Vec<(usize, Vec<usize>)> {
    let mut sizes = vec![0_usize; count];
    labels.iter().for_each(|&label| sizes[label as usize] += 1);
    let mut members = vec![(0, Vec::new()); count];
    for (square, &label) in labels.iter().enumerate() {
        let (seen, kept) = &mut members[label as usize];
        if *seen % sizes[label as usize].div_ceil(most) == 0 {
            kept.push(square);
        }
        *seen += 1;
    }
    members
}
