//! A path on a plane, with no search for it.
//!
//! An edge that cannot be there is a wall. The two ends are parted exactly when a ring of walls has one of them
//! inside: when it crosses a fixed line between them an odd number of times.

use std::sync::Arc;

use crate::constraints::graph::Graph;
use crate::constraints::graph::forest::Forest;
use crate::constraints::graph::native::{Edges, STEPS_PER_REVISION};
use crate::constraints::ways::native::Ways;
use crate::native::propagator::{Propagator, Site};
use crate::native::queue::Queue;
use crate::native::wave::{Conflict, Wave};
use crate::network::cell_test::{Doubts, Truth};

/// Invariant: the walls have no odd ring, and but for the edges in `changed`, are those that cannot be there.
pub(super) struct PathPropagator {
    edges: Edges,
    is_on_line: Vec<bool>,
    walls: Forest,
    changed: Queue,
}

impl PathPropagator {
    /// `None` unless the graph lies on a plane that does not wrap.
    pub fn new(graph: Arc<Graph>, ends: [usize; 2]) -> Option<Self> {
        let walls = Forest::of_walls(graph.plane.as_ref().filter(|plane| plane.rings_part)?);
        let is_on_line = line_between(&graph, ends);
        let changed = Queue::full(graph.ends.len());
        Some(Self { edges: Edges::new(graph), is_on_line, walls, changed })
    }
}

/// Marks the edges of some way between two cells. Every cell of a plane but the first has an earlier neighbour, so
/// it goes from each to the first, and what the two ways share cancels.
fn line_between(graph: &Graph, ends: [usize; 2]) -> Vec<bool> {
    let mut is_on_line = vec![false; graph.ends.len()];
    for mut cell in ends {
        while let Some((edge, earlier)) = graph.around(cell).find(|&(_, other)| other < cell) {
            is_on_line[edge] ^= true;
            cell = earlier;
        }
        debug_assert_eq!(cell, 0);
    }
    is_on_line
}

impl Propagator for PathPropagator {
    fn observe(&mut self, wave: &Wave, site: Site) {
        self.edges.observe(wave, site, |edge, old, new| {
            if old == Truth::No || new == Truth::No {
                self.changed.push(edge as u32);
            }
        });
    }

    fn enforce(&mut self, wave: &mut Wave) -> Result<(), Conflict> {
        let Edges { graph, truths, .. } = &self.edges;
        let Some(plane) = &graph.plane else { return Ok(()) };
        let rebuilt = self.walls.remove(self.changed.iter().filter(|&edge| truths[edge] != Truth::No));
        wave.charge((rebuilt / STEPS_PER_REVISION) as u64)?;
        while let Some(edge) = self.changed.first() {
            if truths[edge] == Truth::No && !self.walls.has(edge) {
                let wall = plane.walls[edge];
                let crosses = self.is_on_line[edge];
                if self.walls.way_between(wall) == Some(!crosses) {
                    return Err(self.edges.conflict_at(edge, wave));
                }
                self.walls.add(edge, wall, crosses);
            }
            self.changed.drop_first();
        }
        Ok(())
    }
}

/// The edges of a graph, as steps.
pub(super) struct EdgeWays {
    edges: Edges,
    doubtful_edges: Doubts,
}

impl EdgeWays {
    pub fn new(graph: Arc<Graph>) -> Self {
        Self { edges: Edges::new(graph), doubtful_edges: Doubts::default() }
    }
}

impl Ways for EdgeWays {
    fn observe(&mut self, wave: &Wave, site: Site) -> bool {
        let mut has_changed = false;
        self.edges.observe(wave, site, |_, old, new| {
            self.doubtful_edges.note(old, new);
            has_changed = true;
        });
        has_changed
    }

    fn is_sure(&self) -> bool {
        self.doubtful_edges.are_settled()
    }

    /// It is asked only of the start, whose domain keeps it to the tiles.
    fn can_stand(&self, _cell: usize) -> Truth {
        Truth::Yes
    }

    #[inline]
    fn onward(&self, cell: usize, least: Truth, visit: impl FnMut(usize)) {
        let around = self.edges.graph.around(cell);
        around.filter(|&(edge, _)| self.edges.truths[edge] >= least).map(|(_, other)| other).for_each(visit);
    }
}
