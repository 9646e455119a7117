//! A user's own constraint: queens that do not attack each other.

use nutwfc::{
    Candidates, Constraint, CustomConstraint, Engine, Options, Outcome, Problem, Region, SatSolver, Solution,
    Solver, Tile,
};

use crate::solve;

/// It bans the cells that a queen attacks, or only rejects a grid with a queen on one.
struct Peace {
    bans: bool,
}

impl CustomConstraint for Peace {
    fn name(&self) -> &str {
        "peace"
    }

    fn check(&self, grid: &mut Candidates<'_>) -> bool {
        let side = grid.size().lengths()[0] as i32;
        let queens: Vec<_> = grid.changed().filter(|&cell| grid.tile_at(cell) == Some("queen")).collect();
        for ([x, y, _], steps, [dx, dy]) in
            itertools::iproduct!(queens, -side..side, [[1, 0], [0, 1], [1, 1], [1, -1]])
        {
            let cell = [x + steps * dx, y + steps * dy, 0];
            if steps != 0 && self.bans {
                grid.ban(cell, "queen");
            } else if steps != 0 && grid.tile_at(cell) == Some("queen") {
                return false;
            }
        }
        true
    }
}

fn board(side: u32, bans: bool) -> Problem {
    Problem::new([side, side])
        .tiles(["queen", "none"].map(Tile::new))
        .constrain(Constraint::custom(Peace { bans }))
}

fn queens(side: u32, bans: bool) -> Solver {
    let row = |y: i32| Constraint::count("queen", 1..).within(Region::new([0, y], [-1, y]));
    Solver::new(&(0..side as i32).map(row).fold(board(side, bans), Problem::constrain)).unwrap()
}

#[test]
fn counting_and_both_native_engines_honour_it() {
    for (side, bans, solutions) in [(8, true, 92), (6, false, 4)] {
        let solver = queens(side, bans);
        assert_eq!(solver.count(None, &Options::new()).unwrap().count, solutions);
        solve(&solver, 1);
        assert!(solver.solve(&Options::new().seed(1).engine(Engine::Native)).unwrap().solution().is_some());
    }
}

#[test]
fn auto_stays_complete_and_check_names_it() {
    let solver = queens(3, false);
    assert!(matches!(solver.solve(&Options::new()).unwrap(), Outcome::Unsatisfiable));
    assert!(format!("{:?}", solver.check(&Options::new()).unwrap()).contains("peace"));
    let best = Solver::new(&board(5, true)).unwrap().maximize("queen", &Options::new().seed(1)).unwrap();
    assert_eq!((best.count, best.proved), (5, true));
}

#[test]
fn a_session_and_the_verifier_honour_it() {
    let mut session = queens(4, true).session(&Options::new().seed(1)).unwrap();
    session.solve().unwrap().solution().unwrap();
    session.pin([0, 0], "queen").unwrap();
    assert!(matches!(session.solve().unwrap(), Outcome::Unsatisfiable));
    let cells = [("queen", [0, 0, 0]), ("none", [1, 0, 0]), ("none", [0, 1, 0]), ("queen", [1, 1, 0])];
    let war = Solution::new([2, 2], cells.map(|(tile, cell)| (tile, vec![cell]))).unwrap();
    for bans in [false, true] {
        assert!(nutwfc::verify(&board(2, bans), &war).unwrap().unwrap().to_string().contains("peace"));
    }
}

#[test]
fn what_needs_a_formula_refuses_it_by_name() {
    let (solver, mut written) = (queens(5, true), Vec::new());
    assert!(solver.write_dimacs(&mut written).unwrap_err().to_string().contains("\"peace\""));
    assert!(written.is_empty());
    for sat in SatSolver::built_in() {
        let error = solver.solve(&Options::new().engine(Engine::Sat).solver(sat)).unwrap_err();
        assert!(error.to_string().contains("\"peace\""));
    }
}
