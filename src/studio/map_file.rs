//! The file that holds what a page shows. It is an answer, as `solve -o FILE.json` writes it, with the field `studio`.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::page::Map;
use crate::base::error::{Error, Result};
use crate::files::answer::AnswerOut;
use crate::files::lines::Syntax;
use crate::files::load::parse_versioned;
use crate::files::spec::FORMAT;
use crate::problem::geometry::Point;

type Fields = serde_json::Map<String, Value>;

/// What a page shows beside the problem's text.
#[derive(Deserialize, Serialize)]
pub(super) struct View {
    pub seed: u64,
    #[serde(default)]
    pub options: Fields,
    #[serde(default)]
    pub locked: Vec<Point>,
    /// The id of its map. `None` before the first solution, and for an assembly.
    pub map: Option<u64>,
}

/// The unsaved text of a problem.
#[derive(Deserialize, Serialize)]
pub(super) struct Draft {
    pub text: String,
    /// What the problem's file held when the page last saw it.
    pub base: Option<String>,
}

#[derive(Default, Deserialize, Serialize)]
#[serde(default)]
struct StudioField {
    options: Fields,
    locked: Vec<Point>,
    #[serde(skip_serializing_if = "Option::is_none")]
    draft: Option<Draft>,
}

pub(super) struct MapFile {
    /// With no id for its map.
    pub view: View,
    pub map: Option<Map>,
    pub draft: Option<Draft>,
}

impl MapFile {
    pub fn from_json(text: &str) -> Result<Self> {
        #[derive(Deserialize)]
        #[serde(expecting = "a map, as the studio saves it")]
        struct Head {
            seed: u64,
            placements: Option<serde::de::IgnoredAny>,
            #[serde(default)]
            studio: StudioField,
        }
        let Head { seed, placements, studio } = parse_versioned(text, Syntax::Json)?;
        let view = View { seed, options: studio.options, locked: studio.locked, map: None };
        Ok(Self { view, map: placements.map(|_| Map::Saved(text.into())), draft: studio.draft })
    }

    pub fn into_json(self) -> Result<String> {
        let Self { view, map, draft } = self;
        let studio = StudioField { options: view.options, locked: view.locked, draft };
        let own = [("format", json!(FORMAT)), ("seed", json!(view.seed)), ("studio", json!(studio))];
        let own = own.map(|(key, value)| (key.to_owned(), value));
        let mut fields = match map {
            Some(Map::Solved(solution)) => {
                let mut answer = AnswerOut::solved(&solution);
                answer.fields.extend(own);
                return Ok(answer.to_json());
            }
            Some(Map::Saved(text)) => {
                serde_json::from_str(&text).map_err(|error| Error::input(error.to_string()))?
            }
            None => Fields::new(),
        };
        fields.extend(own);
        Ok(format!("{}\n", Value::Object(fields)))
    }
}
