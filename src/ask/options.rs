//! Every option, declared once. The flags of the command line, the keys that the bindings take, their types in Python,
//! TypeScript and C#, the studio's form and docs/options.md are all made from this table.
//!
//! To add an option: add its row, use its field, and run the tests with `NUTWFC_BLESS=1` to write those files anew.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use serde_json::{Map, Value as Json};

use super::question::Group;
use super::values::{
    ClassifierKind, GridKind, Kernel, Kind, Names, OptionValue, Saved, Switch, Texts, TileSize,
};
use crate::base::budget::Cancel;
use crate::base::error::{Error, Result};
use crate::native::heuristics::{Choice, Order, Recovery, Simd};
use crate::problem::geometry::Size;
use crate::problem::tile::Rotations;
use crate::sat::backend::SatSolver;
use crate::solve::options::Engine;

/// One row of the table.
pub(crate) struct Declaration {
    field: &'static str,
    pub group: Group,
    pub kind: Kind,
    /// What stands for its value in `--help`.
    pub placeholder: &'static str,
    /// The lines of its comment.
    lines: &'static [&'static str],
    pub is_given: fn(&RequestOptions) -> bool,
    pub set_from_words: fn(&mut RequestOptions, &[OsString]) -> Result<()>,
    set_from_json: fn(&mut RequestOptions, &Json) -> Result<()>,
}

impl Declaration {
    /// Its name in JSON and in Python, such as `tile_size`.
    pub fn key(&self) -> &'static str {
        self.field.trim_start_matches("r#")
    }

    /// Its flag, without the dashes before it.
    pub fn flag(&self) -> String {
        self.key().replace('_', "-")
    }

    /// It names other options as flags, which `Spelling` can change.
    pub fn help(&self) -> String {
        self.lines.concat().trim().replace("\\[", "[").replace("\\]", "]")
    }
}

/// The type that a method of `RequestOptions` takes for a field of this type.
macro_rules! argument {
    (Switch) => { bool };
    (Names) => { impl IntoIterator<Item = impl Into<String>> };
    (Texts) => { impl IntoIterator<Item = impl Into<String>> };
    (u32) => { u32 };
    (u64) => { u64 };
    ($other:ident) => { impl Into<$other> };
}

type Coordinates = Vec<i64>;
type Numbers = Vec<f64>;

