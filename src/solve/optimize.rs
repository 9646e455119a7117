//! The fewest or the most of some tiles.
//!
//! The native engine leans towards the goal, and then refills one small box after another, keeping what is
//! no worse. When that stalls, one SAT solver is kept alive, and its bound is tightened past each solution
//! until it proves that none is better.

use rand::RngExt;

use super::options::{Engine, Options, Settings, derive_seed};
use super::repair::neighbourhood;
use super::run::{Run, Verdict};
use super::solver::{Outcome, Solver};
use crate::base::bits;
use crate::base::error::{ErrorKind, Result};
use crate::model::catalog::{TileSet, is_subset};
use crate::model::condition::Condition;
use crate::native::task::Task;
use crate::network::global::{Count, Global};
use crate::problem::rule::Tiles;
use crate::sat::cnf::{FALSE, Lit};
use crate::sat::encode::Subject;
use crate::sat::encode::cardinality::Sum;
use crate::sat::instance::{Found, Instance};

/// The work, for each node and beyond, that a native attempt on the whole grid gets.
const EFFORT: (u64, u64) = (300, 300_000);
const EFFORT_PER_REFILLED_NODE: u64 = 200;
const WIDEST_REFILL: usize = 4;
/// Refilling ends after this many boxes in a row with no gain: so many for each node, up to a limit.
const STALL: (usize, usize) = (2, 20_000);

/// The best solution found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Optimum {
    /// The best solution, or why there is none.
    pub outcome: Outcome,
    /// How many of the tiles it places.
    pub count: u64,
    /// Whether no solution is better. If not, it is the best found in the time.
    pub proved: bool,
}

impl Solver {
    /// Finds a solution with as few of `tiles` as there can be. The proof of that may take long: set a timeout.
    ///
    /// # Errors
    /// If a tile is unknown, and as for [`solve`](Self::solve).
    pub fn minimize(&self, tiles: impl Into<Tiles>, options: &Options) -> Result<Optimum> {
        self.optimize(&tiles.into(), false, options)
    }

    /// Finds a solution with as many of `tiles` as there can be. The proof of that may take long: set a timeout.
    ///
    /// # Errors
    /// If a tile is unknown, and as for [`solve`](Self::solve).
    pub fn maximize(&self, tiles: impl Into<Tiles>, options: &Options) -> Result<Optimum> {
        self.optimize(&tiles.into(), true, options)
    }

    fn optimize(&self, tiles: &Tiles, most: bool, options: &Options) -> Result<Optimum> {
        let (settings, lowering, catalog) = (self.settings(options)?, self.lowering(), &self.0.model.catalog);
        let tiles = catalog.tile_set(tiles)?;
        let counted = lowering.placed(&tiles, &lowering.everywhere(), &(0..=u64::MAX));
        let failed = |outcome: Outcome| Ok(Optimum { outcome, count: 0, proved: false });
        let Some(task) = self.task() else { return failed(Outcome::Unsatisfiable) };
        let states = match Run::decide(task, &settings)? {
            (Verdict::Solved, states) => states,
            (Verdict::Unsatisfiable, _) => return failed(Outcome::Unsatisfiable),
            (Verdict::Unknown, _) => return failed(Outcome::Unknown),
        };
        let ideal = self.plain_bound(&tiles, most);
        let mut climb =
            Climb { task, counted, most, settings: &settings, states: Vec::new(), count: 0, ideal };
        climb.offer(states);
        climb.lean()?;
        climb.tighten()?;
        // The interiors of the best solution are filled even if the time is up.
        let outcome =
            self.outcome(&climb.states, &Settings { stop: Default::default(), ..settings.clone() })?;
        Ok(Optimum { outcome, count: climb.count, proved: climb.count == climb.ideal })
    }

    /// The best count that the tiles' volumes and the user's own `count` constraints leave possible.
    fn plain_bound(&self, tiles: &TileSet, most: bool) -> u64 {
        let (model, catalog) = (&self.0.model, &self.0.model.catalog);
        let stated = model.conditions.iter().filter_map(|condition| match condition {
            Condition::Count { tiles: theirs, cells, placed, .. } if most => {
                (is_subset(tiles, theirs) && cells.len() == model.space.len()).then_some(*placed.end())
            }
            Condition::Count { tiles: theirs, placed, .. } => {
                is_subset(theirs, tiles).then_some(*placed.start())
            }
            _ => None,
        });
        let counted = catalog.orientation_ids().filter(|&id| tiles[catalog[id].tile.index()]);
        let smallest = counted.map(|id| if model.crops() { 1 } else { catalog[id].body.parts.len() }).min();
        match most {
            true => stated
                .fold((model.space.open_cells().count() / smallest.unwrap_or(usize::MAX)) as u64, u64::min),
            false => stated.fold(0, u64::max),
        }
    }
}

struct Climb<'a> {
    task: &'a Task,
    counted: Count,
    most: bool,
    settings: &'a Settings,
    states: Vec<u32>,
    count: u64,
    /// It is proved that no count is better than this.
    ideal: u64,
}

