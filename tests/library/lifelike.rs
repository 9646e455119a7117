//! Results that look like their samples, or have their weights' shares; and what else samples and models can say.

use std::collections::HashMap;

use itertools::{Itertools, iproduct};
use nutwfc::{Art, Color, Direction, Learn, Options, Problem, Sample, Solution, Solver, Tile};

use crate::{count, own, solve, solver};

const ISLAND: &str = "
    ~~~~~~~~~~~~~~
    ~~~~~~~~~~~~~~
    ~~..........~~
    ~~.##....##.~~
    ~~.##.......~~
    ~~......~~~~~~
    ~~...##.~~~~~~
    ~~......~~..~~
    ~~~~~~~~~~..~~
    ~~~~~~~~~~~~~~
    ~~~~~~~~~~~~~~";

fn rows(solution: &Solution) -> Vec<Vec<char>> {
    let [width, height, _] = solution.size().lengths().map(|length| length as usize);
    let mut rows = vec![vec!['?'; width]; height];
    for placed in solution.placements() {
        placed
            .cells()
            .for_each(|[x, y, _]| rows[y as usize][x as usize] = placed.tile().chars().next().unwrap());
    }
    rows
}

fn sample_rows() -> Vec<Vec<char>> {
    ISLAND.split_whitespace().map(|row| row.chars().collect()).collect()
}

fn windows(rows: &[Vec<char>], side: usize) -> Vec<String> {
    let window =
        |(y, x): (usize, usize)| rows[y..y + side].iter().flat_map(|row| &row[x..x + side]).collect();
    iproduct!(0..=rows.len() - side, 0..=rows[0].len() - side).map(window).collect()
}

fn island(size: u32, learn: Learn) -> Solver {
    Solver::new(&Problem::new([size, size]).learn(learn.sample(Sample::text([ISLAND])))).unwrap()
}

#[test]
fn the_distance_is_the_total_variation_of_the_patterns() {
    let solution = solve(&island(20, Learn::overlapping([2, 2])), 1);
    let mut differences: HashMap<String, f64> = HashMap::new();
    for (windows, sign) in [(windows(&rows(&solution), 2), 1.0), (windows(&sample_rows(), 2), -1.0)] {
        windows.iter().for_each(|window| {
            *differences.entry(window.clone()).or_default() += sign / windows.len() as f64
        });
    }
    let expected = differences.values().map(|difference| difference.abs()).sum::<f64>() / 2.0;
    assert!(expected > 0.0 && (solution.distance().unwrap() - expected).abs() < 1e-9);
    assert_eq!(solve(&solver("size = [2, 2]\ntiles = [{ name = 'a' }]"), 1).distance(), None);
}

#[test]
fn steering_comes_nearer_and_polish_nearer_still_without_pasting_the_sample() {
    let solver = island(48, Learn::overlapping([2, 2]));
    let results = |options: Options| {
        (1..=4)
            .map(|seed| solver.solve(&options.clone().seed(seed)).unwrap().solution().unwrap())
            .collect_vec()
    };
    let all = [Options::new().steering(false), Options::new(), Options::new().polish(10)].map(results);
    let [plain, steered, polished] =
        all.each_ref().map(|all| all.iter().map(|s| s.distance().unwrap()).sum::<f64>());
    assert!(steered < 0.7 * plain && polished < 0.7 * steered, "{plain}, {steered}, {polished}");
    let copied = windows(&sample_rows(), 8);
    assert!(
        all[2].iter().all(|result| windows(&rows(result), 8).iter().all(|window| !copied.contains(window)))
    );
    let options = Options::new().seed(1).polish(10);
    assert!(
        solver.solve_observed(&options, |_| {}).unwrap().solution().unwrap().to_json() == all[2][0].to_json()
    );
}

