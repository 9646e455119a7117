//! Samples as atoms: each one cut into tiles, then turned and reflected as `symmetry` asks.

use std::borrow::Cow;

use itertools::Itertools;

use super::catalog::{AtomId, Catalog};
use super::cut::cut;
use crate::base::budget::Budget;
use crate::base::error::{Error, Result, refuse};
use crate::base::limits::{Limit, Limits};
use crate::layers::Layering;
use crate::layers::flats::Purpose;
use crate::problem::drawing::{Mark, Marks};
use crate::problem::geometry::{
    Location, Point, Size, add, bounds, check_point, index_in, points, sub, volume,
};
use crate::problem::grid::Grid;
use crate::problem::hexagons::Stagger;
use crate::problem::lattice::Lattice;
use crate::problem::sample::{Content, Learn, PlacedTile, Sample};
use crate::problem::stamp::layout::Shape;
use crate::problem::turn::Turn;

/// One sample, seen one way.
#[derive(Debug)]
pub(crate) struct View {
    pub grid: Grid,
    /// `None` where the cell is unknown.
    pub atoms: Vec<Option<AtomId>>,
    pub negative: bool,
    /// Not turned, so that its south is still south.
    pub upright: bool,
    /// For each side, which side of the sample it was before the turn.
    pub side_was: [usize; 6],
    /// For each side, the cells of padding before its first whole footprint.
    pub inset: [i32; 6],
    pub purpose: Purpose,
}

impl View {
    /// A positive sample as it is drawn.
    fn new(grid: Grid, atoms: Vec<Option<AtomId>>, purpose: Purpose) -> Self {
        Self {
            grid,
            atoms,
            purpose,
            negative: false,
            upright: true,
            side_was: [0, 1, 2, 3, 4, 5],
            inset: [0; 6],
        }
    }

    /// Each two known atoms that meet, with the side of the first that the second is on. That is an even one.
    pub fn meetings(&self, lattice: Lattice) -> impl Iterator<Item = (AtomId, usize, AtomId)> {
        points(self.grid.extent).zip(&self.atoms).flat_map(move |(point, &atom)| {
            let meeting = move |side: usize| {
                Some((atom?, side, self.atoms[self.grid.locate(lattice.neighbour(point, side))?]?))
            };
            (0..lattice.side_count()).step_by(2).filter_map(meeting)
        })
    }

    /// The same hexagons one line further on. Footprints lean one way on even lines and the other on odd ones,
    /// so this shows each part of the sample in the shape that it did not have.
    fn moved_one_line(&self, stagger: Stagger) -> Self {
        let across = stagger.axis();
        let along = 1 - stagger.axis();
        let padding = [0, 1, 2].map(|axis| i32::from(axis < 2 && !self.grid.periodic[axis]));
        let grid = Grid { extent: add(self.grid.extent, padding), ..self.grid };
        let mut atoms = vec![None; grid.len()];
        for (point, &atom) in points(self.grid.extent).zip(&self.atoms) {
            if let Some(cell) = grid.locate(stagger.lattice().neighbour(point, 2)) {
                atoms[cell] = atom;
            }
        }
        let mut inset = [0; 6];
        inset[2 * across + 1] = padding[across];
        inset[2 * along] = padding[along];
        inset[2 * along + 1] = padding[along];
        Self { grid, atoms, inset, ..*self }
    }
}

pub(super) fn sample_key(index: usize) -> String {
    format!("learn.samples[{index}]")
}

/// What each cell of a sample shows; `None` if it is a list of placed tiles.
pub(crate) fn marks_of(sample: &Sample, lattice: Lattice) -> Result<Option<Cow<'_, Marks>>> {
    let marks = match &sample.content {
        Content::Marks(marks) => Cow::Borrowed(marks),
        Content::Placed { .. } => return Ok(None),
        Content::Drawn(layers) => Cow::Owned(Marks::drawn(layers)?),
    };
    // Hexagons are written with gaps between them, so that a shifted row can start half a cell in.
    let closed_up = if lattice.is_square() { None } else { marks.without_gaps() };
    Ok(Some(closed_up.map_or(marks, Cow::Owned)))
}

