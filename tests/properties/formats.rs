//! What we write reads back the same, and nothing that we read makes us panic.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::path::PathBuf;

use itertools::Itertools;
use nutwfc::{
    Art, Color, Constraint, ErrorKind, Graph, Learn, Loader, Options, Point, Problem, Region, Sample, Scene,
    Solution, Solver, Tile,
};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use crate::cases;
use crate::random::Rng;

const SYMBOLS: [&str; 12] = ["a", "#", ".", " ", ",", "\"", "é", "角", "⛰️", "👩‍🌾", "🇳🇱", "\u{a0}"];
/// Names are made of these, which all mean something in some format.
const PIECES: [&str; 18] = [
    "a", " ", ",", ";", "|", "\t", "\n", "\"", "'", "?", "=", "-", "1", "é", "sep=", "\u{feff}", "\u{1a}",
    "\\",
];

/// A random grid of random tiles, with a few cells blocked.
struct Drawn {
    size: [u32; 3],
    problem: Problem,
    solution: Solution,
    scene: Scene,
    colors: BTreeMap<String, Color>,
}

impl Drawn {
    fn new(rng: &mut Rng, most_layers: u32) -> Self {
        let size = [rng.random_range(1..=4), rng.random_range(1..=3), rng.random_range(1..=most_layers)];
        let mut problem = Problem::new(size);
        let mut colors = BTreeMap::new();
        let symbols = SYMBOLS.sample(rng, 4).collect_vec();
        for symbol in symbols {
            let name = (0..rng.random_range(1..4)).map(|_| PIECES.choose(rng).unwrap()).join("");
            let color = Color([rng.random(), rng.random(), rng.random(), rng.random_range(1..=255)]);
            if let Entry::Vacant(entry) = colors.entry(name) {
                problem = problem.tile(Tile::new(entry.key()).grapheme(symbol).unwrap().color(color));
                entry.insert(color);
            }
        }
        for point in points(size).skip(1).filter(|_| rng.random_bool(0.1)) {
            problem = problem.block(Region::cell(point));
        }
        let solver = Solver::new(&problem).unwrap();
        let solution = solver.solve(&Options::new().seed(rng.random())).unwrap().solution().unwrap();
        Self { size, scene: Scene::new(&solver, &solution).unwrap(), problem, solution, colors }
    }

    /// Checks that `sample` fixes every open cell to the tile that it has.
    fn is_fixed_by(&self, sample: Sample, bytes: &[u8]) {
        let text = String::from_utf8_lossy(bytes);
        let solver = Solver::new(&self.problem.clone().constrain(Constraint::paint(sample)));
        let solver = solver.unwrap_or_else(|error| panic!("{error}: {text:?}"));
        assert_eq!(solver.count(Some(2), &Options::new()).unwrap().count, 1, "{text:?}");
        let again = solver.solve(&Options::new()).unwrap().solution().unwrap();
        assert_eq!(tiles(&again), tiles(&self.solution), "{text:?}");
    }

    fn art(&self) -> Art {
        let tiles = tiles(&self.solution);
        let color = |point| tiles.get(&point).map_or(Color([0; 4]), |name| self.colors[name]);
        Art::new(self.size, points(self.size).map(color).collect()).unwrap()
    }
}

fn points(size: [u32; 3]) -> impl Iterator<Item = Point> {
    let [width, height, depth] = size.map(|length| length as i32);
    itertools::iproduct!(0..depth, 0..height, 0..width).map(|(z, y, x)| [x, y, z])
}

fn tiles(solution: &Solution) -> BTreeMap<Point, String> {
    solution.placements().map(|placed| (placed.cells().next().unwrap(), placed.tile().to_owned())).collect()
}

fn holding(name: &str, bytes: &[u8]) -> Loader {
    Loader::new(BTreeMap::from([(PathBuf::from(name), bytes.to_vec())]))
}

#[test]
fn a_csv_reads_back_the_same() {
    for seed in cases(400) {
        let drawn = Drawn::new(&mut Rng::seed_from_u64(seed), 3);
        let bytes = drawn.scene.encode("s.csv", None).unwrap().bytes;
        drawn.is_fixed_by(holding("s.csv", &bytes).sample("s.csv").unwrap(), &bytes);
    }
}

#[test]
fn text_reads_back_the_same_unless_it_has_a_margin_of_spaces() {
    for seed in cases(400) {
        let drawn = Drawn::new(&mut Rng::seed_from_u64(seed), 3);
        let encoded = drawn.scene.encode("s.txt", None).unwrap();
        let text = String::from_utf8_lossy(&encoded.bytes);
        if encoded.warnings.is_empty() {
            drawn.is_fixed_by(holding("s.txt", &encoded.bytes).sample("s.txt").unwrap(), &encoded.bytes);
        } else {
            assert!(text.lines().filter(|row| !row.is_empty()).all(|row| row.trim() != row), "{text:?}");
        }
    }
}

