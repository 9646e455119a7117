//! Rules on tiles, turned into a test on two neighbouring atoms.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::bits::{self, Bits};
use crate::model::Model;
use crate::model::catalog::{AtomId, OrientationId};
use crate::model::contact::Contact;
use crate::problem::geometry::{Point, STEPS, add, is_within, sub};

/// For each side and tile, the tiles on that side that some rule matches. Empty if there is no rule.
struct RuleTable(Vec<Vec<Bits>>);

impl RuleTable {
    fn new(rules: &[Contact], model: &Model) -> Self {
        let tiles = model.catalog.tiles.len();
        let words = tiles.div_ceil(64);
        let mut table = vec![Vec::new(); model.space.side_count()];
        for rule in rules {
            let [a, b] =
                [&rule.a, &rule.b].map(|set| bits::collect(words, (0..tiles).filter(|&tile| set[tile])));
            for (side, here, there) in
                rule.sides.iter().flat_map(|&side| [(side, &a, &b), (side ^ 1, &b, &a)])
            {
                table[side].resize(tiles, vec![0; words]);
                bits::members(here).for_each(|tile| bits::extend(&mut table[side][tile], there));
            }
        }
        Self(table)
    }

    fn matches(&self, a: usize, side: usize, b: usize) -> bool {
        self.0[side].get(a).is_some_and(|row| bits::contains(row, b))
    }
}

/// A point as a key. A tuple is compared several times as fast as an array.
type Shift = (i32, i32, i32);

pub(crate) struct Contacts<'a> {
    model: &'a Model,
    allow: RuleTable,
    forbid: RuleTable,
    needs_allow: Vec<bool>,
    shown: Option<FxHashSet<(AtomId, usize, AtomId)>>,
    barred: FxHashSet<(AtomId, usize, AtomId)>,
    /// The sides on which two shapes touch at some shift, as bits; `None` if they overlap.
    touching: FxHashMap<(OrientationId, OrientationId, Shift), Option<u8>>,
}

impl<'a> Contacts<'a> {
    pub fn new(model: &'a Model) -> Self {
        let mut shown = None::<FxHashSet<_>>;
        let mut barred = FxHashSet::default();
        for view in model.views.iter().filter(|_| model.learns_contacts()) {
            let pairs = if view.negative { &mut barred } else { shown.get_or_insert_default() };
            pairs.extend(view.meetings(model.space.stagger()));
        }
        Self {
            model,
            allow: RuleTable::new(&model.allow, model),
            forbid: RuleTable::new(&model.forbid, model),
            needs_allow: (0..model.space.side_count()).map(|side| model.needs_allow(side)).collect(),
            shown,
            barred,
            touching: FxHashMap::default(),
        }
    }

    /// Whether every atom may meet every other, on every side.
    pub fn are_free(&self) -> bool {
        let model = self.model;
        let ruled =
            !model.allow.is_empty() || !model.forbid.is_empty() || !model.catalog.sockets.list.is_empty();
        !ruled
            && !model.learns_contacts()
            && !model.catalog.has_large_tiles()
            && model.space.graph().is_none()
    }

    /// Whether `b` may lie on `side` of `a`. The side is an even one: the others are their reverses.
    pub fn fit(&mut self, a: AtomId, side: usize, b: AtomId) -> bool {
        let model = self.model;
        let catalog = &self.model.catalog;
        let tile_a = catalog[a].tile.index();
        let tile_b = catalog[b].tile.index();
        if !catalog.is_usable(a) || !catalog.is_usable(b) {
            return false;
        }
        let is_learned = |this: &Self| {
            this.shown.as_ref().is_none_or(|shown| shown.contains(&(a, side, b)))
                && !this.barred.contains(&(a, side, b))
        };
        if !model.space.is_square() {
            let pairing = model.pairings[side];
            let paired = if tile_a == tile_b { !pairing.different } else { !pairing.same };
            return paired && is_learned(self) && self.rules_accept(tile_a, [side].into_iter(), tile_b);
        }
        if catalog[a].bonds[side].is_some() || catalog[b].bonds[side ^ 1].is_some() {
            return catalog[a].bonds[side] == Some(b);
        }
        let plausible = is_learned(self)
            && catalog.sockets_fit(catalog.part(a).sockets[side], catalog.part(b).sockets[side ^ 1]);
        let sides = if plausible { self.touching_sides(a, side, b) } else { None };
        sides.is_some_and(|sides| {
            self.rules_accept(tile_a, (0..6).filter(|side| sides >> side & 1 == 1), tile_b)
        })
    }

    fn rules_accept(&self, a: usize, sides: impl Iterator<Item = usize> + Clone, b: usize) -> bool {
        sides.clone().all(|side| !self.forbid.matches(a, side, b))
            && sides.into_iter().any(|side| !self.needs_allow[side] || self.allow.matches(a, side, b))
    }

    fn touching_sides(&mut self, a: AtomId, side: usize, b: AtomId) -> Option<u8> {
        let catalog = &self.model.catalog;
        let ours = catalog.body_of(a);
        let theirs = catalog.body_of(b);
        if ours.is_box() && theirs.is_box() {
            return Some(1 << side);
        }
        let shift = sub(add(catalog[a].at, STEPS[side]), catalog[b].at);
        *self.touching.entry((catalog[a].orientation, catalog[b].orientation, shift.into())).or_insert_with(
            || {
                let has = |point: Point| is_within(theirs.extent, point) && theirs.find(point).is_some();
                ours.cells().map(|cell| sub(cell, shift)).try_fold(0, |sides, cell| {
                    let touched = (0..6).filter(|&side| has(add(cell, STEPS[side])));
                    (!has(cell)).then(|| touched.fold(sides, |sides, side| sides | 1 << side))
                })
            },
        )
    }
}
