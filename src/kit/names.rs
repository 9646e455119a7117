//! Names for the kinds of face, from their colours and shapes.

use std::cmp::Reverse;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Method;
use super::colors::word;
use super::matching::{Kind, Matching};
use super::models::FULL;
use super::profile::{Sample, solid_share};

/// For each kind. It is empty for a whole face with nothing on it, which gets no socket.
pub(super) fn names(matching: &Matching<'_>) -> Vec<String> {
    let members = matching.members();
    let mut names = vec![String::new(); members.len()];
    let mut uses: FxHashMap<String, usize> = FxHashMap::default();
    for kind in (0..members.len())
        .filter(|&kind| !members[kind].is_empty())
        .sorted_by_key(|&kind| Reverse(members[kind].len()))
    {
        let name = match matching.reading.method {
            Method::Sections => of_section(&matching.kinds[kind]),
            Method::Edges | Method::Skylines => of_row(&matching.kinds[kind]),
        };
        let count = uses.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1);
        names[kind] = if *count == 1 || name.is_empty() { name } else { format!("{name}{count}") };
    }
    names
}

/// Whether `of_row` gave this name to a side that shows more than one kind of ground.
pub(crate) fn is_of_mixed_side(name: &str) -> bool {
    ["-to-", "-on-", "-uneven"].iter().any(|word| name.contains(word))
}

/// The word for most of these samples.
fn usual_word<'a>(samples: impl IntoIterator<Item = &'a Sample>) -> Option<&'static str> {
    let counts = samples.into_iter().counts_by(|sample| word(sample.top.color));
    counts.into_iter().max_by_key(|&(word, count)| (count, word)).map(|found| found.0)
}

/// Such as `green`, `tan-on-green` for a road, and `green-to-blue` for a shore.
fn of_row(kind: &Kind) -> String {
    let row = &kind.views[0];
    let end_length = row.len().div_ceil(10);
    let [left, right] =
        [&row[..end_length], &row[row.len() - end_length..]].map(|end| usual_word(end).unwrap_or_default());
    let within = usual_word(row.iter().filter(|sample| word(sample.top.color) != left));
    match within {
        _ if kind.is_plain => usual_word(row).unwrap_or_default().to_owned(),
        _ if left != right => format!("{left}-to-{right}"),
        Some(within) => format!("{within}-on-{left}"),
        None => format!("{left}-uneven"),
    }
}

fn of_section(kind: &Kind) -> String {
    let face = &kind.views[0];
    let Some(color) = usual_word(face.iter().filter(|sample| sample.is_solid())) else {
        return String::new();
    };
    let shape = match (kind.family, solid_share(face) >= FULL) {
        (1, true) => "base",
        (1, false) => "stack",
        (_, true) => "block",
        _ if kind.is_plain => "floor",
        _ => "join",
    };
    format!("{color}-{shape}")
}
