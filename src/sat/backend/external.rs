//! Any DIMACS solver, run as a program. Its model is checked against the clauses.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::time::Duration;

use super::{Answer, Backend, Clauses};
use crate::base::error::{Error, Result};
use crate::base::stop::Stop;
use crate::sat::cnf::{Lit, Sink};
use crate::sat::dimacs::{read_answer, write_clause};

pub(super) struct External {
    words: Vec<String>,
    clauses: Clauses,
}

impl External {
    pub fn new(command: &str) -> Result<Self> {
        let words = shlex::split(command).filter(|words| !words.is_empty());
        let words = words
            .ok_or_else(|| Error::input(format!("{command:?} is not a command; try 'kissat -q {{}}'")))?;
        Ok(Self { words, clauses: Clauses::default() })
    }

    /// Runs the program with its files in `folder`. `None` if it was stopped.
    fn run(&self, assumptions: &[Lit], folder: &Path, stop: &Stop) -> io::Result<Option<ExitStatus>> {
        let formula = folder.join("formula.cnf");
        let mut out = BufWriter::new(File::create(&formula)?);
        let variables =
            assumptions.iter().fold(self.clauses.variables, |most, literal| most.max(literal.abs()));
        writeln!(out, "p cnf {variables} {}", self.clauses.with(assumptions).count())?;
        self.clauses.with(assumptions).try_for_each(|clause| write_clause(&mut out, clause))?;
        out.flush()?;
        let named = self.words.iter().any(|word| word.contains("{}"));
        let mut child = Command::new(&self.words[0])
            .args(self.words[1..].iter().map(|word| word.replace("{}", &formula.to_string_lossy())))
            .stdin(if named { Stdio::null() } else { File::open(&formula)?.into() })
            .stdout(File::create(folder.join("out"))?)
            .stderr(File::create(folder.join("err"))?)
            .spawn()?;
        loop {
            // Ctrl-C reaches the child too, and its death is then no crash.
            match (child.try_wait()?, stop.is_due()) {
                (Some(status), false) => return Ok(Some(status)),
                (Some(_), true) => return Ok(None),
                (None, true) => return child.kill().and_then(|()| child.wait()).map(|_| None),
                (None, false) => std::thread::sleep(Duration::from_millis(2)),
            }
        }
    }
}

impl Sink for External {
    fn clause(&mut self, literals: &[Lit]) {
        self.clauses.push(literals);
    }
}

impl Backend for External {
    fn solve(&mut self, assumptions: &[Lit], _budget: Option<u64>, stop: &Stop) -> Result<Answer> {
        let failed = |cause: String| Error::solver(format!("the solver {:?} {cause}", self.words[0]));
        let broken = |error: io::Error| failed(format!("cannot be run: {error}"));
        let folder = tempfile::tempdir().map_err(broken)?;
        let Some(status) = self.run(assumptions, folder.path(), stop).map_err(broken)? else {
            return Ok(Answer::Unknown);
        };
        let text = |name: &str| {
            fs::read(folder.path().join(name)).map(|bytes| String::from_utf8_lossy(&bytes).into_owned())
        };
        if !matches!(status.code(), Some(0 | 10 | 20)) {
            let complaint = text("err").map_err(broken)?;
            return Err(failed(format!(
                "crashed ({status}) {}",
                complaint.lines().last().unwrap_or_default()
            )));
        }
        let variables =
            assumptions.iter().fold(self.clauses.variables, |most, literal| most.max(literal.abs()));
        let answer = read_answer(&text("out").map_err(broken)?, variables as u64);
        match (answer.map_err(|error| failed(format!("gave no usable answer: {error}")))?, status.code()) {
            (Answer::Satisfiable(model), Some(0 | 10)) => {
                match self
                    .clauses
                    .with(assumptions)
                    .all(|clause| clause.iter().any(|&literal| model.holds(literal)))
                {
                    true => Ok(Answer::Satisfiable(model)),
                    false => Err(failed("gave a model that does not satisfy the formula".to_owned())),
                }
            }
            (Answer::Unsatisfiable(_), Some(0 | 20)) => Ok(Answer::Unsatisfiable(assumptions.to_vec())),
            (Answer::Unknown, Some(0)) => Ok(Answer::Unknown),
            _ => Err(failed(format!("printed an answer that contradicts its {status}"))),
        }
    }

    fn conflicts(&self) -> Option<u64> {
        None
    }
}
