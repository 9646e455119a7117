//! Working with other programs: SAT solvers, a proof checker, a browser, and Ctrl-C.
#![cfg(unix)]

use std::process::{Command, Stdio};

use itertools::Itertools;

use crate::{Desk, model};

/// No counting argument and no propagation refutes this: it takes a real proof.
const HARD: &str = "tiles = [{ name = 'a' }, { name = 'b' }, { name = 'c' }, { name = 'd' }]\ngraph.cliques.different = [['1', '2', '3', '4', '5']]";

/// Unit propagation alone refutes the formula of this.
const PLAIN: &str = "tiles = [{ name = 'a' }]\ngraph.edges = [['x', 'y', 'different']]";

/// A few studs are needed, and as that is because of a rule, no weights on the cells can show it. Nor can a SAT solver
/// in a lifetime: both blocked corners have one colour.
const BOARD: &str = "size = [20, 20]\nblocked = [{ from = [0, 0] }, { from = [-1, -1] }]\n\
                     tiles = [{ name = 'domino', box = [2, 1], rotations = 'z' }, { name = 'stud' }, { name = 'bare' }]\n\
                     forbid = [{ a = 'bare', b = '*' }]";

/// Refuted by unit propagation, by arc consistency, by counting and by search.
const REFUTED: [&str; 6] = [
    "plain.toml",
    "dominoes.toml --size 1x1",
    "dominoes.toml --size 3x1",
    "@patio.toml --size 10x7",
    "dominoes.toml --size 5x5",
    "hard.toml",
];

const MINISAT_WARNING: &str = "WARNING: for repeatability, setting FPU to use double precision";

fn other(desk: &Desk, line: &str) -> (i32, String) {
    let words = shlex::split(line).unwrap();
    let output = Command::new(&words[0])
        .args(&words[1..])
        .current_dir(desk.0.path())
        .output()
        .unwrap_or_else(|error| panic!("{line}: {error}"));
    (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap())
}

#[test]
fn decode_reads_each_solvers_format_and_refuses_another_problems_model() {
    let desk = Desk::new().with("renamed.toml", crate::DOMINOES.replace("domino", "brick"));
    let size = desk.ask("dimacs dominoes.toml --size 4x2 -o f.cnf", 0);
    assert!(desk.text("f.cnf").contains(&format!("\np cnf {} {}\n", size["variables"], size["clauses"])));
    let model = model(&desk.text("f.cnf"));
    for output in [
        format!("c hello\ns SATISFIABLE\nv {}\nv 0\nc bye\n", model.replace(" -", "\nv -")),
        format!("SAT\r\n{model} 0\r\n"),
        // minisat's result comes before, after or in the middle of what it prints, as its buffer happens to fill.
        format!("SAT\n{model} 0\n{MINISAT_WARNING}\n|  Number of variables: 9 |\n\nSATISFIABLE\n"),
        format!("{MINISAT_WARNING}\nSATISFIABLE\nSAT\n{model} 0\n"),
        format!("{MINISAT_WARNING}\n|  100 |  2SAT\n{model} 0\n7 0 |\nSATISFIABLE\n"),
    ] {
        desk.put("model", output);
        assert_eq!(
            desk.ask("decode dominoes.toml model --size 4x2", 0)["placements"].as_array().unwrap().len(),
            4
        );
    }
    desk.refuses("decode dominoes.toml model --size 2x4", &["another problem"]);
    desk.refuses("decode dominoes.toml model --size 2x2", &["another problem"]);
    desk.refuses("decode renamed.toml model --size 4x2", &["another problem"]);
    for (output, cause) in [
        ("s UNSATISFIABLE", "another problem"),
        ("s SATISFIABLE\nv 1 2", "cut short"),
        ("Segmentation fault", "not a SAT solver's output"),
    ] {
        desk.put("model", output);
        desk.refuses("decode dominoes.toml model", &[cause]);
    }
    desk.put("model", "s UNKNOWN");
    desk.ask("decode dominoes.toml model", 3);
}

