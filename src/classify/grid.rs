//! Finding the grid of a picture that is made of tiles.
//!
//! Such a picture is more like itself when it is moved by a whole number of tiles than by a pixel more or less:
//! that gives the size. Cut in the right place, more of its tiles are like an earlier one: that gives the offset.
//! A JPEG's own blocks do neither.

use std::ops::RangeInclusive;

use itertools::{Itertools, iproduct};

use super::features::channels;
use crate::base::parallel;
use crate::problem::art::Art;

pub(crate) const SIDES: RangeInclusive<usize> = 4..=128;
/// Only so many pixels across the middle of a picture are looked at.
const MOST_ACROSS: usize = 2048;
/// How many rows, and how many columns, are compared with themselves.
const LINES: usize = 256;
/// Two pixels that differ by more are simply unlike.
const UNLIKE: u8 = 24;
/// The share by which the difference must dip at whole tiles, for there to be a grid.
const LEAST_DIP: f32 = 0.003;
/// A size is taken in place of its multiple if its dip is this share as deep.
const NEARLY_AS_CLEAR: f32 = 0.55;
/// The most tiles that are compared with each other, and the most pixels of all those together.
const MOST_COMPARED: usize = 600;
const MOST_COMPARED_PIXELS: usize = 200_000;
/// A mean squared difference that is taken for noise.
const NOISE: f32 = 40.0;
/// In a picture of a whole number of tiles, a cut that is not at its edge must be better by this much.
const LEAST_GAIN: f32 = 0.01;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Lattice {
    pub side: usize,
    /// Where the first whole tile begins.
    pub offset: [usize; 2],
}

/// The brightness of the middle of a picture.
struct Grey {
    /// The size of the picture, and where this part of it begins.
    whole: [usize; 2],
    corner: [usize; 2],
    rows: Vec<Vec<u8>>,
}

impl Grey {
    fn of(picture: &Art) -> Self {
        let size = [0, 1].map(|axis| picture.extent[axis] as usize);
        let corner = size.map(|length| length.saturating_sub(MOST_ACROSS) / 2);
        let brightness = |[red, green, blue, _]: [f32; 4]| (0.3 * red + 0.6 * green + 0.1 * blue) as u8;
        let rows = picture.pixels.chunks_exact(size[0]).skip(corner[1]).take(MOST_ACROSS);
        let rows = rows.map(|row| {
            row[corner[0]..].iter().take(MOST_ACROSS).map(|&pixel| brightness(channels(pixel))).collect()
        });
        Self { whole: size, corner, rows: rows.collect() }
    }

    fn size(&self) -> [usize; 2] {
        [self.rows[0].len(), self.rows.len()]
    }

    /// For each shift, the share by which the picture is more like itself there than a pixel to either side.
    fn dips(&self) -> Vec<f32> {
        let [width, height] = self.size();
        // An odd stride does not keep to the same lines of each tile.
        let rows = self.rows.iter().step_by((height / LINES) | 1).cloned().collect_vec();
        let columns = (0..width)
            .step_by((width / LINES) | 1)
            .map(|x| self.rows.iter().map(|row| row[x]).collect())
            .collect_vec();
        let longest = (3 * SIDES.end() + 1).min(width.max(height) * 2 / 3);
        let shifts = (0..=longest).collect_vec();
        let both = [rows, columns].map(|lines| {
            parallel::map(&shifts, |&shift| {
                let difference = |line: &Vec<u8>| {
                    line.iter()
                        .zip(&line[shift..])
                        .map(|(a, b)| u32::from(a.abs_diff(*b).min(UNLIKE)))
                        .sum::<u32>()
                };
                let length = lines[0].len();
                (shift <= length * 2 / 3)
                    .then(|| lines.iter().map(difference).sum::<u32>() as f32 / (length - shift) as f32)
            })
        });
        let dip = |shift: usize, differences: &Vec<Option<f32>>| {
            let beside = differences[shift.checked_sub(1)?]?.min(differences[shift + 1]?);
            Some((beside - differences[shift]?) / (beside + 1e-3) / 2.0)
        };
        (0..longest)
            .map(|shift| both.iter().filter_map(|differences| dip(shift, differences)).sum())
            .collect()
    }

