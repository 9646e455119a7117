//! Solving a task so that most of its nodes keep the states that they had.

use itertools::Itertools;

use crate::base::bits;
use crate::base::budget::unless_stopped;
use crate::base::error::Result;
use crate::base::status::Status;
use crate::base::tuning::{Effort, TUNING};
use crate::native::task::Task;
use crate::network::Network;
use crate::solve::furnish::Furnisher;
use crate::solve::options::Settings;
use crate::solve::schedule::Schedule;
use crate::solve::solver::Solver;

pub(super) struct Mending<'a> {
    pub task: &'a Task,
    /// For each node, the state that it had, if it can still have that.
    pub states: &'a [Option<u32>],
    /// These nodes are freed only if they are broken.
    pub is_locked: &'a [bool],
    pub settings: &'a Settings,
    /// If the task is a solver's whole grid, a layered map gets objects on the ground that is new.
    pub furnished_by: Option<&'a Solver>,
}

/// For each node, whether it has no state, or one that does not go with a neighbour's.
pub(super) fn broken_nodes(network: &Network, states: &[Option<u32>]) -> Vec<bool> {
    let mut is_broken = states.iter().map(Option::is_none).collect_vec();
    // For each relation, the last two states that were found to go together. Plain ground repeats them.
    let mut last_fitting = vec![[u32::MAX; 2]; network.relations.len()];
    for (node, state) in states.iter().enumerate() {
        let Some(state) = *state else { continue };
        // Every link has its reverse, so one of the two will do.
        for link in network.links(node).iter().filter(|link| link.delta >= 0) {
            let relation = link.relation as usize;
            let Some(other) =
                states[link.target(node)].filter(|&other| last_fitting[relation] != [state, other])
            else {
                continue;
            };
            if network.relations[relation].row(state as usize).binary_search(&other).is_ok() {
                last_fitting[relation] = [state, other];
            } else {
                is_broken[node] = true;
                is_broken[link.target(node)] = true;
            }
        }
    }
    is_broken
}

impl Mending<'_> {
    /// Frees the nodes that are broken, and ever more around them, until there is a solution.
    pub fn outwards(&self) -> Result<Option<Vec<u32>>> {
        let network = &self.task.network;
        let mut is_free = broken_nodes(network, self.states);
        let mut front = is_free.iter().positions(|&is_free| is_free).collect_vec();
        let mut is_reached = is_free.clone();
        let mut radius = 0;
        while !self.settings.budget.is_spent() {
            if let Some(found) = self.keeping(&is_free, TUNING.near_effort)? {
                return Ok(Some(found));
            } else if front.is_empty() {
                break;
            }
            for _ in 0..=radius / 2 {
                let around = front.iter().flat_map(|&node| network.sites.around(node, 1));
                front = around.filter(|&node| !std::mem::replace(&mut is_reached[node], true)).collect();
                front.iter().for_each(|&node| is_free[node] |= !self.is_locked[node]);
                radius += 1;
            }
        }
        Ok(None)
    }

    /// A solution in which all but the free nodes have their states, if a search finds one within `effort`.
    pub fn keeping(&self, is_free: &[bool], effort: Effort) -> Result<Option<Vec<u32>>> {
        let Self { task, settings, .. } = self;
        let words = task.network.words;
        let single =
            |(node, state): (usize, &Option<u32>)| Some((node, bits::collect(words, [(*state)? as usize])));
        let kept = self.states.iter().enumerate().filter(|entry| !is_free[entry.0]).filter_map(single);
        let Some(narrowed) = unless_stopped(task.narrowed(kept, &settings.budget))?.flatten() else {
            return Ok(None);
        };
        let positive = unless_stopped(self.without_new_zero_weights(&narrowed, is_free))?.flatten();
        let effort = effort.for_nodes(is_free.iter().filter(|&&is_free| is_free).count());
        let mut schedule =
            Schedule::new(positive.as_ref().unwrap_or(&narrowed), &settings.side_question(Some(effort)));
        let verdict = schedule.finish()?;
        let Some(mut search) = schedule.into_parts().0.filter(|_| verdict == Status::Solved) else {
            return Ok(None);
        };
        let furnished =
            self.furnished_by.map_or(Ok(()), |solver| Furnisher::finish(solver, &narrowed, &mut search));
        Ok(unless_stopped(furnished)?.map(|()| search.states()))
    }

    /// `task` less the states of weight 0 that its free nodes did not have. They keep those that they had, since an object
    /// may be only partly free. It fails if it is stopped.
    fn without_new_zero_weights(&self, task: &Task, is_free: &[bool]) -> Result<Option<Task>> {
        if !task.has_zero_weights() {
            return Ok(None);
        }
        let positive = task.positive_states();
        let mask = |node: usize| {
            let mut mask = Some(&positive[task.network.zone(node)])
                .filter(|mask| bits::intersects(task.domain(node), mask))?
                .clone();
            self.states[node].into_iter().for_each(|state| bits::insert(&mut mask, state as usize));
            Some((node, mask))
        };
        task.narrowed(is_free.iter().positions(|&is_free| is_free).filter_map(mask), &self.settings.budget)
    }
}
