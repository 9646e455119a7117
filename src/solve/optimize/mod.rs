//! The fewest or the most of some tiles.
//!
//! One box after another is refilled with the best that it can hold. Whenever that has stalled, a search of
//! the whole problem for a better solution gets a turn. That, and weights on the cells, prove more than the first bound.

mod best;
mod boxes;
mod costs;
mod exact;
mod proof;

use log::info;

use super::options::{Options, Settings};
use super::solver::{Outcome, Solver};
use crate::arithmetic::bottleneck;
use crate::base::budget::unless_stopped;
use crate::base::budget::unless_too_large;
use crate::base::error::Result;
use crate::base::status::Status;
use crate::base::tuning::TUNING;
use crate::model::Model;
use crate::model::catalog::{TileSet, is_subset};
use crate::model::fact::Fact;
use crate::native::heuristics::{Heuristics, Order};
use crate::native::policy::Policy;
use crate::native::search::Search;
use crate::native::task::Task;
use crate::problem::rule::Tiles;
use crate::solve::interiors;
use crate::solve::start::Beginning;
use best::{Best, within};
use boxes::Boxes;
use costs::Costs;
pub(crate) use costs::Goal;
use proof::Prover;

/// The best solution found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Optimum {
    /// The best solution, or why there is none.
    pub outcome: Outcome,
    /// How many of the tiles it places.
    pub count: u64,
    /// It is proved that no solution has a better count than this.
    pub bound: u64,
    /// Whether no solution is better, which is when the count meets the bound. If not, it is the best found in
    /// the time.
    pub proved: bool,
}

pub(crate) fn optimize(solver: &Solver, tiles: &Tiles, goal: Goal, options: &Options) -> Result<Optimum> {
    let settings = solver.settings(options)?;
    let tiles = solver.model.catalog.tile_set(tiles)?;
    let stated = stated_bound(solver, &tiles, goal);
    let unproved = |outcome: Outcome, count: u64| Optimum { outcome, count, bound: stated, proved: false };
    // Settling an interior may take all the time, so a solution that does without is found first.
    let mut fallback = unproved(Outcome::Unknown, 0);
    if interiors::has_doubtful_interiors(solver)
        && let Outcome::Solved(solution) = solver.solve_with(&settings)?
    {
        let orientations = &solver.model.catalog.orientations;
        let counted = solution.pieces.iter().filter(|p| tiles[orientations[p.form as usize].tile.index()]);
        let count = counted.count() as u64;
        fallback = Optimum { proved: count == stated, ..unproved(Outcome::Solved(solution), count) };
    }
    if fallback.proved {
        return Ok(fallback);
    }
    let task = match Beginning::of(solver.task(&settings.budget))? {
        Beginning::Task(task) => task,
        Beginning::Refuted => return Ok(unproved(Outcome::Unsatisfiable, 0)),
        Beginning::Stopped => return Ok(fallback),
    };
    let states = match solver.arguments.decide(&task, &settings)? {
        (Status::Solved, states) => states,
        (Status::Unsatisfiable, _) => return Ok(unproved(Outcome::Unsatisfiable, 0)),
        (Status::Unknown, _) => return Ok(fallback),
    };
    let costs = Costs::new(solver.lowering(), &tiles, goal);
    let bound = costs.bound(&task).max(goal.score(stated));
    let mut best = Best { score: costs.score(&states), states, bound };
    improve(&mut best, &task, &costs, (&solver.model, &tiles), &settings)?;
    let solution =
        interiors::fill_interiors(solver, solver.solution(&best.states, settings.seed)?, &settings, true)?;
    Ok(Optimum {
        outcome: solution.map_or(Outcome::Unknown, Outcome::Solved),
        count: best.score.unsigned_abs(),
        bound: best.bound.unsigned_abs(),
        proved: best.is_proved(),
    })
}

/// The best count that the tiles' volumes and the user's own `count` constraints leave possible.
fn stated_bound(solver: &Solver, tiles: &TileSet, goal: Goal) -> u64 {
    let model = &solver.model;
    let catalog = &solver.model.catalog;
    let stated = model.facts.iter().filter_map(|fact| match (fact, goal) {
        (Fact::Count { tiles: theirs, cells, placed, .. }, Goal::Most) => {
            (is_subset(tiles, theirs) && cells.len() == model.space.len()).then_some(*placed.end())
        }
        (Fact::Count { tiles: theirs, placed, .. }, Goal::Fewest) => {
            is_subset(theirs, tiles).then_some(*placed.start())
        }
        _ => None,
    });
    let counted = catalog.orientation_ids().filter(|&id| tiles[catalog[id].tile.index()]);
    let smallest = counted.map(|id| if model.crops() { 1 } else { catalog[id].body.parts.len() }).min();
    let room = model.space.open_cells().count() / smallest.unwrap_or(usize::MAX);
    match goal {
        Goal::Most => stated.fold(room as u64, u64::min),
        Goal::Fewest => stated.fold(0, u64::max),
    }
}

/// Goes on until the best is proved or the time is up, or with the native engine, until that gives up.
fn improve(
    best: &mut Best,
    task: &Task,
    costs: &Costs,
    (model, tiles): (&Model, &TileSet),
    settings: &Settings,
) -> Result<()> {
    let at_bound = within(TUNING.bound_effort.for_nodes(task.network.nodes()), settings);
    if !best.is_proved() {
        best.attempt(best.bound, task, costs, &at_bound)?;
    }
    let heuristics = Heuristics { order: Order::Lexical, ..settings.heuristics };
    let search = Search::new(task, heuristics, Policy::EXHAUSTIVE, settings.seed, &settings.budget);
    let Some(mut search) = unless_stopped(search)?.flatten() else {
        return Ok(());
    };
    let mut boxes = Boxes::new(task);
    let mut prover = Prover::new(task, settings);
    let mut work_to_bound = bottleneck::work_to_bound(model);
    while !best.is_proved() && !settings.budget.is_spent() && search.adopt(&best.states) {
        let patience = prover.next_work().saturating_mul(TUNING.refill_work_per_proof_work);
        let work_before = search.work();
        best.score = boxes.refill_until_stalled(&mut search, costs, best, patience, &settings.budget)?;
        best.states = search.states();
        debug_assert_eq!(best.score, costs.score(&best.states));
        let work = search.work() - work_before;
        let count = best.score.abs();
        info!("exact refills: {work} work; count {count}, bound {}", best.bound.abs());
        if !best.is_proved()
            && work_to_bound.take_if(|work| *work <= search.work() + prover.next_work()).is_some()
        {
            let least = bottleneck::least_cost(model, tiles, costs.goal().score(1), &settings.budget);
            best.bound =
                best.bound.max(unless_stopped(unless_too_large(least))?.flatten().unwrap_or(i64::MIN));
            info!("weights on the cells: bound {}", best.bound.abs());
        }
        if !best.is_proved() && !prover.take_turn(best, task, costs, settings)? {
            break;
        }
    }
    Ok(())
}
