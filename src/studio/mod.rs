//! The editor: a page in the binary, and the requests that it makes. Each open page holds the problem's text and its
//! history. This holds the files, and for each page its latest solve and its maps.

mod carry;
mod companions;
pub(crate) mod document;
mod edit;
mod faces;
mod form;
mod http;
mod import;
mod map_file;
mod opening;
mod page;
mod playback;
mod reading;
mod rules;
mod run;
mod sample;
mod sandbox;
pub(crate) mod server;
mod shelf;
mod slicing;
mod terrain;
mod tiles;
mod upload;

use std::collections::HashMap;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use serde::Deserialize;
use serde_json::{Value, json};

use crate::base::budget::{Budget, Cancel};
use crate::base::error::{Error, Result, refuse};
use crate::files::constraint::TYPES;
use document::{Document, Seen};
use map_file::{Draft, MapFile, View};
use opening::{Inbox, Opening};
use page::Page;
use reading::Loaded;
use run::{Run, SolveCall, locked};

/// The most for reading a map, or for compiling a problem in order to edit its rules or tiles.
const EDITING_TIME: Duration = Duration::from_secs(60);

/// A page says when it is closed. If more than this are open, the one whose last solve is the oldest is forgotten.
const MOST_PAGES: usize = 32;

#[derive(Deserialize)]
struct Request {
    /// A number that the page has drawn for itself.
    #[serde(default)]
    page: u64,
    /// The name of the problem that it shows, unless that is the one that the studio was started with.
    problem: Option<String>,
    #[serde(flatten)]
    call: Call,
}

/// What the page asks, by its field `ask`.
#[derive(Deserialize)]
#[serde(tag = "ask", rename_all = "kebab-case")]
enum Call {
    Open,
    Choose { example: String },
    Opening(Opening),
    Poll,
    Close,
    Load,
    Save { text: String, view: View, seen: Seen, force: bool },
    KeepDraft { draft: Draft, view: View },
    LoadDraft { of: u64 },
    DiscardDraft { of: u64 },
    Edit { text: String, edits: Vec<edit::Edit> },
    Solve(SolveCall),
    Step { count: u64, map: Option<u64> },
    Explain,
    Unused,
    Previews { tile: Option<String> },
    Faces,
    Neighbours { tile: String, direction: String },
    SetNeighbours { text: String, tile: String, direction: String, changes: Vec<(String, bool)> },
    ListTiles { text: String },
    UnpackSample { text: String, index: usize },
    ShowSample { text: String, index: usize },
    PaintSample { text: String, stroke: sample::Stroke },
    Export { name: String, force: bool },
}

pub(crate) struct Studio {
    /// By the names that pages give.
    documents: Mutex<HashMap<String, Arc<Mutex<Document>>>>,
    first: Arc<Mutex<Document>>,
    inbox: Mutex<Inbox>,
    pages: Mutex<HashMap<u64, Page>>,
}

fn describe(error: &Error) -> Value {
    let (error, _) = error.clone().split_excerpt();
    let file = error.file().map(|file| file.to_string_lossy());
    json!({ "message": error.message(), "file": file, "line": error.line(), "key": error.key() })
}

impl Studio {
    pub fn new(document: Document) -> Self {
        let first = Arc::new(Mutex::new(document));
        Self { first, documents: Mutex::default(), inbox: Mutex::default(), pages: Mutex::default() }
    }

    fn document(&self, name: Option<String>) -> Result<Arc<Mutex<Document>>> {
        let Some(name) = name else { return Ok(self.first.clone()) };
        if let Some(known) = locked(&self.documents).get(&name) {
            return Ok(known.clone());
        }
        let new = Arc::new(Mutex::new(locked(&self.first).sibling(&name)?));
        Ok(locked(&self.documents).entry(name).or_insert(new).clone())
    }

