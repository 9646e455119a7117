//! What the XML formats share.

use std::str::FromStr;

use roxmltree::{Document, Node, ParsingOptions};

use crate::base::error::{Error, Result, refuse};

/// Far deeper than any of the formats goes. The parser recurses, so depth must be bounded before it runs.
const DEEPEST: usize = 200;

pub(super) fn parse(text: &str) -> Result<Document<'_>> {
    check_depth(text)?;
    let text = if text.trim_start().starts_with("<?xml") { text.trim_start() } else { text };
    Document::parse_with_options(text, ParsingOptions { allow_dtd: true, ..ParsingOptions::default() })
        .map_err(|error| {
            Error::input(format!("this is not well-formed XML: {error}"))
                .on_line(Some(error.pos().row as usize))
        })
}

/// Counts open elements. Comments, quoted values and the like may hold `</` and `/>`, which close nothing.
fn check_depth(text: &str) -> Result<()> {
    let mut depth = 0_usize;
    let mut rest = text;
    while let Some((_, tag)) = rest.split_once('<') {
        let skipped = [("!--", "-->"), ("![CDATA[", "]]>"), ("?", "?>")];
        if let Some((start, end)) = skipped.into_iter().find(|(start, _)| tag.starts_with(start)) {
            rest = tag[start.len()..].split_once(end).map_or("", |parts| parts.1);
            continue;
        }
        let length = tag_length(tag);
        let inside = &tag[..length];
        rest = &tag[length..];
        if inside.starts_with('!') {
            // An entity's text may open elements wherever the entity is used.
            depth += inside.matches('<').count();
        } else if inside.starts_with('/') {
            depth = depth.saturating_sub(1);
        } else if !inside.ends_with('/') {
            depth += 1;
        }
        if depth > DEEPEST {
            refuse!("the XML is nested more than {DEEPEST} deep");
        }
    }
    Ok(())
}

/// The bytes before the first `>` that is not in quotes.
fn tag_length(tag: &str) -> usize {
    let mut quote = None;
    let ends = |byte: u8| {
        match quote {
            None if byte == b'"' || byte == b'\'' => quote = Some(byte),
            Some(open) if byte == open => quote = None,
            _ => {}
        }
        byte == b'>' && quote.is_none()
    };
    tag.bytes().position(ends).unwrap_or(tag.len())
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
