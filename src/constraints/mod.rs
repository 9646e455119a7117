//! Stage 6: what every kind of constraint means, each in the file or folder of its name.
//!
//! A constraint passes through three forms:
//!
//! | form | is | read by |
//! |---|---|---|
//! | `Statement` | what the user said, as plain data | the kind's `resolve` |
//! | `Condition` | its meaning, with names looked up | [`meaning`], which calls `judge` and `lower` |
//! | `Global` | what links cannot express, in terms of states | the engines: `native.rs` has its propagator, and `sat.rs` its clauses |
//!
//! `judge` sees the model and the solution alone, so that a fault in an engine cannot hide itself there.
//! To add a kind, add a variant to `Statement`; the compiler then asks for its words, and for its `resolve`.

pub(crate) mod meaning;

mod acyclic;
mod all_patterns;
mod all_tiles;
mod connected;
mod count;
mod custom;
mod edge;
mod r#loop;
mod max_run;
mod mirror;
mod never_pattern;
mod only;
mod paint;
mod patches;
mod path;
mod place;
mod reach;
mod separation;
mod stacking;
mod waived;
mod weight;

// What several of them are made of.
mod builder;
mod condition;
pub(crate) mod cover;
mod flood;
mod graph;
mod joins;
mod nogood;
mod prelude;
mod scope;
mod ways;