#[test]
fn an_external_solver_that_misbehaves_is_an_error_and_never_a_verdict() {
    let desk = Desk::new();
    let cases = [
        ("echo nonsense", "no usable answer"),
        ("echo s UNSATISFIABLE; kill -SEGV $$", "crashed"),
        ("echo s UNSATISFIABLE; exit 1", "crashed"),
        ("echo s UNSATISFIABLE; exit 10", "contradicts"),
        ("echo s SATISFIABLE; echo v 1 0", "does not satisfy"),
    ];
    for (script, cause) in cases {
        desk.put("solver.sh", script);
        desk.refuses("solve dominoes.toml --solver-command 'sh solver.sh {}'", &[cause]);
    }
    desk.refuses("solve dominoes.toml --solver-command 'no-such-solver {}'", &["cannot be run"]);
    desk.refuses("solve dominoes.toml --solver-command 'echo ; touch shell'", &["no usable answer"]);
    assert!(!desk.path("shell").exists());
    desk.ask("solve dominoes.toml --solver-command 'sleep 600' --timeout 0.1", 3);
    desk.put("solver.sh", "echo s UNSATISFIABLE");
    desk.refuses("compare dominoes.toml --solver-command 'sh solver.sh'", &["CONTRADICT"]);
}

#[test]
fn an_interrupt_stops_the_work_and_leaves_the_files() {
    let nodes = (0..20).map(|node| format!("'{node}'")).join(", ");
    let tiles = (0..19).map(|tile| format!("{{ name = '{tile}' }}")).join(", ");
    // The warning for the empty region shows that the search is about to start.
    let idle = "constraints = [{ type = 'never', tiles = '0', region = { nodes = [] } }]";
    let desk = Desk::new()
        .with("p.toml", format!("tiles = [{tiles}]\n{idle}\ngraph.cliques.different = [[{nodes}]]"))
        .with("old.json", "old");
    for flags in ["", "--engine sat --solver splr"] {
        let mut child = desk
            .command(&format!("solve p.toml -o old.json {flags}"))
            .stdout(Stdio::null())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        std::io::Read::read_exact(child.stderr.as_mut().unwrap(), &mut [0]).unwrap();
        other(&desk, &format!("sh -c 'kill -INT {}'", child.id()));
        assert_eq!((child.wait().unwrap().code(), desk.text("old.json").as_str()), (Some(130), "old"));
    }
}

#[test]
fn an_external_solver_may_open_its_standard_output_again() {
    let script = format!("echo SAT > /dev/stdout; cat model >> /dev/stdout; echo '{MINISAT_WARNING}'");
    let desk =
        Desk::new().with("solver.sh", script).with("p.toml", "size = [1, 1]\ntiles = [{ name = 'a' }]");
    desk.put("model", "1 0\n");
    desk.ask("solve p.toml --solver-command 'sh solver.sh {}'", 0);
}

#[test]
fn an_interrupt_gives_the_best_so_far() {
    // The warning for the region outside the grid shows that the search is about to start.
    let idle = "constraints = [{ type = 'never', tiles = 'stud', region = { from = [99, 99] } }]";
    let desk = Desk::new().with("p.toml", format!("{BOARD}\n{idle}"));
    for solver in ["splr", "varisat", "cadical"] {
        // An interrupt that comes before the first solution leaves no file, so a slow machine tries a later one.
        let saved = [1, 4, 16].into_iter().any(|seconds| {
            let mut child = desk
                .command(&format!("solve p.toml --seed 1 --minimize stud --solver {solver} -o {solver}.json"))
                .stdout(Stdio::null())
                .stderr(Stdio::piped())
                .spawn()
                .unwrap();
            std::io::Read::read_exact(child.stderr.as_mut().unwrap(), &mut [0]).unwrap();
            std::thread::sleep(std::time::Duration::from_secs(seconds));
            other(&desk, &format!("sh -c 'kill -INT {}'", child.id()));
            child.wait().unwrap().success()
        });
        assert!(saved, "{solver}");
        desk.ask(&format!("verify p.toml {solver}.json"), 0);
        assert!(desk.text(&format!("{solver}.json")).contains("\"optimal\":false"), "{solver}");
    }
}