    /// The reply to the body of a request. A failure has the field `error`.
    fn reply(&self, body: &[u8]) -> Value {
        let request = serde_json::from_slice(body)
            .map_err(|error| Error::input(format!("a malformed request: {error}")));
        crate::embed::guard(|| self.answer(request?))
            .unwrap_or_else(|error| json!({ "error": describe(&error) }))
    }

    fn answer(&self, Request { page, problem, call }: Request) -> Result<Value> {
        let shared = self.document(problem)?;
        let document = || locked(&shared);
        let run = || self.run(page);
        // An edit is wanted even if a solve is begun meanwhile, so nothing cancels it.
        let budget = Budget::new(Cancel::new(), Some(EDITING_TIME));
        let edited = |text: &str, edits: &[edit::Edit]| {
            let document = document();
            let text = edit::apply(text, document.is_json(), edits)?;
            Ok(json!({ "spec": document.keys(&text), "text": text }))
        };
        match call {
            Call::Open => {
                let types: Value =
                    TYPES.iter().map(|kind| json!({ "name": kind.name, "keys": kind.keys })).collect();
                Ok(json!({ "document": document().opening()?, "types": types, "options": form::fields() }))
            }
            Call::Choose { example } => document().choose(&example),
            Call::Opening(step) => step.answer(page, &self.inbox, &shared, &budget),
            Call::Poll => document().poll(),
            Call::Close => {
                locked(&self.pages).remove(&page);
                Ok(json!({}))
            }
            Call::Load => self.load(page, &document(), &budget),
            Call::Save { text, view, seen, force } => {
                let map = self.map_file(page, view, None)?;
                let document = document();
                match document.objection(&seen)?.filter(|_| !force) {
                    Some(objection) => Ok(json!({ "objection": objection })),
                    None => document.save(&text, map),
                }
            }
            Call::KeepDraft { draft, view } => {
                let file = self.map_file(page, view, Some(draft))?;
                let document = document();
                let companions = document.companions();
                companions.write(&companions.draft_path(page), file).map(|()| json!({}))
            }
            Call::LoadDraft { of } => {
                let document = document();
                let companions = document.companions();
                Ok(self.hand_over(page, companions.read(&companions.draft_path(of), &budget)?))
            }
            Call::DiscardDraft { of } => document().companions().discard_draft(of).map(|()| json!({})),
            Call::Edit { text, edits } => edited(&text, &edits),
            Call::Solve(call) => self.solve(page, &shared, &call),
            Call::Step { count, map } => {
                let run = run()?;
                Ok(self.with_map(page, &run, run.step(count)?, map))
            }
            Call::Explain => run()?.explain(),
            Call::Unused => run()?.unused(),
            Call::Previews { tile } => tiles::previews(run()?.model()?, tile.as_deref()),
            Call::Faces => faces::board(run()?.model()?),
            Call::Neighbours { tile, direction } => rules::neighbours(run()?.model()?, &tile, &direction),
            // These five go by the text that they are given, which may be newer than the latest solve's.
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
                edited(&text, &sample::unpacked(&model, &spec, index)?)
            }
            Call::ShowSample { text, index } => {
                let (problem, _) = document().problem(&text, &budget)?;
                sample::shown(&sample::model_of(&problem, &budget)?, index)
            }
            Call::PaintSample { text, stroke } => {
                let (problem, _) = document().problem(&text, &budget)?;
                edited(&text, &sample::painted(&sample::model_of(&problem, &budget)?, &stroke)?)
            }
            Call::Export { name, force } => {
                let run = run()?;
                let path = document().export_path(&name)?;
                let encoded = run.encode(&path)?;
                document().export(path, encoded, force)
            }
        }
    }

    fn on_page<T>(&self, number: u64, work: impl FnOnce(&mut Page) -> T) -> T {
        let mut pages = locked(&self.pages);
        if pages.len() >= MOST_PAGES && !pages.contains_key(&number) {
            let oldest = pages.iter().min_by_key(|entry| entry.1.serial).map(|entry| *entry.0);
            pages.retain(|&number, _| Some(number) != oldest);
        }
        work(pages.entry(number).or_default())
    }

    fn run(&self, page: u64) -> Result<Arc<Run>> {
        let run = locked(&self.pages).get(&page).and_then(|page| page.run.clone());
        run.ok_or_else(|| Error::input("the problem has an error, or is still being compiled"))
    }

    /// The problem's text and its map, as the disk has them. A map that cannot be read does not keep the text from opening.
    fn load(&self, page: u64, document: &Document, budget: &Budget) -> Result<Value> {
        let companions = document.companions();
        let stamp = companions.map_stamp();
        let mut reply = match stamp.as_ref().map(|_| companions.read(&companions.map_path(), budget)) {
            Some(Ok(file)) => self.hand_over(page, file),
            Some(Err(error)) => json!({ "mapFault": error.split_excerpt().0.to_string() }),
            None => json!({}),
        };
        reply["disk"] = json!(document.on_disk()?);
        reply["mapStamp"] = json!(stamp);
        Ok(reply)
    }

    /// What a file holds, with an id for its map.
    fn hand_over(&self, page: u64, file: MapFile) -> Value {
        let map = file.map.map(|map| self.on_page(page, |page| page.add_map(map)));
        json!({ "view": View { map, ..file.view }, "draft": file.draft })
    }

    fn map_file(&self, page: u64, view: View, draft: Option<Draft>) -> Result<MapFile> {
        let map = locked(&self.pages).get_mut(&page).and_then(|page| page.map(view.map));
        if map.is_none() && view.map.is_some() {
            refuse!("the studio no longer holds this page's map; make another with Run, and save again");
        }
        Ok(MapFile { view, map, draft })
    }

    /// `frame`, with the id of the map that the run has come to, if it has. `earlier` is that of the page's.
    fn with_map(&self, page: u64, run: &Run, mut frame: Value, earlier: Option<u64>) -> Value {
        let answer = run.answer().ok();
        let Some(solution) = answer.as_ref().and_then(|answer| answer.solution()) else { return frame };
        match frame["map"].as_u64() {
            Some(restored) => self.on_page(page, |page| page.set_solution(restored, solution)),
            None => frame["map"] = self.on_page(page, |page| page.id_for(solution, earlier)).into(),
        }
        frame
    }

    /// Cancels whatever the page has running, and begins anew. With an error in the problem, the reply still has its keys.
    fn solve(&self, page: u64, document: &Mutex<Document>, call: &SolveCall) -> Result<Value> {
        let cancel = Cancel::new();
        let take_over = |page: &mut Page| {
            if call.serial < page.serial {
                return None;
            }
            std::mem::replace(&mut page.cancel, cancel.clone()).cancel();
            page.serial = call.serial;
            page.run = None;
            Some([call.view.map, call.back_to].map(|id| page.map(id)))
        };
        let Some(maps) = self.on_page(page, take_over) else { return Ok(json!({})) };
        let (spec, loaded) = locked(document).load(&call.text, &Budget::new(cancel.clone(), None));
        let begin = || {
            let options = form::read(&call.view.options)?.seed(call.view.seed).cancel(cancel.clone());
            let Loaded { subject, reading } = loaded?;
            let has_models = reading.is_some() && reading == call.reading;
            let run = Arc::new(Run::new(subject, &options, has_models)?);
            if let Some(page) = locked(&self.pages).get_mut(&page).filter(|page| page.serial == call.serial) {
                page.run = Some(run.clone());
            }
            let mut reply = json!({ "spec": spec, "facts": run.facts(), "reading": reading });
            // `json!` would copy it.
            reply["frame"] = self.with_map(page, &run, run.begin(call, maps)?, call.view.map);
            Ok(reply)
        };
        Ok(begin().unwrap_or_else(|error: Error| json!({ "spec": spec, "fault": describe(&error) })))
    }
}
