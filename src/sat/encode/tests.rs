//! Truth tables for the encodings, judged by a plain DPLL that shares nothing with the solvers.

use itertools::Itertools;

use super::cardinality::{self, Sum};
use super::one_hot;
use crate::base::limits::Limits;
use crate::base::stop::Stop;
use crate::constraints::connected::sat as reach;
use crate::model::Model;
use crate::network::sites::Sites;
use crate::sat::cnf::{Assignment, Cnf, Lit, Sink};
use crate::{Axis, Problem, Tile};

type Clauses = Vec<Vec<Lit>>;

impl Sink for Clauses {
    fn clause(&mut self, literals: &[Lit]) {
        self.push(literals.to_vec());
    }
}

fn given(clauses: &Clauses, literal: Lit) -> Clauses {
    let open = clauses.iter().filter(|clause| !clause.contains(&literal));
    open.map(|clause| clause.iter().copied().filter(|&other| other != -literal).collect()).collect()
}

fn satisfiable(clauses: &Clauses) -> bool {
    match clauses.iter().min_by_key(|clause| clause.len()).map(Vec::as_slice) {
        None => true,
        Some([]) => false,
        Some([first, rest @ ..]) => {
            satisfiable(&given(clauses, *first)) || !rest.is_empty() && satisfiable(&given(clauses, -first))
        }
    }
}

/// Asserts that the clauses can be satisfied for exactly those values of the inputs that are `wanted`.
fn truth_table(inputs: usize, encode: impl Fn(&[Lit], &mut Cnf<Clauses>), wanted: impl Fn(&[bool]) -> bool) {
    let mut cnf = Cnf::new(Clauses::new(), Stop::default(), Limits::default());
    let literals = (0..inputs).map(|_| cnf.fresh()).collect_vec();
    encode(&literals, &mut cnf);
    for row in 0..1_u32 << inputs {
        let values = (0..inputs).map(|bit| row >> bit & 1 == 1).collect_vec();
        let rest = literals.iter().zip(&values).fold(cnf.sink.clone(), |rest, (&literal, &value)| {
            given(&rest, if value { literal } else { -literal })
        });
        assert_eq!(satisfiable(&rest), wanted(&values), "{values:?}");
    }
}

fn ones(values: &[bool]) -> u64 {
    values.iter().filter(|&&value| value).count() as u64
}

#[test]
fn exactly_one() {
    (0..=10).for_each(|inputs| truth_table(inputs, one_hot::exactly_one, |values| ones(values) == 1));
}

#[test]
fn counts_within_bounds() {
    for (inputs, min, max) in itertools::iproduct!(0..=6, 0..=7, 0..=7) {
        truth_table(
            inputs,
            |literals, cnf| cardinality::within(literals, min, max, cnf),
            |values| (min..=max).contains(&ones(values)),
        );
    }
}

#[test]
fn binary_sums_within_bounds() {
    for (inputs, min, max) in itertools::iproduct!(1..=6, 0..=8, [0, 1, 2, 3, 5, 9]) {
        let encode = |literals: &[Lit], cnf: &mut Cnf<Clauses>| {
            let sum = Sum::new(literals, usize::MAX, cnf);
            assert!(matches!(sum, Sum::Binary(_)));
            sum.at_least(min, cnf);
            sum.at_most(max, cnf);
        };
        truth_table(inputs, encode, |values| (min..=max).contains(&ones(values)));
    }
}

fn sites(size: [u32; 2], periodic: &[Axis]) -> Sites {
    Sites::new(
        Model::new(&Problem::new(size).periodic(periodic.iter().copied()).tile(Tile::new("a")))
            .unwrap()
            .space,
        [1; 3],
    )
}

fn reached(sites: &Sites, values: &[bool], start: usize) -> Vec<usize> {
    let grow = |cells: Vec<usize>, _| {
        let next = cells.iter().flat_map(|&cell| sites.neighbours(cell)).map(|&cell| cell as usize);
        next.chain([start]).filter(|&cell| values[cell]).unique().collect()
    };
    (0..=values.len()).fold(Vec::new(), grow)
}

