//! The same questions through the command line, `nutwfc::ask`, the bindings' layer and the studio give the same answers.
//! Each binding's own tests compare it with the command line.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::{Path, PathBuf};
use std::process::{Child, Stdio};

use nutwfc::ask::{Question, Request, RequestOptions};
use nutwfc::{Cancel, Engine, Order, embed};
use serde_json::{Value, json};

use crate::Desk;

fn example(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("examples").join(name)
}

fn from_bindings(path: &Path, settings: &Value, question: Question, options: &Value) -> String {
    let problem =
        embed::Problem::open(path, &settings.to_string(), embed::Files::default(), &Cancel::new()).unwrap();
    problem.ask(question.word(), &options.to_string(), &Cancel::new()).unwrap().to_json().unwrap()
}

struct Studio {
    process: Child,
    address: String,
}

impl Studio {
    fn start(desk: &Desk, name: &str) -> Self {
        let mut process = desk
            .command(&format!("studio @{name} --no-open"))
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let mut address = String::new();
        BufReader::new(process.stdout.take().unwrap()).read_line(&mut address).unwrap();
        Self { process, address }
    }

    fn ask(&self, call: &Value) -> Value {
        let (host, token) = self.address.trim().trim_start_matches("http://").split_once('/').unwrap();
        let body = call.to_string();
        let mut stream = TcpStream::connect(host).unwrap();
        let head = format!(
            "POST /{token}ask HTTP/1.1\r\nHost: {host}\r\nConnection: close\r\nContent-Length: {}",
            body.len()
        );
        stream.write_all(format!("{head}\r\n\r\n{body}").as_bytes()).unwrap();
        let mut reply = String::new();
        stream.read_to_string(&mut reply).unwrap();
        serde_json::from_str(reply.split_once("\r\n\r\n").unwrap().1).unwrap()
    }

    fn solve(&self, seed: u64, options: &Value) -> Value {
        let text = &self.ask(&json!({ "ask": "open" }))["document"]["text"];
        self.ask(&json!({ "ask": "solve", "serial": 1, "text": text, "seed": seed, "mode": "reroll", "options": options }))
    }
}

impl Drop for Studio {
    fn drop(&mut self) {
        self.process.kill().and_then(|()| self.process.wait()).unwrap();
    }
}

#[test]
fn every_question_has_one_answer() {
    let desk = Desk::new();
    let map = "village/village.tmx";
    desk.ask(&format!("solve @{map} --size 12x10 --seed 4 -o level.json"), 0);
    desk.ask(&format!("dimacs @{map} --size 12x10 -o f.cnf"), 0);
    desk.put("model", format!("s SATISFIABLE\nv {} 0\n", crate::model(&desk.text("f.cnf"))));
    let level = desk.path("level.json");
    let model = desk.path("model");
    let new = RequestOptions::new;
    let cases = [
        (Question::Solve, "--seed 3", json!({ "seed": 3 }), new().seed(3)),
        (
            Question::Solve,
            "--seed 3 --engine sat --polish 0",
            json!({ "seed": 3, "engine": "sat", "polish": 0 }),
            new().seed(3).engine(Engine::Sat).polish(0),
        ),
        (
            Question::Solve,
            "--seed 3 --from level.json --redo 2,2..8,8 --margin",
            json!({ "seed": 3, "from": level, "redo": "2,2..8,8", "margin": true }),
            new().seed(3).from(level.as_path()).redo(["2,2..8,8"]).margin(true),
        ),
        (
            Question::Chunk,
            "--seed 3 --at -7,90",
            json!({ "seed": 3, "at": [-7, 90] }),
            new().seed(3).at([-7, 90]),
        ),
        (Question::Check, "--tiles", json!({ "tiles": true }), new().tiles(true)),
        (Question::Count, "--limit 9", json!({ "limit": 9 }), new().limit(9)),
        (Question::Info, "", json!({}), new()),
        (Question::Verify, "level.json", json!({ "answer": level }), new().answer(level.as_path())),
        (Question::Dimacs, "-o f.cnf", json!({}), new()),
        (Question::Decode, "model", json!({ "reply": model }), new().reply(model.as_path())),
    ];
    for (question, flags, fields, options) in cases {
        let printed = desk.run(&format!("{} @{map} --size 12x10 {flags} --json", question.word())).out;
        let answer = Request::new(example(map), question, options.size([12, 10])).answer().unwrap();
        assert!(answer.to_json().unwrap() == printed, "{question:?} {flags}");
        assert!(
            from_bindings(&example(map), &json!({ "size": [12, 10] }), question, &fields) == printed,
            "{question:?} {flags}"
        );
    }
    assert!(desk.ask(&format!("check @{map} --size 12x10"), 0)["distance"].is_number());
    let swept = desk.run("sweep dominoes.toml --sizes 1..3x1..3 --json").out;
    assert_eq!(
        from_bindings(
            &desk.path("dominoes.toml"),
            &json!({}),
            Question::Sweep,
            &json!({ "sizes": "1..3x1..3" })
        ),
        swept
    );
}

#[test]
fn the_studio_gives_the_same_map_and_starts_no_program() {
    let desk = Desk::new();
    let map = "village/village.tmx";
    let studio = Studio::start(&desk, map);
    for (flags, fields, options) in [
        ("", json!({}), RequestOptions::new()),
        ("--order spiral", json!({ "order": "spiral" }), RequestOptions::new().order(Order::Spiral)),
    ] {
        assert_eq!(studio.solve(1, &fields)["frame"]["status"], "solved");
        studio.ask(&json!({ "ask": "export", "name": "level.json", "force": true }));
        let answer = Request::new(example(map), Question::Solve, options.seed(1)).answer().unwrap();
        assert!(desk.text("level.json") == answer.to_json().unwrap());
        assert!(desk.text("level.json") == desk.run(&format!("solve @{map} --seed 1 {flags} --json")).out);
    }
    let refused = studio.solve(1, &json!({ "solver_command": "true" }));
    assert_eq!(refused["fault"]["message"], "`solver_command` is not for the studio");
}

#[test]
fn a_picture_in_place_of_an_answer_and_a_redo_that_changes_nothing_are_named() {
    let desk = Desk::new();
    desk.ask("solve dominoes.toml --size 2x1 -o a.json -o a.png -o a.tmx", 0);
    for line in
        ["verify dominoes.toml a.png", "verify dominoes.toml a.tmx", "solve dominoes.toml --from a.png"]
    {
        desk.refuses(line, &["-o FILE.json"]);
    }
    assert!(
        desk.run("solve dominoes.toml --from a.json --redo 0,0..1,0").err.contains("the same tiles again")
    );
}
