//! The requests of the page's Open dialog.

use std::sync::Mutex;

use base64::Engine as _;
use base64::engine::general_purpose::STANDARD;
use itertools::Itertools;
use serde::Deserialize;
use serde_json::{Value, json};

use super::document::Document;
use super::import::{Import, Importer};
use super::run::locked;
use super::upload::{MOST_BYTES, MOST_FILES, Upload, is_plain_name, is_taken};
use crate::base::budget::Budget;
use crate::base::error::{Error, Result};
use crate::files::format::refuse_foreign;

/// By its field `step`. With `is_sent`, it is about the files that the page has sent, and otherwise about the problem's folder.
#[derive(Deserialize)]
#[serde(tag = "step", rename_all = "kebab-case")]
pub(super) enum Opening {
    /// Forgets what was sent.
    Begin,
    /// Which of these files may be sent?
    Offer {
        names: Vec<String>,
    },
    /// `part` is in base 64.
    Send {
        name: String,
        offset: usize,
        part: String,
    },
    Sources {
        is_sent: bool,
    },
    Picture {
        is_sent: bool,
        source: String,
    },
    Survey {
        is_sent: bool,
        import: Import,
    },
    Import {
        is_sent: bool,
        import: Import,
    },
}

/// The files that one page has sent. Those of another page take their place, so that the limit holds for all together.
#[derive(Default)]
pub(super) struct Inbox {
    page: u64,
    upload: Upload,
}

impl Opening {
    pub fn answer(
        self,
        page: u64,
        inbox: &Mutex<Inbox>,
        document: &Mutex<Document>,
        budget: &Budget,
    ) -> Result<Value> {
        let sandbox = locked(document).sandbox.clone();
        let limits = locked(document).limits;
        let own_inbox = || {
            let inbox = locked(inbox);
            (inbox.page == page)
                .then_some(inbox)
                .ok_or_else(|| Error::input("another tab has opened files meanwhile; begin again"))
        };
        let importer = |is_sent: bool| -> Result<Importer<'_>> {
            let upload = is_sent.then(own_inbox).transpose()?.map(|inbox| inbox.upload.clone());
            Ok(Importer { sandbox: &sandbox, upload, limits, budget })
        };
        match self {
            Self::Begin => {
                *locked(inbox) = Inbox { page, upload: Upload::default() };
                let problems = locked(document).siblings();
                Ok(
                    json!({ "problems": problems, "folder": sandbox.folder.to_string_lossy(), "mostBytes": MOST_BYTES, "mostFiles": MOST_FILES }),
                )
            }
            Self::Offer { names } => {
                let is_wanted = |name: &String| is_taken(name) && name.split('/').all(is_plain_name);
                let advice = names.iter().find_map(|name| refuse_foreign(name.as_ref()).err());
                Ok(
                    json!({ "wanted": names.iter().map(is_wanted).collect_vec(), "advice": advice.map(|error| error.to_string()) }),
                )
            }
            Self::Send { name, offset, part } => {
                let part = STANDARD
                    .decode(part)
                    .map_err(|error| Error::input(format!("a malformed request: {error}")))?;
                own_inbox()?.upload.add(&name, offset, &part).map(|()| json!({}))
            }
            Self::Sources { is_sent } => Ok(json!(importer(is_sent)?.shelf("").sources())),
            Self::Picture { is_sent, source } => importer(is_sent)?.picture(&source),
            Self::Survey { is_sent, import } => importer(is_sent)?.survey(&import),
            Self::Import { is_sent, import } => {
                let reply = importer(is_sent)?.import(&import)?;
                if let Some(mut inbox) = own_inbox().ok().filter(|_| reply["problem"].is_string()) {
                    inbox.upload = Upload::default();
                }
                Ok(reply)
            }
        }
    }
}
