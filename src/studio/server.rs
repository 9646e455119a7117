//! The server, on the loopback address alone. Every request must come to our own host and port, from no other origin, and
//! under a path that starts with a random token. So neither another user nor a page on the web can make one.

use std::io::Read;
use std::net::{Ipv4Addr, TcpListener};

use itertools::Itertools;

use super::Studio;
use super::http::{self, Body, Head, Response};
use crate::base::error::{Error, Result};
use crate::files::formats::html::{RENDERER, web_files};

const LARGEST_REQUEST: u64 = 8 << 20;
/// The page runs only our own scripts, talks only to us, and tells nobody its address.
const HEADERS: [(&str, &str); 4] = [
    (
        "content-security-policy",
        "default-src 'self'; img-src data:; frame-ancestors 'none'; base-uri 'none'; form-action 'none'",
    ),
    ("referrer-policy", "no-referrer"),
    ("x-content-type-options", "nosniff"),
    ("cache-control", "no-store"),
];
const PAGE: &[(&str, &str)] = web_files!(
    "studio/index.html" "studio/style.css" "studio/main.js" "studio/api.js" "studio/brush.js" "studio/constraints.js"
    "studio/dialogs.js" "studio/document.js" "studio/dom.js" "studio/drafts.js" "studio/file.js" "studio/history.js"
    "studio/options.js" "studio/overlay.js" "studio/regions.js" "studio/rules.js"
    "studio/run.js" "studio/sample.js" "studio/shape.js" "studio/stage.js" "studio/state.js" "studio/text.js"
    "studio/tiles.js" "studio/why.js" "studio/building.js" "studio/labels.js" "studio/open.js" "studio/slicer.js"
    "studio/socket-edits.js" "studio/sockets.js" "studio/terrain.js" "studio/upload.js" "studio/words.js"
);

/// A port that is listened on.
pub(crate) struct Server {
    listener: TcpListener,
    gate: Gate,
}

struct Gate {
    /// Such as `127.0.0.1:41234`.
    host: String,
    token: String,
}

impl Server {
    /// With a port of 0, it takes any that is free.
    pub fn new(port: u16) -> Result<Self> {
        let failed = |error| Error::io(&format!("listen on port {port}"), error);
        let mut secret = [0_u8; 16];
        getrandom::fill(&mut secret).map_err(|error| Error::io("make a random token", error.to_string()))?;
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(failed)?;
        let host = listener.local_addr().map_err(failed)?.to_string();
        let token = secret.iter().map(|byte| format!("{byte:02x}")).join("");
        Ok(Self { listener, gate: Gate { host, token } })
    }

    /// That of the page.
    pub fn address(&self) -> String {
        format!("http://{}/{}/", self.gate.host, self.gate.token)
    }

    /// It never returns.
    pub fn serve(self, studio: Studio) {
        let Self { listener, gate } = self;
        http::serve(&listener, move |head, body| gate.respond(&studio, head, body));
    }
}

fn response(status: u16, kind: &str, body: impl Into<Vec<u8>>) -> Response {
    let mut headers = HEADERS.map(|(name, value)| (name, value.to_owned())).to_vec();
    headers.push(("content-type", format!("{kind}; charset=utf-8")));
    Response { status, headers, body: body.into() }
}

fn refusal(status: u16, why: &'static str) -> Response {
    response(status, "text/plain", why)
}

impl Gate {
    /// What follows the token in the path, if the request may pass.
    fn admit<'a>(&self, head: &'a Head) -> Option<&'a str> {
        let is_ours = head.values("host") == [&self.host]
            && head.values("origin").iter().all(|origin| *origin == format!("http://{}", self.host));
        let (token, rest) = head.path.strip_prefix('/')?.split_once('/')?;
        // Every byte is compared, so that the time taken does not tell how much of a guess is right.
        let difference = token.bytes().zip(self.token.bytes()).fold(0, |sum, (a, b)| sum | (a ^ b));
        (is_ours && token.len() == self.token.len() && difference == 0).then_some(rest)
    }

    fn respond(&self, studio: &Studio, head: &Head, body: &mut Body<'_>) -> Response {
        match (head.method.as_str(), self.admit(head)) {
            (_, None) => refusal(403, "Open the whole address that `nutwfc studio` printed.\n"),
            ("POST", Some("ask")) if body.limit() > LARGEST_REQUEST => {
                refusal(413, "The request is too large.\n")
            }
            ("POST", Some("ask")) => {
                let mut bytes = Vec::new();
                match body.read_to_end(&mut bytes) {
                    Ok(_) => response(200, "application/json", studio.reply(&bytes).to_string()),
                    Err(_) => refusal(400, "The request was cut short.\n"),
                }
            }
            (method, Some(path)) => {
                let file = page_file(path).filter(|_| method == "GET");
                file.unwrap_or_else(|| refusal(404, "There is no such page.\n"))
            }
        }
    }
}

fn page_file(path: &str) -> Option<Response> {
    let wanted = if path.is_empty() { "studio/index.html" } else { path };
    let &(name, text) = PAGE.iter().chain(RENDERER).find(|file| file.0 == wanted)?;
    let kind = match name.rsplit('.').next() {
        Some("html") => "text/html",
        Some("css") => "text/css",
        _ => "text/javascript",
    };
    Some(response(200, kind, text))
}
