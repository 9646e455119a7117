//! The editor: a page in the binary, and the requests that it makes. The page holds the problem's text and its
//! history. This holds the file, and the latest solve.

pub(crate) mod document;
mod edit;
mod playback;
mod rules;
mod run;
mod sandbox;
pub(crate) mod server;
mod tiles;

use std::sync::{Arc, Mutex};

use serde::Deserialize;
use serde_json::{Value, json};

use crate::base::budget::Cancel;
use crate::base::error::{Error, Result};
use crate::files::constraint::TYPES;
use crate::problem::solution::Solution;
use document::Document;
use run::locked;
use run::{Order, Run};

/// What the page asks, by its field `ask`.
#[derive(Deserialize)]
#[serde(tag = "ask", rename_all = "kebab-case")]
enum Request {
    Open,
    Choose { example: String },
    Poll,
    Save { text: String, base: Option<String>, force: bool },
    Edit { text: String, edits: Vec<edit::Edit> },
    Solve(Order),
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

    fn answer(&self, request: Request) -> Result<Value> {
        let document = || locked(&self.document);
        let edited = |text: &str, edits: &[edit::Edit]| {
            let document = document();
            let text = edit::apply(text, document.is_json(), edits)?;
            Ok(json!({ "spec": document.keys(&text), "text": text }))
        };
        match request {
            Request::Open => {
                let types: Value =
                    TYPES.iter().map(|kind| json!({ "name": kind.name, "keys": kind.keys })).collect();
                Ok(json!({ "document": document().opening()?, "types": types }))
            }
            Request::Choose { example } => document().choose(&example),
            Request::Poll => document().poll(),
            Request::Save { text, base, force } => document().save(&text, base.as_deref(), force),
            Request::Edit { text, edits } => edited(&text, &edits),
            Request::Solve(order) => self.solve(&order),
            Request::Step { count } => self.remember(|run| run.step(count)),
            Request::Explain => self.run()?.explain(),
            Request::Unused => self.run()?.unused(),
            Request::Previews { tile } => tiles::previews(self.run()?.model()?, tile.as_deref()),
            Request::Neighbours { tile, direction } => {
                rules::neighbours(self.run()?.model()?, &tile, &direction)
            }
            // These three go by the text that they are given, which may be newer than the latest solve's.
            Request::SetNeighbours { text, tile, direction, changes } => {
                let (model, spec) = document().model(&text)?;
                edited(&text, &rules::changed(&model, &spec, &tile, &direction, &changes)?)
            }
            Request::ListTiles { text } => {
                let (model, spec) = document().model(&text)?;
                edited(&text, &tiles::listed(&model, &spec)?)
            }
            Request::UnpackSample { text, index } => {
                let (model, spec) = document().model(&text)?;
                edited(&text, &tiles::unpacked(&model, &spec, index)?)
            }
            Request::Export { name, force } => {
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
    fn solve(&self, order: &Order) -> Result<Value> {
        let cancel = Cancel::new();
        let earlier = {
            let mut latest = locked(&self.latest);
            if order.serial < latest.serial {
                return Ok(json!({}));
            }
            std::mem::replace(&mut latest.cancel, cancel.clone()).cancel();
            latest.serial = order.serial;
            latest.run = None;
            latest.solution.clone()
        };
        let (spec, loaded) = locked(&self.document).load(&order.text);
        let begin = || {
            let run = Arc::new(Run::new(loaded?, order.seed, &cancel)?);
            if let Some(latest) =
                Some(&mut *locked(&self.latest)).filter(|latest| latest.serial == order.serial)
            {
                latest.run = Some(run.clone());
            }
            let frame = run.begin(order, earlier.as_deref())?;
            self.keep_solution(&run);
            Ok(json!({ "spec": spec, "facts": run.facts(), "frame": frame }))
        };
        Ok(begin().unwrap_or_else(|error: Error| json!({ "spec": spec, "fault": describe(&error) })))
    }
}
