//! The encoder, the codebook and the decoder.
//!
//! Each layer is a convolution over the grid of tiles. The first has a tile for its kernel and its stride, and the
//! last is the transpose of such a one; the decoder's first is 3x3, and the others are 1x1. They are computed as
//! products of matrices with a row for each cell, whose gradients are the quickest on a CPU.

use std::collections::BTreeMap;
use std::panic::AssertUnwindSafe;

use candle_core::{Device, Tensor};
use itertools::Itertools;

use crate::base::error::{Error, Result};
use crate::classify::features;
use crate::classify::kmeans::Points;
use crate::problem::art::Art;
use crate::problem::classes::{ClassMap, Codec, Rendered};
use crate::problem::squares::Squares;

/// The numbers in a code.
pub(super) const CODE_WIDTH: usize = 32;
const ENCODER_WIDTH: usize = 96;
const DECODER_WIDTH: usize = 192;
const CELLS_AT_ONCE: usize = 1024;

pub(super) type Computed<T> = candle_core::Result<T>;

pub(super) fn failed(error: candle_core::Error) -> Error {
    Error::internal(format!("the VQ-VAE failed: {error}"))
}

pub(in crate::classify) struct Network {
    pub(super) side: usize,
    /// 3, or with opacity 4.
    pub(super) channels: usize,
    /// Each of `shapes`, by its name. They never change after training, so a panic cannot leave them half changed.
    pub(super) weights: AssertUnwindSafe<BTreeMap<String, Tensor>>,
    /// A point for each class.
    pub(super) codebook: Points,
}

/// The name, the rows and the columns of each tensor. A bias has one row.
pub(super) fn shapes(side: usize, channels: usize) -> Vec<(String, [usize; 2])> {
    let tile = side * side * channels;
    let layers = [
        ("encoder.0", tile, ENCODER_WIDTH),
        ("encoder.1", ENCODER_WIDTH, ENCODER_WIDTH),
        ("encoder.2", ENCODER_WIDTH, CODE_WIDTH),
        ("decoder.0", 9 * CODE_WIDTH, DECODER_WIDTH),
        ("decoder.1", DECODER_WIDTH, DECODER_WIDTH),
        ("decoder.2", DECODER_WIDTH, tile),
    ];
    let both = |(name, inputs, outputs)| {
        [(format!("{name}.weight"), [inputs, outputs]), (format!("{name}.bias"), [1, outputs])]
    };
    layers.into_iter().flat_map(both).collect()
}

pub(super) fn points_of(rows: &Tensor) -> Computed<Points> {
    Ok(Points { width: rows.dim(1)?, values: rows.flatten_all()?.to_vec1()? })
}

impl Network {
    fn layer(&self, name: &str, rows: &Tensor) -> Computed<Tensor> {
        rows.matmul(&self.weights[&format!("{name}.weight")])?
            .broadcast_add(&self.weights[&format!("{name}.bias")])
    }

    /// A row for each square, of values from -1 to 1.
    pub(super) fn pixels(&self, squares: &Squares, chosen: &[usize]) -> Computed<Tensor> {
        let mut values = Vec::with_capacity(chosen.len() * self.side * self.side * self.channels);
        for &pixel in chosen.iter().flat_map(|&square| squares.rows(square)).flatten() {
            values.extend_from_slice(
                &features::channels(pixel).map(|value| value / 127.5 - 1.0)[..self.channels],
            );
        }
        Tensor::from_vec(values, (chosen.len(), ()), &Device::Cpu)
    }

    pub(super) fn encode(&self, pixels: &Tensor) -> Computed<Tensor> {
        let hidden = self.layer("encoder.0", pixels)?.relu()?;
        let hidden = (self.layer("encoder.1", &hidden)?.relu()? + hidden)?;
        self.layer("encoder.2", &hidden)
    }

    /// A row for each of these classes.
    pub(super) fn codes(&self, classes: impl Iterator<Item = u32>) -> Computed<Tensor> {
        let values = classes.flat_map(|class| self.codebook.get(class as usize)).copied().collect_vec();
        Tensor::from_vec(values, ((), CODE_WIDTH), &Device::Cpu)
    }

    /// The pixels for each context, which names rows of `codes`: a cell's own, and those around it.
    pub(super) fn decode(&self, codes: &Tensor, contexts: &[[Option<u32>; 9]]) -> Computed<Tensor> {
        let padding = codes.dim(0)? as u32;
        let rows =
            Tensor::from_iter(contexts.iter().flatten().map(|row| row.unwrap_or(padding)), &Device::Cpu)?;
        let windows = codes.pad_with_zeros(0, 0, 1)?.index_select(&rows, 0)?.reshape((contexts.len(), ()))?;
        let hidden = self.layer("decoder.0", &windows)?.relu()?;
        let hidden = (self.layer("decoder.1", &hidden)?.relu()? + hidden)?;
        self.layer("decoder.2", &hidden)
    }

    fn art(&self, values: &[f32]) -> Art {
        let color = |pixel: &[f32]| {
            features::color(std::array::from_fn(|k| {
                pixel.get(k).map_or(255.0, |value| (value + 1.0) * 127.5)
            }))
        };
        Art {
            extent: [self.side as i32, self.side as i32, 1],
            pixels: values.chunks_exact(self.channels).map(color).collect(),
        }
    }
}

impl Codec for Network {
    fn classify(&self, squares: &Squares) -> Result<Vec<u32>> {
        let mut labels = Vec::new();
        for chosen in &(0..squares.count()).chunks(CELLS_AT_ONCE) {
            let encoded = self
                .pixels(squares, &chosen.collect_vec())
                .and_then(|pixels| points_of(&self.encode(&pixels)?));
            labels.extend(self.codebook.label(&encoded.map_err(failed)?));
        }
        Ok(labels)
    }

    fn render(&self, map: &ClassMap) -> Result<Rendered> {
        let all = (0..map.cells.len()).map(|cell| map.context(cell));
        let contexts = all.clone().filter(|context| context[0].is_some()).unique().sorted().collect_vec();
        let codes = self.codes(0..self.codebook.count() as u32).map_err(failed)?;
        let mut arts = Vec::new();
        for some in contexts.chunks(CELLS_AT_ONCE) {
            // With fewer rows the sums may be taken in another order, and two windows would round differently.
            let padded = some.iter().copied().pad_using(CELLS_AT_ONCE, |_| [None; 9]).collect_vec();
            let pixels =
                self.decode(&codes, &padded).and_then(|pixels| points_of(&pixels)).map_err(failed)?;
            arts.extend(pixels.iter().take(some.len()).map(|values| self.art(values)));
        }
        Ok(Rendered {
            arts,
            cells: all.map(|context| Some(contexts.binary_search(&context).ok()? as u32)).collect(),
        })
    }
}
