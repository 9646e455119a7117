//! A trained network as a safetensors file. Its metadata has `nutwfc`, the version of this layout, `tile_size`,
//! `seed`, and `crc32`, of the tensors' bytes in the order of their names.

use std::collections::{BTreeMap, HashMap};
use std::panic::AssertUnwindSafe;

use candle_core::Device;
use candle_core::safetensors::Load;
use itertools::Itertools;
use safetensors::{Dtype, SafeTensors, View};

use super::network::{CODE_WIDTH, Network, failed, points_of, shapes};
use crate::base::error::{Error, Result, refuse};

const VERSION: &str = "vqvae 1";
const CODEBOOK: &str = "codebook";

fn checksum<'a>(tensors: impl Iterator<Item = impl View + 'a>) -> String {
    let mut crc = flate2::Crc::new();
    tensors.for_each(|tensor| crc.update(&tensor.data()));
    crc.sum().to_string()
}

pub(in crate::classify) fn write(network: &Network, seed: u64) -> Result<Vec<u8>> {
    let mut tensors = network.weights.clone();
    tensors.insert(CODEBOOK.to_owned(), network.codes(0..network.codebook.count() as u32).map_err(failed)?);
    let metadata = [
        ("nutwfc", VERSION.to_owned()),
        ("tile_size", network.side.to_string()),
        ("seed", seed.to_string()),
        ("crc32", checksum(tensors.values())),
    ];
    safetensors::serialize(&tensors, Some(metadata.map(|(key, value)| (key.to_owned(), value)).into()))
        .map_err(|error| Error::internal(format!("a model could not be written: {error}")))
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::input(format!("this model is damaged ({cause}); delete it, and it will be trained again"))
}

/// It must have been made for tiles of this `side`, this `count` of classes, and this `seed`.
pub(in crate::classify) fn read(bytes: &[u8], side: usize, count: usize, seed: u64) -> Result<Network> {
    let file = SafeTensors::deserialize(bytes).map_err(damaged)?;
    let metadata: HashMap<String, String> =
        SafeTensors::read_metadata(bytes).map_err(damaged)?.1.metadata().clone().unwrap_or_default();
    let field = |key: &str| metadata.get(key).map_or("", String::as_str);
    if field("nutwfc") != VERSION {
        refuse!(
            "this is not a model that this version of nutwfc reads; name another file, and one will be trained"
        );
    }
    let views: BTreeMap<_, _> = file.tensors().into_iter().collect();
    if checksum(views.values()) != field("crc32") {
        return Err(damaged("its checksum is wrong"));
    }
    let length = |name: &str, axis: usize| {
        views.get(name).and_then(|view| view.shape().get(axis).copied()).unwrap_or(0)
    };
    if field("tile_size") != side.to_string() || length(CODEBOOK, 0) != count {
        refuse!(
            "this model was made for {} classes of tiles of {} pixels, not {count} of {side}; use those settings, or name another file",
            length(CODEBOOK, 0),
            field("tile_size")
        );
    }
    if field("seed") != seed.to_string() {
        refuse!(
            "this model was made with the class seed {}, not {seed}; use that, or name another file",
            field("seed")
        );
    }
    let load = |name: &str, shape: [usize; 2]| {
        let view = views.get(name).filter(|view| view.shape() == shape && view.dtype() == Dtype::F32);
        view.ok_or_else(|| damaged(format!("{name} is not {} floats", shape.iter().join(" by "))))?
            .load(&Device::Cpu)
            .map_err(damaged)
    };
    let channels = if length("decoder.2.bias", 1) == side * side * 4 { 4 } else { 3 };
    let weights = shapes(side, channels)
        .into_iter()
        .map(|(name, shape)| load(&name, shape).map(|tensor| (name, tensor)));
    let codebook = points_of(&load(CODEBOOK, [count, CODE_WIDTH])?).map_err(failed)?;
    Ok(Network { side, channels, weights: AssertUnwindSafe(weights.collect::<Result<_>>()?), codebook })
}
