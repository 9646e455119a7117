//! `only` and `never`: which tiles may cover a region.

use super::prelude::*;

pub(super) fn resolve_only(tiles: &Tiles, scope: &mut Scope<'_>) -> Result<Box<dyn Condition>> {
    Ok(Box::new(Only {
        tiles: scope.catalog.with_other_layers(scope.tiles(tiles)?),
        cells: scope.cells.clone(),
    }))
}

pub(super) fn resolve_never(tiles: &Tiles, scope: &mut Scope<'_>) -> Result<Box<dyn Condition>> {
    let others = scope.tiles(tiles)?.into_iter().map(|member| !member).collect();
    Ok(Box::new(Only { tiles: others, cells: scope.cells.clone() }))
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
        builder.draft.keep_to_tiles(self.cells.iter(&grid), &self.tiles);
        Ok(())
    }

    fn fact(&self) -> Option<Fact> {
        Some(Fact::Only { tiles: self.tiles.clone(), cells: self.cells.clone() })
    }
}
