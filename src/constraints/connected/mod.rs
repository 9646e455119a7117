//! `connected`: the cells of some tiles are all one piece.

mod native;
mod piece;
pub(crate) mod sat;
mod walls;

use super::prelude::*;
use crate::network::cell_test::CellTest;

#[cfg(feature = "files")]
pub(super) const TYPE: Type =
    Type { name: "connected", keys: &["tiles"], read: |spec| Ok(Constraint::connected(spec.tiles()?)) };

impl Constraint {
    /// The cells that these tiles cover are face-connected, or there are none.
    pub fn connected(tiles: impl Into<Tiles>) -> Self {
        Self::of(Stated(tiles.into()))
    }
}

#[derive(Debug)]
struct Stated(Tiles);

impl fmt::Display for Stated {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the cells of {} are connected", self.0)
    }
}

impl Statement for Stated {
    fn resolve(&self, scope: &mut Scope<'_>) -> Result<Box<dyn Condition>> {
        Ok(Box::new(Connected(scope.tiles(&self.0)?)))
    }
}

#[derive(Debug)]
struct Connected(TileSet);

impl Condition for Connected {
    fn judge(&self, filled: &Filled<'_>) -> Verdict {
        let (space, tiles) = (filled.space(), &self.0);
        let Some(first) = (0..space.len()).find(|&cell| filled.holds(tiles, cell)) else { return Ok(()) };
        let reached = flood(space, first, |cell| filled.holds(tiles, cell));
        if let Some(cell) = (0..space.len()).find(|&cell| !reached[cell] && filled.holds(tiles, cell)) {
            fault!("nothing joins {} to {}", space.describe(first), space.describe(cell));
        }
        Ok(())
    }

    fn lower(&self, builder: &mut Builder<'_>) -> Result<()> {
        let lowering = builder.lowering;
        builder.add(Connection { test: lowering.tile_test(&self.0, &lowering.everywhere()), ends: None });
        Ok(())
    }
}

pub(super) fn flood(
    space: &crate::model::space::Space,
    start: usize,
    passable: impl Fn(usize) -> bool,
) -> Vec<bool> {
    let (mut reached, mut todo) = (vec![false; space.len()], vec![start]);
    reached[start] = true;
    while let Some(cell) = todo.pop() {
        space.for_neighbours(cell, |other, _| {
            if !reached[other] && passable(other) {
                reached[other] = true;
                todo.push(other);
            }
        });
    }
    reached
}

/// The cells that pass the test join the two ends, or with no ends, are all joined.
#[derive(Clone, Debug)]
pub(crate) struct Connection {
    pub test: CellTest,
    pub ends: Option<[usize; 2]>,
}

impl Global for Connection {
    fn propagator(self: Arc<Self>, setup: Setup<'_>) -> Box<dyn Propagator> {
        Box::new(native::ConnectionPropagator::new(self, &setup.wave.network.sites))
    }

    fn encode(&self, encoder: &mut Encoder<'_>) -> Result<()> {
        sat::encode(self, encoder);
        Ok(())
    }
}
