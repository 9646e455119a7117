//! A result whose tiles came from Tiled, drawn as Tiled draws it.

use std::ops::Range;
use std::sync::Arc;

use itertools::{Itertools, iproduct};

use super::canvas::Canvas;
use super::collage::{Collage, Content, Ply};
use super::hexagons::cell_picture;
use super::scene::Scene;
use super::sprites::{shown, tinted};
use super::tile_objects;
use crate::base::error::Result;
use crate::base::limits::{Limit, Limits, product};
use crate::problem::art::{Art, Color};
use crate::problem::stamp::Stamp;
use crate::problem::stamp::map::{ImageLayer, Map, Sprite, Style};

/// A scene's tiles in the terms of one map.
pub(crate) struct Stamps {
    pub map: Arc<Map>,
    /// For each look. One with no stamp, such as a tile of the problem file's own, goes on the lowest layer.
    pub of_looks: Vec<Option<Stamp>>,
}

impl Stamps {
    /// `None` unless some tiles came from Tiled, from maps that agree with each other and with the grid.
    pub fn of(scene: &Scene) -> Option<Self> {
        let map = Map::common(scene.looks.iter().filter_map(|look| look.stamp.as_ref())).ok()??;
        let suits = !scene.topology.is_graph() && map.layout.stagger() == scene.topology.stagger();
        let of_looks = scene.looks.iter().map(|look| look.stamp.as_ref()?.translated(&map)).collect();
        suits.then_some(Self { map, of_looks })
    }
}

pub(super) fn draw(scene: &Scene, stamps: &Stamps, scale: i32, band: Range<i32>) -> Result<Canvas> {
    let rows = band.start / scale..(band.end - 1).div_euclid(scale) + 1;
    let canvas = collage(scene, stamps, rows.clone())?.draw(scene, rows)?;
    enlarged(canvas, scale, band, scene)
}

/// What lies outside these `rows` of the picture may be left out.
pub(super) fn collage(scene: &Scene, stamps: &Stamps, rows: Range<i32>) -> Result<Collage> {
    let map = &stamps.map;
    let styles =
        map.layers.iter().map(|layer| layer.style).chain(map.image_layers.iter().map(|layer| layer.style));
    let styles = styles.chain(map.object_layers.iter().map(|layer| layer.style));
    let margins = |sign: f64| {
        [0, 1].map(|k| styles.clone().map(|style| (sign * style.offset[k]).ceil() as i64).fold(0, i64::max))
    };
    let before = margins(-1.0);
    let after = margins(1.0);
    let grid = map.layout.size(scene.extent);
    let size = [0, 1].map(|k| before[k] + grid[k] + after[k]);
    let window = [0..size[0], i64::from(rows.start).max(0)..i64::from(rows.end).min(size[1])];
    let origin = |style: &Style| [0, 1].map(|k| before[k] + (style.offset[k] + 0.5).floor() as i64);
    let mut plies = Vec::new();
    let mut add = |style: &Style, content: Content| plies.push(Ply { opacity: style.opacity, content });
    for level in 0..=map.layers.len() {
        for layer in map.image_layers.iter().filter(|layer| layer.level == level && layer.style.visible) {
            add(&layer.style, Content::Pictures(images(layer, origin(&layer.style), size, &scene.limits)?));
        }
        for (layer, objects) in map.object_layers.iter().zip(&scene.riders) {
            if layer.level == level && layer.style.visible {
                let place = (origin(&layer.style), scene.extent);
                let pictures = tile_objects::pictures(&window, (map, layer), objects, place, &scene.limits)?;
                add(&layer.style, Content::Pictures(pictures));
            }
        }
        if let Some(layer) = map.layers.get(level).filter(|layer| layer.style.visible) {
            let sprites = scene.sprites(|look| sprite(scene, stamps, look, level))?;
            add(&layer.style, Content::Tiles { origin: origin(&layer.style), sprites });
        }
    }
    Ok(Collage { size, layout: map.layout, origin: before, plies })
}

/// What the look with this `number` shows on one tile layer.
fn sprite(scene: &Scene, stamps: &Stamps, number: usize, level: usize) -> Result<Option<Sprite>> {
    let map = &stamps.map;
    let style = &map.layers[level].style;
    let look = &scene.looks[number];
    let stand_in = || Sprite { art: tinted(&cell_picture(look, &map.layout), style), offset: [0; 2] };
    match &stamps.of_looks[number] {
        Some(stamp) if look.art.is_some() => shown(map, stamp.gids[level], style, &scene.limits),
        Some(stamp) => Ok((!stamp.gids[level].is_empty()).then(stand_in)),
        None => Ok((level == 0).then(stand_in)),
    }
}

/// The layer's picture at each place where it lies, in a whole of this `size`.
fn images(
    layer: &ImageLayer,
    origin: [i64; 2],
    size: [i64; 2],
    limits: &Limits,
) -> Result<Vec<(Art, [i64; 2])>> {
    let Some(art) = &layer.art else { return Ok(Vec::new()) };
    limits.check(Limit::Pixels, product(size.map(i64::unsigned_abs)), "the picture would have")?;
    let art = tinted(art, &layer.style);
    let starts = |axis: usize| match layer.repeats[axis] {
        true => {
            let step = i64::from(art.extent[axis]);
            (origin[axis].rem_euclid(step) - step..size[axis]).step_by(step as usize).collect_vec()
        }
        false => vec![origin[axis]],
    };
    Ok(iproduct!(starts(1), starts(0)).map(|(top, left)| (art.clone(), [left, top])).collect())
}

fn enlarged(canvas: Canvas, scale: i32, band: Range<i32>, scene: &Scene) -> Result<Canvas> {
    if scale == 1 {
        return Ok(canvas);
    }
    let [width, height] = [canvas.width, canvas.height].map(|length| i64::from(length) * i64::from(scale));
    let mut large = Canvas::band([width, height], band, Color::CLEAR, &scene.limits)?;
    for ((y, x), &color) in iproduct!(canvas.rows.clone(), 0..canvas.width).zip(&canvas.pixels) {
        large.rectangle([x * scale, y * scale], [scale; 2], color);
    }
    Ok(large)
}
