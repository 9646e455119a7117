//! Which solution is found: weights, seeds, scattering, stepping and stopping.

use std::collections::HashSet;

use itertools::Itertools;
use nutwfc::{Cancel, Engine, Options, Order, Outcome, Problem, Region, SatSolver, Simd, Solution, Solver};

use crate::{own, solve, solver};

fn share(solution: &Solution, tile: &str, within: impl Fn([i32; 3]) -> bool) -> f64 {
    let cells = solution
        .placements()
        .filter(|placed| within(placed.origin()))
        .map(|placed| placed.tile() == tile)
        .collect_vec();
    cells.iter().filter(|&&is| is).count() as f64 / cells.len() as f64
}

fn engines() -> Vec<Options> {
    let sat = SatSolver::built_in().into_iter().map(|sat| Options::new().engine(Engine::Sat).solver(sat));
    [Options::new(), Options::new().engine(Engine::Native)].into_iter().chain(sat).collect()
}

#[test]
fn every_engine_follows_the_seed_and_the_weights_region_by_region() {
    let solver = solver(
        "size = [40, 40]\ntiles = [{ name = 'a', weight = 3 }, { name = 'b' }]\n\
         constraints = [{ type = 'weight', tiles = 'b', factor = 27, region = { from = [20, 0], to = [-1, -1] } }]",
    );
    for options in engines() {
        let [first, again, other] =
            [1, 1, 2].map(|seed| solver.solve(&options.clone().seed(seed)).unwrap().solution().unwrap());
        assert!(
            (share(&first, "a", |at| at[0] < 20) - 0.75).abs() < 0.05
                && (share(&first, "a", |at| at[0] >= 20) - 0.1).abs() < 0.05
        );
        assert_eq!(first.to_json(), again.to_json());
        assert_ne!(
            format!("{:?}", first.placements().collect_vec()),
            format!("{:?}", other.placements().collect_vec())
        );
    }
}

/// Of the three windows, one gives the door even odds and two give it 1 to 100: about 1 in 6 if any may go first.
#[test]
fn a_choice_is_not_always_made_at_the_window_with_the_longest_odds() {
    let solver = solver(
        "size = [4, 1]\n\
         tiles = [{ name = 'wall', symbol = 'w', box = [4, 1], weight = 100 }, \
                  { name = 'post', symbol = 'p', weight = 199 }, { name = 'door', symbol = 'd', box = [3, 1] }]\n\
         learn = { kernel = [2, 1], samples = [{ text = 'wwww' }, { text = 'pddd' }] }",
    );
    let doors = |options: Options| {
        let solutions =
            (0..600).map(|seed| solver.solve(&options.clone().seed(seed)).unwrap().solution().unwrap());
        solutions.filter(|solution| solution.placements().any(|placed| placed.tile() == "door")).count()
    };
    let (by_default, by_entropy) = (doors(Options::new()), doors(Options::new().order(Order::Entropy)));
    assert!((70..140).contains(&by_default) && by_entropy < 20, "{by_default} and {by_entropy} of 600");
}

#[test]
fn a_tile_of_weight_zero_is_used_only_where_nothing_else_will_do() {
    let studs = |size: &str, seed| {
        let solver = solver(&format!(
            "size = {size}\ntiles = [{{ name = 'd', box = [2, 1], rotations = 'z' }}, {{ name = 'stud', weight = 0 }}]"
        ));
        solve(&solver, seed).placements().filter(|placed| placed.tile() == "stud").count()
    };
    assert!((0..10).all(|seed| studs("[12, 12]", seed) == 0 && studs("[5, 1]", seed) == 1));
}

