//! The files that people already have, however they saved them.

use image::{DynamicImage, Rgba, RgbaImage};
use serde_json::{Value, json};

use crate::{DOMINOES, Desk, png};

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// The ways that any text file may be saved.
fn savings(text: &str) -> Vec<Vec<u8>> {
    let (marked, lines) = (format!("\u{feff}{text}"), |before: &str, after: &str| {
        text.lines().map(|line| format!("{before}{line}{after}")).collect::<String>()
    });
    let plain = [
        marked.clone(),
        lines("", "\r\n"),
        lines("", "\r"),
        lines("  ", "\n"),
        lines("\t", "\n"),
        lines("", "  \n"),
        format!("\n{text}\n\n"),
        text.trim_end().to_owned(),
    ];
    plain
        .into_iter()
        .map(String::into_bytes)
        .chain([
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(text, u16::to_le_bytes),
        ])
        .collect()
}

#[track_caller]
fn all_alike(
    desk: &Desk,
    name: &str,
    flags: &str,
    clean: &[u8],
    others: impl IntoIterator<Item = Vec<u8>>,
) -> Value {
    let solve = |name: &str, bytes: &[u8]| {
        desk.put(name, bytes);
        desk.ask(&format!("solve {name} --seed 1 {flags}"), 0)
    };
    let expected = solve(name, clean);
    others.into_iter().for_each(|other| {
        assert_eq!(solve(&name.to_uppercase(), &other), expected, "{:?}", String::from_utf8_lossy(&other))
    });
    expected
}

const MAP: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<map version="1.10" orientation="orthogonal" width="2" height="2" tilewidth="2" tileheight="2" infinite="0">
 <tileset firstgid="5" name="set" tilewidth="2" tileheight="2" tilecount="2" columns="2"><image source="set.png" width="4" height="2"/></tileset>
 <layer id="1" name="ground" width="2" height="2"><data encoding="csv">
5,2147483654,
536870917,0
</data></layer>
</map>
"#;

fn sheet() -> Vec<u8> {
    png(RgbaImage::from_fn(4, 2, |x, y| Rgba([60 * x as u8, 200 * y as u8, 9, 255])))
}

#[test]
fn text_files_give_the_same_however_they_are_saved() {
    let desk = Desk::new().with("set.png", sheet());
    let problem = format!(
        "{DOMINOES}\n[[tiles]]\nname = \"угол 角\"\nsymbol = \"角\"\nshape = \"\"\"\n#.\n##\n\"\"\"\n"
    );
    let files = [
        ("p.toml", "", problem.as_str()),
        ("p.json", "", "{\n\"size\": [4, 4],\n\"tiles\": [{\"name\": \"é\"}, {\"name\": \"b\"}]\n}\n"),
        ("s.txt", "--size 8x8 --periodic", "####\n#  #\n# é#\n####\n"),
        ("s.csv", "--size 6x6 --periodic", "sea,sea,\"sand, wet\"\nsea,草,草\n"),
        ("s.tmx", "--size 4x4 --periodic", MAP),
    ];
    for (name, flags, text) in files {
        all_alike(&desk, name, flags, text.as_bytes(), savings(text));
    }
    let tables = [
        "1;2;-1\n2;2;1\n",
        "1\t2\t-1\n2\t2\t1\n",
        "1, 2, -1,\n2, 2, 1\n",
        "sep=;\n1;2;-1\n\n2;2;1\n;;\n",
        "\"1\",\"2\",\"-1\"\n2,2,1",
    ];
    all_alike(&desk, "n.csv", "--size 6x6 --periodic", b"1,2,-1\n2,2,1\n", tables.map(Vec::from));
}

#[test]
fn a_space_is_a_cell_even_at_the_edge() {
    let desk = Desk::new();
    for text in [" # \n###\n", "   \n###\n", "#  \n # \n"] {
        desk.put("s.txt", text);
        desk.ask("solve s.txt --size 3x2 --kernel 3x2 -o out.txt", 0);
        assert_eq!(desk.text("out.txt"), text);
    }
}

