//! Solving one step at a time, or under the eye of an observer. A plain solve takes the same steps, and
//! keeps no record of what changed.

use itertools::Itertools;

use super::block::Block;
use super::blocks::{self, Blocks};
use super::furnish::{self, Furnisher};
use super::options::{Engine, Options, Settings};
use super::pieces::Pieces;
use super::polish::Polish;
use super::quilt::{self, Quilt};
use super::schedule::Schedule;
use super::solver::{Outcome, Solver};
use crate::base::bits;
use crate::base::budget::unless_stopped;
use crate::base::error::{Error, Result};
use crate::base::status::Status;
use crate::base::tuning::TUNING;
use crate::model::catalog::AtomId;
use crate::native::search::Search;
use crate::native::task::Task;
use crate::problem::geometry::Point;
use crate::solve::interiors;

/// What a solve tries in turn. Only the last has every solution, so only its failure is a verdict.
#[derive(Clone, Copy)]
enum Stage {
    Quilt,
    Blocks,
    Search(Scope),
}

/// The task that a search of the whole grid is given.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Scope {
    /// Without the states of weight 0, and the tiles whose interiors are in doubt.
    WithoutZeroWeights,
    WithoutDoubtfulInteriors,
    Whole,
}

const STAGES: &[Stage] = &[
    Stage::Quilt,
    Stage::Blocks,
    Stage::Search(Scope::WithoutZeroWeights),
    Stage::Search(Scope::WithoutDoubtfulInteriors),
    Stage::Search(Scope::Whole),
];

/// A solve in progress. It finds the same solution as [`Solver::solve`].
pub struct Stepper {
    solver: Solver,
    settings: Settings,
    stages_left: std::slice::Iter<'static, Stage>,
    /// `None` before the first stage has begun, and if the last has no task.
    schedule: Option<Schedule>,
    /// They take the place of the schedule, in a stage that is no search of the whole grid.
    pieces: Option<Box<dyn Pieces>>,
    /// It takes the place of the schedule, once that has a solution.
    polish: Option<Polish>,
    /// It places a layered map's objects in the search of the polish, once that has ended.
    furnisher: Option<Furnisher>,
    /// Whether to keep the list of changed cells.
    is_tracked: bool,
    outcome: Option<Outcome>,
}

/// See [`Solver::stepper`].
pub(crate) fn stepper(solver: &Solver, options: &Options) -> Result<Stepper> {
    let mut stepper = Stepper { is_tracked: true, ..Stepper::begin(solver, &solver.settings(options)?) };
    if let Some(verdict) = stepper.begin_next_stage()? {
        stepper.outcome = Some(stepper.conclude(verdict)?);
    }
    stepper.track();
    Ok(stepper)
}

impl Stepper {
    pub(crate) fn begin(solver: &Solver, settings: &Settings) -> Self {
        Self {
            solver: solver.clone(),
            settings: settings.clone(),
            stages_left: STAGES.iter(),
            schedule: None,
            pieces: None,
            polish: None,
            furnisher: None,
            is_tracked: false,
            outcome: None,
        }
    }

    /// Gives a verdict if there is no task left to search.
    fn begin_next_stage(&mut self) -> Result<Option<Status>> {
        self.schedule = None;
        self.pieces = None;
        while self.schedule.is_none() && self.pieces.is_none() {
            let Some(&stage) = self.stages_left.next() else { return Ok(Some(Status::Unsatisfiable)) };
            if unless_stopped(self.begin_stage(stage))?.is_none() {
                return Ok(Some(Status::Unknown));
            }
        }
        Ok(None)
    }

    /// Sets the schedule or the pieces, unless the stage does not suit the problem. It fails if it is stopped.
    fn begin_stage(&mut self, stage: Stage) -> Result<()> {
        match stage {
            Stage::Quilt if !quilt::goes_first(&self.solver.network) => {}
            // A polish of the whole would take the memory that blocks save.
            Stage::Quilt if self.polish_passes() > 0 && blocks::suits(&self.solver.network) => {}
            Stage::Quilt => {
                self.pieces = Quilt::new(&self.solver, &self.settings)?.map(|quilt| Box::new(quilt) as _)
            }
            Stage::Blocks => {
                let blocks = Blocks::new(&self.solver, &self.settings, self.polish_passes())?;
                self.pieces = blocks.map(|blocks| Box::new(blocks) as _);
            }
            Stage::Search(scope) => {
                self.schedule =
                    self.task_of(scope)?.map(|task| Schedule::new(&task, &self.settings_of(scope)));
            }
        }
        Ok(())
    }

