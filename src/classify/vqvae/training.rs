//! Training on crops of the pictures, in three stages: with no codebook, with one, and the decoder alone.

use candle_core::{Device, Tensor, Var};
use candle_nn::{AdamW, Optimizer, ParamsAdamW};
use itertools::{Itertools, iproduct};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::network::{CODE_WIDTH, Computed, Network, failed, points_of, shapes};
use crate::base::budget::Budget;
use crate::base::error::{Result, refuse};
use crate::classify::kmeans::{self, Points};
use crate::problem::classes::{AROUND, Codec};
use crate::problem::squares::Squares;

const LARGEST_SIDE: i32 = 64;
/// The tiles across a crop, and the tiles of all the crops in a step.
const CROP_SIDE: i32 = 6;
const BATCH: usize = 360;
/// The shares of the steps after which the codebook is made, and after which the classes stay as they are.
const WARM_UP: f64 = 0.25;
const SETTLED: f64 = 0.55;
/// The codebook starts as a clustering of at most this many tiles.
const MOST_CLUSTERED: usize = 4096;
const LEARNING_RATE: f64 = 2e-3;
/// Much more than is usual, since one picture is very little to learn from.
const WEIGHT_DECAY: f64 = 3.0;
/// How strongly the encoder is drawn towards the codes.
const COMMITMENT: f64 = 0.05;
/// The share of the way that a code moves towards its tiles in a step.
const CODE_RATE: f32 = 0.03;
/// A code that no tile has had for this many steps is moved to a tile that is drawn badly.
const LONGEST_UNUSED: u32 = 40;
/// A code that is moved may take all the tiles of another, which is then moved in its turn.
const REVIVAL_ROUNDS: usize = 8;
/// How often a neighbour is hidden from the decoder, so that it does not learn a small sample by heart.
const HIDDEN_SHARE: f64 = 0.15;
/// A step in colour from one tile to the next is drawn about 1 / (1 + this) as high as it is foretold.
const SEAM_SOFTENING: f64 = 0.2;

/// Some crops. Its rows are their tiles.
#[derive(Default)]
struct Batch {
    squares: Vec<usize>,
    contexts: Vec<[Option<u32>; 9]>,
    /// For each two tiles that meet, their edges there: four times the row, plus the side.
    seams: [Vec<u32>; 2],
}

struct Trainer<'a> {
    squares: &'a Squares,
    budget: &'a Budget,
    count: usize,
    network: Network,
    random: Xoshiro256PlusPlus,
    /// For each code, the steps since a tile last had it.
    idle: Vec<u32>,
    /// Whether the classes are fixed, and only the decoder learns.
    is_settled: bool,
    /// Which of a tile's values lie along its east, west, south and north side.
    edge_columns: Tensor,
}

