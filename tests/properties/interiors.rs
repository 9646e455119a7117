//! Tiles with problems inside: one whose interior has no solution is never placed, and the others are filled.

use nutwfc::{Engine, Options, Outcome, Problem, Solver, Tile};

use crate::brute::{cover_of, solved_cases};
use crate::cases;
use crate::random::Kind;

#[test]
fn exactly_the_tiles_whose_interiors_can_be_filled_are_placed() {
    let inner: Vec<_> = solved_cases(cases(300)).filter(|entry| entry.1.kind == Kind::Square).collect();
    let mut seen = [0; 3];
    for pair in inner.chunks_exact(2) {
        let tile = |index: usize| Tile::new(index.to_string()).interior(pair[index].1.problem());
        let problem = Problem::new([3, 1]).tiles([0, 1].map(tile));
        let (solver, seed) = (Solver::new(&problem).unwrap(), pair[0].0);
        let possible = pair.iter().filter(|entry| !entry.2.is_empty()).count();
        let options = Options::new().seed(seed).engine([Engine::Auto, Engine::Sat][seed as usize % 2]);
        assert_eq!(solver.count(None, &options).unwrap().count, possible.pow(3) as u64, "seed {seed}");
        match solver.solve(&options).unwrap() {
            Outcome::Solved(solution) => {
                assert_eq!(nutwfc::verify(&problem, &solution).unwrap(), None);
                for placed in solution.placements() {
                    let (_, case, known) = &pair[placed.tile().parse::<usize>().unwrap()];
                    let cover = cover_of(case, placed.interior().unwrap());
                    assert!(known.iter().any(|known| known.0 == cover), "{}", case.text());
                }
            }
            outcome => assert!(possible == 0 && matches!(outcome, Outcome::Unsatisfiable), "seed {seed}"),
        }
        let most = solver.maximize("0", &options).unwrap();
        assert_eq!(most.count, if pair[0].2.is_empty() { 0 } else { 3 }, "seed {seed}");
        seen[possible] += 1;
    }
    assert!(seen.iter().all(|&count| count >= 5), "too one-sided to show much: {seen:?}");
}

#[test]
fn a_refutation_may_rest_on_an_interior_that_cannot_be_filled() {
    let with_room = |side: u32, size: [u32; 2]| {
        let room =
            Tile::new("room").interior(Problem::new([side, side]).tile(Tile::new("slab").boxed([2, 2])));
        Problem::new(size).tile(Tile::new("domino").boxed([2, 1]).rotations(nutwfc::Rotations::Z)).tile(room)
    };
    for size in [[3, 3], [5, 1], [7, 9]] {
        let report = Solver::new(&with_room(3, size)).unwrap().check(&Options::new()).unwrap();
        let refutation = report.cause.unwrap().refutation.unwrap();
        assert_eq!(refutation.verify(&with_room(3, size)).unwrap(), None);
        assert!(refutation.verify(&with_room(4, size)).unwrap().is_some());
    }
}
