//! A result as a map.

use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::document::to_xml;
use super::paths::relocated;
use super::to_json::to_json;
use crate::base::error::{Result, refuse};
use crate::draw::canvas::Canvas;
use crate::draw::hexagons;
use crate::draw::hexagons::cell_picture;
use crate::draw::map::Stamps;
use crate::draw::scene::Scene;
use crate::draw::sprites::lay;
use crate::files::disk;
use crate::files::format::Format;
use crate::files::formats::picture;
use crate::problem::art::Color;
use crate::problem::stamp::element::Element;
use crate::problem::stamp::gid::Gid;
use crate::problem::stamp::layout::{Layout, Shape};
use crate::problem::stamp::map::{Map, Style, TileLayer};

/// The side of a tile that has no art.
const PLAIN_SIDE: i32 = 16;

/// A .tmx or .tmj. Tiles that came from Tiled keep their layers and tile sets. Any others get a new
/// tile set, whose picture is added to `extra`.
pub(crate) fn write(
    scene: &Scene,
    path: &Path,
    scale: Option<u32>,
    extra: &mut Vec<(PathBuf, Vec<u8>)>,
) -> Result<Vec<u8>> {
    if let Some(rows) = scene.in_rows() {
        return write(&rows, path, scale, extra);
    } else if scene.topology.is_graph() {
        refuse!("a graph is no map; give it `columns`, or save it as .png, .txt, .csv or .json");
    }
    let Stamps { map, of_looks } = Stamps::of(scene).unwrap_or_else(|| Stamps {
        map: new_map(plain_layout(scene, scale), "z0").into(),
        of_looks: vec![None; scene.looks.len()],
    });
    let folder = disk::folder(path);
    let mut sets = map
        .sets
        .iter()
        .map(|set| relocated(&set.element, &set.folder, folder).with("firstgid", set.first))
        .collect_vec();

    // For each look, its id on each layer. Those that it lacks are empty.
    let mut stacks =
        of_looks.into_iter().map(|stamp| stamp.map_or(Vec::new(), |stamp| stamp.gids)).collect_vec();
    let used = scene.spots.iter().map(|spot| spot.look as usize).unique().sorted();
    let strangers = used
        .filter(|&look| scene.looks.get(look).is_some_and(|found| !found.empty && stacks[look].is_empty()))
        .collect_vec();
    if !strangers.is_empty() {
        if map.next_id() as usize + strangers.len() > Gid::LAST_NUMBER as usize {
            refuse!("the map's tile sets leave no ids for the other tiles; save the map again from Tiled");
        }
        sets.push(new_tile_set(scene, &strangers, &map, path, extra)?);
        for (id, &look) in (map.next_id()..).zip(&strangers) {
            stacks[look] = vec![Gid(id)];
        }
    }

    let mut root = filled(relocated(&map.element, &map.folder, folder), scene, &stacks);
    add_riders(&mut root, scene, folder);
    let after_properties = root.children.iter().take_while(|child| child.tag == "properties").count();
    root.children.splice(after_properties..after_properties, sets);
    let text = if Format::of(path) == Some(Format::Tmj) { to_json(&root)? } else { to_xml(&root) };
    Ok(text.into_bytes())
}

/// A map with one tile layer and no tile set.
pub(super) fn new_map(layout: Layout, layer: &str) -> Map {
    let mut element = Element::new("map").with("version", "");
    match layout.shape {
        Shape::Orthogonal => element.set("orientation", "orthogonal"),
        Shape::Isometric => element.set("orientation", "isometric"),
        Shape::Staggered(_) => element.set("orientation", "staggered"),
        Shape::Hexagonal(_, side) => {
            element = element.with("orientation", "hexagonal").with("hexsidelength", side)
        }
    }
    if let Some(stagger) = layout.stagger() {
        element.set("staggeraxis", if stagger.columns { "x" } else { "y" });
        element.set("staggerindex", if stagger.even { "even" } else { "odd" });
    }
    element.set("renderorder", "right-down");
    element.set("tilewidth", layout.cell[0]);
    element.set("tileheight", layout.cell[1]);
    Map {
        element: element.holding([Element::new("layer").with("name", layer)]),
        folder: PathBuf::new(),
        layout,
        sets: Vec::new(),
        layers: vec![TileLayer { name: layer.to_owned(), style: Style::PLAIN }],
        image_layers: Vec::new(),
        object_layers: Vec::new(),
    }
}

fn plain_layout(scene: &Scene, scale: Option<u32>) -> Layout {
    let resolution = scene.resolution();
    let scale = scale.map(|scale| scale.clamp(1, 4096) as i32);
    if let Some(stagger) = scene.topology.stagger() {
        return hexagons::layout(stagger, scale.unwrap_or(resolution[0].max(2 * PLAIN_SIDE)));
    }
    let zoom = scale.unwrap_or(if resolution == [1; 3] { PLAIN_SIDE } else { 1 });
    Layout::new(Shape::Orthogonal, [0, 1].map(|axis| resolution[axis].saturating_mul(zoom)))
}

