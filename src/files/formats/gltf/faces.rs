//! Meshes for the tiles that have no model of their own: the faces of their cubes or prisms that can be seen.

use std::collections::BTreeMap;

use gltf_json::material::{AlphaMode, PbrBaseColorFactor, PbrMetallicRoughness, StrengthFactor};
use gltf_json::mesh::{Mode, Primitive, Semantic};
use gltf_json::validation::Checked::Valid;
use gltf_json::{Index, Material, Mesh};
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::document::Document;
use crate::base::error::Result;
use crate::draw::scene::Scene;
use crate::problem::art::Color;
use crate::problem::geometry::{Point, STEPS, add, points, sub};
use crate::problem::hexagons::Stagger;

/// The distance between two lines of hexagons, whose neighbours are one unit apart.
const HEXAGON_PITCH: f32 = 0.866_025_4;
/// A prism has six sides, numbered as its neighbours are, and then these.
const TOP: usize = 6;
const BOTTOM: usize = 7;

type Vector = [f32; 3];

/// One side of one voxel, which is counted from the tile's first cell.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Face {
    voxel: Point,
    side: usize,
    color: Color,
    /// Art has many colours, so they go on the vertices. A plain colour is a material.
    is_art: bool,
}

pub(super) struct Shaper<'a> {
    scene: &'a Scene,
    stagger: Option<Stagger>,
    resolution: Point,
    meshes: FxHashMap<Vec<Face>, Index<Mesh>>,
    /// By colour, or for art, by white of the same kind of opacity.
    materials: FxHashMap<Color, Index<Material>>,
}

impl<'a> Shaper<'a> {
    pub fn new(scene: &'a Scene) -> Result<Self> {
        let stagger = scene.topology.stagger();
        let resolution = if stagger.is_some() { [1; 3] } else { scene.resolution() };
        scene.voxel_extent(resolution)?;
        Ok(Self { scene, stagger, resolution, meshes: FxHashMap::default(), materials: FxHashMap::default() })
    }

    /// The middle of the bottom of a cell.
    pub fn middle(&self, cell: Point) -> Vector {
        let mut middle = [cell[0] as f32 + 0.5, cell[1] as f32 + 0.5, cell[2] as f32];
        if let Some(stagger) = self.stagger {
            middle[stagger.axis()] *= HEXAGON_PITCH;
            middle[1 - stagger.axis()] += if stagger.is_shifted(cell) { 0.5 } else { 0.0 };
        }
        middle
    }

    /// The mesh of the tile on `cells`, about the first of them. `None` if none of it can be seen.
    pub fn mesh(&mut self, cells: &[Point], name: &str, document: &mut Document) -> Option<Index<Mesh>> {
        let faces = self.faces(cells);
        if faces.is_empty() || self.meshes.contains_key(&faces) {
            return self.meshes.get(&faces).copied();
        }
        let tint = |face: &Face| match face.color.0[3] {
            _ if !face.is_art => face.color,
            255 => Color([255; 4]),
            _ => Color([255, 255, 255, 254]),
        };
        let groups = faces.iter().map(|face| ((face.is_art, tint(face)), *face)).into_group_map().into_iter();
        let primitives = groups
            .sorted_by_key(|group| group.0)
            .map(|((_, tint), faces)| self.primitive(&faces, tint, document));
        let mesh = Mesh {
            name: Some(name.to_owned()),
            primitives: primitives.collect(),
            weights: None,
            extensions: None,
            extras: None,
        };
        Some(*self.meshes.entry(faces).or_insert(document.root.push(mesh)))
    }

    fn faces(&self, cells: &[Point]) -> Vec<Face> {
        let scene = self.scene;
        let resolution = self.resolution;
        let corner = |cell: Point| [0, 1, 2].map(|k| cell[k] * resolution[k]);
        let mut faces = Vec::new();
        for point in
            cells.iter().flat_map(|&cell| points(resolution).map(move |within| add(corner(cell), within)))
        {
            let Some((_, look, color)) = scene.voxel(point, resolution) else { continue };
            let steps = match self.stagger {
                Some(stagger) => [&stagger.steps(point)[..], &STEPS[4..]].concat(),
                None => STEPS.to_vec(),
            };
            // A model need not fill its cell, so it hides nothing.
            let is_hidden = |step: Point| {
                let beyond = scene.voxel(add(point, step), resolution);
                beyond.is_some_and(|(_, other, its_color)| {
                    other.mesh.is_none() && (its_color.0[3] == 255 || its_color == color)
                })
            };
            let voxel = sub(point, corner(cells[0]));
            let is_art = look.art.is_some();
            faces.extend(steps.into_iter().positions(|step| !is_hidden(step)).map(|side| Face {
                voxel,
                side,
                color,
                is_art,
            }));
        }
        faces
    }

