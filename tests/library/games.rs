//! What a game needs of a result: a grid, a tile by its cell, equality, saving, and a solve shared out over frames.

use itertools::Itertools;
use nutwfc::{Engine, Options, Problem, Solution, Solver, TileGrid};

use crate::{own, solve, solver};

fn example(name: &str) -> Solver {
    Solver::new(&Problem::load(own(&format!("examples/{name}.toml"))).unwrap()).unwrap()
}

#[test]
fn the_grid_and_tile_at_agree_with_the_placements() {
    let solver = solver(
        "size = [6, 5]\nperiodic = ['x']\nedges = 'crop'\nblocked = [{ from = [2, 2] }]
        tiles = [{ name = 'never', weight = 0 }, { name = 'dot' }, { name = 'bar', box = [3, 1], rotations = 'z', weight = 9 }]",
    );
    for seed in 0..10 {
        let solution = solve(&solver, seed);
        let grid = solution.grid().unwrap();
        assert_eq!(grid.names(), ["never", "dot", "bar"]);
        for placed in solution.placements() {
            for [x, y, _] in placed.cells().filter(|cell| (0..5).contains(&cell[1])) {
                assert_eq!(solution.placement_at([x, y]), Some(placed));
                assert_eq!(grid.tile_at([x.rem_euclid(6), y]), Some(placed.tile()));
            }
        }
        assert_eq!(grid.tiles().iter().positions(|&tile| tile == TileGrid::NO_TILE).collect_vec(), [14]);
        assert_eq!([[2, 2], [0, -1], [0, 5]].map(|cell| solution.tile_at(cell)), [None; 3]);
    }
}

#[test]
fn a_solution_comes_back_whole_through_serde_and_equals_its_json() {
    for name in ["tetrominoes", "city", "hexmap", "petersen", "duck", "platforms", "pipes"] {
        let solver = example(name);
        let solution = solve(&solver, 1);
        let again: Solution = serde_json::from_str(&serde_json::to_string(&solution).unwrap()).unwrap();
        assert!(again == solution && again.to_json() == solution.to_json(), "{name}");
        assert!(Solution::from_json(&solution.to_json(), solver.problem()).unwrap() == solution, "{name}");
        assert!((2..5).any(|seed| solve(&solver, seed) != solution), "{name}");
        let grid = solution.grid().unwrap();
        assert_eq!(serde_json::from_value::<TileGrid>(serde_json::to_value(&grid).unwrap()).unwrap(), grid);
    }
}

#[test]
fn a_saved_solution_opens_and_a_damaged_one_is_refused() {
    let saved = r#"{"v1": {"size": [2, 1, 1], "seed": 5, "period": [0, 0, 0], "cells": "squares",
        "forms": [{"tile": "d", "cells": [[0, 0, 0], [1, 0, 0]], "orientation": 0, "shares_shape": false}],
        "placements": [[0, [0, 0, 0]]], "interiors": [], "distance": null, "routes": [], "colors": null}}"#;
    let solution: Solution = serde_json::from_str(saved).unwrap();
    assert_eq!((solution.seed(), solution.tile_at([1, 0])), (5, Some("d")));
    for (whole, damaged) in
        [("[[0, [0", "[[1, [0"), ("[2, 1, 1]", "[0, 1, 1]"), ("\"colors\": null", "\"colors\": []")]
    {
        assert!(serde_json::from_str::<Solution>(&saved.replace(whole, damaged)).is_err(), "{damaged}");
    }
    assert!(
        serde_json::from_str::<TileGrid>(r#"{"size": [1, 1, 1], "names": ["a"], "tiles": [1]}"#).is_err()
    );
}

#[test]
fn a_solve_that_is_shared_out_over_frames_gives_the_same_solution() {
    let plain = Options::new().seed(3);
    let ways = [plain.clone(), plain.clone().polish(3), plain.clone().engine(Engine::Native)];
    for (name, options) in ["dungeon", "islands", "tetrominoes"].into_iter().cartesian_product(ways) {
        let solver = example(name);
        let frames = [100, 3000].map(|work| {
            let mut stepper = solver.stepper(&options).unwrap();
            let frames = (1..).find(|_| stepper.advance(work).unwrap().is_some()).unwrap();
            assert!(stepper.advance(0).unwrap() == Some(&solver.solve(&options).unwrap()), "{name}");
            frames
        });
        assert!(frames[0] > frames[1], "{name}: {frames:?}");
    }
}
