//! One solver kept alive while pins come and go: for editors, and for worlds made in chunks.

use std::collections::BTreeMap;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::exact::enumerate::{Enumeration, Step};
use super::formula::{Formula, Pin};
use super::furnish::Furnisher;
use super::options::{Engine, Options, Settings, derive_seed};
use super::refill::{Refill, box_around, fill_at_random, refill};
use super::schedule::Schedule;
use super::solver::{Outcome, Solver};
use super::start::Beginning;
use super::strategy::Job;
use crate::base::bits;
use crate::base::budget::{Budget, Cancel, unless_stopped};
use crate::base::error::{Error, Result};
use crate::base::status::Status;
use crate::base::tuning::TUNING;
use crate::model::catalog::AtomId;
use crate::native::policy::Policy;
use crate::native::search::Search;
use crate::native::task::Task;
use crate::problem::geometry::Location;
use crate::problem::rule::Tiles;

/// A pin, ban or placement in a [`Session`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PinId(pub(crate) u64);

/// A solver that stays alive between questions. After a change it keeps all that it can of the last solution.
///
/// A session may move to another thread, and [`cancel_handle`](Self::cancel_handle) reaches it there.
///
/// ```
/// use nutwfc::{Options, Outcome, Problem, Rule, Solver, Tile};
/// let problem = Problem::new([8, 8]).tiles(["floor", "chest"].map(Tile::new)).forbid(Rule::new("chest", "chest"));
/// let mut session = Solver::new(&problem)?.session(&Options::new().seed(1))?;
/// let first = session.pin([3, 3], "chest")?;
/// let second = session.pin([4, 3], "chest")?;
/// assert!(matches!(session.solve()?, Outcome::Unsatisfiable));
/// assert_eq!(session.clash(), [first, second]);
/// session.retract(second);
/// assert!(matches!(session.solve()?, Outcome::Solved(_)));
/// # Ok::<(), nutwfc::Error>(())
/// ```
pub struct Session {
    solver: Solver,
    options: Options,
    settings: Settings,
    /// Made at the first solve, unless the problem has no solution whatever the pins.
    formula: Option<Formula>,
    /// The last solution, and the pins that its task has.
    last: Option<(Search, Vec<Pin>)>,
    /// The searches from an empty grid so far. Each has a seed of its own.
    fresh_starts: u64,
    pins: BTreeMap<PinId, Pin>,
    next_id: u64,
    clash: Vec<PinId>,
    /// A hash of each solution given out.
    seen: FxHashSet<u64>,
}

/// See [`Solver::session`].
pub(crate) fn session(solver: &Solver, options: &Options) -> Result<Session> {
    Ok(Session {
        solver: solver.clone(),
        options: options.clone(),
        settings: solver.settings(options)?,
        formula: None,
        last: None,
        fresh_starts: 0,
        pins: BTreeMap::new(),
        next_id: 0,
        clash: Vec::new(),
        seen: FxHashSet::default(),
    })
}

impl Session {
    /// One of `tiles` must cover this cell.
    ///
    /// # Errors
    /// If a tile is unknown, or the cell is blocked or outside the grid.
    pub fn pin(&mut self, at: impl Into<Location>, tiles: impl Into<Tiles>) -> Result<PinId> {
        self.pin_tiles(&at.into(), &tiles.into(), true)
    }

    /// None of `tiles` may cover this cell.
    ///
    /// # Errors
    /// As for [`pin`](Self::pin).
    pub fn ban(&mut self, at: impl Into<Location>, tiles: impl Into<Tiles>) -> Result<PinId> {
        self.pin_tiles(&at.into(), &tiles.into(), false)
    }

