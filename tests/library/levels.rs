//! Joins, mazes, loops, moves, runs, patterns and edges, on problems with known answers.

use std::collections::HashMap;

use itertools::Itertools;
use nutwfc::{
    Constraint, Engine, Move, Options, Outcome, Point, Problem, Region, SatSolver, Solution, Solver, Tile,
};

use crate::{count, own, solve, solver};

/// Pipes that turn, with a socket on each open face.
const PIPES: &str = r#"tiles = [
    { name = "end", rotations = "z", sockets = { east = "p" } },
    { name = "straight", rotations = "z", sockets = { east = "p", west = "p" } },
    { name = "bend", rotations = "z", sockets = { east = "p", north = "p" } },
    { name = "tee", rotations = "z", sockets = { east = "p", west = "p", north = "p" } },
    { name = "cross", sockets = { east = "p", west = "p", north = "p", south = "p" } },
]"#;
const TWO: &str = r##"tiles = [{ name = "floor", symbol = "." }, { name = "wall", symbol = "#" }]"##;

fn text(head: &str, tiles: &str, constraints: &[&str]) -> String {
    format!(
        "{head}\n{tiles}\nconstraints = [{}]",
        constraints.iter().map(|keys| format!("{{ {keys} }}")).join(", ")
    )
}

const EDGE: &str = r#"type = "edge""#;
const CONNECTED: &str = r#"type = "connected", tiles = "*", through = "p""#;
const ACYCLIC: &str = r#"type = "acyclic", tiles = "*", through = "p""#;
const LOOP: &str = r#"type = "loop", tiles = "*", through = "p""#;

fn tiles_by_cell(solution: &Solution) -> HashMap<Point, &str> {
    solution
        .placements()
        .flat_map(|placed| placed.cells().map(|cell| (cell, placed.tile())).collect_vec())
        .collect()
}

#[test]
fn mazes_are_the_spanning_trees_of_the_grid() {
    for (size, trees) in [("[2, 2]", 4), ("[3, 2]", 15), ("[3, 3]", 192), ("[4, 3]", 2415)] {
        assert_eq!(count(&text(&format!("size = {size}"), PIPES, &[EDGE, CONNECTED, ACYCLIC])), trees);
    }
}

#[test]
fn loops_through_every_cell_are_the_hamiltonian_cycles() {
    for (size, cycles) in [("[2, 1]", 0), ("[3, 3]", 0), ("[4, 4]", 6), ("[6, 4]", 37)] {
        assert_eq!(count(&text(&format!("size = {size}"), PIPES, &[EDGE, LOOP])), cycles);
    }
}

#[test]
fn a_cube_has_384_spanning_trees_and_6_hamiltonian_cycles() {
    let tiles = r#"tiles = [
        { name = "one", rotations = "all", sockets = { east = "p" } },
        { name = "two", rotations = "all", sockets = { east = "p", north = "p" } },
        { name = "three", rotations = "all", sockets = { east = "p", north = "p", up = "p" } },
    ]"#;
    assert_eq!(count(&text("size = [2, 2, 2]", tiles, &[EDGE, CONNECTED, ACYCLIC])), 384);
    assert_eq!(count(&text("size = [2, 2, 2]", tiles, &[EDGE, LOOP])), 6);
}

