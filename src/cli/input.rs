//! From a file and flags to a problem. A sample or a tile set needs no problem file.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::args::{InputArgs, SampleArgs};
use super::{Context, terminal};
use crate::base::error::{Error, Result, refuse};
use crate::base::limits::Limit;
use crate::base::stop::Stop;
use crate::files::convert;
use crate::files::disk::Reader;
use crate::files::format::{Format, Role};
use crate::files::formats::{self, SampleOptions, gumin};
use crate::files::load::{Design, load};
use crate::problem::Problem;
use crate::problem::geometry::{Axis, Location, Region, Size};
use crate::problem::sample::Learn;
use crate::problem::source::Source;
use crate::solve::options::Options;
use crate::solve::solver::Solver;

/// The side of a result from a sample with depth, unless a size is given.
const SOLID_SIDE: u32 = 32;

/// However short the timeout, a malformed problem has this long to be reported as one.
const LEAST_COMPILE_TIME: Duration = Duration::from_secs(1);

pub(super) fn is_sample(path: &Path) -> bool {
    Format::of(path).and_then(Format::for_samples).is_some()
}

impl InputArgs {
    /// The problem or assembly, and the reader that knows which files it came from.
    pub fn design(&self, context: &Context) -> Result<(Design, Reader)> {
        let (mut reader, path, flags) = (Reader::new(context.limits), self.problem.as_path(), &self.sample);
        let design = match Format::of(path).map(Format::role) {
            Some(Role::Sample(_)) => {
                Design::Problem(Box::new(from_sample(&mut reader, path, self.size, flags)?))
            }
            Some(Role::TileSet(_)) => {
                Design::Problem(Box::new(from_tile_set(&mut reader, path, self.size, flags)?))
            }
            None | Some(Role::Problem | Role::Graph | Role::Output) => {
                let design = load(&mut reader, path, self.size, 0)?;
                flags.refuse_all_but(&[], "a problem file, which has keys for that")?;
                design
            }
        };
        terminal::warn(&reader.warnings);
        Ok((design, reader))
    }

    pub fn problem(&self, context: &Context) -> Result<(Problem, Reader)> {
        match self.design(context)? {
            (Design::Problem(problem), reader) => Ok((*problem, reader)),
            _ => Err(Error::input("this is an assembly; give this command the problem of one component")
                .in_file(&self.problem)),
        }
    }

    pub fn solver(&self, context: &Context) -> Result<(Solver, Reader)> {
        let (problem, reader) = self.problem(context)?;
        Ok((compile(&problem)?, reader))
    }
}

pub(super) fn compile(problem: &Problem) -> Result<Solver> {
    let solver = terminal::with_progress("compiling", |_| Solver::new(problem))?;
    terminal::warn(solver.warnings());
    Ok(solver)
}

/// Compiles, and takes the time for that off the timeout. `None` if it ran out first.
pub(super) fn compile_in_time(problem: &Problem, options: &mut Options) -> Result<Option<Solver>> {
    let start = Instant::now();
    let stop =
        Stop::new(options.cancel.clone(), options.timeout.map(|timeout| timeout.max(LEAST_COMPILE_TIME)));
    let solver = terminal::with_progress("compiling", |_| Solver::compile_until(problem, &stop))?;
    options.timeout = options.timeout.map(|timeout| timeout.saturating_sub(start.elapsed()));
    Ok(solver.inspect(|solver| terminal::warn(solver.warnings())))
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
            ("--subset", self.subset.is_some()),
        ];
        match given.iter().find(|(flag, given)| *given && !allowed.contains(flag)) {
            Some((flag, _)) => refuse!("{flag} does not apply to {input}"),
            None => Ok(()),
        }
    }
}

