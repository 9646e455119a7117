//! An input of any kind, opened and compiled.

use std::path::{Path, PathBuf};

use super::files::{Files, Overlay};
use super::options;
use super::result::Answer;
use crate::ask::{self, Input, Question, Subject};
use crate::base::budget::Cancel;
use crate::base::error::Result;

/// A problem, an assembly, a sample or a tile set. Its path, settings and files open it again anywhere.
pub struct Problem {
    pub(super) subject: Subject,
    /// Every file that it was made from.
    pub files: Files,
    /// What may not have been meant.
    pub warnings: Vec<String>,
}

impl Problem {
    /// The name under which a problem's text is opened.
    pub fn name_for(text: &str) -> &'static str {
        Input::name_for(text)
    }

    /// Opens `path`, from `files` or else from the disk.
    ///
    /// # Errors
    /// If a file cannot be read or is malformed, or it is cancelled.
    pub fn open(path: &Path, settings: &str, files: Files, cancel: &Cancel) -> Result<Self> {
        Self::open_from(path, settings, Overlay::new(files, true), cancel)
    }

    /// As [`open`](Self::open), with no disk. It also gives the files that it asked for in vain.
    pub fn open_in_memory(path: &Path, settings: &str, files: Files) -> (Result<Self>, Vec<PathBuf>) {
        let overlay = Overlay::new(files, false);
        let opened = Self::open_from(path, settings, overlay.clone(), &Cancel::new());
        (opened, overlay.ledger().missing.iter().cloned().collect())
    }

    fn open_from(path: &Path, settings: &str, mut overlay: Overlay, cancel: &Cancel) -> Result<Self> {
        let (settings, spelling) = options::settings(settings, cancel)?;
        overlay.most_bytes = settings.limits().file_bytes;
        let mut input = Input::from(path).files(overlay.clone());
        input.spelling = spelling;
        let subject = Subject::open(input, &settings)?;
        let files = std::mem::take(&mut overlay.ledger().found);
        Ok(Self { warnings: subject.warnings(), files, subject })
    }

    /// As the command that `question` names.
    ///
    /// # Errors
    /// If there is no such question, an option is malformed, or a solver fails.
    pub fn ask(&self, question: &str, options: &str, cancel: &Cancel) -> Result<Answer> {
        let question: Question = question.parse()?;
        self.subject.ask(question, &options::read(options, question.groups(), cancel)?).map(Answer::from)
    }

    /// As the command `solve`.
    ///
    /// # Errors
    /// As for `ask`.
    pub fn solve(&self, options: &str, cancel: &Cancel) -> Result<Answer> {
        self.ask("solve", options, cancel)
    }

    /// As the command `check`.
    ///
    /// # Errors
    /// As for `ask`.
    pub fn check(&self, options: &str, cancel: &Cancel) -> Result<Answer> {
        self.ask("check", options, cancel)
    }

    /// The JSON of the command `count`.
    ///
    /// # Errors
    /// As for `ask`.
    pub fn count(&self, options: &str, cancel: &Cancel) -> Result<String> {
        self.ask("count", options, cancel)?.to_json()
    }

    /// Begins a solve that moves only when it is told to.
    ///
    /// # Errors
    /// As for [`Subject::begin`].
    pub fn begin(&self, options: &str, cancel: &Cancel) -> Result<Solving> {
        self.subject.begin(&options::read(options, Question::Solve.groups(), cancel)?).map(Solving)
    }

    /// An answer again, from its [JSON](Answer::to_json).
    ///
    /// # Errors
    /// If that is not an answer to this problem.
    pub fn restore(&self, text: &str) -> Result<Answer> {
        self.subject.restore(text).map(Answer::from)
    }
}

/// A solve that is shared out over the frames of a game.
pub struct Solving(ask::Solving);

impl Solving {
    /// Does about this much work, and gives the answer once there is one.
    ///
    /// # Errors
    /// If a solver fails.
    pub fn advance(&mut self, work: u64) -> Result<Option<Answer>> {
        Ok(self.0.advance(work)?.map(Answer::from))
    }

    /// The share of the grid that is decided.
    pub fn progress(&self) -> f64 {
        self.0.progress()
    }
}
