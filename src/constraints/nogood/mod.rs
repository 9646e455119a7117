//! An arrangement of cells that occurs nowhere: what `max-run` and `never-pattern` come to.

mod native;
mod sat;

use super::prelude::*;
use crate::network::cell_test::CellTest;
use crate::problem::geometry::Point;

/// There is no cell from which every part lies on a cell that passes its test.
pub(super) struct Nogood {
    pub tests: Vec<CellTest>,
    /// Each an offset and an index into `tests`. The first offset is zero.
    pub parts: Vec<(Point, usize)>,
}

impl Global for Nogood {
    fn propagator(self: Arc<Self>, setup: Setup<'_>) -> Box<dyn Propagator> {
        Box::new(native::NogoodPropagator::new(self, setup.wave.network.sites.space.len()))
    }

    fn encode(&self, encoder: &mut Encoder<'_>) -> Result<()> {
        sat::encode(self, encoder);
        Ok(())
    }
}
