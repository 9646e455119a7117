//! One picture of a problem's tiles, their orientations and its patterns.

use itertools::Itertools;

use super::canvas::{Canvas, INK, LETTER, PAPER, mix};
use super::look::{Look, looks};
use super::scene::{Scene, Spot};
use crate::base::error::Result;
use crate::model::catalog::AtomId;
use crate::problem::art::{Art, Color};
use crate::problem::classes::Class;
use crate::problem::geometry::{Point, index_in, points};
use crate::problem::sample::Learn;
use crate::solve::solver::Solver;

const WIDTH: i32 = 1000;
const GAP: i32 = 12;
const LONGEST_LABEL: usize = 18;
/// About the pixels across one member of a class.
const MEMBER_PIXELS: u32 = 20;

/// See [`Solver::sheet`].
pub(crate) fn sheet(solver: &Solver, scale: Option<u32>) -> Result<Art> {
    let model = &solver.model;
    let catalog = &solver.model.catalog;
    let legend = &solver.legend;
    // Air is drawn faintly here, since a pattern of nothing would otherwise not show.
    let visible = |look: Look| {
        if look.empty { Look::plain(&look.name, look.symbol, Color([150, 170, 200, 36])) } else { look }
    };
    let looks = looks(catalog).into_iter().map(visible).collect_vec();
    let deep = model.space.grid.extent[2] > 1;
    let draw = |extent: Point, atoms: Vec<(Point, AtomId)>| {
        let mut scene =
            Scene::blank([extent[0], extent[1], extent[2].max(1 + i32::from(deep))], model.problem.limits)?;
        let origins = atoms
            .iter()
            .map(|&(at, atom)| (catalog[atom].orientation, catalog.origin(atom, at)))
            .collect_vec();
        for (index, &(at, atom)) in atoms.iter().enumerate() {
            let piece = origins.iter().position(|origin| *origin == origins[index]).unwrap_or(index) as u32;
            scene.spots[index_in(scene.extent, at)] = Spot { look: index as u32, piece };
            scene.looks.push(Look { stamp: None, ..looks[atom.index()].clone() });
        }
        let cell = if scene.is_solid() { 12 } else { 16 };
        scene.draw(scale.or(Some((cell / scene.resolution()[0] as u32).max(1))))
    };
    let mut tiles = Vec::new();
    for orientation in catalog.orientation_ids().map(|id| &catalog[id]) {
        let name = &catalog[orientation.tile].name;
        let label = if catalog.orientations_of(orientation.tile).len() > 1 {
            format!("{name} {}", orientation.number)
        } else {
            name.clone()
        };
        tiles.push((
            label,
            draw(orientation.body.extent, orientation.body.cells().zip(orientation.atoms()).collect())?,
        ));
    }
    let mut sections = vec![("tiles", tiles)];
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
                draw(kernel, points(kernel).zip(legend.pattern(state).iter().copied()).collect())?,
            ))
        };
        sections.push(("patterns", (0..legend.states()).map(pattern).collect::<Result<_>>()?));
    }

    let width = sections
        .iter()
        .flat_map(|section| &section.1)
        .map(|item| item.1.width + 2 * GAP)
        .fold(WIDTH, i32::max);
    let mut placed = Vec::new();
    let mut headings = Vec::new();
    let mut y = i64::from(GAP);
    for (title, items) in &sections {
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
    let mut canvas = Canvas::new(width.into(), y - i64::from(GAP), PAPER, &model.problem.limits)?;
    headings.iter().for_each(|(title, y)| canvas.write([GAP, *y as i32], title, 2, INK));
    for (x, y, label, picture) in placed {
        canvas.write([x, y as i32], &label, 1, mix(INK, PAPER, 0.25));
        canvas.paste([x, y as i32 + LETTER + 3], picture);
    }
    Ok(canvas.into_art())
}
