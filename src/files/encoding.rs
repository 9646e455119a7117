//! From the bytes of a text file, however it was saved, to text.

use crate::base::error::{Error, Result, refuse};

/// UTF-8 or UTF-16, with or without a byte-order mark, as text whose lines end in `\n`.
pub(crate) fn decode(bytes: Vec<u8>) -> Result<String> {
    let wide = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        let (units, rest) = bytes.as_chunks::<2>();
        let text = char::decode_utf16(units.iter().map(|&pair| unit(pair)))
            .collect::<std::result::Result<String, _>>();
        text.ok()
            .filter(|_| rest.is_empty())
            .ok_or_else(|| Error::input("the file looks like UTF-16, but is damaged"))
    };
    let text = match bytes.as_slice() {
        [0xff, 0xfe, ..] | [1..=127, 0, ..] => wide(&bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..=127, ..] => wide(&bytes, u16::from_be_bytes)?,
        _ => String::from_utf8(bytes).map_err(|error| {
            let line =
                error.as_bytes()[..error.utf8_error().valid_up_to()].split(|&byte| byte == b'\n').count();
            Error::input("this is not Unicode text, and its code page cannot be told; save it as UTF-8")
                .on_line(Some(line))
        })?,
    };
    if text.contains('\0') {
        refuse!("this is not a text file in UTF-8 or UTF-16");
    }
    // A large file that needs no change is not copied.
    Ok(if text.contains(['\u{feff}', '\u{1a}', '\r']) { normalize(&text) } else { text })
}

/// Without a byte-order mark or an end-of-file character, and with `\n` for every line ending.
pub(crate) fn normalize(text: &str) -> String {
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    if text.contains('\r') {
        text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.to_owned()
    }
}
