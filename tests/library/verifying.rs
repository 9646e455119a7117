//! `verify` on solutions that are broken in each way.

use nutwfc::{Point, Problem, Solution};

/// Judges a row of cells: `a` and `b` are studs, `dd` is a domino, and a space is bare.
fn fault(keys: &str, row: &str) -> String {
    let cell = |x: usize| [x as i32, 0, 0];
    let studs = row
        .char_indices()
        .filter(|found| matches!(found.1, 'a' | 'b'))
        .map(|(x, name)| (name.to_string(), vec![cell(x)]));
    let dominoes = row.match_indices("dd").map(|(x, _)| ("d".to_owned(), vec![cell(x), cell(x + 1)]));
    judge(keys, studs.chain(dominoes).collect())
}

fn judge(keys: &str, placements: Vec<(String, Vec<Point>)>) -> String {
    let tiles = "tiles = [{ name = 'a', symbol = 'a' }, { name = 'b', symbol = 'b' }, { name = 'd', symbol = 'd', box = [2, 1] }]";
    let problem = Problem::from_toml(&format!("size = [4, 1]\n{tiles}\n{keys}")).unwrap();
    nutwfc::verify(&problem, &Solution::new([4, 1], placements).unwrap())
        .unwrap()
        .map_or(String::new(), |fault| fault.to_string())
}

#[test]
fn each_rule_and_constraint_passes_one_row_and_faults_another() {
    let constraint = |keys: &str| format!("constraints = [{{ {keys} }}]");
    let cases = [
        (String::new(), "addb", "add ", "no tile covers [3, 0]"),
        ("edges = 'whole'".to_owned(), "abdd", "abadd", "leaves the grid"),
        ("blocked = [{ from = [0, 0] }]".to_owned(), " dda", "ddab", "covers the blocked cell [0, 0]"),
        ("forbid = [{ a = 'a', b = 'b', directions = 'east' }]".to_owned(), "bbaa", "aabb", "forbid[0]"),
        ("periodic = ['x']\nforbid = [{ a = 'a', b = 'b' }]".to_owned(), "adda", "addb", "forbid[0]"),
        ("allow = [{ a = 'd', b = '*' }]".to_owned(), "addb", "abdd", "no `allow` matches"),
        ("learn = { samples = [{ text = 'aab' }] }".to_owned(), "aaab", "aaba", "no sample shows"),
        (
            "learn = { kernel = [3, 1], samples = [{ text = 'aabaa' }] }".to_owned(),
            "abaa",
            "aaab",
            "no learned pattern",
        ),
        (
            format!(
                "learn = {{ kernel = [2, 1], samples = [{{ text = 'aab' }}] }}\n{}",
                constraint("type = 'all-patterns'")
            ),
            "aaab",
            "aaaa",
            "1 patterns",
        ),
        (
            constraint("type = 'only', tiles = 'a', region = { from = [-1, 0] }"),
            "bbba",
            "aaab",
            "the tile at [3, 0]",
        ),
        (constraint("type = 'never', tiles = 'd'"), "abab", "addb", "the tile at [1, 0]"),
        (constraint("type = 'count', tiles = 'd', max = 1"), "ddab", "dddd", "2 are placed"),
        (
            constraint("type = 'count', tiles = 'd', min = 1, region = { from = [1, 0] }"),
            "ddab",
            "abdd",
            "0 are placed",
        ),
        (constraint("type = 'count', tiles = 'a', min_share = 0.5"), "aadd", "abdd", "cover 1 cells"),
        (constraint("type = 'all-tiles'"), "abdd", "aadd", "\"b\" does not occur"),
        (constraint("type = 'connected', tiles = 'a'"), "baab", "abba", "nothing joins"),
        (
            constraint("type = 'path', tiles = ['a', 'd'], from = [0, 0], to = [2, 0]"),
            "addb",
            "abaa",
            "no path",
        ),
        (constraint("type = 'mirror', axis = 'x'"), "adda", "addb", "no mirror image"),
        (constraint("type = 'place', tile = 'd', at = [1, 0]"), "addb", "dddd", "is not at [1, 0]"),
        (constraint("type = 'separation', tiles = 'a', distance = 3"), "abba", "abab", "too near"),
        (constraint("type = 'separation', tiles = 'd', distance = 2"), "ddab", "dddd", "too near"),
        ("start = { text = '?b' }".to_owned(), "abdd", "aadd", "not as painted"),
    ];
    for (keys, good, bad, complaint) in cases {
        assert_eq!(fault(&keys, good), "", "{keys}");
        assert!(fault(&keys, bad).contains(complaint), "{keys}: {}", fault(&keys, bad));
    }
}

#[test]
fn placements_that_are_not_the_tiles_are_faults() {
    let row = |xs: &[i32]| xs.iter().map(|&x| [x, 0, 0]).collect::<Vec<Point>>();
    let cases = [
        ("d", row(&[1, 2]), "two tiles cover [1, 0]"),
        ("d", row(&[2]), "not the shape"),
        ("d", row(&[2, 2, 3]), "not the shape"),
        ("d", vec![[2, 0, 0], [2, 1, 0]], "not the shape"),
        ("e", row(&[2, 3]), "no tile \"e\""),
        ("d", row(&[8, 9]), "leaves the grid"),
    ];
    for (tile, cells, complaint) in cases {
        let found = judge("edges = 'crop'", vec![("d".to_owned(), row(&[0, 1])), (tile.to_owned(), cells)]);
        assert!(found.contains(complaint), "{found}");
    }
}

#[test]
fn a_broken_assembly_is_a_fault() {
    let assembly = nutwfc::Assembly::load(crate::own("examples/train.toml")).unwrap();
    let nutwfc::Assembled::Solved(structure) = assembly.solve(&nutwfc::Options::new().seed(1)).unwrap()
    else {
        panic!()
    };
    let answer: serde_json::Value = serde_json::from_str(&structure.to_json(&assembly).unwrap()).unwrap();
    // Moves a component, box and all.
    let fault = |component: &str, axis: usize, by: i64| {
        let mut answer = answer.clone();
        let shift = |point: &mut serde_json::Value| point[axis] = (point[axis].as_i64().unwrap() + by).into();
        answer["components"]
            .as_array_mut()
            .unwrap()
            .iter_mut()
            .filter(|entry| entry["name"] == component)
            .for_each(|entry| shift(&mut entry["origin"]));
        let placements = answer["placements"]
            .as_array_mut()
            .unwrap()
            .iter_mut()
            .filter(|placed| placed["component"] == component);
        placements.for_each(|placed| placed["cells"].as_array_mut().unwrap().iter_mut().for_each(shift));
        assembly
            .verify(&nutwfc::Structure::from_json(&answer.to_string(), &assembly).unwrap())
            .unwrap()
            .map(|fault| fault.to_string())
    };
    assert_eq!(fault("funnel", 2, 0), None);
    assert!(fault("funnel", 2, 1).unwrap().contains("does not touch its parent"));
    assert!(fault("funnel", 2, -1).unwrap().contains("overlaps"));
    assert!(fault("wheel 2", 0, 1).unwrap().contains("not where its box can slide to"));
}
