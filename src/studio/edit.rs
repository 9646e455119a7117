//! Changing a problem's text by its keys, so that its comments and its order stay.

use serde::Deserialize;
use serde_json::Value as Json;
use toml_edit::{Array, ArrayOfTables, DocumentMut, InlineTable, Item, RawString, Table, Value};

use crate::base::error::{Error, Result};

/// New lists with these names are written as `[[tables]]`, and others a line to each item.
const LONG_LISTS: [&str; 2] = ["tiles", "samples"];
const MOST_ON_A_LINE: usize = 8;

#[derive(Clone, Deserialize)]
#[serde(untagged)]
pub(super) enum Step {
    Index(usize),
    Key(String),
}

/// `path` leads from the top of the file. Tables on the way are made if they are missing.
#[derive(Deserialize)]
#[serde(tag = "op", rename_all = "kebab-case")]
pub(super) enum Edit {
    /// Null removes the key, or the item of a list.
    Set { path: Vec<Step>, value: Json },
    /// Adds an item to the end of a list.
    Push { path: Vec<Step>, value: Json },
}

impl From<&str> for Step {
    fn from(key: &str) -> Self {
        Self::Key(key.to_owned())
    }
}

pub(super) fn apply(text: &str, is_json: bool, edits: &[Edit]) -> Result<String> {
    let unreadable = |_| Error::input("mend the error in the text first");
    let misplaced = || Error::input("that part of the problem has another form in the text; change it there");
    if is_json {
        let mut root: Json = serde_json::from_str(text).map_err(|_| unreadable(()))?;
        edits.iter().try_for_each(|edit| in_json(&mut root, edit)).ok_or_else(misplaced)?;
        return Ok(format!("{root:#}\n"));
    }
    let mut document: DocumentMut = text.parse().map_err(|_| unreadable(()))?;
    for edit in edits {
        let comments = comments_above(document.as_item(), edit).filter(|comments| comments.contains('#'));
        let place = comments.as_ref().and_then(|comments| document.to_string().find(comments));
        in_toml(document.as_item_mut(), edit).ok_or_else(misplaced)?;
        if let (Some(comments), Some(place)) = (comments, place) {
            // What came before them is as it was, so they go back where they stood.
            let text = document.to_string();
            let (before, after) = text.split_at_checked(place).unwrap_or((&text, ""));
            document = format!("{before}{}\n{after}", comments.trim_end()).parse().unwrap_or(document);
        }
    }
    Ok(document.to_string())
}

/// The lines above the key or the table that `edit` removes. They may speak of more than it, as a file's heading does.
fn comments_above(root: &Item, edit: &Edit) -> Option<String> {
    let Edit::Set { path, value: Json::Null } = edit else { return None };
    let (last, way) = path.split_last()?;
    let owner = way.iter().try_fold(root, |parent, step| match step {
        Step::Index(index) => parent.get(index),
        Step::Key(key) => parent.get(key),
    })?;
    let decor = match last {
        Step::Index(index) => owner.as_array_of_tables()?.get(*index)?.decor(),
        Step::Key(key) => match owner.as_table()?.get_key_value(key)? {
            (_, Item::Table(table)) => table.decor(),
            (_, Item::ArrayOfTables(tables)) => tables.get(0)?.decor(),
            (key, _) => key.leaf_decor(),
        },
    };
    Some(text_of(decor.prefix()))
}

fn in_json(root: &mut Json, edit: &Edit) -> Option<()> {
    let (Edit::Set { path, value } | Edit::Push { path, value }) = edit;
    let (last, way) = path.split_last()?;
    let owner = way.iter().try_fold(root, |parent, step| match step {
        Step::Index(index) => parent.get_mut(index),
        Step::Key(key) => {
            Some(parent.as_object_mut()?.entry(key).or_insert(Json::Object(Default::default())))
        }
    })?;
    match (edit, last, owner) {
        (Edit::Push { .. }, Step::Key(key), Json::Object(parent)) => {
            parent.entry(key).or_insert(Json::Array(Vec::new())).as_array_mut()?.push(value.clone())
        }
        (Edit::Set { value: Json::Null, .. }, Step::Key(key), Json::Object(parent)) => {
            drop(parent.shift_remove(key))
        }
        (Edit::Set { .. }, Step::Key(key), Json::Object(parent)) => {
            drop(parent.insert(key.clone(), value.clone()))
        }
        (Edit::Set { value: Json::Null, .. }, &Step::Index(index), Json::Array(parent))
            if index < parent.len() =>
        {
            drop(parent.remove(index))
        }
        _ => return None,
    }
    Some(())
}