    /// This tile must lie with the lowest corner of its bounding box at `at`, in this orientation.
    ///
    /// # Errors
    /// If the tile or the orientation is unknown, or the tile would cover no open cell.
    pub fn place(&mut self, tile: &str, at: impl Into<Location>, orientation: usize) -> Result<PinId> {
        let model = &self.solver.model;
        let at = at.into();
        let id = model.catalog.orientation_numbered(tile, orientation)?;
        let origin = model.catalog.origin_at(id, model.space.point(&at)?);
        let site =
            |atom: AtomId| Some((model.space.grid.locate(model.catalog.point_of(atom, origin))?, atom));
        let found = model.catalog[id].atoms().filter_map(site).find(|&(cell, _)| model.space.open[cell]);
        let (cell, placed) =
            found.ok_or_else(|| Error::input(format!("{tile:?} at {at} covers no open cell")))?;
        Ok(self.add(cell, |atom| atom == placed))
    }

    fn pin_tiles(&mut self, at: &Location, tiles: &Tiles, wanted: bool) -> Result<PinId> {
        let model = self.solver.model.clone();
        let space = &model.space;
        let catalog = &model.catalog;
        let tiles = catalog.tile_set(tiles)?;
        // On a layered map, it is the cell on the lowest layer that has one of the tiles.
        let members = catalog.tile_ids().filter(|tile| tiles[tile.index()] && space.is_layered);
        let level = members.map(|tile| catalog.level_of(tile) as usize).min();
        let on_level =
            |cell: usize| level.map_or(cell, |level| cell % space.columns() + level * space.columns());
        let cell = space.cell(at)?.map(on_level).filter(|&cell| space.open[cell]);
        let cell = cell.ok_or_else(|| Error::input(format!("{at} is not an open cell of the grid")))?;
        Ok(self.add(cell, |atom| tiles[catalog[atom].tile.index()] == wanted))
    }

    fn add(&mut self, cell: usize, wanted: impl Fn(AtomId) -> bool) -> PinId {
        let (node, slot) = self.solver.network.sites.site(cell);
        self.next_id += 1;
        self.pins.insert(PinId(self.next_id), (node, self.solver.legend.states_with(slot, wanted)));
        PinId(self.next_id)
    }

    /// Takes a pin away, and says whether it was there.
    pub fn retract(&mut self, pin: PinId) -> bool {
        self.pins.remove(&pin).is_some()
    }

    /// A switch that ends the running solve as unknown. The session turns it off again as that solve returns.
    pub fn cancel_handle(&self) -> Cancel {
        self.options.cancel.clone()
    }

    /// After an unsatisfiable solve: pins that cannot all hold, none of them spare unless time ran out.
    /// Empty if the problem has no solution even without pins.
    pub fn clash(&self) -> &[PinId] {
        &self.clash
    }

    /// Solves under the current pins, changing the last solution only near the pins that it breaks.
    ///
    /// # Errors
    /// As for [`Solver::solve`].
    pub fn solve(&mut self) -> Result<Outcome> {
        self.begin();
        let verdict = self.resolve()?;
        self.conclude(verdict)
    }

    /// Finds a solution that this session has not given before. Unsatisfiable means that none is left;
    /// [`clash`](Self::clash) is then empty.
    ///
    /// # Errors
    /// As for [`Solver::solve`].
    pub fn solve_different(&mut self) -> Result<Outcome> {
        self.begin();
        let mut verdict = self.resolve()?;
        for _ in 0..TUNING.tries_for_new_solution {
            match &self.last {
                Some((search, _)) if verdict == Status::Solved && !self.is_new(&search.states()) => {
                    let task = search.task.clone();
                    verdict = self.run(&task, None)?;
                }
                _ => return self.conclude(verdict),
            }
        }
        let Some((mut search, pins)) = self.last.take_if(|_| verdict == Status::Solved) else {
            return self.conclude(verdict);
        };
        let mut all = Enumeration::by_search(&search.task, &self.settings)?;
        let next = || (all.advance(u64::MAX) == Step::Solution).then(|| all.states());
        let found = std::iter::from_fn(next).find(|states| self.is_new(states));
        let is_adopted = found.is_some_and(|states| search.adopt(&states));
        self.last = Some((search, pins));
        match is_adopted {
            true => self.conclude(Status::Solved),
            false if all.is_complete() => Ok(Outcome::Unsatisfiable),
            false => self.conclude(Status::Unknown),
        }
    }

