//! What the server holds for one open page: its latest solve, and the maps that its history names.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::run::Run;
use crate::base::budget::Cancel;
use crate::problem::solution::Solution;

/// Once a page's maps have more tiles than this in all, those that it has not asked for longest are dropped.
const MOST_TILES: usize = 1 << 24;
/// About how long a placed tile is in JSON.
const BYTES_PER_TILE: usize = 40;

/// No two maps have one id, so a page that was forgotten never gets another's by an old id.
static NEXT_ID: AtomicU64 = AtomicU64::new(1);

#[derive(Clone)]
pub(super) enum Map {
    Solved(Arc<Solution>),
    /// The text of a file. It can be read only beside a problem, and the page's may have an error.
    Saved(Arc<str>),
}

impl Map {
    fn tile_count(&self) -> usize {
        match self {
            Self::Solved(solution) => solution.pieces.len(),
            Self::Saved(text) => text.len() / BYTES_PER_TILE,
        }
    }

    fn is(&self, other: &Solution) -> bool {
        let Self::Solved(own) = self else { return false };
        own.size == other.size
            && own.pieces.iter().eq(other.pieces.iter())
            && own.forms == other.forms
            && own.interiors == other.interiors
    }
}

#[derive(Default)]
pub(super) struct Page {
    /// The page numbers its solves by its clock, since requests may overtake each other.
    pub serial: u64,
    pub cancel: Cancel,
    /// `None` while it is compiled, and if that has failed.
    pub run: Option<Arc<Run>>,
    /// With their ids. The last is the one that was used last.
    maps: VecDeque<(u64, Map)>,
}

impl Page {
    pub fn map(&mut self, id: Option<u64>) -> Option<Map> {
        let index = self.maps.iter().position(|entry| Some(entry.0) == id)?;
        let entry = self.maps.remove(index)?;
        self.maps.push_back(entry.clone());
        Some(entry.1)
    }

    pub fn add_map(&mut self, map: Map) -> u64 {
        let id = NEXT_ID.fetch_add(1, Ordering::Relaxed);
        self.maps.push_back((id, map));
        let mut tiles: usize = self.maps.iter().map(|entry| entry.1.tile_count()).sum();
        while tiles > MOST_TILES && self.maps.len() > 2 {
            tiles -= self.maps.pop_front().map_or(0, |entry| entry.1.tile_count());
        }
        id
    }

    /// Puts what a map was read as in the place of its text.
    pub fn set_solution(&mut self, id: u64, solution: &Solution) {
        if let Some((_, map @ Map::Saved(_))) = self.maps.iter_mut().find(|entry| entry.0 == id) {
            *map = Map::Solved(Arc::new(solution.clone()));
        }
    }

    /// The id for a new solution. It is `earlier` if the map is unchanged, so that the page has nothing new to save.
    pub fn id_for(&mut self, solution: &Solution, earlier: Option<u64>) -> u64 {
        match earlier.filter(|_| self.map(earlier).is_some_and(|map| map.is(solution))) {
            Some(id) => id,
            None => self.add_map(Map::Solved(Arc::new(solution.clone()))),
        }
    }
}

impl Drop for Page {
    fn drop(&mut self) {
        self.cancel.cancel();
    }
}
