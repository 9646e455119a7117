//! A part of a Tiled file, kept whole so that what we do not interpret is still written back.

use std::str::FromStr;

use crate::base::error::{Error, Result};

/// An element in the shape that the TMX format gives it, whether it was read from XML or from JSON.
#[derive(Clone, Debug, Default)]
pub(crate) struct Element {
    pub tag: String,
    pub attributes: Vec<(String, String)>,
    pub children: Vec<Element>,
    pub text: String,
    /// Where it starts in its file, if that is known.
    pub line: Option<usize>,
}

impl Element {
    pub fn new(tag: &str) -> Self {
        Self { tag: tag.to_owned(), ..Self::default() }
    }

    pub fn with(mut self, name: &str, value: impl ToString) -> Self {
        self.set(name, value);
        self
    }

    pub fn holding(mut self, children: impl IntoIterator<Item = Self>) -> Self {
        self.children.extend(children);
        self
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    pub fn set(&mut self, name: &str, value: impl ToString) {
        match self.attributes.iter_mut().find(|(key, _)| key == name) {
            Some((_, old)) => *old = value.to_string(),
            None => self.attributes.push((name.to_owned(), value.to_string())),
        }
    }

    pub fn remove(&mut self, name: &str) -> Option<String> {
        let index = self.attributes.iter().position(|(key, _)| key == name)?;
        Some(self.attributes.remove(index).1)
    }

    pub fn name(&self) -> &str {
        self.get("name").unwrap_or_default()
    }

    pub fn all<'a>(&'a self, tag: &'a str) -> impl Iterator<Item = &'a Self> {
        self.children.iter().filter(move |child| child.tag == tag)
    }

    pub fn child(&self, tag: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.tag == tag)
    }

    /// Removes the children with this tag, and gives them.
    pub fn take_all(&mut self, tag: &str) -> Vec<Self> {
        self.children.extract_if(.., |child| child.tag == tag).collect()
    }

    /// Calls `visit` with this element and then with each one inside it, in the order of the file.
    pub fn visit(&mut self, visit: &mut impl FnMut(&mut Self)) {
        visit(self);
        self.children.iter_mut().for_each(|child| child.visit(visit));
    }

    /// An error at this element.
    pub fn error(&self, cause: impl std::fmt::Display) -> Error {
        let name = self.get("name").map_or(String::new(), |name| format!(" {name:?}"));
        Error::input(format!("{}{name}: {cause}", self.tag)).on_line(self.line)
    }

    pub fn number<T: FromStr>(&self, name: &str) -> Result<Option<T>> {
        let parse = |text: &str| {
            let cause = || format!("{name}={text:?} is not a number that it can have; correct it in Tiled");
            text.trim().parse().map_err(|_| self.error(cause()))
        };
        self.get(name).map(parse).transpose()
    }

    pub fn needed<T: FromStr>(&self, name: &str) -> Result<T> {
        self.number(name)?.ok_or_else(|| self.error(format!("{name} is missing; add it")))
    }

    pub fn flag(&self, name: &str) -> Option<bool> {
        self.get(name).map(|text| !matches!(text.trim(), "0" | "false" | ""))
    }

    /// The value of an attribute that must be one of `choices`. The first is the default.
    pub fn choice(&self, name: &str, choices: &[&'static str]) -> Result<&'static str> {
        let Some(given) = self.get(name).filter(|given| !given.is_empty()) else { return Ok(choices[0]) };
        let found = choices.iter().copied().find(|&choice| choice == given);
        let known = || choices.iter().copied().filter(|choice| !choice.is_empty());
        found.ok_or_else(|| self.error(Error::unknown(name, given, known())))
    }
}
