//! Loading problems and assemblies, with every file that they name.

use std::path::Path;
use std::sync::Arc;

use serde::Deserialize;

use super::convert::{self, At, each};
use super::disk::{self, Reader};
use super::formats::{self, SampleOptions, dot};
use super::lines::{Syntax, key_lines, parse};
use super::spec::{
    ComponentSpec, EdgesSpec, FORMAT, FileSpec, GraphSpec, GridSpec, LearnSpec, ModeSpec, ProblemRef,
    SampleSpec, Strings,
};
use crate::base::error::{Error, Result, refuse};
use crate::base::limits::{Limit, Limits};
use crate::compose::assembly::{Assembly, Component, OffsetMode};
use crate::draw::canvas::brightness;
use crate::problem::art::Color;
use crate::problem::constraint::Constraint;
use crate::problem::geometry::{Region, Size, points};
use crate::problem::graph::Graph;
use crate::problem::sample::{Content, Learn, PlacedTile, Sample};
use crate::problem::source::Source;
use crate::problem::{Edges, Problem, Topology};

/// What a file holds.
pub(crate) enum Design {
    Problem(Box<Problem>),
    Assembly(Assembly),
}

impl Problem {
    /// Reads a problem file: JSON if it is named `.json`, and otherwise TOML.
    ///
    /// # Errors
    /// If a file cannot be read, or is malformed.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::load_within(path, Limits::default())
    }

    /// As [`load`](Self::load), with other limits on the files and on the problem.
    ///
    /// # Errors
    /// As for `load`.
    pub fn load_within(path: impl AsRef<Path>, limits: Limits) -> Result<Self> {
        only_problem(load(&mut Reader::new(limits), path.as_ref(), None, 0)?)
            .map_err(|error| error.in_file(path.as_ref()))
    }

    /// Reads a problem from TOML. The files that it names are found from the working folder.
    ///
    /// # Errors
    /// If it is malformed, or a file cannot be read.
    pub fn from_toml(text: &str) -> Result<Self> {
        only_problem(from_text(
            &mut Reader::new(Limits::default()),
            &disk::normalize(text),
            Syntax::Toml,
            None,
            None,
            0,
        )?)
    }

    /// Reads a problem from JSON, with the same keys as in TOML.
    ///
    /// # Errors
    /// As for [`from_toml`](Self::from_toml).
    pub fn from_json(text: &str) -> Result<Self> {
        only_problem(from_text(
            &mut Reader::new(Limits::default()),
            &disk::normalize(text),
            Syntax::Json,
            None,
            None,
            0,
        )?)
    }
}

impl Assembly {
    /// Reads an assembly file.
    ///
    /// # Errors
    /// If a file cannot be read, or is malformed.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        match load(&mut Reader::new(Limits::default()), path.as_ref(), None, 0)? {
            Design::Assembly(assembly) => Ok(assembly),
            Design::Problem(_) => {
                Err(Error::input("this is a problem, not an assembly").in_file(path.as_ref()))
            }
        }
    }
}

fn only_problem(design: Design) -> Result<Problem> {
    match design {
        Design::Problem(problem) => Ok(*problem),
        Design::Assembly(_) => refuse!("this is an assembly, and a single problem is needed here"),
    }
}

/// `size` takes the place of the file's own.
pub(crate) fn load(reader: &mut Reader, path: &Path, size: Option<Size>, depth: u64) -> Result<Design> {
    reader.limits.check(Limit::Nesting, depth, "problem files name each other (in a circle?) to")?;
    let misplaced =
        |advice: &str| Err(Error::input(format!("this is not a problem file; {advice}")).in_file(path));
    let syntax = match disk::extension(path).as_str() {
        "json" => Syntax::Json,
        "dot" | "gv" => return misplaced("name it as `dot` under [graph], in one that has the tiles"),
        "tsx" | "tsj" | "xml" => return misplaced("name it as `tileset` in one"),
        "png" | "vox" | "tmx" | "tmj" | "csv" => {
            return misplaced("name it as `file` under [[learn.samples]] in one");
        }
        _ => Syntax::Toml,
    };
    let text = reader.text(path)?;
    from_text(reader, &text, syntax, Some(path), size, depth).map_err(|error| error.in_file(path))
}

