//! Parsing TOML and JSON so that errors, now and later, can name their line.

use rustc_hash::FxHashMap;
use serde::de::DeserializeOwned;
use toml::de::{DeTable, DeValue};

use crate::base::error::{Error, Result, nearest};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Syntax {
    Toml,
    Json,
}

/// Where each line of a text starts.
struct LineStarts(Vec<usize>);

impl LineStarts {
    fn new(text: &str) -> Self {
        Self(std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect())
    }

    fn line(&self, offset: usize) -> usize {
        self.0.partition_point(|&start| start <= offset)
    }
}

pub(super) fn parse<T: DeserializeOwned>(text: &str, syntax: Syntax) -> Result<T> {
    match syntax {
        Syntax::Toml => toml::from_str(text).map_err(|error| toml_complaint(&error, text)),
        Syntax::Json => serde_json::from_str(text).map_err(|error| {
            let message = error.to_string();
            complaint(
                message.rsplit_once(" at line ").map_or(&message, |parts| parts.0),
                Some(error.line().max(1)),
                text,
            )
        }),
    }
}

fn toml_complaint(error: &toml::de::Error, text: &str) -> Error {
    let line = error.span().map(|span| LineStarts::new(text).line(span.start));
    complaint(error.message(), line, text)
}

/// A parser's message in the user's words, with the likely meaning of a misspelt word.
fn complaint(message: &str, line: Option<usize>, text: &str) -> Error {
    let mut words = message.split('`').skip(1).step_by(2);
    let hint = words
        .next()
        .filter(|_| message.starts_with("unknown"))
        .and_then(|word| Some((word, nearest(word, words)?)));
    let mut message = match hint {
        Some((word, near)) => {
            format!("{} `{word}`; did you mean `{near}`?", message.split(" `").next().unwrap_or_default())
        }
        None if message.starts_with("unknown field `status`") => {
            "this is an answer, where a problem is needed".to_owned()
        }
        None => message.trim().to_owned(),
    };
    let plain = [
        ("unknown field", "unknown key"),
        ("missing field", "missing key"),
        ("unknown variant", "unknown value"),
        ("`$schema`, ", ""),
        ("expected u32", "expected a whole number from 0 to 4294967295"),
        ("expected u64", "expected a whole number, 0 or more"),
        ("expected usize", "expected a whole number, 0 or more"),
        ("expected i32", "expected a whole number"),
        ("expected f64", "expected a number"),
        ("expected a sequence", "expected a list in square brackets, such as [3, 3] or [\"x\", \"y\"]"),
        (
            "wanted string or table",
            "expected a word in quotes, such as rotations = \"z\" or edges = \"crop\"",
        ),
    ];
    plain.iter().for_each(|(from, to)| message = message.replace(from, to));
    let source = line.and_then(|line| text.lines().nth(line - 1)).map(str::trim);
    Error::input(message).on_line(line).quoting(source.filter(|source| (1..100).contains(&source.len())))
}

/// As `parse`, with the line of each key path, such as `tiles[2].shape`.
pub(super) fn parse_with_lines<T: DeserializeOwned>(
    text: &str,
    syntax: Syntax,
) -> Result<(T, FxHashMap<String, usize>)> {
    let mut lines = FxHashMap::default();
    let starts = LineStarts::new(text);
    let mut note = |path: &str, offset: usize| {
        lines.entry(path.to_owned()).or_insert(starts.line(offset));
    };
    let value = match syntax {
        Syntax::Toml => {
            let table = DeTable::parse(text).map_err(|error| toml_complaint(&error, text))?;
            walk(table.get_ref(), "", &mut note);
            T::deserialize(toml::de::Deserializer::from(table))
                .map_err(|error| toml_complaint(&error, text))?
        }
        Syntax::Json => parse(text, syntax).inspect(|_| scan_json(text, &mut note))?,
    };
    Ok((value, lines))
}

fn joined(path: &str, key: &str) -> String {
    if path.is_empty() { key.to_owned() } else { format!("{path}.{key}") }
}

fn walk(table: &DeTable<'_>, path: &str, note: &mut impl FnMut(&str, usize)) {
    for (key, value) in table {
        let path = joined(path, key.get_ref());
        note(&path, key.span().start);
        if let DeValue::Table(inner) = value.get_ref() {
            walk(inner, &path, note);
        }
        for (index, item) in value.get_ref().as_array().into_iter().flatten().enumerate() {
            if let DeValue::Table(inner) = item.get_ref() {
                let path = format!("{path}[{index}]");
                note(&path, item.span().start);
                walk(inner, &path, note);
            }
        }
    }
}

fn scan_json(text: &str, note: &mut impl FnMut(&str, usize)) {
    // For each open bracket: its path, and for a list, the index of the current item.
    let mut open: Vec<(String, Option<usize>)> = Vec::new();
    let mut bytes = text.bytes().enumerate();
    let mut string = "";
    let mut current = String::new();
    while let Some((at, byte)) = bytes.next() {
        match (byte, open.last_mut()) {
            (b'"', _) => {
                let mut escaped = false;
                let mut closes = |byte: u8| {
                    !std::mem::replace(&mut escaped, false) && {
                        escaped = byte == b'\\';
                        byte == b'"'
                    }
                };
                string = bytes.find(|&(_, byte)| closes(byte)).map_or("", |(end, _)| &text[at + 1..end]);
            }
            (b':', Some((path, _))) => {
                current = joined(path, string);
                note(&current, at);
            }
            (b'{' | b'[', outer) => {
                if let Some((path, Some(index))) = outer {
                    current = format!("{path}[{index}]");
                    note(&current, at);
                }
                open.push((current.clone(), (byte == b'[').then_some(0)));
            }
            (b',', Some((_, Some(index)))) => *index += 1,
            (b'}' | b']', _) => drop(open.pop()),
            _ => {}
        }
    }
}
