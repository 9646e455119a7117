//! Random problems, as the text of a file, so that a failure prints something that can be run.

use itertools::Itertools;
use nutwfc::{Point, Problem, Solver};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

pub type Rng = rand_xoshiro::Xoshiro256PlusPlus;

const SHAPES: [&str; 9] = [
    "",
    "",
    "box = [2, 1]",
    "box = [1, 2]",
    "box = [3, 1]",
    "box = [2, 2]",
    "box = [1, 1, 2]",
    r##"shape = "#.\n##""##,
    r##"shape = "#.#\n###""##,
];
const SIZES: [Point; 10] = [
    [2, 2, 1],
    [3, 2, 1],
    [2, 3, 1],
    [3, 3, 1],
    [4, 2, 1],
    [5, 1, 1],
    [1, 3, 1],
    [2, 2, 2],
    [3, 1, 2],
    [4, 1, 1],
];
const NAMES: [&str; 3] = ["a", "b", "c"];

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Square,
    Hex,
    Graph,
}

#[derive(Clone)]
pub struct Case {
    pub kind: Kind,
    pub size: Point,
    pub periodic: [bool; 3],
    pub crop: bool,
    pub blocked: Vec<Point>,
    pub tiles: usize,
    /// The keys before the rules, and the tables after the constraints.
    head: String,
    tail: String,
    pub allow: Vec<String>,
    pub forbid: Vec<String>,
    pub constraints: Vec<String>,
}

impl Case {
    pub fn text(&self) -> String {
        let list = |key: &str, items: &[String]| {
            format!("{key} = [{}]\n", items.iter().map(|item| format!("\n  {{ {item} }},")).join(""))
        };
        [
            self.head.clone(),
            list("allow", &self.allow),
            list("forbid", &self.forbid),
            list("constraints", &self.constraints),
            self.tail.clone(),
        ]
        .concat()
    }

    pub fn problem(&self) -> Problem {
        Problem::from_toml(&self.text()).unwrap_or_else(|error| panic!("{error}\n{}", self.text()))
    }

    pub fn solver(&self) -> Solver {
        Solver::new(&self.problem()).unwrap_or_else(|error| panic!("{error}\n{}", self.text()))
    }

    pub fn cells(&self) -> Vec<Point> {
        itertools::iproduct!(0..self.size[2], 0..self.size[1], 0..self.size[0])
            .map(|(z, y, x)| [x, y, z])
            .collect()
    }

    /// Where `cell` of a shape goes, when the shape is moved so that its cell `from` lies on `to`.
    pub fn moved(&self, cell: Point, from: Point, to: Point) -> Point {
        let drift = |row: i32| if self.kind == Kind::Hex { row.div_euclid(2) } else { 0 };
        let [x, y, z] = [0, 1, 2].map(|k| to[k] + cell[k] - from[k]);
        [x - drift(to[1]) - drift(cell[1]) + drift(from[1]) + drift(y), y, z]
    }

    pub fn location(&self, cell: Point) -> String {
        if self.kind == Kind::Graph { format!("\"n{}\"", cell[0]) } else { format!("{cell:?}") }
    }

    /// A well-formed problem: drafts with a sample that cannot be cut, say, are thrown away.
    pub fn new(seed: u64) -> Self {
        let rng = &mut Rng::seed_from_u64(seed);
        let sound =
            |case: &Self| Problem::from_toml(&case.text()).and_then(|problem| Solver::new(&problem)).is_ok();
        std::iter::repeat_with(|| Self::draft(rng)).take(200).find(sound).expect("no draft is well formed")
    }