    /// `None` if it is refuted, or if it would be the same as the next.
    fn task_of(&self, scope: Scope) -> Result<Option<Task>> {
        let solver = &self.solver;
        let budget = &self.settings.budget;
        let Some(outer) = solver.outer_task(budget)? else { return Ok(None) };
        let without_doubtful =
            || interiors::without_interiors(solver, outer, |interior| interior.is_in_doubt, budget);
        let without_zero_weights = |task: Option<Task>| match task.filter(Task::has_zero_weights) {
            Some(mut task) => {
                task.globals.retain(|global| !furnish::is_left_to_objects(&**global, &solver.network));
                task.without_zero_weights(budget)
            }
            None => Ok(None),
        };
        match (scope, interiors::has_doubtful_interiors(solver)) {
            (Scope::WithoutZeroWeights, false) => without_zero_weights(Some(outer.clone())),
            (Scope::WithoutZeroWeights, true) => without_zero_weights(without_doubtful()?),
            (Scope::WithoutDoubtfulInteriors, false) => Ok(None),
            (Scope::WithoutDoubtfulInteriors, true) => without_doubtful(),
            (Scope::Whole, _) => solver.task(budget),
        }
    }

    fn settings_of(&self, scope: Scope) -> Settings {
        let effort = match scope {
            Scope::WithoutZeroWeights if self.is_layered() => TUNING.native_effort,
            Scope::WithoutZeroWeights => TUNING.zero_weight_effort,
            Scope::WithoutDoubtfulInteriors => TUNING.native_effort,
            Scope::Whole => return self.settings.clone(),
        };
        let effort =
            effort.for_nodes(self.solver.network.nodes()).min(self.settings.effort.unwrap_or(u64::MAX));
        let bounded = self.settings.side_question(Some(effort));
        // A solver that heeds no budget is replaced, and then the user's engine cannot stay either.
        let engine = if bounded.solver == self.settings.solver { self.settings.engine } else { Engine::Auto };
        Settings { engine, is_side_question: self.settings.is_side_question, ..bounded }
    }

    /// Makes one decision, or recovers from one conflict; on a large map it fills one box, and on a very large grid
    /// a few blocks.
    /// Gives the outcome once there is one.
    ///
    /// # Errors
    /// As for [`Solver::solve`].
    pub fn step(&mut self) -> Result<Option<&Outcome>> {
        self.clear_changes();
        if self.outcome.is_none()
            && let Some(verdict) = self.take_steps(0)?
        {
            self.outcome = Some(self.conclude(verdict)?);
        }
        Ok(self.outcome.as_ref())
    }

    /// Takes steps until it has done about this much `work`, for a game that solves a little in each frame. The
    /// result is that of [`Solver::solve`], however the work is shared out. A cell takes from 10 to 100 units, and a
    /// millisecond is some 1,000 to 10,000.
    ///
    /// These are never divided, and so may take longer: the pass over the grid with which a search starts, the
    /// verifying of its result, a call of the SAT solver, and one block of a grid of a million cells or more.
    /// [`Engine::Native`] has neither of the last two.
    ///
    /// # Errors
    /// As for [`Solver::solve`].
    pub fn advance(&mut self, work: u64) -> Result<Option<&Outcome>> {
        self.clear_changes();
        let mut left = work.max(1);
        while self.outcome.is_none() && left > 0 {
            let before = self.work();
            if let Some(status) = self.take_steps(left)? {
                self.outcome = Some(self.conclude(status)?);
            }
            // A new stage counts its work from 0, and beginning one is worth the rest of the call.
            let done = self.work().checked_sub(before);
            left = done.map_or(0, |done| left.saturating_sub(done.max(1)));
        }
        Ok(self.outcome.as_ref())
    }

    /// That of the stage that is running.
    fn work(&self) -> u64 {
        let of_polish = self.polish.as_ref().map(|polish| polish.work);
        let of_pieces = self.pieces.as_ref().map(|pieces| pieces.work());
        of_polish.or(of_pieces).or(self.schedule.as_ref().map(Schedule::work)).unwrap_or(0)
    }

