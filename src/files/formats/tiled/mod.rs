//! Tiled maps. A tile is named by its global id, with `h`, `v` and `d` after it for its flips.

use std::fmt::Write;
use std::io::Cursor;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use itertools::Itertools;
use roxmltree::Node;
use rustc_hash::FxHashMap;

use super::{picture, read_art, xml};
use crate::base::error::{Error, Result, refuse};
use crate::base::limits::{Limit, product};
use crate::draw::canvas::Canvas;
use crate::draw::scene::Scene;
use crate::files::disk::{self, Reader, guarded};
use crate::problem::art::{Art, Color};
use crate::problem::geometry::{Size, add, is_within, points};
use crate::problem::sample::{Content, Mark, Marks, Sample};
use crate::problem::stamp::{Sheets, Stamp};
use crate::problem::tile::Tile;
use crate::problem::turn::Turn;
use crate::problem::{Problem, Topology};

/// The flags in a global id, and their letters: horizontal, vertical and diagonal.
const FLIPS: [(u32, char); 3] = [(1 << 31, 'h'), (1 << 30, 'v'), (1 << 29, 'd')];
const ID_BITS: u32 = (1 << 28) - 1;
/// The `tiled` crate takes the memory for as many tiles as a set claims to have.
const MOST_TILES: u64 = 1 << 20;
/// The side of a tile that has no art.
const PLAIN_SIDE: i32 = 16;

/// Hands the `tiled` crate decoded text, through the reader that keeps the limits.
struct Resources<'a>(&'a mut Reader);

impl tiled::ResourceReader for Resources<'_> {
    type Resource = Cursor<String>;
    type Error = Error;

    fn read_from(&mut self, path: &Path) -> Result<Self::Resource> {
        let text = self.0.text(path)?;
        for node in xml::parse(&text).map_err(|error| error.in_file(path))?.descendants() {
            if xml::value::<u64>(node, "tilecount").ok().flatten() > Some(MOST_TILES) {
                return Err(xml::error_at(
                    node,
                    Error::input(format!("a tile set may have at most {MOST_TILES} tiles")),
                )
                .in_file(path));
            }
        }
        Ok(Cursor::new(text.trim_start().to_owned()))
    }
}

/// A .tsx or .tsj as tiles and rules, for a grid of 24x24. `terrain` names one of its terrain sets.
pub(crate) fn read_terrain(_reader: &mut Reader, _path: &Path, _terrain: Option<&str>) -> Result<Problem> {
    refuse!("give a .tmx map that uses this tile set")
}

/// A .tmx or .tmj, with only the tile `layers` that are named, if any are.
pub(crate) fn read(reader: &mut Reader, path: &Path, layers: &[String]) -> Result<Sample> {
    let layer = layers.first().map(String::as_str);
    let text = reader.text(path)?;
    let document = xml::parse(&text)?;
    let root = document.root_element();
    if !root.has_tag_name("map") {
        refuse!("this is not a Tiled map: it starts with <{}>", root.tag_name().name());
    }
    if let Some(kind) = root.attribute("orientation").filter(|&kind| kind != "orthogonal") {
        refuse!("the map is {kind}, and only an orthogonal map can be a sample");
    }
    if root.attribute("infinite") == Some("1") {
        refuse!(
            "the map is infinite, so it has no edges to learn within; turn off Infinite in its properties in Tiled"
        );
    }
    let size = |node: Node<'_, '_>| {
        Ok::<_, Error>(
            [xml::value::<u32>(node, "width")?, xml::value(node, "height")?].map(Option::unwrap_or_default),
        )
    };
    for node in root.descendants().filter(|node| node.has_tag_name("layer")).chain([root]) {
        reader.limits.check(Limit::Cells, product(size(node)?.map(u64::from)), "the map has")?;
    }
    let failed = |error: tiled::Error| match error {
        tiled::Error::ResourceLoadingError { err, .. } => {
            Error::input(format!("the map needs its tile sets: {err}"))
        }
        other => Error::input(format!("this Tiled map cannot be read: {other}")),
    };
    let map = guarded(|| tiled::Loader::with_reader(Resources(reader)).load_tmx_map(path).map_err(failed))?;
    let sets = xml::children(root, "tileset").collect_vec();
    let first_ids: Vec<u32> =
        sets.iter().map(|&set| xml::value(set, "firstgid").map(Option::unwrap_or_default)).try_collect()?;
    let folder =
        std::path::absolute(disk::folder(path)).map_err(|error| Error::io("find the map's folder", error))?;
    let elements = sets.iter().map(|set| document.input_text()[set.range()].to_owned()).collect();
    let sheets = Arc::new(Sheets { folder, elements, tile_size: [map.tile_width, map.tile_height] });

    let cells = choose_layer(&map, layer)?;
    let extent = Size([map.width, map.height, 1]);
    extent.check()?;
    let id = |[x, y, _]: [i32; 3]| {
        let Some(tile) = cells.get_tile(x, y) else { return (0, 0, 0) };
        let flags = FLIPS
            .iter()
            .zip([tile.flip_h, tile.flip_v, tile.flip_d])
            .map(|(flip, set)| if set { flip.0 } else { 0 });
        let first = first_ids.get(tile.tileset_index()).copied().unwrap_or(0);
        (first.wrapping_add(tile.id()) | flags.sum::<u32>(), tile.tileset_index(), tile.id())
    };
    let ids = guarded(|| Ok(points(extent.extent()).map(|point| Some(id(point))).collect_vec()))?;
    let mut pictures: FxHashMap<PathBuf, Option<Art>> = FxHashMap::default();
    let marks = Marks::new(extent.extent(), ids, |&(gid, set, local)| {
        let letters: String = FLIPS.iter().filter(|flip| gid & flip.0 != 0).map(|flip| flip.1).collect();
        let mut tile = Tile::new(format!("{}{letters}", gid & ID_BITS)).empty(gid == 0);
        let mut load = |image: &tiled::Image| {
            pictures
                .entry(image.source.clone())
                .or_insert_with(|| read_art(reader, &image.source).ok())
                .clone()
        };
        let flipped = |k: usize| gid & FLIPS[k].0 != 0;
        let turn = Turn::new(if flipped(2) { [1, 0, 2] } else { [0, 1, 2] }, [flipped(0), flipped(1), false]);
        tile.art = map
            .tilesets()
            .get(set)
            .filter(|_| gid != 0)
            .and_then(|set| art_of(set, local, &mut load))
            .map(|art| art.turned(turn));
        tile.stamp = Some(Stamp { gid, sheets: sheets.clone() });
        Mark::Tile(Box::new(tile))
    });
    Ok(Sample::of(Content::Marks(marks)))
}

