//! The commands and their flags. The comments here are the text of `--help`.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum};

use crate::base::limits::Limits;
use crate::files::direct::SampleArgs;
use crate::native::heuristics::{Choice, Order, Recovery, Simd};
use crate::problem::geometry::Size;
use crate::sat::backend::SatSolver;
use crate::solve::options::{Engine, Options};

/// Fills grids with whole tiles of any shape, by rules or from a sample, or says why that cannot be done.
#[derive(Parser)]
#[command(
    name = "nutwfc",
    version,
    max_term_width = 110,
    after_help = "\
Start with:  nutwfc init forest && nutwfc solve forest.toml -o forest.png

Exit codes:  0 solved or done, 1 unsatisfiable or not valid, 2 bad input, 3 unknown, 130 interrupted"
)]
pub(super) struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// Print one JSON object on standard output, and nothing else
    #[arg(long, global = true, display_order = 100)]
    pub json: bool,
    /// Log which strategy runs, for how much work, and why it hands over. Twice: side questions too
    #[arg(short, long, global = true, action = clap::ArgAction::Count, display_order = 101)]
    pub verbose: u8,
    #[command(flatten)]
    pub limits: LimitArgs,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Find a solution, verify it, and show or save it
    #[command(after_help = "\
Examples:
  nutwfc solve forest.toml --seed 7 -o forest.png -o forest.vox
  nutwfc solve sample.png --size 64x64 --kernel 3 --symmetry 8 --periodic -o out.png
  nutwfc solve level.toml --from level.json --redo 4,4..12,9 -o new.json
  nutwfc solve level.toml --runs 100 -o 'out/{seed}.png'")]
    Solve(SolveArgs),
    /// Show or save any window of an endless world
    #[command(after_help = "\
Examples:
  nutwfc chunk islands.toml --seed 7 --at -64,1000 --size 64x64 -o chunk.png
  nutwfc chunk level.toml --seed 7 --at 5000 --size 64x12 -o screen.json

For one version, problem, depth and seed, all windows are parts of one solution.")]
    Chunk(ChunkArgs),
    /// Decide whether there is a solution, and if there is none, say why and what would work
    Check(CheckArgs),
    /// Count the solutions
    Count(CountArgs),
    /// Show which sizes can be filled
    Sweep(SweepArgs),
    /// Run the native engine and every SAT solver on some problems, and compare them
    Compare(CompareArgs),
    /// List the tiles and their orientations, and count the atoms and patterns
    Info(InfoArgs),
    /// Judge a saved solution, or a saved refutation, against its problem
    Verify(VerifyArgs),
    /// Write the problem as a formula, for any SAT solver, MaxSAT solver or model counter
    Dimacs(DimacsArgs),
    /// Turn a SAT solver's output for that formula into a verified solution
    Decode(DecodeArgs),
    /// Design a problem by eye, in a browser, and watch it solve
    Studio(StudioArgs),
    /// Write a commented problem file to go on from
    Init(InitArgs),
    /// Run every entry of a samples.xml from Maxim Gumin's WaveFunctionCollapse
    Batch(BatchArgs),
}