#[test]
fn every_proof_ends_with_the_empty_clause() {
    let desk = Desk::new().with("plain.toml", PLAIN).with("hard.toml", HARD);
    for problem in REFUTED {
        desk.ask(&format!("check {problem} --proof proof.drat"), 1);
        assert_eq!(desk.text("proof.drat").lines().last(), Some("0"), "{problem}");
    }
}

#[test]
#[ignore = "needs cadical and minisat"]
fn real_solvers_agree() {
    let desk = Desk::new().with("hard.toml", HARD);
    for (problem, code) in [
        ("dominoes.toml", 0),
        ("@dungeon.toml --size 18x18", 0),
        ("@sudoku-puzzle.toml", 0),
        ("hard.toml", 1),
    ] {
        desk.ask(&format!("dimacs {problem} -o f.cnf"), 0);
        desk.put("cadical.out", other(&desk, "cadical f.cnf").1);
        desk.ask(&format!("decode {problem} cadical.out"), code);
        desk.ask(&format!("solve {problem} --solver-command 'cadical -q {{}}'"), code);
    }
    for (problem, code) in [("dominoes.toml", 0), ("hard.toml", 1)] {
        desk.ask(&format!("dimacs {problem} -o f.cnf"), 0);
        other(&desk, "minisat f.cnf minisat.out");
        desk.ask(&format!("decode {problem} minisat.out"), code);
        desk.put("minisat.out", other(&desk, "minisat f.cnf /dev/stdout").1);
        desk.ask(&format!("decode {problem} minisat.out"), code);
        desk.ask(&format!("solve {problem} --solver-command 'minisat {{}} /dev/stdout'"), code);
    }
}

#[test]
#[ignore = "needs the proof checker rate"]
fn an_independent_checker_accepts_a_proof_and_rejects_a_damaged_one() {
    let desk = Desk::new().with("plain.toml", PLAIN).with("hard.toml", HARD);
    let accepted = || other(&desk, "rate --skip-unit-deletions f.cnf proof.drat").1.contains("s VERIFIED");
    for problem in REFUTED {
        desk.ask(&format!("dimacs {problem} -o f.cnf"), 0);
        assert_eq!(desk.ask(&format!("check {problem} --proof proof.drat"), 1)["proof"], "proof.drat");
        assert!(accepted(), "{problem}");
    }
    let proof = desk.text("proof.drat");
    desk.put("proof.drat", proof.lines().skip(proof.lines().count() - 2).join("\n") + "\n");
    assert!(!accepted());
}

/// Drives the page's own controls, and leaves what it saw in the title.
const DRIVER: &str = r#"<script>
const canvas = view.canvas, pixels = () => { view.draw(); return new Int32Array(view.context.getImageData(0, 0, canvas.width, canvas.height).data.buffer); };
const seen = {}, shot = () => { return pixels().reduce((sum, pixel, at) => pixel ? (sum * 31 + pixel + at) | 0 : sum, 0); };
const covered = () => { return pixels().filter(pixel => pixel).length; };
const fire = (type, more) => canvas.dispatchEvent(new PointerEvent(type, { clientX: 400, clientY: 250, ...more }));
const first = shot(), whole = covered();
seen.drawn = whole > 20000;
fire("pointermove"); seen.named = !tip.hidden && /^\w+ +\[\d+, \d+, \d+\]$/.test(tip.textContent); fire("pointerleave");
canvas.setPointerCapture = () => {};
fire("pointerdown"); fire("pointermove", { clientX: 460 }); fire("pointerup"); fire("pointerleave"); seen.orbits = shot() !== first;
element("reset").click(); seen.resets = shot() === first;
canvas.dispatchEvent(new WheelEvent("wheel", { deltaY: 300 })); seen.zooms = covered() < whole / 2; element("reset").click();
layers.value = 1; readControls(); seen.cuts = covered() < whole && covered() > whole / 2; layers.value = layers.max; readControls();
element("play").click(); seen.replays = covered() < whole / 2;
document.title = JSON.stringify(seen);
</script>"#;

