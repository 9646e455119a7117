//! What a cell shows in text.

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use itertools::Either;
use unicode_normalization::{UnicodeNormalization, is_nfc};
use unicode_segmentation::UnicodeSegmentation;

use crate::base::error::{Error, Result, refuse};

/// The most bytes in a symbol. The longest emoji has 35.
const CAPACITY: usize = 39;

/// One grapheme: what a reader takes for a character, though it may be several code points. Its accents are
/// composed, so two symbols are equal if Unicode calls them equivalent.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Symbol {
    bytes: [u8; CAPACITY],
    length: u8,
}

impl Symbol {
    /// `None` if `text` is too long.
    fn holding(text: &str) -> Option<Self> {
        let text = composed(text);
        let mut bytes = [0; CAPACITY];
        bytes.get_mut(..text.len())?.copy_from_slice(text.as_bytes());
        Some(Self { bytes, length: text.len() as u8 })
    }

    pub fn as_str(&self) -> &str {
        std::str::from_utf8(&self.bytes[..usize::from(self.length)]).unwrap_or_default()
    }

    /// The first code point, without any marks that follow it.
    pub fn base(self) -> char {
        self.as_str().chars().next().unwrap_or(' ')
    }

    /// Refuses a symbol that would break a row of text, or command a terminal.
    pub fn check(self) -> Result<()> {
        if self.base().is_control() || matches!(self.base(), '\u{2028}' | '\u{2029}') {
            refuse!("{self:?} is a control character, and cannot be a symbol; use one that can be seen");
        }
        Ok(())
    }
}

impl From<char> for Symbol {
    fn from(letter: char) -> Self {
        Self::holding(letter.encode_utf8(&mut [0; 4])).expect("one code point composes to at most 12 bytes")
    }
}

impl FromStr for Symbol {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if graphemes(text).count() != 1 {
            refuse!("{text:?} is not one character");
        }
        let Some(symbol) = Self::holding(text) else {
            refuse!("{text:?} has too many marks on it to be a symbol; keep it within {CAPACITY} bytes")
        };
        symbol.check()?;
        Ok(symbol)
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "'{}'", self.as_str().escape_debug())
    }
}

/// The cells of one row of text, which has no line ending in it.
pub(crate) fn graphemes(row: &str) -> impl Iterator<Item = &str> {
    match row.is_ascii() {
        true => Either::Left((0..row.len()).map(move |at| &row[at..=at])),
        false => Either::Right(row.graphemes(true)),
    }
}

/// `text` in Unicode's composed form, NFC.
pub(crate) fn composed(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || is_nfc(text) { Cow::Borrowed(text) } else { Cow::Owned(text.nfc().collect()) }
}
