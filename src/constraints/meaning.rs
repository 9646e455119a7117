//! A problem with its constraints looked up: all that it takes to judge a solution, or to compile the problem.

use std::sync::Arc;

use super::builder::Builder;
use super::condition::Condition;
use super::place::Place;
use super::scope::Scope;
use super::stacking::Stacking;
use super::waived::Waived;
use super::{
    acyclic, all_patterns, all_tiles, connected, count, edge, r#loop, max_run, mirror, never_pattern, only,
    paint, patches, path, place, reach, separation, weight,
};
use crate::base::budget::Budget;
use crate::base::error::Result;
use crate::model::Model;
use crate::model::warnings::likely_slips;
use crate::native::global::Globals;
use crate::network::Compiled;
use crate::problem::Problem;
use crate::problem::solution::{Route, Solution};
use crate::problem::statement::Statement;
use crate::verify::Verifier;
use crate::verify::verdict::{Fault, Verdict};

/// About what most constraints take once they are lowered.
const BYTES_PER_CELL: u64 = 12;

pub(crate) struct Meaning {
    pub model: Arc<Model>,
    /// One for each constraint in order, then one for the tiles kept from an earlier solution.
    conditions: Vec<Box<dyn Condition>>,
    /// For a layered map.
    stacking: Option<Stacking>,
}

impl Meaning {
    /// Refuses a problem that is malformed. It fails if it is stopped.
    pub fn new(problem: &Problem, budget: &Budget) -> Result<Self> {
        let mut model = Model::new(problem, budget)?;
        let conditions = conditions_of(&mut model, budget).map_err(|error| problem.source.locate(error))?;
        model.facts = conditions.iter().filter_map(|condition| condition.fact()).collect();
        model.warnings.extend(likely_slips(&model));
        Ok(Self { stacking: model.layering().cloned().map(Stacking), model: Arc::new(model), conditions })
    }

    /// The network, and what its links cannot express. It fails if it is stopped.
    pub fn compile(&self, budget: &Budget) -> Result<(Compiled, Globals)> {
        let mut globals = Globals::new();
        let compiled = Compiled::new(&self.model, budget, |draft| {
            let mut builder = Builder::new(draft);
            let stacking = self.stacking.iter().map(|stacking| stacking as &dyn Condition);
            for condition in stacking.chain(self.conditions.iter().map(Box::as_ref)) {
                budget.reserve(
                    BYTES_PER_CELL * self.model.space.len() as u64,
                    "this grid, with its constraints,",
                )?;
                condition.lower(&mut builder)?;
            }
            globals = builder.globals;
            Ok(builder.draft)
        })?;
        Ok((compiled, globals))
    }
}

/// Judges any number of solutions of one problem. It sees the model and the solution, and nothing of the engines.
pub(crate) struct Judge {
    pub meaning: Meaning,
    verifier: Verifier,
}

impl Judge {
    pub fn new(meaning: Meaning) -> Self {
        Self { verifier: Verifier::new(&meaning.model), meaning }
    }

    /// About how much memory a solution and the judging of it take.
    pub fn bytes(&self) -> u64 {
        let Meaning { model, conditions, .. } = &self.meaning;
        let is_plain =
            conditions.is_empty() && !model.catalog.has_large_tiles() && !model.space.open.contains(&false);
        model.space.len() as u64 * if is_plain { 8 } else { 48 }
    }

    /// Judges all but the interiors of tiles, and gives the routes that constraints ask for.
    pub fn judge(&self, solution: &Solution) -> Verdict<Vec<Route>> {
        let Meaning { model, conditions, stacking } = &self.meaning;
        let key = |index: usize| match index < model.problem.constraints.len() {
            true => model.problem.constraint_key(index),
            false => "from".to_owned(),
        };
        let filled = self.verifier.lay_out(model, solution)?;
        stacking.iter().try_for_each(|stacking| stacking.judge(&filled))?;
        let mut routes = Vec::new();
        for (index, condition) in conditions.iter().enumerate() {
            condition
                .judge(&filled)
                .map_err(|fault| Fault(format!("{} does not hold: {fault}", key(index))))?;
            for cells in condition.routes(&filled) {
                let cells = cells.into_iter().map(|cell| model.space.grid.point(cell)).collect();
                routes.push(Route { constraint: key(index), cells });
            }
        }
        Ok(routes)
    }
}

