//! Setting the models of a .vox in place, as one box of colours.

use dot_vox::{Dict, SceneNode};
use itertools::Itertools;

use super::SIDE;
use super::chunks::{self, Contents};
use crate::base::error::{Error, Result, refuse};
use crate::base::limits::{Limit, Limits};
use crate::problem::art::{Art, Color};
use crate::problem::geometry::{Point, Size, add, bounds, check_point, index_in, is_within, sub, volume};
use crate::problem::turn::Turn;

/// A scene graph may share nodes, so a small file could otherwise describe endless work.
const MOST_NODES: usize = 100_000;

/// A node or a model, with the turn and the centre that the transforms above it give it.
#[derive(Clone, Copy)]
struct Placed {
    id: u32,
    turn: Turn,
    centre: Point,
}

impl Placed {
    const ROOT: Self = Self { id: 0, turn: Turn::NONE, centre: [0; 3] };
}

pub(crate) fn read(bytes: &[u8], limits: &Limits) -> Result<Art> {
    let file = chunks::parse(bytes)?;
    let mut boxes = Vec::new();
    for Placed { id, turn, centre } in visible_models(&file)? {
        let Some(model) = file.models.get(id as usize) else { refuse!("the file lacks its model {id}") };
        let size = Size([model.size.x, model.size.y, model.size.z]);
        if size.0.iter().any(|length| !(1..=SIDE as u32).contains(length)) {
            refuse!("a model is {size}, but each side must be from 1 to {SIDE}");
        }
        let extent = size.extent();
        // A model turns about the corner at half its size, rounded down.
        let ends =
            [[0; 3], extent].map(|corner| turn.apply(sub(corner, extent.map(|length| length / 2)), [1; 3]));
        boxes.push((model, turn, extent, add(centre, bounds(ends).0)));
    }
    if boxes.is_empty() {
        refuse!("the scene shows no model; unhide one in MagicaVoxel");
    }
    let (low, whole) = bounds(
        boxes.iter().flat_map(|&(_, turn, extent, low)| [low, add(low, sub(turn.permute(extent), [1; 3]))]),
    );
    let voxels: u64 = boxes.iter().map(|(model, ..)| model.voxels.len() as u64).sum();
    limits.check(Limit::Pixels, volume(whole).max(voxels), "the scene has")?;
    let mut pixels = vec![Color::CLEAR; volume(whole) as usize];
    for (model, turn, extent, corner) in boxes {
        for voxel in &model.voxels {
            let local = [voxel.x, voxel.y, voxel.z].map(i32::from);
            let Some(color) = file.palette.get(usize::from(voxel.i)).filter(|_| is_within(extent, local))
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

fn is_hidden(attributes: &Dict) -> bool {
    attributes.get("_hidden").is_some_and(|value| value == "1")
}

/// The frame of an animation that a transform or a model belongs to. We read the first.
fn frame_number(attributes: &Dict) -> u32 {
    attributes.get("_f").and_then(|number| number.parse().ok()).unwrap_or(0)
}

fn visible_models(file: &Contents) -> Result<Vec<Placed>> {
    match (file.nodes.len(), file.models.len()) {
        (0, 0 | 1) => return Ok(vec![Placed::ROOT]),
        (0, models) => {
            refuse!("the file has {models} models and no scene that places them; export the one to use")
        }
        _ => {}
    }
    let mut found = Vec::new();
    let mut todo = vec![Placed::ROOT];
    let mut visits = 0;
    while let Some(placed) = todo.pop() {
        visits += 1;
        if visits + todo.len() > MOST_NODES {
            refuse!("the file's scene graph runs in a circle, or has more than {MOST_NODES} nodes");
        }
        let Some(node) = file.nodes.get(&placed.id) else {
            refuse!("the file's scene graph is damaged: it lacks the node {}", placed.id)
        };
        let (SceneNode::Transform { attributes, .. }
        | SceneNode::Group { attributes, .. }
        | SceneNode::Shape { attributes, .. }) = node;
        if is_hidden(attributes) {
            continue;
        }
        match node {
            SceneNode::Transform { frames, child, layer_id, .. } => {
                if !file.layers.get(layer_id).is_some_and(|layer| is_hidden(&layer.attributes)) {
                    let first =
                        frames.iter().map(|frame| &frame.attributes).min_by_key(|frame| frame_number(frame));
                    todo.push(Placed { id: *child, ..transformed(placed, first)? });
                }
            }
            SceneNode::Group { children, .. } => {
                todo.extend(children.iter().rev().map(|&id| Placed { id, ..placed }))
            }
            SceneNode::Shape { models, .. } => {
                let first = models.iter().min_by_key(|model| frame_number(&model.attributes));
                found.extend(first.map(|model| Placed { id: model.model_id, ..placed }));
            }
        }
    }
    Ok(found)
}

/// `placed`, with the shift `_t` and the rotation `_r` of its frame applied.
fn transformed(placed: Placed, frame: Option<&Dict>) -> Result<Placed> {
    let value = |key: &str| frame.and_then(|frame| frame.get(key));
    let malformed = |key: &str| {
        Error::input(format!("the file's scene graph is damaged: node {} has a bad {key}", placed.id))
    };
    let shift = value("_t").map_or(Some([0; 3]), |text| translation(text)).ok_or_else(|| malformed("_t"))?;
    let turn = value("_r").map_or(Some(Turn::NONE), |text| rotation(text)).ok_or_else(|| malformed("_r"))?;
    check_point(shift)?;
    let centre = add(placed.centre, placed.turn.apply(shift, [1; 3]));
    check_point(centre)?;
    Ok(Placed { turn: turn.then(placed.turn), centre, ..placed })
}

fn translation(text: &str) -> Option<Point> {
    let [x, y, z] = text.split_whitespace().map(|number| number.parse().ok()).collect_array()?;
    Some([x?, y?, z?])
}

/// Two bits each say which column the first two rows use, and three more give the rows' signs.
fn rotation(text: &str) -> Option<Turn> {
    let byte: u8 = text.trim().parse().ok()?;
    let first = usize::from(byte & 3);
    let second = usize::from(byte >> 2 & 3);
    (first < 3 && second < 3 && first != second)
        .then(|| Turn::new([first, second, 3 - first - second], [4, 5, 6].map(|bit| byte >> bit & 1 == 1)))
}
