//! A whole request: what to read, the question and the options.

use super::answer::Answer;
use super::input::Input;
use super::options::RequestOptions;
use super::prepared::Prepared;
use super::question::{Group, Question};
use super::solving::Solving;
use super::subject::Subject;
use crate::base::budget::unless_stopped;
use crate::base::error::Result;
use crate::problem::geometry::Size;

/// What one command of the command line does. Its timeout covers the reading and the compiling too.
#[derive(Clone, Debug)]
#[must_use]
pub struct Request {
    input: Input,
    question: Question,
    options: RequestOptions,
}

impl Request {
    /// Nothing is read until it is answered.
    pub fn new(input: impl Into<Input>, question: Question, options: RequestOptions) -> Self {
        Self { input: input.into(), question, options }
    }

    /// Reads the input, and answers the question. A timeout or a cancel gives an answer whose status is unknown.
    ///
    /// # Errors
    /// If a file cannot be read, is malformed or is past a limit, an option does not apply, or a SAT solver fails.
    /// No solution is an answer, not an error.
    pub fn answer(&self) -> Result<Answer> {
        self.input.spelling.result(self.prepare().and_then(|prepared| prepared.answer()))
    }

    /// Reads and compiles the input, and begins a solve that a game does a little of in each frame.
    ///
    /// # Errors
    /// As for [`Subject::begin`], and if the question is not [`Question::Solve`].
    pub fn begin(&self) -> Result<Solving> {
        self.input.spelling.result(self.prepare().and_then(Solving::new))
    }

    pub(crate) fn prepare(&self) -> Result<Prepared> {
        let Self { input, question, options } = self;
        options.check(&[Group::OPENING, question.groups()].concat(), question.word())?;
        let clock = Prepared::clock(*question, options);
        let mut reader = input.reader(options.limits(), &clock.preparing);
        match unless_stopped(Subject::read(input.clone(), options, &mut reader))? {
            Some(subject) => Prepared::new(&subject, *question, options, clock),
            None => {
                Ok(Prepared::stopped(input, *question, options, clock, options.size.unwrap_or(Size([0; 3]))))
            }
        }
    }
}
