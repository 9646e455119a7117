//! The fewest or the most of some tiles.
//!
//! Quick native runs bisect towards a good count. Then one SAT solver is kept alive, and its bound is
//! tightened past each solution until it proves that none is better.

use super::options::{Engine, Options, Settings, derive_seed};
use super::run::{Run, Verdict};
use super::solver::{Outcome, Solver};
use crate::base::bits;
use crate::base::error::{ErrorKind, Result};
use crate::native::task::Task;
use crate::network::global::{Count, Global};
use crate::problem::rule::Tiles;
use crate::sat::cnf::{FALSE, Lit};
use crate::sat::encode::Subject;
use crate::sat::encode::cardinality::Sum;
use crate::sat::instance::{Found, Instance};

/// The work, for each node and beyond, that one bound gets before the bisection moves on.
const EFFORT: (u64, u64) = (300, 1_000_000);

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
        let sizes = catalog
            .orientation_ids()
            .filter(|&id| tiles[catalog[id].tile.index()])
            .map(|id| catalog[id].body.parts.len());
        let smallest = if self.0.model.crops() { 1 } else { sizes.min().unwrap_or(1) };
        let ideal = if most { (self.0.model.space.open_cells().count() / smallest) as u64 } else { 0 };
        let mut climb =
            Climb { task, counted, most, settings: &settings, states: Vec::new(), count: 0, ideal };
        climb.accept(states);
        climb.bisect()?;
        climb.tighten()?;
        // The interiors of the best solution are filled even if the time is up.
        let outcome =
            self.outcome(&climb.states, &Settings { stop: Default::default(), ..settings.clone() })?;
        Ok(Optimum { outcome, count: climb.count, proved: climb.count == climb.ideal })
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

    fn accept(&mut self, states: Vec<u32>) {
        self.count =
            self.terms().filter(|&(node, mask)| bits::contains(mask, states[node] as usize)).count() as u64;
        self.states = states;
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
            Verdict::Solved => self.accept(states),
            Verdict::Unsatisfiable => self.ideal = self.better(bound, -1),
            Verdict::Unknown => {}
        }
        Ok(verdict == Verdict::Solved)
    }

    fn bisect(&mut self) -> Result<()> {
        let effort = Some(EFFORT.0 * self.task.network.nodes() as u64 + EFFORT.1);
        let settings = match self.settings.engine {
            Engine::Native => Settings { effort, ..self.settings.clone() },
            _ => self.settings.aside(effort),
        };
        let (mut hope, mut bound) = (self.ideal, self.ideal);
        while (if self.most { hope > self.count } else { hope < self.count }) && !settings.stop.is_due() {
            if !self.attempt(bound, &settings)? {
                hope = self.better(bound, -1);
            }
            bound = self.better(self.count, self.count.abs_diff(hope).div_ceil(2) as i64);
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
                    self.accept(states.into_iter().map(|entry| entry.1 as u32).collect())
                }
                Found::Nothing(_) => self.ideal = self.count,
                Found::Unknown => break,
            }
        }
        Ok(())
    }
}
