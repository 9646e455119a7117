//! The renderer that needs no training: each cell gets the sample's own tile, of its class, that fits there best.
//!
//! A cell starts with a tile that had like classes round it. Then the cells of each colour of a chessboard, in
//! turn, change to tiles that suit their neighbours' pixels. A turn looks only one cell further, so the windows
//! of a world agree.

use itertools::Itertools;
use rand::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;
use rustc_hash::FxHashMap;

use super::features;
use super::kmeans::{self, Points};
use crate::base::parallel;
use crate::problem::classes::{AROUND, ClassMap, REACH, Rendered};
use crate::problem::squares::Squares;

/// The most tiles of one class that are searched for like surroundings.
const MOST_SEARCHED: usize = 2048;
/// How many of those a cell then chooses among, besides the tiles that lay beside its neighbours' in the sample.
const SHORTLIST: usize = 32;
/// What one unlike neighbouring class counts for, where an unlike edge counts for 1.
const SURROUNDINGS_WEIGHT: f32 = 0.1;
/// A cost is raised at random by up to this share, so that a plain stretch is not one tile over and over.
const JITTER: f32 = 0.3;

pub(super) struct Patchwork {
    squares: Squares,
    labels: Vec<u32>,
    /// For each class, its squares, with the classes that are `AROUND` each.
    members: Vec<Vec<(usize, [Option<u32>; 8])>>,
    /// For each two classes, the mean squared difference of their centres.
    unlikeness: Vec<Vec<f32>>,
    /// The channels of the pixels along each square's east, west, south and north side.
    edges: Vec<u8>,
}

impl Patchwork {
    pub fn new(squares: &Squares, labels: &[u32], centres: &Points) -> Self {
        let mut edges = Vec::new();
        for square in 0..squares.count() {
            let rows = squares.rows(square).collect_vec();
            let last = rows.len() - 1;
            let columns = [last, 0].into_iter().flat_map(|x| rows.iter().map(move |row| &row[x]));
            let pixels = columns.chain(rows[last]).chain(rows[0]);
            edges.extend(pixels.flat_map(|&pixel| features::channels(pixel).map(|value| value as u8)));
        }
        let unlike = |centre: &[f32]| {
            centres.iter().map(|other| kmeans::distance(centre, other) / centres.width as f32).collect()
        };
        let unlikeness = centres.iter().map(unlike).collect();
        let mut patchwork = Self {
            squares: squares.clone(),
            labels: labels.to_vec(),
            members: Vec::new(),
            unlikeness,
            edges,
        };
        for (_, members) in features::members(labels, centres.count(), MOST_SEARCHED) {
            patchwork
                .members
                .push(members.into_iter().map(|square| (square, patchwork.classes_around(square))).collect());
        }
        patchwork
    }

    fn classes_around(&self, square: usize) -> [Option<u32>; 8] {
        AROUND.map(|step| Some(self.labels[self.squares.beside(square, step)?]))
    }

    /// How unlike the classes that a tile `had` round it are to those in a cell's `context`.
    fn surroundings_cost(&self, had: &[Option<u32>; 8], context: &[Option<u32>; 9]) -> f32 {
        // Beyond the sample's border, the tile's own class is taken to go on.
        let cost = |(had, wanted): (&Option<u32>, &Option<u32>)| {
            Some(self.unlikeness[had.or(context[0])? as usize][(*wanted)? as usize])
        };
        SURROUNDINGS_WEIGHT * had.iter().zip(&context[1..]).filter_map(cost).sum::<f32>()
    }

    fn edge(&self, square: usize, side: usize) -> &[u8] {
        let length = 4 * self.squares.side as usize;
        &self.edges[(4 * square + side) * length..][..length]
    }

