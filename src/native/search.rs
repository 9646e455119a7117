//! Deciding nodes one at a time, and taking decisions back. What to do when stuck is the caller's choice.

use rand::SeedableRng;

use super::agenda::Agenda;
use super::choice::{Chooser, Nudge};
use super::heuristics::Heuristics;
use super::propagators::{Propagator, propagator};
use super::task::Task;
use super::urgency::DECIDED;
use super::wave::{Conflict, Wave};
use crate::base::bits;

/// A generator whose output is the same on every platform.
pub(crate) type Rng = rand_xoshiro::Xoshiro256PlusPlus;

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
    /// Every alternative has been refuted: there is no solution, or no further one.
    Exhausted,
}

/// The wave is consistent between calls.
pub(crate) struct Search {
    pub task: Task,
    pub rng: Rng,
    pub decisions: u64,
    pub conflicts: u64,
    /// Conflicts to take without getting any further, before the search is stuck.
    pub patience: u64,
    /// Words of trail to keep. What is older becomes final.
    pub memory: usize,
    /// Whether to spread counted tiles over the grid. It only slows a search that will try everything.
    pub paced: bool,
    /// If present, every node that changes is added.
    pub changes: Option<Vec<u32>>,
    wave: Wave,
    agenda: Agenda,
    chooser: Chooser,
    propagators: Vec<Box<dyn Propagator>>,
    save_points: Vec<SavePoint>,
    /// The agenda and the propagators have seen the trail up to here.
    seen: usize,
    /// The start of the trail follows from the task alone, so running out of decisions is a proof.
    exact: bool,
    fewest_undecided: usize,
    strikes: u64,
    scratch: Vec<usize>,
}

impl Search {
    /// `None` if the global constraints fail before any decision.
    pub fn new(task: &Task, heuristics: Heuristics, seed: u64) -> Option<Self> {
        let mut rng = Rng::seed_from_u64(seed);
        let wave = Wave::new(task.network.clone(), task.tables.clone(), task.domains.to_vec(), heuristics);
        let mut search = Self {
            task: task.clone(),
            agenda: Agenda::new(&wave, heuristics.order, &mut rng),
            chooser: Chooser::new(&wave, heuristics.choice),
            propagators: task.globals.iter().map(|global| propagator(global, &wave, &mut rng)).collect(),
            wave,
            rng,
            decisions: 0,
            conflicts: 0,
            patience: u64::MAX,
            memory: usize::MAX,
            paced: true,
            changes: None,
            save_points: Vec::new(),
            seen: 0,
            exact: true,
            fewest_undecided: usize::MAX,
            strikes: 0,
            scratch: Vec::new(),
        };
        search.settle().ok()?;
        search.commit();
        search.exact = true;
        Some(search)
    }

    pub fn domains(&self) -> &[u64] {
        &self.wave.domains
    }

    pub fn domain(&self, node: usize) -> &[u64] {
        self.wave.domain(node)
    }

    pub fn is_decided(&self, node: usize) -> bool {
        self.wave.key(node) == DECIDED
    }

    pub fn undecided(&self) -> usize {
        self.agenda.undecided
    }

    /// The decisions that can still be taken back.
    pub fn depth(&self) -> usize {
        self.save_points.len()
    }

    /// A measure of the time spent that is the same on every machine.
    pub fn work(&self) -> u64 {
        self.wave.revisions
    }

    /// The first state of every node.
    pub fn states(&self) -> Vec<u32> {
        let first = |domain: &[u64]| bits::first(domain).unwrap_or_default() as u32;
        self.wave.domains.chunks_exact(self.task.network.words).map(first).collect()
    }

    /// Makes one decision and follows it up, backtracking if it fails.
    #[inline]
    pub fn step(&mut self) -> Progress {
        let (node, state) = match self.decision() {
            Ok(Some(decision)) => decision,
            Ok(None) => return Progress::Solved,
            Err(conflict) => return self.backtrack(conflict, None),
        };
        if self.wave.mark() > self.memory {
            self.forget_older_half();
        }
        self.decisions += 1;
        self.save_points.push(SavePoint { mark: self.wave.mark(), node: node as u32, state: state as u32 });
        self.wave.assign(node, state);
        if let Err(conflict) = self.settle() {
            return self.backtrack(conflict, Some(node));
        }
        if self.agenda.undecided < self.fewest_undecided {
            (self.fewest_undecided, self.strikes) = (self.agenda.undecided, 0);
        }
        Progress::Working
    }

    /// Rules out the solution just found, so that the search goes on to the next.
    pub fn reject(&mut self) -> Progress {
        self.backtrack(Conflict(None), None)
    }

    /// Takes back the last `count` decisions without ruling them out.
    pub fn retreat(&mut self, count: usize) {
        let depth = self.save_points.len().saturating_sub(count);
        if let Some(point) = self.save_points.get(depth) {
            self.undo(point.mark);
            self.save_points.truncate(depth);
        }
        (self.fewest_undecided, self.strikes) = (usize::MAX, 0);
    }

    /// Gives `nodes` all their states back, less those that the rest of the wave rules out, and makes
    /// the result final. If that is a contradiction, nothing changes and the answer is false.
    pub fn reopen(&mut self, nodes: &[usize]) -> bool {
        self.commit();
        self.propagators.iter_mut().for_each(|propagator| propagator.reopening());
        let network = self.task.network.clone();
        let fresh = |wave: &Wave, node: usize| wave.domain(node) != network.domain(&self.task.domains, node);
        for &node in nodes {
            if fresh(&self.wave, node) {
                self.wave.replace(node, network.domain(&self.task.domains, node));
            }
        }
        for &node in nodes {
            network.links(node).iter().for_each(|link| self.wave.touch(link.target(node)));
        }
        self.settle_or_undo()
    }