fn check_format(format: Option<u64>) -> Result<()> {
    match format {
        Some(0) => Err(Error::input("the first format is 1").at("format")),
        Some(newer) if newer > FORMAT => Err(Error::input(format!(
            "format {newer} is newer than this nutwfc, which reads {FORMAT}; upgrade it"
        ))
        .at("format")),
        _ => Ok(()),
    }
}

/// A newer file may have keys that this version lacks, and its version is then the thing to report.
pub(super) fn parse_versioned<T: serde::de::DeserializeOwned>(text: &str, syntax: Syntax) -> Result<T> {
    #[derive(Deserialize)]
    #[serde(expecting = "a table")]
    struct Versioned {
        format: Option<u64>,
    }
    check_format(parse::<Versioned>(text, syntax)?.format)?;
    parse(text, syntax)
}

fn from_text(
    reader: &mut Reader,
    text: &str,
    syntax: Syntax,
    path: Option<&Path>,
    size: Option<Size>,
    depth: u64,
) -> Result<Design> {
    let mut spec: FileSpec = parse_versioned(text, syntax)?;
    let source = Source {
        file: path.map(Path::to_owned),
        lines: Arc::new(key_lines(text, syntax)),
        prefix: String::new(),
    };
    let mut loader =
        Loader { reader, folder: path.map_or(Path::new("."), disk::folder), source: &source, depth };
    let design = match spec.components.take() {
        Some(components) => loader.assembly(&spec, components, size).map(Design::Assembly),
        None => loader.problem(spec, size, "").map(|problem| Design::Problem(Box::new(problem))),
    };
    design.map_err(|error| source.locate(error))
}

struct Loader<'a> {
    reader: &'a mut Reader,
    folder: &'a Path,
    source: &'a Source,
    depth: u64,
}

