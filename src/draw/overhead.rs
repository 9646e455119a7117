//! One layer of a tile from straight above, for its sockets to be marked on.

use itertools::Itertools;

use super::canvas::{Canvas, shade};
use super::look::Look;
use crate::base::error::Result;
use crate::model::Model;
use crate::model::catalog::{AtomId, Catalog, TileId};
use crate::problem::affine::{Affine, Vector, minus, narrow, plus, times};
use crate::problem::art::Color;
use crate::problem::surface::bounds_of;
use crate::raster::{Shot, View};

/// The pixels across a cell, unless the tile would then be longer than `LONGEST`.
const CELL: f32 = 64.0;
const LONGEST: f32 = 400.0;

pub(crate) struct Overhead {
    pub canvas: Canvas,
    pub frame: Frame,
}

/// How the tile lies in the picture.
#[derive(Clone, Copy)]
pub(crate) struct Frame {
    /// The pixels across a cell.
    pub scale: f32,
    low: Vector,
}

/// The atoms of each layer of a tile as it is drawn, from the bottom up.
pub(crate) fn layers_of(catalog: &Catalog, tile: TileId) -> Vec<Vec<AtomId>> {
    let atoms = catalog.orientations_of(tile).take(1).flat_map(|id| catalog[id].atoms()).collect_vec();
    atoms.chunk_by(|&a, &b| catalog[a].at[2] == catalog[b].at[2]).map(<[AtomId]>::to_vec).collect()
}

fn middle_of(catalog: &Catalog, atom: AtomId) -> Vector {
    narrow(catalog.lattice.vector([catalog[atom].at[0], catalog[atom].at[1], 0]))
}

impl Frame {
    /// Where a point lies that is measured from the middle of an atom's cell: in pixels, from within the margin.
    pub fn place(self, catalog: &Catalog, atom: AtomId, point: Vector) -> [f32; 2] {
        let [x, y, _] = times(minus(plus(middle_of(catalog, atom), point), self.low), self.scale);
        [x, y]
    }
}

impl Overhead {
    /// `looks` has that of each atom, and `margin` is in pixels.
    pub fn new(model: &Model, atoms: &[AtomId], looks: &[Look], margin: i32) -> Result<Self> {
        let catalog = &model.catalog;
        let lattice = catalog.lattice;
        let middle = |atom: AtomId| middle_of(catalog, atom);
        let half = narrow([lattice.shape.size[0] / 2.0, lattice.shape.size[1] / 2.0, 0.0]);
        let [low, high] =
            bounds_of(atoms.iter().flat_map(|&atom| [minus(middle(atom), half), plus(middle(atom), half)]))
                .unwrap_or_default();
        let span = minus(high, low);
        let scale = CELL.min(LONGEST / span[0].max(span[1]));
        let size = [0, 1].map(|k| (span[k] * scale) as i32 + 2 * margin);
        let mut canvas = Canvas::new(size[0].into(), size[1].into(), Color::CLEAR, &model.problem.limits)?;
        let mut shot = Shot::blank([-margin; 2], size);
        let view = View::new([scale, 0.0], [0.0, scale], [0.0; 2]);
        let is_one_model = looks[atoms[0].index()].mesh.is_some();
        for &atom in &atoms[..if is_one_model { 1 } else { atoms.len() }] {
            let figure = looks[atom.index()].figure(lattice);
            shot.draw(
                &figure.surface,
                &figure.pose.then(&Affine::moving(minus(middle(atom), low))),
                &view,
                false,
            );
        }
        for (pixel, texel) in canvas.pixels.iter_mut().zip(&shot.texels) {
            *pixel = shade(
                texel.color,
                (0.7 + (0.3 * f32::from(texel.normal[2]) - 0.15 * f32::from(texel.normal[0])) / 127.0)
                    .min(1.0),
            );
        }
        Ok(Self { canvas, frame: Frame { scale, low } })
    }
}
