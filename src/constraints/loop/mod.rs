//! `loop`: the tiles form one closed track.

mod native;
pub(crate) mod sat;

use super::graph::Graph;
use super::joins::Joins;
use super::prelude::*;

pub(super) fn resolve(tiles: &Tiles, scope: &mut Scope<'_>) -> Result<Box<dyn Condition>> {
    Ok(Box::new(Loop(Joins::new(tiles, scope)?)))
}

#[derive(Debug)]
struct Loop(Joins);

impl Condition for Loop {
    fn judge(&self, filled: &Filled<'_>) -> Verdict {
        let graph = self.0.placed_graph(filled);
        if graph.is_empty() {
            fault!("there is no loop");
        }
        if let Some((cell, others)) = graph.iter().find(|tile| tile.1.len() != 2) {
            fault!("the tile at {} is joined to {} others", filled.space().describe(*cell), others.len());
        }
        let mut last = 0;
        let mut tile = graph[0].1[0];
        let mut length = 1;
        while tile != 0 {
            let others = &graph[tile].1;
            (last, tile) = (tile, if others[0] == last { others[1] } else { others[0] });
            length += 1;
        }
        if length < graph.len() {
            fault!("there are several loops");
        }
        Ok(())
    }

    fn lower(&self, builder: &mut Builder<'_>) -> Result<()> {
        let graph = Graph::of_tiles(&self.0, builder)?;
        let lowering = builder.lowering;
        builder.add(AtMostOneRing(graph.into()));
        // As a count, so that a search may begin with no loop and grow one.
        builder.add(lowering.placed(&self.0.tiles, &lowering.everywhere(), &(3..=u64::MAX)));
        Ok(())
    }
}

/// The graph is connected, and each of its vertices has two edges.
struct AtMostOneRing(Arc<Graph>);

impl Global for AtMostOneRing {
    fn bytes_per_cell(&self) -> u64 {
        Graph::BYTES_PER_CELL
    }

    fn grows_outwards(&self) -> bool {
        true
    }

    fn propagator(self: Arc<Self>, _setup: Setup<'_>) -> Box<dyn Propagator> {
        Box::new(native::LoopPropagator::new(self.0.clone()))
    }

    fn encode(&self, encoder: &mut Encoder<'_>) -> Result<()> {
        sat::encode(&self.0, encoder);
        Ok(())
    }
}
