//! Each command's answer and exit code.

use serde_json::json;

use crate::Desk;

#[test]
fn verbose_says_which_strategy_ran_and_an_optimum_has_its_bound() {
    let desk = Desk::new();
    let ran = desk.run("solve dominoes.toml --seed 1 -v");
    assert!(
        ran.err.contains("repair: ") && ran.err.contains("16 of 16 decided; found a solution"),
        "{}",
        ran.err
    );
    assert_eq!(desk.run("solve dominoes.toml --seed 1").err, "");
    let best = desk.ask("solve dominoes.toml --minimize domino", 0);
    assert_eq!([&best["objective"], &best["bound"]], [8, 8]);
}

#[test]
fn solve_gives_the_answer_of_the_contract() {
    let desk = Desk::new();
    let answer = desk.ask("solve dominoes.toml --size 2x1 --seed 7 -o answer.json", 0);
    let placements = json!([{ "tile": "domino", "cells": [[0, 0, 0], [1, 0, 0]] }]);
    assert_eq!(
        answer,
        json!({ "format": 1, "status": "solved", "size": [2, 1, 1], "seed": 7, "placements": placements })
    );
    assert_eq!(serde_json::from_str::<serde_json::Value>(&desk.text("answer.json")).unwrap(), answer);
    assert_eq!(desk.ask("solve dominoes.toml --size 3x3", 1)["status"], "unsatisfiable");
    assert_eq!(desk.ask("solve dominoes.toml --timeout 0", 3)["status"], "unknown");
}

#[test]
fn a_seed_that_was_drawn_is_reported_and_gives_the_result_again() {
    let desk = Desk::new();
    let first = desk.ask("solve dominoes.toml --size 12x12", 0);
    assert_eq!(desk.ask(&format!("solve dominoes.toml --size 12x12 --seed {}", first["seed"]), 0), first);
}

#[test]
fn with_no_output_a_small_grid_is_printed_and_in_colour_if_wanted() {
    let desk = Desk::new();
    assert!(
        desk.run("solve dominoes.toml --size 2x2")
            .out
            .starts_with("dd\ndd\nkey: d domino\nsolved 2x2 with seed")
    );
    let coloured = desk.command("solve dominoes.toml").env("CLICOLOR_FORCE", "1").output().unwrap();
    assert!(String::from_utf8(coloured.stdout).unwrap().contains("48;2;48;96;192m"));
}

#[test]
fn verify_judges_a_file() {
    let desk = Desk::new();
    let mut answer = desk.ask("solve dominoes.toml -o good.json", 0);
    assert_eq!(desk.ask("verify dominoes.toml good.json", 0), json!({ "valid": true, "fault": null }));
    answer["placements"].as_array_mut().unwrap().remove(0);
    desk.put("bad.json", answer.to_string());
    assert_eq!(
        desk.ask("verify dominoes.toml bad.json", 1),
        json!({ "valid": false, "fault": "no tile covers [0, 0]" })
    );
    assert_eq!(desk.ask("verify dominoes.toml good.json --size 6x4", 1)["valid"], false);
}

#[test]
fn graphs_and_assemblies_have_their_own_fields() {
    let desk = Desk::new();
    let mut answer = desk.ask("solve @sudoku.toml -o sudoku.json", 0);
    assert_eq!(answer["nodes"].as_object().unwrap().len(), 81);
    desk.ask("verify @sudoku.toml sudoku.json", 0);
    answer["nodes"]["r1c1"] = answer["nodes"]["r1c2"].clone();
    desk.put("sudoku.json", answer.to_string());
    assert!(
        desk.ask("verify @sudoku.toml sudoku.json", 1)["fault"].as_str().unwrap().contains("must differ")
    );

    assert!(desk.ask("solve @hexmap.toml", 0)["nodes"]["29,23"].is_string());

    let train = desk.ask("solve @train.toml -o train.json -o train.vox", 0);
    assert!(
        train["placements"]
            .as_array()
            .unwrap()
            .iter()
            .all(|placed| placed["component"].is_string() && placed["tile"] != "air")
    );
    desk.ask("verify @train.toml train.json", 0);
    assert_eq!(desk.ask("info @house.toml", 0)["components"][4]["parent"], "upper floor");
}

#[test]
fn info_and_count() {
    let desk = Desk::new();
    let info = desk.ask("info dominoes.toml", 0);
    assert_eq!([&info["tiles"], &info["atoms"], &info["patterns"]], [1, 4, 0]);
    assert_eq!(desk.ask("count dominoes.toml", 0), json!({ "count": 36, "digits": "36", "exact": true }));
    assert_eq!(desk.ask("count dominoes.toml --size 3x3", 0)["count"], 0);
    assert_eq!(desk.run("count dominoes.toml --limit 10").out, "at least 10 solutions\n");
    assert_eq!(desk.ask("count dominoes.toml --size 30x30 --timeout 0.05", 3)["exact"], false);
}