macro_rules! limit_args {
    ($($(#[$doc:meta])* $flag:ident: $field:ident,)*) => {
        #[derive(Args)]
        #[command(next_help_heading = "Limits")]
        pub(super) struct LimitArgs {$(
            $(#[$doc])*
            #[arg(long, global = true, hide_short_help = true, value_name = "N", default_value_t = Limits::default().$field)]
            $flag: u64,
        )*}

        impl LimitArgs {
            pub fn limits(&self) -> Limits {
                Limits { $($field: self.$flag,)* }
            }
        }
    };
}

limit_args! {
    /// Cells in a grid or a sample
    max_cells: cells,
    /// Cells in one tile
    max_tile_volume: tile_volume,
    /// Cells of all orientations of all tiles; each colour of a sample is one
    max_atoms: atoms,
    /// Distinct patterns learned
    max_patterns: patterns,
    /// Bytes for the options of every cell
    max_domain_bytes: domain_bytes,
    /// Bytes for the tables of a count, or of --uniform
    max_count_bytes: count_bytes,
    /// Clauses in a formula
    max_clauses: clauses,
    /// Bytes in a file that is read
    max_file_bytes: file_bytes,
    /// Pixels or voxels in a picture that is read or drawn
    max_pixels: pixels,
    /// Levels of problems inside tiles
    max_nesting: nesting,
}

#[derive(Args, Clone)]
pub(super) struct InputArgs {
    /// A problem (.toml, .json), a sample (.png, .jpg, .webp, .txt, .csv, .tmx, .tmj, .vox) or a tile set (.tsx, .tsj, Gumin's .xml)
    pub problem: PathBuf,
    /// The grid's size, such as 20x20 or 20x20x5, in place of the problem's own
    #[arg(long)]
    pub size: Option<Size>,
    #[command(flatten)]
    pub sample: SampleArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum SolverName {
    Cadical,
    Varisat,
    Splr,
}

fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text
        .parse::<f64>()
        .ok()
        .filter(|seconds| *seconds >= 0.0)
        .ok_or("give a number of seconds, such as 10 or 0.5")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

#[derive(Args)]
pub(super) struct SearchArgs {
    /// The same seed gives the same result [default: for solve and batch, a random one, which is reported]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Give up after this long, with the status unknown. For sweep, compare, batch and --runs: for each run
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// The SAT solver [default: the first of these that is built in]
    #[arg(long)]
    solver: Option<SolverName>,
    /// Use any DIMACS solver, such as 'kissat -q {}'. It runs without a shell; {} is the formula's file
    #[arg(long, value_name = "COMMAND", conflicts_with = "solver")]
    solver_command: Option<String>,
    /// The engine [default: auto; with --solver-command, sat]
    #[arg(long)]
    engine: Option<Engine>,
}

impl SearchArgs {
    pub fn options(&self, context: &super::Context) -> Options {
        let named = self
            .solver
            .map(|name| [SatSolver::Cadical, SatSolver::Varisat, SatSolver::Splr][name as usize].clone());
        Options {
            seed: self.seed,
            engine: self.engine.unwrap_or(if self.solver_command.is_some() {
                Engine::Sat
            } else {
                Engine::Auto
            }),
            solver: self.solver_command.clone().map(SatSolver::Command).or(named),
            timeout: self.timeout,
            ..Options::new().cancel(context.cancel.clone())
        }
    }

    /// For a command that is about the problem and not about one result, and so answers alike every time.
    pub fn steady(&self, context: &super::Context) -> Options {
        self.options(context).seed(self.seed.unwrap_or(1))
    }

    pub fn names_engine(&self) -> bool {
        self.engine.is_some() || self.solver_command.is_some()
    }
}

#[derive(Args)]
pub(super) struct OutputArgs {
    /// Save as .json, .png, .txt, .csv, .vox, .glb, .tmx, .tmj, .gif or .html; may be repeated. {seed} stands for the seed
    #[arg(short, long = "output", value_name = "FILE")]
    pub outputs: Vec<PathBuf>,
    /// Pixels for each cell of a picture, or for each pixel of the tiles' art [default: to fit]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=4096))]
    pub scale: Option<u32>,
}

#[derive(Args)]
pub(super) struct ChunkArgs {
    #[command(flatten)]
    pub input: InputArgs,
    #[command(flatten)]
    pub output: OutputArgs,
    /// The window's north-west corner. With X alone, the world is a side-scroller, as high as the window
    #[arg(long, value_name = "X[,Y]", allow_hyphen_values = true, default_value = "0,0")]
    pub at: String,
    /// The same seed gives the same world [default: a random one, which is reported]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// The side of the solution that is repeated under the world [default: to suit the problem]
    #[arg(long, value_name = "CELLS")]
    pub base: Option<u32>,
    /// The side of the boxes that are refilled over it [default: to suit the problem]
    #[arg(long = "box", value_name = "CELLS")]
    pub box_side: Option<u32>,
    /// Give up the search for a base after this long, with the status unknown
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// The threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub jobs: Option<u16>,
}

#[derive(Args)]
pub(super) struct SolveArgs {
    #[command(flatten)]
    pub input: InputArgs,
    #[command(flatten)]
    pub output: OutputArgs,
    /// Draw the order in which the cells were decided
    #[arg(long, value_name = "FILE.png")]
    pub growth: Option<PathBuf>,
    #[command(flatten)]
    pub search: SearchArgs,
    /// Solve this many times, with seeds counting up from --seed, on every core
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=10_000_000))]
    pub runs: Option<u64>,
    /// The threads for --runs, and for a large grid. They change no result [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub jobs: Option<u16>,
    /// Keep the tiles of this solution. With a larger --size, this extends it
    #[arg(long, value_name = "SOLUTION")]
    pub from: Option<PathBuf>,
    /// With --from, where that solution's lowest corner lies in the new grid, to extend it west and north
    #[arg(long, value_name = "X,Y[,Z]", requires = "from", value_delimiter = ',')]
    pub at: Vec<u32>,
    /// With --from, also make anew as narrow a margin along the seams as it takes, and list the cells that change
    #[arg(long, requires = "from")]
    pub margin: bool,
    /// With --from, make anew the tiles within X,Y[,Z]..X,Y[,Z], or on some NODE,NODE; may be repeated
    #[arg(long, value_name = "REGION", requires = "from", allow_hyphen_values = true)]
    pub redo: Vec<String>,
    /// Place as few of these tiles as can be, with commas between names. Ctrl-C gives the best so far
    #[arg(long, value_name = "TILES", value_delimiter = ',', conflicts_with = "maximize")]
    pub minimize: Vec<String>,
    /// Place as many of these tiles as can be
    #[arg(long, value_name = "TILES", value_delimiter = ',')]
    pub maximize: Vec<String>,
    /// Then refill boxes, and keep those that come nearer to the sample or the weights
    /// [default: 0; a few with --balance, and for a Tiled map given directly]
    #[arg(long, value_name = "PASSES", conflicts_with_all = ["minimize", "maximize"])]
    pub polish: Option<u32>,
    /// Give every solution exactly the same chance, whatever the weights; or say that this is out of reach
    #[arg(long, conflicts_with_all = ["minimize", "maximize", "polish", "balance", "growth", "recovery", "engine", "solver_command"])]
    pub uniform: bool,
    /// Treat the tiles' weights as the shares of the area that they should cover
    #[arg(long)]
    pub balance: bool,
    /// Draw the route of each `path` and `reach` constraint, in pictures and in the terminal
    #[arg(long)]
    pub route: bool,
    /// List how many of each tile the result takes, in each colour
    #[arg(long, value_name = "FILE.csv")]
    pub parts: Option<PathBuf>,
    /// What the native engine does about a contradiction; implies --engine native [default: save-points]
    #[arg(long, help_heading = "Native search")]
    pub recovery: Option<Recovery>,
    /// Which cell is decided next
    #[arg(long, value_enum, default_value_t, help_heading = "Native search")]
    pub order: Order,
    /// Which state it is given
    #[arg(long, value_enum, default_value_t, help_heading = "Native search")]
    pub choice: Choice,
    /// Choose by the weights alone, whatever has been placed so far
    #[arg(long, help_heading = "Native search")]
    pub no_steering: bool,
    /// Which vector kernels to use; the result is the same
    #[arg(long, value_enum, default_value_t, help_heading = "Native search")]
    pub simd: Simd,
}

#[derive(Args)]
pub(super) struct CheckArgs {
    #[command(flatten)]
    pub input: InputArgs,
    /// Save the answer (.json), or draw the solution or the cause (.png, .txt and so on); may be repeated
    #[arg(short, long = "output", value_name = "FILE")]
    pub outputs: Vec<PathBuf>,
    /// Pixels for each cell of a picture [default: to fit]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=4096))]
    pub scale: Option<u32>,
    /// If there is no solution, write a proof of that for the formula that `dimacs` writes: DRAT, or LRAT for FILE.lrat
    #[arg(long, value_name = "FILE")]
    pub proof: Option<PathBuf>,
    /// List the tiles, orientations and patterns that occur in no solution or in all, and the idle rules
    #[arg(long)]
    pub tiles: bool,
    #[command(flatten)]
    pub search: SearchArgs,
}

#[derive(Args)]
pub(super) struct CountArgs {
    #[command(flatten)]
    pub input: InputArgs,
    /// Stop at this many, and say "at least"
    #[arg(long, value_name = "N")]
    pub limit: Option<u64>,
    /// Count as one the solutions that are turns or reflections of each other, as puzzle books do
    #[arg(long)]
    pub up_to_symmetry: bool,
    #[command(flatten)]
    pub search: SearchArgs,
}

#[derive(Args)]
pub(super) struct SweepArgs {
    #[command(flatten)]
    pub input: InputArgs,
    /// A length or a range for each axis, such as 1..20x1..20 or 4..8x6x1..3. Each has 5 s, or --timeout
    #[arg(long, value_name = "RANGES")]
    pub sizes: String,
    /// Save as a picture (.png), a table (.txt) or .json; may be repeated
    #[arg(short, long = "output", value_name = "FILE")]
    pub outputs: Vec<PathBuf>,
    #[command(flatten)]
    pub search: SearchArgs,
}

#[derive(Args)]
pub(super) struct CompareArgs {
    #[command(flatten)]
    pub input: InputArgs,
    /// More problems
    pub more: Vec<PathBuf>,
    /// Also try `auto` and each order and recovery, and draw the problems solved against conflicts and time
    #[arg(short, long, value_name = "FILE.png")]
    pub output: Option<PathBuf>,
    /// How many seeds each native search tries. Each run has 30 s, or with -o 5 s, or --timeout [default: 20; with -o, 3]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    pub seeds: Option<u64>,
    #[command(flatten)]
    pub search: SearchArgs,
}

#[derive(Args)]
pub(super) struct InfoArgs {
    #[command(flatten)]
    pub input: InputArgs,
    /// Draw the tiles, their orientations and the learned patterns
    #[arg(short, long, value_name = "FILE.png")]
    pub output: Option<PathBuf>,
    /// Pixels for each cell of that picture
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=4096))]
    pub scale: Option<u32>,
}

