//! How one cell of a tile appears.

use rustc_hash::FxHashSet;

use super::canvas::hue;
use crate::base::limits::Limits;
use crate::model::catalog::{AtomId, Catalog};
use crate::problem::affine::{Affine, narrow, plus};
use crate::problem::art::{Art, Color};
use crate::problem::geometry::Point;
use crate::problem::lattice::Lattice;
use crate::problem::mesh::Mesh;
use crate::problem::stamp::Stamp;
use crate::problem::symbol::Symbol;
use crate::problem::transform::{Matrix, applied, product};
use crate::problem::turn::Turn;

#[derive(Clone, Debug)]
pub(crate) struct Look {
    pub name: String,
    pub symbol: Symbol,
    /// With art, what stands for it where it cannot be shown.
    pub color: Color,
    pub art: Option<Art>,
    pub empty: bool,
    /// Part of a tile of several cells, which is outlined.
    pub large: bool,
    /// The stack of Tiled tiles that it is, unless it is turned in a way that Tiled cannot show.
    pub stamp: Option<Stamp>,
    pub mesh: Option<PlacedMesh>,
}

/// How a tile's model lies, as seen from one of its cells.
#[derive(Clone, Debug)]
pub(crate) struct PlacedMesh {
    pub mesh: Mesh,
    pub matrix: Matrix,
    /// Where its origin lies from the middle of the cell.
    pub origin: [f64; 3],
    /// The cells of the scene across each of the tile's own.
    pub unit: Point,
}

impl PlacedMesh {
    /// From the model's own space to the scene's, about the middle of the bottom of the look's cell.
    pub fn pose(&self) -> Affine {
        let in_cell = Affine { shift: plus(narrow(self.origin), [0.5; 3]), ..Affine::turning(self.matrix) };
        let zoomed =
            Affine { shift: [-0.5, -0.5, 0.0], ..Affine::stretching(self.unit.map(|cells| cells as f32)) };
        self.mesh.to_cells().then(&in_cell).then(&zoomed)
    }
}

impl Look {
    pub fn plain(name: &str, symbol: impl Into<Symbol>, color: Color) -> Self {
        let symbol = symbol.into();
        Self {
            name: name.to_owned(),
            symbol,
            color,
            art: None,
            empty: false,
            large: false,
            stamp: None,
            mesh: None,
        }
    }

    /// For a square grid.
    pub fn turned(&self, turn: Turn) -> Self {
        let stamp = self.stamp.as_ref().and_then(|stamp| stamp.turned(turn, Lattice::SQUARES));
        let mesh = self.mesh.clone().map(|placed| PlacedMesh {
            matrix: product(Lattice::SQUARES.matrix(turn), placed.matrix),
            origin: applied(Lattice::SQUARES.matrix(turn), placed.origin),
            unit: turn.permute(placed.unit),
            ..placed
        });
        Self { art: self.art.as_ref().map(|art| art.turned(turn)), stamp, mesh, ..self.clone() }
    }

    /// The same, in a scene with so many cells across each of this one's.
    pub fn zoomed(mut self, zoom: Point) -> Self {
        self.mesh.iter_mut().for_each(|mesh| mesh.unit = [0, 1, 2].map(|k| mesh.unit[k] * zoom[k]));
        self
    }
}

fn placed_mesh(mesh: Mesh, catalog: &Catalog, atom: AtomId) -> PlacedMesh {
    let lattice = catalog.lattice;
    let orientation = &catalog[catalog[atom].orientation];
    let cell = |atom: AtomId| catalog.point_of(atom, [0; 3]).map(i64::from);
    let position =
        lattice.position(orientation.transform, &orientation.atoms().map(cell).collect::<Vec<_>>());
    let middle = lattice.middle(cell(atom));
    let origin = [0, 1, 2].map(|k| position[k] - middle[k]);
    PlacedMesh { mesh, matrix: orientation.transform.matrix(), origin, unit: [1; 3] }
}

/// The look of every atom. Tiles with no symbol or colour get ones that tell them apart.
pub(crate) fn looks(catalog: &Catalog) -> Vec<Look> {
    let atoms = || (0..catalog.atoms.len() as u32).map(AtomId);
    let mut taken: FxHashSet<Symbol> =
        atoms().filter_map(|atom| catalog.part(atom).symbol).chain(['?'.into()]).collect();
    let mut spare =
        ('a'..='z').chain('A'..='Z').chain('0'..='9').chain('\u{c0}'..='\u{24f}').chain('\u{4e00}'..);
    let symbols: Vec<Symbol> = catalog
        .tiles
        .iter()
        .map(|tile| {
            let initial = if tile.empty {
                Some('.')
            } else {
                tile.name.chars().next().filter(|letter| letter.is_alphanumeric())
            };
            tile.symbol
                .or_else(|| {
                    initial
                        .into_iter()
                        .chain(&mut spare)
                        .map(Symbol::from)
                        .find(|&letter| taken.insert(letter))
                })
                .unwrap_or('#'.into())
        })
        .collect();
    let model_colors: Vec<Option<Color>> =
        catalog.tiles.iter().map(|tile| tile.mesh.as_ref()?.surface().mean_color()).collect();
    let look = |atom: AtomId| {
        let index = catalog[atom].tile.index();
        let part = catalog.part(atom);
        let tile = &catalog.tiles[index];
        let orientation = &catalog[catalog[atom].orientation];
        let by_index = || hue(0.55 + index as f32 * 0.381_966, [1.0, 0.8, 0.92][index % 3]);
        let look = Look {
            name: tile.name.clone(),
            symbol: part.symbol.unwrap_or(symbols[index]),
            color: part
                .color
                .or_else(|| part.art.as_ref().map(Art::mean))
                .or(model_colors[index])
                .unwrap_or_else(by_index),
            art: part.art.clone(),
            empty: tile.empty,
            large: orientation.body.parts.len() > 1,
            stamp: tile.stamp.as_ref().and_then(|stamp| stamp.turned(orientation.turn, catalog.lattice)),
            mesh: tile.mesh.clone().map(|mesh| placed_mesh(mesh, catalog, atom)),
        };
        // The map's pictures were held to the limits when it was read.
        let stacked = catalog.layering.as_ref().and_then(|layering| {
            look.clone()
                .stacked(layering.atoms[atom.index()].stacks[0].0.clone(), layering, &Limits::default())
                .ok()
        });
        stacked.map_or(look, |stacked| Look { name: tile.name.clone(), ..stacked })
    };
    atoms().map(look).collect()
}
