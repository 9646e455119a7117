//! Tiled's maps and tile sets, in and out.

use std::io::Write;
use std::process::Command;

use base64::Engine;
use image::{Rgba, RgbaImage};
use itertools::{Itertools, iproduct};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use serde_json::{Value, json};

use crate::{Desk, png};

const ORTHOGONAL: &str = r#"orientation="orthogonal""#;

/// Eight tiles of 8x8.
const SET: &str = r#"<tileset firstgid="1" name="set" tilewidth="8" tileheight="8" tilecount="8" columns="4">
 <image source="sheet.png" width="32" height="16"/>
 <tile id="0" type="water"/>
 <tile id="1" class="wall"><properties><property name="solid" type="bool" value="true"/></properties></tile>
 <tile id="2"><properties><property name="solid" type="bool" value="false"/><property name="kind" value="door"/></properties></tile>
</tileset>"#;

/// Sets with a margin and a transparent colour, tall offset tiles, separate pictures, and an animation.
const ODD_SETS: &str = r#"<tileset firstgid="9" name="keyed" tilewidth="8" tileheight="6" margin="1" spacing="2">
 <image source="sheet.bmp" trans="ff00ff"/>
</tileset>
<tileset firstgid="15" name="tall" tilewidth="10" tileheight="16"><tileoffset x="-3" y="2"/><image source="sheet.png"/>
 <tile id="0"><animation><frame tileid="2" duration="100"/><frame tileid="0" duration="100"/></animation>
  <objectgroup><object id="1" x="1" y="2.5"><polygon points="0,0 3,1.5 0,4"/></object></objectgroup></tile>
</tileset>
<tileset firstgid="18" name="loose" tilewidth="5" tileheight="11" columns="0"><tile id="0"><image source="small.png"/></tile></tileset>"#;

/// A picture with no symmetry, and with some pixels that are clear, translucent or magenta.
fn picture(width: u32, height: u32) -> RgbaImage {
    RgbaImage::from_fn(width, height, |x, y| match (3 * x + 5 * y) % 13 {
        0 => Rgba([0; 4]),
        1 => Rgba([255, 0, 255, 255]),
        2 => Rgba([200, 90, 30, 140]),
        _ => Rgba([(8 * x) as u8, (15 * y) as u8, (x * y % 7 * 40) as u8, 255]),
    })
}

fn desk() -> Desk {
    let desk = Desk::new().with("sheet.png", png(picture(32, 16))).with("small.png", png(picture(5, 11)));
    image::DynamicImage::from(picture(32, 16)).into_rgb8().save(desk.path("sheet.bmp")).unwrap();
    desk.with("out/keep", "")
}

fn map(attributes: &str, [width, height]: [usize; 2], content: &str) -> String {
    format!(
        r#"<map {attributes} width="{width}" height="{height}" tilewidth="8" tileheight="8">{content}</map>"#
    )
}

fn layer(name: &str, attributes: &str, [width, height]: [usize; 2], gids: &str) -> String {
    format!(
        r#"<layer name="{name}" {attributes} width="{width}" height="{height}"><data encoding="csv">{gids}</data></layer>"#
    )
}