#[test]
fn balance_gives_each_tile_its_share_of_the_area() {
    let coast = "tiles = [{ name = 'sea' }, { name = 'beach' }, { name = 'grass', weight = 2 }]\n\
                 forbid = [{ a = 'sea', b = 'grass' }]";
    let sizes = "tiles = [{ name = 'stud' }, { name = 'bar', box = [3, 1], rotations = 'z' }, \
                 { name = 'giant', box = [4, 4], weight = 2 }]";
    for (tiles, seed) in iproduct!([coast, sizes], 1..=3) {
        let solution = solve(&solver(&format!("size = [64, 64]\nbalance = true\n{tiles}")), seed);
        let areas = rows(&solution).concat().into_iter().counts();
        for (tile, share) in [('s', 0.25), ('b', 0.25), ('g', 0.5)] {
            assert!((areas[&tile] as f64 / 4096.0 - share).abs() < 0.03, "{areas:?}");
        }
    }
}

#[test]
fn chosen_sides_look_like_the_samples_and_the_others_need_not() {
    let land_on = |learn: Learn| {
        let solver = island(30, learn);
        let results = (1..=6).map(|seed| rows(&solve(&solver, seed))).collect_vec();
        let has_land = |pick: &dyn Fn(&Vec<Vec<char>>) -> Vec<char>| {
            results.iter().any(|rows| pick(rows).contains(&'.'))
        };
        [
            has_land(&|rows| rows[0].clone()),
            has_land(&|rows| rows[29].clone()),
            has_land(&|rows| rows.iter().map(|row| row[0]).collect()),
            has_land(&|rows| rows[15].clone()),
        ]
    };
    let learn = Learn::overlapping([2, 2]);
    assert_eq!(land_on(learn.clone()), [true; 4]);
    assert_eq!(land_on(learn.clone().sides([Direction::North, Direction::West])), [false, true, false, true]);
    let coast = [Direction::North, Direction::South, Direction::East, Direction::West];
    assert_eq!(land_on(learn.sides(coast).symmetry(8)), [false, false, false, true]);
}

#[test]
fn the_verifier_holds_a_result_to_its_sides() {
    let problem = |sides: &str| {
        Problem::from_toml(&format!(
            "size = [3, 1]\nlearn = {{ kernel = [2, 1], sides = {sides}, samples = [{{ text = 'abaab' }}] }}"
        ))
        .unwrap()
    };
    let row =
        Solution::new([3, 1], (0..).zip("baa".chars()).map(|(x, tile)| (tile, vec![[x, 0, 0]]))).unwrap();
    assert_eq!(nutwfc::verify(&problem("[]"), &row).unwrap(), None);
    assert!(nutwfc::verify(&problem("'west'"), &row).unwrap().unwrap().to_string().contains("side"));
}

#[test]
fn negative_samples_alone_leave_every_other_pattern() {
    let tiles = "tiles = [{ name = 'floor', symbol = '.' }, { name = 'wall', symbol = '#' }]";
    let pinches =
        "samples = [{ text = \"#.\\n.#\", negative = true }, { text = \".#\\n#.\", negative = true }]";
    let text = |size: &str| format!("size = {size}\n{tiles}\n[learn]\nkernel = [2, 2]\n{pinches}");
    assert_eq!(count(&text("[2, 2]")), 14);
    assert_eq!(solver(&text("[3, 2]")).solutions(&Options::new()).unwrap().map(Result::unwrap).count(), 50);
}

#[test]
fn samples_that_teach_nothing_or_too_much_get_a_warning() {
    let warnings = |kernel: &str| {
        solver(&format!(
            "size = [8, 4]\n[learn]\n{kernel}\nsamples = [{{ text = \"....\\n.##.\\n.##.\\n....\" }}]"
        ))
        .warnings()
        .join("")
    };
    assert!(warnings("frequencies = false").contains("set a `kernel`"));
    // The pairs' frequencies still teach something where every pair is allowed.
    assert!(warnings("").is_empty() && warnings("kernel = [2, 2]").is_empty());
    let noise = Art::new([8, 8], (0..64).map(|shade| Color::rgb(shade, 0, 0)).collect()).unwrap();
    let solver = Solver::new(
        &Problem::new([32, 32]).learn(Learn::overlapping([3, 3]).sample(Sample::picture(&noise))),
    )
    .unwrap();
    let cause = solver.check(&Options::new().seed(1)).unwrap().cause.unwrap();
    assert!(cause.reason.contains("a colour or a picture of its own"), "{cause:?}");
    assert!(!cause.suggestions.contains(&nutwfc::Suggestion::WrapSamples));
}

