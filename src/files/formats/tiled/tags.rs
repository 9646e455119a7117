//! The words by which rules and constraints can name Tiled's tiles.

use rustc_hash::FxHashMap;

use super::wang::{colored_tiles, terrain_sets};
use crate::base::error::Result;
use crate::problem::stamp::element::Element;

/// For each local id: its class and properties, and the names, classes and properties of its terrains.
/// Those that are `used` also get the set's name and their id, which finds a tile within any stack.
pub(super) fn of_tiles(set: &Element, used: &[u32]) -> Result<FxHashMap<u32, Vec<String>>> {
    let mut tags: FxHashMap<u32, Vec<String>> = FxHashMap::default();
    for tile in set.all("tile") {
        tags.entry(tile.needed("id")?).or_default().extend(own_tags(tile));
    }
    for terrain in terrain_sets(set) {
        let colors: Vec<&Element> = terrain.all("wangcolor").collect();
        for tile in colored_tiles(terrain)? {
            let list = tags.entry(tile.local).or_default();
            for color in tile.distinct_colors().map(|index| colors[index]) {
                list.extend(Some(color.name().to_owned()).filter(|name| !name.is_empty()));
                list.extend(own_tags(color));
            }
        }
    }
    for &local in used {
        tags.entry(local).or_default().push(format!("{}:{local}", set.name()));
    }
    Ok(tags)
}

fn own_tags(owner: &Element) -> Vec<String> {
    let classes = ["type", "class"].into_iter().filter_map(|name| owner.get(name));
    let mut tags = classes.filter(|class| !class.is_empty()).map(str::to_owned).collect();
    add_properties(owner, "", &mut tags);
    tags
}

/// `prefix` names the properties that these are members of.
fn add_properties(owner: &Element, prefix: &str, tags: &mut Vec<String>) {
    for property in owner.all("properties").flat_map(|list| list.all("property")) {
        let name = format!("{prefix}{}", property.name());
        let value = property.get("value").unwrap_or(&property.text);
        match property.get("type") {
            Some("class") => add_properties(property, &format!("{name}."), tags),
            Some("bool") if matches!(value, "true" | "1") => tags.extend([format!("{name}=true"), name]),
            _ => tags.push(format!("{name}={value}")),
        }
    }
}
