//! Pictures of one layer: squares, hexagons and graphs.

use std::ops::Range;

use itertools::iproduct;

use super::canvas::{Canvas, INK, LETTER, PAPER, WHOLE, brightness, mix, outline};
use super::collage::Collage;
use super::hexagons;
use super::map::{self, Stamps};
use super::scene::Scene;
use crate::base::error::Result;
use crate::problem::art::Color;
use crate::problem::geometry::{STEPS, add, points};
use crate::problem::graph::Graph;
use crate::problem::hexagons::Stagger;
use crate::problem::topology::Topology;

/// The length in pixels that a picture aims for when no scale is given.
const LENGTH: i32 = 768;
/// Below this many pixels across, a cell has no room for an outline.
const OUTLINED: i32 = 3;

fn has_art(scene: &Scene) -> bool {
    scene.looks.iter().any(|look| look.art.is_some())
}

/// With none of its pictures to hand, a map is drawn in plain colours like any other result.
fn stamps_to_draw(scene: &Scene) -> Option<Stamps> {
    Stamps::of(scene).filter(|_| has_art(scene))
}

/// What the picture is made of, if the scene is a Tiled map, or hexagons with art and no outlines.
pub(crate) fn collage(scene: &Scene) -> Result<Option<Collage>> {
    if scene.is_solid() {
        return Ok(None);
    } else if let Some(stamps) = stamps_to_draw(scene) {
        return map::collage(scene, &stamps, WHOLE).map(Some);
    }
    let has_outlines = scene.looks.iter().any(|look| look.large && look.art.is_none());
    let stagger = scene.topology.stagger().filter(|_| has_art(scene) && !has_outlines);
    let layout = stagger.map(|stagger| hexagons::layout(stagger, hexagon_spacing(scene, stagger)));
    layout.map(|layout| hexagons::collage(scene, &layout)).transpose()
}

pub(super) fn draw(scene: &Scene, scale: Option<i32>, band: Range<i32>) -> Result<Canvas> {
    if let Some(stamps) = stamps_to_draw(scene) {
        return map::draw(scene, &stamps, scale.unwrap_or(1), band);
    }
    match (&scene.topology, scene.in_rows()) {
        (_, Some(rows)) => lettered(&rows, scale, band),
        (Topology::Graph(graph), _) => ring(scene, graph, scale.unwrap_or(40), band),
        (Topology::Grid(lattice), _) => match lattice.stagger {
            Some(stagger) => hexagons::draw(
                scene,
                &hexagons::layout(stagger, scale.unwrap_or_else(|| hexagon_spacing(scene, stagger))),
                band,
            ),
            None => squares(scene, scale.unwrap_or(usual_scale(scene)), band),
        },
    }
}

fn fitting(scene: &Scene) -> i32 {
    let least = if scene.looks.iter().any(|look| look.large) { OUTLINED + 1 } else { 1 };
    (LENGTH / scene.extent[0].max(scene.extent[1])).clamp(least, 40)
}

/// Large enough for all of the art to show, unless the picture would then be huge.
fn hexagon_spacing(scene: &Scene, stagger: Stagger) -> i32 {
    const LONGEST_WITH_ART: i32 = 4096;
    let of_art =
        scene.resolution()[1 - stagger.axis()].min(LONGEST_WITH_ART / scene.extent[0].max(scene.extent[1]));
    fitting(scene).max(of_art).max(8)
}

fn usual_scale(scene: &Scene) -> i32 {
    if scene.resolution() == [1; 3] { fitting(scene) } else { 1 }
}

