//! `count` constraints, as numbers in a frontier's key.

use super::frontier::Field;
use crate::base::bits;
use crate::native::task::Task;
use crate::network::count::Count;

/// The counts of a task; `None` if it has any other global constraint.
pub(super) fn counts(task: &Task) -> Option<Vec<&Count>> {
    task.globals.iter().map(|global| global.as_count()).collect()
}

/// For each count to which `state` at `node` adds: its number, and how much.
pub(super) fn gains(task: &Task, counts: &[&Count], node: usize, state: usize) -> Vec<(usize, u64)> {
    let gain = |(index, count): (usize, &&Count)| {
        let mut gain = 0;
        task.network.sites.for_cells(node, |cell, _| {
            gain += u64::from(count.test.mask(cell).is_some_and(|mask| bits::contains(mask, state)));
        });
        (gain > 0).then_some((index, gain))
    };
    counts.iter().enumerate().filter_map(gain).collect()
}

struct Counter {
    field: Field,
    max: u64,
    /// A count that cannot pass its maximum need not be told apart above its minimum.
    ceiling: u64,
}

pub(super) struct Counters {
    counters: Vec<Counter>,
    /// After each step: each count that it bears on, the least that it must then be, and whether that is the last.
    checks: Vec<Vec<(usize, u64, bool)>>,
    /// False if some count can never be met.
    pub are_possible: bool,
}

impl Counters {
    /// `bounds` has each count's minimum and maximum. `gains` has, for each step, all that any of its choices adds.
    pub fn new(bounds: &[[u64; 2]], gains: &[Vec<(usize, u64)>], used: &mut usize) -> Self {
        let mut to_come = vec![0_u64; bounds.len()];
        let mut checks = vec![Vec::new(); gains.len()];
        for (step, gains) in gains.iter().enumerate().rev() {
            let mut greatest = gains.clone();
            greatest.sort_unstable_by(|a, b| b.cmp(a));
            greatest.dedup_by_key(|entry| entry.0);
            for (index, gain) in greatest {
                checks[step].push((
                    index,
                    bounds[index][0].saturating_sub(to_come[index]),
                    to_come[index] == 0,
                ));
                to_come[index] += gain;
            }
        }
        let counter = |(&[min, max], &possible): (&[u64; 2], &u64)| {
            let ceiling = if max < possible { max } else { min.min(possible) };
            Counter { field: Field::take(used, ceiling.max(1).ilog2() + 1), max, ceiling }
        };
        let are_possible =
            bounds.iter().zip(&to_come).all(|(&[min, max], &possible)| min <= max.min(possible));
        Self { counters: bounds.iter().zip(&to_come).map(counter).collect(), checks, are_possible }
    }

    /// Adds the `gains` of a choice at `step` to `key`. False if a count can then no longer be met.
    #[inline]
    pub fn advance(&self, step: usize, gains: &[(usize, u64)], key: &mut [u64]) -> bool {
        for &(index, gain) in gains {
            let Counter { field, max, ceiling } = self.counters[index];
            let value = field.get(key) + gain;
            if value > max {
                return false;
            }
            field.set(key, value.min(ceiling));
        }
        for &(index, least, is_last) in &self.checks[step] {
            let field = self.counters[index].field;
            if field.get(key) < least {
                return false;
            } else if is_last {
                field.set(key, 0);
            }
        }
        self.are_possible
    }
}
