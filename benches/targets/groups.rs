//! The targets.

use std::collections::HashSet;
use std::process::Command;

use nutwfc::{Art, Color, Edges, Engine, Fill, Learn, Options, Problem, Sample, Solver};
use rand::{RngExt, SeedableRng};

use crate::measure::{Runs, corpus, duration, load, median, own, row, timed};
use crate::{likeness, scale};

/// Each group's name, whether it needs the corpus, and the group.
pub const ALL: &[(&str, bool, fn())] = &[
    ("thesis", true, thesis),
    ("large", true, large),
    ("hard", true, scale::hard),
    ("maps", true, crate::steady::maps),
    ("layered", true, crate::layered::run),
    ("processes", true, crate::steady::processes),
    ("bricks", true, scale::bricks),
    ("pictures", true, scale::pictures),
    ("city", true, crate::turning::city),
    ("hexagons", false, crate::turning::hexagons),
    ("kits", true, crate::kits::levels),
    ("sockets", true, crate::kits::sockets),
    ("likeness", true, likeness::likeness),
    ("levels", true, crate::levels::levels),
    ("design", true, crate::levels::design),
    ("worlds", true, crate::worlds::worlds),
    ("new-worlds", true, crate::worlds::new_worlds),
    ("scattered-pictures", true, crate::worlds::scattered_pictures),
    ("scattered-tiles", true, crate::worlds::scattered_tiles),
    ("cores", true, crate::worlds::cores),
    ("classes", true, crate::classes::classes),
    ("exact", true, crate::exact::exact),
    ("sat", true, crate::exact::sat),
    ("constraints", true, constraints),
    ("explaining", true, explaining),
    ("scaling", true, scaling),
    ("formulas", true, formulas),
    ("learning", false, learning),
    ("session", false, session),
    ("sudoku", false, sudoku),
    ("runs", false, runs),
];

pub fn solver(name: &str, size: &str) -> Solver {
    Solver::new(&load(&corpus(&format!("{name}.toml")), size)).unwrap()
}

pub fn runs_of(name: &str, size: &str, engine: &str, seeds: u64) -> Runs {
    Runs::of(&corpus(&format!("{name}.toml")), size, engine, seeds)
}

fn thesis() {
    for (name, limit) in [("forest", 0.3), ("hut", 0.25), ("house-roof", 1.0)] {
        let runs = runs_of(&format!("thesis/{name}"), "", "native", 5);
        row(
            &format!("{name}, native"),
            &format!("{}, 200 MB", duration(limit)),
            &runs.to_string(),
            runs.within(limit) && runs.megabytes < 200.0,
        );
    }
    let parts = ["first-floor", "second-floor", "balcony", "roof", "chimney"]
        .map(|part| runs_of(&format!("thesis/house-{part}"), "", "native", 5));
    let total: f64 = parts.iter().map(|runs| runs.median).sum();
    row(
        "the five house parts, native",
        "460 ms",
        &duration(total),
        total < 0.46 && parts.iter().all(|runs| runs.within(0.46)),
    );
    let house = Runs::of(&own("benches/assemblies/house.toml"), "", "assembly", 10);
    row("that house, assembled", "1 s", &house.to_string(), house.within(1.0));
}

fn large() {
    let small = runs_of("gumin/flowers", "", "auto", 20);
    let large = runs_of("gumin/flowers", "512x512", "auto", 20);
    let ratio = (large.median / (512.0 * 512.0)) / (small.median / (48.0 * 48.0));
    let met = large.solved == 20 && ratio <= 2.0 && large.megabytes <= 300.0;
    row(
        "flowers, 512x512",
        "20/20, 2 times the time per cell at 48x48, 300 MB",
        &format!("{large}; {ratio:.2} times"),
        met,
    );
    for name in ["Summer", "Castle"] {
        let runs = Runs::of(&corpus(&format!("gumin/tilesets/{name}.xml")), "100x100", "auto", 20);
        row(&format!("{name}, 100x100"), "20/20, 1 s each", &runs.to_string(), runs.within(1.0));
    }
    let tetris = runs_of("thesis/tetris-two-sizes", "100x100", "auto", 5);
    row("tetris-two-sizes, 100x100", "10 s", &tetris.to_string(), tetris.within(10.0));
    let cropped = load(&corpus("thesis/tetris-two-sizes.toml"), "100x100").edges(Edges::Crop);
    let solve = |seed: u64| {
        timed(|| {
            Solver::new(&cropped).unwrap().solve(&Options::new().seed(seed)).unwrap().solution().unwrap()
        })
    };
    let found: Vec<_> = (1..=5).map(solve).collect();
    let kinds = found
        .iter()
        .map(|run| run.1.placements().map(|placed| placed.tile()).collect::<HashSet<_>>().len())
        .min()
        .unwrap();
    let distinct = found.iter().map(|run| run.1.placements().len()).collect::<HashSet<_>>().len();
    let seconds = median(found.iter().map(|run| run.0));
    let measured =
        format!("{}; {distinct} of 5 differ, none with fewer than {kinds} of the 9 tiles", duration(seconds));
    row(
        "the same, with cropped edges",
        "10 s, varied tilings",
        &measured,
        seconds < 10.0 && distinct > 1 && kinds > 1,
    );
}

