//! PNG.

use std::io::{Cursor, Write};

use image::codecs::png::PngDecoder;
use image::{DynamicImage, ImageDecoder};
use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::base::error::{Error, Result, refuse};
use crate::base::limits::{Limit, Limits, check_memory, product};
use crate::draw::flat::Bands;
use crate::problem::art::{Art, Color};

/// The most bytes that we put in one chunk of a PNG.
const LONGEST_CHUNK: usize = 1 << 24;

fn damaged(error: image::ImageError) -> Error {
    Error::input(format!("this is not a PNG that can be read: {error}"))
}

/// Reads only the header.
fn decoder(bytes: &[u8]) -> Result<PngDecoder<Cursor<&[u8]>>> {
    if bytes.starts_with(&[0xff, 0xd8]) {
        refuse!("this is a JPEG, whose blurring makes every pixel its own colour; save the art as a PNG");
    }
    PngDecoder::new(Cursor::new(bytes)).map_err(damaged)
}

/// The pixels that the header claims.
pub(crate) fn count_pixels(bytes: &[u8]) -> Result<u64> {
    let (width, height) = decoder(bytes)?.dimensions();
    Ok(product([width.into(), height.into()]))
}

/// `extra` is the bytes for each pixel that the caller will need as well.
fn unpack(bytes: &[u8], extra: u64) -> Result<DynamicImage> {
    let pixels = count_pixels(bytes)?;
    let decoder = decoder(bytes)?;
    let needed = decoder.total_bytes().saturating_add(product([pixels, extra]));
    check_memory(needed, || format!("the picture has {pixels} pixels"))?;
    DynamicImage::from_decoder(decoder).map_err(damaged)
}

pub(crate) fn read_png(bytes: &[u8], limits: &Limits) -> Result<Art> {
    limits.check(Limit::Pixels, count_pixels(bytes)?, "the picture has")?;
    let picture = unpack(bytes, 4)?.into_rgba8();
    let size = [picture.width(), picture.height()];
    let colors = picture.pixels().map(|pixel| Color(pixel.0)).collect();
    drop(picture);
    Art::new(size, colors)
}

/// Whether a picture that `read_png` takes has two 16-bit colours that it reads as one.
pub(crate) fn loses_colors(bytes: &[u8]) -> Result<bool> {
    let kind = decoder(bytes)?.color_type();
    if kind.bytes_per_pixel() == kind.channel_count() {
        return Ok(false);
    }
    let picture = unpack(bytes, 12)?;
    let narrow = picture.to_rgba8();
    let wide = picture.into_rgba16();
    let mut first_seen = FxHashMap::default();
    let mut visible = narrow.pixels().zip(wide.pixels()).filter(|(_, wide)| wide.0[3] > 0).dedup();
    Ok(visible.any(|(narrow, wide)| *first_seen.entry(narrow.0).or_insert(wide.0) != wide.0))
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

/// An RGBA picture that is never held whole.
pub(crate) fn write_bands(bands: &Bands<'_>, out: &mut dyn Write) -> std::io::Result<()> {
    let mut encoder = png::Encoder::new(out, bands.size[0], bands.size[1]);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_deflate_compression(png::DeflateCompression::Level(1));
    encoder.set_filter(png::Filter::Up);
    let mut writer = encoder.write_header()?;
    let mut stream = writer.stream_writer_with_size(1 << 16)?;
    for band in bands.draw() {
        let pixels: Vec<[u8; 4]> =
            band.map_err(std::io::Error::other)?.pixels.into_iter().map(|color| color.0).collect();
        stream.write_all(pixels.as_flattened())?;
    }
    stream.finish()?;
    Ok(writer.finish()?)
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
