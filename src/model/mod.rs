//! Stage 2: a problem, checked and numbered. Every complaint about a problem's content is made here.
//!
//! A model says what the user meant and nothing about how to solve it, so the verifier may read it.

pub(crate) mod catalog;
mod cell_art;
pub(crate) mod contact;
pub(crate) mod cut;
pub(crate) mod fact;
pub(crate) mod forms;
mod implied;
mod interior;
pub(crate) mod nearness;
pub(crate) mod orientation;
pub(crate) mod places;
pub(crate) mod socket_uses;
pub(crate) mod sockets;
pub(crate) mod space;
#[cfg(test)]
mod tests;
pub(crate) mod views;
pub(crate) mod warnings;

use std::sync::Arc;

use crate::base::budget::Budget;
use crate::base::error::{Error, Result, refuse};
use crate::base::limits::{Limit, product};
use crate::layers::Layering;
use crate::layers::flats::Purpose;
use crate::problem::art::Art;
use crate::problem::drawing::Mark;
use crate::problem::geometry::{DIRECTION_NAMES, Point, Size};
use crate::problem::rule::Rule;
use crate::problem::sample::{Content, Learn, Sample};
use crate::problem::{Edges, Problem};
use catalog::Catalog;
use contact::Contact;
use fact::Fact;
use space::Space;
use views::View;

/// What an edge label of a graph asks of the two ends, beside the rules.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Pairing {
    pub different: bool,
    pub same: bool,
}

#[derive(Debug)]
pub(crate) struct Model {
    pub problem: Problem,
    pub space: Arc<Space>,
    pub catalog: Catalog,
    pub allow: Vec<Contact>,
    pub forbid: Vec<Contact>,
    /// For each side.
    pub pairings: Vec<Pairing>,
    /// What is known of its constraints, in their order, and last of the tiles that stay from an earlier solution.
    /// `constraints::meaning` fills it in.
    pub facts: Vec<Fact>,
    pub views: Vec<View>,
    /// The footprint of the overlapping model.
    pub kernel: Option<Point>,
    pub warnings: Vec<String>,
}

impl Model {
    /// All but the constraints, which `Meaning::new` adds. It fails if it is stopped.
    pub fn new(problem: &Problem, budget: &Budget) -> Result<Self> {
        Self::build(problem, budget).map_err(|error| problem.source.locate(error))
    }

    fn build(problem: &Problem, budget: &Budget) -> Result<Self> {
        let limits = &problem.limits;
        let mut warnings = Vec::new();
        let space = Space::new(problem, &mut warnings)?;
        if problem.learn.is_some() && space.graph().is_some() {
            return Err(Error::input("samples need a grid, not a graph").at("learn"));
        }
        let layering = Layering::new(problem, budget)?.map(Arc::new);
        let tiles = match (&layering, &problem.learn) {
            (Some(layering), _) => layering.tiles.clone(),
            (_, Some(learn)) if problem.tiles.is_empty() => {
                implied::implied_tiles(learn, space.lattice, limits)?
            }
            _ => problem.tiles.clone(),
        };
        let mut catalog = Catalog::new(tiles, problem)?;
        let views = match (&layering, &problem.learn) {
            (Some(layering), _) => views::of_layers(layering, space.lattice),
            (_, Some(learn)) => views::views(learn, &mut catalog, limits, budget, &mut warnings)?,
            (_, None) => Vec::new(),
        };
        catalog.layering = layering;
        if catalog.tiles.is_empty() {
            refuse!("the problem has no tiles; add a [[tiles]] table, or a sample to learn them from");
        }
        check_tiles_suit(&catalog, &space)?;
        let kernel = problem
            .learn
            .as_ref()
            .map(|learn| kernel_of(learn, problem, &views, catalog.usable_atoms))
            .transpose()?
            .flatten();

        let contacts = |key: &str, rules: &[Rule]| -> Result<Vec<Contact>> {
            let contact =
                |(i, rule)| Contact::new(rule, &catalog, &space).map_err(|e| e.at(format!("{key}[{i}]")));
            rules.iter().enumerate().map(contact).collect()
        };
        let allow = contacts("allow", &problem.allow)?;
        let forbid = contacts("forbid", &problem.forbid)?;
        if let Some(colors) = &problem.cell_colors {
            check_colors_suit(colors, problem).map_err(|error| error.at("fill"))?;
        }
        let pairings = pairings(&space).map_err(|error| error.at("graph"))?;
        let problem = problem.clone();
        let space = Arc::new(space);
        Ok(Self {
            problem,
            space,
            catalog,
            allow,
            forbid,
            pairings,
            facts: Vec::new(),
            views,
            kernel,
            warnings,
        })
    }

    pub fn layering(&self) -> Option<&Arc<Layering>> {
        self.catalog.layering.as_ref()
    }

    /// Whether a tile may hang over some edge.
    pub fn crops(&self) -> bool {
        (0..3).any(|axis| self.crops_along(axis))
    }

    pub fn crops_along(&self, axis: usize) -> bool {
        self.problem.edges == Edges::Crop || self.problem.endless[axis]
    }

    /// Whether rules or sockets say which tiles may touch.
    pub fn has_rules(&self) -> bool {
        !self.allow.is_empty() || !self.forbid.is_empty() || !self.catalog.sockets.is_empty()
    }

    /// Whether `point` lies beyond an edge that no tile may hang over.
    pub fn is_out_of_bounds(&self, point: Point) -> bool {
        (0..3).any(|axis| self.space.grid.is_past(point, axis) && !self.crops_along(axis))
    }

