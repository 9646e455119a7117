//! Named nodes and labelled edges, in place of a grid.

use rustc_hash::FxHashMap;

use super::symbol::composed;

/// Names, each with the index that it got when it first appeared. Composed and decomposed accents are one name.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    pub list: Vec<String>,
    index: FxHashMap<String, u32>,
}

impl Names {
    pub fn intern(&mut self, name: &str) -> u32 {
        self.find(name).unwrap_or_else(|| {
            self.index.insert(composed(name).into_owned(), self.list.len() as u32);
            self.list.push(name.to_owned());
            self.list.len() as u32 - 1
        })
    }

    pub fn find(&self, name: &str) -> Option<u32> {
        self.index.get(&*composed(name)).copied()
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.list.iter().map(String::as_str)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Edge {
    pub from: u32,
    pub to: u32,
    pub label: u32,
}

/// A graph whose nodes each take a one-cell tile. Rules name edge labels where a grid's name directions.
///
/// Edges labelled `different` or `same` have that meaning from the start.
///
/// ```
/// use nutwfc::{Graph, Options, Problem, Solver, Tile};
/// let triangle = Graph::new().clique(["a", "b", "c"], "different");
/// let problem = Problem::on_graph(triangle).tiles(["red", "green", "blue"].map(Tile::new));
/// assert_eq!(Solver::new(&problem)?.count(None, &Options::new())?.count, 6);
/// # Ok::<(), nutwfc::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Graph {
    pub(crate) nodes: Names,
    pub(crate) labels: Names,
    pub(crate) edges: Vec<Edge>,
    pub(crate) directed: bool,
    pub(crate) different: Vec<String>,
    pub(crate) same: Vec<String>,
    pub(crate) columns: Option<u32>,
}

impl Graph {
    /// An undirected graph with no nodes.
    pub fn new() -> Self {
        Self::default()
    }

    /// In a directed graph a rule's `a` is at the start of an edge and its `b` at the end.
    pub fn directed(self, directed: bool) -> Self {
        Self { directed, ..self }
    }

    /// Draws the nodes in order, in rows of this many, rather than round a circle.
    pub fn columns(self, columns: u32) -> Self {
        Self { columns: Some(columns.max(1)), ..self }
    }

    /// Adds a node, unless there is one of this name.
    pub fn node(mut self, name: &str) -> Self {
        self.nodes.intern(name);
        self
    }

    /// Adds an edge, and its ends if they are new.
    pub fn edge(mut self, from: &str, to: &str, label: &str) -> Self {
        let from = self.nodes.intern(from);
        let to = self.nodes.intern(to);
        self.edges.push(Edge { from, to, label: self.labels.intern(label) });
        self
    }

    /// Adds an edge from each of these nodes to each later one.
    pub fn clique(self, nodes: impl IntoIterator<Item = impl AsRef<str>>, label: &str) -> Self {
        let nodes: Vec<String> = nodes.into_iter().map(|node| node.as_ref().to_owned()).collect();
        nodes.iter().enumerate().fold(self, |graph, (index, from)| {
            nodes[index + 1..].iter().fold(graph.node(from), |graph, to| graph.edge(from, to, label))
        })
    }

    /// The ends of every edge with this label hold different tiles.
    pub fn different(mut self, label: impl Into<String>) -> Self {
        self.different.push(label.into());
        self
    }

    /// The ends of every edge with this label hold the same tile.
    pub fn same(mut self, label: impl Into<String>) -> Self {
        self.same.push(label.into());
        self
    }
}
