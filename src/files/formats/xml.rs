//! What the XML formats share.

use std::str::FromStr;

use roxmltree::{Document, Node, ParsingOptions};

use crate::base::error::{Error, Result, refuse};

/// Far deeper than any of the formats goes. The parser recurses, so depth must be bounded before it runs.
const DEEPEST: usize = 200;

pub(super) fn parse(text: &str) -> Result<Document<'_>> {
    let mut depth = 0_usize;
    for tag in text.split('<').skip(1).map(|rest| rest.split_once('>').map_or(rest, |parts| parts.0)) {
        let opens = !tag.starts_with(['/', '!', '?']) && !tag.ends_with('/');
        depth = (depth + usize::from(opens)).saturating_sub(usize::from(tag.starts_with('/')));
        if depth > DEEPEST {
            refuse!("the XML is nested more than {DEEPEST} deep");
        }
    }
    let text = if text.trim_start().starts_with("<?xml") { text.trim_start() } else { text };
    Document::parse_with_options(text, ParsingOptions { allow_dtd: true, ..ParsingOptions::default() })
        .map_err(|error| {
            Error::input(format!("this is not well-formed XML: {error}"))
                .on_line(Some(error.pos().row as usize))
        })
}

/// An error at the line of `node`.
pub(super) fn error_at(node: Node<'_, '_>, error: Error) -> Error {
    error.on_line(Some(node.document().text_pos_at(node.range().start).row as usize))
}

pub(super) fn children<'a, 'i>(node: Node<'a, 'i>, name: &'a str) -> impl Iterator<Item = Node<'a, 'i>> {
    node.children().filter(move |child| child.has_tag_name(name))
}

pub(super) fn needed<'a>(node: Node<'a, '_>, name: &str) -> Result<&'a str> {
    node.attribute(name).ok_or_else(|| {
        error_at(node, Error::input(format!("<{}> needs the attribute {name}", node.tag_name().name())))
    })
}

/// A number or a truth value, in any case.
pub(super) fn value<T: FromStr>(node: Node<'_, '_>, name: &str) -> Result<Option<T>> {
    let read = |text: &str| {
        text.trim()
            .to_lowercase()
            .parse()
            .map_err(|_| error_at(node, Error::input(format!("{name}={text:?} is not a valid value"))))
    };
    node.attribute(name).map(read).transpose()
}

/// Text that is safe in an element or an attribute, of XML or HTML.
pub(super) fn escape(text: &str) -> String {
    let escaped = |letter: char| match letter {
        '<' | '>' | '&' | '"' | '\'' | '\n' | '\r' | '\t' => format!("&#{};", u32::from(letter)),
        '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER.to_string(),
        _ => letter.to_string(),
    };
    text.chars().map(escaped).collect()
}
