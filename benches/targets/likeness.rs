//! How near results come to their samples, and what that costs.

use nutwfc::{Options, Solver};

use crate::groups::solver;
use crate::measure::{duration, median, row, timed};
use crate::scale::{MAPS, PICTURES, mean};

/// The distance and the seconds of one solve.
fn run(solver: &Solver, options: &Options) -> (f64, f64) {
    let (seconds, outcome) = timed(|| solver.solve(options).unwrap());
    (outcome.solution().unwrap().distance().unwrap(), seconds)
}

pub fn likeness() {
    for (folder, names) in [("gumin", &PICTURES[..]), ("maps", &MAPS[..])] {
        let mut distances = [0.0; 2];
        let mut costs = Vec::new();
        for name in names {
            let solver = solver(&format!("{folder}/{name}"), "64x64");
            let pair = |seed: u64| {
                [false, true].map(|steers| run(&solver, &Options::new().seed(seed).steering(steers)))
            };
            let runs: Vec<_> = (1..=21).map(pair).collect();
            for side in 0..2 {
                distances[side] +=
                    runs.iter().map(|run| run[side].0).sum::<f64>() / (runs.len() * names.len()) as f64;
            }
            costs.push(median(runs.iter().map(|run| run[1].1)) / median(runs.iter().map(|run| run[0].1)));
        }
        let cost = mean(costs.into_iter());
        let measured =
            format!("distance {:.2} to {:.2}, in {cost:.2} times the time", distances[0], distances[1]);
        row(&format!("steering, {folder} at 64x64"), "1.2 times the time", &measured, cost <= 1.2);
    }
    for name in MAPS {
        let solver = solver(&format!("maps/{name}"), "64x64");
        let runs: Vec<_> = (1..=5).map(|seed| run(&solver, &Options::new().seed(seed).polish(40))).collect();
        let distance = runs.iter().map(|run| run.0).sum::<f64>() / runs.len() as f64;
        let slowest = runs.iter().map(|run| run.1).fold(0.0, f64::max);
        let measured = format!("distance {distance:.2}, slowest {}", duration(slowest));
        row(&format!("--polish 40, maps/{name} at 64x64"), "5 s", &measured, slowest <= 5.0);
    }
}
