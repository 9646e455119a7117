//! The last stage of a layered map: putting its objects on ground that is made.
//!
//! The grid is a solution at all times. Objects go in from the largest down, each where the ground round it is most like
//! that which it stood on. One brings along those that touched it in a sample, and they bring theirs, so that trees make
//! woods. A large one that fits nowhere is put down regardless, and the layers under it are made anew.

mod floor;

use std::collections::VecDeque;

use itertools::Itertools;
use log::log;
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use super::block::Block;
use super::options::Settings;
use super::refill::{Refill, fill_at_random, refill};
use super::solver::Solver;
use crate::base::error::Result;
use crate::base::tuning::TUNING;
use crate::layers::sightings::Sighting;
use crate::native::policy::Policy;
use crate::native::search::{NODES_PER_REVISION, Search};
use crate::native::task::Task;
use crate::problem::geometry::{Point, add, points, sub};
use floor::{Floor, Footing};

pub(super) struct Furnisher {
    floor: Floor,
    /// The columns of the area, in a random order.
    places: Vec<Point>,
    /// For each object: how many the area should have, and how many it has.
    wanted: Vec<usize>,
    placed: Vec<usize>,
    /// The objects that are left, the next last.
    waiting: Vec<usize>,
    /// How many places the next has been tried in, and how many times the ground has been made anew for it in vain.
    tried: usize,
    failures: usize,
    /// The furthest that the ground may come to be from the sample's.
    furthest: f64,
}

impl Furnisher {
    /// `search` holds a solution, and is used for every step. Only the nodes of `area` change, within the domains of
    /// `task`. `None` unless the problem is a layered map.
    pub fn new(solver: &Solver, task: &Task, area: Block, search: &mut Search) -> Option<Self> {
        let floor = Floor::new(solver, task, area, search)?;
        search.commit();
        search.policy = Policy::LOCAL;
        search.keeps_strays = true;
        let mut places = points([area.size[0], area.size[1], 1]).map(|at| add(area.corner, at)).collect_vec();
        places.shuffle(&mut search.rng);

        let objects = &floor.layering.objects;
        let wanted = |object: usize| {
            let is_weighted = floor.weights(object).next().is_some();
            let ground = if is_weighted {
                places.iter().map(|&at| floor.weight(object, at)).sum()
            } else {
                places.len() as f64
            };
            (objects[object].count() * ground / floor.layering.area as f64 + search.rng.random::<f64>())
                as usize
        };
        let wanted = (0..objects.len()).map(wanted).collect();
        let placed = floor.census(&places);
        let waiting =
            (0..objects.len()).sorted_by_key(|&object| objects[object].listing.parts.len()).collect();
        let furthest = search.ground_distance() + TUNING.ground_given_to_objects;
        Some(Self { floor, places, wanted, placed, waiting, tried: 0, failures: 0, furthest })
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
        let Some(&object) = self.waiting.last() else { return Ok(false) };
        let layering = self.floor.layering.clone();
        let own = &layering.objects[object].sightings;
        let free =
            own.iter().filter(|&&own| self.floor.can_stand_alone(&layering.sightings[own])).collect_vec();
        let unseen = Sighting { object, ..Sighting::default() };
        let model = free.choose(&mut search.rng).map(|&&own| (Some(own), &layering.sightings[own]));
        let model = model.or(own.is_empty().then_some((None, &unseen)));
        let Some((number, sighting)) = model.filter(|_| self.is_lacking(object) && self.may_go_on(object))
        else {
            self.waiting.pop();
            let next = self.tried % self.places.len();
            self.places.rotate_left(next);
            self.tried = 0;
            self.failures = 0;
            return Ok(true);
        };
        let origin = if self.has_places_left() {
            self.place_best(sighting, search)
        } else {
            self.make_room(sighting, search)?
        };
        if let Some((number, origin)) = number.zip(origin) {
            self.grow(number, origin, search);
        }
        Ok(true)
    }

    pub fn log(&self, settings: &Settings) {
        let [placed, wanted] = [&self.placed, &self.wanted].map(|counts| counts.iter().sum::<usize>());
        let lacking = (0..self.placed.len()).filter(|&object| self.is_lacking(object));
        let name = |object: usize| &self.floor.layering.objects[object].listing.name;
        let lacking = lacking
            .map(|object| format!("; {} lacks {}", name(object), self.wanted[object] - self.placed[object]));
        log!(
            settings.log_level(),
            "objects: {placed} are placed, of {wanted} that are wanted{}",
            lacking.format("")
        );
    }

    fn is_lacking(&self, object: usize) -> bool {
        self.placed[object] < self.wanted[object]
    }

    /// Every place is tried twice: once for the best of several, and once for any that is left.
    fn has_places_left(&self) -> bool {
        self.tried < 2 * self.places.len()
    }

    fn may_go_on(&self, object: usize) -> bool {
        let is_large =
            self.floor.layering.objects[object].listing.parts.len() >= TUNING.fewest_parts_to_make_room;
        self.has_places_left()
            || ((is_large || self.placed[object] == 0) && self.failures < TUNING.tries_to_make_room)
    }

