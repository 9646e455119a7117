//! The states of a network and their weights: patterns learned from samples, or the atoms themselves.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::base::budget::Budget;
use crate::base::error::{Error, Result};
use crate::base::limits::Limit;
use crate::model::Model;
use crate::model::catalog::AtomId;
use crate::model::places::Places;
use crate::model::views::View;
use crate::problem::geometry::{Point, add, points, volume};

pub(super) struct Patterns {
    /// The atoms of each pattern in turn.
    pub atoms: Vec<AtomId>,
    /// What multiplies the mean weight of each pattern's tiles.
    pub frequencies: Vec<f64>,
    /// How often each occurs in the samples.
    pub occurrences: Vec<f64>,
    /// Where each may lie.
    pub places: Vec<Places>,
}

impl Patterns {
    pub fn new(model: &Model, budget: &Budget) -> Result<Self> {
        let counted = model.problem.learn.as_ref().is_some_and(|learn| learn.frequencies);
        let mut patterns = match model.kernel {
            Some(kernel) => learn(model, kernel, budget).map_err(|error| error.at("learn"))?,
            None => single_atoms(model, counted),
        };
        if model.kernel.is_some() && !counted {
            patterns.frequencies.fill(1.0);
        }
        // A layered map's objects are placed once its ground is made, so a search chooses one only if it must.
        if let Some((layering, kernel)) = model.layering().zip(model.kernel) {
            let has_object = |pattern: &[AtomId]| {
                pattern.iter().any(|atom| layering.atoms[atom.index()].object().is_some())
            };
            for state in patterns.atoms.chunks(volume(kernel) as usize).positions(has_object) {
                patterns.frequencies[state] = 0.0;
            }
        }
        Ok(patterns)
    }
}

/// A tile's weight is shared among its orientations: by how often each occurs, or else equally.
fn single_atoms(model: &Model, counted: bool) -> Patterns {
    let catalog = &model.catalog;
    let mut counts = vec![0.0_f64; catalog.atoms.len()];
    let positive = || model.views.iter().filter(|view| !view.negative);
    positive().flat_map(|view| view.atoms.iter().flatten()).for_each(|atom| counts[atom.index()] += 1.0);
    let frequency = |atom: AtomId| match counted && positive().next().is_some() {
        true => counts[atom.index()].max(1.0),
        false => 1.0 / catalog.orientations_of(catalog[atom].tile).len() as f64,
    };
    Patterns {
        atoms: catalog.atom_ids().collect(),
        frequencies: catalog.atom_ids().map(frequency).collect(),
        places: vec![Places::ALL; catalog.usable_atoms],
        occurrences: counts[..catalog.usable_atoms].to_vec(),
    }
}

/// What the samples show of one pattern.
#[derive(Default)]
struct Sightings {
    weight: f64,
    occurrences: f64,
    places: Places,
}

fn learn(model: &Model, kernel: Point, budget: &Budget) -> Result<Patterns> {
    let mut known: FxHashMap<Box<[AtomId]>, usize> = FxHashMap::default();
    let mut found: Vec<Sightings> = Vec::new();
    for view in model.views.iter().filter(|view| !view.negative) {
        scan(view, kernel, budget, |start, footprint| {
            let number = match known.get(footprint) {
                Some(&number) => number,
                None => {
                    let subject = "the samples are too varied (a photograph?): they have at least";
                    model.problem.limits.check(Limit::Patterns, found.len() as u64 + 1, subject)?;
                    known.insert(footprint.into(), found.len());
                    found.push(Sightings::default());
                    found.len() - 1
                }
            };
            found[number].weight += f64::from(view.purpose.sets_weights);
            found[number].occurrences += f64::from(view.purpose.sets_distance);
            found[number].places.add(model.places(Some(view), start));
            Ok(())
        })?;
    }
    if model.views.iter().all(|view| view.negative) {
        let slots = volume(kernel) as usize;
        for footprint in std::iter::repeat_n(model.catalog.atom_ids(), slots).multi_cartesian_product() {
            known.insert(footprint.into(), found.len());
            found.push(Sightings { places: Places::ALL, ..Sightings::default() });
        }
    }
    if known.is_empty() {
        return Err(Error::input(
            "every footprint of the samples has an unknown cell; use a smaller kernel or fewer ?",
        ));
    }
    for view in model.views.iter().filter(|view| view.negative) {
        scan(view, kernel, budget, |_, footprint| {
            known.remove(footprint);
            Ok(())
        })?;
    }
    if known.is_empty() {
        return Err(Error::input(
            "the negative samples take away every pattern; write ? where they show nothing wrong",
        ));
    }
    let mut kept: Vec<(Box<[AtomId]>, usize)> = known.into_iter().collect();
    kept.sort_unstable_by_key(|entry| entry.1);
    Ok(Patterns {
        atoms: kept.iter().flat_map(|entry| entry.0.iter().copied()).collect(),
        frequencies: kept.iter().map(|entry| found[entry.1].weight.max(1.0)).collect(),
        occurrences: kept.iter().map(|entry| found[entry.1].occurrences).collect(),
        places: kept.iter().map(|entry| found[entry.1].places).collect(),
    })
}

/// Calls `visit` with each footprint of `view` that has no unknown cell.
fn scan(
    view: &View,
    kernel: Point,
    budget: &Budget,
    mut visit: impl FnMut(Point, &[AtomId]) -> Result<()>,
) -> Result<()> {
    let offsets: Vec<Point> = points(kernel).collect();
    let mut footprint = Vec::with_capacity(offsets.len());
    for (turn, start) in points(view.grid.footprints(kernel).extent).enumerate() {
        budget.check_at(turn)?;
        footprint.clear();
        footprint
            .extend(offsets.iter().map_while(|&offset| view.atoms[view.grid.locate(add(start, offset))?]));
        if footprint.len() == offsets.len() {
            visit(start, &footprint)?;
        }
    }
    Ok(())
}
