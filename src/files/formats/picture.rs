//! PNG and GIF.

use std::io::{Cursor, Write};

use image::codecs::gif::{GifEncoder, Repeat};
use image::codecs::png::PngDecoder;
use image::{Delay, DynamicImage, Frame, ImageDecoder, RgbaImage};
use itertools::Itertools;

use crate::base::error::{Error, Result, refuse};
use crate::base::limits::{Limit, Limits, product};
use crate::draw::canvas::{Canvas, PAPER};
use crate::draw::scene::Scene;
use crate::problem::art::{Art, Color};

/// A picture of art is shrunk to about this length in an animation, unless a scale is given.
const GIF_LENGTH: i32 = 1024;
/// The most bytes that we put in one chunk of a PNG.
const LONGEST_CHUNK: usize = 1 << 24;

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

/// The lowest layer of `art`.
pub(crate) fn write_png(art: &Art) -> Result<Vec<u8>> {
    let [width, height, _] = art.extent.map(|length| length as usize);
    write_pixels(&art.pixels[..width * height], width)
}

/// An RGBA picture of `pixels`, in rows of `width`.
pub(crate) fn write_pixels(pixels: &[Color], width: usize) -> Result<Vec<u8>> {
    let rows = || pixels.chunks_exact(width);
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width as u32, rows().len() as u32);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_deflate_compression(png::DeflateCompression::Level(3));
    encoder.set_filter(png::Filter::Up);
    let repeated_rows = rows().tuple_windows().filter(|(above, row)| above == row).count();
    let written = encoder.write_header().and_then(|mut writer| {
        if 4 * repeated_rows >= 3 * rows().len() {
            for part in deflate_blocky(pixels, width)?.chunks(LONGEST_CHUNK) {
                writer.write_chunk(png::chunk::IDAT, part)?;
            }
        } else {
            let mut stream = writer.stream_writer_with_size(1 << 16)?;
            let mut line = Vec::new();
            for row in rows() {
                line.clear();
                line.extend(row.iter().map(|color| color.0));
                stream.write_all(line.as_flattened())?;
            }
            stream.finish()?;
        }
        writer.finish()
    });
    written.map_err(|error| Error::io("make a PNG", error))?;
    Ok(bytes)
}

/// The image data of a picture made of blocks of one colour. As differences from the row above, or from the
/// pixel to the left, it is nearly all zeros, and packing only runs of those is many times as fast.
fn deflate_blocky(pixels: &[Color], width: usize) -> std::io::Result<Vec<u8>> {
    const FILTER_SUB: u8 = 1;
    const FILTER_UP: u8 = 2;
    let mut compressor = fdeflate::Compressor::new(Vec::new())?;
    let mut same_as_above = vec![0; 1 + 4 * width];
    same_as_above[0] = FILTER_UP;
    let mut line = Vec::new();
    let mut above: &[Color] = &[];
    for row in pixels.chunks_exact(width) {
        if std::mem::replace(&mut above, row) == row {
            compressor.write_data(&same_as_above)?;
            continue;
        }
        line.clear();
        line.push(FILTER_SUB);
        let mut left = [0_u8; 4];
        for color in row {
            line.extend((0..4).map(|channel| color.0[channel].wrapping_sub(left[channel])));
            left = color.0;
        }
        compressor.write_data(&line)?;
    }
    compressor.finish()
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
