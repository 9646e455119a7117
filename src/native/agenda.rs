//! The next node to decide, in constant time and with no scan of the grid.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::heuristics::Order;
use super::random::Rng;
use super::urgency::{DECIDED, KEYS, Key};
use super::wave::Wave;
use crate::problem::geometry::{Point, index_in, points};

#[derive(Clone, Copy, Default)]
struct Entry {
    previous: u32,
    next: u32,
    key: Key,
}

/// A ring of nodes for each key. Entries after the nodes' are the heads of the rings.
#[derive(Clone)]
struct Buckets {
    /// Bit `k` is set if ring `k` may have a node; `summary` says the same of each word.
    occupied: [u64; KEYS / 64],
    summary: u64,
}

/// An order that is fixed from the start. No node before `cursor` is undecided.
struct Route {
    nodes: Vec<u32>,
    rank: Vec<u32>,
    cursor: usize,
}

impl Route {
    fn new(nodes: Vec<u32>) -> Self {
        let mut rank = vec![0; nodes.len()];
        nodes.iter().enumerate().for_each(|(place, &node)| rank[node as usize] = place as u32);
        Self { nodes, rank, cursor: 0 }
    }
}

pub(super) struct Agenda {
    entries: Vec<Entry>,
    nodes: usize,
    pub undecided: usize,
    /// One for each stage. The layers of a layered map are decided from the ground up; any other grid is one stage.
    buckets: Vec<Buckets>,
    nodes_per_stage: usize,
    route: Option<Route>,
}

impl Agenda {
    pub fn new(wave: &Wave, order: Order, rng: &mut Rng) -> Self {
        Self::with_route(wave, route(wave, order, rng), rng)
    }

    /// Across the grid's shortest axis first and along its longest last, which keeps the front small and flat.
    pub fn sweeping(wave: &Wave, rng: &mut Rng) -> Self {
        let extent = wave.network.sites.nodes.extent;
        let mut axes = [0, 1, 2];
        axes.sort_by_key(|&axis| extent[axis]);
        let node = |turned: Point| {
            let mut point = [0; 3];
            (0..3).for_each(|place| point[axes[place]] = turned[place]);
            index_in(extent, point) as u32
        };
        let nodes = points(axes.map(|axis| extent[axis])).map(node).collect();
        Self::with_route(wave, Some(Route::new(nodes)), rng)
    }

    fn with_route(wave: &Wave, route: Option<Route>, rng: &mut Rng) -> Self {
        let nodes = wave.network.nodes();
        let sites = &wave.network.sites;
        let stages = if sites.space.is_layered { sites.nodes.extent[2] as usize } else { 1 };
        let mut entries = Vec::with_capacity(nodes + stages * KEYS);
        entries.resize(nodes, Entry::default());
        entries.extend((nodes as u32..).take(stages * KEYS).map(|head| Entry {
            previous: head,
            next: head,
            key: DECIDED,
        }));
        let buckets = vec![Buckets { occupied: [0; KEYS / 64], summary: 0 }; stages];
        let mut agenda =
            Self { entries, nodes, undecided: 0, buckets, nodes_per_stage: nodes / stages, route };
        let first = rng.random_range(0..nodes);
        // Nodes that tie are taken in this order. Steered by pairs, rows that all ran one way would make clumps lean.
        let target = &wave.network.target;
        let row = if target.follows_pairs && target.pairs.is_some() {
            sites.nodes.extent[0] as usize
        } else {
            nodes
        };
        let to_and_fro = |node: usize| {
            if node >= row && node / row % 2 == 1 { node + row - 1 - 2 * (node % row) } else { node }
        };
        (first..nodes).chain(0..first).map(to_and_fro).for_each(|node| agenda.update(node, wave.key(node)));
        agenda
    }

    /// Files `node` under `key`, behind the nodes that have waited there longer.
    #[inline]
    pub fn update(&mut self, node: usize, key: Key) {
        let Entry { previous, next, key: old } = self.entries[node];
        if key == old {
            return;
        }
        self.entries[node].key = key;
        self.undecided = self.undecided + usize::from(old == DECIDED) - usize::from(key == DECIDED);
        if let Some(route) = &mut self.route {
            if key != DECIDED {
                route.cursor = route.cursor.min(route.rank[node] as usize);
            }
            return;
        }
        if old != DECIDED {
            self.entries[previous as usize].next = next;
            self.entries[next as usize].previous = previous;
        }
        if key != DECIDED {
            let stage = if node < self.nodes_per_stage { 0 } else { node / self.nodes_per_stage };
            let head = self.nodes + stage * KEYS + usize::from(key);
            let last = std::mem::replace(&mut self.entries[head].previous, node as u32);
            self.entries[last as usize].next = node as u32;
            self.entries[node] = Entry { previous: last, next: head as u32, key };
            let buckets = &mut self.buckets[stage];
            buckets.occupied[usize::from(key) / 64] |= 1 << (key % 64);
            buckets.summary |= 1 << (key / 64);
        }
    }

