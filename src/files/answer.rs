//! Answers as JSON, out and back in.

use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::Itertools;
use serde::ser::{SerializeMap, Serializer};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::convert::{self, At, each};
use super::lines::Syntax;
use super::load::parse_versioned;
use super::spec::FORMAT;
use crate::base::error::{Error, Result, refuse};
use crate::base::status::Status;
use crate::compose::assembly::Assembly;
use crate::compose::structure::{Part, Structure};
use crate::compose::verify::{Listed, lone_air};
use crate::model::Model;
use crate::problem::Problem;
use crate::problem::geometry::{Point, Size, check_point};
use crate::problem::solution::{Placement, Solution};
use crate::solve::world::window::Window;

/// The fields that every answer starts with.
pub(crate) fn head(status: Status, size: Size, seed: u64) -> Map<String, Value> {
    let fields = [
        ("format", json!(FORMAT)),
        ("status", json!(status.word())),
        ("size", json!(size.lengths())),
        ("seed", json!(seed)),
    ];
    fields.into_iter().map(|(key, value)| (key.to_owned(), value)).collect()
}

/// The field for a solution's distance from its samples, if it has any.
pub(crate) fn distance_field(solution: &Solution) -> Option<(String, Value)> {
    solution.distance.map(|distance| ("distance".to_owned(), json!((distance * 1e4).round() / 1e4)))
}

/// An answer: some fields, then the placements, which are streamed since there may be millions.
pub(crate) struct AnswerOut<'a> {
    pub fields: Map<String, Value>,
    pub solution: Option<&'a Solution>,
}

impl<'a> AnswerOut<'a> {
    pub fn solved(solution: &'a Solution) -> Self {
        let mut fields = head(Status::Solved, solution.size, solution.seed);
        fields.extend(distance_field(solution));
        Self { fields, solution: Some(solution) }
    }

    pub fn write(&self, out: &mut dyn std::io::Write) -> std::io::Result<()> {
        serde_json::to_writer(&mut *out, self)?;
        out.write_all(b"\n")
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("an answer has only strings for keys") + "\n"
    }
}

impl Serialize for AnswerOut<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        self.fields.iter().try_for_each(|(key, value)| map.serialize_entry(key, value))?;
        if let Some(solution) = self.solution.filter(|solution| !solution.topology.is_square()) {
            map.serialize_entry(
                "nodes",
                &solution.nodes().map(|(node, tile)| (node, json!(tile))).collect::<Map<_, _>>(),
            )?;
        }
        if let Some(solution) = self.solution.filter(|solution| !solution.routes.is_empty()) {
            let routes = solution
                .routes
                .iter()
                .map(|route| json!({ "constraint": route.constraint, "cells": route.cells }));
            map.serialize_entry("routes", &routes.collect::<Vec<Value>>())?;
        }
        if !self.fields.contains_key("placements") {
            map.serialize_entry("placements", &Placements(self.solution))?;
        }
        map.end()
    }
}

struct Placements<'a>(Option<&'a Solution>);

#[derive(Serialize)]
struct PlacementOut<'a> {
    tile: &'a str,
    cells: Vec<[i64; 3]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    orientation: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    color: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    component: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    interior: Option<AnswerOut<'a>>,
}

impl<'a> PlacementOut<'a> {
    fn new(placement: Placement<'a>) -> Self {
        let orientation = placement.orientation().filter(|_| placement.form().ambiguous);
        let interior = placement.interior().map(AnswerOut::solved);
        Self {
            tile: placement.tile(),
            cells: placement.cells().map(|cell| cell.map(i64::from)).collect(),
            orientation,
            color: placement.color().map(|color| color.to_string()),
            component: None,
            interior,
        }
    }
}

impl Serialize for Placements<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.into_iter().flat_map(Solution::placements).map(PlacementOut::new))
    }
}

impl Window {
    /// As an answer with an `origin`, whose cells are in the world's coordinates.
    pub fn to_json(&self) -> String {
        serde_json::to_string(&WindowOut::new(self)).expect("an answer has only strings for keys") + "\n"
    }

