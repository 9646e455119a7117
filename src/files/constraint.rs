//! A `[[constraints]]` table: its keys, and which of them each type takes.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::{self, Deserializer, SeqAccess, Visitor};

use super::convert::{self, At};
use super::spec::{AxisSpec, LocationSpec, RegionSpec, Strings};
use crate::base::error::{Error, Result, refuse};
use crate::problem::constraint::{Constraint, Journey, Openings};
use crate::problem::geometry::{Axis, Location, Region};
use crate::problem::moves::{Move, Moves};
use crate::problem::rule::Tiles;
use crate::problem::statement::Statement;

/// How a problem file writes one type of constraint.
pub(crate) struct Type {
    pub name: &'static str,
    /// The keys that it takes beside `type`.
    pub keys: &'static [&'static str],
    read: fn(&ConstraintSpec) -> Result<Constraint>,
}

/// The types that a problem file may name.
pub(crate) const TYPES: &[Type] = &[
    Type { name: "only", keys: &["tiles", "region"], read: |spec| Ok(Constraint::only(spec.tiles()?)) },
    Type { name: "never", keys: &["tiles", "region"], read: |spec| Ok(Constraint::never(spec.tiles()?)) },
    Type {
        name: "count",
        keys: &["tiles", "region", "min", "max", "min_share", "max_share"],
        read: |spec| {
            let placed = spec.min.unwrap_or(0)..=spec.max.unwrap_or(u64::MAX);
            let share = spec.min_share.unwrap_or(0.0)..=spec.max_share.unwrap_or(1.0);
            Ok(Constraint::of(Statement::Count { tiles: spec.tiles()?, placed, share }))
        },
    },
    Type { name: "all-patterns", keys: &[], read: |_| Ok(Constraint::all_patterns()) },
    Type {
        name: "all-tiles",
        keys: &["tiles", "region"],
        read: |spec| Ok(Constraint::all_tiles(spec.tiles().unwrap_or("*".into()))),
    },
    Type {
        name: "connected",
        keys: &["tiles", "exits", "through"],
        read: |spec| Ok(Constraint::connected(spec.tiles()?)),
    },
    Type {
        name: "path",
        keys: &["tiles", "from", "to", "min_steps", "exits", "through"],
        read: |spec| {
            let [from, to] = spec.ends()?;
            Ok(Constraint::path(spec.tiles()?, from, to))
        },
    },
    Type {
        name: "patches",
        keys: &["tiles", "min", "max", "min_cells", "max_cells", "exits", "through"],
        read: |spec| {
            let pieces = spec.min.unwrap_or(0)..=spec.max.unwrap_or(u64::MAX);
            let cells = spec.min_cells.unwrap_or(0)..=spec.max_cells.unwrap_or(u64::MAX);
            Ok(Constraint::patches(spec.tiles()?, pieces, cells))
        },
    },
    Type { name: "mirror", keys: &["axis"], read: |spec| Ok(Constraint::mirror(spec.axis()?)) },
    Type {
        name: "place",
        keys: &["tile", "at", "orientation"],
        read: |spec| {
            let tile = spec.needed(spec.tile.as_ref(), "tile")?;
            Ok(Constraint::place(tile, spec.at()?, spec.orientation.unwrap_or(0)))
        },
    },
    Type {
        name: "separation",
        keys: &["tiles", "others", "distance"],
        read: |spec| {
            Ok(Constraint::separation(spec.tiles()?, spec.others()?, spec.needed(spec.distance, "distance")?))
        },
    },
    Type {
        name: "weight",
        keys: &["tiles", "region", "factor"],
        read: |spec| Ok(Constraint::weight(spec.tiles()?, spec.needed(spec.factor, "factor")?)),
    },
    Type {
        name: "acyclic",
        keys: &["tiles", "exits", "through"],
        read: |spec| Ok(Constraint::acyclic(spec.tiles()?)),
    },
    Type {
        name: "loop",
        keys: &["tiles", "exits", "through"],
        read: |spec| Ok(Constraint::closed_loop(spec.tiles()?)),
    },
    Type {
        name: "reach",
        keys: &[
            "tiles",
            "from",
            "to",
            "every",
            "min_steps",
            "moves",
            "jump_height",
            "jump_length",
            "ladders",
            "ropes",
        ],
        read: |spec| {
            let (from, to) = spec.end_regions()?;
            Ok(Constraint::of(Statement::Reach { tiles: spec.tiles()?, from, to, moves: spec.moves()? }))
        },
    },
    Type {
        name: "max-run",
        keys: &["tiles", "axis", "length"],
        read: |spec| {
            Ok(Constraint::max_run(spec.tiles()?, spec.axis()?, spec.needed(spec.length, "length")?))
        },
    },
    Type { name: "never-pattern", keys: &["text"], read: |spec| Ok(Constraint::never_pattern(spec.text()?)) },
    Type {
        name: "edge",
        keys: &["socket", "directions", "region"],
        read: |spec| Ok(Constraint::edge_towards(spec.socket.as_deref(), spec.directions()?)),
    },
];

