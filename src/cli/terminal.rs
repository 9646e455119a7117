//! The terminal: printing that survives a closed pipe, a progress bar, Ctrl-C and SIGTERM.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::Exit;
use crate::base::budget::Cancel;
use crate::base::error::{Error, Result};
use crate::files::disk::{GUARDED, WRITING};
use crate::files::save::Stream;

/// How long work has to end by itself after Ctrl-C.
const GRACE: Duration = Duration::from_millis(700);
/// How much longer a search has. It may hold a best solution so far, and a large one takes seconds to save.
const GRACE_WHILE_SOLVING: Duration = Duration::from_secs(30);
/// How long work runs before it gets a progress bar.
const QUIET: Duration = Duration::from_millis(400);
const TICK: Duration = Duration::from_millis(100);
const STEPS: u64 = 1000;

/// The name, in [`with_progress`], of the work that is given [`GRACE_WHILE_SOLVING`].
pub(super) const SOLVING: &str = "solving";
/// Whether the work that began last has that name.
static IS_SOLVING: AtomicBool = AtomicBool::new(false);

/// Whether SIGTERM has come.
static IS_TERMINATED: AtomicBool = AtomicBool::new(false);

/// Whether a character would command a terminal, or reorder the text around it.
fn is_unprintable(letter: char) -> bool {
    letter.is_control() || matches!(letter, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// `text` with its unprintable characters written as JSON would, but for those at the offsets that are `kept`.
fn escaped(text: &str, kept: impl Fn(usize) -> bool) -> Cow<'_, str> {
    let mut out = String::new();
    let mut copied = 0;
    for (at, letter) in text.char_indices().filter(|&(at, letter)| is_unprintable(letter) && !kept(at)) {
        out += &text[copied..at];
        out += &match letter {
            '\n' | '\r' | '\t' => letter.escape_debug().to_string(),
            _ => format!("\\u{:04x}", u32::from(letter)),
        };
        copied = at + letter.len_utf8();
    }
    if copied == 0 { Cow::Borrowed(text) } else { Cow::Owned(out + &text[copied..]) }
}

/// Text that may hold a user's names, made safe to print within one line.
pub(super) fn printable(text: impl Display) -> String {
    escaped(&text.to_string(), |_| false).into_owned()
}

/// Whether `text` starts with the sequence that sets a colour.
fn starts_with_color(text: &str) -> bool {
    let codes = text.strip_prefix("\x1b[");
    codes.is_some_and(|codes| {
        codes.trim_start_matches(|code| matches!(code, '0'..='9' | ';')).starts_with('m')
    })
}

/// Only line breaks, tabs and colours reach the terminal; names go through [`printable`] first, to lose those
/// too. A reader that has gone away, as `head` does, is no error.
pub(super) fn print(text: &str, end: &str) -> Result<()> {
    let in_color = wants_color();
    let text = escaped(text, |at| {
        text[at..].starts_with(['\n', '\t']) || in_color && starts_with_color(&text[at..])
    });
    to_stdout(&|out| out.write_all(text.as_bytes()).and_then(|()| out.write_all(end.as_bytes())))
}

/// Prints JSON that is never held whole. Each piece that `json` writes must be whole characters.
pub(super) fn print_json(json: &Stream<'_>) -> Result<()> {
    struct Escaping<'a>(&'a mut dyn Write);
    impl Write for Escaping<'_> {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            let text = String::from_utf8_lossy(bytes);
            self.0.write_all(escaped(&text, |at| text[at..].starts_with('\n')).as_bytes())?;
            Ok(bytes.len())
        }

        fn flush(&mut self) -> io::Result<()> {
            self.0.flush()
        }
    }
    to_stdout(&|out| json(&mut Escaping(out)))
}

fn to_stdout(stream: &Stream<'_>) -> Result<()> {
    let mut out = io::BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match stream(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::io("write to standard output", error))
        }
        _ => Ok(()),
    }
}

pub(super) fn complain(kind: &str, message: &str) {
    // There is nowhere left to report a failure of standard error.
    let _ = writeln!(io::stderr(), "{kind}: {}", printable(message));
}

pub(super) fn report_error(error: Error) {
    let (error, excerpt) = error.split_excerpt();
    complain("error", &error.to_string());
    if let Some(excerpt) = excerpt {
        let _ = writeln!(io::stderr(), "    {}", printable(excerpt));
    }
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
    #[cfg(unix)]
    watch_for_termination(cancel.clone());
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

/// SIGTERM cancels the work as Ctrl-C does, but a search gets no longer than other work to end.
/// The `ctrlc` crate could listen for it, but would then also undo `nohup`.
#[cfg(unix)]
fn watch_for_termination(cancel: Cancel) {
    let Ok(mut signals) = signal_hook::iterator::Signals::new([signal_hook::consts::SIGTERM]) else { return };
    let _ = std::thread::Builder::new().spawn(move || {
        if signals.forever().next().is_some() {
            IS_TERMINATED.store(true, Ordering::SeqCst);
            cancel.cancel();
            std::thread::sleep(GRACE);
            exit_interrupted();
        }
    });
}

/// How a command that a signal cut short ends.
pub(super) fn interruption() -> Exit {
    if IS_TERMINATED.load(Ordering::SeqCst) { Exit::Terminated } else { Exit::Interrupted }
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
    std::process::exit(interruption() as i32)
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
            let bar = ProgressBar::new(STEPS).with_message(doing);
            let mut wait = QUIET;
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
    let rows: Vec<Vec<String>> = rows.iter().map(|row| row.iter().map(printable).collect()).collect();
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
