//! A Tiled file as a tree of elements, and such a tree as XML.

use std::fmt::Write;
use std::path::Path;

use itertools::Itertools;
use roxmltree::Node;

use super::{from_json, paths};
use crate::base::error::{Error, Result};
use crate::files::disk;
use crate::files::formats::xml;
use crate::files::reader::Reader;
use crate::problem::stamp::element::Element;

/// Reads a file whose root must be `tag`. Its content, not its name, tells XML from JSON.
/// The files that it names count as inputs from then on, so that no output replaces one.
pub(super) fn read(reader: &mut Reader, path: &Path, tag: &str) -> Result<Element> {
    let text = reader.text(path)?;
    let is_json = text.trim_start().starts_with('{');
    let root = if is_json { from_json::parse(&text) } else { parse_xml(&text) };
    let mut root = root.map_err(|error| error.in_file(path))?;
    if root.tag != tag {
        let message = format!("this is not a Tiled {tag}: it holds a <{}>", root.tag);
        return Err(Error::input(message).in_file(path));
    }
    paths::visit(&mut root, |name| reader.inputs.push(disk::beside(disk::folder(path), name)));
    Ok(root)
}

fn parse_xml(text: &str) -> Result<Element> {
    let document = xml::parse(text)?;
    let line_ends = document.input_text().bytes().positions(|byte| byte == b'\n').collect_vec();
    Ok(element_of(document.root_element(), &line_ends))
}

fn element_of(node: Node<'_, '_>, line_ends: &[usize]) -> Element {
    let children =
        node.children().filter(Node::is_element).map(|child| element_of(child, line_ends)).collect_vec();
    let texts = node.children().filter(|child| child.is_text() && children.is_empty());
    let text: String = texts.filter_map(|child| child.text()).collect();
    let tag = node.tag_name().name();
    let keeps_blanks = matches!(tag, "property" | "text");
    let attributes = node.attributes().filter(|attribute| attribute.namespace().is_none());
    Element {
        tag: tag.to_owned(),
        attributes: attributes
            .map(|attribute| (attribute.name().to_owned(), attribute.value().to_owned()))
            .collect(),
        text: if keeps_blanks { text } else { text.trim().to_owned() },
        children,
        line: Some(1 + line_ends.partition_point(|&end| end < node.range().start)),
    }
}

pub(super) fn to_xml(root: &Element) -> String {
    let mut out = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n".to_owned();
    write_element(&mut out, root, 0);
    out
}

fn write_element(out: &mut String, element: &Element, depth: usize) {
    let Element { tag, attributes, children, text, .. } = element;
    let _ = write!(out, "{:depth$}<{tag}", "");
    for (name, value) in attributes {
        let _ = write!(out, " {name}=\"{}\"", xml::escape(value));
    }
    if !children.is_empty() {
        out.push_str(">\n");
        children.iter().for_each(|child| write_element(out, child, depth + 1));
        let _ = writeln!(out, "{:depth$}</{tag}>", "");
    } else if text.is_empty() {
        out.push_str("/>\n");
    } else {
        let _ = writeln!(out, ">{}</{tag}>", text.split('\n').map(xml::escape).join("\n"));
    }
}