pub(super) fn views(
    learn: &Learn,
    catalog: &mut Catalog,
    limits: &Limits,
    budget: &Budget,
    warnings: &mut Vec<String>,
) -> Result<Vec<View>> {
    let lattice = catalog.lattice;
    check_symmetry(learn, lattice).map_err(|error| error.at("learn.symmetry"))?;
    if learn.samples.is_empty() {
        return Err(
            Error::input("there is no sample to learn from; add a [[learn.samples]] table").at("learn")
        );
    }
    let mut views = Vec::new();
    for (index, sample) in learn.samples.iter().enumerate() {
        let key = sample_key(index);
        let mut warn = |warning: String| warnings.push(format!("{key}: {warning}"));
        let (grid, atoms) =
            atomize(sample, learn.periodic, catalog, limits, budget, &mut warn).map_err(|e| e.at(&key))?;
        let drawn = View { negative: sample.negative, ..View::new(grid, atoms, Purpose::SAMPLE) };
        check_lattice(sample, &drawn, lattice.stagger).map_err(|error| error.at(&key))?;
        for number in 0..learn.symmetry {
            budget.check()?;
            let view = View { upright: number < 2, ..turned(&drawn, lattice.view(number), learn, catalog) };
            views.extend(
                lattice
                    .stagger
                    .filter(|_| learn.kernel.is_some())
                    .map(|stagger| view.moved_one_line(stagger)),
            );
            views.push(view);
        }
    }
    let fixed = catalog.tiles.iter().filter(|tile| tile.has_fixed_art && !tile.empty).count();
    if fixed > 0 && learn.symmetry > 1 {
        warnings.push(format!(
            "{fixed} of the map's tiles do not just fill their cell, so they stay upright, and `symmetry` turns only where they \
             lie; if some must join, as roads do, leave it out"
        ));
    }
    let unusable =
        catalog.orientations[catalog.usable_orientations..].iter().map(|orientation| orientation.tile);
    for tile in unusable.unique() {
        warnings.push(format!(
            "learn.symmetry turns {:?} in ways that the tile cannot lie; give it `rotations` or `mirror` to use those",
            catalog[tile].name
        ));
    }
    Ok(views)
}

pub(super) fn of_layers(layering: &Layering, lattice: Lattice) -> Vec<View> {
    let mut views = Vec::new();
    for flat in &layering.flats {
        let view =
            View::new(flat.grid, flat.atoms.iter().map(|atom| atom.map(AtomId)).collect(), flat.purpose);
        views.extend(lattice.stagger.map(|stagger| view.moved_one_line(stagger)));
        views.push(view);
    }
    views
}

fn check_symmetry(learn: &Learn, lattice: Lattice) -> Result<()> {
    let most = 2 * lattice.up();
    if !(1..=most).contains(&learn.symmetry) {
        refuse!("must be from 1 to {most}, not {}", learn.symmetry);
    } else if learn.symmetry == 1 || lattice.is_square() {
        return Ok(());
    }
    if learn.ground || learn.sides.contains(&true) {
        refuse!(
            "a sample of hexagons that is turned has no straight sides, so this cannot go with `ground` or `sides`"
        );
    } else if learn.stamps().any(|stamp| matches!(stamp.map.layout.shape, Shape::Staggered(_))) {
        refuse!("the diamonds of a staggered map cannot be turned or reflected");
    }
    Ok(())
}

/// A sample must lie as the grid's cells do.
fn check_lattice(sample: &Sample, view: &View, stagger: Option<Stagger>) -> Result<()> {
    let is_map = matches!(&sample.content, Content::Marks(marks)
        if marks.palette.iter().any(|mark| matches!(mark, Mark::Tile(tile) if tile.stamp.is_some())));
    if sample.stagger != stagger && (is_map || sample.stagger.is_some()) {
        refuse!(
            "its cells are not laid out as the grid's are; all maps must have one orientation and stagger"
        );
    }
    let Some(axis) = stagger.map(Stagger::axis) else { return Ok(()) };
    if view.grid.periodic[axis] && view.grid.extent[axis] % 2 == 1 {
        refuse!(
            "hexagons wrap only on an even number of lines, and the sample has {}",
            view.grid.extent[axis]
        );
    }
    Ok(())
}

fn atomize(
    sample: &Sample,
    periodic: [bool; 3],
    catalog: &Catalog,
    limits: &Limits,
    budget: &Budget,
    warn: &mut dyn FnMut(String),
) -> Result<(Grid, Vec<Option<AtomId>>)> {
    if let Content::Placed { size, tiles } = &sample.content {
        return lay(*size, tiles, periodic, catalog, limits);
    }
    let marks = marks_of(sample, catalog.lattice)?.ok_or_else(|| Error::internal("a sample has no marks"))?;
    let grid = Grid { extent: marks.extent, periodic };
    limits.check(Limit::Cells, volume(grid.extent), "the sample has")?;
    let cut = cut(&marks, grid, catalog, limits, budget)?;
    if let Some(cell) = cut.ambiguous_at {
        warn(format!(
            "the sample can be cut into tiles in more than one way near {}, and the first is used; \
             give the tiles symbols of their own, or list the sample as `placements`",
            Location::Point(grid.point(cell))
        ));
    }
    Ok((grid, cut.atoms))
}

