//! The last stage of a layered map: putting its objects on ground that is made.
//!
//! The grid is a solution at all times. Objects go in from the largest down, each where the ground round it is most like
//! that which it stood on. One brings along those that touched it in a sample, and they bring theirs, so that trees make
//! woods. A large one that fits nowhere is put down regardless, and the layers under it are made anew.

mod agenda;
mod floor;

use std::cmp::Reverse;
use std::collections::VecDeque;

use itertools::Itertools;
use log::log;
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use super::block::Block;
use super::options::Settings;
use super::refill::{Refill, fill_at_random, refill};
use super::solver::Solver;
use crate::base::error::{Error, Result};
use crate::base::tuning::TUNING;
use crate::layers::sightings::Sighting;
use crate::native::global::Global;
use crate::native::policy::{Counts, Policy};
use crate::native::search::{NODES_PER_REVISION, Search};
use crate::native::task::Task;
use crate::network::Network;
use crate::problem::geometry::{Point, add, points, sub};
use agenda::{Agenda, Turn};
use floor::{Floor, Footing};

pub(super) struct Furnisher {
    floor: Floor,
    agenda: Agenda,
    /// The columns of the area, in a random order.
    places: Vec<Point>,
    /// In this turn: how many places have been tried, and how many times the ground has been made anew in vain.
    tried: usize,
    failures: usize,
    /// The furthest that the ground may come to be from the sample's.
    furthest: f64,
}

/// Whether a constraint is a count that only objects can meet. A search for the ground alone leaves it out.
pub(super) fn is_left_to_objects(global: &dyn Global, network: &Network) -> bool {
    let is_unchosen = |state: usize| network.weights.iter().all(|weights| weights[state] == 0.0);
    let count = global.as_count().filter(|count| count.min > 0 && network.sites.space.is_layered);
    count.is_some_and(|count| count.counted_slots.iter().positions(|&slots| slots > 0).all(is_unchosen))
}

/// A solved `search` again, with the counts of `task` that it left out. It only prefers those. It fails if it is stopped.
pub(super) fn with_all_counts(search: &Search, task: &Task, settings: &Settings) -> Result<Search> {
    let mut bare = search.task.clone();
    bare.globals.clone_from(&task.globals);
    let policy = Policy { counts: Counts::Preferred, ..Policy::LOCAL };
    let mut new = Search::new(&bare, settings.heuristics, policy, settings.seed, &settings.budget)?;
    let new = new.take_if(|new| new.adopt(&search.states()));
    settings.budget.check()?;
    let mut new = new.ok_or_else(|| Error::internal("the ground of a map is no solution"))?;
    new.steer();
    Ok(new)
}

impl Furnisher {
    /// `search` holds a solution, but for counts that it only prefers, and is used for every step. Only the nodes of `area`
    /// change, within the domains of `task`. `None` unless the problem is a layered map.
    pub fn new(solver: &Solver, task: &Task, area: Block, search: &mut Search) -> Option<Self> {
        let floor = Floor::new(solver, task, area, search)?;
        search.commit();
        search.hold_counts(1.0, TUNING.count_bias);
        search.policy = Policy::LOCAL;
        search.keeps_strays = true;
        let mut places = points([area.size[0], area.size[1], 1]).map(|at| add(area.corner, at)).collect_vec();
        places.shuffle(&mut search.rng);
        let agenda = Agenda::new(&floor, &places, &mut search.rng);
        let furthest = search.ground_distance() + TUNING.ground_given_to_objects;
        Some(Self { floor, agenda, places, tried: 0, failures: 0, furthest })
    }

    /// Furnishes all of a solved search's grid at once. It fails if it is stopped.
    pub fn finish(solver: &Solver, task: &Task, search: &mut Search) -> Result<()> {
        if let Some(mut furnisher) =
            Self::new(solver, task, Block::whole(task.network.sites.nodes.extent), search)
        {
            while furnisher.step(search)? {}
        }
        Ok(())
    }

    /// Places one cluster of objects, or finds that one kind has no more room. False once it has ended. It fails if it
    /// is stopped.
    pub fn step(&mut self, search: &mut Search) -> Result<bool> {
        search.budget().check()?;
        let layering = self.floor.layering.clone();
        if let Some((sighting, origin)) = self.agenda.border.pop() {
            let object = layering.sightings[sighting].object;
            if self.place(object, origin, search) || self.place_regardless(object, origin, 1.0, search)? {
                self.agenda.placed[object] -= 1;
            }
            return Ok(true);
        }
        let Some(turn) = self.agenda.turn(&self.floor) else { return Ok(false) };
        let own = &layering.objects[turn.object].sightings;
        let free =
            own.iter().filter(|&&own| self.floor.can_stand_alone(&layering.sightings[own])).collect_vec();
        let unseen = Sighting { object: turn.object, ..Sighting::default() };
        let model = free.choose(&mut search.rng).map(|&&own| (Some(own), &layering.sightings[own]));
        let model = model.or((own.is_empty() || turn.demand.is_some()).then_some((None, &unseen)));
        let Some((number, sighting)) = model.filter(|_| self.may_go_on(turn, search)) else {
            self.agenda.end_turn();
            let next = self.tried % self.places.len();
            self.places.rotate_left(next);
            self.tried = 0;
            self.failures = 0;
            return Ok(true);
        };
        let origin = match self.has_places_left() {
            true => self.place_best(turn, sighting, search),
            false => self.make_room(turn, sighting, search)?,
        };
        if let Some((number, origin)) = number.zip(origin) {
            self.grow(turn, number, origin, search);
        }
        Ok(true)
    }

