//! A tile set as a plain table, to give to a peer. It is made before the peer's clock starts.

use std::path::Path;

use nutwfc::{Axis, Constraint, Options, Problem, Solver};

/// One orientation of one tile.
pub struct State {
    pub weight: f64,
    /// For each axis, the states that may lie next to it on the higher side, and on the lower.
    pub after: [Vec<usize>; 3],
    pub before: [Vec<usize>; 3],
}

pub struct TileTable {
    pub states: Vec<State>,
    pub depth: u32,
    /// For each axis.
    pub wraps: [bool; 3],
}

impl TileTable {
    /// `None` unless the problem has only one-cell tiles and rules.
    pub fn read(path: &Path) -> Option<Self> {
        let spec: toml::Table = std::fs::read_to_string(path).ok()?.parse().ok()?;
        if !spec
            .keys()
            .all(|key| ["format", "size", "periodic", "tiles", "allow", "forbid"].contains(&key.as_str()))
        {
            return None;
        }
        let problem = Problem::load(path).ok()?.periodic(Vec::<Axis>::new());
        let info = Solver::new(&problem).ok()?.info();
        let mut forms = Vec::new();
        let mut states = Vec::new();
        for ((name, orientations), tile) in info.tiles.iter().zip(spec.get("tiles")?.as_array()?) {
            let weight = tile
                .get("weight")
                .and_then(|weight| weight.as_float().or(weight.as_integer().map(|whole| whole as f64)));
            for number in 0..orientations.len() {
                forms.push((name.as_str(), number));
                states.push(State {
                    weight: weight.unwrap_or(1.0) / orientations.len() as f64,
                    after: Default::default(),
                    before: Default::default(),
                });
            }
        }
        if states.len() != info.atoms {
            return None;
        }
        let depth = problem.size().lengths()[2];
        for axis in 0..if depth > 1 { 3 } else { 2 } {
            let second = [0, 1, 2].map(|k| i32::from(k == axis));
            let pair = problem.clone().resized(second.map(|offset| offset as u32 + 1));
            for (a, b) in (0..forms.len()).flat_map(|a| (0..forms.len()).map(move |b| (a, b))) {
                let place =
                    |state: usize, at: [i32; 3]| Constraint::place(forms[state].0, at, forms[state].1);
                let pair = pair.clone().constrain(place(a, [0; 3])).constrain(place(b, second));
                if Solver::new(&pair).ok()?.solve(&Options::new().seed(0)).ok()?.solution().is_some() {
                    states[a].after[axis].push(b);
                    states[b].before[axis].push(a);
                }
            }
        }
        let periodic = spec.get("periodic").and_then(toml::Value::as_array);
        let wraps = ["x", "y", "z"].map(|axis| periodic.is_some_and(|axes| axes.contains(&axis.into())));
        Some(Self { states, depth, wraps })
    }
}