    fn take_steps(&mut self, work: u64) -> Result<Option<Status>> {
        if let Some(polish) = &mut self.polish {
            let has_ended = self.furnisher.is_some() || !polish.step(work)?;
            self.track();
            // A map that is stopped before it has its objects is no result.
            return if has_ended {
                Ok(unless_stopped(self.furnish())?.unwrap_or(Some(Status::Unknown)))
            } else {
                Ok(None)
            };
        }
        if let Some(pieces) = &mut self.pieces {
            let status = pieces.step(work)?;
            if status == Some(Status::Solved) && !pieces.is_polished() && self.polish_passes() > 0 {
                // With no time for a polish, the pieces are the result.
                return Ok(unless_stopped(self.polish_pieces())?.is_none().then_some(Status::Solved));
            }
            if status != Some(Status::Unknown) || self.settings.budget.is_spent() {
                return Ok(status);
            }
        }
        let status = match &mut self.schedule {
            Some(schedule) => self.solver.arguments.advance(schedule, work)?,
            None => return self.begin_next_stage().inspect(|_| self.track()),
        };
        let status = match status {
            Some(Status::Unsatisfiable | Status::Unknown) if self.stages_left.len() > 0 => {
                self.begin_next_stage()?
            }
            Some(Status::Solved) if self.begin_quilt_against_dud()? => None,
            Some(Status::Solved) if self.polish_passes() > 0 || self.is_layered() => {
                let mut solved = self.schedule.take().and_then(|schedule| schedule.into_parts().0);
                // A constraint has called for objects, so the search had them all. A polish is far quicker without.
                if let Some(search) = solved.as_mut().filter(|_| self.stages_left.len() == 0)
                    && let Some(bare) =
                        unless_stopped(self.solver.unfurnished(&search.task, &self.settings.budget))?
                {
                    search.task = bare;
                }
                let polish = solved.map(|search| Polish::new(search, self.polish_passes(), &self.settings));
                // As for a quilt, other first fills would cost too much.
                let is_large_map = self.is_layered()
                    && self.solver.model.space.columns() >= TUNING.fewest_nodes_to_quilt_first;
                self.polish = if is_large_map { polish.map(Polish::without_other_fills) } else { polish };
                None
            }
            status => status,
        };
        self.track();
        Ok(status)
    }

    fn is_layered(&self) -> bool {
        self.solver.model.space.is_layered
    }

    /// Takes one step in placing objects on the polished grid. It fails if it is stopped.
    fn furnish(&mut self) -> Result<Option<Status>> {
        let is_layered = self.is_layered();
        let Some(polish) = self.polish.as_mut().filter(|_| is_layered) else {
            return Ok(Some(Status::Solved));
        };
        if self.furnisher.is_none()
            && let Some(task) = self.solver.task(&self.settings.budget)?
        {
            if task.globals.len() > polish.search.task.globals.len() {
                polish.search = furnish::with_all_counts(&polish.search, &task, &self.settings)?;
            }
            let area = Block::whole(task.network.sites.nodes.extent);
            self.furnisher = Furnisher::new(&self.solver, &task, area, &mut polish.search);
        }
        let Some(furnisher) = &mut self.furnisher else { return Ok(Some(Status::Solved)) };
        let work_before = polish.search.work();
        let goes_on = furnisher.step(&mut polish.search)?;
        polish.work += polish.search.work() - work_before;
        if goes_on {
            return Ok(None);
        }
        furnisher.log(&self.settings);
        if polish.search.count_error() == 0 {
            return Ok(Some(Status::Solved));
        }
        // Only a search of all the layers together can now meet the counts, or show that nothing does.
        self.polish = None;
        self.furnisher = None;
        self.begin_next_stage().inspect(|_| self.track())
    }

    /// False if the schedule's solution is near its sample, or no quilt could do better.
    fn begin_quilt_against_dud(&mut self) -> Result<bool> {
        let Solver { model, network, .. } = &self.solver;
        let is_untried = quilt::suits(model, network) && !quilt::goes_first(network);
        let Some(search) = self.search().filter(|_| is_untried) else { return Ok(false) };
        let quilt = unless_stopped(Quilt::against(search.states(), &self.solver, &self.settings))?.flatten();
        let Some(quilt) = quilt else { return Ok(false) };
        self.pieces = Some(Box::new(quilt));
        self.schedule = None;
        Ok(true)
    }

    /// Hands the solved pieces to a polish. If it is stopped it fails, and they stay.
    fn polish_pieces(&mut self) -> Result<()> {
        let states = self.pieces.as_ref().map(|pieces| pieces.states()).unwrap_or_default();
        let task = self.solver.task(&self.settings.budget)?;
        let task = task.ok_or_else(|| Error::internal("a problem with a solution was refuted"))?;
        let polish = Polish::of_states(&task, &states, self.polish_passes(), &self.settings)?;
        // Where a quilt goes first, another first fill would cost many times as much.
        self.polish =
            Some(if quilt::goes_first(&task.network) { polish.without_other_fills() } else { polish });
        self.pieces = None;
        self.track();
        Ok(())
    }

    fn polish_passes(&self) -> u32 {
        self.settings.polish.unwrap_or(self.solver.problem().usual_polish())
    }

    /// A search that was not tracked until now is new to the observer, so all of it has changed.
    fn track(&mut self) {
        if self.is_tracked
            && let Some(search) = self.search_mut()
        {
            search.changes.get_or_insert_with(|| (0..search.task.network.nodes() as u32).collect());
        }
    }

    fn clear_changes(&mut self) {
        self.pieces.iter_mut().for_each(|pieces| pieces.clear_changes());
        self.search_mut().and_then(|search| search.changes.as_mut()).into_iter().for_each(Vec::clear);
    }

