//! Every constraint on hexagons, against a judge of this file's own, since brute force trusts the verifier.

use itertools::{Itertools, iproduct};
use nutwfc::{Engine, Options, Outcome, Problem, Solver};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use crate::cases;
use crate::random::Rng;

type Cell = (i32, i32);
/// Judges the cells that hold the tile `a`. The other open cells hold `b`.
type Judge = Box<dyn Fn(&[Cell]) -> bool>;

#[derive(Clone)]
struct Board {
    size: Cell,
    wraps: [bool; 2],
    open: Vec<Cell>,
}

impl Board {
    /// The steps from `from` to the nearest copy of `to` other than `from` itself.
    fn steps(&self, from: Cell, to: Cell) -> i32 {
        let copies = |wraps: bool| if wraps { -3..=3 } else { 0..=0 };
        let axial = |(x, y): Cell| (x - y.div_euclid(2), y);
        let steps = |(across, down): Cell| {
            let (a, b) = (axial(from), axial((to.0 + across * self.size.0, to.1 + down * self.size.1)));
            let (q, r) = (b.0 - a.0, b.1 - a.1);
            (q.abs() + r.abs() + (q + r).abs()) / 2
        };
        iproduct!(copies(self.wraps[0]), copies(self.wraps[1]))
            .map(steps)
            .filter(|&n| n > 0)
            .min()
            .unwrap_or(i32::MAX)
    }

    fn piece(&self, start: Cell, cells: &[Cell]) -> Vec<Cell> {
        let mut piece = vec![start];
        while let Some(&next) = cells
            .iter()
            .find(|cell| !piece.contains(cell) && piece.iter().any(|&own| self.steps(own, **cell) == 1))
        {
            piece.push(next);
        }
        piece
    }

    fn constraint(&self, kind: u64, rng: &mut Rng) -> (String, Judge) {
        let board = self.clone();
        let [from, to] = [(); 2].map(|()| *self.open.choose(rng).unwrap());
        let at = |(x, y): Cell| format!("[{x}, {y}]");
        let row = format!("region = {{ from = [0, {0}], to = [-1, {0}] }}", from.1);
        let in_row = move |cells: &[Cell]| cells.iter().filter(|cell| cell.1 == from.1).count();
        let (number, row_length) = (rng.random_range(1..=4), in_row(&self.open));
        match kind {
            0 => (format!("type = 'only', tiles = 'a', {row}"), Box::new(move |a| in_row(a) == row_length)),
            1 => (format!("type = 'never', tiles = 'a', {row}"), Box::new(move |a| in_row(a) == 0)),
            2 => (
                format!("type = 'place', tile = 'a', at = {}", at(from)),
                Box::new(move |a| a.contains(&from)),
            ),
            3 => {
                (format!("type = 'count', tiles = 'a', min = {number}"), Box::new(move |a| a.len() >= number))
            }
            4 => (
                format!("type = 'count', tiles = 'a', max_share = 0.5, {row}"),
                Box::new(move |a| 2 * in_row(a) <= row_length),
            ),
            5 => (
                format!("type = 'all-tiles', {row}"),
                Box::new(move |a| (1..row_length).contains(&in_row(a))),
            ),
            6 => (format!("type = 'weight', tiles = 'a', factor = 0, {row}"), Box::new(|_| true)),
            7 => (
                "type = 'connected', tiles = 'a'".to_owned(),
                Box::new(move |a| a.first().is_none_or(|&first| board.piece(first, a).len() == a.len())),
            ),
            8 => (
                format!("type = 'path', tiles = 'a', from = {}, to = {}", at(from), at(to)),
                Box::new(move |a| a.contains(&from) && board.piece(from, a).contains(&to)),
            ),
            9 => (
                format!("type = 'separation', tiles = 'a', distance = {}", number + 1),
                Box::new(move |a| iproduct!(a, a).all(|(&p, &q)| board.steps(p, q) > number as i32)),
            ),
            _ => (
                "type = 'separation', tiles = 'a', others = 'b', distance = 2".to_owned(),
                Box::new(move |a| {
                    iproduct!(a, &board.open).all(|(&p, q)| a.contains(q) || board.steps(p, *q) > 1)
                }),
            ),
        }
    }
}

#[test]
fn every_constraint_on_hexagons_has_the_solutions_that_it_should() {
    for seed in cases(220) {
        let rng = &mut Rng::seed_from_u64(seed);
        let size = *[(2, 2), (3, 2), (4, 2), (3, 3), (1, 4), (2, 4), (3, 4)].choose(rng).unwrap();
        let wraps = [rng.random_bool(0.4), size.1 % 2 == 0 && rng.random_bool(0.4)];
        let mut open = iproduct!(0..size.0, 0..size.1).collect_vec();
        let blocked = (0..open.len() / 5).map(|_| open.remove(rng.random_range(0..open.len()))).collect_vec();
        let board = Board { size, wraps, open };
        let (keys, judges): (Vec<String>, Vec<Judge>) =
            [seed % 11, rng.random_range(0..11)].into_iter().map(|kind| board.constraint(kind, rng)).unzip();
        let text = format!(
            "grid = 'hex'\nsize = [{}, {}]\nperiodic = {:?}\nblocked = [{}]\n\
             tiles = [{{ name = 'a' }}, {{ name = 'b' }}]\nconstraints = [{{ {} }}]",
            size.0,
            size.1,
            ["x", "y"].iter().zip(wraps).filter(|axis| axis.1).map(|axis| axis.0).collect_vec(),
            blocked.iter().map(|(x, y)| format!("{{ from = [{x}, {y}] }}")).join(", "),
            keys.join(" }, { ")
        );
        let is_right = |cells: &Vec<Cell>| judges.iter().all(|judge| judge(cells));
        let expected = board.open.iter().copied().powerset().filter(is_right).count();
        let solver = Solver::new(&Problem::from_toml(&text).unwrap()).unwrap();
        let options = Options::new().seed(seed);
        assert_eq!(solver.solutions(&options).unwrap().map(Result::unwrap).count(), expected, "{text}");
        for trial in solver.compare(1, &options.clone().recovery(nutwfc::Recovery::Backtrack)).unwrap() {
            assert_eq!(trial.solved > 0, expected > 0, "{}\n{text}", trial.name);
        }
        if let Outcome::Solved(solution) = solver.solve(&options.engine(Engine::Sat)).unwrap() {
            let placed = solution.placements().filter(|placed| placed.tile() == "a");
            assert!(
                is_right(&placed.map(|placed| (placed.origin()[0], placed.origin()[1])).collect()),
                "{text}"
            );
        }
    }
}
