//! One form of the problem: compiled, and solved at once or step by step.

use std::path::Path;
use std::sync::{Arc, Mutex};
use std::sync::{MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use itertools::Itertools;
use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::document::Loaded;
use super::playback::Playback;
use super::tiles;
use crate::base::budget::{Budget, Cancel};
use crate::base::error::{Error, Result, refuse};
use crate::compose::assembly::Assembly;
use crate::compose::structure::Assembled;
use crate::draw::scene::{Scene, Spot};
use crate::embed::Answer;
use crate::explain::usage::Presence;
use crate::files::formats::html::scene_data;
use crate::files::load::Design;
use crate::files::refutation::cause_fields;
use crate::files::save::Encoded;
use crate::model::Model;
use crate::problem::solution::Solution;
use crate::solve::near;
use crate::solve::near::Earlier;
use crate::solve::options::Options;
use crate::solve::solver::{Outcome, Solver};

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
pub(super) struct Order {
    pub serial: u64,
    pub text: String,
    pub seed: u64,
    mode: Mode,
    #[serde(default)]
    locked: Vec<usize>,
}

enum Subject {
    Problem(Solver),
    Assembly(Assembly),
}

/// A run that is being watched.
enum Watched {
    Search(Box<Playback>),
    /// Each component's name and the pieces up to its end, and how many components are shown.
    Components(Vec<(String, u32)>, usize),
}

pub(super) struct Run {
    subject: Subject,
    warnings: Vec<String>,
    seed: u64,
    options: Options,
    watched: Mutex<Option<Watched>>,
    answer: Mutex<Option<Arc<Answer>>>,
    solution: Mutex<Option<Arc<Solution>>>,
}

impl Run {
    pub fn new((design, mut warnings): Loaded, seed: u64, cancel: &Cancel) -> Result<Self> {
        let subject = match design {
            Design::Assembly(assembly) => Subject::Assembly(assembly),
            Design::Problem(problem) if problem.size.volume() > MOST_CELLS => {
                let message = format!(
                    "the studio shows up to {MOST_CELLS} cells; design on fewer, and give `solve` a --size"
                );
                return Err(problem.source.locate(Error::input(message).at("size")));
            }
            Design::Problem(problem) => {
                let solver = Solver::compile_until(&problem, &Budget::new(cancel.clone(), None))?
                    .ok_or_else(Budget::error)?;
                warnings.extend_from_slice(solver.warnings());
                Subject::Problem(solver)
            }
        };
        let options = Options::new().seed(seed).cancel(cancel.clone());
        Ok(Self {
            subject,
            warnings,
            seed,
            options,
            watched: Mutex::default(),
            answer: Mutex::default(),
            solution: Mutex::default(),
        })
    }

    fn solver(&self) -> Result<&Solver> {
        match &self.subject {
            Subject::Problem(solver) => Ok(solver),
            Subject::Assembly(_) => refuse!("an assembly is edited in its text"),
        }
    }

    pub fn model(&self) -> Result<&Model> {
        Ok(&self.solver()?.model)
    }

    pub fn solution(&self) -> Option<Arc<Solution>> {
        locked(&self.solution).clone()
    }

    /// What the panels need to know of the problem.
    pub fn facts(&self) -> Value {
        let Ok(model) = self.model() else {
            return json!({ "isAssembly": true, "size": [0, 0, 0], "tiles": [], "directions": [], "warnings": self.warnings });
        };
        let has_depth = model.space.grid.extent[2] > 1 || !model.space.is_square();
        let side_count = if has_depth { model.space.side_count() } else { 4 };
        let sides = 0..side_count;
        json!({
            "isAssembly": false, "size": model.problem.size.lengths(), "tiles": tiles::describe(model),
            "directions": sides.map(|side| model.space.side_name(side)).unique().collect_vec(), "warnings": self.warnings,
        })
    }

    /// Gives the first frame, which unless it is watched is the last.
    pub fn begin(&self, order: &Order, earlier: Option<&Solution>) -> Result<Value> {
        let start = Instant::now();
        let mut frame = match (&self.subject, order.mode) {
            (Subject::Assembly(assembly), _) => self.assemble(assembly, order.mode)?,
            (Subject::Problem(solver), Mode::Watch) => {
                *locked(&self.watched) =
                    Some(Watched::Search(Box::new(Playback::new(solver, &self.options)?)));
                self.step(0)?
            }
            (Subject::Problem(solver), _) => {
                let keeps_rest = order.mode == Mode::Keep;
                let outcome = match earlier.filter(|_| keeps_rest || !order.locked.is_empty()) {
                    Some(solution) => near::solve_near(
                        solver,
                        &Earlier { solution, locked: &order.locked, keeps_rest },
                        &self.options,
                    )?,
                    None => solver.solve(&self.options)?,
                };
                self.conclude(solver, outcome)?
            }
        };
        frame["seconds"] = start.elapsed().as_secs_f64().into();
        Ok(frame)
    }

    fn conclude(&self, solver: &Solver, outcome: Outcome) -> Result<Value> {
        *locked(&self.solution) = outcome.clone().solution().map(Arc::new);
        self.show(Answer::of(solver, outcome, self.seed, Map::new()))
    }

    fn show(&self, answer: Answer) -> Result<Value> {
        let scene = (answer.status() == "solved").then(|| answer.scene()).transpose()?;
        let scene = scene.as_ref().map(Scene::rendered).transpose()?;
        let frame = json!({ "status": answer.status(), "reason": answer.reason(), "progress": 1, "scene": scene.as_deref().map(scene_data) });
        *locked(&self.answer) = Some(Arc::new(answer));
        Ok(frame)
    }

    fn assemble(&self, assembly: &Assembly, mode: Mode) -> Result<Value> {
        let assembled = assembly.solve(&self.options)?;
        if let (Assembled::Solved(structure), Mode::Watch) = (&assembled, mode) {
            let ends = structure.parts.iter().scan(0, |pieces, part| {
                *pieces += part.solution.pieces.len() as u32;
                Some((part.name.clone(), *pieces))
            });
            *locked(&self.watched) = Some(Watched::Components(ends.collect(), 0));
        }
        let frame = self.show(Answer::of_assembly(assembly, assembled, self.seed)?)?;
        let is_watched = locked(&self.watched).is_some();
        if is_watched { self.step(0) } else { Ok(frame) }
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
                    Some(outcome) => self.conclude(solver, outcome)?,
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
        let solver = self.solver()?;
        let Some(cause) = solver.check(&self.options.clone().timeout(EXPLAINING_TIME))?.cause else {
            return Ok(json!({}));
        };
        Ok(json!({ "cause": cause_fields(&cause), "scene": scene_data(&Scene::of_cause(solver, &cause)?) }))
    }

    /// The tiles that are in no solution.
    pub fn unused(&self) -> Result<Value> {
        let usage = self.solver()?.usage(&self.options.clone().timeout(PROBING_TIME))?;
        Ok(usage.tiles.into_iter().filter(|tile| tile.1 == Presence::Never).map(|tile| tile.0).collect())
    }

    pub fn encode(&self, path: &Path) -> Result<Encoded> {
        self.answer()?.encode(&path.to_string_lossy(), None)
    }
}

/// A request that has panicked has left nothing half changed that a later one would trip on.
pub(super) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
