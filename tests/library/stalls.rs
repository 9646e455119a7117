//! Problems that could stall: they end, with the right verdict, and look as they should.

use std::time::Duration;

use itertools::{Itertools, iproduct};
use nutwfc::{Cancel, Constraint, Options, Outcome, Problem, Region, Solver, Tile};

use crate::{own, solve, solver};

const CONTOURS: &str = "tiles = [
    { name = 'ground', weight = 0.2 },
    { name = 'straight', rotations = 'z', weight = 8, sockets = { west = 'p-', east = 'p+' } },
    { name = 'left', rotations = 'z', sockets = { west = 'p-', north = 'p+' } },
    { name = 'right', rotations = 'z', sockets = { west = 'p-', south = 'p+' } },
]";
const BRICKS: &str = "tiles = [
    { name = 'stud' }, { name = 'short', box = [2, 1], rotations = 'z' }, { name = 'long', box = [4, 2], rotations = 'z' },
]";

/// A house whose floor cannot be laid, for a reason that takes a search ages to find.
fn hard_interior(side: u32) -> Solver {
    solver(&format!(
        "size = [1, 1]\n[[tiles]]\nname = 'yard'\n[[tiles]]\nname = 'house'\n[tiles.interior]\nsize = [{side}, {side}]\n\
         blocked = [{{ from = [0, 0] }}, {{ from = [-1, -1] }}]\n\
         tiles = [{{ name = 'd', box = [2, 1], rotations = 'z' }}, {{ name = 'm' }}]\n\
         constraints = [{{ type = 'count', tiles = 'm', max = 1 }}]"
    ))
}

#[test]
fn lines_that_cannot_end_run_both_ways_in_every_part_of_a_large_grid() {
    let solution = solve(&solver(&format!("size = [180, 180]\n{CONTOURS}")), 1);
    let straight = solution.placements().filter(|placed| placed.tile() == "straight");
    let ways = straight.counts_by(|p| (p.origin()[0] / 60, p.origin()[1] / 60, p.orientation().unwrap() % 2));
    for part in iproduct!(0..3, 0..3, 0..2) {
        assert!(ways[&part] > 3600 / 10, "{ways:?}");
    }
}

#[test]
fn stepping_through_every_strategy_finds_what_solving_does() {
    let (solver, options) = (solver(&format!("size = [70, 70]\n{CONTOURS}")), Options::new().seed(2));
    let mut changed = std::collections::HashSet::new();
    let observed = solver.solve_observed(&options, |stepper| changed.extend(stepper.changed())).unwrap();
    assert!(observed.solution().unwrap().to_json() == solve(&solver, 2).to_json());
    assert_eq!(changed.len(), 70 * 70);
}

#[test]
fn the_fewest_bricks_meet_their_bound_on_a_plate_and_stay_above_it_on_a_ragged_one() {
    let best = solver(&format!("size = [24, 24]\n{BRICKS}")).minimize("*", &Options::new().seed(1)).unwrap();
    assert_eq!((best.count, best.bound, best.proved), (72, 72, true));
    // One row is left over, and there no brick covers more than two cells.
    let best = solver(&format!("size = [4, 3]\n{BRICKS}")).minimize("*", &Options::new().seed(1)).unwrap();
    assert_eq!((best.count, best.bound, best.proved), (3, 3, true));
    let options = Options::new().seed(1).timeout(Duration::from_millis(500));
    let best = solver(&format!("size = [31, 31]\n{BRICKS}")).minimize("*", &options).unwrap();
    assert!((961 / 8 + 1..best.count).contains(&best.bound) && !best.proved, "{} {}", best.count, best.bound);
    assert_eq!(best.outcome.solution().unwrap().placements().count() as u64, best.count);
}

#[test]
fn a_tile_whose_interior_is_in_doubt_is_left_out_and_the_timeout_holds() {
    let solver = hard_interior(20);
    assert!(solver.warnings()[0].contains("house"));
    assert!((0..8).all(|seed| solve(&solver, seed).placements().all(|placed| placed.tile() == "yard")));
    let options = Options::new().seed(1).timeout(Duration::from_millis(300));
    let best = solver.maximize("house", &options).unwrap();
    assert_eq!((best.count, best.bound, best.proved, best.outcome.status()), (0, 1, false, "solved"));
    assert!(!solver.count(None, &options).unwrap().exact);
}

#[test]
fn a_wide_separation_is_kept_and_judged() {
    let apart = "constraints = [{ type = 'separation', tiles = 'a', others = 'b', distance = 200 },
        { type = 'place', tile = 'a', at = [0, 0] }, { type = 'place', tile = 'b', at = [-1, -1] }]";
    let tiles = "tiles = [{ name = 'a' }, { name = 'b' }, { name = 'gap' }]";
    let solution = solve(&solver(&format!("size = [300, 300]\n{tiles}\n{apart}")), 1);
    let of = |tile| {
        solution.placements().filter(move |placed| placed.tile() == tile).map(|placed| placed.origin())
    };
    let steps = iproduct!(of("a").step_by(7).collect_vec(), of("b").step_by(7).collect_vec());
    assert!(steps.map(|(a, b)| (a[0] - b[0]).abs() + (a[1] - b[1]).abs()).all(|steps| steps >= 200));
}

#[test]
fn thousands_of_small_counts_are_each_met() {
    let plain = Problem::new([256, 256]).tile(Tile::new("a")).tile(Tile::new("b").weight(0.001));
    let problem = iproduct!(0..64, 0..64).fold(plain, |problem, (x, y)| {
        problem.constrain(
            Constraint::count("b", 1..).within(Region::new([4 * x, 4 * y], [4 * x + 3, 4 * y + 3])),
        )
    });
    let solution = solve(&Solver::new(&problem).unwrap(), 1);
    let rare = solution.placements().filter(|placed| placed.tile() == "b");
    assert_eq!(rare.map(|placed| placed.origin().map(|value| value / 4)).unique().count(), 4096);
}

#[test]
fn a_cancel_stops_compiling_and_the_first_propagation_and_spoils_nothing() {
    let problem = Problem::load(own("examples/islands.toml")).unwrap().resized([128, 128]);
    let (cancel, solver) = (Cancel::new(), Solver::new(&problem).unwrap());
    let options = Options::new().seed(1).cancel(cancel.clone());
    cancel.cancel();
    assert!(Solver::compile(&problem, &options).unwrap().is_none());
    assert!(matches!(solver.solve(&options).unwrap(), Outcome::Unknown));
    assert!(!solver.count(None, &options).unwrap().exact);
    assert_eq!(solver.minimize("*", &options).unwrap().outcome.status(), "unknown");
    cancel.reset();
    let fresh = Solver::compile(&problem, &options).unwrap().unwrap();
    assert!(solve(&solver, 1).to_json() == solve(&fresh, 1).to_json());
}

#[test]
fn the_native_engine_finds_a_solution_that_takes_several_tiles_of_weight_0() {
    let solver = crate::solver(
        "size = [4, 3]
        tiles = [
          { name = 'a' },
          { name = 'b', shape = \".##\\n##.\", rotations = 'z' },
          { name = 'c', shape = \"#.\\n##\", rotations = 'z', weight = 0 },
        ]
        constraints = [{ type = 'loop', tiles = ['a', 'c'] }]",
    );
    for seed in 100..150 {
        let options = nutwfc::Options::new().seed(seed).engine(nutwfc::Engine::Native);
        assert_eq!(solver.solve(&options).unwrap().status(), "solved", "seed {seed}");
    }
}
