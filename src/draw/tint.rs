//! Tiles that take the colour of the model that they fill.

use rustc_hash::FxHashMap;

use super::look::Look;
use super::scene::{Scene, Spot};
use crate::problem::art::Art;

impl Scene {
    /// Gives each cell the colour that `model`, which has the scene's size, has there.
    pub(super) fn tint(&mut self, model: &Art) {
        let mut tinted = FxHashMap::default();
        for (spot, &color) in
            self.spots.iter_mut().zip(model.pixels.iter()).filter(|cell| *cell.0 != Spot::BARE)
        {
            spot.look = *tinted.entry((spot.look, color)).or_insert_with(|| {
                self.looks.push(Look {
                    color,
                    art: None,
                    stamp: None,
                    ..self.looks[spot.look as usize].clone()
                });
                self.looks.len() as u32 - 1
            });
        }
    }
}
