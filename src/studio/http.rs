//! As much of HTTP/1.1 as one browser on this machine needs: a thread for each connection, and bodies of a stated length.
//!
//! A browser sends every cookie that any program has set for this address, whatever its port. The small servers among the
//! crates refuse a request with that many.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::Arc;
use std::time::Duration;

/// Several times what a browser keeps in cookies for one address.
const LARGEST_HEAD: u64 = 1 << 20;
const MOST_HEADERS: usize = 256;
const MOST_CONNECTIONS: usize = 128;
/// A connection that is silent for this long is closed, so that it holds no thread for good.
const IDLE_TIME: Duration = Duration::from_secs(60);

/// A request, up to its body.
pub(super) struct Head {
    pub method: String,
    /// With no query.
    pub path: String,
    /// Each name is in lower case.
    headers: Vec<(String, String)>,
}

pub(super) struct Response {
    pub status: u16,
    pub headers: Vec<(&'static str, String)>,
    pub body: Vec<u8>,
}

/// What is left of a request's body. Its `limit` is that many bytes.
pub(super) type Body<'a> = io::Take<&'a mut dyn Read>;

impl Head {
    pub fn values(&self, name: &str) -> Vec<&str> {
        self.headers.iter().filter(|header| header.0 == name).map(|header| header.1.as_str()).collect()
    }

    /// `None` if it is malformed.
    fn parse(bytes: &[u8]) -> Option<Self> {
        let mut headers = [httparse::EMPTY_HEADER; MOST_HEADERS];
        let mut request = httparse::Request::new(&mut headers);
        request.parse(bytes).ok().filter(httparse::Status::is_complete)?;
        let owned = |header: &httparse::Header<'_>| {
            (header.name.to_ascii_lowercase(), String::from_utf8_lossy(header.value).into_owned())
        };
        Some(Self {
            method: request.method?.to_owned(),
            path: request.path?.split('?').next()?.to_owned(),
            headers: request.headers.iter().map(owned).collect(),
        })
    }

    /// `None` if it is not stated plainly.
    fn body_length(&self) -> Option<u64> {
        match self.values("content-length")[..] {
            _ if !self.values("transfer-encoding").is_empty() => None,
            [] => Some(0),
            [length] => length.trim().parse().ok(),
            _ => None,
        }
    }
}

/// It never returns.
pub(super) fn serve(
    listener: &TcpListener,
    respond: impl Fn(&Head, &mut Body<'_>) -> Response + Send + Sync + 'static,
) {
    let respond = Arc::new(respond);
    for stream in listener.incoming().flatten() {
        // Each open connection holds one reference.
        if Arc::strong_count(&respond) <= MOST_CONNECTIONS {
            let respond = respond.clone();
            // If no thread can be had, the connection is closed and the browser says so.
            drop(std::thread::Builder::new().spawn(move || converse(&stream, &*respond)));
        }
    }
}

/// Answers the requests of one connection, until it ends.
fn converse(stream: &TcpStream, respond: &impl Fn(&Head, &mut Body<'_>) -> Response) -> io::Result<()> {
    stream.set_nodelay(true)?;
    stream.set_read_timeout(Some(IDLE_TIME))?;
    let mut reader = BufReader::new(stream);
    while !reader.fill_buf()?.is_empty() {
        let head = Head::parse(&read_head(&mut reader)?);
        let Some((head, length)) = head.and_then(|head| head.body_length().map(|length| (head, length)))
        else {
            return send(stream, &Response { status: 400, headers: Vec::new(), body: Vec::new() });
        };
        let mut body = (&mut reader as &mut dyn Read).take(length);
        let response = respond(&head, &mut body);
        // A browser looks at no response until it has sent all.
        io::copy(&mut body, &mut io::sink())?;
        send(stream, &response)?;
        if head.values("connection").iter().any(|value| value.eq_ignore_ascii_case("close")) {
            break;
        }
    }
    Ok(())
}

/// The bytes up to the first empty line, or up to the limit.
fn read_head(reader: &mut impl BufRead) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    let mut reader = reader.take(LARGEST_HEAD);
    while reader.read_until(b'\n', &mut head)? > 0 && !head.ends_with(b"\r\n\r\n") {}
    Ok(head)
}

fn send(mut stream: &TcpStream, response: &Response) -> io::Result<()> {
    let mut head = format!("HTTP/1.1 {} \r\ncontent-length: {}\r\n", response.status, response.body.len());
    for (name, value) in &response.headers {
        head += &format!("{name}: {value}\r\n");
    }
    stream.write_all(&[head.as_bytes(), b"\r\n", &response.body].concat())
}
