//! Global constraints in the native engine.
//!
//! A propagator keeps no trail. It is told of every node whose domain changed, in either direction, and
//! brings its counters up to date from the domain as it now is. That makes reopening as easy as undoing.

mod connection;
mod count;
mod cover;
mod flood;
mod route;

use std::sync::Arc;

use super::choice::Nudge;
use super::search::Rng;
use super::wave::{Conflict, Wave};
use crate::base::bits::{self, Bits};
use crate::network::global::{Apart, Global, Truth};
use connection::Connection;
use count::Counter;
use cover::Coverage;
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
        Global::Apart(_) => Box::new(Distance { global: shared, fresh: Vec::new() }),
    };
    for cell in 0..cells {
        let (node, slot) = wave.network.sites.site(cell);
        propagator.observe(wave, cell, node, slot);
    }
    propagator
}

/// Clears the ground around each cell as soon as it is sure to hold a tile that needs room.
struct Distance {
    global: Arc<Global>,
    fresh: Vec<usize>,
}

impl Propagator for Distance {
    fn observe(&mut self, wave: &Wave, cell: usize, node: usize, _slot: usize) {
        let rule: &Apart = rule!(self.global, Apart);
        if rule.test.truth(cell, wave.domain(node)) == Truth::Yes {
            self.fresh.push(cell);
        }
    }

    fn enforce(&mut self, wave: &mut Wave) -> Result<(), Conflict> {
        let (rule, network): (&Apart, _) = (rule!(self.global, Apart), wave.network.clone());
        while let Some(cell) = self.fresh.pop() {
            let (node, mut result) = (network.sites.site(cell).0, Ok(()));
            rule.for_barred(&network.sites, cell, |other, mask| {
                if let Some(barred) =
                    rule.others.mask(other).filter(|_| bits::is_subset(wave.domain(node), mask))
                {
                    result = result.and_then(|()| wave.narrow(network.sites.site(other).0, barred, false));
                }
            });
            result?;
        }
        Ok(())
    }

    fn undone(&mut self) {
        self.fresh.clear();
    }
}
