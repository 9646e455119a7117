//! Literals, and the writer through which every clause goes.

use crate::base::budget::Budget;
use crate::base::error::Result;
use crate::base::limits::{Limit, Limits};

/// As in DIMACS: a variable from 1, negative if negated.
pub(crate) type Lit = i32;

/// Variable 1 is true in every formula, so that encoders need no special case for a constant.
pub(crate) const TRUE: Lit = 1;
pub(crate) const FALSE: Lit = -1;

/// Where clauses go: a solver, a file or a checker.
pub(crate) trait Sink {
    fn clause(&mut self, literals: &[Lit]);

    /// At least so many variables are coming.
    fn reserve(&mut self, _variables: u64) {}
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

/// Numbers the variables, takes constants out of clauses, and keeps count.
pub(crate) struct Cnf<S: ?Sized> {
    pub size: FormulaSize,
    pub budget: Budget,
    pub limits: Limits,
    clause: Vec<Lit>,
    polls: u32,
    stopped: bool,
    /// Last, so that a writer for any sink can be passed as one for `dyn Sink`.
    pub sink: S,
}

impl<S: Sink> Cnf<S> {
    pub fn new(mut sink: S, budget: Budget, limits: Limits) -> Self {
        sink.clause(&[TRUE]);
        let size = FormulaSize { variables: 1, clauses: 1, literals: 1 };
        Self { sink, size, budget, limits, clause: Vec::new(), polls: 0, stopped: false }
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
        self.sink.clause(&self.clause);
    }

    /// Whether to abandon the formula. Long loops ask, and `finish` says why.
    #[inline]
    pub fn is_halted(&mut self) -> bool {
        self.polls = self.polls.wrapping_add(1);
        self.stopped |= self.polls.is_multiple_of(64) && self.budget.is_spent();
        self.stopped || self.size.clauses > self.limits.clauses
    }

    /// Whether the formula is whole; it is not if time ran out.
    pub fn finish(&self) -> Result<bool> {
        self.limits.check(Limit::Clauses, self.size.clauses, "the formula has at least")?;
        Ok(!self.stopped)
    }
}
