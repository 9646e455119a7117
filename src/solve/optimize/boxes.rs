//! Which box to refill exactly next: anywhere, lying any way, and as wide as the search can afford.

use itertools::iproduct;
use rand::RngExt;
use rand::seq::SliceRandom;

use super::best::Best;
use super::costs::{Costs, TILE};
use super::exact::cheapest;
use crate::base::budget::Budget;
use crate::base::error::Result;
use crate::base::tuning::TUNING;
use crate::native::search::Search;
use crate::native::task::Task;
use crate::problem::geometry::sub;
use crate::solve::refill::{Refill, refill, with_far_partners};

/// What the width is multiplied or divided by after each box.
const ADAPTATION: f64 = 1.05;

/// A kind of box.
struct Shape {
    /// Its length over its width.
    ratio: usize,
    /// Whether it lies in one layer, as the tiles may.
    is_flat: bool,
    /// The width at which about half of such boxes are done in time.
    width: f64,
}

pub(super) struct Boxes {
    shapes: Vec<Shape>,
    widest: f64,
}

impl Boxes {
    pub fn new(task: &Task) -> Self {
        let extent = task.network.sites.nodes.extent;
        let flatness: &[bool] = if extent[2] > 1 { &[true, false] } else { &[true] };
        let shapes = iproduct!(1..=TUNING.longest_box_ratio, flatness);
        Self {
            shapes: shapes.map(|(ratio, &is_flat)| Shape { ratio, is_flat, width: 4.0 }).collect(),
            widest: f64::from(extent.into_iter().max().unwrap_or(1)) + 1.0,
        }
    }

    /// Refills boxes of the solved `search`, which holds `best`, until they have gained nothing for `patience`
    /// work, or the bound is met. Gives the score.
    pub fn refill_until_stalled(
        &mut self,
        search: &mut Search,
        costs: &Costs,
        best: &Best,
        patience: u64,
        budget: &Budget,
    ) -> Result<i64> {
        let mut score = best.score;
        let mut last_gain = search.work();
        while score > best.bound && search.work() - last_gain < patience && !budget.is_spent() {
            let gain = self.refill_one(search, costs)?;
            if gain > 0 {
                score -= gain;
                last_gain = search.work();
            }
        }
        Ok(score)
    }

    /// Gives how much the score has fallen.
    fn refill_one(&mut self, search: &mut Search, costs: &Costs) -> Result<i64> {
        let shape = search.rng.random_range(0..self.shapes.len());
        let order = random_box(search, &self.shapes[shape]);
        let before: i64 = order.iter().map(|&node| costs.table(node).of_state[search.state(node)]).sum();
        let mut gain = 0;
        let mut is_exact = false;
        search.charge(order.len() as u64);
        refill(search, &order, |search| {
            let filling = cheapest(search, &order, costs, before);
            is_exact = filling.is_exact;
            let kept = filling.best.filter(|(_, states)| search.impose(states));
            gain = kept.as_ref().map_or(0, |(cost, _)| (before - cost) / TILE);
            Ok(Refill::kept_if(kept.is_some()))
        })?;
        let width = &mut self.shapes[shape].width;
        *width = if is_exact { *width * ADAPTATION } else { *width / ADAPTATION }.clamp(1.0, self.widest);
        Ok(gain)
    }
}

/// The nodes of a box, in the order to decide them: across it first, and along it last.
fn random_box(search: &mut Search, shape: &Shape) -> Vec<usize> {
    let Shape { ratio, is_flat, width } = *shape;
    let network = &*search.task.network;
    let rng = &mut search.rng;
    let sites = &network.sites;
    let centre = rng.random_range(0..network.nodes());
    let width = (width + rng.random::<f64>()) as i32;
    let mut nodes = if sites.space.graph().is_some() {
        let mut near = sites.around(centre, width as usize);
        near.truncate(width as usize * ratio);
        near
    } else {
        let mut axes = [0, 1, 2];
        axes.shuffle(rng);
        axes.sort_by_key(|&axis| sites.nodes.extent[axis] == 1 || (is_flat && axis == 2));
        let mut size = [width; 3];
        size[axes[0]] = width.saturating_mul(ratio as i32);
        if is_flat {
            size[2] = 1;
        }
        let corner = sub(sites.nodes.point(centre), size.map(|length| length / 2));
        let mut nodes = sites.within(corner, size);
        let signs = [(); 3].map(|()| if rng.random() { 1 } else { -1 });
        nodes.sort_by_cached_key(|&node| {
            let offset = sub(sites.nodes.point(node), corner);
            axes.map(|axis| signs[axis] * offset[axis].rem_euclid(sites.nodes.extent[axis].max(size[axis])))
        });
        nodes
    };
    let mut partners = with_far_partners(network, nodes.clone());
    if partners.len() > nodes.len() {
        partners.retain(|partner| !nodes.contains(partner));
        nodes.extend(partners);
    }
    nodes
}
