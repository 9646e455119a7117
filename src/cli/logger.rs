//! `-v`: the library's log, on standard error.

use std::sync::OnceLock;
use std::time::Instant;

use log::{LevelFilter, Log, Metadata, Record};

use super::terminal;

struct Logger {
    start: Instant,
}

impl Log for Logger {
    /// Some SAT solvers log too, and that is not for our users.
    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        metadata.target().starts_with(env!("CARGO_CRATE_NAME"))
    }

    fn log(&self, record: &Record<'_>) {
        if self.enabled(record.metadata()) {
            let time = format!("{:.3} s", self.start.elapsed().as_secs_f64());
            terminal::complain(&time, &record.args().to_string());
        }
    }

    fn flush(&self) {}
}

/// `verbosity` is how often `-v` was given.
pub(super) fn install(verbosity: u8) {
    static LOGGER: OnceLock<Logger> = OnceLock::new();
    if verbosity > 0 && log::set_logger(LOGGER.get_or_init(|| Logger { start: Instant::now() })).is_ok() {
        log::set_max_level(if verbosity == 1 { LevelFilter::Info } else { LevelFilter::Debug });
    }
}