#[test]
fn exits_turn_with_the_tile_and_tell_its_orientations_apart() {
    let bend = r#"tiles = [{ name = "bend", rotations = "z" }]"#;
    let exits = r#"tiles = "bend", exits = { bend = ["north", "east"] }"#;
    assert_eq!(count(&text("size = [2, 2]", bend, &[&format!(r#"type = "loop", {exits}"#)])), 1);
    // Two of the four turns of each look at the other.
    assert_eq!(count(&text("size = [2, 1]", bend, &[&format!(r#"type = "connected", {exits}"#)])), 4);
}

#[test]
fn pipes_that_lie_side_by_side_are_no_path() {
    let tiles = r#"tiles = [{ name = "straight" }]"#;
    let path = r#"type = "path", tiles = "straight", from = [0, 0], to = [2, 1]"#;
    assert_eq!(count(&text("size = [3, 2]", tiles, &[path])), 1);
    assert_eq!(
        count(&text(
            "size = [3, 2]",
            tiles,
            &[&format!(r#"{path}, exits = {{ straight = ["east", "west"] }}"#)]
        )),
        0
    );
}

#[test]
fn a_large_tile_is_one_node_and_two_that_touch_twice_have_one_edge() {
    let blocks = r#"tiles = [{ name = "block", box = [2, 2] }]"#;
    let (acyclic, ring) = (r#"type = "acyclic", tiles = "*""#, r#"type = "loop", tiles = "*""#);
    assert_eq!([acyclic, ring].map(|one| count(&text("size = [6, 2]", blocks, &[one]))), [1, 0]);
    assert_eq!([acyclic, ring].map(|one| count(&text("size = [4, 4]", blocks, &[one]))), [0, 1]);
}

#[test]
fn rings_on_hexagons_and_on_graphs() {
    let (acyclic, ring) = (r#"type = "acyclic", tiles = "wall""#, r#"type = "loop", tiles = "wall""#);
    // Four hexagons make two triangles.
    assert_eq!([acyclic, ring].map(|one| count(&text("size = [2, 2]\ngrid = 'hex'", TWO, &[one]))), [13, 2]);
    let clique = "graph = { cliques = { e = [['a', 'b', 'c', 'd', 'e']] } }";
    assert_eq!([acyclic, ring].map(|one| count(&text(clique, TWO, &[one]))), [1 + 5 + 10, 10]);
}

#[test]
fn runs_wrap_where_the_grid_does() {
    let run = |length: u32| format!(r#"type = "max-run", tiles = "wall", axis = "x", length = {length}"#);
    // The Fibonacci and the Lucas numbers. A full ring is a run with no end.
    assert_eq!(count(&text("size = [6, 1]", TWO, &[&run(1)])), 21);
    assert_eq!(count(&text("size = [6, 1]\nperiodic = ['x']", TWO, &[&run(1)])), 18);
    assert_eq!(count(&text("size = [3, 1]", TWO, &[&run(u32::MAX)])), 8);
    assert_eq!(count(&text("size = [3, 1]\nperiodic = ['x']", TWO, &[&run(u32::MAX)])), 7);
}

#[test]
fn a_patterns_unknown_cells_may_lie_outside_the_grid() {
    let never = |drawing: &str| format!(r#"type = "never-pattern", text = {drawing:?}"#);
    assert_eq!(count(&text("size = [2, 2]", TWO, &[&never("#.\n.#")])), 15);
    assert_eq!(count(&text("size = [3, 1]", TWO, &[&never("???\n?#.")])), 4);
}

#[test]
fn an_edge_has_a_socket_side_by_side_and_a_blocked_cell_is_an_edge() {
    let sides = [
        r#"type = "edge", directions = ["north", "south"]"#,
        r#"type = "edge", socket = "p", directions = "west""#,
    ];
    // Straights, and then perhaps an end, which only an end that looks the other way may follow.
    assert_eq!(count(&text("size = [2, 1]", PIPES, &sides)), 3);
    assert_eq!(count(&text("size = [3, 1]\nblocked = [{ from = [2, 0] }]", PIPES, &[EDGE])), 1);
}

#[test]
fn a_jump_clears_what_its_height_and_length_say() {
    let crosses = |level: &str, height: u32, length: u32| {
        let reach = format!(
            r#"type = "reach", tiles = "floor", from = [0, -3], to = [-1, -3], moves = "platformer", jump_height = {height}, jump_length = {length}"#
        );
        count(&text(&format!("start = {{ text = {level:?} }}"), TWO, &[&reach])) == 1
    };
    let (gap, wall) = (".....\n.....\n#...#\n#...#", "...\n.#.\n.#.\n###\n###");
    assert_eq!([crosses(gap, 1, 4), crosses(gap, 1, 3)], [true, false]);
    assert_eq!([crosses(wall, 2, 1), crosses(wall, 1, 9)], [true, false]);
}

#[test]
fn a_route_is_made_of_the_moves_in_every_engine() {
    let knight = [[2, 1, 0], [1, -2, 0], [-1, 2, 0]];
    let moves = knight.map(|step| Move::new(step).solid([[0, 1, 0]])).to_vec();
    let reach = Constraint::reach("air", Region::cell([0, 0]), Region::new([-1, 0], [-1, -1]), moves);
    let solver =
        Solver::new(&Problem::new([14, 9]).tiles(["air", "rock"].map(Tile::new)).constrain(reach)).unwrap();
    let sat = SatSolver::built_in().first().map(|_| Engine::Sat);
    for engine in [Engine::Auto, Engine::Native].into_iter().chain(sat) {
        let solution = solver.solve(&Options::new().seed(1).engine(engine)).unwrap().solution().unwrap();
        let (tiles, route) = (tiles_by_cell(&solution), &solution.routes()[0].cells);
        assert_eq!((route[0], route[route.len() - 1][0]), ([0; 3], 13));
        for (from, to) in route.iter().tuple_windows() {
            assert!(knight.contains(&[to[0] - from[0], to[1] - from[1], 0]));
            assert_eq!((tiles[to], tiles[&[from[0], from[1] + 1, 0]]), ("air", "rock"));
        }
    }
}

/// A local search gives up on so long a detour, and must not call that a proof.
#[test]
fn a_long_way_round_is_found() {
    let walls = [Region::new([50, 0], [50, 48]), Region::new([50, 50], [50, -2])];
    let reach =
        Constraint::reach("air", Region::cell([0, 49]), Region::cell([-1, 49]), nutwfc::Moves::walk());
    let problem = Problem::new([100, 100]).tiles(["air", "rock"].map(Tile::new)).constrain(reach);
    let solver = Solver::new(&walls.into_iter().fold(problem, Problem::block)).unwrap();
    let mut session = solver.session(&Options::new().seed(1)).unwrap();
    session.solve().unwrap().solution().unwrap();
    session.pin([50, 49], "rock").unwrap();
    assert!(session.solve().unwrap().solution().unwrap().routes()[0].cells.contains(&[50, 99, 0]));
}

#[test]
fn the_examples_are_levels_with_something_in_them() {
    let example =
        |name: &str| Solver::new(&Problem::load(own(&format!("examples/{name}.toml"))).unwrap()).unwrap();
    let [maze, track, river, platforms] = ["maze", "track", "river", "platforms"].map(example);
    for seed in 0..4 {
        let placed = |solver: &Solver, tile: &str| {
            solve(solver, seed).placements().filter(|p| p.tile() == tile).count()
        };
        assert!(solve(&maze, seed).routes()[0].cells.len() > 60);
        assert!(
            placed(&track, "bend") > 20 && placed(&river, "meander") > 10 && placed(&river, "bridge") >= 2
        );
        let level = solve(&platforms, seed);
        let tiles = tiles_by_cell(&level);
        assert!((0..64).any(|x| tiles[&[x, 11, 0]] == "sky"), "no gap");
        assert!((0..64).any(|x| tiles[&[x, 8, 0]] == "earth"), "no wall");
    }
    assert!([maze, track, river, platforms].iter().all(|solver| solver.warnings().is_empty()));
}

#[test]
fn redoing_a_part_and_pinning_keep_a_maze_a_maze() {
    let problem = Problem::from_toml(&text("size = [24, 24]", PIPES, &[EDGE, CONNECTED, ACYCLIC])).unwrap();
    let solver = Solver::new(&problem).unwrap();
    let first = solve(&solver, 1);
    let redone =
        solve(&Solver::new(&problem.clone().keep(&first, [Region::new([6, 6], [15, 15])])).unwrap(), 2);
    assert_ne!(tiles_by_cell(&first), tiles_by_cell(&redone));
    assert_eq!(nutwfc::verify(&problem, &redone).unwrap(), None);
    let mut session = solver.session(&Options::new().seed(1)).unwrap();
    for cell in [[5, 5], [5, 4], [5, 3]] {
        session.pin(cell, "cross").unwrap();
        assert_eq!(nutwfc::verify(&problem, &session.solve().unwrap().solution().unwrap()).unwrap(), None);
    }
    session.pin([6, 6], "cross").unwrap();
    assert!(matches!(session.solve().unwrap(), Outcome::Unsatisfiable));
    assert_eq!(session.clash().len(), 2);
}

#[test]
fn each_entry_of_the_catalogue_is_its_example() {
    let page = std::fs::read_to_string(own("docs/constraints.md")).unwrap().replace("\r\n", "\n");
    let entries = page.split("\n### `").skip(1).collect_vec();
    assert_eq!(entries.len(), 18);
    for entry in entries {
        let (name, lines) = (entry.split('`').next().unwrap(), entry.split("```").nth(1).unwrap());
        let path = own(&format!("examples/constraints/{name}.toml"));
        assert!(
            std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n").contains(&lines["toml\n".len()..]),
            "{name}"
        );
        let solver = Solver::new(&Problem::load(path).unwrap()).unwrap();
        assert_eq!(solver.warnings(), [""; 0]);
        solve(&solver, 1);
    }
}

#[test]
fn patches_are_counted_by_number_and_size() {
    let patches = |head: &str, bounds: &str| {
        count(&text(head, TWO, &[&format!("type = 'patches', tiles = 'wall', {bounds}")]))
    };
    // Two runs in a row of 6 are four of its 7 borders.
    assert_eq!(patches("size = [6, 1]", "min = 2, max = 2"), 35);
    // The independent sets of the grid.
    assert_eq!(patches("size = [3, 3]", "max_cells = 1"), 63);
    assert_eq!(patches("size = [3, 3]", "min = 1, max = 1, min_cells = 2, max_cells = 2"), 12);
    assert_eq!(patches("size = [3, 3]", "min = 3, min_cells = 3"), 0);
}

#[test]
fn lakes_are_few_and_take_the_share_that_their_weight_asks() {
    let solver = Solver::new(&Problem::load(own("examples/constraints/patches.toml")).unwrap()).unwrap();
    for seed in 0..5 {
        let lakes = solve(&solver, seed);
        let share =
            lakes.placements().filter(|placed| placed.tile() == "water").count() as f64 / (32.0 * 18.0);
        assert!((0.2..0.45).contains(&share), "{share}");
    }
}

#[test]
fn a_long_way_has_no_short_cut() {
    let way = |steps: u32| {
        let path = format!("type = 'path', tiles = 'floor', from = [0, 0], to = [2, 0], min_steps = {steps}");
        count(&text("size = [3, 3]", TWO, &[&path]))
    };
    // Round one wall, with the last row free; or round two.
    assert_eq!([3, 4, 5, 6, 7].map(way), [9, 9, 1, 1, 0]);
    let solver = Solver::new(&Problem::load(own("examples/constraints/min-steps.toml")).unwrap()).unwrap();
    assert!((0..5).all(|seed| solve(&solver, seed).routes()[0].cells.len() > 45));
}

#[test]
fn the_routes_pass_all_the_gold() {
    let solver = Solver::new(&Problem::load(own("examples/constraints/every.toml")).unwrap()).unwrap();
    let level = solve(&solver, 1);
    let passed = level.routes().iter().flat_map(|route| route.cells.clone()).collect_vec();
    let gold = level.placements().filter(|placed| placed.tile() == "gold").collect_vec();
    assert!(gold.len() >= 6 && gold.iter().all(|placed| passed.contains(&placed.origin())));
}

#[test]
fn the_moves_that_info_lists_mean_what_the_named_set_does() {
    let tiles = "tiles = [{ name = 'air' }, { name = 'rock' }, { name = 'ladder' }]";
    let level = |moves: &str| {
        let reach =
            format!("type = 'reach', tiles = ['air', 'ladder'], from = [0, 2], to = [2, 0], moves = {moves}");
        text("size = [3, 3]", tiles, &[&reach])
    };
    let on_foot = "'platformer', jump_height = 1, jump_length = 1";
    let named = level(&format!("{on_foot}, ladders = 'ladder'"));
    let listed = level(&format!("[{}]", solver(&named).info().moves[0].1.iter().join(", ")));
    assert_eq!(count(&listed), count(&named));
    assert!(count(&named) > count(&level(on_foot)));
}

#[test]
fn bad_input_is_named() {
    let reach = r#"type = "reach", tiles = "floor", from = [0, 0], to = [1, 1]"#;
    for (keys, words) in [
        (
            r#"type = "loop", tiles = "wall", exits = { floor = "east" }"#,
            "not among this constraint's `tiles`",
        ),
        (r#"type = "loop", tiles = "wall", exits = { wall = "est" }"#, "east"),
        (r#"type = "loop", tiles = "wall", through = "pipe""#, "socket"),
        (r#"type = "count", tiles = "wall", through = "pipe""#, "unknown key"),
        (r#"type = "never-pattern", text = "??""#, "empty"),
        (r#"type = "never-pattern", text = """#, "the pattern is empty"),
        (r#"type = "max-run", tiles = "wall", axis = "x""#, "`length`"),
        (r#"type = "lop", tiles = "wall""#, "loop"),
        (&format!("{reach}, moves = [{{ step = [0, 0] }}]"), "zero"),
        (&format!("{reach}, moves = [{{ step = [2147483647, 0] }}]"), "moves"),
        (&format!("{reach}, moves = [{{ step = [1, 0], soild = [] }}]"), "soild"),
        (&format!("{reach}, moves = []"), "at least one move"),
        (&format!("{reach}, moves = 'walk', ladders = 'floor'"), "platformer"),
        (&format!("{reach}, moves = 'walk', every = 'flor'"), "every"),
        (
            &format!("{reach}, moves = [{{ step = [1, 0], needs = [{{ at = [0, 0], tiles = 'flor' }}] }}]"),
            "flor",
        ),
        (r#"type = "reach", tiles = "floor", from = [0, 0], moves = "walk""#, "`to`"),
        (&format!("{reach}, moves = 'plaformer'"), "platformer"),
        (&format!("{reach}, moves = 'walk', jump_height = 2"), "jump_height"),
        (&format!("{reach}, moves = 'platformer', jump_height = 4000000000"), "at most 32"),
    ] {
        let error = Problem::from_toml(&text("size = [3, 3]", TWO, &[keys]))
            .and_then(|problem| Solver::new(&problem));
        let message = error.unwrap_err().to_string();
        assert!(message.contains(words), "{keys}: {message}");
    }
    for (keys, words) in [
        (r#"type = "connected", tiles = "*", exits = { wall = "east" }"#, "leaves out \"floor\""),
        (r#"type = "never-pattern", text = "x""#, "no tile has the symbol"),
        (r#"type = "edge""#, "no tile has a socket"),
        (r#"type = "patches", tiles = "wall", min_cells = 3, max_cells = 2"#, "`min_cells` is above"),
        (&format!("{reach}, moves = 'walk', every = 'wall'"), "cannot be reached"),
        (&format!("{reach}, moves = 'platformer', ladders = 'wall'"), "a move begins on \"wall\""),
        (&format!("{reach}, moves = [{{ step = [1, 0], solid = [[1, 0]] }}]"), "both clear and solid"),
        (r#"type = "reach", tiles = "*", from = [9, 9], to = [0, 0], moves = "walk""#, "holds no cell"),
    ] {
        assert!(solver(&text("size = [3, 3]", TWO, &[keys])).warnings().concat().contains(words), "{keys}");
    }
}
