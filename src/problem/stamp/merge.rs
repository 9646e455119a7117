//! Several maps as one. A global id holds within one map only, so tiles are matched by tile set and local id.

use std::sync::Arc;

use itertools::Itertools;

use super::Stamp;
use super::gid::Gid;
use super::map::{Map, TileSet};
use crate::base::error::{Result, refuse};

impl Map {
    /// A map into which all of `stamps` can be [translated](Stamp::translated), if there are any. It has the
    /// layers of the first map that has most, and numbers tiles as the very first does.
    pub fn common<'a>(stamps: impl Iterator<Item = &'a Stamp>) -> Result<Option<Arc<Self>>> {
        let maps = stamps.map(|stamp| &stamp.map).unique_by(|&map| Arc::as_ptr(map)).collect_vec();
        let Some(&fullest) = maps.iter().rev().max_by_key(|map| map.layers.len()) else { return Ok(None) };
        if maps.len() == 1 {
            return Ok(Some(fullest.clone()));
        }
        let mut common = Self { sets: maps[0].sets.clone(), ..Self::clone(fullest) };
        for map in &maps {
            if map.layout.stagger().is_some() != common.layout.stagger().is_some() {
                refuse!("one map is hexagonal or staggered and another is not; use maps of one orientation");
            }
            if common.places_of_layers(map).is_none() {
                let [first, other] =
                    [&common, map].map(|map| map.layers.iter().map(|layer| &layer.name).collect_vec());
                refuse!(
                    "one map has the tile layers {first:?} and another {other:?}; name them alike, or pick some with `layer`"
                );
            }
            map.sets.iter().for_each(|set| common.add_set(set));
        }
        let mut next = 1;
        for set in &mut common.sets {
            set.first = set.first.max(next);
            next = set.first + set.span;
            if next > Gid::LAST_NUMBER {
                refuse!("the maps' tile sets have more tiles than one map can number; use fewer");
            }
        }
        Ok(Some(Arc::new(common)))
    }

    fn add_set(&mut self, set: &TileSet) {
        match self.place_of_set(set) {
            Some(index) => {
                let known = &mut self.sets[index];
                known.span = known.span.max(set.span);
                known.sprites.extend(set.sprites.clone());
                known.traits.extend(set.traits.clone());
            }
            None => self.sets.push(TileSet { first: 0, ..set.clone() }),
        }
    }

    /// Which of this map's tile sets is `set`. Where several are, one that is numbered alike wins.
    fn place_of_set(&self, set: &TileSet) -> Option<usize> {
        let is_same = |known: &TileSet| match (&known.file, &set.file) {
            (Some(known), Some(other)) => known == other,
            _ => known.fingerprint == set.fingerprint,
        };
        self.sets.iter().positions(is_same).min_by_key(|&index| self.sets[index].first != set.first)
    }

    /// This map's id for a tile of `other`. `None` if it lacks that.
    pub fn translated(&self, gid: Gid, other: &Self) -> Option<Gid> {
        let Some((index, local)) = other.locate(gid) else { return Some(Gid::EMPTY) };
        let set = &self.sets[self.place_of_set(&other.sets[index])?];
        (local < set.span).then(|| gid.renumbered(set.first + local))
    }

    /// Which of this map's layers each of `other`'s is: by name, or failing that by order if there are as many.
    fn places_of_layers(&self, other: &Self) -> Option<Vec<usize>> {
        let mut free = (0..self.layers.len()).collect_vec();
        let by_name = other.layers.iter().map(|layer| {
            let index = free.iter().position(|&place| self.layers[place].name == layer.name)?;
            Some(free.remove(index))
        });
        let by_order = || (self.layers.len() == other.layers.len()).then(|| (0..self.layers.len()).collect());
        by_name.collect::<Option<_>>().or_else(by_order)
    }
}

impl Stamp {
    /// The same stack in the layers and ids of `map`. `None` if that lacks one of its layers or tiles.
    pub fn translated(&self, map: &Arc<Map>) -> Option<Self> {
        if Arc::ptr_eq(&self.map, map) {
            return Some(self.clone());
        }
        let mut gids = vec![Gid::EMPTY; map.layers.len()];
        for (&gid, place) in self.gids.iter().zip(map.places_of_layers(&self.map)?) {
            gids[place] = map.translated(gid, &self.map)?;
        }
        Some(Self { gids, map: map.clone() })
    }
}