#[test]
fn counted_tiles_are_scattered_whatever_their_weight() {
    for (weight, bounds) in [
        ("100", "max = 12"),
        ("0.001", "min = 12"),
        ("1", "min = 12, max = 12"),
        ("0.001", "min_share = 0.3"),
    ] {
        let solver = solver(&format!(
            "size = [24, 24]\ntiles = [{{ name = 'floor' }}, {{ name = 'chest', weight = {weight} }}]\nconstraints = [{{ type = 'count', tiles = 'chest', {bounds} }}]"
        ));
        for seed in 0..5 {
            let chests = solve(&solver, seed)
                .placements()
                .filter(|placed| placed.tile() == "chest")
                .map(|placed| placed.origin())
                .collect_vec();
            let blocks: HashSet<_> = chests.iter().map(|at| [at[0] / 8, at[1] / 8]).collect();
            assert!(blocks.len() >= 5, "{bounds} at weight {weight}: {chests:?}");
        }
    }
}

#[test]
fn the_vector_and_portable_kernels_give_the_same_result() {
    for name in ["islands", "tetrominoes", "hut", "wang"] {
        let solver = Solver::new(&Problem::load(own(&format!("examples/{name}.toml"))).unwrap()).unwrap();
        let [vector, portable] = [Simd::Auto, Simd::Portable].map(|simd| {
            solver.solve(&Options::new().seed(3).simd(simd)).unwrap().solution().unwrap().to_json()
        });
        assert!(vector == portable, "{name}");
    }
}

/// Random samples with ever more patterns take each of the ways to find supports.
#[test]
fn any_number_of_patterns_gives_every_solution() {
    use rand::{RngExt, SeedableRng};
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    for letters in [5, 9, 14, 20, 40] {
        let text: String =
            (0..letters * letters).map(|_| char::from(b'A' + rng.random_range(0..letters as u8))).collect();
        let pairs: HashSet<(char, char)> = text.chars().tuple_windows().collect();
        let walks =
            itertools::iproduct!(&pairs, &pairs).filter(|(first, second)| first.1 == second.0).count();
        assert_eq!(
            crate::count(&format!(
                "size = [3, 1]\nlearn = {{ kernel = [2, 1], samples = [{{ text = '{text}' }}] }}"
            )),
            walks as u64
        );
    }
}

#[test]
fn stepping_and_observing_find_what_solving_does() {
    let solver = solver("size = [6, 4]\ntiles = [{ name = 'a' }, { name = 'b' }]");
    let options = Options::new().seed(5).order(Order::Lexical);
    let (expected, mut stepper) =
        (solver.solve(&options).unwrap().solution().unwrap(), solver.stepper(&options).unwrap());
    assert_eq!(stepper.options([1, 0, 0]), ["a", "b"]);
    assert!(stepper.step().unwrap().is_none());
    assert_eq!((stepper.changed(), stepper.options([0, 0, 0]).len()), (vec![[0, 0, 0]], 1));
    let stepped = std::iter::repeat_with(|| stepper.step().unwrap().cloned()).flatten().next().unwrap();
    let mut progress = Vec::new();
    let observed = solver.solve_observed(&options, |stepper| progress.push(stepper.progress())).unwrap();
    assert!(progress.is_sorted() && progress.last() == Some(&1.0));
    assert!(
        [stepped, observed]
            .into_iter()
            .all(|outcome| outcome.solution().unwrap().to_json() == expected.to_json())
    );
}

#[test]
fn redoing_and_extending_leave_the_rest_as_it_was() {
    let problem = Problem::from_toml("size = [12, 12]\nedges = 'crop'\ntiles = [{ name = 'bar', box = [3, 1], rotations = 'z' }, { name = 'stud' }]").unwrap();
    let tiles = |solution: &Solution| {
        solution.placements().map(|placed| placed.cells().collect_vec()).collect::<HashSet<_>>()
    };
    let first = solve(&Solver::new(&problem).unwrap(), 1);
    let redone =
        solve(&Solver::new(&problem.clone().keep(&first, [Region::new([3, 3], [8, 8])])).unwrap(), 2);
    let changed = tiles(&first).symmetric_difference(&tiles(&redone)).flatten().copied().collect_vec();
    assert!(
        !changed.is_empty()
            && changed.iter().all(|cell| (3..=8).contains(&cell[0]) && (3..=8).contains(&cell[1]))
    );
    let extended = solve(&Solver::new(&problem.resized([20, 12]).keep(&first, [])).unwrap(), 3);
    assert!(tiles(&first).is_subset(&tiles(&extended)));
}

