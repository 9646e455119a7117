//! Solving one step at a time, or under the eye of an observer. A plain solve takes the same steps, and
//! keeps no record of what changed.

use itertools::Itertools;

use super::options::{Options, Settings};
use super::run::{Run, Verdict};
use super::solver::{Outcome, Solver};
use crate::base::bits;
use crate::base::error::Result;
use crate::model::catalog::AtomId;
use crate::native::task::Task;
use crate::problem::geometry::Point;

/// The work, for each node and beyond, to spend on doing without the tiles of weight 0.
const THRIFT: (u64, u64) = (200, 2_000_000);

/// A solve in progress. It finds the same solution as [`Solver::solve`].
pub struct Stepper {
    solver: Solver,
    settings: Settings,
    /// `None` if the problem is refuted.
    run: Option<Run>,
    /// The whole task, while the run is of the one that leaves out the states of weight 0.
    reserve: Option<Task>,
    tracked: bool,
    outcome: Option<Outcome>,
}

impl Solver {
    /// Begins a solve that moves only when told to. The timeout counts from now.
    ///
    /// # Errors
    /// If the options name a SAT solver that this build lacks.
    pub fn stepper(&self, options: &Options) -> Result<Stepper> {
        Ok(Stepper::begin(self, &self.settings(options)?, true))
    }

    /// As [`solve`](Self::solve), calling `observer` after every step.
    ///
    /// # Errors
    /// As for `solve`.
    pub fn solve_observed(&self, options: &Options, observer: impl FnMut(&Stepper)) -> Result<Outcome> {
        self.stepper(options)?.finish(observer)
    }
}

/// The task less its states of weight 0, if it has any and propagation can do without them.
fn thrifty(task: &Task) -> Option<Task> {
    let network = &task.network;
    network.weights.iter().flatten().find(|&&weight| weight == 0.0)?;
    let positive =
        |weights: &Vec<f64>| bits::collect(network.words, weights.iter().positions(|&weight| weight > 0.0));
    let masks = network.weights.iter().map(positive).collect_vec();
    let masks = (0..network.nodes())
        .map(|node| (node, &masks[network.zone_of.get(node).map_or(0, |&zone| zone as usize)]));
    task.narrowed(masks.filter(|(node, mask)| bits::intersects(task.domain(*node), mask)))
}

impl Stepper {
    pub(crate) fn begin(solver: &Solver, settings: &Settings, tracked: bool) -> Self {
        let mut stepper = Self {
            solver: solver.clone(),
            settings: settings.clone(),
            run: None,
            reserve: None,
            tracked,
            outcome: None,
        };
        let Some(task) = solver.task() else { return stepper };
        if let Some(thrifty) = thrifty(task) {
            let effort = Some(THRIFT.0 * task.network.nodes() as u64 + THRIFT.1);
            let solver = settings.aside(effort).solver;
            let engine =
                if solver == settings.solver { settings.engine } else { super::options::Engine::Auto };
            stepper.start(&thrifty, &Settings { engine, ..settings.aside(effort) });
        }
        match stepper.run {
            Some(_) => stepper.reserve = Some(task.clone()),
            None => stepper.start(task, settings),
        }
        stepper
    }

    fn start(&mut self, task: &Task, settings: &Settings) {
        self.run = Run::new(task, settings);
        if let Some(run) = self.run.as_mut().filter(|_| self.tracked) {
            run.search.changes = Some((0..task.network.nodes() as u32).collect());
        }
    }

    /// Makes one decision, or recovers from one conflict. Gives the outcome once there is one.
    ///
    /// # Errors
    /// As for [`Solver::solve`].
    pub fn step(&mut self) -> Result<Option<&Outcome>> {
        if let Some(changes) = self.run.as_mut().and_then(|run| run.search.changes.as_mut()) {
            changes.clear();
        }
        if self.outcome.is_none()
            && let Some(verdict) = self.advance()?
        {
            self.outcome = Some(self.conclude(verdict)?);
        }
        Ok(self.outcome.as_ref())
    }

