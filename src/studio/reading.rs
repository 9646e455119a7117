//! The last reading of a problem's files. A stroke changes only the constraints or the blocked cells, and then no file is read again.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use serde_json::Value;

use super::companions::changed_at;
use crate::ask::Subject;
use crate::files::lines::Syntax;
use crate::files::load::restated;

const STROKE_KEYS: [&str; 2] = ["blocked", "constraints"];

static NEXT_NUMBER: AtomicU64 = AtomicU64::new(1);

pub(super) struct Reading {
    /// No other has it. A page that has had one reading's models is not sent them again.
    pub number: u64,
    subject: Subject,
    /// The keys of the text that was read, and of the last one that it was used for.
    spec: Value,
    last_spec: Value,
    /// When each file that the problem names was last changed.
    stamps: Vec<(PathBuf, Option<u128>)>,
}

/// A problem or an assembly, and the number of the reading that it has its tiles from.
pub(super) struct Loaded {
    pub subject: Subject,
    pub reading: Option<u64>,
}

impl Reading {
    /// `None` for an assembly.
    pub fn new<'a>(subject: &Subject, spec: &Value, inputs: impl Iterator<Item = &'a Path>) -> Option<Self> {
        Some(Self {
            number: NEXT_NUMBER.fetch_add(1, Ordering::Relaxed),
            subject: subject.with_problem(subject.problem().ok()?.clone()),
            spec: spec.clone(),
            last_spec: spec.clone(),
            stamps: inputs.map(|input| (input.to_owned(), changed_at(input))).collect(),
        })
    }

    /// The problem in `text`, which has the keys `spec`, if that differs from the last only as a stroke would. With no
    /// difference at all, the files are read again, since one that was missing may have come. So are they after an error, for its message.
    pub fn after_stroke(&mut self, text: &str, spec: &Value, syntax: Syntax) -> Option<Loaded> {
        let rest = |spec: &'_ Value| {
            let mut keys = spec.as_object()?.clone();
            keys.retain(|key, _| !STROKE_KEYS.contains(&key.as_str()));
            Some(keys)
        };
        let is_stroke = *spec != self.last_spec && rest(spec)? == rest(&self.spec)?;
        if !is_stroke || self.stamps.iter().any(|(input, stamp)| changed_at(input) != *stamp) {
            return None;
        }
        let counts = STROKE_KEYS.map(|key| self.spec[key].as_array().map_or(0, Vec::len));
        let problem = restated(self.subject.problem().ok()?, counts, text, syntax).ok()?;
        self.last_spec = spec.clone();
        Some(Loaded { subject: self.subject.with_problem(problem), reading: Some(self.number) })
    }
}
