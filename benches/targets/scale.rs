//! Problems at a game's size, judged by their slowest seed; and the whole process against an earlier build.
//!
//! `NUTWFC_BASELINE` names the binary of that build. Without it, the ratios are left out.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use nutwfc::Options;

use crate::groups::{runs_of, solver};
use crate::measure::{corpus, duration, median, row, timed};

const SEEDS: u64 = 20;
pub const MAPS: [&str; 8] =
    ["1985", "2bmmv", "blowharder", "jawbreaker", "kyst", "mccaves", "pillmortal", "vilenes"];
pub const PICTURES: [&str; 12] = [
    "3bricks",
    "cat",
    "dungeon",
    "flowers",
    "knot",
    "lake",
    "office",
    "platformer",
    "rooms",
    "skyline",
    "spirals",
    "village",
];

pub fn hard() {
    for (name, size, limit) in [
        ("hard/summer", "200x200", 0.6),
        ("hard/summer", "512x512", 4.0),
        ("hard/escheresque", "100x100x10", 2.0),
        ("hard/castle-roads", "64x64", 2.0),
        ("hard/circle-share", "96x96", 2.0),
        ("hard/circuit-chips", "64x64", 2.0),
        ("hard/lake-share", "128x128", 2.0),
        ("tilings/dungeon", "600x600", 3.0),
    ] {
        let runs = runs_of(name, size, "auto", SEEDS);
        row(&format!("{name}, {size}"), &duration(limit), &runs.to_string(), runs.within(limit));
    }
    let runs = runs_of("thesis/tetris-apart-cropped", "100x100", "auto", SEEDS);
    let met = runs.within(5.0) && runs.megabytes <= 100.0;
    row("thesis/tetris-apart-cropped, 100x100", "5 s, 100 MB", &runs.to_string(), met);
}

pub fn maps() {
    for name in MAPS {
        let runs = runs_of(&format!("maps/{name}"), "256x256", "auto", SEEDS);
        row(&format!("maps/{name}, 256x256"), "3 s", &runs.to_string(), runs.within(3.0));
    }
    // The earlier build is stopped after a while, so these ratios are, if anything, too low.
    let flags = ["--size", "256x256", "--timeout", "20"];
    let ratios = MAPS.map(|name| Ratios::of(&corpus(&format!("maps/{name}.toml")), &flags, 3));
    if let Some(ratios) = ratios.into_iter().collect::<Option<Vec<_>>>() {
        let [typical, worst] =
            [|r: &Ratios| r.medians, |r: &Ratios| r.slowest].map(|of| mean(ratios.iter().map(of)));
        let measured = format!("{typical:.1} times by the medians of 3 seeds, {worst:.1} by the slowest");
        row("those maps against the baseline", "4 times as fast", &measured, typical.min(worst) >= 4.0);
    }
}

pub fn bricks() {
    for (name, seconds, most) in [("plate", 1, 128), ("disc", 10, 119), ("large-disc", 10, 450)] {
        let solver = solver(&format!("tilings/bricks-{name}"), "");
        let run = |seed: u64| {
            let options = Options::new().seed(seed).timeout(Duration::from_secs(seconds));
            let (time, best) = timed(|| solver.minimize("*", &options).unwrap());
            assert!(best.outcome.solution().is_some());
            (best.count, best.bound, time)
        };
        let runs: Vec<_> = (1..=SEEDS).map(run).collect();
        let counts = || runs.iter().map(|run| run.0);
        let best = counts().min().unwrap();
        let worst = counts().max().unwrap();
        let bound = runs.iter().map(|run| run.1).min().unwrap();
        let slowest = runs.iter().map(|run| run.2).fold(0.0, f64::max);
        let measured = format!("{best} to {worst}, bound {bound}, within {}", duration(slowest));
        let met = worst <= most && (name != "plate" || bound == worst);
        row(&format!("fewest bricks, {name}"), &format!("{most} in {seconds} s"), &measured, met);
    }
}

pub fn pictures() {
    let folder = tempfile::tempdir().unwrap();
    let picture = folder.path().join("out.png");
    for (size, scale, seeds, least) in [
        ("48x48", None, 21, 1.5),
        ("48x48", Some("1"), 21, 1.5),
        ("128x128", Some("1"), 9, 1.0),
        ("256x256", Some("1"), 9, 1.0),
    ] {
        let mut flags = vec!["--size", size, "-o", picture.to_str().unwrap()];
        flags.extend(scale.iter().flat_map(|scale| ["--scale", scale]));
        let ratio = |name: &&str| {
            Ratios::of(&corpus(&format!("gumin/{name}.toml")), &flags, seeds).map(|r| r.medians)
        };
        let Some(ratios) = PICTURES.iter().map(ratio).collect::<Option<Vec<f64>>>() else { return };
        let (lowest, name) = ratios.iter().zip(PICTURES).min_by(|a, b| a.0.total_cmp(b.0)).unwrap();
        let typical = mean(ratios.iter().copied());
        let work = format!("Gumin's twelve, PNG to PNG, {size}{}", scale.map_or("", |_| " at scale 1"));
        let measured = format!("{typical:.2} times as fast; least {lowest:.2}, {name}");
        row(&work, &format!("{least} times the baseline"), &measured, typical >= least);
    }
}

/// The geometric mean.
pub fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    (values.map(f64::ln).sum::<f64>() / count).exp()
}

/// How many times as long the baseline's whole process takes as ours. The two take turns.
pub struct Ratios {
    pub medians: f64,
    slowest: f64,
}

impl Ratios {
    pub fn of(problem: &Path, flags: &[&str], seeds: u64) -> Option<Self> {
        let binaries =
            [PathBuf::from(std::env::var_os("NUTWFC_BASELINE")?), env!("CARGO_BIN_EXE_nutwfc").into()];
        let mut times = [Vec::new(), Vec::new()];
        for (seed, side) in itertools::iproduct!(1..=seeds, 0..2) {
            let mut command = Command::new(&binaries[side]);
            command
                .arg("solve")
                .arg(problem)
                .args(flags)
                .args(["--seed", &seed.to_string()])
                .stdout(Stdio::null());
            let (seconds, status) = timed(|| command.status().unwrap());
            assert!(status.success() || (side == 0 && status.code() == Some(3)), "{command:?}");
            times[side].push(seconds);
        }
        let [theirs, ours] =
            times.map(|times| (median(times.iter().copied()), times.into_iter().fold(0.0, f64::max)));
        Some(Self { medians: theirs.0 / ours.0, slowest: theirs.1 / ours.1 })
    }
}