pub(super) fn from_tile_set(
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

pub(super) fn from_sample(
    reader: &mut Reader,
    path: &Path,
    size: Option<Size>,
    flags: &SampleArgs,
) -> Result<Problem> {
    if flags.subset.is_some() {
        refuse!("--subset does not apply to a sample");
    }
    let sample = formats::read_sample(
        reader,
        path,
        &SampleOptions { tile_size: flags.tile_size, layers: flags.layer.clone(), placed: false },
    )?;
    let own = sample.size().map_or([1; 3], Size::lengths);
    let side = if own[2] > 1 { SOLID_SIDE } else { gumin::OVERLAPPING_SIDE };
    let size = size.unwrap_or(Size([side, side, own[2]]));
    reader.note_flattening(Size(own), size);
    let cube = |side: u32| Size([side, side, if own[2] > 1 && size.0[2] > 1 { side } else { 1 }]);
    let kernel = match flags.kernel.as_deref().map(|text| (text, text.parse())) {
        Some(("none", _)) => None,
        Some((_, Ok(side))) => Some(cube(side)),
        Some((text, _)) => Some(text.parse().map_err(|error: Error| error.at("--kernel"))?),
        None => {
            Some(cube(if Format::of(path) == Some(Format::Png) && flags.tile_size.is_none() { 3 } else { 2 }))
        }
    };
    let learn = Learn { kernel, ..Learn::adjacency() }
        .sample(sample)
        .symmetry(flags.symmetry.unwrap_or(1))
        .sides(convert::sides(&flags.sides).map_err(|error| error.at("--sides"))?)
        .ground(flags.ground);
    let learn = learn.periodic(flat_axes(flags.periodic_sample.unwrap_or(flags.periodic)));
    let source = Arc::new(Source { file: Some(PathBuf::from(path)), ..Source::default() });
    Ok(Problem {
        source,
        ..Problem::new(size).periodic(flat_axes(flags.periodic)).learn(learn).limits(reader.limits)
    })
}

/// Reads `4,4..12,9`, `4,4:12,9`, `4..12x4..9`, one cell `4,4`, or on a graph, `a,b,c`.
/// With no z, it is every layer.
pub(super) fn region(text: &str, on_graph: bool) -> Result<Region> {
    if on_graph {
        return Ok(Region::cells(text.split(',').map(str::trim)));
    }
    let point = |numbers: Vec<&str>| {
        let numbers: Vec<i32> =
            numbers.iter().map(|n| n.trim_matches([' ', '[', ']']).parse().ok()).collect::<Option<_>>()?;
        (2..=3).contains(&numbers.len()).then_some(numbers)
    };
    let corner = |numbers: &[i32], z: i32| {
        Location::Point([numbers[0], numbers[1], numbers.get(2).copied().unwrap_or(z)])
    };
    let ends = |text| str::split_once(text, "..").or(text.split_once(':')).unwrap_or((text, text));
    let corners =
        point(ends(text).0.split([',', 'x']).collect()).zip(point(ends(text).1.split([',', 'x']).collect()));
    let ranges = || {
        let (from, to) = text.split(['x', ',']).map(ends).unzip();
        point(from).zip(point(to))
    };
    match corners.or_else(ranges) {
        Some((from, to)) => Ok(Region::new(corner(&from, 0), corner(&to, -1))),
        None => refuse!("--redo {text}: give two corners, such as 4,4..12,9 or 0,0,2..-1,-1,-1"),
    }
}

/// Reads `1..20x1..20`, with both ends included.
pub(super) fn sizes(text: &str, context: &Context) -> Result<Vec<Size>> {
    let range = |part: &str| {
        let (from, to) = part.split_once("..").unwrap_or((part, part));
        let (from, to): (u32, u32) =
            (from.trim().parse().ok()?, to.trim_start_matches('=').trim().parse().ok()?);
        (1..=to).contains(&from).then_some(from..=to)
    };
    let ranges = text
        .split(['x', 'X'])
        .map(range)
        .collect::<Option<Vec<_>>>()
        .filter(|ranges| (2..=3).contains(&ranges.len()));
    let Some(mut ranges) = ranges else {
        refuse!("--sizes {text}: give a length or a rising range from 1 for each axis, such as 1..20x1..20")
    };
    ranges.resize(3, 1..=1);
    let product = |length: fn(&std::ops::RangeInclusive<u32>) -> u32| {
        crate::base::limits::product(ranges.iter().map(|range| length(range).into()))
    };
    context.limits.check(Limit::Cells, product(|range| *range.end()), "the largest size has")?;
    let all = itertools::iproduct!(ranges[2].clone(), ranges[1].clone(), ranges[0].clone());
    Ok(all.map(|(z, y, x)| Size([x, y, z])).collect())
}