fn constraints() {
    for (name, size, limit) in [
        ("gumin/flowers-all-patterns", "48x48", 1.0),
        ("tilings/dungeon", "32x32", 1.0),
        ("tilings/dungeon", "100x100", 10.0),
    ] {
        let runs = runs_of(name, size, "auto", 10);
        row(
            &format!("{}, {size}", name.split('/').next_back().unwrap()),
            &format!("{limit} s"),
            &runs.to_string(),
            runs.within(limit),
        );
    }
}

fn explaining() {
    let options = Options::new().seed(1);
    let check = |name: &str, size: &str| {
        median((0..3).map(|_| {
            let (seconds, report) = timed(|| solver(name, size).check(&options).unwrap());
            assert!(report.cause.unwrap().minimal);
            seconds
        }))
    };
    let counting = [
        ("dominoes", "101x101"),
        ("dominoes", "15x15x15"),
        ("mutilated-board", "100x100"),
        ("bars", "50x50"),
        ("tetrominoes", "41x41"),
        ("t-tetrominoes", "10x10"),
    ];
    let slowest =
        counting.iter().map(|(name, size)| check(&format!("tilings/{name}"), size)).fold(0.0, f64::max);
    row("check, the slowest of six counting cases", "200 ms", &duration(slowest), slowest < 0.2);
    let seconds = check("thesis/tetris-apart", "");
    row("check tetris-apart, with its cause", "1 s", &duration(seconds), seconds < 1.0);
    let sizes: Vec<_> = itertools::iproduct!(1..=20, 1..=20).map(|(x, y)| [x, y].into()).collect();
    let (seconds, fills) =
        timed(|| nutwfc::sweep(&load(&corpus("thesis/tetris-apart.toml"), ""), &sizes, &options).unwrap());
    row(
        "sweep tetris-apart to 20x20",
        "10 s",
        &duration(seconds),
        seconds < 10.0 && !fills.contains(&Fill::Unknown),
    );
    let (seconds, tally) = timed(|| solver("tilings/soma", "").count(None, &options).unwrap());
    row(
        "count Soma",
        "11520 in 10 s",
        &format!("{} in {}", tally.count, duration(seconds)),
        seconds < 10.0 && tally.count == 11520,
    );
}

fn scaling() {
    for (name, small, large) in
        [("gumin/knot", "160x160", "506x506"), ("thesis/forest", "64x64x15", "202x203x15")]
    {
        let [before, after] = [small, large].map(|size| runs_of(name, size, "auto", 15));
        let time = after.median / before.median;
        let memory = after.megabytes / before.megabytes;
        let work = format!("{}, {small} to {large}", name.split('/').next_back().unwrap());
        let met = time <= 13.0 && memory <= 11.0 && after.solved == after.seeds;
        row(
            &work,
            "13 times the time, 11 times the memory",
            &format!("{time:.1} and {memory:.1} times"),
            met,
        );
    }
}

