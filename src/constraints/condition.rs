//! What every kind of constraint has.

use std::fmt::Debug;
use std::panic::RefUnwindSafe;

use super::builder::Builder;
use crate::base::error::Result;
use crate::model::fact::Fact;
use crate::verify::Filled;
use crate::verify::verdict::Verdict;

/// What a constraint means for one problem.
pub(super) trait Condition: Debug + Send + Sync + RefUnwindSafe {
    /// Judges a solution, straight from the definition.
    fn judge(&self, filled: &Filled<'_>) -> Verdict;

    /// Adds to the network the domains, links and global constraints that make it hold.
    fn lower(&self, builder: &mut Builder<'_>) -> Result<()>;

    /// If it asks for a way from one place to another: the cells of a shortest one. Any others branch off from those before them.
    fn routes(&self, _filled: &Filled<'_>) -> Vec<Vec<usize>> {
        Vec::new()
    }

    /// What counting arguments, weights and hints may know of it.
    fn fact(&self) -> Option<Fact> {
        None
    }
}
