//! `mirror`: the grid is its own reflection. The engines see only links, from each cell to the one across.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::prelude::*;
use crate::model::catalog::OrientationId;
use crate::problem::geometry::{Location, index_in, points};
use crate::problem::turn::Turn;

#[derive(Clone, Copy, Debug)]
struct Mirror {
    axis: usize,
}

pub(super) fn resolve(axis: usize, scope: &mut Scope<'_>) -> Result<Box<dyn Condition>> {
    if !scope.space.is_square() {
        refuse!("only a square grid can be mirrored");
    }
    Ok(Box::new(Mirror { axis }))
}

impl Condition for Mirror {
    fn judge(&self, filled: &Filled<'_>) -> Verdict {
        let model = filled.model;
        let axis = self.axis;
        let grid = &model.space.grid;
        let catalog = &model.catalog;
        let flip = Turn::reflection(axis);
        let mut reflections: FxHashMap<OrientationId, Vec<OrientationId>> = FxHashMap::default();
        for (cell, point) in points(grid.extent).enumerate() {
            let Some(atom) = filled.atom(cell) else { continue };
            let orientation = catalog[atom].orientation;
            let images =
                reflections.entry(orientation).or_insert_with(|| catalog.reflections(orientation, axis));
            let at = flip.apply(catalog[atom].at, catalog[orientation].body.extent);
            let across = grid.locate(flip.apply(point, grid.extent)).and_then(|cell| filled.atom(cell));
            if !across
                .is_some_and(|other| catalog[other].at == at && images.contains(&catalog[other].orientation))
            {
                fault!("the tile at {} has no mirror image", Location::Point(point));
            }
        }
        Ok(())
    }

    fn lower(&self, builder: &mut Builder<'_>) -> Result<()> {
        let model = builder.lowering.model;
        let sites = builder.lowering.sites;
        let axis = self.axis;
        let space = &*model.space;
        let catalog = &model.catalog;
        let flip = Turn::reflection(axis);
        let mut images: Vec<Vec<AtomId>> = vec![Vec::new(); catalog.atoms.len()];
        for id in catalog.orientation_ids() {
            for (image, atom) in
                catalog.reflections(id, axis).into_iter().cartesian_product(catalog[id].atoms())
            {
                images[atom.index()]
                    .extend(catalog[image].atom_at(flip.apply(catalog[atom].at, catalog[id].body.extent)));
            }
        }
        let fit = |a: AtomId, b: AtomId| images[a.index()].contains(&b) && images[b.index()].contains(&a);
        let mut relations: FxHashMap<[usize; 2], u32> = FxHashMap::default();
        let mut middle = Vec::new();
        for cell in space.open_cells() {
            let across = index_in(space.grid.extent, flip.apply(space.grid.point(cell), space.grid.extent));
            if !space.open[across] {
                builder.refute();
                return Ok(());
            } else if across == cell {
                middle.push((cell, ()));
            } else if cell < across {
                let from = sites.site(cell);
                let to = sites.site(across);
                let slots = [from.1, to.1];
                let relation =
                    *relations.entry(slots).or_insert_with(|| builder.draft.linker.atom_relation(slots, fit));
                builder.draft.linker.link(from.0, to.0, relation);
            }
        }
        builder.draft.restrict(middle.into_iter(), |(), atom| fit(atom, atom));
        Ok(())
    }
}
