//! A result as a box of looks: the one thing that every picture and every output format is made from.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::look::{Look, looks};
use crate::base::budget::Budget;
use crate::base::error::Result;
use crate::base::limits::{Limit, Limits, check_memory, product};
use crate::compose::assembly::Assembly;
use crate::compose::structure::Structure;
use crate::model::Model;
use crate::model::catalog::OrientationId;
use crate::problem::affine::Vector;
use crate::problem::art::{Art, Color};
use crate::problem::classes::Classes;
use crate::problem::geometry::{Point, add, index_in, is_within, points, sub, volume};
use crate::problem::grid::Grid;
use crate::problem::solution::Solution;
use crate::problem::stamp::element::Element;
use crate::problem::topology::Topology;
use crate::solve::solver::Solver;
use crate::solve::world::window::Window;

/// What is on one cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Spot {
    pub look: u32,
    /// Equal for the cells of one placed tile.
    pub piece: u32,
}

impl Spot {
    pub const BARE: Self = Self { look: u32::MAX, piece: u32::MAX };
}

/// A result, ready to be shown or saved.
#[derive(Clone, Debug)]
pub struct Scene {
    pub(crate) extent: Point,
    pub(crate) periodic: [bool; 3],
    pub(crate) topology: Topology,
    pub(crate) looks: Vec<Look>,
    pub(crate) spots: Vec<Spot>,
    /// The step at which each cell was decided. Empty if that was not recorded.
    pub(crate) times: Vec<u32>,
    /// The routes to draw on its pictures: for each constraint, the cells of each branch.
    pub(crate) routes: Vec<Vec<Vec<Point>>>,
    /// For each object layer of a layered map, its `<object>`s.
    pub(crate) riders: Vec<Vec<Element>>,
    pub(crate) limits: Limits,
    /// The classes that its tiles are, until their renderer has drawn it.
    pub(crate) classes: Option<Classes>,
    /// For a window of a world: where it lies, and if it has classes, a wider one for the renderer to look at.
    pub(super) origin: [i64; 3],
    pub(super) surroundings: Option<Box<Self>>,
}

impl Scene {
    pub(crate) fn blank(extent: Point, limits: Limits) -> Result<Self> {
        limits.check(Limit::Cells, volume(extent), "the result has")?;
        check_memory(size_of::<Spot>() as u64 * volume(extent), || {
            "the result is too large to draw".to_owned()
        })?;
        let spots = vec![Spot::BARE; volume(extent) as usize];
        Ok(Self {
            extent,
            periodic: [false; 3],
            topology: Topology::SQUARES,
            looks: Vec::new(),
            spots,
            times: Vec::new(),
            routes: Vec::new(),
            riders: Vec::new(),
            limits,
            classes: None,
            origin: [0; 3],
            surroundings: None,
        })
    }

    /// The scene of a solution. Tiles with interiors are shown at the scale of those.
    ///
    /// # Errors
    /// If the solution has a tile that the problem lacks, or the scene is past a limit.
    pub fn new(solver: &Solver, solution: &Solution) -> Result<Self> {
        let model = &solver.model;
        Self::on_grid(solver, solution, model.space.grid, &model.problem.topology, [0; 3])
    }

    /// The scene of a window of a world.
    ///
    /// # Errors
    /// If the scene is past a limit.
    pub fn of_window(window: &Window) -> Result<Self> {
        let solution = &window.solution;
        let whole = window.solver.model.space.grid;
        let extent = solution.size.extent();
        let periodic = [0, 1, 2].map(|k| whole.periodic[k] && extent[k] == whole.extent[k]);
        let mut scene = Self::on_grid(
            &window.solver,
            solution,
            Grid { extent, periodic },
            &solution.topology,
            window.origin,
        )?;
        scene.surroundings = window.surroundings.as_deref().map(Self::of_window).transpose()?.map(Box::new);
        Ok(scene)
    }

