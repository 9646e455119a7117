//! `weight`: tiles that are chosen more or less often in a region.

use super::prelude::*;
use crate::model::catalog::check_weight;

pub(super) fn resolve(tiles: &Tiles, factor: f64, scope: &mut Scope<'_>) -> Result<Box<dyn Condition>> {
    check_weight(factor).map_err(|error| error.at("factor"))?;
    Ok(Box::new(Weight { tiles: scope.tiles(tiles)?, cells: scope.cells.clone(), factor }))
}

/// It always holds. The network's weights are made from its fact.
#[derive(Debug)]
struct Weight {
    tiles: TileSet,
    cells: Cells,
    factor: f64,
}

impl Condition for Weight {
    fn judge(&self, _filled: &Filled<'_>) -> Verdict {
        Ok(())
    }

    fn lower(&self, _builder: &mut Builder<'_>) -> Result<()> {
        Ok(())
    }

    fn fact(&self) -> Option<Fact> {
        Some(Fact::Weight { tiles: self.tiles.clone(), cells: self.cells.clone(), factor: self.factor })
    }
}
