//! Rules and constraints with their names looked up and their regions cut to the grid.

use std::ops::RangeInclusive;

use super::catalog::{Catalog, OrientationId, TileId, TileSet, check_weight};
use super::cut::atoms_like;
use super::space::{Cells, Space};
use super::views::marks_of;
use crate::base::bits::Bits;
use crate::base::error::{Error, Result, refuse};
use crate::problem::constraint::{Constraint, Kind};
use crate::problem::geometry::{Point, Size, add, index_in, points};
use crate::problem::rule::{Rule, Tiles};
use crate::problem::sample::{Mark, Marks, Sample};
use crate::problem::{Kept, Problem};

/// An `allow` or `forbid` rule.
#[derive(Debug)]
pub(crate) struct Contact {
    pub a: TileSet,
    pub b: TileSet,
    /// The sides on which b may lie from a.
    pub sides: Vec<usize>,
}

impl Contact {
    pub fn new(rule: &Rule, catalog: &Catalog, space: &Space) -> Result<Self> {
        let sides = match &rule.sides {
            None => space.sides_named(None)?,
            Some(names) => {
                let sides = names.iter().map(|name| space.sides_named(Some(name)));
                sides.collect::<Result<Vec<_>>>().map_err(|error| error.at("directions"))?.concat()
            }
        };
        let a = catalog.tile_set(&rule.a).map_err(|error| error.at("a"))?;
        Ok(Self { a, b: catalog.tile_set(&rule.b).map_err(|error| error.at("b"))?, sides })
    }

    /// Whether the rule covers `second` lying on `side` of `first`.
    pub fn matches(&self, first: TileId, side: usize, second: TileId) -> bool {
        let reads = |a: TileId, side: usize, b: TileId| {
            self.a[a.index()] && self.b[b.index()] && self.sides.contains(&side)
        };
        reads(first, side, second) || reads(second, side ^ 1, first)
    }
}

#[derive(Debug)]
pub(crate) enum Condition {
    /// These tiles cover every open cell of the region: `only`, or `never` of the others.
    Only {
        tiles: TileSet,
        cells: Cells,
    },
    /// `placed` bounds the tiles that reach into the region, and `covered` their cells within it.
    Count {
        tiles: TileSet,
        cells: Cells,
        placed: RangeInclusive<u64>,
        covered: RangeInclusive<u64>,
    },
    AllPatterns,
    AllTiles {
        tiles: TileSet,
        cells: Cells,
    },
    Connected(TileSet),
    /// `ends` is `None` if one lies outside the grid.
    Path {
        tiles: TileSet,
        ends: Option<[usize; 2]>,
    },
    Mirror(usize),
    Place(Vec<(OrientationId, Point)>),
    Separation {
        tiles: TileSet,
        others: TileSet,
        distance: u32,
    },
    Weight {
        tiles: TileSet,
        cells: Cells,
        factor: f64,
    },
    /// Each painted cell has an index into `likes`, the atoms that may stand there.
    Paint {
        cells: Vec<(usize, usize)>,
        likes: Vec<Bits>,
    },
}