    /// The next place to try an object in, unless weights by region pass it over.
    fn next_place(&mut self, sighting: &Sighting, search: &mut Search) -> Option<Point> {
        let place = self.places[self.tried % self.places.len()];
        self.tried += 1;
        let origin = self.floor.against_its_edges(sighting, place);
        let heaviest: f64 = self.floor.weights(sighting.object).map(|(_, factor)| factor.max(1.0)).product();
        let weight = self.floor.weight(sighting.object, origin);
        (weight >= heaviest || search.rng.random::<f64>() * heaviest < weight).then_some(origin)
    }

    /// Looks for some places where it fits, and takes the one that is most like its setting.
    fn place_best(&mut self, sighting: &Sighting, search: &mut Search) -> Option<Point> {
        let lap_end = (self.tried / self.places.len() + 1) * self.places.len();
        let lacking = self.wanted[sighting.object] - self.placed[sighting.object];
        // Each of those that are lacking gets its share of the first lap to choose from.
        let share = if lap_end > self.places.len() { 0 } else { (lap_end - self.tried) / lacking };
        let first = self.tried;
        let mut found = Vec::new();
        while self.tried < lap_end
            && found.len() < TUNING.places_to_compare
            && (found.is_empty() || self.tried < first + share)
        {
            let origin = self.next_place(sighting, search);
            found.extend(origin.filter(|&origin| self.floor.fits(sighting.object, origin)));
        }
        search.charge((self.tried - first) as u64 / NODES_PER_REVISION + found.len() as u64);
        found.sort_by_cached_key(|&origin| std::cmp::Reverse(self.floor.likeness(sighting, origin)));
        found.into_iter().find(|&origin| self.place(sighting.object, origin, search))
    }

    /// False if it does not fit, or a constraint objects.
    fn place(&mut self, object: usize, origin: Point, search: &mut Search) -> bool {
        let states =
            self.floor.fits(object, origin).then(|| self.floor.states(object, origin, Footing::AsItIs));
        let Some(states) = states.flatten() else { return false };
        if search.overwrite(&states) && search.is_solved() {
            search.commit();
            self.floor.update(states.iter().map(|entry| entry.0), search);
            self.placed[object] += 1;
            return true;
        }
        search.restore();
        false
    }

    /// Puts it down where it nearly fits, and makes anew the ground and the patterns round it.
    fn make_room(&mut self, sighting: &Sighting, search: &mut Search) -> Result<Option<Point>> {
        let object = sighting.object;
        self.failures += 1;
        let places =
            (0..TUNING.places_to_make_room).filter_map(|_| self.next_place(sighting, search)).collect_vec();
        search.charge(places.len() as u64);
        let clear = places.into_iter().filter(|&origin| self.floor.is_clear_of_objects(object, origin));
        let mut best_first =
            clear.sorted_by_cached_key(|&origin| std::cmp::Reverse(self.floor.likeness(sighting, origin)));
        let best = best_first
            .find_map(|origin| Some((origin, self.floor.states(object, origin, Footing::Cleared)?)));
        let Some((origin, states)) = best else { return Ok(None) };

        let nodes = self.floor.nodes_round(object, origin, TUNING.margin_to_make_room);
        // The first of its kind is worth more than the ground.
        let furthest =
            if self.placed[object] == 0 { 1.0 } else { self.furthest.max(search.ground_distance()) };
        let outcome = refill(search, &nodes, |search| {
            Ok(Refill::kept_if(
                search.overwrite(&states) && fill_at_random(search) && search.ground_distance() <= furthest,
            ))
        })?;
        if outcome == Refill::Restored {
            return Ok(None);
        }
        self.floor.update(nodes.into_iter().chain(states.iter().map(|entry| entry.0)), search);
        self.placed[object] += 1;
        self.failures = 0;
        Ok(Some(origin))
    }

    /// Adds the companions of a sighting round its copy at `origin`, and theirs. Each goes on as its own sighting or as
    /// another of its kind, so that a wood is no copy.
    fn grow(&mut self, first: usize, origin: Point, search: &mut Search) {
        let layering = self.floor.layering.clone();
        let sightings = &layering.sightings;
        let mut room = search.rng.random_range(0..sightings[first].cluster.min(TUNING.largest_cluster)) * 2;
        let mut front = VecDeque::from([(first, origin)]);
        while let Some((number, origin)) = front.pop_front() {
            let sighting = &sightings[number];
            for &companion in &sighting.companions {
                let other = &sightings[companion];
                let is_wanted = match other.leans_on.is_empty() {
                    true => room > 0 && other.against.is_empty() && self.is_lacking(other.object),
                    false => {
                        other.leans_on[0] == number
                            && self.placed[other.object] <= 2 * self.wanted[other.object]
                    }
                };
                let place = add(origin, sub(other.origin, sighting.origin));
                if is_wanted
                    && self.floor.weight(other.object, place) > 0.0
                    && self.place(other.object, place, search)
                {
                    room = room.saturating_sub(1);
                    let kin = layering.objects[other.object].sightings.choose(&mut search.rng);
                    front.push_back((kin.copied().unwrap_or(companion), place));
                }
            }
        }
    }
}
