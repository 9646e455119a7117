//! How cells neighbour. Solving and judging ask a `Space`; only pictures and files tell the kinds apart.

use std::sync::Arc;

use super::graph::Graph;
use super::hexagons::Stagger;

#[derive(Clone, Debug)]
pub(crate) enum Topology {
    Square,
    Hexagonal(Stagger),
    Graph(Arc<Graph>),
}

impl Topology {
    pub fn is_square(&self) -> bool {
        matches!(self, Self::Square)
    }

    pub fn is_graph(&self) -> bool {
        self.graph().is_some()
    }

    /// `None` unless the cells are hexagons.
    pub fn stagger(&self) -> Option<Stagger> {
        if let Self::Hexagonal(stagger) = self { Some(*stagger) } else { None }
    }

    pub fn graph(&self) -> Option<&Graph> {
        if let Self::Graph(graph) = self { Some(graph) } else { None }
    }
}
