//! Deciding nodes one at a time, and taking decisions back. What to do when stuck is the caller's choice.

use std::sync::Arc;

use rand::SeedableRng;

use super::agenda::Agenda;
use super::choice::Chooser;
use super::global::Global;
use super::heuristics::{Choice, Heuristics, Order};
use super::policy::{Counts, Laziness, Policy};
use super::propagators::Propagators;
use super::random::Rng;
use super::steering::Steering;
use super::tally::Tally;
use super::task::Task;
use super::wave::{Conflict, Wave};
use crate::base::bits;
use crate::base::budget::Budget;
use crate::base::error;
use crate::base::tuning::TUNING;
use crate::model::space::Cells;

/// So many nodes are looked at in about the time of a revision.
pub(crate) const NODES_PER_REVISION: u64 = 8;

/// What the agenda, the steering and the strategies keep for each node.
const BYTES_PER_NODE: u64 = 40;

/// A decision, and the mark in the trail just before it.
#[derive(Clone, Copy)]
struct SavePoint {
    mark: usize,
    node: u32,
    state: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Progress {
    Working,
    Solved,
    /// Conflicts keep coming near this node, or with `None`, at no one place. The wave is consistent.
    Stuck(Option<usize>),
    /// Every alternative has been refuted: there is no solution, or no further one. Or else the budget was spent.
    Exhausted,
}

/// Invariant: between calls the wave is consistent, and the agenda and the propagators have seen all of it.
pub(crate) struct Search {
    pub task: Task,
    pub policy: Policy,
    pub rng: Rng,
    pub conflicts: u64,
    /// Whether a node that is reopened keeps a state that the task lacks.
    pub keeps_strays: bool,
    /// If present, every node that changes is added.
    pub changes: Option<Vec<u32>>,
    wave: Wave,
    agenda: Agenda,
    chooser: Chooser,
    steering: Option<Steering>,
    propagators: Propagators,
    save_points: Vec<SavePoint>,
    /// The agenda and the propagators have been told of the trail up to this mark.
    reported: usize,
    /// While a box is open: the mark after its reopening. Only `restore` goes back past it.
    box_mark: Option<usize>,
    /// The start of the trail follows from the task alone, so running out of decisions is a proof.
    can_prove: bool,
    /// The fewest undecided nodes since the search last went back for good, and the conflicts since then.
    fewest_undecided_lately: usize,
    conflicts_without_progress: u64,
    /// The fewest undecided nodes so far, and the work of the steps that each set that record.
    fewest_undecided_ever: usize,
    useful_work: u64,
    restored_nodes: Vec<usize>,
}

impl Search {
    /// `None` if the global constraints fail before any decision. It fails if it is stopped, or is too large.
    pub fn new(
        task: &Task,
        heuristics: Heuristics,
        policy: Policy,
        seed: u64,
        budget: &Budget,
    ) -> error::Result<Option<Self>> {
        budget.reserve(Self::bytes(task), "a search of this grid")?;
        let mut rng = Rng::seed_from_u64(seed);
        let mut wave = task.wave(heuristics, budget);
        wave.laziness = policy.laziness.and_then(|laziness| laziness.suited_to(&task.network));
        let steers = policy.steers && heuristics.steers && heuristics.choice == Choice::Weighted;
        let steers = steers && task.network.target.always_steers;
        let mut search = Self {
            task: task.clone(),
            policy,
            agenda: if policy.sweeps {
                Agenda::sweeping(&wave, &mut rng)
            } else {
                Agenda::new(&wave, heuristics.order, &mut rng)
            },
            chooser: Chooser::new(&wave, heuristics.choice, policy.sweeps),
            steering: steers.then(|| Steering::new(&wave)),
            propagators: Propagators::new(&task.globals, policy.counts, &wave, &mut rng)?,
            wave,
            rng,
            conflicts: 0,
            keeps_strays: false,
            changes: None,
            save_points: Vec::new(),
            reported: 0,
            box_mark: None,
            can_prove: true,
            fewest_undecided_lately: usize::MAX,
            conflicts_without_progress: 0,
            fewest_undecided_ever: usize::MAX,
            useful_work: 0,
            restored_nodes: Vec::new(),
        };
        if search.propagate().is_err() {
            return if budget.was_spent() { Err(Budget::error()) } else { Ok(None) };
        }
        search.commit();
        search.can_prove = true;
        Ok(Some(search))
    }

