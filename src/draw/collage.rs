//! A flat picture that is made by laying small ones over each other. A PNG and the page's canvas are both drawn from it.

use std::ops::Range;

use super::canvas::Canvas;
use super::scene::Scene;
use super::sprites::{lay, stand};
use crate::base::error::Result;
use crate::problem::art::{Art, Color};
use crate::problem::geometry::Point;
use crate::problem::stamp::layout::Layout;
use crate::problem::stamp::map::Sprite;

/// All in pixels.
pub(crate) struct Collage {
    pub size: [i64; 2],
    pub layout: Layout,
    /// Where the grid lies in the picture, which grows to hold the layers that are offset.
    pub origin: [i64; 2],
    /// From the bottom up.
    pub plies: Vec<Ply>,
}

pub(crate) struct Ply {
    pub opacity: f64,
    pub content: Content,
}

pub(crate) enum Content {
    /// The sprite for each look that the scene uses, on a grid that lies at `origin`.
    Tiles { origin: [i64; 2], sprites: Vec<Option<Sprite>> },
    /// Each with its top left corner.
    Pictures(Vec<(Art, [i64; 2])>),
}

impl Scene {
    /// What `make` gives for each look that is on some cell and is no air. It is told the look's number.
    pub(super) fn sprites(
        &self,
        make: impl Fn(usize) -> Result<Option<Sprite>>,
    ) -> Result<Vec<Option<Sprite>>> {
        let mut sprites = vec![None; self.looks.len()];
        let mut is_made = vec![false; self.looks.len()];
        for spot in &self.spots {
            let look = spot.look as usize;
            if is_made.get(look) == Some(&false) && !self.looks[look].empty {
                sprites[look] = make(look)?;
                is_made[look] = true;
            }
        }
        Ok(sprites)
    }
}

impl Collage {
    /// Only these `rows` of the picture.
    pub(super) fn draw(&self, scene: &Scene, rows: Range<i32>) -> Result<Canvas> {
        let mut canvas = Canvas::band(self.size, rows, Color::CLEAR, &scene.limits)?;
        for Ply { opacity, content } in &self.plies {
            match content {
                Content::Tiles { origin, sprites } => {
                    self.draw_tiles(&mut canvas, scene, sprites, *origin, *opacity)
                }
                Content::Pictures(pictures) => {
                    pictures.iter().for_each(|(art, corner)| lay(&mut canvas, art, *corner, *opacity));
                }
            }
        }
        Ok(canvas)
    }

    fn draw_tiles(
        &self,
        canvas: &mut Canvas,
        scene: &Scene,
        sprites: &[Option<Sprite>],
        origin: [i64; 2],
        opacity: f64,
    ) {
        let sprite_at = |cell: Point| sprites[scene.at(cell)?.0.look as usize].as_ref();
        let is_shown = |cell: Point, foot: i64| {
            sprite_at(cell).is_some_and(|sprite| {
                let bottom = origin[1] + foot + i64::from(sprite.offset[1]);
                canvas.shows(bottom - i64::from(sprite.art.extent[1]), bottom)
            })
        };
        for cell in self.layout.drawing_order(scene.extent, is_shown) {
            let Some(sprite) = sprite_at(cell) else { continue };
            let foot = self.layout.foot(cell, scene.extent);
            stand(canvas, sprite, [origin[0] + foot[0], origin[1] + foot[1]], opacity);
        }
    }
}
