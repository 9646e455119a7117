//! HTTP, on the loopback address alone. Every request must come to our own host and port, from no other origin, and
//! under a path that starts with a random token. So neither another user nor a page on the web can make one.

use std::io::Read;
use std::net::{Ipv4Addr, SocketAddr, TcpListener};

use itertools::Itertools;
use oxhttp::model::{Body, Method, Request, Response, StatusCode};
use oxhttp::{ListeningServer, Server};

use super::Studio;
use crate::base::error::{Error, Result};
use crate::files::formats::html::{RENDERER, web_files};

const LARGEST_REQUEST: u64 = 8 << 20;
const MOST_CONNECTIONS: usize = 128;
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
    "studio/tiles.js" "studio/why.js"
);

struct Gate {
    /// Such as `127.0.0.1:41234`.
    host: String,
    token: String,
}

/// Begins to serve, and gives the page's address. With a port of 0, it takes any that is free.
pub(crate) fn start(studio: Studio, port: u16) -> Result<(String, ListeningServer)> {
    let failed = |error| Error::io(&format!("listen on port {port}"), error);
    let mut secret = [0_u8; 16];
    getrandom::fill(&mut secret).map_err(|error| Error::io("make a random token", error.to_string()))?;
    // The server cannot say which port it was given, so a free one is found first.
    let address: SocketAddr = TcpListener::bind((Ipv4Addr::LOCALHOST, port))
        .and_then(|listener| listener.local_addr())
        .map_err(failed)?;
    let gate =
        Gate { host: address.to_string(), token: secret.iter().map(|byte| format!("{byte:02x}")).join("") };
    let page = format!("http://{}/{}/", gate.host, gate.token);
    let server = Server::new(move |request| gate.respond(&studio, request));
    Ok((
        page,
        server.bind(address).with_max_concurrent_connections(MOST_CONNECTIONS).spawn().map_err(failed)?,
    ))
}

fn response(status: StatusCode, kind: &str, body: impl Into<Body>) -> Response<Body> {
    let builder = Response::builder().status(status).header("content-type", format!("{kind}; charset=utf-8"));
    let builder = HEADERS.into_iter().fold(builder, |builder, (name, value)| builder.header(name, value));
    builder.body(body.into()).unwrap_or_else(|_| Response::new(Body::empty()))
}

fn refusal(status: StatusCode, why: &'static str) -> Response<Body> {
    response(status, "text/plain", why)
}

impl Gate {
    /// What follows the token in the path, if the request may pass.
    fn admit(&self, request: &Request<Body>) -> Option<String> {
        let all = |name: &str| request.headers().get_all(name).into_iter().collect_vec();
        let is_ours = all("host") == [&self.host]
            && all("origin").iter().all(|origin| **origin == format!("http://{}", self.host));
        let (token, rest) = request.uri().path().strip_prefix('/')?.split_once('/')?;
        // Every byte is compared, so that the time taken does not tell how much of a guess is right.
        let difference = token.bytes().zip(self.token.bytes()).fold(0, |sum, (a, b)| sum | (a ^ b));
        (is_ours && token.len() == self.token.len() && difference == 0).then(|| rest.to_owned())
    }

    fn respond(&self, studio: &Studio, request: &mut Request<Body>) -> Response<Body> {
        let Some(path) = self.admit(request) else {
            return refusal(StatusCode::FORBIDDEN, "Open the whole address that `nutwfc studio` printed.\n");
        };
        if (request.method(), path.as_str()) == (&Method::POST, "ask") {
            let mut body = Vec::new();
            return match request.body_mut().take(LARGEST_REQUEST + 1).read_to_end(&mut body) {
                Ok(length) if length as u64 > LARGEST_REQUEST => {
                    refusal(StatusCode::PAYLOAD_TOO_LARGE, "The request is too large.\n")
                }
                Ok(_) => response(StatusCode::OK, "application/json", studio.reply(&body).to_string()),
                Err(_) => refusal(StatusCode::BAD_REQUEST, "The request was cut short.\n"),
            };
        }
        let name = if path.is_empty() { "studio/index.html" } else { &path };
        let found = PAGE
            .iter()
            .chain(RENDERER)
            .find(|file| file.0 == name)
            .filter(|_| request.method() == Method::GET);
        let Some(&(name, text)) = found else {
            return refusal(StatusCode::NOT_FOUND, "There is no such page.\n");
        };
        let kind = match name.rsplit('.').next() {
            Some("html") => "text/html",
            Some("css") => "text/css",
            _ => "text/javascript",
        };
        response(StatusCode::OK, kind, text)
    }
}
