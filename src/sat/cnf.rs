//! Literals, and the writer through which every clause goes.

use crate::base::budget::Budget;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::limits::{Limit, Limits};
use crate::base::steps;

/// As in DIMACS: a variable from 1, negative if negated.
pub(crate) type Lit = i32;

/// Variable 1 is true in every formula, so that encoders need no special case for a constant.
pub(crate) const TRUE: Lit = 1;
pub(crate) const FALSE: Lit = -1;

const WORK_BETWEEN_POLLS: u64 = 4096;

/// Where clauses go: a solver, a file or a checker.
pub(crate) trait Sink {
    fn clause(&mut self, literals: &[Lit]);

    /// At least so many variables are coming.
    fn reserve(&mut self, _variables: u64) {}

    /// Whether it keeps the clauses in memory, as a solver does.
    fn holds_clauses(&self) -> bool {
        false
    }
}

impl<F: FnMut(&[Lit])> Sink for F {
    fn clause(&mut self, literals: &[Lit]) {
        self(literals);
    }
}

/// The value of each variable. Those that a solver left out are false.
#[derive(Clone, Debug, Default)]
pub(crate) struct Assignment(Vec<bool>);

impl Assignment {
    #[inline]
    pub fn holds(&self, literal: Lit) -> bool {
        self.0.get(literal.unsigned_abs() as usize).copied().unwrap_or(false) == (literal > 0)
    }
}

impl FromIterator<Lit> for Assignment {
    fn from_iter<I: IntoIterator<Item = Lit>>(literals: I) -> Self {
        let mut values = Vec::new();
        for variable in literals.into_iter().filter(|&literal| literal > 0).map(|literal| literal as usize) {
            values.resize(values.len().max(variable + 1), false);
            values[variable] = true;
        }
        Self(values)
    }
}

/// The size of a formula.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct FormulaSize {
    /// The highest variable.
    pub variables: u64,
    /// The number of clauses.
    pub clauses: u64,
    /// The literals in all clauses together.
    pub literals: u64,
}

impl FormulaSize {
    /// About how much memory a solver takes for it, and may take again when it rearranges its clauses.
    pub(crate) fn solver_bytes(&self) -> u64 {
        200 * self.variables + 70 * self.clauses + 4 * self.literals
    }
}

/// Numbers the variables, takes constants out of clauses, and keeps count.
pub(crate) struct Cnf<S: ?Sized> {
    pub size: FormulaSize,
    budget: Budget,
    pub limits: Limits,
    clause: Vec<Lit>,
    /// The calls of `is_halted` and the literals so far, and how many there will be at the next look at the budget.
    work: u64,
    next_poll: u64,
    /// The size at which memory was last asked for.
    bytes_checked: u64,
    halt: Option<Error>,
    /// Last, so that a writer for any sink can be passed as one for `dyn Sink`.
    pub sink: S,
}

impl<S: Sink> Cnf<S> {
    pub fn new(mut sink: S, budget: Budget, limits: Limits) -> Self {
        sink.clause(&[TRUE]);
        let size = FormulaSize { variables: 1, clauses: 1, literals: 1 };
        Self {
            sink,
            size,
            budget,
            limits,
            clause: Vec::new(),
            work: 0,
            next_poll: WORK_BETWEEN_POLLS,
            bytes_checked: 0,
            halt: None,
        }
    }
}

impl<S: Sink + ?Sized> Cnf<S> {
    #[inline]
    pub fn fresh(&mut self) -> Lit {
        self.size.variables += 1;
        self.size.variables as Lit
    }

    /// A clause with nothing left is written as `FALSE`, since not every solver takes an empty one.
    #[inline]
    pub fn add(&mut self, literals: impl IntoIterator<Item = Lit>) {
        self.clause.clear();
        for literal in literals {
            match literal {
                TRUE => return,
                FALSE => {}
                _ => self.clause.push(literal),
            }
        }
        match self.clause[..] {
            [] => self.clause.push(FALSE),
            [a, b] if a == -b => return,
            _ => {}
        }
        self.size.clauses += 1;
        self.size.literals += self.clause.len() as u64;
        self.work += self.clause.len() as u64;
        steps::note(1);
        self.sink.clause(&self.clause);
    }

    /// Whether to abandon the formula. Long loops ask, and `finish` says why.
    #[inline]
    pub fn is_halted(&mut self) -> bool {
        self.work += 1;
        if self.work >= self.next_poll && self.halt.is_none() {
            self.next_poll = self.work + WORK_BETWEEN_POLLS;
            self.halt = self.check().err();
        }
        self.halt.is_some()
    }

    fn check(&mut self) -> Result<()> {
        self.limits.check(Limit::Clauses, self.size.clauses, "the formula has at least")?;
        let bytes = self.size.solver_bytes();
        if self.sink.holds_clauses() && bytes > self.bytes_checked + self.bytes_checked / 16 {
            self.bytes_checked = bytes;
            // Some solvers are given the clauses only when they are asked to solve.
            return self.budget.reserve(2 * bytes, "the formula");
        }
        self.budget.check()
    }

    /// Whether the formula is whole; it is not if time ran out. One that is too large is refused.
    pub fn finish(&self) -> Result<bool> {
        self.limits.check(Limit::Clauses, self.size.clauses, "the formula has at least")?;
        match &self.halt {
            Some(error) if error.kind() != ErrorKind::Stopped => Err(error.clone()),
            halt => Ok(halt.is_none()),
        }
    }
}
