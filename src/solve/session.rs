//! One solver kept alive while pins come and go: for editors, and for worlds made in chunks.

use std::collections::BTreeMap;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::enumerate::Solutions;
use super::options::{Options, Settings};
use super::repair::neighbourhood;
use super::run::{Pin, Run, Verdict};
use super::solver::{Outcome, Solver};
use crate::base::bits;
use crate::base::error::{Error, Result};
use crate::base::stop::{Cancel, Stop};
use crate::model::catalog::AtomId;
use crate::native::task::Task;
use crate::problem::geometry::{Location, add};
use crate::problem::rule::Tiles;

/// Fresh random solves to try for an unseen solution, before going through all solutions in turn.
const FRESH_TRIES: usize = 4;

/// A pin, ban or placement in a [`Session`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PinId(u64);

/// A solver that stays alive between questions. After a change it keeps all that it can of the last solution.
///
/// A session stays on the thread that made it; [`cancel_handle`](Self::cancel_handle) reaches it from another.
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
    /// `None` if the problem has no solution whatever the pins.
    run: Option<Run>,
    pins: BTreeMap<PinId, Pin>,
    next_id: u64,
    clash: Vec<PinId>,
    /// A hash of each solution given out.
    seen: FxHashSet<u64>,
}

impl Solver {
    /// Begins a session. The timeout applies to each of its solves.
    ///
    /// # Errors
    /// If the options name a SAT solver that this build lacks.
    pub fn session(&self, options: &Options) -> Result<Session> {
        let settings = self.settings(options)?;
        let run = self.task().and_then(|task| Run::new(task, &settings));
        let (pins, seen) = (BTreeMap::new(), FxHashSet::default());
        Ok(Session {
            solver: self.clone(),
            options: options.clone(),
            settings,
            run,
            pins,
            next_id: 0,
            clash: Vec::new(),
            seen,
        })
    }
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
        let (model, at) = (&self.solver.0.model, at.into());
        let (id, origin) = (model.catalog.orientation_numbered(tile, orientation)?, model.space.point(&at)?);
        let site = |atom: AtomId| Some((model.space.grid.locate(add(origin, model.catalog[atom].at))?, atom));
        let found = model.catalog[id].atoms().filter_map(site).find(|&(cell, _)| model.space.open[cell]);
        let (cell, own) =
            found.ok_or_else(|| Error::input(format!("{tile:?} at {at} covers no open cell")))?;
        Ok(self.add(cell, |atom| atom == own))
    }

    fn pin_tiles(&mut self, at: &Location, tiles: &Tiles, wanted: bool) -> Result<PinId> {
        let core = self.solver.0.clone();
        let (space, catalog) = (&core.model.space, &core.model.catalog);
        let cell = space.cell(at)?.filter(|&cell| space.open[cell]);
        let cell = cell.ok_or_else(|| Error::input(format!("{at} is not an open cell of the grid")))?;
        let tiles = catalog.tile_set(tiles)?;
        Ok(self.add(cell, |atom| tiles[catalog[atom].tile.index()] == wanted))
    }

    fn add(&mut self, cell: usize, wanted: impl Fn(AtomId) -> bool) -> PinId {
        let (node, slot) = self.solver.0.network.sites.site(cell);
        self.next_id += 1;
        self.pins.insert(PinId(self.next_id), (node, self.solver.0.legend.states_with(slot, wanted)));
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
        let Some(run) = self.run.as_mut().filter(|_| verdict == Verdict::Solved) else {
            return self.conclude(verdict);
        };
        let is_new = |states: &[u32]| !self.seen.contains(&FxBuildHasher.hash_one(states));
        for _ in 0..FRESH_TRIES {
            if verdict != Verdict::Solved || is_new(&run.search.states()) {
                return self.conclude(verdict);
            }
            run.renew(&self.settings);
            run.search.restart();
            verdict = run.finish()?;
        }
        let mut all = Solutions::of(&self.solver, Some(&run.search.task), self.settings.clone());
        let found =
            std::iter::from_fn(|| all.advance().map(|search| search.states())).find(|states| is_new(states));
        match found.map(|states| run.search.adopt(states.into_iter().map(|state| state as usize))) {
            Some(true) => self.conclude(Verdict::Solved),
            None if all.is_complete() => Ok(Outcome::Unsatisfiable),
            _ => self.conclude(Verdict::Unknown),
        }
    }

    fn begin(&mut self) {
        self.settings.stop = Stop::new(self.options.cancel.clone(), self.options.timeout);
        self.clash.clear();
    }

    fn resolve(&mut self) -> Result<Verdict> {
        let Some(run) = &mut self.run else { return Ok(Verdict::Unsatisfiable) };
        if self.settings.stop.is_due() {
            return Ok(Verdict::Unknown);
        }
        run.renew(&self.settings);
        let pins: Vec<Pin> = self.pins.values().cloned().collect();
        if pins != run.pins {
            // Pins that were only added narrow the last task further.
            let (from, fresh) = pins
                .strip_prefix(run.pins.as_slice())
                .map_or((&run.base, &pins[..]), |new| (&run.search.task, new));
            let Some(task) = from.narrowed(fresh.iter().map(|pin| (pin.0, &pin.1))) else {
                return Ok(Verdict::Unsatisfiable);
            };
            let earlier = std::mem::replace(&mut run.search.task, task);
            if !reopen_broken(run) {
                run.search.task = earlier;
                return Ok(Verdict::Unsatisfiable);
            }
            run.pins = pins;
        } else if run.search.undecided() > 0 && !run.search.restart() {
            return Ok(Verdict::Unsatisfiable);
        }
        run.finish()
    }

    fn conclude(&mut self, verdict: Verdict) -> Result<Outcome> {
        let outcome = match (verdict, &self.run) {
            (Verdict::Solved, Some(run)) => {
                let states = run.search.states();
                self.seen.insert(FxBuildHasher.hash_one(&states));
                self.solver.outcome(&states, &self.settings)?
            }
            (Verdict::Unsatisfiable, Some(run)) => {
                let ids: Vec<PinId> = self.pins.keys().copied().collect();
                let suspects =
                    run.core.as_ref().map_or(ids.clone(), |core| core.iter().map(|&pin| ids[pin]).collect());
                self.clash = self.shrink(&run.base, suspects)?;
                Outcome::Unsatisfiable
            }
            (Verdict::Unknown, _) => Outcome::Unknown,
            (_, None) => Outcome::Unsatisfiable,
        };
        if matches!(outcome, Outcome::Unknown) {
            self.options.cancel.reset();
        }
        Ok(outcome)
    }

    /// Drops each pin that the others clash without: first as far as propagation shows, which is cheap.
    fn shrink(&self, base: &Task, mut suspects: Vec<PinId>) -> Result<Vec<PinId>> {
        let narrowed =
            |ids: &[PinId]| base.narrowed(ids.iter().map(|id| (self.pins[id].0, &self.pins[id].1)));
        for searching in [false, true].into_iter().skip(usize::from(narrowed(&suspects).is_some())) {
            for index in (0..suspects.len()).rev().take_while(|_| !self.settings.stop.is_due()) {
                let rest = [&suspects[..index], &suspects[index + 1..]].concat();
                let clashes = match narrowed(&rest) {
                    Some(task) => {
                        searching
                            && Run::decide(&task, &self.settings.aside(None))?.0 == Verdict::Unsatisfiable
                    }
                    None => true,
                };
                if clashes {
                    suspects = rest;
                }
            }
        }
        Ok(suspects)
    }
}

/// Reopens the nodes that the search's new task rules out, with more around them until the rest can stay.
/// False if the task fails even on the empty grid.
fn reopen_broken(run: &mut Run) -> bool {
    let (search, network) = (&mut run.search, &run.base.network);
    let broken =
        (0..network.nodes()).filter(|&node| !bits::is_subset(search.domain(node), search.task.domain(node)));
    let broken: Vec<usize> = broken.collect();
    // A search that never finished has nothing worth keeping, and one that cannot repair must start again.
    let mends = search.undecided() == 0 && run.settings.engine != super::options::Engine::Native;
    for radius in (0..).map(|level| 1 << level).take_while(|&radius| mends && radius <= network.nodes()) {
        let mut nodes: Vec<usize> =
            broken.iter().flat_map(|&node| neighbourhood(network, node, radius)).collect();
        nodes.sort_unstable();
        nodes.dedup();
        if nodes.len() == network.nodes() {
            break;
        }
        if search.reopen(&nodes) {
            return true;
        }
    }
    search.restart()
}