impl Loader<'_> {
    /// `prefix` is the problem's key path within the file.
    fn problem(&mut self, spec: FileSpec, size: Option<Size>, prefix: &str) -> Result<Problem> {
        check_format(spec.format)?;
        if let Some((own, asked)) = spec.size.as_deref().and_then(|own| convert::size(own).ok()).zip(size) {
            self.reader.note_flattening(own, asked);
        }
        let size = size.map_or_else(
            || spec.size.as_deref().map(convert::size).transpose().at("size"),
            |size| Ok(Some(size)),
        )?;
        let start = spec.start.map(|start| self.sample(start)).transpose().at("start")?;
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
            (None, Some(size), Some(GridSpec::Hex)) => Problem::hexagonal(size),
            (None, Some(size), _) => {
                let topology = tile_set.as_ref().map_or(Topology::Square, |set| set.topology.clone());
                Problem { topology, ..Problem::new(size) }
            }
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
        let numbered = spec.tiles.into_iter().enumerate().collect();
        problem.tiles = each("tiles", numbered, |(index, spec)| {
            let mut tile = convert::tile(&spec)?;
            tile.art = spec
                .art
                .map(|name| formats::read_art(self.reader, &disk::beside(self.folder, &name)))
                .transpose()
                .at("art")?;
            let key = format!("{prefix}{}tiles[{index}].interior", if prefix.is_empty() { "" } else { "." });
            tile.interior = spec
                .interior
                .map(|inner| self.referenced(inner, None, &key).map(Arc::new))
                .transpose()
                .at("interior")?;
            Ok(tile)
        })?;
        problem.allow = each("allow", spec.allow, convert::rule)?;
        problem.forbid = each("forbid", spec.forbid, convert::rule)?;
        // An empty table asks for nothing.
        let learn = spec.learn.filter(|learn| !learn.samples.is_empty() || learn.kernel.is_some());
        if let Some(learn) = learn {
            problem = problem.learn(self.learn(learn).at("learn")?);
        }
        problem.balance = spec.balance;
        if let Some(set) = tile_set {
            // They go after the file's own, whose numbers messages give.
            problem.tiles.extend(set.tiles);
            problem.allow.extend(set.allow);
            problem.forbid.extend(set.forbid);
        }
        problem.constraints.splice(..0, each("constraints", spec.constraints, convert::constraint)?);
        problem.constraints.extend(
            start.map(|start| Constraint { key: Some("start".to_owned()), ..Constraint::paint(start) }),
        );
        Ok(problem)
    }

    fn referenced(&mut self, reference: ProblemRef, size: Option<Size>, key: &str) -> Result<Problem> {
        match reference {
            ProblemRef::Path(name) => {
                only_problem(load(self.reader, &disk::beside(self.folder, &name), size, self.depth + 1)?)
            }
            ProblemRef::Inline(spec) => self.problem(*spec, size, key),
        }
    }

    fn learn(&mut self, spec: LearnSpec) -> Result<Learn> {
        let kernel = spec.kernel.as_deref().map(convert::size).transpose().at("kernel")?;
        let sides = convert::sides(&spec.sides.map_or(Vec::new(), Vec::from)).at("sides")?;
        let learn = Learn {
            kernel,
            samples: each("samples", spec.samples, |sample| self.sample(sample))?,
            ..Learn::adjacency()
        };
        let learn =
            learn.periodic(spec.periodic.into_iter().map(convert::axis)).symmetry(spec.symmetry.unwrap_or(1));
        Ok(learn.frequencies(spec.frequencies.unwrap_or(true)).ground(spec.ground).sides(sides))
    }

    fn sample(&mut self, spec: SampleSpec) -> Result<Sample> {
        if spec.file.is_none() && (spec.tile_size.is_some() || spec.layer.is_some())
            || spec.placements.is_none() && spec.size.is_some()
        {
            refuse!("`tile_size` and `layer` go with `file`, and `size` goes with `placements`");
        }
        let sample = match (spec.text, spec.file, spec.placements) {
            (Some(text), None, None) => Sample::text(Vec::from(text)),
            (None, Some(name), None) => {
                let options = SampleOptions {
                    tile_size: spec.tile_size,
                    layers: spec.layer.map_or(Vec::new(), Vec::from),
                };
                formats::read_sample(self.reader, &disk::beside(self.folder, &name), &options).at("file")?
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

    fn graph(&mut self, spec: GraphSpec) -> Result<Problem> {
        let mut graph = spec.nodes.iter().fold(Graph::new(), |graph, node| graph.node(node));
        if let Some(path) = spec.dot.map(|name| disk::beside(self.folder, &name)) {
            let text = self.reader.text(&path).at("dot")?;
            graph = dot::read(graph, &text, &self.reader.limits).map_err(|error| error.in_file(&path))?;
        }
        // Where the file lists its nodes, any other name is a slip.
        let listed = graph.nodes.clone();
        let known = |name: &String| match listed.list.is_empty() || listed.find(name).is_some() {
            true => Ok(()),
            false => Err(Error::unknown("node", name, listed.iter())),
        };
        for (index, edge) in spec.edges.iter().enumerate() {
            let key = || format!("edges[{index}]");
            edge.iter().take(2).try_for_each(known).map_err(|error| error.at(key()))?;
            graph = match edge.as_slice() {
                [from, to] => graph.edge(from, to, dot::PLAIN_LABEL),
                [from, to, label] => graph.edge(from, to, label),
                _ => return Err(Error::input("an edge is [from, to] or [from, to, label]").at(key())),
            };
        }
        for (label, group) in
            spec.cliques.iter().flat_map(|(label, groups)| groups.iter().map(move |group| (label, group)))
        {
            let edges = graph.edges.len() as u64 + (group.len() as u64).pow(2) / 2;
            self.reader.limits.check(Limit::Cells, edges, "the graph's edges count as").at("cliques")?;
            group.iter().try_for_each(known).at("cliques")?;
            graph = graph.clique(group, label);
        }
        let labels = |labels: Option<Strings>| match labels.map_or(Vec::new(), Vec::from) {
            all if all == ["*"] => graph.labels.list.clone(),
            some => some,
        };
        (graph.different, graph.same) = (labels(spec.different), labels(spec.same));
        graph.directed = spec.directed.unwrap_or(graph.directed);
        graph.columns = spec.columns.filter(|&columns| columns > 0);
        Ok(spec.givens.iter().fold(Problem::on_graph(graph), |problem, (node, tile)| {
            let given = Constraint::only(tile.as_str()).within(Region::cell(node.as_str()));
            problem.constrain(Constraint { key: Some(format!("graph.givens.{node}")), ..given })
        }))
    }

    fn assembly(
        &mut self,
        rest: &FileSpec,
        components: Vec<ComponentSpec>,
        size: Option<Size>,
    ) -> Result<Assembly> {
        let FileSpec { tiles, allow, forbid, constraints, blocked, periodic, .. } = rest;
        let lists =
            tiles.len() + allow.len() + forbid.len() + constraints.len() + blocked.len() + periodic.len();
        let others = [
            rest.size.is_some(),
            rest.grid.is_some(),
            rest.graph.is_some(),
            rest.edges.is_some(),
            rest.mask.is_some(),
            rest.fill.is_some() || rest.keep_colors,
            rest.tileset.is_some() || rest.subset.is_some(),
            rest.balance,
        ];
        if lists > 0 || others.contains(&true) || rest.learn.is_some() || rest.start.is_some() {
            refuse!(
                "an assembly has only `format` and `components`; the other keys belong in each component's `problem`"
            );
        }
        if size.is_some() {
            refuse!("an assembly has no one size to change; give each component its `size`");
        }
        let numbered = components.into_iter().enumerate().collect();
        let components = each("components", numbered, |(index, spec)| {
            self.component(spec, &format!("components[{index}].problem"))
        })?;
        Ok(Assembly { components, source: Arc::new(self.source.clone()) })
    }

    fn component(&mut self, spec: ComponentSpec, key: &str) -> Result<Component> {
        let size = spec.size.as_deref().map(convert::size).transpose().at("size")?;
        let mut component = match (spec.problem, spec.copy) {
            (Some(reference), None) if spec.mirror.is_none() => {
                let mut problem = self.referenced(reference, size, key).at("problem")?;
                if let Some(blocked) = spec.blocked {
                    problem.blocked = each("blocked", blocked, convert::region)?;
                }
                for (index, extra) in
                    each("constraints", spec.constraints, convert::constraint)?.into_iter().enumerate()
                {
                    problem.constraints.push(Constraint {
                        key: Some(format!("constraints[{index}] of component {:?}", spec.name)),
                        ..extra
                    });
                }
                Component::new(spec.name, problem)
            }
            (None, Some(of)) if size.is_none() && spec.blocked.is_none() && spec.constraints.is_empty() => {
                Component::copy(spec.name, of, spec.mirror.map(convert::axis))
            }
            _ => refuse!(
                "give either `problem` (with `size`, `blocked`, `constraints`) or `copy` (with `mirror`)"
            ),
        };
        component.origin = spec.origin.as_deref().map_or(Ok([0; 3]), convert::point).at("origin")?;
        component.direction = spec.direction.as_deref().map(str::parse).transpose().at("direction")?;
        component.mode = match spec.offset_mode {
            None | Some(ModeSpec::Min) => OffsetMode::Min,
            Some(ModeSpec::Max) => OffsetMode::Max,
            Some(ModeSpec::Median) => OffsetMode::Median,
        };
        Ok(Component { parent: spec.parent, relative: spec.relative, ..component })
    }
}
