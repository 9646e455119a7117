//! The objects of a map that show a tile. Tiled draws the other kinds only as aids to editing.

use std::ops::Range;

use itertools::iproduct;

use super::canvas::Canvas;
use super::sprites::shown;
use crate::base::error::Result;
use crate::base::limits::Limits;
use crate::problem::art::{Art, Color};
use crate::problem::geometry::{Point, is_within};
use crate::problem::stamp::element::Element;
use crate::problem::stamp::gid::Gid;
use crate::problem::stamp::layout::Shape;
use crate::problem::stamp::map::{Map, ObjectLayer};

/// What the `objects` of one layer show within some columns and rows, each with its top left corner. The map has `extent`
/// cells, and its corner is at `origin`.
pub(super) fn pictures(
    window: &[Range<i64>; 2],
    (map, layer): (&Map, &ObjectLayer),
    objects: &[Element],
    (origin, extent): ([i64; 2], Point),
    limits: &Limits,
) -> Result<Vec<(Art, [i64; 2])>> {
    let number = |object: &Element, name: &str| object.number::<f64>(name).ok().flatten().unwrap_or(0.0);
    let mut objects: Vec<&Element> =
        objects.iter().filter(|object| object.flag("visible") != Some(false)).collect();
    if layer.is_top_down {
        objects.sort_by(|a, b| number(a, "y").total_cmp(&number(b, "y")));
    }
    let mut pictures = Vec::new();
    for object in objects {
        let gid = Gid(object.number("gid").ok().flatten().unwrap_or(0));
        let (Some(sprite), Some(bounds)) =
            (shown(map, gid, &layer.style, limits)?, map.object_bounds(object))
        else {
            continue;
        };
        let position = ["x", "y"].map(|name| number(object, name));
        let pivot = on_screen(position, map, extent);
        let zoom = [0, 1].map(|k| bounds[k + 2] / f64::from(sprite.art.extent[k]));
        // From the pivot to the picture's top left corner, before it is turned.
        let corner = [0, 1].map(|k| bounds[k] - position[k] + f64::from(sprite.offset[k]) * zoom[k]);
        let (sine, cosine) = number(object, "rotation").to_radians().sin_cos();
        let radius = (corner[0].abs() + bounds[2]).hypot(corner[1].abs() + bounds[3]).ceil() as i64;
        let start = [0, 1].map(|k| origin[k] + pivot[k] as i64 - radius);
        let [columns, rows] =
            [0, 1].map(|k| start[k].max(window[k].start)..(start[k] + 2 * radius + 2).min(window[k].end));
        if columns.is_empty() || rows.is_empty() {
            continue;
        }
        let mut picture =
            Canvas::new(columns.end - columns.start, rows.end - rows.start, Color::CLEAR, limits)?;
        for (y, x) in iproduct!(rows.clone(), columns.clone()) {
            let [dx, dy] = [(x - origin[0]) as f64 + 0.5 - pivot[0], (y - origin[1]) as f64 + 0.5 - pivot[1]];
            let unturned = [dx * cosine + dy * sine, dy * cosine - dx * sine];
            let [across, down] =
                [0, 1].map(|k| ((unturned[k] - corner[k]) / zoom[k]).ceil().max(0.0) as i32 - 1);
            if is_within(sprite.art.extent, [across, down, 0]) {
                picture.row((y - rows.start) as i32)[(x - columns.start) as usize] =
                    sprite.art.at([across, down, 0]);
            }
        }
        pictures.push((picture.into_art(), [columns.start, rows.start]));
    }
    Ok(pictures)
}

/// Where an object's position lies in the map's picture.
fn on_screen([x, y]: [f64; 2], map: &Map, extent: Point) -> [f64; 2] {
    let [width, height] = map.layout.cell.map(f64::from);
    match map.layout.shape {
        Shape::Isometric => [((x - y) / height + f64::from(extent[1])) * width / 2.0, (x + y) / 2.0],
        _ => [x, y],
    }
}
