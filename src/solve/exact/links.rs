//! A frontier for any network. A step decides one node, and the key has the states left to each node ahead.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::counters::{self, Counters};
use super::frontier::{Field, Machine, Room};
use super::sequence::Sequence;
use crate::base::bits::{self, Bits};
use crate::base::budget::Budget;
use crate::base::error::Result;
use crate::native::task::Task;

/// A key names a node's domain by a number of this many bits, or fewer if it has few states.
const WIDEST_FIELD: u32 = 16;
/// About what remembering one domain or one narrowing takes, beside the domain itself.
const BYTES_PER_MEMO: u64 = 48;

/// A link to a node that is decided later.
struct Ahead {
    step: usize,
    relation: usize,
    /// What each of its domains becomes beside each class of states; `None` if nothing is left.
    narrowed: FxHashMap<(u16, u32), Option<u16>>,
}

/// The domains that one node has had. Number 0 is its first.
struct Domains {
    sets: Vec<Bits>,
    numbers: FxHashMap<Bits, u16>,
}

pub(super) struct Links {
    task: Task,
    order: Sequence,
    // These four are by step.
    fields: Vec<Field>,
    ahead: Vec<Vec<Ahead>>,
    domains: Vec<Domains>,
    gains: Vec<FxHashMap<usize, Vec<(usize, u64)>>>,
    counters: Counters,
    next: Vec<u64>,
    bytes: u64,
}

impl Links {
    /// `None` if the task has a global constraint that is no count, or is too wide.
    pub fn new(task: &Task, budget: &Budget) -> Result<Option<Self>> {
        let network = &*task.network;
        let Some(counts) = counters::counts(task) else { return Ok(None) };
        let nodes = (0..network.nodes()).collect_vec();
        // The task is arc consistent, so a node with one state agrees with all that its neighbours have left.
        let is_open = |node: usize| bits::count(task.domain(node)) > 1;
        let open_links = |node: usize| {
            network
                .links(node)
                .iter()
                .filter(move |link| link.delta != 0 && is_open(node) && is_open(link.target(node)))
        };
        let pairs =
            nodes.iter().flat_map(|&node| open_links(node).map(move |link| vec![node, link.target(node)]));
        let pairs = pairs.filter(|pair| pair[0] < pair[1]).collect_vec();
        let Some(order) = Sequence::new(network, &nodes, &pairs, budget)? else { return Ok(None) };

        let ahead = |&node: &usize| {
            let later =
                open_links(node).map(|link| (order.step_of[link.target(node)], link.relation as usize));
            let later = later.filter(|entry| entry.0 > order.step_of[node]);
            later.map(|(step, relation)| Ahead { step, relation, narrowed: FxHashMap::default() }).collect()
        };
        let first_domains = |&node: &usize| {
            let loops = network.links(node).iter().filter(|link| link.delta == 0);
            let suits_itself = |&state: &usize| {
                loops.clone().all(|link| {
                    network.relations[link.relation as usize].row(state).contains(&(state as u32))
                })
            };
            let first = bits::collect(network.words, bits::members(task.domain(node)).filter(suits_itself));
            Domains { sets: vec![first.clone()], numbers: FxHashMap::from_iter([(first, 0)]) }
        };
        let gains_at = |&node: &usize| {
            let all = bits::members(task.domain(node))
                .map(|state| (state, counters::gains(task, &counts, node, state)));
            all.filter(|entry| !entry.1.is_empty()).collect()
        };
        let gains: Vec<FxHashMap<usize, Vec<(usize, u64)>>> = budget.map(&order.nodes, gains_at)?;
        let any_gains = gains.iter().map(|gains| gains.values().flatten().copied().collect()).collect_vec();
        let mut used = 0;
        let fields = order.fields((network.states as u32).clamp(1, WIDEST_FIELD), &mut used);
        let bounds = counts.iter().map(|count| [count.min, count.max]).collect_vec();
        let counters = Counters::new(&bounds, &any_gains, &mut used);
        Ok(Some(Self {
            task: task.clone(),
            fields,
            ahead: budget.map(&order.nodes, ahead)?,
            domains: budget.map(&order.nodes, first_domains)?,
            order,
            gains,
            counters,
            next: vec![0; used.div_ceil(64).max(1)],
            bytes: 0,
        }))
    }
}

enum Narrowed {
    To(u16),
    Empty,
    OutOfNumbers,
}

impl Domains {
    /// The number of what is left of domain `number` within `row`.
    fn narrow(&mut self, number: u16, row: &[u32]) -> Narrowed {
        let before = &self.sets[usize::from(number)];
        let left = row.iter().map(|&state| state as usize).filter(|&state| bits::contains(before, state));
        let left = bits::collect(before.len(), left);
        if bits::is_empty(&left) {
            return Narrowed::Empty;
        }
        let Ok(unused) = u16::try_from(self.sets.len()) else { return Narrowed::OutOfNumbers };
        let number = *self.numbers.entry(left.clone()).or_insert(unused);
        if usize::from(number) == self.sets.len() {
            self.sets.push(left);
        }
        Narrowed::To(number)
    }
}

impl Machine for Links {
    fn steps(&self) -> usize {
        self.fields.len()
    }

    fn key_words(&self) -> usize {
        self.next.len()
    }

    fn expand(&mut self, step: usize, key: &[u64], emit: &mut dyn FnMut(u32, &[u64])) -> Room {
        let network = &*self.task.network;
        let next = &mut self.next;
        let (decided, later) = self.domains.split_at_mut(step + 1);
        'states: for state in bits::members(&decided[step].sets[self.fields[step].get(key) as usize]) {
            next.copy_from_slice(key);
            self.fields[step].set(next, 0);
            for link in &mut self.ahead[step] {
                let field = self.fields[link.step];
                let relation = &network.relations[link.relation];
                let question = (field.get(next) as u16, relation.class_of[state]);
                let narrowed = match link.narrowed.get(&question) {
                    Some(&known) => known,
                    None => {
                        let new = match later[link.step - step - 1].narrow(question.0, relation.row(state)) {
                            Narrowed::To(number) => Some(number),
                            Narrowed::Empty => None,
                            Narrowed::OutOfNumbers => return Room::Exhausted,
                        };
                        self.bytes += BYTES_PER_MEMO + 16 * network.words as u64;
                        link.narrowed.insert(question, new);
                        new
                    }
                };
                let Some(number) = narrowed else { continue 'states };
                field.set(next, number.into());
            }
            if self.counters.advance(step, self.gains[step].get(&state).map_or(&[], Vec::as_slice), next) {
                emit(state as u32, next);
            }
        }
        Room::Enough
    }

    fn states(&self, choices: &[u32]) -> Vec<u32> {
        self.order.step_of.iter().map(|&step| choices[step]).collect()
    }

    fn bytes(&self) -> u64 {
        self.bytes
    }
}
