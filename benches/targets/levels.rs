//! Mazes, rivers, race tracks, platform levels and lakes, and how their time grows with the grid.

use crate::groups::runs_of;
use crate::measure::{Runs, duration, own, row};

const SEEDS: u64 = 20;

pub fn levels() {
    for (name, size, limit) in [
        ("maze", "256x256", 1.0),
        ("river", "256x256", 1.0),
        ("race-track", "24x24", 1.0),
        ("platformer", "200x10", 1.0),
        ("platformer", "32x10", 0.03),
    ] {
        let runs = runs_of(&format!("levels/{name}"), size, "auto", SEEDS);
        row(&format!("levels/{name}, {size}"), &duration(limit), &runs.to_string(), runs.within(limit));
    }
    for (name, small, large) in [
        ("maze", "81x81", "256x256"),
        ("river", "81x81", "256x256"),
        ("race-track", "24x24", "76x76"),
        ("platformer", "200x10", "2000x10"),
    ] {
        let [before, after] =
            [small, large].map(|size| runs_of(&format!("levels/{name}"), size, "auto", SEEDS));
        let typical = after.median / before.median;
        let worst = after.slowest / before.slowest;
        let measured = format!("{typical:.1} times by the medians, {worst:.1} by the slowest");
        let met = typical.max(worst) <= 15.0 && after.solved == after.seeds;
        row(&format!("levels/{name}, {small} to {large}"), "15 times the time", &measured, met);
    }
}

/// What a designer asks for: that all the gold can be had, a long way, and lakes of a size.
pub fn design() {
    let small = [("ladders", 1.0), ("long-way", 0.2), ("lakes", 0.2)]
        .map(|(name, limit)| (name, runs_of(&format!("design/{name}"), "", "auto", SEEDS), limit));
    let large =
        ("lakes, 256x256", Runs::of(&own("benches/problems/many-lakes.toml"), "", "auto", SEEDS), 3.0);
    for (name, runs, limit) in small.into_iter().chain([large]) {
        row(&format!("design/{name}"), &duration(limit), &runs.to_string(), runs.within(limit));
    }
}
