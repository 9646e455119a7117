//! From a map's layers to tiles: the ground with its variants, the things of any length, and the objects.
//!
//! The grid of such a problem has a *level* for each layer. A cell of the ground or of a fence is a tile of one cell,
//! which is learned by patterns within its level, and so is the air of each level. An object is one tile across
//! levels. Each atom lies only over those that it is known to lie over.

mod atoms;
mod border;
mod discovery;
pub(crate) mod flats;
mod homes;
mod links;
mod plan;
pub(crate) mod riders;
pub(crate) mod rim;
pub(crate) mod sightings;
mod support;
mod variants;

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::base::budget::Budget;
use crate::base::error::{Error, Result, refuse};
use crate::base::limits::Limit;
use crate::problem::Problem;
use crate::problem::geometry::{Point, bounds};
use crate::problem::layered::{Layered, ListedObject};
use crate::problem::sample::Learn;
use crate::problem::stamp::gid::Gid;
use crate::problem::stamp::map::Map;
use crate::problem::tile::Tile;
use atoms::Labels;
use border::Border;
use flats::Flat;
use links::Links;
use plan::Plan;
use riders::Riders;
use sightings::{Sighting, Sightings};

#[derive(Debug)]
pub(crate) struct Layering {
    pub map: Arc<Map>,
    /// The objects come first, in their order.
    pub tiles: Vec<Tile>,
    /// Numbered as the catalog numbers them.
    pub atoms: Vec<Atom>,
    pub objects: Vec<Object>,
    pub sightings: Vec<Sighting>,
    pub variants: Vec<Vec<Gid>>,
    /// For each level, its atom of air. For the ground it is the commonest atom.
    pub plain: Vec<u32>,
    /// What the patterns are learned from.
    pub flats: Vec<Flat>,
    pub riders: Riders,
    /// Those of the first sample, to the east, west, south and north.
    pub borders: Vec<Border>,
    /// The cells of the samples' ground.
    pub area: usize,
}

/// One cell of a tile.
#[derive(Debug)]
pub(crate) struct Atom {
    pub level: usize,
    pub role: Role,
    /// Each way in which it is drawn, the commonest first: a tile for each layer, and how often the samples have that.
    pub stacks: Vec<(Vec<Gid>, u32)>,
    /// The atoms of lower levels that it may lie over, in rising order. Air lies over anything.
    pub bases: Vec<u32>,
    /// Along x and y, the longest row of it that still looks like the samples; 0 or `u32::MAX` for any.
    pub longest_rows: [u32; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Ground,
    Air,
    /// A cell of a fence, a cliff or another thing of any length.
    Pattern,
    /// Of the object that has this number.
    Part(usize),
}

#[derive(Debug)]
pub(crate) struct Object {
    /// Its `count` is always given.
    pub listing: ListedObject,
    /// That of its first part. The others follow.
    pub first_atom: u32,
    pub sightings: Vec<usize>,
    /// The columns just south of it that no other object stood on, where its door may be. Empty for a small one.
    pub front: Vec<Point>,
}

impl Object {
    /// Each part's atom, with its column and row in the object's box, and its level.
    pub fn atoms(&self) -> impl Iterator<Item = (u32, Point)> + Clone {
        (self.first_atom..).zip(self.listing.parts.iter().map(|part| part.0))
    }

    /// That of its box.
    pub fn extent(&self) -> Point {
        bounds(self.listing.parts.iter().map(|part| part.0)).1
    }

    pub fn count(&self) -> f64 {
        self.listing.count.unwrap_or_default()
    }
}

impl Atom {
    #[inline]
    pub fn object(&self) -> Option<usize> {
        if let Role::Part(object) = self.role { Some(object) } else { None }
    }

    /// `lower` is an atom of a lower level.
    #[inline]
    pub fn may_lie_over(&self, lower: u32) -> bool {
        self.role == Role::Air || self.bases.binary_search(&lower).is_ok()
    }
}

impl Layering {
    /// `None` unless the problem asks for it. It fails if it is stopped.
    pub fn new(problem: &Problem, budget: &Budget) -> Result<Option<Self>> {
        let Some((learn, Some(layered))) = problem.learn.as_ref().map(|learn| (learn, &learn.layered)) else {
            return Ok(None);
        };
        let plan = Plan::new(learn, problem.topology.lattice(), &problem.limits)
            .map_err(|e| e.at("learn.layered"))?;
        check(problem, learn, layered, &plan)?;
        let links = Links::new(&plan);
        budget.check()?;
        let listings = layered.objects.clone().map_or_else(|| discover(&plan, &links, budget), Ok)?;
        let shapes = listings.iter().map(|listing| listing.parts.clone()).collect_vec();
        let sightings = Sightings::find(&shapes, &plan, &links, budget)?;
        let is_outside_objects = |cell: usize| !sightings.owners.contains_key(&cell);
        let variants = layered.variants.clone();
        let variants =
            variants.map_or_else(|| variants::find(&plan, &links, is_outside_objects, budget), Ok)?;
        let first_of: FxHashMap<Gid, Gid> =
            variants.iter().flat_map(|set| set.iter().map(|&gid| (gid, set[0]))).collect();
        let merged = plan.gids.iter().map(|gid| *first_of.get(gid).unwrap_or(gid)).collect_vec();
        let homes = homes::homes(&plan, &links, &sightings, &merged);
        budget.check()?;

        let mut layering = Self {
            map: plan.map.clone(),
            tiles: Vec::new(),
            atoms: Vec::new(),
            objects: Vec::new(),
            sightings: Vec::new(),
            variants,
            plain: Vec::new(),
            flats: Vec::new(),
            riders: Riders::default(),
            borders: Vec::new(),
            area: plan.area(),
        };
        layering.add_objects(listings, &sightings);
        let labels = Labels::new(&mut layering, &plan, &sightings, &merged, &homes);
        problem.limits.check(
            Limit::Atoms,
            layering.atoms.len() as u64,
            "the map's objects and tiles need",
        )?;
        budget.check()?;
        support::add_bases(&mut layering, &plan, &labels);
        support::add_longest_rows(&mut layering, &plan, &labels);
        layering.flats = flats::flats(&layering, &plan, &labels, &sightings, learn);
        layering.sightings.clone_from(&sightings.list);
        support::add_settings(&mut layering, &plan, &labels);
        support::add_fronts(&mut layering, &plan, &labels);
        layering.riders = Riders::new(&layering, &plan, &sightings, &labels);
        layering.borders = (0..4).map(|side| Border::new(&layering, &plan, side)).collect();
        Ok(Some(layering))
    }