#[test]
#[ignore = "needs chromium"]
fn the_page_works_in_a_browser() {
    let desk = Desk::new();
    desk.ask("solve @forest.toml --seed 1 -o page.html", 0);
    desk.put("page.html", desk.text("page.html") + DRIVER);
    let as_root = if other(&desk, "id -u").1.trim() == "0" { "--no-sandbox" } else { "" };
    let offline = "--disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync";
    let (_, page) = other(
        &desk,
        &format!(
            "chromium --headless {offline} {as_root} --user-data-dir=profile --window-size=800,700 --dump-dom page.html"
        ),
    );
    let seen = ["drawn", "named", "orbits", "resets", "zooms", "cuts", "replays"]
        .map(|key| format!("\"{key}\":true"))
        .join(",");
    assert_eq!(page.split("title>").nth(1), Some(format!("{{{seen}}}</").as_str()));
}

#[test]
fn termination_leaves_no_half_written_file() {
    let desk = Desk::new().with("out/keep", "");
    let files = || std::fs::read_dir(desk.path("out")).unwrap().count();
    let mut child = desk.command("dimacs dominoes.toml --size 1000x1000 -o out/f.cnf").spawn().unwrap();
    while files() == 1 && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    other(&desk, &format!("sh -c 'kill -TERM {}'", child.id()));
    assert_eq!((child.wait().unwrap().code(), files()), (Some(143), 1));
}

#[test]
fn an_output_is_written_through_a_link_to_a_file_not_yet_made() {
    let desk = Desk::new().with("out/keep", "");
    for (link, target) in
        [("first.txt", "out/second.txt"), ("out/second.txt", "made.txt"), ("circle.txt", "circle.txt")]
    {
        std::os::unix::fs::symlink(target, desk.path(link)).unwrap();
    }
    desk.ask("solve dominoes.toml --size 2x1 -o first.txt", 0);
    assert!(desk.path("first.txt").is_symlink() && desk.text("out/made.txt") == "dd\n");
    desk.refuses("solve dominoes.toml -o circle.txt", &["circle.txt", "links run in a circle"]);
}

#[cfg(target_os = "linux")]
#[test]
fn too_little_memory_is_an_error_and_no_abort() {
    let mut header = Vec::new();
    let mut writer = png::Encoder::new(&mut header, 16_000, 16_000).write_header().unwrap();
    writer.write_chunk(png::chunk::IDAT, &[0]).unwrap();
    drop(writer);
    let desk =
        Desk::new().with("huge.png", header).with("huge.csv", ("a,".repeat(5999) + "a\n").repeat(6000));
    let cases = [
        ("info huge.png", "--max-cells"),
        ("info huge.png --tile-size 16", "memory"),
        ("info huge.csv", "--max-cells"),
        ("solve dominoes.toml --size 8x8 --scale 2000 -o o.gif", "memory"),
    ];
    for (command, words) in cases {
        let program = env!("CARGO_BIN_EXE_nutwfc");
        let (code, said) =
            other(&desk, &format!("sh -c 'ulimit -v 2000000; \"$0\" {command} 2>&1' '{program}'"));
        assert!(code == 2 && said.contains(words), "{command}: exit {code}, {said}");
    }
}

#[test]
#[ignore = "needs the proof checker lrat-trim"]
fn an_independent_checker_accepts_an_lrat_proof_and_rejects_a_damaged_one() {
    let desk = Desk::new().with("hard.toml", HARD).with("plain.toml", PLAIN);
    for problem in REFUTED {
        desk.ask(&format!("dimacs {problem} -o f.cnf"), 0);
        desk.ask(&format!("check {problem} --proof f.lrat"), 1);
        assert!(other(&desk, "lrat-trim f.cnf f.lrat").1.contains("s VERIFIED"), "{problem}");
    }
    let proof = desk.text("f.lrat");
    let first = proof.lines().find(|line| !line.contains('d')).unwrap();
    let without_hints = first.split(" 0 ").next().unwrap().to_owned() + " 0 0";
    desk.put("f.lrat", proof.replacen(first, &without_hints, 1));
    assert!(!other(&desk, "lrat-trim f.cnf f.lrat").1.contains("s VERIFIED"));
}

