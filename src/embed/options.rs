//! Settings and options, from JSON.

use serde_json::{Map, Value};

use crate::ask::spelling::Spelling;
use crate::ask::{Group, RequestOptions};
use crate::base::budget::Cancel;
use crate::base::error::{Error, Result};

fn object(text: &str) -> Result<Map<String, Value>> {
    let text = if text.trim().is_empty() { "{}" } else { text };
    serde_json::from_str(text)
        .map_err(|error| Error::input(format!("the options are not a JSON object: {error}")))
}

/// The options of a call that takes these groups.
pub(super) fn read(text: &str, groups: &[Group], cancel: &Cancel) -> Result<RequestOptions> {
    Ok(RequestOptions::from_fields(&object(text)?, groups)?.cancel(cancel.clone()))
}

/// How to open an input. A wrapper adds the key `spelling`, so that messages name options as its users write them.
pub(super) fn settings(text: &str, cancel: &Cancel) -> Result<(RequestOptions, Spelling)> {
    let mut fields = object(text)?;
    let spelling = match fields.shift_remove("spelling").as_ref().and_then(Value::as_str) {
        Some("camel") => Spelling::Camel,
        Some("pascal") => Spelling::Pascal,
        _ => Spelling::Snake,
    };
    Ok((RequestOptions::from_fields(&fields, Group::SETTINGS)?.cancel(cancel.clone()), spelling))
}
