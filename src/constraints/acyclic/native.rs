//! The edges that are surely there form a forest, and one that would close a ring in it is forbidden.

use std::sync::Arc;

use crate::constraints::graph::Graph;
use crate::constraints::graph::forest::Forest;
use crate::constraints::graph::native::{Edges, STEPS_PER_REVISION};
use crate::native::propagator::{Propagator, Site};
use crate::native::queue::Queue;
use crate::native::wave::{Conflict, Wave};
use crate::network::cell_test::Truth;

/// Invariant: but for the edges in `changed`, the forest has those that are surely there.
pub(super) struct AcyclicPropagator {
    edges: Edges,
    forest: Forest,
    changed: Queue,
    /// The vertices whose other edges are yet to be looked at.
    touched: Queue,
}

impl AcyclicPropagator {
    pub fn new(graph: Arc<Graph>) -> Self {
        Self {
            forest: Forest::new(graph.vertices(), graph.ends.len()),
            changed: Queue::new(graph.ends.len()),
            touched: Queue::new(graph.vertices()),
            edges: Edges::new(graph),
        }
    }
}

impl Propagator for AcyclicPropagator {
    fn observe(&mut self, wave: &Wave, site: Site) {
        self.touched.push(site.cell as u32);
        self.edges.observe(wave, site, |edge, old, new| {
            if old == Truth::Yes || new == Truth::Yes {
                self.changed.push(edge as u32);
            }
        });
    }

    fn enforce(&mut self, wave: &mut Wave) -> Result<(), Conflict> {
        let Edges { graph, truths, .. } = &self.edges;
        let rebuilt = self.forest.remove(self.changed.iter().filter(|&edge| truths[edge] != Truth::Yes));
        wave.charge((rebuilt / STEPS_PER_REVISION) as u64)?;
        while let Some(edge) = self.changed.first() {
            if truths[edge] == Truth::Yes && !self.forest.has(edge) {
                if self.forest.way_between(graph.ends[edge]).is_some() {
                    return Err(self.edges.conflict_at(edge, wave));
                }
                self.forest.add(edge, graph.ends[edge], false);
            }
            self.changed.drop_first();
        }
        // Two trees that have just met may touch elsewhere too. That is seen when a cell there changes.
        while let Some(vertex) = self.touched.first() {
            self.touched.drop_first();
            for (edge, _) in graph.around(vertex) {
                if truths[edge] == Truth::Maybe && self.forest.way_between(graph.ends[edge]).is_some() {
                    self.edges.forbid(edge, wave)?;
                }
            }
        }
        Ok(())
    }
}
