//! What a constraint's names and places are looked up in.

use super::Condition;
use super::joins::Openings;
use crate::base::error::{Result, refuse};
use crate::model::catalog::{Catalog, TileSet};
use crate::model::space::{Cells, Space};
use crate::problem::Problem;
use crate::problem::constraint::Constraint;
use crate::problem::rule::Tiles;

pub(crate) struct Scope<'a> {
    pub problem: &'a Problem,
    pub catalog: &'a Catalog,
    pub space: &'a Space,
    pub warnings: Vec<String>,
    /// The region of the constraint that is being resolved, or the whole grid.
    pub(super) cells: Cells,
    /// Its `exits` and `through`.
    pub(super) openings: Openings,
}

impl<'a> Scope<'a> {
    pub fn new(problem: &'a Problem, catalog: &'a Catalog, space: &'a Space) -> Self {
        Self {
            problem,
            catalog,
            space,
            warnings: Vec::new(),
            cells: Cells::List(Vec::new()),
            openings: Openings::default(),
        }
    }

    pub fn resolve(&mut self, constraint: &Constraint) -> Result<Box<dyn Condition>> {
        self.cells = self.space.region(constraint.region.as_ref()).map_err(|error| error.at("region"))?;
        if let Some(region) = &constraint.region {
            if !constraint.statement.takes_region() {
                refuse!("this kind of constraint takes no region");
            }
            if self.cells.len() == 0 {
                self.warn(format!("the region {region} holds no cell of the grid"));
            }
        }
        if constraint.openings.is_given() && !constraint.statement.takes_openings() {
            refuse!("this kind of constraint takes no `exits` or `through`");
        }
        self.openings.clone_from(&constraint.openings);
        constraint.statement.resolve(self)
    }

    pub(super) fn tiles(&self, tiles: &Tiles) -> Result<TileSet> {
        self.catalog.tile_set(tiles).map_err(|error| error.at("tiles"))
    }

    pub(super) fn warn(&mut self, warning: impl Into<String>) {
        self.warnings.push(warning.into());
    }
}
