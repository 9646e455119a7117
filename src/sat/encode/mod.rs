//! From a network, or some of its nodes, to clauses. The same input always gives the same formula.

pub(crate) mod cardinality;
mod encoder;
mod groups;
pub(crate) mod one_hot;
pub(crate) mod portion;
mod support;
pub(crate) mod variables;

use super::cnf::{Cnf, FormulaSize, Sink};
use crate::base::error::Result;
use crate::base::limits::{Limit, check_memory};
pub(crate) use encoder::{Encode, Encoder, Lazy};
use portion::{Portion, Strength};
use variables::Variables;

pub(crate) struct Encoding {
    pub variables: Variables,
    pub lazy: Vec<Box<dyn Lazy>>,
}

/// `None` if time ran out.
pub(crate) fn encode<S: Sink>(
    portion: Portion<'_>,
    globals: &dyn Encode,
    strength: Strength,
    cnf: &mut Cnf<S>,
) -> Result<Option<Encoding>> {
    cnf.limits.check(Limit::Clauses, portion.estimate(), "the formula would have about")?;
    let Some(mut variables) = Variables::new(portion, cnf) else { return cnf.finish().map(|_| None) };
    if cnf.sink.holds_clauses() {
        let whole = FormulaSize { clauses: portion.estimate(), ..cnf.size };
        check_memory(whole.solver_bytes(), || "the formula is too large".to_owned())?;
    }
    cnf.sink.reserve(cnf.size.variables);
    let mut edges = support::Edges::new(portion.network);
    for place in 0..variables.len() {
        if cnf.is_halted() {
            break;
        }
        match strength {
            Strength::Full => one_hot::exactly_one(variables.literals_at(place), cnf),
            Strength::Lean => cnf.add(variables.literals_at(place).iter().copied()),
        }
        edges.encode(&variables, place, strength, cnf);
    }
    let mut encoder = Encoder { portion, variables: &mut variables, cnf, lazy: Vec::new() };
    globals.encode(&mut encoder)?;
    let lazy = encoder.lazy;
    Ok(cnf.finish()?.then_some(Encoding { variables, lazy }))
}

#[cfg(test)]
pub(crate) mod tests;
