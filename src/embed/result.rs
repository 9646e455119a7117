//! An answer, in every form that a binding gives.

use std::path::Path;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use serde::Serialize;
use serde_json::{Map, Value};

use crate::base::error::{Error, Result};
use crate::compose::assembly::Assembly;
use crate::compose::structure::{Assembled, Structure};
use crate::draw::scene::Scene;
use crate::files::answer::{self, head};
use crate::files::format::Format;
use crate::files::save::{Batch, Encoded};
use crate::problem::geometry::{Point, Size, add, bounds, sub};
use crate::problem::grid::Grid;
use crate::problem::solution::Solution;
use crate::solve::solver::{Outcome, Solver};
use crate::solve::world::window::Window;

enum Content {
    Nothing,
    Solution(Solver, Solution),
    Window(Window),
    Structure(Assembly, Structure),
}

/// One placed tile.
#[derive(Clone, Debug, Serialize)]
pub struct Placed {
    /// Its place in [`Answer::names`].
    pub tile: i32,
    /// As `nutwfc info` numbers them.
    pub orientation: i32,
    /// The lowest corner of its bounding box.
    pub origin: [i64; 3],
    /// Its whole shape, neither wrapped nor cropped.
    pub cells: Vec<[i64; 3]>,
}

/// A solution, a window of a world, or why there is none.
pub struct Answer {
    content: Content,
    /// Those of its JSON, but for the tiles.
    fields: Map<String, Value>,
    /// The names of all the tiles that it could have.
    pub names: Vec<String>,
    /// Where its lowest corner lies.
    pub origin: [i64; 3],
    /// The cells along x, y and z.
    pub size: [u32; 3],
}

pub(super) fn names_in(solver: &Solver) -> Vec<String> {
    solver.model.catalog.names.list.clone()
}

impl Answer {
    pub(super) fn without_tiles(fields: Map<String, Value>) -> Self {
        let size =
            fields.get("size").and_then(|size| serde_json::from_value(size.clone()).ok()).unwrap_or_default();
        Self { content: Content::Nothing, fields, names: Vec::new(), origin: [0; 3], size }
    }

    pub(crate) fn of(solver: &Solver, outcome: Outcome, seed: u64, more: Map<String, Value>) -> Self {
        let mut fields = answer::Answer::of(solver, &outcome, seed).fields;
        fields.extend(more);
        let content = outcome
            .solution()
            .map_or(Content::Nothing, |solution| Content::Solution(solver.clone(), solution));
        Self { content, names: names_in(solver), ..Self::without_tiles(fields) }
    }

    pub(super) fn of_window(window: Window) -> Self {
        let plain = Self::without_tiles(head("solved", window.solution.size, window.solution.seed));
        Self {
            names: names_in(&window.solver),
            origin: window.origin,
            content: Content::Window(window),
            ..plain
        }
    }

    pub(crate) fn of_assembly(assembly: &Assembly, assembled: Assembled, seed: u64) -> Result<Self> {
        let failed = |status: &str, setback| {
            Ok(Self::without_tiles(answer::Answer::of_setback(status, setback, seed).fields))
        };
        let mut structure = match &assembled {
            Assembled::Solved(structure) => structure.clone(),
            Assembled::Unsatisfiable(setback) => return failed("unsatisfiable", setback),
            Assembled::Unknown(setback) => return failed("unknown", setback),
        };
        let (origin, size) = structure.bounds();
        let models = assembly.models()?;
        for (part, model) in structure.parts.iter_mut().zip(&models) {
            part.solution.forms = model.catalog.own_forms(&part.solution.forms)?.into();
        }
        Ok(Self {
            names: models.iter().flat_map(|model| model.catalog.names.list.clone()).unique().collect(),
            origin: origin.map(i64::from),
            content: Content::Structure(assembly.clone(), structure),
            ..Self::without_tiles(head("solved", size, seed))
        })
    }

    /// `solved`, `unsatisfiable` or `unknown`.
    pub fn status(&self) -> &str {
        self.fields.get("status").and_then(Value::as_str).unwrap_or("unknown")
    }

    /// Why there is no solution, if that is known.
    pub fn reason(&self) -> Option<&str> {
        self.fields.get("reason").and_then(Value::as_str)
    }

    /// The seed that gives it again.
    pub fn seed(&self) -> u64 {
        self.fields.get("seed").and_then(Value::as_u64).unwrap_or(0)
    }

    /// The fields of its JSON but for the tiles, such as `seed` and `reason`.
    pub fn details(&self) -> String {
        Value::Object(self.fields.clone()).to_string()
    }

    /// What the command line prints.
    ///
    /// # Errors
    /// Only by a fault of ours.
    pub fn to_json(&self) -> Result<String> {
        let with = |solution| answer::Answer { fields: self.fields.clone(), solution }.to_json();
        match &self.content {
            Content::Nothing => Ok(with(None)),
            Content::Solution(_, solution) => Ok(with(Some(solution))),
            Content::Window(window) => Ok(window.to_json()),
            Content::Structure(assembly, structure) => structure.to_json(assembly),
        }
    }

