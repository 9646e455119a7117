//! A constraint on many nodes at once, as a task carries it to either engine.

use std::panic::RefUnwindSafe;
use std::sync::Arc;

use super::propagator::{Propagator, Setup};
use crate::base::error::Result;
use crate::model::space::{Cells, Space};
use crate::network::count::Count;
use crate::sat::encode::{Encode, Encoder};

pub(crate) type Globals = Vec<Arc<dyn Global>>;

pub(crate) trait Global: Send + Sync + RefUnwindSafe {
    fn propagator(self: Arc<Self>, setup: Setup<'_>) -> Box<dyn Propagator>;

    /// Adds its clauses. In a formula for only some nodes, they may ask for less than the constraint does.
    fn encode(&self, encoder: &mut Encoder<'_>) -> Result<()>;

    /// The cells that it is about, where those may be fewer than all.
    fn region(&self) -> Option<&Cells> {
        None
    }

    /// The same constraint on a box of the grid that has this `space`, if it says the same everywhere.
    fn within(&self, _space: &Arc<Space>) -> Option<Arc<dyn Global>> {
        None
    }

    /// About how much memory its propagator takes for each cell of its region.
    fn bytes_per_cell(&self) -> u64 {
        8
    }

    /// False if `encode` refuses the whole grid.
    fn has_formula(&self) -> bool {
        true
    }

    /// Whether its tiles can be added to a grid only next to those that are there.
    fn grows_outwards(&self) -> bool {
        false
    }

    /// Whether little can be said of it until the grid is full. A search that only prefers the counts then lets it be
    /// broken too, and its propagator says by how much, so that boxes can be refilled until it holds.
    fn is_measured(&self) -> bool {
        false
    }

    /// If it is a count. A search may miss that at first and mend it later, and a frontier can carry it.
    fn as_count(&self) -> Option<&Count> {
        None
    }
}

impl Encode for Globals {
    fn encode(&self, encoder: &mut Encoder<'_>) -> Result<()> {
        self.iter().try_for_each(|global| global.encode(encoder))
    }
}
