//! The words and marks of the DOT language.

use crate::base::error::{Error, Result, refuse};

const KEYWORDS: [&str; 6] = ["strict", "graph", "digraph", "subgraph", "node", "edge"];
const MARKS: [&str; 11] = ["--", "->", "{", "}", "[", "]", "=", ";", ",", ":", "+"];

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    /// A bare name or a number.
    Name(String),
    /// What stood in quotes or angle brackets. Only these can be joined by `+`.
    Quoted(String),
    /// One of `KEYWORDS` or `MARKS`.
    Fixed(&'static str),
    End,
}

/// The tokens with their lines, last first.
pub(super) fn tokens(text: &str) -> Result<Vec<(Token, usize)>> {
    let mut tokens = Vec::new();
    let mut rest = text;
    let mut line = 1;
    while let Some(first) = rest.chars().next() {
        let (token, length) = next_token(first, rest).map_err(|error| error.on_line(Some(line)))?;
        tokens.extend(token.map(|token| (token, line)));
        line += rest[..length].matches('\n').count();
        rest = &rest[length..];
    }
    tokens.push((Token::End, line));
    tokens.reverse();
    Ok(tokens)
}

/// The token that starts `text`, and its length in bytes. White space and comments are no token.
fn next_token(first: char, text: &str) -> Result<(Option<Token>, usize)> {
    if let Some(mark) = MARKS.into_iter().find(|mark| text.starts_with(mark)) {
        return Ok((Some(Token::Fixed(mark)), mark.len()));
    }
    let unclosed = |opening: &str| Error::input(format!("the {opening} here is never closed"));
    let (token, length) = match first {
        _ if first.is_ascii_whitespace() => return Ok((None, 1)),
        _ if first == '#' || text.starts_with("//") => {
            return Ok((None, text.find('\n').unwrap_or(text.len())));
        }
        _ if text.starts_with("/*") => {
            return Ok((None, text[2..].find("*/").ok_or_else(|| unclosed("/*"))? + 4));
        }
        '"' => quoted(text).ok_or_else(|| unclosed("\""))?,
        '<' => html(text).ok_or_else(|| unclosed("<"))?,
        '0'..='9' | '-' | '.' => number(text)?,
        _ if is_letter(first) => word(text),
        _ => refuse!("this is not valid DOT: a name with {first:?} in it needs quotes"),
    };
    Ok((Some(token), length))
}

fn is_letter(letter: char) -> bool {
    letter.is_ascii_alphabetic() || letter == '_' || !letter.is_ascii()
}

fn word(text: &str) -> (Token, usize) {
    let length =
        text.find(|letter: char| !is_letter(letter) && !letter.is_ascii_digit()).unwrap_or(text.len());
    let word = &text[..length];
    let keyword = KEYWORDS.into_iter().find(|keyword| keyword.eq_ignore_ascii_case(word));
    (keyword.map_or_else(|| Token::Name(word.to_owned()), Token::Fixed), length)
}

/// Graphviz reads `1a` as two names, and warns. That is never what was meant, so it is refused.
fn number(text: &str) -> Result<(Token, usize)> {
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let after =
        unsigned.trim_start_matches(|letter: char| is_letter(letter) || matches!(letter, '0'..='9' | '.'));
    let digits = unsigned[..unsigned.len() - after.len()].replacen('.', "", 1);
    let number = &text[..text.len() - after.len()];
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        refuse!(
            "this is not valid DOT: {number:?} is neither a number nor a name; put the whole name in quotes"
        );
    }
    Ok((Token::Name(number.to_owned()), number.len()))
}

/// A backslash escapes only a quote or a line break. Before anything else it stays.
fn quoted(text: &str) -> Option<(Token, usize)> {
    let mut content = String::new();
    let mut letters = text.char_indices().skip(1);
    loop {
        match letters.next()? {
            (at, '"') => return Some((Token::Quoted(content), at + 1)),
            (_, '\\') => match letters.next()?.1 {
                '"' => content.push('"'),
                '\n' => {}
                other => content.extend(['\\', other]),
            },
            (_, letter) => content.push(letter),
        }
    }
}

fn html(text: &str) -> Option<(Token, usize)> {
    let mut depth = 0_i64;
    let end = text.find(|letter: char| {
        depth += i64::from(letter == '<') - i64::from(letter == '>');
        depth == 0
    })?;
    Some((Token::Quoted(text[1..end].to_owned()), end + 1))
}