#[test]
#[ignore = "needs python-sat and pyganak, from PyPI"]
fn a_maxsat_solver_finds_our_optimum_and_a_model_counter_our_count() {
    let tiles = "size = [5, 3]\nedges = 'crop'\ntiles = [{ name = 'L', shape = \"#.\\n##\", rotations = 'z' }, { name = 'o' }]\n\
        constraints = [{ type = 'count', tiles = 'o', min = 2, max = 7 }, { type = 'connected', tiles = 'o' }]";
    let counter = "import pyganak, pysat.formula\n\
        counter = pyganak.Counter()\n\
        counter.add_clauses(pysat.formula.CNF(from_file='f.cnf').clauses)\n\
        shown = [line.split()[3:-1] for line in open('f.cnf') if line.startswith('c p show')]\n\
        counter.set_sampling_set([int(word) for line in shown for word in line])\n\
        print('count', counter.count())";
    let desk = Desk::new().with("p.toml", tiles).with("count.py", counter);
    for (goal, style) in [("--minimize L", ""), ("--maximize L", "--vnew"), ("--maximize o", "")] {
        desk.ask(&format!("dimacs p.toml {goal} -o f.wcnf"), 0);
        desk.put("model", other(&desk, &format!("python3 -m pysat.examples.rc2 -vv {style} f.wcnf")).1);
        let placements = desk.ask("decode p.toml model", 0)["placements"].as_array().unwrap().clone();
        let placed =
            placements.iter().filter(|placed| goal.ends_with(placed["tile"].as_str().unwrap())).count();
        assert_eq!(desk.ask(&format!("solve p.toml --seed 1 {goal}"), 0)["objective"], placed, "{goal}");
    }
    for problem in ["p.toml --size 3x3", "dominoes.toml --size 6x6", "@petersen.toml"] {
        desk.ask(&format!("dimacs {problem} -o f.cnf"), 0);
        let ours = format!("count {}", desk.ask(&format!("count {problem}"), 0)["count"]);
        assert!(other(&desk, "python3 count.py").1.lines().any(|line| line == ours), "{problem}: {ours}");
    }
}

#[test]
#[ignore = "takes a minute, and 2 GB"]
fn under_a_cap_of_2_gb_every_command_gives_an_answer_or_a_refusal() {
    let loose = "size = [8, 8]\ntiles = [{ name = 'd', box = [2, 1], rotations = 'z' }, { name = 's' }]\n";
    let with = |constraint: &str| format!("{loose}constraints = [{{ {constraint} }}]");
    let desk = Desk::new()
        .with("p.toml", loose)
        .with("runs.toml", with("type = 'max-run', tiles = 's', axis = 'x', length = 1500"))
        .with("connected.toml", with("type = 'connected', tiles = 'd'"));
    let commands = [
        "solve p.toml --size 4000x4000",
        "solve p.toml --size 2000x2000 --engine sat",
        "solve p.toml --size 2000x2000 --engine sat --solver varisat",
        "solve p.toml --size 2000x2000 --minimize s",
        "solve p.toml --size 2000x2000 --uniform",
        "solve p.toml --size 2000x2000 -o o.gif",
        "solve runs.toml --size 4000x2000",
        "solve connected.toml --size 4000x4000",
        "chunk p.toml --size 4000x4000 --box 1000",
        "check p.toml --size 3000x3000 --tiles",
        "count p.toml --size 2000x2000",
        "count p.toml --size 2000x2000 --up-to-symmetry",
        "sweep p.toml --sizes 3999..4000x4000",
        "compare p.toml --size 2000x2000 --seeds 1",
        "info runs.toml --size 4000x4000",
        "dimacs connected.toml --size 2000x2000 -o f.cnf",
    ];
    for command in commands {
        let program = env!("CARGO_BIN_EXE_nutwfc");
        let (code, said) = other(
            &desk,
            &format!("sh -c 'ulimit -v 2000000; \"$0\" {command} --timeout 3 2>&1' '{program}'"),
        );
        assert!([0, 2, 3].contains(&code) && !said.contains("panicked"), "{command}: exit {code}, {said}");
    }
}
