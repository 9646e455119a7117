//! Bad input exits 2 with the file, the place and the cause, and loses nothing.

use rand::{RngExt, SeedableRng};

use crate::{DOMINOES, Desk, png};

#[test]
fn a_bad_problem_names_the_file_the_line_and_the_cause() {
    let desk = Desk::new();
    let cases: [(&str, &[&str]); 14] = [
        ("wieght = 2", &["bad.toml:9", "unknown key `wieght`", "did you mean `weight`"]),
        ("weight = -1", &["bad.toml:9", "tiles[0].weight"]),
        ("weight = nan", &["bad.toml:9", "tiles[0].weight"]),
        ("[[forbid]]\na = 'domnio'\nb = '*'", &["bad.toml:10", "forbid[0].a", "did you mean \"domino\""]),
        (
            "[[forbid]]\na = '*'\nb = '*'\ndirections = ['left']",
            &["bad.toml:12", "no direction \"left\"", "east"],
        ),
        ("[[tiles]]\nname = 'split'\nshape = '#.#'", &["bad.toml:11", "tiles[1].shape", "2 pieces"]),
        ("[[tiles]]\nname = 'domino'", &["bad.toml:10", "name of its own"]),
        ("[[tiles]]\nname = 'red'\ncolor = 'red'", &["bad.toml:11", "#rrggbb"]),
        ("[[learn.samples]]\ntext = 'ddd'", &["bad.toml:9", "learn.samples[0]", "cannot be cut", "[0, 0]"]),
        ("[[learn.samples]]\ntext = 'ddx'", &["bad.toml:9", "symbol 'x'", "[2, 0]"]),
        (
            "[learn]\nkernel = [5, 1]\nsamples = [{ text = 'dddddd' }]",
            &["bad.toml:10", "larger than the grid"],
        ),
        (
            "[learn]\nkernel = [3, 3]\nsamples = [{ text = 'dddddd' }]",
            &["bad.toml:10", "larger than every sample"],
        ),
        ("[[constraints]]\ntype = 'connected'\ntiles = '*'\nmax = 3", &["bad.toml:12", "constraints[0].max"]),
        ("[[learn.samples]]\nfile = 'gone.png'", &["bad.toml:10", "gone.png"]),
    ];
    for (extra, words) in cases {
        desk.put("bad.toml", format!("{DOMINOES}{extra}"));
        desk.refuses("solve bad.toml", words);
    }
    desk.put("new.toml", "format = 2\nnovelty = true");
    desk.refuses("solve new.toml", &["format 2 is newer"]);
    desk.put(
        "bad.json",
        "{\"size\": [2, 2],\n\"tiles\": [{\"name\": \"a\"},\n{\"name\": \"b\",\n\"shape\": \"#.#\"}]}",
    );
    assert_eq!(desk.ask("solve bad.json", 2)["line"], 4);
    desk.refuses("solve dominoes.toml --kernel 3", &["--kernel does not apply"]);
}

#[test]
fn each_limit_names_the_flag_that_raises_it() {
    let rng = &mut rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    let photo = image::RgbImage::from_fn(200, 200, |_, _| image::Rgb(rng.random()));
    let noise = image::GrayImage::from_fn(200, 200, |_, _| image::Luma([rng.random()]));
    let desk = Desk::new().with("photo.png", png(photo)).with("noise.png", png(noise));
    desk.put("huge.toml", DOMINOES.replace("box = [2, 1]", "box = [100000, 100000, 100000]"));
    desk.put("loop.toml", "size = [1, 1]\ntiles = [{ name = 'a', interior = 'loop.toml' }]");
    desk.refuses("solve dominoes.toml --size 1000000x1000000x1000", &["--max-cells"]);
    desk.refuses("solve huge.toml", &["huge.toml:7", "--max-tile-volume"]);
    desk.refuses("solve photo.png", &["photograph", "--max-atoms"]);
    desk.refuses("solve noise.png", &["--max-patterns"]);
    desk.refuses("solve loop.toml", &["circle", "--max-nesting"]);
    desk.refuses("solve dominoes.toml --size 400x400 --scale 4096 -o big.png", &["--max-pixels"]);
    desk.refuses("solve dominoes.toml --max-file-bytes 10", &["--max-file-bytes"]);
    desk.refuses("solve dominoes.toml --max-domain-bytes 10", &["--max-domain-bytes"]);
    desk.refuses("dimacs dominoes.toml --max-clauses 10 -o f.cnf", &["--max-clauses"]);
    desk.ask("solve dominoes.toml --max-cells 16", 0);
}

