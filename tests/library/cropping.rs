//! What cropped tiles may do beyond the grid's edge.

use nutwfc::{Engine, Options, Point, Problem, SatSolver, Solution};

use crate::{count, solver};

/// One row of cells. The foot of an `L` that starts in it lies wholly outside, south of the row.
const ROW: &str =
    "size = [3, 1]\nedges = 'crop'\ntiles = [{ name = 'L', shape = \"#..\\n###\" }, { name = 's' }]";

/// The row, with an `L` at its west end and another at `x`. Their feet overlap.
fn two_feet(x: i32) -> String {
    let place = |x: i32| format!("{{ type = 'place', tile = 'L', at = [{x}, 0] }}");
    format!("{ROW}\nconstraints = [{}, {}]", place(0), place(x))
}

fn l_at(x: i32) -> (&'static str, Vec<Point>) {
    ("L", vec![[x, 0, 0], [x, 1, 0], [x + 1, 1, 0], [x + 2, 1, 0]])
}

fn stud_at(x: i32) -> (&'static str, Vec<Point>) {
    ("s", vec![[x, 0, 0]])
}

/// The verifier's fault, if it finds one.
fn fault(text: &str, placements: [(&str, Vec<Point>); 3]) -> Option<String> {
    let problem = Problem::from_toml(text).unwrap();
    let solution = Solution::new([3, 1], placements).unwrap();
    nutwfc::verify(&problem, &solution).unwrap().map(|fault| fault.to_string())
}

#[track_caller]
fn every_engine_says(text: &str, status: &str) {
    let native = [Engine::Auto, Engine::Native].map(|engine| Options::new().engine(engine));
    let sat = SatSolver::built_in().into_iter().map(|sat| Options::new().engine(Engine::Sat).solver(sat));
    for options in native.into_iter().chain(sat) {
        let outcome = solver(text).solve(&options.clone().seed(1)).unwrap();
        assert_eq!(outcome.status(), status, "{options:?}");
    }
}

#[test]
fn tiles_that_meet_in_the_grid_may_not_overlap_outside_it() {
    every_engine_says(&two_feet(1), "unsatisfiable");
    assert_eq!(count(&two_feet(1)), 0);
    let fault = fault(ROW, [l_at(0), l_at(1), stud_at(2)]).unwrap();
    assert!(fault.contains("overlap beyond the edge"), "{fault}");
}

#[test]
fn tiles_that_do_not_meet_in_the_grid_may_overlap_outside_it() {
    every_engine_says(&two_feet(2), "solved");
    assert_eq!(count(&two_feet(2)), 1);
    assert_eq!(fault(ROW, [l_at(0), stud_at(1), l_at(2)]), None);
}

#[test]
fn tiles_that_meet_across_a_wrapping_edge_may_not_overlap_outside_the_grid() {
    every_engine_says(&format!("periodic = ['x']\n{}", two_feet(2)), "unsatisfiable");
    let fault = fault(&format!("periodic = ['x']\n{ROW}"), [l_at(0), stud_at(1), l_at(2)]).unwrap();
    assert!(fault.contains("overlap beyond the edge"), "{fault}");
}

#[test]
fn a_contact_outside_the_grid_counts_for_tiles_that_meet_in_it() {
    // The stud meets the upright of the first `L` in the row, and its foot to the south, outside the row.
    let forbid = "forbid = [{ a = 's', b = 'L', directions = 'south' }]";
    every_engine_says(&format!("{}\n{forbid}", two_feet(2)), "unsatisfiable");
    let fault = fault(&format!("{ROW}\n{forbid}"), [l_at(0), stud_at(1), l_at(2)]).unwrap();
    assert!(fault.contains("forbid[0]"), "{fault}");
}
