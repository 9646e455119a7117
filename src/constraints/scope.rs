//! What a constraint's names and places are looked up in.

use crate::base::error::{Result, refuse};
use crate::model::catalog::{Catalog, TileSet};
use crate::model::space::{Cells, Space};
use crate::problem::Problem;
use crate::problem::constraint::{Constraint, Journey, Openings};
use crate::problem::rule::Tiles;
use crate::problem::statement::Statement;

pub(super) struct Scope<'a> {
    pub problem: &'a Problem,
    pub catalog: &'a Catalog,
    pub space: &'a Space,
    pub warnings: Vec<String>,
    /// The region of the constraint that is being resolved, or the whole grid.
    pub cells: Cells,
    /// Its `exits` and `through`.
    pub openings: Openings,
    /// Its `min_steps` and `every`.
    pub journey: Journey,
}

impl<'a> Scope<'a> {
    /// Refuses a region, exits or sockets that the kind of constraint does not take.
    pub fn new(
        constraint: &Constraint,
        problem: &'a Problem,
        catalog: &'a Catalog,
        space: &'a Space,
    ) -> Result<Self> {
        let cells = space.region(constraint.region.as_ref()).map_err(|error| error.at("region"))?;
        let mut warnings = Vec::new();
        if let Some(region) = &constraint.region {
            if !constraint.statement.takes_region() {
                refuse!("this kind of constraint takes no region");
            }
            if cells.len() == 0 {
                warnings.push(format!("the region {region} holds no cell of the grid"));
            }
        }
        if constraint.openings.is_given() && !constraint.statement.takes_openings() {
            refuse!("this kind of constraint takes no `exits` or `through`");
        }
        let journey = constraint.journey.clone();
        match &*constraint.statement {
            Statement::Reach { .. } => {}
            Statement::Path { .. } if journey.every.is_none() => {}
            _ if journey.every.is_some() => refuse!("only `reach` takes `every`"),
            _ if journey.min_steps.is_some() => refuse!("only `path` and `reach` take `min_steps`"),
            _ => {}
        }
        Ok(Self { problem, catalog, space, warnings, cells, openings: constraint.openings.clone(), journey })
    }

    pub fn tiles(&self, tiles: &Tiles) -> Result<TileSet> {
        self.catalog.tile_set(tiles).map_err(|error| error.at("tiles"))
    }

    pub fn warn(&mut self, warning: impl Into<String>) {
        self.warnings.push(warning.into());
    }
}