    /// Those of the tiles of one cell that have this role.
    pub fn names(&self, role: Role) -> impl Iterator<Item = &str> {
        let cells =
            self.atoms.iter().filter(|atom| atom.object().is_none()).zip(&self.tiles[self.objects.len()..]);
        cells.filter(move |entry| entry.0.role == role).map(|entry| entry.1.name.as_str())
    }

    pub fn levels(&self) -> usize {
        self.plain.len()
    }
}

/// The objects that the samples hold, the largest first.
fn discover(plan: &Plan, links: &Links<'_>, budget: &Budget) -> Result<Vec<ListedObject>> {
    let shapes = discovery::objects(plan, links);
    // What the edge shows of a larger one is no object itself.
    let seen = Sightings::find(&shapes, plan, links, budget)?.list.into_iter().map(|found| found.object);
    let listing = |(number, shape): (usize, usize)| ListedObject {
        name: format!("object{}", number + 1),
        tags: Vec::new(),
        count: None,
        parts: shapes[shape].clone(),
    };
    Ok(seen.sorted_unstable().dedup().enumerate().map(listing).collect())
}

/// Refuses what does not go with layers.
fn check(problem: &Problem, learn: &Learn, layered: &Layered, plan: &Plan) -> Result<()> {
    let refusal = |key: &str, why: &str| Err(Error::input(format!("with --layered, {why}")).at(key));
    if !problem.tiles.is_empty() {
        return refusal(
            "tiles",
            "the tiles come from the map; `nutwfc init`, with that option, lists them for you to correct",
        );
    } else if problem.size.extent()[2] != plan.grid.extent[2] || problem.periodic[2] {
        return refusal(
            "size",
            "the grid has a level for each layer of the map; give only a width and a height",
        );
    } else if learn.kernel.is_none_or(|kernel| kernel.0[0].min(kernel.0[1]) < 2 || kernel.0[2] > 1) {
        return refusal(
            "learn.kernel",
            "the kernel is flat and at least 2x2, since it holds each object together",
        );
    } else if learn.symmetry != 1 {
        return refusal(
            "learn.symmetry",
            "objects stay as the artist drew them, so the map cannot be turned",
        );
    } else if learn.ground || learn.sides[4..].contains(&true) {
        return refusal(
            "learn.ground",
            "the bottom of the map is its south side; ask for that with --sides south",
        );
    }
    for (index, object) in layered.objects.iter().flatten().enumerate() {
        check_object(object, plan).map_err(|error| error.at(format!("learn.objects[{index}]")))?;
    }
    let mut variants = layered.variants.iter().flatten().flatten();
    variants.try_for_each(|&gid| check_tile(gid, plan)).map_err(|error| error.at("learn.variants"))?;
    if let Some(gid) = layered.variants.iter().flatten().flatten().duplicates().next() {
        return Err(Error::input(format!("the tile {gid} is listed twice")).at("learn.variants"));
    }
    Ok(())
}

fn check_tile(gid: Gid, plan: &Plan) -> Result<()> {
    if plan.map.traits(gid).is_none() {
        refuse!(
            "the map's tile sets have no tile {gid}; a global id is a tile's id in Tiled plus its set's firstgid"
        );
    }
    Ok(())
}

fn check_object(object: &ListedObject, plan: &Plan) -> Result<()> {
    let is_air = object.name.strip_prefix("air").is_some_and(|level| level.parse::<u32>().is_ok());
    if is_air || object.name.chars().next().is_none_or(|first| first.is_ascii_digit()) {
        refuse!("{:?} may be the name of a tile of one cell; begin it with a word of your own", object.name);
    }
    object.parts.iter().try_for_each(|part| check_tile(part.1, plan))?;
    let mut columns = object.parts.iter().map(|part| [part.0[0], part.0[1]]).unique().collect_vec();
    if object.parts.iter().any(|part| !(1..plan.levels() as i32).contains(&part.0[2])) {
        refuse!("an object lies on the layers above the ground, of which the map has {}", plan.levels() - 1);
    } else if columns.len() > 1 && !plan.lattice.is_square() {
        refuse!("on a hexagonal or staggered map, an object is one cell wide and high");
    }
    let mut todo = Vec::from_iter(columns.pop());
    while let Some([x, y]) = todo.pop() {
        todo.extend(columns.extract_if(.., |other| other[0].abs_diff(x) + other[1].abs_diff(y) == 1));
    }
    if !columns.is_empty() {
        refuse!("seen from above, it is in several pieces; join them, or make an object of each");
    }
    Ok(())
}