    fn draft(rng: &mut Rng) -> Self {
        let kind = *[Kind::Square; 8]
            .iter()
            .chain(&[Kind::Hex, Kind::Hex, Kind::Hex, Kind::Hex, Kind::Graph])
            .collect_vec()
            .choose(rng)
            .unwrap()
            .to_owned();
        let mut size = *SIZES.choose(rng).unwrap();
        if kind == Kind::Graph {
            size = [rng.random_range(2..=6), 1, 1];
        }
        let mut case = Self {
            kind,
            size,
            periodic: [0.2, 0.2, 0.05].map(|chance| kind != Kind::Graph && rng.random_bool(chance)),
            crop: kind != Kind::Graph && size.iter().product::<i32>() <= 6 && rng.random_bool(0.35),
            blocked: Vec::new(),
            tiles: rng.random_range(1..=3),
            head: String::new(),
            tail: String::new(),
            allow: Vec::new(),
            forbid: Vec::new(),
            constraints: Vec::new(),
        };
        case.blocked = (0..*[0, 0, 0, 1, 2].choose(rng).unwrap()).map(|_| case.cell(rng)).collect();
        let blocked =
            case.blocked.iter().map(|&cell| format!("{{ from = {} }}", case.location(cell))).join(", ");
        let tiles =
            NAMES[..case.tiles].iter().map(|name| format!("\n  {{ {} }},", case.tile(name, rng))).join("");
        case.head = format!("blocked = [{blocked}]\ntiles = [{tiles}]\n");
        if tiles.contains("sockets") {
            case.head += &format!(
                "sockets = {{ p.handed = {}, t.turns = {} }}\n",
                rng.random::<bool>(),
                rng.random::<bool>()
            );
        }
        if kind == Kind::Graph {
            let nodes = case.cells().iter().map(|&cell| case.location(cell)).join(", ");
            let edge = |label: &str| {
                format!("[{}, {}, {label:?}]", case.location(case.cell(rng)), case.location(case.cell(rng)))
            };
            let edges = ["p", "q", "p", "different", "q", "same", "different"][..2 + size[0] as usize - 1]
                .iter()
                .copied()
                .map(edge)
                .join(", ");
            case.tail = format!(
                "[graph]\nnodes = [{nodes}]\nedges = [{edges}]\ndirected = {}\n",
                rng.random_bool(0.5)
            );
        } else {
            let axes = ["x", "y", "z"]
                .iter()
                .zip(case.periodic)
                .filter(|axis| axis.1)
                .map(|axis| axis.0)
                .collect_vec();
            let (edges, grid) =
                (if case.crop { "crop" } else { "whole" }, if kind == Kind::Hex { "hex" } else { "square" });
            case.head +=
                &format!("size = {size:?}\nperiodic = {axes:?}\nedges = {edges:?}\ngrid = {grid:?}\n");
        }
        if kind != Kind::Graph && rng.random_bool(0.4) {
            case.tail = case.learn(rng).unwrap_or_default();
        }
        case.allow = (0..*[0, 0, 0, 0, 1, 3].choose(rng).unwrap()).map(|_| case.rule(rng)).collect();
        case.forbid = (0..*[0, 0, 0, 1, 1, 2].choose(rng).unwrap()).map(|_| case.rule(rng)).collect();
        case.constraints =
            (0..*[0, 1, 1, 1, 2, 3].choose(rng).unwrap()).map(|_| case.constraint(rng)).collect();
        case
    }

    pub fn cell(&self, rng: &mut Rng) -> Point {
        self.size.map(|length| rng.random_range(0..length))
    }

