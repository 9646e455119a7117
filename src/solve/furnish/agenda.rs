//! Which object is placed next, and how many of it.
//!
//! The borders that `sides` asks for come first, then what a `count` demands, and then all the objects from the largest
//! down, as densely as the samples have them.

use itertools::Itertools;
use rand::RngExt;

use super::floor::Floor;
use crate::model::fact::Fact;
use crate::native::random::Rng;
use crate::problem::geometry::Point;

#[derive(Clone, Copy)]
pub(super) struct Turn {
    pub object: usize,
    /// It ends when so many are placed, or there is no more room.
    pub goal: usize,
    /// The number of the fact that demands them, if a constraint does.
    pub demand: Option<usize>,
}

pub(super) struct Agenda {
    /// Sightings on the samples' borders, each with a place for a copy. The next is last.
    pub border: Vec<(usize, Point)>,
    /// For each object: how many the area should have, and how many it has beside those of the border.
    pub wanted: Vec<usize>,
    pub placed: Vec<usize>,
    /// For each object, how many the area would have if it were like the samples.
    pub usual: Vec<f64>,
    /// The counts that are left, the next last, and by how much that was short when its turns were last planned.
    demands: Vec<usize>,
    last_shortfall: f64,
    /// The next is last.
    turns: Vec<Turn>,
    has_planned_all: bool,
}

impl Agenda {
    /// `places` are the columns of the area.
    pub fn new(floor: &Floor, places: &[Point], rng: &mut Rng) -> Self {
        let layering = &floor.layering;
        let objects = &layering.objects;
        let border = floor.border();
        let on_border =
            border.iter().map(|entry| entry.0).unique().counts_by(|own| layering.sightings[own].object);
        let scale = places.len() as f64 / layering.area as f64;
        let wanted = |number: usize| {
            let sightings = &objects[number].sightings;
            let inland = 1.0 - *on_border.get(&number).unwrap_or(&0) as f64 / sightings.len().max(1) as f64;
            // One that needs an edge has only the length of that to spread over.
            let needs_edge =
                sightings.iter().map(|&own| layering.sightings[own].against.is_empty()).all_equal_value()
                    == Ok(false);
            let scale = if needs_edge { scale.sqrt() } else { scale };
            let mean = objects[number].count() * inland * scale * floor.mean_weight(number, places);
            (mean + rng.random::<f64>()) as usize
        };
        let is_demand =
            |fact: &Fact| matches!(fact, Fact::Count { tiles, .. } if tiles[..objects.len()].contains(&true));
        Self {
            wanted: (0..objects.len()).map(wanted).collect(),
            placed: floor.census(places),
            usual: objects.iter().map(|object| object.sightings.len() as f64 * scale).collect(),
            border,
            demands: floor.facts().iter().positions(is_demand).collect(),
            last_shortfall: f64::INFINITY,
            turns: Vec::new(),
            has_planned_all: false,
        }
    }

    /// `None` once all have had theirs.
    pub fn turn(&mut self, floor: &Floor) -> Option<Turn> {
        while self.turns.is_empty() && !self.has_planned_all {
            let objects = &floor.layering.objects;
            self.turns = match self.demands.last() {
                Some(&demand) => self.turns_to_meet(demand, floor),
                None => {
                    self.has_planned_all = true;
                    (0..objects.len())
                        .map(|object| Turn { object, goal: self.wanted[object], demand: None })
                        .collect()
                }
            };
            self.turns.sort_by_key(|turn| objects[turn.object].listing.parts.len());
        }
        self.turns.last().copied()
    }

    pub fn end_turn(&mut self) {
        self.turns.pop();
    }

    /// Shares out what a count lacks among its objects, by how common each is. None once it is met, or the last turns
    /// have brought it no nearer.
    fn turns_to_meet(&mut self, demand: usize, floor: &Floor) -> Vec<Turn> {
        let objects = &floor.layering.objects;
        let (members, shortfall) = floor.shortfall(demand);
        if shortfall == 0.0 || shortfall >= std::mem::replace(&mut self.last_shortfall, shortfall) {
            self.demands.pop();
            self.last_shortfall = f64::INFINITY;
            return Vec::new();
        }
        let total: f64 = members.iter().map(|&object| objects[object].count()).sum();
        let turn = |&object: &usize| {
            let share =
                if total > 0.0 { objects[object].count() / total } else { 1.0 / members.len() as f64 };
            Turn {
                object,
                goal: self.placed[object].saturating_add((share * shortfall).ceil() as usize),
                demand: Some(demand),
            }
        };
        members.iter().map(turn).collect()
    }
}
