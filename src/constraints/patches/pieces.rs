//! The pieces that the vertices and edges which are surely there make.

use crate::constraints::graph::native::Edges;
use crate::network::cell_test::{NONE, Truth};

/// Invariant: once `update` has been told of every vertex at which something changed, two vertices have one label
/// exactly if edges that are there join them, and a vertex has none unless it is there.
pub(super) struct Pieces {
    labels: Vec<u32>,
    /// The vertices with each label. A label that has none is in `spare`.
    members: Vec<Vec<u32>>,
    spare: Vec<u32>,
    /// The vertices with any label.
    pub covered: usize,
    /// The vertices that have been looked at since this was last taken.
    pub work: usize,
}

impl Pieces {
    pub fn new(vertices: usize) -> Self {
        Self { labels: vec![NONE; vertices], members: Vec::new(), spare: Vec::new(), covered: 0, work: 0 }
    }

    pub fn count(&self) -> u64 {
        (self.members.len() - self.spare.len()) as u64
    }

    #[inline]
    pub fn label(&self, vertex: usize) -> Option<u32> {
        Some(self.labels[vertex]).filter(|&label| label != NONE)
    }

    /// The piece that has `vertex`. It is empty if there is none.
    pub fn with(&self, vertex: usize) -> &[u32] {
        self.label(vertex).map_or(&[], |label| &self.members[label as usize])
    }

    pub fn all(&self) -> impl Iterator<Item = &[u32]> {
        self.members.iter().map(Vec::as_slice).filter(|piece| !piece.is_empty())
    }

    /// Takes the label from the piece that has `vertex`, since that has lost a vertex or an edge. Gives its vertices, which
    /// must each be updated.
    pub fn dissolve(&mut self, vertex: usize) -> Vec<u32> {
        let Some(label) = self.label(vertex) else { return Vec::new() };
        let members = std::mem::take(&mut self.members[label as usize]);
        members.iter().for_each(|&member| self.labels[member as usize] = NONE);
        self.spare.push(label);
        self.covered -= members.len();
        self.work += members.len();
        members
    }

    /// For a vertex that may be new, or have a new edge.
    pub fn update(&mut self, vertex: usize, edges: &Edges) {
        if edges.members[vertex] != Truth::Yes {
            return;
        }
        if self.labels[vertex] == NONE {
            let label = self.spare.pop().unwrap_or_else(|| {
                self.members.push(Vec::new());
                self.members.len() as u32 - 1
            });
            self.labels[vertex] = label;
            self.members[label as usize].push(vertex as u32);
            self.covered += 1;
        }
        for (_, other) in edges.graph.around(vertex).filter(|&(edge, _)| edges.truths[edge] == Truth::Yes) {
            if let Some(theirs) = self.label(other).filter(|&theirs| theirs != self.labels[vertex]) {
                self.join(self.labels[vertex], theirs);
            }
        }
    }

    /// The smaller piece takes the larger one's label.
    fn join(&mut self, a: u32, b: u32) {
        let (small, large) =
            if self.members[a as usize].len() < self.members[b as usize].len() { (a, b) } else { (b, a) };
        let moved = std::mem::take(&mut self.members[small as usize]);
        moved.iter().for_each(|&member| self.labels[member as usize] = large);
        self.work += moved.len();
        self.members[large as usize].extend(moved);
        self.spare.push(small);
    }
}