#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, expecting = "a table")]
pub(crate) struct ConstraintSpec {
    #[serde(rename = "type")]
    #[cfg_attr(test, schemars(schema_with = "type_names"))]
    kind: String,
    tiles: Option<Strings>,
    /// For `only`, `never`, `count`, `all-tiles`, `edge` and `weight`; the whole grid by default.
    region: Option<RegionSpec>,
    /// For `count`: the fewest placed tiles. For `patches`: the fewest pieces.
    min: Option<u64>,
    /// For `count`: the most placed tiles. For `patches`: the most pieces.
    max: Option<u64>,
    /// For `count`: the least fraction of the open cells to cover.
    min_share: Option<f64>,
    /// For `count`: the greatest fraction of the open cells to cover.
    max_share: Option<f64>,
    /// For `patches`: the fewest cells of each piece.
    min_cells: Option<u64>,
    /// For `patches`: the most cells of each piece.
    max_cells: Option<u64>,
    /// For `path` and `reach`: no way from `from` to `to` has fewer steps or moves.
    min_steps: Option<u32>,
    /// For `reach`: the moves also lead to each cell of these tiles. `to` may then be left out.
    every: Option<Strings>,
    /// A cell for `path`, and a region or a cell for `reach`.
    from: Option<EndSpec>,
    /// A cell for `path`, and a region or a cell for `reach`.
    to: Option<EndSpec>,
    /// For `mirror` and `max-run`.
    axis: Option<AxisSpec>,
    /// For `place`.
    tile: Option<String>,
    /// For `place`: the lowest corner of the tile's bounding box.
    at: Option<LocationSpec>,
    /// For `place`: as `nutwfc info` numbers them; 0 is as drawn.
    orientation: Option<usize>,
    /// For `separation`: the tiles to keep away from; `tiles` by default.
    others: Option<Strings>,
    /// For `separation`: the fewest steps between two tiles. Tiles that touch are 1 apart.
    distance: Option<u32>,
    /// For `weight`: what to multiply the tiles' weights by.
    factor: Option<f64>,
    /// For `connected`, `patches`, `path`, `acyclic` and `loop`: the directions in which each tile joins others. They turn with it.
    exits: Option<BTreeMap<String, Strings>>,
    /// For `connected`, `patches`, `path`, `acyclic` and `loop`: the sockets through which tiles join.
    through: Option<Strings>,
    /// For `reach`: "walk", "king", "platformer", or a list of moves.
    moves: Option<MovesSpec>,
    /// For the "platformer" moves: the most cells that a jump rises; 3 by default.
    jump_height: Option<u32>,
    /// For the "platformer" moves: the most cells that a jump goes along; 3 by default.
    jump_length: Option<u32>,
    /// For the "platformer" moves: the tiles that are climbed, and stood on.
    ladders: Option<Strings>,
    /// For the "platformer" moves: the tiles that are gone along sideways.
    ropes: Option<Strings>,
    /// For `max-run`: the most cells in a line.
    length: Option<u32>,
    /// For `never-pattern`: a drawing of symbols, with ? for any cell.
    text: Option<Strings>,
    /// For `edge`: the socket that the edge has; none by default.
    socket: Option<String>,
    /// For `edge`: which sides of the grid; all by default.
    directions: Option<Strings>,
}

