//! One form of the problem: compiled, and solved at once or step by step.

use std::path::Path;
use std::sync::{Arc, Mutex};
use std::sync::{MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use itertools::Itertools;
use serde::Deserialize;
use serde_json::{Value, json};

use super::carry;
use super::map_file::View;
use super::page::Map;
use super::playback::Playback;
use super::{terrain, tiles};
use crate::ask::spelling::Spelling;
use crate::ask::{Answer, Prepared, Question, RequestOptions, Subject};
use crate::base::budget::Budget;
use crate::base::error::{Error, Result, refuse};
use crate::base::status::Status;
use crate::draw::scene::{Scene, Spot};
use crate::explain::usage::Presence;
use crate::files::formats::html::{later_scene_data, scene_data};
use crate::files::load::Design;
use crate::files::refutation::cause_fields;
use crate::files::save::Encoded;
use crate::model::Model;
use crate::problem::geometry::Point;
use crate::problem::solution::Solution;
use crate::solve::near::Earlier;
use crate::solve::solver::{Outcome, Solver};

/// The most cells that are sent to the page.
const MOST_CELLS: u64 = 1 << 20;
/// For the suggestions that come with a cause, and for finding the tiles that never occur.
const EXPLAINING_TIME: Duration = Duration::from_secs(8);
const PROBING_TIME: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Mode {
    /// Show the page's map as it is. If that is no solution, do as `Keep` does.
    Restore,
    /// Keep all that can stay of the page's map.
    Keep,
    /// Keep only its locked cells. With none, this is what `solve` gives for the seed.
    Reroll,
    /// Begin from its locked cells alone, and wait for steps.
    Watch,
}

#[derive(Deserialize)]
pub(super) struct SolveCall {
    pub serial: u64,
    pub text: String,
    mode: Mode,
    /// Cells that `Keep` makes anew, even if they could stay.
    #[serde(default)]
    freed: Vec<Point>,
    /// The id of a map that `Keep` goes back to, if that is a solution and has the locked cells as they are now.
    pub back_to: Option<u64>,
    /// The number of the reading whose models the page has.
    pub reading: Option<u64>,
    #[serde(flatten)]
    pub view: View,
}

/// A run that is being watched.
enum Watched {
    Search(Box<Playback>),
    /// Each component's name and the pieces up to its end, and how many components are shown.
    Components(Vec<(String, u32)>, usize),
}

pub(super) struct Run {
    subject: Subject,
    prepared: Prepared,
    /// The seed and the switch that cancels, for other questions about it.
    options: RequestOptions,
    /// Whether the page has the tiles' models already.
    has_models: bool,
    watched: Mutex<Option<Watched>>,
    answer: Mutex<Option<Arc<Answer>>>,
}

impl Run {
    pub fn new(subject: Subject, options: &RequestOptions, has_models: bool) -> Result<Self> {
        check_size(&subject.design)?;
        let prepared = Spelling::Snake.result(subject.prepare(Question::Solve, options))?;
        if prepared.is_stopped() {
            return Err(Budget::error());
        }
        let options = RequestOptions::new().seed(prepared.seed).cancel(options.cancel.clone());
        Ok(Self {
            subject,
            prepared,
            options,
            has_models,
            watched: Mutex::default(),
            answer: Mutex::default(),
        })
    }

    fn solver(&self) -> Result<&Solver> {
        self.prepared.solver().ok_or_else(|| Error::input("an assembly is edited in its text"))
    }

    /// A run that is watched waits for the user, and so has no timeout.
    fn budget(&self) -> Budget {
        Budget::new(self.options.cancel.clone(), None)
    }

    pub fn model(&self) -> Result<&Model> {
        Ok(&self.solver()?.model)
    }

    /// What the panels need to know of the problem.
    pub fn facts(&self) -> Value {
        let Ok(solver) = self.solver() else {
            return json!({ "isAssembly": true, "size": [0, 0, 0], "tiles": [], "terrains": [], "directions": [], "warnings": self.prepared.warnings });
        };
        let model = &*solver.model;
        let has_depth = model.space.has_depth() || model.space.graph().is_some();
        let side_count = if has_depth { model.space.side_count() } else { model.space.lattice.up() };
        let sides = 0..side_count;
        // A layered map is seen from above, and its places are given with two numbers.
        let [width, height, levels] = model.problem.size.lengths();
        let size = [width, height, if model.space.is_layered { 1 } else { levels }];
        json!({
            "isAssembly": false, "size": size, "tiles": tiles::describe(model), "terrains": terrain::terrains(solver),
            "directions": sides.map(|side| model.space.side_name(side)).unique().collect_vec(), "warnings": self.prepared.warnings,
        })
    }

    /// Gives the first frame, which unless it is watched is the last. The maps are the page's own and the call's `back_to`.
    pub fn begin(&self, call: &SolveCall, maps: [Option<Map>; 2]) -> Result<Value> {
        let start = Instant::now();
        let mut frame = match self.prepared.solver() {
            Some(solver) => self.go_on_from(solver, call, maps)?,
            None if call.mode == Mode::Watch => self.watch(None)?,
            None => self.show(self.prepared.answer()?)?,
        };
        frame["seconds"] = start.elapsed().as_secs_f64().into();
        Ok(frame)
    }

    /// A frame that shows one of the `maps` as it is has that map's id.
    fn go_on_from(&self, solver: &Solver, call: &SolveCall, maps: [Option<Map>; 2]) -> Result<Value> {
        let [own, back_to] = maps.map(|map| carry::read(solver, map?));
        let renamed =
            own.as_ref().filter(|_| call.mode == Mode::Keep).and_then(|own| carry::renamed(solver, own));
        let own = renamed.as_ref().or(own.as_deref());
        let keeps_rest = matches!(call.mode, Mode::Keep | Mode::Restore);
        let locked = &call.view.locked;
        let earlier = own.filter(|_| keeps_rest || !locked.is_empty());
        let earlier = earlier.map(|solution| Earlier { solution, locked, freed: &call.freed, keeps_rest });
        let has_locks = |map: &&Solution| {
            earlier.as_ref().is_none_or(|earlier| earlier.broken_locks(&solver.model, map) == 0)
        };
        let (wanted, id) = match call.mode {
            Mode::Watch => return self.watch(earlier.as_ref()),
            Mode::Restore => (own, call.view.map),
            Mode::Keep | Mode::Reroll => (back_to.as_deref().filter(has_locks), call.back_to),
        };
        if let Some(solution) = wanted.and_then(|map| carry::adopted(solver, map)) {
            let mut frame = self.show(self.prepared.conclude(Outcome::Solved(solution), &self.budget()))?;
            frame["map"] = id.into();
            return Ok(frame);
        }
        let mut frame = self.show(match &earlier {
            Some(earlier) => self.prepared.answer_near(earlier)?,
            None => self.prepared.answer()?,
        })?;
        frame["notice"] = self.notice(call, earlier.as_ref()).into();
        Ok(frame)
    }

    /// What a new solution has changed that the user expected to stay.
    fn notice(&self, call: &SolveCall, earlier: Option<&Earlier<'_>>) -> Option<String> {
        let answer = self.answer().ok()?;
        let solution = answer.solution()?;
        let model = self.model().ok()?;
        if call.mode == Mode::Restore && call.view.map.is_some() {
            let words = match earlier {
                Some(_) => "The map did not fit the problem as it is now, so part of it was made anew.",
                None => "The map could not be brought back, so this is a new one.",
            };
            return Some(words.to_owned());
        }
        let broken = earlier?.broken_locks(model, solution);
        (broken > 0).then(|| format!("{broken} of the locked cells had to change. Undo brings them back."))
    }

    fn show(&self, answer: Answer) -> Result<Value> {
        let scene = (answer.status() == Status::Solved).then(|| answer.scene()).transpose()?;
        // Components may lie far apart, and interiors make a scene finer than its grid.
        if scene.as_ref().is_some_and(|scene| scene.spots.len() as u64 > MOST_CELLS) {
            return Err(too_large());
        }
        let scene = scene.as_ref().map(Scene::rendered).transpose()?;
        // Which interiors there are decides which models a scene has.
        let is_plain = answer.solution().is_some_and(|solution| solution.interiors.is_empty());
        let describe = if self.has_models && is_plain { later_scene_data } else { scene_data };
        let mut frame = json!({ "status": answer.status().word(), "reason": answer.reason(), "progress": 1 });
        frame["scene"] = scene.as_deref().map(describe).into();
        *locked(&self.answer) = Some(Arc::new(answer));
        Ok(frame)
    }

    /// A search is shown step by step, and an assembly component by component. Anything else is shown at once.
    fn watch(&self, earlier: Option<&Earlier<'_>>) -> Result<Value> {
        if self.prepared.has_steps() {
            let mut solver = self.solver()?.clone();
            // Locks are taken only from a solution, so they never make the search fail.
            if let Some(earlier) =
                earlier.filter(|earlier| carry::adopted(&solver, earlier.solution).is_some())
            {
                let problem = solver.problem().clone().keep(&earlier.locked_tiles(&solver.model), []);
                solver = Solver::compile_within(&problem, &self.budget())?;
            }
            let playback = Playback::new(&solver, &self.prepared.search(&self.budget()))?;
            *locked(&self.watched) = Some(Watched::Search(Box::new(playback)));
            return self.step(0);
        }
        let frame = self.show(self.prepared.answer()?)?;
        let answer = self.answer()?;
        let Some(structure) = answer.structure() else { return Ok(frame) };
        let ends = structure.parts.iter().scan(0, |pieces, part| {
            *pieces += part.solution.pieces.len() as u32;
            Some((part.name.clone(), *pieces))
        });
        *locked(&self.watched) = Some(Watched::Components(ends.collect(), 0));
        self.step(0)
    }

    pub fn answer(&self) -> Result<Arc<Answer>> {
        locked(&self.answer).clone().ok_or_else(|| Error::input("the run has not ended yet"))
    }

    /// Takes up to `count` steps. An assembly takes one, which is a component.
    pub fn step(&self, count: u64) -> Result<Value> {
        match &mut *locked(&self.watched) {
            None => refuse!("no run is being watched"),
            Some(Watched::Search(playback)) => {
                let solver = self.solver()?;
                let mut frame = match playback.advance(count)? {
                    Some(outcome) => self.show(self.prepared.conclude(outcome, &self.budget()))?,
                    None => playback.frame(solver)?,
                };
                playback.add_marks(&mut frame);
                Ok(frame)
            }
            Some(Watched::Components(ends, shown)) => {
                *shown = ends.len().min(*shown + usize::from(count > 0));
                let (name, pieces) =
                    shown.checked_sub(1).map_or((None, 0), |last| (Some(&ends[last].0), ends[last].1));
                let mut scene = self.answer()?.scene()?;
                scene
                    .spots
                    .iter_mut()
                    .filter(|spot| spot.piece >= pieces)
                    .for_each(|spot| *spot = Spot::BARE);
                let status = if *shown == ends.len() { "solved" } else { "running" };
                let progress = *shown as f64 / ends.len() as f64;
                Ok(
                    json!({ "status": status, "progress": progress, "component": name, "scene": scene_data(&scene) }),
                )
            }
        }
    }

    /// Why there is no solution, with a picture of it.
    pub fn explain(&self) -> Result<Value> {
        let answer = self.subject.ask(Question::Check, &self.options.clone().timeout(EXPLAINING_TIME))?;
        let Some(cause) = answer.cause() else { return Ok(json!({})) };
        Ok(
            json!({ "cause": cause_fields(cause), "findings": cause.findings, "scene": scene_data(&answer.scene()?) }),
        )
    }

    /// The tiles that are in no solution.
    pub fn unused(&self) -> Result<Value> {
        let answer =
            self.subject.ask(Question::Check, &self.options.clone().tiles(true).timeout(PROBING_TIME))?;
        Ok(json!(answer.usage().map(|usage| usage.with_presence(Presence::Never).0).unwrap_or_default()))
    }

    pub fn encode(&self, path: &Path) -> Result<Encoded> {
        self.answer()?.encode(path, None)
    }
}

fn too_large() -> Error {
    Error::input(format!(
        "the studio shows up to {MOST_CELLS} cells; design on fewer, and give `solve` a --size"
    ))
}

fn check_size(design: &Design) -> Result<()> {
    let problems = match design {
        Design::Problem(problem) => vec![&**problem],
        Design::Assembly(assembly) => assembly.problems().collect(),
    };
    let mut cells = 0_u64;
    for problem in problems {
        cells = cells.saturating_add(problem.size.volume());
        if cells > MOST_CELLS {
            return Err(problem.source.locate(too_large().at("size")));
        }
    }
    Ok(())
}

/// A request that has panicked has left nothing half changed that a later one would trip on.
pub(super) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
