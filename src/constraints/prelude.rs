//! The names that most constraints use.

pub(super) use std::sync::Arc;

pub(super) use super::builder::Builder;
pub(super) use super::condition::Condition;
pub(super) use super::scope::Scope;
pub(super) use crate::base::error::{Result, refuse};
pub(super) use crate::model::catalog::{AtomId, TileSet};
pub(super) use crate::model::fact::Fact;
pub(super) use crate::model::space::Cells;
pub(super) use crate::native::global::Global;
pub(super) use crate::native::propagator::{Propagator, Setup};
pub(super) use crate::problem::rule::Tiles;
pub(super) use crate::sat::encode::Encoder;
pub(super) use crate::verify::Filled;
pub(super) use crate::verify::verdict::{Verdict, fault};
