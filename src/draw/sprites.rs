//! The pictures of Tiled's tiles: flipped, tinted and laid over each other.

use itertools::iproduct;

use super::canvas::Canvas;
use crate::base::error::Result;
use crate::base::limits::Limits;
use crate::problem::art::{Art, Color};
use crate::problem::geometry::{is_within, points};
use crate::problem::stamp::Stamp;
use crate::problem::stamp::gid::Gid;
use crate::problem::stamp::layout::Shape;
use crate::problem::stamp::map::{Map, Sprite, Style};

/// The picture of `gid` with its flips and a layer's tint. `None` if it has none.
pub(super) fn shown(map: &Map, gid: Gid, style: &Style, limits: &Limits) -> Result<Option<Sprite>> {
    let Some(Sprite { art, offset }) = map.sprite(gid) else { return Ok(None) };
    let art = tinted(art, style);
    if !matches!(map.layout.shape, Shape::Hexagonal(..)) {
        return Ok(Some(Sprite { art: art.turned(gid.turn()), offset: *offset }));
    }
    let flipped = Sprite { art: art.turned(Gid(gid.0 & !Gid::DIAGONAL).turn()), offset: *offset };
    match 60 * u8::from(gid.has(Gid::DIAGONAL)) + 120 * u8::from(gid.has(Gid::THIRD_TURN)) {
        0 => Ok(Some(flipped)),
        degrees => rotated(&flipped, degrees.into(), limits).map(Some),
    }
}

/// Turned clockwise about its middle.
fn rotated(sprite: &Sprite, degrees: f64, limits: &Limits) -> Result<Sprite> {
    let (sine, cosine) = degrees.to_radians().sin_cos();
    let [width, height, _] = sprite.art.extent;
    let margin = width.max(height) / 2 + 1;
    let mut canvas =
        Canvas::new((width + 2 * margin).into(), (height + 2 * margin).into(), Color::CLEAR, limits)?;
    for (y, x) in iproduct!(0..canvas.height, 0..canvas.width) {
        let dx = f64::from(x) + 0.5 - f64::from(canvas.width) / 2.0;
        let dy = f64::from(y) + 0.5 - f64::from(canvas.height) / 2.0;
        let from_x = dx * cosine + dy * sine + f64::from(width) / 2.0;
        let from_y = dy * cosine - dx * sine + f64::from(height) / 2.0;
        if is_within(sprite.art.extent, [from_x.floor() as i32, from_y.floor() as i32, 0]) {
            canvas.paint(x, y, interpolated(&sprite.art, [from_x, from_y]));
        }
    }
    Ok(Sprite { art: canvas.into_art(), offset: [sprite.offset[0] - margin, sprite.offset[1] + margin] })
}

/// The blend of the four pixels whose middles are nearest to `place`.
fn interpolated(art: &Art, place: [f64; 2]) -> Color {
    let neighbours = |axis: usize| {
        let low = (place[axis] - 0.5).floor();
        let fraction = place[axis] - 0.5 - low;
        let inside = |at: f64| (at as i32).clamp(0, art.extent[axis] - 1);
        [(inside(low), 1.0 - fraction), (inside(low + 1.0), fraction)]
    };
    let mut sums = [0.0; 3];
    let mut alpha = 0.0;
    for ((x, across), (y, down)) in iproduct!(neighbours(0), neighbours(1)) {
        let color = art.at([x, y, 0]).0.map(f64::from);
        let weight = across * down * color[3];
        (0..3).for_each(|k| sums[k] += weight * color[k]);
        alpha += weight;
    }
    let [red, green, blue] = sums.map(|sum| sum / f64::max(alpha, 1e-9));
    Color([red, green, blue, alpha].map(|value| value.round() as u8))
}

/// With a layer's tint, which Tiled multiplies into a picture as if that lay on white.
pub(super) fn tinted(art: &Art, style: &Style) -> Art {
    if style.tint == Style::PLAIN.tint {
        return art.clone();
    }
    let pixel = |&Color([red, green, blue, alpha]): &Color| {
        let on_white = |value: u8| multiply(value, alpha) + (255 - alpha);
        let color = [on_white(red), on_white(green), on_white(blue), alpha];
        Color([0, 1, 2, 3].map(|k| multiply(color[k], style.tint.0[k])))
    };
    Art { extent: art.extent, pixels: art.pixels.iter().map(pixel).collect() }
}

