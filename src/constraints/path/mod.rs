//! `path`: the cells of some tiles join two ends.

mod native;
mod sat;

use super::connected::native::ConnectedPropagator;
use super::graph::Graph;
use super::joins::Joins;
use super::prelude::*;
use super::ways::native::WaysPropagator;
use super::ways::{Demands, judge_length};
use crate::problem::geometry::{Location, Region};
use crate::problem::moves::Moves;

pub(super) fn resolve(
    tiles: &Tiles,
    from: &Location,
    to: &Location,
    scope: &mut Scope<'_>,
) -> Result<Box<dyn Condition>> {
    if scope.space.is_layered && !scope.openings.is_given() {
        let [from, to] = [from, to].map(|end| Region::cell(end.clone()));
        return super::reach::resolve(tiles, &from, Some(&to), &Moves::walk(), scope);
    }
    let from = scope.space.cell(from).map_err(|error| error.at("from"))?;
    let to = scope.space.cell(to).map_err(|error| error.at("to"))?;
    let ends = from.zip(to).map(Into::into);
    if ends.is_none() {
        scope.warn("an end of the path is outside the grid; cells count from 0, and -1 is the last");
    }
    Ok(Box::new(Path {
        joins: Joins::new(tiles, scope)?,
        ends,
        min_steps: scope.journey.min_steps.unwrap_or(0),
    }))
}

/// `ends` is `None` if one lies outside the grid.
#[derive(Debug)]
struct Path {
    joins: Joins,
    ends: Option<[usize; 2]>,
    min_steps: u32,
}

impl Condition for Path {
    fn judge(&self, filled: &Filled<'_>) -> Verdict {
        let Some(route) = self.route(filled) else { fault!("no path joins the two ends") };
        judge_length(&route, self.min_steps)
    }

    fn lower(&self, builder: &mut Builder<'_>) -> Result<()> {
        let lowering = builder.lowering;
        let Some(ends) = self.ends.filter(|ends| ends.iter().all(|&end| lowering.sites.space.open[end]))
        else {
            builder.refute();
            return Ok(());
        };
        builder.draft.keep_to_tiles(ends.into_iter(), &self.joins.tiles);
        let graph = Arc::new(Graph::of_cells(&self.joins, builder)?);
        builder.add(Joined { graph: graph.clone(), ends });
        let cells = graph.vertices();
        if self.min_steps as usize >= cells {
            // A shortest way enters no cell twice.
            builder.refute();
        } else if self.min_steps > 0 {
            let is_goal = (0..cells).map(|cell| cell == ends[1]).collect();
            let demands = Demands {
                starts: vec![ends[0]],
                is_goal,
                min_steps: self.min_steps,
                every: None,
                ground_cells: cells,
            };
            builder.add(LongWay { graph, demands: demands.into() });
        }
        Ok(())
    }

    fn routes(&self, filled: &Filled<'_>) -> Vec<Vec<usize>> {
        self.route(filled).into_iter().collect()
    }
}

impl Path {
    fn route(&self, filled: &Filled<'_>) -> Option<Vec<usize>> {
        let [from, to] = self.ends.filter(|ends| filled.holds(&self.joins.tiles, ends[0]))?;
        self.joins.flood(filled, from).route_to(to)
    }
}

/// The edges of a graph join two of its vertices.
struct Joined {
    graph: Arc<Graph>,
    ends: [usize; 2],
}

impl Global for Joined {
    fn bytes_per_cell(&self) -> u64 {
        Graph::BYTES_PER_CELL
    }

    fn propagator(self: Arc<Self>, _setup: Setup<'_>) -> Box<dyn Propagator> {
        match native::PathPropagator::new(self.graph.clone(), self.ends) {
            Some(on_a_plane) => Box::new(on_a_plane),
            None => Box::new(ConnectedPropagator::new(self.graph.clone(), Some(self.ends))),
        }
    }

    fn encode(&self, encoder: &mut Encoder<'_>) -> Result<()> {
        sat::encode(self, encoder);
        Ok(())
    }
}

/// They do not join them by a short way.
struct LongWay {
    graph: Arc<Graph>,
    demands: Arc<Demands>,
}

impl Global for LongWay {
    fn bytes_per_cell(&self) -> u64 {
        Graph::BYTES_PER_CELL
    }

    fn is_measured(&self) -> bool {
        true
    }

    fn propagator(self: Arc<Self>, setup: Setup<'_>) -> Box<dyn Propagator> {
        Box::new(WaysPropagator::new(
            self.demands.clone(),
            native::EdgeWays::new(self.graph.clone()),
            setup.counts,
        ))
    }

    fn encode(&self, encoder: &mut Encoder<'_>) -> Result<()> {
        sat::encode_long_way(self, encoder);
        Ok(())
    }
}
