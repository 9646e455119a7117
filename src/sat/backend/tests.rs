//! One suite for every solver that is built in.

use std::time::Duration;

use itertools::Itertools;
use rand::{RngExt, SeedableRng};

use super::*;
use crate::base::budget::Cancel;

fn loaded(solver: &SatSolver, clauses: &[Vec<Lit>]) -> Box<dyn Backend> {
    let mut backend = solver.start(0).unwrap();
    clauses.iter().for_each(|clause| backend.clause(clause));
    backend
}

/// One pigeon more than holes: unsatisfiable, and beyond any of the solvers at 14 holes.
pub(super) fn pigeons(holes: i32) -> Vec<Vec<Lit>> {
    let sits = |pigeon: i32, hole: i32| pigeon * holes + hole + 1;
    let mut clauses =
        (0..=holes).map(|pigeon| (0..holes).map(|hole| sits(pigeon, hole)).collect()).collect_vec();
    for (hole, (a, b)) in (0..holes).cartesian_product((0..=holes).tuple_combinations()) {
        clauses.push(vec![-sits(a, hole), -sits(b, hole)]);
    }
    clauses
}

#[test]
fn agrees_with_a_truth_table_as_clauses_and_assumptions_change() {
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(5);
    let mut literals = |count: usize| {
        (0..count).map(|_| rng.random_range(1..=7) * [1, -1][rng.random_range(0..2)]).collect_vec()
    };
    let satisfiable = |clauses: &[Vec<Lit>], units: &[Lit]| {
        (0..256).any(|row: i32| {
            let holds = |literal: &Lit| (row >> literal.abs() & 1 == 1) == (*literal > 0);
            units.iter().all(holds) && clauses.iter().all(|clause| clause.iter().any(holds))
        })
    };
    for (solver, _) in SatSolver::built_in().into_iter().cartesian_product(0..40) {
        let mut backend = loaded(&solver, &[]);
        let mut clauses = Vec::new();
        for round in 0..24 {
            clauses.push(literals(1 + (round + 1) % 3 + usize::from(round % 9 != 8)));
            backend.clause(&clauses[round]);
            let assumptions = literals(round % 4);
            match backend.solve(&assumptions, None, &Budget::endless()).unwrap() {
                Reply::Satisfiable(model) => {
                    assert!(
                        clauses.iter().all(|clause| clause.iter().any(|&lit| model.holds(lit))),
                        "{solver}"
                    );
                    assert!(assumptions.iter().all(|&lit| model.holds(lit)), "{solver}");
                }
                Reply::Unsatisfiable(core) => {
                    assert!(core.iter().all(|lit| assumptions.contains(lit)), "{solver}");
                    assert!(!satisfiable(&clauses, &core), "{solver}");
                }
                Reply::Unknown => panic!("{solver} gave up"),
            }
        }
    }
}

#[test]
fn proves_a_small_pigeonhole_formula() {
    for solver in SatSolver::built_in() {
        let mut backend = loaded(&solver, &pigeons(5));
        assert!(
            matches!(backend.solve(&[], None, &Budget::endless()).unwrap(), Reply::Unsatisfiable(_)),
            "{solver}"
        );
        assert!(backend.conflicts() > Some(0), "{solver}");
    }
}

#[test]
fn a_deadline_gives_unknown_and_leaves_the_solver_usable() {
    for solver in SatSolver::built_in() {
        let mut backend = loaded(&solver, &pigeons(14));
        let budget = Budget::new(Cancel::new(), Some(Duration::from_millis(50)));
        assert!(matches!(backend.solve(&[], None, &budget).unwrap(), Reply::Unknown), "{solver}");
        let clash = backend.solve(&[1, 15], None, &Budget::endless()).unwrap();
        assert!(matches!(clash, Reply::Unsatisfiable(_)), "{solver}");
    }
}

#[test]
fn a_budget_gives_unknown() {
    for solver in SatSolver::built_in().into_iter().filter(SatSolver::is_incremental) {
        let answer = loaded(&solver, &pigeons(14)).solve(&[], Some(200), &Budget::endless()).unwrap();
        assert!(matches!(answer, Reply::Unknown), "{solver}");
    }
}

#[test]
fn a_cancel_from_another_thread_gives_unknown() {
    for solver in SatSolver::built_in() {
        let mut backend = loaded(&solver, &pigeons(14));
        let cancel = Cancel::new();
        let budget = Budget::new(cancel.clone(), None);
        let canceller = std::thread::spawn(move || {
            std::thread::sleep(Duration::from_millis(50));
            cancel.cancel();
        });
        assert!(matches!(backend.solve(&[], None, &budget).unwrap(), Reply::Unknown), "{solver}");
        canceller.join().unwrap();
    }
}

#[test]
fn the_solvers_agree_on_formulas_that_take_many_conflicts() {
    const VARIABLES: Lit = 130;
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(7);
    let mut literal = || rng.random_range(1..=VARIABLES) * [1, -1][rng.random_range(0..2)];
    for case in 0..20 {
        // At this ratio of clauses to variables, about half of the formulas are satisfiable.
        let clauses = (0..VARIABLES * 43 / 10).map(|_| vec![literal(), literal(), literal()]).collect_vec();
        let is_satisfiable = |solver: &SatSolver| match loaded(solver, &clauses)
            .solve(&[], None, &Budget::endless())
            .unwrap()
        {
            Reply::Satisfiable(model) => {
                assert!(clauses.iter().all(|clause| clause.iter().any(|&lit| model.holds(lit))), "{solver}");
                true
            }
            Reply::Unsatisfiable(_) => false,
            Reply::Unknown => panic!("{solver} gave up"),
        };
        assert!(SatSolver::built_in().iter().map(is_satisfiable).all_equal(), "case {case}");
    }
}

#[test]
fn a_deadline_that_is_not_reached_changes_nothing() {
    for solver in SatSolver::built_in() {
        let conflicts = |timeout: Option<Duration>| {
            let mut backend = loaded(&solver, &pigeons(7));
            let answer = backend.solve(&[], None, &Budget::new(Cancel::new(), timeout)).unwrap();
            assert!(matches!(answer, Reply::Unsatisfiable(_)), "{solver}");
            backend.conflicts()
        };
        assert_eq!(conflicts(None), conflicts(Some(Duration::from_secs(86_400))), "{solver}");
    }
}

#[cfg(feature = "cadical")]
#[test]
fn cadical_follows_its_phases_where_it_can_and_forgets_them_when_told() {
    let mut backend =
        loaded(&SatSolver::Cadical, &[vec![1, 2, 3], vec![-1, -2], vec![-4, -3], vec![4, 5, 6]]);
    for (phases, expected) in [([2, 4], [2, 4]), ([3, 5], [3, 5]), ([1, 2], [1, -2])] {
        assert!(backend.prefer(&phases));
        let Reply::Satisfiable(model) = backend.solve(&[], None, &Budget::endless()).unwrap() else {
            panic!()
        };
        assert!(expected.iter().all(|&literal| model.holds(literal)), "{phases:?}");
    }
}