impl Trainer<'_> {
    fn batch(&mut self) -> Batch {
        let mut batch = Batch::default();
        while batch.squares.len() < BATCH {
            let (picture, middle) = self.squares.locate(self.random.random_range(0..self.squares.count()));
            // A crop may hang over the border, so that the tiles there are seen about as often as others.
            let crop = iproduct!(0..CROP_SIDE, 0..CROP_SIDE)
                .map(|(y, x)| [middle[0] + x - CROP_SIDE / 2, middle[1] + y - CROP_SIDE / 2]);
            let cropped = crop.filter_map(|at| self.squares.at(picture, at)).collect_vec();
            let first = batch.squares.len() as u32;
            for (row, &square) in (first..).zip(&cropped) {
                let mut context = [Some(row); 9];
                for (side, step) in AROUND.into_iter().enumerate() {
                    let beside = self
                        .squares
                        .beside(square, step)
                        .and_then(|beside| cropped.binary_search(&beside).ok());
                    let beside = beside.map(|index| first + index as u32);
                    if let (Some(other), 0 | 2) = (beside, side) {
                        batch.seams[0].push(4 * row + side as u32);
                        batch.seams[1].push(4 * other + side as u32 + 1);
                    }
                    context[side + 1] = beside.filter(|_| !self.random.random_bool(HIDDEN_SHARE));
                }
                batch.contexts.push(context);
            }
            batch.squares.extend(cropped);
        }
        batch
    }

    fn start_codebook(&mut self) -> Computed<()> {
        let all = self.squares.count();
        let chosen = rand::seq::index::sample(&mut self.random, all, all.min(MOST_CLUSTERED)).into_vec();
        let encoded = points_of(&self.network.encode(&self.network.pixels(self.squares, &chosen)?)?)?;
        let centres = kmeans::centres(&encoded, self.count, &mut self.random, self.budget);
        let centres = centres.map_err(candle_core::Error::msg)?;
        self.network.codebook.values =
            centres.values.into_iter().cycle().take(self.count * CODE_WIDTH).collect();
        Ok(())
    }

    /// `errors` says how badly each row was drawn.
    fn update_codebook(&mut self, encoded: &Points, labels: &[u32], mut errors: Vec<f32>) {
        self.network.codebook.move_towards(encoded, labels, CODE_RATE);
        self.idle.iter_mut().for_each(|steps| *steps += 1);
        labels.iter().for_each(|&label| self.idle[label as usize] = 0);
        for (steps, code) in
            self.idle.iter_mut().zip(self.network.codebook.values.chunks_exact_mut(CODE_WIDTH))
        {
            if *steps > LONGEST_UNUSED
                && let Some(row) = kmeans::draw(&errors, &mut self.random)
            {
                code.copy_from_slice(encoded.get(row));
                errors[row] = 0.0;
                *steps = 0;
            }
        }
    }

    /// Before the classes are fixed, moves each code that no tile has to a tile that is far from its own.
    fn revive_codes(&mut self) -> Computed<()> {
        let all = self.squares.count();
        let chosen = (0..all).step_by(all.div_ceil(MOST_CLUSTERED)).collect_vec();
        let encoded = points_of(&self.network.encode(&self.network.pixels(self.squares, &chosen)?)?)?;
        let codebook = &mut self.network.codebook;
        for _ in 0..REVIVAL_ROUNDS {
            let labels = codebook.label(&encoded);
            let mut gaps = encoded
                .iter()
                .zip(&labels)
                .map(|(point, &label)| kmeans::distance(point, codebook.get(label as usize)))
                .collect_vec();
            for (code, values) in (0..).zip(codebook.values.chunks_exact_mut(CODE_WIDTH)) {
                if !labels.contains(&code)
                    && let Some(row) = kmeans::draw(&gaps, &mut self.random)
                {
                    values.copy_from_slice(encoded.get(row));
                    gaps[row] = 0.0;
                }
            }
        }
        Ok(())
    }

    fn seam_loss(&self, drawn: &Tensor, batch: &Batch) -> Computed<Tensor> {
        let edges = drawn.index_select(&self.edge_columns, 1)?.reshape((4 * batch.squares.len(), ()))?;
        let [near, far] =
            [0, 1].map(|k| edges.index_select(&Tensor::new(&batch.seams[k][..], &Device::Cpu)?, 0));
        (near? - far?)?.sqr()?.mean_all()? * (SEAM_SOFTENING / self.network.side as f64)
    }

    /// The loss on a new batch, when this share of the steps is `done`.
    fn loss(&mut self, done: f64) -> Computed<Tensor> {
        let batch = self.batch();
        let pixels = self.network.pixels(self.squares, &batch.squares)?;
        let encoded = self.network.encode(&pixels)?;
        if done < WARM_UP {
            return (self.network.decode(&encoded, &batch.contexts)? - pixels)?.sqr()?.mean_all();
        }
        if self.network.codebook.values.is_empty() {
            self.start_codebook()?;
        }
        if done >= SETTLED && !self.is_settled {
            self.revive_codes()?;
            self.is_settled = true;
        }
        let points = points_of(&encoded)?;
        let labels = self.network.codebook.label(&points);
        let codes = self.network.codes(labels.iter().copied())?;
        // Straight through: the decoder sees the codes, and its gradient goes to the encoder as if it had not.
        let seen = if self.is_settled { codes.clone() } else { (&encoded + (&codes - &encoded)?.detach())? };
        let drawn = self.network.decode(&seen, &batch.contexts)?;
        let errors = (&drawn - pixels)?.sqr()?.mean(1)?;
        let mut loss = errors.mean_all()?;
        if !batch.seams[0].is_empty() {
            loss = (loss + self.seam_loss(&drawn, &batch)?)?;
        }
        if !self.is_settled {
            self.update_codebook(&points, &labels, errors.to_vec1()?);
            loss = (loss + (encoded - codes)?.sqr()?.mean_all()? * COMMITMENT)?;
        }
        Ok(loss)
    }
}

