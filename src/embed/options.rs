//! Settings and options, from JSON. They have the names of the command line's flags.

use std::time::Duration;

use itertools::Itertools;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use crate::base::budget::Cancel;
use crate::base::error::{Error, Result};
use crate::files::convert;
use crate::files::direct::SampleArgs;
use crate::problem::geometry::Size;
use crate::sat::backend::SatSolver;
use crate::solve::options::{Engine, Options, random_seed};
use crate::solve::world::options::WorldOptions;

/// An object, without its nulls.
fn object(text: &str) -> Result<Map<String, Value>> {
    let text = if text.trim().is_empty() { "{}" } else { text };
    let mut fields: Map<String, Value> = serde_json::from_str(text)
        .map_err(|error| Error::input(format!("the options are not a JSON object: {error}")))?;
    fields.retain(|_, value| !value.is_null());
    Ok(fields)
}

/// Each key is first read alone, so that an error can name it.
fn read<T: DeserializeOwned>(fields: Map<String, Value>) -> Result<T> {
    let parse = |fields: Map<String, Value>| {
        serde_json::from_value::<T>(fields.into()).map_err(|error| Error::input(error.to_string()))
    };
    for (key, value) in &fields {
        parse(Map::from_iter([(key.clone(), value.clone())])).map_err(|error| error.at(key))?;
    }
    parse(fields)
}

/// How to open an input: its size, and the flags for a sample.
pub(super) fn settings(text: &str) -> Result<(Option<Size>, SampleArgs)> {
    let mut fields = object(text)?;
    let size = |lengths: Value| {
        let lengths: Vec<u32> =
            serde_json::from_value(lengths).map_err(|_| Error::input("give two or three lengths"))?;
        convert::size(&lengths)
    };
    let size = fields.shift_remove("size").map(size).transpose().map_err(|error| error.at("size"))?;
    // On the command line a kernel is a word, such as 3, 3x2 or none.
    match fields.get_mut("kernel") {
        Some(kernel @ Value::Number(_)) => *kernel = kernel.to_string().into(),
        Some(kernel @ Value::Array(_)) => *kernel = kernel.as_array().into_iter().flatten().join("x").into(),
        _ => {}
    }
    Ok((size, read(fields)?))
}

fn seconds(timeout: Option<f64>) -> Result<Option<Duration>> {
    match timeout {
        Some(..0.0) => Err(Error::input("give a number of seconds, 0 or more").at("timeout")),
        _ => Ok(timeout.map(|seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))),
    }
}

fn choose<T: Clone>(key: &str, word: Option<&str>, known: &[(&str, T)]) -> Result<Option<T>> {
    let find = |word: &str| {
        let found = known.iter().find(|entry| entry.0 == word).map(|entry| entry.1.clone());
        found.ok_or_else(|| Error::unknown(key, word, known.iter().map(|entry| entry.0)).at(key))
    };
    word.map(find).transpose()
}

/// The options of `solve`, `check`, `count` and a session.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Request {
    seed: Option<u64>,
    timeout: Option<f64>,
    engine: Option<String>,
    solver: Option<String>,
    polish: Option<u32>,
    pub uniform: bool,
    pub minimize: Vec<String>,
    pub maximize: Vec<String>,
    pub limit: Option<u64>,
    pub up_to_symmetry: bool,
}

impl Request {
    /// `own` has the keys that the call takes beside those of every search.
    pub fn read(text: &str, own: &[&str]) -> Result<Self> {
        let fields = object(text)?;
        let known = [&["seed", "timeout", "engine", "solver"], own].concat();
        match fields.keys().find(|key| !known.contains(&key.as_str())) {
            Some(key) => Err(Error::unknown("option", key, known).at(key)),
            None => read(fields),
        }
    }

    /// The options, and their seed: the user's, or `default`, or a random one.
    pub fn options(&self, default: Option<u64>, cancel: &Cancel) -> Result<(Options, u64)> {
        let engines = [("auto", Engine::Auto), ("native", Engine::Native), ("sat", Engine::Sat)];
        let solvers =
            [("cadical", SatSolver::Cadical), ("varisat", SatSolver::Varisat), ("splr", SatSolver::Splr)];
        let seed = self.seed.or(default).unwrap_or_else(random_seed);
        let options = Options {
            engine: choose("engine", self.engine.as_deref(), &engines)?.unwrap_or_default(),
            solver: choose("solver", self.solver.as_deref(), &solvers)?,
            timeout: seconds(self.timeout)?,
            polish: self.polish,
            ..Options::new().seed(seed).cancel(cancel.clone())
        };
        Ok((options, seed))
    }
}

pub(super) fn for_world(text: &str, cancel: &Cancel) -> Result<WorldOptions> {
    #[derive(Default, Deserialize)]
    #[serde(default, deny_unknown_fields)]
    struct Keys {
        seed: Option<u64>,
        timeout: Option<f64>,
        side_scroller: bool,
        base: Option<u32>,
        #[serde(rename = "box")]
        box_side: Option<u32>,
    }
    let keys: Keys = read(object(text)?)?;
    Ok(WorldOptions {
        seed: keys.seed,
        is_side_scroller: keys.side_scroller,
        base_side: keys.base,
        box_side: keys.box_side,
        timeout: seconds(keys.timeout)?,
        ..WorldOptions::new().cancel(cancel.clone())
    })
}