/// The product of two fractions of 255.
fn multiply(a: u8, b: u8) -> u8 {
    ((u32::from(a) * u32::from(b) + 127) / 255) as u8
}

/// `art` at another size, by nearest pixels. A model is seen from above.
pub(crate) fn stretched(art: &Art, [width, height]: [i32; 2]) -> Art {
    let source = |at: i32, length: i32, axis: usize| {
        (i64::from(at) * i64::from(art.extent[axis]) / i64::from(length)) as i32
    };
    let pixel = |[x, y, _]: [i32; 3]| {
        let mut column =
            (0..art.extent[2]).rev().map(|z| art.at([source(x, width, 0), source(y, height, 1), z]));
        column.find(|color| color.is_visible()).unwrap_or(Color::CLEAR)
    };
    Art { extent: [width, height, 1], pixels: points([width, height, 1]).map(pixel).collect() }
}

/// What a stack shows within its own cell. `None` if none of its tiles has a picture.
pub(crate) fn flattened(stamp: &Stamp, limits: &Limits) -> Result<Option<Art>> {
    if stamp.gids.iter().all(|&gid| stamp.map.sprite(gid).is_none()) {
        return Ok(None);
    }
    let [width, height] = stamp.map.layout.cell.map(i64::from);
    let mut canvas = Canvas::new(width, height, Color::CLEAR, limits)?;
    for (&gid, layer) in stamp.gids.iter().zip(&stamp.map.layers).filter(|(_, layer)| layer.style.visible) {
        if let Some(sprite) = shown(&stamp.map, gid, &layer.style, limits)? {
            stand(&mut canvas, &sprite, [0, height], layer.style.opacity);
        }
    }
    Ok(Some(canvas.into_art()))
}

/// Draws a sprite on the cell whose bottom left corner is `foot`.
pub(super) fn stand(canvas: &mut Canvas, sprite: &Sprite, foot: [i64; 2], opacity: f64) {
    let left = foot[0] + i64::from(sprite.offset[0]);
    let top = foot[1] + i64::from(sprite.offset[1]) - i64::from(sprite.art.extent[1]);
    lay(canvas, &sprite.art, [left, top], opacity);
}

/// Lays `art` over the canvas from its top left corner. What falls outside is cut off.
pub(crate) fn lay(canvas: &mut Canvas, art: &Art, [left, top]: [i64; 2], opacity: f64) {
    // Tiled rounds opacity down to 256ths, and then to 255ths.
    let strength = (((opacity * 256.0) as u32 * 255) >> 8) as u8;
    let [width, height, _] = art.extent.map(i64::from);
    for y in top.max(canvas.rows.start.into())..(top + height).min(canvas.rows.end.into()) {
        for x in left.max(0)..(left + width).min(canvas.width.into()) {
            let below = &mut canvas.row(y as i32)[x as usize];
            *below = over(art.pixels[((y - top) * width + x - left) as usize], *below, strength);
        }
    }
}

/// Either colour may be translucent. `strength` is the layer's opacity, from 0 to 255.
#[inline]
fn over(above: Color, below: Color, strength: u8) -> Color {
    let alpha = above.0[3];
    if alpha == 0 || strength == 0 {
        return below;
    } else if alpha == 255 && strength == 255 {
        return above;
    }
    let strength = f64::from(strength) / 255.0;
    let covered = f64::from(alpha) / 255.0 * strength;
    let showing = f64::from(below.0[3]) / 255.0 * (1.0 - covered);
    // Tiled keeps its pictures multiplied by their alpha, in eight bits, so we round at that point too.
    let channel =
        |k: usize| f64::from(multiply(above.0[k], alpha)) * strength + f64::from(below.0[k]) * showing;
    let total = covered + showing;
    Color(
        [channel(0) / total, channel(1) / total, channel(2) / total, total * 255.0]
            .map(|value| value.round() as u8),
    )
}