    pub fn log(&self, settings: &Settings) {
        let Agenda { placed, wanted, .. } = &self.agenda;
        let name = |object: usize| &self.floor.layering.objects[object].listing.name;
        let lacking = (0..placed.len()).filter(|&object| placed[object] < wanted[object]);
        let lacking =
            lacking.map(|object| format!("; {} lacks {}", name(object), wanted[object] - placed[object]));
        let [placed, wanted] = [placed, wanted].map(|counts| counts.iter().sum::<usize>());
        log!(
            settings.log_level(),
            "objects: {placed} are placed, of {wanted} that are wanted{}",
            lacking.format("")
        );
    }

    /// Every place is tried twice: once for the best of several, and once for any that is left.
    fn has_places_left(&self) -> bool {
        self.tried < 2 * self.places.len()
    }

    /// More than the samples have will fit only if they are packed, and not strewn.
    fn is_crowded(&self, turn: Turn) -> bool {
        turn.goal as f64 > TUNING.crowded_objects * self.agenda.usual[turn.object] + 1.0
    }

    fn may_go_on(&self, turn: Turn, search: &Search) -> bool {
        let placed = self.agenda.placed[turn.object];
        let is_large =
            self.floor.layering.objects[turn.object].listing.parts.len() >= TUNING.fewest_parts_to_make_room;
        let may_make_room = (is_large || placed == 0 || turn.demand.is_some() || self.is_crowded(turn))
            && self.failures < TUNING.tries_to_make_room;
        let is_met = turn.demand.is_some() && search.count_error() == 0;
        placed < turn.goal && !is_met && (self.has_places_left() || may_make_room)
    }

    /// The next place to try an object in, unless a region or a weight passes it over.
    fn next_place(&mut self, turn: Turn, sighting: &Sighting, search: &mut Search) -> Option<Point> {
        let place = self.places[self.tried % self.places.len()];
        self.tried += 1;
        let origin = self.floor.against_its_edges(sighting, place);
        let heaviest: f64 = self.floor.weights(turn.object).map(|(_, factor)| factor.max(1.0)).product();
        self.is_welcome(turn, turn.object, origin, heaviest, search).then_some(origin)
    }

    /// For a demand, whether it counts there. Otherwise it is left to chance, by its weight there beside `rival`.
    fn is_welcome(&self, turn: Turn, object: usize, origin: Point, rival: f64, search: &mut Search) -> bool {
        if let Some(demand) = turn.demand {
            return self.floor.counts_towards(demand, object, origin);
        }
        let weight = self.floor.weight(object, origin);
        weight >= rival || search.rng.random::<f64>() * rival < weight
    }

    /// Looks for some places where it fits, and takes the one that is most like its setting.
    fn place_best(&mut self, turn: Turn, sighting: &Sighting, search: &mut Search) -> Option<Point> {
        let lap_end = (self.tried / self.places.len() + 1) * self.places.len();
        let lacking = turn.goal - self.agenda.placed[turn.object];
        // Each of those that are lacking gets its share of the first lap to choose from.
        let share = if lap_end > self.places.len() { 0 } else { (lap_end - self.tried) / lacking };
        let first = self.tried;
        let mut found = Vec::new();
        while self.tried < lap_end
            && found.len() < TUNING.places_to_compare
            && (found.is_empty() || self.tried < first + share)
        {
            let origin = self.next_place(turn, sighting, search);
            found.extend(origin.filter(|&origin| self.floor.fits(turn.object, origin)));
        }
        search.charge((self.tried - first) as u64 / NODES_PER_REVISION + found.len() as u64);
        found.sort_by_cached_key(|&origin| Reverse(self.floor.likeness(sighting, origin)));
        found.into_iter().find(|&origin| self.place(turn.object, origin, search))
    }

    /// False if it does not fit, or a constraint objects.
    fn place(&mut self, object: usize, origin: Point, search: &mut Search) -> bool {
        let states =
            self.floor.fits(object, origin).then(|| self.floor.states(object, origin, Footing::AsItIs));
        let Some(states) = states.flatten() else { return false };
        let is_placed = search.overwrite(&states) && search.is_solved();
        if is_placed {
            search.commit();
            self.note(object, states.iter().map(|entry| entry.0), search);
        } else {
            search.restore();
        }
        is_placed
    }

