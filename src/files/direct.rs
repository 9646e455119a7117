//! Opening any input. A sample or a tile set needs no problem file, only a few settings.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Deserialize;

use super::classified::{self, ClassSettings, Wanted};
use super::convert;
use super::format::{ArtFormat, Format, Role};
use super::formats::{self, SampleOptions, gumin};
use super::load::{Design, load};
use super::reader::Reader;
use super::spec::{ClassifierSpec, TileSize};
use crate::base::error::{Error, Result, refuse};
use crate::problem::Problem;
use crate::problem::geometry::{Axis, Size};
use crate::problem::sample::Learn;
use crate::problem::source::Source;

/// The side of a result from a sample with depth, unless a size is given.
const SOLID_SIDE: u32 = 32;

// These are flags of the command line, and settings of the bindings. The comments are the text of `--help`.
#[derive(Clone, Default, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
pub(crate) struct SampleArgs {
    /// The footprint to learn with: 3, 3x2 or 2x2x2; or `none`, to learn only which tiles touch
    /// [default: 3 for pixel art, otherwise 2]
    #[cfg_attr(feature = "cli", arg(long, help_heading = "For a sample or a tile set"))]
    pub kernel: Option<String>,
    /// Also learn from turns and reflections of the sample: 1 to 8 [default: 1]
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", help_heading = "For a sample or a tile set"))]
    pub symmetry: Option<usize>,
    /// The result wraps in x and y, and so does the sample
    #[cfg_attr(feature = "cli", arg(long, help_heading = "For a sample or a tile set"))]
    pub periodic: bool,
    /// Whether the sample wraps in x and y [default: as --periodic]
    #[cfg_attr(feature = "cli", arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true"))]
    #[cfg_attr(feature = "cli", arg(help_heading = "For a sample or a tile set"))]
    pub periodic_sample: Option<bool>,
    /// Keep the sample's lowest row at the bottom of the result
    #[cfg_attr(feature = "cli", arg(long, help_heading = "For a sample or a tile set"))]
    pub ground: bool,
    /// Make these sides of the result look like the sample's: north, south, east, west, up, down, or all for the first four
    #[cfg_attr(
        feature = "cli",
        arg(long, value_name = "SIDES", value_delimiter = ',', help_heading = "For a sample or a tile set")
    )]
    pub sides: Vec<String>,
    /// Cut a screenshot into tiles of this many pixels, and draw the result with them; `auto` finds the grid
    #[cfg_attr(
        feature = "cli",
        arg(long, value_name = "PIXELS", help_heading = "For a sample or a tile set")
    )]
    pub tile_size: Option<TileSize>,
    /// A tile layer of a Tiled map to learn from; may be repeated [default: all]
    #[cfg_attr(feature = "cli", arg(long, value_name = "NAME", help_heading = "For a sample or a tile set"))]
    pub layer: Vec<String>,
    /// The mark for an unknown cell in a .txt or a .csv, or `none` [default: ?]
    #[cfg_attr(feature = "cli", arg(long, value_name = "MARK", help_heading = "For a sample or a tile set"))]
    pub unknown: Option<String>,
    /// The subset of one of Gumin's tile sets to use, or the terrain set of one of Tiled's
    #[cfg_attr(
        feature = "cli",
        arg(
            long,
            visible_alias = "terrain",
            value_name = "NAME",
            help_heading = "For a sample or a tile set"
        )
    )]
    pub subset: Option<String>,
    /// Sort the picture's tiles, or with no --tile-size its colours, into at most this many classes
    #[cfg_attr(
        feature = "cli",
        arg(long, value_name = "N", help_heading = "For a painted or noisy picture")
    )]
    pub classes: Option<u32>,
    /// How the classes are found and drawn [default: clusters]
    #[cfg_attr(
        feature = "cli",
        arg(long, value_name = "KIND", help_heading = "For a painted or noisy picture")
    )]
    pub classifier: Option<ClassifierSpec>,
    /// Another gives other classes, which --seed does not [default: 0]
    #[cfg_attr(
        feature = "cli",
        arg(long, value_name = "N", help_heading = "For a painted or noisy picture")
    )]
    pub class_seed: Option<u64>,
    /// The VQ-VAE's .safetensors file. If there is none, it is trained and saved there [default: beside the picture]
    #[cfg_attr(
        feature = "cli",
        arg(
            id = "vqvae_model",
            long = "model",
            value_name = "FILE",
            help_heading = "For a painted or noisy picture"
        )
    )]
    pub model: Option<PathBuf>,
    /// How long the VQ-VAE is trained [default: 1000]
    #[cfg_attr(
        feature = "cli",
        arg(long, value_name = "N", help_heading = "For a painted or noisy picture")
    )]
    pub training_steps: Option<u32>,
}

/// The problem or assembly that a file of any kind stands for. `size` takes the place of its own.
pub(crate) fn open(
    reader: &mut Reader,
    path: &Path,
    size: Option<Size>,
    flags: &SampleArgs,
) -> Result<Design> {
    match Format::of(path).map(Format::role) {
        Some(Role::Sample(_)) => Ok(Design::Problem(Box::new(from_sample(reader, path, size, flags)?))),
        Some(Role::TileSet(_)) => Ok(Design::Problem(Box::new(from_tile_set(reader, path, size, flags)?))),
        None | Some(Role::Problem | Role::Graph | Role::Output) => {
            let design = load(reader, path, size, 0)?;
            flags.refuse_all_but(&[], "a problem file, which has keys for that").map(|()| design)
        }
    }
}

