//! Counts of any size, uniform draws, refutations, and comparing many problems.

use serde_json::{Value, json};

use crate::Desk;

fn pieces(size: &str, shapes: &[&str], turns: &str) -> String {
    let piece = |(index, shape): (usize, &&str)| {
        let layers: Vec<String> = shape.split('|').map(|layer| layer.replace('/', "\n")).collect();
        format!(
            "[[tiles]]\nname = 'p{index}'\nshape = {layers:?}\n{turns}\n\
             [[constraints]]\ntype = 'count'\ntiles = 'p{index}'\nmin = 1\nmax = 1\n"
        )
    };
    format!("size = {size}\n") + &shapes.iter().enumerate().map(piece).collect::<String>()
}

#[test]
fn published_counts_are_reproduced() {
    let pentominoes = [
        ".##/##./.#.",
        "#####",
        "####/#...",
        "##../.###",
        "##/##/#.",
        "###/.#./.#.",
        "#.#/###",
        "#../#../###",
        "#../##./.##",
        ".#./###/.#.",
        "####/.#..",
        "##./.#./.##",
    ];
    let soma = ["#./##", "#./#./##", "###/.#.", ".##/##.", "##/#.|.#/..", "##/#.|../#.", "##/#.|#./.."];
    let one_tile = |shape: &str| {
        format!("size = [1, 1]\ntiles = [{{ name = 't', shape = {shape:?}, rotations = 'z' }}]")
    };
    let desk = Desk::new()
        .with("pentominoes.toml", pieces("[10, 6]", &pentominoes, "rotations = 'z'\nmirror = true"))
        .with("soma.toml", pieces("[3, 3, 3]", &soma, "rotations = 'all'"))
        .with("l.toml", one_tile("#.\n##"))
        .with("t.toml", one_tile("###\n.#."))
        .with(
            "hard.toml",
            "size = [12, 12]\ntiles = [{ name = 'a' }, { name = 'b' }]\nforbid = [{ a = 'b', b = 'b' }]",
        );
    for (line, digits) in [
        ("dominoes.toml --size 8x8", "12988816"),
        ("dominoes.toml --size 14x14", "112202208776036178000000"),
        ("l.toml --size 12x12", "2033502499954"),
        ("t.toml --size 16x16", "1668091536"),
        ("hard.toml", "162481813349792588536582997"),
        ("pentominoes.toml --up-to-symmetry", "2339"),
        ("pentominoes.toml --size 20x3 --up-to-symmetry", "2"),
        ("soma.toml", "11520"),
        ("soma.toml --up-to-symmetry", "240"),
        ("@petersen.toml", "120"),
    ] {
        let printed = desk.run(&format!("count {line} --json")).out;
        assert_eq!(
            printed,
            format!("{{\"count\":{digits},\"digits\":\"{digits}\",\"exact\":true}}\n"),
            "{line}"
        );
    }
    desk.refuses("count @petersen.toml --up-to-symmetry", &["graph"]);
}

#[test]
fn past_its_memory_a_count_goes_through_the_solutions_and_a_draw_says_so() {
    let desk = Desk::new();
    let some = desk.ask("count dominoes.toml --size 16x16 --max-count-bytes 100000 --timeout 0.5", 3);
    assert!(some["exact"] == false && some["count"].as_u64() > Some(0));
    assert_eq!(
        desk.ask("count dominoes.toml --size 16x16 --limit 1000000000000", 0)["count"],
        1_000_000_000_000_u64
    );
    let refused =
        desk.ask("solve dominoes.toml --size 16x16 --uniform --max-count-bytes 100000 --timeout 0.5", 3);
    assert!(
        refused["reason"].as_str().unwrap().contains("out of reach") && refused["placements"] == json!([])
    );
    let drawn = desk.ask("solve dominoes.toml --size 10x40 --uniform --seed 1", 0);
    assert_eq!((&drawn["uniform"], drawn["placements"].as_array().unwrap().len()), (&json!(true), 200));
    desk.refuses("solve dominoes.toml --uniform --polish 3", &["--polish"]);
}

