//! The layers of boxes over the base, in terms of nodes and their states.

use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::base::Base;
use super::cache::{Cache, States};
use super::layout::{Key, Layout};
use super::options::WorldOptions;
use super::shape::Shape;
use crate::base::budget::Budget;
use crate::base::error::{Result, refuse};
use crate::base::parallel;
use crate::base::tuning::TUNING;
use crate::native::task::Task;
use crate::problem::geometry::{Point, index_in, points, volume};
use crate::solve::filling::{Filling, Manner};
use crate::solve::options::{Options, Settings, seed_at};
use crate::solve::quilt;
use crate::solve::solver::Solver;

/// The most boxes that one box needs beneath it, with room to spare.
const BOXES_BENEATH: usize = 16;

pub(super) struct Layers {
    pub base: Base,
    pub seed: u64,
    pub layout: Layout,
    /// A box, with the gap on each side of it.
    pub patch: Solver,
    pub task: Task,
    /// The same without a layered map's objects.
    bare_task: Task,
    cache: Cache,
    /// The box that `prepare` last paused in.
    begun: Mutex<Option<(Key, Filling)>>,
    settings: Settings,
}

impl Layers {
    /// `None` if no patch has a solution, so that the base is not one of this problem.
    pub fn new(
        shape: &Shape,
        base: Base,
        box_side: u32,
        options: &WorldOptions,
        budget: &Budget,
    ) -> Result<Option<Self>> {
        let layout = Layout::new(shape, shape.span.max(base.longest_cut_tile), box_side);
        let size = shape.size([0, 1].map(|k| layout.patch_side() + shape.kernel[k] - 1));
        let patch = Solver::compile_within(&shape.part(size), budget)?;
        let Some(task) = patch.task_without_counting(budget)? else { return Ok(None) };
        let settings =
            Settings { solver: None, is_side_question: true, ..patch.settings(&Options::new().seed(0))? };
        let cache = Cache::new(options.cache_bytes / (size_of::<u32>() * task.network.nodes()));
        let bare_task = patch.unfurnished(&task, budget)?;
        Ok(Some(Self {
            base,
            seed: 0,
            layout,
            patch,
            task,
            bare_task,
            cache,
            begun: Mutex::default(),
            settings,
        }))
    }

    /// To call before any box is made.
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The same over another base. To call before any box is made.
    pub fn over(self, base: Base) -> Self {
        Self { base, ..self }
    }

    /// With no SAT solver, so that every build on every machine does the same.
    pub fn settings(&self, seed: u64, budget: &Budget) -> Settings {
        Settings { seed, budget: budget.clone(), ..self.settings.clone() }
    }

    /// The states of a part of the finished world. Its boxes are made on every core, if the build has that.
    pub fn read_all(&self, corner: [i64; 2], extent: Point, budget: &Budget) -> Result<Vec<u32>> {
        let keys = self.layout.keys(self.layout.layer_count(), corner, extent);
        let nodes = keys.len() as u64 * self.task.network.nodes() as u64 + volume(extent);
        budget.reserve(4 * nodes, "this window")?;
        let boxes = parallel::map(&keys, |&key| Ok((key, self.content(key, budget)?)));
        Ok(self.gather(self.layout.layer_count(), corner, extent, &boxes.into_iter().collect::<Result<_>>()?))
    }