    /// About how much memory a search takes at its start.
    fn bytes(task: &Task) -> u64 {
        let cells = task.network.sites.space.len();
        let of_global = |global: &Arc<dyn Global>| {
            global.bytes_per_cell() * global.region().map_or(cells, Cells::len) as u64
        };
        let of_globals: u64 = task.globals.iter().map(of_global).sum();
        Wave::bytes(&task.network) + BYTES_PER_NODE * task.network.nodes() as u64 + of_globals
    }

    /// For a search that is kept from one question to the next.
    pub fn renew(&mut self, budget: &Budget) {
        self.wave.renew(budget);
    }

    pub fn budget(&self) -> &Budget {
        self.wave.budget()
    }

    pub fn domains(&self) -> &[u64] {
        &self.wave.domains
    }

    #[inline]
    pub fn domain(&self, node: usize) -> &[u64] {
        self.wave.domain(node)
    }

    #[inline]
    pub fn is_decided(&self, node: usize) -> bool {
        self.wave.is_decided(node)
    }

    pub fn undecided(&self) -> usize {
        self.agenda.undecided
    }

    /// The decisions that can still be taken back.
    pub fn depth(&self) -> usize {
        self.save_points.len()
    }

    /// The node of the latest decision that can still be taken back.
    pub fn last_decided(&self) -> Option<usize> {
        self.save_points.last().map(|point| point.node as usize)
    }

    /// A measure of the time spent that is the same on every machine.
    pub fn work(&self) -> u64 {
        self.wave.revisions
    }

    /// Counts work that the caller has done for this search.
    pub fn charge(&mut self, work: u64) {
        self.wave.revisions += work;
    }

    /// The part of the work that decided more of the grid than was ever decided before.
    pub fn useful_work(&self) -> u64 {
        self.useful_work
    }

    /// The first state of `node`: its only one, once it is decided.
    #[inline]
    pub fn state(&self, node: usize) -> usize {
        bits::first(self.domain(node)).unwrap_or_default()
    }

    /// The first state of every node.
    pub fn states(&self) -> Vec<u32> {
        (0..self.task.network.nodes()).map(|node| self.state(node) as u32).collect()
    }

    /// With counts that are only wished for: how many tiles they are short or over in all, once all is decided.
    pub fn count_error(&self) -> u64 {
        self.propagators.count_error()
    }

    /// A node near which a count that is not met could come nearer.
    pub fn place_to_mend_count(&mut self) -> Option<usize> {
        self.propagators.place_to_mend(&self.wave, &mut self.rng)
    }

    /// With all decided and the counts only preferred: from now on no count may be missed by more than it is
    /// now, and choices lean towards `share` of each, by `strength`.
    pub fn hold_counts(&mut self, share: f64, strength: f64) {
        debug_assert_eq!(self.undecided(), 0);
        self.propagators.hold_counts(share, strength);
    }

    /// Takes back what `hold_counts` asks of the measured constraints. To find that a full box is worse costs the caller
    /// one look at the grid, where the search would try many ways round it.
    pub fn release_measures(&mut self) {
        self.propagators.release_measures();
    }

    /// With all decided and the counts met: they are enforced from now on.
    pub fn enforce_counts(&mut self) {
        debug_assert_eq!(self.count_error(), 0);
        self.hold_counts(1.0, TUNING.count_bias);
        self.policy.counts = Counts::Spread;
    }

    /// From now on, choices lean towards the network's target, whether or not they did.
    pub fn steer(&mut self) {
        self.steering.get_or_insert_with(|| Steering::new(&self.wave));
    }

    /// Steering passes over each of `nodes` until it next changes. That is for background which is yet to be refilled:
    /// otherwise the boxes before it would be crowded, to make up for it.
    pub fn steer_without(&mut self, nodes: impl IntoIterator<Item = usize>) {
        if let Some(steering) = &mut self.steering {
            nodes.into_iter().for_each(|node| steering.forget(&self.task.network, node));
        }
    }

    /// For a search that is lazy already, and has everything decided.
    pub fn set_laziness(&mut self, laziness: Laziness) {
        self.wave.laziness = laziness.suited_to(&self.task.network);
    }

    /// Steering counts these too, which were placed outside the search's grid.
    pub fn inherit(&mut self, tally: &Tally) {
        self.steering.iter_mut().for_each(|steering| steering.tally.extend(tally));
    }

