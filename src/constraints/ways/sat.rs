//! See `encodings/ways.md`.

use std::collections::VecDeque;

use itertools::Itertools;

use super::Demands;
use crate::constraints::graph::sat::{Literals, Ranks, Step, Writer};
use crate::sat::cnf::{FALSE, Lit, TRUE};
use crate::sat::encode::Encoder;

/// `steps` are all that may be taken, and the ways to begin.
pub(in crate::constraints) fn encode(
    demands: &Demands,
    steps: impl Iterator<Item = Step>,
    encoder: &mut Encoder<'_>,
) {
    let steps = steps.filter(|step| !step.needs.contains(&FALSE) && step.from != Some(step.to)).collect_vec();
    if demands.min_steps > 0 {
        no_short_way(demands, &steps, encoder.cnf);
    }
    if let Some(every) = &demands.every {
        let reached = reached_cells(demands.is_goal.len(), &steps, encoder.cnf);
        for (cell, mask) in every.terms() {
            let target = encoder.test(cell, Some(mask)).unwrap_or(FALSE);
            encoder.cnf.add([-target, reached[cell % demands.ground_cells]]);
        }
    }
}

/// For each cell, the fewest steps from it to a goal if all could be taken.
fn distances_to_goal(is_goal: &[bool], steps: &[Step]) -> Vec<u32> {
    let sources = steps.iter().filter_map(|step| Some((step.to, step.from?))).into_group_map();
    let mut distances = is_goal.iter().map(|&is_goal| if is_goal { 0 } else { u32::MAX }).collect_vec();
    let mut front: VecDeque<usize> = is_goal.iter().positions(|&is_goal| is_goal).collect();
    while let Some(cell) = front.pop_front() {
        for &source in sources.get(&cell).into_iter().flatten() {
            if distances[source] == u32::MAX {
                distances[source] = distances[cell] + 1;
                front.push_back(source);
            }
        }
    }
    distances
}

/// A helper for each cell and each number of steps below the least, which any walk of that length to the cell makes true.
fn no_short_way(demands: &Demands, steps: &[Step], cnf: &mut Writer<'_>) {
    let cells = demands.is_goal.len();
    let least = demands.min_steps;
    let to_goal = distances_to_goal(&demands.is_goal, steps);
    let mut earlier = vec![FALSE; cells];
    for length in 0..least {
        let mut now = vec![FALSE; cells];
        for Step { from, to, needs } in steps.iter().filter(|step| to_goal[step.to] < least - length) {
            let origin = from.map_or(if length == 0 { TRUE } else { FALSE }, |from| earlier[from]);
            if cnf.is_halted() {
                return;
            } else if origin == FALSE {
                continue;
            }
            if now[*to] == FALSE && !demands.is_goal[*to] {
                now[*to] = cnf.fresh();
            }
            cnf.add(needs.iter().map(|need| -need).chain([-origin, now[*to]]));
        }
        earlier = now;
    }
}

/// For each cell, a literal that implies that a way leads there: it is a beginning, or is entered from one of lower rank.
fn reached_cells(cells: usize, steps: &[Step], cnf: &mut Writer<'_>) -> Vec<Lit> {
    let mut graph = Literals { vertices: vec![None; cells], edges: vec![Vec::new(); cells] };
    steps.iter().filter_map(|step| Some([step.from?, step.to])).for_each(|ends| graph.add(ends, TRUE));
    let ranks = Ranks::new(&graph, cnf);
    let reached = (0..cells).map(|_| cnf.fresh()).collect_vec();
    let mut entries = vec![Vec::new(); cells];
    for Step { from, to, needs } in steps {
        if cnf.is_halted() {
            break;
        }
        let taken = match *from {
            Some(from) => ranks.below(from, *to, cnf),
            None => cnf.fresh(),
        };
        needs.iter().copied().chain(from.map(|from| reached[from])).for_each(|need| cnf.add([-taken, need]));
        entries[*to].push(taken);
    }
    reached
        .iter()
        .zip(entries)
        .for_each(|(&reached, entries)| cnf.add(entries.into_iter().chain([-reached])));
    reached
}
