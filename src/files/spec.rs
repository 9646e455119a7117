//! The keys of a problem or assembly file. The JSON Schema for editors is made from these types and comments.

use std::collections::BTreeMap;
use std::fmt;

use serde::Deserialize;
use serde::de::{self, Deserializer, MapAccess, Visitor};

pub(super) use super::constraint::ConstraintSpec;

/// The newest version of the problem and solution formats.
pub(crate) const FORMAT: u64 = 1;

/// A struct that is read from a table, and that refuses unknown keys.
macro_rules! table {
    ($($item:item)*) => {$(
        #[derive(Deserialize)]
        #[cfg_attr(test, derive(schemars::JsonSchema))]
        #[serde(deny_unknown_fields, expecting = "a table")]
        $item
    )*};
}

/// An enum that is read from one of its variants' names.
macro_rules! words {
    ($($item:item)*) => {$(
        #[derive(Clone, Copy, PartialEq, Deserialize)]
        #[cfg_attr(test, derive(schemars::JsonSchema))]
        #[serde(rename_all = "kebab-case")]
        $item
    )*};
}

words! {
    pub(super) enum AxisSpec { X, Y, Z }
    pub(super) enum EdgesSpec { Whole, Crop }
    pub(super) enum GridSpec { Square, Hex, HexColumns }
    pub(super) enum RotationsSpec { None, Z, All }
    pub(super) enum FrameSpec { Grid, Tile }
    pub(super) enum ModeSpec { Min, Max, Median }
    pub(crate) enum Auto { Auto }
    pub(crate) enum ClassifierSpec { Clusters, Vqvae }
}

/// The pixels across a tile, or "auto" to find the grid and its offset.
#[derive(Clone, Copy, PartialEq, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(untagged, expecting = "expected a number of pixels, or \"auto\"")]
pub(crate) enum TileSize {
    Pixels(u32),
    Found(Auto),
}

/// A number of passes, or "auto" for as many as take about a second.
#[derive(Clone, Copy, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(untagged, expecting = "expected a number of passes, or \"auto\"")]
pub(super) enum PolishSpec {
    Passes(u32),
    Auto(Auto),
}

/// One string, or a list of them.
#[derive(Clone)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(untagged))]
pub(super) enum Strings {
    One(String),
    Many(Vec<String>),
}

// By hand, since an untagged enum would copy each list twice, and rules may hold long ones.
impl<'de> Deserialize<'de> for Strings {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Either;
        impl<'de> Visitor<'de> for Either {
            type Value = Strings;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a string, or a list of strings")
            }

            fn visit_str<E: de::Error>(self, one: &str) -> Result<Strings, E> {
                Ok(Strings::One(one.to_owned()))
            }

            fn visit_seq<A: de::SeqAccess<'de>>(self, list: A) -> Result<Strings, A::Error> {
                Deserialize::deserialize(de::value::SeqAccessDeserializer::new(list)).map(Strings::Many)
            }
        }
        deserializer.deserialize_any(Either)
    }
}

/// Degrees from east towards south: one angle, or a list of them.
#[derive(Clone, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(untagged, expecting = "expected a whole number of degrees, or a list such as [0, 180]")]
pub(super) enum Angles {
    One(i32),
    Many(Vec<i32>),
}

/// The distance between the middles of two neighbouring cells; or that, and the height of a layer.
#[derive(Clone, Copy, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(untagged, expecting = "expected a length, or a width and a height such as [4, 3]")]
pub(super) enum CellSpec {
    Cube(f64),
    WithHeight([f64; 2]),
}

impl From<Strings> for Vec<String> {
    fn from(strings: Strings) -> Self {
        match strings {
            Strings::One(one) => vec![one],
            Strings::Many(many) => many,
        }
    }
}

/// `[x, y]`, `[x, y, z]`, or the name of a node. A negative number counts from the far end.
#[derive(Clone, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(untagged, expecting = "expected a point such as [3, 4] or [3, 4, 0], or the name of a node")]
pub(super) enum LocationSpec {
    Point(Vec<i32>),
    Node(String),
}

/// The path of a problem file, or the problem itself.
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(untagged))]
pub(super) enum ProblemRef {
    Path(String),
    Inline(Box<FileSpec>),
}

// By hand, since an untagged enum would hide the cause of an error inside the table.
impl<'de> Deserialize<'de> for ProblemRef {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Either;
        impl<'de> Visitor<'de> for Either {
            type Value = ProblemRef;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("the path of a problem file, or a table")
            }

            fn visit_str<E: de::Error>(self, path: &str) -> Result<ProblemRef, E> {
                Ok(ProblemRef::Path(path.to_owned()))
            }

            fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<ProblemRef, A::Error> {
                Deserialize::deserialize(de::value::MapAccessDeserializer::new(map)).map(ProblemRef::Inline)
            }
        }
        deserializer.deserialize_any(Either)
    }
}

table! {
    /// A nutwfc problem, or with `components`, an assembly.
    #[cfg_attr(test, schemars(title = "nutwfc problem"))]
    pub(super) struct FileSpec {
        /// Where an editor finds this schema.
        #[serde(rename = "$schema")]
        pub _schema: Option<String>,
        /// The version of the format: 1.
        pub format: Option<u64>,
        /// `[x, y]` or `[x, y, z]`.
        pub size: Option<Vec<u32>>,
        /// The shape of the cells.
        pub grid: Option<GridSpec>,
        /// Nodes and edges, in place of a grid.
        pub graph: Option<GraphSpec>,
        /// The axes that wrap.
        #[serde(default)]
        pub periodic: Vec<AxisSpec>,
        /// Whether tiles may hang over the edge.
        pub edges: Option<EdgesSpec>,
        /// Regions that no tile covers.
        #[serde(default)]
        pub blocked: Vec<RegionSpec>,
        /// A picture of the grid's size, whose dark pixels are blocked cells.
        pub mask: Option<String>,
        /// A .vox or .png whose solid cells are the open ones. It gives the grid its size.
        pub fill: Option<String>,
        /// With `fill`: each tile lies on cells of one colour, and takes that colour.
        #[serde(default)]
        pub keep_colors: bool,
        /// A .tsx, a .tsj or Gumin's .xml, whose tiles and rules are added to the file's own.
        pub tileset: Option<String>,
        /// With `tileset`: one of Gumin's subsets, or one of Tiled's terrain sets.
        pub subset: Option<String>,
        /// Treat the tiles' weights as the shares of the area that they should cover.
        #[serde(default)]
        pub balance: bool,
        /// How much a solve improves its result towards the samples, unless it is told otherwise.
        pub polish: Option<PolishSpec>,
        /// What the tiles' models have in common.
        pub models: Option<ModelsSpec>,
        /// The tiles. With none, each symbol or colour of the samples is one.
        #[serde(default)]
        pub tiles: Vec<TileSpec>,
        /// More about some sockets, by their names without a sign.
        #[serde(default)]
        pub sockets: BTreeMap<String, SocketSpec>,
        /// If there is any, two tiles may touch only if some contact matches one.
        #[serde(default)]
        pub allow: Vec<RuleSpec>,
        /// No contact may match one.
        #[serde(default)]
        pub forbid: Vec<RuleSpec>,
        /// Samples, and how to learn from them.
        pub learn: Option<LearnSpec>,
        /// A partly painted drawing or picture to complete.
        pub start: Option<SampleSpec>,
        /// Conditions on the whole result.
        #[serde(default)]
        pub constraints: Vec<ConstraintSpec>,
        /// The parts of an assembly.
        pub components: Option<Vec<ComponentSpec>>,
    }

    /// A box with both corners included, or some nodes of a graph.
    #[derive(Clone)]
    pub(super) struct RegionSpec {
        pub from: Option<LocationSpec>,
        /// Defaults to `from`.
        pub to: Option<LocationSpec>,
        pub nodes: Option<Strings>,
        /// Any cells, in place of a box.
        pub cells: Option<Vec<LocationSpec>>,
    }

    pub(super) struct TileSpec {
        /// Unique.
        pub name: String,
        /// A drawing in which `.` is no cell: one layer, or a list from the bottom up.
        pub shape: Option<Strings>,
        /// The size of a full box.
        #[serde(rename = "box")]
        pub boxed: Option<Vec<u32>>,
        /// How the tile may turn.
        pub rotations: Option<RotationsSpec>,
        /// Also use the shape reflected in x.
        #[serde(default)]
        pub mirror: bool,
        /// Each turn is an orientation of its own, even if nothing else tells them apart.
        #[serde(default)]
        pub asymmetric: bool,
        /// The tile's character in text.
        pub symbol: Option<String>,
        /// `#rrggbb` or `#rrggbbaa`.
        pub color: Option<String>,
        /// How often it is chosen; 1 by default.
        pub weight: Option<f64>,
        /// Names that several tiles may share. In a rule or a constraint, one means all of those.
        pub tags: Option<Strings>,
        /// Air: not drawn, and not solid in an assembly.
        #[serde(default)]
        pub empty: bool,
        /// Characters of `shape` that are symbols of their own, each with its colour, or "" for the tile's.
        #[serde(default)]
        pub legend: BTreeMap<String, String>,
        /// A socket for the outer faces in each direction.
        #[serde(default)]
        pub sockets: BTreeMap<String, String>,
        /// Sockets on single faces.
        #[serde(default)]
        pub faces: Vec<FaceSpec>,
        /// A .png or .vox that spans the tile and turns with it.
        pub art: Option<String>,
        /// A .glb, .gltf, .obj, .vox or picture that is placed and turned with the tile.
        pub mesh: Option<String>,
        /// The X, Y and Z in its `mesh` of the middle of the tile's bottom, in place of `models.origin`.
        pub origin: Option<[f64; 3]>,
        /// The part of a picture that is its `art` or its `mesh`: x, y, width and height, in pixels.
        pub crop: Option<[u32; 4]>,
        /// The pixels between the tile's cells in its `crop`, which are left out.
        pub crop_spacing: Option<u32>,
        /// A problem that fills the tile at a finer scale.
        pub interior: Option<ProblemRef>,
    }

    #[derive(Default)]
    pub(super) struct ModelsSpec {
        /// The folder in which each `mesh` is found; by default, that of this file.
        pub folder: Option<String>,
        /// The size of a cell in the models' units; 1 by default.
        pub cell: Option<CellSpec>,
        /// The X, Y and Z in each model of the middle of its tile's bottom; 0 by default.
        pub origin: Option<[f64; 3]>,
        /// A tile has an orientation for each turn in which its model looks different.
        #[serde(default)]
        pub find_symmetries: bool,
        /// A model may name files outside `folder`.
        #[serde(default)]
        pub allow_outside: bool,
    }

    pub(super) struct FaceSpec {
        /// The cell, within the shape.
        pub cell: Vec<i32>,
        pub direction: String,
        pub socket: String,
        /// For a socket that turns: how it lies on this face, in degrees, plus 360 if it is mirrored.
        #[serde(default)]
        pub turn: i32,
    }

    pub(super) struct SocketSpec {
        /// Other sockets that it also meets, both ways.
        pub fits: Option<Strings>,
        /// In a tile's mirror image, `name+` and `name-` change places.
        #[serde(default)]
        pub handed: bool,
        /// On an `up` or `down` face, it meets itself only between tiles that are turned and mirrored alike.
        pub turns: Option<bool>,
        /// As `turns`, but the upper tile is turned further by this angle, or by one of these.
        pub twist: Option<Angles>,
        /// With `turns`: those that leave its pattern as it is, each in degrees, plus 360 if it is mirrored.
        #[serde(default)]
        pub symmetries: Vec<i32>,
    }

    pub(super) struct RuleSpec {
        /// A tile, several, or "*".
        pub a: Strings,
        /// A tile, several, or "*".
        pub b: Strings,
        /// Where b lies from a; every direction by default.
        pub directions: Option<Strings>,
        /// With "tile", the directions are those of `a` as it is drawn, and turn with it.
        pub frame: Option<FrameSpec>,
        /// On a graph: the edge labels that the rule holds for; all by default.
        pub labels: Option<Strings>,
    }

    pub(super) struct LearnSpec {
        /// The footprint of the overlapping model. Without it, tiles meet only as they do in a sample.
        pub kernel: Option<Vec<u32>>,
        /// The axes on which the samples wrap.
        #[serde(default)]
        pub periodic: Vec<AxisSpec>,
        /// How many of the 8 turns and reflections of each sample to use; on hexagons there are 12.
        pub symmetry: Option<usize>,
        /// Whether what is common in the samples is chosen more often; true by default.
        pub frequencies: Option<bool>,
        /// Keep the samples' lowest footprints at the bottom of the grid.
        #[serde(default)]
        pub ground: bool,
        /// The sides of the grid that look like the same sides of the samples: directions, or "all".
        pub sides: Option<Strings>,
        /// Learn a Tiled map's layers in stages: the ground, the things of any length, and the objects.
        #[serde(default)]
        pub layered: bool,
        /// With `layered`: all the sets of tiles that play one part, such as "151 175 175h". By default they are found.
        pub variants: Option<Vec<String>>,
        /// With `layered`: all the things that are placed whole. By default they are found.
        pub objects: Option<Vec<ObjectSpec>>,
        /// Cut the samples into rooms of this width and height, which are then the tiles.
        pub rooms: Option<Vec<u32>>,
        #[serde(default)]
        pub samples: Vec<SampleSpec>,
    }

    /// A thing on a map's upper layers that is placed whole.
    pub(super) struct ObjectSpec {
        /// Unique.
        pub name: String,
        /// A drawing for each tile layer, from the bottom up: global ids with spaces between them, and `.` for none.
        pub layers: Vec<String>,
        /// How many are wanted on as much ground as the samples have; by default as many as those hold.
        pub count: Option<f64>,
        /// Names that several objects may share, for constraints.
        pub tags: Option<Strings>,
    }

    /// One of `text`, `file` and `placements`.
    pub(super) struct SampleSpec {
        /// A drawing of symbols, with `?` for an unknown cell.
        pub text: Option<Strings>,
        /// A .png, .jpg, .webp, .txt, .csv, .tmx, .tmj or .vox.
        pub file: Option<String>,
        /// Tiles that are in place already.
        pub placements: Option<Vec<PlacementSpec>>,
        /// The size of a sample of `placements`; by default just enough.
        pub size: Option<Vec<u32>>,
        /// Cut a screenshot into tiles of this many pixels.
        pub tile_size: Option<TileSize>,
        /// Sort the picture's tiles, or with no `tile_size` its colours, into at most this many classes.
        pub classes: Option<u32>,
        /// How the classes are found and drawn; "clusters" by default.
        pub classifier: Option<ClassifierSpec>,
        /// Another gives other classes; 0 by default.
        pub class_seed: Option<u64>,
        /// The VQ-VAE's .safetensors file. If there is none, it is trained and saved there.
        pub model: Option<String>,
        /// How long the VQ-VAE is trained; 1000 by default.
        pub training_steps: Option<u32>,
        /// Which tile layers of a Tiled map to read; all by default.
        pub layer: Option<Strings>,
        /// The mark for an unknown cell in a drawing, a .txt or a .csv, or "none"; `?` by default.
        pub unknown: Option<String>,
        /// What this sample shows must not occur.
        #[serde(default)]
        pub negative: bool,
    }

    pub(super) struct PlacementSpec {
        pub tile: String,
        /// The lowest corner of the tile's bounding box.
        pub at: Vec<i32>,
        /// As `nutwfc info` numbers them; 0 is as drawn.
        #[serde(default)]
        pub orientation: usize,
    }

    pub(super) struct GraphSpec {
        /// Nodes, in order. Those that only an edge names come after.
        #[serde(default)]
        pub nodes: Vec<String>,
        /// Each `[from, to]` or `[from, to, label]`.
        #[serde(default)]
        pub edges: Vec<Vec<String>>,
        /// For each label, groups of nodes in which every pair has such an edge.
        #[serde(default)]
        pub cliques: BTreeMap<String, Vec<Vec<String>>>,
        /// A Graphviz file of nodes and edges.
        pub dot: Option<String>,
        /// Whether a rule's `a` is at the start of an edge and its `b` at the end.
        pub directed: Option<bool>,
        /// Labels whose edges join different tiles, or "*".
        pub different: Option<Strings>,
        /// Labels whose edges join equal tiles, or "*".
        pub same: Option<Strings>,
        /// The tile on some nodes.
        #[serde(default)]
        pub givens: BTreeMap<String, String>,
        /// Draw the nodes in rows of this many.
        pub columns: Option<u32>,
    }

    pub(super) struct ComponentSpec {
        pub name: String,
        pub problem: Option<ProblemRef>,
        /// In place of the problem's own size.
        pub size: Option<Vec<u32>>,
        /// In place of the problem's own blocked regions.
        pub blocked: Option<Vec<RegionSpec>>,
        /// Added to the problem's own.
        #[serde(default)]
        pub constraints: Vec<ConstraintSpec>,
        /// In place of a problem: an earlier component to repeat.
        pub copy: Option<String>,
        /// Reflect the copy in this axis.
        pub mirror: Option<AxisSpec>,
        /// The lowest corner of the box, before it slides.
        pub origin: Option<Vec<i32>>,
        /// Whether `origin` counts from the parent's.
        #[serde(default)]
        pub relative: bool,
        /// What it rests on; inferred from the boxes by default.
        pub parent: Option<String>,
        /// Where it lies from its parent; inferred from the boxes by default.
        pub direction: Option<String>,
        /// How far it slides into its parent's hollows.
        pub offset_mode: Option<ModeSpec>,
    }
}

#[cfg(test)]
mod tests {
    /// Run with `NUTWFC_BLESS=1` to write the file anew.
    #[test]
    fn the_shipped_schema_is_current() {
        let schema = serde_json::to_string_pretty(&schemars::schema_for!(super::FileSpec)).unwrap() + "\n";
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/problem.schema.json");
        if std::env::var_os("NUTWFC_BLESS").is_some() {
            std::fs::write(path, &schema).unwrap();
        }
        assert!(
            std::fs::read_to_string(path).unwrap().replace("\r\n", "\n") == schema,
            "{path} is out of date"
        );
    }
}
