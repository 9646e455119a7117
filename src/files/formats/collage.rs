//! A collage, as `web/renderer/collage.js` takes it.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::html::art_data;
use crate::draw::collage::{Collage, Content, Ply};
use crate::problem::art::Art;
use crate::problem::geometry::Point;
use crate::problem::stamp::layout::Shape;

/// `looks` are the numbers of the scene's looks, in the order in which the page has them. The grid has `extent` cells.
pub(super) fn data<'a>(collage: &'a Collage, looks: &[u32], extent: Point) -> Value {
    let mut sprites = Vec::new();
    let mut numbers: FxHashMap<&Art, usize> = FxHashMap::default();
    let mut placed = |art: &'a Art, [left, top]: [i64; 2]| {
        let number = *numbers.entry(art).or_insert_with(|| {
            sprites.push(art_data(art));
            sprites.len() - 1
        });
        json!([number, left, top])
    };
    let ply = |Ply { opacity, content }: &'a Ply| match content {
        Content::Pictures(pictures) => {
            let pictures = pictures.iter().map(|(art, corner)| placed(art, *corner)).collect_vec();
            json!({ "opacity": opacity, "pictures": pictures })
        }
        Content::Tiles { origin, sprites } => {
            let of_look = |&look: &u32| {
                let sprite = sprites[look as usize].as_ref()?;
                let corner = [sprite.offset[0], sprite.offset[1] - sprite.art.extent[1]];
                Some(placed(&sprite.art, [0, 1].map(|k| origin[k] + i64::from(corner[k]))))
            };
            json!({ "opacity": opacity, "ofLooks": looks.iter().map(of_look).collect_vec() })
        }
    };
    let plies = collage.plies.iter().map(ply).collect_vec();

    let layout = &collage.layout;
    let foot = |[x, y]: [i32; 2]| layout.foot([x, y, 0], extent);
    let (tips, side) = match layout.shape {
        Shape::Orthogonal => (1, layout.cell[1]),
        Shape::Isometric | Shape::Staggered(_) => (1, 0),
        Shape::Hexagonal(stagger, side) => (stagger.axis(), side),
    };
    let feet = [[0, 0], [1, 0], [0, 1], [1, 1]].map(foot);
    let steps = [[2, 0], [0, 2]].map(|cell| [0, 1].map(|k| foot(cell)[k] - feet[0][k]));
    let grid = json!({
        "cell": layout.cell, "tips": tips, "side": side, "origin": collage.origin, "feet": feet, "steps": steps,
        "backwards": layout.backwards,
    });
    json!({ "size": collage.size, "grid": grid, "sprites": sprites, "plies": plies })
}
