//! The sure pieces are kept up to date. One that is too large is a conflict, and so is one that is too small and cannot grow.
//!
//! Left to chance, a grid is all specks or all one piece. So the propagator leads: it grows each piece that is too small
//! before anything else is decided, begins as many as are wanted at random places, closes each off, and then leans against
//! any more. Their number is measured, since it is known only when the grid is full.

use std::sync::Arc;

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::Patchwork;
use super::pieces::Pieces;
use crate::base::bits;
use crate::base::tuning::TUNING;
use crate::constraints::graph::native::{Edges, STEPS_PER_REVISION};
use crate::native::choice::Bias;
use crate::native::policy::Counts;
use crate::native::propagator::{BranchingHint, Propagator, Setup, Site};
use crate::native::queue::Queue;
use crate::native::random::Rng;
use crate::native::wave::{Conflict, Wave};
use crate::network::Network;
use crate::network::cell_test::{Doubts, Truth};

/// The factor on a state's weight, for each of its cells that would begin a piece that is not wanted.
const UNWANTED: f64 = 1e-6;

/// Invariant: but for the vertices in `changed`, no piece is too large, and each that is too small has a vertex in `growing`.
pub(super) struct PatchesPropagator {
    rule: Arc<Patchwork>,
    edges: Edges,
    pieces: Pieces,
    changed: Queue,
    /// Vertices whose pieces have lost something.
    shrunk: Vec<u32>,
    /// The vertices and edges that may or may not be there.
    doubtful: Doubts,
    growing: Vec<u32>,
    /// Vertices of the newest piece that may have openings.
    unfenced: Vec<u32>,
    plan: Plan,
    /// The vertex at which a piece was last begun, and the size that it is to have.
    sprout: Option<(usize, u64)>,
    /// No place for a new piece was found, and nothing has been reopened since.
    is_crowded: bool,
    /// A full grid that misses the number of pieces by more is a conflict.
    most_error: u64,
}

/// What a search aims for, within the bounds.
struct Plan {
    pieces: u64,
    /// What those cover together.
    cells: u64,
    /// Whether they are to be all. If not, samples shape the rest, or the bounds leave it free.
    is_whole: bool,
}

impl Plan {
    fn new(rule: &Patchwork, network: &Network) -> Self {
        let (pieces, cells) = (&rule.bounds.pieces, &rule.bounds.cells);
        let weights = &network.weights[0];
        let of_members: f64 =
            weights.iter().zip(&rule.member_slots).map(|(weight, &slots)| weight * f64::from(slots)).sum();
        let share =
            of_members / network.sites.slots() as f64 / weights.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        let area = share * network.nodes() as f64;
        let has_samples = network.target.always_steers && !network.target.is_by_weight;
        if has_samples || (*cells.start() <= 1 && *pieces.end() == u64::MAX) {
            let cells = if *pieces.start() > 1 { area * TUNING.share_of_needed_pieces } else { 0.0 };
            return Self { pieces: *pieces.start(), cells: cells as u64, is_whole: false };
        }
        let least = (*cells.start()).max(1) as f64;
        let usual = (least * (*cells.end() as f64).min(16.0 * least)).sqrt();
        let pieces = ((area / usual).round() as u64).clamp(*pieces.start(), *pieces.end());
        Self { pieces, cells: area as u64, is_whole: true }
    }
}

impl PatchesPropagator {
    pub fn new(rule: Arc<Patchwork>, setup: Setup<'_>) -> Self {
        let vertices = rule.graph.vertices();
        Self {
            edges: Edges::new(rule.graph.clone()),
            pieces: Pieces::new(vertices),
            changed: Queue::new(vertices),
            shrunk: Vec::new(),
            doubtful: Doubts::default(),
            growing: Vec::new(),
            unfenced: Vec::new(),
            plan: Plan::new(&rule, &setup.wave.network),
            sprout: None,
            is_crowded: false,
            most_error: if setup.counts == Counts::Preferred { u64::MAX } else { 0 },
            rule,
        }
    }

    fn update_pieces(&mut self) {
        while let Some(vertex) = self.shrunk.pop() {
            self.pieces.dissolve(vertex as usize).into_iter().for_each(|member| self.changed.push(member));
        }
        self.changed.iter().for_each(|vertex| self.pieces.update(vertex, &self.edges));
    }

    /// If there are too many pieces: the smallest, which is the easiest to do without.
    fn surplus_piece(&self) -> Option<&[u32]> {
        let has_too_many = self.pieces.count() > *self.rule.bounds.pieces.end();
        self.pieces.all().filter(|_| has_too_many).min_by_key(|piece| piece.len())
    }

    fn size_at(&self, vertex: usize) -> u64 {
        self.pieces.with(vertex).len() as u64
    }

