//! From the keys of a file to a problem, with the samples, art and tile set that they name.

use std::sync::Arc;

use super::{OpenFile, check_format, load, only_problem};
use crate::base::error::{Error, Result, refuse};
use crate::draw::canvas::brightness;
use crate::files::classified::{self, ClassSettings, Wanted};
use crate::files::constraint::ConstraintSpec;
use crate::files::convert::{self, At, each};
use crate::files::formats::{self, SampleOptions};
use crate::files::spec::{
    Auto, EdgesSpec, FileSpec, GridSpec, LearnSpec, PolishSpec, ProblemRef, SampleSpec,
};
use crate::files::{disk, layered, rooms};
use crate::problem::art::Color;
use crate::problem::constraint::Constraint;
use crate::problem::geometry::{Region, Size, points};
use crate::problem::hexagons::Stagger;
use crate::problem::layered::Layered;
use crate::problem::sample::{Content, Learn, PlacedTile, Sample};
use crate::problem::source::Source;
use crate::problem::symbol::Symbol;
use crate::problem::topology::Topology;
use crate::problem::{Edges, Polish, Problem};

impl OpenFile<'_> {
    /// `prefix` is the problem's key path within the file.
    pub(super) fn problem(&mut self, spec: FileSpec, size: Option<Size>, prefix: &str) -> Result<Problem> {
        check_format(spec.format)?;
        if let Some((stated, asked)) =
            spec.size.as_deref().and_then(|stated| convert::size(stated).ok()).zip(size)
        {
            self.reader.note_flattening(stated, asked);
        }
        let size = size.map_or_else(
            || spec.size.as_deref().map(convert::size).transpose().at("size"),
            |size| Ok(Some(size)),
        )?;
        let start = spec.start.map(|start| self.sample(start, true, None)).transpose().at("start")?;
        let mask = spec
            .mask
            .map(|name| formats::read_art(self.reader, &disk::beside(self.folder, &name)))
            .transpose()
            .at("mask")?;
        let fill = spec.fill.map(|name| formats::read_art(self.reader, &disk::beside(self.folder, &name)));
        let fill = fill.transpose().at("fill")?;
        let tile_set = match (spec.tileset, spec.subset.as_deref()) {
            (Some(name), subset) => Some(
                formats::read_tile_set(self.reader, &disk::beside(self.folder, &name), subset)
                    .at("tileset")?,
            ),
            (None, Some(_)) => return Err(Error::input("it goes with `tileset`").at("subset")),
            (None, None) => None,
        };
        let implied = mask.as_ref().or(fill.as_ref()).map(|art| Size::of(art.extent));
        let implied = implied.or_else(|| start.as_ref().and_then(Sample::size));
        let mut problem = match (spec.graph, size.or(implied), spec.grid) {
            _ if spec.components.is_some() => refuse!("an assembly cannot stand inside another file"),
            (Some(graph), None, None) => self.graph(graph).at("graph")?,
            (Some(_), ..) => refuse!("a graph takes the place of `size` and `grid`; leave them out"),
            (None, Some(size), grid) => match tile_set.as_ref().map(|set| set.topology.clone()) {
                // A tile set of hexagons knows how they are staggered, which `grid` cannot say.
                Some(topology) if !topology.is_square() => Problem { topology, ..Problem::new(size) },
                _ if grid == Some(GridSpec::Hex) => Problem::hexagonal(size),
                _ if grid == Some(GridSpec::HexColumns) => {
                    let topology = Topology::Grid(Stagger { columns: true, even: false }.lattice());
                    Problem { topology, ..Problem::new(size) }
                }
                _ => Problem::new(size),
            },
            (None, None, _) => refuse!("missing key `size`; add one such as size = [20, 20]"),
        };
        problem = problem.periodic(spec.periodic.into_iter().map(convert::axis)).limits(self.reader.limits);
        problem.source = Arc::new(Source { prefix: prefix.to_owned(), ..self.source.clone() });
        problem.edges = if spec.edges == Some(EdgesSpec::Crop) { Edges::Crop } else { Edges::Whole };
        problem.blocked = each("blocked", spec.blocked, convert::region)?;
        match fill {
            Some(model) if model.extent != problem.size.extent() => {
                let message =
                    format!("the model is {} but the grid is {}", Size::of(model.extent), problem.size);
                return Err(Error::input(message).at("fill"));
            }
            Some(model) => problem = problem.fill(&model, spec.keep_colors),
            None if spec.keep_colors => return Err(Error::input("it goes with `fill`").at("keep_colors")),
            None => {}
        }
        if let Some(mask) = mask {
            if mask.extent != problem.size.extent() {
                return Err(Error::input(format!(
                    "the mask is {} but the grid is {}",
                    Size::of(mask.extent),
                    problem.size
                ))
                .at("mask"));
            }
            let is_dark = |color: Color| color.0[3] >= 128 && brightness(color) < 128;
            let dark: Vec<_> = points(mask.extent)
                .filter(|&point| mask.extent[2] > 1 && mask.at(point).is_visible() || is_dark(mask.at(point)))
                .collect();
            problem.blocked.extend((!dark.is_empty()).then(|| Region::cells(dark)));
        }
        let models = spec.models.unwrap_or_default();
        let lattice = problem.topology.lattice();
        let numbered = spec.tiles.into_iter().enumerate().collect();
        problem.tiles = each("tiles", numbered, |(index, spec)| {
            let mut tile = convert::tile(&spec)?;
            self.add_looks(&mut tile, &spec, &models, lattice)?;
            let key = format!("{prefix}{}tiles[{index}].interior", if prefix.is_empty() { "" } else { "." });
            tile.interior = spec
                .interior
                .map(|inner| self.referenced(inner, None, &key).map(Arc::new))
                .transpose()
                .at("interior")?;
            Ok(tile)
        })?;
        for (name, socket) in spec.sockets {
            problem.sockets.push(convert::socket(&name, socket).at(format_args!("sockets.{name}"))?);
        }
        problem.allow = each("allow", spec.allow, convert::rule)?;
        problem.forbid = each("forbid", spec.forbid, convert::rule)?;
        // An empty table asks for nothing.
        let learn = spec.learn.filter(|learn| !learn.samples.is_empty() || learn.kernel.is_some());
        problem.balance = spec.balance;
        if let Some(learn) = learn {
            let rooms = learn.rooms.as_deref().map(convert::size).transpose().at("learn.rooms")?;
            if rooms.is_some() && learn.kernel.is_some() {
                return Err(Error::input("rooms are copied whole, with no kernel").at("learn.kernel"));
            }
            problem = problem.learn(self.learn(learn).at("learn")?);
            if let Some(size) = rooms {
                problem = rooms::cut(problem, size, &self.reader.budget)?;
            }
        }
        problem.polish = spec.polish.map(|polish| match polish {
            PolishSpec::Passes(passes) => Polish::Passes(passes),
            PolishSpec::Auto(Auto::Auto) => Polish::Auto,
        });
        if let Some(set) = tile_set {
            // They go after the file's own, whose numbers messages give.
            problem.tiles.extend(set.tiles);
            problem.allow.extend(set.allow);
            problem.forbid.extend(set.forbid);
        }
        problem.constraints.splice(..0, each("constraints", spec.constraints, ConstraintSpec::read)?);
        problem.constraints.extend(
            start.map(|start| Constraint { key: Some("start".to_owned()), ..Constraint::paint(start) }),
        );
        Ok(problem)
    }

    pub(super) fn referenced(
        &mut self,
        reference: ProblemRef,
        size: Option<Size>,
        key: &str,
    ) -> Result<Problem> {
        match reference {
            ProblemRef::Path(name) => {
                only_problem(load(self.reader, &disk::beside(self.folder, &name), size, self.depth + 1)?)
            }
            ProblemRef::Inline(spec) => self.problem(*spec, size, key),
        }
    }

    fn learn(&mut self, mut spec: LearnSpec) -> Result<Learn> {
        let layered = layered::read(&mut spec)?;
        let kernel = spec.kernel.as_deref().map(convert::size).transpose().at("kernel")?;
        let sides = convert::sides(&spec.sides.map_or(Vec::new(), Vec::from)).at("sides")?;
        let mut wanted = Vec::new();
        let mut shared = None;
        let numbered = spec.samples.into_iter().enumerate().collect();
        let samples = each("samples", numbered, |(index, spec): (usize, SampleSpec)| {
            let settings = self.class_settings(&spec);
            if !settings.are_wanted()? {
                // The ids in its lists are those of the first map.
                let layered = layered
                    .as_ref()
                    .map(|layered| if index == 0 { layered.clone() } else { Layered::default() });
                return self.sample(spec, false, layered).map(Some);
            }
            let (Some(name), None, None, None, None, None) =
                (spec.file, spec.text, spec.placements, spec.size, spec.layer, spec.unknown)
            else {
                refuse!("`classes` goes with a `file` that is a picture");
            };
            if *shared.get_or_insert_with(|| settings.clone()) != settings {
                refuse!("samples share their classes, so all must have the same settings for those");
            }
            let path = disk::beside(self.folder, &name);
            wanted.push(Wanted { path, tile_size: spec.tile_size, negative: spec.negative, index });
            Ok(None)
        })?;
        let kernel = kernel.or(layered.as_ref().map(|_| Size([2, 2, 1])));
        let learn =
            Learn { kernel, layered, samples: samples.into_iter().flatten().collect(), ..Learn::adjacency() };
        let learn =
            learn.periodic(spec.periodic.into_iter().map(convert::axis)).symmetry(spec.symmetry.unwrap_or(1));
        let learn = learn.frequencies(spec.frequencies.unwrap_or(true)).ground(spec.ground).sides(sides);
        match shared {
            Some(settings) => classified::add(self.reader, learn, &wanted, &settings)
                .at(format!("samples[{}]", wanted[0].index)),
            None => Ok(learn),
        }
    }

    fn class_settings(&self, spec: &SampleSpec) -> ClassSettings {
        ClassSettings {
            classes: spec.classes,
            classifier: spec.classifier,
            class_seed: spec.class_seed,
            model: spec.model.as_ref().map(|name| disk::beside(self.folder, name)),
            training_steps: spec.training_steps,
        }
    }

    /// `placed` is for a drawing that lies on the grid, as `start` does.
    fn sample(&mut self, spec: SampleSpec, placed: bool, layered: Option<Layered>) -> Result<Sample> {
        if spec.file.is_none() && (spec.tile_size.is_some() || spec.layer.is_some())
            || spec.placements.is_none() && spec.size.is_some()
        {
            refuse!("`tile_size` and `layer` go with `file`, and `size` goes with `placements`");
        }
        if self.class_settings(&spec) != ClassSettings::default() {
            refuse!("only the samples under `learn` have classes");
        }
        let sample = match (spec.text, spec.file, spec.placements) {
            (Some(text), None, None) if spec.unknown.is_some() => {
                let unknown = formats::unknown_mark(spec.unknown.as_deref());
                if unknown.is_some_and(|mark| mark.parse::<Symbol>().is_err()) {
                    return Err(Error::input("give one character, or \"none\"").at("unknown"));
                }
                Sample::text_with_unknown(Vec::from(text), unknown).at("text")?
            }
            (Some(text), None, None) => Sample::text(Vec::from(text)),
            (None, Some(name), None) => {
                let options = SampleOptions {
                    placed,
                    layered,
                    unknown: spec.unknown,
                    tile_size: spec.tile_size,
                    layers: spec.layer.map_or(Vec::new(), Vec::from),
                };
                formats::read_sample(self.reader, &disk::beside(self.folder, &name), &options).at("file")?
            }
            (None, None, Some(_)) if spec.unknown.is_some() => {
                refuse!("`unknown` goes with `text` or `file`")
            }
            (None, None, Some(placements)) => {
                let tiles = each("placements", placements, |spec| {
                    Ok(PlacedTile {
                        at: convert::point(&spec.at).at("at")?,
                        tile: spec.tile,
                        orientation: spec.orientation,
                    })
                })?;
                Sample::of(Content::Placed {
                    size: spec.size.as_deref().map(convert::size).transpose().at("size")?,
                    tiles,
                })
            }
            _ => refuse!("give exactly one of `text`, `file` and `placements`"),
        };
        Ok(sample.negative(spec.negative))
    }
}
