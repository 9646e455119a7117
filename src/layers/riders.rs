//! The objects of a map's object layers, such as doors and collision boxes. Each *rides* on the tile that it sits on.
//!
//! A placed tile takes the riders that one of its kind had in a sample. A rectangle that spans several tiles is cut into
//! a piece for each.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::atoms::Labels;
use super::plan::{Plan, Site};
use super::sightings::Sightings;
use super::{Layering, Role};
use crate::problem::geometry::{Point, add, bounds, points, sub};
use crate::problem::stamp::element::Element;
use crate::problem::stamp::gid::Gid;
use crate::problem::stamp::layout::Shape;
use crate::problem::stamp::map::Map;

/// An object sits on one tile if that has this share of its cells.
const ON_ONE_TILE: f64 = 0.75;
/// A rectangle is cut if this share of its cells have a tile that it belongs to.
const WORTH_CUTTING: f64 = 0.6;
/// On open ground, an object of up to so many cells rides on the first of them.
const MOST_CELLS_ON_GROUND: usize = 4;
/// How far into a cell, as a share of it, an object must reach to be on it.
const LEAST_REACH: f64 = 0.25;

#[derive(Clone, Debug)]
pub(crate) struct Rider {
    /// Its place among the map's object layers.
    pub layer: usize,
    /// With its position from the corner of its tile's box.
    pub element: Element,
    /// The cell of that box which it sits on.
    pub seat: Point,
}

#[derive(Debug, Default)]
pub(crate) struct Riders {
    /// By the first atom of each tile that ever has a rider.
    pub loads: FxHashMap<u32, Loads>,
    /// Each object that is left out, in words.
    pub dropped: Vec<String>,
}

/// The riders that a tile had in the samples.
#[derive(Debug, Default)]
pub(crate) struct Loads {
    /// Those of each use that had any.
    pub loaded: Vec<Vec<Rider>>,
    /// The number of uses that had none.
    pub unloaded: u32,
}

/// One use of a tile in a sample.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Host {
    first_atom: u32,
    origin: Point,
}

/// An object's layer and class.
type Kind = (usize, String);

fn kind_of(layer: usize, element: &Element) -> Kind {
    (layer, element.get("type").or(element.get("class")).unwrap_or_default().to_owned())
}

/// An object of a sample, on the plan.
struct Found {
    layer: usize,
    element: Element,
    /// Its left, top, right and bottom.
    sides: [f64; 4],
    /// The columns that it is on.
    columns: Vec<usize>,
}

struct Seating<'a> {
    layering: &'a Layering,
    plan: &'a Plan,
    sightings: &'a Sightings,
    labels: &'a Labels,
    /// The kinds of rectangle that cover most uses of an atom of the ground, as a collision box may cover water.
    usual_on_ground: FxHashSet<(Kind, u32)>,
    riders: FxHashMap<Host, Vec<Rider>>,
    /// The kinds of rider that each tile has had so far, by its first atom.
    carried: FxHashSet<(Kind, u32)>,
}

impl Riders {
    pub(super) fn new(layering: &Layering, plan: &Plan, sightings: &Sightings, labels: &Labels) -> Self {
        let mut dropped = Vec::new();
        let mut drop = |layer: &str, object: &Element, why: &str| {
            let name = Some(object.name()).filter(|name| !name.is_empty()).map(|name| format!(" {name:?}"));
            dropped.push(format!(
                "{}{} on {layer:?} {why}",
                object.get("id").unwrap_or("one"),
                name.unwrap_or_default()
            ));
        };
        let mut found = Vec::new();
        for site in &plan.sites {
            for (number, layer) in site.map.object_layers.iter().enumerate() {
                let named = plan.map.object_layers.iter().positions(|known| known.name == layer.name);
                let common = named.min_by_key(|known| known.abs_diff(number));
                for object in &layer.objects {
                    let number = common.ok_or("is on a layer that the result lacks");
                    match number.and_then(|number| Found::new(number, object, site, plan)) {
                        Ok(object) => found.push(object),
                        Err(why) => drop(&layer.name, object, why),
                    }
                }
            }
        }
        let usual_on_ground = usual_on_ground(&found, layering, labels);
        let mut seating = Seating {
            layering,
            plan,
            sightings,
            labels,
            usual_on_ground,
            riders: FxHashMap::default(),
            carried: FxHashSet::default(),
        };
        // What is inland shows which riders a tile has wherever it stands.
        for object in found.iter().sorted_by_key(|object| object.may_be_exit(plan)) {
            if let Err(why) = seating.seat(object) {
                drop(&plan.map.object_layers[object.layer].name, &object.element, why);
            }
        }
        Self { loads: seating.into_loads(), dropped }
    }
}

