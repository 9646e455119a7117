//! The whole problem inside a SAT solver: encoded when first needed, and kept for later questions.

use super::options::Settings;
use crate::base::bits::Bits;
use crate::base::error::Result;
use crate::base::tuning::TUNING;
use crate::native::task::Task;
use crate::sat::cnf::Lit;
use crate::sat::encode::portion::{Portion, Strength};
use crate::sat::instance::{Found, Instance};

/// A node kept to some states, for as long as the user says.
pub(super) type Pin = (usize, Bits);

/// All of `task`, to encode for a live solver.
pub(super) fn portion(task: &Task) -> Portion<'_> {
    Portion { network: &task.network, domains: &task.domains, nodes: None, lazy: true }
}

pub(super) struct Formula {
    /// The task before any pins. They go in as assumptions.
    pub base: Task,
    pub pins: Vec<Pin>,
    /// After a refutation: the numbers of the pins that it needed.
    pub pins_at_fault: Option<Vec<usize>>,
    instance: Option<Instance>,
}

impl Formula {
    pub fn new(base: &Task) -> Self {
        Self { base: base.clone(), pins: Vec::new(), pins_at_fault: None, instance: None }
    }

    pub fn conflicts(&self) -> u64 {
        self.instance.as_ref().and_then(Instance::conflicts).unwrap_or(0)
    }

    /// About how much work encoding and loading it takes.
    pub fn loading_work(&self) -> u64 {
        portion(&self.base).estimate() * TUNING.work_per_clause
    }

    /// Loading takes nearly all the time of an easy problem. So when there is a hint for every node, and CaDiCaL to
    /// take them as phases, the question goes first to the lean formula. `None` unless that has a solution.
    fn solve_lean(&self, hints: &[(usize, usize)], settings: &Settings) -> Result<Option<Found>> {
        let suits =
            hints.len() == self.base.network.nodes() && self.pins.is_empty() && self.instance.is_none();
        let Some(solver) = settings.solver.as_ref().filter(|solver| suits && solver.takes_phases()) else {
            return Ok(None);
        };
        let Settings { seed, budget, limits, .. } = settings;
        let lean = Instance::new(
            portion(&self.base),
            &self.base.globals,
            Strength::Lean,
            solver,
            *seed,
            budget,
            *limits,
        )?;
        let found =
            lean.map(|mut lean| lean.solve(&[], hints, Some(TUNING.first_conflicts), budget)).transpose()?;
        Ok(found.filter(|found| matches!(found, Found::States(_))))
    }

    /// Solves within `conflicts`, keeping as many of `hints` as it can. Gives the work too.
    pub fn solve(
        &mut self,
        hints: &[(usize, usize)],
        conflicts: Option<u64>,
        settings: &Settings,
    ) -> Result<(Found, u64)> {
        if let Some(found) = self.solve_lean(hints, settings)? {
            return Ok((found, self.loading_work()));
        }
        let mut work = 0;
        if let (None, Some(solver)) = (&self.instance, &settings.solver) {
            self.instance = Instance::new(
                portion(&self.base),
                &self.base.globals,
                Strength::Full,
                solver,
                settings.seed,
                &settings.budget,
                settings.limits,
            )?;
            work = self.instance.as_ref().map_or(0, |new| new.cnf.size.clauses * TUNING.work_per_clause);
        }
        let Some(instance) = &mut self.instance else { return Ok((Found::Unknown, work)) };
        let assumptions: Vec<Lit> = self.pins.iter().map(|(node, mask)| instance.test(*node, mask)).collect();
        let found = instance.solve(&assumptions, hints, conflicts, &settings.budget)?;
        if let Found::Nothing(core) = &found {
            let is_needed = |pin: &usize| core.contains(&assumptions[*pin]);
            self.pins_at_fault = Some((0..assumptions.len()).filter(is_needed).collect());
        }
        let solving = conflicts.unwrap_or(0).saturating_mul(work_per_conflict(instance));
        Ok((found, work.saturating_add(solving)))
    }
}

/// In a large formula a conflict takes longer.
pub(super) fn work_per_conflict(instance: &Instance) -> u64 {
    TUNING.work_per_conflict.max(instance.cnf.size.clauses / TUNING.clauses_per_conflict_work)
}
