//! What every search of one problem starts from. It is propagated once, when it is first asked for.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use super::{blocks, quilt};
use crate::base::bits::Bits;
use crate::base::budget::{Budget, unless_stopped};
use crate::base::error::Result;
use crate::model::Model;
use crate::native::global::Globals;
use crate::native::task::{Propagated, Task};
use crate::network::Network;
use crate::network::packed::Packed;

pub(crate) struct Start {
    network: Arc<Network>,
    pub globals: Globals,
    /// The domains until `propagated` takes them. Propagation that is stopped leaves them as far as it came.
    domains: Mutex<Bits>,
    /// Of a grid that may be solved in pieces: the same domains. Those above are then empty until they are needed.
    pub packed: Option<Arc<Packed>>,
    propagated: OnceLock<Propagated>,
}

impl Start {
    pub fn new(model: &Model, network: Arc<Network>, mut domains: Bits, globals: Globals) -> Self {
        let is_local = globals.is_empty() && network.sites.space.graph().is_none();
        let suits_pieces = is_local && (blocks::suits(&network) || quilt::suits(model, &network));
        let packed = suits_pieces.then(|| Packed::new(&std::mem::take(&mut domains), network.words).into());
        Self { network, globals, domains: Mutex::new(domains), packed, propagated: OnceLock::new() }
    }

    /// The domains as they are now, propagated or not. `None` if they are refuted. Nothing propagates them while this is held.
    pub fn domains(&self) -> Option<Domains<'_>> {
        let own = self.domains.lock().unwrap_or_else(PoisonError::into_inner);
        match (self.propagated.get(), &self.packed) {
            (Some(propagated), _) => propagated.task().map(Domains::Propagated),
            (None, Some(packed)) => Some(Domains::Packed(packed)),
            (None, None) => Some(Domains::Listed(&self.network, own)),
        }
    }

    /// What arc consistency comes to. It fails if it is stopped.
    pub fn propagated(&self, budget: &Budget) -> Result<&Propagated> {
        let mut domains = self.domains.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(propagated) = self.propagated.get() {
            return Ok(propagated);
        }
        if let Some(packed) = self.packed.as_ref().filter(|_| domains.is_empty()) {
            budget.reserve(8 * (self.network.nodes() * self.network.words) as u64, "this grid")?;
            *domains = packed.unpack();
        }
        let propagated = Task::propagate(self.network.clone(), &mut domains, &self.globals, budget)?;
        Ok(self.propagated.get_or_init(|| propagated))
    }
}

pub(crate) enum Domains<'a> {
    Propagated(&'a Task),
    Packed(&'a Packed),
    Listed(&'a Network, MutexGuard<'a, Bits>),
}

impl Domains<'_> {
    #[inline]
    pub fn of(&self, node: usize) -> &[u64] {
        match self {
            Self::Propagated(task) => task.domain(node),
            Self::Packed(packed) => packed.domain(node),
            Self::Listed(network, domains) => network.domain(domains, node),
        }
    }
}

/// Where a question stands before any search.
pub(crate) enum Beginning {
    Task(Task),
    Refuted,
    Stopped,
}

impl Beginning {
    /// From what [`Solver::task`](crate::Solver::task) gives.
    pub fn of(task: Result<Option<Task>>) -> Result<Self> {
        let unless_refuted = |task: Option<Task>| task.map_or(Self::Refuted, Self::Task);
        Ok(unless_stopped(task)?.map_or(Self::Stopped, unless_refuted))
    }
}
