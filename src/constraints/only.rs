//! `only` and `never`: which tiles may cover a region.

use super::prelude::*;

#[cfg(feature = "files")]
pub(super) const ONLY: Type =
    Type { name: "only", keys: &["tiles", "region"], read: |spec| Ok(Constraint::only(spec.tiles()?)) };

#[cfg(feature = "files")]
pub(super) const NEVER: Type =
    Type { name: "never", keys: &["tiles", "region"], read: |spec| Ok(Constraint::never(spec.tiles()?)) };

impl Constraint {
    /// These tiles cover every open cell.
    pub fn only(tiles: impl Into<Tiles>) -> Self {
        Self::of(Stated::Only(tiles.into()))
    }

    /// These tiles cover no cell.
    pub fn never(tiles: impl Into<Tiles>) -> Self {
        Self::of(Stated::Never(tiles.into()))
    }
}

#[derive(Debug)]
enum Stated {
    Only(Tiles),
    Never(Tiles),
}

impl fmt::Display for Stated {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Only(tiles) => write!(f, "only {tiles}"),
            Self::Never(tiles) => write!(f, "never {tiles}"),
        }
    }
}

impl Statement for Stated {
    fn span(&self) -> Option<u32> {
        Some(0)
    }

    fn resolve(&self, scope: &mut Scope<'_>) -> Result<Box<dyn Condition>> {
        let tiles = match self {
            Self::Only(tiles) => scope.tiles(tiles)?,
            Self::Never(tiles) => scope.tiles(tiles)?.into_iter().map(|member| !member).collect(),
        };
        Ok(Box::new(Only { tiles, cells: scope.cells.clone() }))
    }

    fn takes_region(&self) -> bool {
        true
    }
}

/// `never` is `only` of the other tiles.
#[derive(Debug)]
struct Only {
    tiles: TileSet,
    cells: Cells,
}

impl Condition for Only {
    fn judge(&self, filled: &Filled<'_>) -> Verdict {
        let space = filled.space();
        let is_wrong = |&cell: &usize| space.open[cell] && !filled.holds(&self.tiles, cell);
        if let Some(cell) = self.cells.iter(&space.grid).find(is_wrong) {
            fault!("the tile at {} may not be there", space.describe(cell));
        }
        Ok(())
    }

    fn lower(&self, builder: &mut Builder<'_>) -> Result<()> {
        let grid = builder.lowering.sites.space.grid;
        builder.keep_to_tiles(self.cells.iter(&grid), &self.tiles);
        Ok(())
    }

    fn fact(&self) -> Option<Fact<'_>> {
        Some(Fact::Only { tiles: &self.tiles, cells: &self.cells })
    }
}
