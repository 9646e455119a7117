use itertools::Itertools;
use serde_json::{Value, json};

use crate::ask::options::DECLARATIONS;
use crate::ask::spelling::Spelling;
use crate::ask::{Group, Input, Question, Request, RequestOptions};

fn from_json(fields: Value) -> crate::Result<RequestOptions> {
    let groups = DECLARATIONS.iter().map(|option| option.group).collect_vec();
    RequestOptions::from_fields(fields.as_object().unwrap(), &groups)
}

#[test]
fn some_question_takes_every_option() {
    for option in DECLARATIONS {
        let is_asked = Question::ALL.iter().any(|question| question.groups().contains(&option.group));
        assert!(is_asked || Group::OPENING.contains(&option.group), "{}", option.key());
    }
}

#[test]
fn json_and_methods_set_the_same() {
    let read = from_json(
        json!({ "size": [4, 3], "kernel": 2, "box": 9, "minimize": "a", "uniform": false, "seed": null }),
    );
    let built = RequestOptions::new().size([4, 3]).kernel(2).r#box(9).minimize(["a"]);
    assert_eq!(format!("{:?}", read.unwrap()), format!("{built:?}"));
}

#[test]
fn a_bad_value_is_refused_by_its_key() {
    let cases = [
        json!({ "seed": -1 }),
        json!({ "timeout": "soon" }),
        json!({ "size": [1, 2, 3, 4] }),
        json!({ "order": "up" }),
        json!({ "subset": ["a", "b"] }),
        json!({ "jobs": {} }),
        json!({ "sead": 1 }),
    ];
    for fields in cases {
        let key = fields.as_object().unwrap().keys().next().cloned();
        assert_eq!(from_json(fields).unwrap_err().key(), key.as_deref());
    }
}

#[test]
fn an_option_that_does_not_apply_is_refused() {
    let input = Input::text("size = [2, 2]\ntiles = [{ name = 'a' }]");
    let error = Request::new(input, Question::Count, RequestOptions::new().polish(3)).answer().unwrap_err();
    assert_eq!(error.message(), "`polish` does not apply to count");
}

#[test]
fn a_message_names_an_option_as_each_language_does() {
    let spelt = [Spelling::Snake, Spelling::Camel, Spelling::Pascal]
        .map(|spelling| spelling.text("raise --max-cells; --no-such"));
    assert_eq!(
        spelt,
        ["raise `max_cells`; --no-such", "raise `maxCells`; --no-such", "raise `MaxCells`; --no-such"]
    );
}
