//! What a valid result shows about its problem, that the user most likely did not want.

use itertools::Itertools;

use crate::layers::Layering;
use crate::model::fact::Fact;
use crate::problem::solution::Solution;
use crate::solve::solver::Solver;

/// A tile is starved below this part of its share,
const STARVED: f64 = 0.1;
/// if that share is so many cells at least. With fewer, chance could explain it.
const LEAST_CELLS: f64 = 50.0;
const MOST_NAMED: usize = 4;
/// A result is blank if one tile covers this share of it, though that is not near the share that it should have.
const BLANK: f64 = 0.95;
const MOST_WANTED_OF_BLANK: f64 = 0.8;
/// A result is far from its sample above this distance,
const FAR: f64 = 0.55;
/// if it has so many cells for each pattern. With fewer, it could not show them all.
const CELLS_PER_PATTERN: usize = 4;
/// A map of several layers would do better in stages above this distance, if it has so many cells.
const FAR_FOR_STACKS: f64 = 0.35;
const LEAST_CELLS_OF_MAP: usize = 400;
/// An object is crowded out below this share of its count.
const CROWDED_OUT: f64 = 0.7;

/// What to try if `solution` is most likely not what was wanted.
pub(crate) fn hint(solver: &Solver, solution: &Solution) -> Option<String> {
    let model = &solver.model;
    if model.problem.kept.is_some() {
        return None;
    }
    if let Some(layering) = model.layering() {
        return crowding_hint(solver, layering, solution).or_else(|| distance_hint(solver, solution));
    }
    let catalog = &model.catalog;
    let mut areas = vec![0.0; catalog.tiles.len()];
    for orientation in solution.pieces.iter().map(|piece| &catalog[catalog.orientation_of(piece)]) {
        areas[orientation.tile.index()] += orientation.body.parts.len() as f64;
    }
    stacks_hint(solver, solution)
        .or_else(|| blank_hint(solver, &areas))
        .or_else(|| distance_hint(solver, solution))
        .or_else(|| starvation_hint(solver, &areas))
}

/// Names an object whose count the user has raised, and that falls far short of it.
fn crowding_hint(solver: &Solver, layering: &Layering, solution: &Solution) -> Option<String> {
    let scale = solver.model.space.columns() as f64 / layering.area as f64;
    let mut raised =
        layering.objects.iter().filter(|object| object.count() > object.sightings.len().max(1) as f64);
    let census = solution.census().into_grouping_map().sum();
    raised.find_map(|object| {
        let name = object.listing.name.as_str();
        let placed = *census.get(name).unwrap_or(&0);
        let wanted = (object.count() * scale).floor();
        ((placed as f64) < CROWDED_OUT * wanted && !are_shares_constrained(solver)).then(|| {
            format!("{name:?} found room {placed} times, of {wanted} that its `count` asks for; a `count` constraint with a `min` clears the ground for it")
        })
    })
}

/// For a map of several layers, whose stacks are so many that few of their patterns join.
fn stacks_hint(solver: &Solver, solution: &Solution) -> Option<String> {
    let model = &solver.model;
    let has_layers =
        model.problem.learn.as_ref()?.stamps().any(|stamp| stamp.gids[1..].iter().any(|gid| !gid.is_empty()));
    let is_large = model.space.len() >= LEAST_CELLS_OF_MAP;
    let distance = solution.distance.filter(|&distance| distance > FAR_FOR_STACKS)?;
    (has_layers && is_large && model.layering().is_none() && !are_shares_constrained(solver)).then(|| {
        let remedy = if model.problem.source.is_sample { "--layered" } else { "`layered = true` under [learn]" };
        format!(
            "the result is far from its sample, at {distance:.2}, since each stack of the map's layers is one tile; \
             {remedy} learns the ground and the objects on it apart"
        )
    })
}