impl Found {
    fn new(layer: usize, object: &Element, site: &Site, plan: &Plan) -> Result<Self, &'static str> {
        const MALFORMED: &str = "has a position, a size or a tile that is malformed";
        let layout = &plan.map.layout;
        let mut element = object.clone();
        if let Some(gid) = object.number("gid").map_err(|_| MALFORMED)?.map(Gid) {
            element.set("gid", plan.map.translated(gid, &site.map).ok_or(MALFORMED)?.0);
        }
        let shift = [0, 1].map(|k| layout.object_corner(site.corner)[k] - layout.object_corner([0; 3])[k]);
        shift_by(&mut element, shift);
        let sides = sides_of(&element, &plan.map).ok_or(MALFORMED)?;
        let size = layout.object_cell();
        let inner = |k: usize, sign: f64| {
            let middle = (sides[k] + sides[k + 2]) / 2.0;
            middle + sign * ((sides[k + 2] - sides[k]) / 2.0 - LEAST_REACH * size[k]).max(0.0)
        };
        let [first, last] = [-1.0, 1.0].map(|sign| layout.cell_under([inner(0, sign), inner(1, sign)]));
        let low = [0, 1, 2].map(|k| first[k].min(last[k]).max(site.corner[k]));
        let high = [0, 1, 2].map(|k| (first[k].max(last[k]) + 1).min(site.corner[k] + site.extent[k]));
        let columns = points(sub(high, low)).filter_map(|at| plan.locate(add(low, at))).collect_vec();
        if columns.is_empty() {
            Err("is outside the map")
        } else {
            Ok(Self { layer, element, sides, columns })
        }
    }

    fn kind(&self) -> Kind {
        kind_of(self.layer, &self.element)
    }

    /// Whether it is a small shape at the sample's edge.
    fn may_be_exit(&self, plan: &Plan) -> bool {
        let is_at_edge = |&column: &usize| plan.sides().any(|side| plan.neighbour(column, side).is_none());
        self.columns.len() <= MOST_CELLS_ON_GROUND
            && self.element.get("gid").is_none()
            && self.columns.iter().any(is_at_edge)
    }

    /// Whether it is a plain rectangle, whose pieces together mean what it did.
    fn can_be_cut(&self) -> bool {
        let is_turned =
            self.element.number::<f64>("rotation").ok().flatten().is_some_and(|angle| angle != 0.0);
        let has_shape = self.element.children.iter().any(|child| child.tag != "properties");
        !is_turned && !has_shape && self.element.get("gid").is_none()
    }
}

/// Moves an `<object>`. Its position is kept to the thousandth of a pixel.
pub(crate) fn shift_by(object: &mut Element, shift: [f64; 2]) {
    for (name, shift) in ["x", "y"].into_iter().zip(shift) {
        if let Ok(position) = object.number::<f64>(name) {
            object.set(name, ((position.unwrap_or(0.0) + shift) * 1000.0).round() / 1000.0);
        }
    }
}

/// The left, top, right and bottom of an object. A tile object is only the middle of its foot.
fn sides_of(object: &Element, map: &Map) -> Option<[f64; 4]> {
    let [left, top, width, height] = map.object_bounds(object)?;
    if object.get("gid").is_some() {
        let lift =
            if map.layout.shape == Shape::Isometric { 0.0 } else { height.min(map.layout.object_cell()[1]) };
        let foot = [left + width / 2.0, top + height - lift / 2.0];
        return Some([foot[0], foot[1], foot[0], foot[1]]);
    }
    let mut sides = [left, top, left + width, top + height];
    for corner in
        object.children.iter().filter_map(|child| child.get("points")).flat_map(str::split_whitespace)
    {
        let (x, y) = corner.split_once(',')?;
        let [x, y] = [left + x.parse::<f64>().ok()?, top + y.parse::<f64>().ok()?];
        sides = [sides[0].min(x), sides[1].min(y), sides[2].max(x), sides[3].max(y)];
    }
    sides.iter().all(|side| side.is_finite()).then_some(sides)
}

fn usual_on_ground(found: &[Found], layering: &Layering, labels: &Labels) -> FxHashSet<(Kind, u32)> {
    let rectangles = found.iter().filter(|object| object.can_be_cut());
    let covered =
        rectangles.flat_map(|object| object.columns.iter().map(|&column| (object.kind(), column))).unique();
    let counts = covered.filter_map(|(kind, column)| Some((kind, labels.bare[column]?))).counts();
    // Plain ground is under every house, and so may well be under most boxes.
    let is_usual = |((_, atom), count): &((Kind, u32), usize)| {
        *atom != layering.plain[0] && *count > 2 && 2 * count > layering.atoms[*atom as usize].uses() as usize
    };
    counts.into_iter().filter(is_usual).map(|entry| entry.0).collect()
}