    /// The normal of a face, and its corners in order round it.
    fn polygon(&self, face: &Face) -> (Vector, Vec<Vector>) {
        let Some(stagger) = self.stagger else {
            let axis = face.side / 2;
            let [u, v] = [1, 2].map(|next| (face.side / 2 + next) % 3);
            let corner = |[along_u, along_v]: [i32; 2]| {
                let mut point = face.voxel;
                point[axis] += i32::from(face.side.is_multiple_of(2));
                point[u] += along_u;
                point[v] += along_v;
                [0, 1, 2].map(|k| point[k] as f32 / self.resolution[k] as f32 - if k < 2 { 0.5 } else { 0.0 })
            };
            return (
                STEPS[face.side].map(|value| value as f32),
                [[0, 0], [1, 0], [1, 1], [0, 1]].map(corner).to_vec(),
            );
        };
        let towards = |side: usize| {
            let [here, there] = [[0; 3], stagger.steps([0; 3])[side]].map(|cell| self.middle(cell));
            [there[0] - here[0], there[1] - here[1], 0.0]
        };
        // A side's ends lie half a unit along its normal, and half its length either way.
        let end = |[x, y, _]: Vector, sign: f32, z: f32| {
            let half = sign / (4.0 * HEXAGON_PITCH);
            [x / 2.0 - y * half, y / 2.0 + x * half, z]
        };
        if face.side < TOP {
            let normal = towards(face.side);
            return (
                normal,
                [(-1.0, 0.0), (1.0, 0.0), (1.0, 1.0), (-1.0, 1.0)]
                    .map(|(sign, z)| end(normal, sign, z))
                    .to_vec(),
            );
        }
        let z = if face.side == BOTTOM { 0.0 } else { 1.0 };
        // The sides in order round the hexagon.
        ([0.0, 0.0, 2.0 * z - 1.0], [0, 2, 4, 1, 3, 5].map(|side| end(towards(side), 1.0, z)).to_vec())
    }

    fn primitive(&mut self, faces: &[Face], tint: Color, document: &mut Document) -> Primitive {
        let mut positions = Vec::new();
        let mut normals = Vec::new();
        let mut colors = Vec::new();
        let mut indices = Vec::new();
        for face in faces {
            let (normal, corners) = self.polygon(face);
            let normal = upright(normal);
            let mut corners = corners.into_iter().map(upright).collect_vec();
            if !is_anticlockwise(&corners, normal) {
                corners.reverse();
            }
            let first = positions.len() as u32;
            indices.extend(
                (2..corners.len() as u32).flat_map(|corner| [first, first + corner - 1, first + corner]),
            );
            positions.extend(corners);
            normals.resize(positions.len(), normal);
            colors.resize(positions.len(), linear(face.color));
        }
        let mut attributes = BTreeMap::from([
            (Valid(Semantic::Positions), document.push_vectors(&positions)),
            (Valid(Semantic::Normals), document.push_vectors(&normals)),
        ]);
        if faces[0].is_art {
            attributes.insert(Valid(Semantic::Colors(0)), document.push_vectors(&colors));
        }
        let material = *self.materials.entry(tint).or_insert_with(|| document.root.push(material(tint)));
        Primitive {
            attributes,
            indices: Some(document.push_indices(&indices)),
            material: Some(material),
            mode: Valid(Mode::Triangles),
            targets: None,
            extensions: None,
            extras: None,
        }
    }
}

fn material(tint: Color) -> Material {
    Material {
        name: Some(tint.to_string()),
        alpha_mode: Valid(if tint.0[3] == 255 { AlphaMode::Opaque } else { AlphaMode::Blend }),
        pbr_metallic_roughness: PbrMetallicRoughness {
            base_color_factor: PbrBaseColorFactor(linear(tint)),
            metallic_factor: StrengthFactor(0.0),
            ..Default::default()
        },
        ..Material::default()
    }
}

/// As seen from where `normal` points.
fn is_anticlockwise(corners: &[Vector], normal: Vector) -> bool {
    let [u, v] = [1, 2].map(|corner| [0, 1, 2].map(|k| corners[corner][k] - corners[0][k]));
    (0..3)
        .map(|k| normal[k] * (u[(k + 1) % 3] * v[(k + 2) % 3] - u[(k + 2) % 3] * v[(k + 1) % 3]))
        .sum::<f32>()
        > 0.0
}

/// From sRGB. It is rounded, since a platform's own power may differ in the last bit.
fn linear(Color(channels): Color) -> [f32; 4] {
    [0, 1, 2, 3].map(|k| {
        let value = f64::from(channels[k]) / 255.0;
        let light = if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) };
        ((if k == 3 { value } else { light }) * 65_536.0).round() as f32 / 65_536.0
    })
}

/// From our axes to glTF's, or back.
pub(super) fn upright<T: Copy>([x, y, z]: [T; 3]) -> [T; 3] {
    [x, z, y]
}