fn choose_layer<'a>(map: &'a tiled::Map, wanted: Option<&str>) -> Result<tiled::TileLayer<'a>> {
    let (mut layers, mut todo) = (Vec::new(), map.layers().collect_vec());
    while let Some(layer) = todo.pop() {
        layers.extend(layer.as_tile_layer().map(|cells| (layer.name.clone(), cells)));
        todo.extend(layer.as_group_layer().iter().flat_map(tiled::GroupLayer::layers));
    }
    let names = layers.iter().rev().map(|layer| layer.0.clone()).collect_vec();
    layers.retain(|layer| wanted.is_none_or(|wanted| layer.0 == wanted));
    match (layers.pop(), layers.is_empty(), wanted) {
        (Some(only), true, _) => Ok(only.1),
        (None, _, Some(wanted)) => {
            Err(Error::unknown("tile layer", wanted, names.iter().map(String::as_str)))
        }
        (None, _, None) => refuse!("the map has no tile layer"),
        _ => refuse!(
            "the map has several tile layers, {names:?}; choose one with --layer, or `layer` in a problem file"
        ),
    }
}

/// `None` if its picture is missing or too small: the map can still be learned from, and saved as a map.
fn art_of(
    set: &tiled::Tileset,
    local: u32,
    load: &mut impl FnMut(&tiled::Image) -> Option<Art>,
) -> Option<Art> {
    let Some(image) = &set.image else { return load(set.get_tile(local)?.image.as_ref()?) };
    let (sheet, place) = (load(image)?, [local.checked_rem(set.columns)?, local / set.columns]);
    let sides = [set.tile_width, set.tile_height];
    let corner = |k: usize| {
        u16::try_from(
            u64::from(set.margin) + u64::from(place[k]) * (u64::from(sides[k]) + u64::from(set.spacing)),
        )
        .ok()
    };
    let (low, extent) = (
        [corner(0)?.into(), corner(1)?.into(), 0],
        [u16::try_from(sides[0]).ok()?.into(), u16::try_from(sides[1]).ok()?.into(), 1],
    );
    let art = (!extent.contains(&0)
        && is_within(sheet.extent, add(low, extent.map(|length: i32| length - 1))))
    .then(|| sheet.part(low, extent))?;
    let keyed = image.transparent_colour.map(|key| Color::rgb(key.red, key.green, key.blue));
    Some(Art {
        extent,
        pixels: art
            .pixels
            .iter()
            .map(|&color| if Some(color) == keyed { Color::CLEAR } else { color })
            .collect(),
    })
}

