//! The nodes and labelled edges of a Graphviz file. Attributes other than an edge's `label` are passed over.

use crate::base::error::{Error, Result};
use crate::base::limits::{Limit, Limits, product};
use crate::files::disk::normalize;
use crate::problem::graph::Graph;

/// The label of an edge that has none.
pub(crate) const PLAIN_LABEL: &str = "edge";
const DEEPEST: usize = 100;

#[derive(Clone, Debug, PartialEq)]
enum Token {
    /// A name or a number, and whether it was quoted, which keeps it from being a keyword.
    Word(String, bool),
    Arrow,
    Mark(char),
    End,
}

impl Graph {
    /// Reads Graphviz DOT. An edge with no `label` is labelled `edge`.
    ///
    /// # Errors
    /// If the text is not one graph in that language.
    pub fn from_dot(text: &str) -> Result<Self> {
        read(Self::new(), &normalize(text), &Limits::default())
    }
}

/// Adds what `text` describes to `graph`.
pub(crate) fn read(graph: Graph, text: &str, limits: &Limits) -> Result<Graph> {
    let mut parser = Parser { tokens: tokens(text)?, graph, limits };
    parser.keyword("strict");
    parser.graph.directed = parser.keyword("digraph");
    if !parser.graph.directed && !parser.keyword("graph") {
        return Err(parser.expected("`graph` or `digraph`"));
    }
    parser.word();
    parser.block(PLAIN_LABEL.to_owned(), 0)?;
    if parser.take(&Token::End) { Ok(parser.graph) } else { Err(parser.expected("the end of the file")) }
}

/// The tokens with their lines, last first.
fn tokens(text: &str) -> Result<Vec<(Token, usize)>> {
    let (mut tokens, mut rest, mut line) = (Vec::new(), text, 1);
    while let Some(first) = rest.chars().next() {
        let unclosed = || Error::input(format!("the {first} here is never closed")).on_line(Some(line));
        let in_word =
            |letter: char| letter.is_alphanumeric() || matches!(letter, '_' | '.') || !letter.is_ascii();
        let (token, length) = match first {
            _ if first.is_whitespace() => (None, first.len_utf8()),
            _ if rest.starts_with("//") || first == '#' => (None, rest.find('\n').unwrap_or(rest.len())),
            _ if rest.starts_with("/*") => (None, rest[2..].find("*/").ok_or_else(unclosed)? + 4),
            _ if rest.starts_with("--") || rest.starts_with("->") => (Some(Token::Arrow), 2),
            '"' => {
                let mut escaped = false;
                let closes = |letter: char| {
                    !std::mem::take(&mut escaped) && {
                        escaped = letter == '\\';
                        letter == '"'
                    }
                };
                let end = rest[1..].find(closes).ok_or_else(unclosed)? + 1;
                (Some(Token::Word(rest[1..end].replace("\\\"", "\"").replace("\\\n", ""), true)), end + 1)
            }
            '<' => {
                let mut depth = 0;
                let closes = |letter: char| {
                    depth += i32::from(letter == '<') - i32::from(letter == '>');
                    depth == 0
                };
                let end = rest.find(closes).ok_or_else(unclosed)?;
                (Some(Token::Word(rest[1..end].to_owned(), true)), end + 1)
            }
            _ if in_word(first) || first == '-' => {
                let end = rest[first.len_utf8()..]
                    .find(|letter| !in_word(letter))
                    .map_or(rest.len(), |end| end + first.len_utf8());
                (Some(Token::Word(rest[..end].to_owned(), false)), end)
            }
            _ => (Some(Token::Mark(first)), 1),
        };
        tokens.extend(token.map(|token| (token, line)));
        line += rest[..length].matches('\n').count();
        rest = &rest[length..];
    }
    tokens.push((Token::End, line));
    tokens.reverse();
    Ok(tokens)
}

struct Parser<'a> {
    tokens: Vec<(Token, usize)>,
    graph: Graph,
    limits: &'a Limits,
}

impl Parser<'_> {
    fn expected(&self, what: &str) -> Error {
        Error::input(format!("this is not valid DOT: expected {what}"))
            .on_line(self.tokens.last().map(|token| token.1))
    }

    fn take(&mut self, wanted: &Token) -> bool {
        self.tokens.pop_if(|token| token.0 == *wanted).is_some()
    }

    fn keyword(&mut self, wanted: &str) -> bool {
        self.tokens
            .pop_if(|token| matches!(&token.0, Token::Word(word, false) if word.eq_ignore_ascii_case(wanted)))
            .is_some()
    }

    fn word(&mut self) -> Option<String> {
        match self.tokens.pop_if(|token| matches!(token.0, Token::Word(..)))?.0 {
            Token::Word(word, _) => Some(word),
            _ => None,
        }
    }

    fn name(&mut self) -> Result<String> {
        self.word().ok_or_else(|| self.expected("a name"))
    }

    /// Reads any lists of attributes, and gives the last `label` among them.
    fn label(&mut self) -> Result<Option<String>> {
        let mut label = None;
        while self.take(&Token::Mark('[')) {
            while !self.take(&Token::Mark(']')) {
                let key = self.name()?;
                let value = if self.take(&Token::Mark('=')) { Some(self.name()?) } else { None };
                label = if key == "label" { value } else { label };
                let _ = self.take(&Token::Mark(',')) || self.take(&Token::Mark(';'));
            }
        }
        Ok(label)
    }

    /// Reads `{ ... }`, and gives the nodes in it. `label` is for the edges that have none.
    fn block(&mut self, mut label: String, depth: usize) -> Result<Vec<String>> {
        if depth > DEEPEST || !self.take(&Token::Mark('{')) {
            return Err(self.expected(if depth > DEEPEST {
                "subgraphs nested less deeply"
            } else {
                "`{` or a name"
            }));
        }
        let mut nodes = Vec::new();
        while !self.take(&Token::Mark('}')) {
            if self.keyword("edge") {
                label = self.label()?.unwrap_or(label);
            } else if self.keyword("node") || self.keyword("graph") {
                self.label()?;
            } else if matches!(self.tokens[..], [.., (Token::Mark('='), _), (Token::Word(..), _)]) {
                self.tokens.truncate(self.tokens.len() - 2);
                self.name()?;
            } else {
                nodes.extend(self.chain(&label, depth)?);
            }
            let _ = self.take(&Token::Mark(';')) || self.take(&Token::Mark(','));
        }
        Ok(nodes)
    }

    /// Reads a node, or a chain of edges such as `a -- {b c} -- d`.
    fn chain(&mut self, default: &str, depth: usize) -> Result<Vec<String>> {
        let mut stops: Vec<Vec<String>> = Vec::new();
        while stops.is_empty() || self.take(&Token::Arrow) {
            let grouped = self.keyword("subgraph");
            stops.push(match self.word().filter(|_| !grouped) {
                Some(node) => {
                    while self.take(&Token::Mark(':')) {
                        self.name()?;
                    }
                    self.graph.nodes.intern(&node);
                    vec![node]
                }
                None => self.block(default.to_owned(), depth + 1)?,
            });
        }
        let label = self.label()?;
        for pair in stops.windows(2) {
            let edges = product(pair.iter().map(|stop| stop.len() as u64)) + self.graph.edges.len() as u64;
            self.limits.check(Limit::Cells, edges, "the graph's edges count as")?;
            for (from, to) in itertools::iproduct!(&pair[0], &pair[1]) {
                self.graph =
                    std::mem::take(&mut self.graph).edge(from, to, label.as_deref().unwrap_or(default));
            }
        }
        Ok(stops.concat())
    }
}
