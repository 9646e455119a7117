//! The same work, given to the `wfc` crate.

use std::num::NonZeroU32;
use std::path::{Path, PathBuf};

use direction::{CardinalDirection, CardinalDirectionTable};
use nutwfc::{Axis, Constraint, Options, Problem, Solver};
use rand::SeedableRng;
use rand::rngs::SmallRng;
use wfc::retry::NumTimes;
use wfc::wrap::{Wrap, WrapNone, WrapXY};
use wfc::{ForbidNothing, GlobalStats, Orientation, PatternDescription, PatternTable, RunOwn, Size};
use wfc_image::ImagePatterns;

use crate::Result;

/// It has no other answer to a contradiction than to start again: ten attempts in all.
const RETRIES: NumTimes = NumTimes(9);

pub struct Job {
    wraps: bool,
    model: Model,
}

enum Model {
    Overlapping {
        sample: PathBuf,
        kernel: NonZeroU32,
        orientations: Vec<Orientation>,
    },
    /// The weight of each orientation of each tile, and its neighbours.
    Tiled(Vec<(NonZeroU32, CardinalDirectionTable<Vec<u32>>)>),
}

impl Job {
    /// `None` unless the problem is one picture that wraps under a square kernel, or one-cell tiles with
    /// rules, on a flat grid with no constraints.
    pub fn read(path: &Path) -> Option<Self> {
        let spec: toml::Table = std::fs::read_to_string(path).ok()?.parse().ok()?;
        let length = |value: Option<&toml::Value>| value.and_then(toml::Value::as_array).map_or(0, Vec::len);
        let plain = spec.keys().all(|key| {
            ["format", "size", "periodic", "learn", "tiles", "allow", "forbid"].contains(&key.as_str())
        });
        if !plain || length(spec.get("size")) != 2 || ![0, 2].contains(&length(spec.get("periodic"))) {
            return None;
        }
        let model = match (spec.get("learn"), spec.get("tiles")) {
            (Some(learn), None)
                if length(learn.get("periodic")) == 2 && length(learn.get("samples")) == 1 =>
            {
                overlapping(learn, path)?
            }
            (None, Some(tiles)) => tiled(tiles.as_array()?, path)?,
            _ => return None,
        };
        Some(Self { wraps: length(spec.get("periodic")) == 2, model })
    }

    pub fn solve(&self, side: u32, seed: u64) -> Result<bool> {
        let size = Size::new(side, side);
        let rng = &mut SmallRng::seed_from_u64(seed);
        if self.wraps { self.solve_on(size, WrapXY, rng) } else { self.solve_on(size, WrapNone, rng) }
    }

    fn solve_on(&self, size: Size, wrap: impl Wrap, rng: &mut SmallRng) -> Result<bool> {
        Ok(match &self.model {
            Model::Overlapping { sample, kernel, orientations } => {
                let sample = image::open(sample)?;
                wfc_image::generate_image_with_rng(
                    &sample,
                    *kernel,
                    size,
                    orientations,
                    wrap,
                    ForbidNothing,
                    RETRIES,
                    rng,
                )
                .is_ok()
            }
            Model::Tiled(tiles) => {
                let tiles = tiles
                    .iter()
                    .map(|(weight, neighbours)| PatternDescription::new(Some(*weight), neighbours.clone()));
                let stats = GlobalStats::new(PatternTable::from_vec(tiles.collect()));
                RunOwn::new_wrap(size, &stats, wrap, rng).collapse_retrying(RETRIES, rng).is_ok()
            }
        })
    }

    /// The comparison means nothing unless both learned the same.
    pub fn check_same_patterns(&self, path: &Path) -> Result<()> {
        let Model::Overlapping { sample, kernel, orientations } = &self.model else { return Ok(()) };
        let learned = ImagePatterns::new(&image::open(sample)?, *kernel, orientations).id_grid();
        let ids = learned
            .iter()
            .flat_map(|ids| orientations.iter().filter_map(|&orientation| ids.get(orientation).copied()));
        let theirs = ids.max().map_or(0, |last| last as usize + 1);
        let ours = Solver::new(&Problem::load(path)?)?.info().patterns;
        if theirs == ours {
            Ok(())
        } else {
            Err(format!("the peer learned {theirs} patterns, and nutwfc {ours}").into())
        }
    }
}

fn overlapping(learn: &toml::Value, path: &Path) -> Option<Model> {
    let [width, height] = learn.get("kernel")?.as_array()?.as_slice() else { return None };
    let orientations = match learn.get("symmetry").map_or(Some(1), toml::Value::as_integer)? {
        1 => vec![Orientation::Original],
        2 => vec![Orientation::Original, Orientation::DiagonallyFlippedClockwise90],
        8 => wfc::orientation::ALL.to_vec(),
        _ => return None,
    };
    let sample = path.with_file_name(learn.get("samples")?.get(0)?.get("file")?.as_str()?);
    let kernel = NonZeroU32::new(width.as_integer()?.try_into().ok()?)?;
    (width == height && learn.get("ground").is_none()).then_some(Model::Overlapping {
        sample,
        kernel,
        orientations,
    })
}

/// Asks nutwfc which pairs may touch. That is done before the peer's clock starts.
fn tiled(specs: &[toml::Value], path: &Path) -> Option<Model> {
    let problem = Problem::load(path).ok()?.periodic(Vec::<Axis>::new());
    let info = Solver::new(&problem).ok()?.info();
    let mut states = Vec::new();
    for ((name, orientations), spec) in info.tiles.iter().zip(specs) {
        let weight = spec
            .get("weight")
            .and_then(|weight| weight.as_float().or(weight.as_integer().map(|whole| whole as f64)));
        let weight = NonZeroU32::new((1000.0 * weight.unwrap_or(1.0) / orientations.len() as f64) as u32)?;
        states.extend((0..orientations.len()).map(|number| (name.as_str(), number, weight)));
    }
    if states.len() != info.atoms {
        return None;
    }
    let mut tiles: Vec<_> =
        states.iter().map(|state| (state.2, CardinalDirectionTable::<Vec<u32>>::default())).collect();
    for (direction, size, second) in
        [(CardinalDirection::East, [2, 1], [1, 0]), (CardinalDirection::South, [1, 2], [0, 1])]
    {
        for (a, b) in (0..states.len()).flat_map(|a| (0..states.len()).map(move |b| (a, b))) {
            let place = |state: usize, at: [i32; 2]| Constraint::place(states[state].0, at, states[state].1);
            let pair = problem.clone().resized(size).constrain(place(a, [0, 0])).constrain(place(b, second));
            if Solver::new(&pair).ok()?.solve(&Options::new().seed(0)).ok()?.solution().is_some() {
                tiles[a].1[direction].push(b as u32);
                tiles[b].1[direction.opposite()].push(a as u32);
            }
        }
    }
    Some(Model::Tiled(tiles))
}