    pub fn name(&self, rng: &mut Rng) -> &'static str {
        NAMES[rng.random_range(0..self.tiles)]
    }

    fn names(&self, rng: &mut Rng) -> String {
        format!("{:?}", (0..rng.random_range(1..=2)).map(|_| self.name(rng)).collect_vec())
    }

    fn tile(&self, name: &str, rng: &mut Rng) -> String {
        let mut keys = vec![format!(
            "name = {name:?}, symbol = {name:?}, weight = {}",
            [1.0, 1.0, 5.0, 0.0].choose(rng).unwrap()
        )];
        if self.kind != Kind::Graph {
            let shape = if name == "a" && rng.random_bool(0.6) { "" } else { SHAPES.choose(rng).unwrap() };
            let turns = if self.crop { ["none", "none", "none", "z"] } else { ["none", "z", "z", "all"] };
            keys.extend([
                shape.to_owned(),
                format!("rotations = {:?}, mirror = {}", turns.choose(rng).unwrap(), rng.random_bool(0.2)),
            ]);
            if name == "b" && self.size.iter().product::<i32>() <= 4 && rng.random_bool(0.4) {
                keys.push(format!(
                    "sockets = {{ east = {:?}, west = {:?}{} }}",
                    ["s", "p+"].choose(rng).unwrap(),
                    ["s", "p-", "*"].choose(rng).unwrap(),
                    ["", ", up = 't', down = 't'"].choose(rng).unwrap()
                ));
            }
        }
        keys.iter().filter(|key| !key.is_empty()).join(", ")
    }

    fn rule(&self, rng: &mut Rng) -> String {
        let sides: &[&str] = match self.kind {
            Kind::Square => &["east", "west", "south", "north", "up"],
            Kind::Hex => &["east", "northwest", "southwest", "northeast", "up"],
            Kind::Graph => &["p", "q"],
        };
        let directions = if rng.random_bool(0.5) {
            let frame = if self.kind != Kind::Graph && rng.random_bool(0.2) { "tile" } else { "grid" };
            format!(", directions = {:?}, frame = {frame:?}", sides.choose(rng).unwrap())
        } else {
            String::new()
        };
        format!(
            "a = {}, b = {}{directions}",
            self.names(rng),
            if rng.random_bool(0.2) { "\"*\"".to_owned() } else { self.names(rng) }
        )
    }

    /// Samples that are tilings of a larger grid with the same tiles, with a few cells unknown.
    fn learn(&self, rng: &mut Rng) -> Option<String> {
        let extent = [5, 4, self.size[2] as u32];
        let open = Problem::from_toml(&self.head[self.head.find("tiles")?..])
            .ok()?
            .resized(extent)
            .edges(nutwfc::Edges::Crop)
            .periodic([]);
        let mut samples = Vec::new();
        for negative in [false, false, true].into_iter().take(*[1, 1, 2, 2, 3].choose(rng).unwrap()) {
            let solution = Solver::new(&open)
                .ok()?
                .solve(&nutwfc::Options::new().seed(rng.random()))
                .ok()?
                .solution()?;
            let kept = solution.placements().filter(|_| rng.random_bool(if negative { 0.3 } else { 0.97 }));
            let placed = kept.map(|placed| {
                format!(
                    "{{ tile = {:?}, at = {:?}, orientation = {} }}",
                    placed.tile(),
                    placed.origin(),
                    placed.orientation().unwrap()
                )
            });
            samples.push(format!(
                "{{ negative = {negative}, size = {extent:?}, placements = [{}] }}",
                placed.collect_vec().join(", ")
            ));
        }
        let kernel = [
            "",
            "kernel = [2, 2]",
            "kernel = [2, 2]",
            "kernel = [2, 1]",
            "kernel = [1, 2]",
            "kernel = [3, 1]",
            "kernel = [2, 1, 2]",
        ]
        .choose(rng)
        .unwrap();
        let (symmetry, ground) =
            ([1, 1, 2, 3, 8].choose(rng).unwrap(), !kernel.is_empty() && rng.random_bool(0.15));
        Some(format!(
            "[learn]\n{kernel}\nsymmetry = {symmetry}\nground = {ground}\nsamples = [{}]\n",
            samples.join(",\n")
        ))
    }

    /// `exits`, `through`, both or neither, for these tiles.
    fn openings(&self, tiles: &[&str], rng: &mut Rng) -> String {
        let sides: &[&str] = match self.kind {
            Kind::Square => &["east", "west", "south", "north", "up", "down"],
            Kind::Hex => &["east", "west", "northwest", "southeast", "southwest", "northeast", "up", "down"],
            Kind::Graph => &["p", "q"],
        };
        let mut keys = String::new();
        if rng.random_bool(0.5) {
            let exits =
                |tile| format!("{tile} = {:?}", sides.iter().filter(|_| rng.random_bool(0.7)).collect_vec());
            keys += &format!(", exits = {{ {} }}", tiles.iter().map(exits).join(", "));
        }
        if self.head.contains("\"s\"") && rng.random_bool(0.5) {
            keys += ", through = \"s\"";
        }
        keys
    }

    fn moves(&self, rng: &mut Rng) -> String {
        let offset = |rng: &mut Rng| [rng.random_range(-2..=2), rng.random_range(-1..=1)];
        let offsets = |rng: &mut Rng| (0..rng.random_range(0..2)).map(|_| offset(rng)).collect_vec();
        let one = |rng: &mut Rng| {
            let needed = rng.random_range(0..4) / 3 * rng.random_range(1..=2);
            let need = |at: &[i32; 2]| format!("{{ at = {at:?}, tiles = {} }}", self.names(rng));
            let needs = [[0, 0], [0, 1]].iter().take(needed).map(need).join(", ");
            let [clear, solid] = [(); 2].map(|()| offsets(rng));
            format!("{{ step = {:?}, clear = {clear:?}, solid = {solid:?}, needs = [{needs}] }}", offset(rng))
        };
        match rng.random_range(0..6) {
            0 => "\"walk\"".to_owned(),
            1 => "\"king\"".to_owned(),
            2 => "\"platformer\", jump_height = 1, jump_length = 2".to_owned(),
            3 => format!(
                "\"platformer\", jump_height = 0, ladders = {:?}, ropes = {:?}",
                self.name(rng),
                self.name(rng)
            ),
            _ => format!("[{}]", (0..3).map(|_| one(rng)).join(", ")),
        }
    }

    fn level_constraint(&self, rng: &mut Rng) -> String {
        let names = (0..rng.random_range(1..=3)).map(|_| self.name(rng)).unique().collect_vec();
        let (tiles, openings) = (format!("tiles = {names:?}"), self.openings(&names, rng));
        let [from, to] = [(); 2].map(|()| self.location(self.cell(rng)));
        match rng.random_range(0..18) {
            12 | 13 => {
                let mut bound = |key: &str, values| {
                    rng.random_bool(0.5).then(|| format!(", {key} = {}", rng.random_range(values)))
                };
                let bounds = [
                    bound("min", 0..4),
                    bound("max", 0..4),
                    bound("min_cells", 0..4),
                    bound("max_cells", 0..6),
                ];
                format!("type = \"patches\", {tiles}{}{openings}", bounds.into_iter().flatten().join(""))
            }
            14 => format!(
                "type = \"path\", {tiles}, from = {from}, to = {to}, min_steps = {}{openings}",
                rng.random_range(0..6)
            ),
            15 => format!(
                "type = \"reach\", {tiles}, from = {from}, to = {to}, min_steps = {}, moves = {}",
                rng.random_range(0..4),
                self.moves(rng)
            ),
            16 | 17 => {
                let goal =
                    if rng.random_bool(0.3) { format!(", to = {to}, min_steps = 2") } else { String::new() };
                format!(
                    "type = \"reach\", {tiles}, from = {from}{goal}, every = {:?}, moves = {}",
                    names[0],
                    self.moves(rng)
                )
            }
            0 => format!("type = \"connected\", {tiles}{openings}"),
            1 => format!("type = \"path\", {tiles}, from = {from}, to = {to}{openings}"),
            2 | 3 => format!("type = \"acyclic\", {tiles}{openings}"),
            4 | 5 => format!("type = \"loop\", {tiles}{openings}"),
            6 => format!("type = \"reach\", {tiles}, from = {from}, to = {to}, moves = {}", self.moves(rng)),
            7 => format!(
                "type = \"reach\", {tiles}, from = {{ from = [0, 0], to = [0, -1] }}, to = {{ from = [-1, 0], to = [-1, -1] }}, moves = {}",
                self.moves(rng)
            ),
            8 => format!(
                "type = \"max-run\", {tiles}, axis = {:?}, length = {}",
                ["x", "y", "z"].choose(rng).unwrap(),
                rng.random_range(0..4)
            ),
            9 | 10 => {
                let mut row =
                    || (0..2).map(|_| if rng.random_bool(0.3) { "?" } else { self.name(rng) }).join("");
                format!("type = \"never-pattern\", text = {:?}", row() + "\n" + &row())
            }
            _ => format!(
                "type = \"edge\"{}",
                ["", ", socket = \"s\", directions = \"east\"", ", directions = \"west\""]
                    .choose(rng)
                    .unwrap()
            ),
        }
    }

    fn constraint(&self, rng: &mut Rng) -> String {
        let (tiles, low) = (format!("tiles = {}", self.names(rng)), rng.random_range(0..3));
        let [from, to] = [(); 2].map(|()| self.cell(rng));
        let corners = [i32::min, i32::max].map(|pick| self.location([0, 1, 2].map(|k| pick(from[k], to[k]))));
        let region = format!(", region = {{ from = {}, to = {} }}", corners[0], corners[1]);
        let maybe_region = if rng.random_bool(0.4) { &region } else { "" };
        if rng.random_bool(0.4) {
            return self.level_constraint(rng);
        }
        match rng.random_range(0..14) {
            0 => format!("type = \"only\", {tiles}{region}"),
            1 => format!("type = \"never\", {tiles}{region}"),
            2 => format!(
                "type = \"count\", {tiles}, min = {low}, max = {}{maybe_region}",
                low + rng.random_range(0..3)
            ),
            3 => format!(
                "type = \"count\", {tiles}, {} = {}{maybe_region}",
                ["min", "max"].choose(rng).unwrap(),
                low + 1
            ),
            4 => {
                format!("type = \"count\", {tiles}, min_share = 0.{}, max_share = 0.7{maybe_region}", 2 * low)
            }
            5 => "type = \"all-patterns\"".to_owned(),
            6 => format!("type = \"all-tiles\"{maybe_region}"),
            7 | 8 => format!("type = \"connected\", {tiles}"),
            9 => format!(
                "type = \"path\", {tiles}, from = {}, to = {}",
                self.location(from),
                self.location(to)
            ),
            10 => format!("type = \"mirror\", axis = {:?}", ["x", "y", "z"].choose(rng).unwrap()),
            11 => format!(
                "type = \"place\", tile = {:?}, at = {}, orientation = {}",
                self.name(rng),
                self.location(from),
                low / 2
            ),
            12 => format!(
                "type = \"separation\", {tiles}, others = {}, distance = {}",
                self.names(rng),
                low + 2
            ),
            _ => format!("type = \"weight\", {tiles}, factor = {low}{maybe_region}"),
        }
    }
}
