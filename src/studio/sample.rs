//! Samples on the canvas: their pictures, and the edits that draw on them with the tiles' own art.

use itertools::Itertools;
use rustc_hash::FxHashSet;
use serde::Deserialize;
use serde_json::{Value, json};

use super::edit::{Edit, Step};
use super::tiles::{first_look, listed};
use crate::base::budget::Budget;
use crate::base::error::{Error, Result, refuse};
use crate::draw::look::{Look, looks};
use crate::draw::scene::{Scene, Spot};
use crate::files::formats::html::scene_data;
use crate::files::formats::unknown_mark;
use crate::model::Model;
use crate::model::catalog::{AtomId, OrientationId};
use crate::model::views::View;
use crate::problem::Problem;
use crate::problem::art::Color;
use crate::problem::drawing::Mark;
use crate::problem::geometry::{Point, points};
use crate::problem::grid::Grid;
use crate::problem::sample::{Content, Learn};

/// The most cells of a sample that is drawn here.
const MOST_CELLS: i64 = 1 << 16;

/// A change of a sample that is a list of placed tiles.
#[derive(Deserialize)]
pub(super) struct Stroke {
    /// The sample's number. After the last one, it is a new sample.
    index: usize,
    /// The sample's size after it.
    size: Point,
    /// The tile goes on as many of these as it has room for. With none, they become unknown.
    cells: Vec<Point>,
    tile: Option<String>,
    #[serde(default)]
    orientation: usize,
}

/// A model in which each sample has one view, as it is drawn, and need not be large enough for a kernel.
pub(super) fn model_of(problem: &Problem, budget: &Budget) -> Result<Model> {
    if problem.layer_count().is_some() || problem.topology.is_graph() {
        refuse!("a graph, and a map that is learned layer by layer, take no drawn sample");
    }
    let as_drawn = |learn: &Learn| Learn { samples: learn.samples.clone(), ..Learn::adjacency() };
    Model::new(&Problem { learn: problem.learn.as_ref().map(as_drawn), ..problem.clone() }, budget)
}

/// Each placed tile of a sample, with its origin.
fn placed_in(model: &Model, view: &View) -> Vec<(OrientationId, Point)> {
    let catalog = &model.catalog;
    let placed = |(point, atom): (Point, &Option<AtomId>)| {
        atom.map(|atom| (catalog[atom].orientation, catalog.origin(atom, point)))
    };
    points(view.grid.extent).zip(&view.atoms).filter_map(placed).unique().collect()
}

/// The cells of a placed tile, with `None` for each that is outside the grid.
fn cells_of(model: &Model, grid: Grid, (id, origin): (OrientationId, Point)) -> Vec<Option<usize>> {
    model.catalog[id].atoms().map(|atom| grid.locate(model.catalog.point_of(atom, origin))).collect()
}

/// A sample's scene, and its cells that meet in a way that their sockets forbid.
pub(super) fn shown(model: &Model, index: usize) -> Result<Value> {
    let catalog = &model.catalog;
    let view = model.views.get(index).ok_or_else(|| Error::input("there is no such sample"))?;
    let mut scene = Scene::blank(view.grid.extent, model.problem.limits)?;
    scene.topology = model.problem.topology.clone();
    scene.looks = looks(catalog);
    scene.spots.fill(Spot { look: scene.looks.len() as u32, piece: u32::MAX });
    scene.looks.push(Look { empty: true, ..Look::plain("unknown", '?', Color::CLEAR) });
    for (placed, piece) in placed_in(model, view).into_iter().zip(0..) {
        for (cell, atom) in cells_of(model, view.grid, placed).into_iter().zip(catalog[placed.0].atoms()) {
            cell.into_iter().for_each(|cell| scene.spots[cell] = Spot { look: atom.0, piece });
        }
    }
    let clashes = |cell: usize, side: usize| {
        let atom = view.atoms[cell].filter(|&atom| catalog.bond(atom, side).is_none())?;
        let other = view.atoms[view.grid.locate(catalog.lattice.neighbour(view.grid.point(cell), side))?]?;
        Some(!catalog.sockets.fit(catalog.part(atom).faces[side], catalog.part(other).faces[side ^ 1]))
    };
    let is_misfit =
        |&cell: &usize| (0..catalog.lattice.side_count()).any(|side| clashes(cell, side) == Some(true));
    let misfits = (0..view.atoms.len()).filter(is_misfit).collect_vec();
    Ok(json!({ "scene": scene_data(&scene), "misfits": misfits }))
}

