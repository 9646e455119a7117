//! The order in which a frontier takes the nodes, and where its key keeps each.

use std::cmp::Reverse;

use itertools::Itertools;

use super::frontier::Field;
use crate::base::budget::Budget;
use crate::base::error::{Error, Result};
use crate::base::tuning::TUNING;
use crate::network::Network;

/// A greedy order takes time with the square of the nodes.
const MOST_NODES_FOR_GREEDY: usize = 3000;

/// False if every frontier is surely too wide.
pub(super) fn may_be_narrow(network: &Network) -> bool {
    let longest = network.sites.nodes.extent.into_iter().max().unwrap_or(1) as usize;
    network.nodes() / longest <= 4 * TUNING.widest_frontier
}

pub(super) struct Sequence {
    pub nodes: Vec<usize>,
    /// The step of each node.
    pub step_of: Vec<usize>,
    /// For each node, the first step that bears on it. It is in the frontier from then until its own.
    entry: Vec<usize>,
}

impl Sequence {
    /// The narrowest of some orders of the `wanted` nodes; `None` if that is too wide. Each of the `groups` is tied
    /// together, so all of it enters the frontier with its first node.
    pub fn new(
        network: &Network,
        wanted: &[usize],
        groups: &[Vec<usize>],
        budget: &Budget,
    ) -> Result<Option<Self>> {
        let greedy = (wanted.len() <= MOST_NODES_FOR_GREEDY).then(|| greedy(network.nodes(), wanted, groups));
        let greedy = greedy.map(|nodes| Self::of(network.nodes(), nodes, groups));
        // A straight frontier has fewer keys than a ragged one of the same width.
        let straight = Self::along_axes(network, wanted, groups, budget)?;
        let best = greedy.filter(|greedy| 5 * greedy.widest() < 4 * straight.widest()).unwrap_or(straight);
        Ok((best.widest() <= TUNING.widest_frontier).then_some(best))
    }

    /// The narrowest of the orders that go line by line.
    pub fn along_axes(
        network: &Network,
        wanted: &[usize],
        groups: &[Vec<usize>],
        budget: &Budget,
    ) -> Result<Self> {
        let grid = &network.sites.nodes;
        // An axis of one cell makes no difference to an order.
        let long_axes =
            |axes: &Vec<usize>| axes.iter().copied().filter(|&axis| grid.extent[axis] > 1).collect_vec();
        let mut orders = Vec::new();
        for axes in (0..3).rev().permutations(3).unique_by(long_axes) {
            budget.check()?;
            let mut nodes = wanted.to_vec();
            nodes.sort_by_cached_key(|&node| {
                let point = grid.point(node);
                [0, 1, 2].map(|k| point[axes[k]])
            });
            orders.push(Self::of(network.nodes(), nodes, groups));
        }
        let narrowest =
            orders.into_iter().min_by_key(|order| (order.widest(), order.widths().sum::<usize>()));
        narrowest.ok_or_else(|| Error::internal("a grid has no axes"))
    }

    fn widest(&self) -> usize {
        self.widths().max().unwrap_or(0)
    }

    fn of(all: usize, nodes: Vec<usize>, groups: &[Vec<usize>]) -> Self {
        let mut step_of = vec![usize::MAX; all];
        nodes.iter().enumerate().for_each(|(step, &node)| step_of[node] = step);
        let mut entry = step_of.clone();
        for group in groups {
            let first = group.iter().map(|&node| step_of[node]).min().unwrap_or(0);
            group.iter().for_each(|&node| entry[node] = entry[node].min(first));
        }
        Self { nodes, step_of, entry }
    }

    /// The nodes in the frontier after each step.
    fn widths(&self) -> impl Iterator<Item = usize> {
        let mut entering = vec![0; self.nodes.len()];
        self.nodes.iter().for_each(|&node| entering[self.entry[node]] += 1);
        entering.into_iter().scan(0, |width, more| {
            *width = *width + more - 1;
            Some(*width)
        })
    }

    /// A field of `width` bits for each step's node. Nodes that are never in the frontier together share one.
    pub fn fields(&self, width: u32, used: &mut usize) -> Vec<Field> {
        let mut entering =
            self.nodes.iter().copied().sorted_by_key(|&node| Reverse(self.entry[node])).collect_vec();
        let mut fields = vec![None; self.nodes.len()];
        let mut free = Vec::new();
        for step in 0..self.nodes.len() {
            while let Some(node) = entering.pop_if(|node| self.entry[*node] == step) {
                fields[self.step_of[node]] = Some(free.pop().unwrap_or_else(|| Field::take(used, width)));
            }
            free.extend(fields[step]);
        }
        fields.into_iter().flatten().collect()
    }
}

/// Always the node that brings the fewest others into the frontier, which suits graphs, mirrors and mazes.
fn greedy(all: usize, wanted: &[usize], groups: &[Vec<usize>]) -> Vec<usize> {
    let mut tied: Vec<Vec<usize>> = vec![Vec::new(); all];
    for group in groups {
        group.iter().for_each(|&node| tied[node].extend(group));
    }
    for list in &mut tied {
        list.sort_unstable();
        list.dedup();
    }
    let mut outside = tied.iter().map(Vec::len).collect_vec();
    // When each node entered the frontier. Of two that are equally good, the one that has waited longer goes first.
    let mut entered = vec![usize::MAX; all];
    let mut left = wanted.to_vec();
    let mut order = Vec::new();
    while let Some(place) =
        left.iter().position_min_by_key(|&&node| (entered[node] == usize::MAX, outside[node], entered[node]))
    {
        let node = left.remove(place);
        for &other in &tied[node] {
            if entered[other] == usize::MAX {
                entered[other] = order.len();
                tied[other].iter().for_each(|&third| outside[third] -= 1);
            }
        }
        order.push(node);
    }
    order
}
