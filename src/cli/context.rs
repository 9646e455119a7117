//! What every command is given, and how it puts its question.

use std::path::Path;

use super::{Exit, terminal};
use crate::ask::spelling::Spelling;
use crate::ask::{Answer, Input, Notice, Prepared, Question, Request, RequestOptions};
use crate::base::budget::Budget;
use crate::base::error::Result;
use crate::files::reader::Reader;

pub(super) struct Context {
    pub json: bool,
    pub options: RequestOptions,
}

fn tell(notice: Notice, message: &str) {
    terminal::complain(if notice == Notice::Note { "note" } else { "warning" }, message);
}

fn input(path: &Path) -> Input {
    let mut input = Input::from(path);
    input.spelling = Spelling::Flag;
    input.listener = Some(tell);
    input
}

impl Context {
    /// Reads and compiles the input. Its warnings are printed as they come up.
    pub fn prepare(&self, path: &Path, question: Question) -> Result<Prepared> {
        terminal::with_progress("compiling", |_| {
            Request::new(input(path), question, self.options.clone()).prepare()
        })
    }

    pub fn is_cancelled(&self) -> bool {
        self.options.cancel.is_cancelled()
    }

    /// For work that has no timeout, and ends on Ctrl-C.
    pub fn budget(&self) -> Budget {
        Budget::new(self.options.cancel.clone(), None)
    }

    /// For a command that reads files and asks no question.
    pub fn reader(&self) -> Reader {
        Reader::new(self.options.limits(), &self.budget()).telling(|note| tell(Notice::Note, note))
    }

    /// Prints one of the two forms of a result.
    pub fn report(&self, json: impl FnOnce() -> String, text: impl FnOnce() -> String) -> Result<()> {
        let printed = if self.json { json() } else { text() };
        terminal::print(&printed, if printed.ends_with('\n') { "" } else { "\n" })
    }

    /// Prints an answer's JSON, or else the text.
    pub fn report_answer(&self, answer: &Answer, text: impl FnOnce() -> String) -> Result<Exit> {
        if self.json {
            terminal::print_json(&|out| answer.write_json(out))?;
        } else {
            self.report(String::new, text)?;
        }
        Ok(Exit::of(answer.status()))
    }

    /// Prints the answer to a question that was stopped before it had anything to say.
    pub fn report_stopped(&self, answer: &Answer) -> Result<Exit> {
        let usual = if self.is_cancelled() { "it was interrupted" } else { "the time ran out" };
        self.report_answer(answer, || format!("unknown: {}", answer.reason().unwrap_or(usual)))
    }
}