    /// Steering counts every decided node again.
    pub fn steer_by_all(&mut self) {
        self.steering = self.steering.take().map(|_| Steering::new(&self.wave));
    }

    /// How far the decided nodes are from that target, from 0 to 1. For a search that steers.
    pub fn distance(&self) -> f64 {
        self.steering.as_ref().map_or(0.0, |steering| steering.distance(&self.task.network))
    }

    /// As `distance`, for the nodes that no weight by region covers; on a layered map, for those of the ground.
    pub fn ground_distance(&self) -> f64 {
        self.steering.as_ref().map_or(0.0, |steering| steering.tally.distance_in(0, &self.task.network))
    }

    /// Goes over to sweeping, with the user's choice of states and no preference for the background.
    pub fn begin_random_sweep(&mut self) {
        self.agenda = Agenda::sweeping(&self.wave, &mut self.rng);
    }

    /// Goes over from sweeping to the user's order and choice.
    pub fn end_sweep(&mut self, heuristics: Heuristics) {
        self.policy.sweeps = false;
        self.agenda = Agenda::new(&self.wave, heuristics.order, &mut self.rng);
        self.chooser = Chooser::new(&self.wave, heuristics.choice, false);
    }

    /// Makes one decision and follows it up, backtracking if it fails.
    #[inline]
    pub fn step(&mut self) -> Progress {
        self.wave.may_guess = self.policy.guesses;
        let progress = self.decide_or_backtrack();
        self.wave.may_guess = false;
        progress
    }

    #[inline]
    fn decide_or_backtrack(&mut self) -> Progress {
        debug_assert!(self.is_up_to_date());
        let work_before = self.work();
        let (node, state) = match self.next_decision() {
            Ok(Some(decision)) => decision,
            Ok(None) => return Progress::Solved,
            Err(conflict) => return self.backtrack(conflict.place),
        };
        if self.wave.mark() > self.policy.trail_entries.saturating_mul(self.wave.entry_words())
            && self.box_mark.is_none()
        {
            self.forget_older_half();
        }
        if let Err(conflict) = self.decide(node, state) {
            return self.backtrack(conflict.place.or(Some(node)));
        }
        if self.undecided() < self.fewest_undecided_lately {
            self.fewest_undecided_lately = self.undecided();
            self.conflicts_without_progress = 0;
        }
        if self.undecided() < self.fewest_undecided_ever {
            self.fewest_undecided_ever = self.undecided();
            self.useful_work += self.work() - work_before;
        }
        Progress::Working
    }

    /// Makes this decision, for a caller that branches by itself. If it fails, nothing changes and the answer
    /// is false. `retreat` takes it back.
    #[must_use]
    pub fn try_decision(&mut self, node: usize, state: usize) -> bool {
        let is_consistent = self.decide(node, state).is_ok();
        if !is_consistent {
            self.retreat(1);
        }
        is_consistent
    }

    /// Rules out the solution just found, so that the search goes on to the next.
    pub fn reject(&mut self) -> Progress {
        self.backtrack(None)
    }

    /// Takes back the last `count` decisions without ruling them out.
    pub fn retreat(&mut self, count: usize) {
        let depth = self.save_points.len().saturating_sub(count);
        if let Some(point) = self.save_points.get(depth) {
            self.undo(point.mark);
            self.save_points.truncate(depth);
        }
        self.renew_patience();
    }

    /// Makes every decision so far final, and gives `nodes` all their states back, less those that the rest
    /// of the wave rules out. `commit` or `restore` must follow. False if it is a contradiction: the wave is
    /// then as it was.
    #[must_use]
    pub fn open_box(&mut self, nodes: &[usize]) -> bool {
        self.commit();
        let network = self.task.network.clone();
        for &node in nodes {
            let domain = network.domain(&self.task.domains, node);
            // A layered map's task leaves out the objects, and one that reaches out of the box must be able to stay.
            if self.keeps_strays { self.wave.widen(node, domain) } else { self.wave.reset(node, domain) }
        }
        for other in
            nodes.iter().flat_map(|&node| network.links(node).iter().map(move |link| link.target(node)))
        {
            if !self.wave.is_queued(other) {
                self.wave.revise_from(other);
            }
        }
        if self.propagate().is_err() {
            self.restore();
            return false;
        }
        self.box_mark = Some(self.wave.mark());
        true
    }

