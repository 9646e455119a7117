//! Truth tables for the encodings, judged by a plain DPLL that shares nothing with the solvers.

use itertools::Itertools;

use super::cardinality::{self, Sum};
use super::one_hot;
use crate::base::budget::Budget;
use crate::base::limits::Limits;
use crate::sat::cnf::{Cnf, Lit, Sink};

pub(crate) type Clauses = Vec<Vec<Lit>>;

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
pub(crate) fn truth_table(
    inputs: usize,
    encode: impl Fn(&[Lit], &mut Cnf<Clauses>),
    wanted: impl Fn(&[bool]) -> bool,
) {
    let mut cnf = Cnf::new(Clauses::new(), Budget::endless(), Limits::default());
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

pub(crate) fn ones(values: &[bool]) -> u64 {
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
        let solver = crate::Solver::new(&crate::Problem::load(&path).unwrap()).unwrap();
        let mut bytes = Vec::new();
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
