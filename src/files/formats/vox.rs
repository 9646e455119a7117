//! MagicaVoxel. Its y runs north, where ours runs south. A model holds 256 cells an axis, so a larger scene
//! is several, set in place by the scene graph.

use std::collections::BTreeMap;

use dot_vox::{Dict, DotVoxData, Frame, Layer, Model, SceneNode, ShapeModel, Voxel};
use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::base::error::{Error, Result, refuse};
use crate::base::limits::{Limit, Limits};
use crate::draw::scene::Scene;
use crate::files::disk::guarded;
use crate::problem::Topology;
use crate::problem::art::{Art, Color};
use crate::problem::geometry::{
    Point, Size, add, bounds, check_point, index_in, is_within, points, sub, volume,
};
use crate::problem::turn::Turn;

const SIDE: i32 = 256;
const COLORS: usize = 255;
/// A scene graph may share nodes, so a small file could otherwise describe endless work.
const MOST_NODES: usize = 100_000;

pub(crate) fn read(bytes: &[u8], limits: &Limits) -> Result<Art> {
    check_chunks(bytes)?;
    let data =
        guarded(|| dot_vox::load_bytes(bytes).map_err(|_| Error::input("this MagicaVoxel file is damaged")))?;
    let placed = if data.scenes.is_empty() { vec![(0, Turn::NONE, [0; 3])] } else { instances(&data)? };
    if data.scenes.is_empty() && data.models.len() > 1 {
        refuse!(
            "the file has {} models and no scene that places them; export the one to use",
            data.models.len()
        );
    }
    let mut boxes = Vec::new();
    for (index, turn, centre) in placed {
        let Some(model) = data.models.get(index) else { refuse!("the file lacks a model that it needs") };
        let extent = Size([model.size.x, model.size.y, model.size.z]).extent();
        if extent.iter().any(|length| !(1..=SIDE).contains(length)) {
            refuse!("a model is {}, but each side must be from 1 to {SIDE}", Size::of(extent));
        }
        // A model turns about the corner at half its size, rounded down.
        let ends =
            [[0; 3], extent].map(|corner| turn.apply(sub(corner, extent.map(|length| length / 2)), [1; 3]));
        boxes.push((model, turn, extent, add(centre, bounds(ends).0)));
    }
    let (low, whole) = bounds(
        boxes.iter().flat_map(|&(_, turn, extent, low)| [low, add(low, sub(turn.permute(extent), [1; 3]))]),
    );
    limits.check(Limit::Pixels, volume(whole), "the scene has")?;
    let mut pixels = vec![Color::CLEAR; volume(whole) as usize];
    for (model, turn, extent, corner) in boxes {
        for voxel in &model.voxels {
            let local = [voxel.x, voxel.y, voxel.z].map(i32::from);
            let Some(color) = data.palette.get(usize::from(voxel.i)).filter(|_| is_within(extent, local))
            else {
                refuse!("the voxel at {local:?} lies outside its model, or has no colour")
            };
            let at = Turn::reflection(1).apply(add(sub(corner, low), turn.apply(local, extent)), whole);
            pixels[index_in(whole, at)] =
                Color([color.r, color.g, color.b, if color.a == 0 { 255 } else { color.a }]);
        }
    }
    Art::new(Size::of(whole), pixels)
}

/// The parser trusts the lengths in a file, and recurses into every chunk that claims children.
fn check_chunks(bytes: &[u8]) -> Result<()> {
    let number = |at: usize| Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?) as usize);
    if !bytes.starts_with(b"VOX ") || bytes.get(8..12) != Some(b"MAIN") {
        refuse!("this is not a MagicaVoxel file");
    }
    let (mut at, end) =
        (20, number(16).map(|length| length + 20).filter(|&end| end <= bytes.len() && number(12) == Some(0)));
    while end.is_some_and(|end| at < end) {
        match (number(at + 4), number(at + 8)) {
            (Some(length), Some(0)) => at += 12 + length,
            _ => break,
        }
    }
    if end != Some(at) {
        refuse!("this MagicaVoxel file is cut short or damaged");
    }
    Ok(())
}

/// Each visible model of the scene graph, with its turn and its centre.
fn instances(data: &DotVoxData) -> Result<Vec<(usize, Turn, Point)>> {
    let is_hidden = |attributes: &Dict| attributes.get("_hidden").is_some_and(|value| value == "1");
    let (mut found, mut todo) = (Vec::new(), vec![(0, Turn::NONE, [0; 3])]);
    for _ in 0..MOST_NODES {
        let Some((node, turn, centre)) = todo.pop() else { return Ok(found) };
        match data.scenes.get(node as usize) {
            Some(SceneNode::Transform { attributes, layer_id, .. })
                if is_hidden(attributes)
                    || data
                        .layers
                        .get(*layer_id as usize)
                        .is_some_and(|layer| is_hidden(&layer.attributes)) => {}
            Some(SceneNode::Transform { frames, child, .. }) => {
                let value = |key: &str| frames.first().and_then(|frame| frame.attributes.get(key));
                let shift = value("_t").map_or(Some([0; 3]), |text| {
                    text.split_whitespace().filter_map(|n| n.parse().ok()).collect_array()
                });
                let own = value("_r").map_or(Some(Turn::NONE), |text| rotation(text.parse().ok()?));
                let (Some(shift), Some(own)) = (shift, own) else { break };
                check_point(shift).and(check_point(centre))?;
                todo.push((*child, own.then(turn), add(centre, turn.apply(shift, [1; 3]))));
            }
            Some(SceneNode::Group { children, .. }) if todo.len() < MOST_NODES => {
                todo.extend(children.iter().rev().map(|&child| (child, turn, centre)))
            }
            Some(SceneNode::Shape { models, .. }) => {
                found.extend(models.first().map(|model| (model.model_id as usize, turn, centre)))
            }
            _ => break,
        }
    }
    refuse!("the file's scene graph is damaged")
}

