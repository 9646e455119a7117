//! A formula inside a live solver.

use rustc_hash::FxHashSet;

use super::backend::{Backend, Reply, SatSolver};
use super::cnf::{Cnf, FALSE, Lit, TRUE};
use super::encode::portion::{Portion, Strength};
use super::encode::{Encode, Encoding, encode};
use crate::base::budget::Budget;
use crate::base::error::Result;
use crate::base::limits::Limits;

/// Conflicts to spend under hints before some are given up.
const CONFLICTS_PER_GUESS: u64 = 2000;

pub(crate) enum Found {
    /// Each encoded node, with its state.
    States(Vec<(usize, usize)>),
    /// With the assumptions that suffice for the failure.
    Nothing(Vec<Lit>),
    Unknown,
}

pub(crate) struct Instance {
    pub cnf: Cnf<Box<dyn Backend>>,
    encoding: Encoding,
    incremental: bool,
    strength: Strength,
}

impl Instance {
    /// `None` if time ran out. `portion.lazy` is heeded only by an incremental solver. A lean formula answers
    /// "unknown" where its model gives a node several states.
    pub fn new(
        portion: Portion<'_>,
        globals: &dyn Encode,
        strength: Strength,
        solver: &SatSolver,
        seed: u64,
        budget: &Budget,
        limits: Limits,
    ) -> Result<Option<Self>> {
        let mut cnf = Cnf::new(solver.start(seed)?, budget.clone(), limits);
        let incremental = solver.is_incremental();
        let encoding =
            encode(Portion { lazy: portion.lazy && incremental, ..portion }, globals, strength, &mut cnf)?;
        Ok(encoding.map(|encoding| Self { cnf, encoding, incremental, strength }))
    }

    pub fn conflicts(&self) -> Option<u64> {
        self.cnf.sink.conflicts()
    }

    /// A literal that says that an encoded node has a state in `mask`.
    pub fn test(&mut self, node: usize, mask: &[u64]) -> Lit {
        let variables = &mut self.encoding.variables;
        variables.place(node).map_or(TRUE, |place| variables.test(place, mask, &mut self.cnf))
    }

    /// Solves with as many of `hints` as it can keep: states that the native engine chose by weight.
    ///
    /// A solver that takes phases gets them so, until they have cost too many conflicts. For the others they are
    /// assumptions, and those in a failed core are dropped, with more of their neighbours each time.
    pub fn solve(
        &mut self,
        assumptions: &[Lit],
        hints: &[(usize, usize)],
        most_conflicts: Option<u64>,
        budget: &Budget,
    ) -> Result<Found> {
        let budget = &budget.with_headroom(self.cnf.size.solver_bytes());
        let variables = &self.encoding.variables;
        let network = variables.network.clone();
        let hints = hints.iter().map(|&(node, state)| (node, variables.literal(node, state)));
        let mut hints: Vec<(usize, Lit)> = hints.filter(|hint| hint.1 != TRUE && hint.1 != FALSE).collect();
        let phases: Vec<Lit> = hints.iter().map(|hint| hint.1).collect();
        let mut has_phases = self.cnf.sink.prefer(&phases) && !phases.is_empty();
        if has_phases {
            hints.clear();
        }
        let limit = most_conflicts
            .filter(|_| self.incremental)
            .map(|most_conflicts| most_conflicts.saturating_add(self.conflicts().unwrap_or(0)));
        let mut failures = 0;
        let mut calls = 0;
        loop {
            // A call costs as much as a few conflicts even if it has none, so that a budget always runs out.
            calls += 10;
            let left = limit.map(|limit| limit.saturating_sub(self.conflicts().unwrap_or(0) + calls));
            if left == Some(0) || budget.is_spent() {
                return Ok(Found::Unknown);
            }
            let most_conflicts = if hints.is_empty() && !has_phases {
                left
            } else {
                Some(left.unwrap_or(u64::MAX).min(CONFLICTS_PER_GUESS))
            };
            let all: Vec<Lit> = assumptions.iter().copied().chain(hints.iter().map(|hint| hint.1)).collect();
            let blamed: Vec<usize> = match self.cnf.sink.solve(&all, most_conflicts, budget)? {
                Reply::Satisfiable(model) => {
                    if self.strength == Strength::Lean && !self.encoding.variables.has_one_state_each(&model)
                    {
                        return Ok(Found::Unknown);
                    }
                    let cuts: Vec<_> = self.encoding.lazy.iter().flat_map(|lazy| lazy.cuts(&model)).collect();
                    if cuts.is_empty() {
                        return Ok(Found::States(self.encoding.variables.read(&model)));
                    }
                    cuts.into_iter().for_each(|cut| self.cnf.add(cut));
                    continue;
                }
                Reply::Unsatisfiable(core) => {
                    let failed: FxHashSet<Lit> = core.iter().copied().collect();
                    let blamed: Vec<usize> =
                        hints.iter().filter(|hint| failed.contains(&hint.1)).map(|hint| hint.0).collect();
                    if blamed.is_empty() {
                        return Ok(Found::Nothing(core));
                    }
                    blamed
                }
                Reply::Unknown if std::mem::take(&mut has_phases) => {
                    self.cnf.sink.prefer(&[]);
                    continue;
                }
                Reply::Unknown if hints.is_empty() || !self.incremental => return Ok(Found::Unknown),
                Reply::Unknown => hints[hints.len() / 2..].iter().map(|hint| hint.0).collect(),
            };
            failures += 1;
            let mut dropped: FxHashSet<usize> = blamed.iter().copied().collect();
            for &node in blamed.iter().step_by(blamed.len().div_ceil(16)) {
                dropped.extend(network.sites.around(node, failures * failures / 8));
            }
            hints.retain(|hint| !dropped.contains(&hint.0) && failures < 64);
        }
    }
}