fn formulas() {
    for (name, most) in [("forest", 0.7 * 23e6), ("hut", 0.7 * 24e6)] {
        let (solving, _) = timed(|| {
            solver(&format!("thesis/{name}"), "").solve(&Options::new().seed(1).engine(Engine::Sat)).unwrap()
        });
        let compiled = solver(&format!("thesis/{name}"), "");
        // The first call propagates too, which every engine needs and is no part of encoding.
        let size = compiled.formula_size().unwrap();
        let encoding = median((0..3).map(|_| timed(|| compiled.formula_size()).0));
        let measured = format!(
            "{:.1}M; {:.0}% of {}",
            size.literals as f64 / 1e6,
            100.0 * encoding / solving,
            duration(solving)
        );
        let target = format!("{:.1}M literals; making them 25% of `--engine sat`", most / 1e6);
        row(
            &format!("the CNF of {name}"),
            &target,
            &measured,
            size.literals as f64 <= most && encoding < solving / 4.0,
        );
    }
}

/// A random block of 71x71, repeated: each of its 5041 windows is a pattern.
fn learning() {
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    let block: Vec<Color> = (0..71 * 71).map(|_| Color::rgb(rng.random_range(0..16), 0, 0)).collect();
    let picture = Art::new(
        [256, 256],
        itertools::iproduct!(0..256, 0..256).map(|(y, x)| block[y % 71 * 71 + x % 71]).collect(),
    )
    .unwrap();
    let learn = || {
        Solver::new(
            &Problem::new([48, 48]).learn(Learn::overlapping([3, 3]).sample(Sample::picture(&picture))),
        )
        .unwrap()
    };
    let seconds = median((0..5).map(|_| timed(learn).0));
    let patterns = learn().info().patterns;
    row(
        &format!("learning and compiling {patterns} patterns from 256x256"),
        "1 s",
        &duration(seconds),
        seconds < 1.0 && patterns >= 5000,
    );
}

/// Each pin asks for a tile that the cell does not have, so that every re-solve has something to mend.
fn session() {
    let problem = load(&own("examples/dungeon.toml"), "32x32");
    let mut firsts = Vec::new();
    let mut agains = Vec::new();
    for seed in 1..=41 {
        let (first, (mut session, solution)) = timed(|| {
            let mut session = Solver::new(&problem).unwrap().session(&Options::new().seed(seed)).unwrap();
            let solution = session.solve().unwrap().solution().unwrap();
            (session, solution)
        });
        let cell = [4 + seed as i32 * 7 % 24, 4 + seed as i32 * 11 % 24, 0];
        let is_floor =
            solution.placements().any(|placed| placed.tile() == "floor" && placed.origin() == cell);
        let (again, outcome) = timed(|| {
            session.pin(cell, if is_floor { "wall" } else { "floor" }).and_then(|_| session.solve()).unwrap()
        });
        assert!(outcome.solution().is_some());
        firsts.push(first);
        agains.push(again);
    }
    let first = median(firsts);
    let again = median(agains);
    let measured = format!("{} after {}: {:.1} times", duration(again), duration(first), first / again);
    row(
        "a re-solve after one pin, 32x32 dungeon",
        "10 times as fast as compiling and solving",
        &measured,
        first >= 10.0 * again,
    );
}

fn sudoku() {
    for name in ["sudoku", "sudoku-puzzle"] {
        let runs = Runs::of(&own(&format!("examples/{name}.toml")), "", "auto", 10);
        row(name, "10 ms", &runs.to_string(), runs.within(0.01));
    }
}

fn runs() {
    let run = |jobs: &str| {
        let folder = tempfile::tempdir().unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_nutwfc"));
        command
            .arg("solve")
            .arg(own("examples/islands.toml"))
            .args(["--seed", "1", "--runs", "100", "--jobs", jobs, "-o"]);
        let (seconds, output) = timed(|| command.arg(folder.path().join("{seed}.png")).output().unwrap());
        assert!(output.status.success());
        (
            seconds,
            (1..=100)
                .map(|seed| std::fs::read(folder.path().join(format!("{seed}.png"))).unwrap())
                .collect::<Vec<_>>(),
        )
    };
    let pairs: Vec<_> = (0..3).map(|_| (run("1"), run("2"))).collect();
    let gain = median(pairs.iter().map(|(one, two)| one.0 / two.0));
    let same = pairs.iter().all(|(one, two)| one.1 == two.1);
    let measured = format!("{gain:.2} times, {} files", if same { "the same" } else { "different" });
    row("`--runs 100` on two cores", "1.7 times one core, the same files", &measured, gain >= 1.7 && same);
}