/// Two bits each say which column the first two rows use, and three more give the rows' signs.
fn rotation(byte: u8) -> Option<Turn> {
    let (first, second) = (usize::from(byte & 3), usize::from(byte >> 2 & 3));
    (first < 3 && second < 3 && first != second)
        .then(|| Turn::new([first, second, 3 - first - second], [4, 5, 6].map(|bit| byte >> bit & 1 == 1)))
}

pub(crate) fn write(scene: &Scene, warn: &mut dyn FnMut(String)) -> Result<Vec<u8>> {
    if let Some(rows) = scene.in_rows() {
        return write(&rows, warn);
    } else if matches!(scene.topology, Topology::Graph(_)) {
        refuse!("a graph has no voxels; give it `columns`, or save it as .png, .txt, .csv or .json");
    }
    let resolution = scene.resolution();
    let extent = scene.voxel_extent(resolution)?;
    let color_at =
        |point: Point| scene.voxel(Turn::reflection(1).apply(point, extent), resolution).map(|found| found.2);
    let mut uses: BTreeMap<Color, usize> = BTreeMap::new();
    points(extent)
        .filter_map(color_at)
        .dedup_with_count()
        .for_each(|(count, color)| *uses.entry(color).or_default() += count);
    let (palette, slots) = palette(&uses);
    if uses.len() > COLORS {
        warn(format!(
            "a .vox holds {COLORS} colours, so the result's {} were merged into the nearest",
            uses.len()
        ));
    }

    let dict = |key: &str, value: String| Dict::from_iter([(key.to_owned(), value)]);
    let transform = |attributes: Dict, child: usize, layer_id: u32| SceneNode::Transform {
        attributes: Dict::new(),
        frames: vec![Frame::new(attributes)],
        child: child as u32,
        layer_id,
    };
    let blocks = points(extent.map(|length| (length + SIDE - 1) / SIDE)).collect_vec();
    let children = (0..blocks.len() as u32).map(|index| 2 + 2 * index).collect();
    let (mut models, mut scenes) = (
        Vec::new(),
        vec![transform(Dict::new(), 1, u32::MAX), SceneNode::Group { attributes: Dict::new(), children }],
    );
    for corner in blocks.into_iter().map(|block| block.map(|index| index * SIDE)) {
        let size = [0, 1, 2].map(|k| (extent[k] - corner[k]).min(SIDE));
        let voxel = |at: Point| {
            Some(Voxel {
                x: at[0] as u8,
                y: at[1] as u8,
                z: at[2] as u8,
                i: slots[&color_at(add(corner, at))?],
            })
        };
        let centre = [0, 1, 2].map(|k| corner[k] + size[k] / 2 - if k < 2 { extent[k] / 2 } else { 0 });
        scenes.push(transform(dict("_t", centre.iter().join(" ")), scenes.len() + 1, 0));
        scenes.push(SceneNode::Shape {
            attributes: Dict::new(),
            models: vec![ShapeModel { model_id: models.len() as u32, attributes: Dict::new() }],
        });
        let [x, y, z] = size.map(i32::unsigned_abs);
        models.push(Model {
            size: dot_vox::Size { x, y, z },
            voxels: points(size).filter_map(voxel).collect(),
        });
    }
    let palette = palette
        .into_iter()
        .pad_using(COLORS + 1, |_| Color::rgb(0, 0, 0))
        .map(|Color([r, g, b, a])| dot_vox::Color { r, g, b, a })
        .collect();
    let layers = vec![Layer { attributes: Dict::new() }];
    let data = DotVoxData {
        version: 150,
        index_map: dot_vox::DEFAULT_INDEX_MAP.to_vec(),
        models,
        palette,
        materials: Vec::new(),
        scenes,
        layers,
    };
    let mut bytes = Vec::new();
    data.write_vox(&mut bytes).map_err(|error| Error::io("make a .vox", error))?;
    Ok(bytes)
}

/// At most `COLORS` colours, and the place among them that stands for each colour in use.
fn palette(uses: &BTreeMap<Color, usize>) -> (Vec<Color>, FxHashMap<Color, u8>) {
    if uses.len() <= COLORS {
        return (uses.keys().copied().collect(), uses.keys().copied().zip(0..=u8::MAX).collect());
    }
    let training: Vec<u8> =
        uses.keys().cycle().take(uses.len().max(50_000)).flat_map(|color| color.0).collect();
    let quantizer = color_quant::NeuQuant::new(1, COLORS, &training);
    let palette = quantizer.color_map_rgba().as_chunks::<4>().0.iter().map(|&color| Color(color)).collect();
    (palette, uses.keys().map(|color| (*color, quantizer.index_of(&color.0) as u8)).collect())
}