/// A map with a layer for each level. Tiles that came from a map keep their tile sets. Any others get a new
/// one, whose picture is added to `extra`.
pub(crate) fn write(
    scene: &Scene,
    path: &Path,
    scale: Option<u32>,
    extra: &mut Vec<(PathBuf, Vec<u8>)>,
) -> Result<Vec<u8>> {
    if let Some(rows) = scene.in_rows() {
        return write(&rows, path, scale, extra);
    } else if matches!(scene.topology, Topology::Graph(_)) {
        refuse!("a graph is no map; give it `columns`, or save it as .png, .txt, .csv or .json");
    }
    let used = points(scene.extent)
        .filter_map(|point| scene.at(point))
        .filter(|found| !found.1.empty)
        .map(|found| found.0.look);
    let used = used.sorted_unstable().dedup().collect_vec();
    let stamp = |look: u32| scene.looks[look as usize].stamp.as_ref();
    let shared =
        used.iter().map(|&look| stamp(look).map(|stamp| &stamp.sheets)).all_equal_value().ok().flatten();
    let (sets, [width, height]) = match shared {
        Some(sheets) => (
            sheets
                .elements
                .iter()
                .map(|set| relocated(set, &sheets.folder, disk::folder(path)))
                .try_collect()?,
            sheets.tile_size,
        ),
        None => new_tile_set(scene, &used, path, scale, extra)?,
    };
    let gid = |look: u32| match used.binary_search(&look) {
        Ok(index) => stamp(look).filter(|_| shared.is_some()).map_or(index as u32 + 1, |stamp| stamp.gid),
        Err(_) => 0,
    };
    let shape = match scene.topology {
        Topology::Hexagonal(_) => format!(
            r#"orientation="hexagonal" hexsidelength="{}" staggeraxis="y" staggerindex="odd""#,
            height / 2
        ),
        _ => r#"orientation="orthogonal""#.to_owned(),
    };
    let [columns, rows, levels] = scene.extent;
    let mut out = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<map version=\"1.10\" {shape} renderorder=\"right-down\" width=\"{columns}\" height=\"{rows}\" \
         tilewidth=\"{width}\" tileheight=\"{height}\" infinite=\"0\" nextlayerid=\"{}\" nextobjectid=\"1\">\n{sets}",
        levels + 1
    );
    for (z, layer) in scene.spots.chunks(columns as usize * rows as usize).enumerate() {
        let data = layer
            .chunks(columns as usize)
            .map(|row| row.iter().map(|spot| gid(spot.look)).join(","))
            .join(",\n");
        let _ =
            writeln!(out, " <layer id=\"{}\" name=\"z{z}\" width=\"{columns}\" height=\"{rows}\">", z + 1);
        let _ = writeln!(out, "  <data encoding=\"csv\">\n{data}\n</data>\n </layer>");
    }
    Ok((out + "</map>\n").into_bytes())
}

/// A `<tileset>` element whose paths, which started from the folder `from`, start from `to`.
fn relocated(element: &str, from: &Path, to: &Path) -> Result<String> {
    let (document, mut out) = (xml::parse(element)?, element.to_owned());
    let sources = document.descendants().filter_map(|node| node.attribute_node("source")).collect_vec();
    for source in sources.iter().rev() {
        out.replace_range(
            source.range_value(),
            &xml::escape(&disk::relative(&from.join(source.value()), to)),
        );
    }
    Ok(format!(" {out}\n"))
}

fn new_tile_set(
    scene: &Scene,
    used: &[u32],
    path: &Path,
    scale: Option<u32>,
    extra: &mut Vec<(PathBuf, Vec<u8>)>,
) -> Result<(String, [u32; 2])> {
    let resolution = scene.resolution();
    let zoom =
        scale.map_or(if resolution == [1; 3] { PLAIN_SIDE } else { 1 }, |scale| scale.clamp(1, 4096) as i32);
    let ([width, height], count) =
        ([0, 1].map(|axis| i64::from(resolution[axis]) * i64::from(zoom)), used.len().max(1) as i64);
    let columns = count.isqrt();
    let mut sheet =
        Canvas::new(columns * width, (count + columns - 1) / columns * height, Color::CLEAR, &scene.limits)?;
    let ([width, height], mut names) = ([width as i32, height as i32], String::new());
    for (index, look) in (0..).zip(used.iter().map(|&look| &scene.looks[look as usize])) {
        for (y, x) in itertools::iproduct!(0..height, 0..width) {
            let from_above = |art: &Art| {
                (0..art.extent[2])
                    .rev()
                    .map(|z| art.at([x * art.extent[0] / width, y * art.extent[1] / height, z]))
                    .find(|c| c.is_visible())
            };
            let color = look.art.as_ref().map_or(look.color, |art| from_above(art).unwrap_or(Color::CLEAR));
            sheet.paint(index % columns as i32 * width + x, index / columns as i32 * height + y, color);
        }
        let _ = writeln!(
            names,
            "  <tile id=\"{index}\"><properties><property name=\"name\" value=\"{}\"/></properties></tile>",
            xml::escape(&look.name)
        );
    }
    let image = path.with_extension("tileset.png");
    let set = format!(
        " <tileset firstgid=\"1\" name=\"nutwfc\" tilewidth=\"{width}\" tileheight=\"{height}\" tilecount=\"{}\" columns=\"{columns}\">\n  \
         <image source=\"{}\" width=\"{}\" height=\"{}\"/>\n{names} </tileset>\n",
        columns as i32 * (sheet.height / height),
        xml::escape(&image.file_name().unwrap_or_default().to_string_lossy()),
        sheet.width,
        sheet.height
    );
    extra.push((image, picture::write_png(&sheet.into_art())?));
    Ok((set, [width as u32, height as u32]))
}