    /// Makes every change so far final, and closes the box if one is open.
    pub fn commit(&mut self) {
        debug_assert!(self.is_up_to_date());
        self.wave.forget(self.wave.mark());
        self.save_points.clear();
        self.reported = 0;
        self.box_mark = None;
        self.can_prove = false;
        self.renew_patience();
    }

    /// Undoes every change that is not final. If a box is open, that puts back what it held.
    pub fn restore(&mut self) {
        self.undo(0);
        self.commit();
    }

    /// Empties the grid. False if the task fails before any decision.
    #[must_use]
    pub fn restart(&mut self) -> bool {
        if self.can_prove {
            self.retreat(usize::MAX);
            return true;
        }
        let all: Vec<usize> = (0..self.task.network.nodes()).collect();
        let is_consistent = self.open_box(&all);
        self.commit();
        self.can_prove = is_consistent;
        is_consistent
    }

    /// Decides all these nodes at once, as no decision of the search's own. If that fails, nothing changes
    /// and the answer is false.
    pub fn impose(&mut self, states: &[(usize, usize)]) -> bool {
        states.iter().all(|&(node, state)| bits::contains(self.wave.domain(node), state))
            && self.overwrite(states)
    }

    /// As `impose`, whatever states the nodes have left.
    pub fn overwrite(&mut self, states: &[(usize, usize)]) -> bool {
        debug_assert!(self.save_points.is_empty() && !self.can_prove);
        let mark = self.wave.mark();
        states.iter().for_each(|&(node, state)| self.wave.assign(node, state));
        let is_consistent = self.propagate().is_ok();
        if !is_consistent {
            self.undo(mark);
        }
        is_consistent
    }

    /// Replaces the wave by a state for every node. If that is no solution, nothing changes and the answer is false.
    #[must_use]
    pub fn adopt(&mut self, states: &[u32]) -> bool {
        self.commit();
        for (node, state) in states.iter().map(|&state| state as usize).enumerate() {
            if !(self.is_decided(node) && bits::contains(self.wave.domain(node), state)) {
                self.wave.assign(node, state);
            }
        }
        let is_solution = self.propagate().is_ok() && self.is_solved();
        if is_solution {
            self.commit();
        } else {
            self.restore();
        }
        is_solution
    }

    /// Gives every node the best background at once, which is far quicker than sweeping it in node by node. False if
    /// that is no solution, and then nothing changes. It fails if it is stopped.
    pub fn fill_with_background(&mut self) -> error::Result<bool> {
        let network = &self.task.network;
        let suits = |&state: &usize| {
            let is_wanted = network.weights.iter().all(|weights| weights[state] > 0.0);
            is_wanted && (0..network.nodes()).all(|node| bits::contains(self.domain(node), state))
        };
        let Some(background) = self.chooser.favourite().filter(suits) else { return Ok(false) };
        // Every node goes on the trail.
        self.budget().reserve(3 * Wave::bytes(network), "this grid")?;
        Ok(self.adopt(&vec![background as u32; network.nodes()]))
    }

    /// Whether every node is decided, and every constraint holds.
    pub fn is_solved(&mut self) -> bool {
        self.undecided() == 0 && matches!(self.next_decision(), Ok(None))
    }

    #[inline]
    fn next_decision(&mut self) -> Result<Option<(usize, usize)>, Conflict> {
        let network = &*self.task.network;
        let spreads_counts = self.policy.counts != Counts::Enforced && !self.policy.sweeps;
        if let Some(hint) = self.propagators.branching_hint(&self.wave, spreads_counts, &mut self.rng)? {
            let weights = network.weights_at(hint.node);
            let state = self.chooser.choose(&hint.states, |state| weights[state], &[], &mut self.rng);
            return Ok(Some((hint.node, state)));
        }
        // Only the default order may be cut into: the user who names another means it.
        let last_decision =
            self.save_points.last().filter(|_| self.wave.order() == Order::Auto && !self.policy.sweeps);
        let urgent = self
            .steering
            .as_mut()
            .zip(last_decision)
            .and_then(|(s, last)| s.urgent_node(&self.wave, last.mark));
        let Some(node) = urgent.or_else(|| self.agenda.next()) else { return Ok(None) };
        if self.policy.imitates {
            let (state, nodes_seen) = self.chooser.imitate(&self.wave, node, &mut self.rng);
            self.wave.revisions += nodes_seen as u64 / NODES_PER_REVISION;
            return Ok(Some((node, state)));
        }
        let biases = match spreads_counts && !self.propagators.is_empty() {
            true => self.propagators.biases(network.sites.first_cell(node)),
            false => Vec::new(),
        };
        let options = self.wave.domain(node);
        let weights = network.weights_at(node);
        let state = match &self.steering {
            Some(steering) => {
                let factor = steering.factors(network, node);
                let steered = |state: usize| weights[state] * factor(state);
                match steering.pair_factors(network, node) {
                    Some(by_pairs) => self.chooser.choose(
                        options,
                        |state| steered(state) * by_pairs(state),
                        &biases,
                        &mut self.rng,
                    ),
                    None => self.chooser.choose(options, steered, &biases, &mut self.rng),
                }
            }
            None => self.chooser.choose(options, |state| weights[state], &biases, &mut self.rng),
        };
        Ok(Some((node, state)))
    }