fn in_toml(root: &mut Item, edit: &Edit) -> Option<()> {
    let (Edit::Set { path, value } | Edit::Push { path, value }) = edit;
    let (last, way) = path.split_last()?;
    let mut owner = root;
    for (depth, step) in way.iter().enumerate() {
        owner = match step {
            Step::Index(index) => owner.get_mut(index)?,
            Step::Key(key) => {
                let new = if depth == 0 {
                    Item::Table(Table::new())
                } else {
                    Item::Value(InlineTable::new().into())
                };
                owner.as_table_like_mut()?.entry(key).or_insert(new)
            }
        };
    }
    match (edit, last) {
        (Edit::Push { .. }, Step::Key(key)) => {
            let is_long = LONG_LISTS.contains(&key.as_str()) && owner.is_table();
            let new = if is_long {
                Item::ArrayOfTables(ArrayOfTables::new())
            } else {
                Item::Value(Array::new().into())
            };
            push(owner.as_table_like_mut()?.entry(key).or_insert(new), converted(value)?)?;
        }
        (Edit::Set { value: Json::Null, .. }, Step::Key(key)) => drop(owner.as_table_like_mut()?.remove(key)),
        (Edit::Set { value: Json::Null, .. }, &Step::Index(index)) => remove(owner, index)?,
        (Edit::Set { .. }, Step::Key(key)) => {
            let slot = owner.as_table_like_mut()?.entry(key).or_insert(Item::None);
            let mut new = converted(value)?;
            slot.as_value().into_iter().for_each(|old| *new.decor_mut() = old.decor().clone());
            *slot = Item::Value(new);
        }
        _ => return None,
    }
    // One line has no comments to keep, and a key that comes or goes would leave its spaces uneven.
    if let Some(table) = owner.as_inline_table_mut() {
        let mut bare = table.clone();
        bare.decor_mut().clear();
        if !bare.to_string().contains('\n') {
            table.fmt();
        }
    }
    Some(())
}

fn converted(value: &Json) -> Option<Value> {
    Some(match value {
        Json::Null => return None,
        Json::Bool(value) => (*value).into(),
        Json::Number(number) => number.as_i64().map(Value::from).or(number.as_f64().map(Value::from))?,
        Json::String(text) => text.as_str().into(),
        // A long list of tables has a line for each.
        Json::Array(items) if items.len() > MOST_ON_A_LINE && items.iter().all(Json::is_object) => {
            let mut list = Item::Value(Array::new().into());
            items.iter().try_for_each(|item| push(&mut list, converted(item)?))?;
            list.into_value().ok()?
        }
        Json::Array(items) => Value::Array(items.iter().map(converted).collect::<Option<_>>()?),
        Json::Object(fields) => Value::InlineTable(
            fields.iter().filter_map(|(key, value)| Some((key, converted(value)?))).collect(),
        ),
    })
}

fn text_of(raw: Option<&RawString>) -> String {
    raw.and_then(RawString::as_str).unwrap_or_default().to_owned()
}

fn push(list: &mut Item, item: Value) -> Option<()> {
    if let (Item::ArrayOfTables(tables), Value::InlineTable(table)) = (&mut *list, &item) {
        tables.push(table.clone().into_table());
        return Some(());
    }
    let list = list.as_array_mut()?;
    // A comment on the last line lies after its comma, and must stay before the new item.
    let after_item = list.get_mut(list.len().wrapping_sub(1)).map(|last| {
        let suffix = text_of(last.decor().suffix());
        last.decor_mut().set_suffix("");
        suffix
    });
    let comment = after_item.unwrap_or_default() + &text_of(Some(list.trailing()));
    list.push_formatted(item.decorated(format!("{}\n  ", comment.trim_end()), ""));
    list.set_trailing_comma(true);
    list.set_trailing("\n");
    Some(())
}

