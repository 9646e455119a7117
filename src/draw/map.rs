//! A result whose tiles came from Tiled, drawn as Tiled draws it.

use std::ops::Range;
use std::sync::Arc;

use itertools::{Itertools, iproduct};

use super::canvas::Canvas;
use super::hexagons::cell_picture;
use super::look::Look;
use super::scene::Scene;
use super::sprites::{lay, shown, stand, tinted};
use super::tile_objects;
use crate::base::error::Result;
use crate::problem::art::Color;
use crate::problem::geometry::Point;
use crate::problem::stamp::Stamp;
use crate::problem::stamp::map::{ImageLayer, Map, Sprite};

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
    let map = &stamps.map;
    let size = map.layout.size(scene.extent);
    // The picture grows to hold the layers that are offset.
    let styles =
        map.layers.iter().map(|layer| layer.style).chain(map.image_layers.iter().map(|layer| layer.style));
    let styles = styles.chain(map.object_layers.iter().map(|layer| layer.style));
    let margins = |sign: f64| {
        [0, 1].map(|k| styles.clone().map(|style| (sign * style.offset[k]).ceil() as i64).fold(0, i64::max))
    };
    let before = margins(-1.0);
    let after = margins(1.0);
    let [width, height] = [0, 1].map(|k| before[k] + size[k] + after[k]);
    let rows = band.start / scale..(band.end - 1).div_euclid(scale) + 1;
    let mut canvas = Canvas::band([width, height], rows, Color::CLEAR, &scene.limits)?;
    let origin = |offset: [f64; 2]| [0, 1].map(|k| before[k] + (offset[k] + 0.5).floor() as i64);
    for level in 0..=map.layers.len() {
        for layer in map.image_layers.iter().filter(|layer| layer.level == level && layer.style.visible) {
            draw_image_layer(&mut canvas, layer, origin(layer.style.offset));
        }
        for (layer, objects) in map.object_layers.iter().zip(&scene.riders) {
            if layer.level == level && layer.style.visible {
                let place = (origin(layer.style.offset), scene.extent);
                tile_objects::draw(&mut canvas, (map, layer), objects, place, &scene.limits)?;
            }
        }
        if let Some(layer) = map.layers.get(level).filter(|layer| layer.style.visible) {
            draw_tile_layer(&mut canvas, scene, stamps, level, origin(layer.style.offset))?;
        }
    }
    enlarged(canvas, scale, band, scene)
}

fn draw_tile_layer(
    canvas: &mut Canvas,
    scene: &Scene,
    stamps: &Stamps,
    level: usize,
    origin: [i64; 2],
) -> Result<()> {
    let map = &stamps.map;
    let style = &stamps.map.layers[level].style;
    let sprite_of = |look: &Look, stamp: &Option<Stamp>| {
        let stand_in = || Sprite { art: tinted(&cell_picture(look, &map.layout), style), offset: [0; 2] };
        match stamp {
            Some(stamp) if look.art.is_some() => shown(map, stamp.gids[level], style, &scene.limits),
            Some(stamp) => Ok((!stamp.gids[level].is_empty()).then(stand_in)),
            None => Ok((level == 0).then(stand_in)),
        }
    };
    let mut sprites: Vec<Option<Sprite>> = scene.looks.iter().map(|_| None).collect();
    let mut is_made = vec![false; scene.looks.len()];
    for spot in &scene.spots {
        let index = spot.look as usize;
        if is_made.get(index) == Some(&false) && !scene.looks[index].empty {
            sprites[index] = sprite_of(&scene.looks[index], &stamps.of_looks[index])?;
            is_made[index] = true;
        }
    }
    let sprite_at = |cell: Point| sprites[scene.at(cell)?.0.look as usize].as_ref();
    let is_shown = |cell: Point, foot: i64| {
        sprite_at(cell).is_some_and(|sprite| {
            let bottom = origin[1] + foot + i64::from(sprite.offset[1]);
            canvas.shows(bottom - i64::from(sprite.art.extent[1]), bottom)
        })
    };
    for cell in map.layout.drawing_order(scene.extent, is_shown) {
        let Some(sprite) = sprite_at(cell) else { continue };
        let foot = map.layout.foot(cell, scene.extent);
        stand(canvas, sprite, [origin[0] + foot[0], origin[1] + foot[1]], style.opacity);
    }
    Ok(())
}

fn draw_image_layer(canvas: &mut Canvas, layer: &ImageLayer, origin: [i64; 2]) {
    let Some(art) = &layer.art else { return };
    let art = tinted(art, &layer.style);
    let starts = |axis: usize, end: i32| match layer.repeats[axis] {
        true => {
            let step = i64::from(art.extent[axis]);
            (origin[axis].rem_euclid(step) - step..end.into()).step_by(step as usize).collect_vec()
        }
        false => vec![origin[axis]],
    };
    for (top, left) in iproduct!(starts(1, canvas.height), starts(0, canvas.width)) {
        lay(canvas, &art, [left, top], layer.style.opacity);
    }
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
