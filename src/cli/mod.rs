//! Stage 11: the command line. It parses flags, calls the library and prints; it decides nothing.

mod args;
mod batch;
mod check;
mod chunk;
mod compare;
mod count;
mod extend;
mod init;
mod input;
mod inspect;
mod logger;
mod output;
mod parts;
mod solve;
mod studio;
mod sweep;
mod terminal;
mod watch;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Parser;
use serde_json::json;

use crate::base::budget::Budget;
use crate::base::budget::Cancel;
use crate::base::error::{Error, Result};
use crate::base::limits::Limits;
use args::{Cli, Command};

/// How a command ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    Success = 0,
    /// Unsatisfiable, or for `verify`, not valid.
    No = 1,
    BadInput = 2,
    Unknown = 3,
    Interrupted = 130,
    Terminated = 143,
}

impl Exit {
    fn of(status: &str) -> Self {
        match status {
            "solved" => Self::Success,
            "unsatisfiable" => Self::No,
            _ => Self::Unknown,
        }
    }
}

/// What every command is given.
struct Context {
    json: bool,
    limits: Limits,
    cancel: Cancel,
}

impl Context {
    fn reader(&self) -> crate::files::reader::Reader {
        crate::files::reader::Reader::new(self.limits, &Budget::endless())
            .telling(|note| terminal::complain("note", note))
    }

    /// Prints one of the two forms of a result.
    fn report(&self, json: impl FnOnce() -> String, text: impl FnOnce() -> String) -> Result<()> {
        let printed = if self.json { json() } else { text() };
        terminal::print(&printed, if printed.ends_with('\n') { "" } else { "\n" })
    }
}

/// Runs the command that the process's arguments give. For the binary only: no part of the library's promises.
pub fn run() -> ExitCode {
    run_with(std::env::args_os().collect()).into()
}

/// As [`run`], for these words, the first of which is the program's name. Gives the exit code.
pub fn run_with(words: Vec<OsString>) -> u8 {
    let cli = Cli::try_parse_from(&words).unwrap_or_else(|error| {
        if error.use_stderr() && words.iter().any(|word| word == "--json") {
            print_error(&Error::input(
                error.to_string().lines().next().unwrap_or_default().trim_start_matches("error: "),
            ));
        }
        error.exit()
    });
    let context =
        Context { json: cli.json, limits: cli.limits.limits(), cancel: terminal::watch_for_interrupt() };
    logger::install(cli.verbose);
    terminal::quieten_guarded_panics();
    let result = match &cli.command {
        Command::Solve(args) => solve::solve(&context, args),
        Command::Chunk(args) => chunk::chunk(&context, args),
        Command::Check(args) => check::check(&context, args),
        Command::Count(args) => count::count(&context, args),
        Command::Sweep(args) => sweep::sweep(&context, args),
        Command::Compare(args) => compare::compare(&context, args),
        Command::Info(args) => inspect::info(&context, args),
        Command::Verify(args) => inspect::verify(&context, args),
        Command::Dimacs(args) => inspect::dimacs(&context, args),
        Command::Decode(args) => inspect::decode(&context, args),
        Command::Studio(args) => studio::studio(&context, args),
        Command::Init(args) => init::init(&context, args),
        Command::Batch(args) => batch::batch(&context, args),
    };
    let exit = result.unwrap_or_else(|error| {
        terminal::report_error(error.clone());
        if context.json {
            print_error(&error);
        }
        Exit::BadInput
    });
    let interrupted = context.cancel.is_cancelled() && exit > Exit::No;
    (if interrupted { terminal::interruption() } else { exit }) as u8
}

fn print_error(error: &Error) {
    let file = error.file().map(|file| file.to_string_lossy());
    let report =
        json!({ "error": error.to_string(), "file": file, "line": error.line(), "key": error.key() });
    // Standard error has the same, so a failure here loses nothing.
    let _ = terminal::print(&report.to_string(), "\n");
}
