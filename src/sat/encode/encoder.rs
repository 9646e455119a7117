//! What a global constraint writes its clauses with.

use super::portion::Portion;
use super::variables::Variables;
use crate::base::error::Result;
use crate::network::cell_test::Truth;
use crate::sat::cnf::{Assignment, Cnf, FALSE, Lit, Sink, TRUE};

/// A constraint that is checked on each model, and encoded only where one breaks it.
pub(crate) trait Lazy: Send {
    /// Clauses that `model` breaks and no solution does; none if it keeps the constraint.
    fn cuts(&self, model: &Assignment) -> Vec<Vec<Lit>>;
}

/// The constraints that a formula has beside the links of its network.
pub(crate) trait Encode {
    fn encode(&self, encoder: &mut Encoder<'_>) -> Result<()>;
}

pub(crate) struct Encoder<'a> {
    pub portion: Portion<'a>,
    pub variables: &'a mut Variables,
    pub cnf: &'a mut Cnf<dyn Sink + 'a>,
    /// What is left to cuts.
    pub lazy: Vec<Box<dyn Lazy>>,
}

impl Encoder<'_> {
    /// A formula for a part of the grid is only ever given to a live solver.
    pub fn may_be_lazy(&self) -> bool {
        self.portion.lazy || self.portion.nodes.is_some()
    }

    /// The literal for "the node of `cell` has a state in `mask`"; `None` if that is open and not encoded.
    pub fn test(&mut self, cell: usize, mask: Option<&[u64]>) -> Option<Lit> {
        let Self { portion, variables, cnf, .. } = self;
        let (node, Some(mask)) = (portion.network.sites.site(cell).0, mask) else { return Some(FALSE) };
        match (Truth::of(portion.network.domain(portion.domains, node), mask), variables.place(node)) {
            (Truth::No, _) => Some(FALSE),
            (Truth::Yes, _) => Some(TRUE),
            (Truth::Maybe, place) => place.map(|place| variables.test(place, mask, cnf)),
        }
    }
}