#[test]
fn pictures_give_the_same_at_any_depth_and_with_any_invisible_colour() {
    let desk = Desk::new();
    let picture = |hidden: fn(u32) -> u8| {
        RgbaImage::from_fn(4, 4, |x, y| {
            if x == y { Rgba([hidden(x), 0, 0, 0]) } else { Rgba([80 * (x % 2) as u8; 4].map(|v| v + 50)) }
        })
    };
    let clean = DynamicImage::from(picture(|_| 0));
    let others = [
        png(picture(|x| 50 * x as u8)),
        png(clean.to_rgba16()),
        png(clean.to_luma_alpha8()),
        png(clean.to_luma_alpha16()),
    ];
    all_alike(&desk, "s.png", "--size 8x8 --periodic", &png(clean), others);
    desk.put(
        "p.toml",
        "size = [2, 2]\ntiles = [{ name = 'a', color = '#AA00FF' }]\nlearn.samples = [{ file = 'A.PNG' }]",
    );
    desk.put("A.PNG", png(RgbaImage::from_pixel(2, 2, Rgba([0xaa, 0, 0xff, 255]))));
    desk.ask("solve p.toml", 0);
}

#[test]
fn an_ambiguous_file_is_refused_with_the_cause() {
    let desk = Desk::new().with("set.png", sheet());
    let layers = MAP.replace("</map>", r#"<layer id="2" name="trees" width="2" height="2"><data encoding="csv">5,5,5,5</data></layer></map>"#);
    let cases: [(&str, Vec<u8>, &[&str]); 5] = [
        ("s.txt", "###\n#\n###".into(), &["s.txt", "ragged", "row 2"]),
        ("s.csv", "a,b,c\na,b\n".into(), &["ragged", "row 2"]),
        ("s.txt", b"ab\na\xe9".into(), &["s.txt:2", "UTF-8"]),
        ("s.png", b"\xff\xd8\xff".into(), &["JPEG"]),
        ("s.tmx", MAP.replace("orthogonal", "round").into(), &["s.tmx:2", "round", "hexagonal"]),
    ];
    for (name, bytes, words) in cases {
        desk.put(name, bytes);
        desk.refuses(&format!("solve {name}"), words);
    }
    desk.put("s.tmx", layers);
    assert_eq!(desk.ask("info s.tmx --layer trees", 0)["tiles"], 1);
}

#[test]
fn a_tiled_map_keeps_its_tile_set_and_its_flips() {
    let desk = Desk::new().with("maps/set.png", sheet()).with("maps/s.tmx", MAP).with("out/keep", "");
    desk.ask("solve maps/s.tmx --size 2x2 -o out/r.tmx -o out/r.png", 0);
    let map = tiled::Loader::new().load_tmx_map(desk.path("out/r.tmx")).unwrap();
    let layer = map.get_layer(0).unwrap().as_tile_layer().unwrap();
    let tiles = [(0, 0), (1, 0), (0, 1), (1, 1)]
        .map(|(x, y)| layer.get_tile(x, y).map(|tile| (tile.id(), tile.flip_h, tile.flip_v, tile.flip_d)));
    assert_eq!(
        tiles,
        [Some((0, false, false, false)), Some((1, true, false, false)), Some((0, false, false, true)), None]
    );
    assert!(map.tilesets()[0].image.as_ref().unwrap().source.is_file());
    let drawn = desk.picture("out/r.png");
    assert_eq!(
        [(2, 0), (1, 2), (3, 3)].map(|(x, y)| drawn.get_pixel(x, y).0),
        [[180, 0, 9, 255], [0, 200, 9, 255], [0; 4]]
    );
}

#[test]
fn a_screenshot_is_cut_into_tiles_and_drawn_with_them() {
    let shot = RgbaImage::from_fn(8, 4, |x, y| Rgba([(x % 4) as u8 * 60, (y % 2) as u8 * 200, 0, 255]));
    let desk = Desk::new().with("shot.png", png(shot.clone()));
    assert_eq!(desk.ask("info shot.png --tile-size 2", 0)["tiles"], 2);
    desk.ask("solve shot.png --tile-size 2 --size 4x2 --kernel 4x2 -o out.png", 0);
    assert_eq!(desk.picture("out.png"), shot);
    desk.refuses("solve shot.png --tile-size 3", &["whole number"]);
}

#[test]
fn art_turns_with_its_tile_and_a_mask_and_a_start_picture_fix_cells() {
    let (red, blue, black) = (Rgba([255, 0, 0, 255]), Rgba([0, 0, 255, 255]), Rgba([0, 0, 0, 255]));
    let desk = Desk::new()
        .with("art.png", png(RgbaImage::from_fn(4, 2, |x, y| if (x, y) == (3, 0) { red } else { blue })));
    desk.put("p.toml", "size = [1, 2]\ntiles = [{ name = 't', box = [2, 1], rotations = 'z', art = 'art.png' }]\nconstraints = [{ type = 'place', tile = 't', at = [0, 0], orientation = 1 }]");
    assert_eq!(desk.ask("solve p.toml -o out.png", 0)["placements"][0]["orientation"], 1);
    assert_eq!(
        desk.picture("out.png"),
        RgbaImage::from_fn(2, 4, |x, y| if (x, y) == (0, 0) { red } else { blue })
    );

    desk.put("mask.png", png(RgbaImage::from_fn(3, 1, |x, _| if x == 1 { black } else { Rgba([255; 4]) })));
    desk.put("start.png", png(RgbaImage::from_fn(3, 1, |x, _| if x == 0 { blue } else { Rgba([0; 4]) })));
    desk.put("p.toml", "mask = 'mask.png'\nstart.file = 'start.png'\ntiles = [{ name = 'r', color = '#ff0000' }, { name = 'b', color = '#0000ff', weight = 0 }]");
    desk.ask("solve p.toml -o out.txt", 0);
    assert_eq!((desk.text("out.txt").as_str(), &desk.ask("count p.toml", 0)["count"]), ("b?r\n", &json!(2)));
}

const SET: &str = r#"<set><tiles><tile name="bend" symmetry="L" weight="2.5"/><tile name="blank"/><tile name="flag" symmetry="F"/></tiles>
<neighbors><neighbor left="bend" right="bend 1"/><neighbor left="bend 1" right="blank"/><neighbor left="blank" right="blank"/><neighbor left="flag" right="blank"/></neighbors>
<subsets><subset name="Loops"><tile name="bend"/><tile name="blank"/></subset></subsets></set>"#;

#[test]
fn gumins_tile_sets_and_lists_run() {
    let corner =
        png(RgbaImage::from_fn(2, 2, |x, y| Rgba([if (x, y) == (1, 0) { 255 } else { 0 }, 0, 0, 255])));
    let desk = Desk::new().with("tilesets/Pipes.xml", SET).with(
        "samples/Check.png",
        png(RgbaImage::from_fn(2, 2, |x, y| Rgba([255 * ((x + y) % 2) as u8, 0, 0, 255]))),
    );
    ["bend", "blank", "flag"]
        .iter()
        .for_each(|name| desk.put(&format!("tilesets/Pipes/{name}.png"), &corner));
    assert_eq!(
        [("", 13), ("--subset Loops", 5)]
            .map(|(flags, tiles)| desk.ask(&format!("info tilesets/Pipes.xml {flags}"), 0)["tiles"] == tiles),
        [true; 2]
    );
    // In a row: two bends face to face in two ways, a bend's back to a blank in four, and two blanks.
    assert_eq!(desk.ask("count tilesets/Pipes.xml --subset Loops --size 2x1", 0)["count"], 2 + 4 + 1);
    assert_eq!(desk.ask("count tilesets/Pipes.xml --subset Loops --size 1x2", 0)["count"], 7);
    desk.put("samples.xml", r#"<samples><overlapping name="Check" N="2" size="6" periodic="True" screenshots="1" limit="0"/>
        <overlapping name="Check" N="2" size="5" periodic="True"/><simpletiled name="Pipes" subset="Loops" width="4" height="3" textOutput="True"/></samples>"#);
    let done = desk.ask("batch samples.xml -o out --seed 1", 0);
    assert_eq!([0, 1, 2].map(|entry| done["entries"][entry]["files"].as_array().unwrap().len()), [2, 0, 4]);
    assert_eq!(
        (&done["entries"][1]["status"], desk.picture("out/03-Pipes-2.png").dimensions()),
        (&json!("unsatisfiable"), (8, 6))
    );
    assert_eq!(desk.picture("out/01-Check-1-limit.png").get_pixel(0, 0).0, [128, 0, 0, 255]);
}

fn pipes() -> Desk {
    let desk = Desk::new().with("tilesets/Pipes.xml", SET);
    for name in ["bend", "blank", "flag"] {
        desk.put(
            &format!("tilesets/Pipes/{name}.png"),
            png(RgbaImage::from_fn(48, 48, |x, y| Rgba([5 * x as u8, 5 * y as u8, name.as_bytes()[1], 255]))),
        );
    }
    desk
}

#[test]
fn init_writes_a_file_in_which_a_tile_set_can_be_constrained() {
    let desk = pipes().with("problems/keep", "");
    desk.ask("init tilesets/Pipes.xml --subset Loops --size 2x1 -o problems/p.toml", 0);
    let text = desk.text("problems/p.toml");
    assert!(text.contains("tileset = \"../tilesets/Pipes.xml\"") && text.contains("\"bend 3\""), "{text}");
    assert_eq!(desk.ask("count problems/p.toml", 0)["count"], 7);
    desk.put("problems/p.toml", text + "[[constraints]]\ntype = 'never'\ntiles = 'blank 0'");
    assert_eq!(desk.ask("count problems/p.toml", 0)["count"], 2);
    desk.refuses("init tilesets/Pipes.xml --kernel 2", &["--kernel does not apply"]);
    desk.put("p.toml", "size = [2, 1]\ntileset = 'tilesets/Pipes.xml'\nsubset = 'Loop'");
    desk.refuses("count p.toml", &["did you mean \"Loops\""]);
}

#[test]
fn init_keeps_the_sides() {
    let desk = Desk::new().with("s.txt", "aaa\naaa\naaa\n");
    desk.ask("init s.txt --sides north,west", 0);
    assert!(desk.text("s.toml").contains("sides = [\"north\", \"west\"]"));
    desk.ask("solve s.toml", 0);
}

#[test]
fn batch_skips_unknown_elements_and_goes_by_entropy() {
    let entry = |heuristic: &str| {
        format!(
            r#"<simpletiled name="Pipes" subset="Loops" size="6" screenshots="1" textOutput="True" {heuristic}/>"#
        )
    };
    let list = format!("<samples>\n<voxel name='x'/>{}{}</samples>", entry(""), entry("heuristic='Entropy'"));
    let desk = pipes().with("samples.xml", list);
    let ran = desk.run("batch samples.xml -o out --seed 1");
    assert!(ran.code == 0 && ran.err.contains("line 2: <voxel> is skipped"), "{}", ran.err);
    assert_eq!(desk.text("out/01-Pipes-1.txt"), desk.text("out/02-Pipes-1.txt"));

    let picture = RgbaImage::from_fn(5, 5, |x, y| Rgba([100 * (x * y % 3) as u8, 0, 0, 255]));
    desk.put("samples/S.png", png(picture));
    let entry = |heuristic: &str| {
        format!(r#"<overlapping name="S" N="2" size="12" screenshots="1" textOutput="True" {heuristic}/>"#)
    };
    desk.put("samples.xml", format!("<samples>{}{}</samples>", entry(""), entry("heuristic='Entropy'")));
    desk.ask("batch samples.xml -o out --seed 1", 0);
    assert_eq!(desk.text("out/01-S-1.txt"), desk.text("out/02-S-1.txt"));
}

#[test]
fn an_animation_of_large_art_is_shrunk_and_changes_no_result() {
    let desk = pipes();
    let solve = "solve tilesets/Pipes.xml --subset Loops --size 32x2 --seed 1";
    let plain = desk.ask(solve, 0);
    assert_eq!(desk.ask(&format!("{solve} -o run.gif"), 0), plain);
    assert_eq!(desk.ask(&format!("{solve} -o timed.gif --timeout 600"), 0), plain);
    assert_eq!(desk.picture("run.gif").dimensions(), (1024, 64));
    assert_eq!(std::fs::read(desk.path("run.gif")).unwrap(), std::fs::read(desk.path("timed.gif")).unwrap());
    assert_eq!(desk.run(&format!("{solve} -o run.gif -v")).err.matches("found a solution").count(), 1);
    desk.ask(&format!("{solve} -o never.gif --timeout 0"), 3);
}

#[test]
fn merging_16_bit_colours_gets_a_warning() {
    let levels = |step: u16| png(image::ImageBuffer::from_fn(3, 3, |x, _| image::Luma([step * x as u16])));
    let desk = Desk::new().with("near.png", levels(1)).with("far.png", levels(1000));
    assert!(desk.run("info near.png").err.contains("16-bit colours were merged"));
    assert_eq!(desk.run("info far.png").err, "");
}