    fn gather(
        &self,
        layers: usize,
        corner: [i64; 2],
        extent: Point,
        boxes: &FxHashMap<Key, States>,
    ) -> Vec<u32> {
        let patch = self.patch_extent();
        let mut states = vec![0; volume(extent) as usize];
        self.layout.for_columns(layers, corner, extent, |[x, y], owner| {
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

    pub fn is_of_a_map(&self) -> bool {
        quilt::is_a_map(&self.patch.model, &self.patch.network)
    }

    fn manner(&self) -> Manner {
        if self.is_of_a_map() { Manner::for_maps(self.settings.heuristics) } else { Manner::patient() }
    }

    /// A patch of this base, before and after one large box is refilled in it.
    pub fn one_box_over(&self, base: &Base, budget: &Budget) -> Result<(Vec<u32>, Vec<u32>)> {
        let extent = self.patch_extent();
        let [left, top] = self.layout.corner((0, [0, 0]));
        let state = |[x, y, z]: Point| base.state([left + i64::from(x), top + i64::from(y)], z);
        let before: Vec<u32> = points(extent).map(state).collect();
        let block = self.layout.box_in_patch(0, extent);
        let after =
            Filling::new(&self.bare_task, before.clone(), block, self.manner(), 0, budget)?.finish()?;
        Ok((before, after))
    }

    /// Makes the boxes of a part of the finished world, until they are all in the cache or it `is_late`. It first
    /// finishes the box that it last paused in, whichever part that was for, so calls for many parts all gain ground.
    pub fn prepare(
        &self,
        corner: [i64; 2],
        extent: Point,
        is_late: impl Fn() -> bool,
        budget: &Budget,
    ) -> Result<bool> {
        let keys = self.layout.keys(self.layout.layer_count(), corner, extent);
        if keys.len() + BOXES_BENEATH > self.cache.capacity() {
            refuse!("this window is too large to stay in the world's cache; prepare smaller ones");
        }
        let mut begun = self.begun.lock().unwrap_or_else(PoisonError::into_inner);
        let mut has_worked = false;
        while let Some(missing) = self.first_missing(&keys) {
            let (key, mut filling) = match begun.take() {
                Some(paused) => paused,
                None if has_worked && is_late() => return Ok(false),
                None => (missing, self.begin(missing, budget)?),
            };
            has_worked = true;
            loop {
                if let Some(states) = filling.advance(TUNING.work_between_pauses)? {
                    self.cache.offer(key, states);
                    break;
                } else if is_late() {
                    *begun = Some((key, filling));
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// A box that one of `keys` needs or is, that is not made, and that has all its own needs made.
    fn first_missing(&self, keys: &[Key]) -> Option<Key> {
        // Every key is looked at, which keeps those that are made in the cache.
        let missing: Vec<Key> = keys.iter().copied().filter(|&key| !self.cache.has(key)).collect();
        let first = *missing.first()?;
        Some(self.first_missing(&self.keys_beneath(first)).unwrap_or(first))
    }

    fn keys_beneath(&self, key: Key) -> Vec<Key> {
        self.layout.keys(self.layout.layers_below(key.0), self.layout.corner(key), self.patch_extent())
    }

    fn patch_extent(&self) -> Point {
        self.task.network.sites.nodes.extent
    }

    /// The states of a box's patch, once the box is refilled. It fails if it is stopped, and then keeps nothing.
    fn content(&self, key: Key, budget: &Budget) -> Result<States> {
        let entry = self.cache.entry(key);
        let mut entry = entry.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(states) = &*entry {
            return Ok(states.clone());
        }
        budget.check()?;
        let states = self.begin(key, budget)?.finish()?;
        Ok(entry.insert(states.into()).clone())
    }

    /// Makes the boxes beneath this one, and opens it over them.
    fn begin(&self, key @ (layer, place): Key, budget: &Budget) -> Result<Filling> {
        let extent = self.patch_extent();
        let beneath = self.keys_beneath(key).into_iter().map(|key| Ok((key, self.content(key, budget)?)));
        let beneath = beneath.collect::<Result<_>>()?;
        let before = self.gather(self.layout.layers_below(layer), self.layout.corner(key), extent, &beneath);
        let seed = seed_at(self.seed, [layer as i64, place[0], place[1]]);
        let block = self.layout.box_in_patch(layer, extent);
        Ok(Filling::new(&self.bare_task, before, block, self.manner(), seed, budget)?
            .furnished(&self.patch, &self.task))
    }
}
