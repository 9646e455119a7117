//! `path`: the cells of some tiles join two ends.

use super::connected::{Connection, flood};
use super::prelude::*;
use crate::problem::geometry::Location;

#[cfg(feature = "files")]
pub(super) const TYPE: Type = Type {
    name: "path",
    keys: &["tiles", "from", "to"],
    read: |spec| {
        let [from, to] = spec.ends()?;
        Ok(Constraint::path(spec.tiles()?, from, to))
    },
};

impl Constraint {
    /// The cells that these tiles cover include both ends and join them.
    pub fn path(tiles: impl Into<Tiles>, from: impl Into<Location>, to: impl Into<Location>) -> Self {
        Self::of(Stated { tiles: tiles.into(), from: from.into(), to: to.into() })
    }
}

#[derive(Debug)]
struct Stated {
    tiles: Tiles,
    from: Location,
    to: Location,
}

impl fmt::Display for Stated {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a path of {} from {} to {}", self.tiles, self.from, self.to)
    }
}

impl Statement for Stated {
    fn resolve(&self, scope: &mut Scope<'_>) -> Result<Box<dyn Condition>> {
        let from = scope.space.cell(&self.from).map_err(|error| error.at("from"))?;
        let to = scope.space.cell(&self.to).map_err(|error| error.at("to"))?;
        let ends = from.zip(to).map(Into::into);
        if ends.is_none() {
            scope.warn("an end of the path is outside the grid; cells count from 0, and -1 is the last");
        }
        Ok(Box::new(Path { tiles: scope.tiles(&self.tiles)?, ends }))
    }
}

/// `ends` is `None` if one lies outside the grid.
#[derive(Debug)]
struct Path {
    tiles: TileSet,
    ends: Option<[usize; 2]>,
}

impl Condition for Path {
    fn judge(&self, filled: &Filled<'_>) -> Verdict {
        let holds = |cell: usize| filled.holds(&self.tiles, cell);
        if !self.ends.is_some_and(|[from, to]| holds(from) && flood(filled.space(), from, holds)[to]) {
            fault!("no path joins the two ends");
        }
        Ok(())
    }

    fn lower(&self, builder: &mut Builder<'_>) -> Result<()> {
        let lowering = builder.lowering;
        let Some(ends) = self.ends.filter(|ends| ends.iter().all(|&end| lowering.sites.space.open[end]))
        else {
            builder.refute();
            return Ok(());
        };
        builder.keep_to_tiles(ends.into_iter(), &self.tiles);
        builder.add(Connection {
            test: lowering.tile_test(&self.tiles, &lowering.everywhere()),
            ends: Some(ends),
        });
        Ok(())
    }
}