/// Twenty nodes that all differ, and nineteen colours: no engine will finish.
fn hopeless() -> Solver {
    let graph = nutwfc::Graph::new().clique((0..20).map(|node| node.to_string()), "different");
    Solver::new(&Problem::on_graph(graph).tiles((0..19).map(|tile| nutwfc::Tile::new(tile.to_string()))))
        .unwrap()
}

#[test]
fn a_timeout_is_unknown_in_every_engine() {
    for options in engines() {
        assert!(matches!(
            hopeless().solve(&options.timeout(std::time::Duration::from_millis(100))).unwrap(),
            Outcome::Unknown
        ));
    }
}

#[test]
fn a_session_is_cancelled_from_another_thread_and_stays_usable() {
    // Nineteen colours are too few for the twenty nodes, and the wild one fits beside anything.
    let graph = nutwfc::Graph::new().clique((0..20).map(|node| node.to_string()), "link");
    let colours = (0..19).map(|colour| colour.to_string());
    let problem =
        colours.fold(Problem::on_graph(graph).tile(nutwfc::Tile::new("wild")), |problem, colour| {
            problem.tile(nutwfc::Tile::new(&colour)).forbid(nutwfc::Rule::new(&*colour, &*colour))
        });
    let mut session = Solver::new(&problem).unwrap().session(&Options::new().cancel(Cancel::new())).unwrap();
    let bans = (0..20).map(|node| session.ban(&*node.to_string(), "wild").unwrap()).collect_vec();
    let handle = session.cancel_handle();
    let canceller = std::thread::spawn(move || {
        std::thread::sleep(std::time::Duration::from_millis(50));
        handle.cancel();
    });
    assert!(matches!(session.solve().unwrap(), Outcome::Unknown));
    canceller.join().unwrap();
    assert!(bans.into_iter().all(|ban| session.retract(ban)));
    session.pin("3", "7").unwrap();
    let solution = session.solve().unwrap().solution().unwrap();
    assert_eq!(solution.placements().nth(3).unwrap().tile(), "7");
}

#[test]
fn a_session_changes_little_after_one_pin() {
    let solver = solver(
        "size = [24, 24]\ntiles = [{ name = 'floor' }, { name = 'wall', box = [3, 1], rotations = 'z' }]",
    );
    let mut session = solver.session(&Options::new().seed(1)).unwrap();
    let tiles = |outcome: Outcome| {
        outcome
            .solution()
            .unwrap()
            .placements()
            .map(|placed| placed.cells().collect_vec())
            .collect::<HashSet<_>>()
    };
    let before = tiles(session.solve().unwrap());
    session.place("wall", [10, 10], 1).unwrap();
    session.place("wall", [11, 10], 0).unwrap();
    let after = tiles(session.solve().unwrap());
    assert!(
        after.contains(&vec![[10, 10, 0], [10, 11, 0], [10, 12, 0]])
            && after.difference(&before).count() < 60
    );
}

/// Without the studs this is a mutilated chessboard, which no SAT solver refutes in a lifetime.
#[test]
fn doing_without_weight_zero_is_given_up_when_that_is_hard() {
    let tiles = "tiles = [{ name = 'd', box = [2, 1], rotations = 'z' }, { name = 'stud', weight = 0 }]";
    let solver =
        solver(&format!("size = [20, 20]\nblocked = [{{ from = [0, 0] }}, {{ from = [-1, -1] }}]\n{tiles}"));
    assert!(
        engines().into_iter().take(3).all(|options| solver
            .solve(&options.seed(1))
            .unwrap()
            .solution()
            .is_some())
    );
}

#[test]
fn a_separation_wider_than_the_grid_leaves_one_of_the_two_tiles() {
    let apart = "constraints = [{ type = 'separation', tiles = 'a', others = 'b', distance = 1000 }]";
    let solution = solve(
        &solver(&format!("size = [200, 200]\ntiles = [{{ name = 'a' }}, {{ name = 'b' }}]\n{apart}")),
        1,
    );
    assert!(solution.placements().map(|placed| placed.tile()).all_equal());
}
