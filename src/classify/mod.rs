//! Learning from any picture: a classifier sorts its tiles into a few classes, and a renderer draws those again.

mod clusters;
mod features;
pub(crate) mod grid;
mod kmeans;
mod patchwork;
#[cfg(test)]
mod tests;
#[cfg(feature = "vqvae")]
mod vqvae;

use std::sync::Arc;

use itertools::Itertools;

use crate::base::budget::Budget;
use crate::base::error::{Result, refuse};
use crate::problem::art::Art;
use crate::problem::classes::{Class, ClassMap, Classes, Codec};
use crate::problem::squares::Squares;

const MOST_CLASSES: u32 = 1024;
/// How many of a class's members are kept, to be shown.
const MEMBERS_SHOWN: usize = 24;
/// How many are looked at to choose those.
const MEMBERS_RANKED: usize = 2048;

/// How to sort the tiles of a painted or noisy picture into classes.
///
/// ```
/// use nutwfc::{Art, Classifier, Color, Learn, Problem};
/// let noisy = (0..32 * 32).map(|i| Color::rgb((i % 16 / 12 * 200 + i % 7) as u8, 90, (i % 11) as u8));
/// let picture = Art::new([32, 32], noisy.collect())?;
/// let classes = Classifier::new(2).tile_size(4).cluster(&[picture.clone()])?;
/// assert_eq!(classes.classify(&picture)?[..4], [0, 0, 0, 1]);
/// let problem = Problem::new([20, 20]).learn(Learn::overlapping([2, 2]).sample(classes.sample(&picture)?));
/// # Ok::<(), nutwfc::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Classifier {
    pub(crate) count: u32,
    pub(crate) side: u32,
    pub(crate) seed: u64,
}

impl Classifier {
    /// At most this many classes, from 1 to 1024. With no tile size, they are colours.
    pub fn new(count: u32) -> Self {
        Self { count, side: 1, seed: 0 }
    }

    /// The pixels across a tile. What is left over at a picture's right and bottom is not used.
    pub fn tile_size(self, side: u32) -> Self {
        Self { side, ..self }
    }

    /// Another seed gives other classes.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Clusters the tiles of the pictures. A cell is drawn with the tile of its class that fits there best.
    ///
    /// # Errors
    /// If a setting is out of its range, or a picture has depth or is smaller than a tile.
    pub fn cluster(&self, pictures: &[Art]) -> Result<Classes> {
        self.cluster_within(pictures, &Budget::endless())
    }

    pub(crate) fn cluster_within(&self, pictures: &[Art], budget: &Budget) -> Result<Classes> {
        let squares = self.squares(pictures)?;
        let (clusters, labels) = clusters::Clusters::fit(&squares, self.count as usize, self.seed, budget)?;
        describe(&squares, &labels, clusters.count(), Arc::new(clusters))
    }

    /// Trains a VQ-VAE on the pictures for so many steps, of which 1000 are enough, and gives its model as the
    /// bytes of a safetensors file. `progress` gets the steps done, and the last one's loss.
    ///
    /// # Errors
    /// As [`cluster`](Self::cluster), or if the tile size is not from 2 to 64.
    #[cfg(feature = "vqvae")]
    pub fn train(&self, pictures: &[Art], steps: u32, mut progress: impl FnMut(u32, f32)) -> Result<Vec<u8>> {
        self.train_within(pictures, steps, &mut progress, &Budget::endless())
    }

    #[cfg(feature = "vqvae")]
    pub(crate) fn train_within(
        &self,
        pictures: &[Art],
        steps: u32,
        progress: &mut dyn FnMut(u32, f32),
        budget: &Budget,
    ) -> Result<Vec<u8>> {
        let network =
            vqvae::train(&self.squares(pictures)?, self.count as usize, self.seed, steps, progress, budget)?;
        vqvae::write(&network, self.seed)
    }

    /// The classes of the pictures by a model from [`train`](Self::train). Its decoder draws the cells.
    ///
    /// # Errors
    /// As [`cluster`](Self::cluster), or if the model is damaged, or was made for other settings.
    #[cfg(feature = "vqvae")]
    pub fn with_model(&self, pictures: &[Art], model: &[u8]) -> Result<Classes> {
        let squares = self.squares(pictures)?;
        let network = vqvae::read(model, squares.side as usize, self.count as usize, self.seed)?;
        describe(&squares, &network.classify(&squares)?, self.count as usize, Arc::new(network))
    }

    pub(crate) fn squares(&self, pictures: &[Art]) -> Result<Squares> {
        if !(1..=MOST_CLASSES).contains(&self.count) {
            refuse!("there must be from 1 to {MOST_CLASSES} classes, not {}", self.count);
        }
        Squares::new(pictures, self.side.try_into().unwrap_or(i32::MAX))
    }
}

/// Names each class, and chooses the pictures that stand for it.
fn describe(squares: &Squares, labels: &[u32], count: usize, codec: Arc<dyn Codec>) -> Result<Classes> {
    let mut list = Vec::new();
    for (number, (size, members)) in (0..).zip(features::members(labels, count, MEMBERS_RANKED)) {
        let points = features::of_squares(squares, members.iter().copied());
        let mean = points.mean();
        let ranked = members
            .iter()
            .zip(points.iter())
            .map(|(&square, point)| (kmeans::distance(point, &mean), square));
        let ranked = ranked.sorted_by(|a, b| a.0.total_cmp(&b.0)).collect_vec();
        let shown = ranked.iter().step_by(ranked.len().div_ceil(MEMBERS_SHOWN).max(1));
        let members = shown.map(|entry| squares.art(entry.1)).collect_vec();
        let art = match members.first() {
            Some(typical) if squares.side > 1 => typical.clone(),
            _ => codec
                .render(&ClassMap {
                    origin: [0; 2],
                    extent: [1; 2],
                    periodic: [true; 2],
                    cells: vec![Some(number)],
                })?
                .arts
                .remove(0),
        };
        let name = if squares.side == 1 { art.pixels[0].to_string() } else { format!("class{}", number + 1) };
        list.push(Class { name, size, art, members });
    }
    Ok(Classes { side: squares.side, list: list.into(), codec })
}