    fn on_grid(
        solver: &Solver,
        solution: &Solution,
        grid: Grid,
        topology: &Topology,
        origin: [i64; 3],
    ) -> Result<Self> {
        let model = &solver.model;
        let mut scene = Self::blank(grid.extent, model.problem.limits)?;
        scene.periodic = grid.periodic;
        scene.origin = origin;
        scene.classes = model.problem.drawn_classes().cloned();
        (scene.topology, scene.looks) = (topology.clone(), looks(&model.catalog));
        for_atoms(model, solution, |piece, atom, point| {
            if let Some(cell) = grid.locate(solution.wrapped(point)) {
                scene.spots[cell] = Spot { look: atom, piece: piece as u32 };
            }
        })?;
        if let Some(layering) = model.layering() {
            scene.riders = scene.riders_of(model, layering, solution)?;
            return scene.with_layers_merged(layering);
        } else if let Some(colors) = &model.problem.cell_colors {
            scene.tint(colors);
        }
        if solution.interiors.is_empty() { Ok(scene) } else { scene.with_interiors(solver, solution) }
    }

    /// The scene of a solved assembly, cut to its solid cells.
    ///
    /// # Errors
    /// If the structure is not of this assembly, or the scene is past a limit.
    pub fn of_structure(assembly: &Assembly, structure: &Structure) -> Result<Self> {
        Self::of_parts(&assembly.models(&Budget::endless())?, structure)
    }

    /// `models` are those of the structure's parts.
    pub(crate) fn of_parts(models: &[Arc<Model>], structure: &Structure) -> Result<Self> {
        let (low, size) = structure.bounds();
        let mut scene = Self::blank(size.extent(), models[0].problem.limits)?;
        scene.times = vec![0; scene.spots.len()];
        let mut pieces = 0;
        for (part, model) in structure.parts.iter().zip(models) {
            let first = scene.looks.len() as u32;
            let named = |look: &Look| Look {
                name: format!("{}: {}", part.name, look.name),
                ..look.turned(part.turn)
            };
            scene.looks.extend(looks(&model.catalog).iter().map(named));
            for_atoms(model, &part.solution, |piece, atom, point| {
                if !scene.looks[(first + atom) as usize].empty {
                    let cell = index_in(scene.extent, sub(part.to_world(point), low));
                    let piece = pieces + piece as u32;
                    (scene.spots[cell], scene.times[cell]) = (Spot { look: first + atom, piece }, piece);
                }
            })?;
            pieces += part.solution.pieces.len() as u32;
        }
        Ok(scene)
    }

    /// One tile by itself, in at least so many `layers`. `looks` has that of each atom.
    pub(crate) fn of_tile(model: &Model, looks: &[Look], id: OrientationId, layers: i32) -> Result<Self> {
        let catalog = &model.catalog;
        if let Some(layering) = model.layering() {
            return Self::of_layered_tile(model, layering, looks, id);
        }
        let [width, height, depth] = catalog[id].footings[catalog.lattice.phase([0; 3])].extent;
        let mut scene = Self::blank([width, height, depth.max(layers)], model.problem.limits)?;
        scene.topology = Topology::Grid(catalog.lattice);
        for atom in catalog[id].atoms() {
            let cell = index_in(scene.extent, catalog.point_of(atom, [0; 3]));
            scene.spots[cell] = Spot { look: scene.looks.len() as u32, piece: 0 };
            scene.looks.push(Look { stamp: None, ..looks[atom.index()].clone() });
        }
        Ok(scene)
    }

    /// The scale at which a cell is about so many pixels across.
    pub(crate) fn scale_for(&self, pixels: i32) -> u32 {
        let per_cell =
            if self.topology.is_square() && !self.shows_models() { self.resolution()[0] } else { 1 };
        (pixels / per_cell).max(1) as u32
    }