fn lay(
    size: Option<Size>,
    tiles: &[PlacedTile],
    periodic: [bool; 3],
    catalog: &Catalog,
    limits: &Limits,
) -> Result<(Grid, Vec<Option<AtomId>>)> {
    let (mut placed, mut reach): (Vec<_>, Point) = (Vec::new(), [1; 3]);
    for (index, tile) in tiles.iter().enumerate() {
        let orientation =
            check_point(tile.at).and_then(|()| catalog.orientation_numbered(&tile.tile, tile.orientation));
        let orientation = &catalog[orientation.map_err(|error| error.at(format!("placements[{index}]")))?];
        reach = [0, 1, 2].map(|axis| {
            reach[axis].max(tile.at[axis] + orientation.footings[catalog.lattice.phase(tile.at)].extent[axis])
        });
        placed.push((tile, orientation));
    }
    let size = size.unwrap_or(Size::of(reach));
    limits.check(Limit::Cells, size.volume(), "the sample has")?;
    size.check()?;
    let grid = Grid { extent: size.extent(), periodic };
    let mut atoms = vec![None; grid.len()];
    for (tile, orientation) in placed {
        for atom in orientation.atoms() {
            let point = catalog.point_of(atom, tile.at);
            if grid.locate(point).is_some_and(|cell| atoms[cell].replace(atom).is_some()) {
                refuse!("{:?} at {:?} overlaps another tile at {point:?}", tile.tile, tile.at);
            }
        }
    }
    Ok((grid, atoms))
}

fn turned(view: &View, turn: Turn, learn: &Learn, catalog: &mut Catalog) -> View {
    let lattice = catalog.lattice;
    let mut images: Vec<Option<AtomId>> = vec![None; catalog.usable_atoms];
    for &atom in view.atoms.iter().flatten() {
        if images[atom.index()].is_none() {
            let orientation = catalog[atom].orientation;
            for (original, image) in catalog[orientation].atoms().zip(catalog.turn_atoms(orientation, turn)) {
                images[original.index()] = Some(image);
            }
        }
    }
    let image = |atom: Option<AtomId>| images[atom?.index()];
    if !lattice.is_square() && turn != Turn::NONE {
        let kernel = learn.kernel.map_or(1, |kernel| kernel.extent()[0].max(kernel.extent()[1]));
        return slanted(view, turn, lattice, kernel, image);
    }
    let grid = Grid { extent: turn.permute(view.grid.extent), periodic: turn.permute(view.grid.periodic) };
    let mut atoms = vec![None; grid.len()];
    for (point, &atom) in points(view.grid.extent).zip(&view.atoms) {
        atoms[index_in(grid.extent, turn.apply(point, view.grid.extent))] = image(atom);
    }
    let mut side_was = [0; 6];
    (0..6).for_each(|side| side_was[turn.side(side)] = side);
    View { grid, atoms, side_was, ..*view }
}

/// A view that no longer fills a box once it is turned, in a larger box whose other cells are unknown. That cannot wrap
/// within a layer, so a view that did is first repeated for as far as a footprint of this `kernel` may reach.
fn slanted(
    view: &View,
    turn: Turn,
    lattice: Lattice,
    kernel: i32,
    image: impl Fn(Option<AtomId>) -> Option<AtomId>,
) -> View {
    let repeat = |axis: usize| {
        if axis < 2 && view.grid.periodic[axis] {
            2 * kernel.min(view.grid.extent[0].max(view.grid.extent[1]))
        } else {
            0
        }
    };
    let cells = points(add(view.grid.extent, [0, 1, 2].map(repeat)));
    let landing = |point: Point| lattice.point_at(turn.step(lattice.offset_of(point)));
    let (low, extent) = bounds(cells.clone().map(landing));
    // By an even number of lines, so that the same ones are shifted.
    let corner = [low[0] & !1, low[1] & !1, low[2]];
    let grid =
        Grid { extent: add(extent, sub(low, corner)), periodic: [false, false, view.grid.periodic[2]] };
    let mut atoms = vec![None; grid.len()];
    for point in cells {
        let atom = view.grid.locate(point).and_then(|cell| view.atoms[cell]);
        atoms[index_in(grid.extent, sub(landing(point), corner))] = image(atom);
    }
    View { grid, atoms, ..*view }
}