macro_rules! options {
    ($($group:ident { $($(#[doc = $line:literal])+ $field:ident: $type:ident $($placeholder:literal)?,)* })*) => {
        /// The options of a request. Each method is the command line's flag of that name. One that the question does
        /// not take is refused, not passed over.
        #[derive(Clone, Debug, Default)]
        #[must_use]
        pub struct RequestOptions {
            $($(pub(crate) $field: Option<$type>,)*)*
            pub(crate) cancel: Cancel,
        }

        impl RequestOptions {$($(
            $(#[doc = $line])+
            pub fn $field(self, value: argument!($type)) -> Self {
                Self { $field: Some(value.into()).filter(OptionValue::is_given), ..self }
            }
        )*)*}

        pub(crate) static DECLARATIONS: &[Declaration] = &[$($(
            Declaration {
                field: stringify!($field),
                group: Group::$group,
                kind: <$type>::KIND,
                placeholder: concat!("", $($placeholder)?),
                lines: &[$($line),+],
                is_given: |options| options.$field.is_some(),
                set_from_words: |options, words| {
                    options.$field = Some(<$type>::from_words(words)?).filter(OptionValue::is_given);
                    Ok(())
                },
                set_from_json: |options, json| {
                    options.$field = Some(<$type as OptionValue>::from_json(json)?).filter(OptionValue::is_given);
                    Ok(())
                },
            },
        )*)*];
    };
}

options! {
    Size {
        /// The size of the result in cells, such as 20x20 or 20x20x5, in place of the problem's own
/// \[default for a flat sample: 48x48; for a flat kit: 24x24\]
        size: Size "SIZE",
    }
    Seed {
        /// The same seed gives the same result \[default: for solve and chunk a random one, which is reported\]
        seed: u64 "N",
    }
    Time {
        /// Give up after this long, with the status unknown. Where there are several runs, each has this long
        timeout: Duration "SECONDS",
    }
    Place {
        /// Where the north-west corner lies: of a window in its world, or of an earlier result in the new grid. For a
/// window, X alone makes the world a side-scroller \[default: 0,0\]
        at: Coordinates "X,Y",
    }
    Check {
        /// Also list the tiles, orientations and patterns that occur in no solution or in all, and the idle rules
        tiles: Switch,
    }
    Count {
        /// Stop at this many, and say "at least"
        limit: u64 "N",
        /// Count as one the solutions that are turns or reflections of each other, as puzzle books do
        up_to_symmetry: Switch,
    }
    Sweep {
        /// A length or a range for each axis, such as 1..20x1..20 or 4..8x6x1..3. Each size has 5 s, or --timeout
        sizes: String "RANGES",
    }
    Compare {
        /// How many seeds each native search tries. Each run has 30 s, or in a survey 5 s, or --timeout
        /// \[default: 20; in a survey, 3\]
        seeds: u64 "N",
        /// Also try the engine `auto`, and each order and each recovery
        survey: Switch,
    }
    Verify {
        /// The answer to judge, as solve or check gave it in JSON. It is judged at its own size, unless --size is given.
/// For a sample, give the same --kernel and other options again
        answer: Saved "SOLUTION",
    }
    Decode {
        /// What cadical, kissat or a MaxSAT solver printed, or the result file that minisat wrote
        reply: Saved "MODEL",
    }
    Sample {
        /// How many cells of the sample are copied together: 3, 3x2 or 2x2x2. Larger is more faithful, and smaller more
        /// inventive. With `none`, only which tiles touch is learned \[default: 3 for pixel art, otherwise 2\]
        kernel: Kernel "SIZE",
        /// Also learn from turned and mirrored copies of the sample: 1 for none, up to 8 for all, or 12 on hexagons \[default: 1\]
        symmetry: u32 "N",
        /// Make a result that repeats with no seam in x and y, from a sample that does too
        periodic: Switch,
        /// Whether the sample repeats with no seam \[default: as --periodic\]
        periodic_sample: bool "BOOL",
        /// Keep the sample's lowest row at the bottom of the result
        ground: Switch,
        /// Make these sides of the result look like the sample's: north, south, east, west, up, down, or all for the
        /// first four
        sides: Names "SIDES",
        /// Cut a screenshot into tiles of this many pixels, and draw the result with them; `auto` finds the grid
        tile_size: TileSize "PIXELS",
        /// The tile layers of a Tiled map to learn from \[default: all\]
        layer: Texts "NAME",
        /// Learn a Tiled map's layers in stages: the ground with its variants, then fences and the like, then trees, houses
        /// and other objects, each whole. The objects of its object layers come along
        layered: Switch,
        /// Cut the sample into rooms of so many cells, such as 11x16. They are the tiles, and meet where their doors do;
        /// --size then counts rooms
        rooms: Size "SIZE",
        /// The mark for a cell that is left unknown in a .txt or a .csv, or `none` \[default: ?\]
        unknown: String "MARK",
        /// The subset of one of Gumin's tile sets to use, or the terrain set of one of Tiled's
        subset: String "NAME",
    }
    Classes {
        /// Sort the picture's tiles, or with no --tile-size its colours, into at most this many classes of like ones
        classes: u32 "N",
        /// How the classes are found and drawn \[default: clusters\]
        classifier: ClassifierKind "KIND",
        /// The seed for the sorting into classes. Change it for other classes; --seed leaves them as they are
        /// \[default: 0\]
        class_seed: u64 "N",
        /// The VQ-VAE's .safetensors file. If there is none, it is trained and saved there \[default: beside the picture\]
        model: PathBuf "FILE",
        /// How long the VQ-VAE is trained \[default: 1000\]
        training_steps: u32 "N",
    }
    Kit {
        /// How much of a face may differ from one that it fits, from 0 to 100. Smaller is stricter \[default: to suit the art\]
        tolerance: u32 "PERCENT",
        /// The picture is a sprite sheet, with tiles of this many pixels, such as 16 or 16x24
        sheet: Numbers "PIXELS",
        /// The pixels before a sprite sheet's first tile \[default: 0\]
        sheet_margin: u32 "PIXELS",
        /// The pixels between a sprite sheet's tiles \[default: 0\]
        sheet_spacing: u32 "PIXELS",
        /// The distance between the middles of two neighbouring cells, in the models' units; and after an x, the height of a
        /// layer. For pictures, a cell's pixels \[default: measured\]
        cell_size: Numbers "WIDTH",
        /// Where the middle of the bottom of a cell lies in the models \[default: measured, for each\]
        origin: Numbers "X,Y,Z",
        /// The shape of the cells; `hex` has pointed tops, and `hex-columns` flat ones \[default: as the art is\]
        grid: GridKind "GRID",
        /// Whether the models stand on each other, and so are matched by their whole faces \[default: if they do not fill their cells, or
        /// have one height and --size has layers\]
        stacks: bool "BOOL",
        /// How the tiles may turn \[default: z; all for pipes; none for pictures that come in each turn\]
        rotations: Rotations "ROTATIONS",
        /// Whether the tiles may be mirrored \[default: yes, but for pictures that do not turn\]
        mirror: bool "BOOL",
        /// These files or subfolders are no tiles. A `*` stands for any text
        leave_out: Names "NAMES",
        /// These are tiles, though they look like props or --leave-out has them
        keep: Names "NAMES",
        /// Let the models name files outside the kit's folder
        allow_outside: Switch,
    }
    Likeness {
        /// Improve the result in so many passes, each of which redoes small parts and keeps those that look more like
        /// the sample \[default: the problem's; a few with --balance, and for a Tiled map\]
        polish: u32 "PASSES",
        /// Treat the tiles' weights as the shares of the area that they should cover
        balance: Switch,
        /// Give every solution exactly the same chance, whatever the weights; or say that this is out of reach
        uniform: Switch,
        /// Draw the route of each `path` and `reach` constraint
        route: Switch,
    }
    Goal {
        /// Place as few of these tiles as can be. A timeout or Ctrl-C gives the best so far. For dimacs, write WCNF
        minimize: Names "TILES",
        /// Place as many of these tiles as can be
        maximize: Names "TILES",
    }
    Earlier {
        /// Keep the tiles of this earlier result, which is JSON. In a larger grid, this extends it
        from: Saved "SOLUTION",
        /// Make anew its tiles within X,Y..X,Y or X,Y,Z..X,Y,Z, or on some NODE,NODE
        redo: Texts "REGION",
        /// Also make anew as narrow a margin along its seams as it takes, and list the cells that change
        margin: Switch,
    }
    World {
        /// The world is endless in x alone, and has the problem's height
        side_scroller: Switch,
        /// The side of the solution that is repeated under the world \[default: to suit the problem\]
        base: u32 "CELLS",
        /// The side of the boxes that are made anew over it \[default: to suit the problem\]
        r#box: u32 "CELLS",
        /// Open this saved world, with no search for a base. It keeps its seed, unless --seed gives another
        world: Saved "FILE",
    }
    Engine {
        /// What searches: the native engine alone, a SAT solver alone, or `auto`, which has both and never gives up
        /// \[default: auto; with --solver-command, sat\]
        engine: Engine "ENGINE",
        /// The SAT solver \[default: the first of these that is built in\]
        solver: SatSolver "SOLVER",
        /// Use any DIMACS solver, such as 'kissat -q {}'. It runs without a shell; {} is the formula's file
        solver_command: String "COMMAND",
    }
    Threads {
        /// The threads to use. They change no result \[default: one for each core\]
        jobs: u32 "N",
    }
    Native {
        /// What to do at a dead end; it implies the native engine \[default: save-points\]
        recovery: Recovery "RECOVERY",
        /// Which cell is decided next \[default: auto\]
        order: Order "ORDER",
        /// How its tile is chosen \[default: weighted\]
        choice: Choice "CHOICE",
        /// Choose by the weights alone, whatever has been placed so far
        no_steering: Switch,
        /// Whether to use the processor's vector instructions; the result is the same \[default: auto\]
        simd: Simd "SIMD",
    }
    Limits {
        /// The most cells in a grid or a sample
        max_cells: u64 "N",
        /// The most cells in one tile
        max_tile_volume: u64 "N",
        /// The most cells in all orientations of all tiles; each colour of a sample is one
        max_atoms: u64 "N",
        /// The most distinct patterns learned
        max_patterns: u64 "N",
        /// The most bytes for the tiles that each cell may still take
        max_domain_bytes: u64 "N",
        /// The most bytes for the tables of a count, or of --uniform
        max_count_bytes: u64 "N",
        /// The most clauses in a formula
        max_clauses: u64 "N",
        /// The most bytes in a file that is read
        max_file_bytes: u64 "N",
        /// The most pixels or voxels in a picture that is read or drawn
        max_pixels: u64 "N",
        /// The most triangles in one model
        max_triangles: u64 "N",
        /// The most levels of problems inside tiles
        max_nesting: u64 "N",
    }
}

/// The rows of these groups, in the table's order.
pub(crate) fn declared_in(groups: &[Group]) -> impl Iterator<Item = &'static Declaration> {
    DECLARATIONS.iter().filter(move |option| groups.contains(&option.group))
}

impl RequestOptions {
    /// Every option at its default.
    pub fn new() -> Self {
        Self::default()
    }

    /// Ends the work as unknown once this switch is on.
    pub fn cancel(self, cancel: Cancel) -> Self {
        Self { cancel, ..self }
    }

    /// From the keys of a JSON object, which must be options of these groups. Null is the default.
    pub(crate) fn from_fields(fields: &Map<String, Json>, groups: &[Group]) -> Result<Self> {
        let mut options = Self::new();
        for (key, value) in fields.iter().filter(|field| !field.1.is_null()) {
            let Some(option) = declared_in(groups).find(|option| option.key() == key) else {
                return Err(Error::unknown("option", key, declared_in(groups).map(Declaration::key)).at(key));
            };
            (option.set_from_json)(&mut options, value).map_err(|error| error.at(key))?;
        }
        Ok(options)
    }
}