fn squares(scene: &Scene, scale: i32, band: Range<i32>) -> Result<Canvas> {
    let resolution = scene.resolution();
    let length = |axis: usize| i64::from(scene.extent[axis]) * i64::from(resolution[axis]) * i64::from(scale);
    let mut canvas = Canvas::band([length(0), length(1)], band, Color::CLEAR, &scene.limits)?;
    let [width, height] = [0, 1].map(|axis| resolution[axis] * scale);
    let rows = canvas.rows.start / height..(canvas.rows.end - 1).div_euclid(height) + 1;
    let extent = [scene.extent[0], rows.len() as i32, 1];
    let line = (width.min(height) / 16).max(1);
    for cell in points(extent).map(|cell| add(cell, [0, rows.start, 0])) {
        let Some((spot, look)) = scene.at(cell).filter(|found| !found.1.empty) else { continue };
        let corner = [cell[0] * width, cell[1] * height];
        if let Some(art) = &look.art {
            for (y, x) in iproduct!(0..height, 0..width) {
                canvas.paint(
                    corner[0] + x,
                    corner[1] + y,
                    art.at([x * art.extent[0] / width, y * art.extent[1] / height, 0]),
                );
            }
            continue;
        }
        canvas.rectangle(corner, [width, height], look.color);
        if !look.large || width.min(height) < OUTLINED {
            continue;
        }
        // The eight neighbours, so that inner corners are closed too.
        for (across, down) in iproduct!([STEPS[1], [0; 3], STEPS[0]], [STEPS[3], [0; 3], STEPS[2]]) {
            let step = add(across, down);
            if scene.at(add(cell, step)).is_none_or(|(other, _)| other.piece != spot.piece) {
                let band = |step: i32, length: i32| {
                    [(0, line), (0, length), (length - line, line)][(step + 1) as usize]
                };
                let (x, wide) = band(step[0], width);
                let (y, high) = band(step[1], height);
                canvas.rectangle([corner[0] + x, corner[1] + y], [wide, high], outline(look.color));
            }
        }
    }
    Ok(canvas)
}

fn letter_on(canvas: &mut Canvas, centre: [i32; 2], symbol: char, color: Color, room: i32) {
    let zoom = room / (2 * LETTER);
    let ink = if brightness(color) < 110 { PAPER } else { INK };
    canvas.write(centre.map(|value| value - zoom * LETTER / 2), &symbol.to_string(), zoom, ink);
}

/// A graph's nodes in rows, each with its tile's symbol.
fn lettered(scene: &Scene, scale: Option<i32>, band: Range<i32>) -> Result<Canvas> {
    let mut canvas = squares(scene, scale.unwrap_or(usual_scale(scene)), band)?;
    let size = canvas.width / scene.extent[0];
    for cell in points(scene.extent).filter(|_| size >= 2 * LETTER) {
        let Some((_, look)) = scene.at(cell).filter(|found| found.1.art.is_none()) else { continue };
        let corner = [cell[0] * size, cell[1] * size];
        [[size, 1], [1, size]]
            .into_iter()
            .for_each(|edge| canvas.rectangle(corner, edge, outline(look.color)));
        letter_on(&mut canvas, corner.map(|value| value + size / 2), look.symbol.base(), look.color, size);
    }
    Ok(canvas)
}

/// The nodes round a circle, each `size` across and labelled with its name.
fn ring(scene: &Scene, graph: &Graph, size: i32, band: Range<i32>) -> Result<Canvas> {
    let count = scene.spots.len() as f32;
    let radius = (count * size as f32 * 0.3).clamp(3.0 * size as f32, 2000.0_f32.max(3.0 * size as f32));
    let middle = radius as i32 + 2 * size;
    let mut canvas = Canvas::band([2 * i64::from(middle); 2], band, PAPER, &scene.limits)?;
    let place = |node: u32| {
        let (sine, cosine) = (node as f32 / count * std::f32::consts::TAU).sin_cos();
        [middle + (radius * sine) as i32, middle - (radius * cosine) as i32]
    };
    graph.edges.iter().for_each(|edge| canvas.line(place(edge.from), place(edge.to), mix(PAPER, INK, 0.4)));
    for (node, name) in (0..).zip(graph.nodes.iter()) {
        let centre = place(node);
        let look = scene.at([node as i32, 0, 0]).map(|found| found.1);
        let color = look.map_or(mix(PAPER, INK, 0.15), |look| look.color);
        for (dy, dx) in iproduct!(-size / 2..=size / 2, -size / 2..=size / 2)
            .filter(|(dy, dx)| 4 * (dx * dx + dy * dy) <= size * size)
        {
            canvas.paint(centre[0] + dx, centre[1] + dy, color);
        }
        letter_on(&mut canvas, centre, look.map_or(' ', |look| look.symbol.base()), color, size);
        let below = if centre[1] >= middle { size / 2 + 3 } else { -size / 2 - 3 - LETTER };
        canvas.write([centre[0] - name.chars().count() as i32 * LETTER / 2, centre[1] + below], name, 1, INK);
    }
    Ok(canvas)
}
