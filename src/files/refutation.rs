//! The causes of "unsatisfiable" as JSON; and refutations, back in.

use itertools::Itertools;
use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::convert::{self, At};
use super::lines::Syntax;
use super::load::parse_versioned;
use crate::arithmetic::refutation::Bottleneck;
use crate::arithmetic::refutation::Colouring;
use crate::arithmetic::refutation::Refutation;
use crate::base::error::{Error, Result, refuse};
use crate::base::status::Status;
use crate::explain::check::Cause;
use crate::explain::suggest::Suggestion;
use crate::problem::geometry::{Point, Size};

/// The fields `colouring` and `bottleneck`, of which at least one is null.
pub(crate) fn refutation_fields(refutation: Option<&Refutation>) -> [(String, Value); 2] {
    let (colouring, bottleneck) = match refutation {
        Some(Refutation::Colouring(Colouring { period, values, modulus, total, part })) => {
            let period = period.lengths();
            (
                json!({ "period": period, "values": values, "modulus": modulus, "total": total, "part": part }),
                Value::Null,
            )
        }
        Some(Refutation::Bottleneck(Bottleneck { weights })) => {
            let (cells, weights): (Vec<Point>, Vec<i64>) = weights.iter().copied().unzip();
            (Value::Null, json!({ "cells": cells, "weights": weights }))
        }
        None => (Value::Null, Value::Null),
    };
    [("colouring".to_owned(), colouring), ("bottleneck".to_owned(), bottleneck)]
}

pub(crate) fn cause_fields(cause: &Cause) -> Map<String, Value> {
    let suggestion = |suggestion: &Suggestion| match suggestion {
        Suggestion::Size(size) => json!({ "size": size.lengths(), "text": suggestion.to_string() }),
        Suggestion::Kernel(kernel) => json!({ "kernel": kernel.lengths(), "text": suggestion.to_string() }),
        Suggestion::WrapSamples => json!({ "learn.periodic": ["x", "y"], "text": suggestion.to_string() }),
        Suggestion::Crop => json!({ "edges": "crop", "text": suggestion.to_string() }),
        Suggestion::Drop(culprit) => json!({ "drop": culprit.key, "text": suggestion.to_string() }),
    };

    let fields = [
        ("reason", json!(cause.reason)),
        ("conflict", cause.conflict.iter().map(|culprit| json!(culprit.key)).collect()),
        ("lines", cause.conflict.iter().map(|culprit| json!(culprit.line)).collect()),
        ("minimal", json!(cause.minimal)),
        ("region", json!(cause.region)),
        ("suggestions", cause.suggestions.iter().map(suggestion).collect()),
    ];
    let fields = fields.into_iter().map(|(key, value)| (key.to_owned(), value));
    fields.chain(refutation_fields(cause.refutation.as_ref())).collect()
}

/// Whether the text is an answer that says "unsatisfiable".
pub(crate) fn claims_no_solution(text: &str) -> bool {
    #[derive(Deserialize)]
    struct Head {
        status: String,
    }
    let text = super::encoding::normalize(text);
    serde_json::from_str::<Head>(&text).is_ok_and(|head| head.status == Status::Unsatisfiable.word())
}

#[derive(Deserialize)]
#[serde(expecting = "an answer, as `check -o FILE.json` writes it")]
struct AnswerIn {
    size: Vec<u32>,
    colouring: Option<ColouringIn>,
    bottleneck: Option<BottleneckIn>,
}

#[derive(Deserialize)]
struct ColouringIn {
    period: Vec<u32>,
    values: Vec<i64>,
    modulus: i64,
    total: i64,
    part: Option<Point>,
}

#[derive(Deserialize)]
struct BottleneckIn {
    cells: Vec<Point>,
    weights: Vec<i64>,
}

impl Refutation {
    /// Reads the refutation in an answer, and the size that it is for, without judging it.
    ///
    /// # Errors
    /// If the text is malformed, or holds no refutation.
    pub fn from_json(text: &str) -> Result<(Self, Size)> {
        let answer: AnswerIn = parse_versioned(&super::encoding::normalize(text), Syntax::Json)?;
        let refutation = match (answer.colouring, answer.bottleneck) {
            (Some(ColouringIn { period, values, modulus, total, part }), _) => {
                let period = convert::size(&period).at("colouring.period")?;
                Self::Colouring(Colouring { period, values, modulus, total, part })
            }
            (_, Some(BottleneckIn { cells, weights })) if cells.len() == weights.len() => {
                Self::Bottleneck(Bottleneck { weights: cells.into_iter().zip(weights).collect_vec() })
            }
            (_, Some(_)) => {
                return Err(Error::input("there must be one weight for each cell").at("bottleneck"));
            }
            (None, None) => refuse!(
                "this answer holds no solution, and no colouring or bottleneck; for a verdict that came from a \
                 search, `check --proof` writes a proof"
            ),
        };
        Ok((refutation, convert::size(&answer.size).at("size")?))
    }
}