    /// An object has been placed, and these nodes have changed.
    fn note(&mut self, object: usize, nodes: impl Iterator<Item = usize>, search: &mut Search) {
        self.floor.update(nodes, search);
        self.agenda.placed[object] += 1;
        search.hold_counts(1.0, TUNING.count_bias);
    }

    /// Puts it down where it most nearly fits.
    fn make_room(&mut self, turn: Turn, sighting: &Sighting, search: &mut Search) -> Result<Option<Point>> {
        let object = turn.object;
        self.failures += 1;
        let mut places = Vec::new();
        let last = self.tried + self.places.len();
        while places.len() < TUNING.places_to_make_room && self.tried < last {
            places.extend(
                self.next_place(turn, sighting, search)
                    .filter(|&origin| self.floor.is_clear_of_objects(object, origin)),
            );
        }
        search.charge((self.tried + self.places.len() - last) as u64 / NODES_PER_REVISION);
        places.sort_by_cached_key(|&origin| Reverse(self.floor.likeness(sighting, origin)));
        places.retain(|&origin| self.floor.states(object, origin, Footing::Cleared).is_some());
        // After a failure the next best is tried, since the ground may be unable to change at the best.
        let Some(&origin) = places.get((self.failures - 1) * places.len() / TUNING.tries_to_make_room) else {
            return Ok(None);
        };
        // The first of its kind is worth more than the ground.
        let is_needed = turn.demand.is_some() || self.agenda.placed[object] == 0;
        let furthest = if is_needed { 1.0 } else { self.furthest.max(search.ground_distance()) };
        let is_placed = self.place_regardless(object, origin, furthest, search)?;
        if is_placed {
            self.failures = 0;
        }
        Ok(is_placed.then_some(origin))
    }

    /// Makes anew the ground and the patterns round it, if the ground then is no further than this from the sample's.
    fn place_regardless(
        &mut self,
        object: usize,
        origin: Point,
        furthest: f64,
        search: &mut Search,
    ) -> Result<bool> {
        let states = self
            .floor
            .is_clear_of_objects(object, origin)
            .then(|| self.floor.states(object, origin, Footing::Cleared));
        let Some(states) = states.flatten() else { return Ok(false) };
        let nodes = self.floor.nodes_round(object, origin, TUNING.margin_to_make_room);
        let outcome = refill(search, &nodes, |search| {
            Ok(Refill::kept_if(
                search.overwrite(&states) && fill_at_random(search) && search.ground_distance() <= furthest,
            ))
        })?;
        if outcome == Refill::Kept {
            self.note(object, nodes.into_iter().chain(states.iter().map(|entry| entry.0)), search);
        }
        Ok(outcome == Refill::Kept)
    }

    /// Adds the companions of a sighting round its copy at `origin`, and theirs. Each goes on as any sighting of its
    /// kind, so that a wood is no copy.
    fn grow(&mut self, turn: Turn, first: usize, origin: Point, search: &mut Search) {
        let layering = self.floor.layering.clone();
        let sightings = &layering.sightings;
        let is_crowded = self.is_crowded(turn);
        let largest = sightings[first].cluster.min(TUNING.largest_cluster);
        let mut room = if is_crowded { turn.goal } else { 2 * search.rng.random_range(0..largest) };
        let mut front = VecDeque::from([(first, origin)]);
        while let Some((number, origin)) = front.pop_front().filter(|_| !search.budget().was_spent()) {
            let sighting = &sightings[number];
            let mut has_grown = false;
            for &companion in &sighting.companions {
                let other = &sightings[companion];
                let placed = self.agenda.placed[other.object];
                let usual_goal = if turn.demand.is_some() { 0 } else { self.agenda.wanted[other.object] };
                let goal = if other.object == turn.object { turn.goal } else { usual_goal };
                let is_wanted = match other.leans_on.first() {
                    None => room > 0 && other.against.is_empty() && placed < goal,
                    Some(&support) => support == number && placed <= goal.saturating_mul(2),
                };
                let place = add(origin, sub(other.origin, sighting.origin));
                let rival = self.floor.weight(other.object, origin).max(f64::MIN_POSITIVE);
                if is_wanted
                    && self.is_welcome(turn, other.object, place, rival, search)
                    && self.place(other.object, place, search)
                {
                    room = room.saturating_sub(1);
                    has_grown = true;
                    let kin = layering.objects[other.object].sightings.choose(&mut search.rng);
                    front.push_back((kin.copied().unwrap_or(companion), place));
                }
            }
            // It tries the ways of another of its kind too, so that the wood has few gaps.
            let kin = layering.objects[sighting.object].sightings.choose(&mut search.rng);
            front.extend(
                kin.filter(|_| is_crowded && (has_grown || search.rng.random_bool(0.5)))
                    .map(|&kin| (kin, origin)),
            );
        }
    }
}