    fn is_new(&self, states: &[u32]) -> bool {
        !self.seen.contains(&FxBuildHasher.hash_one(states))
    }

    fn begin(&mut self) {
        self.settings.budget = Budget::new(self.options.cancel.clone(), self.options.timeout);
        if let Some((search, _)) = &mut self.last {
            search.renew(&self.settings.budget);
        }
        self.clash.clear();
    }

    fn resolve(&mut self) -> Result<Status> {
        if self.formula.is_none() {
            let Some(task) = unless_stopped(self.solver.task(&self.settings.budget))? else {
                return Ok(Status::Unknown);
            };
            self.formula = task.as_ref().map(Formula::new);
        }
        let Some(formula) = &mut self.formula else { return Ok(Status::Unsatisfiable) };
        formula.pins = self.pins.values().cloned().collect();
        formula.pins_at_fault = None;
        if self.settings.budget.is_spent() {
            return Ok(Status::Unknown);
        }
        // Pins that were only added narrow the last task further.
        let added = self
            .last
            .as_ref()
            .and_then(|(search, pins)| Some((&search.task, formula.pins.strip_prefix(pins.as_slice())?)));
        let (wider, pins) = added.unwrap_or((&formula.base, &formula.pins));
        let narrowed = wider.narrowed(pins.iter().map(|(node, mask)| (*node, mask)), &self.settings.budget);
        let task = match Beginning::of(narrowed)? {
            Beginning::Task(task) => task,
            Beginning::Refuted => return Ok(Status::Unsatisfiable),
            Beginning::Stopped => return Ok(Status::Unknown),
        };
        let Some((mut search, earlier_pins)) = self.last.take() else { return self.run(&task, None) };
        let earlier_task = std::mem::replace(&mut search.task, task.clone());
        search.policy = Policy::LOCAL;
        let broken = broken_nodes(&search);
        if self.settings.engine != Engine::Sat && refill_around(&mut search, &broken)? {
            self.last = Some((search, formula.pins.clone()));
            return Ok(Status::Solved);
        }
        let earlier_states = search.states();
        // The native engine cannot repair, so it starts again.
        let is_open = self.settings.engine != Engine::Native && reopen_around(&mut search, &broken)?;
        let verdict = self.run(&task, is_open.then_some(search))?;
        if verdict != Status::Solved {
            // The user will most likely take the pin back, and expect the last solution again.
            let Settings { heuristics, seed, .. } = self.settings;
            // That was found once already, so it is put back whatever is left of the budget.
            let mut search = Search::new(&earlier_task, heuristics, Policy::LOCAL, seed, &Budget::endless())?;
            self.last =
                search.take_if(|search| search.adopt(&earlier_states)).map(|search| (search, earlier_pins));
        }
        Ok(verdict)
    }

    /// Runs the schedule on the task with the current pins, from `search` or else from an empty grid.
    fn run(&mut self, task: &Task, search: Option<Search>) -> Result<Status> {
        let Some(formula) = self.formula.take() else { return Ok(Status::Unsatisfiable) };
        let mut settings = self.settings.clone();
        if self.fresh_starts > 0 {
            settings.seed = derive_seed(settings.seed, self.fresh_starts);
        }
        self.fresh_starts += 1;
        let mut schedule = Schedule::of(Job::new(task, &settings, formula), search);
        let mut verdict = schedule.finish();
        let (search, formula) = schedule.into_parts();
        if let (Ok(Status::Solved), Some(mut search)) = (&verdict, search) {
            verdict = unless_stopped(Furnisher::finish(&self.solver, task, &mut search))
                .map(|furnished| furnished.map_or(Status::Unknown, |()| Status::Solved));
            search.keeps_strays = false;
            self.last = Some((search, formula.pins.clone()));
        }
        self.formula = Some(formula);
        verdict
    }

