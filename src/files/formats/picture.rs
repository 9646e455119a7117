//! PNG.

use std::io::{Cursor, Write};
use std::ops::Range;

use image::codecs::png::PngDecoder;
use image::{DynamicImage, ImageDecoder};
use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::base::error::{Error, Result, refuse};
use crate::base::limits::{Limit, Limits, check_memory, product};
use crate::base::parallel;
use crate::draw::bands::Bands;
use crate::draw::canvas::Canvas;
use crate::problem::art::{Art, Color};

/// The most bytes that we put in one chunk of a PNG.
const LONGEST_CHUNK: usize = 1 << 24;
/// What a row is stored as a difference from: nothing, the pixel to the left, or the row above.
const FILTER_NONE: u8 = 0;
const FILTER_SUB: u8 = 1;
const FILTER_UP: u8 = 2;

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

/// An RGBA picture that is never held whole. Its bands are drawn and packed on every core: deflate streams can
/// be joined, if all but the last end on a flush.
pub(crate) fn write_bands(bands: &Bands<'_>, out: &mut dyn Write) -> std::io::Result<()> {
    const ZLIB_HEADER: [u8; 2] = [0x78, 0x01];
    const LAST_EMPTY_BLOCK: [u8; 2] = [0x03, 0x00];
    let mut encoder = png::Encoder::new(out, bands.size[0] as u32, bands.size[1] as u32);
    encoder.set_color(png::ColorType::Rgba);
    let mut writer = encoder.write_header()?;
    writer.write_chunk(png::chunk::IDAT, &ZLIB_HEADER)?;
    let mut checksum = simd_adler32::Adler32::new();
    for group in bands.rows.chunks(parallel::threads().min(bands.rows.len().div_ceil(8)).max(2)) {
        let pack = |rows: &Range<i32>| -> std::io::Result<[Vec<u8>; 2]> {
            let lines = filtered(&bands.draw(rows.clone()).map_err(std::io::Error::other)?);
            let mut packer = flate2::write::DeflateEncoder::new(Vec::new(), flate2::Compression::fast());
            packer.write_all(&lines)?;
            Ok([lines, packer.flush_finish()?])
        };
        for band in parallel::map(group, pack) {
            let [lines, packed] = band?;
            checksum.write(&lines);
            packed.chunks(LONGEST_CHUNK).try_for_each(|part| writer.write_chunk(png::chunk::IDAT, part))?;
        }
    }
    writer
        .write_chunk(png::chunk::IDAT, &[&LAST_EMPTY_BLOCK[..], &checksum.finish().to_be_bytes()].concat())?;
    Ok(writer.finish()?)
}

/// The rows as PNG stores them: the first as it is, and each other as its difference from the one above.
fn filtered(band: &Canvas) -> Vec<u8> {
    let width = band.width as usize;
    let mut lines = Vec::with_capacity(band.rows.len() * (1 + 4 * width));
    let blank = vec![Color([0; 4]); width];
    let mut above = &blank[..];
    for row in band.pixels.chunks_exact(width) {
        lines.push(if lines.is_empty() { FILTER_NONE } else { FILTER_UP });
        lines.extend(
            row.iter()
                .zip(above)
                .flat_map(|(own, above)| [0, 1, 2, 3].map(|k| own.0[k].wrapping_sub(above.0[k]))),
        );
        above = row;
    }
    lines
}

/// The image data of a picture made of blocks of one colour. As differences from the row above, or from the
/// pixel to the left, it is nearly all zeros, and packing only runs of those is many times as fast.
fn deflate_blocky(pixels: &[Color], width: usize) -> std::io::Result<Vec<u8>> {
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
