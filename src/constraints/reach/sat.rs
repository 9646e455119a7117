//! See `encodings/reach.md`.

use itertools::{Itertools, iproduct};

use super::Route;
use super::strides::{CLEAR, Need};
use crate::constraints::graph::sat::{Step, walk};
use crate::constraints::ways;
use crate::network::cell_test::CellTest;
use crate::problem::geometry::Point;
use crate::sat::cnf::{FALSE, Lit};
use crate::sat::encode::Encoder;

/// For each set and each cell. `None` for a blocked cell, which is neither clear nor solid.
type Tests = Vec<Vec<Option<Lit>>>;

/// `None` in a formula for a box. That is to be small, and a route runs through the whole grid.
fn tests(rule: &Route, encoder: &mut Encoder<'_>) -> Option<Tests> {
    let is_whole = encoder.portion.nodes.is_none();
    let literals = |test: &CellTest| {
        (0..test.grid.len()).map(|cell| encoder.test(cell, Some(test.mask(cell)?))).collect_vec()
    };
    is_whole.then(|| rule.course.tests.iter().map(literals).collect())
}

fn steps<'a>(rule: &'a Route, tests: &'a Tests) -> impl Iterator<Item = Step> {
    let space = &rule.course.space;
    let is_clear = |cell: usize| tests[CLEAR][cell].unwrap_or(FALSE);
    let beginnings =
        rule.demands.starts.iter().map(move |&to| Step { from: None, to, needs: vec![is_clear(to)] });
    let cells = (0..space.len()).filter(move |&cell| is_clear(cell) != FALSE);
    let steps = iproduct!(cells, &rule.course.strides).filter_map(move |(from, stride)| {
        let at = |offset: Point| space.beside(space.grid.point(from), offset);
        let need =
            |need: &Need| tests[need.set][at(need.at)?].map(|test| if need.is_in { test } else { -test });
        Some(Step {
            from: Some(from),
            to: at(stride.step)?,
            needs: stride.needs.iter().map(need).collect::<Option<_>>()?,
        })
    });
    beginnings.chain(steps)
}

pub(super) fn encode(rule: &Route, encoder: &mut Encoder<'_>) {
    if let Some(tests) = tests(rule, encoder) {
        walk(steps(rule, &tests), &rule.demands.is_goal, encoder.cnf);
    }
}

pub(super) fn encode_tour(rule: &Route, encoder: &mut Encoder<'_>) {
    if let Some(tests) = tests(rule, encoder) {
        ways::sat::encode(&rule.demands, steps(rule, &tests), encoder);
    }
}
