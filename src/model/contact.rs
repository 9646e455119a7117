//! `allow` and `forbid` rules with their names looked up.

use super::catalog::{Catalog, TileId, TileSet};
use super::space::Space;
use crate::base::error::Result;
use crate::problem::rule::Rule;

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
