//! `patches`: the cells of some tiles fall into so many joined pieces, each of so many cells.

mod native;
mod pieces;
mod sat;

use std::ops::RangeInclusive;

use super::graph::Graph;
use super::graph::sat::Literals;
use super::joins::Joins;
use super::prelude::*;
use crate::network::legend::Legend;
use crate::problem::statement::amount;
use crate::sat::cnf::TRUE;

pub(super) fn resolve(
    tiles: &Tiles,
    pieces: &RangeInclusive<u64>,
    cells: &RangeInclusive<u64>,
    scope: &mut Scope<'_>,
) -> Result<Box<dyn Condition>> {
    for (range, keys) in [(pieces, "`min` is above `max`"), (cells, "`min_cells` is above `max_cells`")] {
        if range.is_empty() {
            scope.warn(keys);
        }
    }
    Ok(Box::new(Patches {
        joins: Joins::new(tiles, scope)?,
        bounds: Bounds { pieces: pieces.clone(), cells: cells.clone() },
    }))
}

#[derive(Clone, Debug)]
struct Bounds {
    pieces: RangeInclusive<u64>,
    /// Of each piece.
    cells: RangeInclusive<u64>,
}

#[derive(Debug)]
struct Patches {
    joins: Joins,
    bounds: Bounds,
}

impl Condition for Patches {
    fn judge(&self, filled: &Filled<'_>) -> Verdict {
        let Bounds { pieces, cells } = &self.bounds;
        let found = self.joins.pieces(filled);
        if let Some((cell, size)) = found.iter().find(|piece| !cells.contains(&piece.1)) {
            let wanted = amount(cells).unwrap_or_default();
            fault!("the piece at {} has {size} cells, and not {wanted}", filled.space().describe(*cell));
        } else if !pieces.contains(&(found.len() as u64)) {
            fault!("there are {} pieces, and not {}", found.len(), amount(pieces).unwrap_or_default());
        }
        Ok(())
    }

    fn lower(&self, builder: &mut Builder<'_>) -> Result<()> {
        let lowering = builder.lowering;
        let Bounds { pieces, cells } = &self.bounds;
        let least_cells = pieces.start().saturating_mul(*cells.start().max(&1));
        let may_have_none = *pieces.start() == 0;
        if pieces.is_empty() || least_cells > lowering.sites.space.open_cells().count() as u64 {
            builder.refute();
        } else if *pieces.end() == 0 || (1.max(*cells.start())..=*cells.end()).is_empty() {
            let others = self.joins.tiles.iter().map(|is_member| !is_member).collect();
            builder.draft.keep_to_tiles(0..lowering.sites.space.len(), &others);
            if !may_have_none {
                builder.refute();
            }
        } else {
            let member_slots = member_slots(lowering.legend, lowering.member(&self.joins.tiles));
            builder.add(Patchwork {
                graph: Graph::of_cells(&self.joins, builder)?.into(),
                bounds: self.bounds.clone(),
                member_slots,
            });
        }
        Ok(())
    }

    fn fact(&self) -> Option<Fact> {
        Some(Fact::Patches(self.joins.tiles.clone()))
    }
}

fn member_slots(legend: &Legend, is_member: impl Fn(AtomId) -> bool) -> Vec<u8> {
    let count = |state: usize| legend.pattern(state).iter().filter(|&&atom| is_member(atom)).count();
    (0..legend.states()).map(|state| count(state).min(u8::MAX.into()) as u8).collect()
}

/// The pieces of a graph are within bounds that allow some piece.
struct Patchwork {
    graph: Arc<Graph>,
    bounds: Bounds,
    /// For each state, how many of its cells are of the tiles.
    member_slots: Vec<u8>,
}

impl Global for Patchwork {
    fn bytes_per_cell(&self) -> u64 {
        Graph::BYTES_PER_CELL
    }

    fn is_measured(&self) -> bool {
        self.bounds.pieces != (0..=u64::MAX)
    }

    fn propagator(self: Arc<Self>, setup: Setup<'_>) -> Box<dyn Propagator> {
        Box::new(native::PatchesPropagator::new(self, setup))
    }

    fn encode(&self, encoder: &mut Encoder<'_>) -> Result<()> {
        // Pieces run through the whole grid, and a formula for a box is to be small.
        if encoder.portion.nodes.is_none() {
            sat::encode(&Literals::new(&self.graph, TRUE, encoder), &self.bounds, encoder.cnf);
        }
        Ok(())
    }
}
