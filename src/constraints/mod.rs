//! Every kind of constraint, each in the file or folder of its name.
//!
//! A constraint passes through three forms, and the stages know it by these traits alone:
//!
//! | form | is | read by |
//! |---|---|---|
//! | [`Statement`] | what the user said | the model |
//! | [`Condition`] | its meaning, with names looked up | the verifier, which calls `judge`; the compiler, which calls `lower` |
//! | [`Global`] | what links cannot express, in terms of states | the engines: `native.rs` has its propagator, and `sat.rs` its clauses |
//!
//! `judge` sees the model and the solution alone, so that a fault in an engine cannot hide itself there.
//! To add a constraint, write its module and list it here.

pub(crate) mod acyclic;
mod all_patterns;
mod all_tiles;
pub(crate) mod connected;
pub(crate) mod count;
pub(crate) mod custom;
mod edge;
pub(crate) mod r#loop;
mod max_run;
mod mirror;
mod never_pattern;
mod only;
mod paint;
mod path;
pub(crate) mod place;
pub(crate) mod reach;
mod separation;
mod waived;
mod weight;

// What several of them are made of.
pub(crate) mod cover;
pub(crate) mod fact;
mod flood;
pub(crate) mod graph;
pub(crate) mod joins;
mod nogood;
pub(crate) mod scope;

use std::fmt::{Debug, Display};
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use crate::base::error::Result;
use crate::model::space::Cells;
use crate::native::propagators::{Propagator, Setup};
use crate::network::builder::Builder;
use crate::sat::encode::Encoder;
use crate::verify::Filled;
use crate::verify::verdict::Verdict;
use fact::Fact;
use scope::Scope;

/// The types of constraint that a problem file may name.
#[cfg(feature = "files")]
pub(crate) const TYPES: &[Type] = &[
    only::ONLY,
    only::NEVER,
    count::TYPE,
    all_patterns::TYPE,
    all_tiles::TYPE,
    connected::TYPE,
    path::TYPE,
    mirror::TYPE,
    place::TYPE,
    separation::TYPE,
    weight::TYPE,
    acyclic::TYPE,
    r#loop::TYPE,
    reach::TYPE,
    max_run::TYPE,
    never_pattern::TYPE,
    edge::TYPE,
];

/// How a problem file writes one type of constraint.
#[cfg(feature = "files")]
pub(crate) struct Type {
    pub name: &'static str,
    /// The keys that it takes beside `type`.
    pub keys: &'static [&'static str],
    pub read: fn(&crate::files::constraint::ConstraintSpec) -> Result<crate::Constraint>,
}

/// A constraint as the user gave it. It displays as the words that an explanation uses.
pub(crate) trait Statement: Debug + Display + Send + Sync + RefUnwindSafe {
    /// Looks up its names and places, and refuses what is malformed.
    fn resolve(&self, scope: &mut Scope<'_>) -> Result<Box<dyn Condition>>;

    /// Whether it may be kept to a region.
    fn takes_region(&self) -> bool {
        false
    }

    /// Whether it may have `exits` and `through`.
    fn takes_openings(&self) -> bool {
        false
    }

    /// How many steps apart the cells that it ties together may lie. `None` if there is no bound, or it is about
    /// one place, so that it cannot hold in an endless world.
    fn span(&self) -> Option<u32> {
        None
    }

    /// Whether it can rule out a grid.
    fn binds(&self) -> bool {
        true
    }
}

/// What a constraint means for one problem.
pub(crate) trait Condition: Debug + Send + Sync + RefUnwindSafe {
    /// Judges a solution, straight from the definition.
    fn judge(&self, filled: &Filled<'_>) -> Verdict;

    /// Adds to the network the domains, links and global constraints that make it hold.
    fn lower(&self, builder: &mut Builder<'_>) -> Result<()>;

    /// If it asks for a way from one place to another: the cells of a shortest one.
    fn route(&self, _filled: &Filled<'_>) -> Option<Vec<usize>> {
        None
    }

    /// What counting arguments, weights and hints may know of it.
    fn fact(&self) -> Option<Fact<'_>> {
        None
    }
}

pub(crate) type Globals = Vec<Arc<dyn Global>>;

/// A constraint on many nodes at once.
pub(crate) trait Global: Send + Sync + RefUnwindSafe {
    fn propagator(self: Arc<Self>, setup: Setup<'_>) -> Box<dyn Propagator>;

    /// Adds its clauses. In a formula for only some nodes, they may ask for less than the constraint does.
    fn encode(&self, encoder: &mut Encoder<'_>) -> Result<()>;

    /// The cells that it is about, where those may be fewer than all.
    fn region(&self) -> Option<&Cells> {
        None
    }

    /// False if `encode` refuses the whole grid.
    fn has_formula(&self) -> bool {
        true
    }

    /// If it is a count. A search may miss that at first and mend it later, and a frontier can carry it.
    fn as_count(&self) -> Option<&count::compiled::Count> {
        None
    }
}

/// The names that most constraints use.
mod prelude {
    pub(super) use std::fmt;
    pub(super) use std::sync::Arc;

    #[cfg(feature = "files")]
    pub(super) use super::Type;
    pub(super) use super::fact::Fact;
    pub(super) use super::scope::Scope;
    pub(super) use super::{Condition, Global, Statement};
    pub(super) use crate::base::error::{Result, refuse};
    pub(super) use crate::model::catalog::{AtomId, TileSet};
    pub(super) use crate::model::space::Cells;
    pub(super) use crate::native::propagators::{Propagator, Setup};
    pub(super) use crate::network::builder::Builder;
    pub(super) use crate::problem::constraint::Constraint;
    pub(super) use crate::problem::rule::Tiles;
    pub(super) use crate::sat::encode::Encoder;
    pub(super) use crate::verify::Filled;
    pub(super) use crate::verify::verdict::{Verdict, fault};
}