    /// Each edge of `vertex` that may yet make its piece larger, with the vertex at its other end.
    fn openings(&self, vertex: usize) -> impl Iterator<Item = (usize, usize)> + Clone {
        let is_open = move |&(edge, other): &(usize, usize)| {
            self.edges.truths[edge] == Truth::Maybe && self.pieces.label(other) != self.pieces.label(vertex)
        };
        self.edges.graph.around(vertex).filter(is_open)
    }

    fn rim(&self, vertex: usize) -> impl Iterator<Item = (usize, usize)> {
        self.pieces.with(vertex).iter().rev().flat_map(|&member| self.openings(member as usize))
    }

    /// Whether `vertex` lies beside a piece other than the one with `label`.
    fn is_beside_another(&self, vertex: usize, label: Option<u32>) -> bool {
        let neighbours =
            self.edges.graph.around(vertex).filter(|&(edge, _)| self.edges.truths[edge] != Truth::No);
        neighbours.filter_map(|(_, other)| self.pieces.label(other)).any(|theirs| Some(theirs) != label)
    }

    /// As `is_beside_another`, but within two steps, joined or not. Pieces that meet at a corner look like one.
    fn is_near_another(&self, vertex: usize, label: Option<u32>) -> bool {
        let around = |vertex: usize| self.edges.graph.around(vertex).map(|(_, other)| other);
        let near = around(vertex).flat_map(|next| around(next).chain([next]));
        near.filter_map(|other| self.pieces.label(other)).any(|theirs| Some(theirs) != label)
    }

    fn squared_distance(&self, a: usize, b: usize) -> i64 {
        let grid = &self.edges.graph.members.grid;
        (0..3).map(|k| i64::from(grid.point(a)[k] - grid.point(b)[k]).pow(2)).sum()
    }

    /// A decision that makes the piece at `vertex` larger. Unless it `must`, it keeps clear of the other pieces.
    fn growth(&self, vertex: usize, must: bool, wave: &Wave, rng: &mut Rng) -> Option<BranchingHint> {
        let piece = self.pieces.with(vertex);
        let label = self.pieces.label(vertex);
        let is_clear = |&(_, other): &(usize, usize)| !self.is_near_another(other, label);
        // Trying members at random finds the rim of a large piece sooner than a walk through it would.
        let tried = (0..TUNING.tries_for_frontier).filter_map(|_| {
            let openings: Vec<_> = self.openings(*piece.choose(rng)? as usize).filter(is_clear).collect();
            openings.choose(rng).copied()
        });
        let centre = *piece.first()? as usize;
        let distance = |&(_, other): &(usize, usize)| self.squared_distance(centre, other);
        let nearest = tried.take(TUNING.rim_cells_compared).min_by_key(distance);
        let (edge, _) = nearest
            .or_else(|| self.rim(vertex).find(is_clear))
            .or_else(|| self.rim(vertex).next().filter(|_| must))?;
        self.edges.hint_for(edge, wave)
    }

    /// A decision that closes the newest piece off, so that it does not run into another.
    fn fencing(&mut self, wave: &Wave) -> Option<BranchingHint> {
        while let Some(vertex) = self.unfenced.last().map(|&vertex| vertex as usize) {
            let is_undecided = |&other: &usize| self.edges.members[other] == Truth::Maybe;
            let gap = self.openings(vertex).map(|opening| opening.1).find(is_undecided);
            if let Some(gap) = gap.filter(|_| self.pieces.label(vertex).is_some()) {
                let others = bits::complement(self.edges.graph.members.mask(gap)?);
                return Some(BranchingHint::at(gap, &others, wave));
            }
            self.unfenced.pop();
        }
        None
    }

    /// A decision that begins a piece, as far from the others as a few tries can find.
    fn sprouting(&mut self, wave: &Wave, rng: &mut Rng) -> Option<BranchingHint> {
        let vertices = self.edges.graph.vertices();
        let is_free = |&vertex: &usize| {
            self.edges.members[vertex] == Truth::Maybe && !self.is_beside_another(vertex, None)
        };
        let first = rng.random_range(0..vertices);
        let tried = (0..TUNING.tries_for_frontier).map(|_| rng.random_range(0..vertices)).filter(is_free);
        let room = |&vertex: &usize| {
            let others = self.pieces.all().take(TUNING.pieces_compared);
            others.map(|piece| self.squared_distance(vertex, piece[0] as usize)).min()
        };
        let roomiest = tried.take(TUNING.rim_cells_compared).max_by_key(room);
        let found = roomiest.or_else(|| (first..vertices).chain(0..first).find(is_free));
        self.is_crowded = found.is_none();
        let vertex = found?;
        let cells = &self.rule.bounds.cells;
        let left = self.plan.cells.saturating_sub(self.pieces.covered as u64);
        let usual = left as f64 / (self.plan.pieces - self.pieces.count()) as f64;
        self.sprout =
            Some((vertex, ((usual * rng.random_range(0.5..1.5)) as u64).clamp(*cells.start(), *cells.end())));
        Some(BranchingHint::at(vertex, self.edges.graph.members.mask(vertex)?, wave))
    }
}