/// A map that is given with no problem file should come out ready to use: it gets about a second of polish.
pub(crate) fn passes_for_map(input: &Path, size: Size) -> Option<u32> {
    const CELLS_TO_POLISH: u64 = 100_000;
    const MOST_PASSES: u64 = 20;
    let is_map = matches!(Format::of(input), Some(Format::Tmx | Format::Tmj));
    is_map.then(|| (CELLS_TO_POLISH / size.volume().max(1)).min(MOST_PASSES) as u32)
}

fn flat_axes(wraps: bool) -> impl Iterator<Item = Axis> {
    [Axis::X, Axis::Y].into_iter().filter(move |_| wraps)
}

impl SampleArgs {
    /// A flag that does not apply is refused, not passed over.
    pub fn refuse_all_but(&self, allowed: &[&str], input: &str) -> Result<()> {
        let given = [
            ("--kernel", self.kernel.is_some()),
            ("--symmetry", self.symmetry.is_some()),
            ("--periodic", self.periodic),
            ("--periodic-sample", self.periodic_sample.is_some()),
            ("--ground", self.ground),
            ("--sides", !self.sides.is_empty()),
            ("--tile-size", self.tile_size.is_some()),
            ("--layer", !self.layer.is_empty()),
            ("--unknown", self.unknown.is_some()),
            ("--subset", self.subset.is_some()),
            ("--classes", self.classes.is_some()),
            ("--classifier", self.classifier.is_some()),
            ("--class-seed", self.class_seed.is_some()),
            ("--model", self.model.is_some()),
            ("--training-steps", self.training_steps.is_some()),
        ];
        match given.iter().find(|(flag, given)| *given && !allowed.contains(flag)) {
            Some((flag, _)) => refuse!("{flag} does not apply to {input}"),
            None => Ok(()),
        }
    }
}

pub(crate) fn from_tile_set(
    reader: &mut Reader,
    path: &Path,
    size: Option<Size>,
    flags: &SampleArgs,
) -> Result<Problem> {
    flags.refuse_all_but(&["--periodic", "--subset"], "a tile set")?;
    let problem = formats::read_tile_set(reader, path, flags.subset.as_deref())?;
    let size = size.unwrap_or(problem.size);
    Ok(problem.resized(size).periodic(flat_axes(flags.periodic)))
}

pub(crate) fn from_sample(
    reader: &mut Reader,
    path: &Path,
    size: Option<Size>,
    flags: &SampleArgs,
) -> Result<Problem> {
    if flags.subset.is_some() {
        refuse!("--subset does not apply to a sample");
    }
    let learn = Learn::adjacency()
        .symmetry(flags.symmetry.unwrap_or(1))
        .sides(convert::sides(&flags.sides).map_err(|error| error.at("--sides"))?)
        .ground(flags.ground)
        .periodic(flat_axes(flags.periodic_sample.unwrap_or(flags.periodic)));
    let SampleArgs { tile_size, classes, classifier, class_seed, training_steps, .. } = *flags;
    let settings =
        ClassSettings { classes, classifier, class_seed, model: flags.model.clone(), training_steps };
    let is_picture = Format::of(path).and_then(Format::for_art) == Some(ArtFormat::Picture);
    let learn = if !settings.are_wanted()? {
        learn.sample(formats::read_sample(
            reader,
            path,
            &SampleOptions {
                tile_size,
                layers: flags.layer.clone(),
                placed: false,
                unknown: flags.unknown.clone(),
            },
        )?)
    } else if is_picture && flags.layer.is_empty() && flags.unknown.is_none() {
        classified::add(
            reader,
            learn,
            &[Wanted { path: path.to_owned(), tile_size, negative: false, index: 0 }],
            &settings,
        )?
    } else {
        refuse!("--classes is for a .png, a .jpg or a .webp, with no --layer or --unknown")
    };
    let of_sample = learn.samples[0].size().map_or([1; 3], Size::lengths);
    let side = if of_sample[2] > 1 { SOLID_SIDE } else { gumin::OVERLAPPING_SIDE };
    let size = size.unwrap_or(Size([side, side, of_sample[2]]));
    reader.note_flattening(Size(of_sample), size);
    let cube = |side: u32| Size([side, side, if of_sample[2] > 1 && size.0[2] > 1 { side } else { 1 }]);
    let kernel = match flags.kernel.as_deref().map(|text| (text, text.parse())) {
        Some(("none", _)) => None,
        Some((_, Ok(side))) => Some(cube(side)),
        Some((text, _)) => Some(text.parse().map_err(|error: Error| error.at("--kernel"))?),
        None => Some(cube(if is_picture && tile_size.is_none() && classes.is_none() { 3 } else { 2 })),
    };
    let learn = Learn { kernel, ..learn };
    let source = Arc::new(Source { file: Some(PathBuf::from(path)), ..Source::default() });
    Ok(Problem {
        source,
        ..Problem::new(size).periodic(flat_axes(flags.periodic)).learn(learn).limits(reader.limits)
    })
}
