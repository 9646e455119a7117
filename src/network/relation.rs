//! Which states of one node go with which states of another.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::base::bits;

/// States with equal rows form a class, so that a row is stored, merged and encoded once.
pub(crate) struct Relation {
    pub class_of: Vec<u32>,
    /// For each class, the states that go with it, in rising order.
    pub rows: Vec<Box<[u32]>>,
    /// For each class, its states.
    members: Vec<Vec<u32>>,
    /// For each class, whether the states of its row go with no other class.
    pub exclusive: Vec<bool>,
}

impl Relation {
    fn new(class_of: Vec<u32>, rows: Vec<Box<[u32]>>, exclusive: Vec<bool>) -> Self {
        let mut members = vec![Vec::new(); rows.len()];
        class_of.iter().enumerate().for_each(|(state, &class)| members[class as usize].push(state as u32));
        Self { class_of, rows, members, exclusive }
    }

    /// A relation and its reverse, from the row of each state in rising order.
    pub fn pair(rows: Vec<Vec<u32>>) -> [Self; 2] {
        let mut columns = vec![Vec::new(); rows.len()];
        for (state, row) in rows.iter().enumerate() {
            row.iter().for_each(|&other| columns[other as usize].push(state as u32));
        }
        [rows, columns].map(|rows| {
            let states = rows.len();
            let mut classes: FxHashMap<Vec<u32>, u32> = FxHashMap::default();
            let class_of = rows.into_iter().map(|row| intern(&mut classes, row)).collect();
            let mut rows = vec![Box::default(); classes.len()];
            classes.into_iter().for_each(|(row, class)| rows[class as usize] = row.into_boxed_slice());
            let mut uses = vec![0_u32; states];
            rows.iter().flatten().for_each(|&other: &u32| uses[other as usize] += 1);
            let exclusive =
                rows.iter().map(|row| row.iter().all(|&other| uses[other as usize] == 1)).collect();
            Self::new(class_of, rows, exclusive)
        })
    }

    /// A relation and its reverse, in which `a` goes with `b` when `left(a) == right(b)`.
    /// It takes time in proportion to the states, where comparing all pairs takes their square.
    pub fn matching<K: Hash + Eq>(
        states: usize,
        left: impl Fn(usize) -> K,
        right: impl Fn(usize) -> K,
    ) -> [Self; 2] {
        let mut keys = FxHashMap::default();
        let lefts: Vec<u32> = (0..states).map(|state| intern(&mut keys, left(state))).collect();
        let rights: Vec<u32> = (0..states).map(|state| intern(&mut keys, right(state))).collect();
        [(&lefts, &rights), (&rights, &lefts)].map(|(here, there)| {
            let mut rows = vec![Vec::new(); keys.len()];
            there.iter().enumerate().for_each(|(state, &key)| rows[key as usize].push(state as u32));
            let rows = rows.into_iter().map(Vec::into_boxed_slice).collect();
            Self::new(here.clone(), rows, vec![true; keys.len()])
        })
    }

    #[inline]
    pub fn row(&self, state: usize) -> &[u32] {
        &self.rows[self.class_of[state] as usize]
    }

    /// Writes to `support` the states that go with some state of `domain`. `seen` is scratch space.
    pub fn support(&self, domain: &[u64], support: &mut [u64], seen: &mut Vec<u64>) {
        support.fill(0);
        for class in self.classes(domain, seen) {
            self.rows[class].iter().for_each(|&other| bits::insert(support, other as usize));
        }
    }

    /// Writes to `mask` everything but the rows of the `lost` states whose class has no member `left`.
    /// Those rows have no other support only if the classes are exclusive.
    pub fn surviving(&self, lost: &[u64], left: &[u64], mask: &mut [u64], seen: &mut Vec<u64>) {
        mask.fill(u64::MAX);
        for class in self.classes(lost, seen) {
            if !self.members[class].iter().any(|&state| bits::contains(left, state as usize)) {
                self.rows[class].iter().for_each(|&other| bits::remove(mask, other as usize));
            }
        }
    }

    fn classes<'a>(&self, states: &[u64], seen: &'a mut Vec<u64>) -> bits::Members<'a> {
        seen.clear();
        seen.resize(self.rows.len().div_ceil(64), 0);
        bits::members(states).for_each(|state| bits::insert(seen, self.class_of[state] as usize));
        bits::members(seen)
    }
}

/// The number of `key` among the keys seen so far.
pub(super) fn intern<K: Hash + Eq>(known: &mut FxHashMap<K, u32>, key: K) -> u32 {
    let next = known.len() as u32;
    *known.entry(key).or_insert(next)
}
