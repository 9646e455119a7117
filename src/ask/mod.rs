//! One way in: a [`Request`] says what to read, the [`Question`] and the options, and gives an [`Answer`].
//!
//! The command line, the bindings and the studio only translate to and from these, so all give the same answer.
//!
//! ```
//! use nutwfc::ask::{Question, Request, RequestOptions};
//!
//! let options = RequestOptions::new().size([24, 16]).seed(2);
//! let answer = Request::new("examples/village/village.tmx", Question::Solve, options).answer()?;
//! println!("the corner has tile {:?}", answer.grid()?.tile_at([0, 0]));
//! let map: Vec<u8> = answer.encode("level.tmx", None)?.bytes;
//! # Ok::<(), nutwfc::Error>(())
//! ```
//!
//! A [`Subject`] is an input that is read and compiled once, for many questions.

mod answer;
mod answering;
pub(crate) mod clock;
#[cfg(feature = "cli")]
pub(crate) mod drafting;
mod extend;
mod fields;
mod input;
pub(crate) mod kit;
mod meaning;
pub(crate) mod open;
pub(crate) mod options;
mod output;
mod prepared;
mod question;
mod ranges;
mod request;
mod restore;
mod solving;
pub(crate) mod spelling;
mod subject;
pub(crate) mod values;
mod watch;
mod world;

pub(crate) use answer::Part;
pub use answer::{Answer, Margin, Objective};
pub use input::Input;
pub(crate) use input::Notice;
pub use options::RequestOptions;
pub(crate) use prepared::Prepared;
pub(crate) use question::Group;
pub use question::Question;
pub use request::Request;
pub use solving::Solving;
pub use subject::Subject;
pub use values::{ClassifierKind, GridKind, Kernel, Saved, TileSize};
pub(crate) use watch::{Recording, Watch};

#[cfg(all(test, feature = "studio"))]
mod tests;
