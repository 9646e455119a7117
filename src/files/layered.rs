//! What was found in a layered map, as the keys of a problem file, and back.

use itertools::Itertools;

use super::convert::{At, each};
use super::kit::quoted;
use super::spec::{LearnSpec, ObjectSpec};
use crate::base::error::{Error, Result, refuse};
use crate::layers::{Layering, Object};
use crate::problem::drawing::rows;
use crate::problem::geometry::{bounds, sub};
use crate::problem::layered::{Layered, ListedObject};
use crate::problem::stamp::gid::Gid;

/// More objects than this would not fit on any grid.
const MOST_WANTED: f64 = 1e9;

/// Takes its keys out of `spec`. `None` unless that is `layered`.
pub(super) fn read(spec: &mut LearnSpec) -> Result<Option<Layered>> {
    if !spec.layered {
        let key = spec.objects.as_ref().map(|_| "objects").or(spec.variants.as_ref().map(|_| "variants"));
        return key.map_or(Ok(None), |key| Err(Error::input("it goes with `layered = true`").at(key)));
    }
    let objects = spec.objects.take().map(|list| each("objects", list, object)).transpose()?;
    if let Some(name) = objects.iter().flatten().map(|object| &object.name).duplicates().next() {
        return Err(Error::input(format!("two objects are named {name:?}")).at("objects"));
    }
    let variants =
        spec.variants.take().map(|list| each("variants", list, |text| variants(&text))).transpose()?;
    Ok(Some(Layered { objects, variants }))
}

fn variants(text: &str) -> Result<Vec<Gid>> {
    let gids: Vec<Gid> = text.split_whitespace().map(str::parse).try_collect()?;
    if gids.is_empty() || gids.iter().any(|gid| gid.is_empty()) {
        refuse!("list the global ids of some tiles, such as \"151 175 175h\"; 0 is none");
    }
    Ok(gids)
}

fn object(spec: ObjectSpec) -> Result<ListedObject> {
    if spec.count.is_some_and(|count| !(0.0..=MOST_WANTED).contains(&count)) {
        return Err(Error::input(format!("a count is from 0 to {MOST_WANTED}")).at("count"));
    }
    let mut parts = Vec::new();
    for (drawing, level) in spec.layers.iter().zip(0..) {
        if !rows(drawing).map(|row| row.split_whitespace().count()).all_equal() {
            return Err(Error::input(
                "the rows of a drawing must be equally long; write . where there is no tile",
            )
            .at("layers"));
        }
        for (row, y) in rows(drawing).zip(0..) {
            for (word, x) in row.split_whitespace().zip(0..).filter(|entry| entry.0 != ".") {
                parts.push(([x, y, level], word.parse::<Gid>().at("layers")?));
            }
        }
    }
    parts.retain(|part| !part.1.is_empty());
    if parts.is_empty() {
        return Err(Error::input("the object has no tile").at("layers"));
    }
    let ([left, top, _], _) = bounds(parts.iter().map(|part| part.0));
    parts.iter_mut().for_each(|part| part.0 = sub(part.0, [left, top, 0]));
    Ok(ListedObject {
        name: spec.name,
        tags: spec.tags.map_or(Vec::new(), Vec::from),
        count: spec.count,
        parts,
    })
}

/// The lines that go under `[learn]`, and the tables that follow that.
pub(crate) fn text(layering: &Layering) -> [String; 2] {
    let variants = layering.variants.iter().map(|set| format!("  \"{}\",\n", set.iter().join(" "))).join("");
    let no_objects = if layering.objects.is_empty() { "objects = []\n" } else { "" };
    let keys = format!(
        "layered = true # the ground first, then the things of any length, then the objects
# The tiles of each line play one part. They are solved as the first, and drawn as often as the sample has them.
# A number is a global id, as in the map's file; h, v and d are its flips.
variants = [
{variants}]
{no_objects}"
    );
    let layers = layering.map.layers.iter().map(|layer| quoted(&layer.name)).join(", ");
    let tables = format!(
        "# Each object is placed whole, about `count` times on as much ground as the sample has. Rename them, join or split
# them, or set a count to 0. The tiles of one that you delete are learned as patterns, like a fence.
# `layers` has a drawing for each of: {layers}.
{}",
        layering.objects.iter().map(object_table).join("")
    );
    [keys, tables]
}

fn object_table(object: &Object) -> String {
    let ListedObject { name, parts, .. } = &object.listing;
    let ([_, _, lowest], [width, height, depth]) = bounds(parts.iter().map(|part| part.0));
    let widest = parts.iter().map(|part| part.1.to_string().len()).max().unwrap_or(1);
    let drawing = |level: i32| {
        let word =
            |at| parts.iter().find(|part| part.0 == at).map_or(".".to_owned(), |part| part.1.to_string());
        let row = |y: i32| (0..width).map(|x| format!("{:>widest$}", word([x, y, level]))).join(" ");
        match parts.iter().any(|part| part.0[2] == level) {
            false => "\"\"".to_owned(),
            true if height == 1 => format!("\"{}\"", row(0)),
            true => format!("\"\"\"\n{}\n\"\"\"", (0..height).map(row).join("\n")),
        }
    };
    let layers = (0..lowest + depth).map(drawing).join(", ");
    format!("[[learn.objects]]\nname = {}\ncount = {}\nlayers = [{layers}]\n\n", quoted(name), object.count())
}
