//! The rules as a table of neighbours, and the edits that change single entries of it.

use itertools::{Itertools, iproduct};
use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use super::edit::{Edit, Step};
use crate::base::error::Result;
use crate::model::Model;
use crate::model::catalog::TileId;
use crate::model::contact::Contact;
use crate::network::contact::Contacts;
use crate::problem::geometry::Point;

/// The second tile, on a side of the first.
type Meeting = (TileId, usize, TileId);

/// Whether the rule covers the meeting, in some orientations.
fn matches(model: &Model, rule: &Contact, (a, side, b): Meeting) -> bool {
    let catalog = &model.catalog;
    iproduct!(catalog.orientations_of(a), catalog.orientations_of(b))
        .any(|(a, b)| rule.matches(catalog, a, side, b))
}

/// The table is in the grid's frame. A `forbid` that turns with a tile bars only some orientations, so it is not in it.
fn forbids(model: &Model, rule: &Contact, meeting: Meeting) -> bool {
    !rule.is_in_tile_frame && matches(model, rule, meeting)
}

fn lacks_allow(model: &Model, meeting: Meeting) -> bool {
    model.needs_allow(meeting.1) && !model.allow.iter().any(|rule| matches(model, rule, meeting))
}

fn is_allowed(model: &Model, meeting: Meeting) -> bool {
    !model.forbid.iter().any(|rule| forbids(model, rule, meeting)) && !lacks_allow(model, meeting)
}

/// For each tile: whether the rules let it lie in `direction` of `tile`, and whether sockets and samples do too.
pub(super) fn neighbours(model: &Model, tile: &str, direction: &str) -> Result<Value> {
    let catalog = &model.catalog;
    let side = model.space.sides_named(Some(direction))?[0];
    let chosen = catalog.tile_named(tile)?;
    let mut contacts = Contacts::new(model);
    let atoms = |tile: TileId| catalog.orientations_of(tile).flat_map(|id| catalog[id].atoms());
    // Patterns hold only the pairs that the samples show, along the axes that the kernel spans.
    let is_spanned = |kernel: &Point| (0..3).all(|k| catalog.lattice.step(side)[k] == 0 || kernel[k] > 1);
    let positive = || model.views.iter().filter(|view| !view.negative);
    let shown: Option<FxHashSet<_>> = model
        .kernel
        .filter(|kernel| is_spanned(kernel) && positive().next().is_some())
        .map(|_| positive().flat_map(|view| view.meetings(catalog.lattice)).collect());
    let describe = |other: TileId| {
        let pairs = iproduct!(atoms(chosen), atoms(other)).filter(|&(a, _)| catalog.bond(a, side).is_none());
        let mut meetings = pairs.map(|(a, b)| if side % 2 == 0 { (a, side, b) } else { (b, side ^ 1, a) });
        let can_meet = meetings.any(|(a, side, b)| {
            shown.as_ref().is_none_or(|shown| shown.contains(&(a, side, b))) && contacts.fit(a, side, b)
        });
        json!({ "name": catalog[other].name, "isAllowed": is_allowed(model, (chosen, side, other)), "canMeet": can_meet })
    };
    Ok(catalog.tile_ids().map(describe).collect())
}

/// Every meeting of one of `a` with one of `b` on one of the sides.
#[derive(Clone)]
struct Block {
    a: Vec<TileId>,
    sides: Vec<usize>,
    b: Vec<TileId>,
}

impl Block {
    /// Blocks that have all of its meetings that `hole` does not.
    fn without(self, hole: &Self) -> Vec<Self> {
        fn split<T: Copy + PartialEq>(all: &[T], hole: &[T]) -> (Vec<T>, Vec<T>) {
            all.iter().partition(|item| hole.contains(item))
        }
        let (a, other_a) = split(&self.a, &hole.a);
        let (b, other_b) = split(&self.b, &hole.b);
        let (sides, other_sides) = split(&self.sides, &hole.sides);
        if a.is_empty() || b.is_empty() || sides.is_empty() {
            return vec![self];
        }
        let parts = [
            Self { a: other_a, ..self.clone() },
            Self { a: a.clone(), b: other_b, ..self },
            Self { a, b, sides: other_sides },
        ];
        parts
            .into_iter()
            .filter(|part| !part.a.is_empty() && !part.b.is_empty() && !part.sides.is_empty())
            .collect()
    }

    fn reversed(&self) -> Self {
        Self { a: self.b.clone(), b: self.a.clone(), sides: self.sides.iter().map(|side| side ^ 1).collect() }
    }

