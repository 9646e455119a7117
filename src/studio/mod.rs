//! The editor: a page in the binary, and the requests that it makes. The page holds the problem's text and its
//! history. This holds the file, and the latest solve.

pub(crate) mod document;
mod edit;
mod form;
mod playback;
mod rules;
mod run;
mod sandbox;
pub(crate) mod server;
mod tiles;

use std::sync::{Arc, Mutex};
use std::time::Duration;

use serde::Deserialize;
use serde_json::{Value, json};

use crate::base::budget::{Budget, Cancel};
use crate::base::error::{Error, Result};
use crate::files::constraint::TYPES;
use crate::problem::solution::Solution;
use document::Document;
use run::locked;
use run::{Run, SolveCall};

/// The most for compiling a problem in order to edit its rules or tiles.
const EDITING_TIME: Duration = Duration::from_secs(60);

/// What the page asks, by its field `ask`.
#[derive(Deserialize)]
#[serde(tag = "ask", rename_all = "kebab-case")]
enum Call {
    Open,
    Choose { example: String },
    Poll,
    Save { text: String, base: Option<String>, force: bool },
    Edit { text: String, edits: Vec<edit::Edit> },
    Solve(SolveCall),
    Step { count: u64 },
    Explain,
    Unused,
    Previews { tile: Option<String> },
    Neighbours { tile: String, direction: String },
    SetNeighbours { text: String, tile: String, direction: String, changes: Vec<(String, bool)> },
    ListTiles { text: String },
    UnpackSample { text: String, index: usize },
    Export { name: String, force: bool },
}

#[derive(Default)]
struct Latest {
    /// The page numbers its solves, since requests may overtake each other.
    serial: u64,
    cancel: Cancel,
    /// `None` while it is compiled, and if that has failed.
    run: Option<Arc<Run>>,
    /// The last solution of any form of the problem.
    solution: Option<Arc<Solution>>,
}

pub(crate) struct Studio {
    document: Mutex<Document>,
    latest: Mutex<Latest>,
}

fn describe(error: &Error) -> Value {
    let (error, _) = error.clone().split_excerpt();
    let file = error.file().map(|file| file.to_string_lossy());
    json!({ "message": error.message(), "file": file, "line": error.line(), "key": error.key() })
}

impl Studio {
    pub fn new(document: Document) -> Self {
        Self { document: Mutex::new(document), latest: Mutex::default() }
    }

    /// The reply to the body of a request. A failure has the field `error`.
    fn reply(&self, body: &[u8]) -> Value {
        let request = serde_json::from_slice(body)
            .map_err(|error| Error::input(format!("a malformed request: {error}")));
        crate::embed::guard(|| self.answer(request?))
            .unwrap_or_else(|error| json!({ "error": describe(&error) }))
    }

    fn answer(&self, request: Call) -> Result<Value> {
        let document = || locked(&self.document);
        // An edit is wanted even if a solve is begun meanwhile, so nothing cancels it.
        let budget = Budget::new(Cancel::new(), Some(EDITING_TIME));
        let edited = |text: &str, edits: &[edit::Edit]| {
            let document = document();
            let text = edit::apply(text, document.is_json(), edits)?;
            Ok(json!({ "spec": document.keys(&text), "text": text }))
        };
        match request {
            Call::Open => {
                let types: Value =
                    TYPES.iter().map(|kind| json!({ "name": kind.name, "keys": kind.keys })).collect();
                Ok(json!({ "document": document().opening()?, "types": types, "options": form::fields() }))
            }
            Call::Choose { example } => document().choose(&example),
            Call::Poll => document().poll(),
            Call::Save { text, base, force } => document().save(&text, base.as_deref(), force),
            Call::Edit { text, edits } => edited(&text, &edits),
            Call::Solve(call) => self.solve(&call),
            Call::Step { count } => self.remember(|run| run.step(count)),
            Call::Explain => self.run()?.explain(),
            Call::Unused => self.run()?.unused(),
            Call::Previews { tile } => tiles::previews(self.run()?.model()?, tile.as_deref()),
            Call::Neighbours { tile, direction } => {
                rules::neighbours(self.run()?.model()?, &tile, &direction)
            }
            // These three go by the text that they are given, which may be newer than the latest solve's.
            Call::SetNeighbours { text, tile, direction, changes } => {
                let (model, spec) = document().model(&text, &budget)?;
                edited(&text, &rules::changed(&model, &spec, &tile, &direction, &changes)?)
            }
            Call::ListTiles { text } => {
                let (model, spec) = document().model(&text, &budget)?;
                edited(&text, &tiles::listed(&model, &spec)?)
            }
            Call::UnpackSample { text, index } => {
                let (model, spec) = document().model(&text, &budget)?;
                edited(&text, &tiles::unpacked(&model, &spec, index)?)
            }
            Call::Export { name, force } => {
                let run = self.run()?;
                let path = document().export_path(&name)?;
                let encoded = run.encode(&path)?;
                document().export(path, encoded, force)
            }
        }
    }

    fn run(&self) -> Result<Arc<Run>> {
        locked(&self.latest)
            .run
            .clone()
            .ok_or_else(|| Error::input("the problem has an error, or is still being compiled"))
    }

    /// Does `work` on the latest run, and keeps the solution that it may come to.
    fn remember(&self, work: impl FnOnce(&Run) -> Result<Value>) -> Result<Value> {
        let run = self.run()?;
        let frame = work(&run)?;
        self.keep_solution(&run);
        Ok(frame)
    }

    fn keep_solution(&self, run: &Arc<Run>) {
        let solution = run.solution();
        let mut latest = locked(&self.latest);
        if solution.is_some() && latest.run.as_ref().is_some_and(|latest_run| Arc::ptr_eq(latest_run, run)) {
            latest.solution = solution;
        }
    }

    /// Cancels whatever is running, and begins anew. With an error in the problem, the reply still has its keys.
    fn solve(&self, call: &SolveCall) -> Result<Value> {
        let cancel = Cancel::new();
        let earlier = {
            let mut latest = locked(&self.latest);
            if call.serial < latest.serial {
                return Ok(json!({}));
            }
            std::mem::replace(&mut latest.cancel, cancel.clone()).cancel();
            latest.serial = call.serial;
            latest.run = None;
            latest.solution.clone()
        };
        let (spec, loaded) = locked(&self.document).load(&call.text, &Budget::new(cancel.clone(), None));
        let begin = || {
            let run = Arc::new(Run::new(
                loaded?,
                &form::read(&call.options)?.seed(call.seed).cancel(cancel.clone()),
            )?);
            if let Some(latest) =
                Some(&mut *locked(&self.latest)).filter(|latest| latest.serial == call.serial)
            {
                latest.run = Some(run.clone());
            }
            let frame = run.begin(call, earlier.as_deref())?;
            self.keep_solution(&run);
            Ok(json!({ "spec": spec, "facts": run.facts(), "frame": frame }))
        };
        Ok(begin().unwrap_or_else(|error: Error| json!({ "spec": spec, "fault": describe(&error) })))
    }
}