/// A cell, or a region.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(
    untagged,
    expecting = "expected a point such as [3, 4], the name of a node, or a region such as { from = [0, 0], to = [0, -1] }"
)]
enum EndSpec {
    Cell(LocationSpec),
    Region(RegionSpec),
}

/// The name of a set of moves, or a list of them.
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(untagged))]
enum MovesSpec {
    Named(String),
    Listed(Vec<MoveSpec>),
}

// By hand, since an untagged enum would hide the cause of an error inside a move.
impl<'de> Deserialize<'de> for MovesSpec {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        struct Either;
        impl<'de> Visitor<'de> for Either {
            type Value = MovesSpec;

            fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str("a name such as \"platformer\", or a list of moves")
            }

            fn visit_str<E: de::Error>(self, name: &str) -> std::result::Result<MovesSpec, E> {
                Ok(MovesSpec::Named(name.to_owned()))
            }

            fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> std::result::Result<MovesSpec, A::Error> {
                Deserialize::deserialize(de::value::SeqAccessDeserializer::new(list)).map(MovesSpec::Listed)
            }
        }
        deserializer.deserialize_any(Either)
    }
}

/// One move, in offsets from the cell that it leaves.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, expecting = "a table with `step`")]
struct MoveSpec {
    /// Where it lands.
    step: Vec<i32>,
    /// More cells that must be of `tiles`.
    #[serde(default)]
    clear: Vec<Vec<i32>>,
    /// Cells that must be of some other tile.
    #[serde(default)]
    solid: Vec<Vec<i32>>,
    /// Cells that certain tiles must cover.
    #[serde(default)]
    needs: Vec<NeedSpec>,
}

/// A cell that a move needs, such as a ladder.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, expecting = "a table with `at` and `tiles`")]
struct NeedSpec {
    /// From the cell that the move leaves.
    at: Vec<i32>,
    /// One of these must cover it.
    tiles: Strings,
}

impl MoveSpec {
    fn read(&self) -> Result<Move> {
        let offsets =
            |list: &[Vec<i32>]| list.iter().map(|offset| convert::point(offset)).collect::<Result<Vec<_>>>();
        let step = Move::new(convert::point(&self.step).at("step")?);
        let step = step.clear(offsets(&self.clear).at("clear")?).solid(offsets(&self.solid).at("solid")?);
        let need =
            |need: &NeedSpec| Ok((convert::point(&need.at).at("at")?, Tiles(need.tiles.clone().into())));
        Ok(Move { needs: convert::each("needs", self.needs.iter().collect(), need)?, ..step })
    }
}