/// The steps of docs/checking.md.
#[test]
fn check_finds_why_the_patio_fails() {
    let desk = Desk::new();
    assert_eq!(
        desk.ask("check @patio.toml", 1)["reason"],
        "every tile covers a multiple of 2 cells; the grid has 63"
    );
    let answer = desk.ask("check @patio.toml --size 10x7 -o cause.png -o cause.txt", 1);
    assert_eq!(answer["conflict"], json!(["constraints[0]", "constraints[2]", "forbid[0]"]));
    assert_eq!((&answer["lines"], &answer["minimal"]), (&json!([20, 31, 15]), &json!(true)));
    assert_eq!(answer["suggestions"].as_array().unwrap().len(), 3);
    assert!(
        desk.text("cause.txt").contains('X')
            && desk.picture("cause.png").pixels().any(|pixel| pixel.0 == [214, 69, 65, 255])
    );
    let mended = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/patio.toml"))
        .unwrap()
        .replace("[2, 1] }", "[4, 1] }");
    desk.put("mended.toml", mended);
    assert_eq!(
        desk.ask("check mended.toml --size 10x7 --tiles", 0)["always"]["tiles"],
        json!(["slab", "planter"])
    );
}

#[test]
fn sweep_and_compare() {
    let desk = Desk::new();
    let table = desk.run("sweep dominoes.toml --sizes 1..3x1..2 -o sweep.png").out;
    assert!(table.starts_with("x across, y down\n   1 2 3\n 1 . # .\n 2 # # #\n"), "{table}");
    assert_eq!(
        desk.ask("sweep dominoes.toml --sizes 2x2x1..2 --timeout 0", 0)["sizes"][1],
        json!({ "size": [2, 2, 2], "status": "unknown" })
    );
    let engines = desk.ask("compare dominoes.toml --seeds 3", 0)["engines"].as_array().unwrap().clone();
    assert_eq!(
        engines.iter().map(|row| row["engine"].as_str().unwrap()).collect::<Vec<_>>(),
        ["native", "cadical", "varisat", "splr"]
    );
    assert!(engines.iter().all(|row| row["verdict"] == "solved" && row["success_rate"] == 1.0));
}

#[test]
fn minimize_and_maximize_say_whether_it_is_proved() {
    let desk = Desk::new().with("studs.toml", format!("{}\n[[tiles]]\nname = 'stud'", crate::DOMINOES));
    let fewest = desk.ask("solve studs.toml --size 5x5 --minimize stud", 0);
    assert_eq!((&fewest["objective"], &fewest["optimal"]), (&json!(1), &json!(true)));
    assert!(desk.run("solve studs.toml --maximize stud,domino").out.contains("most: 16, proved optimal"));
}

#[test]
fn redo_and_extend() {
    let desk = Desk::new();
    let tiles = |line: &str| desk.ask(line, 0)["placements"].as_array().unwrap().clone();
    let first = tiles("solve dominoes.toml --size 10x10 --seed 1 -o first.json");
    let outside = |placed: &&serde_json::Value| {
        placed["cells"].as_array().unwrap().iter().any(|cell| cell[0].as_i64() < Some(4))
    };
    for region in ["4,0..-1,-1", "4..9x0..9", "4,0,0:9,9,0"] {
        let redone = tiles(&format!("solve dominoes.toml --from first.json --redo {region} --seed 2"));
        assert!(
            redone != first && first.iter().filter(outside).all(|placed| redone.contains(placed)),
            "{region}"
        );
    }
    let wider = tiles("solve dominoes.toml --from first.json --size 14x10");
    assert!(wider.len() == 70 && first.iter().all(|placed| wider.contains(placed)));
    desk.refuses("solve dominoes.toml --from first.json --size 4x4", &["does not fit"]);
}

#[test]
fn runs_give_the_files_that_single_solves_do() {
    let desk = Desk::new();
    assert_eq!(
        desk.ask("solve dominoes.toml --size 8x8 --seed 5 --runs 6 -o 'out/{seed}.json'", 0)["solved"],
        6
    );
    desk.ask("solve dominoes.toml --size 8x8 --seed 10 -o one.json", 0);
    assert_eq!(desk.text("out/10.json"), desk.text("one.json"));
    desk.refuses("solve dominoes.toml --runs 2 -o same.png", &["{seed}"]);
}

#[test]
fn init_writes_files_that_solve_and_replaces_none() {
    let desk = Desk::new().with("art/cave.txt", "####\n#  #\n#  #\n####\n").with("problems/keep", "");
    for source in ["tetrominoes", "hut", "sudoku", "house", "art/cave.txt -o problems/cave.toml --size 4x4"] {
        let file = desk.ask(&format!("init {source}"), 0)["file"].as_str().unwrap().to_owned();
        desk.ask(&format!("solve {file}"), 0);
    }
    assert_eq!(
        desk.ask("solve problems/cave.toml --seed 1", 0),
        desk.ask("solve art/cave.txt --size 4x4 --seed 1", 0)
    );
    desk.refuses("init hut", &["exists already"]);
    desk.refuses("init forrest", &["did you mean \"forest\""]);
}

#[test]
fn a_failure_from_kept_tiles_or_a_sample_has_advice() {
    let desk = Desk::new().with("ring.txt", "aaaa\nabba\naaaa\n");
    desk.ask("solve dominoes.toml -o first.json", 0);
    desk.put("strict.toml", format!("{}[[forbid]]\na = '*'\nb = '*'", crate::DOMINOES));
    let reason = desk.ask("solve strict.toml --from first.json --redo 0,0..1,1", 1)["reason"].to_string();
    assert!(reason.contains("tiles kept") && reason.contains("forbid[0]"), "{reason}");
    let advice = desk.ask("check ring.txt --size 12x12 --kernel 3", 1)["suggestions"].to_string();
    assert!(advice.contains("a kernel of 2x2") && advice.contains("samples that wrap"), "{advice}");
}
