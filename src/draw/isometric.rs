//! A shaded view from above the south-east corner. Cubes are painted from back to front.

use std::ops::Range;

use itertools::iproduct;

use super::canvas::{Canvas, mix, outline, shade};
use super::scene::Scene;
use crate::base::error::Result;
use crate::problem::art::Color;
use crate::problem::geometry::{Point, STEPS, add, points};

const LENGTH: i32 = 1000;
/// For the east, south and top faces: the light, and the two axes that lie in the face.
const FACES: [(f32, [usize; 2]); 3] = [(0.66, [1, 2]), (0.84, [0, 2]), (1.0, [0, 1])];
/// The way to the sun, one step of a shadow ray.
const SUNWARD: [Point; 2] = [[-1, 0, 1], [0, 1, 1]];

/// A pixel of a face: its offset from the cube's far bottom corner, and its place in the face, from 0 to 1.
struct Texel {
    offset: [i32; 2],
    place: [f32; 2],
}

/// A step east moves `half` right and `half / 2` down; south, as far left and down; up, `rise` up.
#[derive(Clone, Copy)]
struct View {
    half: i32,
    rise: i32,
}

impl View {
    fn project(self, [x, y, z]: Point) -> [i32; 2] {
        [(x - y) * self.half, (x + y) * self.half / 2 - z * self.rise]
    }

    /// The pixels of each face. A pixel's ray leaves the cube by the face at which it first reaches 1.
    fn texels(self) -> [Vec<Texel>; 3] {
        let mut faces = [Vec::new(), Vec::new(), Vec::new()];
        let half = self.half as f32;
        let rise = self.rise as f32;
        for (y, x) in iproduct!(-self.rise..self.half, -self.half..self.half) {
            let across = (x as f32 + 0.5) / half;
            let down = (y as f32 + 0.5) * 2.0 / half;
            let start = [(down + across) / 2.0, (down - across) / 2.0, 0.0];
            let slope = [rise / half, rise / half, 1.0];
            let exits = [0, 1, 2].map(|k| (1.0 - start[k]) / slope[k]);
            let face = (0..3).fold(2, |best, k| if exits[k] < exits[best] { k } else { best });
            let place = FACES[face].1.map(|k| start[k] + slope[k] * exits[face]);
            if place.iter().all(|&value| value >= 0.0) {
                faces[face].push(Texel { offset: [x, y], place });
            }
        }
        faces
    }
}

pub(super) fn draw(scene: &Scene, scale: Option<i32>, band: Range<i32>) -> Result<Canvas> {
    let resolution = scene.resolution();
    let extent = scene.voxel_extent(resolution)?;
    let fitting =
        (LENGTH / (extent[0] + extent[1]).max((extent[0] + extent[1]) / 2 + extent[2])).clamp(2, 32);
    let half = (scale.unwrap_or(fitting) + 1) / 2 * 2;
    let view = View { half, rise: half * 9 / 8 };
    let across = (i64::from(extent[0]) + i64::from(extent[1])) * i64::from(half);
    let height = across / 2 + i64::from(extent[2]) * i64::from(view.rise);
    let mut canvas = Canvas::band([across, height], band, Color::CLEAR, &scene.limits)?;
    let origin = [extent[1] * half, extent[2] * view.rise];
    let texels = view.texels();
    let voxel = |point: Point| scene.voxel(point, resolution);
    let is_opaque = |point: Point| voxel(point).is_some_and(|found| found.2.0[3] == 255);
    let line = if half >= 4 { 0.9 / half as f32 } else { 0.0 };

    for point in points(extent) {
        let corner = view.project(point);
        let level = origin[1] + corner[1];
        if !canvas.shows((level - view.rise).into(), (level + half).into()) {
            continue;
        }
        let Some((spot, look, color)) = voxel(point) else { continue };
        for (face, (light, axes)) in FACES.into_iter().enumerate() {
            let front = add(point, STEPS[2 * face]);
            if voxel(front).is_some_and(|found| found.2.0[3] == 255 || found.2 == color) {
                continue;
            }
            let ray =
                (0..).scan(front, |at, step: usize| Some(std::mem::replace(at, add(*at, SUNWARD[step % 2]))));
            let shadowed = face != 0 && ray.take_while(|at| at[2] < extent[2]).any(is_opaque);
            // For each edge of the face: whether a wall stands beside it, and whether the tile ends there.
            let edges = [0, 1].map(|k| {
                [STEPS[2 * axes[k] + 1], STEPS[2 * axes[k]]].map(|step| {
                    let ends = voxel(add(point, step)).is_none_or(|(other, ..)| other.piece != spot.piece);
                    (is_opaque(add(front, step)), ends && look.large && look.art.is_none())
                })
            });
            for Texel { offset, place } in &texels[face] {
                let mut light = if shadowed { light * 0.8 } else { light };
                let mut inked = false;
                for (k, end) in iproduct!(0..2, 0..2) {
                    let (walled, ends) = edges[k][end];
                    let distance = (end as f32 - place[k]).abs();
                    light *= if walled { 0.8 + 0.2 * (distance * 1.6).min(1.0) } else { 1.0 };
                    inked |= ends && distance < line;
                }
                let color = if inked { mix(color, outline(color), 0.7) } else { color };
                canvas.paint(
                    origin[0] + corner[0] + offset[0],
                    origin[1] + corner[1] + offset[1],
                    shade(color, light),
                );
            }
        }
    }
    Ok(canvas)
}