impl Condition {
    pub fn new(
        constraint: &Constraint,
        problem: &Problem,
        catalog: &Catalog,
        space: &Space,
        warn: &mut dyn FnMut(String),
    ) -> Result<Self> {
        let set = |tiles: &Tiles| catalog.tile_set(tiles).map_err(|error| error.at("tiles"));
        let cells = space.region(constraint.region.as_ref()).map_err(|error| error.at("region"))?;
        if let Some(region) = &constraint.region {
            use Kind::{AllTiles, Count, Never, Only, Weight};
            if !matches!(constraint.kind, Only(_) | Never(_) | Count { .. } | AllTiles(_) | Weight { .. }) {
                refuse!("this kind of constraint takes no region");
            }
            if cells.len() == 0 {
                warn(format!("the region {region} holds no cell of the grid"));
            }
        }
        Ok(match &constraint.kind {
            Kind::Only(tiles) => Self::Only { tiles: set(tiles)?, cells },
            Kind::Never(tiles) => {
                Self::Only { tiles: set(tiles)?.into_iter().map(|member| !member).collect(), cells }
            }
            Kind::Count { tiles, placed, share } => {
                if ![share.start(), share.end()].iter().all(|bound| (0.0..=1.0).contains(*bound)) {
                    refuse!("a share is a fraction from 0 to 1: write 0.25 for 25%");
                }
                // The slack keeps 0.07 of 100 cells at 7, though the product of the floats is a little more.
                let open = cells.iter(&space.grid).filter(|&cell| space.open[cell]).count() as f64;
                let most =
                    if *share.end() == 1.0 { u64::MAX } else { (share.end() * open + 1e-6).floor() as u64 };
                let covered = (share.start() * open - 1e-6).ceil() as u64..=most;
                Self::Count { tiles: set(tiles)?, cells, placed: placed.clone(), covered }
            }
            Kind::AllPatterns if problem.learn.as_ref().is_some_and(|learn| learn.kernel.is_some()) => {
                Self::AllPatterns
            }
            Kind::AllPatterns => {
                refuse!("there are no patterns without a `kernel` in [learn]; try `all-tiles`")
            }
            Kind::AllTiles(tiles) => Self::AllTiles { tiles: set(tiles)?, cells },
            Kind::Connected(tiles) => Self::Connected(set(tiles)?),
            Kind::Path { tiles, from, to } => {
                let from = space.cell(from).map_err(|error| error.at("from"))?;
                let to = space.cell(to).map_err(|error| error.at("to"))?;
                Self::Path { tiles: set(tiles)?, ends: from.zip(to).map(Into::into) }
            }
            Kind::Mirror(axis) if space.is_square() => Self::Mirror(*axis as usize),
            Kind::Mirror(_) => refuse!("only a square grid can be mirrored"),
            Kind::Place { tile, at, orientation } => {
                let orientation =
                    catalog.orientation_numbered(tile, *orientation).map_err(|error| error.at("tile"))?;
                Self::Place(vec![(orientation, space.point(at).map_err(|error| error.at("at"))?)])
            }
            Kind::Separation { tiles, others, distance } => {
                let others = catalog.tile_set(others).map_err(|error| error.at("others"))?;
                Self::Separation { tiles: set(tiles)?, others, distance: *distance }
            }
            Kind::Weight { tiles, factor } => {
                check_weight(*factor).map_err(|error| error.at("factor"))?;
                Self::Weight { tiles: set(tiles)?, cells, factor: *factor }
            }
            Kind::Paint(start) => paint(start, catalog, space)?,
        })
    }

    /// The placements that stay from an earlier solution.
    pub fn keeping(kept: &Kept, catalog: &Catalog, space: &Space) -> Result<Self> {
        let earlier = &kept.solution;
        if (0..3).any(|axis| earlier.size.extent()[axis] > space.grid.extent[axis]) {
            refuse!("a solution of {} does not fit a grid of {}", earlier.size, Size::of(space.grid.extent));
        }
        let mut free = vec![false; space.len()];
        for region in &kept.redo {
            let cells = space.region(Some(region))?;
            if cells.len() == 0 {
                refuse!("the region to redo, {region}, holds no cell of the grid");
            }
            cells.iter(&space.grid).for_each(|cell| free[cell] = true);
        }
        let orientations: Vec<_> = earlier.forms.iter().map(|form| catalog.orientation_for(form)).collect();
        let mut staying = Vec::new();
        for piece in &earlier.pieces {
            let orientation = orientations[piece.form as usize].clone().map_err(|error| {
                Error::input(format!("the earlier solution is not of this problem: {}", error.message()))
            })?;
            let mut cells =
                catalog[orientation].body.cells().filter_map(|at| space.grid.locate(add(piece.origin, at)));
            if !cells.all(|cell| free[cell]) {
                staying.push((orientation, piece.origin));
            }
        }
        Ok(Self::Place(staying))
    }
}

fn paint(start: &Sample, catalog: &Catalog, space: &Space) -> Result<Condition> {
    let Some(mut marks) = marks_of(start)?.filter(|_| space.graph().is_none()) else {
        refuse!("only a drawing or a picture can be completed, and only on a grid; use `place` constraints")
    };
    if (0..3).any(|axis| marks.extent[axis] > space.grid.extent[axis]) {
        refuse!(
            "a drawing of {} does not fit a grid of {}",
            Size::of(marks.extent),
            Size::of(space.grid.extent)
        );
    }
    let marks = marks.to_mut();
    let unpainted = |mark: &Mark| match mark {
        Mark::Color(color) => !color.is_visible(),
        Mark::Tile(tile) => tile.empty,
        Mark::Symbol(_) => false,
    };
    for cell in &mut marks.cells {
        if marks.palette.get(*cell as usize).is_some_and(unpainted) {
            *cell = Marks::UNKNOWN;
        }
    }
    let painted =
        points(marks.extent).zip(&marks.cells).filter(|&(_, &mark)| (mark as usize) < marks.palette.len());
    let cells = painted.map(|(point, &mark)| (index_in(space.grid.extent, point), mark as usize));
    Ok(Condition::Paint {
        cells: cells.filter(|&(cell, _)| space.open[cell]).collect(),
        likes: atoms_like(marks, catalog)?,
    })
}
