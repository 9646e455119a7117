//! The three ways in which a search can end.

use std::fmt;

/// How a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "lowercase"))]
pub enum Status {
    /// It found a solution, or the answer to some other question.
    Solved,
    /// It proved that there is no solution.
    Unsatisfiable,
    /// It ran out of time or memory, was cancelled, or gave up. Nothing is proved.
    Unknown,
}

impl Status {
    /// The word in an answer's JSON: `solved`, `unsatisfiable` or `unknown`.
    pub fn word(self) -> &'static str {
        match self {
            Self::Solved => "solved",
            Self::Unsatisfiable => "unsatisfiable",
            Self::Unknown => "unknown",
        }
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.word())
    }
}
