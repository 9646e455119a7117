//! Writing PNG.

use std::io::Write;
use std::ops::Range;

use itertools::Itertools;

use crate::base::error::{Error, Result};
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
                .flat_map(|(pixel, above)| [0, 1, 2, 3].map(|k| pixel.0[k].wrapping_sub(above.0[k]))),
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