fn conflict_at(vertex: usize, wave: &Wave) -> Conflict {
    Conflict::at(wave.network.sites.site(vertex).0)
}

impl Propagator for PatchesPropagator {
    fn observe(&mut self, wave: &Wave, site: Site) {
        let Self { edges, rule, changed, shrunk, doubtful, is_crowded, .. } = self;
        let mut note = |vertices: [u32; 2], old: Truth, new: Truth| {
            doubtful.note(old, new);
            *is_crowded &= new != Truth::Maybe;
            vertices.into_iter().for_each(|vertex| changed.push(vertex));
            shrunk.extend((old == Truth::Yes).then_some(vertices[0]));
        };
        let old = edges.members[site.cell];
        edges.observe(wave, site, |edge, old, new| note(rule.graph.ends[edge], old, new));
        if edges.members[site.cell] != old {
            note([site.cell as u32; 2], old, edges.members[site.cell]);
        }
    }

    fn enforce(&mut self, wave: &mut Wave) -> Result<(), Conflict> {
        self.update_pieces();
        wave.charge((std::mem::take(&mut self.pieces.work) / STEPS_PER_REVISION) as u64)?;
        let bounds = &self.rule.bounds;
        let mut last_label = None;
        while let Some(vertex) = self.changed.first() {
            let label = self.pieces.label(vertex);
            if label.is_some() && std::mem::replace(&mut last_label, label) != label {
                let is_small = self.size_at(vertex) < *bounds.cells.start();
                if self.size_at(vertex) > *bounds.cells.end()
                    || (is_small && self.rim(vertex).next().is_none())
                {
                    return Err(conflict_at(vertex, wave));
                }
                let is_listed =
                    self.growing.last().is_some_and(|&last| self.pieces.label(last as usize) == label);
                self.growing.extend((is_small && !is_listed).then_some(vertex as u32));
            }
            let is_newest =
                label.is_some() && self.sprout.is_some_and(|sprout| self.pieces.label(sprout.0) == label);
            self.unfenced.extend((is_newest && *bounds.pieces.start() > 1).then_some(vertex as u32));
            self.changed.drop_first();
        }
        if self.error() <= self.most_error {
            return Ok(());
        }
        Err(self
            .surplus_piece()
            .map_or(Conflict { place: None }, |piece| conflict_at(piece[0] as usize, wave)))
    }

    fn after_undo(&mut self) {
        // A box that is put back leaves a full grid, whose error is asked for next.
        if self.doubtful.are_settled() {
            self.update_pieces();
        }
    }

    fn error(&self) -> u64 {
        let (count, wanted) = (self.pieces.count(), &self.rule.bounds.pieces);
        let miss = count.abs_diff(count.clamp(*wanted.start(), *wanted.end()));
        if self.doubtful.are_settled() { miss } else { 0 }
    }

    fn hold(&mut self, _share: f64, _strength: f64) {
        self.most_error = self.error();
    }

    fn release(&mut self) {
        self.most_error = u64::MAX;
    }

    fn cell_to_mend(&self, _wave: &Wave, rng: &mut Rng) -> Option<usize> {
        // The smallest piece may be one that the rules force.
        let surplus =
            self.surplus_piece().filter(|_| rng.random_bool(0.5)).and_then(|piece| piece.choose(rng));
        Some(
            surplus
                .map_or_else(|| rng.random_range(0..self.edges.graph.vertices()), |&vertex| vertex as usize),
        )
    }

    fn branching_hint(
        &mut self,
        wave: &Wave,
        for_looks: bool,
        rng: &mut Rng,
    ) -> Result<Option<BranchingHint>, Conflict> {
        while let Some(&vertex) = self.growing.last() {
            let is_small = (1..*self.rule.bounds.cells.start()).contains(&self.size_at(vertex as usize));
            match is_small.then(|| self.growth(vertex as usize, true, wave, rng)).flatten() {
                Some(hint) => return Ok(Some(hint)),
                None => self.growing.pop(),
            };
        }
        let short = self.sprout.filter(|&(vertex, size)| for_looks && self.size_at(vertex) < size);
        if let Some(hint) = short.and_then(|(vertex, _)| self.growth(vertex, false, wave, rng)) {
            return Ok(Some(hint));
        }
        if let Some(hint) = self.fencing(wave) {
            return Ok(Some(hint));
        }
        self.sprout = None;
        let wanted = if for_looks { self.plan.pieces } else { *self.rule.bounds.pieces.start() };
        Ok((self.pieces.count() < wanted && !self.is_crowded).then(|| self.sprouting(wave, rng)).flatten())
    }

    fn bias(&self, cell: usize) -> Option<Bias<'_>> {
        let is_at_piece = self.pieces.label(cell).is_some() || self.is_beside_another(cell, None);
        let has_enough = self.pieces.count() >= *self.rule.bounds.pieces.end() && !is_at_piece;
        (self.plan.is_whole || has_enough)
            .then_some(Bias { exponents: &self.rule.member_slots, factor: UNWANTED })
    }
}