/// In the sample, a line runs to the south-east. On hexagons it is straight, though as text it zigzags.
#[test]
fn a_sample_on_hexagons_is_learned_whichever_row_its_parts_start_on() {
    let sample = "samples = [{ text = \".#...\\n.#...\\n..#..\\n..#..\" }]";
    for kernel in ["", "kernel = [2, 2]", "kernel = [2, 3]"] {
        let solver = solver(&format!("grid = 'hex'\nsize = [4, 3]\n[learn]\n{kernel}\n{sample}"));
        let all =
            solver.solutions(&Options::new()).unwrap().map(|solution| rows(&solution.unwrap())).collect_vec();
        for (rows, y, x) in iproduct!(&all, 0..2, 0..3) {
            assert_eq!(rows[y][x] == '#', rows[y + 1][x + y % 2] == '#', "{rows:?}");
        }
        // A line that enters on an odd row has a shape that the sample never shows as text.
        assert!(
            all.iter().any(|rows| rows[1][0] == '#') && all.iter().any(|rows| rows[0][2] == '#'),
            "{kernel}"
        );
    }
}

#[test]
fn a_model_is_filled_exactly_and_each_tile_may_keep_to_one_colour() {
    let (red, blue) = (Color::rgb(255, 0, 0), Color::rgb(0, 0, 255));
    let gap: Color = "#00000000".parse().unwrap();
    let model = Art::new([3, 2], vec![red, red, gap, blue, blue, gap]).unwrap();
    let brick = Tile::new("brick").boxed([2, 1]).rotations(nutwfc::Rotations::Z);
    let [any, kept] = [false, true].map(|keep| Problem::new([1, 1]).tile(brick.clone()).fill(&model, keep));
    let all = |problem: &Problem| {
        Solver::new(problem).unwrap().solutions(&Options::new()).unwrap().map(Result::unwrap).collect_vec()
    };
    assert_eq!(
        all(&kept).iter().flat_map(|s| s.placements().map(|placed| placed.color())).collect_vec(),
        [Some(red), Some(blue)]
    );
    let faults = all(&any)
        .iter()
        .map(|solution| nutwfc::verify(&kept, solution).unwrap().is_some())
        .sorted()
        .collect_vec();
    assert_eq!(faults, [false, true]);
    let duck = solve(&Solver::new(&Problem::load(own("examples/duck.toml")).unwrap()).unwrap(), 1);
    assert_eq!(duck.placements().map(|placed| placed.color()).unique().count(), 4);
}

#[test]
fn a_tag_names_every_tile_that_has_it() {
    let tiles = "tiles = [{ name = 'sea', tags = 'water' }, { name = 'lake', tags = ['water', 'fresh'] }, { name = 'land' }]";
    assert_eq!(
        count(&format!("size = [3, 1]\n{tiles}\nconstraints = [{{ type = 'only', tiles = 'water' }}]")),
        8
    );
}

#[test]
fn with_no_kernel_woods_clump_as_in_the_sample() {
    let tile = |x: i32, y: i32| ['.', 'T', '^'][((x / 7 + 2 * ((y + x / 3) / 6)) % 3) as usize];
    let text: String = (0..30).flat_map(|y| (0..40).map(move |x| tile(x, y)).chain(['\n'])).collect();
    let learn = nutwfc::Learn::adjacency().sample(nutwfc::Sample::text([text]));
    let solver = nutwfc::Solver::new(&nutwfc::Problem::new([48, 48]).learn(learn)).unwrap();
    let alike = |solution: &nutwfc::Solution| {
        let pairs = itertools::iproduct!(0..47, 0..48);
        pairs.filter(|&(x, y)| solution.tile_at([x, y]) == solution.tile_at([x + 1, y])).count() as f64
            / (47.0 * 48.0)
    };
    for seed in 1..=5 {
        let steered = crate::solve(&solver, seed);
        assert!(alike(&steered) > 0.7 && steered.distance().unwrap() < 0.1, "seed {seed}");
    }
    let noise = solver.solve(&nutwfc::Options::new().seed(1).steering(false)).unwrap().solution().unwrap();
    assert!(alike(&noise) < 0.5 && noise.distance().unwrap() > 0.3);
}
