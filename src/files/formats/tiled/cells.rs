//! The cells of a tile layer, in any encoding.

use std::io::Read;

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use itertools::Itertools;

use crate::base::error::Result;
use crate::base::limits::{Limit, Limits, product};
use crate::problem::stamp::element::Element;
use crate::problem::stamp::gid::Gid;

/// A rectangle of cells. A layer of a finite map is one, and a layer of an infinite map any number.
pub(super) struct Chunk {
    corner: [i64; 2],
    width: u32,
    gids: Vec<Gid>,
}

impl Chunk {
    /// The cells that are not empty, each with its place in the map.
    pub fn painted(&self) -> impl Iterator<Item = ([i64; 2], Gid)> {
        let width = i64::from(self.width);
        let cells = (0..).zip(&self.gids).filter(|(_, gid)| !gid.is_empty());
        cells
            .map(move |(index, &gid)| ([self.corner[0] + index % width, self.corner[1] + index / width], gid))
    }
}

/// Decodes layers, and keeps all their cells together within the limit.
pub(super) struct Decoder {
    pub limits: Limits,
    pub cells_so_far: u64,
}

impl Decoder {
    /// `map_size` stands for the layer's own where it has none.
    pub fn chunks(&mut self, layer: &Element, map_size: [u32; 2]) -> Result<Vec<Chunk>> {
        let Some(data) = layer.child("data") else { return Ok(Vec::new()) };
        if data.child("chunk").is_some() {
            return data.all("chunk").map(|chunk| self.chunk(layer, data, Some(chunk), map_size)).collect();
        }
        if data.text.is_empty() && data.children.is_empty() {
            return Ok(Vec::new());
        }
        Ok(vec![self.chunk(layer, data, None, map_size)?])
    }

    fn chunk(
        &mut self,
        layer: &Element,
        data: &Element,
        chunk: Option<&Element>,
        map_size: [u32; 2],
    ) -> Result<Chunk> {
        let frame = chunk.unwrap_or(layer);
        let content = chunk.unwrap_or(data);
        let corner: [i32; 2] = [frame.number("x")?.unwrap_or(0), frame.number("y")?.unwrap_or(0)];
        let width = frame.number("width")?.unwrap_or(map_size[0]);
        let height = frame.number("height")?.unwrap_or(map_size[1]);
        let count = product([width.into(), height.into()]);
        self.cells_so_far = self.cells_so_far.saturating_add(count);
        self.limits.check(Limit::Cells, self.cells_so_far, "the map's layers have")?;
        let damaged = |cause: String| layer.error(format!("{cause}; save the map again from Tiled"));
        let gids: Vec<Gid> = match data.choice("encoding", &["", "csv", "base64"])? {
            "csv" => from_csv(&content.text).map_err(damaged)?,
            "base64" => {
                let compression = data.choice("compression", &["", "zlib", "gzip", "zstd"])?;
                from_base64(&content.text, compression, count).map_err(damaged)?
            }
            _ => content
                .all("tile")
                .map(|tile| tile.number("gid").map(|gid| Gid(gid.unwrap_or(0))))
                .try_collect()?,
        };
        if gids.len() as u64 != count {
            let found = if gids.len() as u64 > count { "more".to_owned() } else { gids.len().to_string() };
            return Err(damaged(format!("{width}x{height} needs {count} cells, but its data has {found}")));
        }
        Ok(Chunk { corner: corner.map(i64::from), width, gids })
    }
}

fn from_csv(text: &str) -> std::result::Result<Vec<Gid>, String> {
    let fields =
        text.split(|letter: char| letter == ',' || letter.is_whitespace()).filter(|field| !field.is_empty());
    fields
        .map(|field| field.parse().map(Gid).map_err(|_| format!("{field:.20?} is not a tile's id")))
        .collect()
}

/// Unpacks at most one cell more than `count`, however much the data would give.
fn from_base64(text: &str, compression: &str, count: u64) -> std::result::Result<Vec<Gid>, String> {
    let packed = base64_bytes(text)?;
    let failed = |error: &dyn std::fmt::Display| format!("its {compression} data is damaged ({error})");
    let source: Box<dyn Read> = match compression {
        "" => Box::new(packed.as_slice()),
        "zstd" => Box::new(
            ruzstd::decoding::StreamingDecoder::new(packed.as_slice()).map_err(|error| failed(&error))?,
        ),
        // Tiled takes either of these two under either name.
        _ if packed.starts_with(&[0x1f, 0x8b]) => Box::new(flate2::read::GzDecoder::new(packed.as_slice())),
        _ => Box::new(flate2::read::ZlibDecoder::new(packed.as_slice())),
    };
    let mut bytes = Vec::new();
    source.take(4 * (count + 1)).read_to_end(&mut bytes).map_err(|error| failed(&error))?;
    match bytes.as_chunks::<4>() {
        (words, []) => Ok(words.iter().map(|&word| Gid(u32::from_le_bytes(word))).collect()),
        _ => Err("its data ends in the middle of a cell".to_owned()),
    }
}

pub(super) fn base64_bytes(text: &str) -> std::result::Result<Vec<u8>, String> {
    let lenient = GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent);
    let letters: String = text.split_whitespace().collect();
    let decoded = GeneralPurpose::new(&base64::alphabet::STANDARD, lenient).decode(letters);
    decoded.map_err(|error| format!("its data is not base64 ({error})"))
}
