//! Global constraints in the native engine.
//!
//! A propagator keeps no trail. It is told of every node whose domain changed, in either direction, and
//! brings its counters up to date from the domain as it now is. That makes reopening as easy as undoing.

mod connection;
mod count;
mod cover;
mod distance;
mod flood;
mod route;

use std::sync::Arc;

use super::choice::Nudge;
use super::search::Rng;
use super::wave::{Conflict, Wave};
use crate::base::bits::Bits;
use crate::network::global::Global;
use connection::Connection;
use count::Counter;
use cover::Coverage;
use distance::Distance;
use route::Route;

/// A node, and the states among which a constraint would like it decided.
pub(super) type Wish = (usize, Bits);

pub(super) trait Propagator: Send {
    /// The domain of `cell`'s node has changed.
    fn observe(&mut self, wave: &Wave, cell: usize, node: usize, slot: usize);

    /// Removes states that the constraint rules out. With every node decided, it and `wish` fail
    /// between them exactly when the constraint is broken.
    fn enforce(&mut self, wave: &mut Wave) -> Result<(), Conflict>;

    /// The wave is back at an earlier state, in which `enforce` had nothing left to do.
    fn undone(&mut self) {}

    /// Some domains are about to be replaced by any others.
    fn reopening(&mut self) {}

    /// A decision to make before any other. `optional` asks also for those that only improve the look.
    fn wish(&mut self, _wave: &Wave, _optional: bool, _rng: &mut Rng) -> Result<Option<Wish>, Conflict> {
        Ok(None)
    }

    fn nudge(&self, _cell: usize) -> Option<Nudge<'_>> {
        None
    }
}

/// Holds a share of a `Global`, known to be of one kind.
macro_rules! rule {
    ($global:expr, $kind:ident) => {
        match &*$global {
            $crate::network::global::Global::$kind(rule) => rule,
            _ => unreachable!("a propagator is made for its own kind of constraint"),
        }
    };
}
use rule;

pub(super) fn propagator(global: &Arc<Global>, wave: &Wave, rng: &mut Rng) -> Box<dyn Propagator> {
    let (shared, cells) = (global.clone(), wave.network.sites.space.len());
    let mut propagator: Box<dyn Propagator> = match &**global {
        Global::Count(_) => Box::new(Counter::new(shared, cells, rng)),
        Global::Cover(cover) => Box::new(Coverage::new(shared, cover, cells)),
        Global::Reach(reach) if reach.ends.is_some() => Box::new(Route::new(shared, cells)),
        Global::Reach(_) => Box::new(Connection::new(shared, cells)),
        Global::Apart(_) => Box::new(Distance::new(shared, cells)),
    };
    for cell in 0..cells {
        let (node, slot) = wave.network.sites.site(cell);
        propagator.observe(wave, cell, node, slot);
    }
    propagator
}
