//! Every seed gives a result worth having, all over the grid.

use itertools::iproduct;
use nutwfc::{Constraint, Learn, Problem, Sample, Solution, Solver};

use crate::{solve, solver};

const CRYPT: &str = "
    ################
    #...#####.....##
    #.............##
    #...#####.....##
    ##.########.####
    ##.########.####
    #....######.####
    #....#####...###
    #....#####...###
    ################
    ################";

fn crypt(side: u32) -> Solver {
    let learn = Learn::overlapping([3, 3]).symmetry(8).sample(Sample::text([CRYPT]));
    Solver::new(&Problem::new([side, side]).learn(learn).constrain(Constraint::connected("."))).unwrap()
}

/// The share of a tile in each of `parts` by `parts` squares of the grid.
fn shares(solution: &Solution, tile: &str, parts: i32) -> Vec<f64> {
    let side = solution.size().lengths()[0] as i32 / parts;
    let share = |(row, column): (i32, i32)| {
        let cells = iproduct!(0..side, 0..side).map(|(y, x)| [column * side + x, row * side + y, 0]);
        cells.filter(|&cell| solution.tile_at(cell) == Some(tile)).count() as f64 / f64::from(side * side)
    };
    iproduct!(0..parts, 0..parts).map(share).collect()
}

#[test]
fn a_connected_dungeon_does_not_seal_itself_off() {
    let solver = crypt(32);
    for seed in 1..=30 {
        let quarters = shares(&solve(&solver, seed), ".", 2);
        assert!(quarters.iter().all(|&share| share > 0.05), "seed {seed}: {quarters:?}");
    }
}

#[test]
fn a_large_connected_dungeon_is_as_dense_at_one_end_as_at_the_other() {
    let solver = crypt(120);
    for seed in 1..=3 {
        let ninths = shares(&solve(&solver, seed), ".", 3);
        assert!(ninths.iter().all(|share| (0.25..0.5).contains(share)), "seed {seed}: {ninths:?}");
    }
}

#[test]
fn a_void_that_the_rules_force_is_let_through() {
    let halved = solver(
        r#"size = [90, 90]
        tiles = [{ name = "floor", weight = 4 }, { name = "wall" }]
        constraints = [
            { type = "connected", tiles = "floor" },
            { type = "never", tiles = "floor", region = { from = [0, 45], to = [-1, 45] } },
        ]"#,
    );
    for seed in 1..=3 {
        let quarters = shares(&solve(&halved, seed), "floor", 2);
        let (north, south) = (quarters[0] + quarters[1], quarters[2] + quarters[3]);
        assert!(north.min(south) == 0.0 && north.max(south) > 1.0, "seed {seed}: {quarters:?}");
    }
}

#[test]
fn a_loop_that_is_learned_from_a_sample_runs_all_over_a_large_grid() {
    let track = solver(
        r##"size = [100, 100]
        constraints = [{ type = "loop", tiles = "#" }]
        learn = { kernel = [3, 3], symmetry = 8, samples = [{ text = """
            ..............
            .######..####.
            .#....#..#..#.
            .#....####..#.
            .#..........#.
            .###.....####.
            ...#.....#....
            ...#######....
            ..............""" }] }"##,
    );
    for seed in 1..=4 {
        let quarters = shares(&solve(&track, seed), "#", 2);
        assert!(quarters.iter().all(|&share| share > 0.12), "seed {seed}: {quarters:?}");
    }
}
