//! Elements as Tiled's JSON.

use serde_json::{Map, Value, json};

use crate::base::error::{Result, refuse};
use crate::problem::stamp::element::Element;

/// The attributes that JSON holds as numbers, and as truth values. The rest are strings.
const NUMBERS: &str = "columns compressionlevel duration firstgid gid height hexsidelength id margin nextlayerid \
    nextobjectid offsetx offsety opacity parallaxoriginx parallaxoriginy parallaxx parallaxy pixelsize probability \
    rotation spacing tile tilecount tileheight tileid tilewidth width x y";
const FLAGS: &str = "bold dflip hflip infinite italic kerning locked preferuntransformed repeatx repeaty rotate \
    strikeout underline vflip visible wrap";

pub(super) fn to_json(map: &Element) -> Result<String> {
    Ok(format!("{}\n", object(map)?))
}

fn object(element: &Element) -> Result<Value> {
    let mut fields = defaults(&element.tag);
    for (name, text) in &element.attributes {
        let is_among = |names: &str| names.split(' ').any(|known| known == name);
        fields[name] = match name.as_str() {
            "wangid" => numbers(text),
            _ if is_among(NUMBERS) => number(text),
            _ if is_among(FLAGS) => json!(element.flag(name)),
            _ => json!(text),
        };
    }
    for child in &element.children {
        add_child(&mut fields, &element.tag, child)?;
    }
    Ok(fields)
}

/// The fields that XML leaves out when they have these values, and that readers of JSON expect.
fn defaults(tag: &str) -> Value {
    let layer =
        |kind: &str| json!({ "type": kind, "name": "", "x": 0, "y": 0, "opacity": 1, "visible": true });
    let with = |mut fields: Value, key: &str, value: Value| {
        fields[key] = value;
        fields
    };
    match tag {
        "map" => json!({ "type": "map", "tilesets": [], "layers": [] }),
        "layer" => layer("tilelayer"),
        "imagelayer" => with(layer(tag), "image", json!("")),
        "group" => with(layer(tag), "layers", json!([])),
        "objectgroup" => with(layer(tag), "objects", json!([])),
        "object" => json!({ "name": "", "width": 0, "height": 0, "rotation": 0, "visible": true }),
        "wangset" => json!({ "colors": [], "wangtiles": [] }),
        "wangcolor" => json!({ "probability": 1 }),
        _ => json!({}),
    }
}

fn add_child(fields: &mut Value, parent: &str, child: &Element) -> Result<()> {
    let tag = child.tag.as_str();
    match tag {
        "properties" => fields[tag] = child.all("property").map(property).collect(),
        "data" => fields[tag] = numbers(&child.text),
        "image" => add_image(fields, parent, child)?,
        "objectgroup" if parent != "tile" => push(&mut fields["layers"], object(child)?),
        "tileoffset" | "grid" | "transformations" | "objectgroup" => fields[tag] = object(child)?,
        "animation" | "wangsets" => fields[tag] = child.children.iter().map(object).collect::<Result<_>>()?,
        "layer" | "imagelayer" | "group" => push(&mut fields["layers"], object(child)?),
        "wangcolor" => push(&mut fields["colors"], object(child)?),
        "tileset" | "tile" | "wangtile" | "object" => push(&mut fields[format!("{tag}s")], object(child)?),
        "ellipse" | "point" | "capsule" => fields[tag] = json!(true),
        "polygon" | "polyline" => {
            let pairs = child
                .get("points")
                .unwrap_or_default()
                .split_whitespace()
                .filter_map(|pair| pair.split_once(','));
            fields[tag] = pairs.map(|(x, y)| json!({ "x": number(x), "y": number(y) })).collect();
        }
        "text" => {
            fields[tag] = object(child)?;
            fields[tag]["text"] = json!(child.text);
        }
        _ => {}
    }
    Ok(())
}

fn add_image(fields: &mut Value, parent: &str, image: &Element) -> Result<()> {
    if image.child("data").is_some() {
        refuse!("a .tmj cannot hold the picture that is embedded in the map; save the result as .tmx");
    }
    fields["image"] = json!(image.get("source").unwrap_or_default());
    for (attribute, key) in [("width", "imagewidth"), ("height", "imageheight")] {
        if let Some(length) = image.get(attribute) {
            fields[key] = number(length);
        }
    }
    if let Some(color) = image.get("trans") {
        fields["transparentcolor"] = json!(format!("#{}", color.trim_start_matches('#')));
    }
    for key in ["margin", "spacing"] {
        if parent == "tileset" && fields.get(key).is_none() {
            fields[key] = json!(0);
        }
    }
    Ok(())
}

fn push(list: &mut Value, item: Value) {
    match list {
        Value::Array(items) => items.push(item),
        _ => *list = json!([item]),
    }
}

fn number(text: &str) -> Value {
    let whole = text.trim().parse::<i64>().map(Value::from);
    whole.or_else(|_| text.trim().parse::<f64>().map(Value::from)).unwrap_or_else(|_| json!(text))
}

fn numbers(text: &str) -> Value {
    text.split(',').map(number).collect()
}

fn property(element: &Element) -> Value {
    let mut fields = json!({});
    for key in ["name", "propertytype"] {
        if let Some(text) = element.get(key) {
            fields[key] = json!(text);
        }
    }
    fields["type"] = json!(element.get("type").unwrap_or("string"));
    fields["value"] = value_of(element);
    fields
}

fn value_of(element: &Element) -> Value {
    let text = element.get("value").unwrap_or(&element.text);
    match element.get("type") {
        Some("bool") => json!(matches!(text, "true" | "1")),
        Some("int" | "float" | "object") => number(if text.is_empty() { "0" } else { text }),
        Some("list") => element.all("item").map(property).collect(),
        Some("class") => {
            let members = element.all("properties").flat_map(|members| members.all("property"));
            members.map(|member| (member.name().to_owned(), value_of(member))).collect::<Map<_, _>>().into()
        }
        _ => json!(text),
    }
}