fn fit(
    squares: &Squares,
    count: usize,
    seed: u64,
    steps: u32,
    progress: &mut dyn FnMut(u32, f32),
    budget: &Budget,
) -> Computed<Network> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let is_opaque =
        squares.pictures.iter().flat_map(|picture| picture.pixels.iter()).all(|pixel| pixel.0[3] == 255);
    let side = squares.side as usize;
    let channels = if is_opaque { 3 } else { 4 };
    let codebook = Points { width: CODE_WIDTH, values: Vec::new() };
    let mut network = Network { side, channels, weights: Default::default(), codebook };
    let mut variables = Vec::new();
    for (name, [rows, columns]) in shapes(side, channels) {
        let bound = if rows == 1 { 0.0 } else { (1.0 / rows as f32).sqrt() };
        let values = (0..rows * columns).map(|_| bound * random.random_range(-1.0_f32..1.0)).collect();
        let variable = Var::from_vec(values, (rows, columns), &Device::Cpu)?;
        network.weights.insert(name, variable.as_tensor().clone());
        variables.push(variable);
    }
    let edge_pixels = iproduct!(0..4, 0..side)
        .map(|(edge, k)| [k * side + side - 1, k * side, (side - 1) * side + k, k][edge]);
    let edge_columns = iproduct!(edge_pixels, 0..channels).map(|(pixel, k)| (pixel * channels + k) as u32);
    let edge_columns = Tensor::from_iter(edge_columns, &Device::Cpu)?;
    let mut trainer = Trainer {
        squares,
        budget,
        count,
        network,
        random,
        idle: vec![0; count],
        is_settled: false,
        edge_columns,
    };
    let mut optimizer = AdamW::new(
        variables,
        ParamsAdamW { weight_decay: WEIGHT_DECAY, beta2: 0.99, ..ParamsAdamW::default() },
    )?;
    for step in (1..=steps).take_while(|_| !budget.is_spent()) {
        let done = f64::from(step) / f64::from(steps);
        // It rises over the first twentieth of the steps, and falls to nearly nothing over the last half.
        optimizer.set_learning_rate(LEARNING_RATE * (20.0 * done).min(2.02 - 2.0 * done).min(1.0));
        let loss = trainer.loss(done)?;
        optimizer.backward_step(&loss)?;
        progress(step, loss.to_scalar()?);
    }
    Ok(trainer.network)
}

/// The commonest class is the first.
pub(in crate::classify) fn train(
    squares: &Squares,
    count: usize,
    seed: u64,
    steps: u32,
    progress: &mut dyn FnMut(u32, f32),
    budget: &Budget,
) -> Result<Network> {
    if !(2..=LARGEST_SIDE).contains(&squares.side) {
        refuse!("the VQ-VAE needs a tile size from 2 to {LARGEST_SIDE}");
    } else if steps == 0 {
        refuse!("training needs at least one step");
    }
    let fitted = fit(squares, count, seed, steps, progress, budget);
    budget.check()?;
    let mut network = fitted.map_err(failed)?;
    network.codebook = network.codebook.by_use(&network.classify(squares)?).0;
    Ok(network)
}
