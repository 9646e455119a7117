//! The nodes and labelled edges of a Graphviz file, by the grammar at <https://graphviz.org/doc/info/lang.html>
//! and with the lists of nodes that Graphviz also takes. Of the attributes, only an edge's `label` and `key` count.

#[cfg(test)]
mod tests;
mod tokens;

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::base::error::{Error, Result};
use crate::base::limits::{Limit, Limits, product};
use crate::files::encoding::normalize;
use crate::problem::graph::{Edge, Graph, Names};
use tokens::{Token, tokens};

/// The label of an edge that has none.
pub(crate) const PLAIN_LABEL: &str = "edge";
/// The parser recurses into subgraphs, so their depth is bounded.
const DEEPEST: usize = 100;

impl Graph {
    /// Reads Graphviz DOT. An edge with no `label`, or an empty one, is labelled `edge`.
    ///
    /// # Errors
    /// If the text is not one graph in that language.
    pub fn from_dot(text: &str) -> Result<Self> {
        read(Self::new(), &normalize(text), &Limits::default())
    }
}

/// Adds what `text` describes to `graph`.
pub(crate) fn read(mut graph: Graph, text: &str, limits: &Limits) -> Result<Graph> {
    let mut parser = Parser { tokens: tokens(text)?, limits: *limits, ..Parser::default() };
    parser.graph()?;
    graph.directed = parser.is_directed;
    for node in parser.nodes.iter() {
        graph.nodes.intern(node);
    }
    for edge in &parser.edges {
        let [from, to] = [edge.from, edge.to].map(|node| &parser.nodes.list[node as usize]);
        let label = &parser.labels.list[edge.label as usize];
        graph = graph.edge(from, to, if label.is_empty() { PLAIN_LABEL } else { label });
    }
    Ok(graph)
}

/// The whole graph, or a subgraph. One that has a name can be opened again, and goes on from where it was.
#[derive(Default)]
struct Subgraph {
    /// Its own nodes and those of the subgraphs in it.
    nodes: BTreeSet<u32>,
    /// What `edge [label=...]` set here.
    default_label: Option<String>,
    /// The named subgraphs directly in it, as indices into `Parser::subgraphs`.
    children: FxHashMap<String, usize>,
}

/// One side of an edge.
enum Endpoint {
    Nodes(Vec<u32>),
    /// Its nodes are looked up when the statement ends, as a later part of that may add to them.
    Subgraph(usize),
}

#[derive(Default)]
struct Attributes {
    label: Option<String>,
    /// Edges with the same ends and the same key are one.
    key: Option<String>,
}

/// What makes two edges one: their ends, and unless the graph is strict, their key.
type Identity = ([u32; 2], Option<String>);

#[derive(Default)]
struct Parser {
    /// Last first.
    tokens: Vec<(Token, usize)>,
    limits: Limits,
    is_strict: bool,
    is_directed: bool,
    nodes: Names,
    labels: Names,
    edges: Vec<Edge>,
    /// The edges that statements have named, counting each repeat.
    edges_named: u64,
    /// The index and the key of each edge that a later statement can name again.
    known_edges: FxHashMap<Identity, (usize, Option<String>)>,
    subgraphs: Vec<Subgraph>,
    /// The subgraphs around the next token, outermost first.
    open: Vec<usize>,
}

impl Parser {
    fn expected(&self, what: &str) -> Error {
        let found = match self.tokens.last() {
            Some((Token::Name(name) | Token::Quoted(name), _)) => format!("{name:?}"),
            Some((Token::Fixed(word), _)) => format!("`{word}`"),
            Some((Token::End, _)) | None => "the end of the file".to_owned(),
        };
        Error::input(format!("this is not valid DOT: expected {what}, not {found}"))
            .on_line(self.tokens.last().map(|token| token.1))
    }

    fn is_next(&self, wanted: &str) -> bool {
        matches!(self.tokens.last(), Some((Token::Fixed(word), _)) if *word == wanted)
    }

    /// Passes over a keyword or a mark, if it comes next.
    fn take(&mut self, wanted: &'static str) -> bool {
        self.tokens.pop_if(|token| token.0 == Token::Fixed(wanted)).is_some()
    }

    fn need(&mut self, wanted: &'static str) -> Result<()> {
        if self.take(wanted) { Ok(()) } else { Err(self.expected(&format!("`{wanted}`"))) }
    }

    fn take_quoted(&mut self) -> Option<String> {
        match self.tokens.pop_if(|token| matches!(token.0, Token::Quoted(_))) {
            Some((Token::Quoted(text), _)) => Some(text),
            _ => None,
        }
    }

    fn take_name(&mut self) -> Result<Option<String>> {
        if let Some((Token::Name(name), _)) = self.tokens.pop_if(|token| matches!(token.0, Token::Name(_))) {
            return Ok(Some(name));
        }
        let Some(mut name) = self.take_quoted() else { return Ok(None) };
        while self.take("+") {
            name += &self.take_quoted().ok_or_else(|| self.expected("a name in quotes"))?;
        }
        Ok(Some(name))
    }

    fn name(&mut self) -> Result<String> {
        self.take_name()?.ok_or_else(|| self.expected("a name"))
    }

    fn graph(&mut self) -> Result<()> {
        self.is_strict = self.take("strict");
        self.is_directed = self.take("digraph");
        if !self.is_directed && !self.take("graph") {
            return Err(self.expected("`graph` or `digraph`"));
        }
        self.take_name()?;
        self.subgraphs.push(Subgraph::default());
        self.body(0)?;
        match self.tokens.last() {
            Some((Token::End, _)) => Ok(()),
            _ => Err(self.expected("the end of the file after its one graph")),
        }
    }

