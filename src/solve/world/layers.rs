//! The layers of boxes over the base, in terms of nodes and their states.

use std::sync::PoisonError;

use itertools::{Itertools, iproduct};
use rustc_hash::FxHashMap;

use super::base::Base;
use super::cache::{Cache, Key, States};
use super::options::WorldOptions;
use super::shape::Shape;
use crate::base::bits;
use crate::base::budget::Budget;
use crate::base::error::{Error, Result};
use crate::base::parallel;
use crate::base::tuning::TUNING;
use crate::native::heuristics::Heuristics;
use crate::native::policy::Policy;
use crate::native::search::Search;
use crate::native::task::Task;
use crate::problem::geometry::{Point, add, index_in, is_within, points, sub, volume};
use crate::solve::options::{Options, Settings, seed_at};
use crate::solve::refill::{Refill, fill_at_random, refill};
use crate::solve::solver::Solver;

/// How far each layer is shifted, in half periods. Between them the boxes cover every cell.
const SHIFTS: [[i64; 2]; 4] = [[0, 0], [1, 0], [0, 1], [1, 1]];

pub(super) struct Layers {
    pub base: Base,
    pub seed: u64,
    pub box_side: u32,
    /// A box, with the gap on each side of it.
    pub patch: Solver,
    task: Task,
    /// The nodes between two boxes of a layer: so many that no constraint, and no cropped tile, ties one box to another.
    gap: u32,
    endless: [bool; 3],
    cache: Cache,
    settings: Settings,
}

impl Layers {
    pub fn new(
        shape: &Shape,
        base: Base,
        box_side: u32,
        options: &WorldOptions,
        budget: &Budget,
    ) -> Result<Self> {
        let span = shape.span.max(base.longest_cut_tile);
        let reach = if span == 0 { 1 } else { span + shape.kernel[0].max(shape.kernel[1]) };
        let gap = reach.next_multiple_of(shape.grain);
        let box_side = (box_side.max(2 * gap) + gap).next_multiple_of(2 * shape.grain) - gap;
        let size = shape.size([0, 1].map(|k| box_side + 2 * gap + shape.kernel[k] - 1));
        let patch = Solver::compile_within(&shape.part(size), budget)?;
        let task = patch
            .task_without_counting(budget)?
            .ok_or_else(|| Error::internal("a part of a base has no solution"))?;
        let settings =
            Settings { solver: None, is_side_question: true, ..patch.settings(&Options::new().seed(0))? };
        let cache = Cache::new(options.cache_bytes / (size_of::<u32>() * task.network.nodes()));
        Ok(Self { base, seed: 0, box_side, patch, task, gap, endless: shape.endless, cache, settings })
    }

    pub fn with_seed(mut self, seed: u64) -> Self {
        self.cache.clear();
        Self { seed, ..self }
    }

    /// With no SAT solver, so that every build on every machine does the same.
    pub fn settings(&self, seed: u64, budget: &Budget) -> Settings {
        Settings { seed, budget: budget.clone(), ..self.settings.clone() }
    }

    pub fn period(&self) -> u32 {
        self.box_side + self.gap
    }

    fn count(&self) -> usize {
        if self.endless[1] { SHIFTS.len() } else { 2 }
    }

    /// The column or row of the box of `layer` that has the coordinate `at`, and where that lies in its patch.
    fn locate(&self, layer: usize, axis: usize, at: i64) -> Option<(i64, i32)> {
        if !self.endless[axis] {
            return Some((0, at as i32));
        }
        let period = i64::from(self.period());
        let at = at - SHIFTS[layer][axis] * period / 2;
        let within = at.rem_euclid(period) as u32;
        (within < self.box_side).then(|| (at.div_euclid(period), (within + self.gap) as i32))
    }

    /// Calls `visit` with each column of nodes of a part of the world, in reading order, and the highest box of the
    /// first `layers` that has it, with its place in that box's patch.
    fn for_columns(
        &self,
        layers: usize,
        corner: [i64; 2],
        extent: Point,
        mut visit: impl FnMut([i32; 2], Option<(Key, [i32; 2])>),
    ) {
        let along = |axis: usize| {
            let by_layer =
                |at: i32| [0, 1, 2, 3].map(|layer| self.locate(layer, axis, corner[axis] + i64::from(at)));
            (0..extent[axis]).map(by_layer).collect_vec()
        };
        let columns = along(0);
        let rows = along(1);
        for ((y, row), (x, column)) in iproduct!((0..).zip(&rows), (0..).zip(&columns)) {
            let owner = (0..layers).rev().find_map(|layer| {
                let ((column, x), (row, y)) = column[layer].zip(row[layer])?;
                Some(((layer, [column, row]), [x, y]))
            });
            visit([x, y], owner);
        }
    }

