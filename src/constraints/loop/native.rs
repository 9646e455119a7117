//! The vertices are connected, and each has two edges.

use std::sync::Arc;

use crate::constraints::connected::native::ConnectedPropagator;
use crate::constraints::graph::Graph;
use crate::native::propagator::{Propagator, Site};
use crate::native::queue::Queue;
use crate::native::wave::{Conflict, Wave};
use crate::network::cell_test::Truth;

pub(super) struct LoopPropagator {
    graph: Arc<Graph>,
    connected: ConnectedPropagator,
    /// The vertices whose edges are yet to be counted.
    touched: Queue,
}

impl LoopPropagator {
    pub fn new(graph: Arc<Graph>) -> Self {
        Self {
            connected: ConnectedPropagator::new(graph.clone(), None).shunning_voids(),
            touched: Queue::new(graph.vertices()),
            graph,
        }
    }

    fn keep_to_two_edges(&self, vertex: usize, wave: &mut Wave) -> Result<(), Conflict> {
        let edges = &self.connected.edges;
        let with = |truth: Truth| {
            self.graph.around(vertex).map(|edge| edge.0).filter(move |&edge| edges.truths[edge] == truth)
        };
        let sure = with(Truth::Yes).count();
        let open = with(Truth::Maybe).count();
        if sure > 2 || sure + open < 2 {
            let node = wave.network.sites.site(vertex).0;
            return self.graph.members.mask(vertex).map_or(Ok(()), |mask| wave.ban(node, mask));
        }
        with(Truth::Maybe).filter(|_| sure == 2).try_for_each(|edge| edges.forbid(edge, wave))
    }
}

impl Propagator for LoopPropagator {
    fn observe(&mut self, wave: &Wave, site: Site) {
        self.touched.push(site.cell as u32);
        self.connected.observe_edges(wave, site, |edge| {
            self.graph.ends[edge].into_iter().for_each(|end| self.touched.push(end))
        });
    }

    fn enforce(&mut self, wave: &mut Wave) -> Result<(), Conflict> {
        while let Some(vertex) = self.touched.first() {
            if self.connected.edges.members[vertex] != Truth::No {
                self.keep_to_two_edges(vertex, wave)?;
            }
            self.touched.drop_first();
        }
        // If that changed the wave, this propagator will hear of it and be asked again.
        if wave.is_settled() { self.connected.enforce(wave) } else { Ok(()) }
    }
}
