//! A picture that is being drawn.

use std::ops::Range;

use font8x8::UnicodeFonts;

use crate::base::error::Result;
use crate::base::limits::{Limit, Limits, product};
use crate::problem::art::{Art, Color};

pub(crate) const PAPER: Color = Color::rgb(250, 249, 245);
pub(crate) const INK: Color = Color::rgb(40, 42, 48);
/// The width and height of a letter.
pub(crate) const LETTER: i32 = 8;

/// Every row of any picture.
pub(crate) const WHOLE: Range<i32> = 0..i32::MAX;

pub(crate) struct Canvas {
    pub width: i32,
    pub height: i32,
    /// The rows that it holds. Whatever is drawn on others is lost.
    pub rows: Range<i32>,
    pub pixels: Vec<Color>,
}

impl Canvas {
    pub fn new(width: i64, height: i64, background: Color, limits: &Limits) -> Result<Self> {
        Self::band([width, height], WHOLE, background, limits)
    }

    /// Some rows of a picture of this size.
    pub fn band(size: [i64; 2], rows: Range<i32>, background: Color, limits: &Limits) -> Result<Self> {
        let [width, height] = size.map(|length| length.max(1));
        limits.check(Limit::Pixels, product([width as u64, height as u64]), "the picture would have")?;
        let rows = rows.start.min(height as i32)..rows.end.min(height as i32);
        let pixels = vec![background; width as usize * rows.len()];
        Ok(Self { width: width as i32, height: height as i32, rows, pixels })
    }

    /// Whether it holds any of the rows from `top` up to `bottom`.
    #[inline]
    pub fn shows(&self, top: i64, bottom: i64) -> bool {
        top < self.rows.end.into() && bottom > self.rows.start.into()
    }

    /// A row that it holds.
    #[inline]
    pub fn row(&mut self, y: i32) -> &mut [Color] {
        &mut self.pixels[(y - self.rows.start) as usize * self.width as usize..][..self.width as usize]
    }

    /// Lays `color` over the pixel, if that is on the canvas.
    #[inline]
    pub fn paint(&mut self, x: i32, y: i32, color: Color) {
        if (0..self.width).contains(&x) && self.rows.contains(&y) {
            let pixel = &mut self.row(y)[x as usize];
            *pixel = match (color.0[3], pixel.0[3]) {
                (255, _) | (_, 0) => color,
                (alpha, _) => {
                    mix(*pixel, Color([color.0[0], color.0[1], color.0[2], 255]), f32::from(alpha) / 255.0)
                }
            };
        }
    }

    pub fn rectangle(&mut self, [x, y]: [i32; 2], [width, height]: [i32; 2], color: Color) {
        let columns = x.clamp(0, self.width)..(x + width.max(0)).clamp(0, self.width);
        for row in y.max(self.rows.start)..(y + height).min(self.rows.end) {
            if color.0[3] == 255 {
                self.row(row)[columns.start as usize..columns.end as usize].fill(color);
            } else {
                columns.clone().for_each(|column| self.paint(column, row, color));
            }
        }
    }

    pub fn paste(&mut self, [x, y]: [i32; 2], other: &Self) {
        for (index, &color) in other.pixels.iter().enumerate() {
            self.paint(x + index as i32 % other.width, y + index as i32 / other.width, color);
        }
    }

    pub fn line(&mut self, from: [i32; 2], to: [i32; 2], color: Color) {
        let steps = i64::from((to[0] - from[0]).abs().max((to[1] - from[1]).abs()).max(1));
        for step in 0..=steps {
            let [x, y] = [0, 1].map(|k| from[k] + (i64::from(to[k] - from[k]) * step / steps) as i32);
            self.paint(x, y, color);
        }
    }

    /// Writes from the top left corner. A letter that the font lacks is a question mark.
    pub fn write(&mut self, [x, y]: [i32; 2], text: &str, zoom: i32, color: Color) {
        for (index, letter) in (0..).zip(text.chars()) {
            let glyph = font8x8::BASIC_FONTS
                .get(letter)
                .or(font8x8::LATIN_FONTS.get(letter))
                .or(font8x8::GREEK_FONTS.get(letter));
            let glyph = glyph.or(font8x8::BASIC_FONTS.get('?')).unwrap_or_default();
            for (row, column) in itertools::iproduct!(0..LETTER, 0..LETTER)
                .filter(|&(row, column)| glyph[row as usize] >> column & 1 == 1)
            {
                self.rectangle([x + (index * LETTER + column) * zoom, y + row * zoom], [zoom; 2], color);
            }
        }
    }

    pub fn into_art(self) -> Art {
        Art { extent: [self.width, self.height, 1], pixels: self.pixels.into() }
    }
}

/// `from`, moved a fraction of the way to `to`.
pub(crate) fn mix(from: Color, to: Color, fraction: f32) -> Color {
    Color([0, 1, 2, 3].map(|k| {
        (f32::from(from.0[k]) + (f32::from(to.0[k]) - f32::from(from.0[k])) * fraction).round() as u8
    }))
}

pub(crate) fn shade(color: Color, light: f32) -> Color {
    mix(Color([0, 0, 0, color.0[3]]), color, light)
}

/// A line colour that shows on `color`: darker, or for a colour that is dark already, lighter.
pub(crate) fn outline(color: Color) -> Color {
    if brightness(color) < 40 {
        mix(color, Color([255, 255, 255, color.0[3]]), 0.3)
    } else {
        shade(color, 0.55)
    }
}

pub(crate) fn brightness(Color([red, green, blue, _]): Color) -> u32 {
    (3 * u32::from(red) + 6 * u32::from(green) + u32::from(blue)) / 10
}

/// A soft colour at a fraction of the way round the colour wheel.
pub(crate) fn hue(turn: f32, light: f32) -> Color {
    let channel = |offset: f32| {
        let strength = (((turn + offset).fract() * 6.0 - 3.0).abs() - 1.0).clamp(0.0, 1.0);
        (light * (100.0 + 135.0 * strength)) as u8
    };
    Color::rgb(channel(0.0), channel(2.0 / 3.0), channel(1.0 / 3.0))
}
