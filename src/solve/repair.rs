//! Local repair: reopen the nodes around a stubborn conflict, more widely each time that it comes back.

use rand::RngExt;

use super::options::Settings;
use super::run::{WORK_PER_CLAUSE, WORK_PER_CONFLICT};
use crate::base::bits;
use crate::base::error::Result;
use crate::native::search::Search;
use crate::network::Network;
use crate::sat::backend::SatSolver;
use crate::sat::encode::Subject;
use crate::sat::instance::{Found, Instance};

fn knob(name: &str, default: u64) -> u64 {
    std::env::var(name).ok().and_then(|v| v.parse().ok()).unwrap_or(default)
}

#[derive(Default)]
pub(super) struct Repairer {
    /// For each node, how many repairs in a row have failed near it. Empty until the first.
    heat: Vec<u8>,
    /// The same, for conflicts that have no place.
    placeless: u8,
    /// The work that the SAT solver has had.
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
    /// False if the neighbourhood has no solution even alone, which proves that the task has none.
    pub fn repair(
        &mut self,
        search: &mut Search,
        place: Option<usize>,
        solver: Option<&SatSolver>,
        settings: &Settings,
        work: &mut u64,
    ) -> Result<bool> {
        let network = search.task.network.clone();
        self.heat.resize(network.nodes(), 0);
        let node = place.unwrap_or_else(|| search.rng.random_range(0..network.nodes()));
        let level = if place.is_some() { self.heat[node] } else { self.placeless };
        let radius = (0..level)
            .fold(knob("R0", 2) as f64, |radius, _| radius * (1.0 + knob("GROW", 20) as f64 / 100.0))
            as usize;
        let nodes = neighbourhood(&network, node, radius);
        if std::env::var("TRACE").is_ok() {
            eprintln!(
                "stuck {:?} level {level} radius {radius} undecided {} work {}",
                place.map(|p| network.sites.windows.point(p)),
                search.undecided(),
                search.work()
            );
        }
        *work += nodes.len() as u64 * 4;
        if nodes.len() == network.nodes() {
            *self = Self { sat_work: self.sat_work, ..Self::default() };
            return Ok(search.restart());
        }
        if place.is_some() {
            for near in network.sites.around(node, radius + knob("HALO", 1) as usize) {
                self.heat[near] = level.saturating_add(1);
            }
        } else {
            self.placeless = level.saturating_add(1);
        }
        let decided = nodes.iter().filter(|&&node| search.is_decided(node));
        let hints: Vec<(usize, usize)> =
            decided.filter_map(|&node| Some((node, bits::first(search.domain(node))?))).collect();
        search.reopen(&nodes);
        let Some(solver) = solver.filter(|_| {
            u64::from(level) >= knob("SATLEVEL", 4) && self.sat_work * knob("SHARE", 1) <= search.work()
        }) else {
            return Ok(true);
        };
        let mut ask = |domains: &[u64], hints: &[(usize, usize)]| -> Result<Found> {
            let subject = Subject {
                network: &network,
                domains,
                globals: &search.task.globals,
                nodes: Some(&nodes),
                lazy: true,
            };
            if subject.estimate() > settings.limits.clauses / 16 {
                return Ok(Found::Unknown);
            }
            let Some(mut instance) = Instance::new(subject, solver, &settings.stop, settings.limits)? else {
                return Ok(Found::Unknown);
            };
            let found = instance.solve(&[], hints, Some(knob("BUDGET", 2000)), &settings.stop)?;
            let cost = instance.cnf.size.clauses * WORK_PER_CLAUSE
                + instance.conflicts().unwrap_or(0) * WORK_PER_CONFLICT;
            (self.sat_work, *work) = (self.sat_work + cost, *work + cost);
            if std::env::var("TRACE").is_ok() {
                eprintln!(
                    "  sat {} clauses {:?} conflicts -> {}",
                    instance.cnf.size.clauses,
                    instance.conflicts(),
                    match found {
                        Found::States(_) => "sat",
                        Found::Nothing(_) => "unsat",
                        _ => "unknown",
                    }
                );
            }
            Ok(found)
        };
        match ask(search.domains(), if knob("HINTS", 0) == 1 { &hints } else { &[] })? {
            Found::States(mut states) => {
                let inner = neighbourhood(&network, node, radius * knob("INNER", 100) as usize / 100);
                states.retain(|entry| {
                    inner.binary_search(&entry.0).is_ok()
                        || hints.binary_search_by_key(&entry.0, |h| h.0).is_ok()
                });
                search.impose(&states);
                Ok(true)
            }
            Found::Nothing(_) => Ok(!matches!(ask(&search.task.domains, &[])?, Found::Nothing(_))),
            Found::Unknown => Ok(true),
        }
    }
}