    fn search(&self) -> Option<&Search> {
        self.polish.as_ref().map(|polish| &polish.search).or_else(|| self.schedule.as_ref()?.search())
    }

    fn search_mut(&mut self) -> Option<&mut Search> {
        self.polish.as_mut().map(|polish| &mut polish.search).or_else(|| self.schedule.as_mut()?.search_mut())
    }

    fn conclude(&self, verdict: Status) -> Result<Outcome> {
        if let (Status::Solved, Some(pieces)) = (verdict, &self.pieces) {
            return self.solver.outcome(&pieces.states(), &self.settings);
        }
        match (verdict, self.search()) {
            (Status::Solved, Some(search)) => self.solver.outcome(&search.states(), &self.settings),
            (Status::Unknown, _) => Ok(Outcome::Unknown),
            _ => Ok(Outcome::Unsatisfiable),
        }
    }

    /// Calls `observer` after about every `work`, or with 0, after every step.
    pub(crate) fn finish(mut self, work: u64, mut observer: impl FnMut(&Self)) -> Result<Outcome> {
        if let Some(outcome) = self.outcome.take() {
            observer(&self);
            return Ok(outcome);
        }
        loop {
            let verdict = self.take_steps(work)?;
            observer(&self);
            self.clear_changes();
            match verdict {
                // The search is freed first, so that it and the solution are never both in memory.
                Some(Status::Solved) => {
                    let of_pieces = self.pieces.take().map(Pieces::into_states);
                    let states = of_pieces.or_else(|| self.search().map(Search::states)).unwrap_or_default();
                    self.schedule = None;
                    self.polish = None;
                    self.furnisher = None;
                    return self.solver.outcome(&states, &self.settings);
                }
                Some(verdict) => return self.conclude(verdict),
                None => {}
            }
        }
    }

    /// The fraction of the grid that is decided, from 0 to 1. It falls when decisions are taken back.
    pub fn progress(&self) -> f64 {
        if let Some(pieces) = &self.pieces {
            return pieces.progress();
        }
        self.search()
            .map_or(0.0, |search| 1.0 - search.undecided() as f64 / self.solver.network.nodes() as f64)
    }

    /// The open cells whose options the last step may have changed.
    pub fn changed(&self) -> Vec<Point> {
        let mut cells = Vec::new();
        self.for_changed(|cell| cells.push(cell));
        cells
            .into_iter()
            .sorted_unstable()
            .dedup()
            .map(|cell| self.solver.model.space.grid.point(cell))
            .collect()
    }

    /// The names of the tiles that can still cover `cell`; none if it is blocked or outside.
    pub fn options(&self, cell: Point) -> Vec<&str> {
        let model = &self.solver.model;
        let cell = model.space.grid.locate(cell).filter(|&cell| model.space.open[cell]);
        let tiles =
            cell.into_iter().flat_map(|cell| self.atoms(cell)).map(|(atom, _)| model.catalog[atom].tile);
        tiles.sorted_unstable().dedup().map(|tile| model.catalog[tile].name.as_str()).collect()
    }

    /// A cell may come more than once.
    pub(crate) fn for_changed(&self, mut visit: impl FnMut(usize)) {
        let sites = &self.solver.network.sites;
        let searched = self
            .search()
            .into_iter()
            .flat_map(|search| search.changes.iter().flatten())
            .map(|&node| node as usize);
        for node in searched.chain(self.pieces.iter().flat_map(|pieces| pieces.changed())) {
            sites.for_cells(node, |cell, _| {
                if sites.space.open[cell] {
                    visit(cell);
                }
            });
        }
    }

    /// The first cell of the node that the search chose last.
    pub(crate) fn last_chosen(&self) -> Option<usize> {
        Some(self.solver.network.sites.first_cell(self.search()?.last_decided()?))
    }

    /// The domain and the slot of `cell`. Cells for which they are equal have the same options.
    pub(crate) fn situation(&self, cell: usize) -> (&[u64], usize) {
        let (node, slot) = self.solver.network.sites.site(cell);
        (self.domain(node), slot)
    }

    fn domain(&self, node: usize) -> &[u64] {
        let of_pieces = self.pieces.as_ref().map(|pieces| pieces.domain(node));
        of_pieces.or_else(|| Some(self.search()?.domain(node))).unwrap_or_default()
    }

    /// The atom that each state left to `cell` would put there, and the state's weight.
    pub(crate) fn atoms(&self, cell: usize) -> impl Iterator<Item = (AtomId, f64)> {
        let solver = &self.solver;
        let (node, slot) = solver.network.sites.site(cell);
        let states = bits::members(self.domain(node));
        states.map(move |state| (solver.legend.atom(state, slot), solver.network.weights_at(node)[state]))
    }
}
