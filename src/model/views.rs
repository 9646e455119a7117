//! Samples as atoms: each one cut into tiles, then turned and reflected as `symmetry` asks.

use std::borrow::Cow;

use itertools::Itertools;

use super::catalog::{AtomId, Catalog};
use super::cut::cut;
use crate::base::budget::Budget;
use crate::base::error::{Error, Result, refuse};
use crate::base::limits::{Limit, Limits};
use crate::problem::drawing::{Mark, Marks};
use crate::problem::geometry::{Location, Point, STEPS, Size, add, check_point, index_in, points, volume};
use crate::problem::grid::Grid;
use crate::problem::hexagons::Stagger;
use crate::problem::sample::{Content, Learn, PlacedTile, Sample};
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
}

impl View {
    /// Each two known atoms that meet, with the side of the first that the second is on. That is an even one.
    pub fn meetings(&self, stagger: Option<Stagger>) -> impl Iterator<Item = (AtomId, usize, AtomId)> {
        points(self.grid.extent).zip(&self.atoms).flat_map(move |(point, &atom)| {
            let steps = stagger.map_or(STEPS, |stagger| stagger.steps(point));
            let meeting = move |side: usize| {
                Some((atom?, side, self.atoms[self.grid.locate(add(point, steps[side]))?]?))
            };
            [0, 2, 4].into_iter().filter_map(meeting)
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
            if let Some(cell) = grid.locate(add(point, stagger.steps(point)[2])) {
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
pub(crate) fn marks_of(sample: &Sample) -> Result<Option<Cow<'_, Marks>>> {
    match &sample.content {
        Content::Marks(marks) => Ok(Some(Cow::Borrowed(marks))),
        Content::Placed { .. } => Ok(None),
        Content::Drawn(layers) => Ok(Some(Cow::Owned(Marks::drawn(layers)?))),
    }
}

pub(super) fn views(
    learn: &Learn,
    stagger: Option<Stagger>,
    catalog: &mut Catalog,
    limits: &Limits,
    budget: &Budget,
    warnings: &mut Vec<String>,
) -> Result<Vec<View>> {
    if !(1..=8).contains(&learn.symmetry) {
        return Err(Error::input(format!("must be from 1 to 8, not {}", learn.symmetry)).at("learn.symmetry"));
    }
    if stagger.is_some() && learn.symmetry > 1 {
        return Err(Error::input("a sample on hexagons cannot be turned or reflected").at("learn.symmetry"));
    }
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
        let drawn = View {
            grid,
            atoms,
            negative: sample.negative,
            upright: true,
            side_was: [0, 1, 2, 3, 4, 5],
            inset: [0; 6],
        };
        check_lattice(sample, &drawn, stagger).map_err(|error| error.at(&key))?;
        if let Some(stagger) = stagger.filter(|_| learn.kernel.is_some()) {
            views.push(drawn.moved_one_line(stagger));
        }
        for view in 0..learn.symmetry {
            views.push(View { upright: view < 2, ..turned(&drawn, Turn::of_view(view), catalog) });
        }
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
    if view.grid.extent[2] > 1 {
        refuse!("a sample on hexagons has one layer");
    } else if view.grid.periodic[axis] && view.grid.extent[axis] % 2 == 1 {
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
    let marks = marks_of(sample)?.ok_or_else(|| Error::internal("a sample has no marks"))?;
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
        reach = [0, 1, 2].map(|axis| reach[axis].max(tile.at[axis] + orientation.body.extent[axis]));
        placed.push((tile, orientation));
    }
    let size = size.unwrap_or(Size::of(reach));
    limits.check(Limit::Cells, size.volume(), "the sample has")?;
    size.check()?;
    let grid = Grid { extent: size.extent(), periodic };
    let mut atoms = vec![None; grid.len()];
    for (tile, orientation) in placed {
        for atom in orientation.atoms() {
            let point = add(tile.at, catalog[atom].at);
            if grid.locate(point).is_some_and(|cell| atoms[cell].replace(atom).is_some()) {
                refuse!("{:?} at {:?} overlaps another tile at {point:?}", tile.tile, tile.at);
            }
        }
    }
    Ok((grid, atoms))
}

fn turned(view: &View, turn: Turn, catalog: &mut Catalog) -> View {
    let grid = Grid { extent: turn.permute(view.grid.extent), periodic: turn.permute(view.grid.periodic) };
    let mut images: Vec<Option<AtomId>> = vec![None; catalog.usable_atoms];
    let mut atoms = vec![None; grid.len()];
    for (point, atom) in points(view.grid.extent).zip(&view.atoms) {
        let Some(atom) = *atom else { continue };
        if images[atom.index()].is_none() {
            let orientation = catalog[atom].orientation;
            for (original, image) in catalog[orientation].atoms().zip(catalog.turn_atoms(orientation, turn)) {
                images[original.index()] = Some(image);
            }
        }
        atoms[index_in(grid.extent, turn.apply(point, view.grid.extent))] = images[atom.index()];
    }
    let mut side_was = [0; 6];
    (0..6).for_each(|side| side_was[turn.side(side)] = side);
    View { grid, atoms, side_was, ..*view }
}
