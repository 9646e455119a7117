//! What `check` says, against brute force.

use itertools::Itertools;
use nutwfc::{Options, Presence, Problem, Solver, Suggestion};
use rand::{RngExt, SeedableRng};

use crate::brute::{solutions, solved_cases};
use crate::cases;
use crate::random::{Case, Rng};

/// The case with no rule or constraint but those with these keys.
fn keeping(case: &Case, keys: &[&str]) -> Case {
    let listed = |name: &str, items: &[String]| {
        items
            .iter()
            .enumerate()
            .filter(|(index, _)| keys.contains(&format!("{name}[{index}]").as_str()) || keys.contains(&name))
            .map(|item| item.1.clone())
            .collect()
    };
    let mut kept = case.clone();
    (kept.allow, kept.forbid, kept.constraints) = (
        listed("allow", &case.allow),
        listed("forbid", &case.forbid),
        listed("constraints", &case.constraints),
    );
    kept
}

#[test]
fn a_clash_is_unsatisfiable_alone_and_satisfiable_without_any_one_member() {
    let mut clashes = 0;
    for (seed, case, known) in solved_cases(cases(400)) {
        let report = case.solver().check(&Options::new().seed(seed)).unwrap();
        assert_eq!(report.cause.is_some(), known.is_empty(), "{}", case.text());
        let Some(cause) = report.cause else { continue };
        let keys = cause.conflict.iter().map(|culprit| culprit.key.as_str()).collect_vec();
        assert!(cause.minimal && !cause.reason.is_empty(), "{}", case.text());
        assert_eq!(solutions(&keeping(&case, &keys)), Some(Vec::new()), "{keys:?}\n{}", case.text());
        for rest in keys.iter().copied().combinations(keys.len().max(1) - 1).filter(|_| !keys.is_empty()) {
            assert_ne!(
                solutions(&keeping(&case, &rest)),
                Some(Vec::new()),
                "{rest:?} of {keys:?}\n{}",
                case.text()
            );
        }
        for suggestion in cause.suggestions {
            let mended = match suggestion {
                Suggestion::Size(size) => case.problem().resized(size),
                Suggestion::Crop => case.problem().edges(nutwfc::Edges::Crop),
                _ => continue,
            };
            assert!(
                Solver::new(&mended).unwrap().solve(&Options::new().seed(0)).unwrap().solution().is_some(),
                "{}",
                case.text()
            );
        }
        clashes += usize::from(keys.len() > 1);
    }
    assert!(clashes >= 10, "only {clashes} clashes had several members");
}

/// `compare` uses no counting argument, so it can judge one on grids beyond brute force.
#[test]
fn a_counting_argument_never_refutes_a_solvable_problem() {
    const SHAPES: [&str; 7] = ["##", "###", "####", r"#.\n##", r"###\n.#.", r"#.#\n###", r"#..\n###"];
    let mut arguments = 0;
    for seed in cases(400) {
        let rng = &mut Rng::seed_from_u64(seed);
        let size = [rng.random_range(1..=6), rng.random_range(1..=6)];
        let tile = |name| {
            format!(
                "{{ name = '{name}', shape = \"{}\", rotations = '{}' }}",
                SHAPES[rng.random_range(0..7)],
                ["none", "z"][rng.random_range(0..2)]
            )
        };
        let tiles = (0..1 + seed % 2).map(tile).join(", ");
        let blocked = (0..seed % 4)
            .map(|_| format!("{{ from = {:?} }}", size.map(|length| rng.random_range(0..length))))
            .join(", ");
        let (periodic, edges) = (
            ["", "", "'x'", "'x', 'y'"][rng.random_range(0..4)],
            ["whole", "whole", "crop"][rng.random_range(0..3)],
        );
        let text = format!(
            "size = {size:?}\nperiodic = [{periodic}]\nedges = '{edges}'\nblocked = [{blocked}]\ntiles = [{tiles}]"
        );
        let solver = Solver::new(&Problem::from_toml(&text).unwrap()).unwrap();
        let report = solver.check(&Options::new().seed(seed)).unwrap();
        let trials = solver.compare(1, &Options::new().recovery(nutwfc::Recovery::Backtrack)).unwrap();
        assert_eq!(report.outcome.status(), trials[0].verdict(), "{text}");
        arguments += usize::from(report.cause.is_some_and(|cause| cause.colouring.is_some()));
    }
    assert!(arguments >= 100, "only {arguments} counting arguments were made");
}

#[test]
fn what_occurs_never_and_always_is_as_brute_force_has_it() {
    for (seed, case, known) in solved_cases(cases(300)) {
        let presence = |tile: &str, orientation: Option<usize>| {
            let shows = |cover: &&(crate::brute::Cover, u64)| {
                cover.0.iter().any(|atom| atom.1 == tile && orientation.is_none_or(|number| number == atom.2))
            };
            match known.iter().filter(shows).count() {
                0 => Presence::Never,
                count if count == known.len() => Presence::Always,
                _ => Presence::Sometimes,
            }
        };
        for (name, found, orientations) in case.solver().usage(&Options::new().seed(seed)).unwrap().tiles {
            assert_eq!(found, presence(&name, None), "{name}\n{}", case.text());
            assert_eq!(
                orientations,
                (0..orientations.len()).map(|number| presence(&name, Some(number))).collect_vec(),
                "{name}\n{}",
                case.text()
            );
        }
    }
}
