//! A network with its arc-consistent domains and global constraints: what a search starts from.

use std::sync::Arc;

use itertools::Itertools;

use super::global::Global;
use super::heuristics::Heuristics;
use super::supports::Tables;
use super::wave::{Conflict, Wave};
use crate::base::bits::{self, Bits};
use crate::base::budget::Budget;
use crate::base::error::Result;
use crate::network::Network;

/// The nodes that are queued together when a whole grid is propagated.
const NODES_AT_A_TIME: usize = 1 << 13;

/// Cheap to clone, and to share between threads.
#[derive(Clone)]
pub(crate) struct Task {
    pub network: Arc<Network>,
    /// Arc consistent, with none empty.
    pub domains: Arc<Bits>,
    pub globals: Vec<Arc<dyn Global>>,
    tables: Arc<Tables>,
}

/// What arc consistency comes to.
pub(crate) enum Propagated {
    Task(Task),
    /// This node has no state left, so there is no solution.
    Emptied(usize),
}

impl Propagated {
    pub fn task(&self) -> Option<&Task> {
        match self {
            Self::Task(task) => Some(task),
            Self::Emptied(_) => None,
        }
    }
}

impl Task {
    /// It takes `domains`. If it is stopped it fails, and leaves them as far as it has narrowed them.
    pub fn propagate(
        network: Arc<Network>,
        domains: &mut Bits,
        globals: &[Arc<dyn Global>],
        budget: &Budget,
    ) -> Result<Propagated> {
        let tables = Arc::new(Tables::new(&network));
        Self::with_tables(network, tables, domains, globals, budget)
    }

    fn with_tables(
        network: Arc<Network>,
        tables: Arc<Tables>,
        domains: &mut Bits,
        globals: &[Arc<dyn Global>],
        budget: &Budget,
    ) -> Result<Propagated> {
        if let Some(node) = domains.chunks_exact(network.words).position(bits::is_empty) {
            return Ok(Propagated::Emptied(node));
        }
        budget.reserve(Wave::bytes(&network) - 8 * domains.len() as u64, "this grid")?;
        let mut wave = Wave::new(
            network.clone(),
            tables.clone(),
            std::mem::take(domains),
            Heuristics::default(),
            budget,
        );
        // A few rows at a time, so that what they set off stays in the processor's cache.
        for first in (0..network.nodes()).step_by(NODES_AT_A_TIME) {
            (first..network.nodes().min(first + NODES_AT_A_TIME)).for_each(|node| wave.touch(node));
            let Err(conflict) = wave.settle() else { continue };
            if let Some(node) = conflict.place {
                return Ok(Propagated::Emptied(node));
            }
            *domains = wave.domains;
            return Err(Budget::error());
        }
        Ok(Propagated::Task(Self {
            network,
            domains: Arc::new(wave.domains),
            globals: globals.to_vec(),
            tables,
        }))
    }

    pub fn domain(&self, node: usize) -> &[u64] {
        self.network.domain(&self.domains, node)
    }

    /// The same task with some nodes kept to some states; `None` if that empties a domain. It fails if it is stopped.
    pub fn narrowed<M: AsRef<[u64]>>(
        &self,
        masks: impl IntoIterator<Item = (usize, M)>,
        budget: &Budget,
    ) -> Result<Option<Self>> {
        // Each node may go on the trail before any is revised.
        budget.reserve(3 * Wave::bytes(&self.network), "this grid")?;
        let mut wave = self.wave(Heuristics::default(), budget);
        let kept = masks.into_iter().try_for_each(|(node, mask)| wave.keep(node, mask.as_ref()));
        match kept.and_then(|()| wave.settle()) {
            Ok(()) => Ok(Some(Self { domains: Arc::new(wave.domains), ..self.clone() })),
            Err(Conflict { place: Some(_) }) => Ok(None),
            Err(Conflict { place: None }) => Err(Budget::error()),
        }
    }

    pub(super) fn wave(&self, heuristics: Heuristics, budget: &Budget) -> Wave {
        Wave::new(self.network.clone(), self.tables.clone(), self.domains.to_vec(), heuristics, budget)
    }

    pub fn has_zero_weights(&self) -> bool {
        self.network.has_zero_weights()
    }

    /// The task less its states of weight 0, if propagation can do without them. A node that has no others keeps them.
    pub fn without_zero_weights(&self, budget: &Budget) -> Result<Option<Self>> {
        let network = &self.network;
        let masks = self.positive_states();
        let masks = (0..network.nodes()).map(|node| (node, &masks[network.zone(node)]));
        self.narrowed(masks.filter(|(node, mask)| bits::intersects(self.domain(*node), mask)), budget)
    }

    /// For each zone, the states that weigh more than 0.
    pub fn positive_states(&self) -> Vec<Bits> {
        let network = &self.network;
        let positive = |weights: &Vec<f64>| {
            bits::collect(network.words, weights.iter().positions(|&weight| weight > 0.0))
        };
        network.weights.iter().map(positive).collect()
    }

    /// Whether a SAT solver can be given all of it.
    pub fn has_formula(&self) -> bool {
        self.globals.iter().all(|global| global.has_formula())
    }

    pub fn with(&self, global: impl Global + 'static) -> Self {
        let mut task = self.clone();
        task.globals.push(Arc::new(global));
        task
    }
}

/// What the tasks for [parts](Network::part) of one network share.
pub(crate) struct Parts(Arc<Tables>);

impl Parts {
    pub fn new(whole: &Network) -> Self {
        Self(Arc::new(Tables::new(whole)))
    }

    /// `None` if propagation shows that there is no solution. It fails if it is stopped.
    pub fn task(&self, part: &Arc<Network>, mut domains: Bits, budget: &Budget) -> Result<Option<Task>> {
        Ok(Task::with_tables(part.clone(), self.0.clone(), &mut domains, &[], budget)?.task().cloned())
    }
}
