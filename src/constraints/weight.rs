//! `weight`: tiles that are chosen more or less often in a region.

use super::prelude::*;
use crate::model::catalog::check_weight;

#[cfg(feature = "files")]
pub(super) const TYPE: Type = Type {
    name: "weight",
    keys: &["tiles", "region", "factor"],
    read: |spec| Ok(Constraint::weight(spec.tiles()?, spec.needed(spec.factor, "factor")?)),
};

impl Constraint {
    /// Multiplies the weight of these tiles. This changes which solution is found, not which grids are solutions.
    pub fn weight(tiles: impl Into<Tiles>, factor: f64) -> Self {
        Self::of(Stated { tiles: tiles.into(), factor })
    }
}

#[derive(Debug)]
struct Stated {
    tiles: Tiles,
    factor: f64,
}

impl fmt::Display for Stated {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} weighs {} times as much", self.tiles, self.factor)
    }
}

impl Statement for Stated {
    fn span(&self) -> Option<u32> {
        Some(0)
    }

    fn resolve(&self, scope: &mut Scope<'_>) -> Result<Box<dyn Condition>> {
        check_weight(self.factor).map_err(|error| error.at("factor"))?;
        Ok(Box::new(Weight {
            tiles: scope.tiles(&self.tiles)?,
            cells: scope.cells.clone(),
            factor: self.factor,
        }))
    }

    fn takes_region(&self) -> bool {
        true
    }

    fn binds(&self) -> bool {
        false
    }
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

    fn fact(&self) -> Option<Fact<'_>> {
        Some(Fact::Weight { tiles: &self.tiles, cells: &self.cells, factor: self.factor })
    }
}
