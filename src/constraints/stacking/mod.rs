//! What holds a layered map together: each atom is on its own level and over atoms that it may lie over, and each
//! object is whole across its layers. The user does not state it; it comes with `layered`.

mod native;
mod sat;

use itertools::Itertools;

use super::prelude::*;
use crate::layers::Layering;
use crate::model::space::Space;
use crate::network::legend::Legend;
use crate::problem::geometry::{Point, add, points, sub};

#[derive(Debug)]
pub(super) struct Stacking(pub Arc<Layering>);

impl Condition for Stacking {
    /// That objects are whole has been judged with the other tiles.
    fn judge(&self, filled: &Filled<'_>) -> Verdict {
        let space = filled.space();
        let catalog = &filled.model.catalog;
        let name = |atom: AtomId| &catalog[catalog[atom].tile].name;
        for cell in 0..space.len() {
            let Some(atom) = filled.atom(cell) else { continue };
            let own = &self.0.atoms[atom.index()];
            if own.level != cell / space.columns() {
                fault!("{:?} at {} is not on its layer", name(atom), space.describe(cell));
            }
            let mut below = (1..=own.level).filter_map(|depth| filled.atom(cell - depth * space.columns()));
            if let Some(lower) = below.find(|lower| !own.may_lie_over(lower.0)) {
                fault!("{:?} at {} may not lie over {:?}", name(atom), space.describe(cell), name(lower));
            }
        }
        Ok(())
    }

    fn lower(&self, builder: &mut Builder<'_>) -> Result<()> {
        let model = builder.lowering.model;
        let space = &model.space;
        let levels = space.open_cells().map(|cell| (cell, cell / space.columns()));
        builder.draft.restrict(levels, |level, atom| self.0.atoms[atom.index()].level == level);
        let ties =
            Ties { layering: self.0.clone(), space: space.clone(), legend: builder.lowering.legend.clone() };
        ties.keep_objects_inside(builder);
        builder.add(ties);
        Ok(())
    }
}

/// The part of it that is between cells.
struct Ties {
    layering: Arc<Layering>,
    space: Arc<Space>,
    legend: Legend,
}

impl Ties {
    /// If `atom` on `cell` is a part of an object: each of that object's atoms, and where it then lies.
    fn placement(&self, cell: usize, atom: u32) -> impl Iterator<Item = (u32, Point)> + Clone {
        let object = self.layering.atoms[atom as usize].object().map(|object| &self.layering.objects[object]);
        object.into_iter().flat_map(move |object| {
            let own = object.listing.parts[(atom - object.first_atom) as usize].0;
            let origin = sub(self.space.grid.point(cell), own);
            object.atoms().map(move |(atom, at)| (atom, add(origin, at)))
        })
    }

    /// Those of them that are in the grid, with their cells.
    fn cells(&self, cell: usize, atom: u32) -> impl Iterator<Item = (usize, u32)> {
        self.placement(cell, atom).filter_map(|(atom, point)| Some((self.space.grid.locate(point)?, atom)))
    }

    /// What `atom` on `cell` demands of other cells: an object's first part demands the rest, and they demand it.
    fn demands(&self, cell: usize, atom: u32) -> impl Iterator<Item = (usize, u32)> {
        let mut cells = self.cells(cell, atom);
        let first = cells.next().filter(|&first| first != (cell, atom));
        first.into_iter().chain(cells.take_while(move |_| first.is_none()))
    }

    /// Bonds keep the parts on one layer off the edges and the blocked cells. This does so for whole objects, by the
    /// first atom of each of their layers.
    fn keep_objects_inside(&self, builder: &mut Builder<'_>) {
        let model = builder.lowering.model;
        let space = &*self.space;
        let has_blocked_cells = space.open.contains(&false);
        let is_barred = |point: Point| {
            space.grid.locate(point).map_or_else(|| model.is_out_of_bounds(point), |cell| !space.open[cell])
        };
        let [width, height, _] = space.grid.extent;
        let [widest, highest, _] = model.catalog.longest();
        let is_near_edge = |[x, y, _]: Point| {
            !(widest..width - widest).contains(&x) || !(highest..height - highest).contains(&y)
        };
        let near_edges = points([width, height, 1])
            .positions(|point| has_blocked_cells || is_near_edge(point))
            .collect_vec();
        for object in
            self.layering.objects.iter().filter(|object| !object.atoms().map(|part| part.1[2]).all_equal())
        {
            for (atom, [_, _, level]) in object.atoms().unique_by(|part| part.1[2]) {
                let on_level = near_edges.iter().map(|column| column + level as usize * space.columns());
                let barred = on_level.filter(|&cell| {
                    space.open[cell] && self.placement(cell, atom).any(|part| is_barred(part.1))
                });
                builder.draft.restrict(barred.map(|cell| (cell, ())), |(), other| other.0 != atom);
            }
        }
    }
}

impl Global for Ties {
    fn propagator(self: Arc<Self>, _setup: Setup<'_>) -> Box<dyn Propagator> {
        Box::new(native::StackingPropagator::new(self))
    }

    fn within(&self, space: &Arc<Space>) -> Option<Arc<dyn Global>> {
        Some(Arc::new(Self {
            layering: self.layering.clone(),
            space: space.clone(),
            legend: self.legend.clone(),
        }))
    }

    fn encode(&self, encoder: &mut Encoder<'_>) -> Result<()> {
        sat::encode(self, encoder);
        Ok(())
    }
}
