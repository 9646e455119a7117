//! Which edges of a graph are there, as far as the wave says.

use std::sync::Arc;

use super::Graph;
use crate::native::propagator::{BranchingHint, Site};
use crate::native::wave::{Conflict, Wave};
use crate::network::cell_test::Truth;

/// So many cells of a flood, or edges of a forest, take about as long as a revision.
pub(in crate::constraints) const STEPS_PER_REVISION: usize = 2;

/// Until its cells have been observed, an edge is not there.
pub(in crate::constraints) struct Edges {
    pub graph: Arc<Graph>,
    pub truths: Vec<Truth>,
    /// The truth of each vertex.
    pub members: Vec<Truth>,
    halves: Vec<Truth>,
}

impl Edges {
    pub fn new(graph: Arc<Graph>) -> Self {
        Self {
            members: vec![Truth::No; graph.vertices()],
            truths: vec![Truth::No; graph.ends.len()],
            halves: vec![Truth::No; graph.halves.len()],
            graph,
        }
    }

    /// Calls `changed` with each edge whose truth is no longer what it was, its old truth and its new.
    #[inline]
    pub fn observe(&mut self, wave: &Wave, site: Site, mut changed: impl FnMut(usize, Truth, Truth)) {
        let graph = &*self.graph;
        let domain = wave.domain(site.node);
        let member = graph.members.truth(site.cell, domain);
        if std::mem::replace(&mut self.members[site.cell], member) == member && graph.is_plain {
            return;
        }
        for half in graph.halves_of_cell.of(site.cell) {
            let truth = if graph.is_plain {
                member
            } else {
                Truth::of(domain, &graph.masks[graph.halves[half].mask as usize])
            };
            if std::mem::replace(&mut self.halves[half], truth) == truth {
                continue;
            }
            let edge = graph.edge_of(half / 2);
            let contacts = graph.contacts_of(edge).map(|c| self.halves[2 * c].min(self.halves[2 * c + 1]));
            let new = contacts.max().unwrap_or(Truth::No);
            let old = std::mem::replace(&mut self.truths[edge], new);
            if new != old {
                changed(edge, old, new);
            }
        }
    }

    /// Bans each half that would put `edge` there.
    pub fn forbid(&self, edge: usize, wave: &mut Wave) -> Result<(), Conflict> {
        let graph = &*self.graph;
        for half in graph.contacts_of(edge).flat_map(|contact| [2 * contact, 2 * contact + 1]) {
            if graph.is_tied || self.halves[half ^ 1] == Truth::Yes {
                let node = wave.network.sites.site(graph.halves[half].cell as usize).0;
                wave.ban(node, &graph.masks[graph.halves[half].mask as usize])?;
            }
        }
        Ok(())
    }

    /// A decision that brings an edge that may be there nearer to being so.
    pub fn hint_for(&self, edge: usize, wave: &Wave) -> Option<BranchingHint> {
        let graph = &*self.graph;
        let mut halves = graph.contacts_of(edge).flat_map(|contact| [2 * contact, 2 * contact + 1]);
        let half = graph.halves
            [halves.find(|&half| self.halves[half] == Truth::Maybe && self.halves[half ^ 1] != Truth::No)?];
        Some(BranchingHint::at(half.cell as usize, &graph.masks[half.mask as usize], wave))
    }

    pub fn conflict_at(&self, edge: usize, wave: &Wave) -> Conflict {
        Conflict::at(wave.network.sites.site(self.graph.ends[edge][0] as usize).0)
    }
}
