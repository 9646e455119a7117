//! Counts and verdicts that are known from elsewhere, or small enough to work out.

use itertools::Itertools;
use nutwfc::{Graph, Options, Outcome, Problem, Rule, Solver, Suggestion, Tile};

use crate::{count, own, solver};

const DOMINO: &str = "tiles = [{ name = 'd', box = [2, 1], rotations = 'all' }]";
const TWO: &str = "tiles = [{ name = 'a', symbol = 'a' }, { name = 'b', symbol = 'b' }]";

#[test]
fn classic_tilings() {
    assert_eq!(count(&format!("size = [6, 6]\n{DOMINO}")), 6728);
    assert_eq!(count(&format!("size = [3, 3, 2]\n{DOMINO}")), 229);
    assert_eq!(count(&format!("size = [4, 4]\nperiodic = ['x', 'y']\n{DOMINO}")), 272);
    assert_eq!(count("size = [8, 8]\ntiles = [{ name = 'T', shape = \"###\\n.#.\", rotations = 'z' }]"), 84);
}

#[test]
fn graphs() {
    let cell = |row: usize, column: usize| format!("r{row}c{column}");
    let sudoku = (0..4).fold(Graph::new(), |graph, k| {
        let graph =
            graph.clique((0..4).map(|j| cell(k, j)), "row").clique((0..4).map(|j| cell(j, k)), "column");
        graph.clique((0..4).map(|j| cell(k / 2 * 2 + j / 2, k % 2 * 2 + j % 2)), "box")
    });
    let sudoku = Problem::on_graph(sudoku.different("row").different("column").different("box"))
        .tiles(["1", "2", "3", "4"].map(Tile::new));
    let chain = Problem::on_graph(Graph::from_dot("digraph { a -> b -> c [label=next] }").unwrap())
        .tiles(["1", "2", "3"].map(Tile::new));
    let chain =
        chain.allow(Rule::new("1", "2").directions(["next"])).allow(Rule::new("2", "3").directions(["next"]));
    let load = |name: &str| Problem::load(own(name)).unwrap();
    for (problem, expected) in [
        (sudoku, 288),
        (chain, 1),
        (load("examples/petersen.toml"), 120),
        (load("examples/sudoku-puzzle.toml"), 1),
    ] {
        assert_eq!(Solver::new(&problem).unwrap().count(None, &Options::new()).unwrap().count, expected);
    }
}

#[test]
fn hexagons_have_one_three_colouring_but_for_the_names() {
    let apart = ["a", "b", "c"].map(|name| format!("{{ a = '{name}', b = '{name}' }}")).join(", ");
    assert_eq!(
        count(&format!(
            "grid = 'hex'\nsize = [5, 4]\ntiles = [{{ name = 'a' }}, {{ name = 'b' }}, {{ name = 'c' }}]\nforbid = [{apart}]"
        )),
        6
    );
}

#[test]
fn orientations_that_cannot_be_told_apart_are_one() {
    let orientations = |keys: &str| {
        solver(&format!("size = [4, 4, 4]\ntiles = [{{ name = 't', {keys} }}]")).info().tiles[0].1.len()
    };
    assert_eq!(orientations("box = [2, 2], rotations = 'z', mirror = true"), 1);
    assert_eq!(orientations("box = [1, 2, 3], rotations = 'all'"), 6);
    assert_eq!(orientations("shape = \"#..\\n###\", rotations = 'z', mirror = true"), 8);
    assert_eq!(orientations("shape = \"#..\\n###\", rotations = 'all', mirror = true"), 24);
    assert_eq!(orientations("shape = 'ab', rotations = 'z', legend = { a = '#ff0000' }"), 4);
    assert_eq!(orientations("rotations = 'z', sockets = { east = 'p', west = 'p' }"), 2);
}

#[test]
fn a_tile_that_the_edge_cuts_in_two_stays_one_tile() {
    let text =
        "size = [3, 1]\nedges = 'crop'\ntiles = [{ name = 'U', shape = \"#.#\\n###\" }, { name = 'stud' }]";
    let solver = solver(&format!("{text}\nconstraints = [{{ type = 'place', tile = 'U', at = [0, 0] }}]"));
    let solutions = solver.solutions(&Options::new()).unwrap().map(Result::unwrap).collect_vec();
    assert_eq!(
        solutions
            .iter()
            .map(|solution| solution.placements().map(|placed| placed.tile()).join(" "))
            .collect_vec(),
        ["U stud"]
    );
}

#[test]
fn bonds_hold_along_an_axis_where_the_kernel_is_one() {
    let tiles = "tiles = [{ name = 'post', symbol = 'p', box = [1, 2] }, { name = 'gap', symbol = '.' }]";
    assert_eq!(
        count(&format!(
            "size = [2, 3]\n{tiles}\nlearn = {{ kernel = [2, 1], samples = [{{ text = \"p..\\np..\" }}] }}"
        )),
        3
    );
}

#[test]
fn samples_are_cut_by_search_and_a_second_cut_is_a_warning() {
    let tiles = "tiles = [{ name = 'bar', symbol = 'x', box = [2, 1] }, { name = 'long', symbol = 'x', box = [3, 1] }]";
    let warnings = |sample: &str| {
        solver(&format!("size = [6, 1]\n{tiles}\nlearn = {{ samples = [{{ text = '{sample}' }}] }}"))
            .warnings()
            .join("")
    };
    assert_eq!(warnings("xxx"), "", "a greedy cut would start with the bar, and fail");
    assert!(warnings("xxxxx").contains("more than one way"));
}

