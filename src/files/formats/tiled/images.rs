//! The pictures that tile sets and image layers name.

use std::io::Cursor;
use std::path::{Path, PathBuf};

use image::{DynamicImage, ImageDecoder, ImageReader};
use rustc_hash::FxHashMap;

use super::cells::base64_bytes;
use crate::base::error::{Error, Result};
use crate::base::limits::{Limit, Limits, product};
use crate::files::disk::{self, guarded};
use crate::files::reader::Reader;
use crate::problem::art::{Art, Color};
use crate::problem::stamp::element::Element;

/// Reads each picture once. One that cannot be read earns a warning, since the map is of use without it.
pub(super) struct Images<'a> {
    pub reader: &'a mut Reader,
    /// The map or tile set that warnings are about.
    subject: &'a Path,
    known: FxHashMap<(PathBuf, Option<Color>), Option<Art>>,
    pixels_so_far: u64,
}

impl<'a> Images<'a> {
    pub fn new(reader: &'a mut Reader, subject: &'a Path) -> Self {
        Self { reader, subject, known: FxHashMap::default(), pixels_so_far: 0 }
    }

    pub fn warn(&mut self, warning: impl std::fmt::Display) {
        self.reader.warnings.push(format!("{}: {warning}", self.subject.display()));
    }

    /// Counts a picture that is about to be made, so that all of them together stay within the limit.
    pub fn reserve(&mut self, [width, height]: [i32; 2]) -> Result<()> {
        self.pixels_so_far = self.pixels_so_far.saturating_add(product([width as u64, height as u64]));
        self.reader.limits.check(Limit::Pixels, self.pixels_so_far, "the tiles' pictures have")
    }

    /// The picture of an `<image>` whose path starts from `folder`.
    pub fn load(&mut self, image: &Element, folder: &Path) -> Result<Option<Art>> {
        let transparent = color(image, "trans")?;
        if let Some(data) = image.child("data") {
            let bytes = base64_bytes(&data.text).map_err(Error::input);
            return self.decoded(bytes, "an embedded picture", transparent);
        }
        let Some(source) = image.get("source").filter(|source| !source.is_empty()) else { return Ok(None) };
        let key = (disk::beside(folder, source), transparent);
        if let Some(known) = self.known.get(&key) {
            return Ok(known.clone());
        }
        let bytes = self.reader.bytes(&key.0);
        let art = self.decoded(bytes, &format!("the picture {source:?}"), transparent)?;
        self.known.insert(key, art.clone());
        Ok(art)
    }

    fn decoded(
        &mut self,
        bytes: Result<Vec<u8>>,
        what: &str,
        transparent: Option<Color>,
    ) -> Result<Option<Art>> {
        let limits = self.reader.limits;
        match bytes.and_then(|bytes| guarded(|| decode(&bytes, transparent, &limits))) {
            Ok(art) => self.reserve([art.extent[0], art.extent[1]]).map(|()| Some(art)),
            Err(error) => {
                self.warn(format!(
                    "{what} is left out of our pictures, though a saved map keeps it: {error}"
                ));
                Ok(None)
            }
        }
    }
}

fn decode(bytes: &[u8], transparent: Option<Color>, limits: &Limits) -> Result<Art> {
    let damaged = |error| Error::input(format!("it cannot be read as a PNG, BMP, JPEG or GIF ({error})"));
    let guessed = ImageReader::new(Cursor::new(bytes)).with_guessed_format();
    let decoder = guessed.map_err(|error| Error::io("read it", error))?.into_decoder().map_err(damaged)?;
    let (width, height) = decoder.dimensions();
    limits.check(Limit::Pixels, product([width.into(), height.into()]), "it has")?;
    let pixels = DynamicImage::from_decoder(decoder).map_err(damaged)?.into_rgba8();
    let keyed = |color: Color| if Some(color) == transparent { Color::CLEAR } else { color };
    Art::new([width, height], pixels.pixels().map(|pixel| keyed(Color(pixel.0))).collect())
}

/// An attribute in the form `#RRGGBB` or `#AARRGGBB`, whose `#` may be left out.
pub(super) fn color(element: &Element, name: &str) -> Result<Option<Color>> {
    let Some(text) = element.get(name).filter(|text| !text.is_empty()) else { return Ok(None) };
    let digits = text.trim().trim_start_matches('#');
    match (digits.len(), u32::from_str_radix(digits, 16)) {
        (6, Ok(value)) => Ok(Some(Color((value << 8 | 0xff).to_be_bytes()))),
        (8, Ok(value)) => Ok(Some(Color(value.rotate_left(8).to_be_bytes()))),
        _ => Err(element.error(format!("{name}={text:?} is not a colour; write it as #RRGGBB or #AARRGGBB"))),
    }
}
