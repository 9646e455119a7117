//! The picture of a scene, by the drawing that suits it.

use std::ops::Range;

use super::canvas::{Canvas, WHOLE};
use super::scene::Scene;
use super::{flat, isometric};
use crate::base::error::{Error, Result};
use crate::problem::art::Art;

impl Scene {
    /// A picture: flat for one layer, and otherwise a shaded isometric view.
    ///
    /// `scale` is the pixels for each cell, or where tiles have art, for each pixel of that.
    ///
    /// # Errors
    /// If the picture would be past the limit on pixels.
    pub fn picture(&self, scale: Option<u32>) -> Result<Art> {
        self.rendered()?.draw(scale).map(Canvas::into_art)
    }

    pub(crate) fn draw(&self, scale: Option<u32>) -> Result<Canvas> {
        self.draw_band(scale, WHOLE)
    }

    /// Only these rows of the picture.
    pub(super) fn draw_band(&self, scale: Option<u32>, band: Range<i32>) -> Result<Canvas> {
        if scale.is_some_and(|scale| !(1..=4096).contains(&scale)) {
            return Err(Error::input("a scale must be from 1 to 4096"));
        }
        if self.routes.is_empty() { self.draw_tiles(scale, band) } else { self.draw_with_routes(scale, band) }
    }

    pub(super) fn draw_tiles(&self, scale: Option<u32>, band: Range<i32>) -> Result<Canvas> {
        let scale = scale.map(|scale| scale as i32);
        if self.is_solid() { isometric::draw(self, scale, band) } else { flat::draw(self, scale, band) }
    }
}
