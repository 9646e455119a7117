//! The classifier that needs no training: a tile's class is the nearest centre of a clustering.

use itertools::Itertools;
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::features;
use super::kmeans::{self, Points};
use super::patchwork::Patchwork;
use crate::base::budget::Budget;
use crate::base::error::Result;
use crate::base::parallel;
use crate::problem::art::Art;
use crate::problem::classes::{ClassMap, Codec, Rendered};
use crate::problem::squares::Squares;

/// The centres are found from at most this many squares.
const MOST_CLUSTERED: usize = 16_384;
const LABELLED_AT_ONCE: usize = 1024;

pub(super) struct Clusters {
    centres: Points,
    /// `None` if the classes are colours.
    patchwork: Option<Patchwork>,
}

impl Clusters {
    /// Also gives the class of each square. The commonest class is the first, and none is empty.
    pub fn fit(squares: &Squares, count: usize, seed: u64, budget: &Budget) -> Result<(Self, Vec<u32>)> {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let chosen =
            rand::seq::index::sample(&mut random, squares.count(), squares.count().min(MOST_CLUSTERED));
        let points = features::of_squares(squares, chosen.into_iter().sorted());
        let centres = kmeans::centres(&points, count, &mut random, budget)?;
        let (mut centres, uses) = centres.by_use(&centres.label(&points));
        centres.values.truncate(centres.width * uses.partition_point(|&uses| uses > 0));
        let labels = label(&centres, squares, budget)?;
        let patchwork = (squares.side > 1).then(|| Patchwork::new(squares, &labels, &centres));
        Ok((Self { centres, patchwork }, labels))
    }

    pub fn count(&self) -> usize {
        self.centres.count()
    }
}

fn label(centres: &Points, squares: &Squares, budget: &Budget) -> Result<Vec<u32>> {
    let starts = (0..squares.count()).step_by(LABELLED_AT_ONCE).collect_vec();
    let label = |&start: &usize| {
        budget.check()?;
        Ok(centres.label(&features::of_squares(squares, (start..squares.count()).take(LABELLED_AT_ONCE))))
    };
    parallel::map(&starts, label).into_iter().flatten_ok().collect()
}

impl Codec for Clusters {
    fn classify(&self, squares: &Squares) -> Result<Vec<u32>> {
        label(&self.centres, squares, &Budget::endless())
    }

    fn render(&self, map: &ClassMap) -> Result<Rendered> {
        if let Some(patchwork) = &self.patchwork {
            return Ok(patchwork.render(map));
        }
        let mut arts = Vec::new();
        let mut numbers = vec![None; self.count()];
        let mut number = |class: u32| {
            *numbers[class as usize].get_or_insert_with(|| {
                let color = features::color(std::array::from_fn(|k| self.centres.get(class as usize)[k]));
                arts.push(Art { extent: [1; 3], pixels: [color].into() });
                arts.len() as u32 - 1
            })
        };
        let cells = map.cells.iter().map(|class| class.map(&mut number)).collect();
        Ok(Rendered { arts, cells })
    }
}
