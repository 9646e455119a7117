//! What was found in making a world, from which it can be had again with no search.

use super::base::{Base, LONGEST_SIDE};
use super::layers::Layers;
use super::options::WorldOptions;
use super::shape::Shape;
use crate::base::budget::Budget;
use crate::base::error::{Result, refuse};
use crate::problem::geometry::{Point, Size};
use crate::solve::options::derive_seed;

/// Raise this with any change that gives a saved world other windows. tests/library/worlds.rs notices such a change.
pub(crate) const GENERATOR: u32 = 1;

const MISMATCH: &str = "this world was saved for a problem with other tiles, rules or weights, or its file is \
    damaged; give the problem and the options that it was made from, or make the world again";

#[derive(Clone)]
pub(crate) struct Blueprint {
    pub seed: u64,
    pub is_side_scroller: bool,
    /// That of the problem, with 1 along the endless axes.
    pub size: Size,
    pub box_side: u32,
    pub base: Base,
    /// Of the compiled problem and of all above but the seed, which may be changed.
    pub fingerprint: u64,
}

impl Blueprint {
    pub(super) fn of(shape: &Shape, layers: &Layers) -> Self {
        Self {
            seed: layers.seed,
            is_side_scroller: !shape.endless[1],
            size: shape.size([1, 1]),
            box_side: layers.layout.box_side,
            base: layers.base.clone(),
            fingerprint: fingerprint(shape, layers),
        }
    }

    /// Refuses any problem but the one that it was made from.
    pub(super) fn layers(&self, shape: &Shape, options: &WorldOptions, budget: &Budget) -> Result<Layers> {
        let [_, height, depth] = self.size.0;
        if shape.size([1, 1]) != self.size {
            let height =
                if self.is_side_scroller { format!("a height of {height} and ") } else { String::new() };
            refuse!(
                "this world was saved with {height}a depth of {depth}; give the problem a size that has that"
            );
        }
        let base = &self.base;
        let sides = [self.box_side, base.side, base.longest_cut_tile.max(1)];
        if !sides.iter().all(|side| (1..=2 * LONGEST_SIDE).contains(side)) {
            refuse!("{MISMATCH}");
        }
        let Some(layers) = Layers::new(shape, base.clone(), self.box_side, options, budget)? else {
            refuse!("{MISMATCH}");
        };
        let network = &layers.patch.network;
        let patch = network.sites.nodes.extent;
        let extent: Point = [0, 1, 2].map(|k| if shape.endless[k] { base.side as i32 } else { patch[k] });
        if !base.is_well_formed(extent, network.states) || fingerprint(shape, &layers) != self.fingerprint {
            refuse!("{MISMATCH}");
        }
        Ok(layers)
    }
}

/// A hash of all that decides which tiles a seed gives. It is the same on every platform.
fn fingerprint(shape: &Shape, layers: &Layers) -> u64 {
    let mut hash = Hash(0);
    let solver = &layers.patch;
    let network = &solver.network;
    let catalog = &solver.model.catalog;

    hash.numbers([layers.layout.box_side, layers.layout.period(), layers.base.side]);
    hash.numbers(layers.base.states.iter().copied());
    hash.numbers(layers.task.domains.iter().copied());
    for relation in network.relations.iter() {
        hash.numbers(relation.class_of.iter().copied());
        relation.rows.iter().for_each(|row| hash.numbers(row.iter().copied()));
    }
    for weights in network.weights.iter().chain(&network.target.shares) {
        hash.numbers(weights.iter().map(|weight| weight.to_bits()));
    }
    hash.numbers([network.target.always_steers]);
    hash.numbers(network.zone_of.iter().copied());
    for state in 0..network.states {
        hash.numbers(solver.legend.pattern(state).iter().map(|atom| atom.0));
    }
    hash.numbers(catalog.orientations.iter().map(|orientation| orientation.tile.0));
    catalog.names.list.iter().for_each(|name| hash.numbers(name.bytes()));
    for constraint in &shape.problem.constraints {
        hash.numbers(format!("{:?}", constraint.statement).bytes());
    }
    network
        .target
        .pairs
        .iter()
        .for_each(|pairs| hash.numbers(pairs.shares.iter().map(|share| share.to_bits())));
    if let Some(layering) = &catalog.layering {
        layering
            .atoms
            .iter()
            .for_each(|atom| hash.numbers(atom.bases.iter().chain(&atom.longest_rows).copied()));
        hash.numbers(layering.objects.iter().map(|object| object.count().to_bits()));
        for sighting in &layering.sightings {
            hash.numbers(format!("{:?}", (sighting.object, sighting.origin, &sighting.setting)).bytes());
        }
    }
    hash.0
}

struct Hash(u64);

impl Hash {
    /// Takes in one list. Where a list ends counts too.
    fn numbers(&mut self, numbers: impl IntoIterator<Item = impl Into<u64>>) {
        const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
        let mix = |hash: u64, number: u64| (hash.rotate_left(23) ^ number).wrapping_mul(ODD);
        let list = numbers.into_iter().map(Into::into).fold(1, mix);
        self.0 = derive_seed(self.0, list);
    }
}