#[test]
fn pictures_and_models_read_back_the_same() {
    for (seed, (name, most_layers)) in itertools::iproduct!(cases(100), [("s.png", 1), ("s.vox", 3)]) {
        let drawn = Drawn::new(&mut Rng::seed_from_u64(seed), most_layers);
        let bytes = drawn.scene.encode(name, Some(1)).unwrap().bytes;
        assert_eq!(holding(name, &bytes).art(name).unwrap(), drawn.art(), "{name}, seed {seed}");
    }
}

#[test]
fn an_answer_reads_back_the_same() {
    for seed in cases(100) {
        let drawn = Drawn::new(&mut Rng::seed_from_u64(seed), 3);
        let again = Solution::from_json(&drawn.solution.to_json(), &drawn.problem).unwrap();
        assert_eq!((again.size(), tiles(&again)), (drawn.solution.size(), tiles(&drawn.solution)));
    }
}

const DOT: &str = "strict graph g { edge [label=\"x\" + \"y\"]; a:n -- b, c -- subgraph s { -1.5 <b<i>> } [key=k] /* é */ }";
const SET: &str = r#"<set unique="False"><tiles><tile name="a" symmetry="L" weight="2"/></tiles>
<neighbors><neighbor left="a 1" right="a 7"/></neighbors><subsets><subset name="s"><tile name="a"/></subset></subsets></set>"#;
const PROBLEM: &str =
    "size = [2, 2]\nstart.text = 'é?'\n[[tiles]]\nname = 'a'\nshape = 'é⛰️'\nlegend = { 'é' = '#102030' }";

/// `bytes` with a few random changes, or now and then, noise alone.
fn damage(rng: &mut Rng, mut bytes: Vec<u8>) -> Vec<u8> {
    const INSERTS: [&[u8]; 8] =
        [b"\xff\xff\xff\x7f", b"\0\0\0\0", b"\xff\xfe", b"{", b"<", b"--", b"\r", b"\xcc\x81"];
    if rng.random_bool(0.1) {
        bytes.clear();
    }
    for _ in 0..rng.random_range(1..=if bytes.is_empty() { 30 } else { 3 }) {
        // Most of a .vox is its palette, where damage changes only a colour.
        let at = rng.random_range(0..=bytes.len().min(400));
        let end = bytes.len().min(at + rng.random_range(0..5));
        let insert = match rng.random_range(0..5) {
            0 => Vec::new(),
            1 => (at..end).map(|_| rng.random()).collect(),
            2 => (at..end).map(|_| rng.random_range(0..3)).collect(),
            3 => INSERTS.choose(rng).unwrap().to_vec(),
            _ => PIECES.choose(rng).unwrap().as_bytes().to_vec(),
        };
        bytes.splice(at..end, insert);
    }
    bytes
}

#[test]
fn no_input_makes_a_parser_panic() {
    let art = Art::new([1, 1], vec![Color::rgb(1, 2, 3)]).unwrap().to_png().unwrap();
    let mut verdicts: BTreeMap<&str, [u32; 2]> = BTreeMap::new();
    for seed in cases(500) {
        let rng = &mut Rng::seed_from_u64(seed);
        let drawn = Drawn::new(rng, 2);
        let written = ["s.txt", "s.csv", "s.png", "s.vox"]
            .map(|name| (name, drawn.scene.encode(name, Some(1)).unwrap().bytes));
        let answer = drawn.solution.to_json();
        let typed = [("s.dot", DOT), ("s.xml", SET), ("s.toml", PROBLEM), ("s.json", &answer)];
        for (name, clean) in written.into_iter().chain(typed.map(|(name, text)| (name, text.into()))) {
            let bytes = damage(rng, clean);
            let text = String::from_utf8_lossy(&bytes);
            let mut loader =
                Loader::new(BTreeMap::from([(name.into(), bytes.clone()), ("s/a.png".into(), art.clone())]));
            let learn = |sample| Problem::new([2, 2]).learn(Learn::adjacency().sample(sample));
            let result = match name {
                "s.dot" => Graph::from_dot(&text).map(drop),
                "s.json" => Solution::from_json(&text, &drawn.problem).map(drop),
                "s.xml" => loader.tile_set(name, Some("s")).map(drop),
                "s.toml" => loader.problem(name).and_then(|problem| Solver::new(&problem)).map(drop),
                _ => loader.sample(name).and_then(|sample| Solver::new(&learn(sample))).map(drop),
            };
            assert!(
                result.as_ref().err().is_none_or(|error| error.kind() != ErrorKind::Internal),
                "{text:?}"
            );
            verdicts.entry(name).or_default()[usize::from(result.is_ok())] += 1;
        }
    }
    // Damage that always or never gets through would test little.
    assert!(verdicts.values().flatten().all(|&count| count > 0), "{verdicts:?}");
}
