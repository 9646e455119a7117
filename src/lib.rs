//! Non-Uniform Tile Wave Function Collapse: fills grids and graphs with whole tiles of any shape, and
//! either gives a verified result or says why none exists.
//!
//! ```
//! use nutwfc::{Options, Outcome, Problem, Rotations, Solver, Tile};
//!
//! let corner = Tile::new("L").shape(["#.\n##"]).rotations(Rotations::Z);
//! let solver = Solver::new(&Problem::new([6, 4]).tile(corner))?;
//! if let Outcome::Solved(solution) = solver.solve(&Options::new().seed(7))? {
//!     for placed in solution.placements() {
//!         println!("{} covers {:?}", placed.tile(), placed.cells().collect::<Vec<_>>());
//!     }
//! }
//! # Ok::<(), nutwfc::Error>(())
//! ```
//!
//! A [`Problem`] is plain data. A [`Solver`] compiles it once, and then answers every question about it:
//! [`solve`](Solver::solve), [`check`](Solver::check), [`count`](Solver::count),
//! [`session`](Solver::session), [`write_dimacs`](Solver::write_dimacs). A [`Scene`] shows a result.
//!
//! To go from a file of any kind to a result in one call, as the command line does, use [`ask`].
//!
//! With no cargo features the crate is pure Rust and touches no file. `files` adds every format, and
//! `cadical`, `varisat` and `splr` each link a SAT solver.

// The stages share helpers that only the file formats, the command line or some solver calls.
#![cfg_attr(
    not(all(feature = "studio", feature = "cadical", feature = "varisat")),
    allow(dead_code, unused_imports)
)]

// Each stage imports only from those above it, which tests/library/layers.rs checks.
mod base;

mod problem;

mod raster;

mod classify;

mod kit;

mod layers;

mod model;

mod verify;

mod arithmetic;

mod network;

mod sat;

mod native;

mod constraints;

mod solve;

mod explain;

mod compose;

mod draw;

mod questions;

#[cfg(feature = "files")]
mod files;

#[cfg(feature = "files")]
pub mod ask;

#[cfg(feature = "files")]
#[doc(hidden)]
pub mod embed;

#[cfg(feature = "studio")]
mod studio;

#[cfg(feature = "cli")]
mod cli;

#[cfg(doctest)]
#[doc = concat!(include_str!("../docs/library.md"), include_str!("../docs/worlds.md"))]
struct ExamplesInTheDocs;

pub use arithmetic::refutation::Bottleneck;
pub use arithmetic::refutation::Colouring;
pub use arithmetic::refutation::Refutation;
pub use base::budget::Cancel;
pub use base::error::{Error, ErrorKind, Result};
pub use base::limits::Limits;
pub use base::status::Status;
pub use classify::Classifier;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::{run as run_command_line, run_with as run_command_line_with};
pub use compose::assembly::{Assembly, Component, OffsetMode};
pub use compose::structure::{Assembled, Setback, Structure};
pub use constraints::meaning::verify;
pub use draw::record::Recorder;
pub use draw::scene::Scene;
pub use explain::check::{Cause, Report};
pub use explain::clash::Culprit;
pub use explain::compare::Trial;
pub use explain::suggest::Suggestion;
pub use explain::sweep::{Fill, sweep};
pub use explain::usage::{Presence, Usage};
#[cfg(feature = "files")]
pub use files::{format::Format, loader::Loader, reader::Resolver, save::Encoded};
pub use model::socket_uses::SocketUse;
pub use native::heuristics::{Choice, Order, Recovery, Simd};
pub use problem::art::{Art, Color};
pub use problem::classes::Classes;
pub use problem::constraint::Constraint;
pub use problem::custom::{Candidates, CustomConstraint};
pub use problem::geometry::{Axis, Direction, IntoPoint, Location, Point, Region, Size};
pub use problem::graph::Graph;
pub use problem::mesh::Mesh;
pub use problem::moves::{Move, Moves};
pub use problem::rule::{Rule, Tiles};
pub use problem::sample::{Learn, Sample};
pub use problem::socket::Socket;
pub use problem::solution::{Placement, Route, Solution};
pub use problem::tile::{Rotations, Tile};
pub use problem::tile_grid::TileGrid;
pub use problem::transform::Transform;
pub use problem::{Edges, Problem};
pub use sat::backend::SatSolver;
pub use sat::cnf::FormulaSize;
pub use solve::exact::{Tally, Total, enumerate::Solutions};
pub use solve::optimize::Optimum;
pub use solve::options::{Engine, Options};
pub use solve::session::{PinId, Session};
pub use solve::solver::{Info, Outcome, Solver};
pub use solve::stepper::Stepper;
pub use solve::world::{World, options::WorldOptions, window::Window};
pub use verify::verdict::Fault;