    /// For some tiles of the middle, the mean squared difference from the likest earlier one. `offset` is in the picture.
    fn novelties(&self, Lattice { side, offset }: Lattice) -> Vec<f32> {
        let first = [0, 1].map(|axis| (offset[axis] + side - self.corner[axis] % side) % side);
        // There are as many for any offset.
        let [columns, rows] = self.size().map(|length| (length / side).saturating_sub(1));
        let most = MOST_COMPARED.min(MOST_COMPARED_PIXELS / (side * side)).max(32);
        let stride = (columns * rows).div_ceil(most).max(1);
        let tile = |(y, x): (usize, usize)| {
            let rows = &self.rows[first[1] + y * side..][..side];
            rows.iter().flat_map(|row| &row[first[0] + x * side..][..side]).copied().collect_vec()
        };
        let tiles = iproduct!(0..rows, 0..columns).step_by(stride).map(tile).collect_vec();
        let difference = |a: &[u8], b: &[u8]| {
            a.iter().zip(b).fold(0_u32, |sum, (a, b)| sum.wrapping_add(u32::from(a.abs_diff(*b)).pow(2)))
        };
        let novelty =
            |index: usize| tiles[..index].iter().map(|earlier| difference(earlier, &tiles[index])).min();
        (0..tiles.len()).filter_map(novelty).map(|sum| sum as f32 / (side * side) as f32).collect()
    }

    /// About the bits that a pixel takes, given the tiles before its own.
    fn cost(&self, lattice: Lattice) -> f32 {
        let novelties = self.novelties(lattice);
        novelties.iter().map(|novelty| (NOISE + novelty).log2() / 2.0).sum::<f32>()
            / novelties.len().max(1) as f32
    }

    fn best_offset(&self, side: usize) -> Lattice {
        let mut best = Lattice { side, offset: [0; 2] };
        let offsets = (0..side).collect_vec();
        for axis in [0, 1, 0] {
            let costs = parallel::map(&offsets, |&offset| {
                let mut moved = best;
                moved.offset[axis] = offset;
                let is_whole = offset == 0 && self.whole[axis].is_multiple_of(side);
                self.cost(moved) - if is_whole { LEAST_GAIN } else { 0.0 }
            });
            best.offset[axis] = costs.into_iter().position_min_by(f32::total_cmp).unwrap_or(0);
        }
        best
    }
}

pub(crate) fn find(picture: &Art) -> Option<Lattice> {
    let grey = Grey::of(picture);
    let dips = grey.dips();
    // The best of three multiples is left out, since it may be the dip of another size.
    let score = |side: usize| {
        let peaks = (1..=3)
            .filter_map(|times| dips.get(side * times).copied())
            .sorted_by(f32::total_cmp)
            .collect_vec();
        peaks.get(..2).map_or(0.0, |least| (least[0] + least[1]) / 2.0)
    };
    let sides = SIDES.filter(|&side| score(side) >= LEAST_DIP).collect_vec();
    let clearest = sides.iter().copied().max_by(|&a, &b| score(a).total_cmp(&score(b)))?;
    // A JPEG's noise repeats every 8 pixels, and so favours the multiples of a size that are multiples of 8 too.
    let is_nearly_as_clear =
        |side: &usize| clearest % side == 0 && score(*side) >= NEARLY_AS_CLEAR * score(clearest);
    let clearest = sides.iter().copied().find(is_nearly_as_clear)?;
    // That may be the spacing of larger things, such as a maze's walls. Then its squares seldom repeat.
    let mut lattices =
        sides.iter().rev().filter(|&&side| clearest % side == 0).map(|&side| grey.best_offset(side));
    let repeats = |lattice: &Lattice| {
        let novelties = grey.novelties(*lattice);
        4 * novelties.iter().filter(|&&novelty| novelty < 3.0 * NOISE).count() > 3 * novelties.len()
    };
    let largest = lattices.next()?;
    Some(std::iter::once(largest).chain(lattices).find(repeats).unwrap_or(largest))
}
