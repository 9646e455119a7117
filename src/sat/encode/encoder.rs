//! What a global constraint writes its clauses with.

use super::Subject;
use super::variables::Variables;
use crate::constraints::connected::sat::Lazy;
use crate::network::cell_test::Truth;
use crate::sat::cnf::{Cnf, FALSE, Lit, Sink, TRUE};

pub(crate) struct Encoder<'a> {
    pub subject: Subject<'a>,
    pub variables: &'a mut Variables,
    pub cnf: &'a mut Cnf<dyn Sink + 'a>,
    /// What is left to cuts.
    pub lazy: Vec<Lazy>,
}

impl Encoder<'_> {
    /// The literal for "the node of `cell` has a state in `mask`"; `None` if that is open and not encoded.
    pub fn test(&mut self, cell: usize, mask: Option<&[u64]>) -> Option<Lit> {
        let Self { subject, variables, cnf, .. } = self;
        let (node, Some(mask)) = (subject.network.sites.site(cell).0, mask) else { return Some(FALSE) };
        match (Truth::of(subject.network.domain(subject.domains, node), mask), variables.place(node)) {
            (Truth::No, _) => Some(FALSE),
            (Truth::Yes, _) => Some(TRUE),
            (Truth::Maybe, place) => place.map(|place| variables.test(place, mask, cnf)),
        }
    }
}