/// Judges `solution`, and gives its first fault if it has one.
///
/// # Errors
/// If the problem is malformed.
pub fn verify(problem: &Problem, solution: &Solution) -> Result<Option<Fault>> {
    verify_within(problem, solution, &Budget::endless())
}

/// As [`verify`]. It fails if it is stopped.
pub(crate) fn verify_within(
    problem: &Problem,
    solution: &Solution,
    budget: &Budget,
) -> Result<Option<Fault>> {
    let judge = Judge::new(Meaning::new(problem, budget)?);
    let model = &judge.meaning.model;
    budget.reserve(judge.bytes(), "this grid")?;
    if let Err(fault) = judge.judge(solution) {
        return Ok(Some(fault));
    }
    for placement in solution.placements() {
        let Some(inner) = &model.catalog[model.catalog.tile_named(placement.tile())?].interior else {
            continue;
        };
        let found = match placement.interior() {
            Some(interior) => {
                verify_within(&model.interior_problem(placement.tile(), inner)?, interior, budget)?
            }
            None => Some(Fault("it is missing".to_owned())),
        };
        if let Some(fault) = found {
            return Ok(Some(Fault(format!("the interior of {placement:?}: {fault}"))));
        }
    }
    Ok(None)
}

/// Adds the constraints' warnings to the model's.
fn conditions_of(model: &mut Model, budget: &Budget) -> Result<Vec<Box<dyn Condition>>> {
    let Model { problem, catalog, space, warnings, .. } = model;
    let mut conditions = Vec::new();
    for (index, constraint) in problem.constraints.iter().enumerate() {
        budget.check()?;
        let key = problem.constraint_key(index);
        let mut scope = Scope::new(constraint, problem, catalog, space).map_err(|error| error.at(&key))?;
        conditions.push(resolve(&constraint.statement, &mut scope).map_err(|error| error.at(&key))?);
        warnings.extend(scope.warnings.iter().map(|warning| format!("{key}: {warning}")));
    }
    if let Some(kept) = &problem.kept {
        conditions.push(Box::new(Place::keeping(kept, catalog, space)?));
    }
    Ok(conditions)
}

/// Looks up the names and places of one constraint, and refuses what is malformed.
fn resolve(statement: &Statement, scope: &mut Scope<'_>) -> Result<Box<dyn Condition>> {
    match statement {
        Statement::Acyclic(tiles) => acyclic::resolve(tiles, scope),
        Statement::AllPatterns => all_patterns::resolve(scope),
        Statement::AllTiles(tiles) => all_tiles::resolve(tiles, scope),
        Statement::Connected(tiles) => connected::resolve(tiles, scope),
        Statement::Count { tiles, placed, share } => count::resolve(tiles, placed, share, scope),
        Statement::Custom(custom) => Ok(Box::new(custom.clone())),
        Statement::Edge { socket, sides } => edge::resolve(socket, sides, scope),
        Statement::Loop(tiles) => r#loop::resolve(tiles, scope),
        Statement::MaxRun { tiles, axis, length } => max_run::resolve(tiles, *axis as usize, *length, scope),
        Statement::Mirror(axis) => mirror::resolve(*axis as usize, scope),
        Statement::Never(tiles) => only::resolve_never(tiles, scope),
        Statement::NeverPattern(layers) => never_pattern::resolve(layers, scope),
        Statement::Only(tiles) => only::resolve_only(tiles, scope),
        Statement::Paint(start) => paint::resolve(start, scope),
        Statement::Patches { tiles, pieces, cells } => patches::resolve(tiles, pieces, cells, scope),
        Statement::Path { tiles, from, to } => path::resolve(tiles, from, to, scope),
        Statement::Place { tile, at, orientation } => place::resolve(tile, at, *orientation, scope),
        Statement::Reach { tiles, from, to, moves } => reach::resolve(tiles, from, to.as_ref(), moves, scope),
        Statement::Separation { tiles, others, distance } => {
            separation::resolve(tiles, others, *distance, scope)
        }
        Statement::Waived => Ok(Box::new(Waived)),
        Statement::Weight { tiles, factor } => weight::resolve(tiles, *factor, scope),
    }
}
