//! A session against brute force, as pins come and go.

use std::collections::BTreeSet;

use nutwfc::{Engine, Location, Options, Outcome, PinId, Point};
use rand::{RngExt, SeedableRng};

use crate::brute::{Cover, cover_of, solved_cases};
use crate::cases;
use crate::random::{Kind, Rng};

/// A pin, its cell, its tile, and whether that must be there or must not.
type Pin = (PinId, Point, &'static str, bool);

fn obeys(cover: &Cover, pins: &[Pin]) -> bool {
    pins.iter()
        .all(|&(_, cell, tile, wanted)| cover.iter().any(|atom| atom.0 == cell && atom.1 == tile) == wanted)
}

#[test]
fn a_session_answers_as_brute_force_does() {
    let mut clashes = 0;
    for (seed, case, known) in solved_cases(cases(400)) {
        let (rng, mut pins) = (&mut Rng::seed_from_u64(seed), Vec::<Pin>::new());
        let mut session = case
            .solver()
            .session(&Options::new().seed(seed).engine([Engine::Auto, Engine::Sat][seed as usize % 2]))
            .unwrap();
        let solvable = |pins: &[Pin]| known.iter().any(|known| obeys(&known.0, pins));
        for _ in 0..10 {
            let (cell, tile, wanted) = (case.cell(rng), case.name(rng), rng.random_bool(0.5));
            let at =
                if case.kind == Kind::Graph { Location::Node(format!("n{}", cell[0])) } else { cell.into() };
            if !pins.is_empty() && rng.random_bool(if solvable(&pins) { 0.2 } else { 0.8 }) {
                assert!(session.retract(pins.remove(rng.random_range(0..pins.len())).0));
            } else {
                let pin = if wanted { session.pin(at, tile) } else { session.ban(at, tile) };
                assert_eq!(pin.is_err(), case.blocked.contains(&cell));
                pins.extend(pin.ok().map(|id| (id, cell, tile, wanted)));
            }
            match session.solve().unwrap_or_else(|error| panic!("{error}\n{pins:?}\n{}", case.text())) {
                Outcome::Solved(solution) => {
                    assert!(obeys(&cover_of(&case, &solution), &pins), "{pins:?}\n{}", case.text())
                }
                Outcome::Unknown => panic!("gave up on {pins:?}\n{}", case.text()),
                Outcome::Unsatisfiable => {
                    let clash: Vec<Pin> =
                        pins.iter().copied().filter(|pin| session.clash().contains(&pin.0)).collect();
                    assert!(!solvable(&clash), "{clash:?} of {pins:?}\n{}", case.text());
                    assert!(
                        (0..clash.len())
                            .all(|spare| solvable(&[&clash[..spare], &clash[spare + 1..]].concat())),
                        "{clash:?}\n{}",
                        case.text()
                    );
                    clashes += usize::from(clash.len() > 1);
                }
            }
        }
    }
    assert!(clashes >= 20, "only {clashes} clashes had several pins");
}

#[test]
fn asking_for_a_different_solution_gives_each_once() {
    for (seed, case, known) in solved_cases(cases(300)).filter(|entry| entry.2.len() <= 30) {
        let (mut session, mut seen) =
            (case.solver().session(&Options::new().seed(seed)).unwrap(), BTreeSet::new());
        while let Outcome::Solved(solution) = session.solve_different().unwrap() {
            assert!(seen.insert(cover_of(&case, &solution)), "{}", case.text());
        }
        assert_eq!(seen.len(), known.len(), "{}", case.text());
    }
}

#[test]
fn a_session_and_a_stepper_go_on_in_another_thread_with_every_solver() {
    let domino = nutwfc::Tile::new("domino").boxed([2, 1]).rotations(nutwfc::Rotations::Z);
    let solver = nutwfc::Solver::new(&nutwfc::Problem::new([6, 6]).tile(domino)).unwrap();
    for sat in nutwfc::SatSolver::built_in() {
        let options = nutwfc::Options::new().seed(1).engine(nutwfc::Engine::Sat).solver(sat);
        let (mut session, mut stepper) =
            (solver.session(&options).unwrap(), solver.stepper(&options).unwrap());
        let first = session.solve().unwrap().solution().unwrap().to_json();
        let other = std::thread::spawn(move || {
            while stepper.step().unwrap().is_none() {}
            assert_eq!(stepper.step().unwrap().unwrap().status(), "solved");
            session.solve_different().unwrap().solution().unwrap().to_json()
        });
        assert_ne!(other.join().unwrap(), first);
    }
}