    /// The states of a part of the finished world. Its boxes are made on every core, if the build has that.
    pub fn read_all(&self, corner: [i64; 2], extent: Point, budget: &Budget) -> Result<Vec<u32>> {
        let keys = self.keys(self.count(), corner, extent);
        let nodes = keys.len() as u64 * self.task.network.nodes() as u64 + volume(extent);
        budget.reserve(4 * nodes, "this window")?;
        let boxes = parallel::map(&keys, |&key| Ok((key, self.content(key, budget)?)));
        Ok(self.gather(self.count(), corner, extent, &boxes.into_iter().collect::<Result<_>>()?))
    }

    /// The boxes that show in a part of the first `layers`.
    fn keys(&self, layers: usize, corner: [i64; 2], extent: Point) -> Vec<Key> {
        let mut keys = Vec::new();
        let mut last = [None; SHIFTS.len()];
        self.for_columns(layers, corner, extent, |_, owner| {
            keys.extend(owner.map(|owner| owner.0).filter(|&key| last[key.0].replace(key) != Some(key)));
        });
        keys.into_iter().unique().collect()
    }

    fn gather(
        &self,
        layers: usize,
        corner: [i64; 2],
        extent: Point,
        boxes: &FxHashMap<Key, States>,
    ) -> Vec<u32> {
        let patch = self.task.network.sites.nodes.extent;
        let mut states = vec![0; volume(extent) as usize];
        self.for_columns(layers, corner, extent, |[x, y], owner| {
            let content = owner.map(|(key, at)| (&boxes[&key], at));
            for z in 0..extent[2] {
                states[index_in(extent, [x, y, z])] = match content {
                    Some((content, [x, y])) => content[index_in(patch, [x, y, z])],
                    None => self.base.state([corner[0] + i64::from(x), corner[1] + i64::from(y)], z),
                };
            }
        });
        states
    }

    /// Where a box's patch lies.
    fn corner(&self, (layer, place): Key) -> [i64; 2] {
        let period = i64::from(self.period());
        let start = |k: usize| place[k] * period + SHIFTS[layer][k] * period / 2 - i64::from(self.gap);
        [0, 1].map(|k| if self.endless[k] { start(k) } else { 0 })
    }

    /// Where a part of the finished world lies that takes few boxes to make.
    pub fn first_top_patch(&self) -> [i64; 2] {
        self.corner((self.count() - 1, [0, 0]))
    }

    /// The states of a box's patch, once the box is refilled. It fails if it is stopped, and then keeps nothing.
    fn content(&self, key @ (layer, place): Key, budget: &Budget) -> Result<States> {
        let entry = self.cache.entry(key);
        let mut entry = entry.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(states) = &*entry {
            return Ok(states.clone());
        }
        budget.check()?;
        let corner = self.corner(key);
        let extent = self.task.network.sites.nodes.extent;
        let below =
            self.keys(layer, corner, extent).into_iter().map(|key| Ok((key, self.content(key, budget)?)));
        let before = self.gather(layer, corner, extent, &below.collect::<Result<_>>()?);
        let seed = seed_at(self.seed, [layer as i64, place[0], place[1]]);
        let refilled = self.refilled(&before, seed, budget)?;
        // A box that was cut short would differ from the one that another window gets.
        budget.check()?;
        Ok(entry.insert(refilled.unwrap_or(before).into()).clone())
    }

    /// A patch with its box filled anew, or if that takes too long, as many smaller boxes of it as can be.
    fn refilled(&self, before: &[u32], seed: u64, budget: &Budget) -> Result<Option<Vec<u32>>> {
        let network = &self.task.network;
        let extent = network.sites.nodes.extent;
        let inset = self.endless.map(|endless| if endless { self.gap as i32 } else { 0 });
        let inner = sub(sub(extent, inset), inset);
        let gaps = points(extent).enumerate().filter(|&(_, point)| !is_within(inner, sub(point, inset)));
        let kept = gaps.map(|(node, _)| (node, bits::collect(network.words, [before[node] as usize])));
        let Some(task) = self.task.narrowed(kept, budget)? else { return Ok(None) };
        let policy = Policy { trail_entries: usize::MAX, ..Policy::LOCAL };
        let Some(mut search) = Search::new(&task, Heuristics::default(), policy, seed, budget)? else {
            return Ok(None);
        };
        if fill_at_random(&mut search) {
            return Ok(Some(search.states()));
        }
        budget.check()?;
        search.restore();
        if !search.adopt(before) {
            return Ok(None);
        }
        let size = [0, 1, 2].map(|k| if self.endless[k] { (inner[k] + 1) / 2 } else { inner[k] });
        for place in points(self.endless.map(|endless| if endless { TUNING.world_parts } else { 1 })) {
            budget.check()?;
            let offset = [0, 1, 2].map(|k| (inner[k] - size[k]) * place[k] / (TUNING.world_parts - 1));
            let nodes = network.sites.within(add(inset, offset), size);
            refill(&mut search, &nodes, |search| Ok(Refill::kept_if(fill_at_random(search))))?;
        }
        Ok(Some(search.states()))
    }
}
