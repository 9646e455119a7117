//! One picture of a problem's tiles, their sockets and orientations, and its patterns.

use itertools::Itertools;

use super::canvas::{Canvas, INK, LETTER, PAPER, mix};
use super::layered_sheet;
use super::look::{Look, looks};
use super::scene::{Scene, Spot};
use super::socket_marks::Marks;
use crate::base::error::Result;
use crate::base::limits::Limits;
use crate::model::Model;
use crate::model::catalog::AtomId;
use crate::problem::art::{Art, Color};
use crate::problem::classes::Class;
use crate::problem::geometry::{Point, index_in, points};
use crate::problem::sample::Learn;
use crate::solve::solver::Solver;

const WIDTH: i32 = 1000;
const GAP: i32 = 12;
const HEXAGON_PIXELS: i32 = 36;
const MODEL_PIXELS: i32 = 32;
const LONGEST_LABEL: usize = 28;
/// About the pixels across one member of a class.
const MEMBER_PIXELS: u32 = 20;

/// A title, and some pictures with their labels.
pub(super) type Section = (&'static str, Vec<(String, Canvas)>);

/// See [`Solver::sheet`].
pub(crate) fn sheet(solver: &Solver, scale: Option<u32>) -> Result<Art> {
    let model = &solver.model;
    let catalog = &solver.model.catalog;
    let legend = &solver.legend;
    if let Some(layering) = model.layering() {
        return lay_out(
            &layered_sheet::sections(model, layering, &looks(catalog), scale)?,
            &model.problem.limits,
        );
    }
    // Air is drawn faintly here, since a pattern of nothing would otherwise not show.
    let visible = |look: Look| {
        if look.empty { Look::plain(&look.name, look.symbol, Color([150, 170, 200, 36])) } else { look }
    };
    let looks = looks(catalog).into_iter().map(visible).collect_vec();
    let deep = model.space.grid.extent[2] > 1;
    let layers = 1 + i32::from(deep);
    let draw = |scene: Scene| {
        let of_square = if scene.is_solid() { 12 } else { 16 };
        let pixels = match (scene.shows_models(), scene.topology.is_square()) {
            (true, true) => MODEL_PIXELS,
            (true, false) => 2 * MODEL_PIXELS,
            (false, true) => of_square,
            (false, false) => HEXAGON_PIXELS,
        };
        scene.draw(scale.or(Some(scene.scale_for(pixels))))
    };
    let footprint = |extent: Point, atoms: Vec<(Point, AtomId)>| -> Result<Scene> {
        let mut scene = Scene::blank([extent[0], extent[1], extent[2].max(layers)], model.problem.limits)?;
        let origins = atoms
            .iter()
            .map(|&(at, atom)| (catalog[atom].orientation, catalog.origin(atom, at)))
            .collect_vec();
        for (index, &(at, atom)) in atoms.iter().enumerate() {
            let piece = origins.iter().position(|origin| *origin == origins[index]).unwrap_or(index) as u32;
            scene.spots[index_in(scene.extent, at)] = Spot { look: index as u32, piece };
            scene.looks.push(Look { stamp: None, ..looks[atom.index()].clone() });
        }
        Ok(scene)
    };
    let mut tiles = Vec::new();
    for id in catalog.orientation_ids() {
        let orientation = &catalog[id];
        let name = &catalog[orientation.tile].name;
        let label = if catalog.orientations_of(orientation.tile).len() > 1 {
            format!("{name} {}", orientation.number)
        } else {
            name.clone()
        };
        tiles.push((label, draw(Scene::of_tile(model, &looks, id, layers)?)?));
    }
    let mut sections = socket_sections(model, &looks)?;
    sections.push(("tiles", tiles));
    let classes = model.problem.learn.as_ref().and_then(Learn::classes);
    if let Some(classes) = classes {
        let row = |class: &Class| {
            let mut scene = Scene::blank([class.members.len() as i32, 1, 1], model.problem.limits)?;
            for (spot, art) in scene.spots.iter_mut().zip(&class.members) {
                *spot = Spot { look: scene.looks.len() as u32, piece: 0 };
                scene.looks.push(Look { art: Some(art.clone()), ..Look::plain("", ' ', art.mean()) });
            }
            let fitting = (MEMBER_PIXELS / classes.side as u32).max(1);
            Ok((format!("{}: {}", class.name, class.size), scene.draw(scale.or(Some(fitting)))?))
        };
        sections.push((
            "members of the classes",
            classes.list.iter().filter(|class| class.size > 0).map(row).collect::<Result<_>>()?,
        ));
    }
    if let Some(kernel) = model.kernel {
        let pattern = |state: usize| {
            Ok((
                state.to_string(),
                draw(footprint(
                    kernel,
                    points(kernel).zip(legend.pattern(state).iter().copied()).collect(),
                )?)?,
            ))
        };
        sections.push(("patterns", (0..legend.states()).map(pattern).collect::<Result<_>>()?));
    }

    lay_out(&sections, &model.problem.limits)
}

/// The key to the sockets, each tile with its own, and what is amiss in a kit. They are left out if there are none.
fn socket_sections(model: &Model, looks: &[Look]) -> Result<Vec<Section>> {
    let marks = Marks::new(model);
    let unlabelled =
        |pictures: Vec<Canvas>| pictures.into_iter().map(|picture| (String::new(), picture)).collect_vec();
    let mut faces = Vec::new();
    for tile in model.catalog.tile_ids() {
        let layers = marks.layers(tile, looks)?;
        let name = &model.catalog[tile].name;
        let is_tall = layers.len() > 1;
        let label = |layer: usize| if is_tall { format!("{name}, z {layer}") } else { name.clone() };
        faces.extend(layers.into_iter().enumerate().map(|(layer, picture)| (label(layer), picture)));
    }
    let remarks = model.problem.source.survey.iter().flat_map(|survey| survey.remarks());
    let remarks = remarks.map(|remark| paragraph(remark, &model.problem.limits)).try_collect()?;
    let sections = [
        ("sockets", unlabelled(marks.key()?)),
        ("faces, from above", faces),
        ("to look at", unlabelled(remarks)),
    ];
    Ok(sections.into_iter().filter(|section| !section.1.is_empty()).collect())
}

/// Some text across the whole sheet.
fn paragraph(text: &str, limits: &Limits) -> Result<Canvas> {
    let width = WIDTH - 2 * GAP;
    let letters = text.chars().collect_vec();
    let lines = letters.chunks((width / LETTER) as usize);
    let mut canvas = Canvas::new(width.into(), lines.len() as i64 * i64::from(GAP), Color::CLEAR, limits)?;
    lines.zip(0..).for_each(|(line, row)| canvas.write([0, row * GAP], &String::from_iter(line), 1, INK));
    Ok(canvas)
}

fn lay_out(sections: &[Section], limits: &Limits) -> Result<Art> {
    let width = sections
        .iter()
        .flat_map(|section| &section.1)
        .map(|item| item.1.width + 2 * GAP)
        .fold(WIDTH, i32::max);
    let mut placed = Vec::new();
    let mut headings = Vec::new();
    let mut y = i64::from(GAP);
    for (title, items) in sections {
        headings.push((format!("{title} ({})", items.len()), y));
        let mut x = width;
        let mut tallest = LETTER;
        for (label, picture) in items {
            let label: String = label.chars().take(LONGEST_LABEL).collect();
            let wide = picture.width.max(label.chars().count() as i32 * LETTER);
            if x + wide + GAP > width {
                (x, y, tallest) = (GAP, y + i64::from(tallest + LETTER + GAP + 3), 0);
            }
            placed.push((x, y, label, picture));
            (x, tallest) = (x + wide + GAP, tallest.max(picture.height));
        }
        y += i64::from(tallest + LETTER + 3 * GAP);
    }
    let mut canvas = Canvas::new(width.into(), y - i64::from(GAP), PAPER, limits)?;
    headings.iter().for_each(|(title, y)| canvas.write([GAP, *y as i32], title, 2, INK));
    for (x, y, label, picture) in placed {
        canvas.write([x, y as i32], &label, 1, mix(INK, PAPER, 0.25));
        canvas.paste([x, y as i32 + LETTER + 3], picture);
    }
    Ok(canvas.into_art())
}