    /// Whether `node` was decided when it was last filed.
    #[inline]
    pub fn has_decided(&self, node: usize) -> bool {
        self.entries[node].key == DECIDED
    }

    /// The most urgent undecided node.
    #[inline]
    pub fn next(&mut self) -> Option<usize> {
        if let Some(route) = &mut self.route {
            let undecided = |&node: &u32| self.entries[node as usize].key != DECIDED;
            route.cursor += route.nodes[route.cursor..].iter().position(undecided)?;
            return Some(route.nodes[route.cursor] as usize);
        }
        for (stage, Buckets { occupied, summary }) in self.buckets.iter_mut().enumerate() {
            while *summary != 0 {
                let word = summary.trailing_zeros() as usize;
                let key = word * 64 + occupied[word].trailing_zeros() as usize;
                let first = self.entries[self.nodes + stage * KEYS + key].next as usize;
                if first < self.nodes {
                    return Some(first);
                }
                occupied[word] &= occupied[word] - 1;
                *summary &= !(u64::from(occupied[word] == 0) << word);
            }
        }
        None
    }
}

fn route(wave: &Wave, order: Order, rng: &mut Rng) -> Option<Route> {
    if matches!(order, Order::Auto | Order::Entropy | Order::FewestStates | Order::AntiEntropy) {
        return None;
    }
    let grid = wave.network.sites.nodes;
    let mut nodes: Vec<u32> = (0..grid.len() as u32).collect();
    match order {
        Order::Random => nodes.shuffle(rng),
        Order::Spiral => {
            nodes.sort_by_cached_key(|&node| spiral_rank(grid.point(node as usize), grid.extent))
        }
        Order::Hilbert => {
            nodes.sort_by_cached_key(|&node| hilbert_rank(grid.point(node as usize), grid.extent))
        }
        _ => {}
    }
    Some(Route::new(nodes))
}

/// The square ring around the centre, then the way along it, then the layer.
fn spiral_rank([x, y, z]: Point, extent: Point) -> [i32; 4] {
    let x = x - extent[0] / 2;
    let y = y - extent[1] / 2;
    let ring = x.abs().max(y.abs());
    let (side, along) = match (x, y) {
        _ if x == ring && y > -ring => (0, y),
        _ if y == ring => (1, -x),
        _ if x == -ring => (2, -y),
        _ => (3, x),
    };
    [ring, side, along, z]
}

/// The layer, then the distance along a Hilbert curve that covers it.
fn hilbert_rank([mut x, mut y, z]: Point, extent: Point) -> (i32, u64) {
    let mut half = extent[0].max(extent[1]).unsigned_abs().next_power_of_two() as i32 / 2;
    let mut distance = 0;
    while half > 0 {
        let east = x >= half;
        let south = y >= half;
        (x, y) = (x % half, y % half);
        let quadrant;
        (quadrant, x, y) = match (east, south) {
            (false, false) => (0, y, x),
            (false, true) => (1, x, y),
            (true, true) => (2, x, y),
            (true, false) => (3, half - 1 - y, half - 1 - x),
        };
        distance = distance * 4 + quadrant;
        half /= 2;
    }
    (z, distance)
}

#[cfg(test)]
mod tests {
    use super::*;
    use itertools::Itertools;

    #[test]
    fn curves_move_one_step_at_a_time() {
        let spiral = points([7, 7, 1]).sorted_by_key(|&point| spiral_rank(point, [7, 7, 1])).collect_vec();
        let hilbert = points([8, 8, 1]).sorted_by_key(|&point| hilbert_rank(point, [8, 8, 1])).collect_vec();
        assert_eq!((spiral[0], hilbert[0], hilbert[63]), ([3, 3, 0], [0, 0, 0], [7, 0, 0]));
        for (a, b) in spiral.iter().tuple_windows().chain(hilbert.iter().tuple_windows()) {
            assert_eq!((a[0] - b[0]).abs() + (a[1] - b[1]).abs(), 1, "{a:?} to {b:?}");
        }
    }
}