    #[inline]
    fn advance(&mut self) -> Result<Option<Verdict>> {
        let verdict = self.run.as_mut().map_or(Ok(Some(Verdict::Unsatisfiable)), Run::step)?;
        if verdict.is_some_and(|verdict| verdict != Verdict::Solved)
            && let Some(task) = self.reserve.take()
        {
            self.start(&task, &self.settings.clone());
            return Ok(None);
        }
        Ok(verdict)
    }

    fn conclude(&self, verdict: Verdict) -> Result<Outcome> {
        match (verdict, &self.run) {
            (Verdict::Solved, Some(run)) => self.solver.outcome(&run.search.states(), &self.settings),
            (Verdict::Unknown, _) => Ok(Outcome::Unknown),
            _ => Ok(Outcome::Unsatisfiable),
        }
    }

    pub(crate) fn finish(mut self, mut observer: impl FnMut(&Self)) -> Result<Outcome> {
        loop {
            let verdict = self.advance()?;
            observer(&self);
            if let Some(changes) = self.run.as_mut().and_then(|run| run.search.changes.as_mut()) {
                changes.clear();
            }
            match verdict {
                // The search is freed first, so that it and the solution are never both in memory.
                Some(Verdict::Solved) => {
                    let states = self.run.take().map(|run| run.search.states()).unwrap_or_default();
                    return self.solver.outcome(&states, &self.settings);
                }
                Some(verdict) => return self.conclude(verdict),
                None => {}
            }
        }
    }

    /// The fraction of the grid that is decided, from 0 to 1. It falls when decisions are taken back.
    pub fn progress(&self) -> f64 {
        self.run
            .as_ref()
            .map_or(0.0, |run| 1.0 - run.search.undecided() as f64 / self.solver.0.network.nodes() as f64)
    }

    /// The open cells whose options the last step may have changed.
    pub fn changed(&self) -> Vec<Point> {
        let mut cells = Vec::new();
        self.for_changed(|cell| cells.push(cell));
        cells
            .into_iter()
            .sorted_unstable()
            .dedup()
            .map(|cell| self.solver.0.model.space.grid.point(cell))
            .collect()
    }

    /// The names of the tiles that can still cover `cell`; none if it is blocked or outside.
    pub fn options(&self, cell: Point) -> Vec<&str> {
        let model = &self.solver.0.model;
        let cell = model.space.grid.locate(cell).filter(|&cell| model.space.open[cell]);
        let tiles =
            cell.into_iter().flat_map(|cell| self.atoms(cell)).map(|(atom, _)| model.catalog[atom].tile);
        tiles.sorted_unstable().dedup().map(|tile| model.catalog[tile].name.as_str()).collect()
    }

    /// A cell may come more than once.
    pub(crate) fn for_changed(&self, mut visit: impl FnMut(usize)) {
        let sites = &self.solver.0.network.sites;
        for &node in self.run.iter().flat_map(|run| run.search.changes.iter().flatten()) {
            sites.for_cells(node as usize, |cell, _| {
                if sites.space.open[cell] {
                    visit(cell);
                }
            });
        }
    }

    /// The domain and the slot of `cell`. Cells for which they are equal have the same options.
    pub(crate) fn situation(&self, cell: usize) -> (&[u64], usize) {
        let (node, slot) = self.solver.0.network.sites.site(cell);
        (self.run.as_ref().map_or(&[], |run| run.search.domain(node)), slot)
    }

    /// The atom that each state left to `cell` would put there, and the state's weight.
    pub(crate) fn atoms(&self, cell: usize) -> impl Iterator<Item = (AtomId, f64)> {
        let core = &*self.solver.0;
        let (node, slot) = core.network.sites.site(cell);
        let states = self.run.iter().flat_map(move |run| bits::members(run.search.domain(node)));
        states.map(move |state| (core.legend.atom(state, slot), core.network.weights_at(node)[state]))
    }
}
