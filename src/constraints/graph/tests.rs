//! The encodings of graphs, for every set of edges among a few vertices.

use itertools::Itertools;

use crate::constraints::graph::sat::{Literals, Step, walk};
use crate::constraints::{acyclic, connected, r#loop};
use crate::sat::cnf::{Assignment, Cnf, Lit, TRUE};
use crate::sat::encode::Lazy;
use crate::sat::encode::tests::{Clauses, truth_table};

/// Every pair of four vertices, and a ring of five with two chords.
const GRAPHS: [(usize, &[[usize; 2]]); 2] = [
    (4, &[[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]]),
    (5, &[[0, 3], [1, 3], [1, 4], [2, 4], [0, 2], [0, 1], [3, 4]]),
];

/// With every vertex there.
fn literals(vertices: usize, ends: &[[usize; 2]], edges: &[Lit]) -> Literals {
    let mut graph = Literals { vertices: vec![Some(TRUE); vertices], edges: vec![Vec::new(); vertices] };
    ends.iter().zip(edges).for_each(|(&ends, &edge)| graph.add(ends, edge));
    graph
}

/// The least vertex that each is joined to.
fn pieces(vertices: usize, ends: &[[usize; 2]], values: &[bool]) -> Vec<usize> {
    let mut least = (0..vertices).collect_vec();
    for _ in 0..vertices {
        for (&[a, b], _) in ends.iter().zip(values).filter(|edge| *edge.1) {
            (least[a], least[b]) = (least[a].min(least[b]), least[a].min(least[b]));
        }
    }
    least
}

fn is_connected(vertices: usize, ends: &[[usize; 2]], values: &[bool]) -> bool {
    pieces(vertices, ends, values).iter().all_equal()
}

fn is_forest(vertices: usize, ends: &[[usize; 2]], values: &[bool]) -> bool {
    crate::sat::encode::tests::ones(values) as usize + pieces(vertices, ends, values).iter().unique().count()
        == vertices
}

#[test]
fn connectivity_by_ranks() {
    for (vertices, ends) in GRAPHS {
        truth_table(
            ends.len(),
            |edges, cnf| connected::sat::by_ranks(&literals(vertices, ends, edges), cnf),
            |values| is_connected(vertices, ends, values),
        );
    }
}

#[test]
fn forests_by_ranks() {
    for (vertices, ends) in GRAPHS {
        truth_table(
            ends.len(),
            |edges, cnf| acyclic::sat::by_ranks(&literals(vertices, ends, edges), cnf),
            |values| is_forest(vertices, ends, values),
        );
    }
}

#[test]
fn two_edges_at_each_vertex() {
    for (vertices, ends) in GRAPHS {
        let degree = |vertex, values: &[bool]| {
            ends.iter().zip(values).filter(|edge| *edge.1 && edge.0.contains(&vertex)).count()
        };
        truth_table(
            ends.len(),
            |edges, cnf| r#loop::sat::two_edges_each(&literals(vertices, ends, edges), cnf),
            |values| (0..vertices).all(|vertex| degree(vertex, values) == 2),
        );
    }
}

#[test]
fn walks_from_either_start_along_steps_that_go_one_way() {
    let arcs = [[0, 1], [1, 0], [1, 2], [2, 3], [3, 1], [3, 4], [4, 2], [2, 2]];
    let encode = |inputs: &[Lit], cnf: &mut Cnf<Clauses>| {
        let steps = arcs.iter().zip(inputs).map(|(&[from, to], &need)| Step {
            from: Some(from),
            to,
            needs: vec![need],
        });
        let beginnings =
            [(0, inputs[8]), (3, inputs[9])].map(|(to, need)| Step { from: None, to, needs: vec![need] });
        walk(steps.chain(beginnings), &[false, false, false, false, true], cnf);
    };
    let wanted = |values: &[bool]| {
        let mut reached = [values[8], false, false, values[9], false];
        for (&[from, to], &is_open) in (0..5).flat_map(|_| arcs.iter().zip(values)) {
            reached[to] |= is_open && reached[from];
        }
        reached[4]
    };
    truth_table(10, encode, wanted);
}

#[test]
fn cuts_remove_the_model_and_no_solution() {
    for (vertices, ends) in GRAPHS {
        let graph = || literals(vertices, ends, &(2..).take(ends.len()).collect_vec());
        let rows = (0..1 << ends.len())
            .map(|row| (0..ends.len()).map(|bit| row >> bit & 1 == 1).collect_vec())
            .collect_vec();
        let model = |values: &[bool]| -> Assignment {
            values.iter().positions(|&value| value).map(|edge| edge as Lit + 2).chain([TRUE]).collect()
        };
        let holds = |cut: &Vec<Lit>, values: &[bool]| cut.iter().any(|&literal| model(values).holds(literal));
        let check = |lazy: &dyn Lazy, wanted: &dyn Fn(&[bool]) -> bool| {
            for values in &rows {
                let cuts = lazy.cuts(&model(values));
                assert_eq!(cuts.is_empty(), wanted(values));
                for cut in &cuts {
                    assert!(
                        !holds(cut, values)
                            && rows.iter().filter(|row| wanted(row)).all(|row| holds(cut, row))
                    );
                }
            }
        };
        check(&connected::sat::Pieces { graph: graph(), ends: None }, &|values| {
            is_connected(vertices, ends, values)
        });
        check(&connected::sat::Pieces { graph: graph(), ends: Some([0, 3]) }, &|values| {
            pieces(vertices, ends, values)[3] == 0
        });
        check(&acyclic::sat::Rings(graph()), &|values| is_forest(vertices, ends, values));
    }
}
