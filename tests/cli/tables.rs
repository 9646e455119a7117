//! .txt and .csv, read as their authors meant them.

use serde_json::json;

use crate::Desk;

fn tile_names(desk: &Desk, file: &str) -> Vec<String> {
    let info = desk.ask(&format!("info {file} --kernel none"), 0);
    info["tile_list"]
        .as_array()
        .unwrap()
        .iter()
        .map(|tile| tile["name"].as_str().unwrap().to_owned())
        .collect()
}

#[test]
fn empty_fields_keep_a_start_drawing_in_place() {
    let tiles = "tiles = [{ name = 'a' }, { name = 'b', weight = 0 }]";
    let desk = Desk::new().with("p.toml", format!("size = [3, 3]\nstart.file = 's.csv'\n{tiles}"));
    let cases = [
        (",,b\n,,b\n", "aab\naab\naaa\n"),
        (",,\n,b,\n", "aaa\naba\naaa\n"),
        ("b;;\n;;\n;;b\n", "baa\naaa\naab\n"),
        ("\t\tb\n\t\tb\n", "aab\naab\naaa\n"),
        (",b,\n,b\n", "aba\naba\naaa\n"),
    ];
    for (start, result) in cases {
        desk.put("s.csv", start);
        desk.ask("solve p.toml -o out.txt", 0);
        assert_eq!(desk.text("out.txt"), result, "{start:?}");
    }
    desk.put("p.toml", format!("start.file = 's.csv'\n{tiles}"));
    desk.put("s.csv", "b,,\n,,\n");
    assert_eq!(desk.ask("info p.toml", 0)["size"], json!([3, 2, 1]));
}

#[test]
fn the_separator_is_the_one_that_fits_and_a_tie_is_refused() {
    let desk = Desk::new();
    let cases = [
        ("sep=;\n0,0;1,0\n1,0;0,0\n", ["0,0", "1,0"]),
        ("a,b,c;d\nd;d\n", ["a,b,c", "d"]),
        ("5\";b\nb;b\n", ["5\"", "b"]),
        ("a|b,c\nc,c\n", ["a|b", "c"]),
        ("a, \"b;c\"\na,\ta\n", ["a", "b;c"]),
    ];
    for (text, names) in cases {
        desk.put("s.csv", text);
        assert_eq!(tile_names(&desk, "s.csv"), names);
    }
    desk.put("s.csv", "0,0;1,0\n1,0;0,0\n");
    desk.refuses("info s.csv", &["s.csv", "ambiguous", "sep=;"]);
    desk.put("s.csv", "a,b\n\"a,b\nb,a\n");
    desk.refuses("info s.csv", &["s.csv:2", "never closed"]);
}

#[test]
fn the_space_tile_survives_a_csv() {
    let desk = Desk::new().with("s.txt", "# |\n | \n# #\n");
    desk.ask("solve s.txt --size 3x3 --kernel 3 -o o.csv", 0);
    assert_eq!(tile_names(&desk, "o.csv"), ["#", " ", "|"]);
}

#[test]
fn a_cell_is_a_grapheme() {
    let text = "🌲⛰️👩‍🌾\n🇳🇱🇳🇱⛰️\n";
    let desk = Desk::new().with("s.txt", text);
    assert_eq!(tile_names(&desk, "s.txt"), ["🌲", "⛰️", "👩‍🌾", "🇳🇱"]);
    desk.ask("solve s.txt --size 3x2 --kernel 3x2 -o out.txt", 0);
    assert_eq!(desk.text("out.txt"), text);

    let tiles = "[{ name = 'range', shape = '⛰️⛰️', symbol = '⛰️' }, { name = 'farm', shape = '👩‍🌾', legend = { '👩‍🌾' = '' } }]";
    desk.put("p.toml", format!("start.text = '?⛰️👩‍🌾'\ntiles = {tiles}"));
    desk.ask("solve p.toml -o out.txt", 0);
    assert_eq!(desk.text("out.txt"), "⛰️⛰️👩‍🌾\n");
}

#[test]
fn composed_and_decomposed_accents_are_one_name() {
    let desk = Desk::new().with("s.txt", "e\u{301}\u{e9}\n").with("s.csv", "pre\u{301},pr\u{e9}\n");
    assert_eq!(tile_names(&desk, "s.txt"), ["\u{e9}"]);
    assert_eq!(tile_names(&desk, "s.csv"), ["pr\u{e9}"]);
    desk.put("p.toml", "start.file = 's.csv'\ntiles = [{ name = 'pre\u{301}' }, { name = 'other' }]");
    assert_eq!(desk.ask("count p.toml", 0)["count"], 1);
}

#[test]
fn a_control_character_is_no_symbol() {
    let desk = Desk::new()
        .with("p.toml", "size = [2, 2]\n[[tiles]]\nname = 'a'\nsymbol = \"\\n\"")
        .with("escape.txt", "ab\na\x1b\n")
        .with("tabs.txt", "a\tb\nb\ta\n");
    desk.refuses("solve p.toml", &["p.toml:4", "tiles[0].symbol", "control character"]);
    desk.refuses("solve escape.txt", &["escape.txt:2", "control character"]);
    desk.refuses("solve tabs.txt", &["tabs.txt:1", ".csv"]);
}

#[test]
fn text_that_would_read_back_differently_gets_a_warning() {
    let desk = Desk::new().with("s.csv", "\" \",a\n\" \",a\n");
    assert!(desk.run("solve s.csv --size 2x2 -o out.txt").err.contains("would read differently"));
    assert!(desk.run("info out.txt --kernel none").err.contains("white space around the rows"));
}

#[test]
fn a_question_mark_is_a_tile_where_another_mark_or_none_is_named() {
    let desk = Desk::new()
        .with("level.txt", "-?-\n-*-\nXXX\n")
        .with("level.csv", "-,?,-\n-,*,-\nX,X,X\n")
        .with("p.toml", "size = [3, 3]\n[[learn.samples]]\ntext = \"-?-\\n-*-\\nXXX\"\nunknown = '*'\n");
    let tiles = |line: &str| {
        let listed = desk.ask(&format!("info {line}"), 0)["tile_list"].as_array().unwrap().clone();
        listed.iter().map(|tile| tile["name"].as_str().unwrap()).collect::<String>()
    };
    for file in ["level.txt", "level.csv"] {
        let flags = ["", "--unknown none", "--unknown '*'"];
        assert_eq!(flags.map(|flag| tiles(&format!("{file} --kernel none {flag}"))), ["-*X", "-?*X", "-?X"]);
    }
    assert_eq!(tiles("p.toml"), "-?X");
    desk.ask("init level.txt --unknown none", 0);
    assert_eq!(tiles("level.toml"), "-?*X");
    assert!(desk.run("info level.txt --kernel none").err.contains("--unknown none"));
    desk.refuses("info level.txt --unknown nothing", &["one character"]);
    desk.refuses("info @art/island.png --unknown none", &["only a text or a table"]);
}
