//! Terrains as they were saved before Tiled 1.5, put into today's form, as Tiled does when it opens them.

use itertools::Itertools;

use crate::base::error::Result;
use crate::problem::stamp::element::Element;

/// Where the corners of an old `terrain` attribute are in a Wang id: top left, top right, bottom left, bottom right.
const CORNERS: [usize; 4] = [7, 1, 5, 3];

pub(super) fn upgrade(set: &mut Element) -> Result<()> {
    let mut terrains = set.take_all("wangsets").into_iter().flat_map(|list| list.children).collect_vec();
    terrains.iter_mut().try_for_each(upgrade_wang_set)?;
    if let Some(types) = set.take_all("terraintypes").pop() {
        terrains.insert(0, from_terrain_types(types, set)?);
    }
    if !terrains.is_empty() {
        set.children.push(Element::new("wangsets").holding(terrains));
    }
    Ok(())
}

fn as_color(mut old: Element) -> Element {
    "wangcolor".clone_into(&mut old.tag);
    if old.get("color").is_none() {
        old.set("color", "#808080");
    }
    old
}

fn from_terrain_types(mut types: Element, set: &mut Element) -> Result<Element> {
    let colors = types.take_all("terrain").into_iter().map(as_color);
    let mut terrain = Element::new("wangset")
        .with("name", "Terrains")
        .with("type", "corner")
        .with("tile", -1)
        .holding(colors);
    for tile in set.children.iter_mut().filter(|child| child.tag == "tile") {
        let Some(corners) = tile.remove("terrain") else { continue };
        let mut colors = [0; 8];
        for (text, place) in corners.split(',').map(str::trim).zip(CORNERS) {
            if !matches!(text, "" | "-1") {
                let damaged = |_| tile.error(format!("terrain={corners:?} must be four terrains' numbers"));
                colors[place] = u32::from(text.parse::<u16>().map_err(damaged)?) + 1;
            }
        }
        let entry = Element::new("wangtile")
            .with("tileid", tile.needed::<u32>("id")?)
            .with("wangid", colors.iter().join(","));
        terrain.children.push(Element { line: tile.line, ..entry });
    }
    Ok(terrain)
}

/// Edges and corners had a list of colours each, and a Wang id was a hexadecimal number.
fn upgrade_wang_set(terrain: &mut Element) -> Result<()> {
    let edges = terrain.take_all("wangedgecolor");
    let corners = terrain.take_all("wangcornercolor");
    if terrain.get("type").is_none() {
        let kind = match (edges.is_empty(), corners.is_empty()) {
            (true, false) => "corner",
            (false, true) => "edge",
            _ => "mixed",
        };
        terrain.set("type", kind);
    }
    for tile in terrain.children.iter_mut().filter(|child| child.tag == "wangtile") {
        let mut colors = wang_id(tile)?;
        for corner in colors.iter_mut().skip(1).step_by(2).filter(|color| **color != 0) {
            *corner += edges.len();
        }
        tile.set("wangid", colors.iter().join(","));
    }
    terrain.children.splice(..0, edges.into_iter().chain(corners).map(as_color));
    Ok(())
}

/// A tile's eight colours, clockwise from its top edge. They count from 1, and 0 is none.
pub(super) fn wang_id(tile: &Element) -> Result<[usize; 8]> {
    let text = tile.get("wangid").unwrap_or_default().trim();
    let colors = match text.strip_prefix("0x") {
        Some(digits) => u32::from_str_radix(digits, 16)
            .ok()
            .map(|packed| std::array::from_fn(|k| (packed >> (4 * k) & 15) as usize)),
        None => {
            let numbers = text.split(',').map(|number| number.trim().parse::<u16>().ok().map(usize::from));
            numbers.collect::<Option<Vec<_>>>().and_then(|numbers| numbers.try_into().ok())
        }
    };
    colors.ok_or_else(|| {
        tile.error(format!("wangid={text:?} must be eight colours' numbers, with commas between"))
    })
}