    /// Reads `{ ... }` into a subgraph.
    fn body(&mut self, subgraph: usize) -> Result<()> {
        if self.open.len() > DEEPEST {
            return Err(self.expected("subgraphs nested less deeply"));
        }
        self.need("{")?;
        self.open.push(subgraph);
        while !self.take("}") {
            self.statement(subgraph)?;
            self.take(";");
        }
        self.open.pop();
        Ok(())
    }

    fn statement(&mut self, within: usize) -> Result<()> {
        if let Some(kind) = ["edge", "node", "graph"].into_iter().find(|kind| self.take(kind)) {
            if !self.is_next("[") {
                return Err(self.expected(&format!("`[` after `{kind}`, which needs quotes to be a name")));
            }
            if let Some(label) = self.attributes()?.label.filter(|_| kind == "edge") {
                self.subgraphs[within].default_label = Some(label);
            }
            return Ok(());
        }
        let first = self.take_name()?;
        if first.is_some() && self.take("=") {
            return self.name().map(drop);
        }
        let mut endpoints = vec![self.endpoint(first, within)?];
        while self.take_arrow()? {
            let name = self.take_name()?;
            endpoints.push(self.endpoint(name, within)?);
        }
        let attributes = self.attributes()?;
        endpoints.windows(2).try_for_each(|pair| self.join(&pair[0], &pair[1], &attributes))
    }

    fn take_arrow(&mut self) -> Result<bool> {
        let (arrow, other, kind) =
            if self.is_directed { ("->", "--", "digraph") } else { ("--", "->", "graph") };
        if self.is_next(other) {
            return Err(self.expected(&format!("`{arrow}` in a `{kind}`")));
        }
        Ok(self.take(arrow))
    }

    /// Reads the rest of a list of nodes whose `first` name has been read, or with none, a subgraph.
    fn endpoint(&mut self, first: Option<String>, within: usize) -> Result<Endpoint> {
        let Some(first) = first else { return self.subgraph(within).map(Endpoint::Subgraph) };
        let mut nodes = vec![self.node(&first)?];
        while self.take(",") {
            let name = self.name()?;
            nodes.push(self.node(&name)?);
        }
        Ok(Endpoint::Nodes(nodes))
    }

    /// Adds a node to every open subgraph, and passes over its port and its compass point.
    fn node(&mut self, name: &str) -> Result<u32> {
        for _ in 0..2 {
            if self.take(":") {
                self.name()?;
            }
        }
        let node = self.nodes.intern(name);
        for &subgraph in &self.open {
            self.subgraphs[subgraph].nodes.insert(node);
        }
        Ok(node)
    }

    fn subgraph(&mut self, within: usize) -> Result<usize> {
        if !self.is_next("subgraph") && !self.is_next("{") {
            return Err(self.expected("a name or a subgraph"));
        }
        let name = if self.take("subgraph") { self.take_name()? } else { None };
        let fresh = self.subgraphs.len();
        let subgraph =
            name.map_or(fresh, |name| *self.subgraphs[within].children.entry(name).or_insert(fresh));
        if subgraph == fresh {
            self.subgraphs.push(Subgraph::default());
        }
        self.body(subgraph)?;
        Ok(subgraph)
    }

    /// Reads any number of `[...]`.
    fn attributes(&mut self) -> Result<Attributes> {
        let mut attributes = Attributes::default();
        while self.take("[") {
            while !self.take("]") {
                let name = self.name()?;
                self.need("=")?;
                let value = self.name()?;
                match name.as_str() {
                    "label" => attributes.label = Some(value),
                    "key" => attributes.key = Some(value),
                    _ => {}
                }
                if !self.take(",") {
                    self.take(";");
                }
            }
        }
        Ok(attributes)
    }

    /// Makes an edge from each node of one endpoint to each node of the other.
    fn join(&mut self, from: &Endpoint, to: &Endpoint, attributes: &Attributes) -> Result<()> {
        let [from, to] = [from, to].map(|endpoint| match endpoint {
            Endpoint::Nodes(nodes) => nodes.clone(),
            Endpoint::Subgraph(subgraph) => self.subgraphs[*subgraph].nodes.iter().copied().collect(),
        });
        self.edges_named = self.edges_named.saturating_add(product([from.len() as u64, to.len() as u64]));
        self.limits.check(Limit::Cells, self.edges_named, "the graph's edges count as")?;
        let inherited = self.open.iter().rev().find_map(|&open| self.subgraphs[open].default_label.as_ref());
        let label = self.labels.intern(attributes.label.as_ref().or(inherited).map_or("", String::as_str));
        for (&from, &to) in itertools::iproduct!(&from, &to) {
            self.add_edge(Edge { from, to, label }, attributes);
        }
        Ok(())
    }

    /// Adds an edge, or if it is one that exists, gives that any label in `attributes`.
    fn add_edge(&mut self, edge: Edge, attributes: &Attributes) {
        if !self.is_strict && attributes.key.is_none() {
            return self.edges.push(edge);
        }
        let mut ends = [edge.from, edge.to];
        if !self.is_directed {
            ends.sort_unstable();
        }
        let identity = (ends, attributes.key.clone().filter(|_| !self.is_strict));
        let fresh = self.edges.len();
        let (index, key) =
            self.known_edges.entry(identity).or_insert_with(|| (fresh, attributes.key.clone()));
        // A strict graph drops an edge that has the ends of an earlier one and another key.
        let is_dropped = attributes.key.is_some() && attributes.key != *key;
        if *index == fresh {
            self.edges.push(edge);
        } else if attributes.label.is_some() && !is_dropped {
            self.edges[*index].label = edge.label;
        }
    }
}
