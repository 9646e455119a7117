//! The same work, given to the `wfc` crate.

use std::num::NonZeroU32;
use std::path::{Path, PathBuf};

use direction::{CardinalDirection, CardinalDirectionTable};
use nutwfc::{Problem, Solver};
use rand::SeedableRng;
use rand::rngs::SmallRng;
use wfc::retry::NumTimes;
use wfc::wrap::{Wrap, WrapNone, WrapXY};
use wfc::{ForbidNothing, GlobalStats, Orientation, PatternDescription, PatternTable, RunOwn, Size};
use wfc_image::ImagePatterns;

use crate::Result;
use crate::tiles::{State, TileTable};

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
            (None, Some(_)) => tiled(path)?,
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

fn tiled(path: &Path) -> Option<Model> {
    let tiles = TileTable::read(path)?;
    let describe = |state: &State| {
        let mut neighbours = CardinalDirectionTable::<Vec<u32>>::default();
        for (axis, direction) in [CardinalDirection::East, CardinalDirection::South].into_iter().enumerate() {
            neighbours[direction] = state.after[axis].iter().map(|&other| other as u32).collect();
            neighbours[direction.opposite()] = state.before[axis].iter().map(|&other| other as u32).collect();
        }
        Some((NonZeroU32::new((1000.0 * state.weight) as u32)?, neighbours))
    };
    tiles.states.iter().map(describe).collect::<Option<_>>().map(Model::Tiled)
}
