//! Messages name an option as a flag, such as `--max-cells`. Each front end shows the name that its own users write.

use super::options::DECLARATIONS;
use crate::base::error::Result;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Spelling {
    /// `--max-cells`, on the command line.
    Flag,
    /// `max_cells`, in Rust, Python and JSON.
    #[default]
    Snake,
    /// `maxCells`, in JavaScript.
    Camel,
    /// `MaxCells`, in C#.
    Pascal,
}

impl Spelling {
    /// The name of the option with this key.
    pub fn name(self, key: &str) -> String {
        let capital = |word: &str| word[..1].to_uppercase() + &word[1..];
        let mut words = key.split('_').filter(|word| !word.is_empty());
        match self {
            Self::Flag => format!("--{}", key.replace('_', "-")),
            Self::Snake => key.to_owned(),
            Self::Camel => words.next().map(str::to_owned).into_iter().chain(words.map(capital)).collect(),
            Self::Pascal => words.map(capital).collect(),
        }
    }

    pub fn text(self, text: &str) -> String {
        if self == Self::Flag {
            return text.to_owned();
        }
        let mut pieces = text.split("--");
        let mut spelt = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let end = piece
                .find(|letter: char| !letter.is_ascii_lowercase() && letter != '-')
                .unwrap_or(piece.len());
            let key = piece[..end].replace('-', "_");
            // `scale` is an argument of the calls that draw.
            let is_option = key == "scale" || DECLARATIONS.iter().any(|option| option.key() == key);
            spelt += &if is_option {
                format!("`{}`{}", self.name(&key), &piece[end..])
            } else {
                format!("--{piece}")
            };
        }
        spelt
    }

    pub fn result<T>(self, result: Result<T>) -> Result<T> {
        result.map_err(|error| error.reworded(|message| self.text(message)))
    }
}