    pub(crate) fn write_json(&self, out: &mut dyn std::io::Write) -> std::io::Result<()> {
        serde_json::to_writer(&mut *out, &WindowOut::new(self))?;
        out.write_all(b"\n")
    }
}

#[derive(Serialize)]
struct WindowOut<'a> {
    #[serde(flatten)]
    fields: Map<String, Value>,
    #[serde(serialize_with = "placements_in_world")]
    placements: &'a Window,
}

impl<'a> WindowOut<'a> {
    fn new(window: &'a Window) -> Self {
        let mut fields = head(Status::Solved, window.solution.size, window.solution.seed);
        fields.insert("origin".to_owned(), json!(window.origin));
        fields.extend(distance_field(&window.solution));
        Self { fields, placements: window }
    }
}

fn placements_in_world<S: Serializer>(
    window: &&Window,
    serializer: S,
) -> std::result::Result<S::Ok, S::Error> {
    serializer.collect_seq(window.solution.placements().map(PlacementOut::new).map(|mut placed| {
        placed.cells.iter_mut().for_each(|cell| *cell = [0, 1, 2].map(|k| cell[k] + window.origin[k]));
        placed
    }))
}

/// Unknown fields are passed over: a later version may add some.
#[derive(Deserialize)]
#[serde(expecting = "an answer, as `solve -o FILE.json` writes it")]
struct AnswerIn {
    status: Option<String>,
    size: Option<Vec<u32>>,
    seed: Option<u64>,
    placements: Option<Vec<PlacementIn>>,
    nodes: Option<BTreeMap<String, String>>,
    #[serde(default)]
    components: Vec<ComponentIn>,
}

#[derive(Deserialize)]
#[serde(expecting = "a placement, with `tile` and `cells`")]
struct PlacementIn {
    tile: String,
    cells: Vec<Vec<i32>>,
    orientation: Option<usize>,
    component: Option<String>,
    interior: Option<Box<AnswerIn>>,
}

#[derive(Deserialize)]
struct ComponentIn {
    name: String,
    origin: Point,
    solved_at: Point,
    #[serde(default)]
    empty: Vec<PlacementIn>,
}

impl PlacementIn {
    fn parts(&self) -> Result<(String, Vec<Point>, Option<usize>)> {
        let cells = self
            .cells
            .iter()
            .map(|cell| convert::point(cell).and_then(|point| check_point(point).map(|()| point)));
        Ok((self.tile.clone(), cells.collect::<Result<_>>().at("cells")?, self.orientation))
    }
}

impl AnswerIn {
    fn read(text: &str) -> Result<Self> {
        let answer: Self = parse_versioned(&super::encoding::normalize(text), Syntax::Json)?;
        if let Some(other) = answer.status.as_deref().filter(|&word| word != Status::Solved.word()) {
            refuse!("this answer holds no solution: its status is {other:?}");
        } else if answer.placements.is_none() && answer.nodes.is_none() {
            refuse!("this is not a solution: it has no `placements`");
        }
        Ok(answer)
    }

    fn solution(self, default_size: Option<Size>) -> Result<Solution> {
        let size = self.size.as_deref().map(convert::size).transpose().at("size")?.or(default_size);
        let placements = self.placements.unwrap_or_default();
        let parts = each("placements", placements.iter().collect(), PlacementIn::parts)?;
        let mut solution =
            Solution::from_parts(size.ok_or_else(|| Error::input("missing key `size`"))?, parts.into_iter())?;
        solution.seed = self.seed.unwrap_or(0);
        for (index, interior) in
            placements.into_iter().enumerate().filter_map(|(index, placed)| Some((index, placed.interior?)))
        {
            solution
                .interiors
                .push((index, interior.solution(None).at(format_args!("placements[{index}].interior"))?));
        }
        Ok(solution)
    }
}

