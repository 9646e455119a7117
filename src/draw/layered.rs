//! A layered map's levels as one flat scene, with its variants drawn and its riders in place.
//!
//! What is drawn on a cell depends on its tile and its place alone. So a saved solution, a part that `from` keeps and
//! two windows of a world all show the same.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::look::Look;
use super::scene::Scene;
use super::sprites::flattened;
use crate::base::error::Result;
use crate::base::limits::Limits;
use crate::layers::riders::{Loads, shift_by};
use crate::layers::{Atom, Layering, Role};
use crate::model::Model;
use crate::problem::art::Art;
use crate::problem::geometry::{Point, add, is_within, points, sub};
use crate::problem::solution::Solution;
use crate::problem::stamp::Stamp;
use crate::problem::stamp::element::Element;
use crate::problem::stamp::gid::Gid;
use crate::solve::options::seed_at;

/// So that the variants and the riders of one cell are drawn apart.
const VARIANT_SEED: u64 = 0;
const RIDER_SEED: u64 = 1;

impl Look {
    /// The same as a stack of a layered map.
    pub(super) fn stacked(self, gids: Vec<Gid>, layering: &Layering, limits: &Limits) -> Result<Self> {
        let stamp = Stamp { gids, map: layering.map.clone() };
        let art = flattened(&stamp, limits)?;
        let empty = stamp.gids.iter().all(|gid| gid.is_empty());
        let color = art.as_ref().map_or(self.color, Art::mean);
        Ok(Self { name: stamp.name(), art, color, empty, large: false, stamp: Some(stamp), ..self })
    }
}

impl Scene {
    /// The scene seen from above. Its looks are those of the atoms, and any others stand for undecided cells.
    pub(super) fn with_layers_merged(mut self, layering: &Layering) -> Result<Self> {
        let extent = [self.extent[0], self.extent[1], 1];
        let mut looks = Vec::new();
        let mut spots = Vec::new();
        let mut known: FxHashMap<(Vec<Gid>, u32), u32> = FxHashMap::default();
        let columns = self.spots.len() / self.extent[2] as usize;
        // A stack, and the look on top of it.
        let mut key = (vec![Gid::EMPTY; layering.levels()], 0);
        for (column, point) in points(extent).enumerate() {
            let gids = &mut key.0;
            gids.fill(Gid::EMPTY);
            let mut top = self.spots[column];
            for spot in self.spots[column..].iter().step_by(columns) {
                let Some(atom) = layering.atoms.get(spot.look as usize).filter(|atom| atom.role != Role::Air)
                else {
                    continue;
                };
                let stack = self.variant(atom, point);
                gids.iter_mut()
                    .zip(stack)
                    .filter(|entry| !entry.1.is_empty())
                    .for_each(|(gid, own)| *gid = *own);
                top = *spot;
            }
            if let Some(look) = self.looks.get(top.look as usize) {
                key.1 = top.look;
                top.look = known.get(&key).copied().unwrap_or(looks.len() as u32);
                if top.look as usize == looks.len() {
                    let is_atom = (key.1 as usize) < layering.atoms.len();
                    let look = look.clone();
                    looks.push(if is_atom {
                        look.stacked(key.0.clone(), layering, &self.limits)?
                    } else {
                        look
                    });
                    known.insert(key.clone(), top.look);
                }
            }
            spots.push(top);
        }
        self.times.clear();
        Ok(Self { extent, looks, spots, ..self })
    }

    /// A number below `count` that belongs to a place in the world.
    fn draw_lot(&self, seed: u64, point: Point, count: u32) -> u32 {
        let place = [0, 1, 2].map(|k| self.origin[k] + i64::from(point[k]));
        (seed_at(seed, place) % u64::from(count)) as u32
    }

    fn variant<'a>(&self, atom: &'a Atom, [x, y, _]: Point) -> &'a [Gid] {
        let mut lot = if atom.stacks.len() > 1 {
            self.draw_lot(VARIANT_SEED, [x, y, atom.level as i32], atom.uses())
        } else {
            0
        };
        let drawn = atom.stacks.iter().find(|(_, uses)| {
            let is_drawn = lot < *uses;
            lot = lot.saturating_sub(*uses);
            is_drawn
        });
        &drawn.unwrap_or(&atom.stacks[0]).0
    }

    /// For each object layer, the objects that come with the solution's tiles, with ids from 1. This is the scene of its
    /// levels.
    pub(super) fn riders_of(
        &self,
        model: &Model,
        layering: &Layering,
        solution: &Solution,
    ) -> Result<Vec<Vec<Element>>> {
        let layout = &layering.map.layout;
        let mut layers = vec![Vec::new(); layering.map.object_layers.len()];
        let reading = model.catalog.read(solution);
        let mut next_id = 1;
        for piece in solution.pieces.iter().take_while(|_| !layering.riders.loads.is_empty()) {
            let first_atom = model.catalog[reading.orientation(piece)?].first_atom().0;
            let Some(Loads { loaded, unloaded }) = layering.riders.loads.get(&first_atom) else { continue };
            let lot = self.draw_lot(RIDER_SEED, piece.origin, loaded.len() as u32 + unloaded);
            let origin = [piece.origin[0], piece.origin[1], 0];
            let Some(load) =
                loaded.get(lot as usize).filter(|_| piece.origin[2] > 0 || self.is_in_the_open(origin))
            else {
                continue;
            };
            let seats = load.iter().map(|rider| (rider, solution.wrapped(add(origin, rider.seat))));
            let load = seats.filter(|&(_, seat)| is_within(self.extent, seat)).collect_vec();
            let ids: FxHashMap<&str, u32> = load
                .iter()
                .zip(next_id..)
                .filter_map(|((rider, _), id)| Some((rider.element.get("id")?, id)))
                .collect();
            for (rider, seat) in &load {
                let mut element = renumbered(&rider.element, next_id, &ids);
                shift_by(&mut element, layout.object_corner(sub(*seat, rider.seat)));
                layers[rider.layer].push(element);
                next_id += 1;
            }
        }
        Ok(layers)
    }

    /// Whether only air is over a cell of the ground.
    fn is_in_the_open(&self, [x, y, _]: Point) -> bool {
        (1..self.extent[2]).all(|level| self.at([x, y, level]).is_none_or(|(_, look)| look.empty))
    }
}

/// A copy with this id. A property that names another object gets its new id from `ids`, or none.
fn renumbered(object: &Element, id: u32, ids: &FxHashMap<&str, u32>) -> Element {
    let mut copy = object.clone().with("id", id);
    copy.visit(&mut |element| {
        if element.get("type") == Some("object") && element.tag != "object" {
            let named = element.get("value").and_then(|old| ids.get(old)).copied();
            element.set("value", named.unwrap_or(0));
        }
    });
    copy
}
