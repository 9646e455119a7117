//! A network with its arc-consistent domains and global constraints: what a search starts from.

use std::sync::Arc;

use super::heuristics::Heuristics;
use super::supports::Tables;
use super::wave::Wave;
use crate::base::bits::{self, Bits};
use crate::network::Network;
use crate::network::global::Global;

/// Cheap to clone, and to share between threads.
#[derive(Clone)]
pub(crate) struct Task {
    pub network: Arc<Network>,
    /// Arc consistent, with none empty.
    pub domains: Arc<Bits>,
    pub globals: Vec<Arc<Global>>,
    pub(super) tables: Arc<Tables>,
}

impl Task {
    /// Fails with the node that has no state left, if propagation alone shows that there is no solution.
    pub fn new(network: Arc<Network>, domains: Bits, globals: Vec<Arc<Global>>) -> Result<Self, usize> {
        if let Some(node) = domains.chunks_exact(network.words).position(bits::is_empty) {
            return Err(node);
        }
        let tables = Arc::new(Tables::new(&network));
        let mut wave = Wave::new(network.clone(), tables.clone(), domains, Heuristics::default());
        wave.recording = false;
        (0..network.nodes()).for_each(|node| wave.touch(node));
        wave.propagate().map_err(|conflict| conflict.0.unwrap_or_default())?;
        Ok(Self { network, domains: Arc::new(wave.domains), globals, tables })
    }

    pub fn domain(&self, node: usize) -> &[u64] {
        self.network.domain(&self.domains, node)
    }

    /// The same task with some nodes kept to some states; `None` if that empties a domain.
    pub fn narrowed<M: AsRef<[u64]>>(&self, masks: impl IntoIterator<Item = (usize, M)>) -> Option<Self> {
        let mut wave = Wave::new(
            self.network.clone(),
            self.tables.clone(),
            self.domains.to_vec(),
            Heuristics::default(),
        );
        wave.recording = false;
        masks.into_iter().try_for_each(|(node, mask)| wave.narrow(node, mask.as_ref(), true)).ok()?;
        wave.propagate().ok()?;
        Some(Self { domains: Arc::new(wave.domains), ..self.clone() })
    }

    pub fn with(&self, global: Global) -> Self {
        let mut task = self.clone();
        task.globals.push(Arc::new(global));
        task
    }
}