impl Solution {
    /// The answer object that `nutwfc solve --json` prints.
    pub fn to_json(&self) -> String {
        AnswerOut::solved(self).to_json()
    }

    /// Reads an answer to `problem`, without judging it. On a graph, `nodes` is what counts.
    ///
    /// # Errors
    /// If the text is malformed, or holds no solution.
    pub fn from_json(text: &str, problem: &Problem) -> Result<Self> {
        let mut answer = AnswerIn::read(text)?;
        if let (Some(graph), Some(nodes)) = (problem.topology.graph(), answer.nodes.take()) {
            // A node that the graph lacks goes outside it, for the verifier to find.
            let cell = |node: &str| vec![vec![graph.nodes.find(node).map_or(-1, |node| node as i32), 0, 0]];
            let ways: BTreeMap<_, _> = answer
                .placements
                .iter()
                .flatten()
                .map(|placed| (placed.cells.clone(), placed.orientation))
                .collect();
            let placed = |(node, tile): (String, String)| PlacementIn {
                tile,
                cells: cell(&node),
                orientation: ways.get(&cell(&node)).copied().flatten(),
                component: None,
                interior: None,
            };
            answer.placements =
                Some(nodes.into_iter().map(placed).sorted_by_key(|placed| placed.cells[0][0]).collect());
        }
        let solution = answer.solution(Some(problem.size))?;
        let period = problem.clone().resized(solution.size).period();
        Ok(Self { topology: problem.topology.clone(), period, ..solution })
    }
}

impl Structure {
    /// The answer object that `nutwfc solve --json` prints.
    ///
    /// # Errors
    /// If `assembly`, which this is a solution of, is malformed.
    pub fn to_json(&self, assembly: &Assembly) -> Result<String> {
        let placements = |part: &Part, solid: bool| -> Vec<Value> {
            let placed = |placement: Placement<'_>| {
                let cells = placement
                    .cells()
                    .map(|cell| part.to_world(cell))
                    .map(|cell| cell.map(i64::from))
                    .collect();
                json!(PlacementOut { cells, component: Some(&part.name), ..PlacementOut::new(placement) })
            };
            part.placements(solid).map(placed).collect()
        };
        let component = |(part, model): (&Part, Arc<Model>)| {
            let mut entry = json!({ "name": part.name, "origin": part.origin, "size": part.solution.size.lengths(), "solved_at": part.solved_at });
            if lone_air(&model).is_none() && part.placements(false).next().is_some() {
                entry["empty"] = placements(part, false).into();
            }
            entry
        };
        let (origin, size) = self.bounds();
        let mut fields = head(Status::Solved, size, self.seed);
        fields.insert("origin".to_owned(), json!(origin));
        fields.insert(
            "components".to_owned(),
            self.parts.iter().zip(assembly.models()?).map(component).collect(),
        );
        fields.insert(
            "placements".to_owned(),
            self.parts.iter().flat_map(|part| placements(part, true)).collect(),
        );
        Ok(AnswerOut { fields, solution: None }.to_json())
    }

    /// Reads an answer to `assembly`, without judging it.
    ///
    /// # Errors
    /// If the text or the assembly is malformed.
    pub fn from_json(text: &str, assembly: &Assembly) -> Result<Self> {
        let answer = AnswerIn::read(text)?;
        let mut listed = each("components", answer.components, |entry| {
            check_point(entry.origin).and(check_point(entry.solved_at))?;
            let placements = each("empty", entry.empty.iter().collect(), PlacementIn::parts)?;
            Ok(Listed { name: entry.name, origin: entry.origin, solved_at: entry.solved_at, placements })
        })?;
        each("placements", answer.placements.unwrap_or_default(), |placed| {
            let Some(entry) = listed.iter_mut().find(|entry| Some(&entry.name) == placed.component.as_ref())
            else {
                refuse!("its `component` is not among the answer's `components`")
            };
            placed.parts().map(|parts| entry.placements.push(parts))
        })?;
        assembly.restore(answer.seed.unwrap_or(0), &listed)
    }
}
