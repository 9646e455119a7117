//! `all-tiles`: each of some tiles occurs. The engines see a [cover](super::cover).

use itertools::Itertools;

use super::prelude::*;

#[cfg(feature = "files")]
pub(super) const TYPE: Type = Type {
    name: "all-tiles",
    keys: &["tiles", "region"],
    read: |spec| Ok(Constraint::all_tiles(spec.tiles().unwrap_or("*".into()))),
};

impl Constraint {
    /// Each of these tiles is placed at least once.
    pub fn all_tiles(tiles: impl Into<Tiles>) -> Self {
        Self::of(Stated(tiles.into()))
    }
}

#[derive(Debug)]
struct Stated(Tiles);

impl fmt::Display for Stated {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(Tiles(names)) = self;
        if names == &["*"] {
            f.write_str("every tile occurs")
        } else {
            write!(f, "each of {} occurs", names.join(", "))
        }
    }
}

impl Statement for Stated {
    fn resolve(&self, scope: &mut Scope<'_>) -> Result<Box<dyn Condition>> {
        Ok(Box::new(AllTiles { tiles: scope.tiles(&self.0)?, cells: scope.cells.clone() }))
    }

    fn takes_region(&self) -> bool {
        true
    }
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

    fn fact(&self) -> Option<Fact<'_>> {
        Some(Fact::AllTiles { tiles: &self.tiles, cells: &self.cells })
    }
}
