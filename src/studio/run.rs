//! One form of the problem: compiled, and solved at once or step by step.

use std::path::Path;
use std::sync::{Arc, Mutex};
use std::sync::{MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use itertools::Itertools;
use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::playback::Playback;
use super::tiles;
use crate::ask::spelling::Spelling;
use crate::ask::{Answer, Prepared, Question, RequestOptions, Subject};
use crate::base::budget::Budget;
use crate::base::error::{Error, Result, refuse};
use crate::base::status::Status;
use crate::draw::scene::{Scene, Spot};
use crate::explain::usage::Presence;
use crate::files::formats::html::scene_data;
use crate::files::refutation::cause_fields;
use crate::files::save::Encoded;
use crate::model::Model;
use crate::problem::solution::Solution;
use crate::solve::near::Earlier;
use crate::solve::solver::Solver;

/// The most cells that are sent to the page.
const MOST_CELLS: u64 = 1 << 20;
/// For the suggestions that come with a cause, and for finding the tiles that never occur.
const EXPLAINING_TIME: Duration = Duration::from_secs(8);
const PROBING_TIME: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Mode {
    /// Keep all that can stay of the last solution.
    Keep,
    /// Keep only its locked cells. With none, this is what `solve` gives for the seed.
    Reroll,
    /// Begin from an empty grid, and wait for steps.
    Watch,
}

#[derive(Deserialize)]
pub(super) struct SolveCall {
    pub serial: u64,
    pub text: String,
    pub seed: u64,
    mode: Mode,
    #[serde(default)]
    locked: Vec<usize>,
    #[serde(default)]
    pub options: Map<String, Value>,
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
    watched: Mutex<Option<Watched>>,
    answer: Mutex<Option<Arc<Answer>>>,
}

impl Run {
    pub fn new(subject: Subject, options: &RequestOptions) -> Result<Self> {
        if let Some(problem) = subject.problem().ok().filter(|problem| problem.size.volume() > MOST_CELLS) {
            let message = format!(
                "the studio shows up to {MOST_CELLS} cells; design on fewer, and give `solve` a --size"
            );
            return Err(problem.source.locate(Error::input(message).at("size")));
        }
        let prepared = Spelling::Snake.result(subject.prepare(Question::Solve, options))?;
        if prepared.is_stopped() {
            return Err(Budget::error());
        }
        let options = RequestOptions::new().seed(prepared.seed).cancel(options.cancel.clone());
        Ok(Self { subject, prepared, options, watched: Mutex::default(), answer: Mutex::default() })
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

    pub fn solution(&self) -> Option<Arc<Solution>> {
        self.answer().ok()?.solution().cloned().map(Arc::new)
    }

    /// What the panels need to know of the problem.
    pub fn facts(&self) -> Value {
        let Ok(model) = self.model() else {
            return json!({ "isAssembly": true, "size": [0, 0, 0], "tiles": [], "directions": [], "warnings": self.prepared.warnings });
        };
        let has_depth = model.space.has_depth() || model.space.graph().is_some();
        let side_count = if has_depth { model.space.side_count() } else { model.space.lattice.up() };
        let sides = 0..side_count;
        // A layered map is seen from above, and its places are given with two numbers.
        let [width, height, levels] = model.problem.size.lengths();
        let size = [width, height, if model.space.is_layered { 1 } else { levels }];
        json!({
            "isAssembly": false, "size": size, "tiles": tiles::describe(model),
            "directions": sides.map(|side| model.space.side_name(side)).unique().collect_vec(), "warnings": self.prepared.warnings,
        })
    }

    /// Gives the first frame, which unless it is watched is the last.
    pub fn begin(&self, call: &SolveCall, earlier: Option<&Solution>) -> Result<Value> {
        let start = Instant::now();
        let keeps_rest = call.mode == Mode::Keep;
        let mut frame = match earlier.filter(|_| keeps_rest || !call.locked.is_empty()) {
            _ if call.mode == Mode::Watch => self.watch()?,
            Some(solution) => self.show(self.prepared.answer_near(&Earlier {
                solution,
                locked: &call.locked,
                keeps_rest,
            })?)?,
            None => self.show(self.prepared.answer()?)?,
        };
        frame["seconds"] = start.elapsed().as_secs_f64().into();
        Ok(frame)
    }

    fn show(&self, answer: Answer) -> Result<Value> {
        let scene = (answer.status() == Status::Solved).then(|| answer.scene()).transpose()?;
        let scene = scene.as_ref().map(Scene::rendered).transpose()?;
        let frame = json!({ "status": answer.status().word(), "reason": answer.reason(), "progress": 1, "scene": scene.as_deref().map(scene_data) });
        *locked(&self.answer) = Some(Arc::new(answer));
        Ok(frame)
    }

    /// A search is shown step by step, and an assembly component by component. Anything else is shown at once.
    fn watch(&self) -> Result<Value> {
        if self.prepared.has_steps() {
            let playback = Playback::new(self.solver()?, &self.prepared.search(&self.budget()))?;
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

    fn answer(&self) -> Result<Arc<Answer>> {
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
        Ok(json!({ "cause": cause_fields(cause), "scene": scene_data(&answer.scene()?) }))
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

/// A request that has panicked has left nothing half changed that a later one would trip on.
pub(super) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
