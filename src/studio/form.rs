//! The options of a solve, as a form in the page.

use serde_json::{Map, Value, json};

use crate::ask::options::{Declaration, declared_in};
use crate::ask::spelling::Spelling;
use crate::ask::values::Kind;
use crate::ask::{Group, RequestOptions};
use crate::base::error::{Result, refuse};

/// The page has controls of its own for the seed, the size and what is kept, and the problem has keys for its samples.
const GROUPS: &[Group] =
    &[Group::Time, Group::Likeness, Group::Goal, Group::Engine, Group::Threads, Group::Native];

/// A page may not start a program.
fn is_offered(option: &&Declaration) -> bool {
    option.key() != "solver_command"
}

pub(super) fn fields() -> Value {
    let field = |option: &Declaration| {
        let (kind, words) = match option.kind {
            Kind::Switch => ("switch", &[][..]),
            Kind::Word(words) => ("word", words),
            Kind::Names | Kind::Texts => ("list", &[][..]),
            _ => ("text", &[][..]),
        };
        json!({
            "key": option.key(), "kind": kind, "words": words, "placeholder": option.placeholder.to_lowercase(),
            "heading": option.group.heading(), "help": Spelling::Snake.text(&option.help()),
        })
    };
    declared_in(GROUPS).filter(is_offered).map(field).collect()
}

pub(super) fn read(fields: &Map<String, Value>) -> Result<RequestOptions> {
    let options = RequestOptions::from_fields(fields, GROUPS)?;
    match declared_in(GROUPS).find(|option| !is_offered(option) && (option.is_given)(&options)) {
        Some(option) => refuse!("`{}` is not for the studio", option.key()),
        None => Ok(options),
    }
}
