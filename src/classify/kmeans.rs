//! Seeded k-means: greedy k-means++ (Arthur and Vassilvitskii, 2007), and then Lloyd's rounds.

use itertools::Itertools;
use rand::RngExt;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::base::budget::Budget;
use crate::base::error::Result;
use crate::base::parallel;

/// Each new centre is the best of this many that are drawn.
const TRIALS: usize = 4;
const MOST_ROUNDS: usize = 25;
/// The rounds together take about this many multiplications at most.
const WORK: usize = 2_000_000_000;

/// Points that have `width` coordinates each.
#[derive(Clone)]
pub(super) struct Points {
    pub width: usize,
    pub values: Vec<f32>,
}

impl Points {
    pub fn count(&self) -> usize {
        self.values.len() / self.width
    }

    pub fn get(&self, index: usize) -> &[f32] {
        &self.values[index * self.width..][..self.width]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[f32]> {
        self.values.chunks_exact(self.width)
    }

    pub fn mean(&self) -> Vec<f32> {
        (0..self.width)
            .map(|k| self.iter().map(|point| point[k]).sum::<f32>() / self.count().max(1) as f32)
            .collect()
    }

    /// The number of the one that is nearest to `point`.
    pub fn nearest(&self, point: &[f32]) -> u32 {
        self.iter().map(|centre| distance(centre, point)).position_min_by(f32::total_cmp).unwrap_or(0) as u32
    }

    /// The nearest one to each of `points`.
    pub fn label(&self, points: &Self) -> Vec<u32> {
        let chunks = points.values.chunks(points.width * 1024).collect_vec();
        parallel::map(&chunks, |chunk| {
            chunk.chunks_exact(self.width).map(|point| self.nearest(point)).collect_vec()
        })
        .concat()
    }

    /// The same points, in the order of how many of `labels` each has, from the most down. Also gives those numbers.
    pub fn by_use(&self, labels: &[u32]) -> (Self, Vec<usize>) {
        let mut uses = vec![0; self.count()];
        labels.iter().for_each(|&label| uses[label as usize] += 1);
        let order = (0..self.count()).sorted_by_key(|&index| std::cmp::Reverse(uses[index])).collect_vec();
        let values = order.iter().flat_map(|&index| self.get(index)).copied().collect();
        (Self { width: self.width, values }, order.iter().map(|&index| uses[index]).collect())
    }

    /// Moves each of these a `share` of the way to the mean of the points that have its label.
    pub fn move_towards(&mut self, points: &Self, labels: &[u32], share: f32) {
        let mut sums = vec![0.0; self.values.len()];
        let mut sizes = vec![0_u32; self.count()];
        for (point, &label) in points.iter().zip(labels) {
            sizes[label as usize] += 1;
            sums[label as usize * self.width..].iter_mut().zip(point).for_each(|(sum, value)| *sum += value);
        }
        for (index, (value, sum)) in self.values.iter_mut().zip(sums).enumerate() {
            let size = sizes[index / self.width];
            if size > 0 {
                *value += share * (sum / size as f32 - *value);
            }
        }
    }
}

/// The square of the distance. It is summed in lanes, so that it can be vectorised and still be the same everywhere.
pub(super) fn distance(a: &[f32], b: &[f32]) -> f32 {
    let (a_lanes, a_rest) = a.as_chunks::<16>();
    let (b_lanes, b_rest) = b.as_chunks::<16>();
    let rest = a_rest.iter().zip(b_rest).map(|(a, b)| (a - b) * (a - b)).sum();
    if a_lanes.is_empty() {
        return rest;
    }
    let mut sums = [0.0; 16];
    for (a, b) in a_lanes.iter().zip(b_lanes) {
        (0..16).for_each(|lane| sums[lane] += (a[lane] - b[lane]) * (a[lane] - b[lane]));
    }
    sums.iter().sum::<f32>() + rest
}

/// An index, with odds in proportion to its weight. `None` if all are 0.
pub(super) fn draw(weights: &[f32], random: &mut Xoshiro256PlusPlus) -> Option<usize> {
    let mut left = random.random::<f64>() * total(weights);
    weights.iter().position(|&weight| {
        left -= f64::from(weight);
        left < 0.0
    })
}

fn total(weights: &[f32]) -> f64 {
    weights.iter().copied().map(f64::from).sum()
}

/// At most `count` centres, and fewer only if there are fewer distinct points. There must be a point.
pub(super) fn centres(
    points: &Points,
    count: usize,
    random: &mut Xoshiro256PlusPlus,
    budget: &Budget,
) -> Result<Points> {
    let first = points.get(random.random_range(0..points.count() as u32) as usize);
    let mut centres = Points { width: points.width, values: first.to_vec() };
    let mut gaps = points.iter().map(|point| distance(point, first)).collect_vec();
    while centres.count() < count {
        budget.check()?;
        let trials = (0..TRIALS).filter_map(|_| draw(&gaps, random)).collect_vec();
        let narrowed = parallel::map(&trials, |&trial| {
            let trial_gaps =
                points.iter().zip(&gaps).map(|(point, gap)| gap.min(distance(point, points.get(trial))));
            (trial, trial_gaps.collect_vec())
        });
        let Some((best, trial_gaps)) =
            narrowed.into_iter().min_by(|a, b| total(&a.1).total_cmp(&total(&b.1)))
        else {
            break;
        };
        centres.values.extend(points.get(best));
        gaps = trial_gaps;
    }
    let mut labels = Vec::new();
    for _ in 0..(WORK / points.values.len() / centres.count()).clamp(2, MOST_ROUNDS) {
        budget.check()?;
        let before = std::mem::replace(&mut labels, centres.label(points));
        if before == labels {
            break;
        }
        centres.move_towards(points, &labels, 1.0);
    }
    Ok(centres)
}