    /// Calls `visit` with the tile, the orientation and the cells of each placement, counted from `origin`.
    fn for_placements(&self, mut visit: impl FnMut(i32, i32, &[Point])) {
        let numbers: FxHashMap<&str, i32> = self.names.iter().map(String::as_str).zip(0..).collect();
        let mut cells = Vec::new();
        let mut visit_all =
            |solution: &Solution, is_shown: &dyn Fn(usize) -> bool, moved: &dyn Fn(Point) -> Point| {
                let tiles = solution
                    .forms
                    .iter()
                    .map(|form| numbers.get(form.tile.as_str()).copied().unwrap_or(-1))
                    .collect_vec();
                for piece in solution.pieces.iter().filter(|piece| is_shown(piece.form as usize)) {
                    let form = &solution.forms[piece.form as usize];
                    cells.clear();
                    cells.extend(form.cells.iter().map(|&cell| moved(add(piece.origin, cell))));
                    visit(tiles[piece.form as usize], form.orientation.unwrap_or(0) as i32, &cells);
                }
            };
        match &self.content {
            Content::Nothing => {}
            Content::Solution(_, solution) | Content::Window(Window { solution, .. }) => {
                visit_all(solution, &|_| true, &|cell| cell)
            }
            Content::Structure(_, structure) => {
                let corner = self.origin.map(|value| value as i32);
                for part in &structure.parts {
                    visit_all(&part.solution, &|form| part.solid[form], &|cell| {
                        sub(part.to_world(cell), corner)
                    });
                }
            }
        }
    }

    /// For each cell in reading order, its tile's place in `names`, or -1. Empty if there is no solution.
    pub fn tiles(&self) -> Vec<i32> {
        let extent = Size(self.size).extent();
        let wraps = |solver: &Solver| {
            let whole = solver.model.space.grid;
            [0, 1, 2].map(|k| whole.periodic[k] && whole.extent[k] == extent[k])
        };
        let periodic = match &self.content {
            Content::Nothing => return Vec::new(),
            Content::Solution(solver, _) | Content::Window(Window { solver, .. }) => wraps(solver),
            Content::Structure(..) => [false; 3],
        };
        let grid = Grid { extent, periodic };
        let mut tiles = vec![-1; grid.len()];
        self.for_placements(|tile, _, cells| {
            cells.iter().filter_map(|&cell| grid.locate(cell)).for_each(|cell| tiles[cell] = tile)
        });
        tiles
    }

    /// The placed tiles, in the coordinates of the world for a window or an assembly.
    pub fn placements(&self) -> Vec<Placed> {
        let in_world = |cell: Point| [0, 1, 2].map(|k| self.origin[k] + i64::from(cell[k]));
        let mut all = Vec::new();
        self.for_placements(|tile, orientation, cells| {
            let origin = in_world(bounds(cells.iter().copied()).0);
            all.push(Placed {
                tile,
                orientation,
                origin,
                cells: cells.iter().copied().map(in_world).collect(),
            });
        });
        all
    }

    /// [`placements`](Self::placements), as a JSON list.
    pub fn placements_json(&self) -> String {
        serde_json::to_string(&self.placements()).unwrap_or_default()
    }

    pub(crate) fn scene(&self) -> Result<Scene> {
        match &self.content {
            Content::Nothing => {
                Err(Error::input(format!("there are no tiles to draw: the status is {}", self.status())))
            }
            Content::Solution(solver, solution) => Scene::new(solver, solution),
            Content::Window(window) => Scene::of_window(window),
            Content::Structure(assembly, structure) => Scene::of_structure(assembly, structure),
        }
    }

    /// The width and the height of its picture, and four bytes for each pixel.
    ///
    /// # Errors
    /// If there is no solution, or the picture is past the limit.
    pub fn pixels(&self, scale: Option<u32>) -> Result<([u32; 2], Vec<u8>)> {
        let canvas = self.scene()?.draw(scale)?;
        Ok((
            [canvas.width as u32, canvas.height as u32],
            canvas.pixels.iter().flat_map(|color| color.0).collect(),
        ))
    }

    /// The file that `name` asks for, which may be just an extension, and any that belong beside it.
    ///
    /// # Errors
    /// If the format is unknown, or needs a solution and there is none.
    pub fn encode(&self, name: &str, scale: Option<u32>) -> Result<Encoded> {
        let name = if Path::new(name).extension().is_some() {
            name.to_owned()
        } else {
            format!("result.{}", name.trim_start_matches('.'))
        };
        match Format::of(&name) {
            Some(Format::Json) => Ok(Encoded {
                bytes: self.to_json()?.into_bytes(),
                side_files: Vec::new(),
                warnings: Vec::new(),
            }),
            _ => self.scene()?.encode(name, scale),
        }
    }

    /// Saves that file and those beside it, each whole or not at all.
    ///
    /// # Errors
    /// As for `encode`, or if a file cannot be written.
    pub fn save(&self, path: &Path, scale: Option<u32>) -> Result<()> {
        let scene = (Format::of(path) != Some(Format::Json)).then(|| self.scene()).transpose()?;
        let mut batch = Batch::default();
        match &scene {
            Some(scene) => batch.add(path, scene, &[], scale)?,
            None => batch.add_bytes(path.to_owned(), self.to_json()?.into_bytes()),
        }
        batch.write(&[])
    }
}