    /// Empties the grid. False if the task, which may have been replaced, fails before any decision.
    pub fn restart(&mut self) -> bool {
        let all: Vec<usize> = (0..self.task.network.nodes()).collect();
        self.exact = self.reopen(&all);
        self.exact
    }

    /// Decides all these nodes at once and for good. If that fails, nothing changes and the answer is false.
    pub fn impose(&mut self, states: &[(usize, usize)]) -> bool {
        self.commit();
        if !states.iter().all(|&(node, state)| bits::contains(self.wave.domain(node), state)) {
            return false;
        }
        states.iter().for_each(|&(node, state)| self.wave.assign(node, state));
        self.settle_or_undo()
    }

    /// Replaces the wave by a state for every node. If that is no solution, nothing changes and the answer is false.
    pub fn adopt(&mut self, states: impl Iterator<Item = usize>) -> bool {
        self.commit();
        self.propagators.iter_mut().for_each(|propagator| propagator.reopening());
        for (node, state) in states.enumerate() {
            if !(self.is_decided(node) && bits::contains(self.wave.domain(node), state)) {
                self.wave.assign(node, state);
            }
        }
        self.settle_or_undo()
    }

    #[inline]
    fn decision(&mut self) -> Result<Option<(usize, usize)>, Conflict> {
        let network = &*self.task.network;
        for propagator in &mut self.propagators {
            if let Some((node, options)) = propagator.wish(&self.wave, self.paced, &mut self.rng)? {
                return Ok(Some((
                    node,
                    self.chooser.choose(&options, network.weights_at(node), &[], &mut self.rng),
                )));
            }
        }
        let Some(node) = self.agenda.next() else { return Ok(None) };
        let mut nudges: Vec<Nudge<'_>> = Vec::new();
        if self.paced && !self.propagators.is_empty() {
            nudges.extend(
                self.propagators
                    .iter()
                    .filter_map(|propagator| propagator.nudge(network.sites.first_cell(node))),
            );
        }
        Ok(Some((
            node,
            self.chooser.choose(self.wave.domain(node), network.weights_at(node), &nudges, &mut self.rng),
        )))
    }

    /// Refutes the last decision, and if that fails too, the one before it.
    fn backtrack(&mut self, conflict: Conflict, decided: Option<usize>) -> Progress {
        let place = conflict.0.or(decided);
        loop {
            self.conflicts += 1;
            self.strikes += 1;
            let Some(point) = self.save_points.pop() else {
                self.undo(0);
                return if self.exact { Progress::Exhausted } else { Progress::Stuck(place) };
            };
            self.undo(point.mark);
            if self.strikes > self.patience {
                return Progress::Stuck(place);
            }
            self.wave.remove(point.node as usize, point.state as usize);
            if self.settle().is_ok() {
                return Progress::Working;
            }
        }
    }

    /// Propagates the links and the global constraints until none has more to remove.
    #[inline]
    fn settle(&mut self) -> Result<(), Conflict> {
        loop {
            self.wave.propagate()?;
            let watched = self.is_watched();
            while self.seen < self.wave.mark() {
                let node;
                (node, self.seen) = self.wave.changed_at(self.seen);
                self.agenda.update(node, self.wave.key(node));
                if watched {
                    self.report(node);
                }
            }
            // Each propagator must see the changes that the one before it made.
            for propagator in &mut self.propagators {
                if self.wave.is_settled() {
                    propagator.enforce(&mut self.wave)?;
                }
            }
            if self.wave.is_settled() {
                return Ok(());
            }
        }
    }

    fn settle_or_undo(&mut self) -> bool {
        let settled = self.settle().is_ok();
        if !settled {
            self.undo(0);
            self.propagators.iter_mut().for_each(|propagator| propagator.reopening());
        }
        self.commit();
        settled
    }

    fn is_watched(&self) -> bool {
        !self.propagators.is_empty() || self.changes.is_some() || self.chooser.is_watching()
    }

    fn report(&mut self, node: usize) {
        self.chooser.observe(&self.wave, node);
        if let Some(changes) = &mut self.changes {
            changes.push(node as u32);
        }
        self.task.network.sites.for_cells(node, |cell, slot| {
            self.propagators
                .iter_mut()
                .for_each(|propagator| propagator.observe(&self.wave, cell, node, slot));
        });
    }

    fn undo(&mut self, mark: usize) {
        let mut restored = std::mem::take(&mut self.scratch);
        self.wave.undo(mark, |node, at| restored.extend((at < self.seen).then_some(node)));
        self.seen = mark;
        let watched = self.is_watched();
        for node in restored.drain(..) {
            self.agenda.update(node, self.wave.key(node));
            if watched {
                self.report(node);
            }
        }
        self.scratch = restored;
        self.propagators.iter_mut().for_each(|propagator| propagator.undone());
    }

    /// Makes every decision so far final.
    fn commit(&mut self) {
        self.wave.forget(self.wave.mark());
        self.save_points.clear();
        (self.seen, self.exact, self.fewest_undecided, self.strikes) = (0, false, usize::MAX, 0);
    }

    fn forget_older_half(&mut self) {
        let dropped = self.save_points.len() / 2;
        let Some(&SavePoint { mark, .. }) = self.save_points.get(dropped).filter(|_| dropped > 0) else {
            return;
        };
        self.wave.forget(mark);
        self.save_points.drain(..dropped);
        self.save_points.iter_mut().for_each(|point| point.mark -= mark);
        (self.seen, self.exact) = (self.seen - mark, false);
    }
}
