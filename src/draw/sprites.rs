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

/// The picture of `gid` as a layer of this style shows it. `None` if it has none.
pub(super) fn shown(map: &Map, gid: Gid, style: &Style, limits: &Limits) -> Result<Option<Sprite>> {
    let Some(Sprite { art, offset }) = map.sprite(gid) else { return Ok(None) };
    let art = styled(art, style);
    if !matches!(map.layout.shape, Shape::Hexagonal(..)) {
        return Ok(Some(Sprite { art: art.turned(gid.turn()), offset: *offset }));
    }
    let flipped = Sprite { art: art.turned(Gid(gid.0 & !Gid::DIAGONAL).turn()), offset: *offset };
    match 60 * u8::from(gid.has(Gid::DIAGONAL)) + 120 * u8::from(gid.has(Gid::THIRD_TURN)) {
        0 => Ok(Some(flipped)),
        degrees => rotated(&flipped, degrees.into(), limits).map(Some),
    }
}

/// Turned clockwise about its middle. Each pixel is the nearest one, so pixel art stays sharp.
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
        let from = [from_x.floor() as i32, from_y.floor() as i32, 0];
        if is_within(sprite.art.extent, from) {
            canvas.paint(x, y, sprite.art.at(from));
        }
    }
    Ok(Sprite { art: canvas.into_art(), offset: [sprite.offset[0] - margin, sprite.offset[1] + margin] })
}

/// With a layer's tint and opacity.
pub(super) fn styled(art: &Art, style: &Style) -> Art {
    if style.tint == Style::PLAIN.tint && style.opacity == 1.0 {
        return art.clone();
    }
    // Tiled counts opacity in 256ths, rounded down.
    let opacity = (style.opacity * 256.0).floor() / 256.0;
    let factors =
        [0, 1, 2, 3].map(|k| f64::from(style.tint.0[k]) / 255.0 * if k == 3 { opacity } else { 1.0 });
    let pixel =
        |color: &Color| Color([0, 1, 2, 3].map(|k| (f64::from(color.0[k]) * factors[k]).round() as u8));
    Art { extent: art.extent, pixels: art.pixels.iter().map(pixel).collect() }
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
            stand(&mut canvas, &sprite, [0, height]);
        }
    }
    Ok(Some(canvas.into_art()))
}

/// Draws a sprite on the cell whose bottom left corner is `foot`.
pub(super) fn stand(canvas: &mut Canvas, sprite: &Sprite, foot: [i64; 2]) {
    let left = foot[0] + i64::from(sprite.offset[0]);
    let top = foot[1] + i64::from(sprite.offset[1]) - i64::from(sprite.art.extent[1]);
    lay(canvas, &sprite.art, [left, top]);
}

/// Lays `art` over the canvas from its top left corner. What falls outside is cut off.
pub(crate) fn lay(canvas: &mut Canvas, art: &Art, [left, top]: [i64; 2]) {
    let [width, height, _] = art.extent.map(i64::from);
    for y in top.max(0)..(top + height).min(canvas.height.into()) {
        for x in left.max(0)..(left + width).min(canvas.width.into()) {
            let below = &mut canvas.pixels[(y * i64::from(canvas.width) + x) as usize];
            *below = over(art.pixels[((y - top) * width + x - left) as usize], *below);
        }
    }
}

/// Either colour may be translucent.
#[inline]
fn over(above: Color, below: Color) -> Color {
    match (above.0[3], below.0[3]) {
        (0, _) => below,
        (255, _) | (_, 0) => above,
        (upper, lower) => {
            let above_share = u32::from(upper) * 255;
            let below_share = u32::from(lower) * u32::from(255 - upper);
            let total = above_share + below_share;
            let channel = |k: usize| {
                (u32::from(above.0[k]) * above_share + u32::from(below.0[k]) * below_share + total / 2)
                    / total
            };
            Color([channel(0), channel(1), channel(2), (total + 127) / 255].map(|value| value as u8))
        }
    }
}
