//! Tiled's JSON, as the elements that the same file would have in XML.

use itertools::Itertools;
use serde_json::Value;

use crate::base::error::{Error, Result};
use crate::problem::stamp::element::Element;

pub(super) fn parse(text: &str) -> Result<Element> {
    let root: Value = serde_json::from_str(text).map_err(|error| {
        Error::input(format!("this is not well-formed JSON: {error}")).on_line(Some(error.line()))
    })?;
    // Files from before Tiled 1.0 do not say what they hold.
    let guess = if root.get("layers").is_some() { "map" } else { "tileset" };
    Ok(element(root["type"].as_str().unwrap_or(guess), &root))
}

fn element(tag: &str, object: &Value) -> Element {
    let mut made = Element::new(tag);
    made.children.extend(properties(&object["properties"], &object["propertytypes"]));
    // In XML the tile sets come before the layers, whatever the order of the keys here.
    made.children.extend(list("tileset", &object["tilesets"]));
    for (key, value) in object.as_object().into_iter().flatten() {
        add_field(&mut made, key, value, object);
    }
    made
}

fn add_field(made: &mut Element, key: &str, value: &Value, object: &Value) {
    let is_typed = matches!(made.tag.as_str(), "tile" | "object" | "wangset");
    let children = &mut made.children;
    match key {
        "type" if !is_typed => {}
        // These are read along with the field that they describe.
        "imagewidth" | "imageheight" | "transparentcolor" | "encoding" | "compression" | "startx"
        | "starty" => {}
        "tileproperties" if object.get("tiles").is_some() => {}
        "tiles" | "tileproperties" => children.extend(tiles(object)),
        "layers" => children.extend(items(value).map(layer)),
        "image" => children.extend(image(object)),
        "data" if made.tag == "chunk" => made.text = joined(value),
        "data" => children.push(Element { text: joined(value), ..data(object) }),
        "chunks" => children.push(data(object).holding(list("chunk", value))),
        "tileoffset" | "grid" | "transformations" | "objectgroup" => children.push(element(key, value)),
        "animation" => children.push(Element::new(key).holding(list("frame", value))),
        "wangsets" => children.push(Element::new(key).holding(list("wangset", value))),
        "terrains" => children.push(Element::new("terraintypes").holding(list("terrain", value))),
        "colors" => children.extend(list("wangcolor", value)),
        "cornercolors" => children.extend(list("wangcornercolor", value)),
        "edgecolors" => children.extend(list("wangedgecolor", value)),
        "wangtiles" => children.extend(list("wangtile", value)),
        "objects" => children.extend(list("object", value)),
        "ellipse" | "point" | "capsule" => children.extend((value == true).then(|| Element::new(key))),
        "polygon" | "polyline" => {
            let points = items(value).map(|point| format!("{},{}", point["x"], point["y"])).join(" ");
            children.push(Element::new(key).with("points", points));
        }
        "text" if value.is_object() => children.push(element(key, value)),
        "text" => made.text = joined(value),
        "wangid" | "terrain" => made.set(key, joined(value)),
        _ if key.is_empty() || key == "xmlns" || !key.bytes().all(|byte| byte.is_ascii_alphabetic()) => {}
        _ => match value {
            Value::Bool(flag) => made.set(key, u8::from(*flag)),
            Value::Number(_) | Value::String(_) => made.set(key, plain(value)),
            Value::Null | Value::Array(_) | Value::Object(_) => {}
        },
    }
}

fn items(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}

fn list<'a>(tag: &'a str, value: &'a Value) -> impl Iterator<Item = Element> {
    items(value).map(move |item| element(tag, item))
}

/// A string without its quotes, or any other value as JSON.
fn plain(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

/// A list with commas between its items, or a string as it is.
fn joined(value: &Value) -> String {
    if value.is_array() { items(value).map(plain).join(",") } else { plain(value) }
}

fn layer(object: &Value) -> Element {
    let others = ["objectgroup", "imagelayer", "group"];
    let tag = others.into_iter().find(|&tag| object["type"] == tag).unwrap_or("layer");
    let mut layer = element(tag, object);
    // An image layer in XML has both offsets or neither.
    if tag == "imagelayer" && layer.get("offsety").is_some() && layer.get("offsetx").is_none() {
        layer.set("offsetx", 0);
    }
    layer
}

fn data(layer: &Value) -> Element {
    let data = Element::new("data").with("encoding", layer["encoding"].as_str().unwrap_or("csv"));
    data.with("compression", layer["compression"].as_str().unwrap_or_default())
}

fn image(owner: &Value) -> Option<Element> {
    let mut image =
        Element::new("image").with("source", owner["image"].as_str().filter(|path| !path.is_empty())?);
    for (key, attribute) in
        [("transparentcolor", "trans"), ("imagewidth", "width"), ("imageheight", "height")]
    {
        if let Some(value) = owner.get(key) {
            image.set(attribute, plain(value).trim_start_matches('#'));
        }
    }
    Some(image)
}

/// Before Tiled 1.2, the tiles and their properties were two tables, each by id.
fn tiles(set: &Value) -> Vec<Element> {
    if set["tiles"].is_array() {
        return list("tile", &set["tiles"]).collect();
    }
    let tables = ["tiles", "tileproperties"].into_iter().filter_map(|key| set[key].as_object());
    let tile = |id: &String| {
        let of_tile = properties(&set["tileproperties"][id], &set["tilepropertytypes"][id]);
        element("tile", &set["tiles"][id]).with("id", id).holding(of_tile)
    };
    tables.flat_map(|table| table.keys()).unique().map(tile).collect()
}

/// Properties are a list. Members of a class, and all properties before Tiled 1.2, are a table by name.
fn properties(values: &Value, types: &Value) -> Option<Element> {
    let named = |(name, value): (&String, &Value)| {
        with_value(Element::new("property").with("name", name), &types[name], value)
    };
    let all = match values.as_object() {
        Some(table) => table.iter().map(named).collect_vec(),
        None => items(values).map(|item| listed_property("property", item)).collect_vec(),
    };
    (!all.is_empty()).then(|| Element::new("properties").holding(all))
}

fn listed_property(tag: &str, object: &Value) -> Element {
    let mut property = Element::new(tag);
    for key in ["name", "propertytype"] {
        if let Some(value) = object.get(key) {
            property.set(key, plain(value));
        }
    }
    with_value(property, &object["type"], &object["value"])
}

fn with_value(mut property: Element, declared_type: &Value, value: &Value) -> Element {
    let apparent_type = match value {
        Value::Bool(_) => "bool",
        Value::Number(number) if number.is_f64() => "float",
        Value::Number(_) => "int",
        Value::Object(_) => "class",
        Value::Array(_) => "list",
        Value::String(_) | Value::Null => "string",
    };
    match declared_type.as_str().unwrap_or(apparent_type) {
        "string" => {}
        other => property.set("type", other),
    }
    match value {
        Value::Object(_) => property.holding(properties(value, &Value::Null)),
        Value::Array(_) => property.holding(items(value).map(|item| listed_property("item", item))),
        Value::Null => property,
        _ => property.with("value", plain(value)),
    }
}