#[test]
fn paths() {
    for (sites, ends) in [
        (sites([3, 3], &[]), [0, 8]),
        (sites([4, 2], &[Axis::X, Axis::Y]), [1, 7]),
        (sites([2, 2], &[]), [3, 3]),
    ] {
        let wanted = |values: &[bool]| reached(&sites, values, ends[0]).contains(&ends[1]);
        truth_table(sites.space.len(), |tests, cnf| reach::path(tests, ends, &sites, cnf), wanted);
    }
}

fn is_connected(sites: &Sites, values: &[bool]) -> bool {
    values
        .iter()
        .position(|&value| value)
        .is_none_or(|first| reached(sites, values, first).len() as u64 == ones(values))
}

#[test]
fn connectivity_by_ranks() {
    for sites in [sites([3, 2], &[]), sites([5, 1], &[Axis::X]), sites([1, 1], &[])] {
        truth_table(
            sites.space.len(),
            |tests, cnf| reach::connected(tests, &sites, cnf),
            |values| is_connected(&sites, values),
        );
    }
}

#[test]
fn cuts_remove_the_model_and_no_solution() {
    let sites = sites([3, 3], &[]);
    let lazy = reach::Lazy { tests: (2..11).map(Some).collect(), ends: None };
    let rows = (0..512).map(|row| (0..9).map(|bit| row >> bit & 1 == 1).collect_vec());
    let model = |values: &[bool]| -> Assignment {
        values.iter().positions(|&value| value).map(|cell| cell as Lit + 2).chain([1]).collect()
    };
    let (whole, broken): (Vec<_>, Vec<_>) = rows.partition(|values| is_connected(&sites, values));
    assert!(whole.iter().all(|values| lazy.cuts(&model(values), &sites).is_empty()));
    for values in broken {
        let holds = |cut: &Vec<Lit>, values: &[bool]| cut.iter().any(|&literal| model(values).holds(literal));
        let cuts = lazy.cuts(&model(&values), &sites);
        assert!(
            !cuts.is_empty()
                && cuts.iter().all(|cut| !holds(cut, &values) && whole.iter().all(|good| holds(cut, good)))
        );
    }
}

/// Run with `NUTWFC_BLESS=1` to write the files anew.
#[cfg(feature = "files")]
#[test]
fn each_example_in_encodings_is_current_and_has_a_model_for_each_solution() {
    fn models(clauses: &Clauses, variables: &[Lit]) -> u64 {
        match variables {
            _ if clauses.iter().any(Vec::is_empty) => 0,
            [] => u64::from(satisfiable(clauses)),
            [first, rest @ ..] => {
                models(&given(clauses, *first), rest) + models(&given(clauses, -first), rest)
            }
        }
    }
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/encodings")).unwrap();
    let paths = folder
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().unwrap() == "toml")
        .collect_vec();
    assert!(paths.len() >= 10);
    for path in paths {
        let (solver, mut bytes) = (crate::Solver::new(&Problem::load(&path).unwrap()).unwrap(), Vec::new());
        solver.write_dimacs(&mut bytes).unwrap();
        let text = String::from_utf8(bytes).unwrap();
        if std::env::var_os("NUTWFC_BLESS").is_some() {
            std::fs::write(path.with_extension("cnf"), &text).unwrap();
        }
        assert_eq!(
            std::fs::read_to_string(path.with_extension("cnf")).unwrap().replace("\r\n", "\n"),
            text,
            "{path:?}"
        );
        let clause = |line: &str| {
            line.split(' ').map(|word| word.parse().unwrap()).take_while(|&literal| literal != 0).collect()
        };
        let clauses: Clauses =
            text.lines().filter(|line| !line.starts_with(['c', 'p'])).map(clause).collect();
        let mapped = text.lines().filter(|line| line.starts_with("c node")).flat_map(|line| line.split(' '));
        let variables = mapped.filter_map(|word| word.split_once(':')?.1.parse().ok()).unique().collect_vec();
        assert_eq!(
            models(&clauses, &variables),
            solver.count(None, &crate::Options::new()).unwrap().count,
            "{path:?}"
        );
    }
}
