//! Describes tiles in code, and learns why a grid cannot be filled. `cargo run --example tiles_in_code`

use nutwfc::{Options, Problem, Rotations, Solver, Tile};

fn main() -> nutwfc::Result<()> {
    let tee = Tile::new("tee").shape(["###\n.#."]).rotations(Rotations::Z);
    for side in [8, 7] {
        let solver = Solver::new(&Problem::new([side, side]).tile(tee.clone()))?;
        let report = solver.check(&Options::new().seed(1))?;
        match (report.outcome.solution(), report.cause) {
            (Some(solution), _) => println!("{side}x{side} takes {} tees", solution.placements().count()),
            (None, Some(cause)) => println!("{side}x{side} cannot be filled: {}", cause.reason),
            (None, None) => println!("{side}x{side} was not decided"),
        }
    }
    Ok(())
}