pub(super) fn painted(model: &Model, stroke: &Stroke) -> Result<Vec<Edit>> {
    let catalog = &model.catalog;
    let volume =
        stroke.size.iter().try_fold(1_i64, |volume, &length| volume.checked_mul(length.max(0).into()));
    if !volume.is_some_and(|volume| (1..=MOST_CELLS).contains(&volume)) {
        refuse!("a sample that is drawn here has from 1 to {MOST_CELLS} cells");
    }
    let grid = Grid { extent: stroke.size, periodic: [false; 3] };
    let cells = stroke.cells.iter().filter_map(|&point| grid.locate(point));
    let mut placed = Vec::new();
    let mut covered = FxHashSet::default();
    match &stroke.tile {
        None => covered.extend(cells),
        Some(tile) => {
            let id = catalog.orientation_numbered(tile, stroke.orientation)?;
            for cell in cells {
                let new = (id, catalog.origin(catalog[id].first_atom(), grid.point(cell)));
                let own: Option<Vec<usize>> = cells_of(model, grid, new).into_iter().collect();
                if let Some(own) = own.filter(|own| !own.iter().any(|cell| covered.contains(cell))) {
                    covered.extend(own);
                    placed.push(new);
                }
            }
            if placed.is_empty() && !stroke.cells.is_empty() {
                refuse!("{tile} has no room there; it is placed by its top left cell");
            }
        }
    }
    let earlier = model.views.get(stroke.index);
    let stays = |&old: &(OrientationId, Point)| {
        let cells = cells_of(model, grid, old).into_iter().flatten().collect_vec();
        !cells.is_empty() && !cells.iter().any(|cell| covered.contains(cell))
    };
    placed.extend(earlier.into_iter().flat_map(|view| placed_in(model, view)).filter(stays));
    placed.sort_by_key(|&(_, [x, y, z])| [z, y, x]);

    let axes = if stroke.size[2] > 1 { 3 } else { 2 };
    let entry = |&(id, origin): &(OrientationId, Point)| {
        let mut entry = json!({ "tile": catalog[catalog[id].tile].name, "at": origin[..axes] });
        if catalog[id].number > 0 {
            entry["orientation"] = catalog[id].number.into();
        }
        entry
    };
    let keys = [("size", json!(stroke.size[..axes])), ("placements", placed.iter().map(entry).collect())];
    Ok(match earlier {
        Some(_) => keys.map(|(key, value)| Edit::Set { path: path_to(stroke.index, key), value }).into(),
        None => vec![Edit::Push {
            path: vec!["learn".into(), "samples".into()],
            value: keys.into_iter().collect(),
        }],
    })
}

fn path_to(index: usize, key: &str) -> Vec<Step> {
    vec!["learn".into(), "samples".into(), Step::Index(index), key.into()]
}

/// The edits that put a drawing of a sample in place of its file, which is never written to.
pub(super) fn unpacked(model: &Model, spec: &Value, index: usize) -> Result<Vec<Edit>> {
    let catalog = &model.catalog;
    let looks = looks(&model.catalog);
    let sample = model.problem.learn.as_ref().and_then(|learn| learn.samples.get(index));
    let Some(Content::Marks(marks)) = sample.map(|sample| &sample.content) else {
        refuse!("this sample is not from a file")
    };
    let mut edits = listed(model, spec)?;
    let symbol = |mark: &Mark| {
        let found = match mark {
            Mark::Symbol(symbol) => Some(*symbol),
            Mark::Color(color) => {
                looks.iter().find(|look| look.color.as_seen() == color.as_seen()).map(|look| look.symbol)
            }
            Mark::Tile(tile) => {
                catalog.tile_named_exactly(&tile.name).map(|tile| first_look(model, &looks, tile).symbol)
            }
        };
        let writable = found.filter(|symbol| !symbol.as_str().trim().is_empty());
        writable.ok_or_else(|| Error::input("a cell of this sample has no symbol that a drawing can hold"))
    };
    let symbols = marks.palette.iter().map(symbol).collect::<Result<Vec<_>>>()?;
    let unknown = unknown_mark(spec["learn"]["samples"][index]["unknown"].as_str()).unwrap_or("?");
    let [width, height, _] = marks.extent.map(|length| length as usize);
    let row = |row: &[u32]| {
        row.iter().map(|&mark| symbols.get(mark as usize).map_or(unknown, |symbol| symbol.as_str())).join("")
            + "\n"
    };
    let layers =
        marks.cells.chunks(width * height).map(|layer| layer.chunks(width).map(row).join("")).collect_vec();
    let text = if let [only] = &layers[..] { json!(only) } else { json!(layers) };
    let of_the_file =
        ["file", "tile_size", "layer", "classes", "classifier", "class_seed", "model", "training_steps"];
    for (key, value) in of_the_file.map(|key| (key, Value::Null)).into_iter().chain([("text", text)]) {
        edits.push(Edit::Set { path: path_to(index, key), value });
    }
    Ok(edits)
}