#[derive(Args)]
pub(super) struct VerifyArgs {
    #[command(flatten)]
    pub input: InputArgs,
    /// The answer, as `solve` or `check` writes it with -o FILE.json. It is judged at its own size, unless --size is given
    pub solution: PathBuf,
}

#[derive(Args)]
pub(super) struct DimacsArgs {
    #[command(flatten)]
    pub input: InputArgs,
    /// The file to write. Its comments say what each variable means
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
    /// Write WCNF, for a MaxSAT solver to place as few of these tiles as can be
    #[arg(long, value_name = "TILES", value_delimiter = ',', conflicts_with = "maximize")]
    pub minimize: Vec<String>,
    /// Write WCNF, for as many of these tiles as can be
    #[arg(long, value_name = "TILES", value_delimiter = ',')]
    pub maximize: Vec<String>,
}

#[derive(Args)]
pub(super) struct DecodeArgs {
    #[command(flatten)]
    pub input: InputArgs,
    /// What cadical, kissat or a MaxSAT solver printed, or the result file that minisat wrote
    pub model: PathBuf,
    #[command(flatten)]
    pub output: OutputArgs,
}

#[derive(Args)]
pub(super) struct InitArgs {
    /// A sample (.png, .jpg, .webp, .txt, .csv, .tmx, .tmj, .vox), a tile set (.tsx, .tsj, .xml), or the name of a built-in example
    #[arg(value_name = "SAMPLE_OR_EXAMPLE", default_value = "tetrominoes", long_help = super::init::help())]
    pub source: PathBuf,
    /// The file to write, which must not exist yet [default: the source's name, with .toml]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// The grid's size
    #[arg(long)]
    pub size: Option<Size>,
    #[command(flatten)]
    pub sample: SampleArgs,
}

#[derive(Args)]
pub(super) struct StudioArgs {
    /// A problem, a sample, a tile set, or the name of a new .toml [default: a choice of examples]
    pub problem: Option<PathBuf>,
    /// Only print the address, and start no browser
    #[arg(long)]
    pub no_open: bool,
    /// The port on 127.0.0.1 [default: any that is free]
    #[arg(long, value_name = "N", default_value_t = 0, hide_default_value = true)]
    pub port: u16,
    #[command(flatten)]
    pub sample: SampleArgs,
}

#[derive(Args)]
pub(super) struct BatchArgs {
    /// The list of jobs, with the folders samples/ and tilesets/ beside it
    #[arg(value_name = "SAMPLES.xml")]
    pub list: PathBuf,
    /// The folder for the pictures
    #[arg(short, long, value_name = "DIR")]
    pub output: PathBuf,
    /// One size for every entry, in place of their own
    #[arg(long)]
    pub size: Option<Size>,
    /// Pixels for each pixel of a sample or a tile
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=4096))]
    pub scale: u32,
    #[command(flatten)]
    pub search: SearchArgs,
}
