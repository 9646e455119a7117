//! Random assemblies never overlap, are always attached, and are unsatisfiable only if no seed solves them.

use std::collections::HashMap;
use std::time::Duration;

use nutwfc::{
    Assembled, Assembly, Axis, Cancel, Component, Edges, OffsetMode, Options, Point, Problem, Rotations,
    Structure, Tile,
};
use rand::{RngExt, SeedableRng};

use crate::cases;
use crate::random::Rng;

fn neighbours([x, y, z]: Point) -> [Point; 6] {
    [[x + 1, y, z], [x - 1, y, z], [x, y + 1, z], [x, y - 1, z], [x, y, z + 1], [x, y, z - 1]]
}

/// Components are named by their number, and `parents` has each one's parent.
fn check_structure(assembly: &Assembly, parents: &[Option<usize>], structure: &Structure, seed: u64) {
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
    let mut held: Vec<Point> = owners.iter().filter(|entry| *entry.1 == 0).map(|entry| *entry.0).collect();
    while let Some(cell) = held.pop() {
        held.extend(owners.remove(&cell).map(|_| neighbours(cell)).into_iter().flatten());
    }
    assert!(owners.is_empty(), "seed {seed}: {owners:?} float");
    let reread = Structure::from_json(&structure.to_json(assembly).unwrap(), assembly).unwrap();
    assert_eq!(assembly.verify(&reread).unwrap(), None, "seed {seed}");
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
        check_structure(&assembly, &parents, &structure, seed);
    }
    assert!(solved * 10 >= seeds.end * 8, "only {solved} assemblies were solved");
}

const AXES: [Axis; 3] = [Axis::X, Axis::Y, Axis::Z];

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.random_range(0..choices.len())]
}

/// A problem that always has a solution, and whose rods may stick out of its box.
fn overhanging(rng: &mut Rng, size: [u32; 3]) -> Problem {
    let rod = Tile::new("rod").boxed([rng.random_range(2..=3), 1]).rotations(Rotations::All);
    let problem = Problem::new(size).tiles([Tile::new("stud"), rod]);
    match rng.random_range(0..4) {
        0 => problem,
        1 => problem.periodic([pick(rng, &AXES)]),
        2 => problem.periodic(AXES),
        _ => problem.edges(Edges::Crop),
    }
}

/// A problem whose verdict turns on the cells that are blocked: dominoes need an even number of open ones.
fn dominoes(size: [u32; 3]) -> Problem {
    Problem::new(size).tile(Tile::new("domino").boxed([2, 1]).rotations(Rotations::All))
}

/// Overhanging components and copies of the root, then one of dominoes. Also gives each one's parent.
fn assembly_with_overhangs(rng: &mut Rng) -> (Assembly, Vec<Option<usize>>) {
    let mut assembly = Assembly::new();
    let mut parents = Vec::new();
    let mut sizes: Vec<[u32; 3]> = Vec::new();
    let last = rng.random_range(1..=3);
    for index in 0..=last {
        let name = index.to_string();
        let mut size = [0; 3].map(|_| pick(rng, &[1, 1, 2, 3]));
        let mut component = if index == last {
            Component::new(name, dominoes(size))
        } else if index > 0 && rng.random_bool(0.3) {
            size = sizes[0];
            Component::copy(name, "0", Some(pick(rng, &AXES)))
        } else {
            Component::new(name, overhanging(rng, size))
        };
        let parent = (index > 0).then(|| rng.random_range(0..index));
        if let Some(parent) = parent {
            let axis = rng.random_range(0..3);
            let gap = rng.random_range(0..=1);
            let mut origin = [0; 3];
            origin[axis] = pick(rng, &[sizes[parent][axis] as i32 + gap, -(size[axis] as i32) - gap]);
            let mode = pick(rng, &[OffsetMode::Min, OffsetMode::Min, OffsetMode::Median, OffsetMode::Max]);
            component = component.parent(parent.to_string()).origin(origin).relative(true).offset_mode(mode);
        }
        assembly = assembly.component(component);
        parents.push(parent);
        sizes.push(size);
    }
    (assembly, parents)
}