    /// Whether a contact on `side` must match an `allow`. On a graph, each label stands alone.
    pub fn needs_allow(&self, side: usize) -> bool {
        match self.space.graph() {
            Some(_) => self.allow.iter().any(|rule| rule.sides.iter().any(|&named| named / 2 == side / 2)),
            None => !self.allow.is_empty(),
        }
    }

    /// Whether so many of a sample's cells look unlike all others that it can only be repeated.
    pub fn has_noisy_sample(&self) -> bool {
        let is_noisy = |sample: &Sample| match &sample.content {
            Content::Marks(marks) => {
                let is_picture = |mark: &Mark| {
                    matches!(mark, Mark::Color(_)) || matches!(mark, Mark::Tile(tile) if tile.art.is_some())
                };
                // With hundreds of marks, a few of each are still too few to join in new ways.
                let uses = if marks.palette.len() > 500 { 4 } else { 2 };
                marks.cells.len() >= 32
                    && sample.classes.is_none()
                    && uses * marks.palette.len() > marks.cells.len()
                    && marks.palette.iter().all(is_picture)
            }
            _ => false,
        };
        self.problem.tiles.is_empty()
            && self.layering().is_none()
            && self.problem.learn.iter().flat_map(|learn| &learn.samples).any(is_noisy)
    }

    /// Whether the tiles' weights alone say how much of the area each should cover.
    pub fn shares_by_weight(&self) -> bool {
        self.problem.balance && self.views.is_empty()
    }

    /// Whether the samples say which atoms may meet: the simple tiled model.
    pub fn learns_contacts(&self) -> bool {
        self.kernel.is_none() && !self.views.is_empty()
    }
}

fn kernel_of(learn: &Learn, problem: &Problem, views: &[View], atoms: usize) -> Result<Option<Point>> {
    let Some(kernel) = learn.kernel else {
        return match (learn.ground, learn.sides.contains(&true)) {
            (true, _) => Err(Error::input("needs a `kernel`").at("learn.ground")),
            (_, true) => Err(Error::input("needs a `kernel`").at("learn.sides")),
            _ => Ok(None),
        };
    };
    if let Some(side) = (0..6).find(|&side| learn.sides[side] && problem.periodic[side / 2]) {
        let message = format!("the grid wraps, so it has no side to the {}", DIRECTION_NAMES[side]);
        return Err(Error::input(message).at("learn.sides"));
    }
    let check = || {
        kernel.check()?;
        if (0..3).any(|axis| kernel.0[axis] > problem.size.0[axis]) {
            refuse!(
                "a kernel of {kernel} is larger than the grid, {}; shrink it or enlarge the grid",
                problem.size
            );
        }
        if !problem.topology.lattice().is_square() && kernel.0[..2].contains(&1) {
            refuse!("on hexagons a kernel is at least 2x2, so that it holds every kind of neighbour");
        }
        problem.limits.check(Limit::TileVolume, kernel.volume(), "the kernel has")?;
        let positive = || views.iter().filter(|view| !view.negative && view.purpose != Purpose::MADE_UP);
        if positive().next().is_none() {
            let subject = "with only negative samples, every footprint of the tiles is a pattern: there are";
            let footprints = product(std::iter::repeat_n(atoms as u64, kernel.volume() as usize));
            problem.limits.check(Limit::Patterns, footprints, subject)?;
        }
        match positive().max_by_key(|view| view.grid.len()) {
            Some(largest) if positive().all(|view| view.grid.footprints(kernel.extent()).len() == 0) => {
                refuse!(
                    "a kernel of {kernel} is larger than every sample (the largest is {}); shrink it",
                    Size::of(largest.grid.extent)
                )
            }
            _ => Ok(Some(kernel.extent())),
        }
    };
    check().map_err(|error| error.at("learn.kernel"))
}

fn check_colors_suit(colors: &Art, problem: &Problem) -> Result<()> {
    if colors.extent != problem.size.extent() {
        refuse!("the model is {} but the grid is {}", Size::of(colors.extent), problem.size);
    } else if problem.edges == Edges::Crop {
        refuse!("a tile that hangs over the edge lies on no colour there; leave out edges = \"crop\"");
    }
    Ok(())
}

fn check_tiles_suit(catalog: &Catalog, space: &Space) -> Result<()> {
    for id in catalog.tile_ids() {
        let tile = &catalog[id];
        let is_large = catalog.orientations_of(id).any(|id| catalog[id].body.parts.len() > 1);
        let refusal =
            |message: &str, key: &str| Err(Error::input(message).at(format!("tiles[{}]{key}", id.0)));
        if space.graph().is_some() && (is_large || !tile.sockets.is_empty() || tile.interior.is_some()) {
            return refusal("on a graph a tile is one cell, with no sockets and no interior", "");
        } else if !space.is_square() && tile.interior.is_some() {
            return refusal(
                "a hexagon does not divide into smaller ones, so it has no interior",
                ".interior",
            );
        }
    }
    Ok(())
}

fn pairings(space: &Space) -> Result<Vec<Pairing>> {
    let mut pairings = vec![Pairing::default(); space.side_count()];
    let Some(graph) = space.graph() else { return Ok(pairings) };
    for (key, labels) in [("different", &graph.different), ("same", &graph.same)] {
        labels
            .iter()
            .try_for_each(|label| space.sides_named(Some(label)).map(drop))
            .map_err(|e| e.at(key))?;
    }
    for (side, pairing) in pairings.iter_mut().enumerate() {
        let label = space.side_name(side);
        let means =
            |word: &str, labels: &[String]| label == word || labels.iter().any(|listed| listed == label);
        *pairing =
            Pairing { different: means("different", &graph.different), same: means("same", &graph.same) };
    }
    Ok(pairings)
}
