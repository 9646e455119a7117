//! Local repair: reopen the nodes around a stubborn conflict, more widely each time that it comes back.
//!
//! Refilling natively is so much cheaper than a SAT call that the solver is asked only when that has failed
//! several times in one place, and gets only a share of the work.

use rand::RngExt;

use super::options::Settings;
use super::run::{WORK_PER_CLAUSE, WORK_PER_CONFLICT};
use crate::base::error::{ErrorKind, Result};
use crate::native::search::Search;
use crate::network::Network;
use crate::sat::backend::SatSolver;
use crate::sat::encode::Subject;
use crate::sat::instance::{Found, Instance};

const FIRST_RADIUS: f64 = 2.0;
const GROWTH: f64 = 1.2;
/// Undecided nodes this much further out are reopened too, since they were narrowed by what is taken away.
const MARGIN: usize = 3;
/// The failures in one place after which the SAT solver may be asked.
const SAT_LEVEL: u8 = 6;
/// The native search does this many times the SAT solver's work.
const SAT_SHARE: u64 = 4;
const SAT_CONFLICTS: u64 = 2000;

#[derive(Default)]
pub(super) struct Repairer {
    /// For each node, how many repairs in a row have failed near it. Empty until the first.
    heat: Vec<u8>,
    /// The same, for conflicts that have no place.
    placeless: u8,
    /// The search's own work at the first repair.
    start: Option<u64>,
    reopening_work: u64,
    sat_work: u64,
}

/// The nodes within `radius` of `node`, and those that far links such as a mirror's tie to them, in rising order.
pub(super) fn neighbourhood(network: &Network, node: usize, radius: usize) -> Vec<usize> {
    let mut nodes = network.sites.around(node, radius);
    for index in 0..if network.relations.len() > network.common_relations { nodes.len() } else { 0 } {
        let (node, links) = (nodes[index], network.links(nodes[index]));
        nodes.extend(
            links
                .iter()
                .filter(|link| link.relation as usize >= network.common_relations)
                .map(|l| l.target(node)),
        );
    }
    nodes.sort_unstable();
    nodes.dedup();
    nodes
}

impl Repairer {
    /// The work done outside the search.
    pub fn work(&self) -> u64 {
        self.reopening_work + self.sat_work
    }

    /// False if the neighbourhood has no solution even alone, which proves that the task has none.
    pub fn repair(
        &mut self,
        search: &mut Search,
        place: Option<usize>,
        solver: Option<&SatSolver>,
        settings: &Settings,
    ) -> Result<bool> {
        let (network, start) = (search.task.network.clone(), *self.start.get_or_insert(search.work()));
        self.heat.resize(network.nodes(), 0);
        let node = place.unwrap_or_else(|| search.rng.random_range(0..network.nodes()));
        let level = if place.is_some() { self.heat[node] } else { self.placeless };
        let radius = (0..level).fold(FIRST_RADIUS, |radius, _| radius * GROWTH).min(1e9) as usize;
        let nodes = neighbourhood(&network, node, radius);
        // A global constraint looks at every cell after each repair.
        self.reopening_work += (2 * nodes.len() + search.task.globals.len() * network.nodes() / 8) as u64;
        if nodes.len() == network.nodes() {
            self.heat.fill(0);
            self.placeless = 0;
            return Ok(search.restart());
        }
        // Only the middle stays hot, or each new conflict in a wide repair would start a wider one.
        if place.is_some() {
            nodes.iter().for_each(|&node| self.heat[node] = 0);
            network
                .sites
                .around(node, radius / 2 + 2)
                .into_iter()
                .for_each(|near| self.heat[near] = level.saturating_add(1));
        } else {
            self.placeless = level.saturating_add(1);
        }
        let settled: Vec<usize> = nodes.iter().copied().filter(|&node| search.is_decided(node)).collect();
        let mut wider = neighbourhood(&network, node, radius + MARGIN);
        wider.retain(|node| !search.is_decided(*node) || nodes.binary_search(node).is_ok());
        search.reopen(&wider);

        let Some(solver) = solver.filter(|_| level >= SAT_LEVEL) else { return Ok(true) };
        let allowance = (search.work() - start) / SAT_SHARE;
        let alone = Subject {
            network: &network,
            domains: &search.task.domains,
            globals: &search.task.globals,
            nodes: Some(&nodes),
            lazy: true,
        };
        match self.ask(Subject { domains: search.domains(), ..alone }, solver, allowance, settings)? {
            Found::States(mut states) => {
                // What the model says near the open edge is left to the search, which can see beyond it.
                let middle = neighbourhood(&network, node, radius / 2);
                states.retain(|(node, _)| {
                    middle.binary_search(node).is_ok() || settled.binary_search(node).is_ok()
                });
                search.impose(&states);
                Ok(true)
            }
            Found::Nothing(_) => {
                Ok(!matches!(self.ask(alone, solver, 2 * allowance, settings)?, Found::Nothing(_)))
            }
            Found::Unknown => Ok(true),
        }
    }

    /// Unknown, with no work done, if loading the formula would take the SAT solver past its allowance.
    fn ask(
        &mut self,
        subject: Subject<'_>,
        solver: &SatSolver,
        allowance: u64,
        settings: &Settings,
    ) -> Result<Found> {
        let clauses = subject.estimate();
        if self.sat_work + clauses * WORK_PER_CLAUSE > allowance {
            return Ok(Found::Unknown);
        }
        self.sat_work += clauses * WORK_PER_CLAUSE;
        let instance = match Instance::new(subject, solver, &settings.stop, settings.limits) {
            Err(error) if error.kind() == ErrorKind::Limit => None,
            other => other?,
        };
        let Some(mut instance) = instance else { return Ok(Found::Unknown) };
        let found = instance.solve(&[], &[], Some(SAT_CONFLICTS), &settings.stop)?;
        let extra_clauses = instance.cnf.size.clauses.saturating_sub(clauses);
        self.sat_work +=
            extra_clauses * WORK_PER_CLAUSE + instance.conflicts().unwrap_or(0) * WORK_PER_CONFLICT;
        Ok(found)
    }
}
