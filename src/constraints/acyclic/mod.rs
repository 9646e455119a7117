//! `acyclic`: no ring of joined tiles. With `connected`, a maze.

mod native;
pub(crate) mod sat;

use super::graph::Graph;
use super::joins::Joins;
use super::prelude::*;

pub(super) fn resolve(tiles: &Tiles, scope: &mut Scope<'_>) -> Result<Box<dyn Condition>> {
    Ok(Box::new(Acyclic(Joins::new(tiles, scope)?)))
}

#[derive(Debug)]
struct Acyclic(Joins);

/// Leaves are plucked until none is left. What stays is on a ring, or between two.
impl Condition for Acyclic {
    fn judge(&self, filled: &Filled<'_>) -> Verdict {
        let graph = self.0.placed_graph(filled);
        let mut degrees: Vec<usize> = graph.iter().map(|tile| tile.1.len()).collect();
        let mut leaves: Vec<usize> = (0..graph.len()).filter(|&tile| degrees[tile] == 1).collect();
        while let Some(leaf) = leaves.pop() {
            for &other in &graph[leaf].1 {
                degrees[other] -= 1;
                leaves.extend((degrees[other] == 1).then_some(other));
            }
        }
        if let Some(tile) = degrees.iter().position(|&degree| degree > 1) {
            fault!("there is a ring at or near {}", filled.space().describe(graph[tile].0));
        }
        Ok(())
    }

    fn lower(&self, builder: &mut Builder<'_>) -> Result<()> {
        let graph = Graph::of_tiles(&self.0, builder)?;
        builder.add(NoRing(graph.into()));
        Ok(())
    }
}

struct NoRing(Arc<Graph>);

impl Global for NoRing {
    fn bytes_per_cell(&self) -> u64 {
        Graph::BYTES_PER_CELL
    }

    fn propagator(self: Arc<Self>, _setup: Setup<'_>) -> Box<dyn Propagator> {
        Box::new(native::AcyclicPropagator::new(self.0.clone()))
    }

    fn encode(&self, encoder: &mut Encoder<'_>) -> Result<()> {
        sat::encode(&self.0, encoder);
        Ok(())
    }
}