    fn written(&self, model: &Model) -> Value {
        let short = |names: Vec<&str>| if let [only] = names[..] { json!(only) } else { json!(names) };
        let tiles =
            |tiles: &[TileId]| short(tiles.iter().map(|&tile| model.catalog[tile].name.as_str()).collect());
        let sides = short(self.sides.iter().map(|&side| model.space.side_name(side)).unique().collect());
        let mut rule = json!({ "a": tiles(&self.a), "b": tiles(&self.b) });
        if self.sides.len() < model.space.side_count() {
            rule[if model.space.graph().is_some() { "labels" } else { "directions" }] = sides;
        }
        rule
    }
}

/// The edits after which each of `changes` may, or may not, lie in `direction` of `tile`. An empty direction is all of
/// them. `spec` has the keys of the file.
pub(super) fn changed(
    model: &Model,
    spec: &Value,
    tile: &str,
    direction: &str,
    changes: &[(String, bool)],
) -> Result<Vec<Edit>> {
    let catalog = &model.catalog;
    let sides = model.space.sides_named(Some(direction).filter(|name| !name.is_empty()))?;
    let chosen = catalog.tile_named(tile)?;
    let block = |wanted: bool| -> Result<Block> {
        let b =
            changes.iter().filter(|change| change.1 == wanted).map(|change| catalog.tile_named(&change.0));
        Ok(Block { a: vec![chosen], sides: sides.clone(), b: b.collect::<Result<_>>()? })
    };
    let mut opened = block(true)?;
    let closed = block(false)?;
    let push =
        |list: &str, block: &Block| Edit::Push { path: vec![list.into()], value: block.written(model) };
    let mut edits = Vec::new();
    // From the last, so that the numbers of the others stay. A tile set's own rules come after the file's.
    for (index, rule) in
        model.forbid.iter().enumerate().take(spec["forbid"].as_array().map_or(0, Vec::len)).rev()
    {
        if iproduct!(&sides, &opened.b).any(|(&side, &other)| forbids(model, rule, (chosen, side, other))) {
            let members = |set: &[bool]| catalog.tile_ids().filter(|tile| set[tile.index()]).collect();
            let whole = Block { a: members(&rule.a), sides: rule.sides.clone(), b: members(&rule.b) };
            edits.push(Edit::Set { path: vec!["forbid".into(), Step::Index(index)], value: Value::Null });
            let left = whole.without(&opened).into_iter().flat_map(|part| part.without(&opened.reversed()));
            edits.extend(left.map(|part| push("forbid", &part)));
        }
    }
    opened.b.retain(|&other| sides.iter().any(|&side| lacks_allow(model, (chosen, side, other))));
    edits.extend((!opened.b.is_empty()).then(|| push("allow", &opened)));
    edits.extend((!closed.b.is_empty()).then(|| push("forbid", &closed)));
    Ok(edits)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Problem;

    #[test]
    fn a_toggle_changes_that_meeting_and_its_reverse_and_no_other() {
        let tiles = "size = [3, 3]\ntiles = [{ name = 'a' }, { name = 'b' }, { name = 'c' }]\n";
        let model = |text: &str| {
            Model::new(&Problem::from_toml(text).unwrap(), &crate::base::budget::Budget::endless()).unwrap()
        };
        for rules in [
            "",
            "forbid = [{ a = '*', b = ['a', 'b'] }, { a = 'c', b = '*', directions = 'west' }]",
            "allow = [{ a = 'a', b = '*' }]",
        ] {
            let text = format!("{tiles}{rules}");
            let before = model(&text);
            let spec = toml::from_str(&text).unwrap();
            let all = iproduct!(
                before.catalog.tile_ids().collect_vec(),
                0..6,
                before.catalog.tile_ids().collect_vec()
            )
            .collect_vec();
            for &(a, side, b) in &all {
                let change = (before.catalog[b].name.clone(), !is_allowed(&before, (a, side, b)));
                let edits =
                    changed(&before, &spec, &before.catalog[a].name, before.space.side_name(side), &[change])
                        .unwrap();
                let after = model(&super::super::edit::apply(&text, false, &edits).unwrap());
                let differing = all
                    .iter()
                    .copied()
                    .filter(|&meeting| is_allowed(&before, meeting) != is_allowed(&after, meeting));
                assert_eq!(
                    differing.collect_vec(),
                    [(a, side, b), (b, side ^ 1, a)].into_iter().sorted().collect_vec(),
                    "{rules}"
                );
            }
        }
    }
}
