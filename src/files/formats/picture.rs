//! PNG and GIF.

use std::io::Cursor;

use image::codecs::gif::{GifEncoder, Repeat};
use image::codecs::png::{CompressionType, FilterType, PngDecoder, PngEncoder};
use image::{Delay, DynamicImage, ExtendedColorType, Frame, ImageDecoder, ImageEncoder, RgbaImage};

use crate::base::error::{Error, Result, refuse};
use crate::base::limits::{Limit, Limits, product};
use crate::draw::canvas::{Canvas, PAPER};
use crate::draw::scene::Scene;
use crate::problem::art::{Art, Color};

/// A picture of art is shrunk to about this length in an animation, unless a scale is given.
const GIF_LENGTH: i32 = 1024;

pub(crate) fn read_png(bytes: &[u8], limits: &Limits) -> Result<Art> {
    if bytes.starts_with(&[0xff, 0xd8]) {
        refuse!("this is a JPEG, whose blurring makes every pixel its own colour; save the art as a PNG");
    }
    let damaged =
        |error: image::ImageError| Error::input(format!("this is not a PNG that can be read: {error}"));
    let decoder = PngDecoder::new(Cursor::new(bytes)).map_err(damaged)?;
    let (width, height) = decoder.dimensions();
    limits.check(Limit::Pixels, product([width.into(), height.into()]), "the picture has")?;
    let pixels = DynamicImage::from_decoder(decoder).map_err(damaged)?.into_rgba8();
    Art::new([width, height], pixels.pixels().map(|pixel| Color(pixel.0)).collect())
}

pub(crate) fn write_png(art: &Art) -> Result<Vec<u8>> {
    let [width, height, _] = art.extent.map(i32::unsigned_abs);
    let raw: Vec<[u8; 4]> =
        art.pixels.iter().take(width as usize * height as usize).map(|color| color.0).collect();
    let mut bytes = Vec::new();
    let encoder = PngEncoder::new_with_quality(&mut bytes, CompressionType::Level(3), FilterType::Up);
    encoder
        .write_image(raw.as_flattened(), width, height, ExtendedColorType::Rgba8)
        .map_err(|error| Error::io("make a PNG", error))?;
    Ok(bytes)
}

/// An animation that runs through `frames`, and rests on `last`.
pub(crate) fn write_gif(frames: &[Scene], last: &Scene, scale: Option<u32>) -> Result<Vec<u8>> {
    let failed = |error: image::ImageError| Error::io("make a GIF", error);
    let end = last.draw(scale)?;
    let shrink = if scale.is_none() && last.resolution() != [1; 3] {
        (end.width.max(end.height) / GIF_LENGTH).max(1)
    } else {
        1
    };
    let [width, height] = [end.width, end.height].map(|length| (length / shrink).max(1));
    if width.max(height) > u16::MAX.into() {
        refuse!("a GIF holds at most 65535 pixels a side; use a smaller scale");
    }
    let mut bytes = Vec::new();
    let mut encoder = GifEncoder::new_with_speed(&mut bytes, 30);
    encoder.set_repeat(Repeat::Infinite).map_err(failed)?;
    for (scene, milliseconds) in frames.iter().map(|frame| (frame, 80)).chain([(last, 2500)]) {
        // A frame of a nested problem is coarser than its end, so each is stretched to the same size.
        let (drawn, mut flat) =
            (scene.draw(scale)?, Canvas::new(width.into(), height.into(), PAPER, &last.limits)?);
        let source = |at: i32, to: i32, from: i32| at as usize * from as usize / to as usize;
        for (y, x) in itertools::iproduct!(0..height, 0..width) {
            flat.paint(
                x,
                y,
                drawn.pixels
                    [source(y, height, drawn.height) * drawn.width as usize + source(x, width, drawn.width)],
            );
        }
        let raw = flat.pixels.into_iter().flat_map(|color| color.0).collect();
        let picture = RgbaImage::from_raw(width as u32, height as u32, raw)
            .ok_or_else(|| Error::internal("a frame has the wrong size"))?;
        encoder
            .encode_frame(Frame::from_parts(picture, 0, 0, Delay::from_numer_denom_ms(milliseconds, 1)))
            .map_err(failed)?;
    }
    drop(encoder);
    Ok(bytes)
}
