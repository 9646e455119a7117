//! The VQ-VAE of Karth and Smith (2021), after van den Oord, Vinyals and Kavukcuoglu (2017).

mod file;
mod network;
mod training;

pub(super) use file::{read, write};
pub(super) use training::train;