    /// Enlarges the scene until the finest interior has a cell for each of its own, and fills those in.
    fn with_interiors(self, solver: &Solver, solution: &Solution) -> Result<Self> {
        let model = &solver.model;
        let catalog = &solver.model.catalog;
        let reading = catalog.read(solution);
        let mut inner = Vec::new();
        let mut zoom = [1; 3];
        for (index, filling) in &solution.interiors {
            let piece = solution.pieces.get(*index);
            let orientation = &catalog[reading.orientation(piece)?];
            let Some(interior) = &solver.interiors[orientation.tile.index()] else { continue };
            let scene = Self::new(&interior.solver, filling)?;
            let span = orientation.turn.permute(scene.extent);
            zoom = [0, 1, 2].map(|k| least_common_multiple(zoom[k], span[k] / orientation.body.extent[k]));
            inner.push((piece.origin, orientation, scene));
        }
        self.limits.check(
            Limit::Cells,
            product([volume(self.extent), volume(zoom)]),
            "with its interiors, the result has",
        )?;
        let scaled = |point: Point| [0, 1, 2].map(|k| point[k] * zoom[k]);
        let grid = Grid { extent: scaled(self.extent), ..model.space.grid };
        let mut fine = Self::blank(grid.extent, self.limits)?;
        // A tile with no interior becomes a plain block, and its art is shared out over the finer cells.
        let mut shares: FxHashMap<(u32, Point), u32> = FxHashMap::default();
        for (spot, point) in fine.spots.iter_mut().zip(points(grid.extent)) {
            let coarse = self.spots[index_in(self.extent, [0, 1, 2].map(|k| point[k] / zoom[k]))];
            let Some(look) = self.looks.get(coarse.look as usize) else { continue };
            let within = [0, 1, 2].map(|k| if look.art.is_some() { point[k] % zoom[k] } else { 0 });
            let look = *shares.entry((coarse.look, within)).or_insert_with(|| {
                let share = |art: &Art| {
                    art.part(
                        [0, 1, 2].map(|k| within[k] * art.extent[k] / zoom[k]),
                        [0, 1, 2].map(|k| (art.extent[k] / zoom[k]).max(1)),
                    )
                };
                fine.looks.push(Look {
                    art: look.art.as_ref().map(share),
                    stamp: None,
                    ..look.clone().zoomed(zoom)
                });
                fine.looks.len() as u32 - 1
            });
            *spot = Spot { look, ..coarse };
        }
        let mut pieces = solution.pieces.len() as u32;
        for (origin, orientation, scene) in inner {
            let first = fine.looks.len() as u32;
            let span = orientation.turn.permute(scene.extent);
            let turn = orientation.turn;
            let block = [0, 1, 2].map(|k| scaled(orientation.body.extent)[k] / span[k]);
            let tile = &catalog[orientation.tile];
            let named = |look: &Look| Look {
                name: if tile.is_room { look.name.clone() } else { format!("{}: {}", tile.name, look.name) },
                ..look.turned(turn).zoomed(block)
            };
            fine.looks.extend(scene.looks.iter().map(named));
            for (spot, point) in
                scene.spots.iter().zip(points(scene.extent)).filter(|entry| *entry.0 != Spot::BARE)
            {
                let at = turn.apply(point, scene.extent);
                let corner = add(scaled(origin), [0, 1, 2].map(|k| at[k] * block[k]));
                for cell in points(block).filter_map(|offset| grid.locate(add(corner, offset))) {
                    fine.spots[cell] = Spot { look: first + spot.look, piece: pieces + spot.piece };
                }
            }
            pieces += scene
                .spots
                .iter()
                .filter(|spot| **spot != Spot::BARE)
                .map(|spot| spot.piece + 1)
                .max()
                .unwrap_or(0);
        }
        Ok(fine)
    }

    /// Whether its pictures are seen at a slant.
    pub(crate) fn is_solid(&self) -> bool {
        self.has_depth() || self.shows_models()
    }