impl Climb<'_> {
    /// The node and the mask of each cell that may count.
    fn terms(&self) -> impl Iterator<Item = (usize, &[u64])> {
        let sites = &self.task.network.sites;
        (0..sites.space.len()).filter_map(|cell| Some((sites.site(cell).0, self.counted.test.mask(cell)?)))
    }

    /// Takes `states` as the best so far unless they are worse, and says by how much they are better.
    fn offer(&mut self, states: Vec<u32>) -> i64 {
        let count =
            self.terms().filter(|&(node, mask)| bits::contains(mask, states[node] as usize)).count() as u64;
        let gain = (count as i64 - self.count as i64) * if self.most { 1 } else { -1 };
        if gain >= 0 || self.states.is_empty() {
            (self.count, self.states) = (count, states);
        }
        gain
    }

    /// `count`, moved so many steps for the better, or with a negative number for the worse.
    fn better(&self, count: u64, steps: i64) -> u64 {
        count.saturating_add_signed(if self.most { steps } else { -steps })
    }

    /// Looks for a solution at least as good as `bound`, and says whether it found one.
    fn attempt(&mut self, bound: u64, settings: &Settings) -> Result<bool> {
        let (min, max) = if self.most { (bound, u64::MAX) } else { (0, bound) };
        let task = self.task.with(Global::Count(Count { min, max, ..self.counted.clone() }));
        let (verdict, states) =
            Run::decide(&task, &Settings { seed: derive_seed(settings.seed, bound), ..settings.clone() })?;
        match verdict {
            Verdict::Solved => drop(self.offer(states)),
            Verdict::Unsatisfiable => self.ideal = self.better(bound, -1),
            Verdict::Unknown => {}
        }
        Ok(verdict == Verdict::Solved)
    }

    fn lean(&mut self) -> Result<()> {
        let (network, stop) = (&self.task.network, &self.settings.stop);
        let within = |effort: u64| match self.settings.engine {
            Engine::Native => Settings { effort: Some(effort), ..self.settings.clone() },
            _ => self.settings.aside(Some(effort)),
        };
        let whole = within(EFFORT.0 * network.nodes() as u64 + EFFORT.1);
        if self.count != self.ideal {
            self.attempt(self.ideal, &whole)?;
        }
        let task = self.task.with(Global::Count(Count { lean: Some(self.most), ..self.counted.clone() }));
        let Some(mut run) = Run::new(&task, &whole) else { return Ok(()) };
        let mut stalled = 0;
        while self.count != self.ideal && stalled < STALL.1.min(STALL.0 * network.nodes()) && !stop.is_due() {
            let gain = if run.finish()? == Verdict::Solved { self.offer(run.search.states()) } else { -1 };
            stalled = if gain > 0 { 0 } else { stalled + 1 };
            if gain < 0 {
                run.search.adopt(self.states.iter().map(|&state| state as usize));
            }
            let rng = &mut run.search.rng;
            let nodes = neighbourhood(
                network,
                rng.random_range(0..network.nodes()),
                rng.random_range(1..=WIDEST_REFILL),
            );
            run.renew(&within(EFFORT_PER_REFILLED_NODE * nodes.len() as u64));
            run.search.reopen(&nodes);
        }
        Ok(())
    }

    fn tighten(&mut self) -> Result<()> {
        let (Settings { stop, limits, .. }, task) = (self.settings, self.task);
        let subject = Subject {
            network: &task.network,
            domains: &task.domains,
            globals: &task.globals,
            nodes: None,
            lazy: true,
        };
        let solver = self
            .settings
            .solver
            .as_ref()
            .filter(|_| self.settings.engine != Engine::Native && self.count != self.ideal);
        let instance = match solver.map(|solver| Instance::new(subject, solver, stop, *limits)).transpose() {
            Err(error) if error.kind() == ErrorKind::Limit => None,
            other => other?.flatten(),
        };
        let Some(mut instance) = instance else {
            while self.count != self.ideal && self.attempt(self.better(self.count, 1), self.settings)? {}
            return Ok(());
        };
        let terms: Vec<Lit> =
            self.terms().map(|(node, mask)| instance.test(node, mask)).filter(|&lit| lit != FALSE).collect();
        let sum = Sum::new(&terms, self.count.max(self.ideal) as usize, &mut instance.cnf);
        while self.count != self.ideal && instance.cnf.finish().is_ok_and(|whole| whole) {
            match self.most {
                true => sum.at_least(self.count + 1, &mut instance.cnf),
                false => sum.at_most(self.count - 1, &mut instance.cnf),
            }
            let hints: Vec<(usize, usize)> =
                self.states.iter().map(|&state| state as usize).enumerate().collect();
            match instance.solve(&[], &hints, None, stop)? {
                Found::States(states) => {
                    self.offer(states.into_iter().map(|entry| entry.1 as u32).collect());
                }
                Found::Nothing(_) => self.ideal = self.count,
                Found::Unknown => break,
            }
        }
        Ok(())
    }
}