    #[inline]
    fn decide(&mut self, node: usize, state: usize) -> Result<(), Conflict> {
        debug_assert!(!self.is_decided(node) && bits::contains(self.domain(node), state));
        self.save_points.push(SavePoint { mark: self.wave.mark(), node: node as u32, state: state as u32 });
        self.wave.assign(node, state);
        self.propagate()
    }

    /// Refutes the last decision, and if that fails too, the one before it.
    fn backtrack(&mut self, place: Option<usize>) -> Progress {
        loop {
            self.can_prove &= !std::mem::take(&mut self.wave.has_guessed);
            self.conflicts += 1;
            self.conflicts_without_progress += 1;
            let Some(point) = self.save_points.pop() else {
                self.undo(self.box_mark.unwrap_or(0));
                return if self.can_prove { Progress::Exhausted } else { Progress::Stuck(place) };
            };
            self.undo(point.mark);
            if self.conflicts_without_progress > self.policy.conflicts_before_stuck {
                return Progress::Stuck(place);
            }
            self.wave.remove(point.node as usize, point.state as usize);
            if self.propagate().is_ok() {
                return Progress::Working;
            }
        }
    }

    /// Propagates the links and the global constraints until none has more to remove.
    #[inline]
    fn propagate(&mut self) -> Result<(), Conflict> {
        loop {
            self.wave.propagate()?;
            let is_watched = self.is_watched();
            while self.reported < self.wave.mark() {
                let node = self.wave.node_at(self.reported);
                self.reported += self.wave.entry_words();
                self.report(node, is_watched);
            }
            self.propagators.enforce(&mut self.wave)?;
            if self.wave.is_settled() {
                return Ok(());
            }
        }
    }

    fn is_up_to_date(&self) -> bool {
        self.wave.is_settled() && self.reported == self.wave.mark()
    }

    fn is_watched(&self) -> bool {
        !self.propagators.is_empty() || self.changes.is_some() || self.chooser.is_watching()
    }

    /// Tells all that follow the wave of a node that has changed.
    #[inline(always)]
    fn report(&mut self, node: usize, is_watched: bool) {
        if let Some(steering) = &mut self.steering
            && (self.wave.is_decided(node) || self.agenda.has_decided(node))
        {
            steering.observe(&self.wave, node);
        }
        self.agenda.update(node, self.wave.key(node));
        if is_watched {
            self.report_to_watchers(node);
        }
    }

    fn report_to_watchers(&mut self, node: usize) {
        self.chooser.observe(&self.wave, node);
        if let Some(changes) = &mut self.changes {
            changes.push(node as u32);
        }
        self.propagators.observe(&self.wave, node);
    }

    fn undo(&mut self, mark: usize) {
        debug_assert!(mark <= self.reported);
        let mut restored = std::mem::take(&mut self.restored_nodes);
        self.wave.undo(mark, |node, at| {
            if at < self.reported {
                restored.push(node);
            }
        });
        self.reported = mark;
        let is_watched = self.is_watched();
        for node in restored.drain(..) {
            self.report(node, is_watched);
        }
        self.restored_nodes = restored;
        self.propagators.after_undo();
    }

    fn renew_patience(&mut self) {
        self.fewest_undecided_lately = usize::MAX;
        self.conflicts_without_progress = 0;
    }

    fn forget_older_half(&mut self) {
        let dropped = self.save_points.len() / 2;
        if dropped == 0 {
            return;
        }
        let mark = self.save_points[dropped].mark;
        self.wave.forget(mark);
        self.save_points.drain(..dropped);
        self.save_points.iter_mut().for_each(|point| point.mark -= mark);
        self.reported -= mark;
        self.can_prove = false;
    }
}
