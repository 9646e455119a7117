//! Opening any input. A sample, a tile set or a kit needs no problem file, only a few settings.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::options::RequestOptions;
use super::question::Group;
use super::values::{ClassifierKind, Kernel, TileSize, items};
use crate::base::error::{Result, refuse};
use crate::files::classified::{self, ClassSettings, Wanted};
use crate::files::convert;
use crate::files::format::{ArtFormat, Format, Role};
use crate::files::formats::{self, SampleOptions, gumin};
use crate::files::kit;
use crate::files::load::{Design, load};
use crate::files::reader::Reader;
use crate::files::rooms;
use crate::files::spec::{self, ClassifierSpec};
use crate::problem::constraint::Constraint;
use crate::problem::geometry::{Axis, Size};
use crate::problem::layered::Layered;
use crate::problem::sample::Learn;
use crate::problem::source::Source;
use crate::problem::{Polish, Problem};

/// The side of a result from a sample with depth, unless a size is given.
const SOLID_SIDE: u32 = 32;

/// The problem or assembly that a file of any kind stands for.
pub(crate) fn open(reader: &mut Reader, path: &Path, options: &RequestOptions) -> Result<Design> {
    if let Some(options) = options.for_kit(reader, path)? {
        return Ok(Design::Problem(Box::new(kit::read(reader, path, &options, |_| String::new())?.problem)));
    }
    match Format::of(path).map(Format::role) {
        Some(Role::Sample(_)) => Ok(Design::Problem(Box::new(from_sample(reader, path, options)?))),
        Some(Role::TileSet(_)) => Ok(Design::Problem(Box::new(from_tile_set(reader, path, options)?))),
        None | Some(Role::Problem | Role::Graph | Role::Output) => {
            let design = load(reader, path, options.size, 0)?;
            options.refuse_sample_options(&[], "a problem file, which has keys for that").map(|()| design)
        }
    }
}

fn flat_axes(wraps: bool) -> impl Iterator<Item = Axis> {
    [Axis::X, Axis::Y].into_iter().filter(move |_| wraps)
}

pub(crate) fn from_tile_set(reader: &mut Reader, path: &Path, options: &RequestOptions) -> Result<Problem> {
    options.refuse_sample_options(&["periodic", "subset"], "a tile set")?;
    let problem = formats::read_tile_set(reader, path, options.subset.as_deref())?;
    let size = options.size.unwrap_or(problem.size);
    Ok(problem.resized(size).periodic(flat_axes(options.periodic.is_some())))
}

pub(crate) fn from_sample(reader: &mut Reader, path: &Path, options: &RequestOptions) -> Result<Problem> {
    if options.subset.is_some() {
        refuse!("--subset does not apply to a sample");
    }
    options.refuse(&[Group::Kit], &[], "a sample; a kit is a folder, or a picture with --sheet")?;
    let learn = Learn::adjacency()
        .symmetry(options.symmetry.unwrap_or(1) as usize)
        .sides(
            convert::sides(items(&options.sides))
                .map_err(|error| error.reworded(|cause| format!("--sides: {cause}")))?,
        )
        .ground(options.ground.is_some())
        .periodic(flat_axes(options.periodic_sample.unwrap_or(options.periodic.is_some())));
    let learn = Learn { layered: options.layered.as_ref().map(|_| Layered::default()), ..learn };
    let RequestOptions { classes, class_seed, training_steps, .. } = *options;
    let tile_size = options.tile_size.map(|size| match size {
        TileSize::Pixels(side) => spec::TileSize::Pixels(side),
        TileSize::Auto => spec::TileSize::Found(spec::Auto::Auto),
    });
    let classifier = options.classifier.map(|kind| match kind {
        ClassifierKind::Clusters => ClassifierSpec::Clusters,
        ClassifierKind::Vqvae => ClassifierSpec::Vqvae,
    });
    let settings =
        ClassSettings { classes, classifier, class_seed, model: options.model.clone(), training_steps };
    let is_picture = Format::of(path).and_then(Format::for_art) == Some(ArtFormat::Picture);
    let learn = if !settings.are_wanted()? {
        learn.clone().sample(formats::read_sample(
            reader,
            path,
            &SampleOptions {
                tile_size,
                layers: items(&options.layer).to_vec(),
                placed: false,
                layered: learn.layered.clone(),
                unknown: options.unknown.clone(),
            },
        )?)
    } else if is_picture && options.layer.is_none() && options.unknown.is_none() {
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
    let size = options.size.unwrap_or(Size([side, side, of_sample[2]]));
    reader.note_flattening(Size(of_sample), size);
    let cube = |side: u32| Size([side, side, if of_sample[2] > 1 && size.0[2] > 1 { side } else { 1 }]);
    let kernel = match options.kernel {
        Some(Kernel::None) => None,
        Some(Kernel::Side(side)) => Some(cube(side)),
        Some(Kernel::Size(size)) => Some(size),
        None => Some(cube(if is_picture && tile_size.is_none() && classes.is_none() { 3 } else { 2 })),
    };
    let learn = Learn { kernel, ..learn };
    let source = Arc::new(Source { file: Some(PathBuf::from(path)), is_sample: true, ..Source::default() });
    // A map that is given with no problem file should come out ready to use.
    let is_map = matches!(Format::of(path), Some(Format::Tmx | Format::Tmj));
    let problem = Problem {
        source,
        polish: is_map.then_some(Polish::Auto),
        ..Problem::new(size)
            .periodic(flat_axes(options.periodic.is_some()))
            .learn(learn)
            .limits(reader.limits)
    };
    match options.rooms {
        Some(_) if options.kernel.is_some() => refuse!("--rooms are copied whole, with no --kernel"),
        Some(room) => of_rooms(problem, room, options, reader),
        None => Ok(problem),
    }
}

/// A dungeon of the sample's rooms, which doors join into one. By default it has as many as the sample.
fn of_rooms(problem: Problem, room: Size, options: &RequestOptions, reader: &Reader) -> Result<Problem> {
    let sample = problem.learn.as_ref().and_then(|learn| learn.samples[0].size()).unwrap_or(room);
    let problem = rooms::cut(Problem { polish: None, ..problem }, room, &reader.budget)?;
    let size = options.size.unwrap_or(Size([0, 1, 2].map(|k| sample.0[k] / room.0[k])));
    let connected = Constraint::connected(rooms::ROOM).through(rooms::doors(&problem));
    let closed = options.periodic.is_none().then(|| Constraint::edge(None, []));
    let key = Some("--rooms, whose constraints `nutwfc init` writes out".to_owned());
    let constraints =
        closed.into_iter().chain([connected]).map(|constraint| Constraint { key: key.clone(), ..constraint });
    Ok(constraints.fold(problem.resized(size), Problem::constrain))
}