/// `map` with the scene's size, and with its cells in the tile layers.
fn filled(mut map: Element, scene: &Scene, stacks: &[Vec<Gid>]) -> Element {
    let [columns, rows, levels] = scene.extent.map(|length| length as usize);
    // The editor's settings say where the sample is exported to, and the result must not go there.
    map.take_all("editorsettings");
    map.remove("tiledversion");
    map = map.with("version", "1.10").with("width", columns).with("height", rows).with("infinite", 0);
    if levels > 1 {
        repeat_layers(&mut map, levels);
    }
    let layers_in_level = count_layers(&map) / levels;
    let mut index = 0;
    visit_layers(&mut map, &mut |layer| {
        if layer.tag != "layer" {
            return;
        }
        let spots = &scene.spots[index / layers_in_level * columns * rows..][..columns * rows];
        let gid = |look: u32| {
            stacks
                .get(look as usize)
                .and_then(|stack| stack.get(index % layers_in_level))
                .map_or(0, |gid| gid.0)
        };
        let lines =
            spots.chunks(columns).map(|row| row.iter().map(|spot| gid(spot.look)).join(",")).join(",\n");
        layer.set("width", columns);
        layer.set("height", rows);
        layer
            .children
            .push(Element { text: format!("\n{lines}\n"), ..Element::new("data").with("encoding", "csv") });
        index += 1;
    });
    number_layers(&mut map);
    // The sample's objects are gone, so none can be referred to.
    map.visit(&mut |element| {
        if element.tag == "property" && element.get("type") == Some("object") {
            element.set("value", 0);
        }
    });
    map
}

/// Puts a layered map's objects in their layers. The map is saved in `folder`.
fn add_riders(map: &mut Element, scene: &Scene, folder: &Path) {
    let mut layers = scene.riders.iter();
    visit_layers(map, &mut |layer| {
        if layer.tag == "objectgroup" {
            let objects = layers.next().into_iter().flatten();
            layer.children.extend(objects.map(|object| relocated(object, Path::new(""), folder)));
        }
    });
    map.set("nextobjectid", scene.riders.iter().map(Vec::len).sum::<usize>() + 1);
}

fn is_layer(element: &Element) -> bool {
    matches!(element.tag.as_str(), "layer" | "imagelayer" | "objectgroup" | "group")
}

/// Calls `visit` with every layer and group, from the bottom up.
fn visit_layers(parent: &mut Element, visit: &mut impl FnMut(&mut Element)) {
    for layer in parent.children.iter_mut().filter(|child| is_layer(child)) {
        visit(layer);
        if layer.tag == "group" {
            visit_layers(layer, visit);
        }
    }
}

fn count_layers(parent: &Element) -> usize {
    parent.all("layer").count() + parent.all("group").map(count_layers).sum::<usize>()
}

/// Gives each level of a result with depth a layer, or a group of the map's layers, named after it.
fn repeat_layers(map: &mut Element, levels: usize) {
    let layers = map.children.extract_if(.., |child| is_layer(child)).collect_vec();
    let level = match layers.as_slice() {
        [only] => only.clone(),
        _ => Element::new("group").holding(layers),
    };
    map.children.extend((0..levels).map(|z| level.clone().with("name", format!("z{z}"))));
    visit_layers(map, &mut |layer| drop(layer.remove("id")));
}

/// Gives an id to each layer that lacks one, as all did before Tiled 1.2.
fn number_layers(map: &mut Element) {
    let id = |element: &Element, name: &str| element.number::<u32>(name).ok().flatten().map_or(0, u64::from);
    let mut next = id(map, "nextlayerid").max(1);
    visit_layers(map, &mut |layer| next = next.max(id(layer, "id") + 1));
    visit_layers(map, &mut |layer| {
        if id(layer, "id") == 0 {
            layer.set("id", next);
            next += 1;
        }
    });
    map.set("nextlayerid", next);
}

/// A tile set of these `looks`, to follow those of `map`.
fn new_tile_set(
    scene: &Scene,
    looks: &[usize],
    map: &Map,
    path: &Path,
    extra: &mut Vec<(PathBuf, Vec<u8>)>,
) -> Result<Element> {
    let [width, height] = map.layout.cell.map(i64::from);
    let columns = looks.len().isqrt() as i64;
    let rows = looks.len().div_ceil(columns as usize) as i64;
    let mut sheet = Canvas::new(columns * width, rows * height, Color::CLEAR, &scene.limits)?;
    let mut tiles = Vec::new();
    for (id, look) in (0..).zip(looks.iter().map(|&look| &scene.looks[look])) {
        lay(&mut sheet, &cell_picture(look, &map.layout), [id % columns * width, id / columns * height], 1.0);
        let name = Element::new("property").with("name", "name").with("value", &look.name);
        tiles.push(Element::new("tile").with("id", id).holding([Element::new("properties").holding([name])]));
    }
    let file = path.with_extension("tileset.png");
    let image = Element::new("image")
        .with("source", file.file_name().unwrap_or_default().to_string_lossy())
        .with("width", sheet.width)
        .with("height", sheet.height);
    // A .tmx and a .tmj of one name share their picture.
    if extra.iter().all(|(known, _)| *known != file) {
        extra.push((file, picture::write_png(&sheet.into_art())?));
    }
    let set = Element::new("tileset").with("firstgid", map.next_id()).with("name", "nutwfc");
    let set = set.with("tilewidth", width).with("tileheight", height);
    Ok(set.with("tilecount", columns * rows).with("columns", columns).holding([image]).holding(tiles))
}
