//! The terminal: printing that survives a closed pipe, a progress bar, and Ctrl-C.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::Exit;
use crate::base::error::{Error, Result};
use crate::base::stop::Cancel;
use crate::files::disk::{GUARDED, WRITING};

/// How long work has to end by itself after Ctrl-C.
const GRACE: Duration = Duration::from_millis(700);
/// How much longer a search has. It may hold a best solution so far, and a large one takes seconds to save.
const GRACE_WHILE_SOLVING: Duration = Duration::from_secs(30);
/// How long work runs before it gets a progress bar.
const QUIET: Duration = Duration::from_millis(400);
const TICK: Duration = Duration::from_millis(100);
const STEPS: u64 = 1000;

/// The name, in [`with_progress`], of the work that is given [`GRACE_WHILE_SOLVING`].
const SOLVING: &str = "solving";
/// Whether the work that began last has that name.
static IS_SOLVING: AtomicBool = AtomicBool::new(false);

/// A reader that has gone away, as `head` does, is no error.
pub(super) fn print(text: &str, end: &str) -> Result<()> {
    let mut out = io::stdout().lock();
    match out
        .write_all(text.as_bytes())
        .and_then(|()| out.write_all(end.as_bytes()))
        .and_then(|()| out.flush())
    {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::io("write to standard output", error))
        }
        _ => Ok(()),
    }
}

pub(super) fn complain(kind: &str, message: &str) {
    // There is nowhere left to report a failure of standard error.
    let _ = writeln!(io::stderr(), "{kind}: {message}");
}

pub(super) fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| complain("warning", warning));
}

pub(super) fn wants_color() -> bool {
    let is_set = |name: &str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    !is_set("NO_COLOR") && (io::stdout().is_terminal() || is_set("CLICOLOR_FORCE"))
}

/// Ctrl-C cancels the work. If that does not end it soon, or on a second Ctrl-C, the process ends as soon as no
/// file is half written.
pub(super) fn watch_for_interrupt() -> Cancel {
    let cancel = Cancel::new();
    let switch = cancel.clone();
    let mut first_interrupt: Option<Instant> = None;
    // Without a handler Ctrl-C still ends the process, and outputs still appear only by renaming.
    let _ = ctrlc::set_handler(move || match first_interrupt {
        // Wrappers such as `timeout` deliver one interrupt twice.
        Some(first) if first.elapsed() < GRACE => {}
        Some(_) => exit_interrupted(),
        None => {
            first_interrupt = Some(Instant::now());
            switch.cancel();
            // The wait has a thread of its own, so that this one is free to hear a second Ctrl-C.
            if std::thread::Builder::new().spawn(exit_after_grace).is_err() {
                exit_after_grace();
            }
        }
    });
    cancel
}

fn exit_after_grace() {
    std::thread::sleep(GRACE);
    if IS_SOLVING.load(Ordering::Relaxed) {
        complain("note", "stopping, and saving any result so far; press Ctrl-C again to quit at once");
        std::thread::sleep(GRACE_WHILE_SOLVING);
    }
    exit_interrupted();
}

fn exit_interrupted() -> ! {
    let _no_file_open = WRITING.write();
    std::process::exit(Exit::Interrupted as i32)
}

/// A panic that `disk::guarded` turns into an error should not be printed as well.
pub(super) fn quieten_guarded_panics() {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !GUARDED.get() {
            usual(panic);
        }
    }));
}

/// How far some work has come.
pub(super) struct Progress(AtomicU64);

impl Progress {
    pub fn set(&self, fraction: f64) {
        self.0.store((fraction * STEPS as f64) as u64, Ordering::Relaxed);
    }
}

/// Runs `work`. If standard error is a terminal and it takes a while, shows a bar, or until it reports, a spinner.
pub(super) fn with_progress<T>(doing: &'static str, work: impl FnOnce(&Progress) -> T) -> T {
    IS_SOLVING.store(doing == SOLVING, Ordering::Relaxed);
    let progress = &Progress(AtomicU64::new(0));
    if !io::stderr().is_terminal() {
        return work(progress);
    }
    std::thread::scope(|scope| {
        let (running, ended) = channel::<()>();
        scope.spawn(move || {
            let (bar, mut wait) = (ProgressBar::new(STEPS).with_message(doing), QUIET);
            while ended.recv_timeout(std::mem::replace(&mut wait, TICK)) == Err(RecvTimeoutError::Timeout) {
                let position = progress.0.load(Ordering::Relaxed);
                let template = if position == 0 {
                    "{spinner} {msg} {elapsed}"
                } else {
                    "{spinner} {msg} [{bar:40}] {percent}% {elapsed}"
                };
                bar.set_style(
                    ProgressStyle::with_template(template)
                        .unwrap_or_else(|_| ProgressStyle::default_bar())
                        .progress_chars("=> "),
                );
                bar.set_position(position);
                bar.tick();
            }
            bar.finish_and_clear();
        });
        let result = work(progress);
        drop(running);
        result
    })
}

/// Rows with their columns lined up.
pub(super) fn table(rows: &[Vec<String>]) -> String {
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max().unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells: String = row.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}  ")).collect();
        format!("{}\n", cells.trim_end())
    };
    rows.iter().map(line).collect()
}