    fn conclude(&mut self, verdict: Status) -> Result<Outcome> {
        let outcome = match (verdict, &self.last, &self.formula) {
            (Status::Solved, Some((search, _)), _) => {
                let states = search.states();
                self.seen.insert(FxBuildHasher.hash_one(&states));
                self.solver.outcome(&states, &self.settings)?
            }
            (Status::Unsatisfiable, _, Some(formula)) => {
                let ids: Vec<PinId> = self.pins.keys().copied().collect();
                let at_fault =
                    formula.pins_at_fault.as_ref().map(|pins| pins.iter().map(|&pin| ids[pin]).collect());
                self.clash = self.shrink(&formula.base, at_fault.unwrap_or(ids))?;
                Outcome::Unsatisfiable
            }
            (Status::Unsatisfiable, _, None) => Outcome::Unsatisfiable,
            _ => Outcome::Unknown,
        };
        if matches!(outcome, Outcome::Unknown) {
            self.options.cancel.reset();
        }
        Ok(outcome)
    }

    /// Drops each pin that the others clash without: first as far as propagation shows, which is cheap.
    fn shrink(&self, base: &Task, mut suspects: Vec<PinId>) -> Result<Vec<PinId>> {
        let narrowed = |ids: &[PinId]| {
            let masks = ids.iter().map(|id| (self.pins[id].0, &self.pins[id].1));
            Beginning::of(base.narrowed(masks, &self.settings.budget))
        };
        let any = Settings { verdict_only: true, ..self.settings.side_question(None) };
        let passes: &[bool] =
            if matches!(narrowed(&suspects)?, Beginning::Refuted) { &[false, true] } else { &[true] };
        for &searches in passes {
            for index in (0..suspects.len()).rev().take_while(|_| !self.settings.budget.is_spent()) {
                let rest = [&suspects[..index], &suspects[index + 1..]].concat();
                let clashes = match narrowed(&rest)? {
                    Beginning::Task(task) => {
                        searches && Schedule::decide(&task, &any)?.0 == Status::Unsatisfiable
                    }
                    Beginning::Refuted => true,
                    Beginning::Stopped => false,
                };
                if clashes {
                    suspects = rest;
                }
            }
        }
        Ok(suspects)
    }
}

/// The nodes of a solved search whose states its new task rules out.
fn broken_nodes(search: &Search) -> Vec<usize> {
    let is_broken = |&node: &usize| !bits::is_subset(search.domain(node), search.task.domain(node));
    (0..search.task.network.nodes()).filter(is_broken).collect()
}

/// Boxes round all of `centres` together, with a radius of 1, 2, 4 and so on, while they leave any node out.
fn widening_boxes(task: &Task, centres: &[usize]) -> impl Iterator<Item = (usize, Vec<usize>)> {
    let network = &task.network;
    let radii = (0..).map(|level| 1 << level).take_while(|&radius| radius <= network.nodes());
    let boxes = radii.map(move |radius| {
        let mut nodes: Vec<usize> =
            centres.iter().flat_map(|&node| box_around(network, node, radius)).collect();
        nodes.sort_unstable();
        nodes.dedup();
        (radius, nodes)
    });
    boxes.take_while(|(_, nodes)| nodes.len() < network.nodes())
}

/// Refills small boxes round the `broken` nodes. Any solution is better than a broken one. False if none is found.
fn refill_around(search: &mut Search, broken: &[usize]) -> Result<bool> {
    let task = search.task.clone();
    for (_, nodes) in widening_boxes(&task, broken).take_while(|entry| entry.0 <= TUNING.widest_pin_radius) {
        if refill(search, &nodes, |search| Ok(Refill::kept_if(fill_at_random(search))))? == Refill::Kept {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Opens the least box round the `broken` nodes that lets the rest stay, for the schedule to fill.
fn reopen_around(search: &mut Search, broken: &[usize]) -> Result<bool> {
    let task = search.task.clone();
    for (_, nodes) in widening_boxes(&task, broken) {
        if search.budget().is_spent() {
            break;
        }
        if refill(search, &nodes, |_| Ok(Refill::Kept))? == Refill::Kept {
            return Ok(true);
        }
    }
    Ok(false)
}
