//! `all-tiles`: each of some tiles occurs. The engines see a [cover](super::cover).

use itertools::Itertools;

use super::prelude::*;

pub(super) fn resolve(tiles: &Tiles, scope: &mut Scope<'_>) -> Result<Box<dyn Condition>> {
    Ok(Box::new(AllTiles { tiles: scope.tiles(tiles)?, cells: scope.cells.clone() }))
}

#[derive(Debug)]
struct AllTiles {
    tiles: TileSet,
    cells: Cells,
}

impl Condition for AllTiles {
    fn judge(&self, filled: &Filled<'_>) -> Verdict {
        let catalog = &filled.model.catalog;
        let mut missing = self.tiles.clone();
        for atom in self.cells.iter(&filled.space().grid).filter_map(|cell| filled.atom(cell)) {
            missing[catalog[atom].tile.index()] = false;
        }
        if let Some(tile) = missing.iter().position(|&missing| missing) {
            fault!("{:?} does not occur", catalog.tiles[tile].name);
        }
        Ok(())
    }

    fn lower(&self, builder: &mut Builder<'_>) -> Result<()> {
        let lowering = builder.lowering;
        let listed = self.tiles.iter().positions(|&member| member).collect_vec();
        let item = |atom: AtomId| listed.binary_search(&lowering.model.catalog[atom].tile.index()).ok();
        builder.add(lowering.atom_cover(&self.cells, listed.len(), item));
        Ok(())
    }

    fn fact(&self) -> Option<Fact> {
        Some(Fact::AllTiles { tiles: self.tiles.clone(), cells: self.cells.clone() })
    }
}