    /// How unlike the edge of `other` is to the one that lay on that `side` of `square` in the sample.
    fn surprise(&self, square: usize, side: usize, other: usize) -> f32 {
        let beside = self.squares.beside(square, AROUND[side]);
        let expected = beside.map_or(self.edge(square, side), |beside| self.edge(beside, side ^ 1));
        let differences =
            expected.iter().zip(self.edge(other, side ^ 1)).map(|(a, b)| u64::from(a.abs_diff(*b)).pow(2));
        differences.sum::<u64>() as f32 / expected.len() as f32
    }

    /// The tiles whose surroundings are most like a context, each with its cost.
    fn shortlist(&self, context: &[Option<u32>; 9]) -> Vec<(usize, f32)> {
        let members = context[0].iter().flat_map(|&class| &self.members[class as usize]);
        let costed = members.map(|(square, had)| (*square, self.surroundings_cost(had, context)));
        // The bits of a number that is not negative are in its order. Ties are broken all over the sample.
        costed
            .k_smallest_by_key(SHORTLIST, |&(square, cost)| {
                (cost.to_bits(), jitter([0; 2], square).to_bits())
            })
            .collect()
    }

    /// The best tile for a cell, given those that its neighbours have.
    fn choose(
        &self,
        map: &ClassMap,
        cell: usize,
        shortlist: &[(usize, f32)],
        chosen: &[Option<usize>],
    ) -> Option<usize> {
        let context = map.context(cell);
        let neighbours =
            (0..4).filter_map(|side| Some((side, chosen[map.beside(cell, AROUND[side])?]?))).collect_vec();
        let continuing =
            neighbours.iter().filter_map(|&(side, other)| self.squares.beside(other, AROUND[side ^ 1]));
        let continuing = continuing
            .filter(|&square| Some(self.labels[square]) == context[0])
            .map(|square| (square, self.surroundings_cost(&self.classes_around(square), &context)));
        let with_edges = |(square, cost): (usize, f32)| {
            let seams = neighbours.iter().map(|&(side, other)| {
                self.surprise(square, side, other) + self.surprise(other, side ^ 1, square)
            });
            (square, (1.0 + cost + seams.sum::<f32>() / 2.0) * jitter(map.place(cell), square))
        };
        let candidates = shortlist.iter().copied().chain(continuing);
        candidates.map(with_edges).min_by(|a, b| a.1.total_cmp(&b.1)).map(|best| best.0)
    }

    pub fn render(&self, map: &ClassMap) -> Rendered {
        let cells = (0..map.cells.len()).collect_vec();
        let contexts = cells.iter().map(|&cell| map.context(cell)).unique().collect_vec();
        let shortlists: FxHashMap<_, _> =
            contexts.iter().zip(parallel::map(&contexts, |context| self.shortlist(context))).collect();
        let choose = |cell: usize, chosen: &[Option<usize>]| {
            self.choose(map, cell, &shortlists[&map.context(cell)], chosen)
        };
        let nothing = vec![None; cells.len()];
        let mut chosen = parallel::map(&cells, |&cell| choose(cell, &nothing));
        for turn in 1..i64::from(REACH) {
            let has_turn = |cell: usize| (map.place(cell).iter().sum::<i64>() + turn) % 2 == 0;
            chosen = parallel::map(
                &cells,
                |&cell| if has_turn(cell) { choose(cell, &chosen) } else { chosen[cell] },
            );
        }
        let used = chosen.iter().flatten().copied().sorted().dedup().collect_vec();
        Rendered {
            arts: used.iter().map(|&square| self.squares.art(square)).collect(),
            cells: chosen.iter().map(|square| Some(used.binary_search(&(*square)?).ok()? as u32)).collect(),
        }
    }
}

/// A factor from 1 up, that is fixed for a place and a tile.
fn jitter(place: [i64; 2], square: usize) -> f32 {
    let mix = |state: u64, value: u64| SplitMix64::seed_from_u64(state ^ value).next_u64();
    let bits = [place[0] as u64, place[1] as u64, square as u64].into_iter().fold(0, mix);
    1.0 + JITTER * (bits >> 40) as f32 / (1 << 24) as f32
}