#[test]
fn negative_samples_take_away() {
    let learn = |keys: &str| count(&format!("size = [4, 1]\n{TWO}\n[learn]\n{keys}"));
    assert_eq!(learn("kernel = [2, 1]\nsamples = [{ text = 'aabba' }]"), 16);
    assert_eq!(learn("kernel = [2, 1]\nsamples = [{ text = 'aabba' }, { text = 'bb', negative = true }]"), 8);
    assert_eq!(learn("samples = [{ text = 'bb', negative = true }]"), 8);
}

#[test]
fn a_start_and_the_ground_fix_cells() {
    assert_eq!(count(&format!("{TWO}\nstart = {{ text = \"a?\\n?b\" }}")), 4);
    let ground = |on: bool| {
        count(&format!(
            "size = [1, 5]\nlearn = {{ kernel = [1, 2], ground = {on}, samples = [{{ text = \".\\n.\\n#\" }}] }}"
        ))
    };
    assert_eq!((ground(false), ground(true)), (2, 1));
}

#[test]
fn sockets_turn_with_the_tile() {
    let pipe = |keys: &str| {
        count(&format!("size = [2, 1]\ntiles = [{{ name = 'p', rotations = 'z', sockets = {{ {keys} }} }}]"))
    };
    assert_eq!(pipe("east = 'p'"), 1 + 3 * 3);
    assert_eq!(pipe("east = 'p+'"), 3 * 3);
    assert_eq!(pipe("east = 'p+', west = 'p-'"), 2 + 2 * 2);
}

#[test]
fn counting_arguments_are_in_the_users_terms() {
    let cause = |text: String| solver(&text).check(&Options::new().seed(1)).unwrap().cause.unwrap();
    let odd = cause(format!("size = [41, 41]\n{DOMINO}"));
    assert_eq!(odd.reason, "every tile covers a multiple of 2 cells; the grid has 1681");
    assert_eq!(odd.suggestions, [Suggestion::Size([41, 40].into()), Suggestion::Crop]);
    let mutilated =
        cause(format!("size = [30, 30]\nblocked = [{{ from = [0, 0] }}, {{ from = [-1, -1] }}]\n{DOMINO}"))
            .colouring
            .unwrap();
    assert_eq!((mutilated.values, mutilated.modulus, mutilated.total), (vec![1, -1, -1, 1], 0, -2));
    let divided = cause(format!("size = [19, 9]\nblocked = [{{ from = [9, 0], to = [9, -1] }}]\n{DOMINO}"));
    assert!(divided.reason.contains("walled-off part around [0, 0] has 81"), "{}", divided.reason);
    let scarce = cause(format!(
        "size = [30, 30]\n{DOMINO}\nconstraints = [{{ type = 'count', tiles = 'd', max = 449 }}]"
    ));
    assert!(
        scarce.reason.contains("at most 898 cells; the grid has 900")
            && scarce.conflict[0].key == "constraints[0]"
    );
}

#[test]
fn a_suggested_size_keeps_the_cells_that_constraints_name() {
    let pin = "constraints = [{ type = 'only', tiles = 'd', region = { from = [8, 8] } }]";
    let report = solver(&format!("size = [9, 9]\n{DOMINO}\n{pin}")).check(&Options::new().seed(1)).unwrap();
    let suggestions = report.cause.unwrap().suggestions;
    let larger = [[9, 10], [10, 9]].map(|size| Suggestion::Size(size.into()));
    assert!(larger.contains(&suggestions[0]), "{suggestions:?}");
}

#[test]
fn a_region_that_cannot_be_filled_is_named() {
    let cause = solver("size = [12, 12]\ntiles = [{ name = 'S', shape = \".##\\n##.\" }, { name = 'L', shape = \".#\\n##\" }]").check(&Options::new()).unwrap().cause.unwrap();
    assert!(cause.reason.contains("corner") && (1..=9).contains(&cause.region.len()), "{cause:?}");
}

#[test]
fn a_rule_that_can_never_apply_is_a_warning() {
    let rules = "forbid = [{ a = 'a', b = 'b', directions = 'up' }, { a = 'b', b = 'b' }]\nallow = [{ a = 'a', b = '*' }, { a = 'b', b = 'b' }]";
    let usage = solver(&format!("size = [3, 3]\n{TWO}\n{rules}")).usage(&Options::new()).unwrap();
    assert_eq!(
        usage.warnings.iter().map(|warning| warning.split(' ').next().unwrap()).collect_vec(),
        ["allow[1]", "forbid[0]"]
    );
}

#[test]
fn a_well_formed_problem_that_cannot_be_met_is_no_error() {
    let path = "constraints = [{ type = 'path', tiles = 'a', from = [0, 0], to = [9, 9] }]";
    for text in [
        "size = [2, 2]\ntiles = [{ name = 'big', box = [3, 3] }]".to_owned(),
        format!("size = [3, 3]\n{TWO}\n{path}"),
    ] {
        assert!(matches!(solver(&text).solve(&Options::new()).unwrap(), Outcome::Unsatisfiable));
    }
}

#[test]
fn constraints_that_ask_for_too_much_are_counted_out() {
    let reason = |text: String| solver(&text).check(&Options::new().seed(1)).unwrap().cause.unwrap().reason;
    let bounds = "constraints = [{ type = 'count', tiles = 'a', min = 500 }, { type = 'count', tiles = 'a', max = 499 }]";
    assert!(
        reason(format!("size = [30, 30]\n{TWO}\n{bounds}"))
            .contains("at least 500 tiles, and allow at most 499")
    );
    let patterns = "learn = { kernel = [2, 1], samples = [{ text = 'aabba' }] }\nconstraints = [{ type = 'all-patterns' }]";
    assert!(
        reason(format!("size = [4, 1]\n{patterns}"))
            .contains("4 patterns must occur, and there are 3 footprints")
    );
}
