//! Any DIMACS solver, run as a program. Its model is checked against the clauses.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::thread;
use std::time::Duration;

use super::{Backend, CLAUSES_BETWEEN_POLLS, Clauses, Reply};
use crate::base::budget::Budget;
use crate::base::error::{Error, Result};
use crate::sat::cnf::{Lit, Sink};
use crate::sat::dimacs::{read_answer, write_clause};

const TIME_BETWEEN_POLLS: Duration = Duration::from_millis(2);
/// Ctrl-C reaches the program too, which may die of it before the cancel is set. A failure is therefore
/// reported only if no cancel follows within this many polls.
const POLLS_AFTER_FAILURE: u32 = 100;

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

    /// Leaves the file unfinished if the stop falls due.
    fn write_formula(&self, assumptions: &[Lit], path: &Path, budget: &Budget) -> io::Result<()> {
        let mut out = BufWriter::new(File::create(path)?);
        let variables = self.clauses.variables_with(assumptions);
        writeln!(out, "p cnf {variables} {}", self.clauses.with(assumptions).count())?;
        for (index, clause) in self.clauses.with(assumptions).enumerate() {
            if index % CLAUSES_BETWEEN_POLLS == 0 && budget.is_spent() {
                break;
            }
            write_clause(&mut out, clause)?;
        }
        out.flush()
    }

    /// Runs the program with its files in `folder`. `None` if it was stopped.
    fn run(&self, assumptions: &[Lit], folder: &Path, budget: &Budget) -> io::Result<Option<ExitStatus>> {
        let formula = folder.join("formula.cnf");
        self.write_formula(assumptions, &formula, budget)?;
        if budget.is_spent() {
            return Ok(None);
        }
        // The output goes through a pipe. Were it a file, a program that opens /dev/stdout for its result, as
        // minisat does, would start again at the file's beginning and write over what it has printed.
        let (mut printed, pipe) = io::pipe()?;
        let mut out = File::create(folder.join("out"))?;
        let copier = thread::Builder::new().spawn(move || io::copy(&mut printed, &mut out))?;
        let named = self.words.iter().any(|word| word.contains("{}"));
        let mut child = Command::new(&self.words[0])
            .args(self.words[1..].iter().map(|word| word.replace("{}", &formula.to_string_lossy())))
            .stdin(if named { Stdio::null() } else { File::open(&formula)?.into() })
            .stdout(pipe)
            .stderr(File::create(folder.join("err"))?)
            .spawn()?;
        let Some(status) = wait(&mut child, || copier.is_finished(), budget)? else { return Ok(None) };
        copier.join().map_err(|_| io::Error::other("its output was lost"))??;
        Ok(Some(status))
    }

    /// Runs the program, and checks what it says.
    fn ask(&self, assumptions: &[Lit], budget: &Budget) -> Result<Reply> {
        let failed = |cause: String| Error::solver(format!("the solver {:?} {cause}", self.words[0]));
        let broken = |error: io::Error| failed(format!("cannot be run: {error}"));
        let folder = tempfile::tempdir().map_err(broken)?;
        let Some(status) = self.run(assumptions, folder.path(), budget).map_err(broken)? else {
            return Ok(Reply::Unknown);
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
        let variables = self.clauses.variables_with(assumptions);
        let answer = read_answer(&text("out").map_err(broken)?, variables as u64);
        match (answer.map_err(|error| failed(format!("gave no usable answer: {error}")))?, status.code()) {
            (Reply::Satisfiable(model), Some(0 | 10)) => {
                match self
                    .clauses
                    .with(assumptions)
                    .all(|clause| clause.iter().any(|&literal| model.holds(literal)))
                {
                    true => Ok(Reply::Satisfiable(model)),
                    false => Err(failed("gave a model that does not satisfy the formula".to_owned())),
                }
            }
            (Reply::Unsatisfiable(_), Some(0 | 20)) => Ok(Reply::Unsatisfiable(assumptions.to_vec())),
            (Reply::Unknown, Some(0)) => Ok(Reply::Unknown),
            _ => Err(failed(format!("printed an answer that contradicts its {status}"))),
        }
    }
}

/// Waits until the program has ended and all its output is read. If the stop falls due, kills it and gives `None`.
fn wait(child: &mut Child, is_read: impl Fn() -> bool, budget: &Budget) -> io::Result<Option<ExitStatus>> {
    while !budget.is_spent() {
        match child.try_wait()? {
            Some(status) if is_read() => return Ok(Some(status)),
            _ => thread::sleep(TIME_BETWEEN_POLLS),
        }
    }
    child.kill()?;
    child.wait()?;
    Ok(None)
}

fn is_cancelled_soon(budget: &Budget) -> bool {
    (0..POLLS_AFTER_FAILURE).any(|_| {
        thread::sleep(TIME_BETWEEN_POLLS);
        budget.cancel.is_cancelled()
    })
}

impl Sink for External {
    fn clause(&mut self, literals: &[Lit]) {
        self.clauses.push(literals);
    }
}

impl Backend for External {
    fn solve(&mut self, assumptions: &[Lit], _budget: Option<u64>, budget: &Budget) -> Result<Reply> {
        match self.ask(assumptions, budget) {
            Err(_) if is_cancelled_soon(budget) => Ok(Reply::Unknown),
            answer => answer,
        }
    }

    fn conflicts(&self) -> Option<u64> {
        None
    }
}
