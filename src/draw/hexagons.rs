//! Pictures of hexagons. They lie on whole pixels, just as in a Tiled map of the same result.

use std::ops::Range;

use itertools::iproduct;

use super::canvas::{Canvas, mix, outline, shade};
use super::collage::{Collage, Content, Ply};
use super::hexagons;
use super::look::Look;
use super::scene::Scene;
use super::sprites::stretched;
use crate::base::error::Result;
use crate::problem::art::{Art, Color};
use crate::problem::geometry::points;
use crate::problem::hexagons::Stagger;
use crate::problem::lattice::Lattice;
use crate::problem::stamp::layout::{Layout, Shape};
use crate::problem::stamp::map::Sprite;

/// Below this many pixels across, a hexagon has no room for an outline.
const OUTLINED: f32 = 8.0;

/// Nearly regular hexagons, whose centres are `spacing` apart, rounded up to an even number.
pub(crate) fn layout(stagger: Stagger, spacing: i32) -> Layout {
    let width = spacing + spacing % 2;
    let tip = ((width as f32 / 12.0_f32.sqrt()).round() as i32).max(1);
    let cell = if stagger.columns { [4 * tip, width] } else { [width, 4 * tip] };
    Layout::new(Shape::Hexagonal(stagger, 2 * tip), cell)
}

pub(super) fn draw(scene: &Scene, layout: &Layout, band: Range<i32>) -> Result<Canvas> {
    let mut canvas = collage(scene, layout)?.draw(scene, band)?;
    if scene.looks.iter().any(|look| look.large && look.art.is_none()) {
        outline_large_tiles(&mut canvas, scene, layout);
    }
    Ok(canvas)
}

/// Without the outlines of large tiles.
pub(super) fn collage(scene: &Scene, layout: &Layout) -> Result<Collage> {
    let sprite =
        |look: usize| Ok(Some(Sprite { art: cell_picture(&scene.looks[look], layout), offset: [0; 2] }));
    let content = Content::Tiles { origin: [0; 2], sprites: scene.sprites(sprite)? };
    Ok(Collage {
        size: layout.size(scene.extent),
        layout: *layout,
        origin: [0; 2],
        plies: vec![Ply { opacity: 1.0, content }],
    })
}

/// Draws a heavier line where a tile of several cells ends.
fn outline_large_tiles(canvas: &mut Canvas, scene: &Scene, layout: &Layout) {
    let lattice = scene.topology.lattice();
    let pixels_per_unit = [0, 1].map(|k| f64::from(layout.cell[k]) / lattice.shape.size[k]);
    let thickness = (layout.cell[0] / 12).max(1);
    for cell in points(scene.extent) {
        let Some((spot, look)) = scene.at(cell).filter(|(_, look)| look.large && look.art.is_none()) else {
            continue;
        };
        let [left, foot] = layout.foot(cell, scene.extent);
        if look.empty
            || !canvas.shows(foot - i64::from(layout.cell[1] + thickness), foot + i64::from(thickness))
        {
            continue;
        }
        let middle =
            [left as f64 + f64::from(layout.cell[0]) / 2.0, foot as f64 - f64::from(layout.cell[1]) / 2.0];
        let ends = |&side: &usize| {
            scene.at(lattice.neighbour(cell, side)).is_none_or(|(other, _)| other.piece != spot.piece)
        };
        for (side, across, down) in iproduct!((0..lattice.up()).filter(ends), 0..thickness, 0..thickness) {
            let [from, to] = corners_of(lattice, side).map(|corner| {
                [0, 1].map(|k| {
                    (middle[k] + corner[k] * pixels_per_unit[k]) as i32 + [across, down][k] - thickness / 2
                })
            });
            canvas.line(from, to, shade(look.color, 0.4));
        }
    }
}

/// The two ends of a hexagon's side, from its middle. They lie half a unit along its normal, and half its length either way.
pub(crate) fn corners_of(lattice: Lattice, side: usize) -> [[f64; 2]; 2] {
    let [x, y, _] = lattice.vector(lattice.step(side));
    [-1.0, 1.0].map(|sign| sign / 12.0_f64.sqrt()).map(|half| [x / 2.0 - y * half, y / 2.0 + x * half])
}

/// The outlined hexagon that fills `art`, with two straight sides of length `side`. At 0 it is a diamond.
pub(super) fn cut_out(art: &Art, flat_topped: bool, side: i32) -> Art {
    // The tips point along one axis, and the straight sides face along the other.
    let (to_tip, to_side) = if flat_topped { (0, 1) } else { (1, 0) };
    let half = art.extent.map(|length| length as f32 / 2.0);
    let slope = (half[to_tip] - side as f32 / 2.0) / half[to_side];
    let pixel = |point: [i32; 3]| {
        let from_middle = [0, 1].map(|k| (point[k] as f32 + 0.5 - half[k]).abs());
        let below_slant = half[to_tip] - slope * from_middle[to_side] - from_middle[to_tip];
        let depth = (below_slant / slope.hypot(1.0)).min(half[to_side] - from_middle[to_side]);
        let color = art.at(point);
        match depth {
            ..-0.001 => Color::CLEAR,
            _ if 2.0 * half[to_side] < OUTLINED => color,
            _ => mix(color, outline(color), 0.6 * (1.2 - depth).clamp(0.0, 1.0)),
        }
    };
    Art { extent: art.extent, pixels: points(art.extent).map(pixel).collect() }
}

/// A look as a picture that fills one cell of `layout`.
pub(crate) fn cell_picture(look: &Look, layout: &Layout) -> Art {
    let plain = || Art { extent: [1; 3], pixels: [look.color].into() };
    let art = stretched(&look.art.clone().unwrap_or_else(plain), layout.cell);
    match layout.shape {
        Shape::Orthogonal => art,
        Shape::Isometric | Shape::Staggered(_) => hexagons::cut_out(&art, false, 0),
        Shape::Hexagonal(stagger, side) => hexagons::cut_out(&art, stagger.columns, side),
    }
}