impl Seating<'_> {
    fn ground(&self, column: usize) -> Host {
        Host {
            first_atom: self.labels.bare[column].unwrap_or_default(),
            origin: self.plan.grid.point(column),
        }
    }

    /// The tiles over a column's ground, from the bottom up.
    fn things(&self, column: usize) -> impl Iterator<Item = Host> {
        self.plan.column(column).skip(1).filter_map(move |cell| match self.sightings.owners.get(&cell) {
            Some(&(sighting, _)) => {
                let found = &self.sightings.list[sighting];
                Some(Host {
                    first_atom: self.layering.objects[found.object].first_atom,
                    origin: found.origin,
                })
            }
            None => {
                let atom = self.labels.full[cell]
                    .filter(|&atom| self.layering.atoms[atom as usize].role != Role::Air);
                Some(Host { first_atom: atom?, ..self.ground(column) })
            }
        })
    }

    fn seat(&mut self, object: &Found) -> Result<(), &'static str> {
        let cells = object.columns.len() as f64;
        let hosts = object.columns.iter().flat_map(|&column| self.things(column).unique()).collect_vec();
        let may_have_it = |host: &Host| {
            let object_of = self.layering.atoms[host.first_atom as usize].object();
            let has_front = object_of.is_some_and(|number| !self.layering.objects[number].front.is_empty());
            has_front || self.carried.contains(&(object.kind(), host.first_atom))
        };
        if object.may_be_exit(self.plan) && !hosts.iter().any(may_have_it) {
            return Err("belongs to the map's edge");
        }
        let counts = hosts.iter().counts();
        let is_cut_anyway =
            |host: &Host| object.can_be_cut() && counts.len() > 1 && counts[host] < object.columns.len();
        let sole =
            hosts.iter().find(|host| counts[host] as f64 >= ON_ONE_TILE * cells && !is_cut_anyway(host));
        if let Some(&host) = sole {
            self.add(host, object, object.element.clone(), object.columns[0]);
            return Ok(());
        }
        let host_of = |&column: &usize| {
            let is_usual = |ground: &Host| self.usual_on_ground.contains(&(object.kind(), ground.first_atom));
            Some((self.things(column).next().or(Some(self.ground(column)).filter(is_usual))?, column))
        };
        let seats = object.columns.iter().filter_map(host_of).collect_vec();
        if object.can_be_cut() && self.plan.lattice.is_square() && seats.len() as f64 >= WORTH_CUTTING * cells
        {
            for (host, columns) in seats.into_iter().into_group_map() {
                self.add(host, object, self.piece(object, &columns), columns[0]);
            }
            return Ok(());
        }
        if object.columns.len() > MOST_CELLS_ON_GROUND {
            return Err(if seats.is_empty() { "spans open ground" } else { "sits on no one tile" });
        }
        self.add(self.ground(object.columns[0]), object, object.element.clone(), object.columns[0]);
        Ok(())
    }

    /// The part of a rectangle in the box round `columns`.
    fn piece(&self, object: &Found, columns: &[usize]) -> Element {
        let layout = &self.plan.map.layout;
        let (corner, extent) = bounds(columns.iter().map(|&column| self.plan.grid.point(column)));
        let [left, top] = [0, 1].map(|k| layout.object_corner(corner)[k].max(object.sides[k]));
        let [right, bottom] =
            [0, 1].map(|k| layout.object_corner(add(corner, extent))[k].min(object.sides[k + 2]));
        let piece = object.element.clone().with("x", left).with("y", top);
        piece.with("width", (right - left).max(0.0)).with("height", (bottom - top).max(0.0))
    }

    fn add(&mut self, host: Host, object: &Found, mut element: Element, column: usize) {
        shift_by(&mut element, self.plan.map.layout.object_corner(host.origin).map(|value| -value));
        let seat = sub(self.plan.grid.point(column), host.origin);
        self.carried.insert((object.kind(), host.first_atom));
        self.riders.entry(host).or_default().push(Rider { layer: object.layer, element, seat });
    }

    /// A tree deep in a forest may have had no collision box, and yet needs one in the open. So of a kind of rider that
    /// most uses of a tile have, only those uses count that have it.
    fn into_loads(self) -> FxHashMap<u32, Loads> {
        let by_host = self.riders.into_iter().sorted_by_key(|entry| entry.0);
        let by_tile = by_host.map(|(host, riders)| (host.first_atom, riders)).into_group_map();
        let loads = |(first_atom, mut loaded): (u32, Vec<Vec<Rider>>)| {
            let atom = &self.layering.atoms[first_atom as usize];
            let uses = atom
                .object()
                .map_or(atom.uses() as usize, |object| self.layering.objects[object].sightings.len());
            let kinds = |load: &Vec<Rider>| {
                load.iter().map(|rider| kind_of(rider.layer, &rider.element)).unique().collect_vec()
            };
            let counts = loaded.iter().flat_map(kinds).counts();
            let commonest = counts
                .into_iter()
                .filter(|entry| 2 * entry.1 > uses)
                .max_by_key(|(kind, count)| (*count, kind.clone()));
            let mut unloaded = uses.saturating_sub(loaded.len()) as u32;
            if let Some((usual, _)) = commonest {
                loaded.retain(|load| kinds(load).contains(&usual));
                unloaded = 0;
            }
            (first_atom, Loads { loaded, unloaded })
        };
        by_tile.into_iter().map(loads).collect()
    }
}