fn staggers() -> impl Iterator<Item = String> {
    iproduct!(["x", "y"], ["odd", "even"])
        .map(|(axis, index)| format!(r#"staggeraxis="{axis}" staggerindex="{index}""#))
}

/// Every orientation, render order and stagger.
fn orientations() -> Vec<String> {
    let orders = ["right-down", "right-up", "left-down", "left-up"]
        .map(|order| format!(r#"{ORTHOGONAL} renderorder="{order}""#));
    let kinds = [r#"orientation="staggered""#, r#"orientation="hexagonal" hexsidelength="4""#];
    let staggered =
        iproduct!(kinds, staggers().collect_vec()).map(|(kind, stagger)| format!("{kind} {stagger}"));
    orders.into_iter().chain([r#"orientation="isometric""#.to_owned()]).chain(staggered).collect()
}

/// A map of 5x4 that uses most of what Tiled can draw.
fn rich_map(orientation: &str, random: &mut Random) -> String {
    // Tiled smooths tiles that are turned by sixths, with rounding of its own, so hexagons are only flipped.
    let flips: u32 = if orientation.contains("hexagonal") { 0b110 } else { 0b111 };
    let mut tiles = |name: &str, attributes: &str| {
        let mut gid = || match random.random_range(0..=24_u32) {
            0 | 19.. => 0,
            number => number | (random.random_range(0..8) & flips) << 29,
        };
        layer(name, attributes, [5, 4], &(0..20).map(|_| gid()).join(","))
    };
    let content = format!(
        r##"<properties><property name="note">two
lines &amp; more</property><property name="script" type="file" value="run.lua"/><property name="depth" type="int" value="3"/>
<property name="spawn" type="class" propertytype="Spawn"><properties><property name="rate" type="float" value="0.5"/></properties></property>
</properties>{SET}{ODD_SETS}
<imagelayer name="sky" repeatx="1" offsetx="2" offsety="3"><image source="small.png"/></imagelayer>{}
<group name="above" offsetx="-3" opacity="0.8">{}<objectgroup name="spawns"/>{}</group>{}"##,
        tiles("ground", ""),
        tiles("tinted", r##"tintcolor="#80c0ff" offsety="5""##),
        tiles("hidden", r#"visible="0""#),
        tiles("top", r#"opacity="0.5" parallaxx="2""#),
    );
    map(orientation, [5, 4], &content)
}

/// Solves for an exact copy of the map `name`.
fn copy(desk: &Desk, name: &str, outputs: &str) -> Value {
    desk.put("copy.toml", format!("start.file = '{name}'\nlearn.samples = [{{ file = '{name}' }}]"));
    desk.ask(&format!("solve copy.toml --seed 1 --polish 0 {outputs}"), 0)
}

/// The tiles' names in reading order.
fn names(answer: &Value) -> Vec<&str> {
    let placements = answer["placements"].as_array().unwrap().iter();
    let place = |placement: &&Value| [1, 0].map(|axis| placement["cells"][0][axis].as_i64());
    placements.sorted_by_key(place).map(|placement| placement["tile"].as_str().unwrap()).collect()
}

#[test]
fn layers_are_learned_as_stacks_and_written_back() {
    let trees = layer("trees", r#"opacity="0.5""#, [3, 1], "0,2147483650,3");
    let content = format!(
        r#"<editorsettings><export target="game.json"/></editorsettings>
        <properties><property name="script" type="file" value="run.txt"/></properties>{SET}{}
        <group name="above">{trees}<objectgroup name="spawns"/></group>"#,
        layer("ground", "", [3, 1], "1,1,0")
    );
    let desk = desk().with("m.tmx", map(ORTHOGONAL, [3, 1], &content)).with("run.txt", "");
    assert_eq!(names(&copy(&desk, "m.tmx", "-o out/r.tmx")), ["1", "1+2h", "0+3"]);
    let saved = ::tiled::Loader::new().load_tmx_map(desk.path("out/r.tmx")).unwrap();
    assert_eq!(saved.layers().map(|layer| layer.name.clone()).collect_vec(), ["ground", "above"]);
    let inner = saved.get_layer(1).unwrap().as_group_layer().unwrap().layers().exactly_one().ok().unwrap();
    assert_eq!((inner.name.as_str(), inner.opacity), ("trees", 0.5));
    assert!(inner.as_tile_layer().unwrap().get_tile(1, 0).unwrap().flip_h);
    assert_eq!(saved.properties["script"], ::tiled::PropertyValue::FileValue("../run.txt".to_owned()));
    assert!(!desk.text("out/r.tmx").contains("game.json"));

    assert!(desk.run("info m.tmx --kernel none").err.contains("left out: \"above/spawns\""));
    for (flags, tiles) in [("ground", 2), ("above", 3), ("above/trees --layer ground", 3)] {
        assert_eq!(desk.ask(&format!("info m.tmx --kernel none --layer {flags}"), 0)["tiles"], tiles);
    }
    desk.refuses("info m.tmx --layer tres", &["tres", "trees"]);
    desk.refuses("solve copy.toml -o run.txt", &["one of the inputs"]);
}

#[test]
fn what_we_write_reads_back_the_same() {
    let desk = desk();
    for (seed, orientation) in (0..).zip(orientations()) {
        desk.put("m.tmx", rich_map(&orientation, &mut Random::seed_from_u64(seed)));
        let first = copy(&desk, "m.tmx", "-o out/a.tmx -o out/a.tmj -o a.png");
        for name in ["out/a.tmx", "out/a.tmj"] {
            assert_eq!(names(&copy(&desk, name, "-o out/b.tmj -o b.png")), names(&first), "{orientation}");
            assert!(desk.picture("a.png") == desk.picture("b.png"), "{orientation}");
            let [a, b] = ["out/a.tmj", "out/b.tmj"]
                .map(|name| serde_json::from_str::<Value>(&desk.text(name)).unwrap());
            assert_eq!(a, b);
            assert_eq!(a["properties"][0]["value"], "two\nlines & more");
            assert_eq!(a["properties"][3]["value"], json!({ "rate": 0.5 }));
        }
    }
}

#[test]
fn every_encoding_gives_the_same_cells() {
    let gids = [1, 0, 3 | 1 << 30, 8_u32];
    let raw = gids.map(u32::to_le_bytes).concat();
    let mut zlib = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    zlib.write_all(&raw).unwrap();
    gzip.write_all(&raw).unwrap();
    let zstd = ruzstd::encoding::compress_to_vec(raw.as_slice(), ruzstd::encoding::CompressionLevel::Fastest);
    let packings =
        [("", raw), ("zlib", zlib.finish().unwrap()), ("gzip", gzip.finish().unwrap()), ("zstd", zstd)];
    let desk = desk().with("set.tsj", r#"{"tilewidth": 8, "tileheight": 8, "image": "sheet.png"}"#);
    let check = |name: &str, text: String| {
        desk.put(name, &text);
        assert_eq!(names(&copy(&desk, name, "")), ["1", "0", "3v", "8"], "{text}");
    };
    let with_data =
        |attributes: &str, data: &str| map(attributes, [2, 2], &format!("{SET}<layer>{data}</layer>"));
    check(
        "m.tmx",
        with_data(
            "",
            &format!("<data>{}</data>", gids.map(|gid| format!(r#"<tile gid="{gid}"/>"#)).concat()),
        ),
    );
    for (compression, bytes) in packings {
        let text = base64::engine::general_purpose::STANDARD.encode(bytes);
        let start = format!(r#"<data encoding="base64" compression="{compression}">"#);
        check("m.tmx", with_data("", &format!("{start}\n {text}\n</data>")));
        let chunk = format!(r#"{start}<chunk x="-7" y="30" width="2" height="2">{text}</chunk></data>"#);
        check("m.tmx", with_data(r#"infinite="1""#, &chunk));
        let chunk = json!({ "x": -1, "y": -1, "width": 2, "height": 2, "data": text });
        let layer = json!({ "type": "tilelayer", "encoding": "base64", "compression": compression, "chunks": [chunk] });
        let sets = json!([{ "firstgid": 1, "source": "set.tsj" }]);
        check(
            "m.tmj",
            json!({ "infinite": true, "tilewidth": 8, "tileheight": 8, "layers": [layer], "tilesets": sets })
                .to_string(),
        );
    }
}

#[test]
fn an_infinite_map_keeps_its_stagger() {
    // The painted rows are 1 and 2, so the first is the shifted one, and 1 has 3 to its southwest.
    let data =
        r#"<layer><data encoding="csv"><chunk x="0" y="1" width="1" height="2">1,3</chunk></data></layer>"#;
    let desk =
        desk().with("m.tmx", map(r#"orientation="staggered" infinite="1""#, [9, 9], &format!("{SET}{data}")));
    let problem = "size = [1, 3]\nlearn.samples = [{ file = 'm.tmx' }]\nblocked = [{ from = [0, 0] }]";
    desk.put("p.toml", problem);
    assert_eq!(names(&desk.ask("solve p.toml", 0)), ["1", "3"]);
}

#[test]
fn maps_are_merged_by_tile_set_and_local_id() {
    let small = |first: u32| {
        format!(
            r#"<tileset firstgid="{first}" name="s" tilewidth="5" tileheight="11"><image source="small.png"/></tileset>"#
        )
    };
    let one = format!("{SET}{}{}", small(9), layer("a", "", [2, 1], "2,9"));
    let other = format!(
        "{}{}{}",
        small(1),
        SET.replace("firstgid=\"1\"", "firstgid=\"2\""),
        layer("b", "", [2, 1], "3,1")
    );
    let desk =
        desk().with("a.tmx", map(ORTHOGONAL, [2, 1], &one)).with("b.tmx", map(ORTHOGONAL, [2, 1], &other));
    desk.put("p.toml", "size = [2, 1]\nlearn.samples = [{ file = 'a.tmx' }, { file = 'b.tmx' }]");
    assert_eq!(desk.ask("count p.toml", 0)["count"], 1);
    desk.put("q.toml", "start.file = 'b.tmx'\nlearn.samples = [{ file = 'a.tmx' }]");
    assert_eq!(names(&desk.ask("solve q.toml", 0)), ["2", "9"]);

    // A set that the first map lacks is numbered after its own.
    desk.put("a.tmx", map(ORTHOGONAL, [2, 1], &format!("{SET}{}", layer("a", "", [2, 1], "2,2"))));
    desk.put("p.toml", "start.file = 'b.tmx'\nlearn.samples = [{ file = 'a.tmx' }, { file = 'b.tmx' }]");
    assert_eq!(names(&desk.ask("solve p.toml -o r.tmx", 0)), ["2", "9"]);
    assert_eq!(::tiled::Loader::new().load_tmx_map(desk.path("r.tmx")).unwrap().tilesets().len(), 2);
}

#[test]
fn constraints_name_tiles_by_class_and_property() {
    let layers = layer("ground", "", [4, 1], "1,1,4,4") + &layer("things", "", [4, 1], "0,2,2,3");
    let desk = desk().with("m.tmx", map(ORTHOGONAL, [4, 1], &format!("{SET}{layers}")));
    for (tag, stacks) in
        [("water", 2), ("wall", 2), ("solid", 2), ("solid=false", 1), ("kind=door", 1), ("set:3", 2)]
    {
        let only = format!("constraints = [{{ type = 'only', tiles = ['{tag}'] }}]");
        desk.put("p.toml", format!("size = [1, 1]\nlearn.samples = [{{ file = 'm.tmx' }}]\n{only}"));
        assert_eq!(desk.ask("count p.toml", 0)["count"], stacks, "{tag}");
    }
}

#[test]
fn a_turned_sample_keeps_its_tile_set() {
    let desk =
        desk().with("m.tmx", map(ORTHOGONAL, [2, 2], &format!("{SET}{}", layer("a", "", [2, 2], "1,2,3,4"))));
    let mut corners = Vec::new();
    for seed in 0..8 {
        desk.ask(
            &format!("solve m.tmx --size 2x2 --symmetry 8 --seed {seed} --polish 0 -o r.tmx -o r.png"),
            0,
        );
        assert!(!desk.path("r.tileset.png").exists());
        // All four tiles turn alike, so the picture is the sample's, turned whole.
        let answer = copy(&desk, "r.tmx", "");
        assert!(names(&answer).iter().map(|name| &name[1..]).all_equal());
        corners.push(names(&answer)[0].to_owned());
    }
    let turned = ["1", "2h", "3v", "4hv", "1d", "3hd", "2vd", "4hvd"];
    assert!(
        !corners.iter().all_equal() && corners.iter().all(|name| turned.contains(&name.as_str())),
        "{corners:?}"
    );
}

#[test]
fn a_tile_can_be_part_of_a_picture_or_fitted_to_the_grid() {
    let set = r#"<tileset firstgid="1" tilerendersize="grid"><tile id="0" x="9" y="2" width="4" height="4"><image source="sheet.png"/></tile></tileset>"#;
    let desk =
        desk().with("m.tmx", map(ORTHOGONAL, [1, 1], &format!("{set}{}", layer("a", "", [1, 1], "1"))));
    copy(&desk, "m.tmx", "-o r.png");
    assert_eq!(desk.picture("r.png").get_pixel(7, 2), picture(32, 16).get_pixel(12, 3));
}

#[test]
fn pictures_are_guarded_and_their_faults_are_told() {
    let desk = desk().with(
        "m.tmx",
        map(ORTHOGONAL, [2, 2], &format!("{SET}{ODD_SETS}{}", layer("a", "", [2, 2], "1,1,1,1"))),
    );
    desk.refuses("solve m.tmx --size 2x2 -o small.png", &["one of the inputs"]);
    desk.put("small.png", "no picture");
    std::fs::remove_file(desk.path("sheet.png")).unwrap();
    let ran = desk.run("solve m.tmx --size 2x2 -o r.png -o r.tmx");
    assert!(ran.code == 0 && ran.err.contains("small.png") && ran.err.contains("sheet.png"), "{}", ran.err);
    assert!(desk.text("r.tmx").contains("sheet.png"));
}

fn tile_set(content: &str) -> String {
    format!(
        r#"<tileset name="t" tilewidth="8" tileheight="8"><image source="sheet.png"/>{content}</tileset>"#
    )
}

fn terrain(kind: &str, ids: &[&str]) -> String {
    let tiles = ids
        .iter()
        .enumerate()
        .map(|(tile, id)| format!(r#"<wangtile tileid="{tile}" wangid="{id}"/>"#))
        .join("");
    format!(
        r#"<wangsets><wangset name="{kind}" type="{kind}"><wangcolor name="land"/><wangcolor name="sea"/>{tiles}</wangset></wangsets>"#
    )
}

#[test]
fn a_terrain_set_is_tiles_and_rules() {
    let desk = desk();
    let count = |content: &str, size: &str| {
        desk.put("t.tsx", tile_set(content));
        desk.ask(&format!("count t.tsx --size {size}"), 0)["count"].as_u64().unwrap()
    };
    // Land, sea, and a coast with the sea to its east.
    let coast = terrain("corner", &["0,1,0,1,0,1,0,1", "0,2,0,2,0,2,0,2", "0,2,0,2,0,1,0,1"]);
    let old_terrains = r#"<terraintypes><terrain name="land"/><terrain name="sea"/></terraintypes>
        <tile id="0" terrain="0,0,0,0"/><tile id="1" terrain="1,1,1,1"/><tile id="2" terrain="0,1,0,1"/>"#;
    let old_ids = terrain("corner", &["0x10101010", "0x20202020", "0x10102020"])
        .replace("wangcolor", "wangcornercolor");
    for content in [&coast, old_terrains, &old_ids] {
        assert_eq!([count(content, "2x1"), count(content, "1x2")], [4, 3]);
        desk.put(
            "p.toml",
            "size = [2, 1]\ntileset = 't.tsx'\nconstraints = [{ type = 'only', tiles = ['sea'] }]",
        );
        assert_eq!(desk.ask("count p.toml", 0)["count"], 2);
    }
    for (allowed, tiles) in [("hflip", 4), ("vflip", 3), ("rotate", 6)] {
        let transformations = format!(r#"<transformations {allowed}="1" preferuntransformed="1"/>"#);
        assert_eq!(count(&format!("{transformations}{coast}"), "1x1"), tiles);
    }
    assert_eq!(count(&format!(r#"<transformations hflip="1"/>{coast}"#), "1x1"), 6);
    // These two differ only at a corner.
    let ids = ["1,1,1,1,1,1,1,1", "1,2,1,1,1,1,1,1"];
    assert_eq!(["edge", "mixed"].map(|kind| count(&terrain(kind, &ids), "2x1")), [4, 2]);

    desk.put("t.tsx", tile_set(&format!(r#"<tile id="0" probability="0"/>{}"#, terrain("edge", &ids))));
    assert_eq!(names(&desk.ask("solve t.tsx --terrain edge --size 3x3 -o out/r.tmx", 0)), ["2"; 9]);
    assert!(desk.text("out/r.tmx").contains(r#"source="../t.tsx""#));
    desk.refuses("solve t.tsx --terrain egde", &["egde", "edge"]);
    desk.put("t.tsx", tile_set(""));
    desk.refuses("solve t.tsx", &["t.tsx", "no terrain set"]);
}

#[test]
fn hexagons_are_shown_with_their_stagger() {
    let desk = desk();
    let texts = ["1\n  2\n3\n  4\n", "  2\n1\n  4\n3\n", "1 2\n 3 4\n", " 1 2\n3 4\n"];
    for (stagger, text) in staggers().zip(texts) {
        let attributes = format!(r#"orientation="hexagonal" hexsidelength="4" {stagger}"#);
        desk.put("m.tmx", map(&attributes, [2, 2], &format!("{SET}{}", layer("a", "", [2, 2], "1,2,3,4"))));
        copy(&desk, "m.tmx", "-o r.txt -o r.html");
        assert_eq!(desk.text("r.txt"), text);
        let layout = json!({ "columns": stagger.contains("\"x\""), "even": stagger.contains("even") });
        assert!(desk.text("r.html").contains(&layout.to_string()));
    }
    desk.ask("solve @hexmap.toml -o hex.tmx", 0);
    let sheet = desk.picture("hex.tileset.png");
    assert_eq!([(0, 0), (16, 16)].map(|(x, y)| sheet.get_pixel(x, y).0[3]), [0, 255]);
}

#[test]
fn damaged_files_are_refused_with_the_place() {
    let desk = desk();
    let cases: [(String, &[&str]); 5] = [
        (format!("{SET}\n{}", layer("a", "", [2, 2], "1,2,3")), &["m.tmx:7", "\"a\"", "needs 4 cells"]),
        (layer("a", "", [2, 2], "1,2,3,4"), &["none of its tile sets"]),
        (r#"<tileset firstgid="1" source="gone.tsx"/>"#.to_owned(), &["gone.tsx"]),
        (layer("a", "", [99999, 99999], "1"), &["--max-cells"]),
        (r#"<group name="/>">"#.repeat(100_000), &["nested"]),
    ];
    for (content, words) in cases {
        desk.put("m.tmx", map(ORTHOGONAL, [2, 2], &content));
        desk.refuses("info m.tmx", words);
    }
}

#[test]
fn no_mutation_of_a_file_makes_a_panic() {
    let mut random = Random::seed_from_u64(1);
    let desk = desk().with("m.tmx", rich_map(&orientations()[9], &mut random));
    copy(&desk, "m.tmx", "-o m.tmj");
    desk.put(
        "t.tsx",
        tile_set(&format!(
            r#"<transformations rotate="1"/>{}"#,
            terrain("mixed", &["1,1,1,1,1,1,1,1", "0x12"])
        )),
    );
    let words = [
        "",
        "0",
        "1",
        "-1",
        "3",
        "65535",
        "268435455",
        "2147483647",
        "-2147483648",
        "4294967295",
        "1e99",
        "nan",
        "é",
        "[]",
        "null",
    ];
    let mut codes = Vec::new();
    for (name, _) in iproduct!(["m.tmx", "m.tmj", "t.tsx"], 0..120) {
        let text = desk.text(name);
        let runs = text.chars().chunk_by(char::is_ascii_alphanumeric);
        let mut parts = runs.into_iter().map(|(_, run)| run.collect::<String>()).collect_vec();
        // Most changes are to numbers, which leaves the file well formed.
        let any_part = random.random_range(0..4) == 0;
        let places = parts.iter().positions(|part| any_part || part.parse::<u32>().is_ok()).collect_vec();
        for _ in 0..random.random_range(1..3) {
            parts[places[random.random_range(0..places.len())]] =
                words[random.random_range(0..words.len())].to_owned();
        }
        desk.put(&format!("bad-{name}"), parts.concat());
        let ran = desk.run(&format!(
            "solve bad-{name} --size 2x2 --seed 1 --polish 0 --max-pixels 1000000 -o r.tmx -o r.tmj -o r.png"
        ));
        assert!(ran.code <= 2 && !ran.err.contains("bug"), "{}\n{}", ran.err, parts.concat());
        codes.push(ran.code);
    }
    assert!(codes.contains(&0) && codes.contains(&2));
}

#[test]
fn the_village_has_its_houses() {
    let answer = Desk::new().ask("solve @village.toml --seed 1", 0);
    let doors = names(&answer).into_iter().filter(|name| name.ends_with("+49") || name.ends_with("+52"));
    assert!(doors.count() >= 10);
}

/// The share of pixels in which Tiled's drawing of `map` differs from the picture `ours` by more than rounding.
pub fn difference_from_tiled(desk: &Desk, map: &str, ours: &str) -> f64 {
    let mut command = Command::new("tmxrasterizer");
    // We never blur a tile that is scaled.
    command
        .args(["--no-smoothing", map, "theirs.png"])
        .current_dir(desk.path(""))
        .env("QT_QPA_PLATFORM", "offscreen");
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let [ours, theirs] = [ours, "theirs.png"].map(|name| desk.picture(name));
    assert_eq!(ours.dimensions(), theirs.dimensions(), "{}", desk.text(map));
    let seen = |&Rgba(color): &Rgba<u8>| {
        [0, 1, 2, 3].map(|k| u32::from(color[k]) * if k == 3 { 255 } else { u32::from(color[3]) } / 255)
    };
    let differs =
        |(a, b): &(&Rgba<u8>, &Rgba<u8>)| seen(a).into_iter().zip(seen(b)).any(|(a, b)| a.abs_diff(b) > 2);
    ours.pixels().zip(theirs.pixels()).filter(differs).count() as f64 / ours.pixels().len() as f64
}

#[test]
#[ignore = "needs tmxrasterizer, from Tiled"]
fn our_pictures_look_as_tiled_draws_our_maps() {
    let desk = desk();
    let cells = [
        r#"tilewidth="8" tileheight="8""#,
        r#"tilewidth="12" tileheight="6""#,
        r#"tilewidth="9" tileheight="7""#,
    ];
    let mut faults = Vec::new();
    for (seed, (cell, orientation)) in (0..).zip(iproduct!(cells, orientations())) {
        // Tiled does not round odd isometric cells in any one way.
        if cell == cells[2] && orientation.contains("isometric") {
            continue;
        }
        let mut text = rich_map(&orientation, &mut Random::seed_from_u64(seed)).replacen(cells[0], cell, 1);
        let mut names = vec!["m.tmx", "out/r.tmx"];
        if seed % 2 == 0 {
            // Tiled 1.8 writes `repeatx` to JSON, but does not read it back.
            text = text.replace(r#"repeatx="1""#, "");
            names.push("out/r.tmj");
        }
        desk.put("m.tmx", text);
        copy(&desk, "m.tmx", "-o out/r.tmx -o out/r.tmj -o r.png");
        for name in names {
            let share = difference_from_tiled(&desk, name, "r.png");
            faults.extend((share >= 0.01).then(|| format!("{name} {cell} {orientation}: {share}")));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    for problem in ["@village.toml", "@village/village.tsx", "@hexmap.toml --scale 20"] {
        desk.ask(&format!("solve {problem} --seed 1 -o r.tmx -o r.png"), 0);
        assert!(difference_from_tiled(&desk, "r.tmx", "r.png") < 0.01, "{problem}");
    }
}

#[test]
fn a_hexagonal_map_that_is_turned_keeps_its_tile_set() {
    // The second tile set is taller than its cells, as one with trees is.
    for (height, stays_upright) in [(16, false), (24, true)] {
        let sheet =
            image::RgbaImage::from_fn(28, height, |x, y| image::Rgba([9 * x as u8, 9 * y as u8, 0, 255]));
        let map = format!(
            r#"<map orientation="hexagonal" hexsidelength="8" staggeraxis="y" staggerindex="odd" width="4" height="2" tilewidth="14" tileheight="16">
            <tileset firstgid="1" name="t" tilewidth="14" tileheight="{height}" tilecount="2" columns="2"><image source="t.png" width="28" height="{height}"/></tileset>
            <layer name="l" width="4" height="2"><data encoding="csv">1,1,2,2,1,1,2,1</data></layer></map>"#
        );
        let desk = Desk::new().with("t.png", png(sheet)).with("m.tmx", map);
        let ran = desk.run("solve m.tmx --size 6x6 --kernel none --symmetry 12 --seed 1 -o out.tmx");
        assert_eq!((ran.code, ran.err.contains("stay upright")), (0, stays_upright), "{}", ran.err);
        assert_eq!(desk.text("out.tmx").matches("<tileset").count(), 1);
        assert!(!desk.path("out.tileset.png").exists());
    }
}
