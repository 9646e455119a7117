//! The binary, as a user runs it. Tests that need another program are ignored unless asked for, as `.ci/run` does.

mod bad_input;
mod classes;
mod commands;
mod exact;
mod front_ends;
mod inputs;
mod kits;
mod layered;
mod levels;
mod lifelike;
mod modelling;
mod models;
mod outputs;
mod outside;
mod rooms;
mod tables;
mod tiled;
mod worlds;

use std::path::PathBuf;
use std::process::Command;

use itertools::Itertools;
use serde_json::Value;

const DOMINOES: &str = "size = [4, 4]\n\n[[tiles]]\nname = \"domino\"\nsymbol = \"d\"\ncolor = \"#3060c0\"\nbox = [2, 1]\nrotations = \"z\"\n";

/// A folder of its own to work in.
struct Desk(tempfile::TempDir);

struct Ran {
    code: i32,
    out: String,
    err: String,
}

impl Desk {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap()).with("dominoes.toml", DOMINOES)
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn put(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        self.put(name, content);
        self
    }

    fn text(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn picture(&self, name: &str) -> image::RgbaImage {
        image::open(self.path(name)).unwrap().into_rgba8()
    }

    /// `line` is split as a shell would, and `@` stands for the examples' folder.
    fn command(&self, line: &str) -> Command {
        // A build for Windows that is made elsewhere has a folder with no drive.
        let examples = std::path::absolute(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")).unwrap();
        let words = shlex::split(line)
            .unwrap()
            .into_iter()
            .map(|word| word.replace('@', &format!("{}/", examples.display())));
        let mut command = Command::new(env!("CARGO_BIN_EXE_nutwfc"));
        command.args(words).current_dir(self.0.path()).env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
        command
    }

    fn run(&self, line: &str) -> Ran {
        let output = self.command(line).output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(!err.contains("panicked"), "{line}: {err}");
        self.keep_scenes(line);
        Ran { code: output.status.code().unwrap(), out, err }
    }

    /// Copies each .glb that a command wrote to where the JavaScript package's tests give it to the Khronos validator.
    fn keep_scenes(&self, line: &str) {
        let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("scenes");
        for (_, name) in
            line.split(' ').tuple_windows().filter(|&(flag, name)| flag == "-o" && name.ends_with(".glb"))
        {
            let Ok(bytes) = std::fs::read(self.path(name)) else { continue };
            std::fs::create_dir_all(&folder).unwrap();
            let test = std::thread::current().name().unwrap_or_default().replace("::", "-");
            std::fs::write(folder.join(format!("{test}-{}", name.replace('/', "-"))), bytes).unwrap();
        }
    }

    /// Runs with `--json`, and expects this exit code.
    #[track_caller]
    fn ask(&self, line: &str, code: i32) -> Value {
        let ran = self.run(&format!("{line} --json"));
        assert_eq!(ran.code, code, "{line}: {}{}", ran.out, ran.err);
        serde_json::from_str(&ran.out).unwrap()
    }

    #[track_caller]
    fn refuses(&self, line: &str, words: &[&str]) {
        let ran = self.run(line);
        assert!(
            ran.code == 2 && words.iter().all(|word| ran.err.contains(word)),
            "{line}: exit {}, {}",
            ran.code,
            ran.err
        );
    }
}

fn png(picture: impl Into<image::DynamicImage>) -> Vec<u8> {
    let mut bytes = std::io::Cursor::new(Vec::new());
    picture.into().write_to(&mut bytes, image::ImageFormat::Png).unwrap();
    bytes.into_inner()
}

/// A model of a DIMACS file, as its literals.
fn model(formula: &str) -> String {
    let mut solver = varisat::Solver::new();
    solver.add_dimacs_cnf(formula.as_bytes()).unwrap();
    assert!(solver.solve().unwrap());
    solver.model().unwrap().iter().map(|literal| literal.to_dimacs()).join(" ")
}