    fn has_depth(&self) -> bool {
        !self.topology.is_graph() && (self.extent[2] > 1 || self.art_extent()[2] > 1)
    }

    /// The size of a cell in the units of its models, if those agree on it.
    pub(crate) fn cell_size(&self) -> Vector {
        let sizes = self.looks.iter().filter_map(|look| Some(look.mesh.as_ref()?.mesh.cell));
        sizes.dedup().exactly_one().unwrap_or([1.0; 3])
    }

    fn art_extent(&self) -> Point {
        let arts = self.looks.iter().filter_map(|look| look.art.as_ref());
        arts.fold([1; 3], |most, art| [0, 1, 2].map(|k| most[k].max(art.extent[k])))
    }

    /// The pixels or voxels across each cell. In a scene with depth, flat art is drawn out into a cube.
    pub(crate) fn resolution(&self) -> Point {
        match self.art_extent() {
            [x, y, 1] if self.has_depth() => [x, y, x.min(y)],
            extent => extent,
        }
    }

    /// The spot and the look at `point`, unless it is bare or outside.
    #[inline]
    pub(crate) fn at(&self, point: Point) -> Option<(Spot, &Look)> {
        let spot = is_within(self.extent, point).then(|| self.spots[index_in(self.extent, point)])?;
        Some((spot, self.looks.get(spot.look as usize)?))
    }

    /// The spot, the look and the colour of a visible voxel, with `resolution` of them across each cell.
    #[inline]
    pub(crate) fn voxel(&self, point: Point, resolution: Point) -> Option<(Spot, &Look, Color)> {
        let cell =
            if resolution == [1; 3] { point } else { [0, 1, 2].map(|k| point[k].div_euclid(resolution[k])) };
        let (spot, look) = self.at(cell).filter(|found| !found.1.empty)?;
        let color = match look.art.as_ref().filter(|_| resolution != [1; 3]) {
            Some(art) => art.at([0, 1, 2].map(|k| point[k] % resolution[k] * art.extent[k] / resolution[k])),
            None => look.color,
        };
        color.is_visible().then_some((spot, look, color))
    }

    /// The extent in voxels, if that is within the limit.
    pub(crate) fn voxel_extent(&self, resolution: Point) -> Result<Point> {
        self.limits.check(
            Limit::Pixels,
            product([volume(self.extent), volume(resolution)]),
            "the picture would have",
        )?;
        Ok([0, 1, 2].map(|k| self.extent[k] * resolution[k]))
    }

    /// The same cells in rows, if this is a graph that asks for that.
    pub(crate) fn in_rows(&self) -> Option<Self> {
        let graph = self.topology.graph()?;
        let columns = (graph.columns? as usize).min(self.spots.len());
        let rows = self.spots.len().div_ceil(columns);
        let mut scene =
            Self { extent: [columns as i32, rows as i32, 1], topology: Topology::SQUARES, ..self.clone() };
        scene.spots.resize(columns * rows, Spot::BARE);
        scene.times.resize(if self.times.is_empty() { 0 } else { columns * rows }, 0);
        Some(scene)
    }
}

/// Calls `visit` with each piece's number, and each of its atoms and where that lies.
fn for_atoms(model: &Model, solution: &Solution, mut visit: impl FnMut(usize, u32, Point)) -> Result<()> {
    let catalog = &model.catalog;
    let reading = catalog.read(solution);
    for (index, piece) in solution.pieces.iter().enumerate() {
        let orientation = reading.orientation(piece)?;
        catalog[orientation]
            .atoms()
            .for_each(|atom| visit(index, atom.0, reading.point_of(catalog, piece, atom)));
    }
    Ok(())
}

fn least_common_multiple(a: i32, b: i32) -> i32 {
    (1..=b).map(|times| a.saturating_mul(times)).find(|multiple| multiple % b == 0).unwrap_or(i32::MAX)
}
