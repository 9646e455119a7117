//! A map's layers, learned in stages. The saved maps are read by the `tiled` crate.

use std::collections::HashSet;
use std::path::Path;

use itertools::{Itertools, iproduct};
use serde_json::{Value, json};

use crate::Desk;
use crate::tiled::difference_from_tiled;

const FARM: &str = "@farmland/farmland.tmx --layered";
const PINE: [[u32; 2]; 3] = [[52, 53], [68, 69], [84, 85]];
const GRASS: [u32; 4] = [1, 17, 33, 34];
const DOOR: u32 = 103;
const FENCE: u32 = 118;

/// The ids on each tile layer, row by row. It has one tile set.
struct Map {
    layers: Vec<Vec<Vec<u32>>>,
    objects: Vec<tiled::ObjectData>,
}

impl Map {
    fn read(path: impl AsRef<Path>) -> Self {
        let map = tiled::Loader::new().load_tmx_map(path).unwrap();
        let rows = |layer: tiled::TileLayer<'_>| {
            let id = |x: u32, y: u32| layer.get_tile(x as i32, y as i32).map_or(0, |tile| tile.id() + 1);
            (0..map.height).map(|y| (0..map.width).map(|x| id(x, y)).collect()).collect()
        };
        let of_objects = map.layers().filter_map(|layer| layer.as_object_layer());
        Self {
            layers: map.layers().filter_map(|layer| layer.as_tile_layer()).map(rows).collect(),
            objects: of_objects.flat_map(|layer| layer.object_data().to_vec()).collect(),
        }
    }

    fn places(&self, layer: usize, id: u32) -> Vec<(usize, usize)> {
        let rows = &self.layers[layer];
        iproduct!(0..rows[0].len(), 0..rows.len()).filter(|&(x, y)| rows[y][x] == id).collect()
    }

    fn stack(&self, x: usize, y: usize) -> Vec<u32> {
        self.layers.iter().map(|rows| rows[y][x]).collect()
    }

    fn density(&self) -> f64 {
        let filled = self.layers[1..].iter().flatten().flatten().filter(|&&id| id != 0).count();
        filled as f64 / self.layers[0].iter().flatten().count() as f64
    }
}