/// The height and the length of a platformer's jump, where a file gives none.
const JUMP: u32 = 3;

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
        let exit = |(tile, sides): (String, Strings)| (Tiles::from(tile), sides.into());
        let exits = self.exits.take().map(|exits| exits.into_iter().map(exit).collect());
        let openings = Openings { exits, through: self.through.take().map(Into::into) };
        let journey =
            Journey { min_steps: self.min_steps, every: self.every.clone().map(|tiles| Tiles(tiles.into())) };
        Ok(Constraint { region, openings, journey, ..(known.read)(&self)? })
    }

    fn given_keys(&self) -> impl Iterator<Item = &'static str> {
        macro_rules! given {
            ($($key:ident)*) => { [$((stringify!($key), self.$key.is_some())),*] };
        }
        let keys = given!(
            tiles region min max min_share max_share from to axis tile at orientation others distance factor
            exits through moves jump_height jump_length length text socket directions min_cells max_cells min_steps
            every ladders ropes
        );
        keys.into_iter().filter_map(|(key, is_given)| is_given.then_some(key))
    }

    /// The value of a key that this type cannot do without.
    fn needed<T>(&self, value: Option<T>, key: &str) -> Result<T> {
        value.ok_or_else(|| Error::input(format!("this type of constraint needs the key `{key}`")))
    }

    fn tiles(&self) -> Result<Tiles> {
        Ok(Tiles(self.needed(self.tiles.clone(), "tiles")?.into()))
    }

    fn others(&self) -> Result<Tiles> {
        self.others.clone().map_or_else(|| self.tiles(), |others| Ok(Tiles(others.into())))
    }

    fn axis(&self) -> Result<Axis> {
        self.needed(self.axis, "axis").map(convert::axis)
    }

    fn at(&self) -> Result<Location> {
        convert::location(self.needed(self.at.as_ref(), "at")?).at("at")
    }

    /// `from` and `to`, as cells.
    fn ends(&self) -> Result<[Location; 2]> {
        let cell = |end: &Option<EndSpec>, key: &str| match self.needed(end.as_ref(), key)? {
            EndSpec::Cell(cell) => convert::location(cell).at(key),
            EndSpec::Region(_) => {
                Err(Error::input("a path ends on a cell, such as [3, 4]; `reach` takes regions").at(key))
            }
        };
        Ok([cell(&self.from, "from")?, cell(&self.to, "to")?])
    }

    /// `from` and `to`, as regions. With `every`, there need be no `to`.
    fn end_regions(&self) -> Result<(Region, Option<Region>)> {
        let region = |end: &Option<EndSpec>, key: &str| match self.needed(end.as_ref(), key)? {
            EndSpec::Cell(cell) => convert::location(cell).map(Region::cell).at(key),
            EndSpec::Region(region) => convert::region(region.clone()).at(key),
        };
        let from = region(&self.from, "from")?;
        let has_goal = self.to.is_some() || self.every.is_none();
        Ok((from, has_goal.then(|| region(&self.to, "to")).transpose()?))
    }

    fn moves(&self) -> Result<Moves> {
        let tiles = |names: &Strings| Tiles(names.clone().into());
        let moves = self.ladders.iter().map(tiles).fold(self.moves_on_foot()?, Moves::ladders);
        Ok(self.ropes.iter().map(tiles).fold(moves, Moves::ropes))
    }

    fn moves_on_foot(&self) -> Result<Moves> {
        let jumps = [self.jump_height, self.jump_length];
        match self.needed(self.moves.as_ref(), "moves")? {
            MovesSpec::Named(name) if name == "platformer" => {
                Ok(Moves::platformer(jumps[0].unwrap_or(JUMP), jumps[1].unwrap_or(JUMP)))
            }
            MovesSpec::Named(name) if !["walk", "king"].contains(&name.as_str()) => {
                Err(Error::unknown("set of moves", name, ["walk", "king", "platformer"]).at("moves"))
            }
            _ if jumps != [None; 2] => {
                refuse!("`jump_height` and `jump_length` go with moves = \"platformer\"")
            }
            MovesSpec::Named(name) => Ok(if name == "walk" { Moves::walk() } else { Moves::king() }),
            MovesSpec::Listed(moves) => {
                convert::each("moves", moves.iter().collect(), MoveSpec::read).map(Moves::from)
            }
        }
    }

    fn text(&self) -> Result<Vec<String>> {
        self.needed(self.text.clone(), "text").map(Into::into)
    }

    /// Empty if none are given.
    fn directions(&self) -> Result<Vec<String>> {
        let Some(names) = self.directions.clone().map(Vec::from) else { return Ok(Vec::new()) };
        if names.is_empty() {
            return Err(Error::input("name a direction, or leave the key out for all").at("directions"));
        }
        Ok(names)
    }
}
