//! The search of the whole problem for a better solution, in turns that double. It ends in one, or in the
//! proof that there is none.

use log::info;

use super::best::{Best, within};
use super::costs::{Costs, Goal};
use crate::base::error::{ErrorKind, Result};
use crate::base::status::Status;
use crate::base::tuning::TUNING;
use crate::native::task::Task;
use crate::sat::cnf::{FALSE, Lit};
use crate::sat::encode::cardinality::Sum;
use crate::sat::encode::portion::Strength;
use crate::sat::instance::{Found, Instance};
use crate::solve::formula::{portion, work_per_conflict};
use crate::solve::options::{Engine, Settings};

enum Method {
    /// The formula is yet to be made. It takes about this much work.
    Unloaded(u64),
    /// One SAT solver stays alive, and its bound on the sum is tightened past each solution.
    Sat(Box<(Instance, Sum)>),
    /// A solve from scratch, with the count as a constraint.
    Schedule,
}

pub(super) struct Prover {
    method: Method,
    /// The length of the next turn.
    conflicts: u64,
}

impl Prover {
    pub fn new(task: &Task, settings: &Settings) -> Self {
        let suits_sat =
            settings.engine == Engine::Sat || (settings.engine == Engine::Auto && task.has_formula());
        let method = match settings.solver.is_some() && suits_sat {
            true => Method::Unloaded(portion(task).estimate() * TUNING.work_per_clause),
            false => Method::Schedule,
        };
        Self { method, conflicts: TUNING.first_conflicts }
    }

    /// About how much work the next turn takes.
    pub fn next_work(&self) -> u64 {
        match &self.method {
            Method::Unloaded(work) => work.saturating_mul(TUNING.formula_loads_before_sat),
            Method::Sat(live) => self.conflicts.saturating_mul(work_per_conflict(&live.0)),
            Method::Schedule => self.conflicts.saturating_mul(TUNING.work_per_conflict),
        }
    }

    /// False if more turns are of no use.
    pub fn take_turn(
        &mut self,
        best: &mut Best,
        task: &Task,
        costs: &Costs,
        settings: &Settings,
    ) -> Result<bool> {
        if matches!(self.method, Method::Unloaded(_)) {
            self.method = match load(best, task, costs, settings) {
                Err(error) if error.kind() == ErrorKind::Limit => Method::Schedule,
                loaded => loaded?.map_or(Method::Schedule, |live| Method::Sat(Box::new(live))),
            };
        }
        let work = self.next_work();
        let may_go_on = match &mut self.method {
            Method::Sat(live) => tighten(&mut live.0, &live.1, best, costs, self.conflicts, settings)?,
            _ => {
                let verdict = best.attempt(best.score - 1, task, costs, &within(work, settings))?;
                let is_spent = work > TUNING.native_effort.for_nodes(task.network.nodes());
                verdict != Status::Unknown || settings.engine != Engine::Native || !is_spent
            }
        };
        self.conflicts = self.conflicts.saturating_mul(2);
        info!(
            "search for a proof: up to {work} work; count {}, bound {}",
            best.score.abs(),
            best.bound.abs()
        );
        Ok(may_go_on)
    }
}

/// The formula, and the sum of the counted tiles in it. `None` if time ran out.
fn load(best: &Best, task: &Task, costs: &Costs, settings: &Settings) -> Result<Option<(Instance, Sum)>> {
    let Some(solver) = &settings.solver else { return Ok(None) };
    let Some(mut instance) = Instance::new(
        portion(task),
        &task.globals,
        Strength::Full,
        solver,
        settings.seed,
        &settings.budget,
        settings.limits,
    )?
    else {
        return Ok(None);
    };
    let terms =
        costs.count.test.terms().map(|(cell, mask)| instance.test(task.network.sites.site(cell).0, mask));
    let terms: Vec<Lit> = terms.filter(|&literal| literal != FALSE).collect();
    let sum = Sum::new(&terms, best.score.abs().max(best.bound.abs()) as usize, &mut instance.cnf);
    Ok(instance.cnf.finish()?.then_some((instance, sum)))
}

/// Asks the solver for ever better solutions, each within `conflicts`. False if it will never answer.
fn tighten(
    instance: &mut Instance,
    sum: &Sum,
    best: &mut Best,
    costs: &Costs,
    conflicts: u64,
    settings: &Settings,
) -> Result<bool> {
    while !best.is_proved() {
        let wanted = (best.score - 1).unsigned_abs();
        match costs.goal() {
            Goal::Most => sum.at_least(wanted, &mut instance.cnf),
            Goal::Fewest => sum.at_most(wanted, &mut instance.cnf),
        }
        match instance.solve(&[], &[], Some(conflicts), &settings.budget)? {
            Found::States(states) => {
                best.states = states.into_iter().map(|(_, state)| state as u32).collect();
                best.score = costs.score(&best.states);
            }
            Found::Nothing(_) => best.bound = best.score,
            Found::Unknown => {
                return Ok(settings.solver.as_ref().is_some_and(|solver| solver.is_incremental()));
            }
        }
    }
    Ok(true)
}