/// The comment on the item's own line goes with it. Those above it stay.
fn remove(list: &mut Item, index: usize) -> Option<()> {
    if let Item::ArrayOfTables(tables) = list {
        return (index < tables.len()).then(|| drop(tables.remove(index)));
    }
    let list = list.as_array_mut().filter(|list| index < list.len())?;
    let before = text_of(list.remove(index).decor().prefix());
    let joined = |after: String| match after.split_once('\n') {
        Some((_, rest)) => format!("{}\n{rest}", before.trim_end()),
        None => before.clone(),
    };
    match list.get_mut(index) {
        Some(next) => {
            let prefix = joined(text_of(next.decor().prefix()));
            next.decor_mut().set_prefix(prefix);
        }
        None => list.set_trailing(joined(text_of(Some(list.trailing())))),
    }
    if list.is_empty() && !text_of(Some(list.trailing())).contains('#') {
        list.set_trailing("");
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    fn edited(text: &str, is_json: bool, edits: serde_json::Value) -> String {
        super::apply(text, is_json, &serde_json::from_value::<Vec<_>>(edits).unwrap()).unwrap()
    }

    #[test]
    fn comments_and_order_stay() {
        let text = "# A level.\nsize = [4, 4] # small\nforbid = [\n  # Walls.\n  { a = 'x', b = 'y' }, # first\n  \
            { a = 'y', b = 'y' }, # second\n]\n\n# The ground.\n[[tiles]]\nname = 'x' # plain\n";
        let edits = json!([
            { "op": "set", "path": ["size"], "value": [8, 4] },
            { "op": "set", "path": ["forbid", 0], "value": null },
            { "op": "set", "path": ["forbid", 0, "directions"], "value": "east" },
            { "op": "push", "path": ["forbid"], "value": { "a": "z", "b": "z" } },
            { "op": "set", "path": ["tiles", 0, "sockets", "up"], "value": "s" },
            { "op": "push", "path": ["tiles"], "value": { "name": "y", "shape": "#.\n##\n" } },
        ]);
        let expected = "# A level.\nsize = [8, 4] # small\nforbid = [\n  # Walls.\n  { a = 'y', b = 'y', directions = \"east\" }, # second\n  \
            { a = \"z\", b = \"z\" },\n]\n\n# The ground.\n[[tiles]]\nname = 'x' # plain\nsockets = { up = \"s\" }\n\n\
            [[tiles]]\nname = \"y\"\nshape = \"\"\"\n#.\n##\n\"\"\"\n";
        assert_eq!(edited(text, false, edits), expected);
    }

    #[test]
    fn the_comments_above_what_is_removed_stay() {
        let text = "# A level.\nbalance = true\nsize = [4, 4]\n\n# Ground.\n[[tiles]]\nname = 'x'\n[[tiles]]\n# Second.\nempty = true\nname = 'y'\n";
        let removals = [json!(["balance"]), json!(["tiles", 0]), json!(["tiles", 0, "empty"])];
        let edits = removals.map(|path| json!({ "op": "set", "path": path, "value": null }));
        assert_eq!(
            edited(text, false, json!(edits)),
            "# A level.\nsize = [4, 4]\n\n# Ground.\n[[tiles]]\n# Second.\nname = 'y'\n"
        );
    }

    #[test]
    fn json_keeps_its_order_and_a_path_that_leads_nowhere_is_an_error() {
        let edits = json!([{ "op": "push", "path": ["learn", "samples"], "value": 1 }, { "op": "set", "path": ["b"], "value": null }]);
        let text = edited(r#"{"z": 1, "b": 2, "a": 3}"#, true, edits);
        assert_eq!(text.split_whitespace().collect::<String>(), r#"{"z":1,"a":3,"learn":{"samples":[1]}}"#);
        for path in [json!([]), json!(["z", 3]), json!(["z", "y", "x"]), json!([0])] {
            let edits: Vec<_> =
                serde_json::from_value(json!([{ "op": "set", "path": path, "value": null }])).unwrap();
            assert!(
                super::apply("z = 1", false, &edits).is_err()
                    && super::apply(r#"{"z": 1}"#, true, &edits).is_err()
            );
        }
    }
}