/// With a sample or `balance`: names a tile that covers nearly all, unless a constraint is about its share.
fn blank_hint(solver: &Solver, areas: &[f64]) -> Option<String> {
    let target = &solver.network.target;
    let area: f64 = areas.iter().sum();
    let tile = areas.iter().position(|&own| own >= BLANK * area)?;
    if !target.always_steers || area < LEAST_CELLS || are_shares_constrained(solver) {
        return None;
    }
    let tile_of = |state: usize| solver.model.catalog[solver.legend.atom(state, 0)].tile.index();
    let classes = (0..solver.network.states)
        .filter(|&state| tile_of(state) == tile)
        .map(|state| target.class_of[state]);
    let wanted: f64 = classes.unique().map(|class| target.shares[0][class as usize]).sum();
    (wanted <= MOST_WANTED_OF_BLANK).then(|| {
        format!(
            "{:?} covers {:.0}% of the result, where about {:.0}% is wanted; try another --seed or --polish 20, and \
             `check` with --tiles says whether the others can be placed at all",
            solver.model.catalog.tiles[tile].name,
            100.0 * areas[tile] / area,
            100.0 * wanted
        )
    })
}

fn distance_hint(solver: &Solver, solution: &Solution) -> Option<String> {
    let distance = far_distance(solver, solution)?;
    Some(format!(
        "the result is far from its sample, at {distance:.2}; try another --seed, or more passes of --polish, such as 20"
    ))
}

/// As `hint`, for a window of a world.
pub(crate) fn window_hint(solver: &Solver, solution: &Solution) -> Option<String> {
    if let Some(hint) = stacks_hint(solver, solution) {
        return Some(hint);
    }
    let distance = far_distance(solver, solution)?;
    Some(format!(
        "the window is far from its sample, at {distance:.2}, whose large features may not fit in a box; try a larger \
         --box or --base 64, or a grid of fixed size with `solve`"
    ))
}

/// The distance from the sample, if it is further than size or constraints would explain.
fn far_distance(solver: &Solver, solution: &Solution) -> Option<f64> {
    let network = &solver.network;
    let distance = solution.distance.filter(|&distance| distance > FAR)?;
    let follows_sample = network.target.always_steers && !solver.model.problem.balance;
    let is_large = network.nodes() >= CELLS_PER_PATTERN * network.states;
    (follows_sample && is_large && !are_shares_constrained(solver)).then_some(distance)
}

/// Whether the user has asked for other shares than the sample or the weights give.
fn are_shares_constrained(solver: &Solver) -> bool {
    let model = &solver.model;
    model.facts.iter().any(|fact| match fact {
        Fact::Only { cells, .. } => 2 * cells.len() > model.space.len(),
        Fact::Count { .. } | Fact::Weight { .. } | Fact::Patches(_) => true,
        _ => false,
    })
}

/// Names the tiles that cover far less than their weights suggest, unless a sample, `balance`
/// or a constraint decides that.
fn starvation_hint(solver: &Solver, areas: &[f64]) -> Option<String> {
    let model = &solver.model;
    let catalog = &solver.model.catalog;
    if model.problem.balance || !model.views.is_empty() {
        return None;
    }
    let is_limited = |tile: usize| {
        model.facts.iter().any(|fact| match fact {
            Fact::Only { tiles, cells } => !tiles[tile] && 2 * cells.len() > model.space.len(),
            Fact::Count { tiles, .. } | Fact::Weight { tiles, .. } | Fact::Patches(tiles) => tiles[tile],
            Fact::Separation { tiles, others } => tiles[tile] || others[tile],
            _ => false,
        })
    };
    let area: f64 = areas.iter().sum();
    let weight: f64 = catalog.tiles.iter().map(|tile| tile.weight).sum();
    let wanted = |tile: usize| catalog.tiles[tile].weight / weight * area;
    let is_starved = |&tile: &usize| wanted(tile) >= LEAST_CELLS && areas[tile] < STARVED * wanted(tile);
    let starved = (0..areas.len()).filter(is_starved).filter(|&tile| !is_limited(tile)).collect_vec();
    let describe = |&tile: &usize| {
        let [got, wanted] = [areas[tile], wanted(tile)].map(|cells| 100.0 * cells / area);
        let places = if wanted < 1.0 { 2 } else { 1 };
        format!("{:?} covers {got:.places$}% with {wanted:.places$}% of the weight", catalog.tiles[tile].name)
    };
    let more = if starved.len() > MOST_NAMED { ", and so on" } else { "" };
    (!starved.is_empty()).then(|| {
        format!(
            "{}{more}; the rules force most cells, and --balance treats weights as wanted shares",
            starved.iter().take(MOST_NAMED).map(describe).join(", ")
        )
    })
}
