//! Random assemblies never overlap, and are always attached.

use std::collections::HashMap;

use nutwfc::{
    Assembled, Assembly, Axis, Component, OffsetMode, Options, Point, Problem, Rotations, Structure, Tile,
};
use rand::{RngExt, SeedableRng};

use crate::cases;
use crate::random::Rng;

fn neighbours([x, y, z]: Point) -> [Point; 6] {
    [[x + 1, y, z], [x - 1, y, z], [x, y + 1, z], [x, y - 1, z], [x, y, z + 1], [x, y, z - 1]]
}

#[test]
fn assemblies_never_overlap_and_are_always_attached() {
    let (seeds, mut solved) = (cases(150), 0);
    for seed in seeds.clone() {
        let rng = &mut Rng::seed_from_u64(seed);
        let (mut assembly, mut parents) = (Assembly::new(), Vec::new());
        for index in 0..rng.random_range(2..=5_usize) {
            let air = Tile::new("air").empty(true).weight([0.05, 1.0, 4.0][rng.random_range(0..3)]);
            let tiles = [
                air,
                Tile::new("brick").boxed([2, 1]).rotations(Rotations::All),
                Tile::new("stud").weight(0.2),
            ];
            let mut component = match index > 0 && rng.random_bool(0.2) {
                true => Component::copy(
                    index.to_string(),
                    "0",
                    [None, Some(Axis::X), Some(Axis::Z)][rng.random_range(0..3)],
                ),
                false => Component::new(
                    index.to_string(),
                    Problem::new([3, 3, rng.random_range(2..5)]).tiles(tiles),
                ),
            };
            parents.push((index > 0).then(|| rng.random_range(0..index)));
            if let Some(parent) = parents[index] {
                let mut origin = [rng.random_range(-1..=1), rng.random_range(-1..=1), 0];
                origin[rng.random_range(0..3)] = [-6, -3, 2, 3, 7][rng.random_range(0..5)];
                let mode = [OffsetMode::Min, OffsetMode::Max, OffsetMode::Median][rng.random_range(0..3)];
                component =
                    component.parent(parent.to_string()).origin(origin).relative(true).offset_mode(mode);
            }
            assembly = assembly.component(component);
        }
        let structure = match assembly
            .solve(&Options::new().seed(seed))
            .unwrap_or_else(|error| panic!("seed {seed}: {error}"))
        {
            Assembled::Solved(structure) => structure,
            Assembled::Unknown(_) => continue,
            Assembled::Unsatisfiable(setback) => {
                panic!("seed {seed}: {setback}, though air and studs fill anything")
            }
        };
        solved += 1;
        let mut owners: HashMap<Point, usize> = HashMap::new();
        for (component, tile, cells) in structure.placements() {
            assert_ne!(tile, "air");
            assert!(
                cells.into_iter().all(|cell| owners.insert(cell, component.parse().unwrap()).is_none()),
                "seed {seed}: an overlap"
            );
        }
        for (index, parent) in parents.iter().enumerate().skip(1) {
            let touches = |(&cell, &owner): (&Point, &usize)| {
                owner == index && neighbours(cell).iter().any(|next| owners.get(next) == parent.as_ref())
            };
            assert!(owners.iter().any(touches), "seed {seed}: component {index} misses its parent");
        }
        let mut held: Vec<Point> =
            owners.iter().filter(|entry| *entry.1 == 0).map(|entry| *entry.0).collect();
        while let Some(cell) = held.pop() {
            held.extend(owners.remove(&cell).map(|_| neighbours(cell)).into_iter().flatten());
        }
        assert!(owners.is_empty(), "seed {seed}: {owners:?} float");
        let reread = Structure::from_json(&structure.to_json(&assembly).unwrap(), &assembly).unwrap();
        assert_eq!(assembly.verify(&reread).unwrap(), None, "seed {seed}");
    }
    assert!(solved * 10 >= seeds.end * 8, "only {solved} assemblies were solved");
}
