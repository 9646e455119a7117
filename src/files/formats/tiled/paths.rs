//! The files that a Tiled file names.

use std::path::{Component, Path, PathBuf};

use crate::files::disk;
use crate::problem::stamp::element::Element;

/// Calls `visit` with every path in the element and in those inside it.
pub(super) fn visit(root: &mut Element, mut visit: impl FnMut(&mut String)) {
    root.visit(&mut |element| {
        let holder = match element.tag.as_str() {
            "tileset" | "image" => "source",
            "object" => "template",
            "property" | "item" if element.get("type") == Some("file") => "value",
            _ => return,
        };
        for (name, path) in &mut element.attributes {
            if name == holder && !path.is_empty() && !path.contains("://") {
                visit(path);
            }
        }
    });
}

/// A copy in which the paths, which started from the folder `from`, start from `to`.
pub(super) fn relocated(element: &Element, from: &Path, to: &Path) -> Element {
    let mut moved = element.clone();
    let to = absolute(to);
    visit(&mut moved, |path| {
        let relative = disk::relative(&absolute(&disk::beside(from, path)), &to);
        *path = if relative.is_empty() { ".".to_owned() } else { relative };
    });
    moved
}

/// The same with every path from the root. They started from `folder`.
pub(super) fn rooted(mut element: Element, folder: &Path) -> Element {
    visit(&mut element, |path| *path = absolute(&disk::beside(folder, path)).to_string_lossy().into_owned());
    element
}

/// The path from the root, with `..` worked out from its text alone, as Tiled does.
pub(super) fn absolute(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for part in std::path::absolute(path).as_deref().unwrap_or(path).components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if tidy.file_name().is_some() => drop(tidy.pop()),
            _ => tidy.push(part),
        }
    }
    tidy
}