fn example(name: &str) -> String {
    std::path::absolute(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/farmland").join(name))
        .unwrap()
        .display()
        .to_string()
}

/// A problem that is learned from the farmland.
fn farm(constraints: &str) -> String {
    let file = json!(example("farmland.tmx"));
    format!(
        "size = [32, 24]\nlearn = {{ layered = true, samples = [{{ file = {file} }}] }}\nconstraints = [{constraints}]"
    )
}

/// A map with the farmland's tiles. Each layer is rows of ids with `/` between them, and `.` for none.
fn drawn(layers: &[&str], objects: &str) -> String {
    let rows = layers[0].split('/').collect_vec();
    let size = format!(r#"width="{}" height="{}""#, rows[0].split_whitespace().count(), rows.len());
    let layer = |(number, text): (usize, &&str)| {
        let ids = text.replace('/', " ").replace('.', "0").split_whitespace().join(",");
        format!(r#"<layer name="L{number}" {size}><data encoding="csv">{ids}</data></layer>"#)
    };
    format!(
        r#"<map version="1.10" orientation="orthogonal" {size} tilewidth="16" tileheight="16">
        <tileset firstgid="1" source="{}"/>{}<objectgroup name="O">{objects}</objectgroup></map>"#,
        example("farmland.tsx"),
        layers.iter().enumerate().map(layer).join("")
    )
}

fn count_of(answer: &Value, tile: &str) -> usize {
    answer["placements"].as_array().unwrap().iter().filter(|placed| placed["tile"] == tile).count()
}

#[test]
fn info_has_the_objects_the_patterns_and_the_variants() {
    let desk = Desk::new();
    let found = desk.ask(&format!("info {FARM} -o sheet.png"), 0)["layered"].clone();
    let objects = found["objects"].as_array().unwrap().iter();
    let sizes =
        objects.map(|object| (object["tiles"].as_array().unwrap().len(), object["count"].as_f64().unwrap()));
    // The barn repeats its window, and one pine is half over the edge.
    assert_eq!(sizes.take(5).collect_vec(), [(24, 1.0), (16, 4.0), (9, 6.0), (6, 28.5), (4, 1.0)]);
    assert_eq!(found["variants"][0], json!(GRASS));
    assert_eq!(found["patterns"].as_array().unwrap().len(), 9 + 8, "a field's tiles and a fence's");
    assert!(found["dropped"][0].as_str().unwrap().contains("patrol"));
    assert!(desk.picture("sheet.png").height() > 200);
}

#[test]
fn a_result_is_as_dense_as_its_sample_and_its_objects_are_whole() {
    let desk = Desk::new();
    let sample = Map::read(example("farmland.tmx"));
    for seed in 1..=3 {
        let answer =
            desk.ask(&format!("solve {FARM} --size 48x40 --polish 2 --seed {seed} -o r.tmx -o r.json"), 0);
        assert_eq!(answer["size"], json!([48, 40, 3]));
        assert_eq!(desk.ask(&format!("verify {FARM} r.json"), 0)["valid"], true);
        let map = Map::read(desk.path("r.tmx"));
        assert!((0.8..1.2).contains(&(map.density() / sample.density())), "seed {seed}");
        assert!(GRASS.iter().all(|&id| map.places(0, id).len() > 30), "every variant is drawn");

        let tops = map.places(2, PINE[0][0]);
        assert!(
            tops.len() > 25 && PINE[1..].iter().flatten().all(|&id| map.places(1, id).len() == tops.len())
        );
        for ((x, y), (across, down)) in iproduct!(tops, iproduct!(0..2, 0..3)) {
            assert_eq!(map.layers[if down == 0 { 2 } else { 1 }][y + down][x + across], PINE[down][across]);
            assert!(GRASS.contains(&map.layers[0][y + down][x + across]), "a pine stands on grass");
        }
        let runs =
            map.layers[1].iter().flat_map(|row| row.chunk_by(|a, b| a == b)).filter(|run| run[0] == FENCE);
        assert!(runs.map(<[u32]>::len).max().unwrap() <= 12, "the sample's longest has 6");
    }
}

#[test]
fn doors_chests_and_collision_boxes_come_with_their_tiles() {
    let desk = Desk::new();
    let ran = desk.run(&format!("solve {FARM} --size 64x64 --polish 0 --seed 1 -o r.tmx -o r.tmj"));
    assert!(ran.err.contains("patrol"), "{}", ran.err);
    let map = Map::read(desk.path("r.tmx"));
    assert!(map.objects.iter().map(tiled::ObjectData::id).all_unique());
    let of_class = |class: &'static str| map.objects.iter().filter(move |object| object.user_type == class);
    let cell = |object: &tiled::ObjectData| (object.x as usize / 16, object.y as usize / 16);

    let cottage = tiled::PropertyValue::StringValue("cottage".to_owned());
    let doors = of_class("Door")
        .filter(|door| door.properties["leads_to"] == cottage)
        .map(cell)
        .sorted()
        .collect_vec();
    assert!(doors.len() > 5 && doors == map.places(1, DOOR));
    assert!(of_class("Chest").count() > 0);
    assert!(
        of_class("Chest")
            .map(cell)
            .all(|(x, y)| matches!(map.stack(x, y - 1)[..], [ground, 0, 0] if GRASS.contains(&ground)))
    );

    // The sample's fences have long boxes, which are cut.
    let solid: HashSet<_> = of_class("Solid").map(cell).collect();
    assert!(map.places(1, FENCE).iter().chain(&map.places(1, PINE[2][0])).all(|place| solid.contains(place)));
    assert!(solid.iter().all(|&(x, y)| map.layers[1][y][x] != 0));

    let as_json: Value = serde_json::from_str(&desk.text("r.tmj")).unwrap();
    let layers = as_json["layers"].as_array().unwrap();
    assert_eq!(
        layers.iter().map(|layer| &layer["name"]).collect_vec(),
        ["Ground", "Things", "Events", "Above", "Collisions"]
    );
    assert_eq!(as_json["nextobjectid"], map.objects.len() + 1);
}

#[test]
fn a_property_that_names_an_object_on_the_same_tile_follows_it() {
    let objects = r#"<object id="7" name="lever" x="20" y="20"><properties>
        <property name="opens" type="object" value="9"/><property name="warns" type="object" value="50"/>
        </properties></object><object id="9" name="gate" x="24" y="24"/>"#;
    let desk = Desk::new().with("m.tmx", drawn(&["1 1 1/1 1 1/1 1 1", ". . ./. 38 ./. . ."], objects));
    desk.ask("solve m.tmx --layered --size 9x9 --seed 1 -o r.tmx", 0);
    let map = Map::read(desk.path("r.tmx"));
    assert!(map.objects.len() > 4);
    for (lever, gate) in map.objects.iter().tuples() {
        assert_eq!(lever.properties["opens"], tiled::PropertyValue::ObjectValue(gate.id()));
        assert_eq!(lever.properties["warns"], tiled::PropertyValue::ObjectValue(0));
    }
}

#[test]
fn constraints_hold_on_the_whole() {
    let constraints = r#"
        { type = "count", tiles = "object1", min = 3, max = 3 },
        { type = "place", tile = "object5", at = [20, 3] },
        { type = "only", tiles = "16", region = { from = [2, 2], to = [4, 4] } },
        { type = "never", tiles = "tree", region = { from = [0, 12], to = [-1, -1] } },
        { type = "path", tiles = ["1", "road"], from = [0, 10], to = [-1, 10] }"#;
    let desk = Desk::new().with("p.toml", farm(constraints));
    for seed in 1..=3 {
        let answer = desk.ask(&format!("solve p.toml --seed {seed} --timeout 60 -o r.tmx"), 0);
        let map = Map::read(desk.path("r.tmx"));
        assert_eq!(count_of(&answer, "object1"), 3);
        assert_eq!(map.layers[1][3][20], 62, "the well");
        assert!([16, 35].contains(&map.layers[0][3][3]), "open water");
        let trunks = map.places(1, PINE[2][0]);
        assert!(!trunks.is_empty() && trunks.iter().all(|trunk| trunk.1 < 12));
        let route: Vec<[usize; 3]> = serde_json::from_value(answer["routes"][0]["cells"].clone()).unwrap();
        assert!(route.len() >= 32 && route.iter().all(|&[x, y, _]| map.stack(x, y)[1..] == [0, 0]));
    }
}

#[test]
fn a_count_may_ask_for_far_more_objects_than_the_sample_has() {
    let constraints = r#"{ type = "count", tiles = "house", min = 10, max = 10 },
        { type = "count", tiles = "object4", min = 16, region = { from = [0, 0], to = [11, -1] } }"#;
    let desk = Desk::new().with("p.toml", farm(constraints));
    for command in ["solve p.toml --seed 1", "solve p.toml --seed 2", "check p.toml"] {
        let answer = desk.ask(&format!("{command} --size 40x30 --timeout 60"), 0);
        assert_eq!(count_of(&answer, "object1") + count_of(&answer, "object2"), 10);
    }
}

#[test]
fn sides_keep_a_wall_of_trees_and_a_lake_on_a_layer_is_no_object() {
    let bare = [". . . . . . . . . . . ."; 5].join("/");
    let things = format!("{}/{}/{}/{bare}", ". . ".repeat(6), "68 69 ".repeat(6), "84 85 ".repeat(6));
    let above = format!("{}/{}/{}/{bare}", "52 53 ".repeat(6), ". . ".repeat(6), ". . ".repeat(6));
    let desk =
        Desk::new().with("m.tmx", drawn(&[&["1 1 1 1 1 1 1 1 1 1 1 1"; 8].join("/"), &things, &above], ""));
    desk.ask("solve m.tmx --layered --sides north --size 30x20 --seed 1 -o r.tmx", 0);
    assert_eq!(Map::read(desk.path("r.tmx")).places(2, 52), (0..30).step_by(2).map(|x| (x, 0)).collect_vec());

    let lake = ". . . . . . . ./. 9 13 13 13 5 . ./. 11 16 16 16 14 5 ./. 11 16 16 16 16 6 ./. 11 16 16 16 8 2 ./. 3 4 4 4 2 . ./. . . . . . . .";
    desk.put("m.tmx", drawn(&[&["1 1 1 1 1 1 1 1"; 7].join("/"), lake], ""));
    assert_eq!(desk.ask("info m.tmx --layered", 0)["layered"]["objects"], json!([]));
}

#[test]
fn an_exit_at_the_edge_stays_behind_even_on_a_bush() {
    let exit = r#"<object id="1" name="exit" type="Event" x="0" y="16" width="16" height="16"/>"#;
    let desk =
        Desk::new().with("m.tmx", drawn(&["1 1 1 1/1 1 1 1/1 1 1 1", ". . . ./37 . 37 ./. . . ."], exit));
    assert!(desk.run("solve m.tmx --layered --size 9x9 -o r.tmx").err.contains("belongs to the map's edge"));
    assert!(Map::read(desk.path("r.tmx")).objects.is_empty());
}

#[test]
fn a_house_in_a_lake_is_proved_impossible_and_check_says_why() {
    let constraints = r#"{ type = "place", tile = "object2", at = [3, 3] }, { type = "only", tiles = "16", region = { from = [4, 5] } }"#;
    let desk = Desk::new().with("p.toml", farm(constraints));
    let answer = desk.ask("check p.toml --size 10x10 -o why.png", 1);
    assert_eq!(answer["conflict"], json!(["constraints[0]", "constraints[1]"]));
}

/// A trunk, and its crown a row further north on the next layer. No sample shows two that touch, so on 3x3 the
/// solutions are the 11 ways to put kings on 3x2.
#[test]
fn every_engine_has_the_same_solutions() {
    let map = drawn(&["1 1 1/1 1 1/1 1 1/1 1 1", ". . ./. . ./. 66 ./. . .", ". . ./. 50 ./. . ./. . ."], "");
    let at_least = |trees: u32| {
        format!(
            "size = [3, 3]\nlearn = {{ layered = true, samples = [{{ file = 'm.tmx' }}] }}\n\
             constraints = [{{ type = 'count', tiles = 'object', min = {trees} }}]"
        )
    };
    let desk = Desk::new().with("m.tmx", map).with("two.toml", at_least(2)).with("three.toml", at_least(3));
    assert_eq!(desk.ask("count m.tmx --layered --size 3x3", 0)["count"], 11);
    assert_eq!(desk.ask("count two.toml", 0)["count"], 4);
    for engine in ["auto", "sat"] {
        assert_eq!(count_of(&desk.ask(&format!("solve two.toml --engine {engine}"), 0), "object1"), 2);
        desk.ask(&format!("solve three.toml --engine {engine}"), 1);
    }
    desk.ask("dimacs m.tmx --layered --size 3x3 -o f.cnf", 0);
    let formula = desk.text("f.cnf");
    let shown =
        formula.lines().filter_map(|line| line.strip_prefix("c p show ")).flat_map(str::split_whitespace);
    let shown: HashSet<isize> = shown.map(|word| word.parse().unwrap()).collect();
    let mut solver = varisat::Solver::new();
    solver.add_dimacs_cnf(formula.as_bytes()).unwrap();
    let mut models = 0;
    while solver.solve().unwrap() {
        let model =
            solver.model().unwrap().into_iter().filter(|literal| shown.contains(&literal.to_dimacs().abs()));
        varisat::ExtendFormula::add_clause(&mut solver, &model.map(|literal| !literal).collect_vec());
        models += 1;
    }
    assert_eq!(models, 11);
}

#[test]
fn verify_finds_a_boat_on_the_grass() {
    let desk = Desk::new()
        .with("m.tmx", drawn(&["1 1 16 16 16 16/1 1 16 16 16 16", ". . . 94 95 ./. . . . . ."], ""));
    let answer = |ground: &str| {
        let cell = |(x, y, z): (u32, u32, u32)| json!({ "tile": if z == 0 { ground } else { "air1" }, "cells": [[x, y, z]] });
        let rest = iproduct!(0..2, 0..2, 0..2).filter(|&(_, y, z)| (y, z) != (0, 1)).map(cell);
        let boat = json!({ "tile": "object1", "cells": [[0, 0, 1], [1, 0, 1]] });
        json!({ "format": 1, "status": "solved", "size": [2, 2, 2], "placements": rest.chain([boat]).collect_vec() }).to_string()
    };
    desk.put("afloat.json", answer("16"));
    desk.put("aground.json", answer("1"));
    desk.ask("verify m.tmx afloat.json --layered", 0);
    assert!(desk.run("verify m.tmx aground.json --layered").out.contains("may not lie over"));
}

#[test]
fn from_keeps_the_very_tiles_and_furnishes_what_is_new() {
    let desk = Desk::new();
    desk.ask(&format!("solve {FARM} --size 30x30 --polish 0 --seed 1 -o a.tmx -o a.json"), 0);
    desk.ask(&format!("solve {FARM} --from a.json --redo 15,0..29,29 --polish 0 --seed 2 -o b.tmx"), 0);
    desk.ask(&format!("solve {FARM} --from a.json --size 60x30 --margin --polish 0 --seed 3 -o c.tmx"), 0);
    let [first, redone, extended] = ["a.tmx", "b.tmx", "c.tmx"].map(|name| Map::read(desk.path(name)));
    let is_kept = |map: &Map, mut columns: std::ops::Range<usize>| {
        columns.all(|x| (0..30).all(|y| map.stack(x, y) == first.stack(x, y)))
    };
    assert!(is_kept(&redone, 0..15) && !is_kept(&redone, 15..30) && is_kept(&extended, 0..15));
    assert!([redone, extended].iter().all(|map| map.density() > 0.8 * first.density()));
}

#[test]
fn windows_of_a_world_agree_in_their_tiles_and_their_riders() {
    let desk = Desk::new();
    desk.ask(&format!("chunk {FARM} --seed 5 --at -70,9 --size 60x40 -o wide.tmx"), 0);
    desk.ask(&format!("chunk {FARM} --seed 5 --at -50,19 --size 30x20 -o part.tmx"), 0);
    let [wide, part] = ["wide.tmx", "part.tmx"].map(|name| Map::read(desk.path(name)));
    assert!(iproduct!(0..30, 0..20).all(|(x, y)| part.stack(x, y) == wide.stack(x + 20, y + 10)));
    assert!(wide.density() > 0.7 * Map::read(example("farmland.tmx")).density());
    let places: HashSet<_> =
        wide.objects.iter().map(|object| (object.x as i32 - 320, object.y as i32 - 160)).collect();
    assert!(
        part.objects.len() > 10
            && part.objects.iter().all(|object| places.contains(&(object.x as i32, object.y as i32)))
    );
}

#[test]
fn init_writes_what_was_found_and_corrections_count() {
    let desk = Desk::new();
    desk.ask(&format!("init {FARM} --size 32x24 -o p.toml"), 0);
    let by_flag = desk.ask(&format!("solve {FARM} --size 32x24 --polish 0 --seed 4"), 0);
    assert_eq!(desk.ask("solve p.toml --polish 0 --seed 4", 0)["placements"], by_flag["placements"]);

    let text = desk.text("p.toml").replace("\"object4\"\ncount = 28.5", "\"pine\"\ncount = 0");
    // A chest is on no tile layer of the sample.
    desk.put("p.toml", text + "[[learn.objects]]\nname = 'chest'\ncount = 22\nlayers = ['', '42']\n");
    let answer = desk.ask("solve p.toml --polish 0 --seed 4 -o r.tmx", 0);
    assert_eq!(count_of(&answer, "pine"), 0);
    assert!((11..=12).contains(&Map::read(desk.path("r.tmx")).places(1, 42).len()));

    desk.put("p.toml", desk.text("p.toml").replace("\"pine\"\ncount = 0", "\"pine\"\ncount = 900"));
    assert!(desk.run("solve p.toml --polish 0 --seed 4").err.contains("\"pine\" found room"));
}

#[test]
fn a_crown_keeps_its_trunk_on_the_first_layer_and_a_hedge_the_seam_that_it_hides() {
    let ground = "1 1 1 1 1 1 16 16/1 1 1 1 1 1 16 16/1 66 1 1 1 1 16 16/1 1 1 1 1 1 16 16/1 1 1 1 1 1 16 16";
    let above = ". . . . . 120 . ./. 50 . . . 120 . ./. . . . . 120 . ./. . . . . 120 . ./. . . . . 120 . .";
    let desk = Desk::new().with("m.tmx", drawn(&[ground, above], ""));
    desk.ask("solve m.tmx --layered --size 20x20 --seed 1 -o r.tmx", 0);
    let map = Map::read(desk.path("r.tmx"));
    let trunks =
        map.places(0, 66).into_iter().filter(|trunk| trunk.1 > 0).map(|(x, y)| (x, y - 1)).collect_vec();
    let crowns = map.places(1, 50).into_iter().filter(|crown| crown.1 < 19).collect_vec();
    assert!(!trunks.is_empty() && trunks == crowns);
    let shores =
        map.places(0, 16).into_iter().filter(|&(x, y)| x > 0 && map.layers[0][y][x - 1] != 16).collect_vec();
    assert!(!shores.is_empty() && shores.iter().all(|&(x, y)| map.layers[1][y][x - 1] == 120));
}

#[test]
fn stacks_that_do_badly_suggest_layers_and_misuse_is_refused() {
    let desk = Desk::new();
    let hint = desk.run("solve @farmland/farmland.tmx --size 24x24 --polish 0 --kernel 4 --seed 1").err;
    assert!(hint.contains("--layered learns"), "{hint}");
    desk.refuses("solve @art/island.png --layered", &["--layered", "Tiled map"]);
    desk.refuses(&format!("solve {FARM} --kernel none"), &["--kernel", "2x2"]);
    desk.refuses(&format!("solve {FARM} --symmetry 2"), &["--symmetry"]);
    desk.refuses(&format!("solve {FARM} --size 9x9x7"), &["--size", "a width and a height"]);
    for (layers, words) in [
        ("['1']", "above the ground"),
        ("['', '5 . 6']", "pieces"),
        ("['', 'oak']", "no tile"),
        ("['', '999']", "no tile 999"),
        (r#"['', "5 6\n7"]"#, "equally long"),
    ] {
        desk.put(
            "p.toml",
            farm("").replace(
                "layered = true",
                &format!("layered = true, objects = [{{ name = 'a', layers = {layers} }}]"),
            ),
        );
        desk.refuses("solve p.toml", &["learn.objects[0]", words]);
    }
}

#[test]
#[ignore = "needs tmxrasterizer, from Tiled"]
fn tiled_draws_tile_objects_as_we_do() {
    let objects = r#"<object id="1" gid="42" x="19" y="37" width="16" height="16"/>
        <object id="2" gid="2147483686" x="40" y="52" width="32" height="16"/>
        <object id="3" gid="37" x="20" y="60" width="16" height="16" rotation="90"/>"#;
    let ground = ["1 1 1 1 1"; 5].join("/");
    let desk = Desk::new().with("m.tmx", drawn(&[&ground], objects));
    desk.ask("solve m.tmx --layered --size 12x12 --seed 1 -o r.tmx -o r.png", 0);
    assert!(Map::read(desk.path("r.tmx")).objects.len() > 8);
    assert_eq!(difference_from_tiled(&desk, "r.tmx", "r.png"), 0.0);
}
