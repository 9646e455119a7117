//! The keys of a `[[constraints]]` table. Which of them a type takes, and what they mean, is with that type.

use serde::Deserialize;

use super::convert::{self, At};
use super::spec::{AxisSpec, LocationSpec, RegionSpec, Strings};
use crate::base::error::{Error, Result};
use crate::constraints::TYPES;
use crate::problem::constraint::Constraint;
use crate::problem::geometry::{Axis, Location};
use crate::problem::rule::Tiles;

#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, expecting = "a table")]
pub(crate) struct ConstraintSpec {
    #[serde(rename = "type")]
    #[cfg_attr(test, schemars(schema_with = "type_names"))]
    kind: String,
    tiles: Option<Strings>,
    /// For `only`, `never`, `count`, `all-tiles` and `weight`; the whole grid by default.
    region: Option<RegionSpec>,
    /// For `count`: the fewest placed tiles.
    pub min: Option<u64>,
    /// For `count`: the most placed tiles.
    pub max: Option<u64>,
    /// For `count`: the least fraction of the open cells to cover.
    pub min_share: Option<f64>,
    /// For `count`: the greatest fraction of the open cells to cover.
    pub max_share: Option<f64>,
    /// For `path`.
    from: Option<LocationSpec>,
    /// For `path`.
    to: Option<LocationSpec>,
    /// For `mirror`.
    axis: Option<AxisSpec>,
    /// For `place`.
    pub tile: Option<String>,
    /// For `place`: the lowest corner of the tile's bounding box.
    at: Option<LocationSpec>,
    /// For `place`: as `nutwfc info` numbers them; 0 is as drawn.
    pub orientation: Option<usize>,
    /// For `separation`: the tiles to keep away from; `tiles` by default.
    others: Option<Strings>,
    /// For `separation`: the fewest steps between two tiles. Tiles that touch are 1 apart.
    pub distance: Option<u32>,
    /// For `weight`: what to multiply the tiles' weights by.
    pub factor: Option<f64>,
}

#[cfg(test)]
fn type_names(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
    let names: Vec<&str> = TYPES.iter().map(|known| known.name).collect();
    schemars::json_schema!({ "type": "string", "enum": names })
}

impl ConstraintSpec {
    pub fn read(mut self) -> Result<Constraint> {
        let Some(known) = TYPES.iter().find(|known| known.name == self.kind) else {
            let names = TYPES.iter().map(|known| known.name);
            return Err(Error::unknown("constraint type", &self.kind, names).at("type"));
        };
        if let Some(key) = self.given_keys().find(|key| !known.keys.contains(key)) {
            let takes = if known.keys.is_empty() { "no other key".to_owned() } else { known.keys.join(", ") };
            return Err(Error::input(format!(
                "unknown key for this type of constraint, which takes {takes}"
            ))
            .at(key));
        }
        let region = self.region.take().map(convert::region).transpose().at("region")?;
        Ok(Constraint { region, ..(known.read)(&self)? })
    }

    fn given_keys(&self) -> impl Iterator<Item = &'static str> {
        macro_rules! given {
            ($($key:ident)*) => { [$((stringify!($key), self.$key.is_some())),*] };
        }
        let keys = given!(
            tiles region min max min_share max_share from to axis tile at orientation others distance factor
        );
        keys.into_iter().filter_map(|(key, is_given)| is_given.then_some(key))
    }

    /// The value of a key that this type cannot do without.
    pub fn needed<T>(&self, value: Option<T>, key: &str) -> Result<T> {
        value.ok_or_else(|| Error::input(format!("this type of constraint needs the key `{key}`")))
    }

    pub fn tiles(&self) -> Result<Tiles> {
        Ok(Tiles(self.needed(self.tiles.clone(), "tiles")?.into()))
    }

    pub fn others(&self) -> Result<Tiles> {
        self.others.clone().map_or_else(|| self.tiles(), |others| Ok(Tiles(others.into())))
    }

    pub fn axis(&self) -> Result<Axis> {
        self.needed(self.axis, "axis").map(convert::axis)
    }

    pub fn at(&self) -> Result<Location> {
        convert::location(self.needed(self.at.as_ref(), "at")?).at("at")
    }

    /// `from` and `to`, as cells.
    pub fn ends(&self) -> Result<[Location; 2]> {
        let from = convert::location(self.needed(self.from.as_ref(), "from")?).at("from")?;
        let to = convert::location(self.needed(self.to.as_ref(), "to")?).at("to")?;
        Ok([from, to])
    }
}