#[test]
fn no_seed_calls_an_assembly_unsatisfiable_if_another_solves_it() {
    let mut solved_cases = 0;
    let mut refuted_cases = 0;
    for case in cases(120) {
        let (assembly, parents) = assembly_with_overhangs(&mut Rng::seed_from_u64(case));
        let mut solving_seed = None;
        let mut refuting_seed = None;
        for seed in 0..6 {
            match assembly
                .solve(&Options::new().seed(seed))
                .unwrap_or_else(|error| panic!("case {case}: {error}"))
            {
                Assembled::Solved(structure) => {
                    check_structure(&assembly, &parents, &structure, case);
                    solving_seed = Some(seed);
                }
                Assembled::Unsatisfiable(_) => refuting_seed = Some(seed),
                Assembled::Unknown(_) => {}
            }
        }
        assert_eq!(
            solving_seed.zip(refuting_seed),
            None,
            "case {case}: one seed solves it, and one refutes it"
        );
        solved_cases += u64::from(solving_seed.is_some());
        refuted_cases += u64::from(refuting_seed.is_some());
    }
    assert!(solved_cases > 0 && refuted_cases > 0, "{solved_cases} solved, {refuted_cases} refuted");
}

#[track_caller]
fn is_solved_on_every_seed(assembly: &Assembly, parents: &[Option<usize>]) {
    for seed in 0..40 {
        match assembly.solve(&Options::new().seed(seed)).unwrap() {
            Assembled::Solved(structure) => check_structure(assembly, parents, &structure, seed),
            other => panic!("seed {seed}: {other:?}"),
        }
    }
}

#[test]
fn a_parent_that_sticks_out_into_its_child_is_made_again() {
    let tiles = [Tile::new("stud"), Tile::new("post").boxed([1, 1, 2])];
    let cropped = Problem::new([2, 1, 1]).tiles(tiles.clone()).edges(Edges::Crop);
    let wrapping = Problem::new([2, 1, 2]).tiles(tiles).periodic([Axis::Z]);
    for base in [cropped, wrapping] {
        let slab = Problem::new([2, 1, 1]).tile(Tile::new("slab").boxed([2, 1, 1]));
        let assembly = Assembly::new()
            .component(Component::new("0", base))
            .component(Component::new("1", slab).origin([0, 0, 2]));
        is_solved_on_every_seed(&assembly, &[None, Some(0)]);
    }
}

#[test]
fn a_sibling_that_sticks_out_sideways_is_made_again() {
    let ground = Problem::new([3, 1, 1]).tile(Tile::new("stone"));
    let tiles = [Tile::new("stud"), Tile::new("beam").boxed([2, 1, 1])];
    let beams = Problem::new([1, 1, 1]).tiles(tiles).edges(Edges::Crop);
    let assembly = Assembly::new()
        .component(Component::new("0", ground))
        .component(Component::new("1", beams).parent("0").origin([0, 0, 1]))
        .component(Component::new("2", dominoes([2, 1, 1])).parent("0").origin([1, 0, 1]));
    is_solved_on_every_seed(&assembly, &[None, Some(0), Some(0)]);
}

#[test]
fn a_component_backs_out_by_as_much_as_it_sticks_out() {
    // Any one cell of the pole is in its box, so most of it may start below that, through the stone.
    // It is long, so that trying again seldom helps.
    let stone = Problem::new([1, 1, 1]).tile(Tile::new("stone"));
    let pole = Problem::new([1, 1, 1]).tile(Tile::new("pole").boxed([1, 1, 500])).edges(Edges::Crop);
    let assembly = Assembly::new()
        .component(Component::new("0", stone))
        .component(Component::new("1", pole).origin([0, 0, 1]));
    for seed in 0..40 {
        let Assembled::Solved(structure) = assembly.solve(&Options::new().seed(seed)).unwrap() else {
            panic!("seed {seed}")
        };
        assert_eq!(structure.bounds().0, [0, 0, 0], "seed {seed}: the pole stands on the stone");
    }
}

#[test]
fn a_cancel_or_a_timeout_ends_an_assembly_that_needs_no_search() {
    let stone = Problem::new([1, 1, 1]).tile(Tile::new("stone"));
    let assembly = Assembly::new()
        .component(Component::new("0", stone))
        .component(Component::copy("1", "0", None).origin([0, 0, 1]));
    let cancel = Cancel::new();
    cancel.cancel();
    for options in [Options::new().cancel(cancel), Options::new().timeout(Duration::ZERO)] {
        let assembled = assembly.solve(&options).unwrap();
        assert!(matches!(assembled, Assembled::Unknown(_)), "{assembled:?}");
    }
}
