//! From the keys under `[graph]` to a problem on that graph.

use super::OpenFile;
use crate::base::error::{Error, Result};
use crate::base::limits::Limit;
use crate::files::convert::At;
use crate::files::disk;
use crate::files::formats::dot;
use crate::files::spec::{GraphSpec, Strings};
use crate::problem::Problem;
use crate::problem::constraint::Constraint;
use crate::problem::geometry::Region;
use crate::problem::graph::Graph;

impl OpenFile<'_> {
    pub(super) fn graph(&mut self, spec: GraphSpec) -> Result<Problem> {
        let mut graph = spec.nodes.iter().fold(Graph::new(), |graph, node| graph.node(node));
        if let Some(path) = spec.dot.map(|name| disk::beside(self.folder, &name)) {
            let text = self.reader.text(&path).at("dot")?;
            graph = dot::read(graph, &text, &self.reader.limits).map_err(|error| error.in_file(&path))?;
        }
        // Where the file lists its nodes, any other name is a slip.
        let listed = graph.nodes.clone();
        let known = |name: &String| match listed.list.is_empty() || listed.find(name).is_some() {
            true => Ok(()),
            false => Err(Error::unknown("node", name, listed.iter())),
        };
        for (index, edge) in spec.edges.iter().enumerate() {
            let key = || format!("edges[{index}]");
            edge.iter().take(2).try_for_each(known).map_err(|error| error.at(key()))?;
            graph = match edge.as_slice() {
                [from, to] => graph.edge(from, to, dot::PLAIN_LABEL),
                [from, to, label] => graph.edge(from, to, label),
                _ => return Err(Error::input("an edge is [from, to] or [from, to, label]").at(key())),
            };
        }
        for (label, group) in
            spec.cliques.iter().flat_map(|(label, groups)| groups.iter().map(move |group| (label, group)))
        {
            let edges = graph.edges.len() as u64 + (group.len() as u64).pow(2) / 2;
            self.reader.limits.check(Limit::Cells, edges, "the graph's edges count as").at("cliques")?;
            group.iter().try_for_each(known).at("cliques")?;
            graph = graph.clique(group, label);
        }
        let labels = |labels: Option<Strings>| match labels.map_or(Vec::new(), Vec::from) {
            all if all == ["*"] => graph.labels.list.clone(),
            some => some,
        };
        (graph.different, graph.same) = (labels(spec.different), labels(spec.same));
        graph.directed = spec.directed.unwrap_or(graph.directed);
        graph.columns = spec.columns.filter(|&columns| columns > 0);
        Ok(spec.givens.iter().fold(Problem::on_graph(graph), |problem, (node, tile)| {
            let given = Constraint::only(tile.as_str()).within(Region::cell(node.as_str()));
            problem.constrain(Constraint { key: Some(format!("graph.givens.{node}")), ..given })
        }))
    }
}