#[test]
fn an_output_never_replaces_an_input_and_a_failure_writes_nothing() {
    let desk = Desk::new()
        .with("sample.txt", "ab\nba\n")
        .with("learn.toml", "size = [4, 4]\nlearn.samples = [{ file = 'sample.txt' }]")
        .with("old.txt", "old");
    desk.refuses("solve sample.txt -o ./sample.txt", &["one of the inputs"]);
    desk.refuses("solve learn.toml -o sample.txt", &["one of the inputs"]);
    desk.refuses("dimacs learn.toml -o learn.toml", &["one of the inputs"]);
    desk.refuses("solve learn.toml -o old.txt -o result.bmp", &[".png"]);
    desk.refuses("solve learn.toml -o old.txt -o nowhere/result.png", &["folder does not exist"]);
    desk.refuses("solve learn.toml -o old.txt -o result.png --max-pixels 5", &["--max-pixels"]);
    desk.ask("solve dominoes.toml --size 3x3 -o old.txt", 1);
    assert_eq!((desk.text("sample.txt").as_str(), desk.text("old.txt").as_str()), ("ab\nba\n", "old"));
    assert_eq!(std::fs::read_dir(desk.0.path()).unwrap().count(), 4);
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let (desk, (reader, writer)) = (Desk::new(), std::io::pipe().unwrap());
    drop(reader);
    let output = desk.command("solve dominoes.toml --size 100x100 --json").stdout(writer).output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

/// Every format is read in this process after random damage. A panic fails the test.
#[test]
fn damaged_files_are_errors_or_results_and_never_panics() {
    let desk = Desk::new();
    desk.ask("solve @pipes.toml --size 4x4 -o s.png -o s.tmx -o s.csv -o s.txt -o s.json", 0);
    desk.ask("solve dominoes.toml --size 2x2x2 -o s.vox", 0);
    let example = |name: &str| std::fs::read(format!("{}/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let problems = ["rules", "learned", "graph", "nested", "assembly"]
        .map(|name| ("toml", example(&format!("tests/released/format-1/{name}.toml"))));
    let saved = ["png", "tmx", "csv", "txt", "json", "vox"]
        .map(|kind| (kind, std::fs::read(desk.path(&format!("s.{kind}"))).unwrap()));
    let (rng, mut refused) = (&mut rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1), 0);
    let pipes = nutwfc::Problem::load(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/pipes.toml")).unwrap();
    let options = nutwfc::Options::new().seed(1).timeout(std::time::Duration::from_millis(20));
    let rounds = std::env::var("NUTWFC_CASES").map_or(150, |cases| cases.parse().unwrap());
    for ((kind, clean), _) in itertools::iproduct!(
        problems.into_iter().chain(saved).chain([("dot", example("examples/petersen.dot"))]),
        0..rounds
    ) {
        let mut bytes = clean.clone();
        let digits: Vec<usize> = (0..bytes.len()).filter(|&at| bytes[at].is_ascii_digit()).collect();
        let at = rng.random_range(0..bytes.len());
        match rng.random_range(0..5) {
            0 => bytes.truncate(at),
            1 => bytes[at] = rng.random(),
            2 => drop(bytes.remove(at)),
            _ => {
                let at = digits.get(rng.random_range(0..digits.len().max(1))).copied().unwrap_or(at);
                bytes.splice(
                    at..=at,
                    ["0", "-1", "7", "2147483647", "-2147483648", "4294967295", "268435456"]
                        [rng.random_range(0..7)]
                    .bytes(),
                );
            }
        }
        let (path, text) =
            (desk.path(&format!("damaged.{kind}")), String::from_utf8_lossy(&bytes).into_owned());
        std::fs::write(&path, &bytes).unwrap();
        let solve = |problem: nutwfc::Problem| nutwfc::Solver::new(&problem)?.solve(&options).map(drop);
        let result = match kind {
            "toml" => nutwfc::Problem::load(&path)
                .and_then(solve)
                .or_else(|_| nutwfc::Assembly::load(&path)?.solve(&options).map(drop)),
            "json" => nutwfc::Solution::from_json(&text, &pipes)
                .and_then(|found| nutwfc::verify(&pipes.clone().resized(found.size()), &found))
                .map(drop),
            "dot" => nutwfc::Graph::from_dot(&text).map(drop),
            _ => nutwfc::Sample::load(&path).and_then(|sample| {
                solve(nutwfc::Problem::new([3, 3]).learn(nutwfc::Learn::adjacency().sample(sample)))
            }),
        };
        assert!(
            result.as_ref().err().is_none_or(|error| error.kind() != nutwfc::ErrorKind::Internal),
            "{result:?}\n{text}"
        );
        refused += usize::from(result.is_err());
    }
    assert!(refused > rounds * 4);
}

#[test]
fn likely_slips_are_warnings() {
    let desk = Desk::new();
    let cases = [
        ("[[tiles]]\nname = 'T'\nshape = \" # \\n###\"", "spaces before a row are ignored"),
        ("[[tiles]]\nname = 'p'\nsockets = { east = 'pipe', west = 'pipes' }", "is one misspelt"),
        ("[[forbid]]\na = '*'\nb = '*'\ndirections = 'up'", "a flat grid has no up or down"),
        ("[[constraints]]\ntype = 'count'\ntiles = '*'", "asks for nothing"),
        ("[[constraints]]\ntype = 'path'\ntiles = '*'\nfrom = [0, 0]\nto = [4, 4]", "outside the grid"),
        ("[[constraints]]\ntype = 'place'\ntile = 'domino'\nat = [3, 0]", "outside the grid"),
    ];
    for (extra, warning) in cases {
        desk.put("slip.toml", format!("{DOMINOES}{extra}"));
        let ran = desk.run("check slip.toml");
        assert!(ran.code < 2 && ran.err.contains(warning), "{extra}: {}", ran.err);
    }
    assert!(desk.run("info @hut.toml --size 20x14").err.contains("has one layer"));
    assert!(desk.ask("solve dominoes.toml --bogus", 2)["error"].as_str().unwrap().contains("--bogus"));
}

#[test]
fn a_tile_set_that_claims_endless_tiles_is_refused() {
    let desk = Desk::new();
    desk.ask("solve dominoes.toml -o s.tmx", 0);
    desk.put("s.tmx", desk.text("s.tmx").replace("tilecount=\"", "tilecount=\"99999999"));
    desk.refuses("solve s.tmx", &["at most 1048576 tiles"]);
}

#[test]
fn another_programs_file_gets_advice() {
    let desk = Desk::new().with("a.ldtk", "{ \"levels\": [] }").with("a.lvl", "X-X\n").with("a.map", "X-X\n");
    desk.refuses("solve a.ldtk", &["a.ldtk", "LDtk", ".tmx"]);
    desk.refuses("solve a.lvl --kernel 2", &["a.lvl", ".txt"]);
    desk.refuses("init a.lvl", &["a.lvl", ".txt"]);
    desk.refuses("solve a.map", &["a.map:1", "read as TOML", ".png, .txt"]);
    desk.put("problem.lvl", DOMINOES);
    desk.ask("solve problem.lvl", 0);
}

#[test]
fn control_characters_in_names_are_escaped() {
    let name = r#""a\u001b[2J\nb\u009b""#;
    let tiles = format!("size = [3, 1]\ntiles = [{{ name = {name}, box = [2, 1] }}]");
    let desk = Desk::new()
        .with("none.toml", &tiles)
        .with("slip.toml", format!("{tiles}\nforbid = [{{ a = 'zzzz', b = '*' }}]"))
        .with("parts.toml", format!("components = [{{ name = {name}, problem = 'dominoes.toml' }}]"));
    let commands = [
        "check none.toml --tiles",
        "info none.toml",
        "solve none.toml --size 2x1",
        "solve slip.toml",
        "info parts.toml",
        "info none.toml --json",
    ];
    for command in commands {
        let ran = desk.run(command);
        let printed = ran.out + &ran.err;
        assert!(
            printed.contains(r"[2J\nb\u") && !printed.contains(['\x1b', '\u{9b}']),
            "{command}: {printed:?}"
        );
    }
}
