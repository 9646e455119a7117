//! Kits: from a pack's art to its tiles, their sockets and their weights. Nothing here touches a file.
//!
//! First the pieces are *read*, by `models` or `pictures`: that gives the cell, each tile's shape, and a *profile* of each
//! outer face. `matching` sorts the profiles into *kinds*, `forgiving` merges those that are only a flaw apart,
//! `tolerance` finds how strictly to do that, and `draft` makes sockets of what is left.

mod colors;
pub(crate) mod copies;
pub(crate) mod draft;
mod footprint;
mod forgiving;
mod matching;
mod measure;
mod models;
pub(crate) mod names;
mod pairing;
mod pictures;
mod plumb;
mod profile;
mod remarks;
mod section;
mod skyline;
mod stacking;
pub(crate) mod symmetry;
mod tolerance;
pub(crate) mod trim;
mod upright;
mod weights;

use itertools::Itertools;

use crate::problem::affine::Vector;
use crate::problem::art::Art;
use crate::problem::geometry::{Point, Size, add};
use crate::problem::lattice::Lattice;
use crate::problem::mesh::Mesh;
use crate::problem::tile::Rotations;
use profile::{Layout, Profile};

/// Something in a pack that may be a tile.
pub(crate) struct Piece {
    pub name: String,
    /// Within the pack.
    pub file: String,
    /// Its part of its picture: x, y, width and height.
    pub crop: Option<[i32; 4]>,
    /// The pixels between its cells in that part, which its content is without.
    pub crop_spacing: u32,
    /// Whether its file is a sprite sheet.
    pub is_sprite: bool,
    pub content: Content,
    /// Whether the user has said that it is a tile.
    pub is_kept: bool,
}

impl Piece {
    /// Its file, or its name if it is only a part of that.
    fn title(&self) -> String {
        if self.is_sprite { self.name.clone() } else { self.file.clone() }
    }

    pub fn picture(&self) -> Option<&Art> {
        if let Content::Picture(art) = &self.content { Some(art) } else { None }
    }
}

/// The pieces of one kit are all of one kind.
pub(crate) enum Content {
    Model(Mesh),
    Voxels(Art),
    Picture(Art),
}

/// What the user has said. The rest is guessed.
#[derive(Clone, Default)]
pub(crate) struct Settings {
    pub size: Option<Size>,
    pub cell_width: Option<f32>,
    /// That of a layer, or of a picture.
    pub cell_height: Option<f32>,
    /// The middle of the bottom of a cell, in the models' units and our axes.
    pub origin: Option<Vector>,
    pub lattice: Option<Lattice>,
    pub stacks: Option<bool>,
    pub rotations: Option<Rotations>,
    pub mirror: Option<bool>,
    /// The percentage of a face that may differ from one that it fits.
    pub tolerance: Option<u32>,
}

impl Settings {
    /// The size of a picture of one cell, if the user gave it.
    fn cell_pixels(&self) -> Option<Point> {
        let width = self.cell_width?;
        Some([width, self.cell_height.unwrap_or(width), 1.0].map(|length| (length as i32).max(1)))
    }
}

/// How a kit's faces are looked at.
#[derive(Clone, Copy, PartialEq)]
enum Method {
    /// The pixels along each edge.
    Edges,
    /// The height and the colour of the ground along each side.
    Skylines,
    /// What is solid across each whole face, the top and the bottom too.
    Sections,
}

/// A pack, measured and looked at.
struct Reading {
    method: Method,
    lattice: Lattice,
    /// Its width and its height.
    cell: [f32; 2],
    rotations: Rotations,
    mirror: bool,
    /// The layout of the sides' profiles, and that of the tops' and bottoms' if they have one of their own.
    layouts: Vec<Layout>,
    tiles: Vec<Shaped>,
    /// The pieces that are no tiles, and why.
    left_out: Vec<(usize, String)>,
    /// A sign that all of it was misread.
    doubt: Option<&'static str>,
}

/// A piece that is a tile.
struct Shaped {
    /// `None` for air that the pack lacks.
    piece: Option<usize>,
    /// Offsets on the lattice.
    cells: Vec<Point>,
    /// Where the middle of the bottom of the cell at offset zero lies in its model.
    anchor: Vector,
    /// How much there is to see: its triangles, or its contrast. It is 0 for air.
    detail: usize,
    faces: Vec<Face>,
}

struct Face {
    cell: Point,
    side: usize,
    profile: Profile,
    /// For a picture: the same with its grain smoothed out.
    blurred: Option<Profile>,
}

/// Each cell and side of a shape that has no cell of it beyond, among the first `sides` of the lattice.
fn outer_faces(cells: &[Point], sides: usize, lattice: Lattice) -> Vec<(Point, usize)> {
    let faces = itertools::iproduct!(cells.iter().copied(), 0..sides);
    faces.filter(|&(cell, side)| !cells.contains(&add(cell, lattice.step(side)))).collect()
}

/// The first of the commonest items, by whether two are `alike`; and how many are like it.
fn commonest<T: Copy>(items: &[T], alike: impl Fn(T, T) -> bool) -> Option<(T, usize)> {
    let counted = items.iter().map(|&item| (item, items.iter().filter(|&&other| alike(item, other)).count()));
    counted.collect_vec().into_iter().rev().max_by_key(|entry| entry.1)
}