const HALLS: &str = include_str!("../../examples/halls.toml");

#[test]
fn a_saved_refutation_is_verified_and_a_tampered_one_is_not() {
    // Squares need a linear program, where slabs need only a matching.
    let desk = Desk::new().with("squares.toml", format!("{HALLS}[[tiles]]\nname = 'square'\nbox = [2, 2]"));
    for (command, problem, kind, list) in [
        ("check", "@halls.toml", "bottleneck", "weights"),
        ("solve", "@halls.toml", "bottleneck", "weights"),
        ("solve", "squares.toml", "bottleneck", "weights"),
        ("check", "dominoes.toml --size 5x5", "colouring", "values"),
    ] {
        let answer = desk.ask(&format!("{command} {problem} --seed 1 -o why.json"), 1);
        let verify = format!("verify {problem} why.json");
        assert_eq!(desk.ask(&verify, 0)["valid"], true);
        let values = answer[kind][list].as_array().unwrap();
        for (place, value) in values.iter().enumerate().step_by(values.len().div_ceil(5)) {
            for tampered in [value.as_i64().unwrap() + 1_000_001, i64::MIN] {
                let mut answer = answer.clone();
                answer[kind][list][place] = json!(tampered);
                desk.put("why.json", answer.to_string());
                assert!(desk.ask(&verify, 1)["fault"].is_string());
            }
        }
    }
    desk.ask("check @halls.toml -o why.json -o why.txt", 1);
    assert!(desk.text("why.txt").contains("+-+-"));
    desk.put("open.toml", crate::DOMINOES.replace("[4, 4]", "[25, 12]"));
    desk.ask("verify open.toml why.json", 1);
    desk.ask("check @patio.toml --size 10x7 -o why.json", 1);
    desk.refuses("verify @patio.toml why.json", &["--proof"]);
}

#[test]
fn weights_on_the_cells_prove_an_optimum() {
    let halls = HALLS.to_owned() + "[[tiles]]\nname = 'stud'";
    let desk = Desk::new().with("p.toml", halls);
    let best = desk.ask("solve p.toml --seed 1 --minimize stud", 0);
    assert_eq!((&best["objective"], &best["optimal"]), (&json!(4), &json!(true)));
}

#[test]
fn many_problems_are_compared_and_drawn() {
    let desk = Desk::new();
    let answer = desk.ask("compare dominoes.toml @petersen.toml --seeds 2 -o plot.png", 0);
    let names = |problem: &Value| {
        problem["engines"].as_array().unwrap().iter().map(|trial| trial["engine"].clone()).collect()
    };
    let names: Vec<Value> = names(&answer["problems"][1]);
    assert!(
        ["auto", "order spiral", "recovery restart", "splr"].iter().all(|name| names.contains(&json!(name)))
    );
    let curve = desk.picture("plot.png").pixels().filter(|pixel| pixel.0 == [0, 114, 178, 255]).count();
    assert!(curve > 600, "{curve}");
}

#[test]
fn a_maxsat_answer_is_read_in_both_its_forms() {
    let desk = Desk::new();
    desk.ask("dimacs dominoes.toml -o f.cnf", 0);
    desk.refuses("dimacs dominoes.toml -o f.wcnf", &["--minimize"]);
    let model = crate::model(&desk.text("f.cnf"));
    let digits: String =
        model.split(' ').map(|literal| if literal.starts_with('-') { '0' } else { '1' }).collect();
    for output in
        [format!("s OPTIMUM FOUND\no 8\nv {model}\n"), format!("o 9\no 8\ns SATISFIABLE\nv {digits}\n")]
    {
        desk.put("model", output);
        desk.ask("decode dominoes.toml model", 0);
    }
    desk.refuses("decode dominoes.toml model --size 6x6", &["another problem"]);
}
