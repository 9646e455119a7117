//! Splitting CSV into fields, as in RFC 4180. The `csv` crate will not do: it hides blank lines, which here
//! divide layers, and quotes, which tell a name of spaces from padding.

use std::borrow::Cow;

use crate::base::error::{Error, Result};

/// The fields of one line, or of several if a quoted field has line breaks. A blank line has no field.
pub(super) struct Record<'a> {
    pub line: usize,
    pub fields: Vec<Cow<'a, str>>,
}

/// The records of a text. It ends after the first error.
#[derive(Clone)]
pub(super) struct Records<'a> {
    rest: &'a str,
    separator: u8,
    line: usize,
}

impl<'a> Records<'a> {
    /// `separator` is ASCII, and `text` starts on `line` of its file.
    pub fn new(text: &'a str, separator: u8, line: usize) -> Self {
        Self { rest: text, separator, line }
    }

    fn skip_padding(&mut self) {
        let is_padding = |byte: &u8| matches!(byte, b' ' | b'\t') && *byte != self.separator;
        self.rest = &self.rest[self.rest.bytes().take_while(is_padding).count()..];
    }

    /// Passes over `byte`, if it comes next.
    fn take(&mut self, byte: u8) -> bool {
        let is_next = self.rest.as_bytes().first() == Some(&byte);
        self.rest = &self.rest[usize::from(is_next)..];
        is_next
    }

    fn take_line_end(&mut self) -> bool {
        let has_ended = self.rest.is_empty() || self.take(b'\n');
        self.line += usize::from(has_ended);
        has_ended
    }

    fn field(&mut self) -> Result<Cow<'a, str>> {
        self.skip_padding();
        if self.take(b'"') {
            return self.quoted_field();
        }
        let length = self.rest.bytes().take_while(|&byte| byte != self.separator && byte != b'\n').count();
        let (field, rest) = self.rest.split_at(length);
        self.rest = rest;
        Ok(Cow::Borrowed(field.trim()))
    }

    /// Reads on from just after the opening quote.
    fn quoted_field(&mut self) -> Result<Cow<'a, str>> {
        let start = self.rest;
        loop {
            let Some((_, rest)) = self.rest.split_once('"') else {
                return Err(self.error("a quote is never closed; write a name that is a quote as \"\"\"\""));
            };
            self.rest = rest;
            // Two quotes stand for one, and the field goes on.
            if !self.take(b'"') {
                break;
            }
        }
        let field = &start[..start.len() - self.rest.len() - 1];
        self.line += field.matches('\n').count();
        self.skip_padding();
        Ok(if field.contains('"') { Cow::Owned(field.replace("\"\"", "\"")) } else { Cow::Borrowed(field) })
    }

    fn record(&mut self) -> Result<Record<'a>> {
        let mut record = Record { line: self.line, fields: Vec::new() };
        self.skip_padding();
        if self.take_line_end() {
            return Ok(record);
        }
        loop {
            record.fields.push(self.field()?);
            if self.take_line_end() {
                return Ok(record);
            }
            if !self.take(self.separator) {
                return Err(
                    self.error("a field goes on after its closing quote; double a quote that is in a name")
                );
            }
        }
    }

    fn error(&self, message: &str) -> Error {
        Error::input(message).on_line(Some(self.line))
    }
}

impl<'a> Iterator for Records<'a> {
    type Item = Result<Record<'a>>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.rest.is_empty() {
            return None;
        }
        Some(self.record().inspect_err(|_| self.rest = ""))
    }
}
