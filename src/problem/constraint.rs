//! Conditions on a whole result. Each kind, with its constructor, is in `crate::constraints`.

use std::fmt;
use std::sync::Arc;

use super::geometry::Region;
use crate::constraints::Statement;
use crate::constraints::joins::Openings;

/// A condition that a result must meet, or a weight that it should follow.
///
/// ```
/// use nutwfc::{Constraint, Region};
/// let southern_chests = Constraint::count("chest", 2..=3).within(Region::new([0, 16], [-1, -1]));
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Constraint {
    pub(crate) statement: Arc<dyn Statement>,
    pub(crate) region: Option<Region>,
    pub(crate) openings: Openings,
    /// What a file calls it, if not `constraints[i]`.
    pub(crate) key: Option<String>,
}

impl Constraint {
    pub(crate) fn of(statement: impl Statement + 'static) -> Self {
        Self { statement: Arc::new(statement), region: None, openings: Openings::default(), key: None }
    }

    /// Keeps an `only`, `never`, `count`, `share`, `all_tiles`, `edge` or `weight` constraint to a region.
    pub fn within(self, region: Region) -> Self {
        Self { region: Some(region), ..self }
    }
}

impl fmt::Display for Constraint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.statement, self.openings)?;
        self.region.as_ref().map_or(Ok(()), |region| write!(f, " at {region}"))
    }
}
